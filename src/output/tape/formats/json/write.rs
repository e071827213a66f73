//! Writes entries as they come: no tree is built.

use std::io::{self, Write};
use std::sync::Arc;

use super::entries::Entries;
use super::objects::{Error, Symbol, VERSION, push_json, quoted};
use crate::lexer::Lexer;
use crate::output::export::{Detail, Formatter, Report, Rows, Summary};
use crate::output::tape::columns::Columns;
use crate::output::tape::pieces::Text;
use crate::output::tape::spool::Spool;
use crate::output::tape::writing::{Label, TapeFormat, WriteTape, drain_into};
use crate::scan;
use crate::text::Position;

pub(super) fn lines_writer(lexer: &Lexer) -> WriteTape<'_> {
    let entries = Entries::new(lexer, "", "\n");
    Arc::new(move |job| {
        let (file, picked) = (job.label.map(|label| label.file), job.picked_columns());
        job.run(Lines { entries: &entries, file, picked })
    })
}

struct Lines<'a> {
    entries: &'a Entries<'a>,
    file: Option<&'a str>,
    picked: Option<Columns<'a>>,
}

impl Formatter for Lines<'_> {
    type Part = Text;

    fn format(&self, rows: Rows, text: &mut Text) {
        match self.picked {
            Some(columns) => self.entries.push_picked(columns, rows, text),
            None => self.entries.push(self.file, rows, text),
        }
    }
}

impl TapeFormat for Lines<'_> {
    type State = ();

    fn write(&self, (): &mut (), text: &mut Text, _: &[Report], out: &mut dyn Write) -> io::Result<()> {
        out.write_all(text.take())
    }
}

/// One object for an input. Several inputs make a list of them, each with its `file`.
pub(super) fn document_writer(lexer: &Lexer) -> WriteTape<'_> {
    let entries = Entries::new(lexer, before_item(false), "");
    Arc::new(move |job| {
        let (label, picked) = (job.label, job.picked_columns());
        job.run(Document { lexer, label, entries: &entries, picked })
    })
}

struct Document<'a> {
    lexer: &'a Lexer,
    label: Option<Label<'a>>,
    entries: &'a Entries<'a>,
    picked: Option<Columns<'a>>,
}

fn before_item(is_first: bool) -> &'static str {
    if is_first { "\n    " } else { ",\n    " }
}

fn end_of_list(is_empty: bool) -> &'static str {
    if is_empty { "]" } else { "\n  ]" }
}

impl Formatter for Document<'_> {
    type Part = Text;

    fn format(&self, rows: Rows, text: &mut Text) {
        match self.picked {
            Some(columns) => self.entries.push_picked(columns, rows, text),
            None => self.entries.push(None, rows, text),
        }
    }
}

#[derive(Default)]
struct Written {
    has_entries: bool,
    has_errors: bool,
    errors: Spool,
}

impl TapeFormat for Document<'_> {
    const DETAIL: Detail = Detail { places: true, symbols: true, all_errors: true };
    type State = Written;

    fn begin(&self, out: &mut dyn Write) -> io::Result<()> {
        if let Some(label) = self.label {
            out.write_all(if label.is_first { b"[" } else { b"," })?;
        }
        write!(out, "{{\n  \"version\": {VERSION},")?;
        if let Some(label) = self.label {
            write!(out, "\n  \"file\": {},", quoted(label.file))?;
        }
        write!(out, "\n  \"tape\": [")
    }

    fn write(&self, written: &mut Written, text: &mut Text, reports: &[Report], out: &mut dyn Write) -> io::Result<()> {
        let entries = text.take();
        if !entries.is_empty() {
            // Every entry comes with a comma before it, which the first must lose.
            out.write_all(if written.has_entries { entries } else { &entries[1..] })?;
            written.has_entries = true;
        }
        let mut lines = Vec::new();
        for Report { error, .. } in reports {
            let Position { line, column } = error.position;
            lines.extend_from_slice(before_item(!written.has_errors).as_bytes());
            push_json(&mut lines, &Error { lexeme: &error.lexeme, line, column, message: &error.message });
            written.has_errors = true;
        }
        written.errors.write_all(&lines)
    }

    fn end(&self, written: Written, summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "{},\n  \"symbols\": [", end_of_list(!written.has_entries))?;
        let mut text = Vec::new();
        for scan::Symbol { index, class, lexeme, line, count } in summary.symbols.iter() {
            text.extend_from_slice(before_item(index == 1).as_bytes());
            push_json(&mut text, &Symbol { index, class: &self.lexer.spec()[class].name, lexeme, line, count });
            drain_into(&mut text, out)?;
        }
        write!(out, "{},\n  \"errors\": [", end_of_list(summary.symbols.iter().len() == 0))?;
        written.errors.copy_to(out)?;
        let closing = match self.label {
            None => "\n",
            Some(Label { is_last: true, .. }) => "]\n",
            Some(_) => "",
        };
        write!(out, "{}\n}}{closing}", end_of_list(!written.has_errors))
    }
}
