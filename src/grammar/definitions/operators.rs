//! Decides which operators are meant as characters, and reads ranges.
//!
//! A slide underlines the `+` of `(+|-|ε)` to show that it is a character, and a paste loses the line. So an
//! operator with nothing to work on is a character.

use super::expression::{Item, Kind, Outcome, refusal};
use super::parser::only_char;
use crate::grammar::limits::SymbolCount;
use crate::grammar::spec::Pattern;
use crate::text::charset::CharSet;
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::{Span, tr};

fn make_text(item: &mut Item) {
    item.kind = Kind::Quoted(item.text.into());
}

fn starts_alternative(items: &[Item], at: usize) -> bool {
    at == 0 || matches!(items[at - 1].kind, Kind::Bar | Kind::Open(_))
}

fn ends_alternative(items: &[Item], at: usize) -> bool {
    items.get(at + 1).is_none_or(|next| matches!(next.kind, Kind::Bar | Kind::Close(_)))
}

fn is_alternative(items: &[Item], at: usize) -> bool {
    starts_alternative(items, at) && ends_alternative(items, at)
}

fn has_word(items: &[Item]) -> bool {
    items.iter().any(|item| item.text.contains(char::is_alphanumeric))
}

pub(super) fn warn(item: &Item, cause: String, cure: &str, diagnostics: &mut Vec<Diagnostic>) {
    Diagnostic::warning(Problem::ReadAsTerminal, item.span, cause).help(cure).add_to(diagnostics);
}

/// Makes text of the brackets that have no partner, or that stand alone between bars as in `+|(|)`.
pub(super) fn pair_brackets(items: &mut [Item], diagnostics: &mut Vec<Diagnostic>) {
    let (mut open, mut unpaired) = (Vec::new(), Vec::new());
    let mut listed_openers = 0;
    for at in 0..items.len() {
        match items[at].kind {
            Kind::Open(_) if is_alternative(items, at) => {
                listed_openers += 1;
                make_text(&mut items[at]);
            }
            Kind::Open(_) => open.push(at),
            Kind::Close(_) if listed_openers > 0 && starts_alternative(items, at) => {
                listed_openers -= 1;
                make_text(&mut items[at]);
            }
            Kind::Close(bracket) if open.pop_if(|opener| items[*opener].kind == Kind::Open(bracket)).is_some() => {}
            Kind::Close(_) => {
                make_text(&mut items[at]);
                unpaired.push(at);
            }
            _ => {}
        }
    }
    for &at in &open {
        make_text(&mut items[at]);
    }
    let slip = open.into_iter().chain(unpaired).find(|&at| !is_alternative(items, at));
    if let Some(at) = slip.filter(|_| has_word(items)) {
        let cause = tr!("this `{text}` has no partner, so it is a character", text = items[at].text);
        warn(&items[at], cause, tr!("add its partner; if the character is meant, put `\\` before it"), diagnostics);
    }
}

/// Makes text of the repeats and bars that have nothing to work on.
pub(super) fn settle_operators(items: &mut [Item], diagnostics: &mut Vec<Diagnostic>) -> Outcome<()> {
    let is_bar = |items: &[Item], at: usize| items.get(at).is_some_and(|item| item.kind == Kind::Bar);
    let mut follows_idle = false;
    for at in 0..items.len() {
        let touches_last = at > 0 && items[at - 1].span.end == items[at].span.start;
        let is_idle = match items[at].kind {
            Kind::Repeat { .. } if at > 0 && matches!(items[at - 1].kind, Kind::Repeat { .. }) => {
                if items[at].text == "?" && touches_last {
                    let cure =
                        tr!("a lexer takes the longest match: exclude the end, as in `\"[^\"]*\"`, or write `(x+)?`");
                    return refusal(Problem::BadRepeat, items[at].span, tr!("a lazy repeat"), cure);
                }
                let cause = tr!("this `{text}` follows a repeat, so it is a character", text = items[at].text);
                warn(&items[at], cause, tr!("put `\\` before each sign that is meant as a character"), diagnostics);
                true
            }
            // The second `+` of `++`, and the `?` of `??`.
            Kind::Repeat { .. } => starts_alternative(items, at) || follows_idle && touches_last,
            Kind::Minus => starts_alternative(items, at),
            // `|` alone, and the `||` of `&& | ||`.
            Kind::Bar if starts_alternative(items, at) => {
                let is_doubled = is_bar(items, at + 1) && items[at + 1].span.start == items[at].span.end;
                ends_alternative(items, at) && (is_doubled || !has_neighbouring_word(items, at))
            }
            Kind::Bar => follows_idle && touches_last && items[at - 1].text == "|" && ends_alternative(items, at),
            _ => false,
        };
        follows_idle = is_idle;
        if is_idle {
            make_text(&mut items[at]);
        }
    }
    let empty = (0..items.len())
        .find(|&at| is_bar(items, at) && (starts_alternative(items, at) || ends_alternative(items, at)));
    if let Some(at) = empty {
        Diagnostic::warning(
            Problem::ReadAsEmptyWord,
            items[at].span,
            tr!("an empty alternative is read as the empty word"),
        )
        .help(tr!("write `ε` if that is meant, and `\\|` for the character"))
        .add_to(diagnostics);
    }
    Ok(())
}

