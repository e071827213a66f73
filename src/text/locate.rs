//! Lines and columns, as a pass of its own that only those who want them pay for.
//!
//! Between two bytes that are a line end or part of a wide character, a column is an offset plus
//! a constant. The locator remembers how far that plain stretch goes, so most answers are a sum.

use std::fmt;

/// Over more bytes than this, a leap is quicker than steps.
const FEW_LINES: u64 = 256;

/// A stretch is cut here, or each copy of a locator would search a very long line to its end.
const MAX_STRETCH: usize = 4096;

/// A place for people: lines and columns count from 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// LF, CRLF and a lone CR each end a line.
    pub line: u64,
    /// A tab is one column, like any other character.
    pub column: u64,
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// Turns byte offsets in one text into positions. Ascending offsets cost one pass in all.
///
/// ```
/// let text = "é = 1\r\ny";
/// let mut locator = lexbuild::Locator::new();
/// assert_eq!(locator.locate(text, 3).to_string(), "1:3");
/// assert_eq!(locator.locate(text, 8).to_string(), "2:1");
/// ```
#[derive(Clone, Debug)]
pub struct Locator {
    offset: u64,
    position: Position,
    /// From `offset` up to here, every byte is one column. A step within that stretch changes no field.
    plain_until: u64,
}

impl Default for Locator {
    fn default() -> Self {
        Self::new()
    }
}

impl Locator {
    /// A locator at the start of a text.
    pub fn new() -> Self {
        Self { offset: 0, position: Position { line: 1, column: 1 }, plain_until: 0 }
    }

    /// The position of byte `offset` in `text`. An offset past the end means the end.
    pub fn locate(&mut self, text: &str, offset: usize) -> Position {
        let start = super::lines::mark_length(text) as u64;
        let offset = (offset.min(text.len()) as u64).max(start);
        if !(start..=offset).contains(&self.offset) {
            *self = Self { offset: start, plain_until: start, ..Self::new() };
        }
        self.step_to(text.as_bytes(), 0, offset)
    }

    /// A locator that has come to `position`, at `offset`.
    #[cfg(feature = "cli")]
    pub(crate) fn at(offset: u64, position: Position) -> Self {
        Self { offset, position, plain_until: offset }
    }

    /// The position that it last leapt to.
    #[cfg(feature = "cli")]
    pub(crate) fn position(&self) -> Position {
        self.position
    }

    /// Moves a short way on. `bytes` starts at offset `base`, and holds all that lies between.
    #[inline(always)]
    pub(crate) fn step_to(&mut self, bytes: &[u8], base: u64, offset: u64) -> Position {
        if offset > self.plain_until {
            self.find_stretch(bytes, base, offset);
        }
        Position { line: self.position.line, column: self.position.column + (offset - self.offset) }
    }

    /// Moves to the plain stretch that holds `offset`.
    #[inline(never)]
    fn find_stretch(&mut self, bytes: &[u8], base: u64, offset: u64) {
        if offset - self.plain_until > FEW_LINES {
            self.leap_to(bytes, base, offset);
        }
        while offset > self.plain_until {
            self.position.column += self.plain_until - self.offset;
            let at = (self.plain_until - base) as usize;
            if ends_line(bytes, at) {
                self.position = Position { line: self.position.line + 1, column: 1 };
            } else {
                self.position.column += u64::from(!is_continuation(bytes[at]));
            }
            self.offset = self.plain_until + 1;
            let rest = &bytes[at + 1..bytes.len().min(at + 1 + MAX_STRETCH)];
            // Wide characters come in runs.
            let is_wide = rest.first().is_some_and(|byte| !byte.is_ascii());
            self.plain_until = self.offset + if is_wide { 0 } else { plain_length(rest) as u64 };
        }
    }

