//! Reads and writes through pointers. A pointer is a variable and the keys that lead into it, so it
//! can reach nothing but the spec's own variables.

use std::sync::Arc;

use super::operator::{Operator, apply, as_number, doubts_of};
use super::value::{Key, Kind, Label, MAX_CELLS, Root, Source, Sources, Table, Text, Value};
use crate::text::tr;

/// The field in which an object of an outside class keeps the constant that it was made with.
pub(super) const CLASS_FIELD: &str = "<class>";
/// What such a class is likely to call that field.
const CLASS_FIELDS: [&str; 4] = ["sym", "kind", "type", "tag"];

const MAX_KEYS: usize = 6;

/// The pointer to an item of what `pointer` points to, which is `content`.
pub(super) fn narrowed(pointer: Value, content: Value, key: Key) -> Value {
    let may_point = |value: &Value| matches!(value, Value::Unknown(unknown) if unknown.options.iter().any(is_pointer));
    match (pointer, key) {
        (_, Key::Index(index)) if is_pointer(&content) || may_point(&content) => apply(Operator::Add, &content, &index),
        (_, field) if is_pointer(&content) || may_point(&content) => narrowed(content, Value::ZERO, field),
        (Value::Pointer(root, mut keys), key) if keys.len() < MAX_KEYS => {
            keys.push(match key {
                Key::Index(index) if !matches!(index, Value::Text(_) | Value::Symbol(_)) => {
                    Key::Index(as_number(index))
                }
                key => key,
            });
            Value::Pointer(root, keys)
        }
        (Value::Pointer(..), _) => Value::from_source(Source::Limit),
        (unknown, Key::Index(index)) => Value::among(doubts_of([&unknown, &index]), unknown.options()),
        (unknown, Key::Field(_)) => unknown,
    }
}

fn is_pointer(value: &Value) -> bool {
    matches!(value, Value::Pointer(..))
}

pub(super) fn item_of(owner: &Value, key: &Key) -> Value {
    match (owner, key) {
        // A struct or an array with no initial value is all zeros.
        (Value::Int(0, Label::Plain), _) => Value::ZERO,
        (Value::Table(table), Key::Field(name)) => match table.get(key) {
            Some(item) => item.clone(),
            None if &**name == "length" && table.kind == Kind::Array => Value::int(table.bounds.1),
            None if CLASS_FIELDS.contains(&&**name)
                && let Some(class) = table.get(&Key::Field(CLASS_FIELD.into())) =>
            {
                class.clone()
            }
            None if !table.is_object() => Value::from_source(Source::Outside(name.clone())),
            None => table.rest.as_ref().map_or(Value::ZERO, |rest| item_of(rest, key)),
        },
        (Value::Table(table), Key::Index(_)) if table.is_object() => Value::unknown(doubts_of([owner])),
        (Value::Table(table), Key::Index(index)) => match place_in(table, index) {
            Ok(key) => table.get(&key).cloned().unwrap_or(Value::ZERO),
            Err(sources) => Value::any_of([owner], sources),
        },
        (Value::Text(text), Key::Index(index)) => character_of(text, index),
        (Value::Unknown(unknown), Key::Field(_)) => {
            let of_option = |option: &Value| match option {
                Value::Table(_) => item_of(option, key).options(),
                _ => option.options(),
            };
            Value::among(unknown.sources.clone(), unknown.options.iter().flat_map(of_option).collect())
        }
        (Value::Unknown(unknown), Key::Index(index)) => {
            let mut options = unknown.options.clone();
            options.extend(options.iter().any(|it| matches!(it, Value::Text(_))).then_some(Value::AnyCharacter));
            Value::among(doubts_of([owner, index]), options)
        }
        (Value::Symbol(symbol), Key::Index(_)) => Value::from_source(Source::Outside(symbol.name.clone())),
        _ => Value::unknown(doubts_of([owner])),
    }
}

