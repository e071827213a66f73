//! Decides whether two grammars give the same tape for every text.
//!
//! Two tapes are the same if their tokens have the same classes and cover the same characters.
//! `alike.rs` settles the common case, two automata of one shape. Otherwise `machine.rs` turns each
//! scanner into an automaton that reads a text once, and `search.rs` walks the two side by side,
//! shortest texts first. No witness is reported until real scans have confirmed it.

mod alike;
mod classes;
mod comparison;
mod machine;
mod obligation;
mod runs;
mod search;
mod tapes;

pub use classes::{Classes, Naming};
pub use comparison::{Comparison, Limit, Witness};

use crate::lexer::Lexer;
use crate::scan::program::{QUOTES, SideAutomata};
use crate::text::charset::{Alphabet, CharSet, strangeness};
use crate::text::in_english;

pub fn compare(lexers: [&Lexer; 2], naming: Naming) -> Comparison {
    let letters = letters(lexers);
    if alike::are_alike(lexers, &letters, naming) {
        return Comparison::Equivalent;
    }
    let mut ops = lexers.iter().flat_map(|lexer| lexer.program().all_ops());
    match ops.find(|&(_, op)| !machine::can_follow(op)) {
        Some((_, op)) => Comparison::Undecided(Limit::Operation(in_english(|| op.name()))),
        None => search::run(lexers, &letters, naming),
    }
}

/// One character from each class that neither scanner can tell apart, the plainest first.
fn letters(lexers: [&Lexer; 2]) -> Vec<char> {
    let mut sets = Vec::from_iter(QUOTES.into_iter().chain(['\\', '\r', '\n']).map(CharSet::single));
    for lexer in lexers {
        let dfas = lexer.program().sides.iter().flat_map(SideAutomata::dfas).chain([lexer.program().dfa()]);
        sets.extend(dfas.flat_map(|dfa| dfa.alphabet().classes()).cloned());
        sets.extend(lexer.spec().modes.iter().flat_map(|mode| mode.word_chars.iter().chain([&mode.blanks])).cloned());
        sets.push(lexer.spec().line_ends.clone());
    }
    sets.sort_unstable();
    sets.dedup();
    let mut letters: Vec<_> = Alphabet::new(&sets).classes().iter().filter_map(CharSet::example).collect();
    letters.sort_by_key(|&c| strangeness(c));
    letters
}
