//! Scans one input on several threads, by guessing and mending.
//!
//! A thread reads the next chunk and scans it at once, from a guessed start. It throws away the
//! tokens of a short warm-up, and notes where it then stands. When the chunk before is done, the
//! true scanner crosses the seam. If it reaches that same place in the same modes, the guess had
//! fallen into step, and the thread's tokens stand. If not, the true scanner does the whole chunk.

use std::io::Read;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use super::annotate::{Annotator, Notes, Piece, Rows};
use super::turns::{Turns, on_threads};
use super::{Export, ExportError, Formatter, Summary, Writer};
use crate::scan::batch::Batch;
use crate::scan::fast::likely_token_start;
use crate::scan::modes::Modes;
use crate::scan::scanner::{Scanner, Status};
use crate::scan::stream::{Buffer, LOOK_BEHIND};
use crate::source::{BadBytes, TextReader};

/// The warm-up is this part of a chunk. It is scanned twice, and should outlast most comments.
const WARM_UP_SHARE: usize = 64;

struct Source<R> {
    reader: TextReader<R>,
    offset: u64,
    has_ended: bool,
}

/// The scan as far as it is known to be right.
struct Truth<'l> {
    scanner: Scanner<'l>,
    buffer: Buffer,
    annotator: Annotator<'l>,
    has_ended: bool,
}

/// Some text with its tokens, on their way to the output.
#[derive(Default)]
struct Stretch {
    buffer: Buffer,
    batch: Batch,
    notes: Notes,
}

/// What one thread works with.
struct Worker<'l> {
    export: Export<'l>,
    scanner: Scanner<'l>,
    /// Where the warm-up ended, and how the scan of the rest did.
    guess: Option<(u64, Modes, Status)>,
    seam: Stretch,
    chunk: Stretch,
    bytes: Vec<u8>,
    bad_bytes: Vec<BadBytes>,
}

pub(super) fn run<F: Formatter>(
    export: Export,
    reader: TextReader<impl Read + Send>,
    formatter: &F,
    write: Writer<F::Part>,
) -> Result<Summary, ExportError> {
    let Export { table, tuning, detail, .. } = export;
    let source = Turns::new(Source { reader, offset: 0, has_ended: false });
    let truth = Turns::new(Truth {
        scanner: Scanner::new(table, tuning),
        buffer: Buffer::default(),
        annotator: Annotator::new(table, detail),
        has_ended: false,
    });
    let output = Turns::new((write, Ok(())));
    let (tickets, should_stop) = (AtomicUsize::new(0), AtomicBool::new(false));

    on_threads(export.threads, || {
        let _guards = (source.close_on_panic(), truth.close_on_panic(), output.close_on_panic());
        let (seam, chunk, bytes, bad_bytes) = Default::default();
        let mut worker =
            Worker { export, scanner: Scanner::new(table, tuning), guess: None, seam, chunk, bytes, bad_bytes };
        let mut part = F::Part::default();
        let next_chunk = |worker: &mut Worker| {
            let ticket = tickets.fetch_add(1, Ordering::Relaxed);
            let read = source.take(ticket, |source| {
                source.has_ended |= should_stop.load(Ordering::Relaxed);
                (!source.has_ended).then(|| worker.read(source))
            });
            Some((ticket, read??))
        };
        while let Some((ticket, read)) = next_chunk(&mut worker) {
            worker.scan_from_guess();
            let Some(has_ended) = truth.take(ticket, |truth| worker.mend(truth)) else { return };
            for stretch in [&worker.seam, &worker.chunk] {
                formatter.format(Rows::new(table, stretch.piece(), &stretch.notes), &mut part);
            }
            worker.seam.notes.reports.append(&mut worker.chunk.notes.reports);
            let has_failed = output.take(ticket, |(write, result)| {
                if result.is_ok() {
                    *result = write(&mut part, &worker.seam.notes.reports).map_err(ExportError::Write).and(read);
                }
                result.is_err()
            });
            should_stop.fetch_or(has_ended || has_failed != Some(false), Ordering::Relaxed);
        }
    });

    let ((write, result), truth) = (output.into_inner(), truth.into_inner());
    result?;
    let assumed_1252 = source.into_inner().reader.assumed_1252();
    export.finish(&truth.scanner, truth.annotator, assumed_1252, formatter, write)
}

impl Stretch {
    fn piece(&self) -> Piece<'_> {
        Piece { window: self.buffer.window(), batch: &self.batch }
    }

    fn clear(&mut self) {
        self.batch.clear();
        self.notes.reports.clear();
    }
}

