//! Words a difference for the student: the token in its source line, expected beside actual.

use std::path::Path;

use super::Rejection;
use super::case::{Expected, into_text, read_file};
use super::compare::Difference;
use super::lines::LineDifference;
use super::mismatch::{Kind, Mismatch};
use crate::output::diagnostic::{Marked, Message};
use crate::output::tape::escape::{MAX_EXCERPT, excerpt};
use crate::output::tape::record::{Field, Item, Record, Section, Value};
use crate::output::template::Place;
use crate::scan::Fault;
use crate::text::diagnostic::Severity;
use crate::text::{Span, first_chars, grouped, lines, tr, visible};

/// How many characters of a line are shown before its first difference, and from there on.
const LINE_CONTEXT: (usize, usize) = (60, 100);

/// The first line that differs, and where in the input its token is.
pub(super) fn of_line(input: &Path, difference: &LineDifference) -> Rejection {
    let (number, actual) = (grouped(difference.number), difference.actual.as_deref());
    let (reason, label) = match (difference.expected, actual) {
        (Some(_), Some(_)) => (tr!("line {number} of the output differs", number), ""),
        (Some(_), None) => {
            (tr!("line {number} of the output is missing", number), tr!("the output ends with this token"))
        }
        (None, _) => (tr!("line {number} of the output is not expected", number), ""),
    };
    let path = input.display().to_string();
    let mut message = Message { path: Some(&path), ..Message::new(Severity::Error, &reason, None) };
    if let Some(place) = difference.place
        && let Ok(text) = read_file(input).map(into_text)
        && let Some(span) = span_of(&text, place)
    {
        message.marks.push(Marked::in_text(&text, span, label));
    }
    let [expected, actual] = [difference.expected, actual].map(|line| match line {
        None => nothing(),
        Some("") => tr!("an empty line").into(),
        Some(line) => around(line, difference.common),
    });
    let feedback = with_both(&message, &expected, &actual);
    Rejection { reason, feedback, mistakes: None }
}

fn with_both(message: &Message, expected: &str, actual: &str) -> String {
    message.render(false) + &tr!("  expected: {expected}\n  actual:   {actual}\n", expected, actual)
}

fn nothing() -> String {
    tr!("expected or actual" => "nothing").into()
}

/// The part of `line` around the offset `at`.
fn around(line: &str, at: usize) -> String {
    let start = line[..at].char_indices().nth_back(LINE_CONTEXT.0).map_or(0, |(start, _)| start);
    let end = at + first_chars(&line[at..], LINE_CONTEXT.1).len();
    let ellipsis = |is_cut: bool| if is_cut { "…" } else { "" };
    format!("{}{}{}", ellipsis(start > 0), visible(&line[start..end]), ellipsis(end < line.len()))
}

fn span_of(text: &str, Place { position, length }: Place) -> Option<Span> {
    let (line_start, line) = lines(text).nth(position.line as usize - 1)?;
    let start = line_start + first_chars(line, position.column as usize - 1).len();
    Some(Span::new(start, start + length))
}

/// `printed` is the output, if it is a program's.
pub(super) fn fault(input: &Path, tape: &Expected, printed: Option<&str>, difference: Difference) -> Rejection {
    let lacks = |key: &str| tr!("the output has no \"{key}\"", key);
    let reason = match difference {
        Difference::Records(mismatch) => return of_mismatch(input, tape, printed, &mismatch),
        Difference::Withheld if tape.is_withheld => {
            tr!("the input has a lexical error, so no output is expected, but there is a tape")
        }
        Difference::Withheld => tr!("there is no output, as after a lexical error, but a tape is expected"),
        Difference::NoSection(Section::Tape | Section::Counts) => &lacks("tape"),
        Difference::NoSection(Section::Symbols) => &lacks("symbols"),
        Difference::NoSection(Section::Errors) => &lacks("errors"),
    };
    Rejection::new(reason, None)
}

