//! `lexbuild grade`: checks grammars or programs against expected outputs.
//!
//! All that goes into the report is worded in [`Args::report_locale`], and the rest in the user's language.

mod args;
mod commands;
mod homework;
mod roster;
mod rubric;
mod submitted;
mod suites;
mod update;

use std::path::Path;

pub(super) use args::Args;
use roster::Roster;
use suites::Suite;

use super::failure::Failure;
use super::output::write_whole;
use super::target::Target;
use super::terminal::{say, to_stderr};
use super::{Verdict, sources};
use crate::app::grade::case::Slot;
use crate::app::grade::command::{self, Command};
use crate::app::grade::report::Results;
use crate::app::grade::run::Grader;
use crate::app::grade::{SetupError, Sheet, names};
use crate::lexer::Lexer;
use crate::text::diagnostic::Severity;
use crate::text::tr;

impl From<SetupError> for Failure {
    fn from(error: SetupError) -> Self {
        match error {
            SetupError::Unreadable(path, error) => Self::reading(path.display(), &error),
            SetupError::Malformed(path, cause) => Self::new(
                tr!("cannot use {path} as an expected file: {cause}", cause, path = path.display()),
                tr!(
                    "for a course's own format, give `--template FILE` or `--command CMD`, and perhaps `--format text`; \
                 if it is a tape of lexbuild's, mend it or give it the extension of its format: \
                 json, jsonl, csv, pairs, states, count, paper or table"
                ),
            ),
        }
    }
}

pub(super) fn run(args: &Args) -> Result<Verdict, Failure> {
    if args.words {
        return report(args, &homework::grade(args)?, 1);
    }
    // The template is read first, so that no output can replace it.
    args.reading()?;
    let suites = suites::find(args)?;
    let cases: Vec<_> = suites.iter().flat_map(|suite| &suite.pairings).map(|pairing| pairing.name.clone()).collect();
    if cases.is_empty() {
        let title = tr!("there are no cases: {folder} holds no input", folder = suites::inputs(args).display());
        say(Severity::Error, &title, tr!("add inputs, or let `lexbuild sample GRAMMAR -o DIR` write some"));
        return Ok(Verdict::FoundFault);
    }
    for suite in &suites {
        suite.grammar.as_deref().into_iter().chain(suite.inputs()).for_each(sources::add);
    }
    if args.update {
        return update::run(args, &suites);
    }
    suites.iter().flat_map(Suite::expected).for_each(sources::add);
    commands::check(args)?;
    let rubric = rubric::read(args, &Vec::from_iter(suites.iter().flat_map(Suite::case_names)))?;
    let reference = args.reference.as_deref().map(|path| args.options.load(path)).transpose()?;
    let class = Roster::find(args, suites[0].grammar.as_deref())?;
    // A class takes a while, so a report that would be refused is refused first.
    Target::of(args.output.as_deref())?;

    let sheets = match &class {
        Some(roster) => grade_class(args, roster, &suites, reference.as_ref())?,
        None => vec![grade_alone(args, &suites, reference.as_ref())?],
    };
    let results = args.report_locale().speak(|| Results::new(cases, sheets, args.submissions.is_some(), rubric));
    report(args, &results, suites.len())
}

/// Writes the marks of a run with this many suites.
fn report(args: &Args, results: &Results, suites: usize) -> Result<Verdict, Failure> {
    let is_broken = !results.is_class && results.sheets[0].breakage().is_some();
    // A platform needs its zero even from a grammar that cannot be built.
    if !is_broken || args.report.is_some() || suites > 1 {
        let text = args.report_locale().speak(|| results.write(args.report, vpl_grade_range()));
        write_whole(args.output.as_deref(), text)?;
    }
    if args.output.is_some() {
        to_stderr(&results.summary());
    }
    if is_broken {
        return Err(Failure::Reported);
    }
    Ok(Verdict::fault_if(results.sheets.is_empty() || !results.sheets.iter().all(Sheet::is_perfect)))
}

fn vpl_grade_range() -> (f64, f64) {
    let variable = |name| std::env::var(name).ok()?.trim().parse().ok().filter(|grade: &f64| grade.is_finite());
    (variable("VPL_GRADEMIN").unwrap_or(0.0), variable("VPL_GRADEMAX").unwrap_or(10.0))
}

