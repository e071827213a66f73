//! Runs each action on every match at once, to find which are fixed and which variables a scan must remember.
//!
//! A variable is remembered if it decides a token, a state or a length, or the value of one that is
//! remembered. So a count of lines is never kept, and its actions stay fixed.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;

use super::evaluator::Evaluator;
use super::marker::marker;
use super::meaning::{Fixed, Meaning, Unreadable, Varying, marker_cure};
use super::program::{Program, word_at};
use super::read::comments;
use super::run::{Agreement, ERRNO, Ending, Findings, Gives, Run, Scene, Source, Sources, Value, agree, gives_of};
use crate::grammar::spec::{Keep, ModeChange};
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::ids::ModeId;
use crate::text::{Span, tr};

/// What one action stores, another may return. So all are run again until nothing new is stored.
const MAX_PASSES: usize = 8;
/// An action that takes longer to try on every match at once is run for each.
const MAX_TRIAL_STEPS: usize = 100_000;

/// What an action means, with the modes in which it means that.
pub(in crate::grammar) type Meanings = Vec<(Meaning, Vec<ModeId>)>;

/// A rule, as far as its action goes.
pub(in crate::grammar) struct Request {
    pub action: Span,
    pub is_at_end: bool,
    pub modes: Vec<ModeId>,
}

/// An action, run in some modes.
struct Trial {
    request: usize,
    function: usize,
    modes: Vec<ModeId>,
    agreement: Agreement,
    findings: Findings,
}

/// The meanings of each request, and what runs those that vary. `states` are in the order of the modes.
pub(in crate::grammar) fn plan(
    mut program: Program,
    text: &str,
    states: &IndexSet<&str>,
    requests: &[Request],
    diagnostics: &mut Vec<Diagnostic>,
) -> (Vec<Meanings>, Evaluator) {
    let (mut meanings, mut waiting) = (vec![Meanings::new(); requests.len()], Vec::new());
    for (index, &Request { action, is_at_end, ref modes }) in requests.iter().enumerate() {
        let code = &text[action.range()];
        let mut comments = code.contains("lexbuild:").then(|| comments(code, action.start)).into_iter().flatten();
        match (
            comments.find_map(|(span, comment)| marker(span, comment, states)),
            program.actions[&(action, is_at_end)],
        ) {
            (Some(Ok(marked)), _) => meanings[index].push((Meaning::Fixed(marked), modes.clone())),
            (Some(Err(mistake)), _) => diagnostics.push(*mistake),
            (None, Err(why)) => meanings[index].push((Meaning::Unreadable(Unreadable::new(why)), modes.clone())),
            (None, Ok(function)) => waiting.push((index, function)),
        }
    }
    let mut planner = Planner {
        program: &mut program,
        options: BTreeMap::new(),
        pinned: BTreeSet::new(),
        written_from: HashMap::default(),
    };
    let trials = planner.try_until_settled(requests, &waiting);
    let remembered = planner.remember(&trials);
    let after_more = modes_after_more(&trials, states.len());
    for trial in &trials {
        let (prefixed, others) = trial.modes.iter().partition(|mode| after_more.contains(mode));
        for (modes, follows_more) in [(others, false), (prefixed, true)] {
            let (modes, known): (Vec<ModeId>, _) = (modes, &mut meanings[trial.request]);
            if !modes.is_empty() {
                let meaning = planner.meaning(trial, follows_more && !requests[trial.request].is_at_end);
                match known.iter_mut().find(|(earlier, _)| *earlier == meaning) {
                    Some((_, earlier_modes)) => earlier_modes.extend(modes),
                    None => known.push((meaning, modes)),
                }
            }
        }
    }
    meanings.iter_mut().flatten().for_each(|(_, modes)| modes.sort_unstable());
    planner.remark(text, requests, &trials, diagnostics);
    program.world.mixed_tests.extend(trials.iter().flat_map(|trial| &trial.findings.mixed_tests));
    for value in trials.iter().flat_map(|trial| &trial.agreement.path.returned).flat_map(Value::options) {
        if let Gives::Class(name) = gives_of(&value, program.world.ends_with_zero) {
            program.world.tokens.insert(name, value);
        }
    }
    let first_values = remembered.iter().map(|&global| program.first_values[global].clone()).collect();
    (meanings, Evaluator::new(program.world, remembered, first_values))
}

struct Planner<'p> {
    program: &'p mut Program,
    /// The constants that each variable may hold.
    options: BTreeMap<usize, BTreeSet<Value>>,
    /// The settings that are taken at their initial values.
    pinned: BTreeSet<usize>,
    /// What the values depend on that actions give each variable.
    written_from: HashMap<usize, Sources>,
}

