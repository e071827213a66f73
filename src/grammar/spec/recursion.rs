//! Which helpers are recursive, and whether their recursion is regular.
//!
//! `+<r> ::= "a" <r> | ""` is regular, and `+<r> ::= "(" <r> ")" | ""` is not.
//!
//! Tarjan's algorithm, with an explicit stack, finds the groups of helpers that reach one another.
//! A group is regular if its mentions of itself all come last in their alternatives, or all first.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use foldhash::HashMap;
use indexmap::IndexMap;

use super::{Pattern, Spec};
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::ids::HelperId;
use crate::text::{tr, translated};

/// Where a group of helpers mentions itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Linearity {
    /// Always last, or never.
    Right,
    /// Always first.
    Left,
    NotRegular,
}

pub(crate) struct Recursion {
    mentions: Vec<Vec<HelperId>>,
    group_of: Vec<usize>,
    linearity_of_group: Vec<Linearity>,
    reached: Vec<bool>,
}

/// Which ends of its alternative a part touches. In `"a" <r>`, the mention is last but not first.
#[derive(Clone, Copy)]
struct Ends {
    first: bool,
    last: bool,
}

impl Ends {
    const WHOLE: Self = Self { first: true, last: true };
    const INSIDE: Self = Self { first: false, last: false };
}

impl Recursion {
    pub fn of(spec: &Spec) -> Self {
        let mentions: Vec<_> = spec.helpers.iter().map(|helper| helper.pattern.mentions()).collect();
        let group_of = find_groups(&mentions);
        let mut common = vec![Ends::WHOLE; mentions.len()];
        for (helper, &group) in spec.helpers.iter().zip(&group_of) {
            visit_mentions(&helper.pattern, Ends::WHOLE, &mut |mention, ends| {
                if group_of[mention.index()] == group {
                    common[group].first &= ends.first;
                    common[group].last &= ends.last;
                }
            });
        }
        let linearity = |ends: Ends| match ends {
            Ends { last: true, .. } => Linearity::Right,
            Ends { first: true, .. } => Linearity::Left,
            _ => Linearity::NotRegular,
        };

        let mut reached = vec![false; mentions.len()];
        let roots = spec.rules.iter().flat_map(|rule| rule.patterns());
        let mut stack: Vec<_> = roots.flat_map(Pattern::mentions).collect();
        while let Some(helper) = stack.pop() {
            if !reached[helper.index()] {
                reached[helper.index()] = true;
                stack.extend(&mentions[helper.index()]);
            }
        }
        Self { mentions, linearity_of_group: common.into_iter().map(linearity).collect(), group_of, reached }
    }

    pub fn is_left_linear(&self, helper: HelperId) -> bool {
        self.linearity(helper) == Linearity::Left
    }

    fn linearity(&self, helper: HelperId) -> Linearity {
        self.linearity_of_group[self.group_of[helper.index()]]
    }

    /// Whether some rule mentions `helper`, directly or through others.
    pub fn is_reached(&self, helper: HelperId) -> bool {
        self.reached[helper.index()]
    }

    /// One error for each group that a rule reaches and that is not regular.
    pub fn errors(&self, spec: &Spec) -> Vec<Diagnostic> {
        let mut members_of: IndexMap<usize, Vec<HelperId>> = IndexMap::new();
        for helper in (0..self.mentions.len()).map(HelperId::new) {
            if self.is_reached(helper) && self.linearity(helper) == Linearity::NotRegular {
                members_of.entry(self.group_of[helper.index()]).or_default().push(helper);
            }
        }
        members_of.values().map(|members| self.explain(spec, members)).collect()
    }

