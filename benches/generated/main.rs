//! The scanners that `lexbuild gen` writes, beside re2c, flex, logos and JFlex on `sqlite3.c`.
//!
//! `cargo bench --bench generated [-- c|rust|java]` needs cc, size, flex, re2c 4 or `$RE2C`, a JDK and
//! jflex. It fails unless all of them find the same tokens. Ours count lines and columns, and so does one re2c scanner.

#[allow(dead_code)]
#[path = "../peers/logos_scanners.rs"]
mod logos_scanners;
#[path = "../support/mod.rs"]
mod support;

use std::path::{Path, PathBuf};
use std::process::Command;

use lexbuild::codegen::{self, Generator, Style};
use support::peers::{Job, Language, Tool, compile, run_checksum};
use support::*;

const STYLES: [Style; 2] = [Style::Direct, Style::Table];

struct Bench {
    c: Language,
    text: String,
    input: PathBuf,
}

fn main() {
    let text = inputs::sqlite();
    let bench = Bench { c: Language::c(), input: scratch_file("sqlite3.c", &text), text };
    println!("| MB/s on sqlite3.c | ours | peer | peer's | ratio |\n|---|--:|---|--:|--:|");
    if is_wanted("rust") {
        bench.rust();
    }
    if is_wanted("java") {
        bench.java();
    }
    if is_wanted("c") {
        bench.c();
    }
}

impl Bench {
    fn source(&self, language: codegen::Language, style: Style, name: &str) -> String {
        Generator::new(language).style(style).name(name).generate(&self.c.lexer).expect("a scanner for C")
    }

