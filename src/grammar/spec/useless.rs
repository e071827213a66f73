//! The helpers that no word can go through: the unreachable, and the dead.
//!
//! A helper is dead if it matches no text. Life spreads upwards from the terminals: a choice lives
//! once one of its parts does, and a sequence once all do. Each part is visited once.

use foldhash::HashSet;

use super::{Pattern, Recursion, Spec};
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::ids::HelperId;
use crate::text::{msgid, tr, translated};

/// One warning for each definition that is unreachable or dead.
pub(crate) fn useless_helpers(spec: &Spec) -> Vec<Diagnostic> {
    let (recursion, lives) = (Recursion::of(spec), living_helpers(spec));
    let whole_rules: HashSet<_> = spec.rules.iter().map(|rule| &rule.pattern).filter_map(as_mention).collect();
    let has_start_symbols = spec.conventions.has_start_symbols;
    // One definition may have several helpers, or be a rule as well. Any of them is a use.
    let reached = spec.helpers.iter().enumerate().filter(|&(index, _)| recursion.is_reached(HelperId::new(index)));
    let used_names: HashSet<_> = reached.map(|(_, helper)| &helper.name).collect();
    let rule_spans: HashSet<_> = spec.rules.iter().map(|rule| rule.span).collect();
    let mut judged = HashSet::default();
    let mut warnings = Vec::new();
    for (index, helper) in spec.helpers.iter().enumerate() {
        let (id, name) = (HelperId::new(index), &helper.name);
        let is_used = used_names.contains(name) || rule_spans.contains(&helper.span);
        let (cause, cure) = if helper.pattern == Pattern::NOTHING {
            // It stands for a name that is not defined, which its reader has reported.
            continue;
        } else if !is_used && has_start_symbols {
            let cure = tr!("mention it or remove it; if it is meant to start a grammar, put a blank line above it");
            (tr!("{name} is unreachable: no start symbol leads to it", name), cure)
        } else if !is_used {
            (
                tr!("{name} is unreachable: no token or skip rule leads to it", name),
                tr!("mention it in one, or remove it"),
            )
        } else if lives[index] {
            continue;
        } else if whole_rules.contains(&id) && has_start_symbols {
            (tr!("the grammar of {name} accepts nothing: no word ever ends", name), translated(WAY_OUT))
        } else {
            (tr!("{name} is dead: it matches nothing, so no word gets through it", name), translated(WAY_OUT))
        };
        let problem = if is_used { Problem::DeadRule } else { Problem::UnreachableRule };
        if judged.insert(helper.span) {
            Diagnostic::warning(problem, helper.span, cause).help(cure).add_to(&mut warnings);
        }
    }
    warnings
}

const WAY_OUT: &str = msgid!("give it, or a rule that it leads to, an alternative that mentions no rule");

fn as_mention(pattern: &Pattern) -> Option<HelperId> {
    if let Pattern::Mention(helper) = *pattern { Some(helper) } else { None }
}

/// For each helper, whether it matches some text. Every `!x` is assumed to match some.
fn living_helpers(spec: &Spec) -> Vec<bool> {
    // The first nodes are the helpers, and the others are the parts of their patterns.
    let count = spec.helpers.len();
    // For each node, how many more of its parts must come to life before it does.
    let mut awaited = vec![1usize; count];
    let mut parent_of = vec![0; count];
    let mut mentioned_by = vec![Vec::new(); count];
    let mut stack: Vec<_> = spec.helpers.iter().map(|helper| &helper.pattern).zip(0..).collect();
    // A node is listed once for each of its parts that has come to life.
    let mut news = Vec::new();
    while let Some((pattern, parent)) = stack.pop() {
        match pattern {
            Pattern::Mention(helper) => mentioned_by[helper.index()].push(parent),
            Pattern::Class(set) if set.is_empty() => {}
            Pattern::Sequence(_) | Pattern::Choice(_) | Pattern::Repeat { min: 1.., .. } | Pattern::Shortest(_) => {
                stack.extend(pattern.children().iter().map(|child| (child, awaited.len())));
                awaited.push(pattern.parts().len());
                parent_of.push(parent);
            }
            _ => news.push(parent),
        }
    }
    while let Some(node) = news.pop() {
        if awaited[node] == 1 {
            if node < count {
                news.extend(&mentioned_by[node]);
            } else {
                news.push(parent_of[node]);
            }
        }
        awaited[node] = awaited[node].saturating_sub(1);
    }
    awaited[..count].iter().map(|&awaited| awaited == 0).collect()
}