fn of_mismatch(input: &Path, tape: &Expected, printed: Option<&str>, mismatch: &Mismatch) -> Rejection {
    let &Mismatch { kind, mistakes, .. } = mismatch;
    let reason =
        tr!("{cause} ({count} mistake)" | "{cause} ({count} mistakes)", count = mistakes, cause = cause(mismatch));
    // The side that lacks the record has nothing to show.
    let expected = mismatch.records[0].as_ref().filter(|_| kind != Kind::Extra);
    let actual = mismatch.records[1].as_ref().filter(|_| kind != Kind::Missing);

    let path = input.display().to_string();
    let doubt = tape.is_guess.then(|| {
        let format = tape.format.name();
        tr!("the expected file is read as `{format}`; for a course's own format, give `--template`", format)
    });
    let mut message = Message { path: Some(&path), ..Message::new(Severity::Error, &reason, doubt.as_deref()) };
    // A count has no place in the input.
    if mismatch.section != Section::Counts
        && let Ok(text) = read_file(input).map(into_text)
        && let Some(span) = place(tape, &text, printed, mismatch)
    {
        message.marks.push(Marked::in_text(&text, span, ""));
    }
    let [expected, actual] =
        [expected, actual].map(|record| record.map_or_else(nothing, |record| describe(record, tape, kind)));
    let feedback = with_both(&message, &expected, &actual);
    Rejection { reason, feedback, mistakes: Some(mistakes) }
}

fn cause(&Mismatch { section, at, kind, .. }: &Mismatch) -> String {
    let ordinal = grouped(1 + if kind == Kind::Extra { at[1] } else { at[0] });
    // The subjects differ in gender, so no translation may agree with them.
    let subject = match section {
        Section::Tape => tr!("token {ordinal}", ordinal),
        Section::Symbols => tr!("symbol {ordinal}", ordinal),
        Section::Errors => tr!("error {ordinal}", ordinal),
        Section::Counts => tr!("that is counted" => "a class").into(),
    };
    match kind {
        Kind::Missing => tr!("{subject} is missing", subject),
        Kind::Extra => tr!("{subject} is not expected", subject),
        Kind::Wrong(Field::IsError) => tr!("{subject} is an error on one tape only", subject),
        Kind::Wrong(Field::Symbol) => tr!("{subject} has the wrong number in the symbol table", subject),
        Kind::Wrong(Field::Lexeme) => tr!("{subject} has the wrong lexeme", subject),
        Kind::Wrong(Field::Class) => tr!("{subject} has the wrong class", subject),
        Kind::Wrong(Field::Code) => tr!("{subject} has the wrong code", subject),
        Kind::Wrong(Field::Line) => tr!("{subject} has the wrong line", subject),
        Kind::Wrong(Field::Column) => tr!("{subject} has the wrong column", subject),
        Kind::Wrong(Field::Count) => tr!("{subject} has the wrong count", subject),
        Kind::Wrong(Field::State) => tr!("{subject} has the wrong state", subject),
        Kind::Wrong(Field::Message) => tr!("{subject} has the wrong message", subject),
        Kind::Confused { earlier, in_expected: true } => {
            tr!("{subject} should be of the same class as token {earlier}", subject, earlier = earlier + 1)
        }
        Kind::Confused { earlier, in_expected: false } => {
            tr!("{subject} should not be of the same class as token {earlier}", subject, earlier = earlier + 1)
        }
    }
}

