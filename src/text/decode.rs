//! Bytes to text, a block at a time.
//!
//! A byte order mark names UTF-8 or UTF-16. Without one, the text is UTF-8 if its first non-ASCII
//! bytes are. If they are not, the bytes from there on vote: `caf\xE9 cr\xE8me` is Windows-1252,
//! and `\xFF café` is UTF-8 with a stray byte. The vote counts a fixed number of bytes, so it does
//! not depend on how a pipe cuts them up.

use std::io::{self, Cursor, Read, Take};

use encoding_rs::{Decoder, DecoderResult, UTF_8, WINDOWS_1252};

use super::stored::Meter;
use super::{BadBytes, Encoding};

/// How many bytes vote between UTF-8 and Windows-1252.
const VOTING_BYTES: usize = 4 << 20;

/// A whole file as text.
pub(crate) struct Decoded {
    pub text: String,
    pub bad_bytes: BadBytes,
    /// The bytes were not UTF-8, so Windows-1252 was assumed.
    pub assumed_1252: bool,
}

pub(crate) fn decode(bytes: &[u8], encoding: Option<Encoding>) -> Decoded {
    let mut decoder = StreamDecoder::new(encoding);
    let (mut text, mut bad_bytes) = (String::new(), BadBytes::default());
    let undecoded = decoder.decode(bytes, true, &mut text, &mut bad_bytes);
    if decoder.is_in_doubt() {
        let rest = &bytes[bytes.len() - undecoded..];
        decoder.settle(rest);
        decoder.decode(rest, true, &mut text, &mut bad_bytes);
    }
    Decoded { text, bad_bytes, assumed_1252: decoder.assumed_1252 }
}

enum Progress {
    AtStart(Option<Encoding>),
    OnlyAsciiSoFar,
    /// The first bytes that are not ASCII come next, and they are not UTF-8 either.
    InDoubt,
    Utf8,
    Other(Decoder),
}

struct StreamDecoder {
    progress: Progress,
    /// The length of all text decoded so far.
    length: u64,
    assumed_1252: bool,
    /// Only for those who want offsets in the file.
    meter: Option<Meter>,
}

impl StreamDecoder {
    fn new(encoding: Option<Encoding>) -> Self {
        Self { progress: Progress::AtStart(encoding), length: 0, assumed_1252: false, meter: None }
    }

    /// Whether decoding waits for [`Self::settle`].
    fn is_in_doubt(&self) -> bool {
        matches!(self.progress, Progress::InDoubt)
    }

    /// Chooses the encoding by the bytes from the first bad one on.
    fn settle(&mut self, rest: &[u8]) {
        self.assumed_1252 = !is_mostly_utf8(&rest[..rest.len().min(VOTING_BYTES)]);
        self.progress = if self.assumed_1252 {
            Progress::Other(WINDOWS_1252.new_decoder_without_bom_handling())
        } else {
            Progress::Utf8
        };
    }

    /// Appends to `text` what `bytes` holds, and returns how many bytes must come again.
    fn decode(&mut self, mut bytes: &[u8], is_last: bool, text: &mut String, bad: &mut BadBytes) -> usize {
        if let Progress::AtStart(named) = self.progress {
            let could_start_mark = matches!(bytes, [] | [0xEF] | [0xEF, 0xBB] | [0xFE] | [0xFF]);
            if could_start_mark && !is_last {
                return bytes.len();
            }
            // `--encoding utf-16` leaves the byte order to the mark, but Latin-1 has no marks.
            let mark = encoding_rs::Encoding::for_bom(bytes)
                .filter(|_| named.is_none_or(|named| named.0.output_encoding() == UTF_8));
            let mark_length = mark.map_or(0, |(_, length)| length);
            bytes = &bytes[mark_length..];
            if let Some(meter) = &mut self.meter {
                meter.pass_mark(mark_length);
            }
            self.progress = match mark.map(|(encoding, _)| encoding).or(named.map(|named| named.0)) {
                None => Progress::OnlyAsciiSoFar,
                Some(encoding) if encoding == UTF_8 => Progress::Utf8,
                Some(encoding) => Progress::Other(encoding.new_decoder_without_bom_handling()),
            };
        }
        loop {
            let length_before = text.len();
            let (used, fault) = match (&mut self.progress, &mut self.meter) {
                (Progress::Other(decoder), None) => decode_other(decoder, bytes, is_last, text),
                (Progress::Other(decoder), Some(meter)) => meter.decode(decoder, bytes, is_last, text),
                (_, meter) => {
                    let (used, fault) = decode_utf8(bytes, is_last, text);
                    if let Some(meter) = meter {
                        meter.add_utf8(used);
                    }
                    (used, fault)
                }
            };
            self.length += (text.len() - length_before) as u64;
            if matches!(self.progress, Progress::OnlyAsciiSoFar) && !bytes[..used].is_ascii() {
                self.progress = Progress::Utf8;
            }
            bytes = &bytes[used..];
            let Some(bad_length) = fault else { return bytes.len() };
            let encoding = match &self.progress {
                Progress::OnlyAsciiSoFar => {
                    self.progress = Progress::InDoubt;
                    return bytes.len();
                }
                Progress::Other(decoder) => Encoding(decoder.encoding()),
                _ => {
                    if let Some(meter) = &mut self.meter {
                        meter.add(char::REPLACEMENT_CHARACTER, bad_length);
                    }
                    Encoding(UTF_8)
                }
            };
            bad.push(self.length, encoding);
            text.push(char::REPLACEMENT_CHARACTER);
            self.length += char::REPLACEMENT_CHARACTER.len_utf8() as u64;
            bytes = &bytes[bad_length..];
        }
    }
}

