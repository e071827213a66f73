//! Where a decoder met bytes that mean nothing in the input's encoding.

use std::collections::VecDeque;

use super::Encoding;
#[cfg(feature = "cli")]
use super::{in_english, tr};

/// A queue of offsets in the decoded text. At each stands a U+FFFD, in place of some bad bytes.
///
/// A comment can hold millions, so an offset takes one bit, and the queue stays smaller than the text.
#[derive(Default)]
pub(crate) struct BadBytes {
    /// A multiple of 64, and a bit for each of the 64 offsets from there on. Some bit is set.
    words: VecDeque<(u64, u64)>,
    encoding: Option<Encoding>,
}

impl BadBytes {
    /// Adds an offset that is greater than all the others.
    pub(super) fn push(&mut self, offset: u64, encoding: Encoding) {
        let (start, bit) = (offset - offset % 64, 1 << (offset % 64));
        match self.words.back_mut() {
            Some(last) if last.0 == start => last.1 |= bit,
            _ => self.words.push_back((start, bit)),
        }
        self.encoding = Some(encoding);
    }

    /// Moves all of `later` to the end of this queue.
    #[cfg(feature = "cli")]
    pub fn append(&mut self, later: &mut Self) {
        self.words.append(&mut later.words);
        self.encoding = self.encoding.or(later.encoding);
    }

    /// Takes the first offset, if it is less than `limit`.
    pub fn pop_before(&mut self, limit: u64) -> Option<u64> {
        let (start, bits) = self.words.front_mut()?;
        let offset = *start + u64::from(bits.trailing_zeros());
        if offset >= limit {
            return None;
        }
        *bits &= *bits - 1;
        if *bits == 0 {
            self.words.pop_front();
        }
        Some(offset)
    }

    /// Takes every offset in turn.
    pub fn drain(&mut self) -> impl Iterator<Item = u64> {
        std::iter::from_fn(|| self.pop_before(u64::MAX))
    }

    /// The name of the encoding in which the bytes mean nothing.
    pub fn encoding(&self) -> &'static str {
        self.encoding.map_or("text", Encoding::name)
    }

    /// The cause, as a tape holds it.
    #[cfg(feature = "cli")]
    pub fn message(&self) -> String {
        in_english(|| Self::reworded(self.encoding()))
    }

    /// A [`Self::message`], whose last word is the encoding, in the current language.
    #[cfg(feature = "cli")]
    pub fn reworded(message: &str) -> String {
        tr!("bytes that are not valid {encoding}", encoding = message.rsplit(' ').next().unwrap_or_default())
    }
}
