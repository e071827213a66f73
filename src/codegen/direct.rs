//! The direct style: a block of tests for each state.
//!
//! A block first runs over the characters that lead back to its own state, then notes a match if
//! the state is final, reads a character and jumps. Single characters are tested first, so a large
//! set may take in what was tested before it: the states inside keywords then all share the set of
//! the identifier. Blocks are grouped into parts, one function each, since compilers are slow on
//! long functions, or refuse them.

use foldhash::HashMap;
use indexmap::IndexMap;
use serde::Serialize;

use super::GenerateError;
use super::data::{Data, runs};
use super::examples;
use super::memo::Memo;
use super::rules::Rules;
use super::sets::{Sets, is_wide};
use crate::charset::CharSet;
use crate::dfa::Dfa;
use crate::diagnostic::grouped;
use crate::ids::{CharClassId, DfaStateId};

/// The most tests in all, and in one block. A state with more edges searches a list.
const MOST_TESTS: usize = 1_000_000;
const MOST_EDGES: usize = 128;
/// An edge with no more characters than this names them, and so does a loop with no more exits.
const FEW_CHARS: usize = 4;
/// A set with more members than this takes in what was tested before it.
const MANY_CHARS: usize = 24;
/// With this many edges, a jump table pays for the ASCII members of the sets too.
const MANY_EDGES: usize = 12;

#[derive(Serialize)]
pub(super) struct Direct {
    parts: Vec<Part>,
    /// Whether some block does each of these.
    accepts: bool,
    reads_bytes: bool,
    reads_chars: bool,
    runs_over_set: bool,
    runs_until: bool,
    pub searches: bool,
}

#[derive(Default, Serialize)]
struct Part {
    /// The states at which a walk can start or come in.
    entries: Vec<usize>,
    first: usize,
    last: usize,
    blocks: Vec<Block>,
}

#[derive(Default, Serialize)]
struct Block {
    state: usize,
    example: String,
    memo_slot: Option<usize>,
    /// The loop: over the ASCII members of a set, or up to one of a few characters.
    run_over: Option<SetTest>,
    run_until: Vec<char>,
    rule: usize,
    is_guarded: bool,
    reads: bool,
    /// Whether a character beyond ASCII leads anywhere, so that it has to be decoded.
    is_wide: bool,
    cases: Vec<Case>,
    sets: Vec<SetTest>,
    otherwise: Option<usize>,
    /// Instead of tests, this part of the lists of edges.
    search: Option<(usize, usize)>,
}

#[derive(Serialize)]
struct Case {
    chars: Vec<char>,
    target: usize,
}

#[derive(Clone, Serialize)]
struct SetTest {
    set: usize,
    is_wide: bool,
    note: String,
    target: usize,
}

impl Block {
    fn size(&self) -> usize {
        2 + self.cases.iter().map(|case| case.chars.len()).sum::<usize>() + self.sets.len()
    }

    fn targets(&self) -> impl Iterator<Item = usize> {
        let cases = self.cases.iter().map(|case| case.target);
        cases.chain(self.sets.iter().map(|test| test.target)).chain(self.otherwise)
    }
}

impl Direct {
    pub fn new(planner: Planner, part_size: usize, data: &mut Data) -> Result<Self, GenerateError> {
        let dfa = planner.dfa;
        let (blocks, (firsts, targets)) = planner.blocks()?;
        let any = |test: fn(&Block) -> bool| blocks.iter().any(test);
        let mut direct = Self {
            parts: Vec::new(),
            accepts: any(|block| block.rule > 0),
            reads_bytes: any(|block| block.reads && !block.is_wide),
            reads_chars: any(|block| block.reads && block.is_wide),
            runs_over_set: any(|block| block.run_over.is_some()),
            runs_until: any(|block| !block.run_until.is_empty()),
            searches: any(|block| block.search.is_some()),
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
    entries.for_each(|state| is_entry[state] = true);
    for block in &blocks {
        block.targets().for_each(|target| is_entry[target] |= part_of[target] != part_of[block.state]);
    }
    let mut parts: Vec<Part> = Vec::new();
    for block in blocks {
        parts.resize_with(part_of[block.state] + 1, || Part { first: block.state, ..Part::default() });
        let part = &mut parts[part_of[block.state]];
        part.entries.extend(is_entry[block.state].then_some(block.state));
        part.last = block.state;
        part.blocks.push(block);
    }
    parts
}

/// The classes of characters that lead from one state to `target`.
struct Edge {
    classes: Vec<CharClassId>,
    target: usize,
}

/// The runs of the states that search: first characters, and targets.
type EdgeLists = (Vec<i32>, Vec<i32>);

pub(super) struct Planner<'a> {
    dfa: &'a Dfa,
    rules: &'a Rules,
    memo: &'a Memo,
    examples: &'a [String],
    sets: &'a mut Sets,
    /// How many characters each class has.
    sizes: Vec<usize>,
    /// Unions are slow for Unicode classes, and thousands of states may ask for the same one.
    unions: HashMap<Vec<CharClassId>, CharSet>,
    notes: HashMap<usize, String>,
    lists: EdgeLists,
}

impl<'a> Planner<'a> {
    pub fn new(dfa: &'a Dfa, rules: &'a Rules, memo: &'a Memo, examples: &'a [String], sets: &'a mut Sets) -> Self {
        let size = |class: &CharSet| class.ranges().iter().map(|&(first, last)| (first..=last).count()).sum();
        let sizes = dfa.alphabet().classes().iter().map(size).collect();
        let (unions, notes, lists) = Default::default();
        Self { dfa, rules, memo, examples, sets, sizes, unions, notes, lists }
    }

