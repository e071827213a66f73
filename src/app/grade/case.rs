//! A case: an input, and what is expected of it, which is read once for all students.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::extension::named_format;
use super::lines::normalized;
use super::pairing::Files;
use super::reading::{Layout, Reading, is_as_written};
use super::{Rejection, SetupError};
use crate::lexer::Lexer;
use crate::output::tape::record::{Field, Item, Record, Section, Value};
use crate::output::tape::{Format, Records, is_in_states};
use crate::output::template::Template;
use crate::text::{decode, mark_length, tr};

pub(crate) struct Case {
    /// It is streamed for each scan, since it can be far larger than what is expected of it.
    pub(super) input: PathBuf,
    pub(super) input_size: usize,
    pub(super) expected_size: usize,
    pub(super) answer: Answer,
}

/// What an expected file says.
pub(super) enum Answer {
    Tape(Expected),
    /// Normalized lines, and the template through which a grammar prints them.
    Lines(String, Option<Arc<Template>>),
}

/// An expected tape.
pub(super) struct Expected {
    pub format: Format,
    /// The file only happens to fit that format, and may be a course's own.
    pub is_guess: bool,
    pub sections: Vec<(Section, Records)>,
    pub is_withheld: bool,
    /// For a tape of states alone: each token's class as its `Code`, if the grammar that wrote it is at hand.
    pub classes: Option<Records>,
}

impl Expected {
    fn add(&mut self, item: Item) {
        match item {
            Item::Section(section) => self.sections.push((section, Records::default())),
            Item::Record(section, record) => {
                let listed = self.sections.iter_mut().find(|(own, _)| *own == section);
                listed.expect("a section comes before its records").1.push(&record);
            }
            Item::Withheld => self.is_withheld = true,
        }
    }

    pub fn get(&self, wanted: Section) -> Option<&Records> {
        self.sections.iter().find(|(section, _)| *section == wanted).map(|(_, records)| records)
    }

    /// The expected tape, if states are all that tells its tokens apart.
    pub fn bare_states(&self) -> Option<&Records> {
        // In the paper's automaton, all the literals of a rule end in one state.
        let tape = self.get(Section::Tape).filter(|_| self.format != Format::Paper)?;
        (tape.any_has(Field::State) && !tape.any_has(Field::Class) && !tape.any_has(Field::Code)).then_some(tape)
    }

    /// Whether it shows that the input has no lexical error.
    pub fn rules_out_errors(&self) -> bool {
        if let Some(errors) = self.get(Section::Errors) {
            return errors.is_empty();
        }
        let tokens = self.get(Section::Tape).or(self.get(Section::Counts));
        tokens.is_some_and(|tokens| tokens.iter().all(|token| token[Field::IsError] == Value::Number(0)))
    }
}

/// A case, or the fault of one that lacks a file and so fails for everyone.
pub(crate) type Slot = Result<Case, Rejection>;

/// The first bytes of an ordinary file.
pub(crate) fn read_start(path: &Path, most: usize) -> io::Result<Vec<u8>> {
    // Opening a pipe could wait for ever.
    if !path.metadata()?.is_file() {
        return Err(io::Error::other(tr!("it is not an ordinary file")));
    }
    let mut bytes = Vec::new();
    File::open(path)?.take(most as u64).read_to_end(&mut bytes).map(|_| bytes)
}

pub(crate) fn read_file(path: &Path) -> Result<Vec<u8>, SetupError> {
    read_start(path, usize::MAX).map_err(|error| SetupError::Unreadable(path.into(), error))
}

/// The text in `bytes`. UTF-8 keeps their memory, so that a large file is not held twice.
pub(super) fn into_text(bytes: Vec<u8>) -> String {
    match String::from_utf8(bytes) {
        Ok(mut text) => {
            text.drain(..mark_length(&text));
            text
        }
        Err(error) => decode(error.as_bytes(), None).text,
    }
}

