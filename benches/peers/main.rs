//! lexbuild beside re2c, logos and flex, on the same tokens. It fails unless all of them agree.
//!
//! `cargo bench --bench peers [-- memory|process|startup]` needs cc, flex, and re2c 4 or `$RE2C`.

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
        println!("\n| Whole process, one thread | lexbuild, s | peer | peer, s | ratio |\n|---|--:|---|--:|--:|");
        whole_process(&paper, &program, Job::Count, Tool::Flex, &["-Cf"]);
        whole_process(&c, &sqlite.repeat(100_000_000 / sqlite.len() + 1), Job::Count, Tool::Re2c, &RE2C_FLAGS);
        whole_process(&c, &sqlite.repeat(2), Job::Jsonl, Tool::Flex, &["-Cf"]);
    }
    if is_wanted("startup") {
        startup(&c, &paper);
    }
}

fn in_memory(c: &Language, sqlite: &str, paper: &Language, program: &str) {
    println!("| MB/s in memory | lexbuild | re2c | logos | flex -Cf | flex | over re2c | over the best peer |");
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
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
    // The other processes scan twice and time the second pass, so these two do the same.
    let warmed = |scan: &dyn Fn() -> u64| {
        std::hint::black_box(scan());
        timed(scan)
    };
    let mut contenders = vec![
        contender("lexbuild", || warmed(&|| checksum_of(&language.lexer, text))),
        contender("logos", || warmed(&|| logos(std::hint::black_box(text)))),
        peer(Tool::Flex, "-Cf"),
        peer(Tool::Flex, ""),
    ];
    contenders.extend(RE2C_FLAGS.map(|flags| peer(Tool::Re2c, flags)));
    let speeds: Vec<_> =
        race(&mut contenders, 9).into_iter().map(|seconds| megabytes_per_second(text.len(), seconds)).collect();
    let best = |speeds: &[f64]| speeds.iter().copied().fold(0.0, f64::max);
    let bars = [
        ("lexbuild", speeds[0]),
        ("re2c", best(&speeds[4..])),
        ("logos", speeds[1]),
        ("flex -Cf", speeds[2]),
        ("flex", speeds[3]),
    ];
    let cells: String = bars.iter().map(|bar| format!(" {:.0} |", bar.1)).collect();
    let (over_re2c, over_best) = (speeds[0] / bars[1].1, speeds[0] / best(&speeds[1..]));
    println!("| {title}, {:.1} MB |{cells} {over_re2c:.2}× | {over_best:.2}× |", text.len() as f64 / 1e6);
    (title.into(), bars.map(|(name, speed)| (name.into(), speed)).into())
}

fn whole_process(language: &Language, text: &str, job: Job, tool: Tool, flags: &[&str]) {
    let format = if matches!(job, Job::Jsonl) { "jsonl" } else { "count" };
    let input = scratch_file("input", text);
    let ours = || lexbuild_command(&language.grammar, &input, format, 1);
    let expected = without_states(&output_of(&mut ours()));
    let mut contenders = vec![contender("lexbuild", || timed_process(&mut ours()))];
    for flags in flags {
        let mut peer = Command::new(language.peer(tool, flags, job));
        assert!(output_of(peer.arg(&input)) == expected.as_bytes(), "the peer's {format} output differs");
        contenders.push(contender(flags, move || timed_process(&mut peer)));
    }
    let seconds = race(&mut contenders, 7);
    let (flags, best) =
        flags.iter().zip(&seconds[1..]).min_by(|one, other| one.1.total_cmp(other.1)).expect("a peer ran");
    let (size, tool) = (text.len() as f64 / 1e6, if tool == Tool::Re2c { "re2c" } else { "flex" });
    println!(
        "| `{format}`, {size:.0} MB, {} | {:.3} | {tool} {flags} | {best:.3} | {:.2}× |",
        language.name,
        seconds[0],
        best / seconds[0]
    );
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
