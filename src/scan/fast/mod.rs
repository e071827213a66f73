//! The fast path: walks a block of text with no branch, and reads its tokens off afterwards.
//!
//! 1. Eight slices of the block are walked in lock step, each from a guessed state, and the state
//!    after every byte is stored. One walk waits on a load for each byte; eight overlap their waits.
//! 2. The slices are resynchronized: each is walked again from its true state, until that agrees
//!    with what is stored. Scanners fall into step quickly, so this is short.
//! 3. Part by part, the stored states that mean "a token began here" give the boundaries.
//! 4. The tokens between boundaries go to the batch, without the skipped ones. At a special one the
//!    interpreter takes over, until it reaches a boundary on which the stored states agree.

mod guess;
mod kernels;
mod table;

use std::ops::Range;

#[cfg(feature = "cli")]
pub(crate) use guess::likely_token_start;
pub use kernels::Vectors;
#[cfg(feature = "cli")]
pub(crate) use kernels::prefetch;
use kernels::{Boundaries, LANES, Lanes, find_boundaries, keep_tokens};
pub(crate) use kernels::{LARGE_BLOCK, MEDIUM_BLOCK, SMALL_BLOCK};
pub(crate) use table::FastTable;
use table::{AnyByteTable, ByteTable, Cell};

use super::batch::{Batch, MAX_READ_PER_BATCH, Window};
use super::interpreter::Interpreter;
use super::program::OutcomeId;

/// Resynchronizing a shorter slice costs less than a trial of its first state would.
const MIN_GUESSED_SLICE: usize = 1000;
/// Shorter slices would be little but resynchronizing.
const MIN_SLICE: usize = 12;

/// A block is read off in parts, so that their tokens, and any output for those, stay in a near cache.
const PART: usize = LARGE_BLOCK / 8;

/// A token that has run on for longer than this is costly to scan again.
pub(super) const LONG_TOKEN: u64 = 4096;

const MAX_PAUSE: u64 = 2 << 20;

pub(super) enum AnyFast<'t> {
    Narrow(Box<Fast<'t, u16>>),
    Wide(Box<Fast<'t, u32>>),
}

/// Where a walk has stopped inside a token that starts at the interpreter's position.
#[derive(Clone, Copy)]
pub(super) struct Carry {
    pub offset: u64,
    state: usize,
}

/// How a part has ended.
pub(super) enum Handover {
    /// The fast path can go on from here.
    Carry(Carry),
    /// The interpreter must go on, at least up to this offset.
    InterpretUntil(u64),
}

impl<'t> AnyFast<'t> {
    pub fn new(table: &'t AnyByteTable, vectors: Vectors) -> Self {
        match table {
            AnyByteTable::Narrow(table) => Self::Narrow(Box::new(Fast::new(table, vectors))),
            AnyByteTable::Wide(table) => Self::Wide(Box::new(Fast::new(table, vectors))),
        }
    }

    /// Scans one part of a block, which ends at `limit` or sooner.
    pub fn scan_part(
        &mut self,
        interpreter: &mut Interpreter,
        carry: Option<Carry>,
        window: Window,
        limit: u64,
        batch: &mut Batch,
    ) -> Handover {
        match self {
            Self::Narrow(fast) => fast.scan_part(interpreter, carry, window, limit, batch),
            Self::Wide(fast) => fast.scan_part(interpreter, carry, window, limit, batch),
        }
    }

    /// Whether the walk has stopped inside something like a comment, which more text can lengthen.
    pub fn is_in_self_loop(&self, carry: Carry) -> bool {
        match self {
            Self::Narrow(fast) => fast.table.is_self_loop(carry.state),
            Self::Wide(fast) => fast.table.is_self_loop(carry.state),
        }
    }

    /// Takes the carried token as ending where the walk stopped, unless that is in doubt.
    pub fn end_token(&self, interpreter: &mut Interpreter, carry: Carry, window: Window, batch: &mut Batch) -> bool {
        match self {
            Self::Narrow(fast) => fast.end_token(interpreter, carry, window, batch),
            Self::Wide(fast) => fast.end_token(interpreter, carry, window, batch),
        }
    }
}

pub(super) struct Fast<'t, C> {
    table: &'t ByteTable<C>,
    lanes: Lanes<'t, C>,
    vectors: Vectors,
    /// The state before the block, and then the state after each of its bytes.
    states: Vec<C>,
    /// The offsets of that block.
    block: Range<u64>,
    boundaries: Boundaries,
    /// How much text was last left to the interpreter. It doubles while parts keep failing.
    pause: u64,
}

