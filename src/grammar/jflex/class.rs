//! JFlex's characters, strings and classes.

use super::parser::{Pair, Rule};
use crate::grammar::lex::{Refusal, code_of, opening_of, refusal, span_of};
use crate::grammar::limits::too_deep;
use crate::grammar::spec::MAX_NESTING;
use crate::text::charset::CharSet;
use crate::text::diagnostic::Problem;
use crate::text::tr;

pub(super) fn line_ends() -> CharSet {
    CharSet::of_chars("\n\x0B\x0C\r\u{85}\u{2028}\u{2029}")
}

/// The number of a character, an escape or a code point. It may be half of a surrogate pair.
fn code(pair: &Pair) -> Result<u32, Refusal> {
    let text = pair.as_str();
    let code = match text.as_bytes() {
        _ if pair.as_rule() == Rule::code_point => code_of(text, 16),
        [b'\\', b'0'..=b'7', ..] => code_of(&text[1..], 8),
        [b'\\', b'x' | b'u' | b'U', _, ..] => code_of(&text[2..], 16),
        br"\b" => 0x08,
        br"\t" => 0x09,
        br"\n" => 0x0A,
        br"\f" => 0x0C,
        br"\r" => 0x0D,
        _ => text.chars().next_back().expect("a character is not empty").into(),
    };
    if code > char::MAX.into() {
        return Err(refusal(
            Problem::BadEscape,
            span_of(pair),
            tr!("no character has this number"),
            tr!("the last one is `\\U10FFFF`"),
        ));
    }
    Ok(code)
}

/// The text of a string or a character, unless it holds half of a surrogate pair, as no input does.
pub(super) fn text(pair: &Pair) -> Result<Option<String>, Refusal> {
    let mut units = Vec::new();
    for part in pair.clone().into_inner().flatten().chain([pair.clone()]) {
        match part.as_rule() {
            Rule::character | Rule::code_point => match code(&part).map(|code| (code, char::from_u32(code)))? {
                (_, Some(c)) => units.extend_from_slice(c.encode_utf16(&mut [0; 2])),
                (half, None) => units.push(half as u16),
            },
            Rule::unclosed_string => {
                let cure = tr!("add its `\"`, or write `\\\"` for the character, even inside a class");
                return Err(refusal(Problem::Unclosed, opening_of(pair, 1), tr!("this string is not closed"), cure));
            }
            _ => {}
        }
    }
    Ok(String::from_utf16(&units).ok())
}

/// Brackets that are open. An operator takes all the members on each side of it.
#[derive(Default)]
struct Brackets<'t> {
    is_negated: bool,
    before_operator: Option<(CharSet, &'t str)>,
    members: Vec<(char, char)>,
}

impl Brackets<'_> {
    fn take_set(&mut self) -> CharSet {
        let right = CharSet::of_ranges(self.members.drain(..));
        match self.before_operator.take() {
            None => right,
            Some((left, operator)) => {
                let right = if operator.ends_with('^') { right.complement() } else { right };
                match &operator[..2] {
                    "&&" => left.minus(&right.complement()),
                    "--" => left.minus(&right),
                    _ => left.minus(&right).union(&right.minus(&left)),
                }
            }
        }
    }
}

/// `named` gives the members of a predefined class or a macro.
pub(super) fn class<'t>(
    pair: &Pair<'t>,
    named: impl Fn(&Pair<'t>) -> Result<CharSet, Refusal>,
) -> Result<CharSet, Refusal> {
    let (mut current, mut outer) = (Brackets::default(), Vec::new());
    for part in pair.clone().into_inner() {
        match part.as_rule() {
            Rule::class_open if outer.len() == MAX_NESTING => {
                return Err(Box::new(too_deep(span_of(&part), tr!("this class"))));
            }
            Rule::class_open => {
                let opened = Brackets { is_negated: part.as_str() == "[^", ..Brackets::default() };
                outer.push(std::mem::replace(&mut current, opened));
            }
            Rule::class_close => {
                let set = if current.is_negated { current.take_set().complement() } else { current.take_set() };
                current = outer.pop().expect("the grammar pairs the brackets");
                current.members.extend(set.ranges());
            }
            Rule::set_operator => current.before_operator = Some((current.take_set(), part.as_str())),
            Rule::unclosed_class => {
                let cure = tr!("add its `]`; write `\\[` for the character, even inside a class");
                return Err(refusal(Problem::Unclosed, opening_of(pair, 1), tr!("this class is not closed"), cure));
            }
            Rule::predefined | Rule::class_mention => current.members.extend(named(&part)?.ranges()),
            _ => current.members.extend(member(&part)?.ranges()),
        }
    }
    Ok(current.take_set())
}

fn member(pair: &Pair) -> Result<CharSet, Refusal> {
    match pair.as_rule() {
        Rule::blanks => Ok(CharSet::of_chars(pair.as_str())),
        Rule::range => {
            let ends = pair.clone().into_inner().map(|end| code(&end)).collect::<Result<Vec<_>, _>>()?;
            if ends[0] > ends[1] {
                let cure = tr!("put the lower end first, or write `\\-` for the character");
                return Err(refusal(Problem::BadRange, span_of(pair), tr!("this range runs backwards"), cure));
            }
            let (first, last) =
                (char::from_u32(ends[0]).unwrap_or('\u{E000}'), char::from_u32(ends[1]).unwrap_or('\u{D7FF}'));
            Ok(CharSet::of_ranges((first <= last).then_some((first, last))))
        }
        _ => Ok(CharSet::of_chars(&text(pair)?.unwrap_or_default())),
    }
}
