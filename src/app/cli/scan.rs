//! `lexbuild GRAMMAR [INPUT...]`: the main job.

use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use super::entries::EntryOptions;
use super::failure::Failure;
use super::folders::FolderOptions;
use super::grammar::{self, GrammarOptions};
use super::inputs::Inputs;
use super::output::{Output, write_whole};
use super::progress::Progress;
use super::template::TemplateOption;
use super::terminal::stdout_has_color;
use super::{Verdict, files};
use crate::grammar::is_evident_course_file;
use crate::grammar::spec::Notation;
use crate::lexer::{BuildError, Lexer};
use crate::output::overview;
use crate::output::tape::{Format, TapeWriter};
use crate::scan::{Tuning, Vectors};
use crate::text::{Encoding, in_english, nearest, tr};

/// Reading and numbering symbols go in order, so more threads than this gain little.
const MAX_DEFAULT_THREADS: usize = 4;
const MAX_THREADS: usize = 256;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The grammar, in any notation that `--notation` lists
    #[arg(required = true)]
    grammar: Option<PathBuf>,
    /// The files and folders to scan; `-` is standard input. With none, the grammar's tokens are listed
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// How the tape is written
    #[arg(short, long, value_enum, default_value_t = Format::Table, conflicts_with = "template")]
    format: Format,
    /// Short for `--format json`
    #[arg(long, conflicts_with_all = ["format", "template"])]
    json: bool,
    #[command(flatten)]
    template: TemplateOption,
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
    entries: EntryOptions,
    #[command(flatten)]
    folders: FolderOptions,
    #[command(flatten)]
    options: GrammarOptions,
}

fn parse_encoding(label: &str) -> Result<Encoding, &'static str> {
    let without_hyphens = || Encoding::for_label(&label.replace(['-', '_'], ""));
    Encoding::for_label(label)
        .or_else(without_hyphens)
        .ok_or(tr!("use a name such as utf-8, utf-16le, utf-16be or windows-1252"))
}

/// `call` describes all of lexbuild's commands.
pub(super) fn run(args: &Args, call: fn() -> clap::Command) -> Result<Verdict, Failure> {
    let grammar_path = args.grammar.as_deref().expect("clap requires a grammar");
    refuse_misspelt_command(grammar_path, call)?;
    let format = if args.json { Format::Json } else { args.format };
    args.entries.check(format)?;
    let inputs = args.inputs.iter().map(PathBuf::as_path);
    files::refuse_second_stdin(inputs.chain([grammar_path]).chain(args.template.path()))?;
    let template = args.template.load()?.map(AsRef::as_ref);
    if args.inputs.is_empty() && template.is_some() {
        return Err(Failure::new(
            tr!("`--template` prints a tape, and there is no input"),
            tr!("name one after the grammar"),
        ));
    }
    if args.inputs.is_empty() {
        let lexer = args.options.load(grammar_path)?;
        let listing = if format == Format::Json {
            format!("{:#}\n", in_english(|| overview::json(&lexer)))
        } else {
            overview::text(&lexer)
        };
        return write_whole(args.output.as_deref(), listing).map(|()| Verdict::AllWell);
    }
    let mut lexer = load_unless_swapped(&args.options, grammar_path, &args.inputs[0])?;
    if let Some(vectors) = chosen_vectors()? {
        lexer.tune(Tuning { vectors, ..lexer.tuning });
    }
    let listing = args.folders.list(&args.inputs, args.output.as_deref())?;
    let (sizes, columns) = (&listing.sizes, args.entries.columns(format, listing.is_labelled));

    let mut output = Output::open(args.output.as_deref())?;
    let mut writer = TapeWriter::new(&lexer, format);
    args.entries.apply_to(&mut writer);
    writer.columns = &columns;
    writer.settings.encoding = args.encoding;
    writer.settings.color = args.output.is_none() && stdout_has_color();
    writer.settings.is_terminal = output.is_terminal;
    let is_typed = args.inputs.iter().any(|path| files::is_stdin(path)) && io::stdin().is_terminal();
    let streams_to_terminal = output.is_terminal && (format != Format::Count || listing.is_labelled);
    let threads = match args.threads {
        Some(threads) => threads.get().min(MAX_THREADS),
        None if is_typed => 1,
        None => std::thread::available_parallelism().map_or(1, |cores| cores.get().min(MAX_DEFAULT_THREADS)),
    };
    let progress = Progress::new(sizes.iter().copied().sum(), is_typed || streams_to_terminal);
    let grammar_name = &files::name_of(grammar_path);
    let (keep_going, has_failed) = (args.folders.keep_going, &AtomicBool::new(listing.has_failed));
    let verdict = Inputs {
        listing: &listing,
        keep_going,
        has_failed,
        lexer: &lexer,
        grammar_name,
        writer,
        template,
        threads,
        progress,
    }
    .scan_all(&mut output)?;
    // The process is about to end, and freeing a large automaton piece by piece takes a while.
    std::mem::forget(lexer);
    output.commit()?;
    if has_failed.load(Ordering::Relaxed) { Err(Failure::Reported) } else { Ok(verdict) }
}

