//! Tokens pulled one at a time from a text in memory.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;

use super::batch::{Batch, Window};
use super::fault::Fault;
use super::program::{Outcome, OutcomeId};
use super::scanner::{Scanner, Status, Tuning};
use super::tables::Tables;
use crate::grammar::spec::Spec;
use crate::text::ids::{DfaStateId, RuleId, TokenId};
use crate::text::{mark_length, verbatim};

/// A token, or a lexical error. It borrows from both the lexer and the text.
#[derive(Clone, Copy)]
pub struct Token<'l, 't> {
    spec: &'l Spec,
    outcome: &'l Outcome,
    /// Cutting the lexeme out checks two character boundaries, so it waits until asked for.
    text: &'t str,
    base: u64,
    start: usize,
    end: usize,
}

impl<'l, 't> Token<'l, 't> {
    #[inline]
    pub(super) fn new(
        spec: &'l Spec,
        outcomes: &'l [Outcome],
        window: Window<'t>,
        (span, outcome): (Range<usize>, OutcomeId),
    ) -> Self {
        Self {
            spec,
            outcome: &outcomes[outcome as usize],
            text: window.text,
            base: window.base,
            start: span.start,
            end: span.end,
        }
    }

    /// The class's name: a literal's own text, a token rule's `<name>`, or `<error>`.
    #[inline]
    pub fn class(&self) -> &'l str {
        &self.spec[self.outcome.class].name
    }

    /// The class's id, which is quicker to compare than its name. See [`crate::Lexer::class_id`].
    #[inline]
    pub fn class_id(&self) -> TokenId {
        self.outcome.class
    }

    /// The class's number, as `%code` gives it. Errors have 0.
    #[inline]
    pub fn code(&self) -> u32 {
        self.spec[self.outcome.class].code
    }

    /// The token's text.
    #[inline]
    pub fn lexeme(&self) -> &'t str {
        &self.text[self.start..self.end]
    }

    /// The bytes of the text that the token covers.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.base as usize + self.start..self.base as usize + self.end
    }

    /// The start of [`Self::span`], for streams that may be longer than `usize` can count.
    #[inline]
    pub fn offset(&self) -> u64 {
        self.base + self.start as u64
    }

    /// What is wrong, if this is a lexical error.
    #[inline]
    pub fn fault(&self) -> Option<Fault> {
        self.outcome.fault
    }

    /// What is wrong in words, if this is a lexical error. An error rule may say its own.
    pub fn message(&self) -> Option<String> {
        self.fault().map(|fault| fault.message_in(self.spec, self.rule(), self.lexeme()))
    }

    /// The rule that won, if one did.
    pub fn rule(&self) -> Option<RuleId> {
        self.outcome.rule
    }

    /// The state of the pruned automaton in which the match ended. Errors have none.
    pub fn state(&self) -> Option<DfaStateId> {
        self.outcome.state
    }

    /// Whether the lexeme belongs in the symbol table.
    #[inline]
    pub fn is_symbol(&self) -> bool {
        self.outcome.is_symbol
    }
}

impl PartialEq for Token<'_, '_> {
    /// Tokens are equal if their class's name, lexeme, offset and fault are.
    fn eq(&self, other: &Self) -> bool {
        self.offset() == other.offset()
            && self.fault() == other.fault()
            && self.class() == other.class()
            && self.lexeme() == other.lexeme()
    }
}

impl Eq for Token<'_, '_> {}

impl fmt::Debug for Token<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        verbatim!(write!(f, "{} {:?} at {:?}", self.class(), self.lexeme(), self.span()))
    }
}

/// The tokens of a text, from [`crate::Lexer::tokens`].
pub struct Tokens<'l, 't> {
    text: &'t str,
    window: Window<'t>,
    batch: Batch,
    next: usize,
    /// Boxed, so that the fields above can live in registers while a caller loops.
    scanner: Box<Scanner<'l>>,
    has_ended: bool,
    spec: &'l Spec,
    outcomes: &'l [Outcome],
}

