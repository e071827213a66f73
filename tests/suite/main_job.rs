//! The main job among files, pipes and threads, when things go right and when they do not.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::Stdio;

use fastrand::Rng;

use crate::fast_path::shuffled_inputs;
use crate::support::{Folder, Ran, project};

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("g.txt", "*<id> ::= [\\p{L}]+\n<s> ::= \";\" | \"€\"\n").write("a.in", "one two;\nthree");
    folder
}

#[test]
fn the_readme_shows_what_its_first_command_prints() {
    let [grammar, input] = ["grammars/glc.txt", "inputs/glc/prog.in"].map(|path| project(path).display().to_string());
    let printed = Folder::new().lexbuild(&[&grammar, &input]).expect_status(0).stdout;
    assert!(
        std::fs::read_to_string(project("README.md")).unwrap().replace("\r\n", "\n").contains(&printed),
        "{printed}"
    );
}

#[test]
fn with_no_input_the_tokens_are_listed() {
    let listed = folder().lexbuild(&["g.txt", "--json"]).expect_status(0).json();
    let classes: Vec<_> =
        listed["tokens"].as_array().unwrap().iter().map(|token| token["class"].as_str().unwrap()).collect();
    assert_eq!(classes, ["<id>", ";", "€"]);
}

#[test]
fn a_file_that_cannot_serve_is_named_with_the_cause() {
    let folder = folder();
    folder.write("dir/x", "").write("empty", "").write("binary", b"\x7FELF\x02\0\0\0");
    for (args, status, cause) in [
        (["none", "a.in"], 2, "cannot read none: there is no such file"),
        (["g.txt", "none"], 2, "cannot read none: there is no such file"),
        (["dir", "a.in"], 2, "cannot read dir: it is a directory"),
        (["empty", "a.in"], 2, "the grammar is empty"),
        (["binary", "a.in"], 2, "the grammar is a binary file"),
        (["g.txt", "binary"], 1, "looks like a binary file"),
        (["a.in", "g.txt"], 2, "the arguments look swapped"),
        (["chek", "g.txt"], 2, "the nearest command is `lexbuild check`"),
        (["-", "-"], 2, "only once"),
    ] {
        folder.lexbuild(&args).expect_status(status).expect_stderr(cause);
    }
    assert_eq!(folder.lexbuild(&["g.txt", "empty"]).expect_status(0).stderr, "");
}

#[test]
fn a_failed_run_leaves_the_output_file_as_it_was() {
    let folder = folder();
    folder.write("out", "older");
    folder.lexbuild(&["g.txt", "a.in", "none", "-o", "out"]).expect_status(2);
    folder.lexbuild(&["g.txt", "out", "-o", "./out"]).expect_status(2).expect_stderr("would replace out");
    folder.lexbuild(&["g.txt", "a.in", "-o", "none/out"]).expect_status(2).expect_stderr("no such directory");
    assert_eq!(folder.read("out"), "older");
    assert_eq!(folder.path("").read_dir().unwrap().count(), 3);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let folder = folder();
    folder.lexbuild(&["g.txt", "a.in", "-o", "/dev/full"]).expect_status(2).expect_stderr("no space left");
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    Ran::from(folder.command(&["g.txt", "a.in"]).stdout(full).output().unwrap())
        .expect_status(2)
        .expect_stderr("no space left");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = folder();
    folder.write("long.in", "word ;\n".repeat(200_000));
    for index in 0..40 {
        folder.write(&format!("many/{index}"), "word ;\n".repeat(5000));
    }
    for (input, threads) in [("long.in", "1"), ("long.in", "3"), ("many", "3")] {
        let mut command = folder.command(&["g.txt", input, "--format", "jsonl", "--threads", threads]);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        assert_eq!(Ran::from(child.wait_with_output().unwrap()).expect_status(0).stderr, "");
    }
}

