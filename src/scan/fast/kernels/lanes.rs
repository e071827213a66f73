//! The lock-step walk, without a bounds check on each byte.

use super::portable;
use super::vectors::{Level, Vectors};
use crate::scan::fast::table::{ByteTable, Cell};

/// Enough walks to hide the wait for a load, and few enough for their states to stay in registers.
pub(crate) const LANES: usize = 8;

/// The sizes of block that are walked best. With a power of two, the slices would crowd one cache set.
pub(crate) const LARGE_BLOCK: usize = LANES * 16064;
pub(crate) const MEDIUM_BLOCK: usize = LANES * 7872;
pub(crate) const SMALL_BLOCK: usize = LANES * 2016;

pub(crate) struct Lanes<'t, C> {
    table: &'t ByteTable<C>,
    columns: [&'t [C]; 256],
}

impl<'t, C: Cell> Lanes<'t, C> {
    pub fn new(table: &'t ByteTable<C>) -> Self {
        Self { table, columns: std::array::from_fn(|byte| table.column(byte as u8)) }
    }

    /// Walks each slice of `text` from its state, and stores the state after every byte in `out`.
    pub fn walk(&self, vectors: Vectors, states: [C; LANES], text: &[u8], out: &mut [C]) {
        let (rows, columns) = (self.table.rows(), &self.columns);
        // Widened before the call, or the compiler keeps them narrow and widens them at every step.
        let indices = states.map(C::index);
        let all_below = |count: usize| indices.iter().all(|&state| state < count);
        if vectors.level() != Level::Safe && all_below(rows.len()) {
            // SAFETY: the first states were just checked, and every later one is a cell, which the
            // table has asserted to be below the number of rows.
            lock_step(indices, text, out, |state, byte| unsafe { rows.get_unchecked(state)[byte] });
        } else if vectors.level() != Level::Safe && all_below(columns[0].len()) {
            // SAFETY: all columns have one length, and the same holds for that.
            lock_step(indices, text, out, |state, byte| unsafe { *columns[byte].get_unchecked(state) });
        } else {
            portable::walk(self.table, states, text, out);
        }
    }
}

/// `next` is called only with one of `states`, or with what it has returned.
#[inline(never)]
fn lock_step<C: Cell>(states: [usize; LANES], text: &[u8], out: &mut [C], next: impl Fn(usize, usize) -> C) {
    // Where the slices' length is a constant, one register says where all the lanes are.
    match text.len() {
        LARGE_BLOCK => in_slices(LARGE_BLOCK / LANES, states, text, out, next),
        MEDIUM_BLOCK => in_slices(MEDIUM_BLOCK / LANES, states, text, out, next),
        SMALL_BLOCK => in_slices(SMALL_BLOCK / LANES, states, text, out, next),
        other => in_slices(other / LANES, states, text, out, next),
    }
}

#[inline(always)]
fn in_slices<C: Cell>(
    slice: usize,
    mut states: [usize; LANES],
    text: &[u8],
    out: &mut [C],
    next: impl Fn(usize, usize) -> C,
) {
    assert!(text.len() == LANES * slice && out.len() == LANES * slice);
    for step in 0..slice {
        for (lane, state) in states.iter_mut().enumerate() {
            let at = lane * slice + step;
            let target = next(*state, text[at].into());
            (out[at], *state) = (target, target.index());
        }
    }
}
