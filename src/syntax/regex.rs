//! Regexes and character classes, in the syntax of the regex-syntax crate.

use regex_syntax::ast::{self, Ast};
use regex_syntax::hir::{Class, Hir, HirKind, translate::TranslatorBuilder};

use crate::charset::CharSet;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::spec::{MAX_NESTING, Pattern};

/// Reads `text`, which starts at `offset` in the grammar.
pub(super) fn read(text: &str, offset: usize, caseless: bool) -> Result<Pattern, Box<Diagnostic>> {
    let refuse = |span: &ast::Span, cause: &dyn std::fmt::Display, cure: &str| {
        let span = Span::new(offset + span.start.offset, offset + span.end.offset);
        Box::new(Diagnostic::error(span, cause.to_string()).help(cure))
    };
    let general_cure = "classes and regexes are written as in Rust's regex crate; `\\` makes punctuation literal";
    // The crate counts a group's alternation, sequence and repeat as levels too.
    let mut parser = ast::parse::ParserBuilder::new().nest_limit(4 * MAX_NESTING as u32 + 4).build();
    let tree = parser.parse(text).map_err(|error| match error.kind() {
        ast::ErrorKind::NestLimitExceeded(_) => {
            Box::new(super::too_deep(Span::new(offset, offset + text.len()), "this regex"))
        }
        kind => refuse(error.span(), kind, general_cure),
    })?;
    ast::visit(&tree, Unsupported).map_err(|(span, cause, cure)| refuse(&span, &cause, cure))?;
    // In CRLF mode `.` stops at CR and LF, as it does outside a regex.
    let translated = TranslatorBuilder::new().crlf(true).case_insensitive(caseless).build().translate(text, &tree);
    Ok(to_pattern(&translated.map_err(|error| refuse(error.span(), error.kind(), general_cure))?))
}

/// Finds what has no meaning under longest match.
struct Unsupported;

impl ast::Visitor for Unsupported {
    type Output = ();
    type Err = (ast::Span, &'static str, &'static str);

    fn visit_pre(&mut self, node: &Ast) -> Result<(), Self::Err> {
        let lazy_cure = "a lexer takes the longest match; to stop at the first `x`, write `~\"x\"` after the regex";
        let swaps_greed = |flags: &ast::Flags| flags.flag_state(ast::Flag::SwapGreed) == Some(true);
        match node {
            Ast::Repetition(repeat) if !repeat.greedy => Err((repeat.op.span, "a lazy repeat in a regex", lazy_cure)),
            Ast::Flags(set) if swaps_greed(&set.flags) => Err((set.span, "the flag `U` makes lazy repeats", lazy_cure)),
            Ast::Group(group) if group.flags().is_some_and(swaps_greed) => {
                Err((group.span, "the flag `U` makes lazy repeats", lazy_cure))
            }
            Ast::Assertion(anchor) => Err((
                anchor.span,
                "an anchor in a regex",
                "remove it: a match starts where the last one ended; to test what follows, write `(?= …)` after the regex",
            )),
            _ => Ok(()),
        }
    }

    fn finish(self) -> Result<(), Self::Err> {
        Ok(())
    }
}

fn to_pattern(hir: &Hir) -> Pattern {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => Pattern::EMPTY,
        HirKind::Literal(literal) => Pattern::Text(String::from_utf8_lossy(&literal.0).into_owned()),
        HirKind::Class(Class::Unicode(class)) => Pattern::Class(CharSet::of_class(class)),
        HirKind::Class(Class::Bytes(class)) => {
            Pattern::Class(CharSet::of_ranges(class.iter().map(|range| (range.start().into(), range.end().into()))))
        }
        HirKind::Repetition(repeat) => to_pattern(&repeat.sub).repeat(repeat.min, repeat.max),
        HirKind::Capture(group) => to_pattern(&group.sub),
        HirKind::Concat(parts) => Pattern::sequence(parts.iter().map(to_pattern)),
        HirKind::Alternation(alternatives) => Pattern::choice(alternatives.iter().map(to_pattern)),
    }
}
