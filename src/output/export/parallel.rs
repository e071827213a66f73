//! Scans one input on several threads, by guessing and checking.
//!
//! A thread reads the next chunk and scans it at once, from a guessed start. It throws away the
//! tokens of a short warm-up, and notes its registers. When the chunk before is done, the committed
//! scanner crosses the boundary into this chunk. If it comes to the same registers, the guess had
//! fallen into step, and the thread's tokens stand. If not, the committed scanner does the whole chunk.

use std::io::Read;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use super::formatting::{Committed, Formatting, Found};
use super::report::Report;
use super::settings::{Export, ExportError, Formatter, Writer};
use super::sieve::{Progress, Sieve};
use super::ticket_lock::TicketLock;
use super::workers::on_threads;
use crate::scan::batch::Window;
use crate::scan::fast::likely_token_start;
use crate::scan::scanner::{Status, Tuning};
use crate::scan::stream::{Buffer, LOOK_BEHIND};
use crate::text::{BadBytes, StoredOffsets, TextReader};

/// The length of the warm-up. It is scanned twice, and should outlast most comments.
pub(super) fn warm_up(tuning: Tuning) -> usize {
    (1 + tuning.read_size / 28).min(2300)
}

/// About `length` bytes of `text`, with no character or CRLF cut in two.
fn first_part(text: &str, length: usize) -> &str {
    let end = text.ceil_char_boundary(length);
    &text[..end + usize::from(text[end..].starts_with('\n'))]
}

/// What the threads share. Each chunk has a ticket, with which it takes three turns.
struct Shared<'a, 'l, R, Part> {
    source: TicketLock<Source<'a, R>>,
    committed: TicketLock<Committed<'l>>,
    output: TicketLock<(Writer<'a, Part>, Result<(), ExportError>)>,
    should_stop: AtomicBool,
}

struct Source<'a, R> {
    reader: &'a mut TextReader<R>,
    offset: u64,
    has_ended: bool,
}

struct Started {
    ticket: usize,
    read: Result<(), ExportError>,
}

/// Some text with its tokens.
#[derive(Default)]
struct Stretch {
    buffer: Buffer,
    found: Found,
}

/// What it takes to see one chunk through.
struct Worker<'l> {
    export: Export<'l>,
    scanner: Sieve<'l>,
    /// Where it stood after the warm-up, and how the scan of the rest ended.
    guess: Option<(Progress, Status)>,
    /// What the committed scanner reads: from the end of the chunk before to the end of the warm-up.
    boundary: Stretch,
    chunk: Stretch,
    bytes: Vec<u8>,
    bad_bytes: BadBytes,
    offsets: StoredOffsets,
}

pub(super) fn run<'l, F: Formatter>(
    export: Export<'l>,
    reader: &mut TextReader<impl Read + Send>,
    committed: Committed<'l>,
    formatter: &F,
    write: Writer<F::Part>,
) -> Result<Committed<'l>, ExportError> {
    let shared = Shared {
        source: TicketLock::new(Source { reader, offset: 0, has_ended: false }),
        committed: TicketLock::new(committed),
        output: TicketLock::new((write, Ok(()))),
        should_stop: AtomicBool::new(false),
    };
    let formattings = Mutex::new(Vec::new());
    on_threads(export.threads, |tickets| {
        let _guards =
            (shared.source.close_on_panic(), shared.committed.close_on_panic(), shared.output.close_on_panic());
        let [mut worker, mut spare] = [(); 2].map(|()| Worker::new(export));
        let mut formatting = Formatting::new(export, formatter);
        // A chunk whose turn has not come is set aside while the next is scanned, unless reading
        // that one could wait on a pipe.
        let mut set_aside = None;
        loop {
            let started = worker.start(tickets.next(), &shared, &formatting);
            if let Some(earlier) = set_aside.take() {
                spare.finish(earlier, &shared, &mut formatting);
            }
            let Some(started) = started else { break };
            if export.is_file && !shared.committed.has_come(started.ticket) {
                std::mem::swap(&mut worker, &mut spare);
                set_aside = Some(started);
            } else {
                worker.finish(started, &shared, &mut formatting);
            }
        }
        if let Ok(mut formattings) = formattings.lock() {
            formattings.push(formatting);
        }
    });
    let mut committed = shared.committed.into_inner();
    for formatting in formattings.into_inner().into_iter().flatten() {
        formatting.hand_in_counts(&mut committed);
    }
    shared.output.into_inner().1.map(|()| committed)
}

