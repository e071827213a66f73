//! Scans the inputs of the main job in order, and shares the threads among them.
//!
//! A large input gets all the threads. Small ones in a row get one each, and their outputs wait
//! for their turns, so the bytes written never depend on the number of threads.

use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use super::failure::Failure;
use super::folders::Listing;
use super::output::Output;
use super::progress::Progress;
use super::terminal::stderr_has_color;
use super::{Verdict, files, template};
use crate::lexer::Lexer;
use crate::output::diagnostic::{self, Message};
use crate::output::export::ticket_lock::TicketLock;
use crate::output::export::workers::on_threads;
use crate::output::export::{ExportError, Report};
use crate::output::tape::{Label, Settings, Spool, TapeWriter};
use crate::output::template::{Rendering, Template};
use crate::text::diagnostic::Severity;
use crate::text::tr;

/// Below this size, one input gives a second thread too little to do.
const SMALL_INPUT: u64 = 1 << 20;

/// How many outputs a thread holds back before it waits too. Inputs differ in size, so turns come unevenly.
const MAX_WAITING: usize = 4;

pub(super) struct Inputs<'a> {
    pub listing: &'a Listing,
    /// An input that fails is reported and sets `has_failed`, and its tape ends there.
    pub keep_going: bool,
    pub has_failed: &'a AtomicBool,
    pub lexer: &'a Lexer,
    pub grammar_name: &'a str,
    pub writer: TapeWriter<'a>,
    /// It takes the place of the writer's format.
    pub template: Option<&'a Template>,
    pub threads: usize,
    pub progress: Progress,
}

/// Why one input was not scanned to its end.
enum Stop {
    Failed(Failure),
    CannotWrite(io::Error),
}

/// An input's output, while it waits for its turn.
struct Scanned {
    tape: Spool,
    diagnostics: String,
    result: Result<Verdict, Stop>,
}

