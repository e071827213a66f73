//! `lexbuild diff A B`: whether two grammars define the same tokens, or the same words.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::failure::Failure;
use super::grammar::GrammarOptions;
use super::output::write_whole;
use super::{Verdict, files};
use crate::analysis::diff::{self, Comparison, Naming};
use crate::analysis::words::Outcome;
use crate::output::{comparison, words};
use crate::text::{in_english, tr};

#[derive(clap::Args)]
pub(super) struct Args {
    /// A grammar in any notation
    grammar_a: PathBuf,
    /// The grammar to compare it with
    grammar_b: PathBuf,
    /// Matches classes by any one-to-one renaming, instead of by name
    #[arg(long)]
    ignore_names: bool,
    /// Compares sets of words, as a course in formal languages does: the empty word counts, and classes do not
    #[arg(long)]
    words: bool,
    /// Prints the verdict, the witness and its tapes as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: GrammarOptions,
}

pub(super) fn run(args: &Args) -> Result<Verdict, Failure> {
    let paths = [args.grammar_a.as_path(), &args.grammar_b];
    files::refuse_second_stdin(paths.iter().map(AsRef::as_ref))?;
    if args.words {
        return compare_words(args, paths);
    }
    // Both are read before either fails, so that one run shows all that is wrong.
    let [first, second] = paths.map(|path| args.options.load(path).inspect_err(Failure::report));
    let (Ok(first), Ok(second)) = (first, second) else { return Err(Failure::Reported) };
    let (lexers, names) = ([&first, &second], paths.map(files::name_of));
    let naming = if args.ignore_names { Naming::UpToRenaming } else { Naming::ByName };

    let comparison = diff::compare(lexers, naming);
    let report = match &comparison {
        Comparison::Undecided(limit) => {
            let (cause, cure) = limit.explain();
            return Err(Failure::new(cannot_compare([&names[0], &names[1]], &cause), cure));
        }
        _ if args.json => json_report(&in_english(|| comparison::json(&comparison, lexers))),
        Comparison::Equivalent => {
            let verdict = if args.ignore_names {
                tr!(
                    "The grammars are equivalent: every text gets the same tokens from both, but for the names of classes."
                )
            } else {
                tr!("The grammars are equivalent: every text gets the same tokens from both.")
            };
            format!("{verdict}\n")
        }
        Comparison::Different(witness) => {
            let shown = comparison::witness(witness, lexers, [&names[0], &names[1]], naming);
            format!("{} {shown}", tr!("The grammars differ."))
        }
    };
    write_whole(None, report).map(|()| Verdict::fault_if(matches!(comparison, Comparison::Different(_))))
}

fn compare_words(args: &Args, paths: [&Path; 2]) -> Result<Verdict, Failure> {
    let [first, second] = paths.map(|path| args.options.load_words(path).inspect_err(Failure::report));
    let (Ok(first), Ok(second)) = (first, second) else { return Err(Failure::Reported) };
    let names = paths.map(files::name_of);
    let names = [names[0].as_str(), &names[1]];

    let outcome = first.compare(&second);
    let sentence = words::sentence(&outcome, names);
    let report = match outcome {
        Outcome::Undecided(_) => {
            return Err(Failure::new(cannot_compare(names, &sentence), tr!("a higher `--max-states` raises it")));
        }
        _ if args.json => json_report(&in_english(|| words::json(&outcome, names))),
        Outcome::Same => tr!("The files are equivalent: {sentence}.", sentence) + "\n",
        Outcome::Different { .. } => {
            tr!("The files differ: {sentence}. No shorter word tells them apart.", sentence) + "\n"
        }
    };
    write_whole(None, report).map(|()| Verdict::fault_if(outcome != Outcome::Same))
}

fn cannot_compare([first, second]: [&str; 2], cause: &str) -> String {
    tr!("cannot compare {first} with {second}: {cause}", first, second, cause)
}

fn json_report(fields: &Value) -> String {
    let mut report = json!({"version": 1});
    for (key, value) in fields.as_object().into_iter().flatten() {
        report[key] = value.clone();
    }
    format!("{report:#}\n")
}
