//! The usual functions on strings and numbers, of C and Java alike. A method's owner is its first argument.

use std::sync::Arc;

use super::code::ERRNO;
use super::code::lists;
use super::machine::{Flow, Machine};
use super::memory::character_of;
use super::message::{LEXEME, VALUE, formatted};
use super::operator::{Operator, apply, doubts_of};
use super::path::Path;
use super::value::{Key, Kind, Label, Root, Sources, Text, Value};
use crate::text::{tr, verbatim};

/// Each group of names is one of this file's functions.
const ON_CHARACTERS: &str = verbatim!(
    "isalpha isdigit isalnum isspace isupper islower isxdigit ispunct isprint iscntrl isascii \
    isblank tolower toupper abs labs min max Character.isLetter Character.isDigit Character.isLetterOrDigit \
    Character.isWhitespace Character.isUpperCase Character.isLowerCase Character.toLowerCase Character.toUpperCase \
    Math.abs Math.min Math.max"
);
const ON_REALS: &str = verbatim!("pow fabs Math.pow isinf Float.isInfinite Double.isInfinite");
const PARSERS: &str = verbatim!(
    "atof strtod strtof atoi atol atoll strtol strtoll strtoul strtoull stoi stol Integer.parseInt Integer.valueOf \
    Long.parseLong Long.valueOf Double.parseDouble Double.valueOf Float.parseFloat Float.valueOf"
);
const COPIERS: &str = verbatim!("strcpy strncpy strcat");
const FOR_TEXTS: &str = verbatim!(
    "strdup _strdup strndup string c_str toString intern String.valueOf trim substring substr \
    toLowerCase toUpperCase"
);
const FOR_NUMBERS: &str = verbatim!(
    "strlen length size isEmpty empty strcmp strncmp strcasecmp strncasecmp stricmp compare \
    compareTo equals equalsIgnoreCase contentEquals startsWith endsWith contains indexOf lastIndexOf strchr strrchr \
    strstr charAt at"
);

const ERANGE: i64 = 34;

pub(in crate::grammar::action) fn is_in_library(name: &str) -> bool {
    [ON_CHARACTERS, ON_REALS, PARSERS, COPIERS, FOR_TEXTS, FOR_NUMBERS].iter().any(|names| lists(names, name))
}

