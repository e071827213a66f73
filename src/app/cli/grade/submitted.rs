//! One student's grammar, whose faults go both into the report and to standard error.

use std::path::Path;

use super::args::Args;
use crate::app::cli::sources::{is_stdin, name_of};
use crate::app::cli::terminal::{stderr_has_color, to_stderr};
use crate::app::grade::Rejection;
use crate::app::grade::run::bad_grammar;
use crate::lexer::Lexer;
use crate::output::diagnostic;
use crate::text::{Locale, tr};

/// Builds the grammar, and prints its diagnostics.
pub(super) fn load(args: &Args, path: &Path) -> Result<Lexer, Rejection> {
    let shown = |source: &_, found: &_| diagnostic::of_grammar(&name_of(path), source, found, stderr_has_color());
    for_report_and_user(args, path, || match args.options.build_submitted(path) {
        Ok(Ok(lexer)) => (shown(&lexer.source, lexer.warnings()), Ok(lexer)),
        Ok(Err(error)) => (shown(&error.source, error.diagnostics()), Err(bad_grammar(path, &error))),
        Err(failure) => (failure.rendered(), Err(unreadable(path, Some(tr!("check the name of the grammar's file"))))),
    })
}

pub(super) fn unreadable(path: &Path, cure: Option<&str>) -> Rejection {
    Rejection::new(&tr!("cannot read {path}", path = path.display()), cure)
}

/// Does `work` on `grammar` in the report's language, and prints what it has to say in the user's.
///
/// A diagnostic is worded when it is found, so two languages take two runs.
pub(super) fn for_report_and_user<T>(args: &Args, grammar: &Path, work: impl Fn() -> (String, T)) -> T {
    let (mut said, done) = args.report_locale().speak(&work);
    let is_read_once = || is_stdin(grammar) || grammar.metadata().is_ok_and(|file| !file.is_file() && !file.is_dir());
    if !said.is_empty() && args.report_locale() != Locale::current() && !is_read_once() {
        said = work().0;
    }
    to_stderr(&said);
    done
}
