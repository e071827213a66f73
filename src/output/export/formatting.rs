//! From tokens to output, on one thread.

use std::io;

use super::annotate::{Annotator, Overflow};
use super::recent::Recent;
use super::rows::{Notes, Piece, Rows, Sifted};
use super::settings::{Export, Formatter, Writer};
use super::sieve::Sieve;
use crate::scan::batch::Window;
use crate::scan::scanner::Status;
use crate::scan::stream::Buffer;

/// A write is a system call, so batches are joined until they have this many tokens.
const TOKENS_PER_WRITE: usize = 16_000;
/// Output with places is many times its input, and less of it fits the cache.
const PLACED_TOKENS_PER_WRITE: usize = 1000;
/// A caller can stop only at a write.
const MAX_SCANS_PER_WRITE: usize = 12;

/// The scan as far as it is known to be right.
pub(super) struct Committed<'l> {
    pub scanner: Sieve<'l>,
    pub buffer: Buffer,
    pub annotator: Annotator<'l>,
    pub has_ended: bool,
}

/// Some tokens on their way to the output.
#[derive(Default)]
pub(super) struct Found {
    pub sifted: Sifted,
    pub notes: Notes,
}

/// What one thread needs to turn tokens into output.
pub(super) struct Formatting<'a, F: Formatter> {
    export: Export<'a>,
    formatter: &'a F,
    recent: Recent,
    pub part: F::Part,
}

impl<'a, F: Formatter> Formatting<'a, F> {
    pub fn new(export: Export<'a>, formatter: &'a F) -> Self {
        Self { export, formatter, recent: Recent::new(export.is_file), part: F::Part::default() }
    }

    fn piece<'p>(&self, window: Window<'p>, sifted: &'p Sifted) -> Piece<'p>
    where
        'a: 'p,
    {
        Piece::new(window, sifted, self.export.tables.outcome_list())
    }

    /// The work on some tokens that can be done before their turn.
    pub fn prepare(&self, window: Window, found: &mut Found) {
        if self.export.detail.symbols {
            found.notes.recall_symbols(self.piece(window, &found.sifted), &self.recent);
        }
    }

    /// The work that must be done in turn, once `scanner` has passed the tokens.
    pub fn annotate(
        &mut self,
        window: Window,
        found: &mut Found,
        scanner: &Sieve,
        annotator: &mut Annotator,
        overflow: Overflow,
    ) {
        annotator.annotate(self.piece(window, &found.sifted), scanner, &mut found.notes, &mut self.recent, overflow);
    }

    /// The work that can be done after their turn.
    pub fn format(&mut self, window: Window, found: &mut Found) {
        let piece = self.piece(window, &found.sifted);
        found.notes.count_symbols(&mut self.recent);
        if self.export.extras.ends {
            found.notes.locate_ends(piece);
        }
        self.formatter.format(Rows { piece, notes: &found.notes }, &mut self.part);
    }

    /// Scans and writes all that the buffer holds, a batch at a time.
    pub fn write_all(
        &mut self,
        committed: &mut Committed,
        found: &mut Found,
        write: Writer<F::Part>,
    ) -> io::Result<()> {
        let (window, mut status) = (committed.buffer.window(), Status::More);
        let enough = if self.export.detail.places { PLACED_TOKENS_PER_WRITE } else { TOKENS_PER_WRITE };
        while status == Status::More {
            found.sifted.clear();
            for _ in 0..MAX_SCANS_PER_WRITE {
                status = committed.scanner.scan(window, &mut found.sifted);
                if status != Status::More || found.sifted.batch.len >= enough {
                    break;
                }
            }
            self.prepare(window, found);
            let mut written = Ok(());
            self.annotate(window, found, &committed.scanner, &mut committed.annotator, &mut |reports| {
                if written.is_ok() {
                    written = write(&mut F::Part::default(), reports);
                }
                reports.clear();
            });
            written?;
            self.format(window, found);
            write(&mut self.part, &found.notes.reports)?;
        }
        committed.has_ended = status == Status::Ended;
        committed.buffer.release(committed.scanner.settled());
        Ok(())
    }

    pub fn hand_in_counts(self, committed: &mut Committed) {
        for (number, &count) in self.recent.counts.iter().enumerate().skip(1) {
            committed.annotator.symbols.count(number, count);
        }
    }
}
