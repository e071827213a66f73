//! Warnings for the notations without quotes, where any slip still reads as some text.

use super::piece::{Piece, is_blank};
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::{Span, pasted_character, tr};

/// Any character may be a terminal here, so each kind of pasted one is only a warning, once.
pub(super) fn name_pasted_characters(
    text: &str,
    is_understood: impl Fn(char) -> bool,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let mut named = Vec::new();
    for (at, c) in text.char_indices() {
        if let Some((name, twin)) = pasted_character(c).filter(|_| !named.contains(&c) && !is_understood(c)) {
            named.push(c);
            let meaning = if is_blank(c) { tr!("a blank") } else { tr!("an ordinary character") };
            let cause =
                tr!("{name} (U+{code}) is read as {meaning}", name, code = format!("{:04X}", c as u32), meaning);
            let cure = tr!("if it was pasted from a PDF or a word processor, replace it with {twin}", twin);
            diagnostics.push(
                Diagnostic::warning(Problem::PastedCharacter, Span::new(at, at + c.len_utf8()), cause).help(cure),
            );
        }
    }
}

/// Warns of a reserved word that was probably meant as something else.
pub(super) fn doubt_word(word: Piece, looks_like_pattern: bool, diagnostics: &mut Vec<Diagnostic>) {
    let quotes = ['"', '\''];
    let has_quote = word.text.starts_with(quotes) || word.text.ends_with('"');
    let (cause, cure) = if looks_like_pattern {
        (
            tr!("this looks like a pattern, but it is read as one reserved word"),
            tr!("give each pattern a name, as in `id: [a-z]+`, and if need be give `--notation definitions`"),
        )
    } else if !has_quote || !word.text.contains(char::is_alphanumeric) {
        return;
    } else if word.text.matches(quotes).count() % 2 == 1 {
        (
            tr!("this looks like a string that is not closed, but it is read as one reserved word"),
            tr!("remove the quote"),
        )
    } else {
        (tr!("these quotes are read as part of the reserved word"), tr!("remove them: a reserved word needs none"))
    };
    Diagnostic::warning(Problem::ReadAsTerminal, word.span(), cause).help(cure).add_to(diagnostics);
}
