//! A piece of the tape, what is known about it, and how a format sees it.

use std::ops::Range;

use super::recent::{Recent, ShortKey};
use super::report::Report;
use crate::grammar::spec::Spec;
use crate::scan::batch::{Batch, Window};
use crate::scan::program::{Outcome, OutcomeId};
use crate::text::ids::ModeId;
use crate::text::{Locator, Position};

/// Some rows, and the mode of each if the sieve has looked at them.
#[derive(Default)]
pub(super) struct Sifted {
    pub batch: Batch,
    pub modes: Vec<ModeId>,
}

impl Sifted {
    pub fn clear(&mut self) {
        self.batch.clear();
        self.modes.clear();
    }

    pub fn push(&mut self, span: Range<usize>, outcome: OutcomeId, is_error: bool, mode: ModeId) {
        self.batch.push(span, outcome, is_error);
        self.modes.push(mode);
    }
}

/// Some tokens, with the text that they lie in.
#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    pub window: Window<'a>,
    pub batch: &'a Batch,
    pub modes: &'a [ModeId],
    pub outcomes: &'a [Outcome],
}

impl<'a> Piece<'a> {
    pub fn new(window: Window<'a>, Sifted { batch, modes }: &'a Sifted, outcomes: &'a [Outcome]) -> Self {
        Self { window, batch, modes, outcomes }
    }

    #[inline(always)]
    pub fn token(&self, index: usize) -> (Range<usize>, &'a Outcome) {
        let (span, outcome) = self.batch.get(index);
        (span, &self.outcomes[outcome as usize])
    }
}

/// What is known about one piece. The lists are empty unless the format wants them.
#[derive(Default)]
pub(super) struct Notes {
    pub tokens_before: u64,
    /// At or before the first token, if the format wants places.
    pub locator: Option<Locator>,
    /// Where each token ends, and its bytes in the file.
    pub ends: Vec<Position>,
    pub stored_spans: Vec<Range<u64>>,
    /// One for each error token.
    pub messages: Vec<String>,
    /// Each token's number in the symbol table, or 0.
    pub symbols: Vec<usize>,
    /// The indices of the tokens that are symbols.
    symbol_tokens: Vec<u32>,
    /// Those of them that still need their numbers.
    pub unnumbered: Vec<u32>,
    pub reports: Vec<Report>,
}

const KEYS_AT_ONCE: usize = 128;

impl Notes {
    /// Numbers the symbols that this thread remembers. It may run before the piece's turn.
    ///
    /// Each loop writes first and then decides whether to count, so no branch stops its loads from overlapping.
    pub fn recall_symbols(&mut self, piece: Piece, recent: &Recent) {
        let ids = &piece.batch.outcomes[..piece.batch.len];
        self.symbol_tokens.resize(ids.len(), 0);
        let (symbol_tokens, mut count) = (self.symbol_tokens.as_mut_slice(), 0);
        for (index, &id) in ids.iter().enumerate() {
            symbol_tokens[count] = index as u32;
            count += usize::from(piece.outcomes[id as usize].is_symbol);
        }
        self.symbol_tokens.truncate(count);

        self.symbols.clear();
        self.symbols.resize(ids.len(), 0);
        self.unnumbered.resize(count, 0);
        let (symbols, unnumbered, mut count) = (self.symbols.as_mut_slice(), self.unnumbered.as_mut_slice(), 0);
        let (starts, ends) = (&piece.batch.starts[..ids.len()], &piece.batch.ends[..ids.len()]);
        let mut keys = [ShortKey::default(); KEYS_AT_ONCE];
        for indices in self.symbol_tokens.chunks(KEYS_AT_ONCE) {
            for (key, index) in keys.iter_mut().zip(indices.iter().map(|&index| index as usize)) {
                let class = piece.outcomes[ids[index] as usize].class;
                *key = ShortKey::new(class, piece.window.text, starts[index] as usize..ends[index] as usize);
                recent.prefetch(key);
            }
            for (key, &index) in keys.iter().zip(indices) {
                let number = recent.get(key);
                (symbols[index as usize], unnumbered[count]) = (number, index);
                count += usize::from(number == 0);
            }
        }
        self.unnumbered.truncate(count);
    }

    /// It may run after the piece's turn.
    pub fn count_symbols(&self, recent: &mut Recent) {
        for &index in &self.symbol_tokens {
            recent.count(self.symbols[index as usize]);
        }
    }

    /// Finds the positions of the ends. It may run after the piece's turn.
    pub fn locate_ends(&mut self, Piece { window, batch, .. }: Piece) {
        let (bytes, mut locator) = (window.text.as_bytes(), self.locator.clone().expect("ends need places"));
        self.ends.clear();
        for &end in &batch.ends[..batch.len] {
            self.ends.push(locator.step_to(bytes, window.base, window.base + u64::from(end)));
        }
    }
}

/// The class of a run of blanks, on a tape that keeps skipped text.
const BLANK_CLASS: &str = "<blank>";

const NOWHERE: Position = Position { line: 0, column: 0 };

