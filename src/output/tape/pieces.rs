//! Text that is put together from pieces of fixed size.
//!
//! To write `ab` and then `c` with pieces of four bytes, `ab··` is copied whole, and `c···` over its third byte. So no
//! copy needs a call, or a branch on its length.

use std::cell::Cell;

/// Some bytes, padded to a fixed size.
#[derive(Clone, Copy)]
pub(super) struct Piece<const N: usize> {
    pub bytes: [u8; N],
    pub length: u8,
}

impl<const N: usize> Piece<N> {
    pub const fn constant(text: &str) -> Self {
        let mut bytes = [0; N];
        bytes.split_at_mut(text.len()).0.copy_from_slice(text.as_bytes());
        Self { bytes, length: text.len() as u8 }
    }

    /// `None` if the text does not fit.
    pub fn new(text: &[u8]) -> Option<Self> {
        let mut bytes = [0; N];
        bytes.get_mut(..text.len())?.copy_from_slice(text);
        Some(Self { bytes, length: text.len() as u8 })
    }
}

/// Numbers below this have at most eight digits.
pub(super) const NUMBER_LIMIT: u64 = 1 << 26;

/// The four digits of each number below 10,000, the first in the lowest byte.
static FOUR_DIGITS: [u32; 10_000] = {
    let (mut table, mut number) = ([0; 10_000], 1);
    while number < table.len() {
        table[number] = table[number / 10] >> 8 | (number as u32 % 10) << 24;
        number += 1;
    }
    table
};

/// The digits of a number below the limit, with no leading zeros. So 0 has none.
#[inline(always)]
pub(super) const fn digits(number: u64) -> Piece<8> {
    let number = (number % NUMBER_LIMIT) as u32;
    let eight = FOUR_DIGITS[(number / 10_000) as usize] as u64 | (FOUR_DIGITS[(number % 10_000) as usize] as u64) << 32;
    let zeros = eight.trailing_zeros() / 8;
    let bytes = (eight | u64::from_le_bytes([b'0'; 8])).wrapping_shr(8 * zeros).to_le_bytes();
    Piece { bytes, length: 8 - zeros as u8 }
}

static SMALL_NUMBERS: [Piece<8>; 1024] = {
    let mut pieces = [Piece::constant(""); 1024];
    let mut number = 0;
    while number < pieces.len() {
        pieces[number] = digits(number as u64);
        number += 1;
    }
    pieces
};

/// The size of the largest piece.
pub(super) const MAX_PIECE: usize = 96;

/// Room for up to 255 bytes. A length of eight bits can never index past it, so no copy needs a check.
pub(super) struct Scratch<'a> {
    bytes: &'a mut [u8; Scratch::SIZE],
    pub length: u8,
    text_length: &'a mut usize,
}

impl Scratch<'_> {
    const SIZE: usize = 256 + MAX_PIECE;

    #[inline(always)]
    pub fn put<const N: usize>(&mut self, piece: &Piece<N>) {
        self.put_first(&piece.bytes, piece.length);
    }

    #[inline(always)]
    pub fn put_first<const N: usize>(&mut self, bytes: &[u8; N], length: u8) {
        self.bytes[usize::from(self.length)..][..N].copy_from_slice(bytes);
        self.length += length;
    }

    /// For a piece that is seldom longer than the constant `usual`. Most times it copies only that much.
    #[inline(always)]
    pub fn put_usually<const N: usize>(&mut self, usual: usize, piece: &Piece<N>) {
        let (first, rest) = piece.bytes.split_at(usual.min(N));
        let room = &mut self.bytes[usize::from(self.length)..][..N];
        room[..first.len()].copy_from_slice(first);
        if usize::from(piece.length) > usual {
            room[first.len()..].copy_from_slice(rest);
        }
        self.length += piece.length;
    }

    /// For a constant, of which no more is copied than the next size of register holds.
    #[inline(always)]
    pub fn put_constant<const N: usize>(&mut self, piece: &Piece<N>) {
        self.put_usually(usize::from(piece.length).next_power_of_two(), piece);
    }

    /// Quicker than [`digits`] where the number is seldom large.
    #[inline(always)]
    pub fn put_small_number(&mut self, number: u64) {
        match SMALL_NUMBERS.get(number as usize) {
            Some(piece) => self.put(piece),
            None => self.put(&digits(number)),
        }
    }

    /// Adds what has been put to the text.
    #[inline(always)]
    pub fn keep(self) {
        *self.text_length += usize::from(self.length);
    }
}

/// Some text, in a buffer that is longer than it is.
pub(super) struct Text {
    bytes: Vec<u8>,
    length: usize,
    spare: Vec<u8>,
}

thread_local! {
    /// The buffer of the thread's last text. Growing a new one for each of many small inputs would slow them.
    static LAST_BUFFER: Cell<Vec<u8>> = const { Cell::new(Vec::new()) };
}

impl Default for Text {
    fn default() -> Self {
        Self { bytes: LAST_BUFFER.take(), length: 0, spare: Vec::new() }
    }
}

impl Drop for Text {
    fn drop(&mut self) {
        if (1..=1 << 20).contains(&self.bytes.len()) {
            LAST_BUFFER.set(std::mem::take(&mut self.bytes));
        }
    }
}

impl Text {
    pub fn take(&mut self) -> &[u8] {
        &self.bytes[..std::mem::take(&mut self.length)]
    }

    #[inline(always)]
    fn room(&mut self, length: usize) -> &mut [u8] {
        if self.bytes.len() < self.length + length {
            self.grow(length);
        }
        &mut self.bytes[self.length..][..length]
    }

    #[cold]
    fn grow(&mut self, more: usize) {
        self.bytes.resize(self.length + more + (64 << 10).min(self.length), 0);
    }

    fn push(&mut self, bytes: &[u8]) {
        self.room(bytes.len()).copy_from_slice(bytes);
        self.length += bytes.len();
    }

    /// Room for some pieces at its end. They count once the scratch is kept.
    #[inline(always)]
    pub fn scratch(&mut self) -> Scratch<'_> {
        self.room(Scratch::SIZE);
        let bytes = self.bytes[self.length..].first_chunk_mut().expect("there is that much room");
        Scratch { bytes, length: 0, text_length: &mut self.length }
    }

    /// Appends what an ordinary writer writes.
    #[cold]
    #[inline(never)]
    pub fn push_written(&mut self, write: impl FnOnce(&mut Vec<u8>)) {
        let mut spare = std::mem::take(&mut self.spare);
        write(&mut spare);
        self.push(&spare);
        spare.clear();
        self.spare = spare;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_are_those_of_the_standard_library() {
        for number in (0..10_000).flat_map(|low| [low, low * 6_711]) {
            let Piece { bytes, length } = digits(number);
            assert_eq!(bytes[..length.into()], *number.to_string().trim_start_matches('0').as_bytes());
        }
    }
}
