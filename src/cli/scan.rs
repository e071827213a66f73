//! `lexbuild GRAMMAR [INPUT...]`: the main job.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use super::failure::Failure;
use super::grammar::{self, GrammarOptions};
use super::output::{Output, refuse_overwrite, stderr_has_color, stdout_has_color, to_stderr, write_whole};
use super::{Verdict, files};
use crate::diagnostic::Severity;
use crate::pipeline::{BuildError, Lexer};
use crate::render::diagnostic::{self, Message};
use crate::render::overview;
use crate::render::tape::{Format, Label, TapeWriter};
use crate::scan::export::ExportError;
use crate::source::Encoding;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The grammar: BNF, the classroom notation, or a flex or JFlex spec
    #[arg(required = true)]
    grammar: Option<PathBuf>,
    /// The texts to scan; `-` is standard input. With none, the grammar's tokens are listed
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// How the tape is written
    #[arg(short, long, value_enum, default_value_t = Format::Table)]
    format: Format,
    /// Short for `--format json`
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// Writes to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// How many threads scan [default: as many as pay]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// The inputs' encoding, instead of detecting it: utf-8, utf-16le, windows-1252 and so on
    #[arg(long, value_name = "E", value_parser = parse_encoding)]
    encoding: Option<Encoding>,
    #[command(flatten)]
    options: GrammarOptions,
}

fn parse_encoding(label: &str) -> Result<Encoding, &'static str> {
    let without_hyphens = || Encoding::for_label(&label.replace(['-', '_'], ""));
    Encoding::for_label(label)
        .or_else(without_hyphens)
        .ok_or("use a name such as utf-8, utf-16le, utf-16be or windows-1252")
}

pub(super) fn run(args: &Args) -> Result<Verdict, Failure> {
    let grammar_path = args.grammar.as_deref().expect("clap requires a grammar");
    let format = if args.json { Format::Json } else { args.format };
    let sources = || std::iter::once(grammar_path).chain(args.inputs.iter().map(PathBuf::as_path));
    if sources().filter(|path| files::is_stdin(path)).count() > 1 {
        return Err(Failure::new("standard input can be read only once", "give `-` for one file at most"));
    }
    refuse_overwrite(args.output.as_deref(), sources())?;
    if args.inputs.is_empty() {
        let lexer = args.options.load(grammar_path)?;
        let listing =
            if format == Format::Json { format!("{:#}\n", overview::json(&lexer)) } else { overview::text(&lexer) };
        return write_whole(args.output.as_deref(), listing).map(|()| Verdict::AllWell);
    }
    let lexer = load_unless_swapped(&args.options, grammar_path, &args.inputs[0])?;
    // Every input is checked first, so that a bad name costs no half-written output.
    args.inputs.iter().try_for_each(|path| files::probe(path).map(drop))?;

    let mut output = Output::open(args.output.as_deref())?;
    let mut writer = TapeWriter::new(&lexer, format);
    (writer.encoding, writer.color) = (args.encoding, args.output.is_none() && stdout_has_color());
    writer.threads = args.threads.map_or(1, NonZeroUsize::get);
    let (grammar_name, color) = (files::name_of(grammar_path), stderr_has_color());
    let mut verdict = Verdict::AllWell;
    for (index, path) in args.inputs.iter().enumerate() {
        let name = files::name_of(path);
        let label = (args.inputs.len() > 1).then(|| Label {
            file: &name,
            is_first: index == 0,
            is_last: index + 1 == args.inputs.len(),
        });
        let written = writer.write(files::open(path)?, label, &mut output.writer, &mut |report| {
            to_stderr(&diagnostic::of_input(&name, report, &grammar_name, &lexer, color).unwrap_or_default());
        });
        let summary = written.map_err(|error| match error {
            ExportError::Read(error) => Failure::reading(&name, &error),
            ExportError::Write(error) => output.failure(&error),
        })?;
        to_stderr(&diagnostic::left_out(summary.errors, &name, color));
        if summary.assumed_1252 {
            let title = format!("{name} is not UTF-8, so it is read as Windows-1252");
            to_stderr(&Message::new(Severity::Note, &title, None).render(color));
        }
        if summary.stopped {
            return Err(Failure::Reported);
        }
        verdict = verdict.max(Verdict::fault_if(summary.errors > 0));
    }
    output.commit().map(|()| verdict)
}

/// Loads the grammar, unless it has no rule and `input` is a grammar that has.
///
/// A program with one word on each line is a valid classroom grammar, so building it proves little.
fn load_unless_swapped(options: &GrammarOptions, path: &Path, input: &Path) -> Result<Lexer, Failure> {
    let text_has_rules =
        |text: &str| text.contains("::=") || crate::source::lines(text).any(|(_, line)| line.trim() == "%%");
    let has_rules = |built: &Result<Lexer, BuildError>| match built {
        Ok(lexer) => text_has_rules(lexer.source()) || !lexer.spec().helpers.is_empty(),
        Err(error) => text_has_rules(error.grammar()),
    };
    let built = options.build(path)?;
    let is_small = || input.metadata().is_ok_and(|file| file.is_file() && file.len() < 1 << 20);
    if !has_rules(&built) && is_small() && options.build(input).is_ok_and(|other| other.is_ok() && has_rules(&other)) {
        let (first, second) = (path.display(), input.display());
        return Err(Failure::new(
            format!("the arguments look swapped: {second} is a grammar, and {first} has no rule"),
            format!("the grammar comes first: `lexbuild {second} {first}`; to scan a grammar, pipe it in and give `-`"),
        ));
    }
    grammar::report(path, built)
}
