//! Finds a misspelt name in any part of a template. Jinja would notice it only on a tape that leads there, and
//! under `is defined` or `default` not at all.

use std::collections::HashSet;

use minijinja::Environment;
use minijinja::machinery::Token;

use super::context::VARIABLES;
use super::entry::{ENTRY_FIELDS, SYMBOL_FIELDS};
use super::mistake::{Mistake, Source};
use super::words::Words;
use crate::text::{nearest, shortened, tr};

const LOOP_FIELDS: &[&str] = &[
    "index",
    "index0",
    "first",
    "last",
    "length",
    "revindex",
    "revindex0",
    "previtem",
    "nextitem",
    "depth",
    "depth0",
    "cycle",
    "changed",
];
const GROUP_FIELDS: &[&str] = &["grouper", "list"];
/// After these, a bracket opens a list.
const OPERATORS: [&str; 6] = ["in", "if", "else", "and", "or", "not"];
/// Their first argument names a field.
const FIELD_FILTERS: [&str; 4] = ["selectattr", "rejectattr", "groupby", "attr"];

/// `undeclared` holds the variables that the template reads and does not set.
pub(super) fn check(
    source: &Source,
    words: &Words,
    environment: &Environment,
    undeclared: &HashSet<String>,
) -> Result<(), Mistake> {
    let own = own_names(words);
    let mut loops = Vec::new();
    for at in words.indices() {
        match words.tag(at) {
            Some("for") => loops.push(words.plain_loop(at)),
            Some("endfor") => drop(loops.pop()),
            _ => {}
        }
        let unknown = match field_at(words, at) {
            Some((method, owner)) if matches!(words.near(at, 1), Some(Token::ParenOpen)) => {
                bad_call(method, owner, !matches!(words.near(at, 2), Some(Token::ParenClose)), &own)
            }
            Some((field, owner)) => unknown_field(field, owner.filter(|owner| !own.contains(owner)), &loops, &own),
            None => unknown_word(words, at, environment, undeclared),
        };
        if let Some((cause, cure)) = unknown {
            return Err(source.mistake(Some(words.span(at)), cause, cure));
        }
    }
    Ok(())
}

/// The names that the template may give to variables or fields of its own: `x` in `x=1`, `{"x": 1}` and `macro f(x)`.
fn own_names<'w>(words: &'w Words) -> HashSet<&'w str> {
    let mut names = HashSet::new();
    for at in words.indices() {
        match words.near(at, 1) {
            Some(Token::Assign) => names.extend(words.name(at, 0)),
            Some(Token::Colon) => names.extend(words.string(at)),
            _ if matches!(words.tag(at), Some("macro" | "call")) => {
                names.extend((at..words.tag_end(at)).filter_map(|at| words.name(at, 0)));
            }
            _ => {}
        }
    }
    names
}

/// The field that this word names, and the variable that is asked for it, if that is plain to see.
fn field_at<'w>(words: &'w Words, at: usize) -> Option<(&'w str, Option<&'w str>)> {
    let owner = at.checked_sub(2).and_then(|owner| words.variable(owner));
    if let Some(field) = words.field(at) {
        return Some((field, owner));
    }
    let field = words.string(at).filter(|field| field.chars().all(char::is_alphabetic))?;
    match (words.name(at, -2)?, words.near(at, -1)?, words.near(at, 1)?) {
        (name, Token::BracketOpen, Token::BracketClose) if !OPERATORS.contains(&name) => Some((field, owner)),
        ("attribute", Token::Assign, Token::Comma | Token::ParenClose) => Some((field, None)),
        (filter, Token::ParenOpen, Token::Comma | Token::ParenClose) if FIELD_FILTERS.contains(&filter) => {
            Some((field, None))
        }
        _ => None,
    }
}

/// `loops` holds the variable and the list of each loop around the field.
fn unknown_field(
    field: &str,
    owner: Option<&str>,
    loops: &[Option<(&str, &str)>],
    own: &HashSet<&str>,
) -> Option<(String, String)> {
    // A loop that is not plain may set the same variable anew.
    let innermost = loops.iter().rev().map_while(|plain| *plain).find(|&(variable, _)| Some(variable) == owner);
    let (subject, known) = match innermost.map(|(_, list)| list).filter(|list| !own.contains(list)) {
        Some("tape") => (tr!("an entry of the tape"), ENTRY_FIELDS),
        Some("symbols") => (tr!("a symbol"), SYMBOL_FIELDS),
        _ if owner == Some("loop") => ("`loop`", LOOP_FIELDS),
        _ if own.contains(field) || [SYMBOL_FIELDS, LOOP_FIELDS, GROUP_FIELDS].concat().contains(&field) => {
            return None;
        }
        _ => (tr!("this value"), ENTRY_FIELDS),
    };
    (!known.contains(&field))
        .then(|| (tr!("{subject} has no field `{field}`", subject, field = shortened(field, 40)), cure(field, known)))
}

fn bad_call(method: &str, owner: Option<&str>, has_arguments: bool, own: &HashSet<&str>) -> Option<(String, String)> {
    match (owner, method) {
        (Some("loop"), "cycle") if !has_arguments => Some((
            tr!("`loop.cycle` has nothing to choose from").into(),
            tr!("write `loop.cycle(\"odd\", \"even\")`").into(),
        )),
        (Some("loop"), "cycle" | "changed") | (Some("self"), _) => None,
        _ if own.contains(method) => None,
        _ => Some((
            tr!("there is no method `{method}`", method = shortened(method, 40)),
            tr!("use a filter or a test, as in `t.lexeme | upper` and `t.lexeme is startingwith \"0\"`").into(),
        )),
    }
}

/// An unknown filter, test or variable.
fn unknown_word(
    words: &Words,
    at: usize,
    environment: &Environment,
    undeclared: &HashSet<String>,
) -> Option<(String, String)> {
    let name = words.variable(at)?;
    let exists = |kind: &str| environment.empty_state().perform_test(kind, &[name.into()]).is_ok_and(|exists| exists);
    let kind = match (words.near(at, -2), words.near(at, -1)?) {
        (_, Token::Pipe) => "filter",
        (_, Token::Ident("is")) if name != "not" => "test",
        (Some(Token::Ident("is")), Token::Ident("not")) => "test",
        _ => {
            let is_given = VARIABLES.contains(&name) || environment.globals().any(|(global, _)| global == name);
            // What one branch of an `if` sets counts as undeclared after it.
            let is_set = || words.indices().any(|at| words.tag(at) == Some("set") && words.name(at, 1) == Some(name));
            let is_unknown = undeclared.contains(name) && !is_given && !["caller", "loop"].contains(&name) && !is_set();
            return is_unknown.then(|| (tr!("there is no variable `{name}`", name), cure(name, VARIABLES)));
        }
    };
    (!exists(kind)).then(|| match kind {
        "filter" => (tr!("there is no filter `{name}`", name), tr!("use one of minijinja's built-in filters").into()),
        _ => (tr!("there is no test `{name}`", name), tr!("use one of minijinja's built-in tests").into()),
    })
}

fn cure(name: &str, known: &[&str]) -> String {
    match nearest(name, known.iter().copied()) {
        Some(meant) => tr!("write `{meant}`", meant),
        None => tr!("use one of these: {known}", known = known.join(", ")),
    }
}
