//! What the tests of the readers share: a grammar's tape, its language and its diagnostics.

use lexbuild::{Diagnostic, Lexer, Locator};

/// The tape of `text` in one line: a literal as itself, any other token as its class and lexeme.
#[track_caller]
pub fn tape(grammar: &str, text: &str) -> String {
    let tokens = crate::support::scan(grammar, text).into_iter();
    let shown = tokens.map(|(class, lexeme)| if class == lexeme { class } else { format!("{class}:{lexeme}") });
    shown.collect::<Vec<_>>().join(" ")
}

/// Checks that each word of `accepted` is exactly one token, and that no word of `rejected` is.
#[track_caller]
pub fn assert_language(grammar: &str, accepted: &str, rejected: &str) {
    let lexer = Lexer::new(grammar).unwrap();
    let is_token =
        |word: &str| lexer.tokens(word).next().is_some_and(|token| token.lexeme() == word && token.fault().is_none());
    accepted.split_whitespace().for_each(|word| assert!(is_token(word), "{word:?} is rejected by\n{grammar}"));
    rejected.split_whitespace().for_each(|word| assert!(!is_token(word), "{word:?} is accepted by\n{grammar}"));
}

/// Each diagnostic as `LINE:COLUMN SEVERITY: MESSAGE`, whether or not the grammar builds.
pub fn diagnostics(grammar: &str) -> Vec<String> {
    let describe = |found: &Diagnostic| {
        assert!(found.help.is_some(), "{:?} has no cure", found.message);
        let place = found.span.map_or("file".into(), |span| Locator::new().locate(grammar, span.start).to_string());
        format!("{place} {}: {}", found.severity.name(), found.message)
    };
    match Lexer::new(grammar) {
        Ok(lexer) => lexer.warnings().iter().map(describe).collect(),
        Err(error) => error.diagnostics().iter().map(describe).collect(),
    }
}

/// Checks that each grammar has a diagnostic that starts as given.
#[track_caller]
pub fn assert_reports(cases: &[(&str, &str)]) {
    let missed = cases.iter().filter_map(|(grammar, start)| {
        let found = diagnostics(grammar);
        (!found.iter().any(|line| line.starts_with(start)))
            .then(|| format!("{grammar:?}: {start:?} is not in {found:#?}"))
    });
    let missed: Vec<_> = missed.collect();
    assert!(missed.is_empty(), "{}", missed.join("\n"));
}
