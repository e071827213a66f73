//! `lexbuild explain`.

use std::ops::Range;

use fastrand::Rng;
use lexbuild::{DfaStateId, Entry, Lexer, Notation};
use serde_json::{Value, json};

use crate::support::{Folder, Ran};
use crate::{random, specs};

const SMALL: &str = r#"<k> ::= "if" | "not in" | "not"
*<id> ::= [a-z]+
*<hex> ::= [a-f]+
*<number> ::= [0-9]+ ("." [0-9]+)?
*<string> ::= "'" [a-z]* "'"
*<call> ::= [A-Z]+ (?= "(")
"#;

fn explain(grammar: &str, args: &[&str]) -> Ran {
    let folder = Folder::new();
    let mut command = folder.write("grammar", grammar).command(&[&["explain", "grammar"], args].concat());
    command.env("COLUMNS", "200").output().unwrap().into()
}

#[track_caller]
fn assert_says(text: &str, status: i32, parts: &[&str]) {
    let said = explain(SMALL, &[text]).expect_status(status).stdout;
    parts.iter().for_each(|part| assert!(said.contains(part), "{part:?} is not in:\n{said}"));
}

#[test]
fn a_rollback_is_told_in_full() {
    let expected = "\
1:1  '1' is the token <number>
  states walked   0 ─1→ 2* ─.→ 3
  stopped         in state 3, which has no transition on 'x'
  last accepting  state 2, after '1'
  given back      '.', to be read again
  rules           <number> (line 2) matches '1'
  why             rule <number> wins: no other rule matches, and this is its longest match
";
    let said = explain("<k> ::= \".x\"\n*<number> ::= \"1\" (\".\" \"1\")?", &["1.x"]).expect_status(0).stdout;
    assert!(said.starts_with(expected), "{said}");
}

#[test]
fn each_way_to_win_has_its_reason() {
    assert_says("if", 0, &["<id> (line 2) matches 'if' too", "a literal wins"]);
    assert_says("abc", 0, &["<hex> (line 3) matches 'abc' too", "the earlier rule wins"]);
    assert_says("iffy", 0, &["\"if\" (line 1) matches 'if', which is shorter", "it has the longest match"]);
    assert_says("not index", 0, &["'not in', but a literal cannot end inside a word", "given back      ' in'"]);
    assert_says("F(", 1, &["'(', which is trailing context"]);
}

#[test]
fn an_error_that_runs_past_its_match_speaks_of_no_action() {
    let ran = explain("*<name> ::= [a-z]+\n", &["x1"]).expect_status(1);
    assert!(ran.stdout.contains("the error runs to the next separator") && !ran.stdout.contains("action"), "{ran:?}");
}

#[test]
fn an_error_says_what_could_have_come_next() {
    assert_says("'ab1'", 1, &["no transition on '1'", "expected next   ['a-z], on the way to <string>"]);
    assert_says("7up", 1, &["expected next   a separator, or [.0-9], on the way to <number>"]);
    assert_says("-1", 1, &["no token starts with '-'", "expected next   ['0-9A-Za-z]"]);
}

#[test]
fn the_text_may_be_empty_or_come_from_a_file() {
    assert_says("", 0, &["nothing to explain"]);
    explain(SMALL, &["grammar"]).expect_status(0).expect_stderr("--file grammar");
    let folder = Folder::new();
    folder.write("g", SMALL).write("in", b"\xEF\xBB\xBFa\r\nif\r\n?");
    let ran = folder.lexbuild(&["explain", "g", "--file", "in", "--line", "2", "--json"]).expect_status(1);
    assert_eq!((&ran.json()["steps"][0]["class"], &ran.json()["steps"][0]["line"]), (&json!("if"), &json!(2)));
    folder.write("any", "*<w> ::= [^]+").write("bad", b"\xC3\xA9\xFF");
    folder.lexbuild(&["explain", "any", "--file", "bad"]).expect_status(1).expect_stderr("at 1:2 are read as U+FFFD");
}

