//! Opens what the user names, where `-` is standard input. What is opened here is never overwritten.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::failure::Failure;
use super::sources;
pub(super) use super::sources::{is_stdin, name_of};
use crate::text::tr;

/// Fails if more than one of `paths` is standard input.
pub(super) fn refuse_second_stdin<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Result<(), Failure> {
    match paths.into_iter().filter(|path| is_stdin(path)).nth(1) {
        Some(_) => Err(Failure::new(tr!("standard input can be read only once"), tr!("give `-` for one file at most"))),
        None => Ok(()),
    }
}

/// Fails unless `path` names something that can be read, and returns its size if it has one.
///
/// It opens only ordinary files, because opening a named pipe twice would lose its text.
pub(super) fn probe(path: &Path) -> Result<Option<u64>, Failure> {
    sources::add(path);
    let size = || match path.metadata()? {
        metadata if metadata.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        metadata if metadata.is_file() => File::open(path).map(|_| Some(metadata.len())),
        _ => Ok(None),
    };
    if is_stdin(path) { Ok(None) } else { size().map_err(|error| Failure::reading(name_of(path), &error)) }
}

pub(super) fn open(path: &Path) -> Result<Box<dyn Read + Send>, Failure> {
    sources::add(path);
    if is_stdin(path) {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(File::open(path).map_err(|error| Failure::reading(name_of(path), &error))?))
}

/// The file's bytes, up to one more than `limit`.
pub(super) fn read_up_to(path: &Path, limit: usize) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    open(path)?
        .take(limit as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| Failure::reading(name_of(path), &error))?;
    Ok(bytes)
}
