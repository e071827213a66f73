//! How time and memory grow, and how the fast path holds up on hard inputs.
//!
//! `cargo bench --bench scaling [-- linear|layout|hard|threads|memory|files|folder|start]`

mod support;

use std::io::Write;
use std::path::Path;
use std::process::Stdio;

use lexbuild::Tuning;
use support::inputs::{LATIN, Vocabulary};
use support::*;

fn main() {
    let parts: [(_, fn()); 8] = [
        ("linear", linear),
        ("layout", layout),
        ("hard", hard),
        ("threads", threads),
        ("memory", memory),
        ("files", tiny_files),
        ("folder", folder),
        ("start", start),
    ];
    for (name, run) in parts {
        if is_wanted(name) {
            run();
        }
    }
}

/// `count` keywords beside Unicode identifiers, and the vocabulary that they come from.
fn keywords(count: usize) -> (String, Vocabulary) {
    let mut vocabulary = Vocabulary::new(&[LATIN], count);
    vocabulary.words.iter_mut().enumerate().for_each(|(index, word)| {
        word.extend((0..3).map(|place| char::from(b'a' + (index / 26usize.pow(place) % 26) as u8)))
    });
    let literals: Vec<_> = vocabulary.words.iter().map(|word| format!("{word:?}")).collect();
    (format!("<keyword> ::= {}\n*<name> ::= [\\p{{L}}_] [\\p{{L}}0-9_]*", literals.join(" | ")), vocabulary)
}

