//! A comparison in words and as JSON.

use serde_json::{Value, json};

use crate::analysis::diff::{Classes, Comparison, Limit, Naming, Witness};
use crate::lexer::Lexer;
use crate::output::table::boxed;
use crate::text::{grouped, quoted, tr, translated, visible};

/// How many tokens are shown on each side of the first that differs.
const TOKENS_AROUND: usize = 20;

impl Limit {
    /// The cause and the cure.
    pub fn explain(self) -> (String, &'static str) {
        match self {
            Self::Operation(name) => (
                tr!("the proof cannot follow a rule with {operation}", operation = translated(name)),
                tr!("compare the grammars on texts, with `sample` and `grade`"),
            ),
            Self::Steps(steps) => (
                tr!("no difference was found, but the proof passes the limit of {steps} steps", steps = grouped(steps)),
                tr!("a higher `--max-states` raises it"),
            ),
            Self::Depth(depth) => (
                tr!(
                    "no difference was found, but the proof passes the limit of {depth} modes nested out of step with \
                     the other grammar, or of matches that take no text",
                    depth
                ),
                tr!("let both grammars push and pop at the same texts, or compare them with `sample` and `grade`"),
            ),
        }
    }
}

/// The witness and both of its tapes. `names` says what to call the grammars.
pub fn witness(witness: &Witness, lexers: [&Lexer; 2], names: [&str; 2], naming: Naming) -> String {
    let heading = match witness {
        Witness { second_text: Some(_), .. } => tr!("No one renaming of the classes fits both of these texts:"),
        Witness { is_shortest: true, .. } => tr!("A shortest text that shows it:"),
        Witness { is_shortest: false, .. } => {
            tr!("A text that shows it (a limit kept some shorter ones from being tried):")
        }
    };
    let (mut classes, mut out) = (Classes::new(lexers, naming), format!("{heading}\n"));
    for text in [&witness.text].into_iter().chain(&witness.second_text) {
        let first_difference = classes.first_difference(text);
        let tapes = lexers.map(|lexer| lexer.tape(text).entries);
        let cell = |side: usize, index: usize| match tapes[side].get(index) {
            Some(entry) => {
                let (class, lexeme) = (visible(entry.token.class()), quoted(entry.token.lexeme()));
                tr!("{class} {lexeme} at {position}", class, lexeme, position = entry.position)
            }
            None if index == 0 => tr!("no token").into(),
            None => String::new(),
        };
        let from = first_difference.unwrap_or(0).saturating_sub(TOKENS_AROUND);
        let rows = (from..tapes[0].len().max(tapes[1].len())).take(2 * TOKENS_AROUND + 1).map(|index| {
            let pointer = if first_difference == Some(index) { "> " } else { "" };
            [format!("{pointer}{}", index + 1), cell(0, index), cell(1, index)]
        });
        let table = boxed(&[tr!("token"), &visible(names[0]), &visible(names[1])], &[0], rows);
        out += &format!("\n    {}\n\n{table}", quoted(text));
    }
    out
}

/// The fields that a JSON report has for `comparison`. `equivalent` is null if it is undecided.
pub fn json(comparison: &Comparison, lexers: [&Lexer; 2]) -> Value {
    let tapes = |text: &str| {
        lexers.map(|lexer| {
            let entries = lexer.tape(text).entries.into_iter().map(|entry| {
                let (token, position) = (entry.token, entry.position);
                json!({"class": token.class(), "lexeme": token.lexeme(), "line": position.line, "column": position.column})
            });
            entries.collect::<Vec<_>>()
        })
    };
    match comparison {
        Comparison::Equivalent => json!({"equivalent": true}),
        Comparison::Undecided(limit) => json!({"equivalent": null, "reason": limit.explain().0}),
        Comparison::Different(Witness { text, second_text, is_shortest }) => {
            let mut fields =
                json!({"equivalent": false, "witness": text, "shortest": is_shortest, "tapes": tapes(text)});
            if let Some(text) = second_text {
                (fields["second_witness"], fields["second_tapes"]) = (json!(text), json!(tapes(text)));
            }
            fields
        }
    }
}
