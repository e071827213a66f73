//! The table of the fast path: the whole scanner as one automaton over UTF-8 bytes.
//!
//! The restart is folded in. Where a token must end, the next byte leads into a copy of the start's
//! target that means "a token began here". So a walk never stops and never branches, and tokens
//! are read off the stored states afterwards. Whatever is rare, such as a rollback or an error,
//! leads to a trap, which restarts like a start state and is left to the interpreter.
//!
//! The table is stored by column, so bytes that behave alike share one. A small table is also
//! stored as rows of 256 cells, which spare the walk one load for each byte.

mod graph;
mod utf8;

use std::ops::Range;

use graph::{Ending, Graph, Target};
use indexmap::IndexSet;

use crate::scan::batch::Batch;
use crate::scan::program::{Outcome, OutcomeId, Program};
use crate::text::ids::ModeId;

/// With more states than this, rows of 256 cells no longer fit the cache.
const MAX_ROWS: usize = 2048;

/// A state's number, in as few bytes as the table allows.
pub(crate) trait Cell: Copy + Default + Ord + Send + Sync + 'static {
    fn new(number: usize) -> Self;
    fn index(self) -> usize;
    #[cfg(target_arch = "x86_64")]
    fn cells(cells: &[Self]) -> Cells<'_>;
}

/// Some cells, for vector code that must know their width.
#[cfg(target_arch = "x86_64")]
pub(crate) enum Cells<'a> {
    Narrow(&'a [u16]),
    Wide(&'a [u32]),
}

macro_rules! cells {
    ($($width:ident: $type:ty),*) => {$(
        impl Cell for $type {
            fn new(number: usize) -> Self {
                Self::try_from(number).expect("the width was chosen to fit")
            }

            #[inline(always)]
            fn index(self) -> usize {
                self as usize
            }

            #[cfg(target_arch = "x86_64")]
            #[inline(always)]
            fn cells(cells: &[Self]) -> Cells<'_> {
                Cells::$width(cells)
            }
        }
    )*};
}

cells!(Narrow: u16, Wide: u32);

/// What a token that ends in a state is, told by comparing numbers alone.
///
/// States are in the order skip, keep, special; then come the copies: special, keep, skip.
#[derive(Clone, Debug)]
pub(crate) struct Kinds {
    /// The states in which a token has just begun are this one and all later ones.
    pub first_copy: usize,
    /// The states that are not those of skipped text.
    pub unskipped: Range<usize>,
    /// The states that need the interpreter.
    pub special: Range<usize>,
    /// What to add to a state to get its outcome.
    pub first_outcome: OutcomeId,
}

pub(crate) struct ByteTable<C> {
    /// Each column has `height` cells, and every cell is less than `height`.
    cells: Vec<C>,
    column_starts: [usize; 256],
    height: usize,
    /// The same cells by state, or none. Every cell is less than the number of rows.
    rows: Vec<[C; 256]>,
    pub kinds: Kinds,
    /// The same for a verbose batch, from which nothing is skipped.
    verbose_kinds: Kinds,
    /// For each special state, the outcome of a match that ends in it, if that is certain.
    pub acts: Vec<Option<OutcomeId>>,
    pub stores: Stores,
    /// For each mode, the state before a token: within a line, and at a line's start.
    entries: Vec<[C; 2]>,
    /// The states that read on over almost anything, as in strings and comments, each with its mode.
    pub self_loops: Vec<(C, ModeId)>,
}

/// The constants that plain tokens leave in variables. Sets of slots have one bit for each.
#[derive(Default)]
pub(crate) struct Stores {
    /// For each state, the slots that a token which ends in it writes, and the list of what it writes there.
    pub by_state: Vec<(u64, usize)>,
    pub all_slots: u64,
}

