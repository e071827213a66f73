//! The characters that lexical errors are most often blamed on.

use super::pasted::pasted_character;
use super::tr;

/// A character that is the likely cause of a lexical error, though nobody meant to type it.
pub(crate) struct Suspect {
    pub cause: String,
    pub cure: String,
}

impl Suspect {
    pub fn of(c: char) -> Option<Self> {
        let (name, cure) = match c {
            '\x1A' => ("Ctrl-Z", tr!("delete it: DOS programs put it at the end of a file").into()),
            '\u{300}'..='\u{36F}' => (
                tr!("a combining accent"),
                tr!("type the accented letter again as one character, or save the file as NFC").into(),
            ),
            _ => {
                let (name, twin) = pasted_character(c)?;
                let twin = if matches!(c, '‘' | '’') { tr!("a straight quote, `'`") } else { twin };
                (name, tr!("if it was pasted from a PDF or a word processor, replace it with {twin}", twin))
            }
        };
        Some(Self { cause: format!("{name} (U+{:04X})", c as u32), cure })
    }
}
