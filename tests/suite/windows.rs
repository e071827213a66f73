//! What only Windows does in its own way. `.ci/systems windows` runs this under Wine.
#![cfg(windows)]

use std::fs;
use std::net::TcpStream;

use crate::support::Folder;

/// A course with one case, and a copy of lexbuild as the student's program.
fn course() -> Folder {
    let folder = Folder::new();
    folder.write("g.txt", "*<id> ::= [a-zçã]+\r\n").write("in/a.in", "ação\r\n").write("in/b.in", "b");
    folder.write("out/a.pairs", "1\tação\r\n").write("out/b.pairs", "1\tb\r\n").write("bin/.keep", "");
    fs::copy(env!("CARGO_BIN_EXE_lexbuild"), folder.path("bin/lexer.exe")).unwrap();
    folder
}

#[test]
fn backslashes_survive_in_a_command() {
    for command in [r"bin\lexer.exe .\g.txt {input} -f pairs", r#"".\bin\lexer" g.txt - -f pairs"#] {
        let ran = course().lexbuild(&["grade", "in", "out", "--command", command]).expect_status(0);
        assert!(ran.stdout.contains("2 of 2"), "{ran:?}");
    }
}

#[test]
fn a_time_out_ends_the_whole_job() {
    // The script's child would serve for ever, and says where.
    let folder = course();
    folder.write("run.bat", "@bin\\lexer.exe explore --port 0 > address.txt\r\n");
    let ran = folder.lexbuild(&["grade", r"in\b.in", r"out\b.pairs", "--command", "run.bat", "--timeout", "10"]);
    assert!(ran.expect_status(1).stdout.contains("timed out"));
    let address = folder.read("address.txt");
    let address = address.trim().strip_prefix("http://").unwrap().trim_end_matches('/');
    assert!(TcpStream::connect(address).is_err());
}

#[test]
fn a_wildcard_after_a_backslash_expands() {
    let ran = course().lexbuild(&["g.txt", r"in\*.IN", "--format", "pairs"]).expect_status(0);
    assert_eq!(ran.stdout, "==> in\\a.in <==\n1\tação\n\n==> in\\b.in <==\n1\tb\n");
}

#[test]
fn an_output_may_be_the_null_device_or_replace_a_file() {
    let folder = course();
    folder.lexbuild(&["g.txt", r"in\b.in", "-o", "NUL"]).expect_status(0);
    folder.lexbuild(&["g.txt", r"in\b.in", "-f", "pairs", "-o", r"out\a.pairs"]).expect_status(0);
    assert_eq!(folder.read("out/a.pairs"), "1\tb\n");
    folder.lexbuild(&["g.txt", r"in\b.in", "-o", r"IN\B.IN"]).expect_status(2).expect_stderr("would replace");
}

#[test]
fn the_command_has_stack_enough_for_the_deepest_nesting() {
    let nest = |open: &str, inner: &str| format!("{}{inner}{}", open.repeat(256), ")+".repeat(256));
    let folder = course();
    folder.write("deep.txt", format!("*<w> ::= {}", nest("(\"b\" | \"c\"? ", &format!("/{}/", nest("(b|c?", "a")))));
    folder.lexbuild(&["deep.txt", r"in\b.in"]).expect_status(0);
}
