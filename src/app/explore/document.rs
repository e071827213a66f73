//! What the page's two editors hold, and how they count places in it.

use serde::{Deserialize, Serialize};

use crate::text::{self, Span, tr};

/// A grammar and an input to scan with it.
#[derive(Serialize, Deserialize)]
pub(crate) struct Document {
    /// What the page's menu calls it.
    pub title: String,
    pub grammar: Text,
    pub input: Text,
}

/// A text and the name of its file. The name is only a label: nothing is opened by it.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Text {
    pub name: String,
    pub text: String,
    /// The notation that the user has chosen for a grammar, by its name for `--notation`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub notation: Option<String>,
}

impl Text {
    /// The most bytes that an editor takes.
    pub const MAX_SIZE: usize = 2 << 20;

    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into(), notation: None }
    }

    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self, String> {
        check_size(name, bytes.len())?;
        let decoded = Self::new(name, text::decode(bytes, None).text);
        check_size(name, decoded.text.len()).map(|()| decoded)
    }
}

pub(super) fn check_size(name: &str, size: usize) -> Result<(), String> {
    if size > Text::MAX_SIZE {
        return Err(tr!("{name} passes the page's limit of {limit} MiB", name, limit = Text::MAX_SIZE >> 20));
    }
    Ok(())
}

/// Turns byte offsets into those of a browser's text field: UTF-16 units, with one for a CRLF.
pub(super) struct Offsets(Vec<u32>);

impl Offsets {
    pub fn new(text: &str) -> Self {
        let (mut of_byte, mut units) = (Vec::with_capacity(text.len() + 1), 0);
        for (at, c) in text.char_indices() {
            of_byte.resize(at + c.len_utf8(), units);
            units += if text[at..].starts_with("\r\n") { 0 } else { c.len_utf16() as u32 };
        }
        of_byte.push(units);
        Self(of_byte)
    }

    pub fn at(&self, byte: usize) -> u32 {
        self.0[byte.min(self.0.len() - 1)]
    }

    pub fn span(&self, span: Span) -> [u32; 2] {
        [self.at(span.start), self.at(span.end)]
    }
}
