//! The symbol table: each distinct class and lexeme, numbered by first occurrence.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;

use foldhash::fast::RandomState;
use indexmap::{Equivalent, IndexMap};

use crate::charset::CharSet;
use crate::ids::TokenId;

/// One row of a [`SymbolTable`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Symbol<'a> {
    /// Its number, from 1.
    pub index: usize,
    /// Its class.
    pub class: TokenId,
    /// Its text, as first spelled.
    pub lexeme: &'a str,
    /// The line on which it first occurs.
    pub line: u64,
    /// How often it occurs.
    pub count: u64,
}

/// The lexemes of token rules, each once.
#[derive(Clone)]
pub struct SymbolTable {
    /// Each symbol's first line.
    rows: IndexMap<Key, u64, RandomState>,
    counts: Vec<u64>,
    /// In a caseless table keys are folded, and this holds each row's first spelling.
    spellings: Option<Vec<Box<str>>>,
    folded: String,
    /// Short lexemes seen lately. The map takes three cache misses to find one; this takes one.
    recent: Vec<Recent>,
    map_lookups: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Key(TokenId, Box<str>);

/// A key that is looked up without a copy of its text.
struct Borrowed<'a>(TokenId, &'a str);

#[derive(Clone, Copy, Default)]
struct Recent {
    lexeme: ShortLexeme,
    class: u32,
    /// The symbol's number. An empty slot has 0.
    index: u32,
}

/// Up to 23 bytes, padded with zeros, and then their number.
type ShortLexeme = [u64; 3];

const RECENT_SLOTS: usize = 1 << 13;

impl SymbolTable {
    pub(crate) fn new(caseless: bool) -> Self {
        let (rows, counts, folded, recent, map_lookups) = Default::default();
        Self { rows, counts, spellings: caseless.then(Vec::new), folded, recent, map_lookups }
    }

    /// Counts one occurrence of the lexeme at `span` in `text`, and returns the symbol's number.
    #[inline(always)]
    pub(crate) fn add(&mut self, class: TokenId, text: &str, span: Range<usize>, line: u64) -> usize {
        let short = short_lexeme(&text.as_bytes()[span.start..], span.len()).map(|lexeme| (lexeme, slot_of(lexeme)));
        let known = short.and_then(|(lexeme, slot)| {
            self.recent.get(slot).filter(|seen| seen.lexeme == lexeme && seen.class as usize == class.index())
        });
        let index = match known {
            Some(seen) if seen.index > 0 => seen.index as usize,
            _ => self.look_up(class, &text[span], line, short),
        };
        self.counts[index - 1] += 1;
        index
    }

    #[inline(never)]
    fn look_up(&mut self, class: TokenId, lexeme: &str, line: u64, short: Option<(ShortLexeme, usize)>) -> usize {
        let mut key = lexeme;
        if self.spellings.is_some() {
            self.folded.clear();
            self.folded.extend(lexeme.chars().map(fold_case));
            key = &self.folded;
        }
        let index = 1 + self.rows.get_index_of(&Borrowed(class, key)).unwrap_or_else(|| {
            self.spellings.iter_mut().for_each(|spellings| spellings.push(lexeme.into()));
            self.counts.push(0);
            self.rows.insert_full(Key(class, key.into()), line).0
        });
        // A short input would not repay the slots.
        self.map_lookups += 1;
        if self.map_lookups == RECENT_SLOTS / 4 {
            self.recent = vec![Recent::default(); RECENT_SLOTS];
        }
        if let (Some((lexeme, slot)), Ok(index), false) = (short, u32::try_from(index), self.recent.is_empty()) {
            self.recent[slot] = Recent { lexeme, class: class.index() as u32, index };
        }
        index
    }

    /// The symbols, in order of their numbers.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Symbol<'_>> {
        self.rows.iter().enumerate().map(|(at, (Key(class, key), &line))| Symbol {
            index: at + 1,
            class: *class,
            lexeme: self.spellings.as_ref().map_or(key, |spellings| &spellings[at]),
            line,
            count: self.counts[at],
        })
    }
}

impl fmt::Debug for SymbolTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

/// The first `length` bytes of `rest`, read whole words at a time and masked.
#[inline(always)]
fn short_lexeme(rest: &[u8], length: usize) -> Option<ShortLexeme> {
    static MASKS: [[u8; 24]; 2] = [[0xFF; 24], [0; 24]];
    let (bytes, masks) =
        (rest.first_chunk::<24>().filter(|_| length < 24)?, &MASKS.as_flattened()[24 - length..][..24]);
    let word = |bytes: &[u8], at: usize| u64::from_le_bytes(bytes.as_chunks().0[at]);
    let [first, second, third] = [0, 1, 2].map(|at| word(bytes, at) & word(masks, at));
    Some([first, second, third | (length as u64) << 56])
}

#[inline(always)]
fn slot_of([first, second, third]: ShortLexeme) -> usize {
    let mixed = (first ^ second.rotate_left(23) ^ third.rotate_left(41)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (mixed >> (64 - RECENT_SLOTS.ilog2())) as usize
}

/// The first character that equals `c` but for case, by the same rule as caseless patterns.
fn fold_case(c: char) -> char {
    if c.is_ascii() { c.to_ascii_uppercase() } else { CharSet::single(c).caseless().ranges()[0].0 }
}

impl Hash for Borrowed<'_> {
    /// Few lexemes occur in two classes, so the text alone is hashed.
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write(self.1.as_bytes());
    }
}

impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Borrowed(self.0, &self.1).hash(state);
    }
}

impl Equivalent<Key> for Borrowed<'_> {
    #[inline]
    fn equivalent(&self, key: &Key) -> bool {
        self.0 == key.0 && *self.1 == *key.1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_busy_table_numbers_and_counts_as_a_plain_map_does() {
        let rng = &mut fastrand::Rng::with_seed(1);
        let text: String = (0..600).map(|_| ['a', 'A', '\0'][rng.usize(..3)]).collect();
        for caseless in [false, true] {
            let (mut table, mut plain) = (SymbolTable::new(caseless), IndexMap::<_, u64>::new());
            for _ in 0..30_000 {
                let (class, start) = (TokenId::new(rng.usize(1..3)), rng.usize(..570));
                let span = start..start + rng.usize(..30);
                let lexeme = &text[span.clone()];
                let entry = plain.entry((class, if caseless { lexeme.to_lowercase() } else { lexeme.into() }));
                assert_eq!(table.add(class, &text, span, 1), entry.index() + 1);
                *entry.or_default() += 1;
            }
            assert!(table.iter().map(|symbol| symbol.count).eq(plain.into_values()));
        }
    }
}
