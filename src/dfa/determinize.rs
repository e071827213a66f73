//! The subset construction, depth first with an explicit stack, as in the paper.
//!
//! A set gets its number when it is first met. It is pushed every time that it is met, so a set
//! that still waits moves to the top. The paper's state numbers depend on both habits.

use std::cell::Cell;

use foldhash::fast::FixedState;
use indexmap::IndexSet;

use super::{Accept, Dfa, NO_STATE};
use crate::charset::{Alphabet, CharSet};
use crate::diagnostic::{Diagnostic, grouped};
use crate::ids::{CharClassId, DfaStateId, NfaStateId, RuleId};
use crate::nfa::Nfa;
use crate::spec::{Rule, Spec};

/// The result of the subset construction, and how it came about.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Determinized {
    /// The automaton.
    pub dfa: Dfa,
    /// The NFA states that each state stands for, ascending.
    pub subsets: Vec<Box<[NfaStateId]>>,
    /// The states in the order that their rows were filled.
    pub expansion_order: Vec<DfaStateId>,
}

/// What all the subset constructions of one grammar may spend.
pub(crate) struct Budget {
    max_states: usize,
    work: Cell<usize>,
}

impl Budget {
    pub const DEFAULT_MAX_STATES: usize = 200_000;
    /// Few states can still be huge, so table cells and subset members are bounded in proportion.
    const CELLS_PER_STATE: usize = 400;
    const WORK_PER_STATE: usize = 1_000;
    /// A step in finding the classes of characters, and then each label's, is worth this many others.
    const WORK_PER_PIECE: usize = 10;
    /// Each `!`, `~` and trailing context needs constructions of its own, however small.
    const WORK_PER_CONSTRUCTION: usize = 3_000;

    pub fn new(max_states: usize) -> Self {
        Self { max_states: max_states.min(u32::MAX as usize - 1), work: Cell::new(0) }
    }

    /// The limit that a construction of this size has passed, if any.
    fn passed(&self, states: usize, cells: usize) -> Option<String> {
        let scale = self.max_states.max(Self::DEFAULT_MAX_STATES);
        let limits = [
            (states, self.max_states, "DFA states"),
            (cells, scale.saturating_mul(Self::CELLS_PER_STATE), "DFA table cells and subset members"),
            (self.work.get(), scale.saturating_mul(Self::WORK_PER_STATE), "steps of determinization"),
        ];
        limits
            .iter()
            .find(|(used, limit, _)| used > limit)
            .map(|(_, limit, what)| format!("{} {what}", grouped(*limit)))
    }

    fn spend(&self, work: usize) {
        self.work.set(self.work.get() + work);
    }
}

type Subsets = IndexSet<Box<[NfaStateId]>, FixedState>;
type Labels<'n> = IndexSet<&'n CharSet, FixedState>;

pub(crate) fn determinize(nfa: &Nfa, spec: &Spec, budget: &Budget) -> Result<Determinized, Box<Diagnostic>> {
    let labels: Labels = nfa.states.iter().flat_map(|row| row.edges()).map(|edge| edge.0).collect();
    let alphabet = alphabet_of(&labels, nfa, spec, budget)?;
    let width = alphabet.classes().len();
    let mut classes_of: Vec<Option<Vec<CharClassId>>> = vec![None; labels.len()];

    let mut numbering = Numbering { nfa, subsets: Subsets::default(), members: 0, seen: vec![false; nfa.states.len()] };
    let starts: Vec<_> = nfa.starts.iter().map(|start| start.map(|state| numbering.number(&mut vec![state]))).collect();
    let mut stack: Vec<_> = starts.iter().flat_map(|start| start.both()).rev().collect();
    let (mut targets, mut is_expanded, mut expansion_order) = (Vec::new(), Vec::new(), Vec::new());
    let mut reached: Vec<Vec<NfaStateId>> = vec![Vec::new(); width];
    let (mut previous, mut closure) = (Vec::new(), Vec::new());
    let check = |numbering: &Numbering, waiting: usize| {
        let states = numbering.subsets.len();
        match budget.passed(states, states * width + numbering.members + waiting) {
            Some(limit) => Err(past_limit(&limit, most_varied_rule(nfa, spec, &numbering.subsets))),
            None => Ok(()),
        }
    };

    while let Some(state) = stack.pop() {
        is_expanded.resize(numbering.subsets.len(), false);
        if std::mem::replace(&mut is_expanded[state.index()], true) {
            continue;
        }
        expansion_order.push(state);
        targets.resize(numbering.subsets.len() * width, NO_STATE);
        let mut waiting = 0;
        for (label, next) in numbering.subsets[state.index()].iter().flat_map(|&member| nfa[member].edges()) {
            let label_index = labels.get_index_of(label).expect("every label was collected");
            let classes = classes_of[label_index].get_or_insert_with(|| alphabet.classes_in(label));
            classes.iter().for_each(|class| reached[class.index()].extend_from_slice(next));
            waiting += classes.len() * next.len();
            if waiting > 1 << 20 {
                check(&numbering, waiting)?;
            }
        }
        budget.spend(waiting + width + 4 * numbering.subsets[state.index()].len());

        // Neighbouring classes often reach the same states, which are then looked up once.
        let mut target = NO_STATE;
        previous.clear();
        for (class, next) in reached.iter_mut().enumerate().filter(|(_, next)| !next.is_empty()) {
            if *next != previous {
                closure.clone_from(next);
                target = numbering.number(&mut closure);
                budget.spend(4 * closure.len());
                check(&numbering, 0)?;
                std::mem::swap(next, &mut previous);
                if is_expanded.get(target.index()) != Some(&true) {
                    stack.push(target);
                }
            }
            next.clear();
            targets[state.index() * width + class] = target;
        }
    }

    let subsets: Vec<_> = numbering.subsets.into_iter().collect();
    let accepts = subsets.iter().map(|subset| winners(&nfa.accepted_by(subset), spec)).collect();
    Ok(Determinized { dfa: Dfa { alphabet, targets, accepts, starts }, subsets, expansion_order })
}

