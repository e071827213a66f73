//! The four stages behind one interface, in which a state is a plain number.

use indexmap::IndexMap;

use crate::automata::dfa::Dfa;
use crate::lexer::Lexer;
use crate::text::charset::CharSet;
use crate::text::ids::{DfaStateId, ModeId, NfaStateId, RuleId};
use crate::text::tr;

/// A stage of the construction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Stage {
    Nfa,
    Dfa,
    Pruned,
    Minimal,
}

impl Stage {
    pub const ALL: &[Self] = &[Self::Nfa, Self::Dfa, Self::Pruned, Self::Minimal];

    pub fn title(self) -> &'static str {
        match self {
            Self::Nfa => tr!("NFA"),
            Self::Dfa => tr!("DFA"),
            Self::Pruned => tr!("pruned DFA"),
            Self::Minimal => tr!("minimal DFA"),
        }
    }
}

/// One stage of one lexer.
#[derive(Clone, Copy)]
pub(super) struct Automaton<'l> {
    pub lexer: &'l Lexer,
    pub stage: Stage,
}

impl<'l> Automaton<'l> {
    fn dfa(self) -> Option<&'l Dfa> {
        match self.stage {
            Stage::Nfa => None,
            Stage::Dfa => Some(&self.lexer.determinized().dfa),
            Stage::Pruned => Some(&self.lexer.pruned().dfa),
            Stage::Minimal => Some(&self.lexer.minimized().dfa),
        }
    }

    pub fn size(self) -> usize {
        self.dfa().map_or(self.lexer.nfa().states.len(), |dfa| dfa.states().len())
    }

    /// Each start state with its mode, and whether it is the one for the beginning of a line.
    pub fn starts(self) -> Vec<(usize, ModeId, bool)> {
        let pairs: Vec<_> = match self.dfa() {
            Some(dfa) => dfa.starts().iter().map(|start| start.both().map(DfaStateId::index)).collect(),
            None => self.lexer.nfa().starts.iter().map(|start| start.both().map(NfaStateId::index)).collect(),
        };
        let mut starts = Vec::new();
        for (mode, [usual, anchored]) in pairs.into_iter().enumerate() {
            starts.push((usual, ModeId::new(mode), false));
            if anchored != usual {
                starts.push((anchored, ModeId::new(mode), true));
            }
        }
        starts
    }

    /// Each target of `state`, with the sets of characters that lead there.
    pub fn moves(self, state: usize) -> IndexMap<usize, Vec<&'l CharSet>, foldhash::fast::FixedState> {
        let mut moves: IndexMap<usize, Vec<_>, _> = IndexMap::default();
        if let Some(dfa) = self.dfa() {
            for (class, target) in dfa.transitions(DfaStateId::new(state)) {
                moves.entry(target.index()).or_default().push(&dfa.alphabet().classes()[class.index()]);
            }
        } else {
            for (label, targets) in self.lexer.nfa().states[state].edges() {
                for target in targets.iter() {
                    moves.entry(target.index()).or_default().push(label);
                }
            }
        }
        moves
    }

    /// The states that `state` reaches without reading.
    pub fn empty_moves(self, state: usize) -> impl Iterator<Item = usize> {
        let targets = if self.stage == Stage::Nfa { &self.lexer.nfa().states[state].epsilon[..] } else { &[] };
        targets.iter().map(|target| target.index())
    }

    /// The NFA states that a state of the DFA or the pruned DFA stands for.
    pub fn subset(self, state: usize) -> Option<&'l [NfaStateId]> {
        let subsets = &self.lexer.determinized().subsets;
        match self.stage {
            Stage::Dfa => Some(&subsets[state]),
            Stage::Pruned => Some(&subsets[self.lexer.pruned().kept[state].index()]),
            Stage::Nfa | Stage::Minimal => None,
        }
    }

    /// The pruned states that a state of the minimal DFA stands for.
    pub fn merged(self, state: usize) -> Option<&'l [DfaStateId]> {
        (self.stage == Stage::Minimal).then(|| &self.lexer.minimized().groups[state][..])
    }

    /// Whether `state` is a final one of a helper that no rule reaches.
    pub fn would_accept(self, state: usize) -> bool {
        self.stage == Stage::Nfa && self.lexer.nfa().states[state].would_accept
    }

    /// The rules of which a match may end in `state`, the winner first.
    pub fn rules(self, state: usize) -> Vec<RuleId> {
        let nfa = self.lexer.nfa();
        let pruned = Self { stage: Stage::Pruned, ..self };
        let mut rules = match (self.subset(state), self.merged(state)) {
            (Some(subset), _) => nfa.accepted_by(subset),
            (_, Some(group)) => group.iter().flat_map(|member| pruned.rules(member.index())).collect(),
            _ => nfa.states[state].accepts.clone(),
        };
        rules.sort_by_key(|&rule| self.lexer.spec().rank(rule));
        rules.dedup();
        rules
    }

    /// The rules that can take a match that ends in `state`. In the NFA, none has lost yet.
    pub fn winners(self, state: usize) -> Vec<RuleId> {
        if self.stage == Stage::Nfa {
            return self.rules(state);
        }
        let (spec, pruned) = (self.lexer.spec(), Self { stage: Stage::Pruned, ..self });
        if let Some(group) = self.merged(state) {
            return group.iter().flat_map(|member| pruned.winners(member.index())).collect();
        }
        let Some(accept) = self.dfa().and_then(|dfa| dfa.accept(DfaStateId::new(state))) else { return Vec::new() };
        // Elsewhere than at the end of a skip rule or a context, a match that splits a word is an error.
        let in_word = accept.in_word.filter(|&rule| {
            spec[rule].may_end_in_word() && spec[rule].modes.iter().any(|&mode| spec[mode].word_chars.is_some())
        });
        std::iter::once(accept.rule).chain(in_word).collect()
    }
}
