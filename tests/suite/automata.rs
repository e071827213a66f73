//! The four automata of a grammar agree with one another.

use std::collections::HashMap;

use fastrand::Rng;
use lexbuild::dfa::Dfa;
use lexbuild::{DfaStateId, Lexer, RuleId};

use crate::random;

/// What the scanner would do with a match that ends in `state`.
fn behaviour(lexer: &Lexer, dfa: &Dfa, state: Option<DfaStateId>) -> Option<String> {
    let describe = |id: RuleId| {
        let rule = &lexer.spec()[id];
        format!("{:?} {:?}", rule.action, rule.context.as_ref().map(|_| id))
    };
    let accept = dfa.accept(state?)?;
    let has_words = lexer.spec()[lexer.spec()[accept.rule].modes[0]].word_chars.is_some();
    let in_word = if has_words { accept.in_word } else { Some(accept.rule) };
    Some(format!("{} {:?}", describe(accept.rule), in_word.map(describe)))
}

#[test]
fn all_four_automata_accept_the_same_words_as_the_same_tokens() {
    let mut accepted = 0;
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let grammar = random::grammar(rng);
        let lexer = Lexer::new(&grammar).unwrap();
        let (dfa, pruned, minimal) = (&lexer.determinized().dfa, &lexer.pruned().dfa, &lexer.minimized().dfa);
        for mode in 0..lexer.spec().modes.len() {
            for length in (0..60).map(|index| index % 6) {
                let word = random::text(rng, length);
                let rules = lexer.nfa().matches(lexer.nfa().starts[mode].state, &word);
                let winner = rules.into_iter().min_by_key(|&rule| (!lexer.spec()[rule].is_literal, rule));
                let end = |dfa: &Dfa| dfa.walk(dfa.starts()[mode].state, &word);
                let place = format!("{word:?} in\n{grammar}");
                for dfa in [dfa, pruned] {
                    assert_eq!(
                        end(dfa).and_then(|state| dfa.accept(state)).map(|accept| accept.rule),
                        winner,
                        "{place}"
                    );
                }
                assert_eq!(behaviour(&lexer, minimal, end(minimal)), behaviour(&lexer, pruned, end(pruned)), "{place}");
                accepted += usize::from(winner.is_some());
            }
        }
    }
    assert!(accepted > 2000, "only {accepted} words were accepted");
}

/// Moore's algorithm: slow, and too plain to be wrong.
fn reference_groups(lexer: &Lexer) -> Vec<Vec<DfaStateId>> {
    fn numbered<Key: std::hash::Hash + Eq>(keys: impl Iterator<Item = Key>) -> Vec<usize> {
        let mut numbers = HashMap::new();
        let number = |key| {
            let next = numbers.len();
            *numbers.entry(key).or_insert(next)
        };
        keys.map(number).collect()
    }
    let dfa = &lexer.pruned().dfa;
    let mut blocks = numbered(dfa.states().map(|state| behaviour(lexer, dfa, Some(state))));
    loop {
        let row = |state| dfa.transitions(state).map(|(class, to)| (class, blocks[to.index()])).collect::<Vec<_>>();
        let refined = numbered(dfa.states().map(|state| (blocks[state.index()], row(state))));
        if refined == blocks {
            let members = |block| dfa.states().filter(|state| blocks[state.index()] == block).collect();
            return (0..=*blocks.iter().max().unwrap()).map(members).collect();
        }
        blocks = refined;
    }
}

#[test]
fn hopcroft_merges_the_same_states_as_moore() {
    for seed in 0..200 {
        let grammar = random::grammar(&mut Rng::with_seed(seed));
        let lexer = Lexer::new(&grammar).unwrap();
        assert_eq!(lexer.minimized().groups, reference_groups(&lexer), "{grammar}");
    }
}

#[test]
fn a_right_linear_rule_is_one_state() {
    let lexer =
        Lexer::new("*<id> ::= \"a\" <rest> | \"b\" <rest>\n+<rest> ::= \"a\" <rest> | \"0\" <rest> | \"\"").unwrap();
    let [start, rest] = &lexer.nfa().states[..] else { panic!("{:?}", lexer.nfa()) };
    assert_eq!((start.edges().count(), rest.edges().count(), rest.accepts.len()), (2, 2, 1));
}

#[test]
fn pruning_lists_the_dead_and_the_unreachable() {
    let grammar =
        "*<w> ::= \"a\" | \"b\" <endless>\n+<endless> ::= \"b\" <endless>\n+<unused> ::= \"c\" <unused> | \"\"";
    let lexer = Lexer::new(grammar).unwrap();
    let name = |state: lexbuild::NfaStateId| lexer.spec()[lexer.nfa()[state].helper.unwrap()].name.as_str();
    let pruned = lexer.pruned();
    let dead: Vec<_> = pruned.dead.iter().map(|state| name(lexer.determinized().subsets[state.index()][0])).collect();
    assert_eq!(dead, ["<endless>"]);
    assert_eq!(pruned.unreachable.iter().copied().map(name).collect::<Vec<_>>(), ["<unused>"]);
    assert_eq!(pruned.dfa.states().len(), 2);
}