/// Reads the cases of a suite, and reports every file that cannot be used.
fn load_cases(args: &Args, suite: &Suite, reference: Option<&Lexer>) -> Result<Vec<Slot>, Failure> {
    let reading = args.reading()?;
    let loaded = suite.pairings.iter().map(|pairing| match args.report_locale().speak(|| pairing.files.fault()) {
        Some(fault) => Ok(Err(fault)),
        None => pairing.files.load(reading).map_err(|error| Failure::from(error).report()),
    });
    let mut slots: Vec<_> =
        Vec::from_iter(loaded).into_iter().collect::<Result<_, ()>>().map_err(|()| Failure::Reported)?;
    // GRAMMAR is the teacher's own only where something else is graded.
    let is_teachers = args.submissions.is_some() || args.command.is_some();
    let teacher = std::cell::LazyCell::new(|| {
        args.options.build(suite.grammar.as_ref().filter(|path| is_teachers && path.is_file())?).ok()?.ok()
    });
    for case in slots.iter_mut().flatten().filter(|case| case.wants_classes()) {
        for lexer in reference.into_iter().chain(teacher.as_ref()) {
            case.learn_classes(lexer);
        }
    }
    Ok(slots)
}

/// One sheet for all the suites. What keeps one from running is printed as a diagnostic.
fn grade_alone(args: &Args, suites: &[Suite], reference: Option<&Lexer>) -> Result<Sheet, Failure> {
    let only_grammar = suites[0].grammar.as_deref().filter(|_| suites.len() == 1 && args.command.is_none());
    let student = only_grammar.map_or("lexer".into(), |path| names::student(path, args.reference.as_deref()));
    let mut whole = Sheet { student, ..Sheet::default() };
    for suite in suites {
        let cases = load_cases(args, suite, reference)?;
        let grader = Grader { cases: &cases, strict: args.strict, timeout: args.timeout, reference, key: None };
        let sheet = match (&args.command, suite.grammar.as_deref()) {
            (Some(command), grammar) => grade_command(args, grader, command, grammar)?,
            (None, Some(path)) => grade_grammar(args, grader, path),
            (None, None) => {
                let faults = suite.pairings.iter().map(|pairing| Some(suites::no_grammar(pairing)));
                Sheet { faults: args.report_locale().speak(|| faults.collect()), ..Sheet::default() }
            }
        };
        whole.append(sheet);
    }
    Ok(whole)
}

fn grade_grammar(args: &Args, grader: Grader, path: &Path) -> Sheet {
    let lexer = submitted::load(args, path);
    args.report_locale().speak(|| match lexer {
        Ok(lexer) => grader.grammar("", lexer),
        Err(fault) => Sheet::broken("", fault, grader.cases.len()),
    })
}

fn grade_command(args: &Args, grader: Grader, command: &Command, grammar: Option<&Path>) -> Result<Sheet, Failure> {
    if command.has(command::SUBMISSION) || (command.has(command::GRAMMAR) && grammar.is_none()) {
        let cure = tr!(
            "{grammar} needs GRAMMAR before INPUTS, and {submission} needs `--submissions`",
            grammar = command::GRAMMAR,
            submission = command::SUBMISSION
        );
        return Err(Failure::new(tr!("the command has a placeholder that nothing fills"), cure));
    }
    let grammar = grammar.filter(|_| command.has(command::GRAMMAR));
    grammar.map(super::files::probe).transpose()?;
    let command = grammar.into_iter().fold(command.clone(), |command, path| command.with(command::GRAMMAR, path));
    let lexer = grader.reference.and_then(|_| args.options.build_submitted(grammar?).ok()?.ok());
    let graded = args.report_locale().speak(|| grader.command("", &command, lexer.as_ref()));
    Ok(graded.unwrap_or_else(|unstarted| {
        to_stderr(&unstarted.fault().feedback);
        args.report_locale().speak(|| Sheet::broken("", unstarted.fault(), grader.cases.len()))
    }))
}

fn grade_class(
    args: &Args,
    roster: &Roster,
    suites: &[Suite],
    reference: Option<&Lexer>,
) -> Result<Vec<Sheet>, Failure> {
    let mut cases = Vec::new();
    for suite in suites {
        cases.extend(load_cases(args, suite, reference)?);
    }
    for fault in suites.iter().flat_map(|suite| &suite.pairings).filter_map(|pairing| pairing.files.fault()) {
        say(Severity::Warning, &fault.reason, tr!("every student fails this case until that is mended"));
    }
    Ok(roster.grade(args, Grader { cases: &cases, strict: args.strict, timeout: args.timeout, reference, key: None }))
}
