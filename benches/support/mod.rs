//! What the benchmarks share: inputs, peers, and interleaved timing.

// Each benchmark is a program of its own, and uses only part of this.
#![allow(dead_code)]

pub mod inputs;
pub mod peers;

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Instant;

use lexbuild::{Lexer, Tuning, Vectors};

pub const LEXBUILD: &str = env!("CARGO_BIN_EXE_lexbuild");
pub const FORMATS: [&str; 8] = ["count", "jsonl", "json", "csv", "pairs", "states", "paper", "table"];

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The instructions that this processor can be measured with. A figure is for the first, unless it names another.
pub fn all_vectors() -> Vec<Vectors> {
    let named = |name| Vectors::available().find(|vectors| vectors.name() == name);
    ["avx2", "avx512", "none"].into_iter().filter_map(named).collect()
}

pub fn lexer_with(vectors: Vectors, grammar: &str) -> Lexer {
    let mut lexer = Lexer::new(grammar).expect("a bad grammar");
    lexer.tune(Tuning { vectors, ..Tuning::default() });
    lexer
}

pub fn lexer_of(path: &str) -> Lexer {
    lexer_with(all_vectors()[0], &std::fs::read_to_string(project(path)).expect("cannot read a grammar"))
}

/// A place for generated files.
pub fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

/// Writes a file among the generated ones, unless it is there already.
pub fn scratch_file(name: &str, content: impl AsRef<[u8]>) -> PathBuf {
    let path = scratch(name);
    if std::fs::read(&path).map_or(true, |old| old != content.as_ref()) {
        std::fs::write(&path, content).expect("cannot write a generated file");
    }
    path
}

/// Whether the command line asks for this part of a benchmark. With no names, it asks for all.
pub fn is_wanted(part: &str) -> bool {
    let names: Vec<_> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    names.is_empty() || names.iter().any(|name| name == part)
}

/// Adds a token to a checksum of classes and spans. `peers/harness.c` does the same.
#[inline(always)]
pub fn add_token(checksum: u64, class: usize, span: Range<usize>) -> u64 {
    checksum.wrapping_add((((span.start as u64) << 8) + class as u64).wrapping_mul(span.end as u64))
}

#[inline(never)]
pub fn checksum_of(lexer: &Lexer, text: &str) -> u64 {
    lexer.tokens(text).fold(0, |sum, token| add_token(sum, token.class_id().index(), token.span()))
}

/// One timed run: its seconds, and a checksum of what it found.
pub type Run = (f64, u64);

/// A name, and a way to make one timed run.
pub type Contender<'a> = (String, Box<dyn FnMut() -> Run + 'a>);

pub fn contender<'a>(name: &str, run: impl FnMut() -> Run + 'a) -> Contender<'a> {
    (name.into(), Box::new(run))
}

pub fn timed(work: impl FnOnce() -> u64) -> Run {
    let start = Instant::now();
    let checksum = work();
    (start.elapsed().as_secs_f64(), checksum)
}

/// Times a second pass, which finds the caches warm. The peers' processes do the same.
pub fn warmed(work: impl Fn() -> u64) -> Run {
    std::hint::black_box(work());
    timed(work)
}

/// Runs the contenders in turn, `rounds` times over, and returns each one's runs from the quickest on.
fn sorted_runs(contenders: &mut [Contender], rounds: usize) -> Vec<Vec<Run>> {
    let mut all = vec![Vec::new(); contenders.len()];
    for _ in 0..rounds {
        contenders.iter_mut().zip(&mut all).for_each(|((_, run), runs)| runs.push(run()));
    }
    for runs in &mut all {
        assert!(runs.iter().all(|run| run.1 == runs[0].1), "a result changed between runs");
        runs.sort_by(|one, other| one.0.total_cmp(&other.0));
    }
    all
}

/// Each contender's median seconds and checksum.
pub fn interleave(contenders: &mut [Contender], rounds: usize) -> Vec<Run> {
    sorted_runs(contenders, rounds).iter().map(|runs| runs[rounds / 2]).collect()
}

/// The median seconds of contenders that must all find the same.
pub fn race(contenders: &mut [Contender], rounds: usize) -> Vec<f64> {
    race_both(contenders, rounds).0
}

/// The same with each one's best run, for whole processes, which other work on the machine disturbs more.
pub fn race_best(contenders: &mut [Contender], rounds: usize) -> Vec<f64> {
    race_both(contenders, rounds).1
}

/// Both of those, from the same runs.
pub fn race_both(contenders: &mut [Contender], rounds: usize) -> (Vec<f64>, Vec<f64>) {
    let runs = sorted_runs(contenders, rounds);
    let at = |place: usize| seconds_of_agreeing(&runs.iter().map(|runs| runs[place]).collect::<Vec<_>>(), contenders);
    (at(rounds / 2), at(0))
}

fn seconds_of_agreeing(results: &[Run], contenders: &[Contender]) -> Vec<f64> {
    for ((name, _), result) in contenders.iter().zip(results) {
        assert_eq!(result.1, results[0].1, "{name} and {} disagree", contenders[0].0);
    }
    results.iter().map(|result| result.0).collect()
}

/// What a command prints. It must succeed.
pub fn output_of(command: &mut Command) -> Vec<u8> {
    let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    assert!(output.status.success(), "{command:?} failed:\n{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

/// Times a whole process, with its output thrown away. Its exit status stands for a checksum.
pub fn timed_process(command: &mut Command) -> Run {
    let status = |command: &mut Command| {
        command.stdout(Stdio::null()).stderr(Stdio::null()).status().expect("cannot run a command")
    };
    timed(|| status(command).code().map_or(u64::MAX, |code| code as u64))
}

/// The most memory that a running process has held so far. Linux only.
pub fn peak_megabytes(child: &Child) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).ok()?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(peak.trim().strip_suffix(" kB")?.parse::<f64>().ok()? * 1024.0 / 1e6)
}

pub fn lexbuild_command(grammar: &Path, input: &Path, format: &str, threads: usize) -> Command {
    let mut command = Command::new(LEXBUILD);
    command.args([grammar, input]).args(["--format", format, "--threads", &threads.to_string()]);
    command.env("LEXBUILD_VECTORS", all_vectors()[0].name());
    command
}

pub fn megabytes_per_second(bytes: usize, seconds: f64) -> f64 {
    bytes as f64 / 1e6 / seconds
}
