//! The `json` and `jsonl` formats. Entries are written as they come: no tree is built.

use std::io::{self, Write};

use super::{Label, LineFormat, Spool, TapeFormat, drain_into};
use crate::pipeline::Lexer;
use crate::render::escape::{push_json, push_json_prefix, push_number};
use crate::scan::export::{Detail, Formatter, Report, Row, Rows, Summary};

/// Writes tape entries, each as one JSON object.
struct Entries {
    /// For each class, an entry's text up to its lexeme.
    openings: Vec<Opening>,
}

/// A text, padded to whole chunks.
struct Opening {
    chunks: Vec<[u8; 48]>,
    length: usize,
}

impl Entries {
    fn new(lexer: &Lexer, file: Option<&str>) -> Self {
        let opening = |class: &str| {
            let file = file.map(|file| format!("\"file\": {}, ", quoted(file))).unwrap_or_default();
            let text = format!("{{{file}\"class\": {}, \"lexeme\": ", quoted(class));
            let padded = |chunk: &[u8]| std::array::from_fn(|at| chunk.get(at).copied().unwrap_or(0));
            Opening { chunks: text.as_bytes().chunks(48).map(padded).collect(), length: text.len() }
        };
        Self { openings: lexer.spec().tokens.iter().map(|token| opening(&token.name)).collect() }
    }

    #[inline(always)]
    fn push(&self, row: &Row, out: &mut Vec<u8>) {
        let opening = &self.openings[row.outcome.class.index()];
        let opening_end = out.len() + opening.length;
        opening.chunks.iter().for_each(|chunk| out.extend_from_slice(chunk));
        out.truncate(opening_end);
        push_json_prefix(out, row.rest, row.length);
        out.extend_from_slice(b", \"line\": ");
        push_number(out, row.position.line);
        out.extend_from_slice(b", \"column\": ");
        push_number(out, row.position.column);
        if let Some(state) = row.outcome.state {
            out.extend_from_slice(b", \"state\": ");
            push_number(out, state.index() as u64);
        }
        if let Some(symbol) = row.symbol {
            out.extend_from_slice(b", \"symbol\": ");
            push_number(out, symbol as u64);
        }
        out.push(b'}');
    }
}

fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

pub(super) struct Lines(Entries);

impl Lines {
    pub fn new(lexer: &Lexer, label: Option<Label>) -> Self {
        Self(Entries::new(lexer, label.map(|label| label.file)))
    }
}

impl Formatter for Lines {
    type Part = Vec<u8>;

    fn format(&self, rows: Rows, out: &mut Vec<u8>) {
        for row in rows.iter() {
            self.0.push(&row, out);
            out.push(b'\n');
        }
    }
}

impl LineFormat for Lines {
    const HAS_PLACES: bool = true;

    fn header(&self, _: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
}

/// One object for an input. Several inputs make a list of them, each with its `file`.
pub(super) struct Document<'a> {
    lexer: &'a Lexer,
    label: Option<Label<'a>>,
    entries: Entries,
}

impl<'a> Document<'a> {
    pub fn new(lexer: &'a Lexer, label: Option<Label<'a>>) -> Self {
        Self { lexer, label, entries: Entries::new(lexer, None) }
    }
}

fn before_item(is_first: bool) -> &'static str {
    if is_first { "\n    " } else { ",\n    " }
}

fn end_of_list(is_empty: bool) -> &'static str {
    if is_empty { "]" } else { "\n  ]" }
}

impl Formatter for Document<'_> {
    type Part = Vec<u8>;

    fn format(&self, rows: Rows, out: &mut Vec<u8>) {
        for row in rows.iter() {
            out.extend_from_slice(before_item(row.index == 0).as_bytes());
            self.entries.push(&row, out);
        }
    }
}

#[derive(Default)]
pub(super) struct Progress {
    has_entries: bool,
    has_errors: bool,
    errors: Spool,
}

impl TapeFormat for Document<'_> {
    const DETAIL: Detail = Detail { places: true, all_errors: true };
    type State = Progress;

    fn begin(&self, out: &mut dyn Write) -> io::Result<()> {
        let (opening, file) = match self.label {
            Some(label) => (if label.is_first { "[" } else { "," }, format!("\n  \"file\": {},", quoted(label.file))),
            None => ("", String::new()),
        };
        write!(out, "{opening}{{\n  \"version\": 1,{file}\n  \"tape\": [")
    }

    fn write(
        &self,
        progress: &mut Progress,
        part: &mut Vec<u8>,
        reports: &[Report],
        out: &mut dyn Write,
    ) -> io::Result<()> {
        progress.has_entries |= !part.is_empty();
        drain_into(part, out)?;
        for Report { error, .. } in reports {
            write!(part, "{}{{\"lexeme\": ", before_item(!std::mem::replace(&mut progress.has_errors, true)))?;
            push_json(part, &error.lexeme);
            write!(part, ", \"line\": {}, \"column\": {}, \"message\": ", error.position.line, error.position.column)?;
            push_json(part, &error.message);
            part.push(b'}');
        }
        drain_into(part, &mut progress.errors)
    }

    fn end(&self, progress: Progress, summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "{},\n  \"symbols\": [", end_of_list(!progress.has_entries))?;
        let mut line = Vec::new();
        for symbol in summary.symbols.iter() {
            write!(line, "{}{{\"index\": {}, \"class\": ", before_item(symbol.index == 1), symbol.index)?;
            push_json(&mut line, &self.lexer.spec()[symbol.class].name);
            line.extend_from_slice(b", \"lexeme\": ");
            push_json(&mut line, symbol.lexeme);
            write!(line, ", \"line\": {}, \"count\": {}}}", symbol.line, symbol.count)?;
            drain_into(&mut line, out)?;
        }
        write!(out, "{},\n  \"errors\": [", end_of_list(summary.symbols.iter().len() == 0))?;
        progress.errors.copy_to(out)?;
        let closing = self.label.map_or("\n", |label| if label.is_last { "]\n" } else { "" });
        write!(out, "{}\n}}{closing}", end_of_list(!progress.has_errors))
    }
}
