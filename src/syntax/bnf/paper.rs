//! Recognises a grammar that keeps to the paper's own notation.

use super::directives::Settings;
use super::tree::{Alternative, Definition, Item, Kind, Mark};
use crate::spec::{PaperRule, PaperStep};

/// The rules in the paper's terms, if they all have a meaning there.
pub(super) fn rules(definitions: &[Definition], settings: &Settings) -> Option<Vec<PaperRule>> {
    if settings.modes.len() > 1 {
        return None;
    }
    let rule = |definition: &Definition| {
        let steps = || definition.alternatives.iter().map(step).collect::<Option<Vec<_>>>();
        match definition.mark {
            Mark::Plain => terminals(definition).map(PaperRule::Plain),
            Mark::Token => steps().map(PaperRule::Token),
            Mark::Helper => steps().map(|steps| PaperRule::Helper(definition.name.into(), steps)),
            Mark::Skip => None,
        }
    };
    definitions.iter().map(rule).collect()
}

fn terminals(definition: &Definition) -> Option<Vec<String>> {
    let mut terminals = Vec::new();
    for item in definition.alternatives.iter().flatten() {
        item.each_part(&mut |part| match &part.kind {
            Kind::Terminal { text, caseless } => terminals.push((!caseless).then(|| text.clone())),
            Kind::Range { .. } => terminals.push(None),
            _ => {}
        });
    }
    terminals.into_iter().collect()
}

fn step(alternative: &Alternative) -> Option<PaperStep> {
    let exact_char = |item: &Item| item.single_char().filter(|(_, caseless)| !caseless).map(|(c, _)| c);
    match &alternative[..] {
        [Item { kind: Kind::Terminal { text, .. }, .. }] if text.is_empty() => Some(PaperStep::Stop),
        [terminal] => exact_char(terminal).map(PaperStep::End),
        [terminal, Item { kind: Kind::Name(helper), .. }] => {
            Some(PaperStep::Go(exact_char(terminal)?, (*helper).into()))
        }
        _ => None,
    }
}
