//! A tape's tables, to download.
//!
//! The command's writers stream, with threads and temporary files that a browser lacks. These write the
//! same bytes from a tape in memory, and a test holds them to that.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::tape::{Clock, scan_within_limits};
use crate::lexer::Lexer;
use crate::output::escape::push_csv;
use crate::scan::{Entry, LexicalError, Symbol, Tape};
use crate::text::tr;

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum File {
    TapeCsv,
    SymbolsCsv,
    Json,
}

pub(super) fn file(lexer: &Lexer, input: &str, file: File, clock: Clock) -> Result<String, String> {
    let (Tape { entries, symbols, errors }, is_cut) = scan_within_limits(lexer, input, clock);
    if is_cut {
        return Err(tr!("the tape passes the page's limit: `lexbuild GRAMMAR INPUT` writes all of it").into());
    }
    let tape = entries.iter().map(|&Entry { token, position, symbol }| {
        let state = token.state().map(|state| state.index());
        vec![
            json!(token.class()),
            json!(token.lexeme()),
            json!(position.line),
            json!(position.column),
            json!(state),
            json!(symbol),
        ]
    });
    let symbols = symbols.iter().map(|Symbol { index, class, lexeme, line, count }| {
        vec![json!(index), json!(lexer.spec()[class].name), json!(lexeme), json!(line), json!(count)]
    });
    let errors = errors.iter().map(|LexicalError { lexeme, position, message, .. }| {
        vec![json!(lexeme), json!(position.line), json!(position.column), json!(message)]
    });
    Ok(match file {
        File::TapeCsv => as_csv(TAPE, tape),
        File::SymbolsCsv => as_csv(SYMBOLS, symbols),
        File::Json => {
            let [tape, symbols, errors] = [as_json(TAPE, tape), as_json(SYMBOLS, symbols), as_json(ERRORS, errors)];
            format!(
                "{{\n  \"version\": 1,\n  \"tape\": {tape},\n  \"symbols\": {symbols},\n  \"errors\": {errors}\n}}\n"
            )
        }
    })
}

const TAPE: &[&str] = &["class", "lexeme", "line", "column", "state", "symbol"];
const SYMBOLS: &[&str] = &["index", "class", "lexeme", "line", "count"];
const ERRORS: &[&str] = &["lexeme", "line", "column", "message"];

fn as_csv(fields: &[&str], rows: impl Iterator<Item = Vec<Value>>) -> String {
    let mut out = format!("{}\n", fields.join(",")).into_bytes();
    for row in rows {
        for cell in row {
            match cell {
                Value::Null => {}
                Value::String(text) => push_csv(&mut out, &text),
                number => out.extend(number.to_string().bytes()),
            }
            out.push(b',');
        }
        out.pop();
        out.push(b'\n');
    }
    String::from_utf8(out).expect("the cells are text")
}

/// A list with one object a line.
fn as_json(fields: &[&str], rows: impl Iterator<Item = Vec<Value>>) -> String {
    let object = |row: Vec<Value>| {
        let cells = fields.iter().zip(row).filter(|(_, cell)| !cell.is_null());
        let pairs: Vec<_> = cells.map(|(field, cell)| format!("\"{field}\": {cell}")).collect();
        format!("\n    {{{}}}", pairs.join(", "))
    };
    let objects: Vec<_> = rows.map(object).collect();
    if objects.is_empty() { "[]".into() } else { format!("[{}\n  ]", objects.join(",")) }
}