/// The instructions that `LEXBUILD_VECTORS` names, with which a benchmark measures an older processor's way.
fn chosen_vectors() -> Result<Option<Vectors>, Failure> {
    let Some(name) = std::env::var_os("LEXBUILD_VECTORS") else { return Ok(None) };
    if let Some(vectors) = Vectors::available().find(|vectors| name == vectors.name()) {
        return Ok(Some(vectors));
    }
    let names: Vec<_> = Vectors::available().map(Vectors::name).collect();
    Err(Failure::new(
        tr!("LEXBUILD_VECTORS is {name}, and this processor has no such instructions", name = format!("{name:?}")),
        tr!("unset it, or use one of {names}", names = names.join(", ")),
    ))
}

/// A slip in a command's name reaches the main job, as a grammar that does not exist.
fn refuse_misspelt_command(grammar: &Path, call: fn() -> clap::Command) -> Result<(), Failure> {
    let Some(word) =
        grammar.to_str().filter(|word| word.bytes().all(|byte| byte.is_ascii_alphabetic()) && !grammar.exists())
    else {
        return Ok(());
    };
    match nearest(word, call().get_subcommands().map(clap::Command::get_name)) {
        Some(known) => Err(Failure::new(
            tr!("there is no such file or command: {word}", word),
            tr!("the nearest command is `lexbuild {known}`", known),
        )),
        None => Ok(()),
    }
}

/// Loads the grammar, unless it has no rule and `input` is a grammar that has.
///
/// A program with one word on each line is a valid classroom grammar, so building it proves little.
fn load_unless_swapped(options: &GrammarOptions, path: &Path, input: &Path) -> Result<Lexer, Failure> {
    let text_has_rules =
        |text: &str| text.contains("::=") || crate::text::lines(text).any(|(_, line)| line.trim() == "%%");
    let has_rules = |built: &Result<Lexer, BuildError>| match built {
        Ok(lexer) if lexer.spec().notation == Notation::Classroom => {
            text_has_rules(lexer.source()) || !lexer.spec().helpers.is_empty()
        }
        Ok(lexer) => text_has_rules(lexer.source()) || is_evident_course_file(lexer.source(), ""),
        Err(error) => text_has_rules(error.grammar()),
    };
    let built = options.build(path)?;
    let is_small = || input.metadata().is_ok_and(|file| file.is_file() && file.len() < 1 << 20);
    if !has_rules(&built) && is_small() && options.build(input).is_ok_and(|other| other.is_ok() && has_rules(&other)) {
        let (first, second) = (path.display(), input.display());
        return Err(Failure::new(
            tr!("the arguments look swapped: {second} is a grammar, and {first} has no rule", second, first),
            tr!(
                "the grammar comes first: `lexbuild {second} {first}`; to scan a grammar, pipe it in and give `-`",
                second,
                first
            ),
        ));
    }
    grammar::report(path, built)
}
