//! Marks a file by its words. There is one case, the proof that they are the key's, and the feedback is a word.

use std::path::Path;

use super::run::{MAX_DIAGNOSTICS, bad_grammar};
use super::{Rejection, Sheet, Verdict};
use crate::analysis::words::{Outcome, Words};
use crate::lexer::Lexer;
use crate::output::{diagnostic, words};
use crate::text::{in_english, tr};

/// The name of the one case.
pub(crate) const CASE: &str = "words";

/// The sheet of `lexer`, which was built from `path`.
pub(crate) fn sheet(student: &str, path: &Path, lexer: &Lexer, key: &Words) -> Sheet {
    let own = match Words::of(lexer) {
        Ok(own) => own,
        Err(error) => return Sheet::broken(student, bad_grammar(path, &error), 1),
    };
    let (outcome, names) = (key.compare(&own), || [tr!("the key"), tr!("the submission")]);
    let fault = (outcome != Outcome::Same).then(|| {
        let mut fault = Rejection::new(&words::sentence(&outcome, names()), None);
        // A warning, such as that on the label `0,1`, is often the cause.
        let warnings: Vec<_> = own.lexer().warnings().iter().take(MAX_DIAGNOSTICS).cloned().collect();
        fault.feedback += &diagnostic::of_grammar(&path.display().to_string(), &lexer.source, &warnings, false);
        fault
    });
    // The fault has said it all in words.
    let verdict = Verdict { text: String::new(), json: words::json(&outcome, in_english(names)) };
    Sheet { student: student.into(), broken: Vec::new(), faults: vec![fault], verdict: Some(verdict) }
}
