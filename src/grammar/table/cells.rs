//! The rows of a CSV file, whose cells know their places.

use pest::Parser;
use pest::iterators::Pair;

use crate::grammar::limits::{MAX_SYMBOLS, too_many_symbols};
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::{Span, tr};

#[derive(pest_derive::Parser)]
#[grammar = "grammar/table/table.pest"]
struct TableParser;

pub(super) const SEPARATORS: [char; 3] = [',', ';', '\t'];

pub(super) struct Cell {
    /// Without its quotes, and without the blanks around it.
    pub text: String,
    pub span: Span,
}

/// The header, and then the rows that hold something.
pub(super) fn rows(text: &str) -> Result<Vec<Vec<Cell>>, Box<Diagnostic>> {
    // The parser keeps every cell, so they are counted first.
    if let Some((at, _)) = text.match_indices([',', ';', '\t', '\n', '\r']).nth(MAX_SYMBOLS) {
        return Err(Box::new(too_many_symbols(Span::new(at, at))));
    }
    let lines = TableParser::parse(Rule::table, text).map_err(|_| {
        Diagnostic::error(Problem::BadAutomaton, Span::default(), tr!("the table's first line is no header"))
            .help(tr!("list the symbols there, after a cell for the states: `state,a,b`"))
    })?;
    let mut rows: Vec<Vec<Cell>> = Vec::new();
    for line in lines {
        let row: Vec<_> = line.into_inner().map(cell).collect();
        match rows.first() {
            Some(_) if row.iter().all(|cell| cell.text.is_empty()) => {}
            Some(header) if row.len() > header.len() => rows.push(with_sets_joined(row)),
            _ => rows.push(row),
        }
    }
    Ok(rows)
}

fn cell(pair: Pair<Rule>) -> Cell {
    let written = pair.as_str();
    let text = match pair.as_rule() {
        Rule::quoted => written[1..written.len() - 1].replace("\"\"", "\""),
        _ => written.into(),
    };
    // An apostrophe keeps a spreadsheet from running the cell as a formula.
    let unguarded = text.trim().strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@']));
    Cell {
        text: unguarded.unwrap_or(text.trim()).into(),
        span: Span::new(pair.as_span().start(), pair.as_span().end()),
    }
}

/// Mends the sets that were typed without quotes, so that `{p` and `q}` are one cell again.
fn with_sets_joined(row: Vec<Cell>) -> Vec<Cell> {
    let mut joined: Vec<Cell> = Vec::new();
    let mut is_open = false;
    for cell in row {
        let last_bracket = cell.text.chars().rfind(|c| "{}[]".contains(*c));
        match joined.last_mut() {
            Some(set) if is_open => {
                set.text.extend([",", &cell.text]);
                set.span.end = cell.span.end;
            }
            _ => joined.push(cell),
        }
        is_open = last_bracket.map_or(is_open, |bracket| "{[".contains(bracket));
    }
    joined
}
