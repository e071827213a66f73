//! A scan as records: what a format's reader would find in its writer's output, with no text in between.

use std::io::{self, Read};

use super::formats::Format;
use super::formats::paper::paper_state;
use super::formats::states::is_in_states;
use super::packed::Records;
use super::record::{Field, Item, Record, Section, Value};
use crate::automata::dfa::Dfa;
use crate::lexer::Lexer;
use crate::output::export::{Detail, Export, ExportError, Extras, Formatter, Report, Row, Rows};
use crate::scan::Fault;
use crate::text::tr;

pub(crate) struct Recorder<'l> {
    pub lexer: &'l Lexer,
    pub format: Format,
    /// The automaton whose states the `paper` format shows, where those matter.
    pub paper_dfa: Option<&'l Dfa>,
    /// Whether symbols are numbered. Their table can be larger than a tape that does without them.
    pub has_symbols: bool,
    /// Whether every error is listed, besides being on the tape.
    pub has_errors: bool,
}

impl Recorder<'_> {
    /// Hands `take` the items, a few thousand at a time. It may stop the scan by failing.
    pub fn run(
        &self,
        input: impl Read + Send,
        take: &mut (dyn FnMut(&mut dyn Iterator<Item = Item>) -> io::Result<()> + Send),
    ) -> Result<(), ExportError> {
        let Self { lexer, has_symbols, has_errors, .. } = *self;
        let detail = Detail { places: true, symbols: has_symbols, all_errors: has_errors };
        let extras = Extras::default();
        let export = Export {
            tables: &lexer.tables,
            encoding: None,
            tuning: lexer.tuning,
            detail,
            extras,
            threads: 1,
            is_file: true,
        };
        let summary = export.run(input, self, &mut |tokens, reports| {
            let tokens = std::mem::take(tokens);
            let errors = reports.iter().map(|report| Item::Record(Section::Errors, error_record(report)));
            take(&mut tokens.iter().map(|token| Item::Record(Section::Tape, token)).chain(errors))
        })?;
        let symbols = summary.symbols.iter().map(|symbol| {
            let record = Record::of([
                (Field::Symbol, Value::Number(symbol.index as u64)),
                (Field::Class, Value::text(lexer.spec()[symbol.class].name.as_str())),
                (Field::Lexeme, Value::text(symbol.lexeme)),
                (Field::Line, Value::Number(symbol.line)),
                (Field::Count, Value::Number(symbol.count)),
            ]);
            Item::Record(Section::Symbols, record)
        });
        let withheld = (self.format == Format::Paper && summary.errors > 0).then_some(Item::Withheld);
        take(&mut symbols.chain(withheld)).map_err(ExportError::Write)
    }

    fn token_record<'r>(&'r self, row: &Row<'r>) -> Record<'r> {
        let (spec, outcome) = (self.lexer.spec(), row.outcome);
        let state = match self.format {
            Format::Paper => Some(paper_state(self.paper_dfa, row)),
            _ => outcome.state.map(|state| state.index()),
        };
        let message = match (outcome.fault, outcome.rule.and_then(|rule| spec[rule].action.emit.stop())) {
            (None, _) => Value::LeftOut,
            (Some(Fault::Unreadable), Some((cause, _))) => Value::text(tr!("the scan stops here: {cause}", cause)),
            (Some(fault), _) => Value::text(fault.message_in(spec, outcome.rule, row.lexeme())),
        };
        Record::of([
            (Field::Class, Value::text(spec[outcome.class].name.as_str())),
            (Field::Code, Value::Number(spec[outcome.class].code.into())),
            (Field::Lexeme, Value::text(row.lexeme())),
            (Field::Line, Value::Number(row.position.line)),
            (Field::Column, Value::Number(row.position.column)),
            (Field::State, Value::number_or_nothing(state)),
            (Field::Symbol, Value::number_or_nothing(row.symbol)),
            (Field::Message, message),
        ])
    }
}

impl Formatter for Recorder<'_> {
    type Part = Records;

    fn format(&self, rows: Rows, tokens: &mut Records) {
        for row in rows.iter() {
            if self.format != Format::States || is_in_states(row.outcome.state, row.outcome.fault) {
                tokens.push(&self.token_record(&row));
            }
        }
    }
}

fn error_record(Report { error, .. }: &Report) -> Record<'_> {
    Record::of([
        (Field::Lexeme, Value::text(error.lexeme.as_str())),
        (Field::Line, Value::Number(error.position.line)),
        (Field::Column, Value::Number(error.position.column)),
        (Field::Message, Value::text(error.message.as_str())),
    ])
}
