//! `%include`, which is done before the spec is read.
//!
//! Each file's text is put below the line that names it, so the reader sees one text and passes over those lines.
//! The [`Source`] remembers which file each line is from.

use std::io;
use std::ops::Range;
use std::path::Path;

use pest::Parser;

use super::parser::{JflexParser, Rule};
use crate::grammar::limits::{MAX_GRAMMAR_SIZE, MAX_SYMBOLS};
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::{self, Encoding, Source, Span, lines, tr};

/// A file counts each time that it is included.
const MAX_INCLUDES: usize = 200;
const DIRECTIVE: &str = "%include";

/// Gives the bytes of a file. The grammar's readers open none themselves.
pub(crate) type ReadFile<'r> = &'r mut dyn FnMut(&Path) -> io::Result<Vec<u8>>;

/// The spec `text` of the file `path`, with all that it includes. With no way to `read`, each `%include` is reported.
pub(crate) fn with_includes(
    text: String,
    path: &Path,
    encoding: Option<Encoding>,
    read: Option<ReadFile>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Source {
    if !text.contains(DIRECTIVE) {
        return text.into();
    }
    let earlier = diagnostics.len();
    let mut joiner = Joiner {
        read,
        encoding,
        diagnostics,
        source: Source::default(),
        section: Rule::in_user_code,
        open: Vec::new(),
        shifts: Vec::new(),
        count: 0,
        size: text.len(),
    };
    joiner.add(path, &text);
    for span in joiner.diagnostics[..earlier].iter_mut().filter_map(|diagnostic| diagnostic.span.as_mut()) {
        let shift = joiner.shifts.iter().rfind(|&&(from, _)| from <= span.start).map_or(0, |&(_, shift)| shift);
        *span = Span::new(span.start + shift, span.end + shift);
    }
    joiner.source
}

/// The paths on the lines of `text` that look like an `%include`.
#[cfg(feature = "cli")]
pub(crate) fn included_paths(text: &str) -> impl Iterator<Item = &Path> {
    lines(text).filter_map(|(_, line)| line.trim().strip_prefix(DIRECTIVE)).map(|name| Path::new(name.trim()))
}

struct Joiner<'r, 'd> {
    read: Option<ReadFile<'r>>,
    encoding: Option<Encoding>,
    diagnostics: &'d mut Vec<Diagnostic>,
    source: Source,
    /// The rule that reads on to the next `%include` or `%%`. A `%%` in an included file counts after that file too.
    section: Rule,
    /// The included files that have begun and not ended, by name and text, since many paths may lead to one.
    open: Vec<(String, String)>,
    /// How far the spec's own text has moved, from each offset on. What was reported about it must move too.
    shifts: Vec<(usize, usize)>,
    count: usize,
    size: usize,
}

impl Joiner<'_, '_> {
    fn add(&mut self, path: &Path, text: &str) {
        let file = (!self.open.is_empty()).then(|| path.display().to_string());
        let (mut at, mut copied, mut line) = (0, 0, 1);
        // The reader will refuse a longer one, which pest should not see.
        let is_within_limit = text.chars().filter(|c| !c.is_whitespace()).count() <= MAX_SYMBOLS;
        while is_within_limit && let Some(directive) = self.next_include(text, at) {
            at = directive.end;
            if self.read.is_none() {
                let unread =
                    self.unread(Problem::UnsupportedDirective, directive, tr!("`%include` reads no file here"));
                unread.help(tr!("paste the file's text in its place")).add_to(self.diagnostics);
                continue;
            }
            // Its line end goes with it, so that the file starts on a line of its own.
            at += if text[at..].starts_with("\r\n") { 2 } else { usize::from(at < text.len()) };
            let start = self.copy(file.clone(), line, text, copied..at);
            let place = Span::new(start + directive.start - copied, start + directive.end - copied);
            line += lines(&text[copied..at]).count() as u64;
            copied = at;
            let name = text[directive.range()][DIRECTIVE.len()..].trim();
            if let Err(error) = self.include(&path.parent().unwrap_or(path).join(name), place) {
                self.diagnostics.push(*error);
            }
        }
        self.copy(file, line, text, copied..text.len());
    }

    /// Adds a `part` of a file's `text`, which starts on its `line`. Gives the offset at which the copy starts.
    fn copy(&mut self, file: Option<String>, line: u64, text: &str, part: Range<usize>) -> usize {
        let start = self.source.add_lines(file, line, &text[part.clone()]);
        if self.open.is_empty() {
            self.shifts.push((part.start, start - part.start));
        }
        start
    }

    /// One in a comment or in code does not count.
    fn next_include(&mut self, text: &str, mut at: usize) -> Option<Span> {
        while self.count <= MAX_INCLUDES && self.size <= MAX_GRAMMAR_SIZE {
            let mut parts = JflexParser::parse(self.section, &text[at..]).expect("the grammar takes any text");
            let stop = parts.nth(1)?;
            let span = Span::new(at + stop.as_span().start(), at + stop.as_span().end());
            self.section = match (stop.as_rule(), self.section) {
                (Rule::include, _) => return Some(span),
                (_, Rule::in_user_code) => Rule::in_declarations,
                _ => Rule::in_rules,
            };
            at = span.end;
        }
        None
    }

    fn include(&mut self, path: &Path, place: Span) -> Result<(), Box<Diagnostic>> {
        let refusal = |problem, cause: String, cure| Box::new(Diagnostic::error(problem, place, cause).help(cure));
        self.count += 1;
        if self.count > MAX_INCLUDES {
            let cause = tr!("the spec passes the limit of {limit} included files here", limit = MAX_INCLUDES);
            return Err(refusal(Problem::GrammarTooLarge, cause, tr!("include each file once")));
        }
        let read = self.read.as_mut().expect("without it no file is included");
        let bytes = read(path).map_err(|error| {
            let cause = tr!("cannot include {path}: {error}", error, path = path.display());
            let cure = tr!("write the file's path, from the folder of the file that includes it");
            Box::new(self.unread(Problem::BadInclude, place, &cause).help(cure))
        })?;
        self.size += bytes.len();
        if self.size > MAX_GRAMMAR_SIZE {
            let cause = tr!("with this file, the spec passes the limit of {limit} MiB", limit = MAX_GRAMMAR_SIZE >> 20);
            return Err(refusal(Problem::GrammarTooLarge, cause, tr!("check that it is a part of the spec")));
        }
        let mut decoded = text::decode(&bytes, self.encoding);
        if decoded.text.contains('\0') {
            let cause = tr!("{path} is a binary file: it holds NUL bytes", path = path.display());
            return Err(refusal(Problem::BinaryFile, cause, tr!("include a text file")));
        }
        let file = (path.file_name().unwrap_or_default().to_string_lossy().into_owned(), decoded.text.clone());
        if self.open.contains(&file) {
            return Err(refusal(
                Problem::BadInclude,
                tr!("{path} includes itself", path = path.display()),
                tr!("remove this line"),
            ));
        }
        if decoded.bad_bytes.drain().next().is_some() {
            let cause = tr!(
                "in {path}, bytes that are not valid {encoding} are read as U+FFFD",
                path = path.display(),
                encoding = decoded.bad_bytes.encoding()
            );
            self.diagnostics.push(Diagnostic::warning(Problem::BadBytes, place, cause).help(tr!("save it as UTF-8")));
        }
        self.open.push(file);
        self.add(path, &decoded.text);
        self.open.pop();
        Ok(())
    }

    /// A file among the directives often holds only Java, so the spec may well scan without it.
    fn unread(&self, problem: Problem, place: Span, cause: &str) -> Diagnostic {
        if self.section == Rule::in_rules {
            return Diagnostic::error(problem, place, cause);
        }
        Diagnostic::warning(
            problem,
            place,
            tr!("{cause}, so the file's directives, macros and code do not count", cause),
        )
    }
}
