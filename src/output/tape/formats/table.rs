//! The `table` format: the tape and the symbol table, for people.
//!
//! A boxed table must see every row before it draws the first, and costs over a kilobyte a row.
//! So a long tape is streamed as plain columns instead.

use std::borrow::Cow;
use std::io::{self, Write};
use std::sync::Arc;

use unicode_width::UnicodeWidthStr;

use crate::lexer::Lexer;
use crate::output::export::{Formatter, Report, Rows, Summary};
use crate::output::table::{HEADING, boxed, styled};
use crate::output::tape::definition::Definition;
use crate::output::tape::reading::{fields_named, numbered_lines, on_line, record_of};
use crate::output::tape::record::{Field, Item, Record, Section, Sink, Value};
use crate::output::tape::writing::{Job, Label, TapeFormat, WriteTape, drain_into, write_heading};
use crate::text::{grouped, in_english, tr, verbatim, visible};

pub(super) const DEFINITION: Definition = Definition {
    name: "table",
    other_extensions: &[],
    about: verbatim!("The tape and the symbol table, for people"),
    writer,
    read,
    spelling,
    shows_alike: Some(shows_alike),
};

const MAX_BOXED_ROWS: usize = 10_000;
/// One long lexeme would widen every row of a box.
const MAX_CELL_WIDTH: usize = 80;
const MAX_CELL_HEIGHT: usize = 50;
/// The widths of plain columns. A cell that is longer pushes the rest of its row to the right.
const NUMBER_WIDTH: usize = 8;
const CLASS_WIDTH: usize = 16;
// Tables are stored as expected files and read back, so no language changes their words.
const TAPE_TITLE: &str = "Tape";
const SYMBOL_TITLE: &str = verbatim!("Symbol table");
const TAPE_HEADER: [&str; 6] = ["line", "column", "state", "symbol", "class", "lexeme"];
const SYMBOL_HEADER: [&str; 5] = ["symbol", "line", "count", "class", "lexeme"];

fn writer(lexer: &Lexer) -> WriteTape<'_> {
    Arc::new(move |job| {
        let Job { label, settings, .. } = job;
        job.run(Table { lexer, label, color: settings.color })
    })
}

struct Table<'a> {
    lexer: &'a Lexer,
    label: Option<Label<'a>>,
    color: bool,
}

/// Rows that may yet be boxed, and the plain text of those past the limit.
#[derive(Default)]
struct Lines {
    first_rows: Vec<[String; 6]>,
    later_rows: Vec<u8>,
    count: usize,
}

impl Formatter for Table<'_> {
    type Part = Lines;

    fn format(&self, rows: Rows, lines: &mut Lines) {
        let optional = |number: Option<usize>| number.map(|number| number.to_string()).unwrap_or_default();
        for row in rows.iter() {
            let cells = [
                row.position.line.to_string(),
                row.position.column.to_string(),
                optional(row.outcome.state.map(|state| state.index())),
                optional(row.symbol),
                visible(row.class(self.lexer.spec())),
                visible(row.lexeme()),
            ];
            lines.count += 1;
            if row.index < MAX_BOXED_ROWS as u64 {
                lines.first_rows.push(cells);
            } else {
                write_plain(&cells, &mut lines.later_rows).expect("a row can be written to memory");
            }
        }
    }
}

impl TapeFormat for Table<'_> {
    type State = Lines;

    fn write(&self, held: &mut Lines, part: &mut Lines, _: &[Report], out: &mut dyn Write) -> io::Result<()> {
        held.first_rows.append(&mut part.first_rows);
        held.count += std::mem::take(&mut part.count);
        if held.count > MAX_BOXED_ROWS && !held.first_rows.is_empty() {
            write_heading(self.label, out)?;
            writeln!(out, "{}", styled(TAPE_TITLE, HEADING, self.color))?;
            write_plain(&TAPE_HEADER, out)?;
            for cells in held.first_rows.drain(..) {
                write_plain(&cells, out)?;
            }
        }
        drain_into(&mut part.later_rows, out)
    }

    fn end(&self, held: Lines, summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
        if held.count <= MAX_BOXED_ROWS {
            write_heading(self.label, out)?;
            self.write_table(TAPE_TITLE, &TAPE_HEADER, held.first_rows.into_iter(), out)?;
        }
        let symbols = summary.symbols.iter().map(|symbol| {
            let class = visible(&self.lexer.spec()[symbol.class].name);
            [symbol.index.to_string(), symbol.line.to_string(), symbol.count.to_string(), class, visible(symbol.lexeme)]
        });
        let totals = [
            totalled(held.count, "token"),
            totalled(symbols.len(), "symbol"),
            totalled(summary.errors as usize, "error"),
        ];
        self.write_table(SYMBOL_TITLE, &SYMBOL_HEADER, symbols, out)?;
        writeln!(out, "{}", totals.join(", "))
    }
}

