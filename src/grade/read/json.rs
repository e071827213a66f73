//! `json` and `jsonl`: a document with sections, or a tape alone as a list or as entries in a row.

use serde_json::{Map, Value as Json};

use super::{fields_named, refuse_slip, value_of};
use crate::grade::record::{Field, Output, Record, Section, Value};

const SECTIONS: [(&str, Section); 4] =
    [("tape", Section::Tape), ("tokens", Section::Tape), ("symbols", Section::Symbols), ("errors", Section::Errors)];

pub(super) fn read(text: &str) -> Result<Output<'static>, String> {
    let values = serde_json::Deserializer::from_str(text).into_iter();
    let values: Vec<Json> = values.collect::<Result<_, _>>().map_err(|error| error.to_string())?;
    let is_document = |object: &Map<_, _>| {
        object.contains_key("version") || SECTIONS.iter().any(|(key, _)| object.contains_key(*key))
    };
    let entries = match &values[..] {
        [Json::Object(object)] if is_document(object) => return document(object),
        [Json::Array(entries)] if !entries.first().is_some_and(Json::is_string) => entries,
        _ => &values,
    };
    Ok(Output::of([(Section::Tape, records("the tape", entries)?)]))
}

fn document(object: &Map<String, Json>) -> Result<Output<'static>, String> {
    if object.get("version").is_some_and(|version| version.as_f64() != Some(1.0) && version != "1") {
        return Err("its \"version\" is not 1".into());
    }
    let missing: Vec<_> = ["tape", "symbols", "errors"].into_iter().filter(|key| !object.contains_key(*key)).collect();
    object.keys().try_for_each(|key| refuse_slip(key, &missing))?;
    let mut sections = Vec::new();
    for (key, section, list) in SECTIONS.iter().filter_map(|&(key, section)| Some((key, section, object.get(key)?))) {
        let entries = list.as_array().ok_or(format!("\"{key}\" is not a list"))?;
        sections.push((section, records(&format!("\"{key}\""), entries)?));
    }
    if sections.is_empty() {
        Err("it has no \"tape\", \"symbols\" or \"errors\"".into())
    } else {
        Ok(Output::of(sections))
    }
}

fn records(list: &str, entries: &[Json]) -> Result<Vec<Record<'static>>, String> {
    let numbered = (1..).zip(entries);
    numbered
        .map(|(number, entry)| record(entry).map_err(|cause| format!("in entry {number} of {list}, {cause}")))
        .collect()
}

fn record(entry: &Json) -> Result<Record<'static>, String> {
    let (names, values): (Vec<_>, Vec<_>) = match entry {
        Json::Object(object) => object.iter().map(|(name, value)| (name.as_str(), value)).unzip(),
        Json::Array(values) => ["class", "lexeme", "line", "column"].into_iter().zip(values).unzip(),
        _ => return Err("there is no object such as {\"class\": …, \"lexeme\": …}".into()),
    };
    let known = fields_named(&names)?.into_iter().zip(values).filter_map(|(field, value)| Some((field?, value)));
    known.map(|(field, json)| Ok((field, value(field, json)?))).collect::<Result<Vec<_>, _>>().map(Record::of)
}

fn value(field: Field, json: &Json) -> Result<Value<'static>, String> {
    match json {
        Json::Null => Ok(Value::Nothing),
        Json::String(text) => value_of(field, text),
        other => value_of(field, &other.to_string()),
    }
}