impl<'t, C: Cell> Fast<'t, C> {
    fn new(table: &'t ByteTable<C>, vectors: Vectors) -> Self {
        Self {
            table,
            lanes: Lanes::new(table),
            vectors,
            states: Vec::new(),
            block: 0..0,
            boundaries: Boundaries::new(table.acts.len()),
            pause: 0,
        }
    }

    fn scan_part(
        &mut self,
        interpreter: &mut Interpreter,
        carry: Option<Carry>,
        window: Window,
        limit: u64,
        batch: &mut Batch,
    ) -> Handover {
        let from = carry.map_or(interpreter.registers.position(), |carry| carry.offset);
        let is_walked = self.block.contains(&from)
            && match carry {
                Some(carry) => self.states[self.index(from)].index() == carry.state,
                None => self.is_in_step(interpreter, window, from),
            };
        if !is_walked {
            let entry = carry.map_or_else(|| self.entry(interpreter, window), |carry| C::new(carry.state));
            let text = &window.text.as_bytes()[window.local(from)..window.local(limit)];
            self.block = from..from + self.walk(interpreter, entry, from, text) as u64;
        }
        let most = PART.min(self.boundaries.max_length());
        let part = from..self.block.end.min(limit).min(from + most as u64);
        let states = &self.states[self.index(part.start)..=self.index(part.end)];
        find_boundaries(self.vectors, states, &self.table.kinds, &mut self.boundaries);
        self.extract(interpreter, carry.is_some(), window, part, batch)
    }

    /// Where `states` has the state before the byte at `offset`.
    #[inline]
    fn index(&self, offset: u64) -> usize {
        (offset - self.block.start) as usize
    }

    /// Fills `states` for a block at the start of `text`, and returns its length.
    fn walk(&mut self, interpreter: &Interpreter, entry: C, from: u64, text: &[u8]) -> usize {
        // A caller may want only the first few tokens.
        let most = if self.states.is_empty() { SMALL_BLOCK } else { LARGE_BLOCK };
        let length = match text.len().min(most) {
            LARGE_BLOCK.. => LARGE_BLOCK,
            MEDIUM_BLOCK.. => MEDIUM_BLOCK,
            SMALL_BLOCK.. => SMALL_BLOCK,
            short if short < LANES * MIN_SLICE => return self.walk_alone(entry, text),
            other => other - other % LANES,
        };
        let (slice, mode) = (length / LANES, interpreter.registers.modes.current);
        // A token that has filled a whole block most likely fills this one too.
        let in_long_token = from - interpreter.registers.position() > MEDIUM_BLOCK as u64;
        let starts = std::array::from_fn(|lane| match lane {
            _ if lane == 0 || in_long_token => entry,
            _ if slice < MIN_GUESSED_SLICE => self.table.entry(mode, false),
            _ => guess::state_before(self.table, mode, &text[lane * slice..]),
        });
        self.make_room(entry, length);
        self.lanes.walk(self.vectors, starts, &text[..length], &mut self.states[1..=length]);
        for start in (1..LANES).map(|lane| lane * slice) {
            let (state, text) = (self.states[start], &text[start..start + slice]);
            resynchronize(self.table, state, text, &mut self.states[start + 1..=start + slice]);
        }
        length
    }

    fn entry(&self, interpreter: &Interpreter, window: Window) -> C {
        self.table.entry(
            interpreter.registers.modes.current,
            interpreter.matcher.is_at_anchor(&interpreter.registers, window),
        )
    }

    fn walk_alone(&mut self, mut state: C, text: &[u8]) -> usize {
        self.make_room(state, text.len());
        for (&byte, stored) in text.iter().zip(&mut self.states[1..]) {
            state = self.table.step(state, byte);
            *stored = state;
        }
        text.len()
    }

    fn make_room(&mut self, entry: C, length: usize) {
        if self.states.len() <= length {
            self.states.resize(length + 1, entry);
        }
        self.states[0] = entry;
    }

