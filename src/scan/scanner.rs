//! Scans a window of text, a batch at a time, on the fast path wherever that pays.

use super::batch::{Batch, MAX_READ_PER_BATCH, Window};
use super::fast::{AnyFast, Carry, Handover, LARGE_BLOCK, LONG_TOKEN, Vectors};
use super::fault::{Fault, MAX_TOKEN_LENGTH};
use super::interpreter::Interpreter;
use super::registers::Registers;
use super::tables::Tables;

/// A read is cut at a line's end, so it asks for a little more than some whole blocks.
pub(crate) const READ_MARGIN: usize = 400;
const STEPS_PER_BATCH: usize = 4096;

/// Sizes and switches for tests and benchmarks. All but the last change a scan's speed, never its result.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// Whether the fast path is taken. With `None`, it is once the input repays building its table.
    pub fast: Option<bool>,
    /// The instructions of the fast path.
    pub vectors: Vectors,
    /// Numbers the fast path's states with 32 bits, as in a huge table.
    pub wide_states: bool,
    /// The most bytes in a block of the fast path.
    pub block_size: usize,
    /// How many bytes are asked of a reader at once.
    pub read_size: usize,
    /// A token with its look-ahead that is longer than this may end the scan. At most 1 GiB.
    pub max_token_length: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            fast: None,
            vectors: Vectors::best(),
            wide_states: false,
            block_size: usize::MAX,
            read_size: 2 * LARGE_BLOCK + READ_MARGIN,
            max_token_length: MAX_TOKEN_LENGTH,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// Call again with the same window.
    More,
    /// The window is used up.
    NeedsText,
    /// The next token starts at or after the offset asked for.
    Reached,
    Ended,
}

pub(crate) struct Scanner<'t> {
    pub tables: &'t Tables,
    pub(super) tuning: Tuning,
    /// Holds the registers, for the fast path too.
    pub interpreter: Interpreter<'t>,
    fast: Option<AnyFast<'t>>,
    carry: Option<Carry>,
    /// The fast path waits until here, so that no text is walked again and again.
    interpret_until: u64,
    /// How much of the input the table has been told of.
    announced: u64,
}

impl<'t> Scanner<'t> {
    /// A scanner at `position`, in the main mode.
    pub fn new(tables: &'t Tables, tuning: Tuning, position: u64) -> Self {
        let interpreter = Interpreter::new(&tables.program, Registers::at(position, &tables.program.spec));
        Self { tables, tuning, interpreter, fast: None, carry: None, interpret_until: 0, announced: position }
    }

    /// No later token starts before this offset. A window must reach back one character more.
    pub fn settled(&self) -> u64 {
        self.interpreter.registers.settled()
    }

    /// Adds some tokens to `batch`, which may be none.
    pub fn scan(&mut self, window: Window, batch: &mut Batch) -> Status {
        self.scan_toward(u64::MAX, window, batch)
    }

    fn scan_toward(&mut self, stop: u64, window: Window, batch: &mut Batch) -> Status {
        let first = batch.len;
        let status = self.find_tokens(stop, window, batch);
        self.interpreter.lay_out(self.tables.outcome_list(), window, batch, first);
        status
    }

    fn find_tokens(&mut self, stop: u64, window: Window, batch: &mut Batch) -> Status {
        self.consider_fast_path(window);
        let limit = stop.min(window.end());
        let from = self.carry.map_or(self.interpreter.registers.position(), |carry| carry.offset);
        if !self.is_fast_path_free() {
            return self.interpret(stop, window, batch);
        }
        let Some(fast) = &mut self.fast else { return Status::More };
        if from < limit {
            let limit = limit.min(from.saturating_add(self.tuning.block_size as u64));
            match fast.scan_part(&mut self.interpreter, self.carry.take(), window, limit, batch) {
                Handover::Carry(carry) => self.carry = Some(carry),
                Handover::InterpretUntil(offset) => self.interpret_until = offset,
            }
            return Status::More;
        }
        // The walk has run out of text inside a token. The interpreter can often tell that the
        // token is whole, which a slow pipe's reader wants to know now. A long or open one is not worth it.
        let is_kept = |carry: &Carry| {
            carry.offset - self.interpreter.registers.position() > LONG_TOKEN
                || (!window.is_last && fast.is_in_self_loop(*carry))
        };
        if let Some(carry) = self.carry.filter(|carry| stop > window.end() && is_kept(carry)) {
            if !window.is_last {
                return self.ask_for_text(window, batch);
            }
            fast.end_token(&mut self.interpreter, carry, window, batch);
        }
        (self.carry, self.interpret_until) = (None, from);
        self.interpret(stop, window, batch)
    }

    fn consider_fast_path(&mut self, window: Window) {
        if self.fast.is_none() && window.end() > self.announced {
            let new_bytes = window.end() - std::mem::replace(&mut self.announced, window.end());
            if self.tuning.fast.unwrap_or_else(|| self.tables.repays_fast_table(new_bytes)) {
                self.fast = Some(AnyFast::new(&self.tables.fast(self.tuning.wide_states).bytes, self.tuning.vectors));
            }
        }
    }

    fn is_fast_path_free(&self) -> bool {
        let interpreter = &self.interpreter;
        self.fast.is_some()
            && interpreter.registers.position() >= self.interpret_until
            && !interpreter.matcher.is_inside_token()
            && interpreter.registers.more_from.is_none()
            && !interpreter.has_ended()
    }

    fn interpret(&mut self, stop: u64, window: Window, batch: &mut Batch) -> Status {
        let fast_from = if self.fast.is_some() { self.interpret_until } else { u64::MAX };
        let read_limit = self.interpreter.matcher.bytes_read + MAX_READ_PER_BATCH;
        for _ in 0..STEPS_PER_BATCH {
            if self.interpreter.has_ended() {
                return Status::Ended;
            }
            if self.interpreter.registers.position() >= stop {
                return Status::Reached;
            }
            if self.interpreter.take_next(window, batch, &mut ()).is_err() {
                return self.ask_for_text(window, batch);
            }
            if (fast_from..window.end()).contains(&self.interpreter.registers.position())
                || self.interpreter.matcher.bytes_read > read_limit
            {
                break;
            }
        }
        Status::More
    }

    fn ask_for_text(&mut self, window: Window, batch: &mut Batch) -> Status {
        if window.end() - self.settled() <= self.tuning.max_token_length as u64 {
            return Status::NeedsText;
        }
        self.interpreter.take_error(Fault::TooLong, 0, window, batch);
        Status::Ended
    }
}

/// What it takes to share one input among threads.
#[cfg(feature = "cli")]
impl Scanner<'_> {
    /// Starts afresh at `position`, but keeps the fast path's working memory.
    pub fn restart(&mut self, position: u64) {
        *self = Self { fast: self.fast.take(), ..Self::new(self.tables, self.tuning, position) };
    }

    /// Swaps where two scanners stand. Each keeps its working memory, which is warm in its core's cache.
    pub fn swap_progress(&mut self, other: &mut Self) {
        std::mem::swap(self, other);
        if self.fast.is_some() && other.fast.is_some() {
            std::mem::swap(&mut self.fast, &mut other.fast);
        }
    }

    /// Adds every token that starts before `stop`, or as many as the window holds.
    pub fn scan_until(&mut self, stop: u64, window: Window, batch: &mut Batch) -> Status {
        loop {
            let status = self.scan_toward(stop, window, batch);
            if status != Status::More {
                return status;
            }
        }
    }
}
