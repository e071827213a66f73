//! The states of one stage that are to be shown, with their names, edges and columns.
//!
//! Parallel transitions are merged into one edge, and edges that read the same characters share a
//! label. All else about a state is worked out when asked for, so a view of a huge stage stays small.

use std::rc::Rc;

use foldhash::HashMap;
use indexmap::IndexSet;

use super::Refusal;
use super::automaton::{Automaton, Stage};
use super::columns::{Column, Label, Unions, columns_and_labels, union};
use super::names::Names;
use super::parts::{find_token, states_before};
use crate::lexer::Lexer;
use crate::text::charset::CharSet;
use crate::text::ids::{DfaStateId, NfaStateId, RuleId};
use crate::text::label::capitalized;
use crate::text::{fitted, grouped, tr, visible};

/// DFA states are named by their subsets unless one has more members than this.
const MAX_MEMBERS_IN_A_NAME: usize = 6;

#[derive(Clone)]
pub struct View<'l> {
    automaton: Automaton<'l>,
    names: Rc<Names>,
    has_subset_names: bool,
    starts: Rc<HashMap<usize, Vec<String>>>,
    /// By ascending id. The error state, if asked for, is last.
    pub states: Vec<State>,
    pub labels: Vec<Label>,
    /// In order of first appearance in the grammar, then ε if some edge reads nothing.
    pub columns: Vec<Column>,
    /// The token whose part this is.
    pub token: Option<String>,
    /// The state whose neighbourhood this is.
    pub centre: Option<usize>,
}

#[derive(Clone)]
pub struct State {
    /// The state's number in its stage. The error state has the first number that is free.
    pub id: usize,
    pub edges: Vec<Edge>,
    /// Whether it has edges to states outside the neighbourhood.
    pub is_cut: bool,
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub to: usize,
    /// An index into [`View::labels`].
    pub label: usize,
}

/// Why pruning removes a state.
#[derive(Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Useless {
    /// A state of the DFA from which no final state can be reached.
    Dead,
    /// A state of the NFA that no text leads to.
    Unreachable,
}

/// A state that the pruned DFA lacks.
#[derive(serde::Serialize)]
pub struct Removed {
    /// Its number in the DFA if it is dead, and in the NFA if it is unreachable.
    pub id: usize,
    pub name: String,
    pub reason: Useless,
    /// The grammar's names for it.
    pub origins: Vec<String>,
}

impl<'l> View<'l> {
    /// All of a stage, or with `token` the states on the way to that token.
    pub fn new(lexer: &'l Lexer, stage: Stage, token: Option<&str>, error_state: bool) -> Result<Self, Refusal> {
        let automaton = Automaton { lexer, stage };
        let found = token.map(|name| find_token(lexer.spec(), name)).transpose()?;
        let ids = match &found {
            Some((_, rules)) => states_before(automaton, rules),
            None => (0..automaton.size()).collect(),
        };
        let mut starts: HashMap<usize, Vec<String>> = HashMap::default();
        for (state, mode, is_anchored) in automaton.starts() {
            let mode = visible(&lexer.spec()[mode].name);
            starts.entry(state).or_default().push(if is_anchored { mode + " ^" } else { mode });
        }
        let mut view = Self {
            automaton,
            names: Rc::new(Names::new(lexer)),
            has_subset_names: lexer.determinized().subsets.iter().all(|set| set.len() <= MAX_MEMBERS_IN_A_NAME),
            starts: Rc::new(starts),
            states: Vec::new(),
            labels: Vec::new(),
            columns: Vec::new(),
            token: found.map(|(name, _)| name),
            centre: None,
        };
        view.fill(&ids, error_state);
        Ok(view)
    }

    /// The id of the state with this name, or else with this number.
    pub fn find(&self, name: &str) -> Result<usize, Refusal> {
        let bare = |name: &str| name.replace(['[', ']'], "");
        let (wanted, mut ids) = (bare(name), self.real_states().iter().map(|state| state.id));
        let named = ids.clone().find(|&id| bare(&self.name(id)) == wanted);
        named.or_else(|| ids.find(|&id| name.parse() == Ok(id))).ok_or_else(|| Refusal {
            cause: tr!("{automaton} has no state {name}", automaton = self.subject(), name = visible(name)),
            cure: tr!("name a state as this stage's table does, such as {name}", name = self.name(self.states[0].id)),
        })
    }

    /// The view of only `ids`, which ascend.
    pub(super) fn narrowed(&self, centre: usize, ids: &[usize]) -> Self {
        let mut view = Self {
            names: self.names.clone(),
            starts: self.starts.clone(),
            states: Vec::new(),
            labels: Vec::new(),
            columns: Vec::new(),
            token: self.token.clone(),
            centre: Some(centre),
            ..*self
        };
        view.fill(ids, self.has_error_state());
        let is_outside = |edge: &Edge| !self.is_error(edge.to) && ids.binary_search(&edge.to).is_err();
        for state in &mut view.states {
            let before = self.state(state.id);
            state.is_cut = before.is_cut || before.edges.iter().any(is_outside);
        }
        view
    }

