//! The pass before the NFA, which makes a fragment for each part of a grammar that needs a DFA.
//!
//! For `"x" !("a" | "b")`, it takes `"a" | "b"` alone through all the stages, and complements the minimal
//! DFA. Thompson's construction then copies that fragment in after `"x"`. Inner operands come first,
//! so their fragments are ready when an outer one is built.

use super::limits::Budget;
use super::{Dfa, determinize, minimize, operations, prune};
use crate::automata::nfa::{self, DfaOperation, Fragments, Nfa};
use crate::grammar::spec::{MAX_NESTING, Pattern, Recursion, Spec};
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::ids::RuleId;
use crate::text::tr;

/// The fragments of all that the rules of `spec` reach.
pub(crate) fn precompile(
    spec: &Spec,
    recursion: &Recursion,
    budget: &mut Budget,
) -> Result<Fragments, Box<Diagnostic>> {
    let mut fragments = Fragments::default();
    let mut size = nfa::Size::default();
    let mut is_visited = vec![false; spec.helpers.len()];
    for rule in (0..spec.rules.len()).map(RuleId::new) {
        for (operation, operand) in operations_of(spec, rule, &mut is_visited)? {
            let nfa = nfa::build_pattern(spec, recursion, &fragments, operand, rule, &mut size)?;
            let minimal = minimize(&pruned_dfa(&nfa, spec, budget)?, spec).dfa;
            let fragment = operations::apply(operation, &minimal, rule);
            size.states += fragment.states.len();
            size.check_room(fragment.states.len(), &spec[rule])?;
            fragments.insert(operation, operand, fragment);
        }
    }
    fragments.size = size;
    Ok(fragments)
}

/// Determinizes and prunes a part of a grammar, of which only the result is wanted.
pub(crate) fn pruned_dfa(nfa: &Nfa, spec: &Spec, budget: &mut Budget) -> Result<Dfa, Box<Diagnostic>> {
    Ok(prune(nfa, &determinize(nfa, spec, budget)?).dfa)
}

/// A step of the walk over a rule. It has a stack of its own, since a chain of helpers may be very long.
enum Visit<'s> {
    Pattern(&'s Pattern),
    Enter(DfaOperation, &'s Pattern),
    Leave(DfaOperation, &'s Pattern),
}

/// The operations that `rule` needs, inner ones first, but for those in helpers that are visited already.
///
/// No operand leads back to its own operation: that recursion is not regular, and has been refused.
fn operations_of<'s>(
    spec: &'s Spec,
    rule: RuleId,
    is_visited: &mut [bool],
) -> Result<Vec<(DfaOperation, &'s Pattern)>, Box<Diagnostic>> {
    let rule = &spec[rule];
    let mut stack = match &rule.context {
        Some(context) => vec![Visit::Pattern(context), Visit::Enter(DfaOperation::WithoutEmptyWord, &rule.pattern)],
        None => rule.unless.iter().chain([&rule.pattern]).map(Visit::Pattern).collect(),
    };
    let mut found = Vec::new();
    let mut depth = 0;
    while let Some(visit) = stack.pop() {
        match visit {
            Visit::Pattern(Pattern::Not(inner)) => stack.push(Visit::Enter(DfaOperation::Complement, inner)),
            Visit::Pattern(Pattern::Shortest(inner)) => stack.push(Visit::Enter(DfaOperation::ShortestMatches, inner)),
            Visit::Pattern(Pattern::Utf8(inner)) => stack.push(Visit::Enter(DfaOperation::Decode, inner)),
            Visit::Pattern(Pattern::Prefixes(inner)) => stack.push(Visit::Enter(DfaOperation::Prefixes, inner)),
            Visit::Pattern(&Pattern::Mention(helper)) => {
                if !is_visited[helper.index()] {
                    is_visited[helper.index()] = true;
                    stack.push(Visit::Pattern(&spec[helper].pattern));
                }
            }
            // `x{0}` makes no copy of `x`.
            Visit::Pattern(Pattern::Repeat { max: Some(0), .. }) => {}
            Visit::Pattern(other) => stack.extend(other.children().iter().rev().map(Visit::Pattern)),
            Visit::Enter(operation, operand) => {
                depth += 1;
                if depth > MAX_NESTING {
                    return Err(nfa::past_limit(
                        Problem::NestingTooDeep,
                        rule,
                        tr!("{limit} nested `!` and `~`", limit = MAX_NESTING),
                    ));
                }
                stack.push(Visit::Leave(operation, operand));
                stack.push(Visit::Pattern(operand));
            }
            Visit::Leave(operation, operand) => {
                depth -= 1;
                found.push((operation, operand));
            }
        }
    }
    Ok(found)
}
