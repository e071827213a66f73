//! The `csv` format: the tape under a header. Its rows are written by hand, since it must be fast.

use std::borrow::Cow;
use std::io::{self, Write};
use std::sync::Arc;

use crate::grammar::spec::Spec;
use crate::lexer::Lexer;
use crate::output::escape::{push_csv, push_raw_csv, spreadsheet_text};
use crate::output::export::{Formatter, Report, Row, Rows};
use crate::output::tape::columns::{Cell, Column, Columns};
use crate::output::tape::definition::Definition;
use crate::output::tape::pieces::{Piece, Scratch, Text};
use crate::output::tape::quick::{Forms, Frame, ShortLexeme, Spelling, is_control_or_quote};
use crate::output::tape::reading::{fields_named, is_blank, numbered_lines, on_line, record_of, with_plain_line_ends};
use crate::output::tape::record::{Item, Section, Sink};
use crate::output::tape::writing::{Job, Label, LineFormat, Settings, TapeFormat, WriteTape, push_number};
use crate::text::{tr, verbatim, visible};

pub(super) const DEFINITION: Definition = Definition {
    name: "csv",
    other_extensions: &[],
    about: verbatim!("The tape, with a header"),
    writer,
    read,
    spelling,
    shows_alike: None,
};

fn writer(lexer: &Lexer) -> WriteTape<'_> {
    let (spec, forms) = (lexer.spec(), Forms::new(lexer));
    Arc::new(move |job| {
        let Job { label, settings, file, .. } = job;
        match job.picked_columns() {
            Some(columns) => job.run(PickedCsv { columns, label, settings }),
            None if settings.is_terminal => {
                let list = &Column::usual(label.is_some(), false);
                job.run(PickedCsv { columns: Columns { list, spec, file }, label, settings })
            }
            None => job.run(Csv::new(spec, &forms, label)),
        }
    })
}

/// A cell, with the comma after it.
fn cell(text: &str) -> Vec<u8> {
    let mut cell = Vec::new();
    push_csv(&mut cell, text);
    cell.push(b',');
    cell
}

/// The usual columns, for a file or a pipe.
struct Csv<'a> {
    spec: &'a Spec,
    forms: &'a Forms<'a>,
    label: Option<Label<'a>>,
    /// Empty if there is no label.
    file_cell: Vec<u8>,
}

impl<'a> Csv<'a> {
    fn new(spec: &'a Spec, forms: &'a Forms<'a>, label: Option<Label<'a>>) -> Self {
        Self { spec, forms, label, file_cell: label.map_or(Vec::new(), |label| cell(label.file)) }
    }
}

/// What comes before and after a simple lexeme with each first byte: quotes, the guard against formulas, or nothing.
static MARKS: [Option<[Piece<1>; 2]>; 256] = {
    let (mut marks, mut byte) = ([None; 256], 0);
    while byte < 256 {
        marks[byte] = match byte as u8 {
            b',' | b';' => Some([Piece::constant("\""), Piece::constant("\"")]),
            b'=' | b'+' | b'-' | b'@' => Some([Piece::constant("'"), Piece::constant("")]),
            // Unicode's wide blanks start with the last of these, and a formula may follow a blank.
            ..=b' ' | b'"' | 0xC2 | 0xE1..=0xE3 => None,
            _ => Some([Piece::constant(""); 2]),
        };
        byte += 1;
    }
    marks
};

impl Spelling for Csv<'_> {
    const USUAL_OPENING: usize = 32;
    const USUAL_STATE: usize = 8;
    const BEFORE_LINE: Piece<16> = Piece::constant(",");
    const BEFORE_COLUMN: Piece<16> = Piece::constant(",");

    fn opening(&self, class: &str) -> Vec<u8> {
        cell(class)
    }

    fn state(state: usize, _: bool) -> String {
        format!(",{state},")
    }

    /// A lexeme is simple if its first byte alone decides on the quotes and the guard.
    #[inline(always)]
    fn put_if_simple(lexeme: &ShortLexeme, scratch: &mut Scratch) -> bool {
        let Some([before, after]) = &MARKS[usize::from(lexeme.first())] else { return false };
        if lexeme.any(1, |byte| is_control_or_quote(byte) | (byte == b',') | (byte == b';')) {
            return false;
        }
        scratch.put(before);
        lexeme.put_in(scratch);
        scratch.put(after);
        true
    }

    fn write_lexeme(lexeme: &str, out: &mut Vec<u8>) {
        push_csv(out, lexeme);
    }

    fn write_row(&self, row: &Row, out: &mut Vec<u8>) {
        out.extend_from_slice(&self.file_cell);
        push_csv(out, &self.spec[row.outcome.class].name);
        out.push(b',');
        push_csv(out, row.lexeme());
        let state = row.outcome.state.map(|state| state.index() as u64);
        for number in [Some(row.position.line), Some(row.position.column), state, row.symbol.map(|n| n as u64)] {
            out.push(b',');
            if let Some(number) = number {
                push_number(out, number);
            }
        }
        out.push(b'\n');
    }
}

