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

/// Like [`push_json`] for the first `length` bytes of `text`, but quicker when they are few.
#[inline(always)]
pub(crate) fn push_json_prefix(out: &mut Vec<u8>, text: &str, length: usize) {
    const ONES: u128 = u128::from_le_bytes([1; 16]);
    if let Some(bytes) = text.as_bytes().first_chunk::<16>().filter(|_| length < 16) {
        let word = u128::from_le_bytes(*bytes);
        // Subtracting sets the top bit of each byte that is a control, a quote or a backslash.
        let below = |word: u128, limit: u8| word.wrapping_sub(ONES * u128::from(limit));
        let equal = |byte: u8| below(word ^ (ONES * u128::from(byte)), 1);
        let unsafe_bytes = (below(word, b' ') | equal(b'"') | equal(b'\\')) & !word & (ONES * 0x80);
        if unsafe_bytes.trailing_zeros() as usize >= 8 * length {
            out.push(b'"');
            push_padded(out, bytes, length);
            return out.push(b'"');
        }
    }
    push_json(out, &text[..length]);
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

/// Appends the first `length` of `bytes`. Copying a fixed size and cutting back needs no call.
#[inline(always)]
pub(crate) fn push_padded<const N: usize>(out: &mut Vec<u8>, bytes: &[u8; N], length: usize) {
    let end = out.len() + length;
    out.extend_from_slice(bytes);
    out.truncate(end);
}

/// Appends `number` in decimal. Up to eight digits are worked out side by side, with no branch.
#[inline(always)]
pub(crate) fn push_number(out: &mut Vec<u8>, number: u64) {
    if !(1..100_000_000).contains(&number) {
        return out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
    }
    // Each step halves the fields: two of four digits, four of two, eight of one.
    let fours = (number / 10_000) | (number % 10_000) << 32;
    let hundreds = ((fours * 10_486) >> 20) & 0x7F_0000_007F;
    let twos = hundreds | (fours - hundreds * 100) << 16;
    let tens = ((twos * 103) >> 10) & 0x000F_000F_000F_000F;
    let digits = tens | (twos - tens * 10) << 8;
    let zeros = digits.trailing_zeros() / 8;
    push_padded(out, &((digits | u64::from_le_bytes([b'0'; 8])) >> (8 * zeros)).to_le_bytes(), 8 - zeros as usize);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_written_as_the_standard_library_writes_them() {
        let near_powers = (0..20).flat_map(|power| [10u64.pow(power) - 1, 10u64.pow(power)]);
        for number in (0..10_000).flat_map(|low| [low, low * 10_001]).chain(near_powers) {
            let mut out = Vec::new();
            push_number(&mut out, number);
            assert_eq!(out, number.to_string().as_bytes());
        }
    }

    #[test]
    fn short_strings_are_written_as_serde_json_writes_them() {
        for (c, place) in ('\0'..'ŀ').flat_map(|c| (0..17).map(move |place| (c, place))) {
            let text = format!("{}{c}\"{}", "x".repeat(place), "y".repeat(16));
            for length in [place, place + c.len_utf8()] {
                let mut out = Vec::new();
                push_json_prefix(&mut out, &text, length);
                assert_eq!(out, serde_json::to_vec(&text[..length]).unwrap());
            }
        }
    }
}
