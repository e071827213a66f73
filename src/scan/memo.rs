//! Remembers where look-ahead has failed, so that longest match takes linear time.
//!
//! Reps ("Maximal-munch tokenization in linear time", 1998) keeps a bit for every state at every
//! position. This keeps bits only at checkpoints, and only for the states that can look ahead
//! without bound. A walk runs at most one stride before it meets an earlier failure, and the
//! stride is chosen so that the bits take at most a byte for each byte of look-ahead.

use std::collections::VecDeque;

pub(super) struct Memo {
    slots: u64,
    stride_log: u32,
    /// The index of the first of `words`, if none had ever been dropped.
    first_word: u64,
    words: VecDeque<u64>,
}

impl Memo {
    pub fn new(slots: usize) -> Self {
        let stride_log = (slots / 8 + 1).next_power_of_two().max(8).ilog2();
        Self { slots: slots as u64, stride_log, first_word: 0, words: VecDeque::new() }
    }

    /// Whether a step between these offsets reaches or passes a checkpoint.
    #[inline]
    pub fn is_checkpoint(&self, from: u64, to: u64) -> bool {
        from >> self.stride_log != to >> self.stride_log
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub fn has_failed(&self, slot: usize, offset: u64) -> bool {
        let bit = self.bit(slot, offset);
        let word = self.words.get((bit / 64).wrapping_sub(self.first_word) as usize);
        word.is_some_and(|word| word >> (bit % 64) & 1 == 1)
    }

    /// Records a failure at or after the offset last given to [`Self::forget_before`].
    pub fn set_failed(&mut self, slot: usize, offset: u64) {
        let bit = self.bit(slot, offset);
        let index = (bit / 64 - self.first_word) as usize;
        if index >= self.words.len() {
            self.words.resize(index + 1, 0);
        }
        self.words[index] |= 1 << (bit % 64);
    }

    pub fn forget_before(&mut self, offset: u64) {
        let first_word = self.bit(0, offset) / 64;
        self.words.drain(..self.words.len().min((first_word - self.first_word) as usize));
        self.first_word = first_word;
    }

    fn bit(&self, slot: usize, offset: u64) -> u64 {
        (offset >> self.stride_log) * self.slots + slot as u64
    }
}
