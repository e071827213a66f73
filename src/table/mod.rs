//! All that a scanner looks up, prepared once from the pruned automaton.

mod bytes;
mod context;
mod outcome;

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

pub(crate) use bytes::{AnyByteTable, ByteTable, Cell, FastTable, Kinds};
pub(crate) use context::Context;
pub use outcome::Fault;
pub(crate) use outcome::{Outcome, OutcomeId, Outcomes};

use crate::charset::CharSet;
use crate::dfa::{Dfa, Pruned};
use crate::ids::{DfaStateId, ModeId};
use crate::spec::Spec;

pub(crate) struct Table {
    pub spec: Arc<Spec>,
    pub pruned: Arc<Pruned>,
    pub modes: Vec<ModeTable>,
    /// For each rule with trailing context, how to find where its head ends.
    pub contexts: Vec<Option<Context>>,
    pub outcomes: Outcomes,
    pub wanderers: Wanderers,
    fast: OnceLock<FastTable>,
    /// How much input has been scanned while there was no fast table.
    careful_bytes: AtomicU64,
}

pub(crate) struct ModeTable {
    /// `None` means plain longest match.
    pub word_chars: Option<QuickSet>,
    pub blanks: QuickSet,
    pub collects_text: bool,
}

impl ModeTable {
    /// Whether the separator rule applies, and `c` is no separator.
    #[inline]
    pub fn is_word(&self, c: char) -> bool {
        self.word_chars.as_ref().is_some_and(|word_chars| word_chars.contains(c))
    }
}

/// A set of characters that answers for ASCII without a search.
pub(crate) struct QuickSet {
    ascii: [bool; 128],
    pub all: CharSet,
}

impl QuickSet {
    fn new(set: &CharSet) -> Self {
        Self { ascii: std::array::from_fn(|byte| set.contains(char::from(byte as u8))), all: set.clone() }
    }

    #[inline]
    pub fn contains(&self, c: char) -> bool {
        self.ascii.get(c as usize).copied().unwrap_or_else(|| self.all.contains(c))
    }
}

impl Table {
    pub fn new(spec: Arc<Spec>, pruned: Arc<Pruned>, contexts: Vec<Option<Context>>) -> Self {
        let modes = spec.modes.iter().enumerate().map(|(index, mode)| ModeTable {
            word_chars: mode.word_chars.as_ref().map(QuickSet::new),
            blanks: QuickSet::new(&mode.blanks),
            collects_text: spec.collects_text(ModeId::new(index)),
        });
        let (outcomes, wanderers) = (Outcomes::new(&spec, &pruned.dfa), Wanderers::new(&pruned.dfa));
        let (fast, careful_bytes) = Default::default();
        Self { modes: modes.collect(), contexts, outcomes, wanderers, fast, careful_bytes, spec, pruned }
    }

    /// Counts more input, and says whether all so far repays building the fast table.
    ///
    /// A cell of that table costs about as much as the careful scanner loses on a few bytes.
    pub fn repays_fast_table(&self, more_bytes: u64) -> bool {
        let cells = self.dfa().states().len() * self.dfa().alphabet().classes().len();
        self.careful_bytes.fetch_add(more_bytes, Ordering::Relaxed) + more_bytes >= (2 * cells).max(16 << 10) as u64
    }

    pub fn fast(&self, wide_states: bool) -> &FastTable {
        self.fast.get_or_init(|| FastTable::new(self, wide_states))
    }

    pub fn built_fast(&self) -> Option<&FastTable> {
        self.fast.get()
    }

    /// The meaning of every outcome that a scanner has stored so far.
    #[inline]
    pub fn outcome_list(&self) -> &[Outcome] {
        self.built_fast().map_or(self.outcomes.all(), |fast| &fast.outcomes)
    }

    #[inline]
    pub fn dfa(&self) -> &Dfa {
        &self.pruned.dfa
    }

    /// Whether a line starts between these two characters. None starts inside a CRLF.
    pub fn starts_line(&self, before: Option<char>, after: char) -> bool {
        before.is_none_or(|before| self.spec.line_ends.contains(before) && (before, after) != ('\r', '\n'))
    }
}

/// The states from which a walk can go on without end and meet no final state.
///
/// Only these make look-ahead unbounded, so only their failures are worth remembering.
pub(crate) struct Wanderers {
    slots: Vec<Option<u32>>,
    pub count: usize,
}

impl Wanderers {
    pub fn new(dfa: &Dfa) -> Self {
        let is_open = |state| dfa.accept(state).is_none();
        let wanders = dfa.endless_states(&dfa.predecessors_among(is_open), is_open);
        let mut numbers = 0..;
        let slots = wanders.into_iter().map(|wanders| if wanders { numbers.next() } else { None }).collect();
        Self { slots, count: numbers.start as usize }
    }

    /// The state's number among the wanderers, if it is one.
    #[inline]
    pub fn slot(&self, state: DfaStateId) -> Option<usize> {
        self.slots[state.index()].map(|slot| slot as usize)
    }
}
