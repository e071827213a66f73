//! What is probably wrong with a grammar that builds: the findings of `lexbuild check`.
//!
//! Every state of the DFA knows all the rules that match there, and which one wins. One
//! breadth-first search meets each state by a shortest text, so the first state that shows a fault
//! also gives its shortest example. The work is linear in the size of the automaton.

mod contest;
mod lookahead;
mod modes;
mod words;

use foldhash::HashSet;

use crate::dfa::{Determinized, Dfa, Pruned};
use crate::diagnostic::Diagnostic;
use crate::ids::RuleId;
use crate::nfa::Nfa;
use crate::spec::{Notation, Spec, useless_helpers};
use contest::Contest;
use words::ShortestWords;

/// The results of a build that the checks look at.
pub(crate) struct Stages<'l> {
    pub spec: &'l Spec,
    /// The warnings and notes from reading the grammar.
    pub warnings: &'l [Diagnostic],
    pub nfa: &'l Nfa,
    pub determinized: &'l Determinized,
    pub pruned: &'l Pruned,
    /// Each rule with trailing context, and an automaton of that context.
    pub contexts: Vec<(RuleId, &'l Dfa)>,
}

/// All warnings and notes, those from reading among them, in order of place.
pub(crate) fn check(stages: &Stages) -> Vec<Diagnostic> {
    let spec = stages.spec;
    // The classroom reader reports useless rules itself: there they are part of the exercise.
    let useless = useless_helpers(spec);
    let known_dead: HashSet<_> = useless.iter().filter_map(|warning| warning.span).collect();
    let mut findings = if spec.notation == Notation::Classroom { Vec::new() } else { useless };
    findings.extend(stages.warnings.iter().chain(&spec.remarks).cloned());

    let words = ShortestWords::of(&stages.pruned.dfa);
    let contest = Contest::hold(stages, &words);
    findings.extend(contest.idle_rules(&known_dead).take(Diagnostic::MOST_KEPT));
    findings.extend(contest.overlaps().take(Diagnostic::MOST_KEPT));
    findings.extend(modes::check(spec, &contest));
    findings.extend(lookahead::rollbacks(spec, &stages.pruned.dfa, &words));
    findings.extend(lookahead::long_contexts(stages, &contest));
    findings.sort_by_key(|finding| finding.span);
    findings
}
