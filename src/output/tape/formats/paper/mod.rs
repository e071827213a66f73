//! The `paper` format: the Python dictionary that the paper's program prints.
//!
//! `Symbol table: {0: [[STATE, LINE, SYMBOL], …], 1: {'label': 'x'}, …}`
//!
//! All that exists only for this format lies in this folder. Nothing here scans.

mod numbering;

use std::io::{self, Write};
use std::sync::Arc;

pub(crate) use numbering::paper_dfa;

use crate::automata::dfa::Dfa;
use crate::lexer::Lexer;
use crate::output::export::{Formatter, Report, Row, Rows, Summary};
use crate::output::tape::definition::Definition;
use crate::output::tape::escape::excerpt;
use crate::output::tape::reading::with_plain_line_ends;
use crate::output::tape::record::{Field, Item, Record, Section, Sink, Value};
use crate::output::tape::spool::Spool;
use crate::output::tape::writing::{Job, Label, TapeFormat, WriteTape, drain_into, push_number, write_heading};
use crate::text::{tr, verbatim};

pub(super) const DEFINITION: Definition = Definition {
    name: "paper",
    other_extensions: &[],
    about: verbatim!("What the paper's program prints"),
    writer,
    read,
    spelling: with_plain_line_ends,
    shows_alike: None,
};

fn writer(lexer: &Lexer) -> WriteTape<'_> {
    let dfa = paper_dfa(lexer);
    Arc::new(move |job| {
        let Job { label, .. } = job;
        job.run(Paper { dfa: dfa.as_ref(), label })
    })
}

struct Paper<'a> {
    /// The paper's own automaton. Without it, states have their ordinary numbers.
    dfa: Option<&'a Dfa>,
    label: Option<Label<'a>>,
}

/// A token's state in the paper's automaton, or else its ordinary one. A token with neither has 0.
pub(crate) fn paper_state(dfa: Option<&Dfa>, row: &Row) -> usize {
    let state = dfa.and_then(|dfa| dfa.walk(dfa.starts()[0].state, row.lexeme())).or(row.outcome.state);
    state.map_or(0, |state| state.index())
}

impl Formatter for Paper<'_> {
    type Part = Vec<u8>;

    fn format(&self, rows: Rows, out: &mut Vec<u8>) {
        for row in rows.iter() {
            out.extend_from_slice(if row.index == 0 { b"[" } else { b", [" });
            push_number(out, paper_state(self.dfa, &row));
            out.extend_from_slice(b", ");
            push_number(out, row.position.line);
            if let Some(symbol) = row.symbol {
                out.extend_from_slice(b", ");
                push_number(out, symbol);
            }
            out.push(b']');
        }
    }
}

impl TapeFormat for Paper<'_> {
    /// The original prints nothing after an error, so the tape waits for the input's end.
    type State = Spool;

    fn write(&self, tape: &mut Spool, part: &mut Vec<u8>, _: &[Report], _: &mut dyn Write) -> io::Result<()> {
        drain_into(part, tape)
    }

    fn end(&self, tape: Spool, summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
        if summary.errors > 0 {
            return Ok(());
        }
        write_heading(self.label, out)?;
        out.write_all(b"\nSymbol table: {0: [")?;
        tape.copy_to(out)?;
        out.write_all(b"]")?;
        let mut label = Vec::new();
        for symbol in summary.symbols.iter() {
            write!(label, ", {}: {{'label': ", symbol.index)?;
            push_python(&mut label, symbol.lexeme);
            label.push(b'}');
            drain_into(&mut label, out)?;
        }
        out.write_all(b"}\n\n")
    }
}

/// Appends `text` as Python's `repr` writes it, which is how the paper's program prints labels.
fn push_python(out: &mut Vec<u8>, text: &str) {
    let quote = if text.contains('\'') && !text.contains('"') { '"' } else { '\'' };
    let mut written = String::from(quote);
    for c in text.chars() {
        match c {
            '\\' | '\t' | '\r' | '\n' => written.extend(c.escape_debug()),
            _ if c == quote => written.extend(['\\', c]),
            _ if c.is_control() => written.push_str(&format!("\\x{:02x}", c as u32)),
            _ => written.push(c),
        }
    }
    written.push(quote);
    out.extend_from_slice(written.as_bytes());
}

fn read(text: &str, sink: Sink) -> Result<(), String> {
    if text.trim().is_empty() {
        sink(Item::Withheld);
        return Ok(());
    }
    let mut cursor = Cursor { rest: text };
    match cursor.dictionary(sink) {
        Some(()) => Ok(()),
        None if cursor.rest.is_empty() => Err(tr!("it ends too soon").into()),
        None => Err(tr!("it goes wrong at {rest}", rest = excerpt(cursor.rest))),
    }
}

/// On failure, a method leaves the cursor where the text goes wrong.
struct Cursor<'t> {
    rest: &'t str,
}

impl Cursor<'_> {
    fn dictionary(&mut self, sink: Sink) -> Option<()> {
        self.take(&["Symbol", "table", ":", "{", "0", ":", "["])?;
        sink(Item::Section(Section::Tape));
        let mut opening = ["["].as_slice();
        while self.take(&["]"]).is_none() {
            self.take(opening)?;
            opening = &[",", "["];
            let state = self.number()?;
            self.take(&[","])?;
            let line = self.number()?;
            let symbol = if self.take(&[","]).is_some() { self.number()? } else { Value::Nothing };
            self.take(&["]"])?;
            let token = Record::of([(Field::State, state), (Field::Line, line), (Field::Symbol, symbol)]);
            sink(Item::Record(Section::Tape, token));
        }
        sink(Item::Section(Section::Symbols));
        while self.take(&[","]).is_some() {
            let index = self.number()?;
            self.take(&[":", "{"])?;
            self.string().filter(|key| key == "label")?;
            self.take(&[":"])?;
            let label = Value::text(self.string()?);
            self.take(&["}"])?;
            sink(Item::Record(Section::Symbols, Record::of([(Field::Symbol, index), (Field::Lexeme, label)])));
        }
        self.take(&["}"])?;
        self.rest.trim().is_empty().then_some(())
    }

    fn take(&mut self, words: &[&str]) -> Option<()> {
        for word in words {
            self.rest = self.rest.trim_start();
            self.rest = self.rest.strip_prefix(word)?;
        }
        Some(())
    }

    fn number(&mut self) -> Option<Value<'static>> {
        let text = self.rest.trim_start();
        let after = text.trim_start_matches(|c: char| c.is_ascii_digit());
        let number = text[..text.len() - after.len()].parse().ok()?;
        self.rest = after;
        Some(Value::Number(number))
    }

    /// A string as Python's `repr` writes it.
    fn string(&mut self) -> Option<String> {
        let mut chars = self.rest.trim_start().chars();
        let quote = chars.next().filter(|c| matches!(c, '\'' | '"'))?;
        let mut text = String::new();
        loop {
            match chars.next()? {
                '\\' => text.push(escaped(&mut chars)?),
                c if c == quote => break,
                c => text.push(c),
            }
        }
        self.rest = chars.as_str();
        Some(text)
    }
}

/// The character of an escape whose backslash has been read.
fn escaped(chars: &mut std::str::Chars) -> Option<char> {
    let digits = match chars.next()? {
        'n' => return Some('\n'),
        'r' => return Some('\r'),
        't' => return Some('\t'),
        'x' => 2,
        'u' => 4,
        'U' => 8,
        other => return Some(other),
    };
    char::from_u32(u32::from_str_radix(&chars.take(digits).collect::<String>(), 16).ok()?)
}
