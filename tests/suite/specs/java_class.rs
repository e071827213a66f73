//! The class that `gen --lang java` writes for a JFlex spec, against the one that JFlex writes.

use std::fs;

use super::real_tools::run;
use crate::support::{Folder, project};

const CUP_RUNTIME: &str = "/usr/share/java/cup_runtime.jar";

fn folder_with(names: &[&str]) -> Folder {
    let folder = Folder::new();
    for name in names {
        folder.write(name, fs::read(project("tests/suite/specs/java").join(name)).unwrap());
    }
    folder
}

/// Runs a program on JFlex's class and on lexbuild's, and gives the output that both must have.
fn output_of_both(folder: &Folder, spec: &str, class: &str, program: &[&str]) -> String {
    run(folder, "jflex", &["-q", "-d", "real", spec]);
    let source = folder.lexbuild(&["gen", spec, "--lang", "java"]).expect_status(0);
    assert_eq!(source.stderr, "");
    folder.write(&format!("ours/{class}.java"), source.stdout);
    let [real, ours] = ["real", "ours"].map(|classes| {
        let path = format!("{classes}:.:{CUP_RUNTIME}");
        let main = if program[0] == class { format!("{classes}/{class}.java") } else { format!("{}.java", program[0]) };
        run(folder, "javac", &["-cp", &path, "-d", classes, &main]);
        run(folder, "java", &[&["-cp", &path], program].concat())
    });
    assert_eq!(ours, real);
    ours
}

#[test]
#[ignore = "needs jflex and a JDK"]
fn a_calculator_runs_on_both_classes_and_reads_no_further_than_it_must() {
    let folder = folder_with(&["Calculator.flex", "Calculator.java"]);
    let output = output_of_both(&folder, "Calculator.flex", "CalculatorScanner", &["Calculator"]);
    assert_eq!(output, "7 after 10\nline 2: stray #\n3 after 26\n");
}

#[test]
#[ignore = "needs jflex, cup and a JDK"]
fn a_cup_parser_runs_on_both_classes() {
    let folder = folder_with(&["Lists.flex", "Lists.cup"]);
    run(&folder, "cup", &["-parser", "Lists", "-symbols", "Kinds", "Lists.cup"]);
    let output = output_of_both(&folder, "Lists.flex", "ListScanner", &["Lists"]);
    assert_eq!(output, "(a@1:2 (() «b\"c»@2:12) é@2:15)\n");
}

#[test]
#[ignore = "needs jflex and a JDK"]
fn actions_observe_the_same_in_both_classes() {
    let folder = folder_with(&["Interface.flex"]);
    folder.write("one", "#a\r\n#b\r #c\u{2028}abc! 12px😀😀😀 50% %\n").write("two", "again");
    let output = output_of_both(&folder, "Interface.flex", "Interface", &["Interface", "one", "missing", "two"]);
    for line in ["olá #b 2 in 0 at 1:0:4", "size 1 12 2 in 0 at 3:5:16", "File not found", "olá #reset", "once"] {
        assert!(output.contains(line), "{line:?} is not in:\n{output}");
    }
    assert!(!output.contains("unseen"));
}

#[test]
fn the_class_holds_every_action_and_none_is_read() {
    let folder = folder_with(&["Lists.flex"]);
    let class = folder.lexbuild(&["gen", "Lists.flex", "--lang", "java"]).expect_status(0);
    assert_eq!(class.stderr, "");
    assert!(class.stdout.contains("public class ListScanner implements java_cup.runtime.Scanner {"));
    assert!(class.stdout.contains("{ if (--depth == 0) yybegin(YYINITIAL); }") && class.stdout.is_ascii());

    folder.write("Windows.flex", folder.read("Lists.flex").replace('\n', "\r\n"));
    assert_eq!(folder.lexbuild(&["gen", "Windows.flex", "--lang", "java"]).stdout, class.stdout);
    let program = folder.lexbuild(&["gen", "Lists.flex", "--lang", "java", "--main"]).expect_status(0);
    assert!(!program.expect_stderr("cannot be read").stdout.contains("yybegin"));
}

#[test]
fn what_the_class_cannot_do_is_refused_by_name() {
    let folder = folder_with(&["Lists.flex"]);
    for directive in ["%cup2", "%debug", "%include", "%class", "%buffer", "%nonsense"] {
        folder.write("s.flex", format!("%%\n{directive}\n%%\na {{ }}\n"));
        let ran = folder.lexbuild(&["gen", "s.flex", "--lang", "java"]).expect_status(2);
        ran.expect_stderr(&format!("`{directive}`")).expect_stderr("s.flex:2:1");
    }
    let generate = |flag, value| folder.lexbuild(&["gen", "Lists.flex", "--lang", "java", flag, value]);
    generate("-o", "Other.java").expect_status(2).expect_stderr("ListScanner.java");
    generate("--package", "a.b").expect_status(2).expect_stderr("names its own class");
}
