//! The inner loops of the fast path. All of the crate's `unsafe` is here.
//!
//! Each loop has a safe twin in `portable`, with which the tests compare it.

#![allow(unsafe_code)]

mod lanes;
mod portable;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(super) use lanes::{LANES, Lanes};

use crate::scan::batch::Batch;
use crate::table::{Cell, Kinds};

/// The instructions that the inner loops use. Only those that this processor has can be named.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Vectors(Level);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Level {
    /// The safe twins alone.
    Safe,
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Vectors {
    /// Every choice that works here, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let levels = [
            Some(Level::Safe),
            Some(Level::Portable),
            #[cfg(target_arch = "x86_64")]
            x86::has_avx2().then_some(Level::Avx2),
            #[cfg(target_arch = "x86_64")]
            x86::has_avx512().then_some(Level::Avx512),
        ];
        levels.into_iter().flatten().map(Self)
    }

    pub(crate) fn best() -> Self {
        Self::available().last().unwrap_or(Self(Level::Safe))
    }
}

/// The most items that a vector loop reads or writes past the end of a list.
const SLACK: usize = 32;

/// The places in a block at which tokens begin. The lists are longer than `len`.
#[derive(Default)]
pub(crate) struct Boundaries<C> {
    pub offsets: Vec<u16>,
    /// The state in which the token before each boundary ended.
    pub ended_in: Vec<C>,
    pub len: usize,
}

impl<C: Cell> Boundaries<C> {
    fn reset(&mut self, most: usize) {
        assert!(most <= usize::from(u16::MAX), "a block's offsets have 16 bits");
        if self.offsets.len() < most + SLACK {
            self.offsets.resize(most + SLACK, 0);
            self.ended_in.resize(most + SLACK, C::default());
        }
        self.len = 0;
    }
}

pub(crate) trait Kernels: Cell {
    /// Lists each byte after which the state is `first_copy` or more. `states` begins with the one before the block.
    fn find_boundaries(_: Vectors, states: &[Self], first_copy: usize, found: &mut Boundaries<Self>) {
        found.reset(states.len());
        portable::find_boundaries(states, 0, first_copy, found);
    }

    /// Adds the unskipped tokens from boundary `from` on, with `base` added to their offsets.
    ///
    /// Returns the boundary at which the first special token starts, or else the last boundary.
    fn keep_tokens(
        _: Vectors,
        found: &Boundaries<Self>,
        from: usize,
        kinds: &Kinds,
        base: u32,
        batch: &mut Batch,
    ) -> usize {
        batch.reserve(found.len - from + SLACK);
        portable::keep_tokens(found, from, kinds, base, batch)
    }
}

impl Kernels for u32 {}

#[cfg(not(target_arch = "x86_64"))]
impl Kernels for u16 {}

#[cfg(target_arch = "x86_64")]
impl Kernels for u16 {
    fn find_boundaries(vectors: Vectors, states: &[u16], first_copy: usize, found: &mut Boundaries<u16>) {
        found.reset(states.len());
        let done = match vectors.0 {
            // SAFETY: a `Vectors` names only instructions that were detected.
            Level::Avx512 => unsafe { x86::avx512::find_boundaries(states, first_copy, found) },
            // SAFETY: as above.
            Level::Avx2 => unsafe { x86::avx2::find_boundaries(states, first_copy, found) },
            Level::Safe | Level::Portable => 0,
        };
        portable::find_boundaries(states, done, first_copy, found);
    }

    #[inline]
    fn keep_tokens(
        vectors: Vectors,
        found: &Boundaries<u16>,
        from: usize,
        kinds: &Kinds,
        base: u32,
        batch: &mut Batch,
    ) -> usize {
        batch.reserve(found.len - from + SLACK);
        match vectors.0 {
            // SAFETY: a `Vectors` names only instructions that were detected.
            Level::Avx512 => unsafe { x86::avx512::keep_tokens(found, from, kinds, base, batch) },
            // SAFETY: as above.
            Level::Avx2 => unsafe { x86::avx2::keep_tokens(found, from, kinds, base, batch) },
            Level::Safe | Level::Portable => portable::keep_tokens(found, from, kinds, base, batch),
        }
    }
}
