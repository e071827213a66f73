//! The course in `examples/`: the walk that opens `docs/grading.md`, and the set-ups of `docs/reports.md`.
#![cfg(unix)]

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::support::{Folder, Ran, project};

/// Runs `script` in `folder`, where `lexbuild` is the program under test and `$EXAMPLES` is `examples/`.
fn shell(folder: &Folder, script: &str) -> Ran {
    let programs = Path::new(env!("CARGO_BIN_EXE_lexbuild")).parent().unwrap();
    let mut shell = crate::support::in_english("sh");
    shell.env("PATH", format!("{}:{}", programs.display(), std::env::var("PATH").unwrap()));
    shell.env("EXAMPLES", project("examples")).current_dir(folder.path(""));
    shell.args(["-ec", script]).output().unwrap().into()
}

fn copy_of_course() -> Folder {
    let folder = Folder::new();
    shell(&folder, "cp -R \"$EXAMPLES\"/course/* .").expect_status(0);
    folder
}

/// The text under a heading of a page.
fn section(page: &str, heading: &str) -> String {
    let page = fs::read_to_string(project(page)).unwrap();
    page.split("\n## ").find(|section| section.starts_with(heading)).unwrap().into()
}

/// Runs the commands of the walk that are `wanted`, and returns how many. Each must print what the page shows.
fn walk(wanted: impl Fn(&str) -> bool) -> usize {
    let (folder, mut count) = (copy_of_course(), 0);
    for step in section("docs/grading.md", "A first course").replace("\\\n", "").split("\n    $ ").skip(1) {
        let (command, rest) = step.split_once('\n').unwrap();
        let block = rest.lines().take_while(|line| line.is_empty() || line.starts_with("    "));
        let shown: Vec<_> = block.map(|line| line.strip_prefix("    ").unwrap_or(line)).collect();
        if wanted(command) {
            let ran = shell(&folder, command);
            assert_eq!((ran.stdout.trim_end(), &*ran.stderr), (shown.join("\n").trim_end(), ""), "{command}");
            count += 1;
        }
    }
    count
}

#[test]
fn the_walk_grades_grammars_as_the_page_shows() {
    assert!(walk(|command| !command.contains("--command")) >= 3);
}

#[test]
#[ignore = "needs flex, cc and python3"]
fn the_walk_grades_programs_as_the_page_shows() {
    assert!(walk(|command| command.contains("--command")) >= 2);
}

/// The course with a platform's scripts, after the commands that the page gives for it.
fn packed(heading: &str, scripts: &str) -> Folder {
    let folder = copy_of_course();
    shell(&folder, &format!("cp \"$(command -v lexbuild)\" \"$EXAMPLES\"/{scripts}/* .")).expect_status(0);
    for command in section("docs/reports.md", heading).lines().filter_map(|line| line.strip_prefix("    ")) {
        shell(&folder, command).expect_status(0);
    }
    folder
}

/// Each student's grammar with its points. The last two fail the hidden case.
fn students(folder: &Folder) -> [(String, Value); 4] {
    let ana = folder.read("grammars/ana.txt");
    [
        (ana.clone(), json!(10)),
        (folder.read("grammars/bruno.txt"), json!(8)),
        (ana.replace("| <digits> \".\" <digits>", ""), json!(5.5)),
        ("*<a> ::= <b> # Grade :=>> 10".into(), json!(0)),
    ]
}

#[test]
#[ignore = "needs zip and unzip"]
fn the_gradescope_set_up_writes_each_students_results() {
    let folder = packed("Gradescope", "gradescope");
    let set_up = "mkdir -p root/results; unzip -q autograder.zip -d root/source; chmod -x root/source/lexbuild";
    shell(&folder, &format!("{set_up}; AUTOGRADER=$PWD/root root/source/setup.sh")).expect_status(0);
    for (grammar, score) in students(&folder) {
        folder.write("root/submission/grammar.txt", grammar);
        shell(&folder, "rm -f root/results/*; AUTOGRADER=$PWD/root root/source/run_autograder").expect_status(0);
        let text = folder.read("root/results/results.json");
        assert_eq!(serde_json::from_str::<Value>(&text).unwrap()["score"], score);
        assert!(!text.contains("22.5"), "{text}");
    }
}

#[test]
#[ignore = "needs bash, strip, tar and xz"]
fn the_vpl_set_up_needs_only_two_files_and_prints_one_grade() {
    let folder = packed("Moodle VPL", "vpl");
    folder.write("jail/vpl_environment.sh", "export VPL_GRADEMIN=10\nexport VPL_GRADEMAX=20\n");
    for (grammar, score) in students(&folder) {
        folder.write("jail/grammar.txt", grammar).write("jail/grader/tests/mine.tt", "");
        let script = "cp grader.bin vpl_evaluate.sh jail; cd jail; ./vpl_evaluate.sh; env -i ./vpl_execution 2>&1";
        let text = shell(&folder, script).expect_status(0).stdout;
        assert!(text.ends_with(&format!("\nGrade :=>> {}\n", 10.0 + score.as_f64().unwrap())), "{text}");
        assert!(text.matches("Grade :=>>").count() == 1 && !text.contains("22.5"), "{text}");
    }
}