impl Machine<'_> {
    /// Calls a function of the library. The compiler uses three more: `format`, `join` and `sizeof`.
    pub(super) fn library(&mut self, path: &mut Path, name: &str, arguments: &[Value]) -> Result<Value, Flow> {
        let Some((first, rest)) = arguments.split_first() else { return Ok(Text::literal("", false).into()) };
        Ok(match name {
            "format" | "join" => self.message(path, name == "format", arguments),
            "sizeof" => size_of_value(first),
            _ if lists(FOR_NUMBERS, name) => self.measure(path, name, first, rest),
            _ if lists(FOR_TEXTS, name) => self.derive_text(path, name, first, rest),
            _ if lists(PARSERS, name) => self.parse(path, name, first, rest)?,
            _ if lists(ON_REALS, name) || matches!((name, first), ("Math.abs", Value::Real(_))) => {
                let numbers = first.as_real().zip(arguments[arguments.len() - 1].as_real());
                numbers.map_or_else(|| Value::unknown(doubts_of(arguments)), |(one, two)| on_real(name, one, two))
            }
            _ if lists(COPIERS, name) => self.copy(path, name, first, rest),
            _ => {
                let numbers: Option<Vec<_>> = arguments.iter().map(Value::as_int).collect();
                let unknown = || match name.rsplit('.').next().is_some_and(|name| name.starts_with("to")) {
                    true => Value::any_character(doubts_of(arguments)),
                    false => Value::unknown(doubts_of(arguments)),
                };
                numbers.map_or_else(unknown, |numbers| on_character(name, numbers[0], numbers[numbers.len() - 1]))
            }
        })
    }

    /// `value` as text: a string, what a pointer points to up to its NUL, a character or a number.
    pub(super) fn text_at(&mut self, path: &Path, value: &Value) -> Arc<Text> {
        let other = |units| Arc::new(Text { units, shown: VALUE.into(), starts_match: false });
        let (root, owner, start) = match value {
            Value::Text(text) => return Arc::clone(text),
            &Value::Int(code, Label::Character) if let Some(c) = char::from_u32(code as u32) => {
                return Arc::new(Text::literal(&c.to_string(), self.world.is_java));
            }
            &Value::Int(code, Label::Character | Label::Read) => return other(Ok(vec![code as i32])),
            Value::Int(number, _) => return other(Ok(Text::units_of(&number.to_string(), false))),
            Value::Pointer(root, keys) if let [owner @ .., Key::Index(start)] = &keys[..] => (root, owner, start),
            Value::Unknown(_) => return other(Err(doubts_of([value, &self.load(path, value)]))),
            _ => return other(Err(doubts_of([value]))),
        };
        let whole = self.load(path, &Value::Pointer(root.clone(), owner.to_vec()));
        let text = match (&whole, start.as_int().filter(|&start| start >= 0)) {
            (Value::Text(text), Some(0)) if text.units.as_ref().is_ok_and(|units| !units.contains(&0)) => text.clone(),
            (Value::Text(text), Some(0)) if text.units.is_err() => text.clone(),
            (Value::Text(text), start) => {
                let units = match (&text.units, start) {
                    (Ok(units), Some(start)) => {
                        Ok(units.iter().skip(start as usize).copied().take_while(|&unit| unit != 0).collect())
                    }
                    _ => Err(doubts_of([&whole, value])),
                };
                Arc::new(Text { units, shown: stand_in(text), starts_match: false })
            }
            (Value::Table(array), Some(start)) if array.kind == Kind::Array => {
                let items =
                    (start..i64::MAX).map_while(|at| array.get(&Key::at(at)).filter(|item| item.as_int() != Some(0)));
                other(
                    items.map(|item| item.as_int().map(|unit| unit as i32).ok_or_else(|| doubts_of([item]))).collect(),
                )
            }
            (Value::Int(0, _), _) => other(Ok(Vec::new())),
            _ => other(Err(doubts_of([&whole, value]))),
        };
        self.run.steps += text.units.as_ref().map_or(0, Vec::len) / 64;
        text
    }

    /// What is printed by a format and its values, or else by values side by side.
    fn message(&mut self, path: &mut Path, has_format: bool, arguments: &[Value]) -> Value {
        self.try_each_literal(path, arguments);
        let parts: Vec<_> = arguments.iter().map(|argument| self.text_at(path, argument).shown.clone()).collect();
        let shown = match has_format {
            true => formatted(&parts[0], parts[1..].iter().cloned()),
            false => formatted(&"%s".repeat(parts.len()), parts.into_iter()),
        };
        Text { units: Err(Value::lost(tr!("formatted text")).sources()), shown, starts_match: false }.into()
    }

    fn measure(&mut self, path: &Path, name: &str, first: &Value, rest: &[Value]) -> Value {
        let second = rest.first().unwrap_or(&Value::ZERO);
        let text = self.text_at(path, first);
        match name {
            "strlen" | "length" | "size" if text.units.is_err() && self.is_match(&text) => return Value::Length(0),
            "charAt" | "at" => return character_of(&text, second),
            "equals" if matches!(first, Value::Int(..) | Value::Symbol(_)) => {
                return apply(Operator::Equal, first, second);
            }
            _ => {}
        }
        let other = match *second {
            Value::Int(code, _) if name.ends_with("chr") => Ok(vec![i32::from(code as i8)]),
            _ => self.text_at(path, second).units.clone(),
        };
        let third = rest.get(1).map(|third| third.as_int().ok_or_else(|| doubts_of([third]))).transpose();
        let found = match (&text.units, &other, &third) {
            (Ok(text), Ok(other), Ok(third)) => {
                self.run.steps += text.len() * if name.contains("mp") { 1 } else { other.len().min(64) } / 64;
                on_texts(name, text, other, third.map(|number| number.max(0) as usize))
            }
            _ => {
                let doubts = [text.units.clone().err(), other.err(), third.err()].into_iter().flatten().flatten();
                return Value::among(doubts.collect(), first.options().into_iter().filter(is_pointer).collect());
            }
        };
        match (name, found) {
            ("strchr" | "strrchr" | "strstr", -1) => Value::NULL,
            ("strchr" | "strrchr" | "strstr", _) => apply(Operator::Add, first, &Value::int(found)),
            _ => Value::int(found),
        }
    }

    fn derive_text(&mut self, path: &Path, name: &str, first: &Value, rest: &[Value]) -> Value {
        let text = self.text_at(path, first);
        if matches!(name, "strdup" | "_strdup" | "string" | "c_str" | "toString" | "intern" | "String.valueOf")
            && rest.is_empty()
        {
            return Value::Text(text);
        }
        let is_folding = name.starts_with("to");
        let bounds: Option<Vec<_>> =
            rest.iter().filter(|_| !is_folding).map(|bound| usize::try_from(bound.as_int()?).ok()).collect();
        let units = match (&text.units, bounds) {
            (Ok(units), Some(bounds)) => {
                part_of(name, units, &bounds).ok_or_else(|| Value::lost(tr!("an index outside its text")).sources())
            }
            _ => Err(doubts_of(rest.iter().filter(|_| !is_folding).chain([&Value::Text(text.clone())]))),
        };
        self.run.steps += units.as_ref().map_or(0, Vec::len) / 64;
        Text { units, shown: stand_in(&text), starts_match: false }.into()
    }

    /// Java's parsers throw on what is no number or too large, and C's set `errno`.
    fn parse(&mut self, path: &mut Path, name: &str, first: &Value, rest: &[Value]) -> Result<Value, Flow> {
        let (throws, sets_errno) = (name.contains('.') || name.starts_with("sto"), name.starts_with("strto"));
        let radix = rest.get(usize::from(!name.contains('.'))).map_or(Some(10), Value::as_int);
        let text = self.text_at(path, first);
        let end = rest.first().filter(|end| sets_errno && end.as_int().is_none());
        let (Ok(units), Some(radix)) = (&text.units, radix) else {
            let doubts = &text.units.clone().err().unwrap_or_default()
                | &rest.iter().flat_map(Value::sources).collect::<Sources>();
            let unknown = Value::unknown(doubts_of([&Value::unknown(doubts)]));
            if throws {
                self.may_throw(path, unknown.sources());
            } else if sets_errno {
                let errno = self.get(path, ERRNO);
                self.set(path, ERRNO, Value::any_of([&errno, &unknown], Sources::new()));
                end.into_iter().for_each(|end| self.store(path, end, apply(Operator::Add, first, &unknown)));
            }
            return Ok(unknown);
        };
        let digits: String = units.iter().map(|&unit| char::from(u8::try_from(unit).unwrap_or(b'?'))).collect();
        let real = matches!(name, "atof" | "strtod" | "strtof") || name.starts_with(['D', 'F']);
        let real = real.then(|| digits.trim().trim_end_matches(['f', 'F', 'd', 'D']).parse::<f64>().ok());
        let (number, length) = if real.is_some() { (0, digits.len()) } else { leading_number(&digits, radix) };
        let is_narrow = name.starts_with("Integer") || name == "stoi";
        let fits = if is_narrow { i32::try_from(number).is_ok() } else { i64::try_from(number).is_ok() };
        let is_bad = real == Some(None) || !fits || length == 0 || (name.contains('.') && length < digits.len());
        if throws && is_bad && !path.handlers.is_empty() {
            return Err(self.throw(path));
        }
        let is_unsigned = name.starts_with("strtou");
        if sets_errno && !fits && !(is_unsigned && u64::try_from(number).is_ok()) {
            self.set(path, ERRNO, Value::int(ERANGE));
        }
        end.into_iter().for_each(|end| self.store(path, end, apply(Operator::Add, first, &Value::int(length as i64))));
        let number = number.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        Ok(match name {
            _ if let Some(Some(real)) = real => {
                Value::real(if name.starts_with('F') || name == "strtof" { f64::from(real as f32) } else { real })
            }
            _ if real.is_some() => Value::lost(tr!("a real number that is not well formed")),
            _ if throws && is_bad => Value::lost(tr!("an exception that nothing catches")),
            "atoi" => Value::int(number as i32),
            _ => Value::int(number),
        })
    }

    fn copy(&mut self, path: &mut Path, name: &str, target: &Value, rest: &[Value]) -> Value {
        let text = self.text_at(path, rest.first().unwrap_or(&Value::ZERO));
        let start = match name {
            "strcat" => self.text_at(path, target).units.as_ref().map(Vec::len).map_err(Clone::clone),
            _ => Ok(0),
        };
        let most = rest.get(1).map_or(Ok(i64::MAX), |most| most.as_int().ok_or_else(|| doubts_of([most])));
        let at = |offset| apply(Operator::Add, target, &offset);
        if let (Ok(units), Ok(start), Ok(most)) = (&text.units, &start, &most) {
            for (offset, &unit) in (0..*most).zip(units.iter().chain([&0])) {
                self.store(path, &at(Value::int(*start as i64 + offset)), Value::Int(unit.into(), Label::Read));
            }
            self.run.steps += units.len();
        } else {
            let doubts = [text.units.clone().err(), start.err(), most.err()].into_iter().flatten().flatten();
            let unknown = Value::any_character(doubts.collect());
            self.store(path, &at(unknown.clone()), unknown);
        }
        target.clone()
    }
}

