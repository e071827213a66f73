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

use crate::diagnostic::Diagnostic;
use crate::spec::Spec;

#[derive(pest_derive::Parser)]
#[grammar = "syntax/bnf/bnf.pest"]
struct BnfParser;

pub(super) fn read(text: &str, diagnostics: &mut Vec<Diagnostic>) -> Spec {
    let mut settings = directives::Settings::new();
    let mut rules = Vec::new();
    for statement in statements::split(text, diagnostics) {
        if statement.text.starts_with('%') {
            settings.read(statement, diagnostics);
        } else {
            rules.push((statement, settings.current_mode));
        }
    }
    // Rules are read last, because `%ignorecase` may stand below them.
    let definitions: Vec<_> = rules
        .into_iter()
        .filter_map(|(statement, mode)| parse::definition(statement, mode, settings.caseless, diagnostics))
        .collect();
    let mut spec = lower::lower(&definitions, &settings, diagnostics);
    codes::assign(&mut spec, &settings.codes, diagnostics);
    spec.paper_rules = paper::rules(&definitions, &settings);
    spec
}
