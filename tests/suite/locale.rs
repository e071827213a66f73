//! Which language the command speaks, and what no language may change.

use crate::support::{Folder, Ran};

/// It has a warning, and a rule that never wins.
const GRAMMAR: &str = "<keyword> ::= \"se\"\n*<id> ::= [a-z]+\n*<word> ::= [a-z]+\n+<unused> ::= \"u\"\n";
const PORTUGUESE: &[(&str, &str)] = &[("LC_ALL", "pt_BR.UTF-8")];

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("g.txt", GRAMMAR).write("other.txt", "*<id> ::= [a-y]+\n").write("bad.txt", "*<a> ::= <b>\n");
    folder.write("ok.txt", "a b");
    folder.write("in.txt", "se x $ a1 “b” 'c\n").write("t.jinja", "{% for t in tape %}{{ t.message }}\n{% endfor %}");
    folder
}

fn run(folder: &Folder, variables: &[(&str, &str)], call: &str) -> Ran {
    let mut command = folder.command(&call.split(' ').collect::<Vec<_>>());
    for name in ["LC_ALL", "LC_MESSAGES", "LANG", "LANGUAGE", "COLUMNS"] {
        command.env_remove(name);
    }
    command.envs(variables.iter().copied()).output().unwrap().into()
}

#[test]
fn the_flag_wins_wherever_it_stands_and_then_the_variables_in_their_order() {
    let folder = folder();
    for (variables, call, is_portuguese) in [
        (PORTUGUESE, "bad.txt", true),
        (PORTUGUESE, "bad.txt --locale en", false),
        (PORTUGUESE, "--locale=en check bad.txt", false),
        (&[("LANG", "en_US.UTF-8")], "--locale pt check bad.txt", true),
        (&[("LANG", "en_US.UTF-8")], "check bad.txt --locale pt-PT", true),
        (&[("LANG", "pt_PT")], "bad.txt", true),
        (&[("LANG", "pt_BR"), ("LC_MESSAGES", "en_GB")], "bad.txt", false),
        (&[("LANG", "pt_BR"), ("LC_ALL", "C")], "bad.txt", false),
        (&[("LANG", "es_AR"), ("LANGUAGE", "es:pt")], "bad.txt", true),
        (&[("LANG", "de_DE")], "bad.txt", false),
    ] {
        let expected = if is_portuguese { "erro: <a> menciona <b>" } else { "error: <a> mentions <b>" };
        let ran = run(&folder, variables, call).expect_status(2);
        assert!(ran.stderr.contains(expected), "{variables:?} {call}: {ran:?}");
    }
    run(&folder, &[("LANG", "C")], "g.txt --locale fr").expect_status(2).expect_stderr("`pt` for Portuguese");
}

#[test]
fn what_programs_read_is_the_same_on_a_portuguese_system() {
    let folder = folder();
    let formats = ["table", "json", "jsonl", "csv", "pairs", "states", "count"];
    let tapes = formats.map(|format| format!("g.txt in.txt --format {format}"));
    let others = [
        "g.txt in.txt --template t.jinja",
        "other.txt ok.txt --format paper",
        "check g.txt --json",
        "check bad.txt --json",
        "explain g.txt --file in.txt --json",
        "diff g.txt other.txt --json",
        "diff g.txt other.txt --words --json",
        "show g.txt --format csv",
        "show g.txt --format json",
        "show g.txt --format jff",
        "gen g.txt --lang c",
        "gen g.txt --lang rust",
        "gen g.txt --lang java",
        "explore g.txt in.txt --export -",
    ];
    for call in tapes.iter().map(String::as_str).chain(others) {
        let [english, portuguese] = [&[("LC_ALL", "C")], PORTUGUESE].map(|variables| run(&folder, variables, call));
        assert!(!english.stdout.is_empty(), "{call}: {english:?}");
        assert!((english.status, &english.stdout) == (portuguese.status, &portuguese.stdout), "{call}: {portuguese:?}");
    }
    for call in tapes {
        assert_eq!(run(&folder, &[], &format!("{call} --locale pt")).stdout, run(&folder, PORTUGUESE, &call).stdout);
    }
}

#[test]
fn what_people_read_has_no_english_word() {
    const ENGLISH: [&str; 14] =
        ["the", "is", "of", "and", "with", "that", "to", "it", "not", "an", "cannot", "warning", "usage", "options"];
    let folder = folder();
    let commands = ["", "check ", "show ", "explain ", "explore ", "grade ", "diff ", "sample ", "gen "];
    let helps = commands.map(|command| format!("{command}--help"));
    let others = [
        "g.txt",
        "g.txt in.txt -o tape.txt",
        "g.txt missing.txt",
        "g.txt in.txt --format nope",
        "g.txt in.txt --threads many",
        "g.txt --nope",
        "check",
        "check g.txt",
        "check bad.txt",
        "explain g.txt --file in.txt",
        "diff g.txt other.txt",
        "show g.txt --stage nfa",
        "sample g.txt -o samples",
        "grade g.txt samples/inputs samples/expected",
    ];
    for call in helps.iter().map(String::as_str).chain(others) {
        let ran = run(&folder, PORTUGUESE, call);
        let text = (ran.stdout + &ran.stderr).to_lowercase();
        let mut words = text.split([' ', '\n', ',', ':']);
        assert!(!text.is_empty() && !words.any(|word| ENGLISH.contains(&word)), "{call}:\n{text}");
    }
}

#[test]
fn the_flag_also_words_a_report() {
    let folder = folder();
    assert!(run(&folder, &[], "check g.txt --json --locale pt").stdout.contains("<word> nunca vence"));
}

#[test]
fn a_wildcard_that_no_shell_expanded_names_its_files_in_order() {
    let folder = folder();
    folder.write("in/b.in", "b").write("in/a.in", "a").write("in/c.txt", "c");
    let by_name = folder.lexbuild(&["g.txt", "in/a.in", "in/b.in", "--format", "csv"]).expect_status(0);
    let by_pattern = folder.lexbuild(&["g.txt", "in/*.in", "--format", "csv"]).expect_status(0);
    assert_eq!(by_pattern.stdout.replace('\\', "/"), by_name.stdout);
    folder.lexbuild(&["g.txt", "in/*.none"]).expect_status(2).expect_stderr("in/*.none");
}
