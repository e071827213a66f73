//! A shortest text that reaches each state, found breadth first, for the comments of a scanner.

use std::collections::VecDeque;

use crate::charset::{CharSet, quoted, strangeness};
use crate::dfa::Dfa;
use crate::ids::DfaStateId;
use crate::spec::Spec;

/// How many characters a comment shows of one text.
const MOST_SHOWN: usize = 72;

/// How a state was first reached.
#[derive(Clone, Copy)]
struct Arrival {
    mode: usize,
    is_anchored: bool,
    step: Option<(DfaStateId, char)>,
}

/// For each state, the text in quotes, and where it starts unless that is plainly in the first mode.
pub(super) fn of_states(dfa: &Dfa, spec: &Spec) -> Vec<String> {
    let arrivals = search(dfa);
    let describe = |arrival: &Arrival| {
        let steps = std::iter::successors(arrival.step, |(from, _)| arrivals[from.index()].step);
        let backwards: Vec<_> = steps.map(|(_, c)| c).take(MOST_SHOWN + 1).collect();
        let text: String = backwards.iter().take(MOST_SHOWN).rev().collect();
        let mut note = if backwards.len() > MOST_SHOWN { format!("... {}", quoted(&text)) } else { quoted(&text) };
        if arrival.is_anchored {
            note += " at the start of a line";
        }
        if arrival.mode > 0 {
            note += &format!(" in mode {}", shortened(&spec.modes[arrival.mode].name));
        }
        note
    };
    arrivals.iter().map(describe).collect()
}

fn search(dfa: &Dfa) -> Vec<Arrival> {
    let plainest = |class: &CharSet| strangeness(class.example().expect("no class is empty"));
    let members: Vec<_> = dfa.alphabet().classes().iter().map(plainest).collect();
    let mut arrivals = vec![None; dfa.states().len()];
    let mut queue = VecDeque::new();
    for (mode, start) in dfa.starts().iter().enumerate() {
        for (state, is_anchored) in [(start.state, false), (start.at_line_start, true)] {
            queue.push_back((state, Arrival { mode, is_anchored, step: None }));
        }
    }
    while let Some((state, arrival)) = queue.pop_front() {
        if arrivals[state.index()].is_none() {
            arrivals[state.index()] = Some(arrival);
            let mut steps: Vec<_> = dfa.transitions(state).map(|(class, to)| (to, members[class.index()])).collect();
            steps.sort_unstable();
            steps.dedup_by_key(|(to, _)| *to);
            queue.extend(steps.into_iter().map(|(to, (_, c))| (to, Arrival { step: Some((state, c)), ..arrival })));
        }
    }
    arrivals.into_iter().map(|arrival| arrival.expect("some text reaches every state")).collect()
}

/// A set as a grammar would write it. Of a Unicode class, the first ranges say enough.
pub(super) fn of_set(set: &CharSet) -> String {
    let text = set.to_string();
    let cut = text.char_indices().filter(|(_, c)| !c.is_ascii()).nth(10);
    shortened(&cut.map_or_else(|| text.clone(), |(cut, _)| format!("{}...]", &text[..cut])))
}

/// `text`, cut to a length that suits a comment.
pub(super) fn shortened(text: &str) -> String {
    text.char_indices().nth(MOST_SHOWN).map_or_else(|| text.into(), |(cut, _)| format!("{}...", &text[..cut]))
}
