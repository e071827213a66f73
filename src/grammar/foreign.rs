//! The notations that courses use and lexbuild does not read. Each is refused by name, in one message.

use pest::Parser;

use super::piece::Piece;
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::{lines, tr};

#[derive(pest_derive::Parser)]
#[grammar = "grammar/foreign.pest"]
struct ForeignParser;

/// How many lines are looked at.
const MAX_LINES: usize = 5000;
/// So many transitions are no accident.
const MIN_TRANSITIONS: usize = 2;

/// The refusal of `text`, if it is in such a notation. In the quoted notation, `#transitions` is a comment.
pub(super) fn refusal(text: &str, extension: &str, is_quoted: bool) -> Option<Diagnostic> {
    let mut transitions = 0;
    let by_line = lines(text).take(MAX_LINES).find_map(|(offset, line)| {
        let line = Piece::trimmed(line, offset);
        let kind = ForeignParser::parse(Rule::foreign, line.text).ok()?.next()?.as_rule();
        transitions += usize::from(kind == Rule::transition);
        let is_known = match kind {
            Rule::transition => transitions == MIN_TRANSITIONS,
            Rule::section | Rule::spaced_table => !is_quoted,
            _ => true,
        };
        is_known.then_some((kind, Some(line.span())))
    });
    let by_name = match extension {
        "g4" => Some((Rule::antlr, None)),
        "mll" | "yal" | "yalex" => Some((Rule::ocamllex, None)),
        _ => None,
    };
    let (kind, span) = by_line.or(by_name.filter(|_| !is_quoted))?;
    let as_definitions = tr!("write its tokens as regular definitions, one a line, such as `id: [a-z]+` and `if: if`");
    let (name, cure) = match kind {
        Rule::gold => (tr!("a grammar for the GOLD Parser"), as_definitions),
        Rule::antlr => (tr!("an ANTLR grammar"), as_definitions),
        Rule::ocamllex => (tr!("an ocamllex or YALex spec"), as_definitions),
        Rule::spaced_table => (
            tr!("a transition table with blanks between its cells"),
            tr!(
                "write it as CSV: a header such as `δ,a,b`, then rows such as `->s0,s1,s0` for the start and `*s1,s1,-` for a final state"
            ),
        ),
        _ => (
            tr!("an automaton written as text"),
            tr!(
                "draw it in JFLAP and give the `.jff` file, or write its transition table as CSV, with a column for each symbol"
            ),
        ),
    };
    Some(
        Diagnostic::error(
            Problem::UnsupportedNotation,
            span,
            tr!("this is {name}, which lexbuild does not read", name),
        )
        .help(cure),
    )
}
