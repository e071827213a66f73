//! C's preprocessor: `#define`, `#if` and their like. It opens no header.
//!
//! A token's class is the name that the action wrote, so a macro for a constant keeps its name:
//! after `#define IF 257`, the name `IF` becomes `@ IF ( 257 )`, which is 257 with a label.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;

use super::syntax::Unit;
use super::tokens::{Token, is_name, tokens};
use super::tree::Expression;
use crate::text::{Span, msgid, translated};

/// How many tokens the macros of one spec may give, since macros that each use the next twice never end.
const MAX_EXPANDED: usize = 1_000_000;
/// How deep the calls of macros may lie in each other's arguments.
const MAX_DEPTH: usize = 64;

/// These keep their meaning in a spec that renames them.
const RESERVED: [&str; 8] = ["yylex", "yytext", "yyleng", "yyterminate", "BEGIN", "NULL", "true", "false"];

/// Why some code cannot be read, as the end of a sentence.
type Refusal = &'static str;

const TOO_MUCH: Refusal = msgid!("its macros pass the limit of code that is followed");

struct Macro<'t> {
    /// `None` if it takes no parentheses.
    parameters: Option<Vec<String>>,
    body: Vec<Token<'t>>,
}

/// What is still to be expanded.
enum Pending<'t> {
    Token(Token<'t>),
    /// The body of this macro ends here. Until then its name is only a name.
    EndOf(String),
}

/// One open `#if`.
#[derive(Clone, Copy, PartialEq)]
enum Branch {
    Taken,
    /// A later `#elif` or `#else` may be taken.
    Waiting,
    Passed,
}

#[derive(Default)]
pub(in crate::grammar::action) struct Preprocessor<'t> {
    macros: HashMap<String, Rc<Macro<'t>>>,
    /// The values from `--set`, which no `#define` changes.
    settings: HashMap<&'t str, &'t str>,
    /// Each name that a directive has defined or tested.
    pub known: HashSet<String>,
    /// The names that an `#if` has found undefined, each with the place of the first.
    pub undefined: IndexMap<String, usize>,
    branches: Vec<Branch>,
    active: HashSet<String>,
    expanded: usize,
}

impl<'t> Preprocessor<'t> {
    pub fn new(settings: impl Iterator<Item = (&'t str, &'t str)>) -> Self {
        Self { settings: settings.collect(), ..Self::default() }
    }

    pub fn defines(&self, name: &str) -> bool {
        self.macros.contains_key(name)
    }

    /// The code at `span` of `spec`, with its directives obeyed and its macros expanded.
    pub fn read(&mut self, spec: &'t str, span: Span) -> Result<Unit, Refusal> {
        self.read_text(&spec[span.range()], span.start)
    }

    /// As [`Self::read`], for a text that is taken to stand at `offset`.
    pub fn read_text(&mut self, text: &'t str, offset: usize) -> Result<Unit, Refusal> {
        let mut all = tokens(text, offset);
        // flex's own brackets around code.
        if matches!(&all[..], [percent, brace, ..] if percent.is("%") && brace.is("{")) {
            let closer = all.windows(2).rposition(|pair| pair[0].is("%") && pair[1].is("}"));
            all.drain(closer.map_or(0..0, |at| at..at + 2));
            all.drain(..2);
        }
        let (mut done, mut plain) = (Vec::new(), Vec::new());
        for token in all {
            if token.text.starts_with('#') && token.text.len() > 2 {
                done.extend(self.expand(std::mem::take(&mut plain), 0)?);
                self.obey(&text[token.at - offset + 1..][..token.text.len() - 1], token.at)?;
            } else if self.branches.last().is_none_or(|&branch| branch == Branch::Taken) {
                plain.push(token);
            }
        }
        done.extend(self.expand(plain, 0)?);
        Unit::new(&done)
    }

    /// `line` is a directive without its `#`.
    fn obey(&mut self, line: &'t str, at: usize) -> Result<(), Refusal> {
        let line = line.trim_start();
        let (keyword, rest) = line.split_at(line.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(line.len()));
        let innermost = self.branches.last().copied();
        let is_read = innermost.is_none_or(|branch| branch == Branch::Taken);
        match keyword {
            "if" | "ifdef" | "ifndef" if !is_read => self.branches.push(Branch::Passed),
            "elif" | "else" if innermost != Some(Branch::Waiting) => {
                self.branches.pop();
                self.branches.extend(innermost.map(|_| Branch::Passed));
            }
            "if" | "ifdef" | "ifndef" | "elif" | "else" => {
                let holds = keyword == "else" || self.holds(keyword, tokens(rest, at), at)?;
                self.branches.truncate(self.branches.len() - usize::from(keyword.starts_with('e')));
                self.branches.push(if holds { Branch::Taken } else { Branch::Waiting });
            }
            "endif" => drop(self.branches.pop()),
            "define" if is_read => self.define(rest.trim_start()),
            "undef" if is_read => drop(tokens(rest, 0).first().and_then(|name| self.macros.remove(&*name.text))),
            _ => {}
        }
        Ok(())
    }