/// A record on one line, such as `<id> "x" at 1:5`. Numbers are shown only where they matter.
fn describe(record: &Record, tape: &Expected, kind: Kind) -> String {
    let show = |field: Field| match &record[field] {
        Value::Number(number) => Some(number.to_string()),
        Value::Text(text) if field == Field::Lexeme || text.len() > 2 * MAX_EXCERPT => Some(excerpt(text)),
        Value::Text(text) => Some(visible(text)),
        Value::LeftOut | Value::Nothing => None,
    };
    let matters = |field: Field| match field {
        Field::State if tape.bare_states().is_some() => record.has(field) && !record.is_error(),
        Field::Code => tape.get(Section::Tape).is_some_and(|tokens| tokens.any_has(field)),
        Field::Count => record.has(field),
        _ => kind == Kind::Wrong(field),
    };
    let place = match (show(Field::Line), show(Field::Column)) {
        (Some(line), Some(column)) => Some(tr!("at {line}:{column}", line, column)),
        (Some(line), None) => Some(tr!("on line {line}", line)),
        (None, column) => column.map(|column| tr!("in column {column}", column)),
    };
    let class =
        show(Field::Class).or_else(|| record.is_error().then(|| tr!("expected or actual" => "an error").into()));
    let what: Vec<_> = [class, show(Field::Lexeme), place].into_iter().flatten().collect();
    let value = |field: Field| show(field).unwrap_or_else(|| tr!("of a token's number" => "none").into());
    let numbers = [
        (Field::Code, tr!("code {value}", value = value(Field::Code))),
        (Field::State, tr!("state {value}", value = value(Field::State))),
        (Field::Symbol, tr!("symbol {value}", value = value(Field::Symbol))),
        (Field::Count, tr!("count {value}", value = value(Field::Count))),
    ];
    let numbers = numbers.into_iter().filter(|&(field, _)| matters(field)).map(|(_, number)| number);
    let parts: Vec<_> = (!what.is_empty()).then(|| what.join(" ")).into_iter().chain(numbers).collect();
    // A message that is itself the mistake is shown as it is.
    let reworded = match (&record[Field::Message], &record[Field::Lexeme]) {
        (Value::Text(message), Value::Text(lexeme)) if !matters(Field::Message) => Fault::reworded(message, lexeme),
        _ => None,
    };
    let message =
        reworded.as_deref().map(visible).or_else(|| show(Field::Message)).map(|message| format!(" ({message})"));
    if parts.is_empty() {
        tr!("expected or actual" => "a token").into()
    } else {
        parts.join(", ") + &message.unwrap_or_default()
    }
}

/// Where the mismatch lies in the input's `text`: at the earlier of its records.
fn place(tape: &Expected, text: &str, printed: Option<&str>, mismatch: &Mismatch) -> Option<Span> {
    let mut searches = mismatch.at.map(|at| LexemeSearch { text, left: at + 1, found: Some(Span::default()) });
    let lacks_line = |side: usize| mismatch.records[side].as_ref().is_some_and(|record| line_of(record).is_none());
    if lacks_line(0) {
        for record in tape.get(mismatch.section)?.iter().take(mismatch.at[0] + 1) {
            searches[0].push(&record);
        }
    }
    if lacks_line(1) {
        // A program's records were not kept, so they are read again.
        let sink = &mut |item: Item| match item {
            Item::Record(section, record) if section == mismatch.section => searches[1].push(&record),
            _ => {}
        };
        tape.format.read(printed?, sink).ok()?;
    }
    let [expected, actual] = [0, 1].map(|side| {
        if lacks_line(side) { searches[side].found } else { by_line(text, mismatch.records[side].as_ref()?) }
    });
    match mismatch.kind {
        Kind::Extra => actual,
        Kind::Missing => expected.or(actual),
        _ => expected.into_iter().chain(actual).min_by_key(|span| span.start),
    }
}

fn line_of(record: &Record) -> Option<usize> {
    index_in(record, Field::Line)
}

/// A line or a column, counted from 0.
fn index_in(record: &Record, field: Field) -> Option<usize> {
    usize::try_from(record[field].as_number()?.checked_sub(1)?).ok()
}

fn by_line(text: &str, record: &Record) -> Option<Span> {
    let (line_start, line) = lines(text).nth(line_of(record)?)?;
    let lexeme = record[Field::Lexeme].as_text().unwrap_or_default();
    let offset = match index_in(record, Field::Column) {
        Some(column) => line.char_indices().nth(column).map_or(line.len(), |(at, _)| at),
        None => line.find(lexeme).unwrap_or(0),
    };
    Some(Span::new(line_start + offset, line_start + offset + lexeme.len()))
}

/// Places a record that has no line, by finding each lexeme up to it in turn.
struct LexemeSearch<'t> {
    text: &'t str,
    /// How many records are still to be found.
    left: usize,
    found: Option<Span>,
}

impl LexemeSearch<'_> {
    fn push(&mut self, record: &Record) {
        if self.left > 0 {
            self.left -= 1;
            self.found = self.find(record);
        }
    }

    fn find(&self, record: &Record) -> Option<Span> {
        let (from, lexeme) = (self.found?.end, record[Field::Lexeme].as_text()?);
        let start = from + self.text[from..].find(lexeme)?;
        Some(Span::new(start, start + lexeme.len()))
    }
}
