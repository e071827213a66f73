//! `lexbuild grade --update`: writes the expected files that are missing, and the tapes that no longer pass.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use indexmap::IndexMap;

use super::Args;
use super::suites::{self, Suite, no_grammar};
use crate::app::cli::failure::Failure;
use crate::app::cli::output::{write_together, write_whole};
use crate::app::cli::target::Target;
use crate::app::cli::terminal::to_stderr;
use crate::app::cli::{Verdict, sources, template};
use crate::app::grade::case::{Slot, read_file};
use crate::app::grade::extension::format_of;
use crate::app::grade::pairing::Files;
use crate::app::grade::reading::{Layout, Reading};
use crate::app::grade::run::{Grader, file_name};
use crate::app::grade::swapped::look_swapped;
use crate::app::grade::{Rejection, SetupError};
use crate::lexer::Lexer;
use crate::output::tape::{Format, TapeWriter};
use crate::output::template::Rendering;
use crate::text::{decode, in_english, lines, tr, visible};

/// For a scan that is known to end in time: a tape must not be replaced because the machine was slow.
const MAX_SCAN_TIME: Duration = Duration::from_secs(365 * 24 * 3600);

#[derive(Default)]
struct Plan {
    /// Grammars of one stem share their expected files, and the first decides.
    seen: HashSet<PathBuf>,
    /// The files to write, with their new contents.
    writes: Vec<(PathBuf, Vec<u8>)>,
    kept: usize,
    /// For each file that is no tape, why not.
    refusals: Vec<Failure>,
    faults: Vec<Rejection>,
}

pub(super) fn run(args: &Args, suites: &[Suite]) -> Result<Verdict, Failure> {
    // Nothing is written until every grammar is built, every input scanned and every file judged.
    let mut plan = Plan::default();
    for suite in suites {
        match &suite.grammar {
            Some(grammar) => plan.add_suite(args, grammar, suite)?,
            None => plan.faults.extend(suite.pairings.iter().map(no_grammar)),
        }
    }
    if !plan.refusals.is_empty() {
        plan.refusals.iter().for_each(Failure::report);
        return Err(Failure::Reported);
    }
    // The listing comes last, when it would be too late to refuse.
    Target::of(None)?;

    let mut listing = String::new();
    for (path, _) in &plan.writes {
        let name = visible(&path.to_string_lossy());
        listing += &if path.exists() { tr!("changed  {name}\n", name) } else { tr!("created  {name}\n", name) };
    }
    write_together(&plan.writes)?;
    for fault in &plan.faults {
        to_stderr(&fault.feedback);
    }
    let written = tr!("{count} expected file written" | "{count} expected files written", count = plan.writes.len());
    let kept = tr!("{kept} already up to date", kept = plan.kept);
    write_whole(None, format!("{listing}{written}, {kept}.\n"))?;
    Ok(Verdict::fault_if(!plan.faults.is_empty()))
}

impl Plan {
    fn add_suite(&mut self, args: &Args, grammar: &Path, suite: &Suite) -> Result<(), Failure> {
        let lexer = args.options.load(grammar)?;
        let reading = args.reading()?;
        let (asked, extension) = (reading.asked_format(), new_extension(reading, suite));
        let mut paths_of: IndexMap<&Path, Vec<PathBuf>> = IndexMap::new();
        for pairing in &suite.pairings {
            match &pairing.files {
                Files::Paired { input, expected } => paths_of.entry(input).or_default().push(expected.clone()),
                Files::NoExpected { input, stem } => {
                    paths_of.entry(input).or_default().push(stem.with_added_extension(&extension));
                }
                Files::NoInput { .. } => self.faults.extend(pairing.files.fault()),
            }
        }
        let planned = self.writes.len() + self.refusals.len();
        for (input, mut paths) in paths_of {
            let is_lacking = |&format: &Format| paths.iter().all(|path| format_of(path, "", asked) != Some(format));
            paths.extend(asked.filter(is_lacking).map(|asked| paths[0].with_extension(asked.name())));
            for path in paths {
                if self.seen.insert(path.clone()) {
                    self.add(args, &lexer, input, path)?;
                }
            }
        }
        if !args.force && self.writes.len() + self.refusals.len() > planned {
            refuse_swap(args, &lexer, suite)?;
        }
        Ok(())
    }

