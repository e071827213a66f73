//! Writes tape entries [quickly](crate::output::tape::quick), with the same bytes as serde_json.

use super::objects::{Entry, Picked, push_json, quoted};
use crate::grammar::spec::Spec;
use crate::lexer::Lexer;
use crate::output::export::{Row, Rows};
use crate::output::tape::columns::Columns;
use crate::output::tape::pieces::{Piece, Scratch, Text};
use crate::output::tape::quick::{Forms, Frame, ShortLexeme, Spelling, is_control_or_quote};

pub(super) struct Entries<'l> {
    spec: &'l Spec,
    before: &'static str,
    after: &'static str,
    forms: Forms<'l>,
    /// The same, for entries that begin with a file's name.
    forms_after_file: Forms<'l>,
    closing: Piece<2>,
}

impl<'l> Entries<'l> {
    /// Each entry is written between `before` and `after`.
    pub fn new(lexer: &'l Lexer, before: &'static str, after: &'static str) -> Self {
        let closing = Piece::new(format!("}}{after}").as_bytes()).expect("an entry ends with a line end at most");
        Self {
            spec: lexer.spec(),
            before,
            after,
            forms: Forms::new(lexer),
            forms_after_file: Forms::new(lexer),
            closing,
        }
    }

    pub fn push(&self, file: Option<&str>, rows: Rows, text: &mut Text) {
        let (start, forms) = match file {
            None => (String::new(), &self.forms),
            Some(file) => (format!("{}{{\"file\": {}, ", self.before, quoted(file)), &self.forms_after_file),
        };
        let frame = Frame { start: start.as_bytes(), forms, closing: self.closing };
        frame.push(&OfFile { entries: self, file }, rows, text);
    }

    /// Writes entries with any fields, at serde_json's speed.
    pub fn push_picked(&self, columns: Columns, rows: Rows, text: &mut Text) {
        for row in rows.iter() {
            text.push_written(|out| self.write(&Picked { columns, rows, row }, out));
        }
    }

    fn write(&self, entry: &impl serde::Serialize, out: &mut Vec<u8>) {
        out.extend_from_slice(self.before.as_bytes());
        push_json(out, entry);
        out.extend_from_slice(self.after.as_bytes());
    }
}

/// The entries of one input.
struct OfFile<'a> {
    entries: &'a Entries<'a>,
    file: Option<&'a str>,
}

impl Spelling for OfFile<'_> {
    const USUAL_OPENING: usize = 48;
    const USUAL_STATE: usize = 32;
    const BEFORE_LINE: Piece<16> = Piece::constant("\", \"line\": ");
    const BEFORE_COLUMN: Piece<16> = Piece::constant(", \"column\": ");

    fn opening(&self, class: &str) -> Vec<u8> {
        let brace = if self.file.is_none() { format!("{}{{", self.entries.before) } else { String::new() };
        format!("{brace}\"class\": {}, \"lexeme\": \"", quoted(class)).into()
    }

    fn state(state: usize, is_symbol: bool) -> String {
        format!(", \"state\": {state}{}", if is_symbol { ", \"symbol\": " } else { "" })
    }

    #[inline(always)]
    fn put_if_simple(lexeme: &ShortLexeme, scratch: &mut Scratch) -> bool {
        if lexeme.any(0, |byte| is_control_or_quote(byte) | (byte == b'\\')) {
            return false;
        }
        lexeme.put_in(scratch);
        true
    }

    /// The texts around it have its quotes.
    fn write_lexeme(lexeme: &str, out: &mut Vec<u8>) {
        let start = out.len();
        push_json(out, lexeme);
        out.pop();
        out.remove(start);
    }

    fn write_row(&self, row: &Row, out: &mut Vec<u8>) {
        self.entries.write(&Entry::new(self.entries.spec, self.file, row), out);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::tape::quick::assert_same_as_plain;

    #[test]
    fn the_quick_writer_writes_what_serde_json_writes() {
        for (before, after, file) in [("", "\n", None), ("", "\n", Some("a \"b\".in")), (",\n    ", "", None)] {
            assert_same_as_plain(|lexer, rows, text| {
                let (entries, mut plain) = (Entries::new(lexer, before, after), Vec::new());
                for row in rows.iter() {
                    OfFile { entries: &entries, file }.write_row(&row, &mut plain);
                }
                entries.push(file, rows, text);
                plain
            });
        }
    }
}
