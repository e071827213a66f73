//! Streams an input of any size through the scanner and into an output format.
//!
//! Each piece of the input passes four steps: it is scanned, annotated with places and symbols,
//! formatted, and written. Annotating and writing go in order. The other two can run on any thread.

mod annotate;
mod parallel;
pub(crate) mod turns;

use std::io::{self, Read};

use annotate::{Annotator, Notes, Piece};
pub(crate) use annotate::{Detail, Excerpt, Report, Row, Rows};

use super::batch::Batch;
use super::scanner::{Scanner, Status, Tuning};
use super::stream::Buffer;
use super::symbols::SymbolTable;
use crate::source::{Encoding, TextReader};
use crate::table::Table;

/// Output with places is up to a hundred times the input, so smaller blocks keep it in the cache.
const BULKY_BLOCK: usize = 17 << 10;

/// An output format.
pub(crate) trait Formatter: Sync {
    /// The output for some rows.
    type Part: Default + Send;

    /// Adds the output for `rows` to `part`.
    fn format(&self, rows: Rows, part: &mut Self::Part);
}

/// Takes each part in order, with its errors, and leaves the part empty.
pub(crate) type Writer<'a, Part> = &'a mut (dyn FnMut(&mut Part, &[Report]) -> io::Result<()> + Send);

/// How one input is scanned.
#[derive(Clone, Copy)]
pub(crate) struct Export<'l> {
    pub table: &'l Table,
    pub encoding: Option<Encoding>,
    pub tuning: Tuning,
    pub detail: Detail,
    pub threads: usize,
}

/// What is known once an input has ended.
pub(crate) struct Summary {
    pub symbols: SymbolTable,
    pub errors: u64,
    /// The scan could not go on to the end.
    pub stopped: bool,
    pub assumed_1252: bool,
}

/// Why an export did not finish.
#[derive(Debug)]
pub(crate) enum ExportError {
    Read(io::Error),
    Write(io::Error),
}

impl Export<'_> {
    pub fn run<F: Formatter>(
        mut self,
        reader: impl Read + Send,
        formatter: &F,
        write: Writer<F::Part>,
    ) -> Result<Summary, ExportError> {
        if self.detail.places {
            self.tuning.read_size = self.tuning.read_size.min(4 * BULKY_BLOCK);
            self.tuning.block_size = self.tuning.block_size.min(BULKY_BLOCK);
        }
        let mut reader = TextReader::new(reader, self.encoding, self.tuning.read_size);
        if self.threads > 1 {
            return parallel::run(self, reader, formatter, write);
        }
        let mut scanner = Scanner::new(self.table, self.tuning);
        let mut annotator = Annotator::new(self.table, self.detail);
        let (mut buffer, mut batch, mut notes, mut part) =
            (Buffer::default(), Batch::default(), Notes::default(), F::Part::default());
        let mut status = Status::NeedsText;
        while status != Status::Ended {
            if status == Status::NeedsText {
                buffer.release(scanner.settled());
                buffer.is_last = reader.read(&mut buffer.text, &mut annotator.bad_bytes).map_err(ExportError::Read)?;
            }
            batch.clear();
            status = scanner.scan(buffer.window(), &mut batch);
            let piece = Piece { window: buffer.window(), batch: &batch };
            annotator.annotate(piece, &scanner, &mut notes);
            formatter.format(Rows::new(self.table, piece, &notes), &mut part);
            write(&mut part, &notes.reports).map_err(ExportError::Write)?;
        }
        self.finish(&scanner, annotator, reader.assumed_1252(), formatter, write)
    }

    /// Writes the last error of an input that ends inside a pushed mode.
    fn finish<F: Formatter>(
        self,
        scanner: &Scanner,
        mut annotator: Annotator,
        assumed_1252: bool,
        formatter: &F,
        write: Writer<F::Part>,
    ) -> Result<Summary, ExportError> {
        let (mut batch, mut notes, mut part) = (Batch::default(), Notes::default(), F::Part::default());
        if let Some(piece) = annotator.annotate_unclosed(scanner, &mut batch, &mut notes) {
            formatter.format(Rows::new(self.table, piece, &notes), &mut part);
            write(&mut part, &notes.reports).map_err(ExportError::Write)?;
        }
        Ok(Summary { symbols: annotator.symbols, errors: annotator.errors, stopped: annotator.stopped, assumed_1252 })
    }
}