    /// A file that exists keeps its format.
    fn add(&mut self, args: &Args, lexer: &Lexer, input: &Path, path: PathBuf) -> Result<(), Failure> {
        if times_out(lexer, input, args.timeout)? {
            let reason = tr!("the scan of {input} timed out, so it has no tape to expect", input = input.display());
            self.faults.push(Rejection::new(
                &reason,
                Some(tr!("look for trailing context that can grow without bound, or raise `--timeout`")),
            ));
            return Ok(());
        }
        let old = if path.exists() { Some(decode(&read_file(&path)?, None).text) } else { None };
        let text = old.as_deref().unwrap_or_default();
        let reading = args.reading()?;
        if old.is_some() {
            let doubt = match load(reading, input, &path) {
                Ok(case) if passes(args, lexer, &case) => {
                    self.keep(&path);
                    return Ok(());
                }
                Ok(Ok(case)) if case.is_tape() => None,
                Ok(_) => Some(tr!("it may be a course's own, and the grammar does not pass it").into()),
                Err(SetupError::Malformed(_, cause)) => Some(cause),
                Err(error) => return Err(error.into()),
            };
            // An empty file has nothing to lose.
            if let Some(cause) = doubt.filter(|_| !args.force && !text.trim().is_empty()) {
                let cause =
                    tr!("`--update` leaves {path} alone, since it is no tape: {cause}", cause, path = path.display());
                let cure = tr!("give a new folder as EXPECTED; with `--force`, what this file says would be lost");
                self.refusals.push(Failure::new(cause, cure));
                return Ok(());
            }
        }
        // Under an extension such as `.out`, what is no tape becomes JSON.
        let by_default = format_of(&path, "", None).map(|_| Layout::Tape(Format::Json));
        let (content, summary) = match (reading.layout(&path, text).or(by_default), reading.template) {
            (Some(Layout::Tape(format)), _) => {
                let input = read_file(input)?;
                let written = in_english(|| TapeWriter::new(lexer, format).to_vec(&input));
                written.map_err(|error| Failure::writing(tr!("a temporary file"), &error))?
            }
            (Some(Layout::Lines), Some(template)) => {
                let (file, deadline) = (file_name(input), Instant::now().checked_add(args.timeout));
                template::to_vec(Rendering { deadline, ..Rendering::new(template, lexer, &file) }, &read_file(input)?)?
            }
            _ => {
                let cause = tr!("the extension of {path} names no format", path = path.display());
                self.refusals.push(Failure::new(cause, tr!("name one with `--format`")));
                return Ok(());
            }
        };
        let new = String::from_utf8_lossy(&content);
        if summary.stopped {
            let reason =
                tr!("the scan of {input} stops before its end, so it has no tape to expect", input = input.display());
            self.faults.push(Rejection::new(&reason, Some(tr!("scan it with `lexbuild GRAMMAR INPUT` to see why"))));
        } else if old.is_some() && lines(text).map(|(_, line)| line).eq(lines(&new).map(|(_, line)| line)) {
            self.keep(&path);
        } else {
            self.writes.push((path, content));
        }
        Ok(())
    }

    /// No other case may replace the file through a link.
    fn keep(&mut self, path: &Path) {
        sources::add(path);
        self.kept += 1;
    }
}

fn times_out(lexer: &Lexer, input: &Path, timeout: Duration) -> Result<bool, SetupError> {
    let (text, start) = (decode(&read_file(input)?, None).text, Instant::now());
    let mut tokens = lexer.tokens(&text).until(|| start.elapsed() > timeout);
    while tokens.next().is_some() {}
    Ok(tokens.was_stopped())
}

/// A template's files take the extension that the other expected files share, if that names no format.
fn new_extension(reading: Reading, suite: &Suite) -> String {
    if let Some(format) = reading.asked_format().or(reading.template.is_none().then_some(Format::Json)) {
        return format.name().into();
    }
    let extensions: HashSet<_> = suite.expected().map(|path| path.extension()?.to_str()).collect();
    let is_free = |extension: &str| {
        Format::with_extension(&extension.to_lowercase()).is_none()
            && suite.pairings.iter().all(|pairing| match &pairing.files {
                Files::NoExpected { stem, .. } => !stem.with_added_extension(extension).exists(),
                _ => true,
            })
    };
    match Vec::from_iter(extensions)[..] {
        [Some(shared)] if is_free(shared) => shared.into(),
        _ => template::EXTENSION.into(),
    }
}

fn load(reading: Reading, input: &Path, expected: &Path) -> Result<Slot, SetupError> {
    Files::Paired { input: input.into(), expected: expected.into() }.load(reading)
}

/// Whether `grade` would pass the case.
fn passes(args: &Args, lexer: &Lexer, case: &Slot) -> bool {
    let cases = std::slice::from_ref(case);
    Grader { cases, strict: args.strict, timeout: MAX_SCAN_TIME, reference: None, key: None }
        .lexer("", lexer)
        .is_perfect()
}

fn refuse_swap(args: &Args, lexer: &Lexer, suite: &Suite) -> Result<(), Failure> {
    let reading = args.reading()?;
    // Empty files pass either way round.
    let is_tape_of = |tape: &Path, text: &Path| {
        tape.metadata().is_ok_and(|file| file.len() > 0)
            && matches!(times_out(lexer, text, args.timeout), Ok(false))
            && load(reading, text, tape).is_ok_and(|case| passes(args, lexer, &case))
    };
    let passes_only_backwards = |files: &Files| match files {
        Files::Paired { input, expected } => is_tape_of(input, expected) && !is_tape_of(expected, input),
        _ => false,
    };
    let (inputs, expected): (Vec<_>, Vec<_>) = (suite.inputs().collect(), suite.expected().collect());
    if look_swapped(&inputs, &expected) || suite.pairings.iter().any(|pairing| passes_only_backwards(&pairing.files)) {
        let (inputs, expected) = (suites::inputs(args).display(), suites::expected(args).display());
        return Err(Failure::new(
            tr!(
                "INPUTS and EXPECTED look swapped: the inputs seem to be in {expected}, and not in {inputs}",
                expected,
                inputs
            ),
            tr!("the order is GRAMMAR INPUTS EXPECTED; with `--force`, what EXPECTED holds would be lost"),
        ));
    }
    Ok(())
}