impl<'l, 't> Tokens<'l, 't> {
    pub(crate) fn new(tables: &'l Tables, text: &'t str, tuning: Tuning) -> Self {
        Self {
            text,
            window: Window { text: "", base: 0, is_last: false },
            batch: Batch::default(),
            next: 0,
            scanner: Box::new(Scanner::new(tables, tuning, mark_length(text) as u64)),
            has_ended: false,
            spec: &tables.program.spec,
            outcomes: &[],
        }
    }

    /// How many bytes the interpreter has read so far, in place of the fast path. Not part of the stable API.
    #[doc(hidden)]
    pub fn interpreted_bytes(&self) -> u64 {
        self.scanner.interpreter.matcher.bytes_read
    }

    /// The same tokens, until `should_stop` says so. It is asked between batches, each a bounded piece of work.
    #[cfg(any(feature = "cli", feature = "page"))]
    pub(crate) fn until<F: FnMut() -> bool>(self, should_stop: F) -> Until<'l, 't, F> {
        Until { tokens: self, should_stop }
    }

    fn refill(&mut self) -> bool {
        self.refill_until(&mut || false)
    }

    /// Scans until the batch holds a token. Returns whether it does.
    #[inline(never)]
    fn refill_until(&mut self, should_stop: &mut dyn FnMut() -> bool) -> bool {
        self.batch.clear();
        self.next = 0;
        while self.batch.len == 0 && !self.has_ended && !should_stop() {
            self.slide_window();
            self.has_ended = self.scanner.scan(self.window, &mut self.batch) == Status::Ended && self.batch.len == 0;
            if self.has_ended
                && let Some(last) = self.scanner.interpreter.last_batch(&mut self.batch)
            {
                self.window = Window {
                    text: &self.text[last.base as usize..last.end() as usize],
                    base: last.base,
                    is_last: true,
                };
            }
        }
        self.outcomes = self.scanner.tables.outcome_list();
        self.batch.len > 0
    }

    /// A batch's offsets have 32 bits, so the window slides over a longer text.
    fn slide_window(&mut self) {
        let before_settled = (self.scanner.settled() as usize).saturating_sub(1);
        let start = self.text.floor_char_boundary(before_settled).max(mark_length(self.text));
        let end = self.text.ceil_char_boundary(start.saturating_add(self.scanner.tuning.max_token_length + 8));
        self.window = Window { text: &self.text[start..end], base: start as u64, is_last: end == self.text.len() };
    }
}

impl<'l, 't> Iterator for Tokens<'l, 't> {
    type Item = Token<'l, 't>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.next == self.batch.len && !self.refill() {
            return None;
        }
        self.next += 1;
        Some(Token::new(self.spec, self.outcomes, self.window, self.batch.get(self.next - 1)))
    }

    #[inline]
    fn fold<B, F: FnMut(B, Self::Item) -> B>(mut self, mut total: B, mut add: F) -> B {
        loop {
            let Self { spec, outcomes, window, .. } = self;
            total = self
                .batch
                .iter_from(self.next)
                .fold(total, |total, found| add(total, Token::new(spec, outcomes, window, found)));
            if !self.refill() {
                return total;
            }
        }
    }
}

/// The tokens of a scan that can be stopped, from [`Tokens::until`].
#[cfg(any(feature = "cli", feature = "page"))]
pub(crate) struct Until<'l, 't, F> {
    tokens: Tokens<'l, 't>,
    should_stop: F,
}

#[cfg(any(feature = "cli", feature = "page"))]
impl<F> Until<'_, '_, F> {
    /// Whether the scan is short of the text's end. Ask once there is no next token.
    pub fn was_stopped(&self) -> bool {
        !self.tokens.has_ended
    }
}

#[cfg(any(feature = "cli", feature = "page"))]
impl<'l, 't, F: FnMut() -> bool> Iterator for Until<'l, 't, F> {
    type Item = Token<'l, 't>;

    fn next(&mut self) -> Option<Self::Item> {
        let tokens = &mut self.tokens;
        if tokens.next == tokens.batch.len && !tokens.refill_until(&mut self.should_stop) {
            return None;
        }
        tokens.next()
    }
}

impl FusedIterator for Tokens<'_, '_> {}

impl fmt::Debug for Tokens<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tokens").finish_non_exhaustive()
    }
}
