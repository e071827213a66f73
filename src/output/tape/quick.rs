//! Writes the usual rows of JSON and CSV from [pieces](super::pieces).
//!
//! In both, a row is an opening that its class decides, the lexeme, and four numbers with fixed texts between them.
//! The format's plain writer does the rest: a lexeme that is long or needs escapes, and the whole of an unusual row,
//! such as an error. Tests hold the two to the same bytes.

use super::pieces::{MAX_PIECE, NUMBER_LIMIT, Piece, Scratch, Text};
use crate::output::export::Row;

/// The size of a lexeme's piece.
const SHORT: usize = 32;

/// A row's text before its lexeme. A class with a very long name has none.
pub(super) type Opening = Option<Piece<MAX_PIECE>>;

/// A lexeme that is not empty and fits a piece, with the text that follows it.
pub(super) struct ShortLexeme<'a> {
    pub bytes: &'a [u8; SHORT],
    pub length: u8,
}

impl<'a> ShortLexeme<'a> {
    /// It reads a whole piece, so a lexeme at the very end of the text is not short.
    #[inline(always)]
    fn of(row: &Row<'a>) -> Option<Self> {
        let bytes = row.text.as_bytes().get(row.span.start..row.span.start + SHORT)?.first_chunk()?;
        let length = row.span.end - row.span.start;
        (1..=SHORT).contains(&length).then_some(Self { bytes, length: length as u8 })
    }

    /// Whether `test` holds for one of its bytes. The loop compiles to vector code.
    #[inline(always)]
    pub fn any(&self, test: impl Fn(u8) -> bool) -> bool {
        static ONES_THEN_ZEROS: [[u8; SHORT]; 2] = [[0xFF; SHORT], [0; SHORT]];
        let is_inside = &ONES_THEN_ZEROS.as_flattened()[SHORT - usize::from(self.length)..][..SHORT];
        let mut found = 0;
        for (&byte, &is_inside) in self.bytes.iter().zip(is_inside) {
            found |= if test(byte) { is_inside } else { 0 };
        }
        found != 0
    }
}

/// How a format spells a row. A row's pieces must stay under 256 bytes, which leaves 80 for all the texts here.
pub(super) trait Spelling {
    const BEFORE_LINE: &str;
    const BEFORE_COLUMN: &str;
    const BEFORE_STATE: &str;
    const AFTER_STATE: &str;
    /// Left out with the number, for a token that is no symbol.
    const BEFORE_SYMBOL: &str;

    /// Whether [`Self::put_lexeme`] can write it.
    fn is_simple(lexeme: &ShortLexeme) -> bool;
    fn put_lexeme(lexeme: &ShortLexeme, scratch: &mut Scratch);
    fn write_lexeme(lexeme: &str, out: &mut Vec<u8>);
    /// The plain writer.
    fn write_row(&self, row: &Row, out: &mut Vec<u8>);
}

/// What surrounds the lexemes and numbers of one input's rows.
pub(super) struct Frame<'a> {
    /// What comes before the opening, such as a file's name.
    pub start: &'a [u8],
    /// One for each class.
    pub openings: &'a [Opening],
    pub closing: Piece<2>,
}

/// The line of the last row, and the text between a lexeme and a column on that line.
struct LastLine {
    number: u64,
    text: Piece<32>,
}

