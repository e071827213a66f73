//! The methods of stacks, lists, maps, sets and string builders, in Java and C++.

use std::sync::Arc;

use super::class::made_by;
use super::code::lists;
use super::library::is_in_library;
use super::machine::{Flow, Machine};
use super::memory::{item_of, place_in};
use super::message::VALUE;
use super::operator::{Operator, apply, doubts_of};
use super::path::Path;
use super::value::{Key, Kind, Name, Root, Source, Table, Text, Value};
use crate::text::verbatim;

const WRITERS: &str = verbatim!(
    "push pop add offer poll remove put putIfAbsent set clear insert erase append setLength push_back \
    pop_back push_front pop_front emplace_back addFirst addLast removeFirst removeLast pollFirst pollLast delete \
    deleteCharAt setCharAt addAll putAll assign reverse"
);
const READERS: &str = verbatim!(
    "peek top back front peekFirst peekLast getFirst getLast lastElement get getOrDefault containsKey \
    count find end intValue longValue charValue booleanValue"
);

pub(in crate::grammar::action) fn changes_its_owner(method: &str) -> bool {
    lists(WRITERS, method)
}

/// What a new object of a library's type holds, if the machine follows that type.
pub(in crate::grammar::action) fn kind_of_type(name: &str) -> Option<Value> {
    let kind = match name {
        "String" | "StringBuilder" | "StringBuffer" | "string" => return Some(Text::literal("", false).into()),
        "Stack" | "ArrayList" | "Vector" | "stack" | "vector" | "deque" | "list" => Kind::Stack,
        "ArrayDeque" | "LinkedList" => Kind::Deque,
        "queue" => Kind::Queue,
        "HashMap" | "Hashtable" | "TreeMap" | "LinkedHashMap" | "HashSet" | "TreeSet" | "LinkedHashSet" => Kind::Map,
        "map" | "unordered_map" | "set" | "unordered_set" => Kind::Map,
        _ => return None,
    };
    Some(Table::new(kind).into())
}

impl Machine<'_> {
    pub(super) fn method(&mut self, path: &mut Path, name: &Name, arguments: &[Value]) -> Result<Value, Flow> {
        let (mut pointer, rest) = (arguments[0].clone(), &arguments[1..]);
        let mut owner = self.load(path, &pointer);
        if matches!(owner, Value::Pointer(..)) {
            pointer = owner;
            owner = self.load(path, &pointer);
        }
        let (writes, is_loose) = (changes_its_owner(name), matches!(pointer, Value::Pointer(Root::Loose(_), _)));
        let is_followed = match &owner {
            Value::Table(table) => !table.is_object(),
            Value::Text(_) | Value::Unknown(_) => true,
            _ => !writes,
        };
        if !is_followed || !(writes || lists(READERS, name) || is_in_library(name)) {
            // `token(IF).at(line)` is still an `IF`.
            let parts: Vec<_> = Some(owner).filter(|_| is_loose).into_iter().chain(rest.iter().cloned()).collect();
            self.call_outside(path, name, rest);
            return Ok(made_by(name, Kind::Foreign, &parts));
        }
        let text_of = |machine: &mut Self, value: &Value| match value {
            Value::Pointer(..) => Value::Text(machine.text_at(path, value)),
            _ => value.clone(),
        };
        let rest: Vec<_> = rest.iter().map(|argument| text_of(self, argument)).collect();
        if writes {
            // Taken out, so that it is changed where it lies, and not copied.
            self.store(path, &pointer, Value::ZERO);
        }
        let result = match &mut owner {
            Value::Table(table) => on_table(table, name, &rest),
            Value::Text(text) if writes => self.on_builder(path, Arc::make_mut(text), name, &rest),
            Value::Unknown(_) if writes => Err(Value::any_of(rest.iter().chain([&owner]), [].into())),
            _ if name.ends_with("Value") => Ok(owner.clone()),
            Value::Unknown(_) if lists(READERS, name) => Ok(Value::any_of(rest.iter().chain([&owner]), [].into())),
            _ if is_in_library(name) => Ok(self.library(path, name, &[&[owner.clone()], &rest[..]].concat())?),
            _ => Ok(Value::from_source(Source::Outside(name.clone()))),
        };
        match result {
            Ok(result) if !writes => Ok(result),
            Err(unknown) if !writes => Ok(unknown),
            Ok(result) => {
                self.store(path, &pointer, owner);
                Ok(if &**name == "append" { pointer } else { result })
            }
            Err(unknown) => {
                self.store(path, &pointer, unknown.clone());
                Ok(if &**name == "append" { pointer } else { unknown })
            }
        }
    }

    fn on_builder(&mut self, path: &Path, text: &mut Text, name: &str, arguments: &[Value]) -> Result<Value, Value> {
        (text.shown, text.starts_match) = (VALUE.into(), false);
        match (name, arguments, &mut text.units) {
            ("append" | "push_back", [more], _) => text.push(&self.text_at(path, more)),
            ("clear", [], units) | ("setLength", [Value::Int(0, _)], units) => *units = Ok(Vec::new()),
            ("setLength", &[Value::Int(length, _)], Ok(units)) if (0..=units.len() as i64).contains(&length) => {
                units.truncate(length as usize);
            }
            _ => return Err(Value::any_of([&text.clone().into()], doubts_of(arguments))),
        }
        text.shown = VALUE.into();
        Ok(Value::ZERO)
    }
}

