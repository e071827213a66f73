//! Answers about a grammar that is being edited, for the server and the worker alike.
//!
//! Each request brings its grammar. The latest lexer is kept, so that typing in the input builds nothing.

use std::sync::{Arc, Mutex, PoisonError};

use serde::Deserialize;
use serde_json::{Value, json};

use super::answer::{self, Question};
use super::compare::{self, By};
use super::document::{Text, check_size};
use super::grammar;
use super::tape::Clock;
use crate::grammar::spec::Notation;
use crate::lexer::{BuildError, Builder, Lexer};
use crate::text::{Locale, tr};

const NOTATIONS: [Notation; 8] = [
    Notation::Bnf,
    Notation::Classroom,
    Notation::Definitions,
    Notation::Flex,
    Notation::Jflex,
    Notation::Gals,
    Notation::Jflap,
    Notation::Table,
];

#[derive(Deserialize)]
pub(super) struct Request {
    grammar: Text,
    question: Question,
}

#[derive(Deserialize)]
pub(super) struct Comparison {
    grammars: [Text; 2],
    by: By,
}

pub(super) struct Live {
    builder: Builder,
    clock: Clock,
    /// The last grammar that built, with the language of its warnings. The page shows it while an edit has errors.
    latest: Mutex<Option<(Text, Locale, Arc<Lexer>)>>,
}

impl Live {
    pub fn new(builder: Builder, clock: Clock) -> Self {
        Self { builder, clock, latest: Mutex::new(None) }
    }

    /// The answer as JSON, or why there is none.
    pub fn answer(&self, Request { grammar, question }: &Request) -> Result<String, String> {
        match (self.build(grammar)?, question) {
            (built, Question::Grammar) => Ok(answer::json(&self.report(grammar, built.as_deref())?)),
            (Ok(lexer), _) => answer::of(&lexer, question, self.clock),
            (Err(error), _) => Err(error.to_string()),
        }
    }

    /// The report on the second grammar, and the verdict if both build.
    pub fn compare(&self, Comparison { grammars: [first, second], by }: &Comparison) -> Result<String, String> {
        let other = self.builder_for(second)?.build(&second.text);
        let verdict = match (self.build(first)?, &other) {
            (Ok(one), Ok(other)) => Some(compare::verdict([&one, other], [&first.name, &second.name], *by)),
            _ => None,
        };
        Ok(answer::json(&json!({"report": self.report(second, other.as_ref())?, "verdict": verdict})))
    }

    /// The lexer or the grammar's errors, unless the request itself is refused.
    fn build(&self, grammar: &Text) -> Result<Result<Arc<Lexer>, BuildError>, String> {
        let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        let locale = Locale::current();
        if let Some((.., lexer)) = latest.as_ref().filter(|built| built.0 == *grammar && built.1 == locale) {
            return Ok(Ok(lexer.clone()));
        }
        let built = self.builder_for(grammar)?.build(&grammar.text).map(Arc::new);
        if let Ok(lexer) = &built {
            *latest = Some((grammar.clone(), locale, lexer.clone()));
        }
        Ok(built)
    }

    pub fn builder_for(&self, grammar: &Text) -> Result<Builder, String> {
        check_size(tr!("the grammar"), grammar.text.len())?;
        let builder = self.builder.clone().file_name(&grammar.name);
        let Some(name) = &grammar.notation else { return Ok(builder) };
        let notation = NOTATIONS.into_iter().find(|notation| notation.name() == name);
        Ok(builder.notation(notation.ok_or(tr!("there is no such notation"))?))
    }

    fn report(&self, grammar: &Text, built: Result<&Lexer, &BuildError>) -> Result<Value, String> {
        let mut report = match built {
            Ok(lexer) => grammar::of_lexer(lexer),
            Err(error) => {
                let notation = self.builder_for(grammar)?.notation_of(error.grammar());
                grammar::report(error.grammar(), notation, error.diagnostics())
            }
        };
        report["notations"] = json!(NOTATIONS.map(|notation| [notation.name(), notation.description()]));
        Ok(report)
    }
}
