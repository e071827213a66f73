//! Warns of right sides that are well formed, but probably mean something else to their author.

use super::expression::{Item, Kind};
use super::operators::warn;
use super::parser::only_char;
use crate::grammar::piece::Piece;
use crate::grammar::spec::Pattern;
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::tr;

pub(super) fn doubt(items: &[Item], diagnostics: &mut Vec<Diagnostic>) {
    doubt_dot(items, diagnostics);
    // A right side with a bar shows that its author knows how to write a choice.
    if items.iter().all(|item| item.kind != Kind::Bar) {
        doubt_group(items, diagnostics);
        doubt_strings(items, diagnostics);
        doubt_pair(items, diagnostics);
    }
}

/// A slide's raised `+` may be pasted as markup, and its set `{ a, b }` is no expression at all.
pub(super) fn doubt_paste(body: Piece, diagnostics: &mut Vec<Diagnostic>) {
    let members = body.text.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
    let (cause, cure) = if ["<sup>+</sup>", "<sup>*</sup>"].iter().any(|raised| body.text.contains(raised)) {
        (
            tr!("`<sup>` and `</sup>` are read as characters here"),
            tr!("remove them, and keep the `+` or `*` between them"),
        )
    } else if members.is_some_and(|members| members.contains(',') && !members.contains(['{', '}', '[', '\\'])) {
        (
            tr!("this is one expression, and not a set"),
            tr!("for a choice, write `a | b`; for reserved words, give each a line of its own"),
        )
    } else {
        return;
    };
    Diagnostic::warning(Problem::ReadAsTerminal, body.span(), cause).help(cure).add_to(diagnostics);
}

/// Some courses write `a.b` for `ab`.
fn doubt_dot(items: &[Item], diagnostics: &mut Vec<Diagnostic>) {
    let is_letter =
        |item: &Item| matches!(&item.kind, Kind::Bare(text) if only_char(text).is_some_and(char::is_alphabetic));
    for window in items.windows(3) {
        if let [left, dot, right] = window
            && dot.text == "."
            && (is_letter(left) && (is_letter(right) || right.text == "(")
                || matches!(left.text, ")" | "*") && is_letter(right))
        {
            let cure =
                tr!("to put one part after another, write nothing between; if the character is meant, write `\\.`");
            return warn(dot, tr!("this `.` is a character, and not a concatenation").into(), cure, diagnostics);
        }
    }
}

/// `(a+b)` may be a union, and `letter (letter digit)` may have lost its bar.
fn doubt_group(items: &[Item], diagnostics: &mut Vec<Diagnostic>) {
    let is_symbol = |item: &Item| item.text.chars().all(char::is_alphanumeric);
    let is_mention = |item: &Item| matches!(item.kind, Kind::Pattern(Pattern::Mention(_)));
    for window in items.windows(5) {
        if let [open, left, plus, right, after] = window
            && (open.text, plus.text) == ("(", "+")
            && matches!(after.text, ")" | "+")
            && is_symbol(left)
            && is_symbol(right)
        {
            let cure = tr!("for a choice between the two, write `|`");
            return warn(plus, tr!("this `+` means one or more, and not a union").into(), cure, diagnostics);
        }
        if let [before, open, left, right, close] = window
            && (open.text, close.text) == ("(", ")")
            && before.kind == left.kind
            && is_mention(left)
            && is_mention(right)
        {
            let cause =
                tr!("this group is {left} and then {right}, and not a choice", left = left.text, right = right.text);
            return warn(right, cause, tr!("if a `|` was lost in pasting, put it back between them"), diagnostics);
        }
    }
}

/// `"do" "if" "for"` is more likely a list than one word in pieces.
fn doubt_strings(items: &[Item], diagnostics: &mut Vec<Diagnostic>) {
    let is_string = |item: &Item| item.text.len() > 2 && item.text.starts_with(['"', '\'']);
    let is_long = |item: &Item| matches!(&item.kind, Kind::Quoted(text) if only_char(text).is_none());
    if items.len() > 2 && items.iter().all(is_string) && items.iter().any(is_long) {
        let cause = tr!("these strings follow one another, so they make one word").into();
        warn(&items[1], cause, tr!("for a choice, write `|` between them"), diagnostics);
    }
}

/// A slide underlines the brackets of `( x , y )` to show that they are characters, and a paste loses the line.
fn doubt_pair(items: &[Item], diagnostics: &mut Vec<Diagnostic>) {
    if let [open, _, comma, _, close] = items
        && (&open.kind, comma.text, &close.kind) == (&Kind::Open('('), ",", &Kind::Close('('))
    {
        let cure = tr!("if they are part of the token, write `\\(` and `\\)`; if not, remove them");
        warn(open, tr!("these brackets only group, and match no character").into(), cure, diagnostics);
    }
}