impl Formatter for Csv<'_> {
    type Part = Text;

    fn format(&self, rows: Rows, text: &mut Text) {
        Frame { start: &self.file_cell, forms: self.forms, closing: Piece::constant("\n") }.push(self, rows, text);
    }
}

impl TapeFormat for Csv<'_> {
    type State = ();

    fn begin(&self, out: &mut dyn Write) -> io::Result<()> {
        match self.label {
            Some(Label { is_first: false, .. }) => Ok(()),
            label => write_header(&Column::usual(label.is_some(), false), out),
        }
    }

    fn write(&self, (): &mut (), text: &mut Text, _: &[Report], out: &mut dyn Write) -> io::Result<()> {
        out.write_all(text.take())
    }
}

/// Any columns, at some cost in speed.
struct PickedCsv<'a> {
    columns: Columns<'a>,
    label: Option<Label<'a>>,
    settings: Settings,
}

impl Formatter for PickedCsv<'_> {
    type Part = Vec<u8>;

    fn format(&self, rows: Rows, out: &mut Vec<u8>) {
        let push_text = if self.settings.is_raw { push_raw_csv } else { push_csv };
        for row in rows.iter() {
            let start = out.len();
            for (_, cell) in self.columns.cells(rows, &row) {
                match cell {
                    Some(Cell::Text(text)) if self.settings.is_terminal => push_text(out, &visible(text)),
                    Some(Cell::Text(text)) => push_text(out, text),
                    Some(Cell::Number(number)) => push_number(out, number),
                    Some(Cell::True) => out.extend_from_slice(b"true"),
                    None => {}
                }
                out.push(b',');
            }
            out.pop();
            // Readers pass over a blank line.
            if out[start..].trim_ascii().is_empty() {
                out.insert(start, b'"');
                out.push(b'"');
            }
            out.push(b'\n');
        }
    }
}

impl LineFormat for PickedCsv<'_> {
    const HAS_PLACES: bool = true;

    fn header(&self, out: &mut dyn Write) -> io::Result<()> {
        match self.label {
            Some(Label { is_first: false, .. }) => Ok(()),
            _ => write_header(self.columns.list, out),
        }
    }
}

pub(in crate::output::tape) fn write_header(columns: &[Column], out: &mut dyn Write) -> io::Result<()> {
    let names: Vec<_> = columns.iter().map(|column| column.name()).collect();
    writeln!(out, "{}", names.join(","))
}

fn read(text: &str, sink: Sink) -> Result<(), String> {
    // A spreadsheet may part cells with semicolons or tabs, and may say so in a first line.
    let (first, header) =
        numbered_lines(text).find(|(_, line)| !line.starts_with("sep=")).ok_or(tr!("it has no header"))?;
    let start = crate::text::lines(text).nth(first - 1).map_or(0, |(start, _)| start);
    let delimiter = header.trim_end().bytes().find(|byte| b",;\t".contains(byte)).unwrap_or(b',');
    let trim = if header.trim().contains(", ") { csv::Trim::All } else { csv::Trim::None };
    let mut reader =
        csv::ReaderBuilder::new().delimiter(delimiter).trim(trim).flexible(true).from_reader(&text.as_bytes()[start..]);
    let names = reader.headers().map_err(|error| error.to_string())?;
    let fields =
        fields_named(&names.iter().collect::<Vec<_>>()).map_err(|cause| tr!("in its header, {cause}", cause))?;

    sink(Item::Section(Section::Tape));
    for row in reader.records() {
        let row = row.map_err(|error| error.to_string())?;
        let here = on_line(row.position().map_or(0, |position| position.line()) + first as u64 - 1);
        if row.iter().skip(fields.len()).any(|cell| !cell.trim().is_empty()) {
            return Err(here(tr!("there are more cells than the header names").into()));
        }
        if !row.iter().all(is_blank) {
            sink(Item::Record(Section::Tape, record_of(&fields, &row).map_err(here)?));
        }
    }
    Ok(())
}

/// Drops the apostrophe that guards a formula.
fn spelling(text: &str) -> Cow<'_, str> {
    let unguarded = text.strip_prefix('\'').filter(|rest| spreadsheet_text(rest) != *rest);
    with_plain_line_ends(unguarded.unwrap_or(text).trim_end())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::tape::quick::assert_same_as_plain;

    #[test]
    fn the_quick_writer_writes_what_the_plain_one_writes() {
        for label in [None, Some(Label { file: "=a, b.in", is_first: true, is_last: true })] {
            assert_same_as_plain(|lexer, rows, text| {
                let forms = Forms::new(lexer);
                let (csv, mut plain) = (Csv::new(lexer.spec(), &forms, label), Vec::new());
                for row in rows.iter() {
                    csv.write_row(&row, &mut plain);
                }
                csv.format(rows, text);
                plain
            });
        }
    }
}
