//! Decides whether two grammars give the same tape for every text.
//!
//! Two tapes are the same if their tokens have the same classes and cover the same characters.
//! [`alike`] settles the common case, two automata of one shape. Otherwise [`machine`] turns each
//! scanner into an automaton that reads a text once, and [`search`] walks the two side by side,
//! shortest texts first. No witness is reported until real scans have confirmed it.

mod alike;
mod claim;
pub(crate) mod describe;
mod machine;
mod runs;
mod search;
mod tapes;

use foldhash::HashMap;

use crate::charset::{Alphabet, CharSet, strangeness};
use crate::ids::TokenId;
use crate::pipeline::Lexer;

/// How the classes of two grammars are matched.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Naming {
    ByName,
    /// By any one-to-one renaming that keeps errors errors.
    UpToRenaming,
}

#[derive(Clone)]
pub(crate) enum Comparison {
    Equivalent,
    Different(Witness),
    /// No difference was found, and none was ruled out.
    Undecided(Limit),
}

#[derive(Clone)]
pub(crate) struct Witness {
    pub text: String,
    /// Where each text fits some renaming: a second one that does not fit that of the first.
    pub second_text: Option<String>,
    /// False if a limit kept some shorter texts from being tried.
    pub is_shortest: bool,
}

/// What kept a comparison from its end.
#[derive(Clone, Copy)]
pub(crate) enum Limit {
    Steps(usize),
    /// Modes nest without bound and out of step, or rules that take no text keep firing.
    Depth(usize),
}

pub(crate) fn compare(lexers: [&Lexer; 2], naming: Naming) -> Comparison {
    let letters = letters(lexers);
    if alike::are_alike(lexers, &letters, naming) {
        Comparison::Equivalent
    } else {
        search::run(lexers, &letters, naming)
    }
}

/// One character from each class that neither scanner can tell apart, the plainest first.
fn letters(lexers: [&Lexer; 2]) -> Vec<char> {
    let mut sets = ['"', '\'', '\\', '\r', '\n'].map(CharSet::single).to_vec();
    for lexer in lexers {
        let contexts = lexer.table.contexts.iter().flatten().flat_map(|context| [&context.head, &context.backwards]);
        sets.extend(contexts.chain([lexer.table.dfa()]).flat_map(|dfa| dfa.alphabet().classes()).cloned());
        sets.extend(lexer.spec().modes.iter().flat_map(|mode| mode.word_chars.iter().chain([&mode.blanks])).cloned());
        sets.push(lexer.spec().line_ends.clone());
    }
    sets.sort_unstable();
    sets.dedup();
    let mut letters: Vec<_> = Alphabet::new(&sets).classes().iter().filter_map(CharSet::example).collect();
    letters.sort_by_key(|&c| strangeness(c));
    letters
}

/// Matches classes of the first grammar with those of the second, and remembers what it has matched.
struct Classes<'l> {
    lexers: [&'l Lexer; 2],
    naming: Naming,
    partners: [HashMap<TokenId, TokenId>; 2],
}

impl<'l> Classes<'l> {
    fn new(lexers: [&'l Lexer; 2], naming: Naming) -> Self {
        Self { lexers, naming, partners: Default::default() }
    }

    /// Whether the two could be one class, if nothing else were known.
    fn could_match(&self, [first, second]: [TokenId; 2]) -> bool {
        (first == TokenId::ERROR) == (second == TokenId::ERROR)
            && (self.naming == Naming::UpToRenaming
                || self.lexers[0].spec()[first].name == self.lexers[1].spec()[second].name)
    }

    /// Whether the two are one class, given all that were matched before.
    fn try_match(&mut self, [first, second]: [TokenId; 2]) -> bool {
        self.could_match([first, second])
            && *self.partners[0].entry(first).or_insert(second) == second
            && *self.partners[1].entry(second).or_insert(first) == first
    }

    /// Scans `text` with both grammars, and returns the index of the first token that differs.
    fn first_difference(&mut self, text: &str) -> Option<usize> {
        let [first, second] = self.lexers.map(|lexer| lexer.tokens(text).collect::<Vec<_>>());
        let same = first.iter().zip(&second).take_while(|(one, other)| {
            one.span() == other.span() && self.try_match([one.class_id(), other.class_id()])
        });
        Some(same.count()).filter(|&same| same < first.len().max(second.len()))
    }
}