impl Planner<'_> {
    fn try_until_settled(&mut self, requests: &[Request], waiting: &[(usize, usize)]) -> Vec<Trial> {
        for global in self.program.variables.clone() {
            self.add_options(global, BTreeSet::new());
        }
        let (mut trials, fuel) = (Vec::new(), self.program.fuel);
        for _ in 0..MAX_PASSES {
            trials.clear();
            let mut left = fuel;
            for &(request, function) in waiting {
                self.try_action(request, &requests[request], function, &mut left, &mut trials);
            }
            let mut has_changed = false;
            for (&global, value) in trials.iter().flat_map(|trial: &Trial| trial.agreement.path.written.range(ERRNO..))
            {
                has_changed |= !self.program.lost.contains(&global) && self.add_options(global, value.options());
            }
            // Where giving a token settles nothing, a setting that nothing here assigns has its initial value.
            let undecided = trials.iter().filter(|trial| trial.agreement.certain().is_none());
            let needed = undecided.flat_map(|Trial { agreement, .. }| {
                if decides_in_a_scan(agreement) { &agreement.blocking } else { &agreement.deciding }
            });
            for source in needed {
                if let Some(global) = self.setting_of(source).filter(|global| self.program.unassigned.contains(global))
                {
                    self.program.world.values[global] = self.program.first_values[global].clone();
                    has_changed |= self.pinned.insert(global);
                }
            }
            if !has_changed || left < fuel / 2 {
                break;
            }
        }
        trials
    }

    fn setting_of(&self, source: &Source) -> Option<usize> {
        let Source::Setting(name) = source else { return None };
        self.program.world.code.globals.iter().position(|known| known == name)
    }

    /// Makes `global` a variable that may also hold `more`. Returns whether that is new.
    fn add_options(&mut self, global: usize, more: BTreeSet<Value>) -> bool {
        let before = self.options.get(&global).map(BTreeSet::len);
        let options = self.options.entry(global).or_insert_with(|| self.program.first_values[global].options());
        options.extend(more);
        let is_new = before != Some(options.len());
        if is_new {
            self.program.world.values[global] = Value::among([Source::Variable(global)].into(), options.clone());
        }
        is_new
    }

    /// Runs an action once, or once in each mode if it asks for the state.
    fn try_action(&self, index: usize, request: &Request, function: usize, fuel: &mut usize, trials: &mut Vec<Trial>) {
        let world = &self.program.world;
        for (position, &mode) in request.modes.iter().enumerate() {
            let is_at_end = request.is_at_end;
            let scene = Scene {
                text: is_at_end.then_some(""),
                length: 0,
                is_last: true,
                is_at_end,
                mode,
                stack: None,
                scanner: None,
            };
            let mut run = Run::new(world, function, Vec::new(), scene);
            run.limit_steps((*fuel).min(MAX_TRIAL_STEPS));
            run.resume(world, scene);
            let agreement = agree(&mut run, world, scene);
            *fuel = fuel.saturating_sub(run.steps);
            let is_for_all = !run.findings.asks_state || *fuel == 0;
            let modes = if is_for_all { request.modes[position..].into() } else { vec![mode] };
            trials.push(Trial { request: index, function, modes, agreement, findings: run.findings });
            if is_for_all {
                return;
            }
        }
    }

    /// Gives a slot to each variable that a scan must remember, and returns those in order.
    fn remember(&mut self, trials: &[Trial]) -> Vec<usize> {
        for (&global, value) in trials.iter().flat_map(|trial| trial.agreement.path.written.range(ERRNO..)) {
            self.written_from.entry(global).or_default().extend(value.sources());
        }
        let deciding = trials.iter().filter(|trial| !always_stops(trial)).flat_map(deciding_of).collect();
        let remembered: Vec<_> = variables_in(&self.closure(deciding)).collect();
        for (slot, &global) in remembered.iter().enumerate() {
            self.program.world.slots[global] = Some(slot);
        }
        remembered
    }

    /// `sources`, with all that the variables among them depend on.
    fn closure(&self, mut sources: Sources) -> Sources {
        let mut waiting: Vec<_> = variables_in(&sources).collect();
        while let Some(global) = waiting.pop() {
            let first = self.program.first_values[global].sources();
            for source in self.written_from.get(&global).into_iter().flatten().chain(&first) {
                if sources.insert(source.clone())
                    && let Source::Variable(other) = source
                {
                    waiting.push(*other);
                }
            }
        }
        sources
    }

    /// A match that `follows_more` may have more text before it, which only a run takes into account.
    fn meaning(&self, trial: &Trial, follows_more: bool) -> Meaning {
        let (Trial { agreement, findings, .. }, world) = (trial, &self.program.world);
        let deciding = deciding_of(trial);
        if always_stops(trial) {
            return Meaning::Unreadable(Unreadable::depending(what_differs(agreement), &deciding));
        }
        let written = agreement.path.written.iter().filter_map(|(&global, value)| Some((world.slots[global]?, value)));
        let stores: Vec<_> = written.map(|(slot, value)| (slot, value.clone())).collect();
        if let Some(fixed) =
            agreement.certain().and_then(|ending| fixed_of(ending, &stores)).filter(|_| deciding.is_empty())
        {
            let takes_all =
                matches!(fixed.gives, Gives::Class(_) | Gives::Error) && !matches!(fixed.keep, Keep::First(_));
            if !follows_more || takes_all {
                return Meaning::Fixed(fixed);
            }
        }

        let mut endings = IndexSet::new();
        for Ending { gives, options, mode_changes, is_state_known, .. } in &agreement.endings {
            // A state that is not known is most likely one to go back to.
            let mode_changes = if *is_state_known { mode_changes } else { &vec![ModeChange::Pop] };
            let others = options.iter().map(|option| gives_of(option, world.ends_with_zero));
            for gives in others.chain([gives.clone()]) {
                let is_any = follows_more && gives == Gives::FirstCharacter;
                endings.insert((if is_any { Gives::AnyCharacter } else { gives }, mode_changes.clone()));
            }
        }
        let slots_of = |sources: &Sources| -> BTreeSet<_> {
            variables_in(sources).filter_map(|global| world.slots[global]).collect()
        };
        let read: Sources =
            stores.iter().flat_map(|(_, value)| value.sources()).chain(deciding.iter().cloned()).collect();
        let may_move = findings.has_given_up || agreement.endings.iter().any(|ending| ending.end.is_some());
        let is_by_variables = !may_move && !read.contains(&Source::StateStack);
        let inputs = slots_of(&(&read | &findings.tested)).into_iter().chain(stores.iter().map(|(slot, _)| *slot));
        let blocking: Sources =
            agreement.blocking.iter().filter(|it| !it.is_known_in_a_scan() && **it != Source::Limit).cloned().collect();
        let mut suspects = if blocking.is_empty() { self.closure(deciding.clone()) } else { blocking.clone() };
        if suspects.iter().all(Source::is_known_in_a_scan) {
            suspects.extend(findings.risk.clone());
        }
        Meaning::Varying(Varying {
            function: trial.function,
            endings: endings.into_iter().collect(),
            stop: Unreadable::depending(what_differs(agreement), &suspects),
            may_stop: !blocking.is_empty(),
            deciding: slots_of(&deciding).into_iter().collect(),
            inputs: is_by_variables.then(|| inputs.collect::<BTreeSet<_>>().into_iter().collect()),
            reads_match: read.contains(&Source::Input),
            may_move,
            may_keep_text: agreement.endings.iter().any(|ending| ending.keeps_text),
            has_one_ending: agreement.certain().is_some(),
        })
    }

    /// Says what has been taken for granted.
    fn remark(&self, text: &str, requests: &[Request], trials: &[Trial], diagnostics: &mut Vec<Diagnostic>) {
        let Program { world, globals, reset_at, lone_macros, .. } = &*self.program;
        let set = |global: usize| tr!("to choose, give `--set {global}=VALUE`", global = world.code.globals[global]);
        let assumed: Sources = trials
            .iter()
            .filter(|trial| !always_stops(trial))
            .flat_map(|trial| trial.agreement.assumed.clone())
            .collect();
        let assumed = assumed.iter().filter_map(|source| self.setting_of(source));
        let readings =
            assumed.map(|global| (global, tr!("each rule that tests it is read by the path that gives a token")));
        for (global, reading) in
            readings.chain(self.pinned.iter().map(|&global| (global, tr!("it is taken to keep its initial value"))))
        {
            let cause = tr!("no action sets `{global}`, so {reading}", reading, global = world.code.globals[global]);
            diagnostics.push(
                Diagnostic::note(Problem::AssumedSetting, word_at(text, globals[global].place), cause)
                    .help(set(global)),
            );
        }
        for (&global, &place) in reset_at.iter().filter(|(global, _)| world.slots[**global].is_some()) {
            let name = &world.code.globals[global];
            let cause = tr!("this assignment is in no action, so it is not read, though `{name}` decides tokens", name);
            let cure = tr!("if it comes before the scan, give `--set {name}=VALUE`", name);
            diagnostics.push(Diagnostic::warning(Problem::AssumedSetting, word_at(text, place), cause).help(cure));
        }
        let mut named = HashSet::default();
        for trial in
            trials.iter().filter(|trial| trial.agreement.certain().is_some_and(|it| it.gives == Gives::Nothing))
        {
            let action = requests[trial.request].action;
            if let Some(name) = lone_macros.get(&action).filter(|&name| named.insert(name)) {
                let cause =
                    tr!("`{name}` is not defined in the spec, so a rule that only uses it skips its match", name);
                let cure =
                    tr!("if it returns a token, copy its `#define` into the spec, or {cure}", cure = marker_cure());
                diagnostics.push(Diagnostic::warning(Problem::UnreadableAction, action, cause).help(cure));
            }
            // In a spec that prints its tokens, that print may well be one.
            if trial.findings.helper_prints_match && !world.returns_tokens {
                let cause = tr!("this rule's helper prints the match but no class's name, so the match is skipped");
                Diagnostic::warning(Problem::ActionNamesNoClass, action, cause)
                    .help(tr!("if it is a token, {cure}", cure = marker_cure()))
                    .add_to(diagnostics);
            }
        }
    }
}

