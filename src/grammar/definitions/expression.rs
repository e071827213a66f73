//! Builds the pattern of a right side from its items, by recursive descent.
//!
//! ```text
//! choice   = sequence ("|" sequence)*
//! sequence = factor*
//! factor   = repeated ("-" repeated?)*
//! repeated = times? primary repeat?
//! primary  = text | pattern | "(" choice ")" | "[" choice "]" | "{" choice "}" | "~" primary
//! ```

use std::iter::Peekable;
use std::vec;

use crate::grammar::limits::too_deep;
use crate::grammar::spec::{MAX_NESTING, Pattern};
use crate::text::charset::CharSet;
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::{Span, msgid, tr, translated};

#[derive(Clone, PartialEq)]
pub(super) enum Kind {
    /// Characters without quotes. A repeat takes only the last.
    Bare(String),
    Quoted(String),
    /// A class, a mention or the empty word.
    Pattern(Pattern),
    /// `(`, or EBNF's `[` or `{`.
    Open(char),
    /// Holds the bracket that it closes.
    Close(char),
    Bar,
    Repeat {
        min: u32,
        max: Option<u32>,
    },
    /// ISO EBNF's `3 *`, before what it repeats.
    Times(u32),
    Minus,
    /// `~` or `^`, before the characters that it excludes.
    Not,
    Dots,
}

impl Kind {
    /// The meaning of `c` in every regular expression.
    pub fn of_char(c: char) -> Self {
        match c {
            '(' => Self::Open('('),
            ')' => Self::Close('('),
            '|' => Self::Bar,
            '*' => Self::Repeat { min: 0, max: None },
            '+' => Self::Repeat { min: 1, max: None },
            '?' => Self::Repeat { min: 0, max: Some(1) },
            _ => Self::Bare(c.into()),
        }
    }
}

#[derive(Clone)]
pub(super) struct Item<'t> {
    pub kind: Kind,
    /// The item as it is written.
    pub text: &'t str,
    pub span: Span,
}

pub(super) type Outcome<T> = Result<T, Box<Diagnostic>>;

pub(super) fn refusal<T>(problem: Problem, span: Span, cause: impl Into<String>, cure: &str) -> Outcome<T> {
    Err(Box::new(Diagnostic::error(problem, span, cause).help(cure)))
}

/// `owner` is what messages call the definition.
pub(super) fn build(items: Vec<Item>, owner: &str) -> Outcome<Pattern> {
    let mut parser = Parser { items: items.into_iter().peekable(), owner };
    let pattern = parser.choice(0)?;
    match parser.items.next() {
        Some(item) => refusal(
            Problem::Unopened,
            item.span,
            tr!("this `{text}` closes nothing", text = item.text),
            translated(ESCAPE_IT),
        ),
        None => Ok(pattern),
    }
}

const ESCAPE_IT: &str = msgid!("add what is missing; for the character itself, put `\\` before it");

struct Parser<'p, 't> {
    items: Peekable<vec::IntoIter<Item<'t>>>,
    owner: &'p str,
}

impl Parser<'_, '_> {
    fn take(&mut self, kind: &Kind) -> bool {
        self.items.next_if(|item| item.kind == *kind).is_some()
    }

    fn is_at_end_of_sequence(&mut self) -> bool {
        self.items.peek().is_none_or(|item| matches!(item.kind, Kind::Bar | Kind::Close(_)))
    }

    fn choice(&mut self, depth: usize) -> Outcome<Pattern> {
        let mut alternatives = vec![self.sequence(depth)?];
        while self.take(&Kind::Bar) {
            alternatives.push(self.sequence(depth)?);
        }
        Ok(Pattern::choice(alternatives))
    }

    fn sequence(&mut self, depth: usize) -> Outcome<Pattern> {
        let mut parts = Vec::new();
        while !self.is_at_end_of_sequence() {
            match (self.factor(depth)?, parts.last_mut()) {
                (Pattern::Text(more), Some(Pattern::Text(text))) => text.push_str(&more),
                (part, _) => parts.push(part),
            }
        }
        Ok(Pattern::sequence(parts))
    }

    fn factor(&mut self, depth: usize) -> Outcome<Pattern> {
        let pattern = self.repeated(depth)?;
        let mut excluded = Vec::new();
        while self.take(&Kind::Minus) {
            // `{x}-` is ISO's way to say one or more.
            excluded.push(if self.is_at_end_of_sequence() { Pattern::EMPTY } else { self.repeated(depth)? });
        }
        Ok(if excluded.is_empty() { pattern } else { pattern.minus(Pattern::choice(excluded)) })
    }

    fn repeated(&mut self, depth: usize) -> Outcome<Pattern> {
        let times = self.items.next_if(|item| matches!(item.kind, Kind::Times(_)));
        let Some(item) = self.items.next() else { return Ok(Pattern::EMPTY) };
        let is_bare = matches!(item.kind, Kind::Bare(_));
        let mut pattern = self.primary(item, depth)?;
        if let Some(&Item { kind: Kind::Repeat { min, max }, .. }) = self.items.peek() {
            self.items.next();
            pattern = match pattern {
                Pattern::Text(mut text) if is_bare => {
                    let last = Pattern::Text(text.pop().into_iter().collect());
                    Pattern::sequence([Pattern::Text(text), last.repeat(min, max)])
                }
                whole => whole.repeat(min, max),
            };
        }
        if let Some(Item { kind: Kind::Times(count), .. }) = times {
            pattern = pattern.repeat(count, Some(count));
        }
        Ok(pattern)
    }

    fn primary(&mut self, item: Item, depth: usize) -> Outcome<Pattern> {
        let bracket = match item.kind {
            Kind::Bare(text) | Kind::Quoted(text) => return Ok(Pattern::Text(text)),
            Kind::Pattern(pattern) => return Ok(pattern),
            Kind::Open(_) | Kind::Not if depth == MAX_NESTING => return Err(Box::new(too_deep(item.span, self.owner))),
            Kind::Open(bracket) => bracket,
            Kind::Not if let Some(excluded) = self.items.next() => {
                return Ok(Pattern::Class(CharSet::any()).minus(self.primary(excluded, depth + 1)?));
            }
            _ => return misplaced(&item),
        };
        let inner = self.choice(depth + 1)?;
        if !self.take(&Kind::Close(bracket)) {
            return refusal(
                Problem::Unclosed,
                item.span,
                tr!("this `{bracket}` is not closed", bracket),
                translated(ESCAPE_IT),
            );
        }
        Ok(match bracket {
            '[' => inner.repeat(0, Some(1)),
            '{' => inner.repeat(0, None),
            _ => inner,
        })
    }
}

fn misplaced(item: &Item) -> Outcome<Pattern> {
    refusal(
        Problem::MissingPattern,
        item.span,
        tr!("this `{text}` has nothing to work on", text = item.text),
        translated(ESCAPE_IT),
    )
}
