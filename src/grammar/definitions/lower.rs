//! Turns definitions into a [`Spec`]: each becomes a helper, and those that are tokens become rules too.
//!
//! ```text
//! digit    -> [0-9]              mentioned, and only single characters: no token
//! digits   -> digit+             mentioned: a token that loses ties
//! fraction -> (\. digits)?       mentioned, and matches the empty word: no token
//! number   -> digits fraction    a token
//! ```

use foldhash::HashSet;

use super::items::{self, Context};
use super::lines::File;
use super::shape::shapes;
use super::style::Style;
use super::words::Names;
use crate::grammar::context_free;
use crate::grammar::limits::SymbolCount;
use crate::grammar::parsed::Parsed;
use crate::grammar::spec::{ERROR_CLASS, Emit, Helper, Mode, Notation, Pattern, Rule, Spec};
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::ids::HelperId;
use crate::text::tr;

/// A definition of this name that mentions others is a start symbol, and they are only its parts.
const START: &str = "S";

pub(super) fn lower(file: &File, diagnostics: &mut Vec<Diagnostic>) -> Parsed {
    let mut parsed = Parsed::from(Spec::new(Notation::Definitions));
    parsed.spec.modes.push(Mode::main());
    parsed.spec.conventions.lists_tokens = Some(context_free::IN_DEFINITIONS);
    let names: Names = file.definitions.iter().map(|definition| definition.name()).collect();
    add_helpers(file, &names, &mut parsed, diagnostics);
    add_rules(file, &names, &mut parsed, diagnostics);
    parsed
}

fn add_helpers<'t>(file: &File<'t>, names: &Names<'t>, parsed: &mut Parsed, diagnostics: &mut Vec<Diagnostic>) {
    let helpers = &mut parsed.spec.helpers;
    let mut context = Context { names, style: Style::of(file), symbol_count: SymbolCount::default(), diagnostics };
    let mut alternatives = vec![Vec::new(); names.len()];
    for definition in &file.definitions {
        let place = names.get_index_of(definition.name()).expect("every definition's name is listed");
        let span = definition.head.span();
        match helpers.get(place) {
            Some(first) => parsed.extras.remark_repeat(&first.name, span, first.span),
            None => helpers.push(Helper { name: format!("<{}>", definition.name()), span, pattern: Pattern::NOTHING }),
        }
        match items::read(definition, &mut context) {
            Ok(Pattern::Choice(several)) => alternatives[place].extend(several),
            Ok(pattern) => alternatives[place].push(pattern),
            Err(error) => error.add_to(context.diagnostics),
        }
    }
    for (helper, alternatives) in helpers.iter_mut().zip(alternatives) {
        helper.pattern = Pattern::choice(alternatives);
    }
}

/// Adds the reserved words and the tokens: first those that nothing mentions, so that they win ties.
fn add_rules(file: &File, names: &Names, parsed: &mut Parsed, diagnostics: &mut Vec<Diagnostic>) {
    let Parsed { spec, extras } = parsed;
    let shapes = shapes(&spec.helpers);
    let mut is_mentioned = vec![false; names.len()];
    for (place, helper) in spec.helpers.iter().enumerate() {
        for target in helper.pattern.mentions() {
            is_mentioned[target.index()] |= target.index() != place;
        }
    }
    let marked: HashSet<_> = file.definitions.iter().filter(|each| each.is_marked).map(|each| each.name()).collect();
    let has_start = names.get_index_of(START).is_some_and(|place| !spec.helpers[place].pattern.mentions().is_empty());
    let is_token = |&place: &usize| match names[place] {
        name if !marked.is_empty() => marked.contains(name),
        _ if !is_mentioned[place] => true,
        name if has_start => name == START,
        _ => !shapes[place].matches_empty_word && shapes[place].longest > 1,
    };

    let mut parts = Vec::new();
    for place in (0..names.len()).filter(is_token) {
        let Helper { name, span, pattern } = &spec.helpers[place];
        let (name, span, is_fixed) = (name.clone(), *span, matches!(pattern, Pattern::Text(_)));
        // A fixed word is spelled out, so that `check` sees a keyword.
        let pattern = if is_fixed { pattern.clone() } else { Pattern::Mention(HelperId::new(place)) };
        let emit = if name == ERROR_CLASS {
            Emit::Error
        } else if shapes[place].has_space && !shapes[place].has_ink {
            Diagnostic::note(Problem::TwoReadings, span, tr!("{name} matches only blanks, so it is skipped", name))
                .help(tr!("to keep blanks on the tape, write a token rule in the quoted notation"))
                .add_to(&mut extras.remarks);
            Emit::Skip
        } else if is_fixed {
            Emit::Token(spec.add_token(&name))
        } else {
            Emit::Symbol(spec.add_token(&name))
        };
        let rule = Rule { is_literal: is_fixed && emit != Emit::Skip, ..Rule::new(name, span, pattern, emit) };
        if is_mentioned[place] && marked.is_empty() {
            extras.yielding_rules.insert(span);
            parts.push(rule);
        } else {
            spec.rules.push(rule);
        }
    }
    spec.rules.extend(parts);

    let mut classes: HashSet<_> = spec.tokens.iter().map(|token| token.name.clone()).collect();
    for &word in &file.words {
        if classes.insert(word.text.into()) {
            let token = spec.add_token(word.text);
            spec.rules.push(Rule::literal(word.text, word.span(), false, token));
        }
    }
    context_free::doubt(spec, diagnostics);
}