fn variables_in(sources: &Sources) -> impl Iterator<Item = usize> {
    sources.iter().filter_map(|source| if let Source::Variable(global) = source { Some(*global) } else { None })
}

/// All that may decide how an action ends, and whether it does.
fn deciding_of(Trial { agreement, findings, .. }: &Trial) -> Sources {
    let unexplored = findings.tested.iter().filter(|_| findings.has_given_up);
    agreement.deciding.iter().chain(&findings.endless).chain(unexplored).cloned().collect()
}

fn decides_in_a_scan(agreement: &Agreement) -> bool {
    agreement.deciding.iter().any(Source::is_known_in_a_scan)
}

/// Whether no scan could know more of an action's result than is known now, and that is not enough.
fn always_stops(trial: &Trial) -> bool {
    let is_beyond =
        |ending: &Ending| !ending.doubts.is_empty() && !ending.doubts.iter().any(Source::is_known_in_a_scan);
    let never_ends = trial.agreement.endings.iter().all(is_beyond) && !trial.findings.has_given_up;
    trial.agreement.certain().is_none() && (never_ends || !deciding_of(trial).iter().any(Source::is_known_in_a_scan))
}

fn what_differs(Agreement { endings, .. }: &Agreement) -> &'static str {
    if endings.iter().any(|ending| ending.gives != endings[0].gives || ending.gives == Gives::Unknown) {
        tr!("the token")
    } else if endings.iter().any(|ending| ending.end != endings[0].end || matches!(ending.end, Some(Value::Unknown(_))))
    {
        tr!("the text that it takes")
    } else {
        tr!("the next state")
    }
}