fn alphabet_of(labels: &Labels, nfa: &Nfa, spec: &Spec, budget: &Budget) -> Result<Alphabet, Box<Diagnostic>> {
    budget.spend(Budget::WORK_PER_CONSTRUCTION);
    budget.spend(Alphabet::cost(labels.iter().copied()).saturating_mul(Budget::WORK_PER_PIECE));
    let Some(limit) = budget.passed(0, 0) else { return Ok(Alphabet::new(labels.iter().copied())) };
    let mut edges = vec![0; spec.rules.len()];
    for row in &nfa.states {
        let targets = row.edges().flat_map(|edge| edge.1);
        targets.filter_map(|&target| nfa[target].rule).for_each(|rule| edges[rule.index()] += 1);
    }
    Err(past_limit(&limit, highest(spec, edges)))
}

/// Gives each set of NFA states its place in the order of meeting.
struct Numbering<'a> {
    nfa: &'a Nfa,
    subsets: Subsets,
    members: usize,
    seen: Vec<bool>,
}

impl Numbering<'_> {
    fn number(&mut self, states: &mut Vec<NfaStateId>) -> DfaStateId {
        self.nfa.close(states, &mut self.seen);
        DfaStateId::new(self.subsets.get_index_of(states.as_slice()).unwrap_or_else(|| {
            self.members += states.len();
            self.subsets.insert_full(states.as_slice().into()).0
        }))
    }
}

fn winners(rules: &[RuleId], spec: &Spec) -> Option<Accept> {
    let rule = rules.iter().copied().min_by_key(|&rule| spec.rank(rule))?;
    Some(Accept { rule, in_word: rules.iter().copied().find(|&rule| !spec[rule].is_literal) })
}

/// The rule whose states vary most among the latest subsets.
fn most_varied_rule<'s>(nfa: &Nfa, spec: &'s Spec, subsets: &Subsets) -> Option<&'s Rule> {
    let mut shapes: IndexSet<(RuleId, Vec<NfaStateId>)> = IndexSet::new();
    let mut variety = vec![0usize; spec.rules.len()];
    let mut members = 0;
    for subset in subsets.iter().rev().take(1000) {
        let mut by_rule: indexmap::IndexMap<RuleId, Vec<NfaStateId>> = Default::default();
        for (rule, &state) in subset.iter().filter_map(|state| Some((nfa[*state].rule?, state))) {
            by_rule.entry(rule).or_default().push(state);
        }
        for shape in by_rule {
            variety[shape.0.index()] += usize::from(shapes.insert(shape.clone()));
        }
        members += subset.len();
        if members > 2_000_000 {
            break;
        }
    }
    highest(spec, variety)
}

/// The first of the rules with the highest score.
fn highest(spec: &Spec, scores: Vec<usize>) -> Option<&Rule> {
    spec.rules.iter().zip(scores).rev().max_by_key(|&(_, score)| score).map(|(rule, _)| rule)
}

fn past_limit(limit: &str, culprit: Option<&Rule>) -> Box<Diagnostic> {
    let message = format!("{} passes the limit of {limit}", culprit.map_or("the grammar", |rule| &rule.name));
    let error = Diagnostic::error(culprit.map(|rule| rule.span), message);
    Box::new(error.help("simplify the rule, or raise the limit with `--max-states`"))
}