fn is_pointer(value: &Value) -> bool {
    matches!(value, Value::Pointer(Root::Global(_) | Root::Local(_), _))
}

/// How a text prints that is made from `text`.
fn stand_in(text: &Text) -> String {
    if text.shown.contains(LEXEME) { LEXEME } else { VALUE }.into()
}

/// A count of items. So `sizeof a / sizeof a[0]` is right, and so is the size of a buffer of characters.
fn size_of_value(value: &Value) -> Value {
    match value {
        Value::Table(table) if table.kind == Kind::Array => Value::int(table.bounds.1),
        Value::Text(text) if let Ok(units) = &text.units => Value::int(units.len() as i64 + 1),
        Value::Unknown(_) => Value::unknown(value.sources()),
        _ => Value::lost(tr!("the size of a type")),
    }
}

fn on_real(name: &str, number: f64, other: f64) -> Value {
    match name {
        "pow" | "Math.pow" => Value::real(number.powf(other)),
        "fabs" | "Math.abs" => Value::real(number.abs()),
        _ => Value::int(number.is_infinite()),
    }
}

fn on_character(name: &str, code: i64, other: i64) -> Value {
    let c = u32::try_from(code).ok().and_then(char::from_u32).filter(|c| c.is_ascii() || name.contains('.'));
    let test = |test: fn(char) -> bool| Value::int(c.is_some_and(test));
    let character = |mapped: Option<char>| Value::Int(mapped.map_or(code, |c| u32::from(c).into()), Label::Read);
    match name.rsplit('.').next().unwrap_or(name) {
        "isalpha" | "isLetter" => test(char::is_alphabetic),
        "isdigit" | "isDigit" => test(char::is_numeric),
        "isalnum" | "isLetterOrDigit" => test(char::is_alphanumeric),
        "isspace" | "isWhitespace" => test(char::is_whitespace),
        "isupper" | "isUpperCase" => test(char::is_uppercase),
        "islower" | "isLowerCase" => test(char::is_lowercase),
        "isxdigit" => test(|c| c.is_ascii_hexdigit()),
        "ispunct" => test(|c| c.is_ascii_punctuation()),
        "isprint" => test(|c| !c.is_control()),
        "iscntrl" => test(char::is_control),
        "isascii" => test(|_| true),
        "isblank" => test(|c| c == ' ' || c == '\t'),
        "tolower" | "toLowerCase" => character(c.and_then(|c| c.to_lowercase().next())),
        "toupper" | "toUpperCase" => character(c.and_then(|c| c.to_uppercase().next())),
        "min" => Value::int(code.min(other)),
        "max" => Value::int(code.max(other)),
        _ => Value::int(code.wrapping_abs()),
    }
}

