//! Grades lexers against expected outputs.
//!
//! [`pairing`] matches inputs with expected files, and each [`case`] holds what its file says as records. A grammar's
//! scan, or what a [`command`] prints, becomes records too. [`compare`] judges them as they come, [`align`] counts the
//! mistakes, [`feedback`] words the first, and [`report`] writes the marks. An expected file in a course's own
//! format, as [`reading`] decides, is compared by [`lines`] instead.

mod align;
mod building;
pub(crate) mod case;
pub(crate) mod class;
pub(crate) mod command;
mod compare;
pub(crate) mod download;
pub(crate) mod extension;
mod feedback;
pub(crate) mod glob;
pub(crate) mod includes;
pub(crate) mod interrupt;
mod lines;
mod mismatch;
pub(crate) mod names;
pub(crate) mod pairing;
pub(crate) mod points;
pub(crate) mod reading;
pub(crate) mod report;
pub(crate) mod run;
mod scratch;
pub(crate) mod swapped;
mod windows;
pub(crate) mod wording;
pub(crate) mod words;

use std::io;
use std::ops::Range;
use std::path::PathBuf;

use crate::output::diagnostic::Message;
use crate::text::diagnostic::Severity;

/// A file of the teacher's that cannot be used, so that no mark would be fair.
pub(crate) enum SetupError {
    Unreadable(PathBuf, io::Error),
    /// An expected file is not in its format, for this cause.
    Malformed(PathBuf, String),
}

/// Why a case failed. Its texts hold no control characters but line ends.
#[derive(Clone)]
pub(crate) struct Rejection {
    /// One line.
    pub reason: String,
    /// The reason again, with all that shows it.
    pub feedback: String,
    /// How many tokens are wrong, if tapes were compared.
    pub mistakes: Option<usize>,
}

impl Rejection {
    pub fn new(reason: &str, cure: Option<&str>) -> Self {
        let feedback = Message::new(Severity::Error, reason, cure).render(false);
        Self { reason: crate::text::visible(reason), feedback, mistakes: None }
    }
}

/// What `diff` says of a student's grammar and the reference.
pub(crate) struct Verdict {
    pub text: String,
    pub json: serde_json::Value,
}

/// Why a grammar or a program could not be run at all.
pub(crate) struct Breakage {
    pub fault: Rejection,
    /// The cases that it costs: all of them, unless a project has several grammars.
    pub cases: Range<usize>,
}

/// The results of one student.
#[derive(Default)]
pub(crate) struct Sheet {
    pub student: String,
    pub broken: Vec<Breakage>,
    /// For each case, why it failed, if it did.
    pub faults: Vec<Option<Rejection>>,
    pub verdict: Option<Verdict>,
}

impl Sheet {
    /// The sheet of a submission that fails all of `cases` for one fault.
    pub fn broken(student: &str, fault: Rejection, cases: usize) -> Self {
        let faults = vec![Some(Rejection::new(&fault.reason, None)); cases];
        Self { student: student.into(), broken: vec![Breakage { fault, cases: 0..cases }], faults, verdict: None }
    }

    /// Adds the cases of another of the student's grammars.
    pub fn append(&mut self, other: Self) {
        let before = self.faults.len();
        for Breakage { fault, cases } in other.broken {
            self.broken.push(Breakage { fault, cases: before + cases.start..before + cases.end });
        }
        self.faults.extend(other.faults);
        self.verdict = other.verdict;
    }

    /// Why it could not be run, or else the first of its grammars that could not.
    pub fn breakage(&self) -> Option<&Rejection> {
        self.broken.first().map(|breakage| &breakage.fault)
    }

    pub fn passed(&self) -> usize {
        self.faults.iter().filter(|fault| fault.is_none()).count()
    }

    pub fn is_perfect(&self) -> bool {
        self.passed() == self.faults.len()
    }
}
