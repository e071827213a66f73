//! The `states` format, a course's tape: `3 1 X $`. It is also read with commas: `3,1,X,$`.

use std::io::{self, Write};
use std::sync::Arc;

use crate::lexer::Lexer;
use crate::output::export::{Formatter, Rows};
use crate::output::tape::definition::Definition;
use crate::output::tape::reading::{value_of, with_plain_line_ends};
use crate::output::tape::record::{Field, Item, Record, Section, Sink, Value};
use crate::output::tape::writing::{Job, Label, LineFormat, WriteTape, push_number, write_heading};
use crate::scan::Fault;
use crate::text::ids::DfaStateId;
use crate::text::{tr, verbatim};

pub(super) const DEFINITION: Definition = Definition {
    name: "states",
    other_extensions: &["state"],
    about: verbatim!("The final states on one line, with X for an error"),
    writer,
    read,
    spelling: with_plain_line_ends,
    shows_alike: None,
};

const ERROR: &str = "X";
const END: &str = "$\n";

/// A token for the end of the input has no state, and the `$` stands for it.
pub(crate) fn is_in_states(state: Option<DfaStateId>, fault: Option<Fault>) -> bool {
    state.is_some() || fault.is_some()
}

fn writer(_: &Lexer) -> WriteTape<'_> {
    Arc::new(move |job| {
        let Job { label, .. } = job;
        job.run(States { label })
    })
}

struct States<'a> {
    label: Option<Label<'a>>,
}

impl Formatter for States<'_> {
    type Part = Vec<u8>;

    fn format(&self, rows: Rows, out: &mut Vec<u8>) {
        for (outcome, _) in rows.lexemes() {
            match outcome.state {
                _ if !is_in_states(outcome.state, outcome.fault) => continue,
                Some(state) => push_number(out, state.index()),
                None => out.extend_from_slice(ERROR.as_bytes()),
            }
            out.push(b' ');
        }
    }
}

impl LineFormat for States<'_> {
    const HAS_PLACES: bool = false;
    const FOOTER: &'static str = END;

    fn header(&self, out: &mut dyn Write) -> io::Result<()> {
        write_heading(self.label, out)
    }
}

fn read(text: &str, sink: Sink) -> Result<(), String> {
    let is_padding = |c: char| c.is_whitespace() || matches!(c, ',' | ';' | '"');
    let names =
        text.trim_end_matches(is_padding).strip_suffix(END.trim_end()).ok_or(tr!("it does not end with `$`"))?;
    // What comes before the `$` parts them all. Between blanks, a name such as `[A,B]` keeps its comma.
    let comma = names.trim_end_matches('"').trim_end().chars().next_back().filter(|c| matches!(c, ',' | ';'));
    let mut is_quoted = false;
    let parts = names.split(|c: char| {
        is_quoted ^= c == '"' && comma.is_some();
        !is_quoted && (c.is_whitespace() || Some(c) == comma)
    });
    sink(Item::Section(Section::Tape));
    for name in parts.map(|name| name.trim_matches('"')).filter(|name| !name.is_empty()) {
        let token = match name {
            ERROR => Record::of([(Field::IsError, Value::Number(1))]),
            _ => Record::of([(Field::State, value_of(Field::State, name)?)]),
        };
        sink(Item::Record(Section::Tape, token));
    }
    Ok(())
}
