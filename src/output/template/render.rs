//! Scans one input through a template.
//!
//! The scanner hands tokens on and a template asks for them, so in a single pass each has a thread, and a few
//! thousand tokens lie between them. Any other template gets the whole tape, and so does every one on a small file.

use std::io::{self, Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Instant;

use minijinja::ErrorKind;

use super::compile::Template;
use super::context::Context;
use super::entry::{Copier, Place, Tokens};
use super::mistake::Mistake;
use crate::lexer::Lexer;
use crate::output::export::{Detail, Export, ExportError, Extras, Report, Summary};
use crate::text::{Encoding, tr, visible};

/// Up to this size, a thread costs more than holding the file's tape.
const SMALL_FILE: usize = 64 << 10;
/// With fewer entries than this at hand, what is printed is flushed: a slow pipe may keep the next ones waiting.
const FEW_ENTRIES: usize = 32;

const TRIAL_GRAMMAR: &str = "<sign> ::= \"=\"\n*<name> ::= [a-z]+\n*<number> ::= [0-9]+";

/// Takes each piece of the output, the place of the token that it is about, and whether a wait may follow.
type Print<'a> = &'a mut dyn FnMut(&str, Option<Place>, bool) -> io::Result<()>;
type OnError<'a> = &'a mut (dyn FnMut(&Report) + Send);

/// How one input goes through a template.
#[derive(Clone, Copy)]
pub(crate) struct Rendering<'a> {
    pub template: &'a Template,
    pub lexer: &'a Lexer,
    /// What the template sees as `file`.
    pub file: &'a str,
    pub encoding: Option<Encoding>,
    /// The input is an ordinary file, so no read waits for a writer.
    pub is_file: bool,
    pub deadline: Option<Instant>,
    /// Rules that take no text can make a tape far longer than its input.
    pub max_tokens: usize,
}

/// Why a template did not print all that it would have.
pub(crate) enum Unfinished {
    Export(ExportError),
    Template(Mistake),
    TimedOut,
    /// The tape has more than `max_tokens`.
    Flooded,
}

impl Template {
    /// Runs it on two short tapes, and keeps what it prints for the second as its `specimen`.
    ///
    /// Only on a tape of known length can minijinja refuse a huge string before making it, so passing the limit on
    /// work fails here. Any other fault may come from these tapes' classes, and is left for a real tape to show.
    pub fn tried_out(self) -> Result<Self, Mistake> {
        let lexer = Lexer::new(TRIAL_GRAMMAR).expect("the grammar is valid");
        let rendering = Rendering::new(&self, &lexer, "a.in");
        let mut printed = Vec::new();
        for input in ["x = 1 ?\n", "x = 1\ny = x\n"] {
            let context = rendering.context(None);
            printed.clear();
            if rendering.hold(input.as_bytes(), &context, &mut |_| ()).is_ok()
                && let Err(error) = self.run(&context, &mut printed)
                && error.kind() == ErrorKind::OutOfFuel
            {
                return Err(self.mistake(&error));
            }
        }
        Ok(Self { specimen: String::from_utf8_lossy(&printed).into_owned(), ..self })
    }
}

impl<'a> Rendering<'a> {
    /// For an ordinary file.
    pub fn new(template: &'a Template, lexer: &'a Lexer, file: &'a str) -> Self {
        Self { template, lexer, file, encoding: None, is_file: true, deadline: None, max_tokens: usize::MAX }
    }

    /// Scans `input` into `out`, and hands each error that has a report to `on_error`.
    pub fn write(
        self,
        input: impl Read + Send,
        out: &mut dyn Write,
        is_terminal: bool,
        on_error: OnError,
    ) -> Result<Summary, Unfinished> {
        self.run(input, on_error, &mut |text, _, may_wait| {
            if is_terminal {
                out.write_all(without_controls(text).as_bytes())?;
            } else {
                out.write_all(text.as_bytes())?;
            }
            if may_wait && !self.is_file { out.flush() } else { Ok(()) }
        })
    }

    /// Hands `take` each piece of the output, with the place of the token that it is about.
    pub fn follow(
        self,
        input: impl Read + Send,
        mut take: impl FnMut(&str, Option<Place>) -> io::Result<()>,
    ) -> Result<Summary, Unfinished> {
        self.run(input, &mut |_| (), &mut |text, place, _| take(text, place))
    }

    fn run(self, mut input: impl Read + Send, on_error: OnError, print: Print) -> Result<Summary, Unfinished> {
        let mut start = Vec::new();
        if self.is_file {
            let read = input.by_ref().take(SMALL_FILE as u64).read_to_end(&mut start);
            read.map_err(|error| Unfinished::Export(ExportError::Read(error)))?;
        }
        let is_small = self.is_file && start.len() < SMALL_FILE;
        let input = start.chain(input);
        if self.template.outline.single_pass.is_some() && !is_small {
            return self.stream(input, on_error, print);
        }
        let context = self.context(None);
        let summary = self.hold(input, &context, on_error)?;
        self.print(&context, print).map(|()| summary)
    }

    fn context(self, stream: Option<mpsc::Receiver<Tokens>>) -> Arc<Context> {
        Context::new(self.file, self.lexer.tables.program.spec.clone(), stream, self.deadline)
    }