impl Inputs<'_> {
    pub fn scan_all(&self, output: &mut Output) -> Result<Verdict, Failure> {
        if self.listing.paths.is_empty() {
            self.writer.write_no_tape(&mut output.writer).map_err(|error| output.failure(&error))?;
        }
        let is_small = |size: &Option<u64>| size.is_some_and(|size| size < SMALL_INPUT);
        let (mut verdict, mut first) = (Verdict::AllWell, 0);
        for run in self.listing.sizes.chunk_by(|one, next| is_small(one) && is_small(next) && self.threads > 1) {
            let scanned = match run {
                [size] => {
                    let threads = if is_small(size) { 1 } else { self.threads };
                    self.scan(first, threads, &mut output.writer, &mut |text| self.progress.print(text))
                }
                _ => self.scan_side_by_side(first..first + run.len(), &mut output.writer),
            };
            verdict = verdict.max(scanned.map_err(|stop| match stop {
                Stop::Failed(failure) => failure,
                Stop::CannotWrite(error) => output.failure(&error),
            })?);
            first += run.len();
        }
        Ok(verdict)
    }

    fn scan_side_by_side(&self, indices: Range<usize>, out: &mut (dyn Write + Send)) -> Result<Verdict, Stop> {
        let lock = TicketLock::new((out, Ok(Verdict::AllWell)));
        on_threads(self.threads.min(indices.len()), |tickets| {
            let _guard = lock.close_on_panic();
            let mut waiting = VecDeque::new();
            loop {
                let next = tickets.next_of(indices.len());
                waiting.extend(next.map(|ticket| (ticket, self.scan_aside(indices.start + ticket))));
                while let Some(&(ticket, _)) = waiting.front()
                    && (lock.has_come(ticket) || waiting.len() > MAX_WAITING || next.is_none())
                {
                    let (_, scanned) = waiting.pop_front().expect("it has a front");
                    lock.take(ticket, |(out, result)| {
                        if let Ok(so_far) = *result {
                            *result = self.write(scanned, *out).map(|verdict| verdict.max(so_far));
                        }
                        if result.is_err() {
                            tickets.take_all(indices.len());
                        }
                    });
                }
                if next.is_none() {
                    break;
                }
            }
        });
        lock.into_inner().1
    }

    fn scan_aside(&self, index: usize) -> Scanned {
        let (mut tape, mut diagnostics) = (Spool::default(), String::new());
        let result = self.scan(index, 1, &mut tape, &mut |text| diagnostics += text);
        Scanned { tape, diagnostics, result }
    }

    fn write(&self, Scanned { tape, diagnostics, result }: Scanned, out: &mut dyn Write) -> Result<Verdict, Stop> {
        self.progress.print(&diagnostics);
        tape.copy_to(out).map_err(Stop::CannotWrite)?;
        result
    }

    fn scan(
        &self,
        index: usize,
        threads: usize,
        out: &mut (dyn Write + Send),
        print: &mut (dyn FnMut(&str) + Send),
    ) -> Result<Verdict, Stop> {
        let Listing { paths, sizes, is_labelled, .. } = self.listing;
        let (name, color) = (files::name_of(&paths[index]), stderr_has_color());
        let label = is_labelled.then(|| Label { file: &name, is_first: index == 0, is_last: index + 1 == paths.len() });
        let mut failure = None;
        let input: Box<dyn Read + Send> = match files::open(&paths[index]) {
            Ok(reader) if self.keep_going => Box::new(UntilFailure { reader, name: &name, failure: &mut failure }),
            Ok(reader) => reader,
            Err(unopened) if self.keep_going => {
                failure = Some(unopened);
                Box::new(io::empty())
            }
            Err(unopened) => return Err(Stop::Failed(unopened)),
        };
        let input = self.progress.watch(input);
        let mut writer = self.writer.clone();
        writer.file = &name;
        writer.settings.threads = threads;
        writer.settings.is_file = sizes[index].is_some();
        let on_error = &mut |report: &Report| {
            diagnostic::of_input(&name, report, self.grammar_name, self.lexer, color)
                .iter()
                .for_each(|text| print(text));
        };
        let summary = match self.template {
            Some(template) => {
                let Settings { encoding, is_file, is_terminal, .. } = writer.settings;
                let rendering = Rendering { encoding, is_file, ..Rendering::new(template, self.lexer, &name) };
                let written = rendering.write(input, out, is_terminal, on_error);
                written.map_err(|why| template::failure(why, &name).map_or_else(Stop::CannotWrite, Stop::Failed))?
            }
            None => writer.write(input, label, out, on_error).map_err(|error| match error {
                ExportError::Read(error) => Stop::Failed(Failure::reading(&name, &error)),
                ExportError::Write(error) => Stop::CannotWrite(error),
            })?,
        };
        print(&diagnostic::left_out(summary.errors, &name, color));
        if summary.assumed_1252 {
            let title = tr!("{name} is not UTF-8, so it is read as Windows-1252", name);
            print(&Message::new(Severity::Note, &title, None).render(color));
        }
        if let Some(failure) = failure.or(summary.stopped.then_some(Failure::Reported)) {
            if !self.keep_going {
                return Err(Stop::Failed(failure));
            }
            print(&failure.rendered());
            self.has_failed.store(true, Ordering::Relaxed);
        }
        Ok(Verdict::fault_if(summary.errors > 0))
    }
}

/// Ends where its reader fails, so that the tape is closed like any other, and JSON stays valid.
struct UntilFailure<'a> {
    reader: Box<dyn Read + Send>,
    name: &'a str,
    failure: &'a mut Option<Failure>,
}

impl Read for UntilFailure<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        match self.reader.read(bytes) {
            Err(error) if error.kind() != io::ErrorKind::Interrupted => {
                *self.failure = Some(Failure::reading(self.name, &error));
                Ok(0)
            }
            read => read,
        }
    }
}