impl Stores {
    /// `outcomes` has one for each state.
    fn new(program: &Program, outcomes: &[Outcome]) -> Self {
        let Some(evaluator) = &program.spec.evaluator else { return Self::default() };
        let of_outcome = |outcome: &Outcome| {
            let list = program.spec[outcome.rule?].action.stores?;
            Some((evaluator.stores[list].iter().fold(0, |slots, (slot, _)| slots | 1 << slot), list))
        };
        let by_state: Vec<_> = outcomes.iter().map(|outcome| of_outcome(outcome).unwrap_or_default()).collect();
        Self { all_slots: by_state.iter().fold(0, |all, (slots, _)| all | slots), by_state }
    }
}

pub(crate) enum AnyByteTable {
    Narrow(ByteTable<u16>),
    Wide(ByteTable<u32>),
}

/// The byte table, with the interpreter's outcomes followed by one for each of its states.
pub(crate) struct FastTable {
    pub bytes: AnyByteTable,
    pub outcomes: Vec<Outcome>,
}

impl FastTable {
    pub fn new(program: &Program, always_wide: bool) -> Self {
        let graph = Graph::new(program);
        let order = state_order(&graph);
        let known = program.outcomes.all();
        let outcome = |state: &Target| match graph.endings[state.node()] {
            Ending::Keep(outcome) | Ending::Skip(outcome) => known[outcome as usize],
            _ => known[0],
        };
        let outcomes: Vec<_> = known.iter().copied().chain(order.iter().map(outcome)).collect();
        let first_outcome = known.len() as OutcomeId;
        let stores = Stores::new(program, &outcomes[known.len()..]);
        let bytes = if order.len() <= usize::from(u16::MAX) && !always_wide {
            AnyByteTable::Narrow(ByteTable::new(&graph, &order, first_outcome, stores))
        } else {
            AnyByteTable::Wide(ByteTable::new(&graph, &order, first_outcome, stores))
        };
        Self { bytes, outcomes }
    }
}

/// A state's place in the order that [`Kinds`] describes.
fn rank(graph: &Graph, state: Target) -> u8 {
    let kind = match graph.endings[state.node()] {
        Ending::Skip(_) => 0,
        Ending::Keep(_) => 1,
        Ending::Act(_) | Ending::Unknown => 2,
    };
    if state.is_restart() { 5 - kind } else { kind }
}

/// Every node, and a copy of each that a token can begin in.
fn state_order(graph: &Graph) -> Vec<Target> {
    let targets = graph.ascii_rows.iter().chain(graph.high_rows.iter().flatten());
    let copies: IndexSet<Target, foldhash::fast::FixedState> =
        targets.copied().filter(|target| target.is_restart()).collect();
    let mut order: Vec<_> = (0..graph.endings.len()).map(Target::to).chain(copies).collect();
    // A state inside a keyword is nearly always left by the keyword's next letter. With such states side by side,
    // the cells that are read lie in few cache lines, however large the table.
    let own_groups = graph.own_groups();
    order.sort_by_key(|&state| (rank(graph, state), own_groups[state.node()]));
    order
}

