//! `lexbuild grade --update`: writes the expected files, and says which changed.

use std::fs;
use std::path::{Path, PathBuf};

use indexmap::IndexMap;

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
    content: Vec<u8>,
    /// `created` or `changed`, unless the file already says the same.
    change: Option<&'static str>,
}

#[derive(Default)]
struct Plan {
    drafts: IndexMap<PathBuf, Draft>,
    faults: Vec<Fault>,
}

pub(super) fn run(args: &Args, suites: &[Suite]) -> Result<Verdict, Failure> {
    // Nothing is written until every grammar is built and every input scanned.
    let mut plan = Plan::default();
    for suite in suites {
        match &suite.grammar {
            Some(grammar) => plan.add_suite(args, grammar, suite)?,
            None => plan.faults.extend(suite.pairings.iter().map(no_grammar)),
        }
    }

    let mut listing = String::new();
    for (path, Draft { content, change }) in &plan.drafts {
        let (Some(change), Some(folder)) = (change, path.parent()) else { continue };
        fs::create_dir_all(folder).map_err(|error| Failure::writing(folder.display(), &error))?;
        write_whole(Some(path), content)?;
        listing += &format!("{change}  {}\n", visible(&path.to_string_lossy()));
    }
    plan.faults.iter().for_each(|fault| to_stderr(&fault.feedback));
    let written = listing.lines().count();
    let (files, kept) = (counted(written, "expected file"), plan.drafts.len() - written);
    write_whole(None, format!("{listing}{files} written, {kept} already up to date.\n"))?;
    Ok(Verdict::fault_if(!plan.faults.is_empty()))
}

impl Plan {
    fn add_suite(&mut self, args: &Args, grammar: &Path, suite: &Suite) -> Result<(), Failure> {
        let lexer = args.options.load(grammar)?;
        let mut paths_of: IndexMap<&Path, Vec<PathBuf>> = IndexMap::new();
        for pairing in &suite.pairings {
            match &pairing.files {
                Files::Paired { input, expected } => paths_of.entry(input).or_default().push(expected.clone()),
                Files::NoExpected { input, stem } => {
                    let path = stem.with_added_extension(args.format.unwrap_or(Format::Json).name());
                    paths_of.entry(input).or_default().push(path);
                }
                Files::NoInput { .. } => self.faults.extend(pairing.files.fault()),
            }
        }
        for (input, mut paths) in paths_of {
            let is_lacking = |&asked: &Format| paths.iter().all(|path| format_of(path, "", args.format) != Some(asked));
            paths.extend(args.format.filter(is_lacking).map(|asked| paths[0].with_extension(asked.name())));
            for path in paths {
                refuse_overwrite(Some(&path), [grammar, input])?;
                self.add(&lexer, input, path, args.format)?;
            }
        }
        Ok(())
    }

    /// A file that exists keeps its format.
    fn add(&mut self, lexer: &Lexer, input: &Path, path: PathBuf, asked: Option<Format>) -> Result<(), Failure> {
        let old = path.exists().then(|| read_file(&path)).transpose()?.map(|bytes| decode(&bytes, None).text);
        let Some(format) = format_of(&path, old.as_deref().unwrap_or_default(), asked) else {
            return Err(SetupError::Malformed(path, "its format is unknown, and `--format` names none".into()).into());
        };
        let written = TapeWriter::new(lexer, format).to_vec(&read_file(input)?);
        let (content, summary) = written.map_err(|error| Failure::writing("a temporary file", &error))?;
        if summary.stopped {
            let reason = format!("the scan of {} stops before its end, so it has no tape to expect", input.display());
            self.faults.push(Fault::new(&reason, Some("scan it with `lexbuild GRAMMAR INPUT` to see why")));
            return Ok(());
        }
        let new = String::from_utf8_lossy(&content);
        let change = match old {
            None => Some("created"),
            Some(old) => lines(&old).map(|(_, line)| line).ne(lines(&new).map(|(_, line)| line)).then_some("changed"),
        };
        // Grammars of one stem share their expected files, and the first writes them.
        self.drafts.entry(path).or_insert(Draft { content, change });
        Ok(())
    }
}
