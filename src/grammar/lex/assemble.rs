//! Builds a pattern from its pieces, left to right, with a stack of the groups that are open.
//!
//! From the tightest: postfix operators, prefix operators, concatenation, `|`, and last `/`.
//! An operand stays apart until the next piece shows that no postfix operator follows it.

use crate::grammar::limits::too_deep;
use crate::grammar::spec::{Helper, MAX_NESTING, Pattern};
use crate::text::charset::CharSet;
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::ids::HelperId;
use crate::text::{Span, tr, verbatim};

/// The first mistake in a pattern. Those after it would mostly follow from it.
pub(in crate::grammar) type Refusal = Box<Diagnostic>;

pub(in crate::grammar) fn refusal(
    problem: Problem,
    span: Span,
    cause: impl Into<String>,
    cure: impl Into<String>,
) -> Refusal {
    Box::new(Diagnostic::error(problem, span, cause).help(cure))
}

/// All that a rule says before its action, but for its states.
#[derive(Clone)]
pub(in crate::grammar) struct Head {
    pub pattern: Pattern,
    pub context: Option<Pattern>,
    pub at_line_start: bool,
}

#[derive(Clone, Copy)]
pub(in crate::grammar) enum Prefix {
    Not,
    UpTo,
}

pub(in crate::grammar) struct Assembler<'h> {
    pub helpers: &'h mut Vec<Helper>,
    group: Group,
    outer_groups: Vec<Group>,
    before_slash: Option<Pattern>,
}

#[derive(Default)]
struct Group {
    opening: Span,
    alternatives: Vec<Pattern>,
    parts: Vec<Pattern>,
    prefixes: Vec<(Prefix, Span)>,
    /// The latest operand, and how deep it nests.
    operand: Option<(Pattern, usize)>,
    depth: usize,
}

impl<'h> Assembler<'h> {
    pub fn new(helpers: &'h mut Vec<Helper>) -> Self {
        Self { helpers, group: Group::default(), outer_groups: Vec::new(), before_slash: None }
    }

    pub fn operand(&mut self, pattern: Pattern) {
        self.settle();
        self.group.operand = Some((pattern, 0));
    }

    pub fn prefix(&mut self, prefix: Prefix, span: Span) -> Result<(), Refusal> {
        self.settle();
        self.group.prefixes.push((prefix, span));
        self.check_depth(0, span)
    }

    pub fn repeat(&mut self, (min, max): (u32, Option<u32>), span: Span) -> Result<(), Refusal> {
        let Some((inner, depth)) = self.group.operand.take() else {
            return Err(refusal(
                Problem::MissingPattern,
                span,
                tr!("there is nothing here to repeat"),
                tr!("put quotes around it to match it as text"),
            ));
        };
        self.group.operand = Some((inner.repeat(min, max), depth + 1));
        self.check_depth(depth + 1, span)
    }

    /// Makes one operand of the alternative so far, which is what a count repeats in POSIX lex.
    pub fn bind_alternative(&mut self) {
        self.settle();
        if !self.group.parts.is_empty() {
            self.group.operand = Some((Pattern::sequence(self.group.parts.drain(..)), self.group.depth));
        }
    }

    pub fn open(&mut self, opening: Span) -> Result<(), Refusal> {
        self.settle();
        self.outer_groups.push(std::mem::replace(&mut self.group, Group { opening, ..Group::default() }));
        self.check_depth(0, opening)
    }

    pub fn close(&mut self, span: Span) -> Result<(), Refusal> {
        let Some(outer) = self.outer_groups.pop() else {
            return Err(refusal(
                Problem::Unopened,
                span,
                tr!("this `)` closes no group"),
                tr!("remove it, or write `\")\"` for the character"),
            ));
        };
        let pattern = self.take_choice(span)?;
        let depth = std::mem::replace(&mut self.group, outer).depth + 1;
        self.group.operand = Some((pattern, depth));
        self.check_depth(depth, span)
    }

    /// Ends an alternative at `span`.
    pub fn bar(&mut self, span: Span) -> Result<(), Refusal> {
        self.settle();
        if self.group.parts.is_empty() || !self.group.prefixes.is_empty() {
            let cure = tr!("write one, with quotes around an operator that is meant as text; `x?` makes x optional");
            return Err(refusal(Problem::MissingPattern, span, tr!("a pattern is missing here"), cure));
        }
        self.group.alternatives.push(Pattern::sequence(self.group.parts.drain(..)));
        Ok(())
    }

