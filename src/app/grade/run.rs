//! Runs one student's grammar or program on every case.

use std::borrow::Cow;
use std::cell::LazyCell;
use std::fs::File;
use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use super::case::{Answer, Case, Expected, Slot, into_text};
use super::command::{Command, Finished, Mishap, Unstarted, with_stderr};
use super::compare::Comparison;
use super::lines::LineComparison;
use super::{Rejection, Sheet, Verdict, feedback, wording};
use crate::analysis::diff::{self, Naming};
use crate::analysis::words::Words;
use crate::automata::dfa::Dfa;
use crate::lexer::{BuildError, Lexer};
use crate::output::export::ExportError;
use crate::output::tape::escape::excerpt;
use crate::output::tape::record::{Field, Item, Section};
use crate::output::tape::{Format, Recorder, paper_dfa};
use crate::output::template::{Rendering, Template, Unfinished};
use crate::output::{comparison, diagnostic};
use crate::scan::Tuning;
use crate::text::{grouped, tr, visible};

/// A program may print this much, or four times the expected file if that is more.
const MAX_OUTPUT: usize = 8 << 20;
pub(super) const MAX_DIAGNOSTICS: usize = 5;

#[derive(Clone, Copy)]
pub(crate) struct Grader<'a> {
    pub cases: &'a [Slot],
    /// Whether state numbers and the wording of errors count.
    pub strict: bool,
    /// For each case.
    pub timeout: Duration,
    pub reference: Option<&'a Lexer>,
    /// The words that a file must have. Then that is the only case.
    pub key: Option<&'a Words>,
}

