//! The NFA that the paper's program builds, needed only for the state numbers that it prints.
//!
//! It gives all the terminals of a plain rule one final state, so it cannot tell them apart, and
//! it never scans: a token gets its number by running its lexeme through the determinized result.

use foldhash::HashMap;

use super::{Nfa, Start};
use crate::charset::CharSet;
use crate::ids::NfaStateId;
use crate::spec::{PaperRule, PaperStep};

/// The automaton, without its final marks. `None` if the paper's program could not read the rules.
pub(crate) fn build_paper(rules: &[PaperRule]) -> Option<Nfa> {
    let mut nfa = Nfa::default();
    let start = nfa.add_state();
    nfa.starts.push(Start::unanchored(start));
    let mut state_of: HashMap<&str, NfaStateId> = HashMap::default();
    for rule in rules {
        if let PaperRule::Helper(name, _) = rule {
            state_of.entry(name).or_insert_with(|| nfa.add_state());
        }
    }
    // A helper ends in the end state of whichever token named it last, above its own line.
    let mut end_of: HashMap<&str, Option<NfaStateId>> = HashMap::default();
    for rule in rules {
        let (from, end, steps) = match rule {
            PaperRule::Plain(terminals) => {
                let end = nfa.add_state();
                terminals.iter().for_each(|terminal| add_chain(&mut nfa, start, terminal, end));
                continue;
            }
            PaperRule::Token(steps) => (start, Some(nfa.add_state()), steps),
            PaperRule::Helper(name, steps) => {
                (state_of[name.as_str()], end_of.get(name.as_str()).copied().flatten(), steps)
            }
        };
        for step in steps {
            match step {
                PaperStep::Go(c, helper) => {
                    nfa.add_edge(from, Some(CharSet::single(*c)), *state_of.get(helper.as_str())?);
                    end_of.insert(helper, end);
                }
                PaperStep::End(c) => nfa.add_edge(from, Some(CharSet::single(*c)), end?),
                PaperStep::Stop => {}
            }
        }
    }
    Some(nfa)
}

fn add_chain(nfa: &mut Nfa, mut from: NfaStateId, terminal: &str, end: NfaStateId) {
    let mut chars = terminal.chars().peekable();
    while let Some(c) = chars.next() {
        let to = if chars.peek().is_some() { nfa.add_state() } else { end };
        nfa.add_edge(from, Some(CharSet::single(c)), to);
        from = to;
    }
}
