//! Loads a grammar file, for every command that takes one.

use std::io;
use std::path::Path;

use super::failure::Failure;
use super::files::{self, name_of, read_up_to};
use super::sources;
use super::target::folder_of;
use super::terminal::{stderr_has_color, to_stderr};
use crate::analysis::words::Words;
use crate::app::grade::case::read_start;
use crate::app::grade::includes::read_inside;
use crate::grammar::MAX_GRAMMAR_SIZE;
use crate::grammar::spec::Notation;
use crate::lexer::{BuildError, Builder, Lexer};
use crate::output::diagnostic;
use crate::text::{Locale, in_english, tr};

#[derive(Clone, Copy, clap::ValueEnum)]
enum NotationName {
    Bnf,
    Classroom,
    Flex,
    Jflex,
    Definitions,
    Gals,
    #[value(alias = "jff")]
    Jflap,
    #[value(alias = "csv")]
    Table,
}

// How grammars are read. A doc comment here would replace each command's own in its help.
#[derive(Clone, clap::Args)]
pub(super) struct GrammarOptions {
    /// Reads the grammar in this notation, instead of detecting one
    #[arg(long, value_enum)]
    notation: Option<NotationName>,
    /// The most DFA states that a grammar may need [default: 200000]
    #[arg(long, value_name = "N")]
    max_states: Option<usize>,
    /// Gives a variable or a macro of a flex or JFlex spec the value that its `main` would
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = name_and_value)]
    settings: Vec<(String, String)>,
    /// Starts the scan of a flex or JFlex spec in this state
    #[arg(long, value_name = "STATE")]
    start: Option<String>,
}

fn name_and_value(setting: &str) -> Result<(String, String), &'static str> {
    let (name, value) = setting.split_once('=').ok_or(tr!("write a name, `=` and a value, as in `strict=1`"))?;
    Ok((name.trim().into(), value.into()))
}

impl GrammarOptions {
    pub fn builder(&self, path: &Path) -> Builder {
        let mut builder = Builder::new().file_name(name_of(path));
        if let Some(notation) = self.notation {
            builder = builder.notation(match notation {
                NotationName::Bnf => Notation::Bnf,
                NotationName::Classroom => Notation::Classroom,
                NotationName::Flex => Notation::Flex,
                NotationName::Jflex => Notation::Jflex,
                NotationName::Definitions => Notation::Definitions,
                NotationName::Gals => Notation::Gals,
                NotationName::Jflap => Notation::Jflap,
                NotationName::Table => Notation::Table,
            });
        }
        builder = self.settings.iter().fold(builder, |builder, (name, value)| builder.set(name, value));
        builder = self.start.iter().fold(builder, Builder::start);
        self.max_states.into_iter().fold(builder, Builder::max_states)
    }

    /// Reads and builds a grammar, and prints nothing.
    pub fn build(&self, path: &Path) -> Result<Result<Lexer, BuildError>, Failure> {
        build(&self.builder(path), path, read_anywhere)
    }

    /// As [`Self::build`], for a grammar that is graded. Its folder is the submission, so it includes nothing else.
    pub fn build_submitted(&self, path: &Path) -> Result<Result<Lexer, BuildError>, Failure> {
        let folder = (!files::is_stdin(path)).then(|| folder_of(path));
        build(&self.builder(path), path, |included| read_inside(folder, included))
    }

    /// Reads and builds a grammar, and prints its diagnostics.
    pub fn load(&self, path: &Path) -> Result<Lexer, Failure> {
        report(path, self.build(path)?)
    }

    /// As [`Self::load`], but the file is a set of words.
    pub fn load_words(&self, path: &Path) -> Result<Words, Failure> {
        let built = self.build(path)?.and_then(|lexer| Words::of(&lexer));
        print_diagnostics(path, built.as_ref().map(Words::lexer));
        built.map_err(|_| Failure::Reported)
    }

    /// As [`Self::load`], but a JFlex spec may keep its code for a generated class.
    pub fn load_keeping_java(&self, path: &Path, keeps_java: bool) -> Result<Lexer, Failure> {
        let (builder, bytes) = (self.builder(path).keeps_java(keeps_java), read_up_to(path, MAX_GRAMMAR_SIZE)?);
        let lexer = report(path, build_from(&builder, &bytes, read_anywhere))?;
        // Generated source is the same in every language, and it quotes why an action cannot be read.
        if Locale::current() != Locale::English
            && lexer.spec().rules.iter().any(|rule| rule.action.emit.stop().is_some())
        {
            return in_english(|| build_from(&builder, &bytes, read_anywhere))
                .or_else(|error| report(path, Err(error)));
        }
        Ok(lexer)
    }
}

fn read_anywhere(included: &Path) -> io::Result<Vec<u8>> {
    read_start(included, MAX_GRAMMAR_SIZE + 1)
}

fn build(
    builder: &Builder,
    path: &Path,
    read: impl Fn(&Path) -> io::Result<Vec<u8>>,
) -> Result<Result<Lexer, BuildError>, Failure> {
    Ok(build_from(builder, &read_up_to(path, MAX_GRAMMAR_SIZE)?, read))
}

fn build_from(
    builder: &Builder,
    bytes: &[u8],
    read: impl Fn(&Path) -> io::Result<Vec<u8>>,
) -> Result<Lexer, BuildError> {
    // With `./` before it, a file called `-` is not standard input.
    let read = |included: &Path| read(included).inspect(|_| sources::add(&Path::new(".").join(included)));
    builder.build_with_includes(bytes, read)
}

/// Prints the diagnostics of a build.
pub(super) fn report(path: &Path, built: Result<Lexer, BuildError>) -> Result<Lexer, Failure> {
    print_diagnostics(path, built.as_ref());
    built.map_err(|_| Failure::Reported)
}

fn print_diagnostics(path: &Path, built: Result<&Lexer, &BuildError>) {
    let (source, diagnostics) = match built {
        Ok(lexer) => (&lexer.source, lexer.warnings()),
        Err(error) => (&error.source, error.diagnostics()),
    };
    to_stderr(&diagnostic::of_grammar(&name_of(path), source, diagnostics, stderr_has_color()));
}
