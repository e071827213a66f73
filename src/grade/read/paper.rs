//! The `paper` format: `Symbol table: {0: [[STATE, LINE, SYMBOL], …], 1: {'label': 'x'}, …}`.

use crate::grade::feedback::excerpt;
use crate::grade::record::{Field, Output, Record, Section, Value};

pub(super) fn read(text: &str) -> Result<Output<'static>, String> {
    if text.trim().is_empty() {
        return Ok(Output { is_withheld: true, ..Output::default() });
    }
    let mut cursor = Cursor { rest: text };
    let cause = |rest: &str| {
        if rest.is_empty() { "it ends too soon".into() } else { format!("it goes wrong at {}", excerpt(rest)) }
    };
    cursor.dictionary().ok_or_else(|| cause(cursor.rest))
}

/// On failure, a method leaves the cursor where the text goes wrong.
struct Cursor<'t> {
    rest: &'t str,
}

impl Cursor<'_> {
    fn dictionary(&mut self) -> Option<Output<'static>> {
        self.take(&["Symbol", "table", ":", "{", "0", ":", "["])?;
        let (mut tape, mut symbols) = (Vec::new(), Vec::new());
        while self.take(&["]"]).is_none() {
            self.take(if tape.is_empty() { &["["] } else { &[",", "["] })?;
            let (state, line) = (self.number()?, self.take(&[","]).and_then(|()| self.number())?);
            let symbol = if self.take(&[","]).is_some() { self.number()? } else { Value::Nothing };
            self.take(&["]"])?;
            tape.push(Record::of([(Field::State, state), (Field::Line, line), (Field::Symbol, symbol)]));
        }
        while self.take(&[","]).is_some() {
            let index = self.number()?;
            self.take(&[":", "{"])?;
            self.string().filter(|key| key == "label")?;
            let label = self.take(&[":"]).and_then(|()| self.string())?;
            self.take(&["}"])?;
            symbols.push(Record::of([(Field::Symbol, index), (Field::Lexeme, Value::text(label))]));
        }
        self.take(&["}"])?;
        self.rest.trim().is_empty().then(|| Output::of([(Section::Tape, tape), (Section::Symbols, symbols)]))
    }

    fn take(&mut self, words: &[&str]) -> Option<()> {
        for word in words {
            self.rest = self.rest.trim_start();
            self.rest = self.rest.strip_prefix(word)?;
        }
        Some(())
    }

    fn number(&mut self) -> Option<Value<'static>> {
        let text = self.rest.trim_start();
        let after = text.trim_start_matches(|c: char| c.is_ascii_digit());
        let number = text[..text.len() - after.len()].parse().ok()?;
        self.rest = after;
        Some(Value::Number(number))
    }

    /// A string as Python's `repr` writes it.
    fn string(&mut self) -> Option<String> {
        let mut chars = self.rest.trim_start().chars();
        let (quote, mut text) = (chars.next().filter(|c| matches!(c, '\'' | '"'))?, String::new());
        while let Some(c) = Some(chars.next()?).filter(|&c| c != quote) {
            text.push(if c == '\\' { escaped(&mut chars)? } else { c });
        }
        self.rest = chars.as_str();
        Some(text)
    }
}

/// The character of an escape whose backslash has been read.
fn escaped(chars: &mut std::str::Chars) -> Option<char> {
    let digits = match chars.next()? {
        'n' => return Some('\n'),
        'r' => return Some('\r'),
        't' => return Some('\t'),
        'x' => 2,
        'u' => 4,
        'U' => 8,
        other => return Some(other),
    };
    char::from_u32(u32::from_str_radix(&chars.take(digits).collect::<String>(), 16).ok()?)
}
