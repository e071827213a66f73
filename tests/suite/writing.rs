//! No command loses a user's file: what is read, `--update`, `sample`, `-o`, signals and file names.

use std::fs::{self, File};

use crate::grade::{EQUIVALENT, GRAMMAR};
use crate::support::{Folder, Ran};

const TEXT: &str = "let x = y\n";

/// A grammar, and the case `in/a.in` with `out/a.json`.
fn course() -> Folder {
    let folder = Folder::new();
    folder.write("g.txt", GRAMMAR).write("in/a.in", TEXT);
    run(&folder, "grade g.txt in out --update").expect_status(0);
    folder
}

fn run(folder: &Folder, call: &str) -> Ran {
    folder.lexbuild(&Vec::from_iter(call.split(' ')))
}

/// As `lexbuild CALL >> name`.
fn run_into(folder: &Folder, call: &str, name: &str) -> Ran {
    let file = File::options().create(true).append(true).open(folder.path(name)).unwrap();
    folder.command(&Vec::from_iter(call.split(' '))).stdout(file).output().unwrap().into()
}

fn names_in(folder: &Folder, name: &str) -> Vec<String> {
    let entries = fs::read_dir(folder.path(name)).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().to_string_lossy().into_owned()).collect();
    names.sort();
    names
}

fn students(folder: &Folder) -> Vec<String> {
    let report = run(folder, "grade g.txt in out --submissions class --report json").expect_status(0).json();
    report["students"].as_array().unwrap().iter().map(|student| student["name"].as_str().unwrap().into()).collect()
}

fn make_read_only(folder: &Folder, name: &str) {
    let mut permissions = fs::metadata(folder.path(name)).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(folder.path(name), permissions).unwrap();
}

#[test]
fn no_command_writes_to_its_grammar_under_another_name() {
    let folder = course();
    fs::hard_link(folder.path("g.txt"), folder.path("link")).unwrap();
    for call in ["g.txt", "g.txt in/a.in", "show g.txt", "gen g.txt --lang c", "grade g.txt in out"] {
        run(&folder, &format!("{call} -o link")).expect_status(2).expect_stderr("would replace g.txt");
        run_into(&folder, call, "link").expect_status(2).expect_stderr("would replace g.txt");
    }
    run(&folder, "explore g.txt --export link").expect_status(2).expect_stderr("would replace g.txt");
    for call in ["check g.txt", "explain g.txt x", "diff g.txt g.txt", "sample g.txt -o s", "grade g.txt in s --update"]
    {
        run_into(&folder, call, "link").expect_status(2).expect_stderr("would replace g.txt");
    }
    assert_eq!(folder.read("g.txt"), GRAMMAR);
    assert!(!folder.path("s").exists());
}

#[test]
fn standard_input_and_output_are_the_files_behind_them() {
    let folder = course();
    let input = File::open(folder.path("in/a.in")).unwrap();
    let ran = Ran::from(folder.command(&["g.txt", "-", "-o", "in/a.in"]).stdin(input).output().unwrap());
    ran.expect_status(2).expect_stderr("would replace <stdin>");
    run_into(&folder, "g.txt in/a.in", "in/a.in").expect_status(2).expect_stderr("standard output");
    assert_eq!(folder.read("in/a.in"), TEXT);
}

#[test]
fn a_report_replaces_no_file_of_the_course_or_of_a_student() {
    let folder = course();
    let files = ["class/ana.txt", "class/bo/g.txt", "class/bo/README.md", "reference.txt", "out/a.json", "in/a.in"];
    for name in &files[..4] {
        folder.write(name, GRAMMAR);
    }
    let call = "grade g.txt in out --submissions class --reference reference.txt";
    for name in files {
        let before = folder.read(name);
        run(&folder, &format!("{call} -o {name}")).expect_status(2).expect_stderr("would replace");
        assert_eq!(folder.read(name), before);
    }
    run_into(&folder, call, "class/ana.txt").expect_status(2);
    folder.write("lexer.py", "mine").lexbuild(&[
        "grade",
        "in",
        "out",
        "--command",
        "python3 lexer.py",
        "-o",
        "lexer.py",
    ]);
    assert_eq!([folder.read("class/ana.txt"), folder.read("lexer.py")], [GRAMMAR, "mine"]);
}

