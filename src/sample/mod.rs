//! Test inputs that cover a grammar.
//!
//! [`words`] takes every transition of the minimal automaton, and adds near misses and tokens side
//! by side. [`doors`] leads each word into its mode and out again. [`layout`] puts the words into
//! files by topic, so that no word changes how another is scanned.

mod doors;
mod layout;
mod paths;
mod words;

use crate::diagnostic::grouped;
use crate::pipeline::Lexer;

/// The most transitions on ASCII characters that samples are written for.
const MAX_TRANSITIONS: usize = 1_000_000;
const MAX_FILES: usize = 5_000;

/// One input file.
pub(crate) struct Sample {
    /// The file's stem. Samples sort by it.
    pub name: String,
    pub text: String,
    pub words: usize,
}

/// The samples of a grammar, or the limit that they would pass.
pub(crate) fn of(lexer: &Lexer) -> Result<Vec<Sample>, String> {
    let dfa = &lexer.minimized().dfa;
    let transitions = dfa.states().flat_map(|state| ('\0'..='\x7F').filter_map(move |c| dfa.step(state, c)));
    if transitions.count() > MAX_TRANSITIONS {
        return Err(format!("the automaton passes the limit of {} transitions to sample", grouped(MAX_TRANSITIONS)));
    }
    let samples = layout::files(lexer, words::of(lexer));
    if samples.len() > MAX_FILES {
        return Err(format!("the samples pass the limit of {} files", grouped(MAX_FILES)));
    }
    Ok(samples)
}
