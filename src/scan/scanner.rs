//! Scans a window of text, a batch of tokens at a time.

use super::batch::{Batch, Window};
use super::careful::Careful;
use crate::ids::ModeId;
use crate::table::{Fault, Table};

/// The longest that a token with its look-ahead may be.
pub(super) const MAX_TOKEN_LENGTH: usize = 1 << 30;

/// Sizes and switches that change a scan's speed, never its result. For tests and benchmarks.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// How many bytes are asked of a reader at once.
    pub read_size: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Self { read_size: 128 << 10 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    /// Call again with the same window.
    More,
    /// The window is used up.
    NeedsText,
    Ended,
}

pub(super) struct Scanner<'t> {
    pub table: &'t Table,
    careful: Careful<'t>,
}

impl<'t> Scanner<'t> {
    pub fn new(table: &'t Table, _tuning: Tuning) -> Self {
        Self { table, careful: Careful::new(table, 0, ModeId::MAIN) }
    }

    /// No later token starts before this offset. A window must reach back one character more.
    pub fn settled(&self) -> u64 {
        self.careful.modes.collected_from.unwrap_or(self.careful.position)
    }

    /// The offset and text of what opened a mode that must be closed, and is not yet.
    pub fn unclosed(&self) -> Option<(u64, &str)> {
        self.careful.modes.opener().filter(|_| self.table.spec.must_pop_modes)
    }

    pub fn scan(&mut self, window: Window, batch: &mut Batch) -> Status {
        for _ in 0..4096 {
            if self.careful.has_ended {
                return Status::Ended;
            }
            if self.careful.step(window, batch).is_err() {
                if window.end() - self.settled() <= MAX_TOKEN_LENGTH as u64 {
                    return Status::NeedsText;
                }
                self.careful.take_error(Fault::TooLong, 0, window, batch);
            }
        }
        let _ = self.careful.is_inside_token();
        Status::More
    }
}