impl Frame<'_> {
    // The compiler must see that the rows' columns have one length.
    #[inline(always)]
    pub fn push<'r, S: Spelling>(&self, spelling: &S, rows: impl Iterator<Item = Row<'r>>, text: &mut Text) {
        let start: Vec<_> = self.start.chunks(MAX_PIECE).filter_map(Piece::<MAX_PIECE>::new).collect();
        let mut line = LastLine { number: 0, text: Piece::EMPTY };
        for row in rows {
            let (Some(opening), Some(state)) = (&self.openings[row.outcome.class.index()], small_state(&row)) else {
                text.push_written(move |out| spelling.write_row(&row, out));
                continue;
            };
            for piece in &start {
                let mut scratch = text.scratch();
                scratch.put(piece);
                scratch.keep();
            }
            let mut scratch = text.scratch();
            scratch.put(opening);
            match ShortLexeme::of(&row) {
                Some(lexeme) if S::is_simple(&lexeme) => S::put_lexeme(&lexeme, &mut scratch),
                _ => {
                    let lexeme = row.lexeme();
                    scratch.keep();
                    text.push_written(move |out| S::write_lexeme(lexeme, out));
                    scratch = text.scratch();
                }
            }
            self.put_numbers::<S>(&row, state, &mut line, &mut scratch);
            scratch.keep();
        }
    }

    /// Puts the rest of a row, after its lexeme.
    #[inline(always)]
    fn put_numbers<S: Spelling>(&self, row: &Row, state: u64, line: &mut LastLine, scratch: &mut Scratch) {
        if line.number == row.position.line {
            scratch.put(&line.text);
        } else {
            let start = scratch.length;
            scratch.put_all(S::BEFORE_LINE);
            scratch.put_number(row.position.line);
            scratch.put_all(S::BEFORE_COLUMN);
            *line = LastLine { number: row.position.line, text: scratch.since(start) };
        }
        scratch.put_small_number(row.position.column);
        scratch.put_all(S::BEFORE_STATE);
        scratch.put_small_number(state);
        scratch.put_all(S::AFTER_STATE);
        // Written always and taken back, since no predictor knows which tokens are symbols.
        let (symbol, without_symbol) = (row.symbol.unwrap_or(0) as u64, scratch.length);
        scratch.put_all(S::BEFORE_SYMBOL);
        scratch.put_number(symbol);
        scratch.length = std::hint::select_unpredictable(symbol > 0, scratch.length, without_symbol);
        scratch.put(&self.closing);
    }
}

/// The row's state, if it has one and all its numbers fit a piece.
#[inline(always)]
fn small_state(row: &Row) -> Option<u64> {
    let (state, symbol) = (row.outcome.state?.index() as u64, row.symbol.unwrap_or(0) as u64);
    ((row.position.line | row.position.column | state | symbol) < NUMBER_LIMIT).then_some(state)
}

/// Fails unless `push` writes what the plain writer does, on random rows of a lexer with long and odd names.
#[cfg(test)]
pub(super) fn assert_same_as_plain(push: impl Fn(&crate::Lexer, Vec<Row>, &mut Text) -> Vec<u8>) {
    let rules = (0..40).map(|index| format!("*<\"{}> ::= \"{index}\"\n", "n".repeat(3 * index)));
    let lexer = crate::Lexer::new(&format!("<k> ::= \"k\" | \"=\" | \";\"\n{}", String::from_iter(rules))).unwrap();
    let (outcomes, rng) = (lexer.tables.outcome_list(), &mut fastrand::Rng::with_seed(1));
    let rare = ["\"", "\\", "\n", "\r", "\t", "\0", "\x7F", "é", " ", " =", "\u{A0}+", "\u{3000}@", "-", ",", ";"];
    let text: String = (0..5000).map(|_| rare.get(rng.usize(..150)).copied().unwrap_or("a")).collect();
    let numbers = [1, 9, 10, 1023, 1024, NUMBER_LIMIT - 1, 1, 99, 100, NUMBER_LIMIT, 100_000_000];
    let random_row = |_| {
        let start = text.floor_char_boundary(rng.usize(..=text.len()));
        let [line, column, symbol] = [(); 3].map(|()| numbers[rng.usize(..numbers.len())]);
        Row {
            index: 0,
            outcome: &outcomes[rng.usize(..outcomes.len())],
            text: &text,
            span: start..text.floor_char_boundary(start + (rng.usize(..40) >> rng.usize(..3))),
            position: crate::text::Position { line, column },
            symbol: rng.bool().then_some(symbol as usize),
        }
    };
    let rows: Vec<_> = (0..30_000).map(random_row).collect();
    assert!(rows.iter().filter(|row| small_state(row).is_some() && ShortLexeme::of(row).is_some()).count() > 3000);
    let mut quick = Text::default();
    let plain = push(&lexer, rows, &mut quick);
    assert!(quick.take() == plain);
}
