//! Where tokens begin in a block.

/// The most items that a vector loop reads or writes past the end of a list.
pub(super) const SLACK: usize = 32;

/// For each set of eight bits, the places of its ones: `0b10010` gives 1 and 4. The rest is padding.
pub(super) static ONES: [[u32; 8]; 256] = {
    let (mut table, mut cell) = ([[0; 8]; 256], 0);
    while cell < 256 * 8 {
        let (bits, place) = (cell / 8, cell % 8);
        table[bits][(bits & ((1 << place) - 1)).count_ones() as usize] = place as u32;
        cell += 1;
    }
    table
};

/// The places in a block at which tokens begin.
pub(crate) struct Boundaries {
    /// For each, its offset in the high bits, and in the low ones the state in which the token before it ended.
    /// So one store writes both. The list is longer than `len`.
    pub(super) words: Vec<u32>,
    pub(super) state_bits: u32,
    pub len: usize,
}

impl Boundaries {
    /// For a table of this many states.
    pub fn new(states: usize) -> Self {
        Self { words: Vec::new(), state_bits: states.next_power_of_two().ilog2(), len: 0 }
    }

    /// The length of the longest block whose offsets fit beside the states.
    pub fn max_length(&self) -> usize {
        (u32::MAX >> self.state_bits) as usize
    }

    #[inline(always)]
    pub fn offset(&self, index: usize) -> u32 {
        self.words[index] >> self.state_bits
    }

    #[inline(always)]
    pub fn ended_in(&self, index: usize) -> usize {
        (self.words[index] & self.state_mask()) as usize
    }

    #[inline(always)]
    pub(super) fn state_mask(&self) -> u32 {
        (1 << self.state_bits) - 1
    }

    pub(super) fn reset(&mut self, block: usize) {
        assert!(block <= self.max_length(), "a block's offsets fit their words");
        if self.words.len() < block + SLACK {
            self.words.resize(block + SLACK, 0);
        }
        self.len = 0;
    }
}
