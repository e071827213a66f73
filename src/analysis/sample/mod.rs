//! Test inputs that cover a grammar.
//!
//! `words.rs` takes every transition of the minimal automaton, and adds near misses and tokens side
//! by side. `transitions.rs` leads each word into its mode and out again. `forms.rs` adds what no transition
//! shows. `layout.rs` puts the words into files by topic, so that no word changes how another is scanned.

mod forms;
mod layout;
mod paths;
mod transitions;
mod words;

pub use layout::Sample;
use paths::Paths;

use crate::lexer::Lexer;
use crate::text::{grouped, tr};

const MAX_TEXT: usize = 8 << 20;
const MAX_FILES: usize = 5_000;

/// The samples of a grammar, or the limit that they would pass.
pub fn of(lexer: &Lexer) -> Result<Vec<Sample>, String> {
    let pruned = Paths::new(&lexer.pruned().dfa, lexer.spec());
    if pruned.sample_size() > MAX_TEXT {
        return Err(tr!("the samples pass the limit of {size} MiB of text", size = MAX_TEXT >> 20));
    }
    let (words, endings) = words::of(lexer, &pruned);
    let samples = layout::files(lexer, words, endings);
    if samples.len() > MAX_FILES {
        return Err(tr!("the samples pass the limit of {count} files", count = grouped(MAX_FILES)));
    }
    Ok(samples)
}
