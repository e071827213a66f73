//! A shortest text for every state, by breadth-first search from the starts of all modes.

use crate::charset::strangeness;
use crate::dfa::Dfa;
use crate::ids::{CharClassId, DfaStateId};

/// An example longer than this, in characters, would explain nothing.
const LONGEST_EXAMPLE: usize = 1000;

pub(super) struct ShortestWords {
    /// Each class of characters with a member, the easiest to read first.
    pub letters: Vec<(CharClassId, char)>,
    /// Every state, those with shorter texts first.
    pub order: Vec<DfaStateId>,
    /// For each state but the starts, the state before it and the character between them.
    last_steps: Vec<Option<(DfaStateId, char)>>,
}

impl ShortestWords {
    pub fn of(dfa: &Dfa) -> Self {
        let classes = dfa.alphabet().classes().iter().enumerate();
        let mut letters: Vec<_> =
            classes.filter_map(|(at, set)| Some((CharClassId::new(at), set.example()?))).collect();
        letters.sort_by_key(|&(_, c)| strangeness(c));

        let mut seen = vec![false; dfa.states().len()];
        let mut is_new = |state: &DfaStateId| !std::mem::replace(&mut seen[state.index()], true);
        let mut order: Vec<_> = dfa.starts().iter().flat_map(|start| start.both()).filter(&mut is_new).collect();
        let mut last_steps = vec![None; dfa.states().len()];
        let mut next = 0;
        while let Some(&state) = order.get(next) {
            for &(class, c) in &letters {
                if let Some(target) = dfa.next(state, class).filter(&mut is_new) {
                    last_steps[target.index()] = Some((state, c));
                    order.push(target);
                }
            }
            next += 1;
        }
        Self { letters, order, last_steps }
    }

    /// The last character of the state's text. Only a start has none: no edge leads to one.
    pub fn last_char(&self, state: DfaStateId) -> Option<char> {
        self.last_steps[state.index()].map(|(_, c)| c)
    }

    /// The state's text, unless it is too long to show.
    pub fn example(&self, state: DfaStateId) -> Option<String> {
        let steps =
            std::iter::successors(self.last_steps[state.index()], |(before, _)| self.last_steps[before.index()]);
        let backwards: Vec<_> = steps.map(|(_, c)| c).take(LONGEST_EXAMPLE + 1).collect();
        (backwards.len() <= LONGEST_EXAMPLE).then(|| backwards.iter().rev().collect())
    }
}
