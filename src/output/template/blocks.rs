//! The nesting of a template's tags, as indices of its words.

use minijinja::machinery::Token;

use super::mistake::{Mistake, Source};
use super::words::Words;
use crate::text::tr;

/// From a tag such as `for` to its `endfor`.
#[derive(Clone, Copy)]
pub(super) struct Block<'s> {
    pub tag: &'s str,
    pub start: usize,
    /// Its `else`.
    pub otherwise: Option<usize>,
    pub end: usize,
}

/// In order of their ends, so that a block comes before those around it.
pub(super) struct Blocks<'s>(Vec<Block<'s>>);

impl<'s> Blocks<'s> {
    pub fn of(words: &Words<'s>) -> Self {
        let (mut open, mut closed) = (Vec::<Block>::new(), Vec::new());
        for at in words.indices() {
            let Some(tag) = words.tag(at) else { continue };
            if opens_a_block(words, at, tag) {
                open.push(Block { tag, start: at, otherwise: None, end: at });
            } else if let ("else", Some(block)) = (tag, open.last_mut()) {
                block.otherwise = Some(at);
            } else if tag.starts_with("end") {
                closed.extend(open.pop().map(|block| Block { end: at, ..block }));
            }
        }
        Self(closed)
    }

    pub fn iter(&self) -> impl Iterator<Item = Block<'s>> {
        self.0.iter().copied()
    }

    /// From the innermost outwards.
    pub fn around(&self, at: usize) -> impl Iterator<Item = Block<'s>> {
        self.iter().filter(move |block| block.start < at && at < block.end)
    }

    /// minijinja does not close a block that `break` or `continue` jumps out of, and then fails or prints nothing.
    pub fn check_jumps(&self, source: &Source, words: &Words) -> Result<(), Mistake> {
        for at in words.indices() {
            let Some(jump @ ("break" | "continue")) = words.tag(at) else { continue };
            let is_passed = |block: &Block| block.tag == "if" || block.otherwise.is_some_and(|start| start < at);
            if let Some(block) = self.around(at).find(|block| !is_passed(block)).filter(|block| block.tag != "for") {
                let cause = tr!("`{jump}` cannot leave a `{tag}` block", jump, tag = block.tag);
                return Err(source.mistake(
                    Some(words.span(at)),
                    cause,
                    tr!("put it after `end{tag}`", tag = block.tag),
                ));
            }
        }
        Ok(())
    }
}

fn opens_a_block(words: &Words, at: usize, tag: &str) -> bool {
    match tag {
        "for" | "if" | "macro" | "call" | "with" | "filter" | "autoescape" | "block" => true,
        // `{% set x %}` and `{% set x | trim %}` do, and `{% set x = 1 %}` does not.
        "set" => {
            let mut rest = (at..words.tag_end(at)).filter_map(|at| words.near(at, 0));
            !matches!(rest.find(|word| matches!(word, Token::Assign | Token::Pipe)), Some(Token::Assign))
        }
        _ => false,
    }
}