impl<C: Cell> ByteTable<C> {
    fn new(graph: &Graph, order: &[Target], first_outcome: OutcomeId, stores: Stores) -> Self {
        let mut numbers = vec![C::default(); 2 * graph.endings.len()];
        for (number, state) in order.iter().enumerate() {
            numbers[state.slot()] = C::new(number);
        }
        let mut high_columns = IndexSet::new();
        let column_of: [usize; 256] = std::array::from_fn(|byte| match byte.checked_sub(128) {
            None => graph.ascii_group[byte],
            Some(high) => {
                let column: Vec<_> = graph.high_rows.iter().map(|row| row[high]).collect();
                graph.ascii_groups + high_columns.insert_full(column).0
            }
        });
        // An odd number of cache lines to a column spreads one state's cells over the cache's sets.
        let line = 64 / size_of::<C>();
        let height = (order.len().div_ceil(line) | 1) * line;
        let mut cells = vec![C::default(); height * (graph.ascii_groups + high_columns.len())];
        for (number, state) in order.iter().enumerate() {
            let high_cells = high_columns.iter().map(|column| &column[graph.high_row_of[state.node()]]);
            for (column, target) in graph.ascii_row(state.node()).iter().chain(high_cells).enumerate() {
                cells[column * height + number] = numbers[target.slot()];
            }
        }

        let end_of_rank = |last| order.partition_point(|&state| rank(graph, state) <= last);
        let act = |state: &Target| match graph.endings[state.node()] {
            Ending::Act(outcome) => Some(outcome),
            _ => None,
        };
        let number = |node| numbers[Target::to(node).slot()];
        let column_starts = column_of.map(|column| column * height);
        let row = |state| column_starts.map(|start| cells[start + state]);
        let kinds = Kinds {
            first_copy: end_of_rank(2),
            unskipped: end_of_rank(0)..end_of_rank(4),
            special: end_of_rank(1)..end_of_rank(3),
            first_outcome,
        };
        let table = Self {
            rows: if order.len() <= MAX_ROWS && size_of::<C>() == 2 {
                (0..order.len()).map(row).collect()
            } else {
                Vec::new()
            },
            cells,
            column_starts,
            height,
            verbose_kinds: Kinds { unskipped: 0..order.len(), ..kinds.clone() },
            kinds,
            stores,
            acts: order.iter().map(act).collect(),
            entries: graph.entries.iter().map(|nodes| nodes.map(number)).collect(),
            self_loops: graph.self_loops().map(|(node, mode)| (number(node), mode)).collect(),
        };
        table.assert_cells_in_range();
        table
    }

    /// The lock-step walk indexes with cells and checks no bounds, so its safety rests on this.
    ///
    /// The fields that it looks at are private, and never change once it has passed.
    fn assert_cells_in_range(&self) {
        let all_below = |cells: &[C], limit| cells.iter().copied().max().is_none_or(|most| most.index() < limit);
        assert!(all_below(&self.cells, self.height), "a cell is no index into a column");
        assert!(all_below(self.rows.as_flattened(), self.rows.len()), "a cell is no index into the rows");
    }

    pub fn is_self_loop(&self, state: usize) -> bool {
        self.self_loops.iter().any(|(other, _)| other.index() == state)
    }

    #[inline]
    pub fn kinds_for(&self, batch: &Batch) -> &Kinds {
        if batch.is_verbose { &self.verbose_kinds } else { &self.kinds }
    }

    #[inline(always)]
    pub fn step(&self, state: C, byte: u8) -> C {
        self.cells[self.column_starts[usize::from(byte)] + state.index()]
    }

    /// The next state for each state, on `byte`. Every cell is an index into every column.
    pub fn column(&self, byte: u8) -> &[C] {
        &self.cells[self.column_starts[usize::from(byte)]..][..self.height]
    }

    /// The next state on each byte, for each state. Every cell is an index into it. Empty if large.
    pub fn rows(&self) -> &[[C; 256]] {
        &self.rows
    }

    /// The state from which the next byte begins a token of `mode`.
    #[inline]
    pub fn entry(&self, mode: ModeId, at_line_start: bool) -> C {
        self.entries[mode.index()][usize::from(at_line_start)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn small_table() -> ByteTable<u16> {
        let lexer = crate::Lexer::new("*<name> ::= [a-z]+").unwrap();
        let AnyByteTable::Narrow(table) = FastTable::new(lexer.program(), false).bytes else { panic!("it is small") };
        table
    }

    #[test]
    #[should_panic = "no index into a column"]
    fn a_cell_past_the_columns_is_caught() {
        let mut table = small_table();
        table.cells[3] = table.height as u16;
        table.assert_cells_in_range();
    }

    #[test]
    #[should_panic = "no index into the rows"]
    fn a_cell_past_the_rows_is_caught() {
        let mut table = small_table();
        table.rows[1][200] = table.rows.len() as u16;
        table.assert_cells_in_range();
    }
}
