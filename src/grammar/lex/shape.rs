//! What lowering must know of a pattern's texts, found without building its automaton.
//!
//! Macros are measured once each, those that they mention first. Any left over mention themselves.

use super::{Refusal, refusal};
use crate::grammar::spec::{Helper, Pattern};
use crate::text::charset::CharSet;
use crate::text::diagnostic::Problem;
use crate::text::tr;

#[derive(Clone)]
pub(super) struct Shape {
    /// The characters that a match may start with. Under `!`, that is all of them.
    pub first: CharSet,
    pub may_be_empty: bool,
    /// A bound on a match's length, in characters.
    pub longest: usize,
    /// Whether it matches one word only, in any letter case.
    pub is_one_word: bool,
    /// How many bytes beyond ASCII it can tell apart by their place or value. Up to one, bytes and characters agree.
    counted_bytes: usize,
}

impl Shape {
    /// Whether it may match other texts when it reads bytes than when it reads characters.
    pub fn tells_bytes_apart(&self) -> bool {
        self.counted_bytes > 1 && !self.is_any_wide_character()
    }

    fn is_any_wide_character(&self) -> bool {
        self.longest == 1
            && self.first.ranges().last().is_some_and(|&(first, last)| first <= '\u{80}' && last == char::MAX)
    }
}

/// The shape of each macro.
pub(in crate::grammar) struct Shapes(Vec<Option<Shape>>);

impl Shapes {
    pub fn of_macros(helpers: &[Helper]) -> Result<Self, Refusal> {
        let mentions: Vec<_> = helpers.iter().map(|helper| helper.pattern.mentions()).collect();
        let mut users = vec![Vec::new(); helpers.len()];
        for (user, used) in mentions.iter().enumerate() {
            for helper in used {
                users[helper.index()].push(user);
            }
        }
        let mut unmeasured: Vec<_> = mentions.iter().map(Vec::len).collect();
        let mut ready: Vec<_> = (0..helpers.len()).filter(|&helper| unmeasured[helper] == 0).collect();
        let mut shapes = Self(vec![None; helpers.len()]);
        while let Some(helper) = ready.pop() {
            shapes.0[helper] = Some(shapes.of(&helpers[helper].pattern));
            for &user in &users[helper] {
                unmeasured[user] -= 1;
                if unmeasured[user] == 0 {
                    ready.push(user);
                }
            }
        }

        // A macro left over mentions another that is, so following them must come round.
        let mut left_over = shapes.0.iter().position(Option::is_none);
        let mut is_visited = vec![false; helpers.len()];
        while let Some(helper) = left_over {
            if std::mem::replace(&mut is_visited[helper], true) {
                let cause = tr!("the macro {name} is defined in terms of itself", name = helpers[helper].name);
                return Err(refusal(
                    Problem::RecursiveMacro,
                    helpers[helper].span,
                    cause,
                    tr!("repeat with `*` or `+`; for text that nests, use a state"),
                ));
            }
            left_over = mentions[helper].iter().map(|used| used.index()).find(|&used| shapes.0[used].is_none());
        }
        Ok(shapes)
    }

    pub(super) fn of(&self, pattern: &Pattern) -> Shape {
        let inner: Vec<_> = pattern.children().iter().map(|child| self.of(child)).collect();
        let first_of = |shapes: &[Shape]| CharSet::of_ranges(shapes.iter().flat_map(|s| s.first.ranges()).copied());
        let sum = |measure: fn(&Shape) -> usize| inner.iter().map(measure).fold(0, usize::saturating_add);
        let most = |measure: fn(&Shape) -> usize| inner.iter().map(measure).max().unwrap_or(0);
        match pattern {
            Pattern::Text(text) => Shape {
                first: text.chars().next().map(CharSet::single).unwrap_or_default(),
                may_be_empty: text.is_empty(),
                longest: text.chars().count(),
                is_one_word: true,
                counted_bytes: if text.is_ascii() { 0 } else { usize::MAX },
            },
            Pattern::Class(set) => {
                let cases = set.chars().next().map(|c| CharSet::single(c).caseless()).unwrap_or_default();
                Shape {
                    first: set.clone(),
                    may_be_empty: false,
                    longest: 1,
                    is_one_word: set.chars().all(|c| cases.contains(c)),
                    counted_bytes: if set.meets('\u{80}', char::MAX) { usize::MAX } else { 0 },
                }
            }
            Pattern::Sequence(_) => {
                let first_solid = inner.iter().position(|part| !part.may_be_empty);
                Shape {
                    first: first_of(&inner[..first_solid.map_or(inner.len(), |index| index + 1)]),
                    may_be_empty: first_solid.is_none(),
                    longest: sum(|part| part.longest),
                    is_one_word: inner.iter().all(|part| part.is_one_word),
                    counted_bytes: sum(|part| part.counted_bytes),
                }
            }
            Pattern::Choice(_) => Shape {
                first: first_of(&inner),
                may_be_empty: inner.iter().any(|alternative| alternative.may_be_empty),
                longest: most(|alternative| alternative.longest),
                is_one_word: false,
                counted_bytes: most(|alternative| alternative.counted_bytes),
            },
            &Pattern::Repeat { min, max, .. } => Shape {
                first: first_of(&inner),
                may_be_empty: min == 0 || inner[0].may_be_empty,
                longest: max.map_or(usize::MAX, |max| inner[0].longest.saturating_mul(max as usize)),
                is_one_word: inner[0].is_one_word && max == Some(min),
                counted_bytes: match max {
                    None if inner[0].is_any_wide_character() => min as usize,
                    _ => inner[0].counted_bytes.saturating_mul(max.map_or(usize::MAX, |max| max as usize)),
                },
            },
            Pattern::Not(_) => Shape {
                first: CharSet::any(),
                may_be_empty: !inner[0].may_be_empty,
                longest: usize::MAX,
                is_one_word: false,
                counted_bytes: usize::MAX,
            },
            Pattern::Mention(helper) => self.0[helper.index()].clone().expect("a macro is measured before its users"),
            Pattern::Shortest(_) | Pattern::Utf8(_) | Pattern::EndAs(_) | Pattern::Prefixes(_) => {
                unreachable!("no spec can write {pattern:?}")
            }
        }
    }
}