    fn fill(&mut self, ids: &[usize], error_state: bool) {
        let automaton = self.automaton;
        let is_shown = |id: &usize| ids.len() == automaton.size() || ids.binary_search(id).is_ok();
        let mut sets = Unions::default();
        for &id in ids {
            let empty_moves = automaton.empty_moves(id).collect::<IndexSet<_>>().into_iter().map(|to| (to, Vec::new()));
            let moves = automaton.moves(id).into_iter().chain(empty_moves).filter(|(to, _)| is_shown(to));
            let edges = moves.map(|(to, parts)| Edge { to, label: sets.add(parts) }).collect();
            self.states.push(State { id, edges, is_cut: false });
        }
        let mut sets = sets.unions;
        if error_state {
            self.add_error_state(&mut sets);
        }
        (self.columns, self.labels) = columns_and_labels(&sets, self.lexer());
        let labels = &self.labels;
        for state in &mut self.states {
            state.edges.sort_by_key(|edge| (edge.to == automaton.size(), labels[edge.label].columns[0], edge.to));
        }
    }

    /// Leads every character of the view that a state cannot read to a new last state.
    fn add_error_state(&mut self, sets: &mut IndexSet<CharSet>) {
        let error = self.automaton.size();
        let used = union(sets.iter());
        let (mut readable, mut label_of) = (Unions::default(), HashMap::default());
        self.states.push(State { id: error, edges: Vec::new(), is_cut: false });
        for state in &mut self.states {
            let moves = (state.id != error).then(|| self.automaton.moves(state.id));
            let read = readable.add(moves.into_iter().flatten().flat_map(|(_, parts)| parts).collect());
            let label = *label_of.entry(read).or_insert_with(|| {
                let unread = used.minus(&readable.unions[read]);
                (!unread.is_empty()).then(|| sets.insert_full(unread).0)
            });
            state.edges.extend(label.map(|label| Edge { to: error, label }));
        }
    }

