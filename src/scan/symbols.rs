//! The symbol table: each distinct class and lexeme, numbered by first occurrence.
//!
//! In `x = y + x`, both `x` are symbol 1 and `y` is symbol 2. Literals such as `=` have no number.

use std::hash::{BuildHasher, Hasher};
use std::ops::Range;

use foldhash::fast::RandomState;
use indexmap::IndexMap;
use indexmap::map::raw_entry_v1::{RawEntryApiV1, RawEntryMut};

use crate::grammar::spec::{Folding, Spec};
use crate::text::charset::CharSet;
use crate::text::ids::TokenId;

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
#[derive(Clone, Debug)]
pub struct SymbolTable {
    rows: IndexMap<Key, Occurrences, RandomState>,
    /// All the rows' lexemes, one after another, so that a new row needs no memory of its own.
    text: String,
    /// In a caseless table keys are folded, and this holds each row's first spelling.
    spellings: Option<Vec<Box<str>>>,
    folding: Folding,
    folded: String,
}

#[derive(Clone, Debug)]
struct Key {
    class: TokenId,
    /// Where the table's text has it.
    lexeme: Range<usize>,
}

#[derive(Clone, Debug)]
struct Occurrences {
    first_line: u64,
    count: u64,
}

impl SymbolTable {
    pub(crate) fn new(spec: &Spec) -> Self {
        Self {
            rows: IndexMap::default(),
            text: String::new(),
            spellings: spec.caseless.then(Vec::new),
            folding: spec.folding,
            folded: String::new(),
        }
    }

    /// The symbol's number. A new symbol is added, with its `line` and no occurrence yet.
    pub(crate) fn number(&mut self, class: TokenId, lexeme: &str, line: impl FnOnce() -> u64) -> usize {
        let mut key = lexeme;
        if self.spellings.is_some() {
            self.folded.clear();
            self.folded.extend(lexeme.chars().map(|c| fold_case(c, self.folding)));
            key = &self.folded;
        }
        // Few lexemes occur in two classes, so the text alone is hashed.
        let mut hasher = self.rows.hasher().build_hasher();
        hasher.write(key.as_bytes());
        let hash = hasher.finish();
        let is_equal = |row: &Key| row.class == class && self.text.as_bytes()[row.lexeme.clone()] == *key.as_bytes();
        let place = match self.rows.raw_entry_mut_v1().from_hash(hash, is_equal) {
            RawEntryMut::Occupied(row) => return row.index() + 1,
            RawEntryMut::Vacant(place) => place,
        };
        let new = Key { class, lexeme: self.text.len()..self.text.len() + key.len() };
        place.insert_hashed_nocheck(hash, new, Occurrences { first_line: line(), count: 0 });
        self.text.push_str(key);
        if let Some(spellings) = &mut self.spellings {
            spellings.push(lexeme.into());
        }
        self.rows.len()
    }

    pub(crate) fn count(&mut self, number: usize, occurrences: u64) {
        self.rows[number - 1].count += occurrences;
    }

    /// The symbols, in order of their numbers.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Symbol<'_>> {
        self.rows.iter().enumerate().map(|(at, (key, row))| Symbol {
            index: at + 1,
            class: key.class,
            lexeme: self.spellings.as_ref().map_or(&self.text[key.lexeme.clone()], |spellings| &spellings[at]),
            line: row.first_line,
            count: row.count,
        })
    }
}

/// The first character that equals `c` but for case, by the same rule as caseless patterns.
fn fold_case(c: char, folding: Folding) -> char {
    if c.is_ascii() || folding == Folding::Ascii {
        c.to_ascii_uppercase()
    } else {
        CharSet::single(c).caseless().ranges()[0].0
    }
}
