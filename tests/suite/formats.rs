//! What the main job prints, in each of its formats.

use serde_json::json;

use crate::support::{Folder, Ran, project};

const GRAMMAR: &str = "<s> ::= \"let\" | \"=\"\n*<id> ::= [a-z]+\n*<text> ::= \"`\" [^`]* \"`\"\n";

fn run(input: &str, args: &[&str]) -> Ran {
    Folder::new()
        .write("g.txt", GRAMMAR)
        .write("a.in", input)
        .write("b.in", "y")
        .lexbuild(&[&["g.txt", "a.in"], args].concat())
}

#[test]
fn json_has_the_tape_the_symbols_and_the_errors() {
    let expected = json!({
        "version": 1,
        "tape": [
            {"class": "let", "lexeme": "let", "line": 1, "column": 1, "state": 6},
            {"class": "<id>", "lexeme": "x", "line": 1, "column": 5, "state": 3, "symbol": 1},
            {"class": "<error>", "lexeme": "#", "line": 1, "column": 7},
            {"class": "<id>", "lexeme": "x", "line": 2, "column": 1, "state": 3, "symbol": 1},
        ],
        "symbols": [{"index": 1, "class": "<id>", "lexeme": "x", "line": 1, "count": 2}],
        "errors": [{"lexeme": "#", "line": 1, "column": 7, "message": "no token starts with '#'"}],
    });
    assert_eq!(run("let x #\r\nx", &["--json"]).expect_status(1).expect_stderr("a.in:1:7").json(), expected);
    let lines = run("let x #\r\nx", &["--format", "jsonl"]).stdout;
    let entries: Vec<serde_json::Value> = lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(json!(entries), expected["tape"]);
}

#[test]
fn an_empty_input_has_an_empty_tape() {
    assert_eq!(
        run("", &["--json"]).expect_status(0).json(),
        json!({"version": 1, "tape": [], "symbols": [], "errors": []})
    );
    assert_eq!(run("", &["--format", "states"]).stdout, "$\n");
}

#[test]
fn the_line_formats_escape_what_would_break_a_line_or_run_as_a_formula() {
    let printed = |format| run("x = `a\t\"b\\\n` ?", &["--format", format]).expect_status(1).stdout;
    assert_eq!(printed("pairs"), "3\tx\n2\t=\n4\t`a\\t\"b\\\\\\n`\n0\t?\n");
    assert_eq!(printed("count"), "=\t1\n<id>\t1\n<text>\t1\n<error>\t1\n");
    assert_eq!(printed("states"), "3 1 8 X $\n");
    let csv = "class,lexeme,line,column,state,symbol\n<id>,x,1,1,3,1\n'=,'=,1,3,1,\n<text>,\"`a\t\"\"b\\\n`\",1,5,8,2\n<error>,?,2,3,,\n";
    assert_eq!(printed("csv"), csv);
    assert_eq!(printed("paper"), "");
}

#[test]
fn a_table_shows_control_characters_as_escapes_and_has_no_colour_in_a_pipe() {
    let table = run("`\x1B[31m\n`", &[]).expect_status(0).stdout;
    assert!(table.contains("`\\u{1B}[31m\\n`") && !table.contains('\x1B'), "{table}");
    assert!(table.ends_with("1 token, 1 symbol, 0 errors\n"));
}

#[test]
fn a_long_table_is_plain_and_loses_no_row() {
    let table = run(&"x =\n".repeat(6000), &[]).expect_status(0).stdout;
    assert_eq!(table.lines().filter(|line| line.ends_with(" =")).count(), 6000);
    assert!(table.ends_with("12,000 tokens, 1 symbol, 0 errors\n"));
}

#[test]
fn several_inputs_are_labelled_and_have_their_own_symbols() {
    let tapes = run("x", &["b.in", "--json"]).expect_status(0).json();
    assert_eq!((&tapes[0]["file"], &tapes[1]["file"]), (&json!("a.in"), &json!("b.in")));
    assert_eq!(tapes[1]["symbols"], json!([{"index": 1, "class": "<id>", "lexeme": "y", "line": 1, "count": 1}]));
    assert_eq!(run("x", &["b.in", "--format", "pairs"]).stdout, "==> a.in <==\n3\tx\n\n==> b.in <==\n3\ty\n");
    let csv = "file,class,lexeme,line,column,state,symbol\na.in,<id>,x,1,1,3,1\nb.in,<id>,y,1,1,3,1\n";
    assert_eq!(run("x", &["b.in", "--format", "csv"]).stdout, csv);
}

#[test]
fn the_paper_format_has_the_originals_state_numbers_and_quoting() {
    let folder = Folder::new();
    folder.write("p.in", "let x = 7;\nx == \"it's\" * '\"'");
    let ran =
        folder.lexbuild(&[project("grammars/glc.txt").to_str().unwrap(), "p.in", "--format", "paper"]).expect_status(0);
    assert!(ran.stdout.starts_with("\nSymbol table: {0: [["), "{}", ran.stdout);
    assert!(ran.stdout.ends_with(
        "]], 1: {'label': 'x'}, 2: {'label': '7'}, 3: {'label': '\"it\\'s\"'}, 4: {'label': '\\'\"\\''}}\n\n"
    ));

    // The terminals of one plain rule share a state, and a waiting state is pushed again.
    folder.write("g.txt", "<p> ::= \"mn\" | \"xy\"\n<q> ::= \"mz\"").write("p.in", "mn xy\nmz");
    assert_eq!(
        folder.lexbuild(&["g.txt", "p.in", "--format", "paper"]).stdout,
        "\nSymbol table: {0: [[3, 1], [3, 1], [4, 2]]}\n\n"
    );
}

#[test]
fn the_output_can_go_to_a_file() {
    let folder = Folder::new();
    folder.write("g.txt", GRAMMAR).write("a.in", "x").write("out.txt", "an older tape");
    assert_eq!(folder.lexbuild(&["g.txt", "a.in", "-o", "out.txt", "--format", "pairs"]).expect_status(0).stdout, "");
    assert_eq!(folder.read("out.txt"), "3\tx\n");
}
