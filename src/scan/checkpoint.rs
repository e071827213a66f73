//! Where a cursor stands between two tokens, told without absolute offsets.

use std::{error, fmt};

use super::program::Program;
use super::registers::Registers;
use crate::text::tr;

/// All that a [`Cursor`](crate::Cursor) remembers of the text behind it.
///
/// Two cursors whose checkpoints are equal, and which have the same text ahead, give the same tokens
/// from there on. That holds wherever they stand, since a checkpoint holds distances, and no offsets.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Checkpoint {
    /// Moved to [`ORIGIN`].
    registers: Registers,
    /// How many tokens of the next group have been taken.
    pub(super) taken: usize,
    /// Whether `^` would match before an LF, and before any other character.
    starts_line: [bool; 2],
}

/// The position of every checkpoint's registers. It leaves room for what they remember behind it.
const ORIGIN: u64 = u64::MAX / 2;

impl Checkpoint {
    /// `before` is the text up to the position of `registers`.
    pub(super) fn new(program: &Program, registers: &Registers, taken: usize, before: &str) -> Self {
        let has_anchors = program.dfa().starts().iter().any(|start| start.at_line_start != start.state);
        let starts_line = ['\n', ' '].map(|next| has_anchors && program.starts_line(before.chars().next_back(), next));
        Self { registers: registers.moved_to(ORIGIN), taken, starts_line }
    }

    /// The registers of a scan that goes on at `offset` in `text`.
    pub(super) fn registers_at(&self, program: &Program, text: &str, offset: usize) -> Result<Registers, ResumeError> {
        let modes = &self.registers.modes;
        let variables = &self.registers.variables;
        if modes.stack.iter().chain([&modes.current]).any(|mode| mode.index() >= program.modes.len())
            || program.spec.evaluator.as_ref().map_or(0, |evaluator| evaluator.first_values.len()) != variables.len()
        {
            return Err(ResumeError::OtherLexer);
        }
        if !text.is_char_boundary(offset) {
            return Err(ResumeError::BadOffset);
        }
        let text_from = |remembered: u64| {
            let distance = usize::try_from(ORIGIN - remembered).ok()?;
            text.get(offset.checked_sub(distance)?..)
        };
        let has_opener = |(start, opener)| text_from(start).is_some_and(|rest| rest.starts_with(opener));
        if text_from(self.registers.settled()).is_none() || !self.registers.opener().is_none_or(has_opener) {
            return Err(ResumeError::TextChanged);
        }
        Ok(self.registers.moved_to(offset as u64))
    }
}

/// Why a scan cannot go on from a [`Checkpoint`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ResumeError {
    /// The offset lies past the text's end, or inside a character.
    BadOffset,
    /// The text that opened a mode no longer stands where it did, counted back from the offset.
    TextChanged,
    /// The checkpoint has a mode or variables that the lexer lacks.
    OtherLexer,
}

impl fmt::Display for ResumeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::BadOffset => {
                tr!("the offset lies past the text's end or inside a character; use the cursor's `offset()`")
            }
            Self::TextChanged => tr!("the text that opened the mode has changed or moved; resume from before the edit"),
            Self::OtherLexer => {
                tr!("the checkpoint has a mode that this lexer lacks; resume with the lexer that made it")
            }
        })
    }
}

impl error::Error for ResumeError {}
