//! The lock-step walk, without a bounds check on each byte.

use super::{Level, Vectors, portable};
use crate::table::{ByteTable, Cell};

/// Enough walks to hide the wait for a load, and few enough for their states to stay in registers.
pub(crate) const LANES: usize = 8;

pub(crate) struct Lanes<'t, C> {
    table: &'t ByteTable<C>,
    columns: [&'t [C]; 256],
}

impl<'t, C: Cell> Lanes<'t, C> {
    pub fn new(table: &'t ByteTable<C>) -> Self {
        Self { table, columns: std::array::from_fn(|byte| table.column(byte as u8)) }
    }

    /// Walks each slice of `text` from its state, and stores the state after every byte in `out`.
    #[inline(never)]
    pub fn walk<const SLICE: usize>(&self, vectors: Vectors, states: [C; LANES], text: &[u8], out: &mut [C]) {
        assert!(text.len() == LANES * SLICE && out.len() == LANES * SLICE);
        if vectors.0 == Level::Safe {
            return portable::walk(self.table, states, text, out);
        }
        let columns = self.columns.map(<[C]>::as_ptr);
        let mut states = states.map(C::index);
        assert!(states.iter().all(|&state| state < self.columns[0].len()));
        for step in 0..SLICE {
            for (lane, state) in states.iter_mut().enumerate() {
                let at = lane * SLICE + step;
                // SAFETY: all columns have one length. The first states were checked against it,
                // and every later one is a cell, which the table keeps below that length.
                let next = unsafe { *columns[usize::from(text[at])].add(*state) };
                out[at] = next;
                *state = next.index();
            }
        }
    }
}
