//! The `lexbuild` command: one file for each of its jobs. Only this module prints.

mod check;
mod diff;
mod draft;
mod entries;
mod explain;
mod explore;
mod failure;
mod files;
mod folders;
mod format;
mod generate;
mod grade;
mod grammar;
mod inputs;
mod language;
mod manual;
mod output;
mod progress;
mod sample;
mod scan;
mod show;
mod sources;
mod target;
mod template;
mod terminal;
mod usage;
mod verdict;
mod wildcards;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use failure::Failure;
use verdict::Verdict;

use crate::output::export::workers::STACK_SIZE;
use crate::text::Locale;

/// Builds a lexer from a grammar, and prints the token tape and symbol table of each input
#[derive(Parser)]
#[command(name = "lexbuild", version, arg_required_else_help = true)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true, max_term_width = 100)]
#[command(after_help = "Exit status: 0 all is well; 1 lexical errors, a failed grade, different grammars, or \
    `check` found something; 2 a bad call, an unreadable file, a bad grammar or a limit passed.")]
struct Call {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    scan: scan::Args,
    /// The language of messages, instead of the system's. Tapes and data are the same in both
    #[arg(long, global = true, value_name = "en|pt", value_parser = language::parse, display_order = 100)]
    locale: Option<Locale>,
}

#[derive(Subcommand)]
enum Command {
    /// Finds what is probably wrong with a grammar, such as a rule that can never win
    Check(check::Args),
    /// Shows the NFA, the DFA, the pruned DFA or the minimal DFA, as a table or a drawing
    Show(show::Args),
    /// Says why a text becomes its tokens: the states walked, what was given back and which rule won
    Explain(explain::Args),
    /// Opens a local page on which to edit a grammar and step through every stage
    Explore(explore::Args),
    /// Checks a grammar, a program or a whole class against expected outputs
    Grade(Box<grade::Args>),
    /// Decides whether two grammars define the same tokens, and if not shows a shortest text that differs
    Diff(diff::Args),
    /// Writes test inputs that cover a grammar, and their expected tapes, ready for `grade`
    Sample(sample::Args),
    /// Writes a standalone scanner in Rust, C or Java
    #[command(name = "gen")]
    Generate(generate::Args),
    /// Prints a script that completes lexbuild's arguments in a shell
    Completions { shell: clap_complete::Shell },
    /// Prints the manual page
    Man,
}

/// Runs the command with the arguments of this process.
pub fn main() -> ExitCode {
    let mut arguments = std::env::args_os().collect();
    let locale = language::choose(&mut arguments);
    let command = move || locale.speak(|| exit_code(run(&arguments)));
    if !cfg!(windows) {
        return command();
    }
    // There the main thread's stack is too small for the deepest nesting that a grammar may have.
    let thread = std::thread::Builder::new().stack_size(STACK_SIZE).spawn(command).expect("a first thread can start");
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

fn run(arguments: &[OsString]) -> Result<Verdict, Failure> {
    let call = match Call::try_parse_from(arguments) {
        Ok(call) => call,
        Err(error) => return usage::answer(&error, Call::command(), arguments),
    };
    match call.command {
        None => scan::run(&call.scan, Call::command),
        Some(Command::Check(args)) => check::run(&args),
        Some(Command::Show(args)) => show::run(&args),
        Some(Command::Explain(args)) => explain::run(&args),
        Some(Command::Explore(args)) => explore::run(&args),
        Some(Command::Grade(args)) => grade::run(&args),
        Some(Command::Diff(args)) => diff::run(&args),
        Some(Command::Sample(args)) => sample::run(&args),
        Some(Command::Generate(args)) => generate::run(&args),
        Some(Command::Completions { shell }) => manual::completions(shell, Call::command()),
        Some(Command::Man) => manual::man_page(usage::translated_call(Call::command())),
    }
}

fn exit_code(result: Result<Verdict, Failure>) -> ExitCode {
    match result {
        Ok(Verdict::AllWell) | Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        Ok(Verdict::FoundFault) => ExitCode::from(1),
        Err(failure) => {
            failure.report();
            ExitCode::from(2)
        }
    }
}
