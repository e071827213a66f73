//! The `table` format: boxed tables, or plain columns where they are long.

use super::{fields_named, numbered_lines, on_line, record_of};
use crate::grade::record::{Field, Output, Record, Section, Value};

/// The widths of a number and of a class in plain columns, each with the blank after it.
const NUMBER_WIDTH: usize = 9;
const CLASS_WIDTH: usize = 17;

pub(super) fn read(text: &str) -> Result<Output<'static>, String> {
    let (mut tables, mut current, mut fields) = ([Vec::new(), Vec::new()], None, Vec::new());
    for (number, line) in numbered_lines(text) {
        match (line.trim(), current) {
            ("Tape", _) => (current, fields) = (Some(0), Vec::new()),
            ("Symbol table", _) => (current, fields) = (Some(1), Vec::new()),
            (totals, _) if is_totals(totals) => {
                return Ok(Output::of([Section::Tape, Section::Symbols].into_iter().zip(tables)));
            }
            (_, None) => return Err(on_line(number)("the heading `Tape` is missing".into())),
            (border, _) if border.starts_with(['┌', '╞', '└']) => {}
            (header, _) if fields.is_empty() => {
                let names: Vec<_> = header.split([' ', '│', '┆']).filter(|name| !name.is_empty()).collect();
                fields = fields_named(&names).map_err(on_line(number))?;
            }
            (_, Some(table)) => {
                add_row(&mut tables[table], record_of(&fields, cells(line, fields.len())).map_err(on_line(number))?);
            }
        }
    }
    Err("it does not end with the totals of tokens, symbols and errors".into())
}

fn is_totals(line: &str) -> bool {
    let words: Vec<_> = line.splitn(7, ' ').collect();
    matches!(words[..], [_, tokens, _, symbols, _, errors]
        if tokens.starts_with("token") && symbols.starts_with("symbol") && errors.starts_with("error"))
}

fn cells(line: &str, count: usize) -> Vec<&str> {
    if let Some(inside) = line.trim().strip_prefix('│').and_then(|line| line.strip_suffix('│')) {
        return inside.splitn(count, '┆').map(str::trim).collect();
    }
    let (mut cells, mut rest) = (Vec::new(), line);
    for _ in 2..count {
        let (number, after) = rest.split_at_checked(NUMBER_WIDTH).unwrap_or((rest, ""));
        cells.push(number);
        rest = after;
    }
    // A long class overflows its column.
    let gap = rest.char_indices().skip(CLASS_WIDTH).find(|&(_, c)| c == ' ');
    let (class, lexeme) = rest.split_at(gap.map_or(rest.len(), |(at, _)| at));
    cells.into_iter().chain([class.trim(), lexeme.trim()]).collect()
}

/// A row with no line number holds the rest of the long cells above it.
fn add_row(records: &mut Vec<Record<'static>>, row: Record<'static>) {
    let Some(above) = records.last_mut().filter(|above| above.has(Field::Line) && !row.has(Field::Line)) else {
        return records.push(row);
    };
    for field in [Field::Class, Field::Lexeme] {
        if let (Value::Text(text), Some(rest)) = (&mut above[field], row[field].as_text()) {
            text.to_mut().push_str(rest);
        }
    }
}
