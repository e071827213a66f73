//! The modes that no text enters, and those that no text leaves. Only rules that can win count.

use std::collections::VecDeque;

use super::overlap::Overlaps;
use crate::grammar::spec::{ModeChange, Spec};
use crate::scan::program::{Op, Program};
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::ids::{ModeId, RuleId};
use crate::text::{tr, verbatim};

pub(super) fn check(program: &Program, overlaps: &Overlaps) -> Vec<Diagnostic> {
    let spec = &*program.spec;
    let mut rules_of = vec![Vec::new(); spec.modes.len()];
    for rule in (0..spec.rules.len()).map(RuleId::new).filter(|&rule| overlaps.ever_wins(rule)) {
        for mode in spec[rule].modes.iter() {
            rules_of[mode.index()].push(rule);
        }
    }
    let entered_by = entering_rules(program, &rules_of);
    // An action that is run, or could not be read, may change the mode in any way.
    let is_unread = |rule: RuleId| program.ops(rule).iter().any(|op| matches!(op, Op::Halt | Op::Evaluate(_)));
    let changes = |rule: RuleId| program.mode_changes(rule);
    let live_rules = || rules_of.iter().flatten().copied();
    let may_enter_any = live_rules().any(is_unread);
    let may_pop = may_enter_any || live_rules().flat_map(changes).any(|change| matches!(change, ModeChange::Push(_)));

    let finding = |mode: ModeId| {
        let leaves = |change: ModeChange| match change {
            ModeChange::Switch(other) => other != mode,
            ModeChange::Pop => may_pop,
            ModeChange::Push(_) => false,
        };
        let has_exit = rules_of[mode.index()].iter().any(|&rule| is_unread(rule) || changes(rule).any(leaves));
        match entered_by[mode.index()] {
            None if !may_enter_any => Some(never_entered(spec, mode)),
            Some(entry) if !has_exit => Some(never_left(program, mode, entry).example(overlaps.example(entry))),
            _ => None,
        }
    };
    // A mode with no place is a reader's own, such as the one that ends a spec's scan early.
    let declared = (1..spec.modes.len()).map(ModeId::new).filter(|&mode| spec[mode].span.is_some());
    declared.filter_map(finding).take(Diagnostic::MAX_KEPT).collect()
}

/// For each mode but the main one, the first rule found that enters it.
fn entering_rules(program: &Program, rules_of: &[Vec<RuleId>]) -> Vec<Option<RuleId>> {
    let spec = &program.spec;
    let mut entered_by = vec![None; spec.modes.len()];
    let mut queue = VecDeque::from([ModeId::MAIN]);
    while let Some(mode) = queue.pop_front() {
        for &rule in rules_of[mode.index()].iter().chain(&spec[mode].at_end) {
            for change in program.mode_changes(rule) {
                if let ModeChange::Push(next) | ModeChange::Switch(next) = change
                    && entered_by[next.index()].is_none()
                {
                    entered_by[next.index()] = Some(rule);
                    queue.push_back(next);
                }
            }
        }
    }
    entered_by
}

fn never_entered(spec: &Spec, mode: ModeId) -> Diagnostic {
    let name = &spec[mode].name;
    let how = match spec.conventions.mode_call {
        Some(call) => format!("`{call}({name})`"),
        None => tr!("`-> push {name}` or `-> switch {name}`", name),
    };
    Diagnostic::warning(Problem::ModeNeverEntered, spec[mode].span, tr!("mode {name} is never entered", name))
        .help(tr!("add {how} to a rule that can win, or remove the mode", how))
}

fn never_left(program: &Program, mode: ModeId, entry: RuleId) -> Diagnostic {
    let spec = &program.spec;
    let (name, main) = (&spec[mode].name, &spec[ModeId::MAIN].name);
    let how = match spec.conventions.mode_call {
        Some(call) => format!("`{call}({main})`"),
        None if program.ops(entry).contains(&Op::ChangeMode(ModeChange::Push(mode))) => "`-> pop`".into(),
        None => verbatim!(format!("`-> switch {main}`")),
    };
    Diagnostic::warning(Problem::ModeNeverLeft, spec[mode].span, tr!("mode {name} is never left", name))
        .related(spec[entry].span, tr!("this rule enters it"))
        .help(tr!("add {how} to one of its rules that can win", how))
}
