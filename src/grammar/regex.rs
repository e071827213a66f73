//! Regexes and character classes, in the syntax of the regex-syntax crate.

use regex_syntax::ast::{self, Ast};
use regex_syntax::hir::{Class, Hir, HirKind, translate::TranslatorBuilder};

use super::limits::too_deep;
use crate::grammar::spec::{MAX_NESTING, Pattern};
use crate::text::charset::CharSet;
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::{Span, grouped, msgid, tr, translated};

/// The longest regex or class, in bytes. The crate takes quadratic time over a class in falling order.
const MAX_LENGTH: usize = 500_000;
const GENERAL_CURE: &str =
    msgid!("classes and regexes are written as in Rust's regex crate; `\\` makes punctuation literal");

/// Reads `text`, which starts at `offset` in the grammar.
pub(super) fn read(text: &str, offset: usize, caseless: bool) -> Result<Pattern, Box<Diagnostic>> {
    Regex::new(text, offset, caseless)?.to_pattern()
}

/// A regex whose classes are not yet expanded, which is where the time and memory go.
pub(super) struct Regex<'t> {
    text: &'t str,
    offset: usize,
    caseless: bool,
    tree: Ast,
    /// What the expansion will cost, in symbols.
    pub cost: usize,
}

impl<'t> Regex<'t> {
    pub fn new(text: &'t str, offset: usize, caseless: bool) -> Result<Self, Box<Diagnostic>> {
        let whole = Span::new(offset, offset + text.len());
        let nests_too_deep = || Box::new(too_deep(whole, tr!("this regex")));
        if deepest_bracket(text) > MAX_NESTING {
            return Err(nests_too_deep());
        }
        if text.len() > MAX_LENGTH {
            let cause = tr!("this regex passes the limit of {limit} bytes", limit = grouped(MAX_LENGTH));
            return Err(Box::new(
                Diagnostic::error(Problem::GrammarTooLarge, whole, cause).help(tr!("cut it into several")),
            ));
        }
        // The crate counts a group's alternation, sequence and repeat as levels too.
        let mut parser = ast::parse::ParserBuilder::new().nest_limit(4 * MAX_NESTING as u32 + 4).build();
        let tree = parser.parse(text).map_err(|error| match error.kind() {
            ast::ErrorKind::NestLimitExceeded(_) => nests_too_deep(),
            kind => refusal(offset, error.span(), kind, translated(GENERAL_CURE)),
        })?;
        let cost = ast::visit(&tree, Inspector { caseless, cost: 0 })
            .map_err(|(span, cause, cure)| refusal(offset, &span, cause, cure))?;
        Ok(Self { text, offset, caseless, tree, cost })
    }

    /// Ignores the case of ASCII letters only, in a regex that ignores case.
    pub fn fold_ascii_only(&mut self) {
        super::ascii_case::fold(&mut self.tree, self.caseless);
        self.caseless = false;
    }

    pub fn to_pattern(&self) -> Result<Pattern, Box<Diagnostic>> {
        // In CRLF mode `.` stops at CR and LF, as it does outside a regex.
        let mut translator = TranslatorBuilder::new().crlf(true).case_insensitive(self.caseless).build();
        let hir = translator.translate(self.text, &self.tree);
        Ok(to_pattern(
            &hir.map_err(|error| refusal(self.offset, error.span(), error.kind(), translated(GENERAL_CURE)))?,
        ))
    }
}

fn refusal(offset: usize, span: &ast::Span, cause: impl ToString, cure: &str) -> Box<Diagnostic> {
    let span = Span::new(offset + span.start.offset, offset + span.end.offset);
    Box::new(Diagnostic::error(Problem::BadRegex, span, translated(&cause.to_string())).help(cure))
}

/// What regex-syntax says of the common mistakes, listed here so that each has a translation.
const _: &[&str] = &[
    msgid!("unclosed character class"),
    msgid!("unclosed group"),
    msgid!("unopened group"),
    msgid!("unrecognized escape sequence"),
    msgid!("incomplete escape sequence, reached end of pattern prematurely"),
    msgid!("invalid escape sequence found in character class"),
    msgid!("invalid character class range, the start must be <= the end"),
    msgid!("invalid range boundary, must be a literal"),
    msgid!("invalid hexadecimal digit"),
    msgid!("hexadecimal literal is not a Unicode scalar value"),
    msgid!("repetition operator missing expression"),
    msgid!("unclosed counted repetition"),
    msgid!("repetition quantifier expects a valid decimal"),
    msgid!("invalid repetition count range, the start must be <= the end"),
    msgid!("backreferences are not supported"),
    msgid!("look-around, including look-ahead and look-behind, is not supported"),
    msgid!("unrecognized flag"),
    msgid!("Unicode property not found"),
    msgid!("Unicode property value not found"),
];