/// Times the whole process on some work, and on ten times as much.
fn linear() {
    println!("\n| Ten times the work | small, s | large, s | ratio |\n|---|--:|--:|--:|");
    let row = |title: &str, work: &dyn Fn(usize) -> (String, String)| {
        let mut contenders = [1, 10].map(|scale| {
            let (grammar, input) = work(scale);
            let files =
                (scratch_file(&format!("grammar-{scale}"), grammar), scratch_file(&format!("input-{scale}"), input));
            contender(title, move || timed_process(&mut lexbuild_command(&files.0, &files.1, "count", 1)))
        });
        let [small, large] = interleave(&mut contenders, 5)[..] else { unreachable!("two contenders ran") };
        assert!(small.1 < 2 && small.1 == large.1, "{title}: the runs ended with {} and {}", small.1, large.1);
        println!("| {title} | {:.3} | {:.3} | {:.1}× |", small.0, large.0, large.0 / small.0);
    };
    let repeated = |title, rules: &str, unit: &str, bytes: usize| {
        row(title, &|scale| (format!("%separators any\n{rules}"), unit.repeat(scale * bytes / unit.len())));
    };
    repeated("`ab \\| (ab)*c` on `abab…`, 1 and 10 MB", r#"*<w> ::= "ab" | "ab"* "c""#, "ab", 1_000_000);
    repeated("`=+>` and `=` on `===…`, 1 and 10 MB", "*<arrow> ::= \"=\"+ \">\"\n<s> ::= \"=\"", "=", 1_000_000);
    repeated(
        "A comment opened again and again, 1 and 10 MB",
        "-<c> ::= \"/*\" ~\"*/\"\n<s> ::= \"/\" | \"*\"",
        "/* ",
        1_000_000,
    );
    repeated("One line of errors, 1 and 10 MB", "<s> ::= \"a\"", "?", 1_000_000);
    repeated("One token, 10 and 100 MB", "*<w> ::= [a-z]+", "a", 10_000_000);
    row("1,000 and 10,000 keywords, built", &|scale| (keywords(scale * 1000).0, "naïve".into()));

    // Each of these texts makes its form do the most work, on 1 and 10 MB.
    let word = "*<w> ::= [a-z]\n";
    for (title, rules, unit) in [
        ("Several actions", "*<o> ::= \"(\" -> switch m, push main, pop\n%mode m\n*<c> ::= \")\" -> switch main", "()"),
        ("`more`, all one token", "-<m> ::= \"@\" -> more", "@"),
        ("Rules of two modes", "%mode main m\n*<x> ::= \"(\" -> switch m\n*<y> ::= \")\" -> switch main", "()"),
        ("`^` and `<<EOF>>`", "*<h> ::= ^ \"#\" | <<EOF>>", "#\n"),
        ("A rule of no text", "*<n> ::= \"1\" -> push m\n%mode m\n-<e> ::= \"\" -> pop", "1"),
        ("`(?! …)` that always forbids", "*<r> ::= \"a\"+ (?! [^] | \"\")", "a"),
        ("`(?! …)` that reads far ahead", "*<r> ::= \"1\" (?! \"1\"{20} \"x\")", "1"),
        ("Closers that come", "*<s> ::= \"[\" (t: \"=\"*) \"[\" ~(\"]\" t \"]\")", "[=[ ]] ]=]"),
        (
            "`%indent` with `%brackets`",
            "%indent <n> <i> <o>\n%brackets \"(\" \")\"\n<p> ::= \"(\" | \")\"",
            "a\n b(\n)\n  c\n",
        ),
        ("`%ignorecase ascii`", "%ignorecase ascii", "aA"),
    ] {
        repeated(title, &format!("{word}{rules}"), unit, 1_000_000);
    }
    row("A long closer that never comes", &|scale| {
        let grammar = "*<s> ::= \"[\" (t: \"=\"*) \"[\" ~(t \"]\")";
        (grammar.into(), format!("[{}[{}", "=".repeat(scale * 100_000), "=".repeat(scale * 900_000)))
    });
}

/// Python's standard library, with its indentation, beside C. It needs `python3`.
fn layout() {
    let work = [(lexer_of("grammars/c.txt"), inputs::sqlite()), (lexer_of("grammars/python.txt"), inputs::python())];
    let mut contenders = work.each_ref().map(|(lexer, text)| contender("", move || timed(|| checksum_of(lexer, text))));
    let seconds = interleave(&mut contenders, 15);
    let [c, python] = [0, 1].map(|side| megabytes_per_second(work[side].1.len(), seconds[side].0));
    let size = work[1].1.len() as f64 / 1e6;
    println!("\nIn memory: sqlite3.c {c:.0} MB/s; {size:.1} MB of Python {python:.0} MB/s; {:.2}×", python / c);
}

/// Whatever a format prepares for each class must be prepared once, and not for each file.
fn tiny_files() {
    let (grammar, vocabulary) = keywords(4000);
    let (grammar, folder) = (scratch_file("keywords.txt", grammar), scratch("tiny"));
    std::fs::create_dir_all(&folder).expect("cannot make a folder");
    let names: Vec<_> = (0..20_000).map(|index| index.to_string()).collect();
    for (name, word) in names.iter().zip(vocabulary.words.iter().cycle()) {
        scratch_file(&format!("tiny/{name}"), format!("{word} x{name}\n"));
    }
    let mut contenders = FORMATS.map(|format| {
        let mut command = std::process::Command::new(LEXBUILD);
        command.current_dir(&folder).arg(&grammar).args(&names).args(["--format", format, "--threads", "1"]);
        contender(format, move || timed_process(&mut command))
    });
    let seconds = race(&mut contenders, 5);
    let of = |wanted| seconds[FORMATS.iter().position(|&format| format == wanted).expect("it is a format")];
    println!("\n| 4,000 keywords, 20,000 tiny files | s | ratio to `count` |\n|---|--:|--:|");
    for format in FORMATS {
        println!("| `{format}` | {:.3} | {:.2}× |", of(format), of(format) / of("count"));
    }
    assert!(of("jsonl") <= 2.0 * of("count"), "`jsonl` must take at most twice as long as `count`");
}

/// A folder of real files, beside one file that holds them all.
fn folder() {
    const FILES: usize = 10_000;
    let (distinct, folder) = (inputs::small_rust_files(), scratch("crates"));
    std::fs::create_dir_all(&folder).expect("cannot make a folder");
    let mut joined = String::new();
    for (index, text) in distinct.iter().cycle().take(FILES).enumerate() {
        scratch_file(&format!("crates/{index:04}.rs"), text);
        joined.extend([text.trim_start_matches('\u{FEFF}'), "\n"]);
    }
    let (size, joined) = (joined.len() as f64 / 1e6, scratch_file("crates.rs", joined));
    let command =
        |input: &Path, format, threads| lexbuild_command(&project("grammars/rust.txt"), input, format, threads);
    let tokens = |input| {
        command(input, "jsonl", 2).output().expect("cannot run lexbuild").stdout.split(|&byte| byte == b'\n').count()
    };
    assert_eq!(tokens(&folder), tokens(&joined), "the folder has other tokens than the one file");
    println!("\n{FILES} Rust files, {} of them distinct, {size:.0} MB", distinct.len().min(FILES));
    println!("\n| Whole process | one file, s | the folder, s | on two threads, s |\n|---|--:|--:|--:|");
    for format in ["count", "jsonl", "csv"] {
        let mut contenders = [(&joined, 1), (&folder, 1), (&folder, 2)]
            .map(|(input, threads)| contender(format, move || timed_process(&mut command(input, format, threads))));
        let cells: String = race_best(&mut contenders, 5).iter().map(|seconds| format!(" {seconds:.3} |")).collect();
        println!("| `{format}` |{cells}");
    }
}

/// What it costs to get one token from the middle of a large text, as an editor does after each key.
fn start() {
    const STARTS: usize = 1000;
    let lexer = lexer_of("grammars/c.txt");
    let text = inputs::sqlite();
    let mut cursor = lexer.cursor(&text);
    let mut places = Vec::new();
    while places.len() < STARTS && cursor.nth(100).is_some() {
        places.push((cursor.offset(), cursor.checkpoint()));
    }
    let end_of = |token: Option<lexbuild::Token>| token.expect("the text goes on").span().end as u64;
    let resumed = |(offset, checkpoint): &(usize, lexbuild::Checkpoint)| {
        let mut cursor = lexer.cursor(&text);
        cursor.resume(*offset, checkpoint).expect("it is the same text");
        end_of(cursor.next())
    };
    let iterated = |&(offset, _): &(usize, _)| offset as u64 + end_of(lexer.tokens(&text[offset..]).next());
    let mut contenders = [
        contender("cursor", || timed(|| places.iter().map(resumed).sum())),
        contender("tokens", || timed(|| places.iter().map(iterated).sum())),
    ];
    let first = race(&mut contenders, 15);
    let add = |sum, token: lexbuild::Token| add_token(sum, token.class_id().index(), token.span());
    let mut contenders = [
        contender("cursor", || timed(|| lexer.cursor(&text).fold(0, add))),
        contender("tokens", || timed(|| checksum_of(&lexer, &text))),
    ];
    let whole = race(&mut contenders, 5);
    println!("\n| sqlite3.c | to the first token, µs | whole text, MB/s |\n|---|--:|--:|");
    for (index, name) in ["`cursor` and `resume`", "`tokens`"].into_iter().enumerate() {
        let (micros, speed) = (first[index] * 1e6 / STARTS as f64, megabytes_per_second(text.len(), whole[index]));
        println!("| {name} | {micros:.2} | {speed:.0} |");
    }
}

fn hard() {
    println!("\n| MB/s in memory | fast path | interpreter | ratio |\n|---|--:|--:|--:|");
    let row = |title: &str, grammar: &str, text: String| {
        let [usual, mut interpreter] = [(); 2].map(|()| lexer_with(all_vectors()[0], grammar));
        interpreter.tune(Tuning { fast: Some(false), ..Tuning::default() });
        let text = &text;
        let mut contenders =
            [&usual, &interpreter].map(|lexer| contender(title, move || timed(|| checksum_of(lexer, text))));
        let speeds: Vec<_> =
            race(&mut contenders, 7).iter().map(|&seconds| megabytes_per_second(text.len(), seconds)).collect();
        println!("| {title} | {:.0} | {:.0} | {:.1}× |", speeds[0], speeds[1], speeds[0] / speeds[1]);
    };
    let lines = |line: fn(&mut Vocabulary) -> String| Vocabulary::new(&[LATIN], 5000).fill(8_000_000, line);
    let plain = "*<name> ::= [a-z]+\n*<int> ::= [0-9]+\n*<real> ::= [0-9]+ \".\" [0-9]+\n<s> ::= \"..\" | \".\" | \"[\" | \"]\" | \"=\" | \";\"\n";
    let modes = format!(
        "{plain}*<open> ::= \"'\" -> push text\n*<back> ::= \"}}\" -> pop\n\
         %mode text\n*<chars> ::= [^'{{]+\n*<hole> ::= \"{{\" -> push main\n*<close> ::= \"'\" -> pop"
    );
    row(
        "The separator rule",
        plain,
        lines(|words| format!("{}[{}] = {};\n", words.word(), words.rng.u8(..), words.phrase())),
    );
    row(
        "A rollback on every line",
        plain,
        lines(|words| format!("{}[{}..9] = {};\n", words.word(), words.rng.u8(..), words.phrase())),
    );
    row(
        "An error on every line",
        plain,
        lines(|words| format!("{}[{}] ? {};\n", words.word(), words.rng.u8(..), words.phrase())),
    );
    row(
        "Four changes of mode on every line",
        &modes,
        lines(|words| format!("{} = '{} {{{}}}';\n", words.word(), words.phrase(), words.word())),
    );
    row("Nothing but errors", plain, "?!".repeat(2_000_000));
    let inputs = [10_000, 20_000].map(|count| {
        let (grammar, mut vocabulary) = keywords(count);
        let text = vocabulary.fill(8_000_000, |words| format!("{} ", words.words[words.rng.usize(..count)]));
        row(&format!("{count} keywords, all in use"), &grammar, text.clone());
        (lexer_with(all_vectors()[0], &grammar), text)
    });
    // Each scans twice, since the other has just pushed its table out of the cache.
    let mut contenders =
        inputs.each_ref().map(|(lexer, text)| contender("", move || warmed(|| checksum_of(lexer, text))));
    let runs = interleave(&mut contenders, 21);
    println!("\nTaking turns, 20,000 keywords have {:.0}% of the speed of 10,000", 100.0 * runs[0].0 / runs[1].0);
}

fn threads() {
    println!(
        "\n| 400 MB | one thread, s | two threads, s | gain | gain of two processes | share |\n|---|--:|--:|--:|--:|--:|"
    );
    let sqlite = inputs::sqlite();
    let c = scratch_file("large.c", sqlite.repeat(400_000_000 / sqlite.len() + 1));
    let json = scratch_file("large.json", inputs::json(20_000_000).repeat(20));
    for (language, input, format, rounds) in
        [("c", &c, "count", 15), ("c", &c, "jsonl", 5), ("json", &json, "count", 15)]
    {
        let command = |threads| lexbuild_command(&project(&format!("grammars/{language}.txt")), input, format, threads);
        assert_eq!(hash_of_output(command(1)), hash_of_output(command(2)), "two threads print something else");
        // Two processes that share nothing show the most that this machine's second core gives.
        let side_by_side = || {
            timed(|| {
                std::thread::scope(|scope| {
                    scope.spawn(|| timed_process(&mut command(1)));
                    timed_process(&mut command(1)).1
                })
            })
        };
        let on_threads = |threads| contender(format, move || timed_process(&mut command(threads)));
        let seconds = race_best(&mut [on_threads(1), on_threads(2), contender(format, side_by_side)], rounds);
        let (ratio, ceiling) = (seconds[0] / seconds[1], 2.0 * seconds[0] / seconds[2]);
        println!(
            "| `{format}`, {language} | {:.3} | {:.3} | {ratio:.2}× | {ceiling:.2}× | {:.0}% |",
            seconds[0],
            seconds[1],
            100.0 * ratio / ceiling
        );
    }
}

fn hash_of_output(mut command: std::process::Command) -> u64 {
    use std::io::Read;
    let mut child = command.stdout(Stdio::piped()).spawn().expect("cannot run lexbuild");
    let (mut stdout, mut block) = (child.stdout.take().expect("a pipe"), Vec::new());
    let mut hash = 0;
    while stdout.by_ref().take(1 << 16).read_to_end(&mut block).expect("cannot read a pipe") > 0 {
        hash = std::hash::BuildHasher::hash_one(&foldhash::quality::FixedState::with_seed(hash), &block);
        block.clear();
    }
    assert!(child.wait().is_ok_and(|status| status.success()), "lexbuild failed");
    hash
}

/// Linux only: the peak is read from `/proc` just before the input ends.
fn memory() {
    println!("\n| 5 GB of C through a pipe, two threads | peak memory, MB |\n|---|--:|");
    let sqlite = inputs::sqlite();
    for format in ["count", "jsonl"] {
        let mut command = lexbuild_command(&project("grammars/c.txt"), Path::new("-"), format, 2);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().expect("cannot run lexbuild");
        let mut stdin = child.stdin.take().expect("a pipe");
        (0..=5_000_000_000 / sqlite.len())
            .for_each(|_| stdin.write_all(sqlite.as_bytes()).expect("cannot write to a pipe"));
        let peak = peak_megabytes(&child);
        drop(stdin);
        assert!(child.wait().is_ok_and(|status| status.success()), "lexbuild failed");
        println!("| `{format}` | {:.1} |", peak.expect("cannot read /proc"));
    }
}
