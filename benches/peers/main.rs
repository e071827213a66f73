//! lexbuild beside re2c, logos and flex, on the same tokens. It fails unless all of them agree.
//!
//! `cargo bench --bench peers [-- memory|process|formats|startup]` needs cc, flex, and re2c 4 or `$RE2C`.

mod chart;
mod logos_scanners;
#[path = "../support/mod.rs"]
mod support;

use std::path::Path;
use std::process::Command;

use support::peers::{Job, Language, Tool, compile, run_checksum};
use support::*;

/// re2c is timed with each of these, and its best is reported.
const RE2C_FLAGS: [&str; 2] = ["-b", "-g"];

fn main() {
    let (c, paper) = (Language::c(), Language::new("glc", "grammars/glc.txt"));
    let (sqlite, program) = (inputs::sqlite(), inputs::paper_program(20_000_000));
    if is_wanted("memory") {
        in_memory(&c, &sqlite, &paper, &program);
    }
    if is_wanted("process") {
        print_header("Whole process, one thread | lexbuild, s | peer | peer, s");
        whole_process(&paper, &program, Job::Count, Tool::Flex, &["-Cf"]);
        whole_process(&c, &sqlite.repeat(100_000_000 / sqlite.len() + 1), Job::Count, Tool::Re2c, &RE2C_FLAGS);
        whole_process(&c, &sqlite.repeat(2), Job::Jsonl, Tool::Flex, &["-Cf"]);
    }
    if is_wanted("formats") {
        formats(&c, &sqlite.repeat(4));
    }
    if is_wanted("startup") {
        startup(&c, &paper);
    }
}

/// Prints these columns, and then one for the ratio with each set of instructions.
fn print_header(columns: &str) {
    let ratios: String = all_vectors().iter().map(|vectors| format!(" ratio, `{}` |", vectors.name())).collect();
    let header = format!("| {columns} |{ratios}");
    println!("\n{header}\n|---|{}", "--:|".repeat(header.matches('|').count() - 2));
}

/// A cell for each of our times, with the peer's divided by it.
fn ratios(ours: &[f64], peer: f64) -> String {
    ours.iter().map(|seconds| format!(" {:.2}× |", peer / seconds)).collect()
}

fn least(seconds: &[f64]) -> f64 {
    seconds.iter().copied().fold(f64::MAX, f64::min)
}

fn in_memory(c: &Language, sqlite: &str, paper: &Language, program: &str) {
    print_header("MB/s in memory | lexbuild | re2c | logos | flex -Cf | flex");
    let (json, unicode) =
        (Language::new("json", "grammars/json.txt"), Language::new("unicode", "benches/peers/unicode.txt"));
    let groups = [
        compare("sqlite3.c", c, logos_scanners::c, sqlite),
        compare("sqlite3.c, no comments", c, logos_scanners::c, &inputs::without_comments(&c.lexer, sqlite)),
        compare("JSON", &json, logos_scanners::json, &inputs::json(20_000_000)),
        compare("The paper's language", paper, logos_scanners::glc, program),
        compare("Non-ASCII names", &unicode, logos_scanners::unicode, &inputs::unicode_program(10_000_000)),
    ];
    println!("\nThe chart is in {}", scratch_file("speed.svg", chart::svg(&groups)).display());
}

fn compare(title: &str, language: &Language, logos: fn(&str) -> u64, text: &str) -> chart::Group {
    assert!(language.lexer.tokens(text).all(|token| token.fault().is_none()), "{title} has a lexical error");
    let input = &scratch_file("input", text);
    let peer = |tool, flags| {
        let program = language.peer(tool, flags, Job::Checksum);
        contender(flags, move || run_checksum(&program, input))
    };
    let lexers: Vec<_> =
        all_vectors().into_iter().map(|vectors| lexer_with(vectors, language.lexer.source())).collect();
    let mut contenders = Vec::from(RE2C_FLAGS.map(|flags| peer(Tool::Re2c, flags)));
    contenders.push(contender("logos", || warmed(|| logos(std::hint::black_box(text)))));
    contenders.extend([peer(Tool::Flex, "-Cf"), peer(Tool::Flex, "")]);
    contenders.extend(lexers.iter().map(|lexer| contender("lexbuild", move || warmed(|| checksum_of(lexer, text)))));
    let (seconds, best) = race_both(&mut contenders, 15);
    let (re2c, ours) = (least(&seconds[..2]), &seconds[5..]);
    let bars =
        [("lexbuild", ours[0]), ("re2c", re2c), ("logos", seconds[2]), ("flex -Cf", seconds[3]), ("flex", seconds[4])];
    let bars = bars.map(|(name, seconds)| (name.to_owned(), megabytes_per_second(text.len(), seconds)));
    let cells: String = bars.iter().map(|bar| format!(" {:.0} |", bar.1)).collect();
    println!("| {title}, {:.1} MB |{cells}{}", text.len() as f64 / 1e6, ratios(ours, re2c));
    println!("| the same, best runs | | | | | |{}", ratios(&best[5..], least(&best[..2])));
    (title.into(), bars.into())
}

