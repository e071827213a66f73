//! The `count` format: `CLASS<TAB>N` for each class that occurs.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::Arc;

use crate::lexer::Lexer;
use crate::output::export::{Detail, Formatter, Report, Rows, Summary};
use crate::output::tape::definition::Definition;
use crate::output::tape::escape::{push_field, unescaped_field};
use crate::output::tape::reading::{numbered_lines, on_line, value_of, with_plain_line_ends};
use crate::output::tape::record::{Field, Item, Record, Section, Sink, Value};
use crate::output::tape::writing::{Job, Label, TapeFormat, WriteTape, write_heading};
use crate::text::ids::TokenId;
use crate::text::{tr, verbatim};

pub(super) const DEFINITION: Definition = Definition {
    name: "count",
    other_extensions: &["counts"],
    about: verbatim!("How often each class occurs"),
    writer,
    read,
    spelling,
    shows_alike: None,
};

fn writer(lexer: &Lexer) -> WriteTape<'_> {
    Arc::new(move |job| {
        let Job { label, settings, .. } = job;
        job.run(Count { lexer, label, is_terminal: settings.is_terminal, keeps_skipped: settings.keeps_skipped })
    })
}

struct Count<'a> {
    lexer: &'a Lexer,
    label: Option<Label<'a>>,
    is_terminal: bool,
    keeps_skipped: bool,
}

/// How often each class occurs, by its index. A class's total is the sum of both fields.
#[derive(Default)]
struct Tally {
    /// For a few tokens, which would not repay clearing a counter for every class.
    sparse: BTreeMap<usize, u64>,
    /// Empty, or else a counter for every class.
    dense: Vec<u64>,
    /// Skipped text has no class, so it is counted by name.
    skipped: BTreeMap<String, u64>,
}

/// About how many counters are cleared and summed in the time that one token takes to enter a map.
const COUNTERS_PER_TOKEN: usize = 16;

impl Formatter for Count<'_> {
    type Part = Tally;

    fn format(&self, rows: Rows, tally: &mut Tally) {
        let (classes, outcomes) = (self.lexer.spec().tokens.len(), self.lexer.tables.outcome_list());
        if self.keeps_skipped {
            for row in rows.iter() {
                let name = row.class(self.lexer.spec());
                if !row.outcome.is_skipped() {
                    *tally.sparse.entry(row.outcome.class.index()).or_default() += 1;
                } else if let Some(count) = tally.skipped.get_mut(name) {
                    *count += 1;
                } else {
                    tally.skipped.insert(name.into(), 1);
                }
            }
            return;
        }
        if rows.outcome_ids().len() < classes / COUNTERS_PER_TOKEN {
            for &outcome in rows.outcome_ids() {
                *tally.sparse.entry(outcomes[outcome as usize].class.index()).or_default() += 1;
            }
            return;
        }
        tally.dense.resize(classes, 0);
        let counts = tally.dense.as_mut_slice();
        for &outcome in rows.outcome_ids() {
            counts[outcomes[outcome as usize].class.index()] += 1;
        }
    }
}

impl TapeFormat for Count<'_> {
    const DETAIL: Detail = Detail { places: false, symbols: false, all_errors: false };
    type State = Tally;

    fn begin(&self, out: &mut dyn Write) -> io::Result<()> {
        write_heading(self.label, out)
    }

    fn write(&self, totals: &mut Tally, part: &mut Tally, _: &[Report], _: &mut dyn Write) -> io::Result<()> {
        for (class, count) in std::mem::take(&mut part.sparse) {
            *totals.sparse.entry(class).or_default() += count;
        }
        for (name, count) in std::mem::take(&mut part.skipped) {
            *totals.skipped.entry(name).or_default() += count;
        }
        totals.dense.resize(totals.dense.len().max(part.dense.len()), 0);
        for (total, count) in totals.dense.iter_mut().zip(part.dense.drain(..)) {
            *total += count;
        }
        Ok(())
    }

    fn end(&self, tally: Tally, _: &Summary, out: &mut dyn Write) -> io::Result<()> {
        let Tally { sparse: mut totals, dense, skipped } = tally;
        for (class, count) in dense.into_iter().enumerate().filter(|&(_, count)| count > 0) {
            *totals.entry(class).or_default() += count;
        }
        // Errors are the first class, and are listed last.
        let errors = totals.remove_entry(&TokenId::ERROR.index());
        let mut lines = Vec::new();
        let named = |(class, count): (usize, u64)| (self.lexer.spec().tokens[class].name.clone(), count);
        for (name, count) in totals.into_iter().map(named).chain(skipped).chain(errors.map(named)) {
            push_field(&mut lines, &name, self.is_terminal);
            writeln!(lines, "\t{count}")?;
        }
        out.write_all(&lines)
    }
}

fn read(text: &str, sink: Sink) -> Result<(), String> {
    sink(Item::Section(Section::Counts));
    for (number, line) in numbered_lines(text) {
        let Some((class, count)) = line.trim_end().rsplit_once(['\t', ' ']) else {
            return Err(on_line(number)(tr!("there is no count").into()));
        };
        let count = value_of(Field::Count, count).map_err(on_line(number))?;
        if count != Value::Number(0) {
            let record = Record::of([(Field::Class, Value::text(unescaped_field(class))), (Field::Count, count)]);
            sink(Item::Record(Section::Counts, record));
        }
    }
    Ok(())
}

/// At the start of a file, U+FEFF is taken for a byte order mark.
fn spelling(class: &str) -> Cow<'_, str> {
    with_plain_line_ends(class.trim_start_matches('\u{FEFF}').trim_end())
}
