//! The pass that must see the pieces in order: where each starts, new symbols, and error reports.

use std::ops::Range;

use super::recent::{Recent, ShortKey};
use super::report::{Excerpt, Report, excerpt};
use super::rows::{Notes, Piece};
use super::settings::{Detail, Export, Extras};
use super::sieve::Sieve;
use crate::scan::batch::Window;
use crate::scan::program::{Outcome, Program};
use crate::scan::{Fault, LexicalError, SymbolTable};
use crate::text::diagnostic::Diagnostic;
use crate::text::{BadBytes, Locator, Position, StoredOffsets};

const REPORTS_AT_ONCE: usize = 4096;

/// May empty a list of reports that has grown long. One token can hold any number of bad bytes.
pub(super) type Overflow<'a> = &'a mut dyn FnMut(&mut Vec<Report>);

/// What opened the outermost open mode: its text is gone by the time that it proves an error.
struct Opener {
    offset: u64,
    positions: Range<Position>,
    stored_span: Range<u64>,
    excerpt: Excerpt,
}

pub(super) struct Annotator<'l> {
    program: &'l Program,
    detail: Detail,
    extras: Extras,
    locator: Locator,
    tokens: u64,
    opener: Option<Opener>,
    /// Those that have been read and not yet reported, in order.
    pub bad_bytes: BadBytes,
    pub offsets: StoredOffsets,
    pub symbols: SymbolTable,
    pub errors: u64,
    pub stopped: bool,
}

impl<'l> Annotator<'l> {
    pub fn new(Export { tables, detail, extras, .. }: Export<'l>) -> Self {
        let program = &tables.program;
        let symbols = SymbolTable::new(&program.spec);
        Self {
            program,
            detail,
            extras,
            locator: Locator::new(),
            tokens: 0,
            opener: None,
            bad_bytes: BadBytes::default(),
            offsets: StoredOffsets::default(),
            symbols,
            errors: 0,
            stopped: false,
        }
    }

    /// Annotates the next piece, which `scanner` has just finished.
    pub fn annotate(
        &mut self,
        piece: Piece,
        scanner: &Sieve,
        notes: &mut Notes,
        recent: &mut Recent,
        overflow: Overflow,
    ) {
        let Piece { window, batch, .. } = piece;
        let bytes = window.text.as_bytes();
        self.start_notes(notes, batch.len);
        if let Some((offset, text)) = scanner.interpreter().unclosed()
            && self.opener.as_ref().is_none_or(|known| known.offset != offset)
        {
            self.opener = Some(self.find_opener(window, offset..offset + text.len() as u64));
        }
        self.report_errors(piece, scanner.settled(), notes, overflow);
        if self.extras.offsets {
            for (span, _) in batch.iter_from(0) {
                let [start, end] = [span.start, span.end].map(|at| self.offsets.pass_to(window.base + at as u64));
                notes.stored_spans.push(start..end);
            }
            self.offsets.pass_to(scanner.settled());
        }
        self.number_symbols(piece, notes, recent);
        self.locator.leap_to(bytes, window.base, scanner.settled());
    }

    fn find_opener(&self, window: Window, span: Range<u64>) -> Opener {
        let mut locator = self.locator.clone();
        let [start, end] = [span.start, span.end].map(|at| locator.leap_to(window.text.as_bytes(), window.base, at));
        Opener {
            offset: span.start,
            positions: start..end,
            stored_span: self.stored_offset(span.start)..self.stored_offset(span.end),
            excerpt: excerpt(window, span.start),
        }
    }

    fn stored_offset(&self, offset: u64) -> u64 {
        if self.extras.offsets { self.offsets.peek(offset) } else { 0 }
    }

    fn number_symbols(&mut self, piece: Piece, notes: &mut Notes, recent: &mut Recent) {
        let (window, mut locator) = (piece.window, self.locator.clone());
        for index in notes.unnumbered.drain(..).map(|index| index as usize) {
            let (span, outcome) = piece.token(index);
            let key = ShortKey::new(outcome.class, window.text, span.clone());
            let mut number = recent.get(&key);
            if number == 0 {
                let offset = window.base + span.start as u64;
                let line = || locator.step_to(window.text.as_bytes(), window.base, offset).line;
                number = self.symbols.number(outcome.class, &window.text[span], line);
                recent.put(&key, number);
            }
            notes.symbols[index] = number;
        }
    }

