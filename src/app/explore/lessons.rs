//! The steps of determinization, pruning and minimization, replayed from what each stage recorded.

use serde_json::{Value, json};

use super::stage::{self, Part};
use crate::automata::dfa::{Determinized, Split};
use crate::lexer::Lexer;
use crate::output::draw::{Stage, View};
use crate::text::ids::DfaStateId;
use crate::text::{grouped, label, tr};

const MAX_STATES: usize = 2_000;
/// How much of the stack each step lists, from the top.
const STACK_SHOWN: usize = 12;

/// The steps that lead to `stage` from the one before it.
pub(super) fn of(lexer: &Lexer, stage: Stage) -> Result<Value, String> {
    if stage::size(lexer, Stage::Dfa) > MAX_STATES {
        return Err(tr!("the DFA passes the limit of {limit} states for stepping", limit = grouped(MAX_STATES)));
    }
    match stage {
        Stage::Nfa => Err(tr!("no stage comes before the NFA").into()),
        Stage::Dfa => Ok(determinization(&Part::whole(Stage::Dfa).view(lexer)?)),
        Stage::Pruned => Ok(pruning(lexer)),
        Stage::Minimal => Ok(minimization(lexer)),
    }
}

fn numbers<'s>(states: impl IntoIterator<Item = &'s DfaStateId>) -> Value {
    states.into_iter().map(|state| state.index()).collect()
}

/// The start, then one step for each row. States are numbered as they are met, so a count says which are known.
fn determinization(view: &View) -> Value {
    let Determinized { dfa, expansion_order, .. } = view.lexer().determinized();
    let (mut stack, mut is_expanded, mut known) = (Vec::new(), vec![false; view.total()], 0);
    let mut step = |expanded: Option<DfaStateId>, met: Vec<DfaStateId>| {
        expanded.inspect(|state| is_expanded[state.index()] = true);
        // A state that is met while it waits moves to the top.
        for &state in met.iter().filter(|state| !is_expanded[state.index()]) {
            stack.retain(|&waiting| waiting != state);
            stack.push(state);
        }
        stack.retain(|&waiting| Some(waiting) != expanded);
        known = met.iter().fold(known, |known, state| known.max(state.index() + 1));
        let edges = expanded.iter().flat_map(|state| &view.state(state.index()).edges);
        json!({
            "state": expanded.map(DfaStateId::index),
            "row": edges.map(|edge| json!({"label": view.labels[edge.label].text, "to": edge.to})).collect::<Value>(),
            "stack": numbers(stack.iter().rev().take(STACK_SHOWN)),
            "stackSize": stack.len(),
            "known": known,
        })
    };
    let mut steps = vec![step(None, dfa.starts().iter().flat_map(|start| start.both()).rev().collect())];
    for &state in expansion_order {
        steps.push(step(Some(state), dfa.transitions(state).map(|(_, target)| target).collect()));
    }
    steps.into()
}

/// The search backwards from the final states, a round for each distance, and what it never finds.
fn pruning(lexer: &Lexer) -> Value {
    let (dfa, pruned) = (&lexer.determinized().dfa, lexer.pruned());
    let sources = dfa.predecessors();
    let mut is_live: Vec<_> = dfa.states().map(|state| dfa.accept(state).is_some()).collect();
    let mut rounds = vec![dfa.states().filter(|state| is_live[state.index()]).collect::<Vec<_>>()];
    loop {
        let mut found: Vec<_> =
            rounds[rounds.len() - 1].iter().flat_map(|state| &sources[state.index()]).copied().collect();
        found.retain(|state| !std::mem::replace(&mut is_live[state.index()], true));
        if found.is_empty() {
            break;
        }
        found.sort_unstable();
        rounds.push(found);
    }
    json!({
        "unreachable": pruned.unreachable.iter().map(|state| state.index()).collect::<Value>(),
        "rounds": rounds.iter().map(numbers).collect::<Value>(),
        "dead": numbers(&pruned.dead),
    })
}

/// Each state's first block, then each split with two states that show its cause.
fn minimization(lexer: &Lexer) -> Value {
    let (dfa, minimized) = (&lexer.pruned().dfa, lexer.minimized());
    let mut block_of = minimized.first_blocks.clone();
    let first_new_block = block_of.iter().max().map_or(0, |last| last + 1);
    let split = |(split, new_block): (&Split, usize)| {
        for state in &split.moved {
            block_of[state.index()] = new_block;
        }
        let stays = dfa.states().find(|state| block_of[state.index()] == split.block).expect("a split has two parts");
        let witness = |state: DfaStateId| json!({"state": state.index(), "to": dfa.next(state, split.class).map(DfaStateId::index)});
        json!({
            "block": split.block,
            "moved": numbers(&split.moved),
            "label": label::of_set(&dfa.alphabet().classes()[split.class.index()]),
            "witnesses": [witness(split.moved[0]), witness(stays)],
        })
    };
    let splits: Value = minimized.splits.iter().zip(first_new_block..).map(split).collect();
    json!({"firstBlocks": minimized.first_blocks, "splits": splits})
}
