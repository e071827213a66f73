//! Turns an automaton over the bytes of UTF-8 into one over characters.
//!
//! A character's edge leads where its bytes lead in turn. They are not tried one character at a
//! time: what the last one, two or three bytes do from a state is worked out once, as runs of
//! values, and shared by every first byte that leads there.

use std::rc::Rc;

use foldhash::HashMap;
use indexmap::IndexMap;

use super::Dfa;
use crate::charset::CharSet;
use crate::ids::{DfaStateId, RuleId};
use crate::nfa::{Nfa, Start};

/// Where some bytes of one character lead, and whether a match has ended after any of them.
type Place = (Option<DfaStateId>, bool);

/// The first value, the last value and the place of each run, ascending.
type Runs = Rc<[(u32, u32, Place)]>;

/// For each length of character: its first bytes, their bits of value, and its lowest value.
const LENGTHS: [(std::ops::RangeInclusive<u8>, u8, u32); 4] =
    [(0x00..=0x7F, 0x7F, 0), (0xC2..=0xDF, 0x1F, 0x80), (0xE0..=0xEF, 0x0F, 0x800), (0xF0..=0xF4, 0x07, 0x10000)];

/// `dfa` reads a byte as the character of that number. A match that ends inside a character takes it whole.
pub(super) fn decode(dfa: &Dfa, rule: RuleId) -> Nfa {
    let mut decoder = Decoder { dfa, tails: HashMap::default() };
    let mut nfa = Nfa::default();
    let start = dfa.starts[0].state;
    let mut copies = IndexMap::from([((Some(start), dfa.accept(start).is_some()), nfa.add_state())]);
    nfa.starts.push(Start::unanchored(copies[0]));
    let mut next = 0;
    while let Some((&(state, is_final), &copy)) = copies.get_index(next) {
        nfa.states[copy.index()].accepts.extend(is_final.then_some(rule));
        for (place, ranges) in decoder.edges(state) {
            let target = *copies.entry(place).or_insert_with(|| nfa.add_state());
            nfa.add_edge(copy, Some(CharSet::of_ranges(ranges)), target);
        }
        next += 1;
    }
    nfa
}

struct Decoder<'d> {
    dfa: &'d Dfa,
    tails: HashMap<(Place, u32), Runs>,
}

impl Decoder<'_> {
    fn edges(&mut self, state: Option<DfaStateId>) -> IndexMap<Place, Vec<(char, char)>> {
        let mut edges: IndexMap<_, Vec<_>> = IndexMap::new();
        for (tail_length, (bytes, value_bits, lowest)) in (0..).zip(LENGTHS) {
            let runs = self.runs((state, false), bytes.map(|byte| (byte, byte & value_bits)), tail_length);
            for &(first, last, place) in runs.iter().filter(|run| run.2 != (None, false) && run.0 <= char::MAX.into()) {
                // No text holds a surrogate.
                let first = char::from_u32(first.max(lowest)).unwrap_or('\u{E000}');
                let last = char::from_u32(last.min(char::MAX.into())).unwrap_or('\u{D7FF}');
                if first <= last {
                    edges.entry(place).or_default().push((first, last));
                }
            }
        }
        edges
    }

    /// The runs for one of `bytes`, each given with its value, and then `tail_length` more.
    fn runs(&mut self, (state, has_ended): Place, bytes: impl Iterator<Item = (u8, u8)>, tail_length: u32) -> Runs {
        let mut runs: Vec<(u32, u32, Place)> = Vec::new();
        for (byte, value) in bytes {
            let next = state.and_then(|state| self.dfa.step(state, byte.into()));
            let place = (next, has_ended || next.is_some_and(|next| self.dfa.accept(next).is_some()));
            let base = u32::from(value) << (6 * tail_length);
            for &(first, last, place) in self.tail(place, tail_length).iter() {
                match runs.last_mut() {
                    Some(run) if run.2 == place => run.1 = base + last,
                    _ => runs.push((base + first, base + last, place)),
                }
            }
        }
        runs.into()
    }

    fn tail(&mut self, place: Place, length: u32) -> Runs {
        if !self.tails.contains_key(&(place, length)) {
            let runs = match length {
                0 => [(0, 0, place)].into(),
                _ => self.runs(place, (0..0x40).map(|value| (0x80 | value, value)), length - 1),
            };
            self.tails.insert((place, length), runs);
        }
        Rc::clone(&self.tails[&(place, length)])
    }
}
