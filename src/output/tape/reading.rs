//! What the readers of all formats share. They read an output as a program or a person may have written it.

use std::borrow::Cow;

use super::record::{Field, Record, Value};
use crate::output::tape::escape::excerpt;
use crate::text::{lines, tr, visible};

/// For each name, the field that it stands for. Other names are passed over, but not slips of the pen.
pub(super) fn fields_named(names: &[&str]) -> Result<Vec<Option<Field>>, String> {
    let place_of = |field: Field| {
        field.names().iter().find_map(|known| names.iter().position(|name| name.trim().eq_ignore_ascii_case(known)))
    };
    let (mut fields, mut missing) = (vec![None; names.len()], Vec::new());
    for field in Field::ALL {
        match place_of(field) {
            Some(place) => fields[place] = Some(field),
            // `code` is one letter off `mode`, which a student's lexer may well print.
            None if matches!(field, Field::Code | Field::IsError) => {}
            None => missing.push(field.names()[0]),
        }
    }
    for (name, _) in names.iter().zip(&fields).filter(|(_, field)| field.is_none()) {
        refuse_slip(name.trim(), &missing)?;
    }
    if fields.iter().all(Option::is_none) {
        return Err(tr!("it names none of the fields class, lexeme, line, column, state and symbol").into());
    }
    Ok(fields)
}

/// Fails if `name` is one letter off a name that is `missing`, since nothing would check its value.
pub(super) fn refuse_slip(name: &str, missing: &[&str]) -> Result<(), String> {
    match missing.iter().find(|known| name.len() < 20 && strsim::osa_distance(name, known) == 1) {
        Some(known) => Err(tr!("\"{name}\" is probably meant to be \"{known}\"", known, name = visible(name))),
        None => Ok(()),
    }
}

/// The value that `text` spells for `field`. A state may have any name.
pub(super) fn value_of(field: Field, text: &str) -> Result<Value<'_>, String> {
    // Spreadsheets write 5.0 in a column that has empty cells.
    match text.trim().strip_suffix(".0").unwrap_or(text.trim()).parse() {
        _ if field.is_text() => Ok(Value::text(text)),
        Ok(number) => Ok(Value::Number(number)),
        Err(_) if field == Field::State => Ok(Value::text(text.trim())),
        Err(_) => Err(tr!("the {field} must be a number, not {text}", field = field.names()[0], text = excerpt(text))),
    }
}

/// The record of one row, in which empty cells are left out.
pub(super) fn record_of<'c>(
    fields: &[Option<Field>],
    cells: impl IntoIterator<Item = &'c str>,
) -> Result<Record<'c>, String> {
    let mut values = Vec::new();
    for (&field, cell) in fields.iter().zip(cells) {
        if let Some(field) = field
            && !is_blank(cell)
        {
            values.push((field, value_of(field, cell)?));
        }
    }
    Ok(Record::of(values))
}

pub(super) fn is_blank(cell: &str) -> bool {
    cell.trim_matches([' ', '\t']).is_empty()
}

/// The lines that are not blank, with their numbers.
pub(super) fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(lines(text).map(|(_, line)| line)).filter(|(_, line)| !line.trim().is_empty())
}

pub(super) fn on_line(number: impl std::fmt::Display) -> impl Fn(String) -> String {
    move |cause| tr!("on line {number}, {cause}", number, cause)
}

/// `text` without the CRs before each LF, which an editor may add or remove.
pub(super) fn with_plain_line_ends(text: &str) -> Cow<'_, str> {
    if !text.contains("\r\n") {
        return text.into();
    }
    let mut plain = String::new();
    for c in text.chars() {
        if c == '\n' {
            plain.truncate(plain.trim_end_matches('\r').len());
        }
        plain.push(c);
    }
    plain.into()
}
