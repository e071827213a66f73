//! Finds the students that a call names, and grades them behind a progress bar.

use std::io::IsTerminal;
use std::num::NonZeroUsize;
use std::path::Path;

use indicatif::{ProgressBar, ProgressStyle};

use super::args::Args;
use super::commands;
use crate::app::cli::failure::Failure;
use crate::app::cli::sources;
use crate::app::cli::terminal::{say, to_stderr};
use crate::app::grade::Sheet;
use crate::app::grade::class::{Class, files_in};
use crate::app::grade::download::layout::{self, Hints, Submission};
use crate::app::grade::download::store::Store;
use crate::app::grade::report::is_report;
use crate::app::grade::run::Grader;
use crate::text::diagnostic::Severity;
use crate::text::tr;

pub(super) struct Roster<'a> {
    store: Store,
    hints: Hints<'a>,
    submissions: Vec<Submission>,
}

impl<'a> Roster<'a> {
    /// The class of `--submissions`. With only `--build`, the current folder is the one student's.
    pub fn find(args: &'a Args, grammar: Option<&'a Path>) -> Result<Option<Self>, Failure> {
        let hints = Hints { grammar, words: commands::file_names(args) };
        let Some(folder) = &args.submissions else {
            if args.build.is_empty() {
                return Ok(None);
            }
            let here = Path::new(".");
            return Ok(Some(Self { store: Store::open(here)?, hints, submissions: vec![Submission::of_folder(here)] }));
        };
        sources::add(folder);
        let store = Store::open(folder)?;
        for name in store.outsiders() {
            let title = tr!("{name} leads out of {folder}, so it is not unpacked", name, folder = folder.display());
            say(Severity::Warning, &title, tr!("if it is a student's, download the class again"));
        }
        let submissions = layout::submissions(&store, &hints, &is_output_with_note)?;
        for path in submissions.iter().flat_map(Submission::paths) {
            files_in(path, &is_output_with_note).iter().for_each(|file| sources::add(file));
        }
        // A student's program may read any file there, even one that lexbuild passes over.
        if let Some(output) = &args.output
            && let (Ok(real_output), Ok(real_folder)) = (output.canonicalize(), folder.canonicalize())
            && real_output.starts_with(real_folder)
            && !is_output(output)
        {
            sources::add(output);
        }
        if submissions.is_empty() {
            let title = tr!("{folder} holds no submission", folder = folder.display());
            say(Severity::Error, &title, tr!("put one file or folder there for each student"));
        }
        Ok(Some(Self { store, hints, submissions }))
    }

    pub fn grade(&self, args: &Args, grader: Grader) -> Vec<Sheet> {
        let class = Class {
            grader,
            store: &self.store,
            hints: &self.hints,
            pick: args.pick.as_ref(),
            builds: &args.build,
            build_timeout: args.build_timeout,
            command: args.command.as_ref(),
            builder: &|path| args.options.builder(path),
            is_output: &is_output,
        };
        let owners = class.owners(&self.submissions);
        for (word, students) in owners.iter().filter(|(_, students)| students.len() < self.submissions.len()) {
            if let Some(student) = students.first() {
                let cause =
                    tr!("{student} has a {word} too, so yours is used for nobody", student, word = word.display());
                say(Severity::Warning, &cause, tr!("to use yours for every student, give its whole path"));
            }
        }
        let bar = if std::io::stderr().is_terminal() {
            ProgressBar::new(self.submissions.len() as u64)
        } else {
            ProgressBar::hidden()
        };
        let count = tr!("{done} of {all} graded", done = "{pos}", all = "{len}");
        bar.set_style(ProgressStyle::with_template(&format!("{{wide_bar}} {count}")).expect("the template is valid"));
        bar.tick();
        let threads = args.threads.or(std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        let sheets = args.report_locale().speak(|| class.grade(&self.submissions, &owners, threads, &|| bar.inc(1)));
        bar.finish_and_clear();
        if args.submissions.is_none() {
            sheets.iter().filter_map(Sheet::breakage).for_each(|fault| to_stderr(&fault.feedback));
        }
        sheets
    }
}

fn is_output(path: &Path) -> bool {
    sources::is_redirection(path) || is_report(path)
}

fn is_output_with_note(path: &Path) -> bool {
    let is_output = is_output(path);
    if is_output && !sources::is_redirection(path) {
        let title = tr!("{path} is a report, so it is not graded", path = path.display());
        say(Severity::Note, &title, tr!("keep reports outside the class's folder"));
    }
    is_output
}
