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
