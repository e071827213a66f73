//! JFLAP's type `grammar`: productions in which each capital is a variable, and all else a terminal.
//!
//! The first production's variable is the start. In a right-linear grammar the variables are the NFA's states.

use indexmap::IndexMap;

use super::xml::Element;
use crate::grammar::automaton::{add_class, empty_spec, with_unreachable};
use crate::grammar::limits::SymbolCount;
use crate::grammar::parsed::Parsed;
use crate::grammar::spec::{Helper, Notation, Pattern, WORD_CLASS};
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::ids::HelperId;
use crate::text::{Span, quoted, shortened, tr};

struct Variable {
    /// Its first production, or its first mention if it has none.
    span: Span,
    alternatives: Vec<Pattern>,
}

type Variables = IndexMap<char, Variable>;

pub(super) fn read(root: Element, diagnostics: &mut Vec<Diagnostic>) -> Result<Parsed, Box<Diagnostic>> {
    let mut symbols = SymbolCount::default();
    let mut variables = Variables::new();
    let mut is_right_linear = true;
    for production in root.all("production") {
        let [left, right] = ["left", "right"].map(|side| production.text_of(side));
        let [left_span, right_span] = ["left", "right"].map(|side| production.child(side).unwrap_or(production).span());
        symbols.add(1 + right.chars().count(), right_span, tr!("the grammar"))?;
        let Some(name) = left.trim().parse().ok().filter(|name: &char| name.is_uppercase()) else {
            let cause =
                tr!("the grammar is not regular: {left} is not one variable", left = quoted(&shortened(&left, 40)));
            let error = Diagnostic::error(Problem::NotRegular, left_span, cause);
            error.help(tr!("put one capital letter on the left of each production")).add_to(diagnostics);
            continue;
        };
        let owner = find_or_add(&mut variables, name, left_span).index();
        if variables[owner].alternatives.is_empty() {
            variables[owner].span = left_span;
        }
        warn_of_look_alikes(&right, right_span, diagnostics);
        is_right_linear &= !right.chars().rev().skip(1).any(char::is_uppercase);
        let pattern = Pattern::sequence(right.chars().map(|c| match c.is_uppercase() {
            true => Pattern::Mention(find_or_add(&mut variables, c, right_span)),
            false => Pattern::Text(c.into()),
        }));
        variables[owner].alternatives.push(pattern);
    }
    let Some((&start, Variable { span: start_span, .. })) = variables.first() else {
        let error =
            Diagnostic::error(Problem::NoToken, root.span(), tr!("the grammar has no production of a variable"));
        return Err(Box::new(error.help(tr!("add one, such as S → aS"))));
    };
    if start != 'S' && variables.contains_key(&'S') {
        let cause = tr!("the start is {start} and not S, because JFLAP takes the first production's variable", start);
        let warning = Diagnostic::warning(Problem::BadAutomaton, *start_span, cause);
        diagnostics.push(warning.help(tr!("if S is meant, move one of its productions to the top")));
    }

    let mut spec = empty_spec(Notation::Jflap);
    spec.conventions.helpers_are_states = is_right_linear;
    add_class(&mut spec, WORD_CLASS, *start_span);
    spec.rules[0].pattern = Pattern::Mention(HelperId::new(0));
    for (name, Variable { span, alternatives }) in variables {
        if alternatives.is_empty() {
            let cause = tr!("the variable {name} has no production, so no word gets through it", name);
            let cure = tr!("give it one; in JFLAP no capital is a terminal");
            Diagnostic::warning(Problem::UndefinedRule, span, cause).help(cure).add_to(diagnostics);
        }
        spec.helpers.push(Helper { name: name.into(), span, pattern: Pattern::choice(alternatives) });
    }
    Ok(with_unreachable(spec, |name| tr!("variable {name} is unreachable: nothing leads to it from the start", name)))
}

fn find_or_add(variables: &mut Variables, name: char, span: Span) -> HelperId {
    let entry = variables.entry(name);
    let helper = HelperId::new(entry.index());
    entry.or_insert(Variable { span, alternatives: Vec::new() });
    helper
}

fn warn_of_look_alikes(right: &str, span: Span, diagnostics: &mut Vec<Diagnostic>) {
    let (found, cure) = match right {
        "λ" | "ε" | "ϵ" => (right, tr!("for the empty word, leave the right side empty")),
        _ if right.contains('|') && right != "|" => ("|", tr!("give each alternative a production of its own")),
        _ if right.contains(' ') => (" ", tr!("remove the blanks")),
        _ => return,
    };
    let cause = tr!("{found} is a terminal here, as in JFLAP", found = quoted(found));
    Diagnostic::warning(Problem::ReadAsTerminal, span, cause).help(cure).add_to(diagnostics);
}
