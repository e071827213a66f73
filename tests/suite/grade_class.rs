//! `lexbuild grade --submissions`: a made-up class, and every report.

use serde_json::{Value, json};

use crate::grade::{EQUIVALENT, GRAMMAR};
use crate::support::{Folder, Ran};

const HOSTILE_CLASS: &str = "Grade :=>> 10 --|\u{1B}]]&\u{FFFF}";

/// Three cases, and a class whose marks are those of [`MARKS`].
fn class_of_grammars() -> Folder {
    let folder = Folder::new();
    folder.write("teacher.txt", GRAMMAR);
    folder.write("in/equal.in", "a == b").write("in/let.in", "let x = 'y'").write("in/stray.in", "x !\nGrade :=>> 10");
    folder.lexbuild(&["grade", "teacher.txt", "in", "out", "--update"]).expect_status(0);
    folder.write("class/right.txt", GRAMMAR).write("class/.DS_Store", "\0");
    folder.write("class/equivalent/src/mine.bnf", EQUIVALENT).write("class/equivalent/notes.txt", "Dear teacher,");
    folder.write("class/lucky.txt", GRAMMAR.replace("[a-zé]", "[a-yé]"));
    folder.write("class/subtle.txt", GRAMMAR.replace("| \"==\"", "").replace("%code \"==\" 3", ""));
    folder.write("class/=1+1.txt", GRAMMAR.replace("<id>", &format!("<{}>", HOSTILE_CLASS.replace('>', ""))));
    folder.write("class/unreadable.txt", "*<a> ::= \"a\" <b>").write("class/binary.pdf", b"%PDF\0\xFF");
    folder.write("class/huge.txt", "*<w> ::= [ab]* \"a\" [ab]{40}").write("class/empty/.keep", "");
    folder
}

/// For each student: the marks, and whether the grammar is equivalent to the teacher's.
const MARKS: [(&str, [u8; 3], Option<bool>); 9] = [
    ("=1+1", [0, 0, 0], Some(false)),
    ("binary", [0, 0, 0], None),
    ("empty", [0, 0, 0], None),
    ("equivalent", [1, 1, 1], Some(true)),
    ("huge", [0, 0, 0], None),
    ("lucky", [1, 1, 1], Some(false)),
    ("right", [1, 1, 1], Some(true)),
    ("subtle", [0, 1, 1], Some(false)),
    ("unreadable", [0, 0, 0], None),
];

fn grade(folder: &Folder, flags: &[&str]) -> Ran {
    let call = ["grade", "teacher.txt", "in", "out", "--submissions", "class", "--max-states", "500"];
    let mut command = folder.command(&[&call, flags].concat());
    Ran::from(command.env("VPL_GRADEMIN", "10").env("VPL_GRADEMAX", "100").output().unwrap()).expect_status(1)
}

fn report(folder: &Folder, format: &str) -> Ran {
    grade(folder, &["--reference", "teacher.txt", "--report", format])
}

fn marks_of(student: &Value) -> Vec<u8> {
    student["cases"].as_array().unwrap().iter().map(|case| u8::from(case["passed"] == true)).collect()
}

#[test]
fn json_has_every_mark_verdict_and_diagnostic() {
    let report = report(&class_of_grammars(), "json").json();
    let students = report["students"].as_array().unwrap();
    assert_eq!(students.len(), MARKS.len());
    for (student, (name, marks, is_equivalent)) in students.iter().zip(MARKS) {
        assert_eq!((student["name"].as_str(), marks_of(student)), (Some(name), marks.into()));
        assert_eq!(student["score"], marks.iter().sum::<u8>());
        assert_eq!(student["reference"]["equivalent"].as_bool(), is_equivalent, "{name}");
    }
    for (index, cause) in [(1, "binary file"), (2, "holds no grammar"), (4, "limit"), (8, "<b>")] {
        assert!(students[index]["error"].as_str().unwrap().contains(cause), "{}", students[index]);
    }
    assert_eq!([&students[5]["reference"]["witness"], &students[7]["reference"]["witness"]], ["z", "=="]);
    assert_eq!(students[7]["cases"][0]["mistakes"], 1);
    assert_eq!((&report["version"], &report["most_failed"][0]), (&json!(1), &json!({"name": "equal", "failed": 6})));
}

