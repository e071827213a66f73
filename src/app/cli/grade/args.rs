//! The arguments of `lexbuild grade`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use crate::app::cli::failure::Failure;
use crate::app::cli::grammar::GrammarOptions;
use crate::app::cli::language;
use crate::app::cli::template::TemplateOption;
use crate::app::grade::command::Command;
use crate::app::grade::glob::Glob;
use crate::app::grade::reading::{Layout, Reading};
use crate::app::grade::report::Report;
use crate::text::{Locale, tr};

#[derive(clap::Args)]
#[command(override_usage = "lexbuild grade [GRAMMAR INPUTS EXPECTED] [OPTIONS]")]
pub(in crate::app::cli) struct Args {
    /// The grammar, the folder of inputs and the folder of expected files. With none, each file in
    /// `grammars/` is graded on `inputs/NAME/` and `expected/NAME/`
    #[arg(value_name = "GRAMMAR INPUTS EXPECTED")]
    pub(super) paths: Vec<PathBuf>,
    /// Writes the expected files that are missing, and replaces the tapes that no longer pass
    #[arg(long, conflicts_with_all = ["command", "submissions", "reference", "report", "output", "build", "weights", "hidden"])]
    pub(super) update: bool,
    /// Lets `--update` replace files that are no tapes, even in folders that look swapped
    #[arg(long, requires = "update")]
    pub(super) force: bool,
    /// The format of new expected files, and of those whose extension names none [default: json]
    #[arg(short, long, value_enum)]
    pub(super) format: Option<Layout>,
    #[command(flatten)]
    template: TemplateOption,
    /// Grades what this program prints. The arguments {input}, {output}, {grammar} and
    /// {submission} are replaced. There is no shell, and no sandbox
    #[arg(long, value_name = "CMD", value_parser = Command::parse)]
    pub(super) command: Option<Command>,
    /// How long one case may take
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = parse_seconds)]
    pub(super) timeout: Duration,
    /// Runs this once for each student, in a copy of their folder, before the cases. It may be repeated
    #[arg(long, value_name = "CMD", value_parser = Command::parse)]
    pub(super) build: Vec<Command>,
    /// How long each `--build` may take
    #[arg(long, value_name = "SECONDS", default_value = "120", value_parser = parse_seconds, requires = "build")]
    pub(super) build_timeout: Duration,
    /// Compares state numbers and the wording of errors too
    #[arg(long)]
    pub(super) strict: bool,
    /// Grades a class: a download from Moodle, Canvas, Gradescope or VPL, or a file or folder for
    /// each student. DIR may be a zip
    #[arg(long, value_name = "DIR")]
    pub(super) submissions: Option<PathBuf>,
    /// Needs no cases: a file passes if it has just the words of the key, as in `grade KEY --words --submissions DIR`
    #[arg(long, conflicts_with_all = ["update", "command", "build", "strict", "format", "template"])]
    pub(super) words: bool,
    /// Chooses among each student's files, as in '*q2*'
    #[arg(long, value_name = "GLOB", value_parser = Glob::parse, requires = "submissions")]
    pub(super) pick: Option<Glob>,
    /// Adds to the feedback whether a grammar is equivalent to this one, or else a text that differs
    #[arg(long, value_name = "GRAMMAR")]
    pub(super) reference: Option<PathBuf>,
    /// A CSV of `case,points`. A case that it leaves out is worth one point
    #[arg(long, value_name = "FILE")]
    pub(super) weights: Option<PathBuf>,
    /// Keeps the feedback on these cases out of the report. They still count. It may be repeated
    #[arg(long, value_name = "GLOB", value_parser = Glob::parse)]
    pub(super) hidden: Vec<Glob>,
    /// Writes the marks for another program
    #[arg(long, value_enum)]
    pub(super) report: Option<Report>,
    /// Writes the report to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    pub(super) output: Option<PathBuf>,
    /// How many students are graded at once [default: one for each core]
    #[arg(long, value_name = "N")]
    pub(super) threads: Option<NonZeroUsize>,
    #[command(flatten)]
    pub(super) options: GrammarOptions,
}

impl Args {
    /// The language of the feedback. A report for a program has the same bytes on every system.
    pub(super) fn report_locale(&self) -> Locale {
        if self.report.is_some() { language::asked().unwrap_or(Locale::English) } else { Locale::current() }
    }

    pub(super) fn reading(&self) -> Result<Reading<'_>, Failure> {
        let (template, has_command) = (self.template.load()?, self.command.is_some());
        if self.format == Some(Layout::Lines) && template.is_none() && !has_command {
            let cure = tr!("give `--template FILE` for a grammar, or `--command CMD` for a program");
            return Err(Failure::new(tr!("`--format text` compares lines, and nothing here prints any"), cure));
        }
        Ok(Reading { asked: self.format, template, has_command })
    }
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.filter(|seconds| !seconds.is_zero()).ok_or(tr!("give a number of seconds above zero, such as 2.5"))
}