    fn blocks(mut self) -> Result<(Vec<Block>, EdgeLists), GenerateError> {
        let (mut blocks, mut size) = (Vec::new(), 0);
        for state in self.dfa.states() {
            blocks.push(self.block(state));
            size += blocks[state.index()].size();
            if size > MOST_TESTS {
                let cause = format!("the direct style passes its limit of {} tests", grouped(MOST_TESTS));
                return Err(GenerateError::new(cause, "use `--style table`, which has no limit"));
            }
        }
        Ok((blocks, self.lists))
    }

    fn block(&mut self, state: DfaStateId) -> Block {
        let mut block = Block {
            state: state.index(),
            example: self.examples[state.index()].clone(),
            memo_slot: self.memo.slot(state),
            rule: self.rules.of_state[state.index()],
            is_guarded: self.rules.is_guarded(state),
            ..Block::default()
        };
        let mut classes_to: IndexMap<usize, Vec<CharClassId>> = IndexMap::new();
        for (class, target) in self.dfa.transitions(state) {
            classes_to.entry(target.index()).or_default().push(class);
        }
        // Where the memo is in use the loop is not, so there the edge is still needed.
        if let Some(own) = classes_to.get(&block.state).map(|classes| self.union(classes))
            && self.plan_loop(&mut block, &own)
            && block.memo_slot.is_none()
        {
            classes_to.shift_remove(&block.state);
        }
        let edges: Vec<_> = classes_to.into_iter().map(|(target, classes)| Edge { classes, target }).collect();
        let classes = self.dfa.alphabet().classes();
        block.reads = !edges.is_empty();
        block.is_wide = edges.iter().flat_map(|edge| &edge.classes).any(|class| is_wide(&classes[class.index()]));
        if edges.len() > MOST_EDGES {
            self.plan_search(&mut block, &edges);
        } else {
            self.plan_tests(&mut block, edges);
        }
        block
    }

    /// Returns whether the loop takes every character of `own`.
    fn plan_loop(&mut self, block: &mut Block, own: &CharSet) -> bool {
        let exits: Vec<_> = own.complement().chars().take(FEW_CHARS + 1).collect();
        if (1..=FEW_CHARS).contains(&exits.len()) && exits.iter().all(char::is_ascii) {
            block.run_until = exits;
            return true;
        }
        if own.meets('\0', '\x7F') {
            block.run_over = Some(self.set_test(own, block.state));
        }
        !is_wide(own)
    }

    fn plan_search(&mut self, block: &mut Block, edges: &[Edge]) {
        let mut ranges = Vec::new();
        for edge in edges {
            ranges.extend(self.union(&edge.classes).ranges().iter().map(|&range| (range, edge.target as i32)));
        }
        let (firsts, targets) = runs(ranges, '\0');
        block.search = Some((self.lists.0.len(), self.lists.0.len() + firsts.len()));
        self.lists.0.extend(firsts);
        self.lists.1.extend(targets);
    }

    fn plan_tests(&mut self, block: &mut Block, mut edges: Vec<Edge>) {
        edges.sort_by_key(|edge| self.size(edge).max(FEW_CHARS));
        let (mut tested, has_jump_table) = (Vec::new(), edges.len() >= MANY_EDGES);
        for edge in &edges {
            let (size, target) = (self.size(edge), edge.target);
            tested.extend(&edge.classes);
            if size <= FEW_CHARS || has_jump_table && size <= 64 && !is_wide(&self.union(&edge.classes)) {
                block.cases.push(Case { chars: self.union(&edge.classes).chars().collect(), target });
            } else if edges.len() > 1 && tested.len() == self.sizes.len() {
                block.otherwise = Some(target);
            } else {
                tested.sort_unstable();
                let set = self.union(if size > MANY_CHARS { &tested } else { &edge.classes });
                block.sets.push(self.set_test(&set, target));
            }
        }
        block.cases.sort_by_key(|case| case.chars[0]);
    }

    fn size(&self, edge: &Edge) -> usize {
        edge.classes.iter().map(|class| self.sizes[class.index()]).sum()
    }

    fn union(&mut self, classes: &[CharClassId]) -> CharSet {
        let members = self.dfa.alphabet().classes();
        let ranges = classes.iter().flat_map(|class| members[class.index()].ranges()).copied();
        self.unions.entry(classes.into()).or_insert_with(|| CharSet::of_ranges(ranges)).clone()
    }

    fn set_test(&mut self, members: &CharSet, target: usize) -> SetTest {
        let set = self.sets.number(members);
        let note = self.notes.entry(set).or_insert_with(|| examples::of_set(members)).clone();
        SetTest { set, is_wide: is_wide(members), note, target }
    }
}