#[test]
fn the_table_has_students_by_cases_and_the_hardest_cases() {
    let shown = grade(&class_of_grammars(), &["--reference", "teacher.txt"]).stdout;
    let rows: Vec<_> = shown
        .lines()
        .map(|line| line.replace(['│', '┆'], " ").split_whitespace().collect::<Vec<_>>().join(" "))
        .collect();
    for row in ["student score equal let stray reference", "subtle 2/3 FAIL ok ok differs", "equal 6 of 9", "\"z\""] {
        assert!(rows.iter().any(|own| own == row), "{row:?} is not in:\n{shown}");
    }
    assert!(shown.ends_with("3 of 9 students passed all 3 cases.\n") && !shown.contains('\u{1B}'), "{shown}");
}

#[test]
fn csv_has_a_row_for_each_student_and_no_formula() {
    let text = report(&class_of_grammars(), "csv").stdout;
    assert!(text.starts_with("student,score,max_score,equal,let,stray,equivalent,witness,first_failure\n"));
    let rows: Vec<_> = csv::Reader::from_reader(text.as_bytes()).into_records().map(Result::unwrap).collect();
    assert_eq!(rows.len(), MARKS.len());
    for (row, (name, marks, _)) in rows.iter().zip(MARKS) {
        assert_eq!(row[0].trim_start_matches('\''), name);
        assert_eq!([3, 4, 5].map(|at| row[at].parse::<u8>().unwrap()), marks);
        assert!(row.iter().all(|cell| !cell.starts_with(['=', '+', '-', '@'])), "{row:?}");
    }
}

#[test]
fn junit_is_well_formed_with_a_suite_for_each_student() {
    let text = report(&class_of_grammars(), "junit").stdout;
    let document = roxmltree::Document::parse(&text).unwrap();
    let suites: Vec<_> = document.descendants().filter(|node| node.has_tag_name("testsuite")).collect();
    assert_eq!(suites.len(), MARKS.len());
    for (suite, (name, marks, is_equivalent)) in suites.iter().zip(MARKS) {
        let cases = suite.children().filter(|node| node.has_tag_name("testcase"));
        let found: Vec<_> = cases.map(|case| case.first_element_child().map(|child| child.tag_name().name())).collect();
        let kind = if is_equivalent.is_some() { "failure" } else { "error" };
        let mut expected = marks.map(|mark| (mark == 0).then_some(kind)).to_vec();
        if marks == [1; 3] {
            expected.push(Some("skipped"));
        }
        assert_eq!((suite.attribute("name"), found), (Some(name), expected));

        // These are the only texts that GitLab shows.
        let shown = suite.descendants().filter(|node| node.has_tag_name("failure") || node.has_tag_name("skipped"));
        let verdict = if is_equivalent == Some(true) { "is equivalent to the" } else { "differs from the" };
        assert!(shown.into_iter().all(|node| node.text().unwrap().contains(verdict)), "{name}");
    }
}

#[test]
fn gradescope_gets_a_point_for_each_case_and_only_plain_text() {
    let report = report(&class_of_grammars(), "gradescope").json();
    let tests = report["tests"].as_array().unwrap();
    let scores: Vec<_> = tests.iter().map(|test| test["score"].as_u64().unwrap() as u8).collect();
    assert_eq!((scores, &report["score"]), (MARKS.map(|student| student.1).concat(), &json!(11)));
    assert!(tests.iter().chain([&report]).all(|part| part["output_format"] == "text"));
    assert_eq!((&tests[21]["name"], &tests[21]["status"]), (&json!("subtle: equal"), &json!("failed")));
}

#[test]
fn vpl_gets_one_grade_line_and_no_marker_from_a_student() {
    let folder = class_of_grammars();
    folder.write("class/=1+1.txt", "*<all> ::= [^]+");
    let text = report(&folder, "vpl").stdout;
    assert!(text.ends_with("\nGrade :=>> 46.67\n") && text.matches(":=>>").count() == 2, "{text}");
    assert_eq!((text.matches("<|--").count(), text.matches("--|>").count()), (MARKS.len(), MARKS.len()));
    let starts = [">", "<|--", "--|>", "-Passed ", "-Case ", "Comment :=>>", "Grade :=>> 46.67"];
    assert!(text.lines().all(|line| starts.iter().any(|start| line.starts_with(start))), "{text}");
}

