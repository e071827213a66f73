//! Grammars past a limit are refused with its name, and those within it build on a small stack.

use lexbuild::{Builder, Lexer};

use crate::support::Folder;

#[track_caller]
fn assert_refused(grammar: &str, limit: &str) {
    let error = Builder::new().max_states(2000).build(grammar).unwrap_err().to_string();
    let first = error.lines().next().unwrap();
    assert!(first.contains(&format!("limit of {limit}")) && first.contains("<w>"), "{first}");
}

/// Builds on a thread with 2 MiB of stack, and returns the class of the first token of `text`.
fn first_class(grammar: String, text: String) -> String {
    let work = move || Lexer::new(&grammar).unwrap().tokens(&text).next().unwrap().class().to_owned();
    // Unoptimized code takes larger frames on Windows.
    let stack = if cfg!(windows) { 4 << 20 } else { 2 << 20 };
    std::thread::Builder::new().stack_size(stack).spawn(work).unwrap().join().unwrap()
}

#[test]
fn too_many_dfa_states_name_the_rule_and_the_flag() {
    let folder = Folder::new();
    folder.write("g.txt", "*<id> ::= [c-z]+\n*<w> ::= /(a|b)*a(a|b){30}/");
    let ran = folder.lexbuild(&["g.txt", "--max-states", "5000"]).expect_status(2);
    ran.expect_stderr("<w> passes the limit of 5,000 DFA states").expect_stderr("--max-states");
    assert_refused("*<w> ::= \"x\" !/(a|b)*a(a|b){30}/", "2,000 DFA states");
    assert_refused("*<w> ::= \"x\" (?= /(a|b){30}a(a|b)*/)", "2,000 DFA states");
}

#[test]
fn copies_are_counted_as_they_are_made() {
    assert_refused("*<w> ::= \"a\"{99999999999}", "2,000,000 NFA states");
    assert_refused("*<w> ::= ((\"a\"{1000}){1000}){1000}", "2,000,000 NFA states");
    let doubling: String = (0..40).map(|at| format!("+<h{at}> ::= <h{0}> <h{0}>\n", at + 1)).collect();
    assert_refused(&format!("*<w> ::= <h0>\n{doubling}+<h40> ::= \"{}\"", "a".repeat(1000)), "2,000,000 NFA states");
}

#[test]
fn deep_nesting_of_every_kind_is_refused() {
    for (before, opener, after) in [
        ("", "(", ""),
        ("", "(?=", ""),
        ("", "[", ""),
        ("/", "(", "/"),
        ("/", "[", "/"),
        ("", "!", "."),
        (".", "*", ""),
        ("/a", "+", "/"),
    ] {
        assert_refused(&format!("*<w> ::= {before}{}{after}", opener.repeat(10_000)), "256 levels");
    }
    assert_refused(&format!("*<w> ::= {}.{}", "(".repeat(257), ")".repeat(257)), "256 levels");
    let negations: String = (0..300).map(|at| format!("+<h{at}> ::= !<h{}>\n", at + 1)).collect();
    assert_refused(&format!("*<w> ::= <h0>\n{negations}+<h300> ::= ."), "256 nested");
}

#[test]
fn the_deepest_nesting_allowed_builds_on_a_small_stack() {
    let nest = |open: &str, inner: &str, close: &str| format!("{}{inner}{}", open.repeat(256), close.repeat(256));
    let regex = format!("/{}/", nest("(b|c?", "a", ")+"));
    for pattern in [nest("(\"b\" | \"c\"? ", &regex, ")+"), nest("!(", "\"a\"", ")"), nest("[", "a", "]")] {
        assert_eq!(first_class(format!("*<w> ::= {pattern}"), "a".into()), "<w>");
    }
}

#[test]
fn long_chains_of_helpers_build_on_a_small_stack() {
    const LENGTH: usize = 10_000;
    let chain = |first: &str, link: fn(usize, usize) -> String, last: &str| {
        let links: String = (0..LENGTH).map(|at| link(at, at + 1) + "\n").collect();
        first_class(format!("{first}\n{links}{}", last.replace('N', &LENGTH.to_string())), "a".repeat(LENGTH + 1))
    };
    assert_eq!(chain("*<w> ::= <0>", |at, next| format!("+<{at}> ::= \"a\" <{next}>"), "+<N> ::= \"a\""), "<w>");
    assert_eq!(
        chain("*<w> ::= <0>", |at, next| format!("+<{at}> ::= <{next}> \"a\""), "+<N> ::= \"a\" | <0> \"b\""),
        "<w>"
    );
    assert_eq!(chain("S -> H0", |at, next| format!("H{at} -> aH{next}"), "HN -> a"), "<H10000>");
}

#[test]
fn complements_are_found_behind_long_chains_and_only_where_a_rule_needs_them() {
    let links: String = (0..10_000).map(|at| format!("+<{at}> ::= <{}>\n", at + 1)).collect();
    assert_eq!(first_class(format!("*<w> ::= <0>\n{links}+<10000> ::= !\"y\""), "xx".into()), "<w>");
    let huge = "!/(a|b)*a(a|b){30}/";
    let lexer = Builder::new().max_states(100).build(format!("*<w> ::= \"x\" ({huge}){{0}}\n+<unused> ::= {huge}"));
    assert_eq!(lexer.unwrap().tokens("x").next().unwrap().class(), "<w>");
}

#[test]
fn what_would_be_costly_to_read_is_refused_first() {
    assert_refused(&format!("*<w> ::= {}", ".".repeat(2_000_001)), "2,000,000 symbols");
    assert_refused(&format!("*<w> ::= /{}/", r"\pL".repeat(20_000)), "2,000,000 symbols");
    assert_refused(&format!("*<w> ::= /(?i){}/", r"[\x00-\u{10FFFF}]".repeat(400)), "2,000,000 symbols");
    assert_refused(&format!("*<w> ::= /{}/", "a".repeat(500_001)), "500,000 bytes");
    let error = Lexer::new(&format!("<w> ::= {}", "a".repeat(2_000_001))).unwrap_err().to_string();
    assert!(error.contains("limit of 2,000,000 symbols"), "{error}");
    let error = Lexer::new(&" ".repeat((16 << 20) + 1)).unwrap_err().to_string();
    assert!(error.contains("limit of 16 MiB"), "{error}");
}

#[test]
fn many_wide_classes_or_modes_are_refused() {
    let classes: Vec<_> = (0..5000).map(|at| format!("[^\\u{{{:x}}}]", 0x1000 + at)).collect();
    assert_refused(&format!("*<w> ::= {}", classes.join(" | ")), "200,000,000 steps");
    let modes: String = (0..1000).map(|at| format!("%mode m{at}\n")).collect();
    let error = Lexer::new(&format!("*<w> ::= .\n{modes}")).unwrap_err().to_string();
    assert!(error.contains("mode m999 passes the limit of 1,000 modes"), "{error}");
}

#[test]
fn a_file_of_nothing_but_mistakes_keeps_a_bounded_list_with_its_errors() {
    let warnings: String = (0..11_000).map(|at| format!("<u{at}>")).collect();
    let error = Lexer::new(&format!("<s> ::= \"a\" {warnings} [a] [b]")).unwrap_err();
    assert_eq!(error.diagnostics().len(), 10_001);
    assert!(error.to_string().contains("plain rule"));
}
