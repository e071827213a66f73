//! Cuts a file into directives and rules, so that a mistake in one spoils no other.

use pest::Parser;
use pest::iterators::{Pair, Pairs};

use super::{BnfParser, Rule, mistakes};
use crate::diagnostic::Diagnostic;
use crate::source::{Span, lines};
use crate::spec::MAX_NESTING;

/// A directive's line, or a rule's first line with all that continue it.
#[derive(Clone, Copy)]
pub(super) struct Statement<'t> {
    pub text: &'t str,
    pub offset: usize,
}

pub(super) fn split<'t>(text: &'t str, diagnostics: &mut Vec<Diagnostic>) -> Vec<Statement<'t>> {
    let mut statements: Vec<Statement> = Vec::new();
    let mut is_lost = false;
    for (line_start, whole_line) in lines(text) {
        let line = whole_line.trim_start_matches([' ', '\t', '\x0C']);
        let offset = line_start + whole_line.len() - line.len();
        if line.is_empty() || line.starts_with('#') {
            continue;
        }
        if line.starts_with('%') || head_length(line).is_some() {
            statements.push(Statement { text: line, offset });
            is_lost = false;
        } else if let Some(error) = mistakes::spoilt_head(line, offset) {
            diagnostics.push(error);
            is_lost = true;
        } else if let Some(rule) = statements.last_mut().filter(|last| !is_lost && !last.text.starts_with('%')) {
            rule.text = &text[rule.offset..offset + line.len()];
        } else if !std::mem::replace(&mut is_lost, true) {
            diagnostics.push(mistakes::outside_any_rule(line, offset));
        }
    }
    statements
}

/// The length of the `<name> ::=` and its mark with which `line` begins, if it does.
pub(super) fn head_length(line: &str) -> Option<usize> {
    Some(BnfParser::parse(Rule::head, line).ok()?.next()?.as_span().end())
}

impl<'t> Statement<'t> {
    /// The parts of the statement. The grammar has a place for every mistake, so none is refused.
    pub fn parts(self, kind: Rule) -> Pairs<'t, Rule> {
        let whole = BnfParser::parse(kind, self.text).ok().and_then(|mut pairs| pairs.next());
        whole.expect("the grammar accepts any text after a head").into_inner()
    }

    pub fn span_of(self, pair: &Pair<Rule>) -> Span {
        Span::new(self.offset + pair.as_span().start(), self.offset + pair.as_span().end())
    }

    /// The bracket that nests past the limit. pest recurses, so this is asked before it runs.
    pub fn too_deep(self) -> Option<Span> {
        let (mut groups, mut classes) = (0usize, 0usize);
        for (line_start, line) in lines(self.text) {
            let bytes = line.as_bytes();
            let (mut at, mut inside) = (0, None);
            while let Some(&byte) = bytes.get(at) {
                match (inside, byte) {
                    (Some(b'"' | b'/' | b'['), b'\\') => at += 1,
                    (Some(b'"'), b'"') | (Some(b'/'), b'/') => inside = None,
                    (None, b'[') if line[at..].starts_with("[^]") => at += 2,
                    (None | Some(b'['), b'[') => {
                        (inside, classes) = (Some(b'['), classes + 1);
                        at += ["[^]", "[]"]
                            .iter()
                            .find(|open| line[at..].starts_with(**open))
                            .map_or(0, |open| open.len() - 1);
                    }
                    (Some(b'['), b']') => {
                        classes -= 1;
                        inside = inside.filter(|_| classes > 0);
                    }
                    (None, b'"' | b'/') => inside = Some(byte),
                    (None, b'<') => {
                        at += line[at + 1..].find(['<', '>']).filter(|end| bytes[at + 1 + end] == b'>').unwrap_or(0)
                    }
                    (None, b'#') => break,
                    (None, b'(') => groups += 1,
                    (None, b')') => groups = groups.saturating_sub(1),
                    _ => {}
                }
                if groups + classes > MAX_NESTING {
                    let place = self.offset + line_start + at;
                    return Some(Span::new(place, place + 1));
                }
                at += 1;
            }
            classes = 0;
        }
        None
    }
}
