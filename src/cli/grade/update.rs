//! `lexbuild grade --update`: writes the expected files, and says which changed.

use std::fs;
use std::path::{Path, PathBuf};

use super::Args;
use super::suites::{Suite, no_grammar};
use crate::charset::visible;
use crate::cli::Verdict;
use crate::cli::failure::Failure;
use crate::cli::output::{refuse_overwrite, to_stderr, write_whole};
use crate::diagnostic::counted;
use crate::grade::case::read_file;
use crate::grade::pairing::Files;
use crate::grade::read::format_of;
use crate::grade::{Fault, SetupError};
use crate::pipeline::Lexer;
use crate::render::tape::{Format, TapeWriter};
use crate::source::{decode, lines};

/// An expected file as it should be.
struct Draft {
    path: PathBuf,
    content: Vec<u8>,
    /// `created` or `changed`, unless the file already says the same.
    change: Option<&'static str>,
}

pub(super) fn run(args: &Args, suites: &[Suite]) -> Result<Verdict, Failure> {
    // Nothing is written until every grammar is built and every input scanned.
    let (mut drafts, mut faults) = (Vec::<Draft>::new(), Vec::new());
    for suite in suites {
        let Some(grammar) = &suite.grammar else {
            faults.extend(suite.pairings.iter().map(no_grammar));
            continue;
        };
        let lexer = args.options.load(grammar)?;
        for pairing in &suite.pairings {
            let (input, path) = match &pairing.files {
                Files::Paired { input, expected } => (input, expected.clone()),
                Files::NoExpected { input, stem } => {
                    (input, stem.with_added_extension(args.format.unwrap_or(Format::Json).name()))
                }
                Files::NoInput { .. } => {
                    faults.extend(pairing.files.fault());
                    continue;
                }
            };
            refuse_overwrite(Some(&path), [grammar.as_path(), input])?;
            // Grammars of one stem share their expected files, and the first writes them.
            if drafts.iter().all(|draft| draft.path != path) {
                draft(&lexer, input, path, args.format)?
                    .map_or_else(|fault| faults.push(fault), |draft| drafts.push(draft));
            }
        }
    }

    let mut listing = String::new();
    for (draft, change) in drafts.iter().filter_map(|draft| Some((draft, draft.change?))) {
        let folder = draft.path.parent().unwrap_or(Path::new(""));
        fs::create_dir_all(folder).map_err(|error| Failure::writing(folder.display(), &error))?;
        write_whole(Some(&draft.path), &draft.content)?;
        listing += &format!("{change}  {}\n", visible(&draft.path.to_string_lossy()));
    }
    faults.iter().for_each(|fault| to_stderr(&fault.feedback));
    let written = listing.lines().count();
    let summary =
        format!("{} written, {} already up to date.\n", counted(written, "expected file"), drafts.len() - written);
    write_whole(None, listing + &summary).map(|()| Verdict::fault_if(!faults.is_empty()))
}

/// A file that exists keeps its format.
fn draft(lexer: &Lexer, input: &Path, path: PathBuf, asked: Option<Format>) -> Result<Result<Draft, Fault>, Failure> {
    let old = path.exists().then(|| read_file(&path)).transpose()?.map(|bytes| decode(&bytes, None).text);
    let Some(format) = format_of(&path, old.as_deref().unwrap_or_default(), asked) else {
        return Err(SetupError::Malformed(path, "its format is unknown, and `--format` names none".into()).into());
    };
    let written = TapeWriter::new(lexer, format).to_vec(&read_file(input)?);
    let (content, summary) = written.map_err(|error| Failure::writing("a temporary file", &error))?;
    if summary.stopped {
        let reason = format!("the scan of {} stops before its end, so it has no tape to expect", input.display());
        return Ok(Err(Fault::new(&reason, Some("scan it with `lexbuild GRAMMAR INPUT` to see why"))));
    }
    let new = String::from_utf8_lossy(&content);
    let change = match old {
        None => Some("created"),
        Some(old) => lines(&old).map(|(_, line)| line).ne(lines(&new).map(|(_, line)| line)).then_some("changed"),
    };
    Ok(Ok(Draft { path, content, change }))
}
