//! The operators that need a deterministic automaton: `!`, `~`, and a head that is not empty.

use super::Dfa;
use crate::charset::CharSet;
use crate::ids::{DfaStateId, NfaStateId, RuleId};
use crate::nfa::{Nfa, Rework, Start};

/// The reworked language of `dfa`, as an automaton with one target for each label.
pub(crate) fn rework(dfa: &Dfa, rework: Rework, rule: RuleId) -> Nfa {
    if rework == Rework::Decode {
        return super::decode::decode(dfa, rule);
    }
    let mut nfa = Nfa::default();
    let start = nfa.add_state();
    nfa.starts.push(Start::unanchored(start));
    // Only what stays reachable is copied. `None` is the error state.
    let mut copy_of: foldhash::HashMap<Option<DfaStateId>, NfaStateId> = Default::default();
    let mut waiting = vec![(Some(dfa.starts[0].state), start)];
    while let Some((state, copy)) = waiting.pop() {
        let was_final = state.is_some_and(|state| dfa.accept(state).is_some());
        let mut edges: Vec<_> =
            state.iter().flat_map(|&state| dfa.edges(state)).map(|(label, to)| (label, Some(to))).collect();
        let is_final = match rework {
            Rework::Complement => {
                let read = CharSet::of_ranges(edges.iter().flat_map(|edge| edge.0.ranges()).copied());
                edges.push((read.complement(), None));
                !was_final
            }
            Rework::ShortestMatches => {
                edges.retain(|_| !was_final);
                was_final
            }
            Rework::WithoutEmptyWord => was_final && copy != start,
            Rework::Decode => unreachable!("it has a construction of its own"),
        };
        nfa.states[copy.index()].accepts.extend(is_final.then_some(rule));
        for (label, target) in edges.into_iter().filter(|edge| !edge.0.is_empty()) {
            let target_copy = *copy_of.entry(target).or_insert_with(|| {
                let fresh = nfa.add_state();
                waiting.push((target, fresh));
                fresh
            });
            nfa.add_edge(copy, Some(label), target_copy);
        }
    }
    nfa
}
