//! The verdict of `lexbuild diff` on two grammars, as the page needs it.

use serde::{Deserialize, Serialize};

use crate::analysis::diff::{self, Classes, Comparison, Naming};
use crate::analysis::words::{Outcome, Words};
use crate::lexer::Lexer;
use crate::output::words;
use crate::text::{fitted, quoted, tr, visible};

/// How many tokens are shown on each side of the first that differs.
const TOKENS_AROUND: usize = 10;
const MAX_CELL_LENGTH: usize = 80;

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum By {
    Tokens,
    RenamedTokens,
    Words,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Verdict {
    /// `None` if that is undecided.
    is_same: Option<bool>,
    reason: String,
    witnesses: Vec<Witness>,
}

#[derive(Serialize)]
struct Witness {
    text: String,
    quoted: String,
    /// The two tapes, side by side. Words have none.
    rows: Vec<Row>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Row {
    number: usize,
    /// A class and a lexeme from each tape that is long enough.
    tokens: [Option<[String; 2]>; 2],
    is_first_difference: bool,
}

pub(super) fn verdict(lexers: [&Lexer; 2], names: [&str; 2], by: By) -> Verdict {
    match by {
        By::Tokens => of_tokens(lexers, Naming::ByName),
        By::RenamedTokens => of_tokens(lexers, Naming::UpToRenaming),
        By::Words if names[0] == names[1] => of_words(lexers, [tr!("the first file"), tr!("the second file")]),
        By::Words => of_words(lexers, names),
    }
}

fn without_witness(is_same: Option<bool>, reason: String) -> Verdict {
    Verdict { is_same, reason, witnesses: Vec::new() }
}

fn of_tokens(lexers: [&Lexer; 2], naming: Naming) -> Verdict {
    match diff::compare(lexers, naming) {
        Comparison::Equivalent => {
            let reason = if naming == Naming::ByName {
                tr!("every text gets the same tokens from both")
            } else {
                tr!("every text gets the same tokens from both, but for the names of classes")
            };
            without_witness(Some(true), reason.into())
        }
        Comparison::Undecided(limit) => without_witness(None, limit.explain().0),
        Comparison::Different(diff::Witness { text, second_text, is_shortest }) => {
            let reason = match second_text {
                Some(_) => tr!("no one renaming of the classes fits both of these texts"),
                None if is_shortest => tr!("this is a shortest text that shows it"),
                None => tr!("this text shows it, and a limit kept some shorter ones from being tried"),
            };
            let mut classes = Classes::new(lexers, naming);
            let witness = |text: String| {
                let rows = rows(lexers, &text, classes.first_difference(&text));
                Witness { quoted: quoted(&text), rows, text }
            };
            let witnesses = std::iter::once(text).chain(second_text).map(witness).collect();
            Verdict { is_same: Some(false), reason: reason.into(), witnesses }
        }
    }
}

fn rows(lexers: [&Lexer; 2], text: &str, first_difference: Option<usize>) -> Vec<Row> {
    let tapes = lexers.map(|lexer| lexer.tokens(text).collect::<Vec<_>>());
    let row = |index: usize| {
        let tokens = tapes.each_ref().map(|tape| {
            let token = tape.get(index)?;
            Some([token.class(), token.lexeme()].map(|cell| visible(&fitted(cell, MAX_CELL_LENGTH))))
        });
        Row { number: index + 1, tokens, is_first_difference: first_difference == Some(index) }
    };
    let from = first_difference.unwrap_or(0).saturating_sub(TOKENS_AROUND);
    (from..tapes[0].len().max(tapes[1].len())).take(2 * TOKENS_AROUND + 1).map(row).collect()
}

fn of_words(lexers: [&Lexer; 2], names: [&str; 2]) -> Verdict {
    let sets = [0, 1].map(|side| {
        Words::of(lexers[side]).map_err(|error| {
            let first = error.diagnostics().iter().find(|diagnostic| diagnostic.is_error());
            visible(&tr!("in {file}, {cause}", file = names[side], cause = first.map_or("", |first| &first.message)))
        })
    });
    let outcome = match sets {
        [Ok(first), Ok(second)] => first.compare(&second),
        [Err(cause), _] | [_, Err(cause)] => return without_witness(None, cause),
    };
    let reason = words::sentence(&outcome, names);
    match outcome {
        Outcome::Same => without_witness(Some(true), reason),
        Outcome::Undecided(_) => without_witness(None, reason),
        Outcome::Different { word, .. } => {
            let witness = Witness { quoted: quoted(&word), text: word, rows: Vec::new() };
            Verdict { is_same: Some(false), reason, witnesses: vec![witness] }
        }
    }
}