#[test]
#[cfg_attr(windows, ignore = "the text is too long for a command line")]
fn long_texts_give_short_explanations() {
    let long_token = explain(SMALL, &[&"z".repeat(50_000)]).expect_status(0).stdout;
    assert!(long_token.contains("… 49,960 more characters …") && long_token.len() < 2000, "{long_token}");
    let many = explain(SMALL, &[&"a ".repeat(600), "--json"]).expect_stderr("200 later steps").json();
    assert_eq!((many["steps"].as_array().unwrap().len(), &many["complete"]), (1000, &json!(false)));
}

#[test]
#[cfg_attr(windows, ignore = "the text is too long for a command line")]
fn a_walk_that_the_memo_ends_is_followed_on_unless_that_is_long() {
    // Every token looks ahead to the end of the text, but for the memo.
    let grammar = "%separators any\n*<w> ::= /ab|(ab)*c/";
    let short = explain(grammar, &[&"ab".repeat(100)]).expect_status(0).stdout;
    assert_eq!(short.matches("at the end of the text").count(), 100);
    let long = explain(grammar, &[&"ab".repeat(50_000), "--limit", "2"]).expect_status(0);
    assert!(long.stdout.contains("from which an earlier walk read on here and found no match"), "{}", long.stdout);
    long.expect_stderr("49,998 later steps");
}

fn number(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

fn range(value: &Value) -> Range<usize> {
    number(&value["start"])..number(&value["end"])
}

/// Checks the tokens against the scanner, and the walks against the automaton.
fn assert_agrees(grammar: &str, text: &str) {
    let lexer = Lexer::new(grammar).unwrap();
    let explained = explain(grammar, &["--json", "--limit", "100000", "--", text]).json();
    let steps = explained["steps"].as_array().unwrap();
    let on_tape = steps.iter().filter(|step| step["kind"] == "token" || step["kind"] == "error");
    let told = on_tape.map(|step| {
        let is_token = step["kind"] == "token";
        let won = is_token.then(|| json!([step["matches"][0]["rule"], step["walk"]["last_accepting"]["state"]]));
        json!([step["class"], range(&step["span"]), step["line"], step["column"], step["message"], won])
    });
    let scanned = lexer.tape(text).entries.into_iter().map(|Entry { token, position, .. }| {
        let won = || json!([token.rule().map(|rule| rule.index()), token.state().map(|state| state.index())]);
        let message = token.message();
        json!([token.class(), token.span(), position.line, position.column, message, token.fault().is_none().then(won)])
    });
    assert_eq!(told.collect::<Vec<_>>(), scanned.collect::<Vec<_>>(), "{grammar}\n{text:?}");

    let (dfa, mut position) = (&lexer.pruned().dfa, 0);
    for step in steps.iter().filter(|step| !step["walk"].is_null()) {
        let (start, stop) = (&step["walk"]["start"], &step["walk"]["stop"]);
        assert_eq!(number(&start["offset"]), position);
        let (read, rest) = text[position..].split_at(number(&stop["offset"]) - position);
        let reached = dfa.walk(DfaStateId::new(number(&start["state"])), read).unwrap();
        assert_eq!(reached.index(), number(&stop["state"]));
        assert_eq!(rest.chars().next().and_then(|c| dfa.step(reached, c)), None);
        position = range(&step["span"]).end;
    }
}

#[test]
fn explanations_agree_with_the_scanner_on_random_grammars() {
    let mut rng = Rng::with_seed(63);
    for _ in 0..100 {
        let text = random::text(&mut rng, 30) + &random::text(&mut rng, 30);
        assert_agrees(&random::grammar(&mut rng), &text);
        assert_agrees(&random::extended_grammar(&mut rng), &text);
    }
}

#[test]
fn explanations_agree_with_the_scanner_on_random_lex_specs() {
    let mut rng = Rng::with_seed(64);
    for notation in [Notation::Flex, Notation::Jflex].repeat(20) {
        let text = random::text(&mut rng, 20) + &random::text(&mut rng, 20);
        assert_agrees(&specs::random::unrestricted_spec(&mut rng, notation), &text);
    }
}