    /// Starts the trailing context.
    pub fn slash(&mut self, span: Span) -> Result<(), Refusal> {
        if self.before_slash.is_some() || !self.outer_groups.is_empty() {
            let cure =
                tr!("a rule has one trailing context, outside all groups; put quotes around a character meant as text");
            return Err(refusal(Problem::MisplacedContext, span, tr!("trailing context cannot start here"), cure));
        }
        self.before_slash = Some(self.take_choice(span)?);
        Ok(())
    }

    /// Makes `line_end` follow all that came before.
    pub fn dollar(&mut self, line_end: Pattern, span: Span) -> Result<(), Refusal> {
        if self.before_slash.is_some() && self.outer_groups.is_empty() {
            let context = self.take_choice(span)?;
            self.group.parts.push(context);
        } else {
            self.slash(span)?;
        }
        self.operand(line_end);
        Ok(())
    }

    /// `last` is the place of the last piece.
    pub fn finish(mut self, at_line_start: bool, last: Span) -> Result<Head, Refusal> {
        if !self.outer_groups.is_empty() {
            let cure = tr!("add its `)`, or write `\"(\"` for the character");
            return Err(refusal(Problem::Unclosed, self.group.opening, tr!("this group is not closed"), cure));
        }
        let latest = self.take_choice(last)?;
        Ok(match self.before_slash {
            Some(pattern) => Head { pattern, context: Some(latest), at_line_start },
            None => Head { pattern: latest, context: None, at_line_start },
        })
    }

    fn take_choice(&mut self, end: Span) -> Result<Pattern, Refusal> {
        self.bar(end)?;
        Ok(Pattern::choice(self.group.alternatives.drain(..)))
    }

    /// Applies the waiting prefixes to the latest operand, and adds it to its alternative.
    fn settle(&mut self) {
        let Some((mut pattern, depth)) = self.group.operand.take() else { return };
        self.group.depth = self.group.depth.max(depth + self.group.prefixes.len());
        while let Some((prefix, span)) = self.group.prefixes.pop() {
            pattern = match prefix {
                Prefix::Not => pattern.negated(),
                Prefix::UpTo => self.up_to(pattern, span),
            };
        }
        match (self.group.parts.last_mut(), pattern) {
            (Some(Pattern::Text(text)), Pattern::Text(more)) => text.push_str(&more),
            (_, pattern) => self.group.parts.push(pattern),
        }
    }

    /// JFlex's `~x` is `!([^]* x [^]*) x`. Since x occurs twice, one with parts becomes a helper.
    fn up_to(&mut self, mut end: Pattern, span: Span) -> Pattern {
        if !end.children().is_empty() {
            self.helpers.push(Helper { name: verbatim!("the end of `~`").into(), span, pattern: end });
            end = Pattern::Mention(HelperId::new(self.helpers.len() - 1));
        }
        let anything = Pattern::Class(CharSet::any()).repeat(0, None);
        Pattern::sequence([Pattern::sequence([anything.clone(), end.clone(), anything]).negated(), end])
    }

    fn check_depth(&self, operand_depth: usize, span: Span) -> Result<(), Refusal> {
        let depth = self.outer_groups.len().max(self.group.prefixes.len() + operand_depth);
        if depth > MAX_NESTING { Err(Box::new(too_deep(span, tr!("this pattern")))) } else { Ok(()) }
    }
}

/// The bounds of `*`, `+`, `?`, `{n}`, `{n,}` or `{n,m}`.
pub(in crate::grammar) fn read_count(text: &str, span: Span) -> Result<(u32, Option<u32>), Refusal> {
    // A count too large to hold passes the limit of NFA states anyway.
    let number = |digits: &str| super::code_of(digits.trim(), 10);
    let bounds = match text {
        "*" => return Ok((0, None)),
        "+" => (1, None),
        "?" => (0, Some(1)),
        _ => match text.trim_matches(['{', '}']).split_once(',') {
            Some((min, max)) => (number(min), (!max.trim().is_empty()).then(|| number(max))),
            None => (number(text.trim_matches(['{', '}'])), Some(number(text.trim_matches(['{', '}'])))),
        },
    };
    match bounds {
        (0, None) => Err(refusal(
            Problem::BadRepeat,
            span,
            tr!("a count with no upper bound must start from 1"),
            tr!("write `*`"),
        )),
        (_, Some(0)) => Err(refusal(
            Problem::BadRepeat,
            span,
            tr!("this count allows no repeat"),
            tr!("remove it, with what it repeats"),
        )),
        (min, Some(max)) if min > max => Err(refusal(
            Problem::BadRepeat,
            span,
            tr!("this count runs backwards"),
            tr!("put the smaller number first"),
        )),
        bounds => Ok(bounds),
    }
}
