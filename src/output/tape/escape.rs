//! Lexemes as cells and fields of a tape, and as quotations in a message about one.

use crate::text::{first_chars, quoted, tr, visible};

/// How many characters of a text are shown.
pub(crate) const MAX_EXCERPT: usize = 60;

/// The start of `text`, in quotes.
pub(crate) fn excerpt(text: &str) -> String {
    let start = first_chars(text, MAX_EXCERPT);
    if start == text {
        quoted(text)
    } else {
        tr!(
            "{start}… ({count} character)" | "{start}… ({count} characters)",
            count = text.chars().count(),
            start = quoted(start)
        )
    }
}

/// Appends `text` as a field of a line with tabs between its fields.
#[inline]
pub(crate) fn push_field(out: &mut Vec<u8>, text: &str, is_terminal: bool) {
    if is_terminal {
        return out.extend_from_slice(visible(&text.replace('\\', "\\\\")).as_bytes());
    }
    for byte in text.bytes() {
        match byte {
            b'\\' => out.extend_from_slice(b"\\\\"),
            b'\t' => out.extend_from_slice(b"\\t"),
            b'\r' => out.extend_from_slice(b"\\r"),
            b'\n' => out.extend_from_slice(b"\\n"),
            _ => out.push(byte),
        }
    }
}

/// Undoes [`push_field`]. Any other backslash stands for itself.
pub(crate) fn unescaped_field(field: &str) -> String {
    let parts = field.split("\\\\").map(|part| part.replace("\\t", "\t").replace("\\r", "\r").replace("\\n", "\n"));
    parts.collect::<Vec<_>>().join("\\")
}
