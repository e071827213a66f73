//! Short, readable ways into the states of an automaton and out of them.

use std::collections::VecDeque;

use indexmap::IndexMap;

use crate::charset::{CharSet, strangeness};
use crate::dfa::Dfa;
use crate::ids::{DfaStateId, RuleId, TokenId};
use crate::spec::{Emit, Spec};

/// How many states an ending is tried on, to see how many it tells from the right one.
const MOST_RIVALS: usize = 200;
const MOST_CANDIDATE_ENDINGS: usize = 16;
const MOST_TELLING_ENDINGS: usize = 3;
const MOST_RIVAL_ENDINGS: usize = 2;
const MOST_STATES_AHEAD: usize = 32;
const USUAL_NEAR_MISSES: usize = 8;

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
        self.nearest(start, usize::MAX)
    }

    /// The ways from `start` into about `most` states.
    fn nearest(&self, start: DfaStateId, most: usize) -> WaysIn {
        let mut reached = IndexMap::from([(start, None)]);
        let mut next = 0;
        while let Some((&state, _)) = reached.get_index(next).filter(|_| reached.len() < most) {
            for edge in self.edges(state) {
                reached.entry(edge.target).or_insert(Some((state, edge.example)));
            }
            next += 1;
        }
        WaysIn(reached)
    }

    /// Roughly how many bytes it takes to give each transition and each near miss a word.
    pub fn sample_size(&self) -> usize {
        let mut depths = vec![None; self.edges.len()];
        for ways_in in self.dfa.starts().iter().flat_map(|start| start.both()).map(|start| self.ways_in(start)) {
            for (state, step) in ways_in.0 {
                let depth = step.and_then(|(before, _)| depths[before.index()]).map_or(0, |depth| depth + 1);
                depths[state.index()].get_or_insert(depth);
            }
        }
        let size = |state: DfaStateId| {
            let transitions = ('\0'..='\x7F').filter(|&c| self.dfa.step(state, c).is_some()).count();
            let length = depths[state.index()]? + self.distances[state.index()]?.1 + 2;
            Some((transitions + USUAL_NEAR_MISSES) * length)
        };
        self.dfa.states().filter_map(size).fold(0, usize::saturating_add)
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

    /// Short endings of `state` for the other patterns that are still in the running there.
    ///
    /// Where a loose rule lies under a strict one, the shortest ending tests only the loose one.
    pub fn rival_endings(&self, state: DfaStateId) -> Vec<String> {
        let winner = |end| self.dfa.accept(end).map(|accept| accept.rule);
        let mut seen = Vec::from_iter(self.dfa.walk(state, &self.ending(state)).and_then(winner));
        let is_new = |&end: &DfaStateId| {
            let is_pattern = |rule: &RuleId| !matches!(self.spec[*rule].action.emit, Emit::Token(_));
            winner(end).filter(|rule| is_pattern(rule) && !seen.contains(rule)).map(|rule| seen.push(rule)).is_some()
        };
        let ways = self.nearest(state, MOST_STATES_AHEAD);
        ways.states().filter(is_new).take(MOST_RIVAL_ENDINGS).map(|end| ways.text(end)).collect()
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
        chosen.extend(self.rival_endings(state));
        chosen
    }
}