#[test]
fn lines_from_a_slow_pipe_are_answered_as_they_arrive() {
    let folder = folder();
    for threads in ["1", "2"] {
        let mut command = folder.command(&["g.txt", "-", "--format", "jsonl", "--threads", threads]);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut stdin, stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        let (sender, answers) = std::sync::mpsc::channel();
        std::thread::spawn(move || BufReader::new(stdout).lines().try_for_each(|line| sender.send(line.unwrap())));
        for (line, word) in ["first", "second"].into_iter().enumerate() {
            writeln!(stdin, "{word}").unwrap();
            // The wait only keeps a failure from hanging: the pipe is still open.
            let answer = answers.recv_timeout(std::time::Duration::from_secs(60)).unwrap();
            assert!(answer.contains(&format!("\"{word}\", \"line\": {}", line + 1)), "{answer}");
        }
        drop(stdin);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn every_number_of_threads_prints_the_same_for_large_and_many_files() {
    let (folder, grammar, rng) = (Folder::new(), project("grammars/c.txt"), &mut Rng::with_seed(3));
    let long_comment = format!("/* {} */", "it's \"not code ".repeat(40_000));
    folder.write(
        "large",
        shuffled_inputs(&grammar, 300_000, rng) + &long_comment + &shuffled_inputs(&grammar, 200_000, rng),
    );
    let names = ["a", "b", "c", "large", "d", "e"];
    names
        .iter()
        .filter(|name| name.len() == 1)
        .for_each(|name| _ = folder.write(name, shuffled_inputs(&grammar, 2000, rng)));
    for format in ["json", "count"] {
        let run = |threads| {
            folder.lexbuild(
                &[&[grammar.to_str().unwrap(), "--format", format, "--threads", threads], &names[..]].concat(),
            )
        };
        let (alone, together) = (run("1").expect_status(1), run("3").expect_status(1));
        assert!(alone.stdout == together.stdout && alone.stderr == together.stderr, "{format}");
    }
}

#[test]
fn short_files_wait_for_a_long_one_before_them() {
    let folder = folder();
    for index in 0..60 {
        folder.write(&format!("in/{index:02}"), "word ? ;\n".repeat(if index % 20 == 1 { 20_000 } else { index }));
    }
    let run = |threads| folder.lexbuild(&["g.txt", "in", "--format", "csv", "--threads", threads]).expect_status(1);
    let (alone, together) = (run("1"), run("3"));
    assert!(alone.stdout.contains("59,") && alone.stdout == together.stdout && alone.stderr == together.stderr);
}

#[test]
fn only_a_hundred_errors_are_printed_and_the_tape_keeps_all() {
    let ran = folder().write("a.in", "? ".repeat(250)).lexbuild(&["g.txt", "a.in", "--json"]).expect_status(1);
    assert_eq!(ran.stderr.matches("error: ").count(), 100);
    assert_eq!(ran.expect_stderr("150 more not shown").json()["errors"].as_array().unwrap().len(), 250);
}

#[test]
fn a_diagnostic_keeps_its_true_column_in_a_long_line() {
    let ran = folder().write("a.in", "é\t".repeat(500) + "?").lexbuild(&["g.txt", "a.in"]).expect_status(1);
    assert!(ran.expect_stderr("a.in:1:1001\n").stderr.lines().all(|line| line.chars().count() < 140));
}

#[test]
fn an_input_reads_the_same_however_it_was_saved() {
    let folder = folder();
    let tape = |bytes: &[u8], args: &[&str]| {
        folder.write("a.in", bytes).lexbuild(&[&["g.txt", "a.in", "--json"], args].concat()).expect_status(0)
    };
    let clean = tape("pão €\nfim\n".as_bytes(), &[]).stdout;
    let utf16: Vec<_> = "\u{FEFF}pão €\r\nfim".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(tape("\u{FEFF}pão €\rfim".as_bytes(), &[]).stdout, clean);
    assert_eq!(tape(&utf16, &[]).stdout, clean);
    assert_eq!(tape(&utf16[2..], &["--encoding", "utf-16le"]).stdout, clean);
    assert_eq!(tape(b"p\xE3o \x80\r\nfim", &[]).expect_stderr("Windows-1252").stdout, clean);
}

#[test]
fn a_bad_byte_is_one_error_whether_it_is_a_token_or_inside_one() {
    let folder = folder();
    folder.write("g.txt", "*<id> ::= [\\p{L}]+\n-<note> ::= \"#\" .*").write("a.in", b"\xC3\xA9 \xFF # \xFE x\ny");
    let tape = folder.lexbuild(&["g.txt", "a.in", "--json"]).expect_status(1).json();
    let field = |list: &str, key: &str| {
        tape[list].as_array().unwrap().iter().map(|item| item[key].to_string()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(field("tape", "lexeme"), "\"é\" \"\u{FFFD}\" \"y\"");
    assert_eq!(field("errors", "column"), "3 7");
}

#[test]
fn a_lexer_is_shared_between_threads() {
    let lexer = std::sync::Arc::new(lexbuild::Lexer::new("*<id> ::= [a-z]+").unwrap());
    let count = move || lexer.tokens(&"ab ".repeat(10_000)).count();
    assert_eq!(
        [std::thread::spawn(count.clone()), std::thread::spawn(count)].map(|thread| thread.join().unwrap()),
        [10_000; 2]
    );
}
