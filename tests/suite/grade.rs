//! `lexbuild grade` for one grammar or program.

use crate::support::{Folder, Ran, project};

pub const GRAMMAR: &str = r#"
    %code "let" 1
    %code "=" 2
    %code "==" 3
    %code <id> 4
    %code <text> 5
    <keyword> ::= "let" | "=" | "=="
    *<id>     ::= [a-zé]+
    *<text>   ::= "'" [^']* "'"
"#;

/// The same tokens, with other state numbers and other words for the error.
pub const EQUIVALENT: &str = r#"
    %code "let" 1
    %code "=" 2
    %code "==" 3
    %code <id> 4
    %code <text> 5
    *<error>  ::= "!"
    *<text>   ::= "'" [^']* "'"
    *<id>     ::= [a-z] [a-zé]* | "é" [a-zé]*
    <keyword> ::= "==" | "=" | "let"
"#;

pub const FORMATS: [&str; 8] = ["json", "jsonl", "csv", "pairs", "states", "count", "paper", "table"];

fn folder_with(input: &str) -> Folder {
    let folder = Folder::new();
    folder.write("g.txt", GRAMMAR).write("in/a.in", input);
    folder
}

fn grade(folder: &Folder, flags: &[&str]) -> Ran {
    folder.lexbuild(&[&["grade", "g.txt", "in", "out"], flags].concat())
}

#[track_caller]
fn expect_failure(ran: Ran, parts: &[&str]) {
    let ran = ran.expect_status(1);
    for part in parts {
        assert!(ran.stdout.contains(part), "{part:?} is not in:\n{}", ran.stdout);
    }
}

#[test]
fn the_projects_own_grammars_give_their_expected_files() {
    let mut command = crate::support::in_english(env!("CARGO_BIN_EXE_lexbuild"));
    let ran = Ran::from(command.args(["grade", "--strict"]).current_dir(project("")).output().unwrap());
    assert!(ran.stdout.contains("ok    glc/prog\n") && !ran.stderr.contains("has no cases"), "{ran:?}");
    ran.expect_status(0);
}

#[test]
fn every_format_passes_what_is_right_however_it_is_saved_and_fails_what_is_wrong() {
    let long = "word ".repeat(40);
    for format in FORMATS {
        let error = if format == "paper" { "" } else { "!" };
        let folder = folder_with(&format!("let é == '+, \"a\"\t\\n\nb' {error}\nx = '{long}' é"));
        grade(&folder, &["--update", "--format", format]).expect_status(0);
        let (name, text) = (format!("out/a.{format}"), folder.read(&format!("out/a.{format}")));
        grade(&folder, &["--strict"]).expect_status(0);

        let padded = text.lines().map(|line| format!("{line}{}\r\n", if line.contains("\"'+") { "" } else { " \t" }));
        let saved = format!("\u{FEFF}{}\r\n", padded.collect::<String>());
        folder.write(&name, saved.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
        grade(&folder, &["--strict"]).expect_status(0);

        std::fs::remove_file(folder.path(&name)).unwrap();
        folder.write("out/a.in.txt", saved).write("g.txt", EQUIVALENT);
        grade(&folder, &[]).expect_status(0);
        grade(&folder, &["--strict"]).expect_status(i32::from(!["pairs", "count"].contains(&format)));
        folder.write("g.txt", GRAMMAR.replace("| \"==\"", "").replace("%code \"==\" 3", ""));
        expect_failure(grade(&folder, &[]), &["FAIL  a\n", "expected: ", "0 of 1 case passed"]);
    }
}

#[test]
fn a_long_table_and_bad_bytes_are_read_back() {
    let folder = folder_with("");
    folder.write("in/a.in", ["x = 'é b' !\n".repeat(2600).as_bytes(), b"'\xFF' \xFF"].concat());
    folder.write("out/a.table", "").write("out/a.json", "");
    grade(&folder, &["--update"]).expect_status(0);
    assert!(grade(&folder, &["--strict"]).expect_status(0).stdout.ends_with("2 of 2 cases passed.\n"));
}

#[test]
fn only_the_fields_that_are_expected_count() {
    let folder = folder_with("let x\n= y");
    let right = [
        r#"{"tape": [{"class": "let"}, {"lexeme": "x", "symbol": 1}, {"line": 2}, {"class": "<id>", "note": "any"}]}"#,
        r#"[["let", "let"], ["<id>", "x"], ["=", "="], ["<id>", "y"]]"#,
        r#"{"symbols": [{"lexeme": "x"}, {"index": 2, "lexeme": "y"}]}"#,
        r#"{"errors": []}"#,
        "line, lexeme\n1.0, let\n1, x\n2, =\n2, y",
        "sep=;\nLexeme;Line\nlet;1\nx;\n=;2\ny;2\n;\n",
    ];
    for expected in right {
        grade(folder.write("out/a.expected", expected), &[]).expect_status(0);
    }
    let wrong = [
        (r#"[{"class": "let"}, {"symbol": 2}, {"line": 2}, {"line": 2}]"#, "token 2 has the wrong number"),
        (r#"{"symbols": [{"lexeme": "x", "count": 2}, {"lexeme": "y"}]}"#, "symbol 1 has the wrong count"),
        (r#"{"errors": [{"line": 2}]}"#, "error 1 is missing"),
        ("let\t1\n<id>\t3\n=\t1\n", "<id>, count 3"),
        ("", "token 1 is not expected (4 mistakes)"),
    ];
    for (expected, reason) in wrong {
        expect_failure(grade(folder.write("out/a.expected", expected), &[]), &[reason]);
    }
}

#[test]
fn an_expected_file_that_would_check_nothing_is_refused() {
    let folder = folder_with("x");
    let cases =
        [("{}", "names none"), ("{\"tape\": [{\"lexme\": \"x\", \"line\": 1}]}", "lexeme"), ("{\"tape\": [", "line 1")];
    for (expected, cause) in cases {
        grade(folder.write("out/a.json", expected), &[]).expect_status(2).expect_stderr("a.json").expect_stderr(cause);
    }
    grade(folder.write("out/a.docx", "x"), &[]).expect_status(2).expect_stderr("a.docx as an expected file");
}

#[test]
fn one_missing_token_is_one_mistake_and_is_shown_in_its_line() {
    let folder = folder_with("let a = b\nlet qq = c\nlet d = e\n");
    grade(&folder, &["--update"]).expect_status(0);
    folder.write("g.txt", format!("-<lost> ::= \"qq\"\n{GRAMMAR}"));
    let shown = ["token 6 is missing (1 mistake)", "a.in:2:5", "2 | let qq = c\n", "|     ^^\n"];
    expect_failure(
        grade(&folder, &[]),
        &[&shown[..], &["expected: <id> \"qq\" at 2:5\n      actual:   nothing"]].concat(),
    );
}

#[test]
fn mistakes_are_counted_across_a_tape_that_is_longer_than_the_window_of_alignment() {
    let lines = |count| "let a = b\n".repeat(count);
    let folder = folder_with(&[lines(700), "qq\n".into(), lines(900), "qq\n".repeat(5000), lines(900)].concat());
    grade(&folder, &["--update"]).expect_status(0);
    folder.write("g.txt", format!("-<lost> ::= \"qq\"\n{GRAMMAR}"));
    expect_failure(grade(&folder, &[]), &["token 2,801 is missing (5,001 mistakes)", "a.in:701:1"]);
    grade(&folder, &["--update"]).expect_status(0);
    expect_failure(grade(folder.write("g.txt", GRAMMAR), &[]), &["token 2,801 is not expected (5,001 mistakes)"]);
}

#[test]
fn a_tape_of_states_is_judged_by_its_errors_and_by_which_tokens_share_a_state() {
    let folder = folder_with("let x ! y");
    grade(folder.write("out/a.states", "q7 A X B $"), &[]).expect_status(0);
    expect_failure(grade(folder.write("out/a.states", "7 8 9 8 $"), &[]), &["token 3 is an error on one tape only"]);
    expect_failure(
        grade(folder.write("out/a.states", "7 7 X 8 $"), &[]),
        &["token 2 should be of the same class as token 1"],
    );

    // Only the grammar that numbered the states knows that two of them are different classes.
    grade(&folder, &["--update"]).expect_status(0);
    folder.write("teacher.txt", GRAMMAR).write("g.txt", "*<id> ::= [a-z]+");
    grade(&folder, &[]).expect_status(0);
    expect_failure(grade(&folder, &["--reference", "teacher.txt"]), &["token 2 should not be of the same class"]);
}

#[test]
fn a_case_that_lacks_a_file_fails_by_name_and_so_does_a_run_with_none() {
    let folder = folder_with("x");
    folder.write("out/b.json", "[]").write("in/.hidden", "");
    expect_failure(grade(&folder, &[]), &["a.in has no expected file", "b.json has no input", "0 of 2"]);
    folder.write("empty/.keep", "");
    folder.lexbuild(&["grade", "g.txt", "empty", "empty"]).expect_status(1).expect_stderr("no cases");
    folder.lexbuild(&["grade"]).expect_status(2).expect_stderr("grammars/");
    folder.lexbuild(&["grade", "g.txt", "in", "nowhere"]).expect_status(2).expect_stderr("nowhere");
}

#[test]
fn update_writes_what_has_changed_and_says_so() {
    let folder = Folder::new();
    folder.write("grammars/one.txt", GRAMMAR).write("grammars/two.txt", "*<n> ::= [0-9]+");
    folder.write("inputs/one/a.in", "x").write("inputs/two/b.in", "1").write("expected/two/b.pairs", "1\t1\r\n");
    let update = || folder.lexbuild(&["grade", "--update"]).expect_status(0).stdout.replace('\\', "/");
    assert_eq!(update(), "created  expected/one/a.json\n1 expected file written, 1 already up to date.\n");
    folder.write("inputs/two/b.in", "2");
    folder.lexbuild(&["grade"]).expect_status(1);
    assert_eq!(update(), "changed  expected/two/b.pairs\n1 expected file written, 1 already up to date.\n");
    assert_eq!(folder.lexbuild(&["grade"]).expect_status(0).stdout, "ok    one/a\nok    two/b\n2 of 2 cases passed.\n");
    folder.lexbuild(&["grade", "--update", "--format", "count"]).expect_status(0);
    assert_eq!([folder.read("expected/two/b.count"), folder.read("expected/two/b.pairs")], ["<n>\t1\n", "1\t2\n"]);
    expect_failure(
        folder.write("inputs/three/c.in", "").lexbuild(&["grade"]),
        &["no grammar belongs to the case three/c"],
    );
}

#[test]
fn a_bad_grammar_is_status_2_and_still_gets_its_zero() {
    let folder = folder_with("x");
    folder.write("out/a.json", "[]").write("g.txt", "*<a> ::= <b>");
    assert_eq!(grade(&folder, &[]).expect_status(2).expect_stderr("<b>").stdout, "");
    let report = grade(&folder, &["--report", "gradescope"]).expect_status(2).json();
    assert!(report["score"] == 0 && report["output"].as_str().unwrap().contains("<b>"), "{report}");
}

#[test]
fn a_scan_is_stopped_when_its_time_is_up() {
    // Each `a` reads all the others again as its context, and nothing reaches the tape.
    let folder = folder_with(&"a".repeat(2000));
    folder.write("out/a.count", "").write("g.txt", "%separators any\n<k> ::= \"k\"\n-<a> ::= \"a\" (?= \"a\"*)");
    expect_failure(grade(&folder, &["--timeout", "0.001"]), &["the scan timed out"]);
    grade(folder.write("in/a.in", "aa"), &[]).expect_status(0);
}

#[cfg(unix)]
#[test]
fn a_program_gets_whole_arguments_and_no_shell() {
    let folder = folder_with("x !");
    folder.write("in/$(touch made) 'b'.in", "let").write("in/-c.in", "=");
    grade(&folder, &["--update"]).expect_status(0);
    let lexbuild = shlex::try_quote(env!("CARGO_BIN_EXE_lexbuild")).unwrap();
    for input in ["{input}", "-"] {
        grade(&folder, &["--command", &format!("{lexbuild} {{grammar}} {input} --json")]).expect_status(0);
    }
    assert!(!folder.path("made").exists());
    grade(&folder, &["--command", "echo --file={input}"]).expect_status(1).expect_stderr("is not replaced");
    grade(&folder, &["--command", "./absent"]).expect_status(2).expect_stderr("cannot start ./absent");
    grade(&folder, &["--command", "'open"]).expect_status(2).expect_stderr("quote");
}

#[cfg(unix)]
#[test]
fn a_program_that_misbehaves_fails_that_case_alone_with_its_reason() {
    let cases = [
        ("exit 3", "crashed (exit status: 3)"),
        ("kill -SEGV $$", "crashed (signal: 11"),
        ("echo Traceback >&2; exit 1", "stderr: Traceback"),
        ("echo '$'; exit 1", "though the input has no lexical error"),
        ("echo hello", "not in the states format"),
        ("echo '$'; sleep 60 &", "left a child process running"),
        ("echo '$'; sleep 60 >/dev/null 2>&1 &", "left a child process running"),
        ("yes", "floods"),
        ("yes >&2", "floods"),
        ("sleep 60 | cat", "timed out"),
    ];
    let folder = Folder::new();
    folder.write("in/a.in", "").write("in/b.in", "echo '$'").write("out/a.states", "$").write("out/b.states", "$");
    for (script, reason) in cases {
        let timeout = if reason == "timed out" { "1" } else { "30" };
        let ran = grade(folder.write("in/a.in", script), &["--command", "sh {input}", "--timeout", timeout]);
        expect_failure(ran, &["FAIL  a\n", reason, "ok    b\n"]);
    }
}

#[cfg(unix)]
#[test]
fn an_interrupted_run_ends_the_students_program_and_marks_nothing() {
    let folder = Folder::new();
    folder
        .write("in/a.in", "a")
        .write("out/a.states", "1 $\n")
        .write("lexer.sh", "echo $$ > draft; mv draft pid; exec sleep 100");
    let mut command = folder.command(&["grade", "in", "out", "--command", "sh lexer.sh", "--timeout", "60"]);
    let mut grader = command.stdout(std::process::Stdio::piped()).spawn().unwrap();
    while !folder.path("pid").exists() {
        assert!(grader.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    let signal = |name: &str, pid: &str| {
        std::process::Command::new("sh").args(["-c", &format!("kill -{name} {pid}")]).output().unwrap().status.success()
    };
    assert!(signal("TERM", &grader.id().to_string()));
    let ran = Ran::from(grader.wait_with_output().unwrap());
    assert_eq!((ran.status, ran.stdout.as_str()), (None, ""));
    assert!(!signal("0", &folder.read("pid")));
}
