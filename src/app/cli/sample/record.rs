//! `DIR/.samples` says what `sample` wrote, so that a later run replaces that and nothing else.
//!
//! Each line is a name, a tab and a checksum. A file that someone has changed since is theirs.
//! The first release wrote no checksums, and for its files the name is enough.

use std::collections::BTreeSet;
use std::fs;
use std::hash::Hasher;
use std::path::Path;

use crate::app::cli::failure::Failure;
use crate::app::cli::output::{write_together, write_whole};
use crate::app::cli::target::Target;
use crate::app::cli::terminal::say;
use crate::text::diagnostic::Severity;
use crate::text::tr;

const RECORD: &str = ".samples";

/// Puts `files`, named from `folder`, in place of those of the last run.
pub(super) fn replace_files(folder: &Path, files: Vec<(String, Vec<u8>)>) -> Result<(), Failure> {
    let record = folder.join(RECORD);
    let old = read(&record)?;
    let new: BTreeSet<_> = files.iter().map(|(name, content)| line_for(name, content)).collect();
    let is_own = |name: &str| {
        let path = folder.join(name);
        if path.is_symlink() || !path.is_file() {
            return false;
        }
        let Ok(content) = fs::read(path) else { return false };
        let line = line_for(name, &content);
        old.contains(name) || old.contains(&line) || new.contains(&line)
    };
    let is_taken = |name: &str| folder.join(name).symlink_metadata().is_ok();

    let names: BTreeSet<_> = new.iter().map(|line| name_in(line)).collect();
    if let Some(name) = names.iter().find(|name| is_taken(name) && !is_own(name)) {
        return Err(not_own(&folder.join(name)));
    }
    // `grade` would take what is left of the last run for cases.
    let mut stale = Vec::new();
    for name in BTreeSet::from_iter(old.iter().map(|line| name_in(line))).difference(&names) {
        let path = folder.join(name);
        if is_own(name) {
            Target::of(Some(&path))?;
            stale.push(path);
        } else if is_taken(name) {
            let title = tr!("{path} is kept, because it has changed since `sample` wrote it", path = path.display());
            say(Severity::Warning, &title, tr!("move it to another folder, unless `grade` is to use it"));
        }
    }

    // Until the end the record lists both runs, so the next one can clean up wherever this one stops.
    let mut together = vec![(record.clone(), text_of(old.union(&new)))];
    together.extend(files.into_iter().map(|(name, content)| (folder.join(name), content)));
    write_together(&together)?;
    for path in stale {
        fs::remove_file(&path).map_err(|error| Failure::writing(path.display(), &error))?;
    }
    write_whole(Some(&record), text_of(new.iter()))
}

fn read(record: &Path) -> Result<BTreeSet<String>, Failure> {
    if !record.exists() {
        return Ok(BTreeSet::new());
    }
    let bytes = crate::app::grade::case::read_file(record)?;
    let mut lines = BTreeSet::new();
    for line in String::from_utf8_lossy(&bytes).lines().filter(|line| !line.is_empty()) {
        match line.split_once('/') {
            Some(("inputs" | "expected", rest)) if !rest.contains(['/', '\\']) => lines.insert(line.into()),
            _ => return Err(not_own(record)),
        };
    }
    Ok(lines)
}

fn not_own(path: &Path) -> Failure {
    let cause = tr!("`sample` would replace {path}, which is not as it wrote it", path = path.display());
    Failure::new(cause, tr!("give `-o` another folder, or give that file another name"))
}

fn line_for(name: &str, content: &[u8]) -> String {
    let mut checksum = fnv::FnvHasher::default();
    checksum.write(content);
    format!("{name}\t{:016x}", checksum.finish())
}

fn name_in(line: &str) -> &str {
    line.split_once('\t').map_or(line, |(name, _)| name)
}

fn text_of<'a>(lines: impl Iterator<Item = &'a String>) -> Vec<u8> {
    lines.flat_map(|line| line.bytes().chain(*b"\n")).collect()
}
