//! A rule as it is written, with the place of every part.

use crate::grammar::regex::folding_cost;
use crate::grammar::spec::Pattern;
use crate::text::ids::ModeId;
use crate::text::{Span, tr};

/// What a rule is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    Plain,
    Token,
    Helper,
    Skip,
}

impl Mark {
    pub fn describe(self) -> &'static str {
        match self {
            Self::Plain => tr!("a plain rule"),
            Self::Token => tr!("a token rule (`*`)"),
            Self::Helper => tr!("a helper rule (`+`)"),
            Self::Skip => tr!("a skip rule (`-`)"),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Definition<'t> {
    pub mark: Mark,
    /// With its angle brackets.
    pub name: &'t str,
    pub span: Span,
    /// Never empty.
    pub modes: Vec<ModeId>,
    pub alternatives: Vec<Alternative<'t>>,
    pub actions: Vec<(Arrow<'t>, Span)>,
}

/// One of the actions that follow `->`.
#[derive(Clone)]
pub(crate) enum Arrow<'t> {
    Push(&'t str),
    Pop,
    Switch(&'t str),
    More,
    Say(String),
}

pub(crate) type Alternative<'t> = Vec<Item<'t>>;

#[derive(Clone)]
pub(crate) struct Item<'t> {
    pub kind: ItemKind<'t>,
    pub span: Span,
}

impl PartialEq for Item<'_> {
    /// Two items are equal if they say the same, wherever they stand.
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

#[derive(Clone, PartialEq)]
pub(crate) enum ItemKind<'t> {
    Terminal {
        text: String,
        caseless: bool,
    },
    /// The characters that a `...` stands for.
    Range {
        first: char,
        last: char,
        caseless: bool,
    },
    Ellipsis,
    /// A class, a dot or a regex.
    Regex(Pattern),
    Name(&'t str),
    Group(Vec<Alternative<'t>>),
    Context(Vec<Alternative<'t>>),
    /// `(?! x)`
    Unless(Vec<Alternative<'t>>),
    /// `(name: x)`, and then `name`.
    Capture(Vec<Alternative<'t>>),
    Captured,
    LineStart,
    EndOfInput,
    Repeat {
        inner: Box<Item<'t>>,
        min: u32,
        max: Option<u32>,
    },
    Not(Box<Item<'t>>),
    UpTo(Box<Item<'t>>),
    /// Something that has been reported.
    Mistake,
}

impl<'t> Item<'t> {
    /// The character of a terminal that has exactly one, and whether its letter case is ignored.
    pub fn single_char(&self) -> Option<(char, bool)> {
        let ItemKind::Terminal { text, caseless } = &self.kind else { return None };
        let mut chars = text.chars();
        match (chars.next(), chars.next()) {
            (Some(c), None) => Some((c, *caseless)),
            _ => None,
        }
    }

    /// What the item costs, in symbols, in the alternative that a `...` stands for.
    pub fn cost_as_copy(&self) -> usize {
        match self.kind {
            ItemKind::Range { first, last, caseless: true } => folding_cost(first, last),
            _ => self.span.range().len() / 4,
        }
    }

    /// Whether it mentions a rule, at any depth, whose name passes `test`.
    pub fn mentions(&self, test: &impl Fn(&str) -> bool) -> bool {
        match &self.kind {
            ItemKind::Name(name) => test(name),
            ItemKind::Group(inner) | ItemKind::Context(inner) | ItemKind::Unless(inner) | ItemKind::Capture(inner) => {
                inner.iter().flatten().any(|item| item.mentions(test))
            }
            ItemKind::Repeat { inner, .. } | ItemKind::Not(inner) | ItemKind::UpTo(inner) => inner.mentions(test),
            _ => false,
        }
    }

    /// Calls `visit` on this item, and then on those inside its groups and repeats, in order.
    pub fn each_part<'s>(&'s self, visit: &mut impl FnMut(&'s Self)) {
        visit(self);
        match &self.kind {
            ItemKind::Group(alternatives) => {
                for item in alternatives.iter().flatten() {
                    item.each_part(visit);
                }
            }
            ItemKind::Repeat { inner, .. } => inner.each_part(visit),
            _ => {}
        }
    }
}