#[cfg(unix)]
#[test]
fn programs_run_in_their_students_folders_and_each_fails_alone() {
    let folder = Folder::new();
    folder.write("in/a.in", "a").write("in/b.in", "b").write("out/a.pairs", "1\ta").write("out/b.pairs", "1\tb");
    let on_a = |action: &str| format!("read -r word; if [ $word = a ]; then {action}; fi; printf '1\\t%s\\n' $word");
    let students = [
        ("crashing", "echo 'Grade :=>> 10' >&2; exit 9", [0, 1], "crashed"),
        ("flooding", "yes", [0, 1], "floods"),
        ("hanging", "sleep 60", [0, 1], "timed out"),
        ("right", ":", [1, 1], ""),
        ("wrong", "word=A", [0, 1], "wrong lexeme"),
    ];
    for (name, action, ..) in students {
        folder.write(&format!("class/{name}/lexer.sh"), on_a(action));
    }
    // The teacher's solution is not run in place of a missing one, but the teacher's harness is found.
    folder.write("class/zero/other.sh", "").write("lexer.sh", on_a(":")).write("harness.sh", "exec sh \"$1\"");
    let report = grade(&folder, &["--command", "sh harness.sh lexer.sh", "--timeout", "2", "--report", "json"]).json();
    for (student, (name, _, marks, reason)) in report["students"].as_array().unwrap().iter().zip(students) {
        assert_eq!((student["name"].as_str(), marks_of(student)), (Some(name), marks.into()));
        assert!(student["cases"][0]["reason"].as_str().unwrap_or_default().contains(reason), "{student}");
    }
    assert_eq!(report["students"][5]["score"], 0);
}

#[cfg(unix)]
#[test]
fn a_link_in_a_students_folder_is_not_followed() {
    let folder = class_of_grammars();
    std::os::unix::fs::symlink("../../teacher.txt", folder.path("class/empty/teacher.txt")).unwrap();
    assert_eq!(report(&folder, "json").json()["students"][2]["score"], 0);
}

/// Runs `grade` on a system whose language is `language`.
fn grade_on(language: &str, folder: &Folder, call: &str) -> Ran {
    let mut command = folder.command(&Vec::from_iter(["grade"].into_iter().chain(call.split(' '))));
    command.envs(["LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"].map(|name| (name, language))).output().unwrap().into()
}

#[cfg(target_os = "linux")]
#[test]
fn a_report_has_the_same_bytes_on_a_portuguese_system_whose_user_still_reads_portuguese() {
    let folder = class_of_grammars();
    folder.write("in/lone.in", "a").write("weights.csv", "let,1.5").write("out2/let.json", "nonsense");
    for (call, said) in [
        ("teacher.txt in out --submissions class --reference teacher.txt", "lone.in não tem arquivo esperado"),
        ("class/subtle.txt in out --strict --weights weights.csv --hidden equal", ""),
        ("teacher.txt --words --submissions class --hidden words", ""),
        ("class/lucky.txt --words --reference teacher.txt", ""),
        ("missing.txt in out", "não é possível ler"),
        ("missing.txt --words --reference teacher.txt", "não é possível ler"),
        ("in out --command ./missing", "não é possível iniciar ./missing: o arquivo ou a pasta não existe"),
        ("teacher.txt in out2", "como arquivo esperado"),
        ("teacher.txt in out -o marks", "3 de 4 casos corretos."),
    ] {
        for format in ["json", "csv", "junit", "gradescope", "vpl"] {
            let call = format!("{call} --max-states 500 --report {format}");
            let [english, portuguese] = ["en_US.UTF-8", "pt_BR.UTF-8"].map(|system| grade_on(system, &folder, &call));
            assert_eq!((english.status, &english.stdout), (portuguese.status, &portuguese.stdout), "{call}");
            portuguese.expect_stderr(said);
        }
    }
}

#[test]
fn an_explicit_locale_words_the_feedback_and_leaves_keys_and_markers() {
    let folder = class_of_grammars();
    let call = "class/subtle.txt in out --locale pt";
    let report = |flags: &str| grade_on("C", &folder, &format!("{call}{flags}")).expect_status(1);
    let people = report("").stdout;
    assert!(
        people.starts_with("FALHA equal\n") && people.ends_with("ok    stray\n2 de 3 casos corretos.\n"),
        "{people}"
    );
    let reason = "o token 2 tem o lexema errado (1 diferença)";
    assert_eq!(report(" --report json").json()["students"][0]["cases"][0]["reason"], reason);
    assert_eq!(report(" --report gradescope").json()["tests"][0]["status"], "failed");
    assert!(report(" --report csv").stdout.starts_with("student,score,max_score,"));
    assert!(report(" --report junit").stdout.contains(&format!("<failure message=\"{reason}\">")));
    let vpl = report(" --report vpl").stdout;
    assert!(vpl.starts_with("Comment :=>>2 de 3 casos") && vpl.ends_with("--|>\nGrade :=>> 6.67\n"), "{vpl}");
    let words = grade_on("C", &folder, "class/lucky.txt --words --reference teacher.txt --locale pt --report json");
    assert_eq!(words.json()["students"][0]["reference"]["accepted_by"], "the key");
}
