//! flex specs: definitions, `%%`, rules, and perhaps `%%` and code.

mod class;
mod options;
mod parser;
mod pattern;
mod reader;

use pest::Parser;

use super::lex::{self, Outline, opening_of, span_of};
use crate::grammar::action::Settings;
use crate::grammar::spec::{Notation, Spec};
use crate::text::charset::CharSet;
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::tr;
use options::Options;
use parser::{FlexParser, Pair, Rule};
use reader::{Macros, Reader};

pub(super) fn read(text: &str, settings: &Settings, diagnostics: &mut Vec<Diagnostic>) -> Spec {
    let outline = Outline::new(text, Notation::Flex, "INITIAL", CharSet::single('\n'));
    let mut reader = Reader { outline, options: Options::default(), macros: Macros::default() };
    let parts = FlexParser::parse(Rule::spec, reader.outline.text_within_limit()).expect("the grammar takes any text");
    let has_divider = parts.clone().any(|part| part.as_rule() == Rule::divider);
    for part in parts {
        reader.part(part);
    }
    if !has_divider && !reader.outline.has_errors() {
        let cure = tr!("put `%%` at the start of a line of its own, between the definitions and the rules");
        reader.outline.refuse(Problem::MissingDivider, None, tr!("the spec has no `%%`"), cure);
    }
    reader.read_mentioned_macros();
    reader.outline.caseless = reader.options.caseless;
    reader.outline.end_rules();
    lex::lower(reader.outline, settings, diagnostics)
}

impl<'t> Reader<'t> {
    fn part(&mut self, part: Pair<'t>) {
        let (span, mut inner) = (span_of(&part), part.clone().into_inner());
        self.check_closed(&part);
        match part.as_rule() {
            Rule::code_block | Rule::indented_code | Rule::top_block | Rule::user_code => {
                self.outline.definitions.push(span);
            }
            Rule::setup => self.outline.setup.push(span),
            Rule::options => {
                for option in inner {
                    self.options.set(&option, &mut self.outline);
                }
            }
            Rule::states => {
                let is_inclusive = inner.next().is_some_and(|kind| kind.as_rule() == Rule::inclusive);
                for name in inner {
                    self.outline.declare_state(span_of(&name), is_inclusive);
                }
            }
            Rule::definition => self.define(part),
            Rule::bad_declaration => self.refuse_declaration(&part),
            Rule::state_scope => {
                let list = inner.next().expect("a scope starts with its states");
                let modes = self.outline.states_in(Some(list.clone()));
                self.outline.open_scope(span_of(&list), modes);
            }
            Rule::scope_close => self.outline.close_scope(opening_of(&part, 1)),
            Rule::bare_comment => {
                let cure = tr!("indent a comment among the rules; put quotes around a pattern that starts with `/`");
                self.outline.refuse(
                    Problem::UnexpectedText,
                    opening_of(&part, 2),
                    tr!("flex reads this comment as a pattern"),
                    cure,
                );
            }
            Rule::bad_rule => {
                let cure = tr!("write `<A,B>pattern` with no blanks, or `\"<\"` for the character");
                self.outline.refuse(
                    Problem::UnexpectedText,
                    opening_of(&part, 1),
                    tr!("`<` starts a list of states and then a pattern"),
                    cure,
                );
            }
            Rule::rule => self.rule(part),
            _ => {}
        }
    }

    /// Reports code that runs to the end of the file.
    fn check_closed(&mut self, part: &Pair<'t>) {
        let last = part.clone().into_inner().flatten().next_back().unwrap_or(part.clone());
        let closer = match last.as_rule() {
            Rule::unclosed_braces => "}",
            Rule::unclosed_block => "%}",
            _ => return,
        };
        let place = crate::text::line_around(self.outline.text, span_of(part).start);
        self.outline.refuse(
            Problem::Unclosed,
            place,
            tr!("the code that starts here is not closed"),
            tr!("add its `{closer}`", closer),
        );
    }

    fn refuse_declaration(&mut self, line: &Pair<'t>) {
        let cure = match line.as_str().as_bytes() {
            [b'%', ..] => {
                tr!("flex has `%option`, `%s`, `%x`, `%top{` and `%{`; for a JFlex spec, give `--notation jflex`")
            }
            [b'/', b'/', ..] => tr!("write the comment as `/* … */`, or indent it"),
            [b'#', ..] => tr!("put C code between `%{` and `%}`"),
            _ => tr!("a definition is a name and a pattern; rules come after a line with `%%`"),
        };
        self.outline.refuse(
            Problem::UnexpectedText,
            span_of(line),
            tr!("this is no definition or directive of flex"),
            cure,
        );
    }

    fn rule(&mut self, rule: Pair<'t>) {
        let mut parts = rule.into_inner().peekable();
        let modes = self.outline.states_in(parts.next_if(|part| part.as_rule() == Rule::state_list));
        let (Some(pattern), Some(action)) = (parts.next(), parts.next()) else {
            unreachable!("a rule has a pattern and an action, which may be empty")
        };
        let span = span_of(&pattern);
        let head = match pattern.as_rule() {
            Rule::end_of_file => Ok(None),
            _ => self.head(pattern).map(Some),
        };
        if let Some(head) = self.outline.accept(head) {
            self.outline.add_rule(span, head, modes, (action.as_rule() == Rule::action).then(|| span_of(&action)));
        }
    }
}
