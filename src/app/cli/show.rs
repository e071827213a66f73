//! `lexbuild show`: one stage of the construction, as a table or a drawing.

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::Verdict;
use super::failure::Failure;
use super::grammar::GrammarOptions;
use super::output::Output;
use super::terminal::{stderr_has_color, terminal_width, to_stderr};
use crate::output::diagnostic::Message;
use crate::output::draw::{Document, Format, Options, Refusal, Stage, View};
use crate::text::diagnostic::Severity;
use crate::text::tr;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The grammar
    grammar: PathBuf,
    /// Which automaton to show [default: pruned, or with `--words` minimal]
    #[arg(short, long, value_enum)]
    stage: Option<Stage>,
    /// How it is written [default: by the extension of `--output`, or else table]
    #[arg(short, long, value_enum)]
    format: Option<Format>,
    /// Short for `--format json`
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// Shows only the states on the way to this token, such as `while` or `<number>`
    #[arg(long, value_name = "NAME", allow_hyphen_values = true, conflicts_with = "words")]
    token: Option<String>,
    /// Shows only the neighbourhood of this state
    #[arg(long, value_name = "STATE")]
    around: Option<String>,
    /// Shows the automata of the file's words, as a course in formal languages does: with no classes
    #[arg(long)]
    words: bool,
    /// Adds the error state X, which fills every empty cell
    #[arg(long)]
    error_state: bool,
    /// Folds no edge of a drawing into its legend, and leaves no state out of DOT
    #[arg(long)]
    whole: bool,
    /// The widest table, past which transitions are listed [default: the terminal's, or 120]
    #[arg(long, value_name = "COLUMNS")]
    width: Option<usize>,
    /// Writes to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    options: GrammarOptions,
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        Self::new(refusal.cause, refusal.cure)
    }
}

pub(super) fn run(args: &Args) -> Result<Verdict, Failure> {
    let path = args.output.as_deref();
    let (words, tokens);
    let lexer = if args.words {
        words = args.options.load_words(&args.grammar)?;
        words.lexer()
    } else {
        tokens = args.options.load(&args.grammar)?;
        &tokens
    };
    let stage = args.stage.unwrap_or(if args.words { Stage::Minimal } else { Stage::Pruned });
    let mut view = View::new(lexer, stage, args.token.as_deref(), args.error_state)?;
    if let Some(name) = &args.around {
        view = view.around(view.find(name)?);
    }
    let format = args.json.then_some(Format::Json).or(args.format).or_else(|| format_of(path?));
    let width = args.width.or_else(|| terminal_width().filter(|_| path.is_none()));
    let options = Options { width: width.unwrap_or(Options::default().width), whole: args.whole };
    let document = Document::new(&view, format.unwrap_or(Format::Table), options)?;
    if let Some(omission) = document.omission() {
        let cure = match format {
            Some(Format::Dot) => {
                Some(tr!("choose a part with `--token NAME` or `--around STATE`, or all with `--whole`"))
            }
            Some(Format::Svg) => Some(tr!("choose a part with `--token NAME` or `--around STATE`")),
            _ => None,
        };
        to_stderr(&Message::new(Severity::Note, omission, cure).render(stderr_has_color()));
    }
    let mut output = Output::open(path)?;
    document.write(&mut output.writer).map_err(|error| output.failure(&error))?;
    output.commit().map(|()| Verdict::AllWell)
}

fn format_of(path: &Path) -> Option<Format> {
    Format::from_str(path.extension()?.to_str()?, true).ok()
}
