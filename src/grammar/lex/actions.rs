//! Hands a spec's code to the evaluator, and puts the state in which the scan starts first.

use indexmap::IndexSet;

use super::outline::Outline;
use crate::grammar::action::{Evaluator, Gives, Material, Meaning, Meanings, Program, Request, Settings, plan};
use crate::grammar::spec::Notation;
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::ids::ModeId;
use crate::text::{line_around, tr};

/// How many undefined macros are tried, where no rule gives a token without one.
const MAX_TRIED_MACROS: usize = 4;

pub(super) struct Reading {
    /// For each rule.
    pub meanings: Vec<Meanings>,
    pub evaluator: Evaluator,
    /// The mode of `INITIAL`, which has swapped places with the start.
    pub initial: ModeId,
    undefined_macros: Vec<(String, usize)>,
    diagnostics: Vec<Diagnostic>,
}

pub(super) fn read_actions(outline: &mut Outline, settings: &Settings, diagnostics: &mut Vec<Diagnostic>) -> Reading {
    let mut reading = Reading::new(outline, settings);
    if !reading.may_give_token() && !reading.diagnostics.iter().any(Diagnostic::is_error) {
        // As in `#ifdef PARSER`, which the compiler's command line defines.
        let with_macro = |(name, place): &(String, usize)| {
            let mut settings = settings.clone();
            settings.values.push((name.clone(), "1".into()));
            let mut other = Some(Reading::new(outline, &settings)).filter(Reading::may_give_token)?;
            let cause = tr!("no rule gives a token unless `{name}` is defined, so it is taken to be", name);
            other.diagnostics.push(Diagnostic::note(Problem::AssumedSetting, line_around(outline.text, *place), cause));
            Some(other)
        };
        match reading.undefined_macros.iter().rev().take(MAX_TRIED_MACROS).find_map(with_macro) {
            Some(other) => reading = other,
            None => reading.diagnostics.push(
                Diagnostic::warning(Problem::NoToken, None, tr!("no rule of this spec gives a token")).help(tr!(
                    "a rule gives one if it returns or prints a name; mark any other with `/* lexbuild: token NAME */`"
                )),
            ),
        }
    }
    outline.states.swap_indices(0, reading.initial.index());
    diagnostics.append(&mut reading.diagnostics);
    reading
}

impl Reading {
    fn new(outline: &Outline, settings: &Settings) -> Self {
        let mut diagnostics = Vec::new();
        let material = Material {
            text: outline.text,
            is_java: outline.notation == Notation::Jflex,
            ends_with_zero: outline.ends_with_zero,
            states: outline.states.keys().copied().collect(),
            definitions: &outline.definitions,
            setup: &outline.setup,
            actions: outline.rules.iter().map(|rule| (rule.action, rule.head.is_none())).collect(),
            settings,
        };
        let mut program = Program::new(&material, &mut diagnostics);
        let undefined_macros = std::mem::take(&mut program.undefined_macros);
        let mut states: IndexSet<_> = material.states;
        states.swap_indices(0, program.mode_of(ModeId::MAIN).index());
        let requests: Vec<_> = (outline.rules.iter())
            .map(|rule| Request {
                action: rule.action,
                is_at_end: rule.head.is_none(),
                modes: rule.modes.iter().map(|&state| program.mode_of(state)).collect(),
            })
            .collect();
        let initial = program.mode_of(ModeId::MAIN);
        let (meanings, evaluator) = plan(program, outline.text, &states, &requests, &mut diagnostics);
        Self { meanings, evaluator, initial, undefined_macros, diagnostics }
    }

    fn may_give_token(&self) -> bool {
        let is_token = |gives: &Gives| matches!(gives, Gives::Class(_) | Gives::FirstCharacter | Gives::AnyCharacter);
        let mut meanings = self.meanings.iter().flatten();
        // An action that cannot be read has a warning of its own.
        meanings.any(|(meaning, _)| {
            matches!(meaning, Meaning::Unreadable(_)) || meaning.endings().iter().any(|(gives, _)| is_token(gives))
        })
    }
}