    /// Like [`Self::step_to`], but faster over many lines.
    pub(crate) fn leap_to(&mut self, bytes: &[u8], base: u64, offset: u64) -> Position {
        let (from, to) = ((self.offset - base) as usize, (offset - base) as usize);
        let mut ends = memchr::memrchr2_iter(b'\n', b'\r', &bytes[from..to]).map(|at| from + at);
        let mut line_start = from;
        if let Some(last_end) = ends.find(|&at| ends_line(bytes, at)) {
            let lines = count_line_ends(&bytes[from..=last_end]);
            self.position = Position { line: self.position.line + lines, column: 1 };
            line_start = last_end + 1;
        }
        self.position.column += count_chars(&bytes[line_start..to]);
        self.offset = offset;
        self.plain_until = self.plain_until.max(offset);
        self.position
    }
}

/// The CR of a CRLF is a character of its line: only the LF ends it.
fn ends_line(bytes: &[u8], at: usize) -> bool {
    bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'))
}

fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// How many lines `bytes` holds. It ends with a whole one.
fn count_line_ends(bytes: &[u8]) -> u64 {
    let (mut feeds, mut has_returns) = (0, false);
    for chunk in bytes.chunks(SUMMED_IN_A_BYTE) {
        let (mut sum, mut returns) = (0, 0);
        for &byte in chunk {
            sum += u8::from(byte == b'\n');
            returns |= if byte == b'\r' { u8::MAX } else { 0 };
        }
        feeds += u64::from(sum);
        has_returns |= returns != 0;
    }
    if !has_returns {
        return feeds;
    }
    feeds + memchr::memchr_iter(b'\r', bytes).filter(|&at| ends_line(bytes, at)).count() as u64
}

/// Sums that fit a byte let the compiler use its widest vectors.
const SUMMED_IN_A_BYTE: usize = 224;

fn count_chars(bytes: &[u8]) -> u64 {
    let in_chunk = |chunk: &[u8]| chunk.iter().map(|&byte| u8::from(!is_continuation(byte))).sum::<u8>();
    bytes.chunks(SUMMED_IN_A_BYTE).map(|chunk| u64::from(in_chunk(chunk))).sum()
}

/// How many leading bytes are a tab, or ASCII above CR.
#[inline(always)]
fn plain_length(bytes: &[u8]) -> usize {
    // Most lines fit one chunk, in which no branch waits to be mispredicted.
    const CHUNK: usize = 64;
    let is_plain = |byte: u8| (byte as i8 > b'\r' as i8) | (byte == b'\t');
    let (chunks, rest) = bytes.as_chunks::<CHUNK>();
    for (index, chunk) in chunks.iter().enumerate() {
        let mut first = u8::MAX;
        for (place, &byte) in chunk.iter().enumerate() {
            first = first.min(if is_plain(byte) { u8::MAX } else { place as u8 });
        }
        if first != u8::MAX {
            return index * CHUNK + usize::from(first);
        }
    }
    chunks.len() * CHUNK + rest.iter().take_while(|&&byte| is_plain(byte)).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_may_be_longer_than_a_stretch() {
        let (text, mut locator) = ("x".repeat(3 * MAX_STRETCH), Locator::new());
        for offset in 0..=text.len() {
            assert_eq!(locator.locate(&text, offset), Position { line: 1, column: offset as u64 + 1 });
        }
    }

    #[test]
    fn steps_and_leaps_agree_with_counting_by_hand() {
        let every_ascii: String = (0..128u8).map(char::from).collect();
        let text = &format!("a\tb\r\nçé long plain stretch 😀\r\rx{}\r\n\n{every_ascii}end", "\n".repeat(300));
        let mut stepper = Locator::new();
        let mut expected = Position { line: 1, column: 1 };
        for (offset, c) in text.char_indices() {
            assert_eq!(stepper.locate(text, offset), expected, "step to {offset}");
            assert_eq!(Locator::new().locate(text, offset), expected, "one step to {offset}");
            for midway in (0..=offset).filter(|&at| at < 50 || at + 9 > offset).filter(|&at| text.is_char_boundary(at))
            {
                let mut leaper = Locator::new();
                leaper.locate(text, midway);
                assert_eq!(leaper.leap_to(text.as_bytes(), 0, offset as u64), expected, "{midway} to {offset}");
            }
            expected.column += 1;
            if c == '\n' || (c == '\r' && !text[offset..].starts_with("\r\n")) {
                expected = Position { line: expected.line + 1, column: 1 };
            }
        }
    }
}