impl Files {
    /// Why these files make no case, if they do not.
    pub(crate) fn fault(&self) -> Option<Rejection> {
        let (reason, cure) = match self {
            Self::Paired { .. } => return None,
            Self::NoExpected { input, .. } => (
                tr!("{input} has no expected file", input = input.display()),
                tr!("add one with the same stem, as `a.out` has for `a.in`, or let `--update` write it"),
            ),
            Self::NoInput { expected, candidates: 0 } => (
                tr!("{expected} has no input", expected = expected.display()),
                tr!("add an input with the same stem, or move the file away"),
            ),
            Self::NoInput { expected, .. } => (
                tr!("{expected} fits several inputs", expected = expected.display()),
                tr!("put the input's whole name before the extension, as in `a.in.json`"),
            ),
        };
        Some(Rejection::new(&reason, Some(cure)))
    }

    /// Reads the case.
    pub(crate) fn load(&self, reading: Reading) -> Result<Slot, SetupError> {
        let Self::Paired { input, expected: path } = self else {
            return Ok(Err(self.fault().expect("only a pair has no fault")));
        };
        let readable = read_start(input, 1).and_then(|_| input.metadata());
        let input_size = readable.map_err(|error| SetupError::Unreadable(input.clone(), error))?.len() as usize;
        let written = into_text(read_file(path)?);
        let malformed = |cause: String| SetupError::Malformed(path.clone(), cause);
        let answer = match reading.layout(path, &written) {
            None => return Err(malformed(tr!("it is in no format of lexbuild's").into())),
            Some(Layout::Lines) => Answer::Lines(normalized(&written), reading.template.cloned()),
            Some(Layout::Tape(format)) => {
                let is_guess =
                    reading.asked.is_none() && named_format(path).is_none() && !is_as_written(format, &written);
                let mut expected =
                    Expected { format, is_guess, sections: Vec::new(), is_withheld: false, classes: None };
                format.read(&written, &mut |item| expected.add(item)).map_err(|cause| {
                    malformed(tr!("it is not in the {format} format: {cause}", format = format.name(), cause))
                })?;
                Answer::Tape(expected)
            }
        };
        Ok(Ok(Case { input: input.clone(), input_size, expected_size: written.len(), answer }))
    }
}

impl Case {
    /// More than any right tape has.
    pub(super) fn max_tokens(&self) -> usize {
        2 * self.input_size + self.expected_size + 1
    }

    pub(super) fn tape(&self) -> Option<&Expected> {
        if let Answer::Tape(expected) = &self.answer { Some(expected) } else { None }
    }

    /// Whether the expected file is surely a tape of lexbuild's, which can be written again.
    pub(crate) fn is_tape(&self) -> bool {
        self.tape().is_some_and(|expected| !expected.is_guess)
    }

    pub(crate) fn wants_classes(&self) -> bool {
        self.tape().is_some_and(|expected| expected.classes.is_none() && expected.bare_states().is_some())
    }

    /// Learns what the expected states mean, if `teacher` is the grammar that numbered them.
    pub(crate) fn learn_classes(&mut self, teacher: &Lexer) {
        if let (Some(classes), Answer::Tape(expected)) = (self.classes_by(teacher), &mut self.answer) {
            expected.classes = Some(classes);
        }
    }

    fn classes_by(&self, teacher: &Lexer) -> Option<Records> {
        let (mut expected, mut classes) = (self.tape()?.bare_states()?.iter(), Records::default());
        let mut tokens = teacher.stream(File::open(&self.input).ok()?, None);
        while let Some((token, _)) = tokens.next_token().ok()? {
            if !is_in_states(token.state(), token.fault()) {
                continue;
            }
            if expected.next()?[Field::State].as_number() != token.state().map(|state| state.index() as u64) {
                return None;
            }
            classes.push(&Record::of([(Field::Code, Value::Number(token.class_id().index() as u64))]));
        }
        expected.next().is_none().then_some(classes)
    }
}
