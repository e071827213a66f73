//! Writes the usual rows of JSON and CSV from [pieces](super::pieces).
//!
//! In both, a row is a lexeme and three numbers, between texts that its outcome decides.
//! The format's plain writer does the rest: a lexeme that is long or needs escapes, and the whole of an unusual row,
//! such as an error. Tests hold the two to the same bytes.

use std::sync::OnceLock;

use super::pieces::{MAX_PIECE, NUMBER_LIMIT, Piece, Scratch, Text, digits};
use crate::grammar::spec::Spec;
use crate::lexer::Lexer;
use crate::output::export::{Lists, Row, Rows};
use crate::scan::program::Outcome;

/// The size of a lexeme's piece.
const SHORT: usize = 32;

/// A lexeme that is not empty and fits a piece, with the text that follows it.
pub(super) struct ShortLexeme<'a> {
    bytes: &'a [u8; SHORT + 1],
    length: u8,
}

impl<'a> ShortLexeme<'a> {
    /// It reads a whole piece, so a lexeme at the very end of the text is not short.
    #[inline(always)]
    fn at(text: &'a str, start: usize, length: usize) -> Option<Self> {
        let bytes = text.as_bytes().get(start..start + SHORT + 1)?.first_chunk()?;
        (1..=SHORT).contains(&length).then_some(Self { bytes, length: length as u8 })
    }

    #[inline(always)]
    pub fn first(&self) -> u8 {
        self.bytes[0]
    }

    /// Whether `test` holds for one of its bytes from `from` on, which is 0 or 1. The loop compiles to vector code.
    #[inline(always)]
    pub fn any(&self, from: usize, test: impl Fn(u8) -> bool) -> bool {
        const ONES_THEN_ZEROS: &[[u8; SHORT]; 2] = &[[0xFF; SHORT], [0; SHORT]];
        let is_inside = &ONES_THEN_ZEROS.as_flattened()[SHORT + from - usize::from(self.length)..][..SHORT];
        let mut found = 0;
        for (&byte, &is_inside) in self.bytes[from..].iter().zip(is_inside) {
            found |= if test(byte) { is_inside } else { 0 };
        }
        found != 0
    }

    #[inline(always)]
    pub fn put_in(&self, scratch: &mut Scratch) {
        scratch.put_first::<SHORT>(self.bytes.first_chunk().expect("it has a byte more"), self.length);
    }
}

/// With one bit flipped, the quote comes right after the control characters, so one comparison does.
#[inline(always)]
pub(super) fn is_control_or_quote(byte: u8) -> bool {
    byte ^ 2 <= b'"' ^ 2
}

/// How a format spells a row. A row's pieces must stay under 256 bytes, which these sizes ensure.
pub(super) trait Spelling {
    /// How long an opening and a state's text mostly are at most.
    const USUAL_OPENING: usize;
    const USUAL_STATE: usize;
    const BEFORE_LINE: Piece<16>;
    const BEFORE_COLUMN: Piece<16>;

    /// A row's text before its lexeme.
    fn opening(&self, class: &str) -> Vec<u8>;
    /// Its text between the column and the symbol's number.
    fn state(state: usize, is_symbol: bool) -> String;
    /// Puts a lexeme that needs no escapes, and returns whether it was one.
    fn put_if_simple(lexeme: &ShortLexeme, scratch: &mut Scratch) -> bool;
    fn write_lexeme(lexeme: &str, out: &mut Vec<u8>);
    /// The plain writer.
    fn write_row(&self, row: &Row, out: &mut Vec<u8>);
}

/// The texts that the rows of one outcome share.
struct Form {
    opening: Piece<MAX_PIECE>,
    state: Piece<32>,
}

impl Form {
    /// An outcome with no state has none, nor has a class with a very long name.
    fn new<S: Spelling>(spelling: &S, spec: &Spec, outcome: &Outcome) -> Option<Box<Self>> {
        let state = Piece::new(S::state(outcome.state?.index(), outcome.is_symbol).as_bytes())?;
        Some(Box::new(Self { opening: Piece::new(&spelling.opening(&spec[outcome.class].name))?, state }))
    }
}

/// The form of each outcome, made when it is first needed. All inputs and threads share them.
pub(super) struct Forms<'l> {
    lexer: &'l Lexer,
    /// The fast table brings a longer list of outcomes, so there is one list from before it and one from after.
    lists: [OnceLock<Vec<LazyForm>>; 2],
}

type LazyForm = OnceLock<Option<Box<Form>>>;

impl<'l> Forms<'l> {
    pub fn new(lexer: &'l Lexer) -> Self {
        Self { lexer, lists: Default::default() }
    }

    fn of(&self, outcomes: &[Outcome]) -> &[LazyForm] {
        let is_longer = outcomes.len() > self.lexer.program().outcomes.all().len();
        self.lists[usize::from(is_longer)].get_or_init(|| outcomes.iter().map(|_| OnceLock::new()).collect())
    }
}

