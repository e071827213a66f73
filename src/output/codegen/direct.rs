//! The direct style: a block of code for each state.
//!
//! Blocks are grouped into parts, one function each, since compilers are slow on long functions,
//! or refuse them. A jump to another part goes through a loop that calls the parts.

use serde::Serialize;

use super::GenerateError;
use super::blocks::{Block, Planner, Run};
use super::data::Data;
use crate::automata::dfa::Dfa;
use crate::text::ids::DfaStateId;
use crate::text::{grouped, tr};

const MAX_TESTS: usize = 1_000_000;

#[derive(Serialize)]
pub(super) struct Direct {
    parts: Vec<Part>,
    /// Whether some block does each of these.
    accepts: bool,
    reads_bytes: bool,
    reads_chars: bool,
    runs_over_few: bool,
    runs_over_many: bool,
    runs_to_one: bool,
    runs_to_any: bool,
    runs_to_pair: bool,
    searches: bool,
}

#[derive(Default, Serialize)]
struct Part {
    /// The states at which a walk can start or come in.
    entries: Vec<usize>,
    first: usize,
    last: usize,
    blocks: Vec<Block>,
}

impl Direct {
    pub fn new(dfa: &Dfa, mut planner: Planner, part_size: usize, data: &mut Data) -> Result<Self, GenerateError> {
        let blocks = plan_blocks(dfa, &mut planner)?;
        let (firsts, targets) = planner.into_edge_lists();
        let any = |test: fn(&Block) -> bool| blocks.iter().any(test);
        let mut direct = Self {
            parts: Vec::new(),
            accepts: any(|block| block.rule > 0),
            reads_bytes: any(|block| block.reads && !block.is_wide),
            reads_chars: any(|block| block.reads && block.is_wide),
            runs_over_few: any(|block| matches!(block.run, Some(Run::OverFew(_)))),
            runs_over_many: any(|block| matches!(block.run, Some(Run::OverMany(_)))),
            runs_to_one: any(|block| matches!(block.run, Some(Run::ToOne { .. }))),
            runs_to_any: any(|block| matches!(block.run, Some(Run::ToAny { .. }))),
            runs_to_pair: any(|block| matches!(block.run, Some(Run::ToPair { .. }))),
            searches: !firsts.is_empty(),
        };
        let starts = dfa.starts().iter().flat_map(|start| start.both()).map(DfaStateId::index);
        let entries = starts.chain(targets.iter().filter_map(|&target| usize::try_from(target).ok()));
        direct.parts = into_parts(blocks, entries, part_size);
        if direct.parts.len() > 1 {
            let parts = direct.parts.iter().zip(0..).flat_map(|(part, number)| part.blocks.iter().map(move |_| number));
            data.array("PART", "The part that holds each state's block.", parts);
        }
        if direct.searches {
            data.bounds("EDGE_FIRST", "For the states with many edges: the first character of each run.", firsts);
            data.array("EDGE_TARGET", "The state to which each run leads, or -1.", targets);
        }
        Ok(direct)
    }
}

fn plan_blocks(dfa: &Dfa, planner: &mut Planner) -> Result<Vec<Block>, GenerateError> {
    let mut size = 0;
    let within_limit = |state| {
        let block = planner.block(state);
        size += block.size();
        (size <= MAX_TESTS).then_some(block)
    };
    dfa.states().map(within_limit).collect::<Option<_>>().ok_or_else(|| {
        let cause = tr!("the direct style passes its limit of {limit} tests", limit = grouped(MAX_TESTS));
        GenerateError::new(cause, tr!("use `--style table`, which has no limit"))
    })
}

fn into_parts(blocks: Vec<Block>, entries: impl Iterator<Item = usize>, part_size: usize) -> Vec<Part> {
    let (mut part, mut size) = (0, 0);
    let place = |block: &Block| {
        size += block.size();
        if size > part_size && block.state > 0 {
            (part, size) = (part + 1, block.size());
        }
        part
    };
    let part_of: Vec<usize> = blocks.iter().map(place).collect();
    let mut is_entry = vec![false; blocks.len()];
    for state in entries {
        is_entry[state] = true;
    }
    for block in &blocks {
        for target in block.targets() {
            is_entry[target] |= part_of[target] != part_of[block.state];
        }
    }
    let mut parts: Vec<Part> = Vec::new();
    for block in blocks {
        parts.resize_with(part_of[block.state] + 1, || Part { first: block.state, ..Part::default() });
        let part = &mut parts[part_of[block.state]];
        if is_entry[block.state] {
            part.entries.push(block.state);
        }
        part.last = block.state;
        part.blocks.push(block);
    }
    parts
}
