//! Where the scanner may read the same text again for token after token.
//!
//! With the rules `"="` and `"="+ ">"`, each `=` of `=====` reads on to the end in search of a `>`.
//! A comment that is not closed is given back too, but only once, so it gets no note.

use foldhash::HashSet;

use super::examples::Examples;
use super::overlap::Overlaps;
use crate::automata::dfa::{Dfa, nearest_goals};
use crate::grammar::spec::Spec;
use crate::lexer::Lexer;
use crate::scan::program::Context;
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::ids::{DfaStateId, RuleId};
use crate::text::tr;

/// The longest match that is tried in a row, and how often it is repeated.
const MAX_MATCH_LENGTH: usize = 16;
const MAX_REPEATS: usize = 64;

/// One note for each rule that the scanner follows without bound through a row of one shorter match.
pub(super) fn rollbacks(spec: &Spec, dfa: &Dfa, examples: &Examples, overlaps: &Overlaps) -> Vec<Diagnostic> {
    let predecessors = dfa.predecessors();
    let is_endless = dfa.endless_states(&predecessors, |state| dfa.accept(state).is_none());
    let nearest_finals = nearest_goals(&predecessors, |state| dfa.accept(state).is_some());
    let mut blamed = HashSet::default();
    let mut notes = Vec::new();
    for matched in examples.texts.states().filter(|&state| !examples.texts.is_longer_than(state, MAX_MATCH_LENGTH)) {
        // After a change of mode, or away from a line's start, other rules read the next match.
        if let Some(short) = dfa.accept(matched).map(|accept| accept.rule)
            && spec[short].action.mode_changes.is_empty()
            && !overlaps.is_last_resort(short)
            && let Some(text) = examples.of(matched)
            && let Some(first) = text.chars().next()
            && let Some(state) = loop_on_repeats(dfa, matched, &text, &is_endless)
            && let Some(nearest) = nearest_finals[state.index()]
            && let Some(long) = dfa.accept(nearest.goal).map(|accept| accept.rule)
            && !spec[long].at_line_start
            && notes.len() < Diagnostic::MAX_KEPT
            && blamed.insert(spec[long].span)
        {
            notes.push(rollback(spec, short, long).example(Some(format!("{text}{first}"))));
        }
    }
    notes
}

/// A state of the loop into which `text`, again and again, leads from `state` through endless states alone.
fn loop_on_repeats(dfa: &Dfa, mut state: DfaStateId, text: &str, is_endless: &[bool]) -> Option<DfaStateId> {
    let mut seen = HashSet::default();
    for _ in 0..MAX_REPEATS {
        for c in text.chars() {
            state = dfa.step(state, c).filter(|next| is_endless[next.index()])?;
        }
        if !seen.insert(state) {
            return Some(state);
        }
    }
    None
}

fn rollback(spec: &Spec, matched: RuleId, goal: RuleId) -> Diagnostic {
    let (short, long) = (&spec[matched], &spec[goal]);
    let cause = tr!(
        "unbounded rollback: after a match of {short}, the scanner may read any amount of text for {long} and give it \
         back",
        short = short.name,
        long = long.name
    );
    let note = Diagnostic::note(Problem::UnboundedRollback, long.span, cause).help(tr!(
        "a long row of such matches takes linear time here, but quadratic time in flex or JFlex: give the repeat a \
         bound, or match the unfinished text with an error rule"
    ));
    if short.span == long.span { note } else { note.related(short.span, tr!("the shorter match")) }
}

/// Whether the context has no longest text, and another match of the head could start inside it.
fn may_hold_its_head(Context { head, backwards }: &Context) -> bool {
    let is_endless = backwards.endless_states(&backwards.predecessors(), |_| true);
    let firsts = head.edges(head.starts()[0].state);
    let firsts: Vec<_> = firsts.iter().flat_map(|(label, _)| label.ranges()).collect();
    let mut edges = backwards.states().flat_map(|state| backwards.edges(state));
    edges.any(|(label, target)| {
        is_endless[target.index()] && firsts.iter().any(|&&(first, last)| label.meets(first, last))
    })
}

/// One note for each rule whose trailing context may be read again any number of times.
pub(super) fn long_contexts(lexer: &Lexer, overlaps: &Overlaps) -> Vec<Diagnostic> {
    let mut noted = HashSet::default();
    let mut notes = Vec::new();
    for (index, rule) in lexer.spec().rules.iter().enumerate() {
        let Some(context) = &lexer.program().sides[index].context else { continue };
        if notes.len() < Diagnostic::MAX_KEPT && may_hold_its_head(context) && noted.insert(rule.span) {
            let cause =
                tr!("unbounded look-ahead: the trailing context of {name} has no longest text", name = rule.name);
            let note = Diagnostic::note(Problem::UnboundedLookAhead, rule.span, cause)
                .help(tr!("a context is read again after every match: give its repeats a bound if it can be long"));
            notes.push(note.example(overlaps.example(RuleId::new(index))));
        }
    }
    notes
}
