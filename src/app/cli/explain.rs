//! `lexbuild explain`: why a text becomes its tokens.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::failure::Failure;
use super::grammar::GrammarOptions;
use super::output::write_whole;
use super::terminal::{say, terminal_width};
use super::{Verdict, files};
use crate::analysis::explain::{Explainer, Explanation};
use crate::text::diagnostic::Severity;
use crate::text::{self, Locator, Position, in_english, tr, visible};

const MAX_FILE_SIZE: usize = 64 << 20;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The grammar
    grammar: PathBuf,
    /// The text itself, not the name of a file
    #[arg(required_unless_present = "file", allow_hyphen_values = true)]
    text: Option<OsString>,
    /// Explains the text of this file instead; `-` is standard input
    #[arg(long, value_name = "INPUT", conflicts_with = "text")]
    file: Option<PathBuf>,
    /// Explains only what starts on this line of the text
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    line: Option<u64>,
    /// The most tokens, blanks and errors to explain
    #[arg(long, value_name = "N", default_value_t = 1000)]
    limit: usize,
    /// Writes the explanations as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: GrammarOptions,
}

pub(super) fn run(args: &Args) -> Result<Verdict, Failure> {
    let (text, has_bad_bytes) = read_text(args)?;
    let lexer = args.options.load(&args.grammar)?;
    let explainer = Explainer::new(&lexer, &text);
    // A token that takes in skipped text starts before that text's steps. A locator is quick only forwards.
    let mut locators = [Locator::new(), Locator::new()];
    let (mut explained, mut left_out) = (Vec::new(), 0);
    let mut last_fault = None;
    for step in explainer.steps() {
        last_fault = step.fault.or(last_fault);
        let reaches_back = step.walk.is_some_and(|walk| step.span.start < walk.start.offset);
        let position = locators[usize::from(reaches_back)].locate(&text, step.span.start);
        match args.line {
            Some(line) if line != position.line => {}
            _ if explained.len() == args.limit => left_out += 1,
            _ => explained.push((position, explainer.explain(&step))),
        }
    }
    let is_whole = left_out == 0;
    let report = if args.json { in_english(|| as_json(&explained, is_whole)) } else { as_text(&explainer, &explained) };
    write_whole(None, report)?;
    if left_out > 0 {
        let title = tr!(
            "{count} later step of the scan went unexplained" | "{count} later steps of the scan went unexplained",
            count = left_out
        );
        say(Severity::Note, &title, tr!("choose a line with `--line`, or raise `--limit`"));
    }
    match last_fault {
        Some(fault) if fault.is_fatal() => {
            Err(Failure::new(tr!("the scan cannot reach the end of the text"), fault.help()))
        }
        _ => Ok(Verdict::fault_if(has_bad_bytes || last_fault.is_some())),
    }
}

/// The text, and whether it had bytes that its encoding does not allow.
fn read_text(args: &Args) -> Result<(String, bool), Failure> {
    let Some(path) = &args.file else {
        let text = args.text.as_deref().unwrap_or_default();
        if Path::new(text).is_file() {
            let name = visible(&text.to_string_lossy());
            say(
                Severity::Note,
                &tr!("the name {name} is explained, not the file", name),
                &tr!("for its text, use `--file {name}`", name),
            );
        }
        return Ok(text.to_str().map_or_else(|| decode(text.as_encoded_bytes()), |text| (text.into(), false)));
    };
    files::refuse_second_stdin([path.as_path(), &args.grammar])?;
    let bytes = files::read_up_to(path, MAX_FILE_SIZE)?;
    if bytes.len() > MAX_FILE_SIZE {
        let cause = tr!("{file} passes the limit of 64 MiB for a text to explain", file = files::name_of(path));
        return Err(Failure::new(cause, tr!("explain a part of it")));
    }
    Ok(decode(&bytes))
}

fn decode(bytes: &[u8]) -> (String, bool) {
    let mut decoded = text::decode(bytes, None);
    if decoded.assumed_1252 {
        say(
            Severity::Note,
            tr!("the text is not UTF-8, so it is read as Windows-1252"),
            tr!("if that is wrong, save it as UTF-8"),
        );
    }
    let first_bad = decoded.bad_bytes.drain().next();
    if let Some(offset) = first_bad {
        let (cause, place) = (decoded.bad_bytes.message(), Locator::new().locate(&decoded.text, offset as usize));
        say(
            Severity::Note,
            &tr!("{cause} at {place} are read as U+FFFD, and are an error", cause, place),
            tr!("save the text as UTF-8"),
        );
    }
    (decoded.text, first_bad.is_some())
}

fn as_text(explainer: &Explainer, explained: &[(Position, Explanation)]) -> String {
    if explained.is_empty() {
        return format!("{}\n", tr!("There is nothing to explain: no token, blank or error starts there."));
    }
    let width = terminal_width().unwrap_or(100);
    let paragraphs: Vec<_> = explained.iter().map(|(at, each)| explainer.paragraph(each, *at, width)).collect();
    let key = tr!("States are numbered as by `lexbuild show`. A match ends in each one with a *.");
    format!("{}\n{key}\n", paragraphs.join("\n"))
}

fn as_json(explained: &[(Position, Explanation)], is_whole: bool) -> String {
    let step = |(position, explanation): &(Position, Explanation)| {
        let mut step = json!(explanation);
        (step["line"], step["column"]) = (position.line.into(), position.column.into());
        step
    };
    format!(
        "{:#}\n",
        json!({"version": 1, "complete": is_whole, "steps": explained.iter().map(step).collect::<Value>()})
    )
}