    fn define(&mut self, line: &'t str) {
        let mut body = tokens(line, 0);
        if body.first().is_none_or(|name| RESERVED.contains(&&*name.text)) {
            return;
        }
        let name = body.remove(0).text.into_owned();
        let mut parameters = None;
        if line.strip_prefix(&name).is_some_and(|rest| rest.starts_with('(')) {
            let end = body.iter().position(|token| token.is(")")).map_or(body.len(), |at| at + 1);
            let list = body.drain(..end).filter(|token| is_name(&token.text) || token.is("..."));
            parameters = Some(list.map(|token| token.text.into_owned()).collect());
        } else if let Some(value) = self.settings.get(&*name) {
            body = tokens(value, 0);
        }
        self.known.insert(name.clone());
        self.macros.insert(name, Rc::new(Macro { parameters, body }));
    }

    /// Whether a macro of this name is defined, here or by `--set`.
    fn test(&mut self, name: &str, at: usize) -> bool {
        self.known.insert(name.into());
        if let Some(value) = self.settings.get(name).filter(|_| !self.defines(name)) {
            self.macros.insert(name.into(), Rc::new(Macro { parameters: None, body: tokens(value, 0) }));
        }
        if !self.defines(name) {
            self.undefined.entry(name.into()).or_insert(at);
        }
        self.defines(name)
    }

    fn holds(&mut self, keyword: &str, condition: Vec<Token<'t>>, at: usize) -> Result<bool, Refusal> {
        if matches!(keyword, "ifdef" | "ifndef") {
            return Ok(condition.first().is_some_and(|name| self.test(&name.text, at)) == (keyword == "ifdef"));
        }
        let (mut replaced, mut is_asked) = (Vec::new(), false);
        for mut token in condition {
            if token.is("defined") {
                is_asked = true;
                continue;
            }
            if is_name(&token.text) {
                let is_defined = self.test(&token.text, at);
                if std::mem::take(&mut is_asked) {
                    token.text = if is_defined { "1" } else { "0" }.into();
                }
            }
            replaced.push(token);
        }
        let unit = Unit::new(&self.expand(replaced, 0)?)?;
        Ok(unit
            .lone_expression()
            .and_then(|condition| Expression::of(condition).constant())
            .is_some_and(|value| value != 0))
    }

