//! Keeps users' text as text in each output format.

use std::borrow::Cow;

/// Appends `text` as a JSON string.
#[inline]
pub(crate) fn push_json(out: &mut Vec<u8>, text: &str) {
    if text.bytes().any(|byte| byte < b' ' || byte == b'"' || byte == b'\\') {
        serde_json::to_writer(out, text).expect("a string can be written to memory");
    } else {
        out.push(b'"');
        out.extend_from_slice(text.as_bytes());
        out.push(b'"');
    }
}

/// `text` behind an apostrophe, if a spreadsheet would run it as a formula.
pub(crate) fn spreadsheet_text(text: &str) -> Cow<'_, str> {
    let is_formula = text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula { format!("'{text}").into() } else { text.into() }
}

/// Appends `text` as a CSV cell that stays text in a spreadsheet.
#[inline]
pub(crate) fn push_csv(out: &mut Vec<u8>, text: &str) {
    let text = spreadsheet_text(text);
    // Where the list separator is a semicolon or a tab, those would start a new cell too.
    if text.bytes().any(|byte| matches!(byte, b'"' | b',' | b';' | b'\t' | b'\r' | b'\n')) {
        out.push(b'"');
        out.extend_from_slice(text.replace('"', "\"\"").as_bytes());
        out.push(b'"');
    } else {
        out.extend_from_slice(text.as_bytes());
    }
}

/// Appends `text` as a field of a line with tabs between its fields.
#[inline]
pub(crate) fn push_field(out: &mut Vec<u8>, text: &str) {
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

/// Appends `text` as Python's `repr` writes it, which is how the paper's program prints labels.
pub(crate) fn push_python(out: &mut Vec<u8>, text: &str) {
    let quote = if text.contains('\'') && !text.contains('"') { '"' } else { '\'' };
    let mut written = String::from(quote);
    for c in text.chars() {
        match c {
            '\\' | '\t' | '\r' | '\n' => written.extend(c.escape_debug()),
            _ if c == quote => written.extend(['\\', c]),
            _ if c.is_control() => written.push_str(&format!("\\x{:02x}", c as u32)),
            _ => written.push(c),
        }
    }
    written.push(quote);
    out.extend_from_slice(written.as_bytes());
}

#[inline]
pub(crate) fn push_number(out: &mut Vec<u8>, number: impl itoa::Integer) {
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}
