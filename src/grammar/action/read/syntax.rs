//! A piece of code, ready for pest: its tokens in one text, once they are known to nest within the limit.

use pest::Parser;
use pest::iterators::Pairs;

use super::tokens::{Token, is_name, unquoted};
use crate::text::tr;

#[derive(pest_derive::Parser)]
#[grammar = "grammar/action/read/syntax.pest"]
struct SyntaxParser;

pub(in crate::grammar::action) type Pair<'u> = pest::iterators::Pair<'u, Rule>;

/// The parser and the compiler recurse: a little for each operator, and more for each bracket or statement.
const MAX_DEPTH: usize = 400;
const LEVEL: usize = 8;

pub(in crate::grammar::action) struct Unit {
    text: String,
    /// For each token, its offset in `text` and in the spec.
    places: Vec<(usize, usize)>,
}

impl Unit {
    pub(super) fn new(tokens: &[Token]) -> Result<Self, &'static str> {
        if nests_too_deep(tokens) {
            return Err(tr!("it nests too deep"));
        }
        let (mut unit, mut is_in_label) = (Self { text: String::new(), places: Vec::new() }, false);
        for token in tokens {
            unit.places.push((unit.text.len(), token.at));
            let is_quoted = token.text.starts_with(['"', '\'']);
            unit.text += match &*token.text {
                // The arrow of Java's `case A ->` is not that of C's `a->b`.
                "->" if is_in_label => "=>",
                text if is_quoted && (text.starts_with("\"\"\"") || unquoted(text).is_none()) => "\"\"",
                text => text,
            };
            unit.text.push(' ');
            is_in_label = token.is("case") || token.is("default") || (is_in_label && !token.is(":") && !token.is("->"));
        }
        Ok(unit)
    }

    pub fn definitions(&self) -> Pairs<'_, Rule> {
        SyntaxParser::parse(Rule::definitions, &self.text).expect("the grammar takes any text")
    }

    pub fn statements(&self) -> Pairs<'_, Rule> {
        SyntaxParser::parse(Rule::statements, &self.text).expect("the grammar takes any text")
    }

    /// The one expression that is all of it, if it is one.
    pub fn lone_expression(&self) -> Option<Pair<'_>> {
        SyntaxParser::parse(Rule::alone, &self.text).ok()?.next()
    }

    /// The offset in the spec of a slice of this unit's text.
    pub fn place_of(&self, part: &str) -> Option<usize> {
        let offset = part.as_ptr().addr().checked_sub(self.text.as_ptr().addr())?;
        self.places.binary_search_by_key(&offset, |place| place.0).ok().map(|index| self.places[index].1)
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.text.split(' ').any(|token| token == name)
    }

    /// The name of the function that it declares.
    pub fn name_before_parenthesis(&self) -> Option<&str> {
        self.text.split_once(" (")?.0.rsplit(' ').next()
    }

    /// The name, if all that the code does is to mention or call it.
    pub fn lone_name(&self) -> Option<&str> {
        let code = self.text.trim_start_matches(['{', ' ']).trim_end_matches(['}', ';', ' ']);
        let (name, rest) = code.split_once(' ').unwrap_or((code, ""));
        (is_name(name) && (rest.is_empty() || (rest.starts_with('(') && !rest.contains(" ; ")))).then_some(name)
    }
}

/// The text of a pair, without the blank that ends its last token.
pub(in crate::grammar::action) fn word_of<'u>(pair: &Pair<'u>) -> &'u str {
    pair.as_str().strip_suffix(' ').unwrap_or_default()
}

/// The parts of `pair` that are of one rule.
pub(in crate::grammar::action) fn inner_of<'u>(
    pair: &Pair<'u>,
    rule: Rule,
) -> impl Iterator<Item = Pair<'u>> + use<'u> {
    pair.clone().into_inner().filter(move |part| part.as_rule() == rule)
}

/// What is open within one pair of brackets.
#[derive(Default)]
struct Level {
    /// The depth at its opening bracket.
    outside: usize,
    statements: usize,
    choices: usize,
    operators: usize,
}

fn nests_too_deep(tokens: &[Token]) -> bool {
    let (mut level, mut outer) = (Level::default(), Vec::new());
    for (index, token) in tokens.iter().enumerate() {
        let depth = level.outside + level.statements + level.choices + level.operators;
        if depth > MAX_DEPTH {
            return true;
        }
        let next = tokens.get(index + 1).map_or("", |next| &next.text);
        match &*token.text {
            "(" | "[" | "{" => {
                level.operators += 1;
                outer.push(std::mem::replace(&mut level, Level { outside: depth + LEVEL, ..Level::default() }));
            }
            ")" | "]" | "}" => level = outer.pop().unwrap_or(level),
            "if" if index > 0 && tokens[index - 1].is("else") => {}
            "if" | "while" | "for" | "do" | "case" | "default" => level.statements += LEVEL,
            "?" => level.choices += LEVEL / 2,
            "," if level.choices == 0 => level.operators = 0,
            "sizeof" | "BEGIN" | "delete" | "instanceof" => level.operators += 1,
            text => level.operators += usize::from(text.ends_with(|c: char| "+-*/%&|^<>=!~.:".contains(c))),
        }
        let ends_label = token.is(":") && matches!(next, "case" | "default");
        let ends_block = token.is("}") && (is_name(next) && next != "instanceof" || next == "{");
        if token.is(";") || ends_block || ends_label {
            let statements = if matches!(next, "else" | "while" | "catch" | "finally") { level.statements } else { 0 };
            level = Level { statements, choices: 0, operators: 0, ..level };
        }
    }
    false
}