/// `1 token`, `2 tokens`.
fn totalled(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", in_english(|| grouped(number)), if number == 1 { "" } else { "s" })
}

impl Table<'_> {
    fn write_table<const N: usize>(
        &self,
        title: &str,
        header: &[&str; N],
        rows: impl ExactSizeIterator<Item = [String; N]>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        if rows.len() == 0 {
            return Ok(());
        }
        writeln!(out, "{}", styled(title, HEADING, self.color))?;
        if rows.len() > MAX_BOXED_ROWS {
            write_plain(header, out)?;
            for cells in rows {
                write_plain(&cells, out)?;
            }
            return Ok(());
        }
        let numeric: Vec<_> = (0..N - 2).collect();
        out.write_all(boxed(header, &numeric, rows.map(|cells| cells.map(wrapped))).as_bytes())
    }
}

/// A long cell, folded over several lines, and cut short if it is huge.
fn wrapped(cell: String) -> String {
    if cell.len() <= MAX_CELL_WIDTH {
        return cell;
    }
    let mut chars = cell.chars();
    let shown: Vec<_> = chars.by_ref().take(MAX_CELL_WIDTH * MAX_CELL_HEIGHT).collect();
    let mut lines: Vec<_> = shown.chunks(MAX_CELL_WIDTH).map(String::from_iter).collect();
    let more = chars.count();
    if more > 0 {
        lines.push(verbatim!(format!("… and {}", totalled(more, "more character"))));
    }
    lines.join("\n")
}

/// Writes numbers, then a class and a lexeme.
fn write_plain(cells: &[impl AsRef<str>], out: &mut dyn Write) -> io::Result<()> {
    let [numbers @ .., class, lexeme] = cells else { return Ok(()) };
    for number in numbers {
        write!(out, "{:>NUMBER_WIDTH$} ", number.as_ref())?;
    }
    writeln!(out, " {:<CLASS_WIDTH$} {}", class.as_ref(), lexeme.as_ref())
}

fn read(text: &str, sink: Sink) -> Result<(), String> {
    sink(Item::Section(Section::Tape));
    sink(Item::Section(Section::Symbols));
    let mut section = None;
    let mut fields = Vec::new();
    let mut class_width = 0;
    // A row waits for the next, which may hold the rest of its cells.
    let mut above: Option<(Section, Record)> = None;
    for (number, line) in numbered_lines(text) {
        match (line.trim(), section) {
            (TAPE_TITLE, _) => (section, fields) = (Some(Section::Tape), Vec::new()),
            (SYMBOL_TITLE, _) => (section, fields) = (Some(Section::Symbols), Vec::new()),
            (totals, _) if is_totals(totals) => {
                if let Some((section, row)) = above {
                    sink(Item::Record(section, row));
                }
                return Ok(());
            }
            (_, None) => return Err(on_line(number)(tr!("the heading `Tape` is missing").into())),
            (border, _) if border.starts_with(['┌', '╞', '└']) => {}
            (header, _) if fields.is_empty() => {
                let names: Vec<_> = header.split([' ', '│', '┆']).filter(|name| !name.is_empty()).collect();
                fields = fields_named(&names).map_err(on_line(number))?;
                class_width = header.rsplit('┆').nth(1).map_or(0, str::width);
            }
            (_, Some(section)) => {
                let cells = match line.trim().strip_prefix('│').and_then(|line| line.strip_suffix('│')) {
                    Some(inside) => boxed_cells(inside, fields.len(), class_width),
                    None => plain_cells(line, fields.len()),
                };
                let row = record_of(&fields, cells).map_err(on_line(number))?;
                if let Some((own, first)) = &mut above
                    && *own == section
                    && first.has(Field::Line)
                    && !row.has(Field::Line)
                {
                    continue_cells(first, &row);
                } else if let Some((section, whole)) = above.replace((section, row)) {
                    sink(Item::Record(section, whole));
                }
            }
        }
    }
    Err(tr!("it does not end with the totals of tokens, symbols and errors").into())
}