    fn program(&self, path: PathBuf) -> Contender<'_> {
        contender(&path.display().to_string(), move || run_checksum(&path, &self.input))
    }

    /// The speed of each contender. All must agree with lexbuild.
    fn speeds(&self, mut contenders: Vec<Contender>, rounds: usize) -> Vec<f64> {
        assert_eq!(contenders[0].1().1, checksum_of(&self.c.lexer, &self.text), "lexbuild finds other tokens");
        let seconds = race(&mut contenders, rounds).into_iter();
        seconds.map(|seconds| megabytes_per_second(self.text.len(), seconds)).collect()
    }

    fn c(&self) {
        let direct = self.c_program(Style::Direct, "WITH_PLACES");
        let seconds = race(&mut [direct, self.re2c_with_places()].map(|path| self.program(path)), 21);
        let [ours, theirs] = [0, 1].map(|side| megabytes_per_second(self.text.len(), seconds[side]));
        row("C, direct", ours, "re2c -b, with lines and columns", theirs);

        let ours = STYLES.map(|style| self.c_program(style, "SPANS_ONLY"));
        let peer = |tool, flags| self.c.peer(tool, flags, Job::Checksum);
        let peers = [peer(Tool::Re2c, "-b"), peer(Tool::Re2c, "-g"), peer(Tool::Flex, "")];
        let speeds = self.speeds(ours.iter().chain(&peers).map(|path| self.program(path.clone())).collect(), 21);
        row("C, direct", speeds[0], "re2c -b", speeds[2]);
        row("C, direct", speeds[0], "re2c -g", speeds[3]);
        row("C, table", speeds[1], "flex", speeds[4]);
        let (ours, theirs) = (constant_bytes(&ours[1]), constant_bytes(&peer(Tool::Flex, "-Cf")));
        println!("\nConstant data: {ours} bytes in the table style, {theirs} with flex -Cf");
    }

    /// `checksum` is a macro that tells `driver.c` what to sum.
    fn c_program(&self, style: Style, checksum: &str) -> PathBuf {
        let harness = std::fs::read_to_string(project("benches/peers/harness.c")).expect("cannot read the harness");
        // The harness has a constant of this name too.
        let scanner = self.source(codegen::Language::C, style, "lex").replace("CLASSES", "COLUMNS");
        let driver = include_str!("driver.c");
        let source = format!("#define CHECKSUM\n#define {checksum}\n#define NAMES \"\"\n{harness}{scanner}{driver}");
        build(&format!("generated-c-{style:?}-{checksum}.c"), &source, "cc -O2")
    }

    /// The re2c scanner as its users count lines: a line end has a rule of its own, and only a match that can hold one
    /// is searched.
    fn re2c_with_places(&self) -> PathBuf {
        let mut rules = String::from("[\\n][ \\t]* { line++, line_start = start + 1; continue; }\n");
        for (pattern, class) in self.c.rules() {
            let pattern = pattern.replace("[ \\t\\r\\n", "[ \\t\\r");
            let token = class.map_or(String::new(), |class| format!("TOKEN({class});"));
            let lines = if pattern.contains("[^") || pattern.contains("\\n") { "COUNT_LINES();" } else { "" };
            rules += &format!("{pattern} {{ {token} {lines} continue; }}\n");
        }
        let harness = std::fs::read_to_string(project("benches/peers/harness.c")).expect("cannot read the harness");
        let spec = include_str!("places.re").replace("@HARNESS@", &harness).replace("@RULES@", &rules);
        let program = scratch("c-re2c-places");
        compile(Tool::Re2c, "-b", &scratch_file("c-re2c-places.re", spec), &program);
        program
    }

    fn rust(&self) {
        let ours = STYLES.map(|style| {
            let source = self.source(codegen::Language::Rust, style, "Scanner") + include_str!("driver.rs.txt");
            self.program(build(&format!("generated-rust-{style:?}.rs"), &source, "rustc --edition 2024 -C opt-level=3"))
        });
        let logos = || warmed(|| logos_scanners::c(std::hint::black_box(&self.text)));
        let speeds = self.speeds(ours.into_iter().chain([contender("logos", logos)]).collect(), 21);
        row("Rust, direct", speeds[0], "logos", speeds[2]);
        row("Rust, table", speeds[1], "logos", speeds[2]);
    }

    fn java(&self) {
        let ours = STYLES.map(|style| {
            scratch_file(&format!("{style:?}.java"), self.source(codegen::Language::Java, style, &format!("{style:?}")))
        });
        output_of(Command::new("jflex").arg("-q").arg(scratch_file("Peer.flex", self.jflex_spec())));
        let others = [scratch("Peer.java"), scratch_file("Driver.java", include_str!("Driver.java"))];
        output_of(Command::new("javac").args(ours).args(others));
        let class = |name: &'static str| {
            contender(name, move || {
                let mut java = Command::new("java");
                let printed = output_of(java.arg("-cp").arg(scratch("")).args(["Driver", name]).arg(&self.input));
                let numbers: Vec<u64> =
                    String::from_utf8_lossy(&printed).split_whitespace().flat_map(str::parse).collect();
                (numbers[0] as f64 / 1e9, numbers[1])
            })
        };
        let speeds = self.speeds(["Direct", "Table", "Peer"].map(class).into(), 5);
        row("Java, direct", speeds[0], "JFlex", speeds[2]);
        row("Java, table", speeds[1], "JFlex", speeds[2]);
    }

    /// The rules of the other peers, with what JFlex spells differently.
    fn jflex_spec(&self) -> String {
        let spellings = [("[\"", "[\\\""), ("[^\"", "[^\\\""), ("[-", "[\\-"), ("\\v", "\\x0B")];
        let rule = |(pattern, class): (String, Option<usize>)| {
            let is_literal = pattern.starts_with('"') && pattern.matches('"').count() == 2 && pattern.ends_with('"');
            let respelled =
                spellings.iter().filter(|_| !is_literal).fold(pattern, |it, (old, new)| it.replace(old, new));
            format!("{respelled} {{ {} }}\n", class.map_or(String::new(), |class| format!("return {class};")))
        };
        let rules: String = self.c.rules().into_iter().map(rule).collect();
        format!(
            "%%\n%class Peer\n%unicode\n%int\n%char\n%{{\nlong start() {{ return yychar; }}\n%}}\n%%\n{rules}[^] {{ return 0; }}\n"
        )
    }
}

/// Compiles a program, unless it is up to date.
fn build(file_name: &str, source: &str, compiler: &str) -> PathBuf {
    let source = scratch_file(file_name, source);
    let (program, words) = (source.with_extension(""), compiler.split(' ').collect::<Vec<_>>());
    let modified = |path: &Path| path.metadata().and_then(|file| file.modified()).ok();
    if modified(&program) < modified(&source) {
        output_of(Command::new(words[0]).args(&words[1..]).arg("-o").args([&program, &source]));
    }
    program
}

fn constant_bytes(program: &Path) -> String {
    let sections = String::from_utf8(output_of(Command::new("size").arg("-A").arg(program))).expect("ASCII");
    sections.split_whitespace().skip_while(|word| *word != ".rodata").nth(1).expect("a size").into()
}

fn row(title: &str, ours: f64, peer: &str, theirs: f64) {
    println!("| {title} | {ours:.0} | {peer} | {theirs:.0} | {:.2}× |", ours / theirs);
}
