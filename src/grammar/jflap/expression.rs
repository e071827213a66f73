//! JFLAP's type `re`: one expression, in which `+` is union and `!` the empty word.

use pest::Parser;
use pest::iterators::Pair;

use super::xml::Element;
use crate::grammar::automaton::{add_class, empty_spec};
use crate::grammar::limits::{SymbolCount, too_deep};
use crate::grammar::parsed::Parsed;
use crate::grammar::spec::{MAX_NESTING, Notation, Pattern, WORD_CLASS};
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::{Span, msgid, quoted, tr, translated};

#[derive(pest_derive::Parser)]
#[grammar = "grammar/jflap/expression.pest"]
struct ExpressionParser;

/// Characters that are operators or layout elsewhere, each with what to write in JFLAP.
const LOOK_ALIKES: [(&str, &str); 4] = [
    (" \t\r\n", msgid!("remove the blanks")),
    ("|∪", msgid!("write `+` for union")),
    ("?", msgid!("write `(a+!)` for an optional `a`")),
    ("[{^", msgid!("JFLAP has only `+`, `*` and round brackets: write the choices and repeats out")),
];

pub(super) fn read(root: Element, diagnostics: &mut Vec<Diagnostic>) -> Result<Parsed, Box<Diagnostic>> {
    let element = root.child("expression").unwrap_or(root);
    let expression = Expression { text: root.text_of("expression"), span: element.span() };
    SymbolCount::default().add(expression.text.chars().count(), expression.span, tr!("the expression"))?;
    expression.check_brackets()?;
    for (characters, cure) in LOOK_ALIKES {
        if let Some((at, found)) = expression.text.match_indices(|c| characters.contains(c)).next() {
            let cause = tr!("{found} is an ordinary symbol here, as in JFLAP", found = quoted(found));
            diagnostics
                .push(Diagnostic::warning(Problem::ReadAsTerminal, expression.place(at), cause).help(translated(cure)));
        }
    }
    let mut pairs = ExpressionParser::parse(Rule::expression, &expression.text).expect("the brackets pair up");
    let pattern = expression.union(pairs.next().expect("an expression is a union"))?;
    let mut spec = empty_spec(Notation::Jflap);
    add_class(&mut spec, WORD_CLASS, expression.span);
    spec.rules[0].pattern = pattern;
    Ok(spec.into())
}

struct Expression {
    text: String,
    span: Span,
}

impl Expression {
    /// The place in the file of the character at `at`. Entities shift the text, and then it is the whole.
    fn place(&self, at: usize) -> Span {
        if self.span.range().len() != self.text.len() {
            return self.span;
        }
        Span::new(self.span.start + at, self.span.start + self.text.ceil_char_boundary(at + 1))
    }

    fn error(&self, problem: Problem, at: usize, cause: &str, cure: &str) -> Box<Diagnostic> {
        Box::new(Diagnostic::error(problem, self.place(at), cause).help(cure))
    }

    /// The parser recurses into brackets, so their depth is checked first.
    fn check_brackets(&self) -> Result<(), Box<Diagnostic>> {
        let mut open = Vec::new();
        for (at, bracket) in self.text.match_indices(['(', ')']) {
            if bracket == "(" {
                open.push(at);
            } else if open.pop().is_none() {
                return Err(self.error(
                    Problem::Unopened,
                    at,
                    tr!("this `)` closes no group"),
                    tr!("remove it, or add its `(`"),
                ));
            }
            if open.len() > MAX_NESTING {
                return Err(Box::new(
                    too_deep(self.place(at), tr!("the expression")).help(tr!("remove needless brackets")),
                ));
            }
        }
        match open.pop() {
            Some(at) => Err(self.error(Problem::Unclosed, at, tr!("this group is not closed"), tr!("add its `)`"))),
            None => Ok(()),
        }
    }

    fn union(&self, union: Pair<Rule>) -> Result<Pattern, Box<Diagnostic>> {
        let mut alternatives = Vec::new();
        for sequence in union.into_inner() {
            alternatives.push(self.sequence(sequence)?);
        }
        Ok(Pattern::choice(alternatives))
    }

    fn sequence(&self, sequence: Pair<Rule>) -> Result<Pattern, Box<Diagnostic>> {
        let start = sequence.as_span().start();
        let mut parts: Vec<Pattern> = Vec::new();
        for part in sequence.into_inner() {
            let pattern = match part.as_rule() {
                Rule::union => self.union(part)?,
                Rule::empty_word => Pattern::EMPTY,
                Rule::empty_set => Pattern::NOTHING,
                Rule::stars => match parts.pop() {
                    Some(inner) => inner.repeat(0, None),
                    None => break,
                },
                _ => Pattern::Text(part.as_str().into()),
            };
            parts.push(pattern);
        }
        if parts.is_empty() {
            let cure = tr!("in JFLAP `+` is union, so write `aa*` for one or more, and `!` for the empty word");
            return Err(self.error(Problem::MissingPattern, start, tr!("an expression is missing here"), cure));
        }
        Ok(Pattern::sequence(parts))
    }
}