/// What surrounds the lexemes and numbers of one input's rows.
pub(super) struct Frame<'a> {
    /// What comes before the opening, such as a file's name.
    pub start: &'a [u8],
    pub forms: &'a Forms<'a>,
    pub closing: Piece<2>,
}

impl Frame<'_> {
    #[inline(never)]
    pub fn push<S: Spelling>(&self, spelling: &S, rows: Rows, text: &mut Text) {
        let Lists { window, mut locator, outcomes, ids, starts, ends, symbols } = rows.lists();
        let first_pieces: Vec<_> = self.start.chunks(MAX_PIECE).filter_map(Piece::<MAX_PIECE>::new).collect();
        let (forms, closing) = (self.forms.of(outcomes), self.closing);
        let (mut line, mut line_digits) = (0, digits(0));
        for (at, id) in ids.iter().map(|&id| id as usize).enumerate() {
            let (start, end, symbol) = (starts[at] as usize, ends[at] as usize, symbols[at] as u64);
            let position = locator.step_to(window.text.as_bytes(), window.base, window.base + start as u64);
            if position.line != line {
                (line, line_digits) = (position.line, digits(position.line));
            }
            let form = forms[id].get_or_init(move || Form::new(spelling, self.forms.lexer.spec(), &outcomes[id]));
            let Some(form) = form.as_deref().filter(|_| (line | position.column | symbol) < NUMBER_LIMIT) else {
                text.push_written(move |out| spelling.write_row(&rows.row(at, position), out));
                continue;
            };
            for piece in &first_pieces {
                let mut scratch = text.scratch();
                scratch.put_usually(MAX_PIECE / 2, piece);
                scratch.keep();
            }
            let mut scratch = text.scratch();
            scratch.put_usually(S::USUAL_OPENING, &form.opening);
            match ShortLexeme::at(window.text, start, end - start) {
                Some(lexeme) if S::put_if_simple(&lexeme, &mut scratch) => {}
                _ => {
                    scratch.keep();
                    text.push_written(move |out| S::write_lexeme(&window.text[start..end], out));
                    scratch = text.scratch();
                }
            }
            scratch.put_constant(&S::BEFORE_LINE);
            scratch.put(&line_digits);
            scratch.put_constant(&S::BEFORE_COLUMN);
            scratch.put_small_number(position.column);
            scratch.put_usually(S::USUAL_STATE, &form.state);
            // No predictor knows which tokens are symbols, so the others put a number of no digits.
            scratch.put(&digits(symbol));
            scratch.put(&closing);
            scratch.keep();
        }
    }
}

/// Fails unless `push` writes what the plain writer does, on random rows of a lexer with long and odd names.
#[cfg(test)]
pub(super) fn assert_same_as_plain(push: impl Fn(&Lexer, Rows, &mut Text) -> Vec<u8>) {
    let rules = (0..40).map(|index| format!("*<\"{}> ::= \"{index}\"\n", "n".repeat(3 * index)));
    let lexer = Lexer::new(&format!("<k> ::= \"k\" | \"=\" | \";\"\n{}", String::from_iter(rules))).unwrap();
    let (outcomes, rng) = (lexer.tables.outcome_list(), &mut fastrand::Rng::with_seed(1));
    let rare = [
        "\"",
        "\\",
        "\n",
        "\r",
        "\t",
        "\0",
        "\x1F",
        "!",
        "#",
        "\x7F",
        "é",
        " ",
        " =",
        "\u{A0}+",
        "\u{3000}@",
        "-",
        ",",
        ";",
    ];
    let numbers = [1, 9, 10, 1023, 1024, NUMBER_LIMIT - 1, 1, 99, 100, NUMBER_LIMIT, 100_000_000];
    for (line, column) in [(1, 1), (999_990, 1000), (NUMBER_LIMIT - 30, NUMBER_LIMIT - 20)] {
        let text: String = (0..5000).map(|_| rare.get(rng.usize(..150)).copied().unwrap_or("a")).collect();
        let random_token = |index: usize| {
            let (start, outcome) = (text.floor_char_boundary(index * text.len() / 9999), rng.usize(..outcomes.len()));
            let symbol = if outcomes[outcome].is_symbol { numbers[rng.usize(..numbers.len())] } else { 0 };
            (start..text.floor_char_boundary(start + (rng.usize(..40) >> rng.usize(..3))), outcome, symbol as usize)
        };
        let tokens: Vec<_> = (0..10_000).map(random_token).collect();
        let is_usual = |(span, outcome, _): &&(std::ops::Range<usize>, usize, usize)| {
            outcomes[*outcome].state.is_some() && ShortLexeme::at(&text, span.start, span.len()).is_some()
        };
        assert!(tokens.iter().filter(is_usual).count() > 3000);
        Rows::with(&text, crate::text::Position { line, column }, outcomes, tokens, |rows| {
            let mut quick = Text::default();
            let plain = push(&lexer, rows, &mut quick);
            assert!(quick.take() == plain);
        });
    }
}