    /// Gives `context` the whole tape.
    fn hold(self, input: impl Read + Send, context: &Context, on_error: OnError) -> Result<Summary, Unfinished> {
        let mut tape = Tokens::default();
        let summary = self.scan(input, context, on_error, &mut |tokens| {
            tape.append(tokens);
            true
        })?;
        context.set_tape(tape);
        Ok(summary)
    }

    fn stream(self, input: impl Read + Send, on_error: OnError, print: Print) -> Result<Summary, Unfinished> {
        let (sender, receiver) = mpsc::sync_channel(1);
        let (context, has_failed) = (self.context(Some(receiver)), AtomicBool::new(false));
        std::thread::scope(|scope| {
            let scanner = scope.spawn(|| {
                let sender = sender;
                self.scan(input, &context, on_error, &mut |tokens| {
                    sender.send(std::mem::take(tokens)).is_ok() && !has_failed.load(Ordering::Relaxed)
                })
            });
            let printed = self.print(&context, print);
            has_failed.store(printed.is_err(), Ordering::Relaxed);
            // After a `break`, the rest of the input still has its errors reported.
            context.drain();
            match scanner.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)) {
                Ok(summary) => printed.map(|()| summary),
                Err(Unfinished::Export(ExportError::Write(stop))) => {
                    printed.and(Err(Unfinished::Export(ExportError::Write(stop))))
                }
                Err(failure) => Err(failure),
            }
        })
    }

    /// Hands `take` the tokens for as long as it returns true, and at the end gives `context` the symbols.
    fn scan(
        self,
        input: impl Read + Send,
        context: &Context,
        on_error: OnError,
        take: &mut (dyn FnMut(&mut Tokens) -> bool + Send),
    ) -> Result<Summary, Unfinished> {
        let Self { lexer, encoding, is_file, .. } = self;
        let detail = Detail { places: true, symbols: self.template.outline.has_symbols, all_errors: false };
        let export = Export {
            tables: &lexer.tables,
            encoding,
            tuning: lexer.tuning,
            detail,
            extras: Extras::default(),
            threads: 1,
            is_file,
        };
        let (mut count, mut passed_limit) = (0, None);
        let scanned = export.run(input, &Copier(&lexer.tables.program), &mut |tokens, reports| {
            reports.iter().for_each(&mut *on_error);
            count += tokens.rows.len();
            if count > self.max_tokens {
                passed_limit = Some(Unfinished::Flooded);
            } else if self.deadline.is_some_and(|deadline| Instant::now() > deadline) {
                passed_limit = Some(Unfinished::TimedOut);
            } else if take(tokens) {
                return Ok(());
            }
            Err(io::Error::other(tr!("the scan is stopped")))
        });
        let summary = scanned.map_err(|error| passed_limit.unwrap_or(Unfinished::Export(error)))?;
        context.set_symbols(&summary.symbols);
        Ok(summary)
    }

    fn print(self, context: &Arc<Context>, print: Print) -> Result<(), Unfinished> {
        let mut printer = Printer { context, print, failure: None };
        let ran = self.template.run(context, &mut printer);
        match (ran, printer.failure) {
            (_, Some(failure)) => Err(Unfinished::Export(ExportError::Write(failure))),
            (Ok(()), None) => Ok(()),
            (Err(_), None) if context.budget().has_timed_out => Err(Unfinished::TimedOut),
            (Err(error), None) => Err(Unfinished::Template(self.template.mistake(&error))),
        }
    }
}

struct Printer<'a, 'p> {
    context: &'a Context,
    print: Print<'p>,
    /// It is kept here, since minijinja would wrap it.
    failure: Option<io::Error>,
}

impl Write for Printer<'_, '_> {
    /// minijinja writes whole characters.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let may_wait = self.context.is_streamed() && self.context.entries_at_hand() < FEW_ENTRIES;
        self.failure = (self.print)(&String::from_utf8_lossy(bytes), self.context.gaze.get(), may_wait).err();
        if self.failure.is_some() { Err(io::ErrorKind::Other.into()) } else { Ok(bytes.len()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// `text` with what a terminal would obey written as escapes, but for line feeds and tabs.
fn without_controls(text: &str) -> String {
    let mut shown = String::new();
    for piece in text.split_inclusive(['\n', '\t']) {
        let content = piece.trim_end_matches(['\n', '\t']);
        shown += &visible(content);
        shown += &piece[content.len()..];
    }
    shown
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_terminal_gets_no_control_character_but_line_feeds_and_tabs() {
        let Ok(template) = Template::new("t.j2", "{{ tape[0].lexeme }}\t.\n") else { panic!("it is valid") };
        let lexer = Lexer::new("*<text> ::= [^]+").unwrap();
        for (is_terminal, shown) in [(true, "a\\u{1B}[2J\\r\\u{9B}\t.\n"), (false, "a\x1B[2J\r\u{9B}\t.\n")] {
            let (input, mut out) = ("a\x1B[2J\r\u{9B}".as_bytes(), Vec::new());
            assert!(Rendering::new(&template, &lexer, "a").write(input, &mut out, is_terminal, &mut |_| ()).is_ok());
            assert_eq!(String::from_utf8(out).unwrap(), shown);
        }
    }
}
