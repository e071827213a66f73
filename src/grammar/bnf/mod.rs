//! The paper's quoted BNF, with lexbuild's extensions.
//!
//! ```text
//! *<int>  ::= "1" <rest>
//! +<rest> ::= "0" <rest>
//!           | ""
//! ```
//!
//! 1. `statements.rs` cuts the file into two rules: the third line continues the second.
//! 2. `reader.rs` has pest read each into a tree. That of `<int>` has the mark `Token` and one
//!    alternative, whose items are a `Terminal` and a `Name`.
//! 3. `lower.rs` takes all the trees together, since rules may mention one another in any order.
//!    `<int>` becomes a class and a rule, whose pattern is the text `1` and then a mention of the
//!    helper that `<rest>` becomes.

mod actions;
mod codes;
mod directives;
mod forms;
mod implicit;
mod lower;
mod mistakes;
mod parser;
mod reader;
mod statements;
mod tree;

pub(crate) use tree::Definition;
#[cfg(feature = "cli")]
pub(crate) use tree::{Alternative, Item, ItemKind, Mark};

use super::limits::SymbolCount;
use super::parsed::Parsed;
use crate::grammar::spec::{Notation, Spec};
use crate::text::diagnostic::Diagnostic;
use crate::text::tr;
use directives::Settings;
use reader::Reader;

/// A grammar as it is written.
pub(crate) struct File<'t> {
    settings: Settings<'t>,
    pub definitions: Vec<Definition<'t>>,
}

pub(super) fn read(text: &str, diagnostics: &mut Vec<Diagnostic>) -> Parsed {
    match parse(text, diagnostics) {
        Ok(File { settings, definitions }) => {
            let mut parsed = lower::lower(definitions, &settings, diagnostics);
            codes::assign(&mut parsed.spec, &settings.codes, diagnostics);
            parsed
        }
        Err(error) => {
            diagnostics.push(*error);
            Spec::new(Notation::Bnf).into()
        }
    }
}

/// Reads the directives and the trees of the rules. It fails only past the limit on symbols.
pub(crate) fn parse<'t>(text: &'t str, diagnostics: &mut Vec<Diagnostic>) -> Result<File<'t>, Box<Diagnostic>> {
    let mut settings = Settings::new();
    let mut symbol_count = SymbolCount::default();
    let mut rules = Vec::new();
    for statement in statements::split(text, diagnostics) {
        if statement.text.starts_with('%') {
            symbol_count.add(statement.text.len() + 1, statement.span(), tr!("this directive"))?;
            settings.read(statement, diagnostics);
        } else {
            rules.push((statement, settings.current_modes.clone()));
        }
    }
    // Rules are read last, because `%ignorecase` may stand below them.
    let mut reader = Reader::new(settings.folding, symbol_count, diagnostics);
    let mut definitions = Vec::new();
    for (statement, modes) in rules {
        definitions.push(reader.definition(statement, modes)?);
    }
    Ok(File { settings, definitions })
}
