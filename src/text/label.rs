//! Sets of characters and users' names as short labels.
//!
//! A set reads as in a grammar: `a`, `[0-9a-f]`, `[^"]`. One that holds a Unicode category names
//! it, less the few characters that it lacks: `[\p{L}_--[if]]`. ASCII is always spelled out, and
//! what is left beyond it is cut short with `…`.

use std::sync::LazyLock;

use regex_syntax::hir::{Class, HirKind};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::text::charset::CharSet;
use crate::text::visible;

/// The label of a move that reads nothing.
pub(crate) const EPSILON: &str = "ε";
const MAX_RANGES_BEYOND_ASCII: usize = 8;
const MAX_SPELLED_RANGE_LENGTH: usize = 30;

/// Wider categories come first, so that they take in the narrower ones.
static CATEGORIES: LazyLock<Vec<(String, CharSet)>> = LazyLock::new(|| {
    let names = ["XID_Continue", "XID_Start", "L", "Lu", "Ll", "N", "Nd", "M", "P", "S", "Latin", "Greek", "Han"];
    let category = |name: String| match regex_syntax::parse(&name).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some((name, CharSet::of_class(&class))),
        _ => None,
    };
    [r"\w".to_owned()].into_iter().chain(names.map(|name| format!(r"\p{{{name}}}"))).filter_map(category).collect()
});

pub(crate) fn of_set(set: &CharSet) -> String {
    match set.only() {
        Some('ε') => "[ε]".into(),
        Some(c) => of_char(c),
        None if set.contains(char::MAX) => format!("[^{}]", members(&set.complement())),
        None => format!("[{}]", members(set)),
    }
}

/// One character, such that it can be seen when it stands alone.
pub(crate) fn of_char(c: char) -> String {
    let shown = visible(c.encode_utf8(&mut [0; 4]));
    match c {
        ' ' => "␣".into(),
        _ if shown.starts_with('\\') => shown,
        _ if matches!(c, '␣' | '…') || c.width() == Some(0) => format!("\\u{{{:X}}}", c as u32),
        _ => shown,
    }
}

/// What stands between the brackets.
fn members(set: &CharSet) -> String {
    let (mut text, mut rest, mut lacking) = (String::new(), set.clone(), CharSet::default());
    let is_short = |set: &CharSet| ranges_beyond_ascii(set) <= MAX_RANGES_BEYOND_ASCII;
    if !is_short(set) {
        for (name, category) in CATEGORIES.iter() {
            let missing = category.minus(set);
            if is_short(&missing) && rest.minus(category) != rest {
                text.push_str(name);
                (rest, lacking) = (rest.minus(category), lacking.union(&missing));
            }
            if is_short(&rest) {
                break;
            }
        }
    }
    text += &spelled(&rest);
    if lacking.is_empty() { text } else { format!("{text}--[{}]", spelled(&lacking)) }
}

fn ranges_beyond_ascii(set: &CharSet) -> usize {
    set.ranges().iter().filter(|range| !range.0.is_ascii()).count()
}

fn spelled(set: &CharSet) -> String {
    let left_out = ranges_beyond_ascii(set).saturating_sub(MAX_RANGES_BEYOND_ASCII);
    let shown: String =
        set.ranges()[..set.ranges().len() - left_out].iter().map(|&range| spelled_range(range)).collect();
    if left_out > 0 { shown + "…" } else { shown }
}

/// Few readers know what lies in `(-/`, so a short range of ASCII shows each of its signs.
fn spelled_range((first, last): (char, char)) -> String {
    if !(first.is_ascii_graphic() && last.is_ascii_graphic()) || (first..=last).count() > MAX_SPELLED_RANGE_LENGTH {
        return as_range(first, last);
    }
    let chars: Vec<_> = (first..=last).collect();
    let runs = chars.chunk_by(|a, b| a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric());
    runs.map(|run| as_range(run[0], run[run.len() - 1])).collect()
}

fn as_range(first: char, last: char) -> String {
    let member = |c| if matches!(c, '\\' | '[' | ']' | '^' | '-') { format!("\\{c}") } else { of_char(c) };
    match last as u32 - first as u32 {
        0 => member(first),
        1 => member(first) + &member(last),
        _ => format!("{}-{}", member(first), member(last)),
    }
}

/// `parts` on as few lines of `width` columns as their order allows, with `gap` between neighbours.
pub(crate) fn fill(parts: impl IntoIterator<Item = impl AsRef<str>>, gap: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for part in parts {
        let part = part.as_ref();
        match lines.last_mut().filter(|line| line.width() + gap.width() + part.width() <= width) {
            Some(line) => line.extend([gap, part]),
            None => lines.push(part.into()),
        }
    }
    lines
}

/// `text` as the content of an XML element or attribute.
pub(crate) fn xml(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\t' | '\n' | '\r' => escaped.push_str(&format!("&#{};", c as u32)),
            // XML has no way to write these.
            '\0'..' ' | '\u{FFFE}' | '\u{FFFF}' => escaped.push_str(&of_char(c)),
            _ => escaped.push(c),
        }
    }
    escaped
}

/// `text` as the start of a sentence.
pub(crate) fn capitalized(text: &str) -> String {
    let mut chars = text.chars();
    chars.next().into_iter().flat_map(char::to_uppercase).chain(chars).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn set(class: &str) -> CharSet {
        match regex_syntax::parse(class).unwrap().into_kind() {
            HirKind::Class(Class::Unicode(class)) => CharSet::of_class(&class),
            other => panic!("{other:?}"),
        }
    }

    #[test]
    fn a_label_that_is_not_cut_short_reads_back_as_its_set() {
        for (class, label) in [
            (r"[(-9]", r"[()*+,\-./0-9]"),
            (r"[!-~]", r"[!-~]"),
            (r#"[^"\n]"#, r#"[^\n"]"#),
            (r"[\p{L}\p{Nd}_--[if]]", r"[\p{L}\p{Nd}_--[fi]]"),
            (r"[^\p{Lu}]", r"[^\p{Lu}]"),
            (r"\w", r"[\w]"),
        ] {
            assert_eq!(of_set(&set(class)), label);
            assert_eq!(set(label), set(class));
        }
    }

    #[test]
    fn a_large_set_with_no_name_is_cut_short() {
        let label = of_set(&set(r"[a-z\p{Lo}]"));
        assert!(label.starts_with("[a-z") && label.ends_with("…]") && label.chars().count() < 40, "{label}");
    }

    #[test]
    fn no_character_looks_like_another_or_like_nothing() {
        let labels = [' ', '␣', 'ε', '\u{301}', '\n'].map(|c| of_set(&CharSet::single(c)));
        assert_eq!(labels, ["␣", r"\u{2423}", "[ε]", r"\u{301}", r"\n"]);
    }
}
