//! The entries of the tape and the rows of the symbol table, as a template sees them.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use minijinja::value::{Enumerator, Object, ObjectRepr};
use minijinja::{Error, ErrorKind, Value};

use crate::grammar::spec::Spec;
use crate::output::export::{Formatter, Rows};
use crate::scan::SymbolTable;
use crate::scan::program::Program;
use crate::text::ids::{DfaStateId, TokenId};
use crate::text::{Position, shortened, tr, verbatim};

pub(super) const ENTRY_FIELDS: &[&str] =
    &["class", "lexeme", "line", "column", "state", "symbol", "name", "code", "literal", "error", "message"];
pub(super) const SYMBOL_FIELDS: &[&str] = &["index", "class", "lexeme", "line", "count", "name", "code"];

/// Where a token is in the input. Of a symbol, only the line is known.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub position: Position,
    pub length: usize,
}

/// The place of the entry that the template looked at last, which is the one that it is printing.
#[derive(Default)]
pub(super) struct Gaze(Mutex<Option<Place>>);

impl Gaze {
    fn set(&self, place: Place) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(place);
    }

    pub fn get(&self) -> Option<Place> {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Some tokens that own their text.
#[derive(Default)]
pub(super) struct Tokens {
    /// Each lexeme, and after that of an error its message.
    pub text: String,
    pub rows: Vec<Row>,
}

#[derive(Clone, Copy)]
pub(super) struct Row {
    start: usize,
    lexeme_length: u32,
    message_length: u32,
    position: Position,
    class: TokenId,
    state: Option<DfaStateId>,
    /// Its number in the symbol table, or 0.
    symbol: u32,
    is_literal: bool,
}

impl Tokens {
    /// Moves all of `more` to the end.
    pub fn append(&mut self, more: &mut Self) {
        let before = self.text.len();
        self.rows.extend(more.rows.drain(..).map(|row| Row { start: before + row.start, ..row }));
        self.text += &more.text;
        more.text.clear();
    }
}

/// Copies a scan's rows into [`Tokens`].
pub(super) struct Copier<'p>(pub &'p Program);

impl Formatter for Copier<'_> {
    type Part = Tokens;

    fn format(&self, rows: Rows, tokens: &mut Tokens) {
        for row in rows.iter() {
            let (outcome, start) = (row.outcome, tokens.text.len());
            let message = self.0.message(outcome, row.lexeme()).unwrap_or_default();
            tokens.text += row.lexeme();
            tokens.text += &message;
            tokens.rows.push(Row {
                start,
                lexeme_length: row.span.len() as u32,
                message_length: message.len() as u32,
                position: row.position,
                class: outcome.class,
                state: outcome.state,
                symbol: row.symbol.unwrap_or(0) as u32,
                is_literal: !outcome.is_symbol && outcome.fault.is_none(),
            });
        }
    }
}

/// A stretch of the tape, or all of it.
pub(super) struct Entries {
    pub tokens: Tokens,
    pub spec: Arc<Spec>,
    pub gaze: Arc<Gaze>,
}

impl Entries {
    pub fn get(self: &Arc<Self>, index: usize) -> Option<Value> {
        self.look_at(self.tokens.rows.get(index)?);
        Some(Value::from_object(Entry { entries: self.clone(), index }))
    }

    fn look_at(&self, row: &Row) {
        self.gaze.set(Place { position: row.position, length: row.lexeme_length as usize });
    }
}

impl Object for Entries {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        ObjectRepr::Seq
    }

    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        self.get(key.as_usize()?)
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        Enumerator::Seq(self.tokens.rows.len())
    }
}

struct Entry {
    entries: Arc<Entries>,
    index: usize,
}

impl Object for Entry {
    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        self.get_value_by_str(key.as_str()?)
    }

    fn get_value_by_str(self: &Arc<Self>, field: &str) -> Option<Value> {
        let Entries { tokens, spec, .. } = &*self.entries;
        let row = &tokens.rows[self.index];
        self.entries.look_at(row);
        let (class, is_error) = (&spec[row.class], row.class == TokenId::ERROR);
        let lexeme_end = row.start + row.lexeme_length as usize;
        Some(match field {
            "class" => class.name.as_str().into(),
            "lexeme" => tokens.text[row.start..lexeme_end].into(),
            "line" => row.position.line.into(),
            "column" => row.position.column.into(),
            "state" => row.state.map(DfaStateId::index).into(),
            "symbol" => (row.symbol > 0).then_some(row.symbol).into(),
            // The literal `<>` keeps both its characters.
            "name" if row.is_literal => class.name.as_str().into(),
            "name" => without_brackets(&class.name).into(),
            "code" => class.code.into(),
            "literal" => row.is_literal.into(),
            "error" => is_error.into(),
            "message" => is_error.then(|| &tokens.text[lexeme_end..][..row.message_length as usize]).into(),
            _ => no_field(field),
        })
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        Enumerator::Str(ENTRY_FIELDS)
    }
}

/// The rows of `table`, as a list.
pub(super) fn symbols(table: &SymbolTable, spec: &Arc<Spec>, gaze: &Arc<Gaze>) -> Value {
    let rows = table.iter().map(|symbol| Symbol {
        index: symbol.index,
        class: symbol.class,
        lexeme: symbol.lexeme.into(),
        line: symbol.line,
        count: symbol.count,
        spec: spec.clone(),
        gaze: gaze.clone(),
    });
    rows.map(Value::from_object).collect()
}

struct Symbol {
    index: usize,
    class: TokenId,
    lexeme: Value,
    line: u64,
    count: u64,
    spec: Arc<Spec>,
    gaze: Arc<Gaze>,
}

impl Object for Symbol {
    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        self.gaze.set(Place { position: Position { line: self.line, column: 1 }, length: 0 });
        let class = &self.spec[self.class];
        Some(match key.as_str()? {
            "index" => self.index.into(),
            "class" => class.name.as_str().into(),
            "lexeme" => self.lexeme.clone(),
            "line" => self.line.into(),
            "count" => self.count.into(),
            "name" => without_brackets(&class.name).into(),
            "code" => class.code.into(),
            field => no_field(field),
        })
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        Enumerator::Str(SYMBOL_FIELDS)
    }
}

fn without_brackets(class: &str) -> &str {
    class.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).unwrap_or(class)
}

/// A value that fails wherever it is used, even under `is defined`.
fn no_field(field: &str) -> Value {
    Error::new(ErrorKind::UndefinedError, tr!("there is no field `{field}`", field = shortened(field, 40))).into()
}

impl fmt::Debug for Entries {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("tape")
    }
}

impl fmt::Debug for Entry {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "tape[{}]", self.index)
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        verbatim!(write!(out, "symbol {}", self.index))
    }
}