impl Grader<'_> {
    pub fn case_count(&self) -> usize {
        if self.key.is_some() { 1 } else { self.cases.len() }
    }

    pub fn grammar(&self, student: &str, mut lexer: Lexer) -> Sheet {
        // The interpreter needs no second table.
        lexer.tune(Tuning { fast: Some(false), ..lexer.tuning });
        self.lexer(student, &lexer)
    }

    pub fn lexer(&self, student: &str, lexer: &Lexer) -> Sheet {
        let paper_dfa = LazyCell::new(|| paper_dfa(lexer));
        let grade = |case: &Case| match &case.answer {
            Answer::Tape(expected) => {
                let paper_dfa = (self.strict && expected.format == Format::Paper).then(|| paper_dfa.as_ref()).flatten();
                self.judge_scan(case, expected, lexer, paper_dfa)
            }
            Answer::Lines(lines, Some(template)) => self.judge_template(case, lines, template, lexer),
            Answer::Lines(_, None) => {
                Err(Rejection::new(tr!("a grammar cannot print this case's lines"), Some(tr!("give `--template`"))))
            }
        };
        let faults =
            self.cases.iter().map(|slot| slot.as_ref().map_err(Rejection::clone).and_then(grade).err()).collect();
        Sheet { student: student.into(), broken: Vec::new(), faults, verdict: self.verdict(lexer) }
    }

    /// `lexer` is the student's grammar, if there is one besides the program.
    pub fn command(&self, student: &str, command: &Command, lexer: Option<&Lexer>) -> Result<Sheet, Unstarted> {
        let mut faults = Vec::new();
        for slot in self.cases {
            let run = |case: &Case| command.run(&case.input, self.timeout, MAX_OUTPUT.max(4 * case.expected_size));
            faults.push(match slot.as_ref().map(|case| (case, run(case))) {
                Err(fault) => Some(fault.clone()),
                Ok((_, Err(Mishap::CannotStart(unstarted)))) => return Err(unstarted),
                Ok((_, Err(Mishap::Misbehaved(fault)))) => Some(fault),
                Ok((case, Ok(finished))) => self.judge_program(case, finished).err(),
            });
        }
        let verdict = lexer.and_then(|lexer| self.verdict(lexer));
        Ok(Sheet { student: student.into(), broken: Vec::new(), faults, verdict })
    }

    /// Status 1 is how a lexer reports lexical errors, and also how many languages report a crash.
    fn judge_program(&self, case: &Case, Finished { status, stdout, stderr }: Finished) -> Result<(), Rejection> {
        let fail = |reason: String| Err(with_stderr(Rejection::new(&reason, None), &stderr));
        let crashed = || fail(tr!("the program crashed ({status})", status = wording::ending(status)));
        if !matches!(status.code(), Some(0 | 1)) {
            return crashed();
        }
        let printed = into_text(stdout);
        let expected = match &case.answer {
            Answer::Tape(expected) => expected,
            Answer::Lines(lines, _) => {
                // Where no line is expected, silence is right, unless the program says that something went wrong.
                let may_be_silent = lines.is_empty() && stderr.trim_ascii().is_empty();
                if !status.success() && printed.trim().is_empty() && !may_be_silent {
                    return crashed();
                }
                let mut comparison = LineComparison::new(lines);
                comparison.push(&printed, None);
                let Some(difference) = comparison.finish() else { return Ok(()) };
                return Err(with_stderr(feedback::of_line(&case.input, &difference), &stderr));
            }
        };
        let mut comparison = Comparison::new(expected, self.strict);
        let read = expected.format.read(&printed, &mut |item| comparison.add(item));
        let is_silent = printed.trim().is_empty() && !expected.is_withheld;
        if !status.success() && (is_silent || read.is_err()) {
            return crashed();
        }
        if let Err(cause) = read {
            let (format, start) = (expected.format.name(), excerpt(&printed));
            return fail(tr!(
                "the output is not in the {format} format: {cause}; it begins {start}",
                format,
                cause,
                start
            ));
        }
        match comparison.finish().map(|difference| feedback::fault(&case.input, expected, Some(&printed), difference)) {
            Some(fault) if status.success() => Err(fault),
            Some(fault) => Err(with_stderr(fault, &stderr)),
            None if !status.success() && expected.rules_out_errors() => {
                let status = wording::ending(status);
                fail(tr!("the program failed ({status}), though the input has no lexical error", status))
            }
            None => Ok(()),
        }
    }

    fn judge_template(&self, case: &Case, lines: &str, template: &Template, lexer: &Lexer) -> Result<(), Rejection> {
        let judge = |file: &str| {
            let deadline = Instant::now().checked_add(self.timeout);
            self.judge_rendering(
                case,
                lines,
                Rendering { deadline, max_tokens: case.max_tokens(), ..Rendering::new(template, lexer, file) },
            )
        };
        // An expected file holds the input's bare name, unless a scan wrote it with the whole path, on any system.
        judge(&file_name(&case.input)).or_else(|fault| {
            let path = case.input.to_string_lossy();
            let passes_with_slashes = || cfg!(windows) && judge(&path.replace('\\', "/")).is_ok();
            if template.has_file() && (judge(&path).is_ok() || passes_with_slashes()) { Ok(()) } else { Err(fault) }
        })
    }

    fn judge_rendering(&self, case: &Case, lines: &str, rendering: Rendering) -> Result<(), Rejection> {
        let mut comparison = LineComparison::new(lines);
        let input = File::open(&case.input).map_err(|error| unreadable(&case.input, &error))?;
        let followed = rendering.follow(input, |text, place| {
            comparison.push(text, place);
            if comparison.is_settled() { Err(io::ErrorKind::Other.into()) } else { Ok(()) }
        });
        match followed {
            Ok(_) | Err(Unfinished::Export(ExportError::Write(_))) => {
                comparison.finish().map_or(Ok(()), |difference| Err(feedback::of_line(&case.input, &difference)))
            }
            Err(Unfinished::Export(ExportError::Read(error))) => Err(unreadable(&case.input, &error)),
            Err(Unfinished::Flooded) => Err(flooded(case)),
            Err(Unfinished::TimedOut) => Err(self.timed_out()),
            Err(Unfinished::Template(mistake)) => {
                Err(Rejection { reason: visible(&mistake.cause), feedback: mistake.render(false), mistakes: None })
            }
        }
    }

    fn timed_out(&self) -> Rejection {
        let seconds = wording::decimal(self.timeout.as_secs_f64());
        let reason = tr!("the scan timed out: it did not end within {seconds} s", seconds);
        Rejection::new(
            &reason,
            Some(tr!("look for a long loop in an action, or for look-ahead that can grow without bound")),
        )
    }

    fn judge_scan(
        &self,
        case: &Case,
        expected: &Expected,
        lexer: &Lexer,
        paper_dfa: Option<&Dfa>,
    ) -> Result<(), Rejection> {
        let recorder = Recorder {
            lexer,
            format: expected.format,
            paper_dfa,
            has_symbols: expected.get(Section::Symbols).is_some()
                || expected.get(Section::Tape).is_some_and(|tape| tape.any_has(Field::Symbol)),
            has_errors: expected.get(Section::Errors).is_some(),
        };
        let mut comparison = Comparison::new(expected, self.strict);
        for &(section, _) in &expected.sections {
            comparison.add(Item::Section(section));
        }
        self.scan(case, &recorder, &mut comparison)?;
        match comparison.finish() {
            Some(difference) => Err(feedback::fault(&case.input, expected, None, difference)),
            None => Ok(()),
        }
    }

    /// Scans a case into `comparison`, unless that takes too long or has no end of empty tokens.
    fn scan(&self, case: &Case, recorder: &Recorder, comparison: &mut Comparison) -> Result<(), Rejection> {
        // Only a file that lists the tokens says anything of how many there may be.
        let is_listed = case.tape().is_some_and(|expected| expected.get(Section::Tape).is_some());
        let max_tokens = if is_listed { case.max_tokens() } else { usize::MAX };
        let (mut tokens, mut scanning_time, mut resumed) = (0, Duration::ZERO, Instant::now());
        let scanned = File::open(&case.input).map_err(ExportError::Read).and_then(|input| {
            recorder.run(input, &mut |items| {
                scanning_time += resumed.elapsed();
                if scanning_time > self.timeout || tokens >= max_tokens {
                    return Err(io::ErrorKind::Other.into());
                }
                for item in items {
                    tokens += usize::from(matches!(item, Item::Record(Section::Tape, _)));
                    comparison.add(item);
                }
                // The time that comparing takes is not the student's.
                resumed = Instant::now();
                Ok(())
            })
        });
        scanned.map_err(|error| match error {
            ExportError::Read(error) => unreadable(&case.input, &error),
            ExportError::Write(_) if tokens >= max_tokens => flooded(case),
            ExportError::Write(_) => self.timed_out(),
        })
    }

    fn verdict(&self, lexer: &Lexer) -> Option<Verdict> {
        let lexers = [self.reference?, lexer];
        let comparison = diff::compare(lexers, Naming::ByName);
        let text = match &comparison {
            diff::Comparison::Equivalent => tr!("The grammar is equivalent to the reference.\n").into(),
            diff::Comparison::Different(witness) => {
                let shown = comparison::witness(
                    witness,
                    lexers,
                    [tr!("in grading" => "reference"), tr!("in grading" => "submission")],
                    Naming::ByName,
                );
                tr!("The grammar differs from the reference. {witness}", witness = shown)
            }
            diff::Comparison::Undecided(limit) => {
                tr!("The comparison with the reference is undecided: {cause}.\n", cause = limit.explain().0)
            }
        };
        Some(Verdict { text, json: comparison::json(&comparison, lexers) })
    }
}

/// What a template sees as `file`. It has no folder, so that the tests can be moved.
pub(crate) fn file_name(input: &Path) -> Cow<'_, str> {
    input.file_name().unwrap_or_default().to_string_lossy()
}

fn flooded(case: &Case) -> Rejection {
    let most = grouped(case.max_tokens());
    Rejection::new(&tr!("the scan floods the tape with over {most} tokens, most of them empty", most), None)
}

pub(super) fn unreadable(path: &Path, error: &io::Error) -> Rejection {
    Rejection::new(&tr!("cannot read {name}: {cause}", name = path.display(), cause = wording::cause(error)), None)
}

/// The fault of a grammar that gives no lexer.
pub(crate) fn bad_grammar(path: &Path, error: &BuildError) -> Rejection {
    let errors: Vec<_> =
        error.diagnostics().iter().filter(|found| found.is_error()).take(MAX_DIAGNOSTICS).cloned().collect();
    let first: String = errors.first().map_or("", |first| &first.message).chars().take(200).collect();
    let feedback = diagnostic::of_grammar(&path.display().to_string(), &error.source, &errors, false);
    Rejection { reason: tr!("the grammar cannot be built: {cause}", cause = visible(&first)), feedback, mistakes: None }
}
