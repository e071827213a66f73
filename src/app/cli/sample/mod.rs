//! `lexbuild sample GRAMMAR -o DIR`: writes test inputs and their expected tapes.

mod record;

use std::path::PathBuf;

use super::Verdict;
use super::failure::Failure;
use super::grammar::GrammarOptions;
use super::output::write_whole;
use super::target::Target;
use super::template::{self, TemplateOption};
use crate::analysis::sample::{self, Sample};
use crate::output::table::boxed;
use crate::output::tape::{Format, TapeWriter};
use crate::output::template::Rendering;
use crate::text::{in_english, tr};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The grammar to cover
    grammar: PathBuf,
    /// The folder in which `inputs/` and `expected/` are written
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// The format of the expected files
    #[arg(short, long, value_enum, default_value_t = Format::Json, conflicts_with = "template")]
    format: Format,
    #[command(flatten)]
    template: TemplateOption,
    #[command(flatten)]
    options: GrammarOptions,
}

pub(super) fn run(args: &Args) -> Result<Verdict, Failure> {
    let lexer = args.options.load(&args.grammar)?;
    let template = args.template.load()?;
    let samples = sample::of(&lexer)
        .map_err(|cause| Failure::new(cause, tr!("sample a smaller grammar, or write the inputs yourself")))?;
    let writer = TapeWriter::new(&lexer, args.format);
    let extension = if template.is_some() { template::EXTENSION } else { args.format.name() };
    let mut files = Vec::new();
    for Sample { name, text, .. } in &samples {
        let scan = || match template {
            Some(template) => {
                template::to_vec(Rendering::new(template, &lexer, &format!("{name}.in")), text.as_bytes())
            }
            None => writer.to_vec(text.as_bytes()).map_err(|error| Failure::writing(tr!("a temporary file"), &error)),
        };
        // The files are in English. A failure is for the user, so a second try words it in their language.
        let (tape, _) = in_english(scan).map_err(|failure| scan().err().unwrap_or(failure))?;
        files.push((format!("inputs/{name}.in"), text.clone().into_bytes()));
        files.push((format!("expected/{name}.{extension}"), tape));
    }
    // The listing comes last, when it would be too late to refuse.
    Target::of(None)?;
    record::replace_files(&args.output, files)?;

    let (inputs, expected) = (args.output.join("inputs"), args.output.join("expected"));
    let rows = samples.iter().map(|sample| [format!("{}.in", sample.name), sample.words.to_string()]);
    let mut call = [args.grammar.as_path(), &inputs, &expected].map(|path| path.display().to_string()).to_vec();
    call.extend(args.template.path().into_iter().flat_map(|path| ["--template".into(), path.display().to_string()]));
    let call = shlex::try_join(call.iter().map(String::as_str)).unwrap_or_default();
    let table = boxed(&[tr!("input"), tr!("words")], &[1], rows);
    let summary = tr!(
        "Wrote {count} input. Grade with: lexbuild grade {call}"
            | "Wrote {count} inputs. Grade with: lexbuild grade {call}",
        count = samples.len(),
        call
    );
    write_whole(None, format!("{table}{summary}\n")).map(|()| Verdict::AllWell)
}