/// The key under which `table` has the item `index`.
pub(super) fn place_in(table: &Table, index: &Value) -> Result<Key, Sources> {
    let (first, end) = table.bounds;
    match index {
        _ if table.kind == Kind::Map => Key::of(index),
        Value::Int(index, _) if (0..end - first).contains(index) => Ok(Key::at(first + index)),
        Value::Int(..) => Err([Source::Lost(tr!("an index outside its array").into())].into()),
        _ => Err(doubts_of([index])),
    }
}

pub(super) fn character_of(text: &Text, index: &Value) -> Value {
    match (&text.units, index) {
        (Ok(units), &Value::Int(index, _)) => match usize::try_from(index) {
            Ok(index) if index <= units.len() => {
                Value::Int(units.get(index).map_or(0, |&unit| unit.into()), Label::Read)
            }
            _ => Value::lost(tr!("an index outside its text")),
        },
        (Err(_), Value::Int(0, _)) if text.starts_match => Value::FirstCharacter,
        (Err(sources), _) => Value::any_character(sources | &index.doubts()),
        (Ok(_), _) => Value::any_character(doubts_of([index])),
    }
}

/// Puts `value` in the part of `owner` that `keys` lead to.
pub(super) fn write(owner: &mut Value, keys: &[Key], value: Value) {
    let Some((key, inner)) = keys.split_first() else { return *owner = value };
    match (&*owner, key) {
        (Value::Int(0, Label::Plain), Key::Index(_)) => *owner = array_of(MAX_CELLS as i64).into(),
        (Value::Table(_), _) | (_, Key::Index(_)) => {}
        (_, Key::Field(_)) => {
            let mut object = Table::new(if owner.as_int().is_some() { Kind::Object } else { Kind::Foreign });
            object.rest = owner.as_int().is_none().then(|| Value::any_of([&*owner], owner.doubts()));
            *owner = object.into();
        }
    }
    let place = match (&*owner, key) {
        (Value::Table(_), Key::Field(_)) => Ok(key.clone()),
        (Value::Table(table), Key::Index(index)) if !table.is_object() => place_in(table, index),
        (_, Key::Index(index)) => Err(index.doubts()),
        (_, Key::Field(_)) => unreachable!("it has become an object"),
    };
    if let (Value::Table(_), Ok(place)) = (&*owner, &place) {
        let missing = if inner.is_empty() { Value::ZERO } else { item_of(owner, key) };
        let Value::Table(table) = owner else { unreachable!("it is a table") };
        let table = Arc::make_mut(table);
        let mut item = table.remove(place).unwrap_or_else(|| missing.clone());
        drop(missing);
        write(&mut item, inner, value);
        table.insert(place.clone(), item);
    } else if let (Value::Text(text), Key::Index(index)) = (&mut *owner, key) {
        write_character(Arc::make_mut(text), index, &value);
    } else {
        *owner = Value::any_of([&*owner, &value], &place.err().unwrap_or_default() | &owner.doubts());
    }
}

fn write_character(text: &mut Text, index: &Value, value: &Value) {
    let at = index.as_int().and_then(|index| usize::try_from(index).ok());
    text.starts_match &= at.is_some_and(|at| at > 0);
    match (&mut text.units, at, value.as_int()) {
        (Ok(units), Some(at), Some(unit)) if at < units.len() => units[at] = i32::from(unit as i8),
        (Ok(units), Some(at), Some(0)) if at == units.len() => {}
        (units, ..) => {
            let before = units.as_ref().err().cloned().unwrap_or_default();
            *units = Err(doubts_of([&Value::unknown(before), index, value]));
        }
    }
}

pub(in crate::grammar::action) fn array_of(length: i64) -> Table {
    let mut array = Table::new(Kind::Array);
    array.bounds.1 = length.max(0);
    array
}

/// The variables that an unknown pointer may point into.
pub(super) fn roots_of(pointer: &Value) -> Vec<Root> {
    let root = |option| if let Value::Pointer(root, _) = option { Some(root) } else { None };
    pointer.options().into_iter().filter_map(root).collect()
}
