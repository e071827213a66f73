//! Escapes and character classes.

use super::expression::{Outcome, refusal};
use super::parser::{Rule, first, inside, only_char};
use crate::grammar::limits::SymbolCount;
use crate::grammar::piece::Piece;
use crate::grammar::regex::Regex;
use crate::grammar::spec::Pattern;
use crate::text::charset::CharSet;
use crate::text::diagnostic::Problem;
use crate::text::{Span, tr};

/// What stands between the brackets of a class.
pub(super) enum Member {
    Set(CharSet),
    /// The sign of a range, which at either end of a class is a `-`.
    To,
}

/// The characters that `members` list. `span` is the whole class.
pub(super) fn union(members: &[Member], span: Span) -> Outcome<CharSet> {
    let single = |member: &Member| if let Member::Set(set) = member { set.only() } else { None };
    let mut ranges = Vec::new();
    let mut rest = members;
    while let [member, others @ ..] = rest {
        rest = others;
        if let [Member::To, end, after @ ..] = others
            && let Some((first, last)) = single(member).zip(single(end))
        {
            if first > last {
                let cause = tr!(
                    "the range from {first} to {last} runs backwards",
                    first = format!("{first:?}"),
                    last = format!("{last:?}")
                );
                return refusal(
                    Problem::BadRange,
                    span,
                    cause,
                    tr!("put the lower end first; for a hyphen, write `\\-`"),
                );
            }
            ranges.push((first, last));
            rest = after;
        } else if let Member::Set(set) = member {
            ranges.extend(set.ranges());
        } else {
            ranges.push(('-', '-'));
        }
    }
    Ok(CharSet::of_ranges(ranges))
}

/// The set of a class such as `[a-z_]`, or of `['a'-'z' '_']` if it `is_quoted`.
pub(super) fn read(class: Piece, is_quoted: bool, symbol_count: &mut SymbolCount) -> Outcome<CharSet> {
    let mut rest = inside(class);
    let is_negated = rest.text.len() > 1 && rest.text.starts_with('^');
    let skip =
        |rest: &mut Piece, length: usize| *rest = Piece { text: &rest.text[length..], start: rest.start + length };
    skip(&mut rest, usize::from(is_negated));
    let mut members = Vec::new();
    let mut follows_word = false;
    while let Some((kind, member)) = first(if is_quoted { Rule::quoted_member } else { Rule::member }, rest) {
        skip(&mut rest, member.text.len());
        let joins_words = follows_word && rest.text.starts_with(char::is_alphanumeric);
        follows_word = member.text.ends_with(char::is_alphanumeric);
        members.push(match (kind, member.text) {
            (Rule::string, _) => Member::Set(CharSet::of_chars(&unquoted(member))),
            (Rule::escape, _) => Member::Set(escaped(member, symbol_count)?),
            (Rule::posix, text) => Member::Set(regex_class(&format!("[{text}]"), member, symbol_count)?),
            (Rule::dots, _) if is_quoted || joins_words => Member::To,
            (_, "-" | "–") => Member::To,
            (_, " " | "," | "|") if is_quoted => continue,
            (_, text) => Member::Set(CharSet::of_chars(text)),
        });
    }
    let set = union(&members, class.span())?;
    Ok(if is_negated { set.complement() } else { set })
}

/// What an escape such as `\+`, `\n` or `\d` matches.
pub(super) fn escaped(escape: Piece, symbol_count: &mut SymbolCount) -> Outcome<CharSet> {
    match only_char(&escape.text[1..]) {
        Some(c) if !c.is_alphanumeric() => Ok(CharSet::single(c)),
        _ => regex_class(escape.text, escape, symbol_count),
    }
}

/// Has the reader of regexes look up `regex`, which means the same as `written`.
fn regex_class(regex: &str, written: Piece, symbol_count: &mut SymbolCount) -> Outcome<CharSet> {
    if let Ok(regex) = Regex::new(regex, 0, false) {
        symbol_count.add(regex.cost, written.span(), tr!("this class"))?;
        match regex.to_pattern() {
            Ok(Pattern::Class(set)) => return Ok(set),
            Ok(Pattern::Text(text)) => return Ok(CharSet::of_chars(&text)),
            _ => {}
        }
    }
    let cure =
        tr!("write `\\\\` for a backslash and `ε` for the empty word; `\\n`, `\\t`, `\\d`, `\\w` and `\\s` are known");
    refusal(Problem::BadEscape, written.span(), tr!("`{text}` names no character", text = written.text), cure)
}

/// The text of a string. A backslash that starts no common escape is itself, as in ISO EBNF.
pub(super) fn unquoted(string: Piece) -> String {
    let mut text = String::new();
    let mut chars = inside(string).text.chars().peekable();
    while let Some(c) = chars.next() {
        text.push(match chars.next_if(|&next| c == '\\' && "nrtf\\\"'".contains(next)) {
            Some('n') => '\n',
            Some('r') => '\r',
            Some('t') => '\t',
            Some('f') => '\x0C',
            Some(other) => other,
            None => c,
        });
    }
    text
}

/// A set of one character is plain text, so that `[+]` is a fixed word.
pub(super) fn to_pattern(set: CharSet) -> Pattern {
    set.only().map_or(Pattern::Class(set), |c| Pattern::Text(c.into()))
}