impl<R, Part> Shared<'_, '_, R, Part> {
    /// Takes a turn at the output, unless an earlier chunk has failed.
    fn write(&self, ticket: usize, work: impl FnOnce(Writer<Part>) -> Result<(), ExportError>) -> Option<()> {
        self.output.take(ticket, |(write, result)| {
            if result.is_ok() {
                *result = work(*write);
            }
            self.should_stop.fetch_or(result.is_err(), Ordering::Relaxed);
        })
    }
}

impl<'l> Worker<'l> {
    fn new(export: Export<'l>) -> Self {
        Self {
            export,
            scanner: Sieve::new(export),
            guess: None,
            boundary: Stretch::default(),
            chunk: Stretch::default(),
            bytes: Vec::new(),
            bad_bytes: BadBytes::default(),
            offsets: StoredOffsets::default(),
        }
    }

    /// Reads a chunk and scans it from a guess. `None` if there is no such chunk.
    fn start<F: Formatter>(
        &mut self,
        ticket: usize,
        shared: &Shared<impl Read, F::Part>,
        formatting: &Formatting<F>,
    ) -> Option<Started> {
        let read = shared.source.take(ticket, |source| {
            source.has_ended |= shared.should_stop.load(Ordering::Relaxed);
            (!source.has_ended).then(|| self.read(source))
        })??;
        self.scan_from_guess();
        if self.guess.is_some() {
            formatting.prepare(self.chunk.buffer.window(), &mut self.chunk.found);
        }
        Some(Started { ticket, read })
    }

    /// Resynchronizes, formats and writes the chunk that was last started. `None` if another thread has panicked.
    fn finish<F: Formatter>(
        &mut self,
        Started { ticket, read }: Started,
        shared: &Shared<'_, 'l, impl Read, F::Part>,
        formatting: &mut Formatting<F>,
    ) -> Option<()> {
        let unwritten = shared.committed.take(ticket, |committed| {
            committed.annotator.bad_bytes.append(&mut self.bad_bytes);
            committed.annotator.offsets.append(&mut self.offsets);
            let is_behind = committed.buffer.text.len() > 2 * self.export.tuning.read_size + LOOK_BEHIND;
            let unwritten = if committed.has_ended || is_behind {
                shared.write(ticket, |write| {
                    self.catch_up(committed, formatting, write)?;
                    read
                });
                None
            } else {
                Some((self.resynchronize(committed, formatting), read))
            };
            shared.should_stop.fetch_or(committed.has_ended, Ordering::Relaxed);
            unwritten
        })?;
        let Some((has_guessed_right, read)) = unwritten else { return Some(()) };
        let Self { boundary, chunk, .. } = self;
        formatting.format(boundary.buffer.window(), &mut boundary.found);
        if has_guessed_right {
            formatting.format(chunk.buffer.window(), &mut chunk.found);
            boundary.found.notes.reports.append(&mut chunk.found.notes.reports);
        }
        shared.write(ticket, |write| {
            write(&mut formatting.part, &boundary.found.notes.reports).map_err(ExportError::Write)?;
            read
        })
    }

    fn read(&mut self, source: &mut Source<impl Read>) -> Result<(), ExportError> {
        let buffer = &mut self.chunk.buffer;
        buffer.text.clear();
        source.reader.swap_memory(&mut self.bytes);
        let read = source.reader.read(&mut buffer.text, &mut self.bad_bytes);
        source.reader.swap_memory(&mut self.bytes);
        source.reader.hand_over(&mut self.offsets);
        (buffer.base, buffer.is_last) = (source.offset, matches!(read, Ok(true)));
        (source.offset, source.has_ended) = (buffer.window().end(), buffer.is_last || read.is_err());
        read.map(drop).map_err(ExportError::Read)
    }