/// A token, as a format sees it.
pub(crate) struct Row<'a> {
    /// How many tokens come before it.
    pub index: u64,
    pub outcome: &'a Outcome,
    /// The text that the token lies in.
    pub text: &'a str,
    pub span: Range<usize>,
    pub position: Position,
    pub symbol: Option<usize>,
}

impl<'a> Row<'a> {
    #[inline]
    pub fn lexeme(&self) -> &'a str {
        &self.text[self.span.clone()]
    }

    /// The name of its class. Skipped text goes by its rule's name.
    pub fn class<'s>(&self, spec: &'s Spec) -> &'s str {
        match self.outcome.rule {
            _ if !self.outcome.is_skipped() => &spec[self.outcome.class].name,
            Some(rule) => &spec[rule].name,
            None => BLANK_CLASS,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Rows<'a> {
    pub(super) piece: Piece<'a>,
    pub(super) notes: &'a Notes,
}

impl<'a> Rows<'a> {
    pub fn outcome_ids(self) -> &'a [OutcomeId] {
        &self.piece.batch.outcomes[..self.piece.batch.len]
    }

    /// Each row's outcome and lexeme, for a format that needs no more.
    #[inline]
    pub fn lexemes(self) -> impl Iterator<Item = (&'a Outcome, &'a str)> {
        let Piece { window, batch, outcomes, .. } = self.piece;
        batch.iter_from(0).map(move |(span, id)| (&outcomes[id as usize], &window.text[span]))
    }

    #[inline]
    pub fn iter(self) -> impl Iterator<Item = Row<'a>> {
        let (Piece { window, batch, .. }, mut locator) = (self.piece, self.notes.locator.clone());
        batch.iter_from(0).enumerate().map(move |(at, (span, _))| {
            let (bytes, offset) = (window.text.as_bytes(), window.base + span.start as u64);
            self.row(at, locator.as_mut().map_or(NOWHERE, |locator| locator.step_to(bytes, window.base, offset)))
        })
    }

    #[inline]
    pub fn row(self, at: usize, position: Position) -> Row<'a> {
        let (span, outcome) = self.piece.token(at);
        let symbol = self.notes.symbols.get(at).copied().filter(|&number| number > 0);
        Row {
            index: self.notes.tokens_before + at as u64,
            outcome,
            text: self.piece.window.text,
            span,
            position,
            symbol,
        }
    }

    /// The same rows as lists, for a format that has asked for places and symbols.
    #[inline(always)]
    pub fn lists(self) -> Lists<'a> {
        let Self { piece: Piece { window, batch, outcomes, .. }, notes } = self;
        Lists {
            window,
            locator: notes.locator.clone().expect("the format has asked for places"),
            outcomes,
            ids: &batch.outcomes[..batch.len],
            starts: &batch.starts[..batch.len],
            ends: &batch.ends[..batch.len],
            symbols: &notes.symbols[..batch.len],
        }
    }
}

/// Rows as lists of one length, which a loop reads with the fewest checks.
pub(crate) struct Lists<'a> {
    pub window: Window<'a>,
    pub locator: Locator,
    pub outcomes: &'a [Outcome],
    pub ids: &'a [OutcomeId],
    pub starts: &'a [u32],
    pub ends: &'a [u32],
    /// 0 for a token that is no symbol.
    pub symbols: &'a [usize],
}

/// What an export knows only if its extras ask for it. `row` must be one of these rows.
impl<'a> Rows<'a> {
    fn place_of(self, row: &Row) -> usize {
        (row.index - self.notes.tokens_before) as usize
    }

    pub fn mode_of(self, row: &Row) -> ModeId {
        self.piece.modes[self.place_of(row)]
    }

    pub fn end_of(self, row: &Row) -> Position {
        self.notes.ends[self.place_of(row)]
    }

    pub fn stored_span_of(self, row: &Row) -> &'a Range<u64> {
        &self.notes.stored_spans[self.place_of(row)]
    }

    pub fn message_of(self, row: &Row) -> Option<&'a str> {
        let error = self.piece.batch.errors.binary_search(&(self.place_of(row) as u32)).ok()?;
        Some(&self.notes.messages[error])
    }
}

#[cfg(test)]
impl Rows<'_> {
    /// Hands `take` the rows of some `tokens` of a text that begins at `first`. Each has its outcome and its symbol.
    pub fn with(
        text: &str,
        first: Position,
        outcomes: &[Outcome],
        tokens: impl IntoIterator<Item = (Range<usize>, usize, usize)>,
        take: impl FnOnce(Rows),
    ) {
        let (mut sifted, mut notes) = (Sifted::default(), Notes::default());
        notes.locator = Some(Locator::at(0, first));
        for (span, outcome, symbol) in tokens {
            sifted.batch.push(span, outcome as OutcomeId, false);
            notes.symbols.push(symbol);
        }
        take(Rows { piece: Piece::new(Window { text, base: 0, is_last: true }, &sifted, outcomes), notes: &notes });
    }
}
