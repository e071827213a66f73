//! What the subset construction may spend, and which rule is blamed when it spends more.
//!
//! `(a|b)*a(a|b){30}` needs over two thousand million states, so a short grammar could take all the
//! memory and time there is. Three things are bounded: states, cells of memory, and steps of work.

use foldhash::HashSet;
use indexmap::IndexMap;

use super::subsets::Subsets;
use crate::automata::nfa::{Labels, Nfa};
use crate::grammar::spec::{Rule, Spec};
use crate::text::charset::Alphabet;
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::ids::{DfaStateId, NfaStateId, RuleId};
use crate::text::{grouped, tr};

pub(crate) const DEFAULT_MAX_STATES: usize = 200_000;

// Few states can still be huge, so cells and work are bounded in proportion to the limit on states.
const CELLS_PER_STATE: u64 = 400;
const WORK_PER_STATE: u64 = 1_000;

/// The cost of one step in finding the classes of characters, and then those of each label.
const WORK_PER_PIECE: u64 = 10;
/// The cost of handling one member of a subset.
const WORK_PER_MEMBER: u64 = 4;
/// Each `!`, `~` and trailing context needs constructions of its own, however small.
const WORK_PER_CONSTRUCTION: u64 = 3_000;

/// Moves that gather fewer states than this are no danger to the memory.
const MAX_UNCHECKED_MOVE: u64 = 1 << 20;

// How much is looked at to find the rule to blame.
const MAX_BLAME_SUBSETS: usize = 1_000;
const MAX_BLAME_MEMBERS: usize = 2_000_000;

/// What the constructions of one grammar may spend: states and cells each, and work all together.
pub(crate) struct Budget {
    max_states: u64,
    max_cells: u64,
    max_work: u64,
    work: u64,
}

impl Budget {
    pub fn new(max_states: usize) -> Self {
        // The last 32-bit number is taken: it stands for no state.
        let max_states = (max_states as u64).min(u64::from(u32::MAX) - 1);
        let scale = max_states.max(DEFAULT_MAX_STATES as u64);
        Self { max_states, max_cells: scale * CELLS_PER_STATE, max_work: scale * WORK_PER_STATE, work: 0 }
    }

    /// Counts the work of finding the classes of characters, before it is done.
    pub(super) fn count_alphabet(&mut self, labels: &Labels, nfa: &Nfa, spec: &Spec) -> Result<(), Box<Diagnostic>> {
        self.spend(WORK_PER_CONSTRUCTION);
        self.spend(Alphabet::cost(labels.iter().copied()).saturating_mul(WORK_PER_PIECE));
        match self.passed_limit(0, 0) {
            Some(limit) => Err(past_limit(limit, rule_with_most_edges(nfa, spec))),
            None => Ok(()),
        }
    }

    fn spend(&mut self, work: u64) {
        self.work = self.work.saturating_add(work);
    }

    /// The limit that a construction of this size has passed, and what that limit counts.
    fn passed_limit(&self, states: u64, cells: u64) -> Option<(u64, &'static str)> {
        if states > self.max_states {
            Some((self.max_states, tr!("DFA states")))
        } else if cells > self.max_cells {
            Some((self.max_cells, tr!("DFA table cells and subset members")))
        } else if self.work > self.max_work {
            Some((self.max_work, tr!("steps of determinization")))
        } else {
            None
        }
    }
}

/// Holds one construction to the budget.
pub(super) struct Limits<'a> {
    budget: &'a mut Budget,
    nfa: &'a Nfa,
    spec: &'a Spec,
    /// The cells in one row of the table.
    width: u64,
}

impl<'a> Limits<'a> {
    pub fn new(budget: &'a mut Budget, nfa: &'a Nfa, spec: &'a Spec, alphabet: &Alphabet) -> Self {
        Self { budget, nfa, spec, width: alphabet.classes().len() as u64 }
    }

    /// Fails if the states `gathered` so far for the moves of one subset take too much memory.
    #[inline]
    pub fn check_gathered(&self, gathered: u64, subsets: &Subsets) -> Result<(), Box<Diagnostic>> {
        if gathered > MAX_UNCHECKED_MOVE { self.check(gathered, subsets) } else { Ok(()) }
    }

    /// Counts the work of finding the moves from `state`.
    pub fn count_moves(&mut self, state: DfaStateId, gathered: u64, subsets: &Subsets) {
        self.budget.spend(gathered + self.width + WORK_PER_MEMBER * subsets[state].len() as u64);
    }

    /// Counts the work of the closure that gave `state`, and fails past any limit.
    pub fn count_closure(&mut self, state: DfaStateId, subsets: &Subsets) -> Result<(), Box<Diagnostic>> {
        self.budget.spend(WORK_PER_MEMBER * subsets[state].len() as u64);
        self.check(0, subsets)
    }

    fn check(&self, gathered: u64, subsets: &Subsets) -> Result<(), Box<Diagnostic>> {
        let states = subsets.len() as u64;
        match self.budget.passed_limit(states, states * self.width + subsets.members + gathered) {
            Some(limit) => Err(past_limit(limit, most_varied_rule(self.nfa, self.spec, subsets))),
            None => Ok(()),
        }
    }
}

fn rule_with_most_edges<'s>(nfa: &Nfa, spec: &'s Spec) -> Option<&'s Rule> {
    let mut edges = vec![0; spec.rules.len()];
    for (_, targets) in nfa.states.iter().flat_map(|row| row.edges()) {
        for rule in targets.iter().filter_map(|&target| nfa[target].root) {
            edges[rule.index()] += 1;
        }
    }
    highest(spec, edges)
}

/// The rule whose own states come in the most combinations among the newest subsets.
fn most_varied_rule<'s>(nfa: &Nfa, spec: &'s Spec, subsets: &Subsets) -> Option<&'s Rule> {
    let mut seen = HashSet::default();
    let mut combinations = vec![0; spec.rules.len()];
    let mut members = 0;
    for subset in subsets.newest_first().take(MAX_BLAME_SUBSETS) {
        let mut states_of: IndexMap<RuleId, Vec<NfaStateId>> = IndexMap::new();
        for &state in subset {
            if let Some(rule) = nfa[state].root {
                states_of.entry(rule).or_default().push(state);
            }
        }
        for (rule, states) in states_of {
            if seen.insert(states) {
                combinations[rule.index()] += 1;
            }
        }
        members += subset.len();
        if members > MAX_BLAME_MEMBERS {
            break;
        }
    }
    highest(spec, combinations)
}

/// The first of the rules with the highest score.
fn highest(spec: &Spec, scores: Vec<usize>) -> Option<&Rule> {
    spec.rules.iter().zip(scores).rev().max_by_key(|&(_, score)| score).map(|(rule, _)| rule)
}

fn past_limit((limit, what): (u64, &str), culprit: Option<&Rule>) -> Box<Diagnostic> {
    let name = culprit.map_or(tr!("the grammar"), |rule| &rule.name);
    let limit = grouped(usize::try_from(limit).unwrap_or(usize::MAX));
    let error = Diagnostic::error(
        Problem::DfaTooLarge,
        culprit.map(|rule| rule.span),
        tr!("{name} passes the limit of {limit} {what}", name, limit, what),
    );
    Box::new(error.help(tr!("simplify the rule, or raise the limit with `--max-states`")))
}