    /// Shows a cycle through a mention that is not last and one that is not first.
    fn explain(&self, spec: &Spec, members: &[HelperId]) -> Diagnostic {
        let mut inner = Vec::new();
        for &member in members {
            visit_mentions(&spec[member].pattern, Ends::WHOLE, &mut |mention, ends| {
                if self.group_of[mention.index()] == self.group_of[member.index()] {
                    inner.push((member, mention, ends));
                }
            });
        }
        let find = |test: fn(Ends) -> bool| inner.iter().find(|entry| test(entry.2)).map(|entry| (entry.0, entry.1));
        let name = |helper: HelperId| spec[helper].name.as_str();
        let (culprits, cause) = match find(|ends| !ends.first && !ends.last) {
            Some((from, to)) => {
                (vec![(from, to)], tr!("{from} has text on both sides of {to}", from = name(from), to = name(to)))
            }
            None => {
                let both: Vec<_> = [find(|ends| !ends.last), find(|ends| !ends.first)].into_iter().flatten().collect();
                let cause = tr!(
                    "{left} is left-linear, but {right} is right-linear",
                    left = name(both[0].0),
                    right = name(both[1].0)
                );
                let alone = tr!("{name} is both left-linear and right-linear", name = name(both[0].0));
                (both.clone(), if both[0].0 == both[1].0 { alone } else { cause })
            }
        };
        let mut cycle = vec![name(culprits[0].0)];
        for (index, &(_, to)) in culprits.iter().enumerate() {
            cycle.extend(self.path(to, culprits[(index + 1) % culprits.len()].0).into_iter().map(name));
        }
        if cycle.len() > 12 {
            cycle.splice(6..cycle.len() - 5, ["…"]);
        }
        let message = tr!("the cycle {cycle} is not regular: {cause}", cause, cycle = cycle.join(" → "));
        let cure = spec
            .conventions
            .lists_tokens
            .map(translated)
            .unwrap_or(tr!("put every recursive mention last in its alternative, or every one first; \
             for text that nests, use a mode with `-> push` and `-> pop`"));
        let mut error = Diagnostic::error(Problem::NotRegular, spec[culprits[0].0].span, message).help(cure);
        for &(from, _) in culprits.iter().filter(|culprit| culprit.0 != culprits[0].0) {
            error = error.related(spec[from].span, tr!("this rule is right-linear"));
        }
        error
    }

    /// A shortest chain of mentions between two helpers of one group, with both ends.
    fn path(&self, from: HelperId, to: HelperId) -> Vec<HelperId> {
        let mut before = HashMap::from_iter([(from, from)]);
        let mut queue = VecDeque::from([from]);
        while let Some(helper) = queue.pop_front().filter(|&helper| helper != to) {
            for &next in &self.mentions[helper.index()] {
                if let Entry::Vacant(entry) = before.entry(next) {
                    entry.insert(helper);
                    queue.push_back(next);
                }
            }
        }
        let mut path = vec![to];
        let mut at = to;
        while at != from {
            at = before[&at];
            path.push(at);
        }
        path.reverse();
        path
    }
}

fn visit_mentions(pattern: &Pattern, ends: Ends, visit: &mut impl FnMut(HelperId, Ends)) {
    if let Pattern::Mention(helper) = pattern {
        return visit(*helper, ends);
    }
    let children = pattern.children();
    for (index, child) in children.iter().enumerate() {
        let ends = match pattern {
            Pattern::Choice(_) | Pattern::Repeat { max: Some(0 | 1), .. } => ends,
            Pattern::Sequence(_) => {
                Ends { first: ends.first && index == 0, last: ends.last && index + 1 == children.len() }
            }
            _ => Ends::INSIDE,
        };
        visit_mentions(child, ends, visit);
    }
}

/// For each helper, the helper that stands for its strongly connected group.
fn find_groups(mentions: &[Vec<HelperId>]) -> Vec<usize> {
    const UNSET: usize = usize::MAX;
    let mut group_of = vec![UNSET; mentions.len()];
    let mut order = vec![UNSET; mentions.len()];
    let mut lowest = vec![UNSET; mentions.len()];
    let (mut visited, mut ungrouped) = (0, Vec::new());
    for root in 0..mentions.len() {
        if order[root] != UNSET {
            continue;
        }
        let mut calls = vec![(root, 0)];
        while let Some((node, next_edge)) = calls.pop() {
            if order[node] == UNSET {
                order[node] = visited;
                lowest[node] = visited;
                visited += 1;
                ungrouped.push(node);
            }
            match mentions[node].get(next_edge).map(|target| target.index()) {
                Some(target) if order[target] == UNSET => calls.extend([(node, next_edge), (target, 0)]),
                Some(target) => {
                    if group_of[target] == UNSET {
                        lowest[node] = lowest[node].min(lowest[target]);
                    }
                    calls.push((node, next_edge + 1));
                }
                None if lowest[node] == order[node] => {
                    while let Some(member) = ungrouped.pop_if(|member| order[*member] >= order[node]) {
                        group_of[member] = node;
                    }
                }
                None => {}
            }
        }
    }
    group_of
}