/// How deep groups and classes nest. The crate would measure that only after building the whole tree.
fn deepest_bracket(text: &str) -> usize {
    let (mut groups, mut classes, mut deepest) = (0usize, 0usize, 0);
    let mut bytes = text.bytes();
    while let Some(byte) = bytes.next() {
        match byte {
            b'\\' => drop(bytes.next()),
            b'[' => classes += 1,
            b']' => classes = classes.saturating_sub(1),
            b'(' if classes == 0 => groups += 1,
            b')' if classes == 0 => groups = groups.saturating_sub(1),
            _ => {}
        }
        deepest = deepest.max(groups + classes);
    }
    deepest
}

/// What it costs, in symbols, to find the other letter cases of a range: each character is looked up.
pub(super) fn folding_cost(first: char, last: char) -> usize {
    (last as usize).saturating_sub(first as usize) / 50
}

/// Finds what has no meaning under longest match, and adds up what the classes will cost.
struct Inspector {
    /// Whether letter case is ignored here, or was earlier.
    caseless: bool,
    cost: usize,
}

impl Inspector {
    /// The cost of a class such as `\p{L}` or `\w`, which has hundreds of ranges.
    const LARGE_CLASS: usize = 150;
    /// The cost of finding the other letter cases of a class whose size is not yet known.
    const FOLDED_CLASS: usize = 10_000;

    fn add_class(&mut self, cost: usize) {
        self.cost += if self.caseless { Self::FOLDED_CLASS } else { cost };
    }

    fn perl_cost(class: &ast::ClassPerl) -> usize {
        if class.kind == ast::ClassPerlKind::Word { Self::LARGE_CLASS } else { Self::LARGE_CLASS / 10 }
    }
}

impl ast::Visitor for Inspector {
    type Output = usize;
    type Err = (ast::Span, &'static str, &'static str);

    fn visit_pre(&mut self, node: &Ast) -> Result<(), Self::Err> {
        let lazy_cure =
            tr!("a lexer takes the longest match; to stop at the first `x`, write `~\"x\"` after the regex");
        let anchor_cure = tr!(
            "remove it: a match starts where the last one ended; to test what follows, write `(?= …)` after the regex"
        );
        let flags = match node {
            Ast::Flags(set) => Some(&set.flags),
            Ast::Group(group) => group.flags(),
            _ => None,
        };
        let sets = |flag| flags.is_some_and(|flags| flags.flag_state(flag) == Some(true));
        self.caseless |= sets(ast::Flag::CaseInsensitive);
        match node {
            _ if sets(ast::Flag::SwapGreed) => {
                return Err((*node.span(), tr!("the flag `U` makes lazy repeats"), lazy_cure));
            }
            Ast::Repetition(repeat) if !repeat.greedy => {
                return Err((repeat.op.span, tr!("a lazy repeat in a regex"), lazy_cure));
            }
            Ast::Assertion(anchor) => return Err((anchor.span, tr!("an anchor in a regex"), anchor_cure)),
            Ast::ClassUnicode(_) => self.add_class(Self::LARGE_CLASS),
            Ast::ClassPerl(class) => self.cost += Self::perl_cost(class),
            _ => {}
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ast::ClassSetItem) -> Result<(), Self::Err> {
        match item {
            ast::ClassSetItem::Unicode(_) => self.add_class(Self::LARGE_CLASS),
            ast::ClassSetItem::Perl(class) => self.add_class(Self::perl_cost(class)),
            ast::ClassSetItem::Bracketed(_) => self.add_class(0),
            ast::ClassSetItem::Ascii(class) if class.negated => self.add_class(0),
            ast::ClassSetItem::Range(range) if self.caseless => self.cost += folding_cost(range.start.c, range.end.c),
            _ => {}
        }
        Ok(())
    }

    fn finish(self) -> Result<usize, Self::Err> {
        Ok(self.cost)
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