/// Whether `bytes` has as many well-formed wide characters as runs of bad bytes.
///
/// Text in Windows-1252 seldom forms one by chance. A tie goes to UTF-8, whose faults are reported.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut wide_characters, mut bad_runs) = (0, 0);
    for (index, chunk) in bytes.utf8_chunks().enumerate() {
        wide_characters += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        let starts_a_run = index == 0 || !chunk.valid().is_empty();
        if starts_a_run && !chunk.invalid().is_empty() {
            bad_runs += 1;
        }
    }
    wide_characters >= bad_runs
}

/// Decodes up to the first fault. Returns the bytes used, and how many more a fault spoils.
fn decode_utf8(bytes: &[u8], is_last: bool, text: &mut String) -> (usize, Option<usize>) {
    let error = match simdutf8::compat::from_utf8(bytes) {
        Ok(valid) => {
            text.push_str(valid);
            return (bytes.len(), None);
        }
        Err(error) => error,
    };
    let (used, _) = decode_utf8(&bytes[..error.valid_up_to()], is_last, text);
    (used, error.error_len().or(is_last.then_some(bytes.len() - used)))
}

fn decode_other(decoder: &mut Decoder, bytes: &[u8], is_last: bool, text: &mut String) -> (usize, Option<usize>) {
    // A small buffer: the decoder touches all of its output, once for every fault.
    let mut part = String::with_capacity(4096);
    let mut used = 0;
    loop {
        part.clear();
        let (result, read) = decoder.decode_to_string_without_replacement(&bytes[used..], &mut part, is_last);
        text.push_str(&part);
        used += read;
        match result {
            DecoderResult::OutputFull => {}
            DecoderResult::InputEmpty => return (used, None),
            DecoderResult::Malformed(..) => return (used, Some(0)),
        }
    }
}

/// Reads decoded text in blocks that end at a line's end wherever one is near.
///
/// Whole lines let a diagnostic quote its line, and give a thread a likely token start.
pub(crate) struct TextReader<R> {
    /// Its limit drops to 0 at the input's end, since a terminal that is asked again would wait.
    reader: Take<R>,
    /// The bytes that were read ahead for the vote on the encoding.
    ahead: Cursor<Vec<u8>>,
    decoder: StreamDecoder,
    /// It grows to `block_size` once a read has filled it, so that a short file need not clear a whole block.
    bytes: Vec<u8>,
    block_size: usize,
    /// The first bytes of a character whose others are yet to be read.
    undecoded: usize,
    unfinished_line: String,
}

const FIRST_READ: usize = 16 << 10;

/// A line that grows past this is handed over in parts.
const MAX_HELD_LINE_LENGTH: usize = 4096;

impl<R: Read> TextReader<R> {
    pub fn new(reader: R, encoding: Option<Encoding>, block_size: usize) -> Self {
        Self {
            reader: reader.take(u64::MAX),
            ahead: Cursor::default(),
            decoder: StreamDecoder::new(encoding),
            bytes: vec![0; block_size.clamp(4, FIRST_READ)],
            block_size: block_size.max(4),
            undecoded: 0,
            unfinished_line: String::new(),
        }
    }

    #[cfg(feature = "cli")]
    pub fn assumed_1252(&self) -> bool {
        self.decoder.assumed_1252
    }

    /// Makes it note where each character is stored. Call it before the first read.
    #[cfg(feature = "cli")]
    pub fn measure(&mut self) {
        self.decoder.meter = Some(Meter::default());
    }

    /// Adds to `offsets` what it has noted since the last call, if it measures.
    #[cfg(feature = "cli")]
    pub fn hand_over(&mut self, offsets: &mut super::StoredOffsets) {
        if let Some(meter) = &mut self.decoder.meter {
            offsets.append(&mut meter.measured);
        }
    }

    /// Swaps the memory that is read into for `other`. Threads that take turns each bring their own,
    /// because memory that another core has just used is slow to write.
    #[cfg(feature = "cli")]
    pub fn swap_memory(&mut self, other: &mut Vec<u8>) {
        other.resize(self.block_size, 0);
        other[..self.undecoded].copy_from_slice(&self.bytes[..self.undecoded]);
        std::mem::swap(&mut self.bytes, other);
    }