fn in_case(units: &[i32], function: &str) -> Vec<i32> {
    units.iter().map(|&unit| on_character(function, unit.into(), 0).as_int().map_or(unit, |unit| unit as i32)).collect()
}

/// `third` is how much to compare, or where to start a search. A search that fails gives -1.
fn on_texts(name: &str, text: &[i32], other: &[i32], third: Option<usize>) -> i64 {
    let order = |one: &[i32], two: &[i32]| {
        let [one, two] =
            [one, two].map(|units| units.iter().map(|&unit| unit as u16).take(third.unwrap_or(usize::MAX)));
        one.cmp(two) as i64
    };
    let lower = |units| in_case(units, "Character.toLowerCase");
    let mut places = (third.unwrap_or(0)..=text.len()).filter(|&at| text[at..].starts_with(other)).map(|at| at as i64);
    match name {
        "strlen" | "length" | "size" => text.len() as i64,
        "isEmpty" | "empty" => text.is_empty().into(),
        "strcmp" | "strncmp" | "compare" | "compareTo" => order(text, other),
        "strcasecmp" | "strncasecmp" | "stricmp" => order(&lower(text), &lower(other)),
        "equals" | "contentEquals" => (text == other).into(),
        "equalsIgnoreCase" => (lower(text) == lower(other)).into(),
        "startsWith" => text.get(third.unwrap_or(0)..).is_some_and(|rest| rest.starts_with(other)).into(),
        "endsWith" => text.ends_with(other).into(),
        "contains" => places.next().is_some().into(),
        "strchr" if other == [0] => text.len() as i64,
        "lastIndexOf" | "strrchr" => places.next_back().unwrap_or(-1),
        _ => places.next().unwrap_or(-1),
    }
}

