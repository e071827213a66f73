//! A token's part of an automaton: the states on the way to it.

use foldhash::HashSet;

use super::automaton::Automaton;
use super::refusal::Refusal;
use crate::grammar::spec::Spec;
use crate::text::ids::RuleId;
use crate::text::{nearest, tr, visible};

/// The full name and the rules of a class or a rule. The brackets of `<name>` may be left out.
pub(super) fn find_token(spec: &Spec, name: &str) -> Result<(String, HashSet<RuleId>), Refusal> {
    let all = || (0..spec.rules.len()).map(RuleId::new);
    let with_class = |name: &str| all().filter(|&rule| spec.class_name(rule) == name).collect::<HashSet<_>>();
    let with_name = |name: &str| all().filter(|&rule| spec[rule].name == name).collect::<HashSet<_>>();
    let bracketed = format!("<{name}>");
    let tries = [name, &bracketed].into_iter().flat_map(|name| [(name, with_class(name)), (name, with_name(name))]);
    let found = tries.into_iter().find(|(_, rules)| !rules.is_empty());
    found.map(|(name, rules)| (name.to_owned(), rules)).ok_or_else(|| {
        let classes = || all().map(|rule| spec.class_name(rule));
        let cure = match nearest(name, classes()).or_else(|| nearest(&bracketed, classes())) {
            Some(near) => tr!("did you mean {near}?", near = visible(near)),
            None => tr!("`lexbuild GRAMMAR` lists the tokens").into(),
        };
        Refusal { cause: tr!("the grammar has no token {name}", name = visible(name)), cure }
    })
}

/// The states that lead to a match won by one of `rules`, ascending. With none, the first start.
pub(super) fn states_before(automaton: Automaton, rules: &HashSet<RuleId>) -> Vec<usize> {
    let all = 0..automaton.size();
    let mut sources = vec![Vec::new(); all.len()];
    for state in all.clone() {
        for target in automaton.moves(state).into_keys().chain(automaton.empty_moves(state)) {
            sources[target].push(state);
        }
    }
    let is_goal = |&state: &usize| automaton.winners(state).iter().any(|rule| rules.contains(rule));
    let mut stack: Vec<_> = all.clone().filter(is_goal).collect();
    let mut stays = vec![false; all.len()];
    stays[0] = stack.is_empty();
    while let Some(state) = stack.pop() {
        if !std::mem::replace(&mut stays[state], true) {
            stack.extend(&sources[state]);
        }
    }
    all.filter(|&state| stays[state]).collect()
}