    fn scan_from_guess(&mut self) {
        self.boundary.found.sifted.clear();
        self.guess = None;
        let (window, batch) = (self.chunk.buffer.window(), &mut self.chunk.found.sifted);
        let Export { tables, tuning, .. } = self.export;
        if window.is_last || window.text.len() < tuning.read_size / 8 {
            return;
        }
        let start = tables.built_fast().map_or(0, |fast| likely_token_start(fast, window.text.as_bytes()));
        let start = window.text.floor_char_boundary(start);
        // The warm-up's window ends early, so that the token across its end need not be finished twice.
        let warm = Window { text: first_part(window.text, start + warm_up(tuning)), ..window };
        self.scanner.restart(window.base + start as u64);
        batch.clear();
        let status = self.scanner.scan_until(u64::MAX, warm, batch);
        batch.clear();
        let progress = self.scanner.progress();
        if status == Status::NeedsText && progress.registers.position() > window.base + start as u64 {
            self.guess = Some((progress, self.scanner.scan_until(u64::MAX, window, batch)));
        }
    }

    /// Goes on with a long token. Rolling it back may yield any number of tokens, so they are written at once.
    fn catch_up<F: Formatter>(
        &mut self,
        committed: &mut Committed,
        formatting: &mut Formatting<F>,
        write: Writer<F::Part>,
    ) -> Result<(), ExportError> {
        if committed.has_ended {
            return Ok(());
        }
        committed.buffer.text.push_str(&self.chunk.buffer.text);
        committed.buffer.is_last = self.chunk.buffer.is_last;
        formatting.write_all(committed, &mut self.boundary.found, write).map_err(ExportError::Write)
    }

    /// Brings `committed` to the end of this chunk, and annotates the tokens. Returns whether the guess was right.
    fn resynchronize(&mut self, committed: &mut Committed<'l>, formatting: &mut Formatting<impl Formatter>) -> bool {
        // A chunk is short, so their reports can wait for the turn at the output.
        let keep_all = &mut |_: &mut Vec<Report>| ();
        let (fed, agreed) = self.cross_boundary(committed);
        let Self { boundary, chunk, .. } = self;
        let status = agreed.unwrap_or_else(|| {
            committed.buffer.text.push_str(&chunk.buffer.text[fed..]);
            committed.buffer.is_last = chunk.buffer.is_last;
            committed.scanner.scan_until(u64::MAX, committed.buffer.window(), &mut boundary.found.sifted)
        });
        committed.has_ended = status == Status::Ended;
        // This thread keeps the boundary's text to format it, and leaves a copy of what is unfinished.
        std::mem::swap(&mut committed.buffer, &mut boundary.buffer);
        formatting.prepare(boundary.buffer.window(), &mut boundary.found);
        formatting.annotate(
            boundary.buffer.window(),
            &mut boundary.found,
            &committed.scanner,
            &mut committed.annotator,
            keep_all,
        );
        if agreed.is_some() {
            committed.scanner.swap_progress(&mut self.scanner);
            formatting.annotate(
                chunk.buffer.window(),
                &mut chunk.found,
                &committed.scanner,
                &mut committed.annotator,
                keep_all,
            );
        }
        committed.buffer.copy_unsettled(
            if agreed.is_some() { &chunk.buffer } else { &boundary.buffer },
            committed.scanner.settled(),
        );
        agreed.is_some()
    }

    /// Scans up to the end of the warm-up. Returns how much of the chunk that took, and the guessed
    /// scan's status if the two agree.
    fn cross_boundary(&mut self, committed: &mut Committed) -> (usize, Option<Status>) {
        let Some((progress, status)) = &self.guess else { return (0, None) };
        let (chunk, position) = (self.chunk.buffer.window(), progress.registers.position());
        let fed = first_part(chunk.text, chunk.local(position) + LOOK_BEHIND);
        committed.buffer.text.push_str(fed);
        let has_reached =
            committed.scanner.scan_until(position, committed.buffer.window(), &mut self.boundary.found.sifted)
                == Status::Reached;
        (fed.len(), (has_reached && committed.scanner.progress() == *progress).then_some(*status))
    }
}
