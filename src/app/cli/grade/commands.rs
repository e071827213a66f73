//! Finds the mistakes in `--command` and `--build` that would otherwise cost every student the mark.

use std::path::Path;

use super::args::Args;
use crate::app::cli::failure::Failure;
use crate::app::cli::sources;
use crate::app::cli::terminal::say;
use crate::app::grade::command::{Command, GRAMMAR, INPUT, OUTPUT, SUBMISSION};
use crate::text::diagnostic::Severity;
use crate::text::{tr, verbatim};

pub(super) fn check(args: &Args) -> Result<(), Failure> {
    if !args.build.is_empty() && args.command.is_none() && args.submissions.is_none() {
        return Err(Failure::new(
            tr!("nothing runs what `--build` makes"),
            tr!("add `--command`, as in `--command ./lexer`"),
        ));
    }
    for step in &args.build {
        if let Some(placeholder) = [INPUT, OUTPUT].into_iter().find(|placeholder| step.has(placeholder)) {
            let cause = tr!("`--build` runs before the cases, so it has no {placeholder}", placeholder);
            return Err(Failure::new(cause, tr!("give that argument to `--command`")));
        }
        let is_for_shell = |word: &&str| ["&&", "||", "|", ">", "<"].contains(word) || word.contains("*.");
        if let Some(word) = words(step).filter(|word| !word.contains(' ')).find(is_for_shell) {
            let title = tr!("`--build` has no shell, so `{word}` is passed on as it is", word);
            let shell = if cfg!(windows) { verbatim!("cmd /c") } else { verbatim!("sh -c") };
            say(
                Severity::Warning,
                &title,
                &tr!("give a `--build` for each step, or write --build \"{shell} '...'\"", shell),
            );
        }
    }
    for command in args.build.iter().chain(&args.command) {
        command.words().for_each(sources::add);
        words(command).for_each(warn_of_stray_placeholder);
    }
    Ok(())
}

/// What the commands may mean as names of files, also inside the script of an `sh -c`.
pub(super) fn file_names(args: &Args) -> Vec<&str> {
    let words = args.build.iter().chain(&args.command).flat_map(words);
    let here = format!(".{}", std::path::MAIN_SEPARATOR);
    let names = words.flat_map(|word| word.split([' ', ';']));
    names.map(|name| name.trim_start_matches("./").trim_start_matches(&here)).collect()
}

fn words(command: &Command) -> impl Iterator<Item = &str> {
    command.words().filter_map(Path::to_str)
}

fn warn_of_stray_placeholder(word: &str) {
    let is_inside = |placeholder: &&str| word != *placeholder && word.contains(placeholder);
    if let Some(inside) = [INPUT, OUTPUT, GRAMMAR, SUBMISSION].into_iter().find(is_inside) {
        let title = tr!("{inside} is not replaced in `{word}`, where it is only part of an argument", inside, word);
        say(Severity::Warning, &title, tr!("give it as an argument of its own"));
    }
}
