//! `lexbuild sample GRAMMAR -o DIR`: writes test inputs and their expected tapes.

use std::fs;
use std::path::{Path, PathBuf};

use super::Verdict;
use super::failure::Failure;
use super::grammar::GrammarOptions;
use super::output::{refuse_overwrite, write_whole};
use crate::diagnostic::counted;
use crate::render::table::boxed;
use crate::render::tape::{Format, TapeWriter};
use crate::sample::{self, Sample};

/// Lists the files of the last run, so that the next one removes those and no others.
const RECORD: &str = ".samples";

#[derive(clap::Args)]
pub(super) struct Args {
    /// The grammar to cover
    grammar: PathBuf,
    /// The folder in which `inputs/` and `expected/` are written
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// The format of the expected files
    #[arg(short, long, value_enum, default_value_t = Format::Json)]
    format: Format,
    #[command(flatten)]
    options: GrammarOptions,
}

pub(super) fn run(args: &Args) -> Result<Verdict, Failure> {
    let lexer = args.options.load(&args.grammar)?;
    let samples = sample::of(&lexer)
        .map_err(|cause| Failure::new(cause, "sample a smaller grammar, or write the inputs yourself"))?;
    let (inputs, expected) = (args.output.join("inputs"), args.output.join("expected"));
    for folder in [&inputs, &expected] {
        fs::create_dir_all(folder).map_err(|error| Failure::writing(folder.display(), &error))?;
    }

    let writer = TapeWriter::new(&lexer, args.format);
    let mut written = Vec::new();
    for Sample { name, text, .. } in &samples {
        let (tape, _) = writer.to_vec(text.as_bytes()).map_err(|error| Failure::writing("a temporary file", &error))?;
        let tape_name = format!("expected/{name}.{}", args.format.name());
        for (name, content) in [(format!("inputs/{name}.in"), text.as_bytes()), (tape_name, &tape)] {
            let path = args.output.join(&name);
            refuse_overwrite(Some(&path), [args.grammar.as_path()])?;
            write_whole(Some(&path), content)?;
            written.push(name);
        }
    }
    remove_stale(&args.output, &written)?;

    let rows = samples.iter().map(|sample| [format!("{}.in", sample.name), sample.words.to_string()]);
    let call = [args.grammar.as_path(), &inputs, &expected].map(|path| path.display().to_string());
    let call = shlex::try_join(call.iter().map(String::as_str)).unwrap_or_default();
    let (table, total) = (boxed(&["input", "words"], &[1], rows), counted(samples.len(), "input"));
    write_whole(None, format!("{table}Wrote {total}. Grade with: lexbuild grade {call}\n")).map(|()| Verdict::AllWell)
}

/// Removes what an earlier run wrote and this one did not, since `grade` would take it for a case.
fn remove_stale(folder: &Path, written: &[String]) -> Result<(), Failure> {
    let record = folder.join(RECORD);
    let is_sample = |name: &&str| {
        name.split_once('/')
            .is_some_and(|(top, rest)| matches!(top, "inputs" | "expected") && !rest.contains(['/', '\\']))
    };
    for name in fs::read_to_string(&record).unwrap_or_default().lines().filter(is_sample) {
        let path = folder.join(name);
        if path.is_file() && !written.iter().any(|kept| kept == name) {
            fs::remove_file(&path).map_err(|error| Failure::writing(path.display(), &error))?;
        }
    }
    write_whole(Some(&record), written.join("\n") + "\n")
}
