//! The inner loops of the fast path. All of the crate's `unsafe` is here.
//!
//! Each loop has a safe twin in `portable`, with which the tests compare it.

#![allow(unsafe_code)]

mod boundaries;
mod lanes;
mod portable;
mod vectors;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(super) use boundaries::Boundaries;
use boundaries::SLACK;
pub(super) use lanes::{LANES, Lanes};
pub(crate) use lanes::{LARGE_BLOCK, MEDIUM_BLOCK, SMALL_BLOCK};
use vectors::Level;
pub use vectors::Vectors;

use crate::scan::batch::Batch;
use crate::scan::fast::table::{Cell, Kinds};

/// Lists each byte after which the state is a copy. `states` begins with the one before the block.
pub(super) fn find_boundaries<C: Cell>(vectors: Vectors, states: &[C], kinds: &Kinds, found: &mut Boundaries) {
    found.reset(states.len() - 1);
    let done = match vectors.level() {
        // SAFETY: a `Vectors` names only instructions that were detected.
        #[cfg(target_arch = "x86_64")]
        Level::Avx512 => unsafe { x86::avx512::find_boundaries(states, kinds.first_copy, found) },
        // SAFETY: as above.
        #[cfg(target_arch = "x86_64")]
        Level::Avx2 => unsafe { x86::avx2::find_boundaries(states, kinds.first_copy, found) },
        Level::Safe | Level::Portable => 0,
    };
    portable::find_boundaries(states, done, kinds.first_copy, found);
    // A sentinel: the token that runs on past the block counts as special, so no loop need look out for the end.
    found.words[found.len] = kinds.special.start as u32;
}

/// Adds the unskipped tokens from boundary `from` on, with `base` added to their offsets.
///
/// Returns the boundary at which the first special token starts, or else the last boundary.
#[inline]
pub(super) fn keep_tokens(
    vectors: Vectors,
    found: &Boundaries,
    from: usize,
    kinds: &Kinds,
    base: u32,
    batch: &mut Batch,
) -> usize {
    batch.reserve(found.len - from + SLACK);
    match vectors.level() {
        // SAFETY: a `Vectors` names only instructions that were detected.
        #[cfg(target_arch = "x86_64")]
        Level::Avx512 => unsafe { x86::avx512::keep_tokens(found, from, kinds, base, batch) },
        // SAFETY: as above.
        #[cfg(target_arch = "x86_64")]
        Level::Avx2 => unsafe { x86::avx2::keep_tokens(found, from, kinds, base, batch) },
        Level::Safe | Level::Portable => portable::keep_tokens(found, from, kinds, base, batch),
    }
}

/// Starts to bring `value` into the cache, and does not wait for it.
#[cfg(feature = "cli")]
#[inline(always)]
pub(crate) fn prefetch<T>(value: &T) {
    // SAFETY: every x86-64 processor has the instruction, and it changes nothing that a program can see.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(std::ptr::from_ref(value).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = value;
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Holds every kernel to the definitions, on a block of random states that is as long as the table allows.
    fn assert_right<C: Cell>(count: usize, rng: &mut fastrand::Rng) {
        let first_copy = count / 2;
        let special = first_copy..first_copy + 1 + count / 50;
        let kinds = Kinds { first_copy, unskipped: count / 4..count * 3 / 4, special, first_outcome: 7 };
        let length = Boundaries::new(count).max_length().min(70_000);
        // Every third stretch has no boundary, like a comment.
        let state = |at| C::new(rng.usize(..if at / 100 % 3 == 0 { first_copy } else { count }));
        let states: Vec<_> = (0..=length).map(state).collect();
        let offsets: Vec<_> = (0..length).filter(|&at| states[at + 1].index() >= first_copy).collect();
        let tokens = offsets.windows(2).map(|span| (9 + span[0]..9 + span[1], states[span[1]].index()));
        let expected: Vec<_> = tokens
            .filter(|(_, state)| kinds.unskipped.contains(state) && !kinds.special.contains(state))
            .map(|(span, state)| (span, 7 + state as u32))
            .collect();
        assert!(expected.len() > 100);
        for vectors in Vectors::available() {
            let (mut found, mut batch, mut next) = (Boundaries::new(count), Batch::default(), 0);
            find_boundaries(vectors, &states, &kinds, &mut found);
            assert!((0..found.len).map(|index| found.offset(index) as usize).eq(offsets.iter().copied()));
            while next < found.len {
                next = keep_tokens(vectors, &found, next, &kinds, 9, &mut batch) + 1;
            }
            assert!(batch.iter_from(0).eq(expected.iter().cloned()), "{count} states with {vectors:?}");
        }
    }

    #[test]
    fn all_kernels_read_the_same_tokens_off_tables_of_every_size() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for count in [8, 256, 257, 40_000, 65_535] {
            assert_right::<u16>(count, rng);
        }
        for count in [300, 65_536, 65_537, 262_144, 600_000] {
            assert_right::<u32>(count, rng);
        }
    }
}
