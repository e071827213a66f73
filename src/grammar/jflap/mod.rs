//! JFLAP's files: XML whose `<type>` says whether it holds an automaton, an expression or a grammar.
//!
//! They mean here what they mean in JFLAP. Where that is seldom what the author meant, there is a warning.

mod expression;
mod productions;
mod states;
mod xml;

use super::parsed::Parsed;
use crate::grammar::spec::{Notation, Spec};
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::{Span, quoted, shortened, tr};
use xml::{Element, Xml};

/// Whether `text` is XML. `<structure> ::= …` is a rule.
pub(super) fn is_jflap(text: &str, extension: &str) -> bool {
    let text = text.trim_start();
    let may_be_xml = text.starts_with('<') && !text.contains("::=");
    text.starts_with("<?xml ")
        || may_be_xml && (extension == "jff" && text.contains("</") || text.contains("</structure>"))
}

pub(super) fn read(text: &str, diagnostics: &mut Vec<Diagnostic>) -> Parsed {
    let parsed = Xml::parse(text).and_then(|xml| read_structure(xml.root(), diagnostics));
    parsed.unwrap_or_else(|error| {
        diagnostics.push(*error);
        Spec::new(Notation::Jflap).into()
    })
}

fn read_structure(root: Element, diagnostics: &mut Vec<Diagnostic>) -> Result<Parsed, Box<Diagnostic>> {
    let Some((kind, span)) = kind_of(root).filter(|_| root.name() == "structure") else {
        let cause = tr!("this XML is no JFLAP file: it lacks a <structure> with a type");
        let error = Diagnostic::error(Problem::NotAGrammar, root.span(), cause);
        return Err(Box::new(error.help(tr!("give a file that JFLAP saved"))));
    };
    let is_version_8 = root.child("type").is_none();
    let held = match kind.to_lowercase().as_str() {
        "fsa" => return states::read_version_8(root, diagnostics),
        "fa" => return states::read(root, diagnostics),
        "pda" => tr!("a pushdown automaton"),
        "turing" | "turingbb" => tr!("a Turing machine"),
        "mealy" => tr!("a Mealy machine"),
        "moore" => tr!("a Moore machine"),
        "lsystem" => tr!("an L-system"),
        other if other.contains("pumping") => tr!("a game of the pumping lemma"),
        _ if is_version_8 => tr!("something of JFLAP 8 that is no finite automaton"),
        "re" => return expression::read(root, diagnostics),
        "grammar" => return productions::read(root, diagnostics),
        _ => tr!("something unknown"),
    };
    let cause = tr!("this JFLAP file holds {held} (type {kind})", held, kind = quoted(&shortened(&kind, 40)));
    let cure = tr!("give a finite automaton, or a regular expression or regular grammar of JFLAP 7");
    Err(Box::new(Diagnostic::error(Problem::NotAGrammar, span, cause).help(cure)))
}

/// The file's type, and its place. JFLAP 8 has it as an attribute, inside the structures of its editor.
fn kind_of(root: Element) -> Option<(String, Span)> {
    if let Some(kind) = root.child("type") {
        return Some((kind.text().trim().into(), kind.span()));
    }
    let mut kinds = root.all("structure").filter_map(|each| Some((each.attribute("type")?, each.span())));
    let (kind, span) = kinds.find(|(kind, _)| !["editor_panel", "transition_graph"].contains(kind))?;
    Some((kind.into(), span))
}
