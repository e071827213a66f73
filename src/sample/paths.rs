//! Short, readable ways into the states of an automaton and out of them.

use std::collections::VecDeque;

use indexmap::IndexMap;

use crate::charset::{CharSet, strangeness};
use crate::dfa::Dfa;
use crate::ids::{DfaStateId, TokenId};
use crate::spec::Spec;

/// How many states an ending is tried on, to see how many it tells from the right one.
const MOST_RIVALS: usize = 200;
const MOST_CANDIDATE_ENDINGS: usize = 16;
const MOST_TELLING_ENDINGS: usize = 3;

/// All the transitions from one state to another.
pub(super) struct Edge {
    pub label: CharSet,
    pub example: char,
    pub target: DfaStateId,
}

/// The states that a start leads to, nearest first, each with the step that first reached it.
pub(super) struct WaysIn(IndexMap<DfaStateId, Option<(DfaStateId, char)>>);

impl WaysIn {
    pub fn states(&self) -> impl Iterator<Item = DfaStateId> {
        self.0.keys().copied()
    }

    /// The steps from `state` back to the start.
    pub fn steps_back(&self, state: DfaStateId) -> impl Iterator<Item = (DfaStateId, char)> {
        std::iter::successors(self.0[&state], |(before, _)| self.0[before])
    }

    /// A shortest text that leads to `state`.
    pub fn text(&self, state: DfaStateId) -> String {
        let backwards: Vec<_> = self.steps_back(state).map(|(_, c)| c).collect();
        backwards.into_iter().rev().collect()
    }
}

pub(super) struct Paths<'l> {
    pub dfa: &'l Dfa,
    spec: &'l Spec,
    /// For each state, the plainest edge first.
    edges: Vec<Vec<Edge>>,
    /// For each state, how far the nearest final state is. Errors count only where nothing else is in reach.
    distances: Vec<Option<(bool, usize)>>,
}

impl<'l> Paths<'l> {
    pub fn new(dfa: &'l Dfa, spec: &'l Spec) -> Self {
        let edges_of = |state| {
            let edge = |(label, target): (CharSet, _)| Some(Edge { example: label.example()?, label, target });
            let mut edges: Vec<_> = dfa.edges(state).into_iter().filter_map(edge).collect();
            edges.sort_by_key(|edge| strangeness(edge.example));
            edges
        };
        let mut paths = Self { dfa, spec, edges: dfa.states().map(edges_of).collect(), distances: Vec::new() };
        paths.distances = paths.measure();
        paths
    }

    /// Searches backwards from the states that accept tokens, and then from those that accept errors.
    fn measure(&self) -> Vec<Option<(bool, usize)>> {
        let predecessors = self.dfa.predecessors();
        let mut distances = vec![None; predecessors.len()];
        for is_error in [false, true] {
            let goals = self.dfa.states().filter(|&state| self.ends_in_error(state) == Some(is_error));
            let mut queue: VecDeque<_> = goals.map(|state| (state, 0)).collect();
            while let Some((state, distance)) = queue.pop_front() {
                if distances[state.index()].is_none() {
                    distances[state.index()] = Some((is_error, distance));
                    queue.extend(predecessors[state.index()].iter().map(|&source| (source, distance + 1)));
                }
            }
        }
        distances
    }

    /// Whether a match that ends in `state` is an error, if one can end there.
    pub fn ends_in_error(&self, state: DfaStateId) -> Option<bool> {
        self.dfa.accept(state).map(|accept| self.spec[accept.rule].action.emit.token() == Some(TokenId::ERROR))
    }

    pub fn edges(&self, state: DfaStateId) -> &[Edge] {
        &self.edges[state.index()]
    }

    pub fn ways_in(&self, start: DfaStateId) -> WaysIn {
        let mut reached = IndexMap::from([(start, None)]);
        let mut next = 0;
        while let Some((&state, _)) = reached.get_index(next) {
            for edge in self.edges(state) {
                reached.entry(edge.target).or_insert(Some((state, edge.example)));
            }
            next += 1;
        }
        WaysIn(reached)
    }

    /// A shortest text that finishes a token from `state`.
    pub fn ending(&self, mut state: DfaStateId) -> String {
        let mut text = String::new();
        while let Some((is_error, distance @ 1..)) = self.distances[state.index()] {
            let is_nearer = |edge: &&Edge| self.distances[edge.target.index()] == Some((is_error, distance - 1));
            let edge = self.edges(state).iter().find(is_nearer).expect("a distance was measured along an edge");
            text.push(edge.example);
            state = edge.target;
        }
        text
    }

    /// A few endings of `state` that together fail from as many other states as they can.
    ///
    /// `7` passes a lexer that goes to the wrong state on it, and `7.0` does not.
    pub fn telling_endings(&self, state: DfaStateId) -> Vec<String> {
        let outcome = |from, ending: &str| self.ends_in_error(self.dfa.walk(from, ending)?);
        let shortest = self.ending(state);
        let wanted = outcome(state, &shortest);
        let others = self.edges(state).iter().map(|edge| format!("{}{}", edge.example, self.ending(edge.target)));
        let others = others.filter(|ending| outcome(state, ending) == wanted).take(MOST_CANDIDATE_ENDINGS);
        let candidates: Vec<_> = std::iter::once(shortest).chain(others).collect();

        let mut rivals: Vec<_> = self.dfa.states().step_by(self.edges.len().div_ceil(MOST_RIVALS)).collect();
        let mut chosen = Vec::new();
        while chosen.len() < MOST_TELLING_ENDINGS {
            let passes = |rival: DfaStateId, ending: &str| outcome(rival, ending) == wanted;
            let passed_by = |ending: &&String| rivals.iter().filter(|&&rival| passes(rival, ending)).count();
            let best = candidates.iter().min_by_key(passed_by).expect("the shortest ending is a candidate");
            if !chosen.is_empty() && passed_by(&best) == rivals.len() {
                break;
            }
            rivals.retain(|&rival| passes(rival, best));
            chosen.push(best.clone());
        }
        chosen
    }
}
