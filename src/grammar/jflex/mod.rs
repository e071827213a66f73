//! JFlex specs: Java code, `%%`, directives and macros, `%%`, and rules.

mod class;
mod directives;
mod include;
mod java;
mod macros;
mod parser;
mod pattern;
mod property;
mod reader;
mod units;

use pest::Parser;

pub(super) use directives::starts_with_directive;
#[cfg(feature = "cli")]
pub(crate) use include::included_paths;
pub(crate) use include::{ReadFile, with_includes};
pub(super) use java::read_for_class;

use super::lex::{self, Outline, opening_of, span_of};
use crate::grammar::action::Settings;
use crate::grammar::spec::{Notation, Spec};
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::{Span, line_around, tr};
use macros::Macros;
use parser::{JflexParser, Pair, Rule};
use property::Unicode;
use reader::Reader;

pub(super) fn read(text: &str, settings: &Settings, diagnostics: &mut Vec<Diagnostic>) -> Spec {
    let mut reader = Reader::of(text);
    reader.apply_code_directives();
    let mut spec = lex::lower(reader.outline, settings, diagnostics);
    units::count_in_characters(&mut spec);
    spec
}

impl<'t> Reader<'t> {
    fn of(text: &'t str) -> Self {
        let outline = Outline::new(text, Notation::Jflex, "YYINITIAL", class::line_ends());
        let mut reader = Self {
            outline,
            macros: Macros::default(),
            unicode: Unicode::default(),
            directives: Vec::new(),
            user_code: Span::default(),
        };
        let parts =
            JflexParser::parse(Rule::spec, reader.outline.text_within_limit()).expect("the grammar takes any text");
        // Patterns are read second, since a macro or `%caseless` may stand below them.
        for part in parts.clone() {
            reader.declare(part);
        }
        reader.define_macros(&Vec::from_iter(parts.clone().filter(|part| part.as_rule() == Rule::rule)));
        for part in parts.clone() {
            reader.read_rules(part);
        }
        if parts.filter(|part| part.as_rule() == Rule::divider).count() < 2 && !reader.outline.has_errors() {
            let cure =
                tr!("put one above the directives and macros, and one above the rules, each at the start of a line");
            reader.outline.refuse(Problem::MissingDivider, None, tr!("a JFlex spec needs two lines with `%%`"), cure);
        }
        reader.outline.end_rules();
        // An `<<EOF>>` rule that names its state wins over one that does not, wherever that stands.
        reader.outline.rules.sort_by_key(|rule| rule.head.is_none() && !rule.is_scoped);
        reader
    }

    fn declare(&mut self, part: Pair<'t>) {
        self.check_closed(&part);
        match part.as_rule() {
            Rule::user_code => self.user_code = span_of(&part),
            Rule::block | Rule::directive => self.directive(part),
            Rule::definition => self.macros.declare(part),
            Rule::bad_declaration => {
                let cure = tr!(
                    "a macro is `name = pattern`; Java code goes between `%{` and `%}`, and rules after a second `%%`"
                );
                self.outline.refuse(
                    Problem::UnexpectedText,
                    span_of(&part),
                    tr!("this is no directive or macro of JFlex"),
                    cure,
                );
            }
            _ => {}
        }
    }

    /// Reports code or a comment that runs to the end of the file.
    fn check_closed(&mut self, part: &Pair<'t>) {
        let inner = part.clone().into_inner().flatten().chain([part.clone()]);
        let open = inner.into_iter().find_map(|inner| match inner.as_rule() {
            Rule::unclosed_braces => Some((tr!("the action of this rule is not closed"), tr!("add its `}`"))),
            Rule::unclosed_block => {
                Some((tr!("this block of code is not closed"), tr!("end it with a line such as `%}` or `%init}`")))
            }
            Rule::unclosed_comment => Some((
                tr!("a comment is not closed"),
                tr!("add its `*/`; in JFlex each `/*` inside a comment needs one too"),
            )),
            _ => None,
        });
        if let Some((cause, cure)) = open {
            let text = self.outline.text;
            let start = if part.as_str().is_empty() { text.rfind("/*").unwrap_or(0) } else { span_of(part).start };
            self.outline.refuse(Problem::Unclosed, line_around(text, start), cause, cure);
        }
    }

    fn read_rules(&mut self, part: Pair<'t>) {
        match part.as_rule() {
            Rule::state_scope => {
                let list = part.into_inner().next().expect("a scope starts with its states");
                let modes = self.outline.states_in(Some(list.clone()));
                self.outline.open_scope(span_of(&list), modes);
            }
            Rule::scope_close => self.outline.close_scope(span_of(&part)),
            Rule::bad_rule => {
                let cure = tr!("write `<A, B> pattern { action }`; put quotes around `<` or `{` to match it");
                self.outline.refuse(
                    Problem::UnexpectedText,
                    line_around(self.outline.text, span_of(&part).start),
                    tr!("this is no rule"),
                    cure,
                );
            }
            Rule::rule => self.rule(part),
            _ => {}
        }
    }

    fn rule(&mut self, rule: Pair<'t>) {
        let mut parts = rule.into_inner().peekable();
        let modes = self.outline.states_in(parts.next_if(|part| part.as_rule() == Rule::state_list));
        let (Some(pattern), Some(action)) = (parts.next(), parts.next()) else {
            unreachable!("a rule has a pattern and an action, which may be empty")
        };
        let last_piece = pattern.clone().into_inner().next_back().map(|piece| span_of(&piece));
        let span = Span::new(span_of(&pattern).start, last_piece.unwrap_or(span_of(&pattern)).end);
        let head = match pattern.as_rule() {
            Rule::end_of_file => Ok(None),
            _ => self.head(pattern, span).map(Some),
        };
        let Some(head) = self.outline.accept(head) else { return };
        match action.as_rule() {
            Rule::action => self.outline.add_rule(span, head, modes, Some(span_of(&action))),
            Rule::shared_action => self.outline.add_rule(span, head, modes, None),
            Rule::joined_action => self.outline.refuse(
                Problem::UnexpectedText,
                opening_of(&action, 1),
                tr!("this brace belongs to no macro or count"),
                tr!("put a blank before an action, or quotes around the character"),
            ),
            _ => self.outline.refuse(
                Problem::MissingAction,
                span,
                tr!("this rule has no action"),
                tr!("add Java code in braces; `{ }` skips the match"),
            ),
        }
    }
}