fn has_neighbouring_word(items: &[Item], at: usize) -> bool {
    has_word(&items[at.saturating_sub(2)..items.len().min(at + 3)])
}

/// Reads `&` as the empty word, unless it stands in a list of operators.
pub(super) fn read_stand_in(items: &mut [Item], diagnostics: &mut Vec<Diagnostic>) {
    let is_sign = |at: &usize| is_alternative(items, *at) && !items[*at].text.contains(char::is_alphanumeric);
    let signs: Vec<_> = (0..items.len()).filter(is_sign).collect();
    if !has_word(items) || signs.iter().any(|&at| !matches!(items[at].text, "&" | "+" | "-")) {
        return;
    }
    for at in signs {
        if items[at].text == "&" {
            items[at].kind = Kind::Pattern(Pattern::EMPTY);
            Diagnostic::note(Problem::ReadAsEmptyWord, items[at].span, tr!("`&` is read as the empty word"))
                .help(tr!("for the character, write `\\&`"))
                .add_to(diagnostics);
        }
    }
}

/// Replaces `a | … | z`, `a..z`, `a-z` and `r0 | … | r31` with what they stand for.
pub(super) fn read_ranges<'t>(items: &[Item<'t>], symbol_count: &mut SymbolCount) -> Outcome<Vec<Item<'t>>> {
    let mut result: Vec<Item> = Vec::with_capacity(items.len());
    let mut at = 0;
    while let Some(item) = items.get(at) {
        at += 1;
        if item.kind != Kind::Dots && item.text != "-" {
            result.push(item.clone());
            continue;
        }
        let bar_before = at > 1 && items[at - 2].kind == Kind::Bar;
        let bar_after = items.get(at).is_some_and(|next| next.kind == Kind::Bar);
        let (from, to) = ((at - 1).checked_sub(1 + usize::from(bar_before)), at + usize::from(bar_after));
        let ends = from.and_then(|from| Some((text_of(&items[from])?, text_of(items.get(to)?)?)));
        let is_listed = item.kind == Kind::Dots && (bar_before || bar_after);
        let range = ends.and_then(|(first, last)| char_range(first, last));
        if is_listed {
            let between = match (range, ends) {
                (Some(range), _) => Some(range),
                (None, Some((first, last))) => number_range(first, last, item.span, symbol_count)?,
                (None, None) => None,
            };
            let Some(between) = between else {
                if has_neighbouring_word(items, at - 1) {
                    let cure =
                        tr!("put one character on each side, the lower first, as in `a | … | z`; or write `\\.`");
                    return refusal(Problem::BadRange, item.span, tr!("these dots are no range"), cure);
                }
                result.push(Item { kind: Kind::Quoted(item.text.into()), ..*item });
                continue;
            };
            let bar = Item { kind: Kind::Bar, ..*item };
            result.extend((!bar_before).then(|| bar.clone()));
            result.push(Item { kind: Kind::Pattern(between), ..*item });
            result.extend((!bar_after).then_some(bar));
            continue;
        }
        // Without quotes, `a-z` is a range only as a whole alternative.
        let is_whole = from.is_some_and(|from| starts_alternative(items, from)) && ends_alternative(items, to);
        let is_joined = !bar_before && !bar_after && result.last().is_some_and(|last| text_of(last).is_some());
        match range.filter(|_| is_joined && (is_whole || item.kind != Kind::Bare("-".into()))) {
            Some(range) => {
                result.pop();
                result.push(Item { kind: Kind::Pattern(range), ..*item });
                at += 1;
            }
            None if item.kind == Kind::Dots => result.push(Item { kind: Kind::Quoted(item.text.into()), ..*item }),
            None => result.push(item.clone()),
        }
    }
    Ok(result)
}

fn text_of<'i>(item: &'i Item) -> Option<&'i str> {
    if let Kind::Bare(text) | Kind::Quoted(text) = &item.kind { Some(text) } else { None }
}

fn char_range(first: &str, last: &str) -> Option<Pattern> {
    let (first, last) = (only_char(first)?, only_char(last)?);
    let are_signs = first.is_ascii_punctuation() && last.is_ascii_punctuation() && last != '~';
    (first < last && !are_signs).then(|| Pattern::Class(CharSet::of_ranges([(first, last)])))
}

/// The words between `r2` and `r31`.
fn number_range(first: &str, last: &str, span: Span, symbol_count: &mut SymbolCount) -> Outcome<Option<Pattern>> {
    let prefix = first.trim_end_matches(|c: char| c.is_ascii_digit());
    let number = |word: &str| word.strip_prefix(prefix)?.parse::<usize>().ok();
    let Some((from, to)) = number(first).zip(number(last)).filter(|(from, to)| from < to) else { return Ok(None) };
    symbol_count.add((to - from).saturating_mul(SymbolCount::RULE + last.len()), span, tr!("this range"))?;
    let width = first.len() - prefix.len();
    Ok(Some(Pattern::choice((from + 1..to).map(|number| Pattern::Text(format!("{prefix}{number:0width$}"))))))
}
