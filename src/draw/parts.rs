//! Picks a part of an automaton: the states on the way to a token, or those near a state.

use foldhash::HashSet;
use indexmap::IndexSet;

use super::automaton::Automaton;
use super::view::State;
use super::{Refusal, View, class_name};
use crate::charset::visible;
use crate::diagnostic::nearest;
use crate::ids::RuleId;
use crate::spec::Spec;

/// How many states a neighbourhood has, and how many it may have to hold all of its centre's targets.
const NEIGHBOURHOOD: std::ops::RangeInclusive<usize> = 25..=60;

/// The full name and the rules of a class or a rule. The brackets of `<name>` may be left out.
pub(super) fn find_token(spec: &Spec, name: &str) -> Result<(String, HashSet<RuleId>), Refusal> {
    let all = || (0..spec.rules.len()).map(RuleId::new);
    let with_class = |name: &str| all().filter(|&rule| class_name(spec, rule) == name).collect::<HashSet<_>>();
    let with_name = |name: &str| all().filter(|&rule| spec[rule].name == name).collect::<HashSet<_>>();
    let bracketed = format!("<{name}>");
    let tries = [name, &bracketed].into_iter().flat_map(|name| [(name, with_class(name)), (name, with_name(name))]);
    let found = tries.into_iter().find(|(_, rules)| !rules.is_empty());
    found.map(|(name, rules)| (name.to_owned(), rules)).ok_or_else(|| {
        let classes = || all().map(|rule| class_name(spec, rule));
        let cure = match nearest(name, classes()).or_else(|| nearest(&bracketed, classes())) {
            Some(near) => format!("did you mean {}?", visible(near)),
            None => "`lexbuild GRAMMAR` lists the tokens".into(),
        };
        Refusal { cause: format!("the grammar has no token {}", visible(name)), cure }
    })
}

/// The states that lead to a match won by one of `rules`, ascending. With none, the first start.
pub(super) fn states_before(automaton: Automaton, rules: &HashSet<RuleId>) -> Vec<usize> {
    let all = 0..automaton.size();
    let mut sources = vec![Vec::new(); all.len()];
    for state in all.clone() {
        automaton.moves(state).into_keys().chain(automaton.empty_moves(state)).for_each(|to| sources[to].push(state));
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

/// `centre`, then some states that it leads to or, unless it is a start, that lead to it. The nearest are first.
pub(super) fn neighbourhood(view: &View, centre: usize) -> Vec<usize> {
    let most = (view.state(centre).edges.len() + 1).clamp(*NEIGHBOURHOOD.start(), *NEIGHBOURHOOD.end());
    let looks_back = view.starts(centre).is_empty();
    let mut found = IndexSet::from([centre]);
    let (mut ahead, mut behind) = (HashSet::from_iter([centre]), HashSet::from_iter([centre]));
    loop {
        let known = (ahead.len(), behind.len());
        let from = found.iter().filter(|id| ahead.contains(*id));
        let targets: Vec<_> = from.flat_map(|&id| &view.state(id).edges).map(|edge| edge.to).collect();
        let leads_in = |state: &&State| looks_back && state.edges.iter().any(|edge| behind.contains(&edge.to));
        let sources: Vec<_> = view.states.iter().filter(leads_in).map(|state| state.id).collect();
        found.extend(targets.iter().chain(&sources).filter(|&&id| !view.is_error(id)));
        ahead.extend(targets);
        behind.extend(sources);
        if found.len() >= most || known == (ahead.len(), behind.len()) {
            return found.into_iter().take(most).collect();
        }
    }
}