impl<'l> Worker<'l> {
    fn read(&mut self, source: &mut Source<impl Read>) -> Result<(), ExportError> {
        let buffer = &mut self.chunk.buffer;
        buffer.text.clear();
        source.reader.swap_memory(&mut self.bytes);
        let read = source.reader.read(&mut buffer.text, &mut self.bad_bytes);
        source.reader.swap_memory(&mut self.bytes);
        (buffer.base, buffer.is_last) = (source.offset, matches!(read, Ok(true)));
        (source.offset, source.has_ended) = (buffer.window().end(), buffer.is_last || read.is_err());
        read.map(drop).map_err(ExportError::Read)
    }

    fn scan_from_guess(&mut self) {
        self.seam.clear();
        self.chunk.clear();
        self.guess = None;
        let (window, batch) = (self.chunk.buffer.window(), &mut self.chunk.batch);
        let Export { table, tuning, .. } = self.export;
        if window.is_last || window.text.len() < tuning.read_size / 8 {
            return;
        }
        let start = table.built_fast().map_or(0, |fast| likely_token_start(&fast.bytes, window.text.as_bytes()));
        let start = window.text.floor_char_boundary(start);
        let warm = window.text.ceil_char_boundary(start + 1 + tuning.read_size / WARM_UP_SHARE);
        self.scanner.restart(window.base + start as u64);
        let has_warmed_up = self.scanner.scan_until(window.base + warm as u64, window, batch) == Status::Reached;
        batch.clear();
        if has_warmed_up {
            let (position, modes) = (self.scanner.place().0, self.scanner.place().1.clone());
            self.guess = Some((position, modes, self.scanner.scan_until(u64::MAX, window, batch)));
        }
    }

    /// Brings `truth` to the end of this chunk, and annotates its tokens. Returns whether the scan has ended.
    fn mend(&mut self, truth: &mut Truth<'l>) -> bool {
        if truth.has_ended {
            self.chunk.clear();
            return true;
        }
        truth.annotator.bad_bytes.append(&mut self.bad_bytes);
        let (fed, agreed) = self.cross_seam(truth);
        let status = agreed.unwrap_or_else(|| {
            self.chunk.clear();
            truth.buffer.text.push_str(&self.chunk.buffer.text[fed..]);
            truth.buffer.is_last = self.chunk.buffer.is_last;
            truth.scanner.scan_until(u64::MAX, truth.buffer.window(), &mut self.seam.batch)
        });
        truth.has_ended = status == Status::Ended;
        let seam = Piece { window: truth.buffer.window(), batch: &self.seam.batch };
        truth.annotator.annotate(seam, &truth.scanner, &mut self.seam.notes);

        if agreed.is_some() {
            truth.scanner.swap_progress(&mut self.scanner);
            let chunk = Piece { window: self.chunk.buffer.window(), batch: &self.chunk.batch };
            truth.annotator.annotate(chunk, &truth.scanner, &mut self.chunk.notes);
        } else if self.seam.batch.len == 0 {
            // One long token: its text stays where it is.
            truth.buffer.release(truth.scanner.settled());
            return truth.has_ended;
        }
        // This thread keeps the seam's text to format it, and leaves a copy of what is unfinished.
        std::mem::swap(&mut truth.buffer, &mut self.seam.buffer);
        let latest = if agreed.is_some() { &self.chunk.buffer } else { &self.seam.buffer };
        truth.buffer.copy_unsettled(latest, truth.scanner.settled());
        truth.has_ended
    }

    /// Scans up to the end of the warm-up. Returns how much of the chunk that took, and the guessed
    /// scan's status if the two agree.
    fn cross_seam(&mut self, truth: &mut Truth) -> (usize, Option<Status>) {
        let Some((position, modes, status)) = &self.guess else { return (0, None) };
        let chunk = self.chunk.buffer.window();
        let mut fed = chunk.text.ceil_char_boundary(chunk.local(*position) + LOOK_BEHIND);
        fed += usize::from(chunk.text[fed..].starts_with('\n'));
        truth.buffer.text.push_str(&chunk.text[..fed]);
        let has_reached =
            truth.scanner.scan_until(*position, truth.buffer.window(), &mut self.seam.batch) == Status::Reached;
        (fed, (has_reached && truth.scanner.place() == (*position, modes)).then_some(*status))
    }
}
