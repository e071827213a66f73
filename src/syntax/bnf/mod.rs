//! The paper's quoted BNF, with lexbuild's extensions.
//!
//! The file is cut into statements, pest reads each into a tree, and the trees are lowered
//! together, since rules may mention one another in any order.

mod codes;
mod directives;
mod lower;
mod mistakes;
mod paper;
mod parse;
mod statements;
mod tree;

use super::allowance::Allowance;
use crate::diagnostic::Diagnostic;
use crate::spec::{Notation, Spec};

#[derive(pest_derive::Parser)]
#[grammar = "syntax/bnf/bnf.pest"]
struct BnfParser;

pub(super) fn read(text: &str, diagnostics: &mut Vec<Diagnostic>) -> Spec {
    read_within_limits(text, diagnostics).unwrap_or_else(|error| {
        diagnostics.push(*error);
        Spec::new(Notation::Bnf)
    })
}

fn read_within_limits(text: &str, diagnostics: &mut Vec<Diagnostic>) -> Result<Spec, Box<Diagnostic>> {
    let (mut settings, mut allowance) = (directives::Settings::new(), Allowance::default());
    let mut rules = Vec::new();
    for statement in statements::split(text, diagnostics) {
        if statement.text.starts_with('%') {
            allowance.spend(statement.text.len() + 1, statement.span(), "this directive")?;
            settings.read(statement, diagnostics);
        } else {
            rules.push((statement, settings.current_mode));
        }
    }
    // Rules are read last, because `%ignorecase` may stand below them.
    let mut reader = parse::Reader::new(settings.caseless, allowance, diagnostics);
    let definitions = rules.into_iter().map(|(statement, mode)| reader.definition(statement, mode));
    let definitions = definitions.collect::<Result<Vec<_>, _>>()?;
    let mut spec = lower::lower(&definitions, &settings, diagnostics);
    codes::assign(&mut spec, &settings.codes, diagnostics);
    spec.paper_rules = paper::rules(&definitions, &settings);
    Ok(spec)
}
