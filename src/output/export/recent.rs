//! One thread's memory of the short symbols that it has met lately, and its count of all symbols.
//!
//! The symbol table takes three cache misses to find a lexeme, and only one thread may use it at a
//! time. This takes one, and is never out of date, since a symbol's number does not change.

use std::ops::Range;

use crate::scan::fast::prefetch;
use crate::text::ids::TokenId;

/// The slots grow with the symbols, since a short input would not repay clearing many.
const FIRST_SLOTS: usize = 1 << 9;
const MAX_SLOTS: usize = 1 << 15;
/// A pipe is held to less memory than a file.
const MAX_SLOTS_FOR_PIPE: usize = 1 << 13;

/// A lexeme of this length or more has a key that is never remembered.
const TOO_LONG: usize = 24;

/// A lexeme, padded with zeros and followed by its length, and its class.
#[derive(Clone, Copy, Default)]
pub(super) struct ShortKey {
    words: [u64; 3],
    class: u32,
    hash: u32,
}

impl ShortKey {
    /// Reads whole words and masks them, so a lexeme at the very end of `text` counts as too long.
    #[inline(always)]
    pub fn new(class: TokenId, text: &str, span: Range<usize>) -> Self {
        static MASKS: [[u8; TOO_LONG]; 2] = [[0xFF; TOO_LONG], [0; TOO_LONG]];
        let (bytes, length) = match text.as_bytes().get(span.start..span.start + TOO_LONG) {
            Some(bytes) => (bytes, (span.end - span.start).min(TOO_LONG)),
            None => (&MASKS[1][..], TOO_LONG),
        };
        let masks = &MASKS.as_flattened()[TOO_LONG - length..][..TOO_LONG];
        let word = |bytes: &[u8], at: usize| u64::from_le_bytes(bytes.as_chunks().0[at]);
        let masked = |at| word(bytes, at) & word(masks, at);
        let words = [masked(0), masked(1), masked(2) << 8 | length as u64];
        Self { words, class: class.index() as u32, hash: hash(words) }
    }

    fn is_too_long(&self) -> bool {
        usize::from(self.words[2] as u8) == TOO_LONG
    }
}

#[inline(always)]
fn hash([first, second, third]: [u64; 3]) -> u32 {
    ((first ^ second.rotate_left(23) ^ third.rotate_left(41)).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32
}

/// A key's fields, with its symbol's number in what would be their padding. An empty slot has 0.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Slot([u64; 3], u32, u32);

pub(super) struct Recent {
    /// Never empty, so that a look-up needs no test for that.
    slots: Vec<Slot>,
    max_slots: usize,
    /// For each symbol's number, how often this thread has met it.
    pub counts: Vec<u64>,
}

impl Recent {
    pub fn new(is_file: bool) -> Self {
        let max_slots = if is_file { MAX_SLOTS } else { MAX_SLOTS_FOR_PIPE };
        Self { slots: vec![Slot::default()], max_slots, counts: Vec::new() }
    }

    /// Scales a hash down to an index, so its high bits decide. Those are the best mixed.
    #[inline(always)]
    fn index(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.slots.len() as u64) >> 32) as usize
    }

    /// Makes a later [`Self::get`] quick. Other work goes on while the slot comes from memory.
    #[inline(always)]
    pub fn prefetch(&self, key: &ShortKey) {
        prefetch(&self.slots[self.index(key.hash)]);
    }

    /// The symbol's number, or 0 if it is not remembered. There is no branch on which it is.
    #[inline(always)]
    pub fn get(&self, &ShortKey { words, class, hash }: &ShortKey) -> usize {
        let Slot(seen, seen_class, number) = self.slots[self.index(hash)];
        let difference =
            (words[0] ^ seen[0]) | (words[1] ^ seen[1]) | (words[2] ^ seen[2]) | u64::from(class ^ seen_class);
        std::hint::select_unpredictable(difference == 0, number as usize, 0)
    }

    pub fn put(&mut self, key: &ShortKey, number: usize) {
        if number > self.slots.len() / 2 && self.slots.len() < self.max_slots {
            self.grow();
        }
        if let (Ok(number), false) = (u32::try_from(number), key.is_too_long()) {
            let index = self.index(key.hash);
            self.slots[index] = Slot(key.words, key.class, number);
        }
    }

    #[cold]
    fn grow(&mut self) {
        let more = vec![Slot::default(); FIRST_SLOTS.max(4 * self.slots.len())];
        for slot in std::mem::replace(&mut self.slots, more).into_iter().filter(|slot| slot.2 != 0) {
            let index = self.index(hash(slot.0));
            self.slots[index] = slot;
        }
    }

    #[inline(always)]
    pub fn count(&mut self, number: usize) {
        if number >= self.counts.len() {
            self.counts.resize(number + 1, 0);
        }
        self.counts[number] += 1;
    }
}
