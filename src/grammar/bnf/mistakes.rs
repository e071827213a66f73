//! Names the mistakes that people make in the quoted notation, each with what to write instead.

use super::parser::head_length;
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::{Span, pasted_character, tr, visible};

/// Text that is no part of the notation.
pub(super) fn stray(text: &str, span: Span) -> Diagnostic {
    if let Some(error) = text.chars().next().and_then(|c| pasted(c, span)) {
        return error;
    }
    let shown = visible(text);
    let quoted = |text: &str| format!("\"{}\"", visible(&text.replace('\\', "\\\\")));
    let (cause, cure) = match text {
        "::=" => (
            tr!("`::=` in the middle of a rule").into(),
            tr!("start each rule on a line of its own, as `<name> ::= …`").into(),
        ),
        "<" | ">" => {
            (tr!("a name with only its `{text}`", text), tr!("write `<name>`, or `\"{text}\"` for the character", text))
        }
        "{" => (
            tr!("a `{` that starts no count").into(),
            tr!("write `{exactly}`, `{n,}` or `{n,m}`; for any number of `x`, write `(x)*`", exactly = "{n}"),
        ),
        "ε" | "ϵ" | "λ" => (tr!("`{text}` outside quotes", text), tr!("write the empty word as `\"\"`").into()),
        ";" => (tr!("`;` outside quotes").into(), tr!("a rule ends with its line: remove it, or write `\";\"`").into()),
        _ => match text.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')) {
            Some(inner) => (tr!("a terminal in single quotes").into(), tr!("write `{inner}`", inner = quoted(inner))),
            None if text.starts_with(char::is_alphabetic) => (
                tr!("`{shown}` outside quotes", shown),
                tr!("write `\"{shown}\"` for a terminal, or `<{shown}>` for a rule", shown),
            ),
            None => (tr!("`{shown}` outside quotes", shown), tr!("write `{text}` for a terminal", text = quoted(text))),
        },
    };
    Diagnostic::error(Problem::UnexpectedText, span, cause).help(cure)
}

fn pasted(c: char, span: Span) -> Option<Diagnostic> {
    let (name, twin) = pasted_character(c)?;
    let cause =
        tr!("{name} (U+{code}), as pasted from a PDF or a word processor", name, code = format!("{:04X}", c as u32));
    Some(Diagnostic::error(Problem::PastedCharacter, span, cause).help(tr!("replace it with {twin}", twin)))
}

/// A terminal, class or regex that its line does not close.
pub(super) fn unclosed(text: &str, span: Span) -> Diagnostic {
    if let Some((at, quote)) = text.char_indices().find(|&(_, c)| text.starts_with('"') && "“”".contains(c)) {
        return stray(&quote.to_string(), Span::new(span.start + at, span.start + at + quote.len_utf8()));
    }
    let (cause, cure) = match text.as_bytes()[0] {
        b'"' => (
            tr!("this terminal is not closed"),
            tr!("end it with `\"` on the same line; inside one, write `\\\"` for a quote and `\\\\` for a backslash"),
        ),
        b'[' => (
            tr!("this character class is not closed"),
            tr!("end it with `]` on the same line; inside one, write `\\[` and `\\]` for brackets"),
        ),
        _ => (
            tr!("this regex is not closed"),
            tr!("end it with `/` on the same line, or write `\"/\"` for the character"),
        ),
    };
    Diagnostic::error(Problem::Unclosed, span, cause).help(cure)
}

/// The error for a line that would start a rule but for a pasted character.
pub(super) fn spoilt_head(line: &str, offset: usize) -> Option<Diagnostic> {
    let head = &line[..line.find("::=")? + 3];
    let (at, c) = head.char_indices().find(|&(_, c)| pasted_character(c).is_some())?;
    let cleaned: String = head.chars().filter(|&c| pasted_character(c).is_none()).collect();
    head_length(cleaned.trim_start())?;
    pasted(c, Span::new(offset + at, offset + at + c.len_utf8()))
}

pub(super) fn outside_any_rule(line: &str, offset: usize) -> Diagnostic {
    let span = Span::new(offset, offset + line.len());
    line.chars().next().and_then(|c| pasted(c, span)).unwrap_or_else(|| {
        Diagnostic::error(Problem::UnexpectedText, span, tr!("this line is not part of any rule"))
            .help(tr!("start a rule with `<name> ::=`, a directive with `%`, or a comment with `#`"))
    })
}

/// The text of a terminal with its escapes read, and whether it ends in `i`.
pub(super) fn read_terminal(written: &str, span: Span, diagnostics: &mut Vec<Diagnostic>) -> (String, bool) {
    let caseless = written.ends_with('i');
    let inner = &written[1..written.len() - 1 - usize::from(caseless)];
    let (mut text, mut rest) = (String::new(), inner);
    while let Some((plain, escape)) = rest.split_once('\\') {
        text.push_str(plain);
        let (c, length) = read_escape(escape);
        text.push(c.unwrap_or(char::REPLACEMENT_CHARACTER));
        if c.is_none() && diagnostics.len() <= Diagnostic::MAX_KEPT {
            let start = span.start + inner.len() - escape.len();
            diagnostics.push(
                Diagnostic::error(
                    Problem::BadEscape,
                    Span::new(start, start + 1 + length),
                    tr!("unknown escape `\\{escape}`", escape = visible(&escape[..length])),
                )
                .help(tr!(
                    "write one of `\\\"` `\\\\` `\\n` `\\r` `\\t` `\\f` `\\0` `\\xHH` `\\u{H}`, where H is a hex digit"
                )),
            );
        }
        rest = &escape[length..];
    }
    text.push_str(rest);
    (text, caseless)
}

/// The character that the text after a backslash stands for, and how many bytes say so.
fn read_escape(escape: &str) -> (Option<char>, usize) {
    let from_hex = |digits: &str| u32::from_str_radix(digits, 16).ok().and_then(char::from_u32);
    let hex_length = |text: &str| text.bytes().take_while(u8::is_ascii_hexdigit).count();
    match escape.chars().next().unwrap_or('\\') {
        c @ ('"' | '\\') => (Some(c), 1),
        'n' => (Some('\n'), 1),
        'r' => (Some('\r'), 1),
        't' => (Some('\t'), 1),
        'f' => (Some('\x0C'), 1),
        '0' => (Some('\0'), 1),
        'x' if hex_length(&escape[1..]) >= 2 => (from_hex(&escape[1..3]), 3),
        'u' if escape.starts_with("u{") && escape[2 + hex_length(&escape[2..])..].starts_with('}') => {
            let end = 2 + hex_length(&escape[2..]);
            (from_hex(&escape[2..end]), end + 1)
        }
        other => (None, other.len_utf8()),
    }
}