fn part_of(name: &str, units: &[i32], bounds: &[usize]) -> Option<Vec<i32>> {
    let is_solid = |&unit: &i32| unit > i32::from(b' ');
    Some(match (name, bounds) {
        ("toLowerCase" | "toUpperCase", _) => in_case(units, &format!("Character.{name}")),
        ("trim", _) => match (units.iter().position(is_solid), units.iter().rposition(is_solid)) {
            (Some(first), Some(last)) => units[first..=last].to_vec(),
            _ => Vec::new(),
        },
        ("substring" | "substr", &[start]) => units.get(start..)?.to_vec(),
        ("substring", &[start, end]) => units.get(start..end)?.to_vec(),
        ("substr", &[start, count]) => units.get(start..)?.iter().take(count).copied().collect(),
        ("strndup" | "string", &[count]) => units.iter().take(count).copied().collect(),
        _ => return None,
    })
}

/// The number at the start of `text`, as `strtol` reads it, and its length. A radix of 0 goes by the prefix.
fn leading_number(text: &str, radix: i64) -> (i128, usize) {
    let signed = text.trim_start();
    let unsigned = signed.strip_prefix(['+', '-']).unwrap_or(signed);
    let hexadecimal = unsigned.strip_prefix("0x").or(unsigned.strip_prefix("0X"));
    let (digits, radix) = match (radix, hexadecimal) {
        (0 | 16, Some(digits)) => (digits, 16),
        (0, None) => (unsigned, if unsigned.starts_with('0') { 8 } else { 10 }),
        _ => (unsigned, radix.clamp(2, 36) as u32),
    };
    let values: Vec<_> = digits.chars().map_while(|c| c.to_digit(radix)).collect();
    let size =
        values.iter().fold(0_i128, |size, &digit| size.saturating_mul(radix.into()).saturating_add(digit.into()));
    let length = if values.is_empty() { 0 } else { text.len() - digits.len() + values.len() };
    (if signed.starts_with('-') { -size } else { size }, length)
}
