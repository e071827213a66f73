//! `lexbuild check GRAMMAR`: what is probably wrong with a grammar.

use std::path::{Path, PathBuf};

use super::failure::Failure;
use super::grammar::{self, GrammarOptions};
use super::output::write_whole;
use super::terminal::stdout_has_color;
use super::{Verdict, files, language};
use crate::output::findings;
use crate::text::diagnostic::{Diagnostic, Severity};
use crate::text::{Locale, Source};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The grammar, in any notation that `--notation` lists
    grammar: PathBuf,
    /// Writes the findings as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: GrammarOptions,
}

pub(super) fn run(args: &Args) -> Result<Verdict, Failure> {
    // Diagnostics are worded as they are found, so the grammar is built in the language of the report.
    let locale = if args.json { language::asked().unwrap_or(Locale::English) } else { Locale::current() };
    let write_json = |source: &Source, notation, found: &[Diagnostic]| {
        write_whole(None, format!("{:#}\n", findings::json(source, notation, found)))
    };
    let lexer = match locale.speak(|| args.options.build(&args.grammar)) {
        Ok(Ok(lexer)) => lexer,
        mut failed => {
            if let (true, Ok(Err(error))) = (args.json, &failed) {
                write_json(&error.source, None, error.diagnostics())?;
            }
            // Standard error is for the user, so a second build words the errors in their language.
            if locale != Locale::current() && !is_stream(&args.grammar) {
                failed = args.options.build(&args.grammar);
            }
            return grammar::report(&args.grammar, failed?).map(|_| Verdict::FoundFault);
        }
    };
    let found = locale.speak(|| lexer.check());
    if args.json {
        write_json(&lexer.source, Some(lexer.spec().notation), &found)?;
    } else {
        write_whole(None, findings::text(&files::name_of(&args.grammar), &lexer, &found, stdout_has_color()))?;
    }
    Ok(Verdict::fault_if(found.iter().any(|finding| finding.severity > Severity::Note)))
}

/// Whether `path` can be read only once, as a pipe can.
fn is_stream(path: &Path) -> bool {
    files::is_stdin(path) || path.starts_with("/dev") || path.exists() && !path.is_file() && !path.is_dir()
}