    /// Annotates the scanner's last batch: the error on the text that opened a mode.
    ///
    /// With skipped text kept, a row before has that text. Then this row stands at the `end` of the input.
    pub fn annotate_opener(&mut self, piece: Piece, end: u64, notes: &mut Notes) {
        let Opener { mut positions, mut stored_span, excerpt, .. } =
            self.opener.take().expect("an earlier piece had the opener");
        let (span, outcome) = piece.token(0);
        let offset = piece.window.base + span.start as u64;
        let error = self.error(&piece.window.text[span], positions.start, Some(outcome));
        if self.extras.skipped {
            positions = self.locator.position()..self.locator.position();
            stored_span = self.stored_offset(end)..self.stored_offset(end);
        }
        self.start_notes(notes, 1);
        notes.locator = Some(Locator::at(offset, positions.start));
        (notes.ends, notes.symbols) = (vec![positions.end], vec![0]);
        notes.stored_spans.push(stored_span);
        notes.messages.push(error.message.clone());
        notes.reports.push(Report { error, excerpt: self.is_printed().then_some(excerpt) });
        self.errors += 1;
    }

    /// The error of a token with this `outcome`, or with none, of undecodable bytes.
    fn error(&self, lexeme: &str, position: Position, outcome: Option<&Outcome>) -> LexicalError {
        let (fault, rule) = outcome.map_or((None, None), |outcome| (outcome.fault, outcome.rule));
        let message = outcome
            .and_then(|outcome| self.program.message(outcome, lexeme))
            .unwrap_or_else(|| self.bad_bytes.message());
        LexicalError { lexeme: lexeme.into(), position, message, fault, rule }
    }

    fn start_notes(&mut self, notes: &mut Notes, tokens: usize) {
        (notes.tokens_before, notes.locator) = (self.tokens, self.detail.places.then(|| self.locator.clone()));
        notes.reports.clear();
        notes.stored_spans.clear();
        notes.messages.clear();
        self.tokens += tokens as u64;
    }

    fn is_printed(&self) -> bool {
        self.errors < Diagnostic::MAX_SHOWN as u64
    }

    /// Reports the error tokens and the undecodable bytes before `settled`, in order of place.
    fn report_errors(&mut self, piece: Piece, settled: u64, notes: &mut Notes, overflow: Overflow) {
        let Notes { reports, messages, .. } = notes;
        let Piece { window, batch, .. } = piece;
        let mut tokens = batch.errors.iter().map(|&index| batch.get(index as usize)).peekable();
        let mut locator = self.locator.clone();
        loop {
            if reports.len() >= REPORTS_AT_ONCE {
                overflow(reports);
            }
            let after_next_token = tokens.peek().map_or(u64::MAX, |(span, _)| window.base + span.start as u64 + 1);
            let (span, outcome) = match self.bad_bytes.pop_before(settled.min(after_next_token)) {
                Some(offset) => {
                    let span = window.local(offset)..window.local(offset) + char::REPLACEMENT_CHARACTER.len_utf8();
                    // An error token that is only these bytes is the same error.
                    tokens.next_if(|token| {
                        token.0 == span && !self.program.outcomes[token.1].fault.is_some_and(Fault::is_fatal)
                    });
                    (span, None)
                }
                None => match tokens.next() {
                    Some((span, outcome)) => (span, Some(&self.program.outcomes[outcome])),
                    None => return,
                },
            };
            self.stopped |= outcome.and_then(|outcome| outcome.fault).is_some_and(Fault::is_fatal);
            let is_printed = self.is_printed() || self.stopped;
            self.errors += 1;
            let needs_message = self.extras.messages && messages.len() + tokens.len() < batch.errors.len();
            if is_printed || self.detail.all_errors || needs_message {
                let (offset, lexeme) = (window.base + span.start as u64, &window.text[span]);
                let position = locator.leap_to(window.text.as_bytes(), window.base, offset);
                let error = self.error(lexeme, position, outcome);
                if needs_message {
                    messages.push(error.message.clone());
                }
                reports.push(Report { error, excerpt: is_printed.then(|| excerpt(window, offset)) });
            }
        }
    }
}