fn whole_process(language: &Language, text: &str, job: Job, tool: Tool, flags: &[&str]) {
    let format = if matches!(job, Job::Jsonl) { "jsonl" } else { "count" };
    let input = scratch_file("input", text);
    let expected = without_states(&output_of(&mut lexbuild_command(&language.grammar, &input, format, 1)));
    let mut contenders = Vec::new();
    for flags in flags {
        let mut peer = Command::new(language.peer(tool, flags, job));
        assert!(output_of(peer.arg(&input)) == expected.as_bytes(), "the peer's {format} output differs");
        contenders.push(contender(flags, move || timed_process(&mut peer)));
    }
    for vectors in all_vectors() {
        let mut ours = lexbuild_command(&language.grammar, &input, format, 1);
        ours.env("LEXBUILD_VECTORS", vectors.name());
        assert!(without_states(&output_of(&mut ours)) == expected, "the output differs with {}", vectors.name());
        contenders.push(contender(vectors.name(), move || timed_process(&mut ours)));
    }
    let seconds = race_best(&mut contenders, 11);
    let (peers, ours) = seconds.split_at(flags.len());
    let (flags, &best) = flags.iter().zip(peers).min_by(|one, other| one.1.total_cmp(other.1)).expect("a peer ran");
    let (size, tool) = (text.len() as f64 / 1e6, if tool == Tool::Re2c { "re2c" } else { "flex" });
    let (name, ratios) = (language.name, ratios(ours, best));
    println!("| `{format}`, {size:.0} MB, {name} | {:.3} | {tool} {flags} | {best:.3} |{ratios}", ours[0]);
}

/// The other exports beside `jsonl`, which [`whole_process`] holds to a peer.
fn formats(language: &Language, text: &str) {
    let (formats, input) = (["jsonl", "json", "csv", "pairs"], &scratch_file("input", text));
    let run = |format| timed_process(&mut lexbuild_command(&language.grammar, input, format, 1));
    let seconds = race_best(&mut formats.map(|format| contender(format, move || run(format))), 11);
    println!("\n| {:.0} MB of C, one thread | s | ratio to `jsonl` |\n|---|--:|--:|", text.len() as f64 / 1e6);
    for (format, time) in formats.iter().zip(&seconds) {
        println!("| `{format}` | {time:.3} | {:.2}× |", time / seconds[0]);
    }
}

/// The peers have no state numbers to print, so lexbuild's are left out of the comparison.
fn without_states(output: &[u8]) -> String {
    let text = String::from_utf8_lossy(output);
    let mut parts = text.split(", \"state\": ");
    parts.next().into_iter().chain(parts.map(|part| part.trim_start_matches(|c: char| c.is_ascii_digit()))).collect()
}

fn startup(c: &Language, paper: &Language) {
    let input = scratch_file("first.c", "int");
    let (spec, program) = (scratch_file("startup.re", c.spec(Tool::Re2c, Job::Count)), scratch("startup"));
    let is_right = |command: &mut Command| u64::from(output_of(command) == b"int\t1\n");
    let compile_and_run = || {
        compile(Tool::Re2c, "-b", &spec, &program);
        is_right(Command::new(&program).arg(&input))
    };
    let mut contenders = [
        contender("lexbuild", || timed(|| is_right(&mut lexbuild_command(&c.grammar, &input, "count", 1)))),
        contender("re2c", || timed(compile_and_run)),
    ];
    assert_eq!(contenders[0].1().1, 1, "lexbuild did not find the token");
    let seconds = race(&mut contenders, 9);
    let (ours, theirs) = (seconds[0] * 1e3, seconds[1] * 1e3);
    println!("\nC grammar to first token: {ours:.1} ms; re2c and cc -O2: {theirs:.0} ms; {:.0}× sooner", theirs / ours);

    let short_program = project("inputs/glc/primes.in");
    let run = || timed_process(Command::new(LEXBUILD).args::<_, &Path>([paper.grammar.as_path(), &short_program]));
    println!(
        "The paper's grammar and a short program, as tables: {:.1} ms",
        race(&mut [contender("", run)], 31)[0] * 1e3
    );
}
