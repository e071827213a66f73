//! The `pairs` format: `CODE<TAB>LEXEME` for each token.

use std::io::{self, Write};
use std::sync::Arc;

use crate::lexer::Lexer;
use crate::output::export::{Formatter, Rows};
use crate::output::tape::definition::Definition;
use crate::output::tape::escape::{push_field, unescaped_field};
use crate::output::tape::reading::{numbered_lines, on_line, value_of, with_plain_line_ends};
use crate::output::tape::record::{Field, Item, Record, Section, Sink, Value};
use crate::output::tape::writing::{Job, Label, LineFormat, WriteTape, push_number, write_heading};
use crate::text::verbatim;

pub(super) const DEFINITION: Definition = Definition {
    name: "pairs",
    other_extensions: &["pair"],
    about: verbatim!("Each token's code and lexeme"),
    writer,
    read,
    spelling: |text| with_plain_line_ends(text.trim_end()),
    shows_alike: None,
};

fn writer(lexer: &Lexer) -> WriteTape<'_> {
    Arc::new(move |job| {
        let Job { label, settings, .. } = job;
        job.run(Pairs { lexer, label, is_terminal: settings.is_terminal })
    })
}

struct Pairs<'a> {
    lexer: &'a Lexer,
    label: Option<Label<'a>>,
    is_terminal: bool,
}

impl Formatter for Pairs<'_> {
    type Part = Vec<u8>;

    fn format(&self, rows: Rows, out: &mut Vec<u8>) {
        for (outcome, lexeme) in rows.lexemes() {
            push_number(out, self.lexer.spec()[outcome.class].code);
            out.push(b'\t');
            push_field(out, lexeme, self.is_terminal);
            out.push(b'\n');
        }
    }
}

impl LineFormat for Pairs<'_> {
    const HAS_PLACES: bool = false;

    fn header(&self, out: &mut dyn Write) -> io::Result<()> {
        write_heading(self.label, out)
    }
}

fn read(text: &str, sink: Sink) -> Result<(), String> {
    sink(Item::Section(Section::Tape));
    for (number, line) in numbered_lines(text) {
        let (code, lexeme) = line.trim_start().split_once(['\t', ' ']).unwrap_or((line, ""));
        let lexeme = if line.contains('\t') { lexeme } else { lexeme.trim_start() };
        let code = value_of(Field::Code, code).map_err(on_line(number))?;
        let token = Record::of([(Field::Code, code), (Field::Lexeme, Value::text(unescaped_field(lexeme)))]);
        sink(Item::Record(Section::Tape, token));
    }
    Ok(())
}