/// The result of a method. If that cannot be told, the error is what both it and a changed table may be.
fn on_table(table: &mut Arc<Table>, name: &str, arguments: &[Value]) -> Result<Value, Value> {
    let count = table.items().len() as i64;
    let known = match name {
        "size" => Some(Value::int(count)),
        "isEmpty" | "empty" => Some(Value::int(count == 0)),
        // C++'s search gives a pair, or else the end.
        "end" if table.kind == Kind::Map => Some(Value::NULL),
        "clear" => Some(std::mem::replace(table, Table::new(table.kind).into())).map(|_| Value::ZERO),
        _ if table.kind == Kind::Map => on_map(table, name, arguments),
        _ => on_list(table, name, arguments),
    };
    known.ok_or_else(|| {
        let whole = Value::Table(Arc::clone(table));
        let doubts = doubts_of(arguments.iter().chain([&whole]));
        match name {
            "contains" | "containsKey" | "count" => Value::unknown(doubts),
            _ => Value::any_of(arguments.iter().skip(usize::from(table.kind == Kind::Map)).chain([&whole]), doubts),
        }
    })
}

fn on_map(table: &mut Arc<Table>, name: &str, arguments: &[Value]) -> Option<Value> {
    let (key, second) = (Key::of(arguments.first()?).ok()?, arguments.get(1).cloned());
    let found = table.get(&key).cloned();
    match name {
        "contains" | "containsKey" | "count" => return Some(Value::int(found.is_some())),
        "get" | "at" | "getOrDefault" => return Some(found.or(second).unwrap_or(Value::NULL)),
        "find" => {
            let mut pair = Table::new(Kind::Object);
            let Some(found) = found else { return Some(Value::NULL) };
            pair.insert(Key::Field("second".into()), found);
            return Some(pair.into());
        }
        "add" | "insert" => {
            Arc::make_mut(table).insert(key, Value::ZERO);
            return Some(Value::int(found.is_none()));
        }
        "putIfAbsent" if found.is_some() => {}
        "put" | "putIfAbsent" => Arc::make_mut(table).insert(key, second?),
        "remove" | "erase" => drop(Arc::make_mut(table).remove(&key)),
        _ => return None,
    }
    Some(found.unwrap_or(Value::NULL))
}

fn on_list(table: &mut Arc<Table>, name: &str, arguments: &[Value]) -> Option<Value> {
    let (first, end) = table.bounds;
    let at_front = match name {
        "push" => table.kind == Kind::Deque,
        "pop" | "peek" => table.kind != Kind::Stack,
        _ => name.ends_with("First") || name.ends_with("front") || matches!(name, "poll" | "remove"),
    };
    let outermost = Key::at(if at_front { first } else { end - 1 });
    match (name, arguments) {
        ("push" | "add" | "offer" | "push_back" | "push_front" | "emplace_back" | "addFirst" | "addLast", [item]) => {
            let table = Arc::make_mut(table);
            table.bounds = if at_front { (first - 1, end) } else { (first, end + 1) };
            table.insert(Key::at(if at_front { first - 1 } else { end }), item.clone());
            Some(item.clone())
        }
        ("remove", &[Value::Int(index, _)]) if index == end - first - 1 => on_list(table, "removeLast", &[]),
        ("remove", [Value::Int(0, _)]) => on_list(table, "removeFirst", &[]),
        ("get" | "at", [index]) => Some(item_of(&Value::Table(Arc::clone(table)), &Key::Index(index.clone()))),
        ("set", [index, item]) => {
            let key = place_in(table, index).ok()?;
            Arc::make_mut(table).insert(key, item.clone());
            Some(Value::ZERO)
        }
        ("contains", [wanted]) => {
            let tests: Option<Vec<_>> =
                table.values().map(|item| apply(Operator::Equal, item, wanted).as_int()).collect();
            Some(Value::int(tests?.contains(&1)))
        }
        (_, []) if first == end => (name.starts_with("peek") || name.starts_with("poll")).then_some(Value::NULL),
        (_, []) if lists(READERS, name) => table.get(&outermost).cloned(),
        (_, []) if ["pop", "poll", "remove"].iter().any(|start| name.starts_with(start)) => {
            let table = Arc::make_mut(table);
            table.bounds = if at_front { (first + 1, end) } else { (first, end - 1) };
            table.remove(&outermost)
        }
        _ => None,
    }
}
