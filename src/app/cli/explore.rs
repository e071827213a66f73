//! `lexbuild explore`: a page on which to follow every stage, served or as one file.

use std::path::{Path, PathBuf};

use super::failure::Failure;
use super::grammar::{self, GrammarOptions};
use super::output::write_whole;
use super::terminal::{stderr_has_color, to_stderr};
use super::{Verdict, files, language};
use crate::app::explore::{self, Document, Text};
use crate::output::diagnostic::Message;
use crate::text::diagnostic::Severity;
use crate::text::tr;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The grammar. With none, the page offers the shipped examples
    grammar: Option<PathBuf>,
    /// A text to scan; `-` is standard input
    input: Option<PathBuf>,
    /// The port on 127.0.0.1; 0 picks a free one [default: 7016, or a free one if that is taken]
    #[arg(long, value_name = "N", conflicts_with = "export")]
    port: Option<u16>,
    /// Writes the page as one file that needs no server, and allows no editing
    #[arg(long, value_name = "FILE.html", requires = "grammar")]
    export: Option<PathBuf>,
    #[command(flatten)]
    options: GrammarOptions,
}

pub(super) fn run(args: &Args) -> Result<Verdict, Failure> {
    files::refuse_second_stdin(args.grammar.iter().chain(&args.input).map(PathBuf::as_path))?;
    let document = args.grammar.as_deref().map(|grammar| read_document(grammar, args.input.as_deref())).transpose()?;
    match (&args.export, document) {
        (Some(target), Some(document)) => export(&args.options, &document, target),
        (_, document) => host(args, document),
    }
    .map(|()| Verdict::AllWell)
}

fn read_document(grammar: &Path, input: Option<&Path>) -> Result<Document, Failure> {
    let grammar = read_text(grammar)?;
    let input = input.map_or_else(|| Ok(Text::new("input.txt", "")), read_text)?;
    Ok(Document { title: grammar.name.clone(), grammar, input })
}

/// The text goes by its file's name alone, so that a handout says nothing of its author's folders.
fn read_text(path: &Path) -> Result<Text, Failure> {
    let name = files::name_of(path.file_name().map_or(path, Path::new));
    Text::decode(&name, &files::read_up_to(path, Text::MAX_SIZE)?)
        .map_err(|cause| Failure::new(cause, tr!("explore a part of it; `lexbuild GRAMMAR INPUT` scans any size")))
}

fn export(options: &GrammarOptions, document: &Document, target: &Path) -> Result<(), Failure> {
    let name = Path::new(&document.grammar.name);
    let builder = options.builder(name);
    grammar::report(name, builder.build(&document.grammar.text))?;
    let export = explore::export(&builder, document, language::asked()).expect("the grammar has just built");
    write_whole(Some(target), export.html)?;
    if !export.is_whole {
        let cure = tr!("export a smaller grammar or input; the page says where something is missing");
        note(tr!("some drawings, steps or downloads are left out, to keep the file within its limit"), Some(cure));
    }
    Ok(())
}

fn note(title: &str, cure: Option<&str>) {
    to_stderr(&Message::new(Severity::Note, title, cure).render(stderr_has_color()));
}

#[cfg(feature = "serve")]
fn host(args: &Args, document: Option<Document>) -> Result<(), Failure> {
    /// A browser keeps edits for each port apart, so the same one is tried every time.
    const USUAL_PORT: u16 = 7016;

    let listener = match args.port {
        Some(port) => explore::listen(port),
        None => explore::listen(USUAL_PORT).or_else(|_| explore::listen(0)),
    };
    let failure = |error: std::io::Error| {
        let cause = match args.port {
            Some(port) => tr!("cannot serve the page on port {port}: {error}", port, error),
            None => tr!("cannot serve the page: {error}", error),
        };
        Failure::new(cause, tr!("choose another port, or `--port 0` for any"))
    };
    let listener = listener.map_err(failure)?;
    write_whole(None, format!("http://{}/\n", listener.local_addr().map_err(failure)?))?;
    note(tr!("open that address in a browser; Ctrl+C stops the server"), None);
    // Options such as `--notation` are meant for the user's grammar, so no example is offered beside it.
    let documents = document.map_or_else(explore::examples, |document| vec![document]);
    explore::serve(listener, &documents, args.options.builder(Path::new("")), language::asked()).map_err(failure)
}

#[cfg(not(feature = "serve"))]
fn host(_: &Args, _: Option<Document>) -> Result<(), Failure> {
    Err(Failure::new(
        tr!("this lexbuild was built without the server"),
        tr!("use `--export`, or build with the feature `serve`"),
    ))
}
