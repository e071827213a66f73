//! What may stand only at the edges of an alternative: `^`, `<<EOF>>`, look-ahead, and a closer with its capture.

use super::tree::{Alternative, Item, ItemKind};
use crate::grammar::spec::CloserPart;
use crate::text::charset::CharSet;
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::{Span, msgid, tr, translated};

/// An alternative of a token or skip rule, taken apart.
pub(super) struct Form<'s, 't> {
    pub at_line_start: bool,
    /// The pattern that competes for the longest match.
    pub body: &'s [Item<'t>],
    pub tail: Tail<'s, 't>,
}

pub(super) enum Tail<'s, 't> {
    None,
    /// `<<EOF>>`, which has no body.
    AtEnd,
    FollowedBy(&'s [Alternative<'t>]),
    NotFollowedBy(&'s [Alternative<'t>]),
    /// The operand of a last `~`, and the index of the capture in the body.
    Closer(&'s Item<'t>, usize),
}

impl<'s, 't> Form<'s, 't> {
    pub fn of(alternative: &'s [Item<'t>]) -> Self {
        if let [Item { kind: ItemKind::EndOfInput, .. }] = alternative {
            return Self { at_line_start: false, body: &[], tail: Tail::AtEnd };
        }
        let at_line_start = alternative.first().is_some_and(|first| first.kind == ItemKind::LineStart);
        let items = &alternative[usize::from(at_line_start)..];
        let capture = items.iter().position(|item| matches!(item.kind, ItemKind::Capture(_)));
        let tail = match (items.last().map(|last| &last.kind), capture) {
            (Some(ItemKind::Context(context)), _) => Tail::FollowedBy(context),
            (Some(ItemKind::Unless(unless)), _) => Tail::NotFollowedBy(unless),
            (Some(ItemKind::UpTo(closer)), Some(capture)) => Tail::Closer(closer, capture),
            _ => return Self { at_line_start, body: items, tail: Tail::None },
        };
        Self { at_line_start, body: &items[..items.len() - 1], tail }
    }

    /// Whether it is a pattern and no more, so that other rules may mention it.
    pub fn is_plain(&self) -> bool {
        !self.at_line_start && matches!(self.tail, Tail::None)
    }

    /// What messages call the first thing that it has besides its pattern.
    pub fn describe(&self) -> &'static str {
        match self.tail {
            Tail::None => tr!("the anchor `^`"),
            Tail::AtEnd => "`<<EOF>>`",
            Tail::FollowedBy(_) => tr!("trailing context"),
            Tail::NotFollowedBy(_) => tr!("a negative look-ahead"),
            Tail::Closer(..) => tr!("a capture"),
        }
    }
}

/// The error for one of these forms in the middle of a pattern of `owner`. Other items have none.
pub(super) fn misplaced(item: &Item, owner: &str) -> Option<Diagnostic> {
    const LAST: &str = msgid!("put it last in an alternative of a token or skip rule, outside every group");
    const CAPTURE: &str = msgid!(
        "an alternative of a token or skip rule may have one capture, outside every group, and must \
                           then end with its closer, as in `(tag: \"#\"*) \"[\" ~(\"]\" tag)`"
    );
    let (problem, what, cure) = match item.kind {
        ItemKind::Context(_) => (Problem::MisplacedContext, tr!("trailing context"), translated(LAST)),
        ItemKind::Unless(_) => (Problem::MisplacedContext, tr!("a negative look-ahead"), translated(LAST)),
        ItemKind::LineStart => (
            Problem::MisplacedAnchor,
            "`^`",
            tr!("put it first in an alternative of a token or skip rule, or write `\"^\"` for the character"),
        ),
        ItemKind::EndOfInput => {
            (Problem::MisplacedAnchor, "`<<EOF>>`", tr!("make it a whole alternative of a token or skip rule"))
        }
        ItemKind::Capture(_) | ItemKind::Captured => (Problem::BadCapture, tr!("a capture"), translated(CAPTURE)),
        _ => return None,
    };
    Some(Diagnostic::error(problem, item.span, tr!("{what} out of place in {owner}", what, owner)).help(cure))
}

/// The parts of `closer`, which is the operand of the last `~` of `owner`.
pub(super) fn closer_parts(closer: &Item, owner: &str) -> Result<Vec<CloserPart>, Box<Diagnostic>> {
    let refusal = |span: Span, cause: String, cure: &str| {
        Box::new(Diagnostic::error(Problem::BadCapture, span, cause).help(cure))
    };
    let items = match &closer.kind {
        ItemKind::Group(alternatives) if alternatives.len() == 1 => &alternatives[0][..],
        _ => std::slice::from_ref(closer),
    };
    let has_case = |c: char| CharSet::single(c).caseless().only().is_none();
    let mut parts = Vec::new();
    for item in items {
        match &item.kind {
            ItemKind::Terminal { text, caseless: true } if text.contains(has_case) => {
                let cure = tr!("a closer is found letter for letter: keep letters out of its fixed texts");
                return Err(refusal(item.span, tr!("the closer of {owner} cannot ignore letter case", owner), cure));
            }
            ItemKind::Terminal { text, .. } => parts.push(CloserPart::Text(text.clone())),
            ItemKind::Captured => parts.push(CloserPart::Capture),
            ItemKind::Mistake => return Ok(parts),
            _ => {
                let cure = tr!("write only terminals and the capture's name, as in `~(\"]\" tag \"]\")`");
                return Err(refusal(item.span, tr!("the closer of {owner} is not a fixed text", owner), cure));
            }
        }
    }
    if !parts.contains(&CloserPart::Capture) {
        return Err(refusal(
            closer.span,
            tr!("the closer of {owner} does not repeat the capture", owner),
            tr!("put the capture's name in it, or remove the name"),
        ));
    }
    Ok(parts)
}