    fn expand(&mut self, input: Vec<Token<'t>>, depth: usize) -> Result<Vec<Token<'t>>, Refusal> {
        if self.macros.is_empty() {
            return Ok(input);
        }
        if depth == 0 {
            self.active.clear();
        }
        let mut pending: Vec<_> = input.into_iter().rev().map(Pending::Token).collect();
        let mut output: Vec<Token> = Vec::new();
        while let Some(token) = self.next_token(&mut pending) {
            let is_label = output.last().is_some_and(|last| last.is("@"));
            let found = self.macros.get(&*token.text).filter(|_| !is_label && !self.active.contains(&*token.text));
            let Some(definition) = found.cloned() else {
                output.push(token);
                continue;
            };
            let mut body = match &definition.parameters {
                None if is_constant(&definition.body) => {
                    let mark = |text: &'static str| Token { text: text.into(), at: 0 };
                    [&[mark("@"), token.clone(), mark("(")], &definition.body[..], &[mark(")")]].concat()
                }
                None => definition.body.clone(),
                Some(parameters) => match self.arguments(&mut pending, parameters)? {
                    Some(arguments) => self.substitute(&definition.body, parameters, &arguments, depth)?,
                    None => {
                        output.push(token);
                        continue;
                    }
                },
            };
            self.spend(1 + body.iter().map(|token| 1 + token.text.len() / 16).sum::<usize>())?;
            body.iter_mut().for_each(|part| part.at = token.at);
            self.active.insert(token.text.to_string());
            pending.push(Pending::EndOf(token.text.into_owned()));
            pending.extend(body.into_iter().rev().map(Pending::Token));
        }
        Ok(output)
    }

    fn spend(&mut self, tokens: usize) -> Result<(), Refusal> {
        self.expanded += tokens;
        if self.expanded > MAX_EXPANDED { Err(translated(TOO_MUCH)) } else { Ok(()) }
    }

    fn next_token(&mut self, pending: &mut Vec<Pending<'t>>) -> Option<Token<'t>> {
        loop {
            match pending.pop()? {
                Pending::Token(token) => return Some(token),
                Pending::EndOf(name) => self.active.remove(&name),
            };
        }
    }

    /// Takes the arguments of a call, if a parenthesis is next.
    fn arguments(
        &mut self,
        pending: &mut Vec<Pending<'t>>,
        parameters: &[String],
    ) -> Result<Option<Vec<Vec<Token<'t>>>>, Refusal> {
        let Some(first) = self.next_token(pending) else { return Ok(None) };
        if !first.is("(") {
            pending.push(Pending::Token(first));
            return Ok(None);
        }
        let (mut arguments, mut argument, mut depth) = (Vec::new(), Vec::new(), 0);
        while let Some(token) = self.next_token(pending).filter(|token| depth > 0 || !token.is(")")) {
            self.spend(1)?;
            depth += i32::from(token.is("(")) - i32::from(token.is(")"));
            // The last parameter takes all that is left, as `...` does.
            if token.is(",") && depth == 0 && arguments.len() + 1 < parameters.len() {
                arguments.push(std::mem::take(&mut argument));
            } else {
                argument.push(token);
            }
        }
        arguments.push(argument);
        Ok(Some(arguments))
    }

    /// `body` with the arguments in the parameters' places, and with `#` and `##` applied.
    fn substitute(
        &mut self,
        body: &[Token<'t>],
        parameters: &[String],
        arguments: &[Vec<Token<'t>>],
        depth: usize,
    ) -> Result<Vec<Token<'t>>, Refusal> {
        if depth == MAX_DEPTH {
            return Err(translated(TOO_MUCH));
        }
        let mut output: Vec<Token> = Vec::new();
        for (index, token) in body.iter().enumerate().filter(|(_, token)| !token.is("#") && !token.is("##")) {
            let follows = |operator| index > 0 && body[index - 1].is(operator);
            let is_pasted = follows("##") || body.get(index + 1).is_some_and(|next| next.is("##"));
            let name = if token.is("__VA_ARGS__") { "..." } else { &token.text };
            let parameter = parameters.iter().position(|parameter| parameter == name);
            let mut piece = match parameter.map(|index| arguments.get(index).cloned().unwrap_or_default()) {
                Some(argument) if follows("#") => {
                    let text: String = argument.iter().map(|token| &*token.text).collect();
                    vec![Token { text: format!("{text:?}").into(), at: 0 }]
                }
                Some(argument) if is_pasted => argument,
                Some(argument) => self.expand(argument, depth + 1)?,
                None => vec![token.clone()],
            };
            self.spend(1 + parameters.len() + piece.iter().map(|token| 1 + token.text.len() / 16).sum::<usize>())?;
            match output.last_mut().filter(|_| follows("##")) {
                // GNU C drops the comma before an empty `, ## __VA_ARGS__`.
                Some(last) if last.is(",") => output.truncate(output.len() - usize::from(piece.is_empty())),
                Some(last) if !piece.is_empty() => *last.text.to_mut() += &piece.remove(0).text,
                _ => {}
            }
            output.append(&mut piece);
        }
        Ok(output)
    }
}

/// Whether the body of a macro is one value, made of numbers, characters and other constants.
fn is_constant(body: &[Token]) -> bool {
    let is_operand = |token: &Token| {
        let is_statement = matches!(&*token.text, "BEGIN" | "ECHO" | "REJECT");
        token.text.starts_with(|c: char| c.is_ascii_digit() || c.is_uppercase() || c == '\'') && !is_statement
    };
    let is_sum = matches!(body, [first, .., last] if first.is("(") && last.is(")"));
    let is_operator = |token: &Token| is_sum && ["(", ")", "+", "-", "*", "<<", "|"].contains(&&*token.text);
    match body {
        [one] => is_operand(one),
        [sign, one] => sign.is("-") && is_operand(one),
        _ => {
            let has_call = body.windows(2).any(|pair| is_operand(&pair[0]) && pair[1].is("("));
            is_sum && !has_call && body.iter().all(|token| is_operand(token) || is_operator(token))
        }
    }
}
