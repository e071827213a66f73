//! The inner loops in safe, plain Rust. Each writes first and then decides whether to count it,
//! because a branch at every token would be mispredicted at nearly every token.

use std::ops::Range;

use super::boundaries::{Boundaries, ONES};
use crate::scan::batch::Batch;
use crate::scan::fast::table::{ByteTable, Cell, Kinds};

pub(super) fn walk<C: Cell, const LANES: usize>(
    table: &ByteTable<C>,
    mut states: [C; LANES],
    text: &[u8],
    out: &mut [C],
) {
    let slice = text.len() / LANES;
    for step in 0..slice {
        for (lane, state) in states.iter_mut().enumerate() {
            *state = table.step(*state, text[lane * slice + step]);
            out[lane * slice + step] = *state;
        }
    }
}

/// Goes on from byte `from`.
pub(super) fn find_boundaries<C: Cell>(states: &[C], from: usize, first_copy: usize, found: &mut Boundaries) {
    /// So few states are still in the nearest cache when they are read again.
    const PIECE: usize = 2048;
    for (index, piece) in states[from + 1..].chunks(PIECE).enumerate() {
        let words = &mut found.words[found.len..];
        let count = list_offsets(piece, (from + index * PIECE) as u32, C::new(first_copy), words);
        for word in &mut words[..count] {
            *word = *word << found.state_bits | states[*word as usize].index() as u32;
        }
        found.len += count;
    }
}

/// Lists the states that are copies, by their offsets from `first` on. Returns how many there are.
#[inline(always)]
fn list_offsets<C: Cell>(states: &[C], first: u32, first_copy: C, offsets: &mut [u32]) -> usize {
    let ((chunks, rest), mut count) = (states.as_chunks::<32>(), 0);
    for (index, chunk) in chunks.iter().enumerate() {
        let mut flags = [0; 32];
        for place in 0..32 {
            flags[place] = u8::from(chunk[place] >= first_copy);
        }
        // As inside a comment.
        if flags == [0; 32] {
            continue;
        }
        let (room, mut listed) = (&mut offsets[count..count + 32 + 8], 0);
        for (quarter, &flags) in flags.as_chunks().0.iter().enumerate() {
            // In its highest byte, one product has the eight flags as bits, and the other has their sum.
            let highest = |factor| (u64::from_le_bytes(flags).wrapping_mul(factor) >> 56) as usize;
            for (offset, place) in room[listed % 32..].iter_mut().zip(ONES[highest(0x0102_0408_1020_4080)]) {
                *offset = first + (32 * index + 8 * quarter) as u32 + place;
            }
            listed += highest(0x0101_0101_0101_0101);
        }
        count += listed;
    }
    for (offset, &state) in (first + 32 * chunks.len() as u32..).zip(rest) {
        offsets[count] = offset;
        count += usize::from(state >= first_copy);
    }
    count
}

pub(super) fn keep_tokens(found: &Boundaries, from: usize, kinds: &Kinds, base: u32, batch: &mut Batch) -> usize {
    let is_in = |range: &Range<usize>, state: usize| state.wrapping_sub(range.start) < range.end - range.start;
    let (mut at, mut len, words) = (from, 0, &found.words[from..=found.len]);
    let (starts, ends) = (&mut batch.starts[batch.len..][..words.len()], &mut batch.ends[batch.len..][..words.len()]);
    for pair in words.windows(2) {
        let state = (pair[1] & found.state_mask()) as usize;
        if is_in(&kinds.special, state) {
            break;
        }
        (starts[len], ends[len]) = (pair[0], pair[1]);
        len += usize::from(is_in(&kinds.unskipped, state));
        at += 1;
    }
    // Unpacking the words in a loop of their own spares that for skipped text, and does several at once.
    for ((start, end), outcome) in starts[..len].iter_mut().zip(ends).zip(&mut batch.outcomes[batch.len..]) {
        *outcome = kinds.first_outcome + (*end & found.state_mask());
        (*start, *end) = (base + (*start >> found.state_bits), base + (*end >> found.state_bits));
    }
    batch.len += len;
    at
}
