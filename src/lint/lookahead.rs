//! Where the scanner may read any amount of text past the end of a token.
//!
//! Rollback is unbounded if a final state leads into a loop of states that are not final.

use std::collections::VecDeque;

use foldhash::HashSet;

use super::Stages;
use super::contest::Contest;
use super::words::ShortestWords;
use crate::dfa::Dfa;
use crate::diagnostic::Diagnostic;
use crate::ids::{DfaStateId, RuleId};
use crate::spec::Spec;

/// One note for each rule that the scanner may follow without bound, while it holds a shorter match.
pub(super) fn rollbacks(spec: &Spec, dfa: &Dfa, words: &ShortestWords) -> Vec<Diagnostic> {
    let predecessors = dfa.predecessors();
    let is_endless = dfa.endless_states(&predecessors, |state| dfa.accept(state).is_none());
    let goals = nearest_rules(dfa, &predecessors);
    let endless_steps = |state| {
        let steps = words.letters.iter().filter_map(move |&(class, c)| Some((c, dfa.next(state, class)?)));
        steps.filter(|(_, target)| is_endless[target.index()])
    };
    let mut walk_of = vec![None; is_endless.len()];
    let (mut notes, mut blamed) = (Vec::new(), HashSet::default());
    for &matched in words.order.iter().filter(|&&state| words.last_char(state).is_some()) {
        let Some(accept) = dfa.accept(matched) else { continue };
        for (c, first) in endless_steps(matched) {
            // The rule to blame is the one that loops, so walk on until a state comes again.
            let mut state = first;
            while walk_of[state.index()].is_none() {
                walk_of[state.index()] = Some(first);
                state = endless_steps(state).next().expect("an endless state leads to another").1;
            }
            let goal = goals[state.index()].filter(|_| walk_of[state.index()] == Some(first));
            if let Some(goal) =
                goal.filter(|&goal| notes.len() < Diagnostic::MOST_KEPT && blamed.insert(spec[goal].span))
            {
                notes.push(
                    rollback(spec, accept.rule, goal).example(words.example(matched).map(|text| format!("{text}{c}"))),
                );
            }
        }
    }
    notes
}

fn rollback(spec: &Spec, matched: RuleId, goal: RuleId) -> Diagnostic {
    let (short, long) = (&spec[matched], &spec[goal]);
    let cause = format!(
        "unbounded rollback: after a match of {}, the scanner may read any amount of text for {} and give it back",
        short.name, long.name
    );
    let note = Diagnostic::note(long.span, cause)
        .help("the scan still takes linear time; if the unfinished text is a mistake, match it with an error rule");
    if short.span == long.span { note } else { note.related(short.span, "the shorter match") }
}

/// One note for each rule whose trailing context may be of any length.
pub(super) fn long_contexts(stages: &Stages, contest: &Contest) -> Vec<Diagnostic> {
    let mut noted = HashSet::default();
    let has_loop = |dfa: &Dfa| dfa.endless_states(&dfa.predecessors(), |_| true).contains(&true);
    let long = stages.contexts.iter().filter(|(rule, dfa)| has_loop(dfa) && noted.insert(stages.spec[*rule].span));
    let note = |&(rule, _): &(RuleId, &Dfa)| {
        let cause =
            format!("unbounded look-ahead: the trailing context of {} has no longest text", stages.spec[rule].name);
        Diagnostic::note(stages.spec[rule].span, cause)
            .help("a context is read again after every match: give its repeats a bound if it can be long")
            .example(contest.example(rule))
    };
    long.map(note).take(Diagnostic::MOST_KEPT).collect()
}

/// For each state, the winner in the nearest final state.
fn nearest_rules(dfa: &Dfa, predecessors: &[Vec<DfaStateId>]) -> Vec<Option<RuleId>> {
    let mut rules: Vec<_> = dfa.states().map(|state| dfa.accept(state).map(|accept| accept.rule)).collect();
    let mut queue: VecDeque<_> = dfa.states().filter(|state| rules[state.index()].is_some()).collect();
    while let Some(state) = queue.pop_front() {
        for &source in &predecessors[state.index()] {
            if rules[source.index()].is_none() {
                rules[source.index()] = rules[state.index()];
                queue.push_back(source);
            }
        }
    }
    rules
}