/// `ending` as plain operations, if there are such.
fn fixed_of(ending: &Ending, stores: &[(usize, Value)]) -> Option<Fixed> {
    let keep = match ending.end {
        None => Keep::All,
        Some(Value::Int(count, _)) => Keep::First(count.try_into().ok()?),
        Some(Value::Length(more)) => Keep::AllBut(more.checked_neg()?.try_into().ok()?),
        Some(_) => return None,
    };
    let is_plain = !ending.keeps_text
        && ending.gives != Gives::AnyCharacter
        && stores.iter().all(|(_, value)| value.sources().is_empty());
    is_plain.then(|| Fixed {
        gives: ending.gives.clone(),
        keep,
        mode_changes: ending.mode_changes.clone(),
        stores: stores.into(),
    })
}

/// The modes in which a match may follow a `yymore`.
fn modes_after_more(trials: &[Trial], count: usize) -> HashSet<ModeId> {
    let mut modes = HashSet::default();
    for trial in trials {
        for ending in trial.agreement.endings.iter().filter(|ending| ending.keeps_text) {
            match ending.mode_changes.last() {
                None if ending.doubts.is_empty() => modes.extend(&trial.modes),
                Some(&(ModeChange::Switch(next) | ModeChange::Push(next))) if ending.doubts.is_empty() => {
                    modes.extend([next])
                }
                _ => return (0..count).map(ModeId::new).collect(),
            }
        }
    }
    modes
}
