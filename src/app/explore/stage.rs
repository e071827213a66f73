//! One stage as the page needs it: what each state has to do with, a table, a drawing or a file.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::lexer::Lexer;
use crate::output::draw::{self, Format, Options, Refusal, Stage, View, tables};
use crate::text::ids::{DfaStateId, NfaStateId, RuleId};
use crate::text::{fitted, grouped, tr};

const MAX_STATES: usize = 20_000;
const MAX_TABLE_CELLS: usize = 300_000;
const MAX_CELL_LENGTH: usize = 300;

/// A stage, or one token's part of it.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Part {
    pub stage: Stage,
    /// A rule of the token.
    pub rule: Option<usize>,
    pub error_state: bool,
}

impl Part {
    pub fn whole(stage: Stage) -> Self {
        Self { stage, rule: None, error_state: false }
    }

    pub fn view<'l>(&self, lexer: &'l Lexer) -> Result<View<'l>, String> {
        if size(lexer, self.stage) > MAX_STATES {
            let limit = grouped(MAX_STATES);
            return Err(tr!("this stage passes the page's limit of {limit} states: `lexbuild show` lists it", limit));
        }
        let token = match self.rule {
            Some(rule) if rule >= lexer.spec().rules.len() => return Err(tr!("there is no rule {rule}", rule)),
            rule => rule.map(|rule| lexer.spec().class_name(RuleId::new(rule))),
        };
        View::new(lexer, self.stage, token, self.error_state).map_err(in_words)
    }
}

fn in_words(refusal: Refusal) -> String {
    format!("{}: {}", refusal.cause, refusal.cure)
}

pub(super) fn size(lexer: &Lexer, stage: Stage) -> usize {
    match stage {
        Stage::Nfa => lexer.nfa().states.len(),
        Stage::Dfa => lexer.determinized().subsets.len(),
        Stage::Pruned => lexer.pruned().kept.len(),
        Stage::Minimal => lexer.minimized().groups.len(),
    }
}

/// For each state, its name and its links to rules and to the tape.
pub(super) fn states(lexer: &Lexer, stage: Stage) -> Result<Value, String> {
    let view = Part::whole(stage).view(lexer)?;
    let state = |id| {
        let (origin, pruned) = (view.origin(id), pruned_states(&view, id));
        let rows: Vec<_> = members(&view, id, &pruned).map(|member| &lexer.nfa()[member]).collect();
        json!({
            "name": view.name(id),
            "origin": origin.map(|origin| fitted(&origin, MAX_CELL_LENGTH)),
            "isStart": !view.starts(id).is_empty(),
            "accepts": ascending(accepted(&view, id, &pruned).into_iter().map(RuleId::index)),
            "towards": ascending(rows.iter().filter_map(|row| Some(row.rule?.index()))),
            "helpers": ascending(rows.iter().filter_map(|row| Some(row.source()?.index()))),
            "pruned": pruned.iter().map(|state| state.index()).collect::<Value>(),
        })
    };
    Ok((0..view.total()).map(state).collect())
}

/// The states of the pruned DFA, which the tape names, that a state is or stands for.
fn pruned_states(view: &View, id: usize) -> Vec<DfaStateId> {
    let kept = &view.lexer().pruned().kept;
    match view.stage() {
        Stage::Nfa => Vec::new(),
        Stage::Dfa => kept.binary_search(&DfaStateId::new(id)).map(DfaStateId::new).into_iter().collect(),
        Stage::Pruned => vec![DfaStateId::new(id)],
        Stage::Minimal => view.merged(id).unwrap_or_default().to_vec(),
    }
}

/// The rules that can win in a state.
fn accepted(view: &View, id: usize, pruned: &[DfaStateId]) -> Vec<RuleId> {
    if view.stage() == Stage::Nfa {
        return view.rules(id);
    }
    let accepts = pruned.iter().filter_map(|&state| view.lexer().pruned().dfa.accept(state));
    accepts.map(|accept| accept.rule).collect()
}

/// The NFA states that a state is or stands for.
fn members(view: &View, id: usize, pruned: &[DfaStateId]) -> impl Iterator<Item = NfaStateId> {
    let lexer = view.lexer();
    let subset = |state: &DfaStateId| &*lexer.determinized().subsets[lexer.pruned().kept[state.index()].index()];
    let members = match view.stage() {
        Stage::Nfa => vec![NfaStateId::new(id)],
        Stage::Dfa | Stage::Pruned => view.subset(id).unwrap_or_default().to_vec(),
        Stage::Minimal => pruned.iter().flat_map(subset).copied().collect(),
    };
    members.into_iter()
}

fn ascending(numbers: impl Iterator<Item = usize>) -> BTreeSet<usize> {
    numbers.collect()
}

pub(super) fn table(view: &View) -> Value {
    // The page keeps the last column in view, and that should be "accepts".
    let reordered = |mut cells: Vec<String>| {
        let last = cells.len() - 1;
        if view.has_modes() {
            cells.swap(last - 1, last);
        }
        cells
    };
    let header = reordered(tables::header(view));
    let shown = &view.states[..view.states.len().min(MAX_TABLE_CELLS.div_ceil(header.len()))];
    let cells =
        |state| reordered(tables::row(view, state)).iter().map(|cell| fitted(cell, MAX_CELL_LENGTH)).collect::<Value>();
    let mut notes = tables::notes(view);
    if shown.len() < view.states.len() {
        notes.insert(
            0,
            tr!("Only the first {count} rows are shown. The download has all.", count = grouped(shown.len())),
        );
    }
    json!({
        "title": view.title(),
        "header": header,
        "transitionColumns": view.columns.len(),
        "states": shown.iter().map(|state| state.id).collect::<Value>(),
        "rows": shown.iter().map(cells).collect::<Value>(),
        "notes": notes,
    })
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Drawing {
    svg: String,
    /// Whether states had to be left out, beyond those outside a neighbourhood that was asked for.
    pub is_partial: bool,
}

pub(super) fn drawing(view: &View, around: Option<usize>) -> Result<Drawing, String> {
    match around {
        Some(id) if view.real_states().iter().any(|state| state.id == id) => drawing(&view.around(id), None),
        Some(id) => Err(tr!("there is no state {id} here", id)),
        None => {
            let document = draw::Document::new(view, Format::Svg, Options::default()).map_err(in_words)?;
            Ok(Drawing { svg: document.text(), is_partial: document.omission().is_some() })
        }
    }
}

pub(super) fn file(view: &View, format: Format) -> Result<String, String> {
    Ok(draw::Document::new(view, format, Options::default()).map_err(in_words)?.text())
}