#[test]
fn a_report_in_the_folder_of_a_class_is_no_student() {
    let folder = course();
    folder.write("class/ana.txt", GRAMMAR).write("class/bo/mine", GRAMMAR);
    let flags = ["", " --report json", " --report csv", " --report junit", " --report gradescope", " --report vpl"];
    for (index, flag) in flags.iter().enumerate() {
        let call = format!("grade g.txt in out --submissions class{flag}");
        for _ in 0..2 {
            run(&folder, &format!("{call} -o class/marks{index}")).expect_status(0);
        }
        run_into(&folder, &call, &format!("class/printed{index}.txt")).expect_status(0);
    }
    let saved = format!("\u{FEFF}{}", folder.read("class/marks0").replace('\n', "\r\n"));
    folder.write("class/utf-16.txt", saved.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    assert_eq!(students(&folder), ["ana", "bo"]);
}

#[test]
fn expected_files_among_the_inputs_are_no_inputs_nor_the_reverse() {
    let folder = course();
    for paths in ["in in/expected", "in/a.in in"] {
        for _ in 0..2 {
            run(&folder, &format!("grade g.txt {paths} --update")).expect_status(0);
        }
        assert_eq!(run(&folder, &format!("grade g.txt {paths}")).stdout, "ok    a\n1 of 1 case passed.\n");
        let _ = fs::remove_dir_all(folder.path("in/expected"));
    }
    folder.write("out/texts/a.in", TEXT).write("both/a.in", TEXT).write("both/a.in.txt", folder.read("out/a.json"));
    run(&folder, "grade g.txt out/texts out").expect_status(0);
    run(&folder, "grade g.txt both both").expect_status(0);
}

#[test]
fn update_leaves_a_tape_that_passes_and_is_strict_when_asked() {
    let folder = course();
    let by_hand = r#"[["let"], ["<id>", "x"], ["="], ["<id>", "y"]]"#;
    let before = folder.write("out/a.out", by_hand).write("g.txt", EQUIVALENT).read("out/a.json");
    run(&folder, "grade g.txt in out --update --force").expect_status(0);
    assert_eq!(folder.read("out/a.json"), before);
    run(&folder, "grade g.txt in out --update --strict").expect_status(0);
    assert_ne!(folder.read("out/a.json"), before);
    assert_eq!(folder.read("out/a.out"), by_hand);
}

#[test]
fn update_names_each_file_that_is_no_tape_and_writes_nothing_unless_forced() {
    let folder = course();
    folder.write("in/a.in", "z").write("in/b.in", TEXT).write("in/c.in", TEXT).write("in/new.in", TEXT);
    let before = folder.write("out/b.out", "KEYWORD(let)\n").write("out/c.json", "{\"mine\": 1}").read("out/a.json");
    assert!(!run(&folder, "grade g.txt in out").expect_status(2).stderr.contains("--update"));
    for flags in ["", " -f json", " -f pairs"] {
        let ran = run(&folder, &format!("grade g.txt in out --update{flags}"));
        ran.expect_status(2).expect_stderr("b.out").expect_stderr("c.json");
    }
    assert_eq!(names_in(&folder, "out"), ["a.json", "b.out", "c.json"]);
    assert_eq!([folder.read("out/a.json"), folder.read("out/b.out")], [before, "KEYWORD(let)\n".into()]);
    run(&folder, "grade g.txt in out --update --force").expect_status(0);
    run(&folder, "grade g.txt in out").expect_status(0);
}

#[test]
fn update_refuses_swapped_folders_even_where_the_inputs_read_as_tapes() {
    let inputs = [("a.in", TEXT), ("a.txt", "1 2\n"), ("a.txt", ""), ("a.json", "[[\"x\"]]"), ("a.csv", "line\n1\n")];
    for (name, text) in inputs {
        let (folder, name) = (Folder::new(), format!("one/{name}"));
        folder.write("g.txt", GRAMMAR).write("changed.txt", "*<all> ::= [^ ]+").write(&name, text);
        run(&folder, "grade g.txt one two --update").expect_status(0);
        for call in ["grade g.txt two one --update", "grade changed.txt two one --update -f pairs"] {
            run(&folder, call).expect_status(2).expect_stderr("look swapped");
        }
        assert_eq!((folder.read(&name).as_str(), names_in(&folder, "one").len()), (text, 1));
        run(&folder, "grade changed.txt one two --update").expect_status(0);
        run(&folder, "grade g.txt two one --update --force -f json").expect_status(0);
    }
}

#[test]
fn update_writes_all_or_nothing_and_never_an_input() {
    let folder = course();
    folder.write("in/b.in", TEXT).write("in/0.in", TEXT);
    fs::hard_link(folder.path("in/a.in"), folder.path("out/b.json")).unwrap();
    run(&folder, "grade g.txt in out --update --force").expect_status(2).expect_stderr("would replace");
    fs::remove_file(folder.path("out/b.json")).unwrap();
    make_read_only(folder.write("in/a.in", "z"), "out/a.json");
    run(&folder, "grade g.txt in out --update --force").expect_status(2).expect_stderr("a.json: it is read-only");
    assert_eq!(names_in(&folder, "out"), ["a.json"]);
}

#[test]
fn sample_replaces_only_what_it_wrote() {
    let folder = course();
    folder.write("other.txt", "*<n> ::= [0-9]+").write("s/inputs/01-literals.in", "mine");
    run(&folder, "sample g.txt -o s").expect_status(2).expect_stderr("01-literals.in");
    assert_eq!(names_in(&folder, "s"), ["inputs"]);

    run(&folder, "sample g.txt -o t").expect_status(0);
    folder.write("t/inputs/01-literals.in", "mine");
    run(&folder, "sample g.txt -o t").expect_status(2);
    run(&folder, "sample other.txt -o t").expect_status(0).expect_stderr("01-literals.in is kept");
    assert_eq!([folder.read("s/inputs/01-literals.in"), folder.read("t/inputs/01-literals.in")], ["mine"; 2]);
}

#[test]
fn sample_knows_its_files_by_a_record_without_checksums() {
    let folder = course();
    folder.write("s/inputs/01-literals.in", "old").write("s/inputs/09-gone.in", "old");
    folder.write("s/.samples", "inputs/01-literals.in\ninputs/09-gone.in\n");
    run(&folder, "sample g.txt -o s").expect_status(0);
    run(&folder, "grade g.txt s/inputs s/expected").expect_status(0);
}

#[test]
fn a_read_only_file_is_refused() {
    let folder = course();
    make_read_only(folder.write("kept", "mine"), "kept");
    run(&folder, "g.txt in/a.in -o kept").expect_status(2).expect_stderr("kept: it is read-only");
    assert_eq!(folder.read("kept"), "mine");
}

#[test]
fn names_pair_in_either_normal_form_and_keep_their_dots() {
    let folder = course();
    let tape = folder.read("out/a.json");
    folder.write("in/li\u{E7}a\u{303}o/\u{E9}.in", TEXT).write("out/lic\u{327}\u{E3}o/e\u{301}.json", &tape);
    folder.write("in/1. Loops", TEXT).write("out/1. Loops.json", &tape);
    let shown = run(&folder, "grade g.txt in out").expect_status(0).stdout;
    assert!(shown.starts_with("ok    1. Loops\n") && shown.ends_with("3 of 3 cases passed.\n"), "{shown}");
    for name in ["J. Silva", "J. Souza.txt", "ana.lima", "bo.TXT"] {
        folder.write(&format!("class/{name}"), GRAMMAR);
    }
    assert_eq!(students(&folder), ["J. Silva", "J. Souza", "ana.lima", "bo"]);
}

/// Other systems refuse such names, or take the two forms for one.
#[cfg(target_os = "linux")]
#[test]
fn names_that_only_look_alike_stay_apart() {
    use std::os::unix::ffi::OsStrExt;

    let folder = course();
    let names: [&[u8]; 4] = [b"b\xE9.in", b"b\xEA.in", "\u{E9}.in".as_bytes(), "e\u{301}.in".as_bytes()];
    for (index, name) in names.into_iter().enumerate() {
        fs::write(folder.path("in").join(std::ffi::OsStr::from_bytes(name)), "x ".repeat(index)).unwrap();
        run(&folder, "grade g.txt in out --update").expect_status(0);
    }
    let shown = run(&folder, "grade g.txt in out").expect_status(0).stdout;
    assert!(shown.contains("ok    b\\xE9\n") && shown.ends_with("5 of 5 cases passed.\n"), "{shown}");
}

#[cfg(unix)]
mod unix {
    use std::io::Write;
    use std::os::unix::fs::symlink;
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Child, Command, Stdio};

    use super::*;

    /// In `script`, `$0` is lexbuild.
    fn shell(folder: &Folder, script: &str) -> Command {
        let mut command = crate::support::in_english("sh");
        command.args(["-c", script, env!("CARGO_BIN_EXE_lexbuild")]).current_dir(folder.path(""));
        command
    }

    fn run_shell(folder: &Folder, script: &str) -> Ran {
        shell(folder, script).output().unwrap().into()
    }

    fn signal_when(folder: &Folder, child: &mut Child, signal: i32, is_ready: impl Fn() -> bool) {
        while !is_ready() {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        run_shell(folder, &format!("kill -{signal} {}", child.id())).expect_status(0);
    }

    /// SIGHUP, SIGINT, SIGQUIT and SIGTERM, but for those that the tests themselves were told to ignore.
    fn deadly_signals(folder: &Folder) -> Vec<i32> {
        let kills = |signal: &i32| run_shell(folder, &format!("ulimit -c 0; kill -{signal} $$")).status.is_none();
        let signals: Vec<_> = [1, 2, 3, 15].into_iter().filter(kills).collect();
        assert!(!signals.is_empty());
        signals
    }

    #[test]
    fn output_goes_through_descriptors_and_dangling_links() {
        let folder = course();
        let counts = run(&folder, "g.txt in/a.in -f count").stdout;
        symlink("/dev/stdout", folder.path("link")).unwrap();
        for (name, number) in [("/dev/stdout", 1), ("link", 1), ("/dev/stderr", 2), ("/dev/fd/3", 3)] {
            let script = format!("{{ \"$0\" g.txt in/a.in -f count -o {name}; echo end >&{number}; }} {number}>> log");
            run_shell(folder.write("log", "start\n"), &script).expect_status(0);
            assert_eq!(folder.read("log"), format!("start\n{counts}end\n"));
        }
        run_shell(&folder, "\"$0\" g.txt in/a.in -o /dev/fd/3 3>> in/a.in").expect_status(2);

        symlink("../made", folder.path("out/dangling")).unwrap();
        run(&folder, "g.txt in/a.in -f count -o out/dangling").expect_status(0);
        assert!(folder.path("out/dangling").is_symlink() && folder.read("made") == counts);
        symlink("circle", folder.path("circle")).unwrap();
        run(&folder, "g.txt in/a.in -o circle").expect_status(2).expect_stderr("cannot write circle");
    }

    #[test]
    fn a_missing_temporary_folder_is_named() {
        let folder = course();
        folder.write("in/a.in", "? ".repeat(100_000));
        for call in
            ["g.txt in/a.in --json", "g.txt in/a.in in/a.in --threads 2 -f jsonl", "grade g.txt in new --update"]
        {
            let ran = run_shell(&folder, &format!("TMPDIR=absent \"$0\" {call} > /dev/null"));
            ran.expect_status(2).expect_stderr("temporary file in absent").expect_stderr("TMPDIR");
        }
    }

    #[test]
    fn a_failed_sample_leaves_the_folder_as_it_was() {
        let folder = course();
        run(folder.write("other.txt", "*<n> ::= [0-9]"), "sample other.txt -o s").expect_status(0);
        let listing = || ["s", "s/inputs", "s/expected"].map(|name| names_in(&folder, name));
        let before = listing();
        run_shell(&folder, "ulimit -f 8; \"$0\" sample g.txt -o s").expect_status(2).expect_stderr("s/expected/");
        assert_eq!(listing(), before);
        run(&folder, "grade other.txt s/inputs s/expected").expect_status(0);
    }

    #[test]
    fn a_signal_removes_the_draft_and_ends_the_students_program() {
        let folder = course();
        folder.write("lexer.sh", "echo $$ > new; mv new pid; exec sleep 100");
        for signal in deadly_signals(&folder) {
            let script = "ulimit -c 0; exec \"$0\" g.txt - -o out/tape";
            let mut scan = shell(&folder, script).stdin(Stdio::piped()).spawn().unwrap();
            signal_when(&folder, &mut scan, signal, || names_in(&folder, "out").len() == 2);
            assert_eq!(scan.wait().unwrap().signal(), Some(signal));
            assert_eq!(names_in(&folder, "out"), ["a.json"]);

            let script = "ulimit -c 0; exec \"$0\" grade in out --command 'sh lexer.sh' --timeout 60";
            let mut grade = shell(&folder, script).spawn().unwrap();
            signal_when(&folder, &mut grade, signal, || folder.path("pid").exists());
            assert_eq!(grade.wait().unwrap().signal(), Some(signal));
            run_shell(&folder, "pid=$(cat pid); rm pid; ! kill -0 $pid").expect_status(0);
        }
    }

    #[test]
    fn a_signal_that_was_ignored_stays_ignored() {
        let folder = course();
        let script = "trap '' HUP; exec \"$0\" g.txt - --json -o out/tape";
        let mut scan = shell(&folder, script).stdin(Stdio::piped()).spawn().unwrap();
        signal_when(&folder, &mut scan, 1, || names_in(&folder, "out").len() == 2);
        scan.stdin.take().unwrap().write_all(TEXT.as_bytes()).unwrap();
        assert!(scan.wait().unwrap().success());
        assert_eq!(folder.read("out/tape"), folder.read("out/a.json"));
    }
}
