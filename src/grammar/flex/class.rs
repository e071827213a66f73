//! flex's characters and classes.
//!
//! flex reads bytes, each of which stands here as the character of its number. A class that holds
//! every byte beyond ASCII holds every character beyond it too, so that it can be read either way.

use super::parser::{Pair, Rule};
use crate::grammar::lex::{Refusal, code_of, refusal, span_of};
use crate::text::charset::CharSet;
use crate::text::diagnostic::Problem;
use crate::text::tr;

/// The bytes of a character or an escape.
pub(super) fn bytes(pair: &Pair) -> Vec<char> {
    let text = pair.as_str();
    let numbered = |digits, radix| char::from(code_of(digits, radix) as u8);
    vec![match text.as_bytes() {
        [b'\\', b'0'..=b'7', ..] => numbered(&text[1..], 8),
        [b'\\', b'x', _, ..] => numbered(&text[2..], 16),
        br"\a" => '\x07',
        br"\b" => '\x08',
        br"\f" => '\x0C',
        br"\n" => '\n',
        br"\r" => '\r',
        br"\t" => '\t',
        br"\v" => '\x0B',
        [b'\\', plain @ ..] if !plain.is_empty() => return plain.iter().copied().map(char::from).collect(),
        plain => return plain.iter().copied().map(char::from).collect(),
    }]
}

/// The characters from `first` to `last`. flex knows the letter case of ASCII only.
pub(super) fn range(first: char, last: char, caseless: bool) -> CharSet {
    let other_case = |c: char| if c.is_ascii_lowercase() { c.to_ascii_uppercase() } else { c.to_ascii_lowercase() };
    let has_other_case = caseless && first.is_ascii_alphabetic() && last.is_ascii_alphabetic();
    let others = Some((other_case(first), other_case(last))).filter(|(first, last)| has_other_case && first <= last);
    CharSet::of_ranges([(first, last)].into_iter().chain(others))
}

/// The class `first`, joined with those that `{-}` and `{+}` add from the start of `rest`. Macros may bring them together.
pub(super) fn joined_class(first: &Pair, rest: &mut &[Pair], caseless: bool) -> Result<CharSet, Refusal> {
    let mut set = class(first.clone(), caseless)?;
    while let [operator, next, after @ ..] = rest
        && next.as_rule() == Rule::class
    {
        set = match operator.as_rule() {
            Rule::difference => set.minus(&class(next.clone(), caseless)?),
            Rule::union => set.union(&class(next.clone(), caseless)?),
            _ => break,
        };
        *rest = after;
    }
    Ok(set)
}

fn class(pair: Pair, caseless: bool) -> Result<CharSet, Refusal> {
    let (mut ranges, mut is_negated) = (Vec::new(), false);
    for member in pair.into_inner() {
        let set = match member.as_rule() {
            Rule::negation => {
                is_negated = true;
                continue;
            }
            Rule::named_class => named_class(&member, caseless)?,
            Rule::range => range_between(&member, caseless)?,
            _ => {
                bytes(&member).into_iter().fold(CharSet::default(), |set, byte| set.union(&range(byte, byte, caseless)))
            }
        };
        ranges.extend_from_slice(set.ranges());
    }
    let mut set = CharSet::of_ranges(ranges);
    if HIGH_BYTES_OF_UTF8.into_iter().all(|(first, last)| (first..=last).all(|byte| set.contains(byte))) {
        set = set.union(&CharSet::of_ranges([('\u{80}', char::MAX)]));
    }
    Ok(if is_negated { set.complement() } else { set })
}

/// Where an end has several bytes, those next to the hyphen make the range, and the others are members.
fn range_between(pair: &Pair, caseless: bool) -> Result<CharSet, Refusal> {
    let ends: Vec<_> = pair.clone().into_inner().map(|end| bytes(&end)).collect();
    let (first, last) = (ends[0][ends[0].len() - 1], ends[1][0]);
    if first > last {
        let cure = tr!("put the lower end first; for the character `-`, write it last in the class");
        return Err(refusal(Problem::BadRange, span_of(pair), tr!("this range runs backwards"), cure));
    }
    Ok(range(first, last, caseless).union(&CharSet::of_ranges(ends.concat().into_iter().map(|byte| (byte, byte)))))
}

const HIGH_BYTES_OF_UTF8: [(char, char); 2] = [('\u{80}', '\u{BF}'), ('\u{C2}', '\u{F4}')];

fn named_class(pair: &Pair, caseless: bool) -> Result<CharSet, Refusal> {
    let name = pair.as_str().trim_matches(['[', ':', '^', ']']).to_lowercase();
    let test: fn(&char) -> bool = match name.as_str() {
        // flex warns that this is ambiguous, and matches nothing.
        "lower" | "upper" if caseless && pair.as_str().contains('^') => return Ok(CharSet::default()),
        "lower" | "upper" if caseless => char::is_ascii_alphabetic,
        "alnum" => char::is_ascii_alphanumeric,
        "alpha" => char::is_ascii_alphabetic,
        "blank" => |c| matches!(c, ' ' | '\t'),
        "cntrl" => char::is_ascii_control,
        "digit" => char::is_ascii_digit,
        "graph" => char::is_ascii_graphic,
        "lower" => char::is_ascii_lowercase,
        "print" => |c| matches!(c, ' '..='~'),
        "punct" => char::is_ascii_punctuation,
        "space" => |c| matches!(c, ' ' | '\t'..='\r'),
        "upper" => char::is_ascii_uppercase,
        "xdigit" => char::is_ascii_hexdigit,
        _ => {
            let cure =
                tr!("flex has alnum, alpha, blank, cntrl, digit, graph, lower, print, punct, space, upper and xdigit");
            return Err(refusal(
                Problem::BadCharacterClass,
                span_of(pair),
                tr!("unknown class `{name}`", name = pair.as_str()),
                cure,
            ));
        }
    };
    let set = CharSet::of_ranges(('\0'..='\x7F').filter(test).map(|c| (c, c)));
    Ok(if pair.as_str().contains('^') { set.complement() } else { set })
}