    pub fn lexer(&self) -> &'l Lexer {
        self.automaton.lexer
    }

    pub fn stage(&self) -> Stage {
        self.automaton.stage
    }

    /// How many states the whole stage has, without the error state.
    pub fn total(&self) -> usize {
        self.automaton.size()
    }

    pub fn is_error(&self, id: usize) -> bool {
        id == self.total()
    }

    pub fn has_error_state(&self) -> bool {
        self.states.last().is_some_and(|state| self.is_error(state.id))
    }

    /// The states but for the error state.
    pub fn real_states(&self) -> &[State] {
        &self.states[..self.states.len() - usize::from(self.has_error_state())]
    }

    /// The place in [`Self::states`] of a state of this view.
    pub fn place(&self, id: usize) -> usize {
        self.states.binary_search_by_key(&id, |state| state.id).expect("edges stay inside their view")
    }

    pub fn state(&self, id: usize) -> &State {
        &self.states[self.place(id)]
    }

    /// `A` in the NFA, `[AH]` or a number in the DFA, a number after that, and `X` for the error state.
    pub fn name(&self, id: usize) -> String {
        match self.stage() {
            _ if self.is_error(id) => self.names.error.clone(),
            Stage::Nfa => self.names.of(NfaStateId::new(id)),
            Stage::Dfa => self.dfa_name(id),
            Stage::Pruned | Stage::Minimal => id.to_string(),
        }
    }

    fn dfa_name(&self, id: usize) -> String {
        let subset = &self.lexer().determinized().subsets[id];
        if self.has_subset_names { self.names.of_subset(subset) } else { id.to_string() }
    }

    /// The modes that start in the state. `^` follows a mode's name for the beginning of a line.
    pub fn starts(&self, id: usize) -> &[String] {
        self.starts.get(&id).map_or(&[], Vec::as_slice)
    }

    /// Whether there is more than one start, so that each needs its mode's name.
    pub fn has_modes(&self) -> bool {
        self.starts.values().map(Vec::len).sum::<usize>() > 1
    }

    /// The rules of which a match may end in the state, the winner first.
    pub fn rules(&self, id: usize) -> Vec<RuleId> {
        if self.is_error(id) { Vec::new() } else { self.automaton.rules(id) }
    }

    /// The class that a final state gives, or the name of its skip rule.
    pub fn class(&self, id: usize) -> Option<&'l str> {
        let spec = self.lexer().spec();
        let of_winner = || self.rules(id).first().map(|&rule| spec.class_name(rule));
        let unreached = || self.automaton.would_accept(id).then_some(tr!("(no token)"));
        if self.is_error(id) {
            return (!spec.conventions.is_set_of_words).then_some(crate::grammar::spec::ERROR_CLASS);
        }
        of_winner().or_else(unreached)
    }

    /// The NFA states that a state of the DFA or the pruned DFA stands for.
    pub fn subset(&self, id: usize) -> Option<&'l [NfaStateId]> {
        if self.is_error(id) { None } else { self.automaton.subset(id) }
    }

    /// The pruned states that a state of the minimal DFA stands for.
    pub fn merged(&self, id: usize) -> Option<&'l [DfaStateId]> {
        if self.is_error(id) { None } else { self.automaton.merged(id) }
    }

    /// The rule that a state of the NFA was made for.
    pub fn owner(&self, id: usize) -> Option<RuleId> {
        self.lexer().nfa().states.get(id).filter(|_| self.stage() == Stage::Nfa)?.rule
    }

    /// What the state is made from: a rule, a subset such as `[AH]`, or pruned states such as `{3,7}`.
    pub fn origin(&self, id: usize) -> Option<String> {
        if self.stage() == Stage::Nfa {
            return self.nfa_origin(id);
        }
        let numbers = |group: &[DfaStateId]| group.iter().map(DfaStateId::to_string).collect::<Vec<_>>().join(",");
        let subset = self.subset(id).map(|subset| self.names.of_subset(subset));
        subset.or_else(|| self.merged(id).map(|group| format!("{{{}}}", numbers(group))))
    }

    fn nfa_origin(&self, id: usize) -> Option<String> {
        let (spec, row) = (self.lexer().spec(), self.lexer().nfa().states.get(id)?);
        let name = row.source().map(|helper| &spec[helper].name).or(row.rule.map(|rule| &spec[rule].name));
        name.map(|name| visible(name))
    }

    /// Why the next stage lacks this state of the NFA or the DFA, if it does.
    pub fn useless(&self, id: usize) -> Option<Useless> {
        let pruned = self.lexer().pruned();
        match self.stage() {
            Stage::Nfa => pruned.unreachable.binary_search(&NfaStateId::new(id)).ok().map(|_| Useless::Unreachable),
            Stage::Dfa => pruned.dead.binary_search(&DfaStateId::new(id)).ok().map(|_| Useless::Dead),
            Stage::Pruned | Stage::Minimal => None,
        }
    }

    /// What pruning removed, if this is a view of the pruned DFA.
    pub fn removed(&self) -> Vec<Removed> {
        if self.stage() != Stage::Pruned {
            return Vec::new();
        }
        let removed = |id, name, reason, members: &[NfaStateId]| {
            let origins: IndexSet<_> = members.iter().filter_map(|member| self.nfa_origin(member.index())).collect();
            Removed { id, name, reason, origins: origins.into_iter().collect() }
        };
        let (pruned, subsets) = (self.lexer().pruned(), &self.lexer().determinized().subsets);
        let dead = pruned.dead.iter().map(|state| state.index());
        let dead = dead.map(|id| removed(id, self.dfa_name(id), Useless::Dead, &subsets[id]));
        let unreachable = pruned.unreachable.iter();
        dead.chain(unreachable.map(|&id| removed(id.index(), self.names.of(id), Useless::Unreachable, &[id]))).collect()
    }

    /// The state's row of the table: for each column, the names of its targets with commas between.
    pub fn cells(&self, state: &State) -> Vec<String> {
        let mut cells = vec![String::new(); self.columns.len()];
        let mut edges: Vec<_> = state.edges.iter().map(|edge| (self.name(edge.to), edge.label)).collect();
        edges.sort_by(|(a, _), (b, _)| (a.len(), a).cmp(&(b.len(), b)));
        for (name, label) in edges {
            for &column in &self.labels[label].columns {
                let comma = if cells[column].is_empty() { "" } else { "," };
                cells[column].extend([comma, &name]);
            }
        }
        cells
    }

    fn subject(&self) -> String {
        let stage = self.stage().title();
        match &self.token {
            Some(token) => tr!("the {stage}'s part for {token}", stage, token = fitted(&visible(token), 60)),
            None => tr!("the {stage}", stage),
        }
    }

    /// Which stage this is, and how much of it.
    pub fn title(&self) -> String {
        let mut subject = self.subject();
        if let Some(centre) = self.centre {
            subject = tr!("{subject}, in the neighbourhood of state {name}", subject, name = self.name(centre));
        }
        let (shown, count) = (self.real_states().len(), self.total());
        let mut states = if shown == count {
            tr!("{count} state" | "{count} states", count)
        } else {
            tr!("{shown} of {count} state" | "{shown} of {count} states", count, shown = grouped(shown))
        };
        if self.has_error_state() {
            states = tr!("{states}, and the error state {name}", states, name = self.names.error);
        }
        format!("{}: {states}", capitalized(&subject))
    }
}