    /// Appends the text of one read, which may be none. Returns whether the input has ended.
    pub fn read(&mut self, text: &mut String, bad_bytes: &mut BadBytes) -> io::Result<bool> {
        if self.decoder.is_in_doubt() {
            self.hold_vote()?;
        }
        let count = loop {
            match (&mut self.ahead).chain(&mut self.reader).read(&mut self.bytes[self.undecoded..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => break result?,
            }
        };
        if count == 0 {
            self.reader.set_limit(0);
        }
        let (filled, start) = (self.undecoded + count, text.len());
        text.push_str(&self.unfinished_line);
        self.unfinished_line.clear();
        self.undecoded = self.decoder.decode(&self.bytes[..filled], count == 0, text, bad_bytes);
        self.bytes.copy_within(filled - self.undecoded..filled, 0);
        if filled == self.bytes.len() {
            self.bytes.resize(self.block_size, 0);
        }

        let is_last = count == 0 && !self.decoder.is_in_doubt();
        if !is_last {
            // A last CR waits for what follows, so no block ends inside a CRLF.
            let settled = text[start..].strip_suffix('\r').unwrap_or(&text[start..]).as_bytes();
            let max_held = MAX_HELD_LINE_LENGTH.min(self.bytes.len());
            let near = settled.len().saturating_sub(max_held);
            let whole_lines = memchr::memrchr2(b'\n', b'\r', &settled[near..]).map_or(0, |at| near + at + 1);
            let cut = start + if settled.len() - whole_lines < max_held { whole_lines } else { settled.len() };
            self.unfinished_line.push_str(&text[cut..]);
            text.truncate(cut);
        }
        Ok(is_last)
    }

    /// Reads ahead as far as the vote on the encoding needs.
    fn hold_vote(&mut self) -> io::Result<()> {
        let bytes = self.ahead.get_mut();
        bytes.extend_from_slice(&self.bytes[..std::mem::take(&mut self.undecoded)]);
        (&mut self.reader).take(VOTING_BYTES.saturating_sub(bytes.len()) as u64).read_to_end(bytes)?;
        if bytes.len() < VOTING_BYTES {
            self.reader.set_limit(0);
        }
        self.decoder.settle(bytes);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_decodes(bytes: &[u8], expected: &str, bad_offsets: &[u64]) {
        assert_eq!(decode(bytes, None).text, expected);
        for block_size in 4..12 {
            let mut reader = TextReader::new(bytes, None, block_size);
            let (mut text, mut bad) = (String::new(), BadBytes::default());
            while !reader.read(&mut text, &mut bad).unwrap() {
                assert!(!(text.ends_with('\r') && expected[text.len()..].starts_with('\n')));
            }
            assert_eq!(text, expected, "blocks of {block_size}");
            assert_eq!(bad.drain().collect::<Vec<_>>(), bad_offsets);
        }
    }

    #[test]
    fn every_encoding_gives_the_same_text_at_every_block_size() {
        let text = "pão\r\n€ 1\r\n";
        assert_decodes(text.as_bytes(), text, &[]);
        assert_decodes(format!("\u{FEFF}{text}").as_bytes(), text, &[]);
        assert_decodes(&WINDOWS_1252.encode(text).0, text, &[]);
        let units = || "\u{FEFF}".encode_utf16().chain(text.encode_utf16());
        assert_decodes(&units().flat_map(u16::to_le_bytes).collect::<Vec<_>>(), text, &[]);
        assert_decodes(&units().flat_map(u16::to_be_bytes).collect::<Vec<_>>(), text, &[]);
    }

    #[test]
    fn bad_bytes_after_good_utf8_are_replaced_and_listed() {
        assert_decodes(b"\xC3\xA9 \xFF b \xE2\x82", "é \u{FFFD} b \u{FFFD}", &[3, 9]);
        assert_decodes(b"\xFF\xFEa\0\x00\xD8b\0c", "a\u{FFFD}b\u{FFFD}", &[1, 5]);
    }

    #[test]
    fn the_bytes_after_the_first_bad_one_vote_on_the_encoding() {
        assert_decodes(b"a \xFF d\xC3\xA9j\xC3\xA0", "a \u{FFFD} déjà", &[2]);
        assert_decodes(b"\x81\x82\x83\n\xC3\xA9", "\u{FFFD}\u{FFFD}\u{FFFD}\né", &[0, 3, 6]);
        assert_decodes(b"n\xE3o s\xF3 \x93MA\xC7\xC3\x94", "não só “MAÇÃ”", &[]);
        let gap = "x".repeat(20_000);
        assert_decodes(&[b"\xFF", gap.as_bytes(), "é".as_bytes()].concat(), &format!("\u{FFFD}{gap}é"), &[0]);
    }

    #[test]
    fn a_last_accent_in_windows_1252_is_not_a_cut_utf8_character() {
        assert_decodes(b"caf\xE9", "café", &[]);
    }
}
