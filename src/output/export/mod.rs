//! Streams an input of any size through the scanner and into an output format.
//!
//! Each piece of the input is scanned, annotated, formatted and written. Annotating and writing go
//! in order, and are kept short. All the rest can run on any thread.

mod annotate;
mod formatting;
mod parallel;
mod recent;
mod report;
mod rows;
mod settings;
mod sieve;
pub(crate) mod ticket_lock;
pub(crate) mod workers;

use std::io::Read;

use annotate::Annotator;
use formatting::{Committed, Formatting, Found};
pub(crate) use report::{Excerpt, Report};
use rows::Piece;
pub(crate) use rows::{Lists, Row, Rows};
use settings::Writer;
pub(crate) use settings::{Detail, Export, ExportError, Extras, Formatter, Summary};
use sieve::Sieve;

use crate::scan::fast::{LARGE_BLOCK, MEDIUM_BLOCK, SMALL_BLOCK};
use crate::scan::scanner::READ_MARGIN;
use crate::scan::stream::Buffer;
use crate::text::TextReader;

impl Export<'_> {
    pub fn run<F: Formatter>(
        mut self,
        reader: impl Read + Send,
        formatter: &F,
        write: Writer<F::Part>,
    ) -> Result<Summary, ExportError> {
        if self.threads > 1 {
            // A thread holds the text and tokens of two chunks, which should fit its cache. With places, it holds a
            // chunk's output too, which is many times as long. A pipe is held to less memory than a file.
            let chunk = match (self.detail.places, self.is_file) {
                (false, _) => LARGE_BLOCK,
                (true, true) => MEDIUM_BLOCK,
                (true, false) => 2 * SMALL_BLOCK,
            };
            self.tuning.read_size = self.tuning.read_size.min(chunk + READ_MARGIN);
        }
        let warm_up = if self.threads > 1 { parallel::warm_up(self.tuning) } else { 0 };
        let mut reader = TextReader::new(reader, self.encoding, self.tuning.read_size + warm_up);
        if self.extras.offsets {
            reader.measure();
        }
        let (scanner, annotator) = (Sieve::new(self), Annotator::new(self));
        let mut committed = Committed { scanner, buffer: Buffer::default(), annotator, has_ended: false };
        if self.threads > 1 {
            committed = parallel::run(self, &mut reader, committed, formatter, write)?;
        } else {
            let (mut formatting, mut found) = (Formatting::new(self, formatter), Found::default());
            while !committed.has_ended {
                committed.buffer.is_last = reader
                    .read(&mut committed.buffer.text, &mut committed.annotator.bad_bytes)
                    .map_err(ExportError::Read)?;
                reader.hand_over(&mut committed.annotator.offsets);
                formatting.write_all(&mut committed, &mut found, write).map_err(ExportError::Write)?;
            }
            formatting.hand_in_counts(&mut committed);
        }

        let Committed { scanner, mut annotator, .. } = committed;
        let Found { mut sifted, mut notes } = Found::default();
        if let Some(window) = scanner.interpreter().last_batch(&mut sifted.batch) {
            let (outcomes, mut part) = (self.tables.outcome_list(), F::Part::default());
            sifted.modes.push(scanner.interpreter().registers.modes.current);
            annotator.annotate_opener(Piece::new(window, &sifted, outcomes), scanner.settled(), &mut notes);
            if self.extras.skipped {
                // An earlier row has its text.
                sifted.batch.ends[0] = 0;
            }
            formatter.format(Rows { piece: Piece::new(window, &sifted, outcomes), notes: &notes }, &mut part);
            write(&mut part, &notes.reports).map_err(ExportError::Write)?;
        }
        let Annotator { symbols, errors, stopped, .. } = annotator;
        Ok(Summary { symbols, errors, stopped, assumed_1252: reader.assumed_1252() })
    }
}
