//! Reads a document with sections, or a tape alone as a list or as entries in a row.
//!
//! A tree of values would take many times the file. So a value stays text until it is known to be small.

use std::collections::BTreeMap;
use std::fmt;

use serde::de::{Deserializer as _, SeqAccess, Visitor};
use serde_json::value::RawValue;
use serde_json::{Deserializer, Value as Json};

use super::objects::VERSION;
use crate::output::tape::reading::{fields_named, refuse_slip, value_of};
use crate::output::tape::record::{Field, Item, Record, Section, Sink, Value};
use crate::text::tr;

const SECTIONS: [(&str, Section); 4] =
    [("tape", Section::Tape), ("tokens", Section::Tape), ("symbols", Section::Symbols), ("errors", Section::Errors)];
/// What an entry that is a list holds, in order.
const LISTED_FIELDS: [&str; 4] = ["class", "lexeme", "line", "column"];

type Object<'t> = BTreeMap<String, &'t RawValue>;

pub(super) fn read_unless_empty(text: &str, sink: Sink) -> Result<(), String> {
    if text.trim().is_empty() { Err(tr!("it is empty").into()) } else { read(text, sink) }
}

pub(super) fn read(text: &str, sink: Sink) -> Result<(), String> {
    if let Ok(only) = serde_json::from_str::<&RawValue>(text) {
        if let Some(object) = object(only).filter(is_document) {
            return document(&object, sink);
        }
        if only.get().strip_prefix('[').is_some_and(|items| !items.trim_start().starts_with('"')) {
            return list(only, tr!("the tape"), Section::Tape, sink);
        }
    }
    // A slip in the syntax explains more than the odd entries that it makes, so it is looked for first.
    let values = || Deserializer::from_str(text).into_iter::<&RawValue>();
    if let Some(error) = values().find_map(Result::err) {
        return Err(error.to_string());
    }
    sink(Item::Section(Section::Tape));
    for (index, entry) in values().flatten().enumerate() {
        sink(Item::Record(Section::Tape, numbered_record(entry, index, tr!("the tape"))?));
    }
    Ok(())
}

/// Whether `text` is one value, and not a lone entry.
pub(crate) fn is_one_value(text: &str) -> bool {
    serde_json::from_str(text).is_ok_and(|only| object(only).is_none_or(|object| !object.contains_key("class")))
}

fn object(json: &RawValue) -> Option<Object<'_>> {
    serde_json::from_str(json.get()).ok()
}

fn is_document(object: &Object) -> bool {
    object.contains_key("version") || SECTIONS.iter().any(|(key, _)| object.contains_key(*key))
}

fn document(object: &Object, sink: Sink) -> Result<(), String> {
    if object.get("version").is_some_and(|version| version.get().trim_matches('"').parse() != Ok(f64::from(VERSION))) {
        return Err(tr!("its \"version\" is not {version}", version = VERSION));
    }
    let missing: Vec<_> = ["tape", "symbols", "errors"].into_iter().filter(|key| !object.contains_key(*key)).collect();
    for key in object.keys() {
        refuse_slip(key, &missing)?;
    }
    let mut last_read = None;
    for (key, section) in SECTIONS {
        let Some(entries) = object.get(key) else { continue };
        if !entries.get().starts_with('[') {
            return Err(tr!("\"{key}\" is not a list", key));
        }
        // "tokens" is the tape only where there is no "tape".
        if last_read.replace(section) != Some(section) {
            list(entries, &format!("\"{key}\""), section, sink)?;
        }
    }
    match last_read {
        Some(_) => Ok(()),
        None => Err(tr!("it has no \"tape\", \"symbols\" or \"errors\"").into()),
    }
}

fn list(entries: &RawValue, name: &str, section: Section, sink: Sink) -> Result<(), String> {
    sink(Item::Section(section));
    for_each_item(entries, |index, entry| {
        sink(Item::Record(section, numbered_record(entry, index, name)?));
        Ok(())
    })
}

fn numbered_record(entry: &RawValue, index: usize, list: &str) -> Result<Record<'static>, String> {
    record(entry).map_err(|cause| tr!("in entry {index} of {list}, {cause}", list, cause, index = index + 1))
}

fn record(entry: &RawValue) -> Result<Record<'static>, String> {
    let mut members = Object::new();
    if entry.get().starts_with('[') {
        for_each_item(entry, |index, json| {
            if let Some(&name) = LISTED_FIELDS.get(index) {
                members.insert(name.into(), json);
            }
            Ok(())
        })?;
    } else {
        members = object(entry).ok_or(tr!("there is no object such as {\"class\": …, \"lexeme\": …}"))?;
    }
    let names: Vec<_> = members.keys().map(String::as_str).collect();
    let mut values = Vec::new();
    for (field, json) in fields_named(&names)?.into_iter().zip(members.values()) {
        if let Some(field) = field {
            values.push((field, value(field, json.get())?));
        }
    }
    Ok(Record::of(values))
}

fn value(field: Field, json: &str) -> Result<Value<'static>, String> {
    if json.starts_with(['[', '{']) {
        return value_of(field, json).map(Value::into_owned);
    }
    let text = match serde_json::from_str(json).map_err(|error| error.to_string())? {
        Json::Null => return Ok(Value::Nothing),
        Json::String(text) => text,
        other => other.to_string(),
    };
    value_of(field, &text).map(Value::into_owned)
}

/// Hands `take` each item of a list, with its index, until it fails.
fn for_each_item<'t>(
    list: &'t RawValue,
    take: impl FnMut(usize, &'t RawValue) -> Result<(), String>,
) -> Result<(), String> {
    Deserializer::from_str(list.get()).deserialize_seq(Items(take)).map_err(|error| error.to_string())?
}

struct Items<F>(F);

impl<'t, F: FnMut(usize, &'t RawValue) -> Result<(), String>> Visitor<'t> for Items<F> {
    type Value = Result<(), String>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(tr!("a list"))
    }

    fn visit_seq<A: SeqAccess<'t>>(mut self, mut items: A) -> Result<Self::Value, A::Error> {
        let (mut index, mut taken) = (0, Ok(()));
        // serde_json wants the whole list read, even after a failure.
        while let Some(item) = items.next_element()? {
            if taken.is_ok() {
                taken = self.0(index, item);
            }
            index += 1;
        }
        Ok(taken)
    }
}