    /// Turns the boundaries of `part` into tokens.
    fn extract(
        &mut self,
        interpreter: &mut Interpreter,
        is_carried: bool,
        window: Window,
        part: Range<u64>,
        batch: &mut Batch,
    ) -> Handover {
        let found = &self.boundaries;
        let carry = Handover::Carry(Carry { offset: part.end, state: self.states[self.index(part.end)].index() });
        if found.len == 0 {
            return carry;
        }
        let boundary =
            |index: usize| Carry { offset: part.start + u64::from(found.offset(index)), state: found.ended_in(index) };
        // The boundary at which the next token starts, or the first one after its start.
        let mut next = 0;
        let mut is_whole = !is_carried || self.end_token(interpreter, boundary(0), window, batch);
        if interpreter.registers.position() + LONG_TOKEN < part.start {
            // The rollback may yield more tokens than one batch should hold.
            return Handover::InterpretUntil(part.start);
        }
        let (mut interpreted_bytes, read_limit) = (0, interpreter.matcher.bytes_read + MAX_READ_PER_BATCH);
        loop {
            if is_whole && self.is_in_step(interpreter, window, part.start) {
                while boundary(next).offset < interpreter.registers.position() {
                    next += 1;
                }
                let first = next;
                next = keep_tokens(
                    self.vectors,
                    found,
                    next,
                    self.table.kinds_for(batch),
                    window.local(part.start) as u32,
                    batch,
                );
                self.store(interpreter, (first + 1..next + 1).map(|index| found.ended_in(index)));
                interpreter.registers.move_to(boundary(next).offset);
                if next + 1 == found.len {
                    self.pause = 0;
                    return carry;
                }
                // The actions that are run count towards the limit too.
                if interpreter.matcher.bytes_read <= read_limit
                    && self.end_token(interpreter, boundary(next + 1), window, batch)
                {
                    continue;
                }
            }
            let before = interpreter.registers.position();
            if interpreter.has_ended()
                || interpreter.matcher.bytes_read > read_limit
                || interpreter.take_next(window, batch, &mut ()).is_err()
                || interpreter.registers.position() >= part.end
            {
                return Handover::InterpretUntil(part.end);
            }
            interpreted_bytes += interpreter.registers.position() - before;
            // Where nearly all text needs the interpreter, keeping step with it only costs time.
            if interpreted_bytes > LONG_TOKEN
                && interpreted_bytes * 8 > (interpreter.registers.position().saturating_sub(part.start)) * 7
            {
                self.pause = (2 * self.pause).clamp(part.end - part.start, MAX_PAUSE);
                return Handover::InterpretUntil(interpreter.registers.position() + self.pause);
            }
            is_whole = true;
        }
    }

    /// Gives the variables what the tokens that have ended in `states` store.
    ///
    /// Only the last store in each counts, so for a flag that every token sets, this looks at one token.
    #[inline]
    fn store(&self, interpreter: &mut Interpreter, states: impl DoubleEndedIterator<Item = usize>) {
        let mut waiting = self.table.stores.all_slots;
        for state in states.rev() {
            if waiting == 0 {
                break;
            }
            let (slots, list) = self.table.stores.by_state[state];
            if slots & waiting != 0 {
                interpreter.store(list, |slot| waiting >> slot & 1 == 1);
                waiting &= !slots;
            }
        }
    }

    /// Whether the stored states go on from the interpreter's position as its own would, and that is not before `from`.
    #[inline]
    fn is_in_step(&self, interpreter: &Interpreter, window: Window, from: u64) -> bool {
        let position = interpreter.registers.position();
        // The table knows nothing of a token that starts before its match.
        !interpreter.has_ended()
            && interpreter.registers.more_from.is_none()
            && position >= from
            && self.states[self.index(position) + 1]
                == self.table.step(self.entry(interpreter, window), window.text.as_bytes()[window.local(position)])
    }

    #[inline]
    fn end_token(&self, interpreter: &mut Interpreter, end: Carry, window: Window, batch: &mut Batch) -> bool {
        let kinds = self.table.kinds_for(batch);
        if kinds.special.contains(&end.state) {
            let Some(outcome) = self.table.acts[end.state] else { return false };
            let length = (end.offset - interpreter.registers.position()) as usize;
            interpreter.take_match(outcome, length, window, batch).expect("an action that reads on is a trap");
            return true;
        }
        self.store(interpreter, std::iter::once(end.state));
        if kinds.unskipped.contains(&end.state) {
            batch.push(
                window.local(interpreter.registers.position())..window.local(end.offset),
                kinds.first_outcome + end.state as OutcomeId,
                false,
            );
        }
        interpreter.registers.move_to(end.offset);
        true
    }
}

/// Walks `text` from its true `state`, and corrects `stored` until the two agree.
#[inline(never)]
fn resynchronize<C: Cell>(table: &ByteTable<C>, mut state: C, text: &[u8], stored: &mut [C]) {
    let (stored, mut at) = (&mut stored[..text.len()], 0);
    while at < text.len() {
        state = table.step(state, text[at]);
        // Long walks are in comments, where the state seldom changes. While it stays, a predicted
        // branch stands in for waiting on each load.
        loop {
            if std::mem::replace(&mut stored[at], state) == state {
                return;
            }
            at += 1;
            if text.get(at).is_none_or(|&byte| table.step(state, byte) != state) {
                break;
            }
        }
    }
}