fn is_totals(line: &str) -> bool {
    let words: Vec<_> = line.splitn(7, ' ').collect();
    matches!(words[..], [_, tokens, _, symbols, _, errors]
        if tokens.starts_with("token") && symbols.starts_with("symbol") && errors.starts_with("error"))
}

/// The last two cells may hold a `┆` of their own, so the one that parts them is told by its column.
fn boxed_cells(inside: &str, count: usize, class_width: usize) -> Vec<&str> {
    let mut cells: Vec<_> = inside.splitn(count.saturating_sub(1).max(1), '┆').collect();
    let texts = cells.pop().unwrap_or_default();
    // A box has no wider cell, and measuring at every `┆` of a long line would take quadratic time.
    let bars = texts.match_indices('┆').take(MAX_CELL_WIDTH + 1);
    match bars.min_by_key(|&(at, _)| texts[..at].width().abs_diff(class_width)) {
        Some((at, bar)) => cells.extend([&texts[..at], &texts[at + bar.len()..]]),
        None => cells.push(texts),
    }
    cells.into_iter().map(str::trim).collect()
}

fn plain_cells(line: &str, count: usize) -> Vec<&str> {
    let (mut cells, mut rest) = (Vec::new(), line);
    for _ in 2..count {
        let (number, after) = split_column(rest, NUMBER_WIDTH);
        cells.push(number);
        rest = after;
    }
    let rest = rest.strip_prefix(' ').unwrap_or(rest);
    // A rule's name may hold blanks, but no `>`.
    let name = rest.split_once('>').filter(|_| rest.starts_with('<')).map_or("", |(name, _)| name);
    let is_name = !name.ends_with(' ') && name.matches('<').count() == 1;
    let (class, lexeme) = split_column(rest, CLASS_WIDTH.max(if is_name { name.chars().count() } else { 0 }));
    cells.extend([class.trim(), lexeme.trim()]);
    cells
}

/// Parts `text` at the first blank after `width` characters.
fn split_column(text: &str, width: usize) -> (&str, &str) {
    match text.char_indices().skip(width).find(|&(_, c)| c == ' ') {
        Some((at, _)) => (&text[..at], &text[at + 1..]),
        None => (text, ""),
    }
}

/// A row with no line number holds the rest of the long cells above it.
fn continue_cells(above: &mut Record, row: &Record) {
    for field in [Field::Class, Field::Lexeme] {
        match (&mut above[field], row[field].as_text()) {
            (_, None) => {}
            (Value::Text(text), Some(rest)) => text.to_mut().push_str(rest),
            (blank, Some(rest)) => *blank = Value::text(rest.to_owned()),
        }
    }
}

/// Blanks are lost where a cell is padded or folded.
fn spelling(text: &str) -> Cow<'_, str> {
    visible(text).replace(' ', "").replace("\\r\\n", "\\n").into()
}

/// Whether a table would show the class and lexeme of `actual` as `expected` has them.
///
/// A box cuts a huge cell short, and plain columns do not say where a long class with blanks ends.
fn shows_alike(expected: &Record, actual: &Record) -> bool {
    let shown = |record: &Record, show: fn(&str) -> String| {
        let texts = [Field::Class, Field::Lexeme].map(|field| show(record[field].as_text().unwrap_or_default()));
        spelling(&texts.concat()).into_owned()
    };
    let written = shown(expected, visible);
    written == shown(actual, visible) || written == shown(actual, |text| wrapped(visible(text)).replace('\n', ""))
}
