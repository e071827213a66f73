//! The files that this run reads, so that it writes to none of them.
//!
//! [`files`](super::files) adds each file that it opens, and [`output`](super::output) asks before
//! it writes. Files are known by identity: a link or a redirection to `a.in` is still `a.in`.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use same_file::Handle;

use super::failure::Failure;
use crate::text::tr;

static SOURCES: Mutex<Sources> = Mutex::new(Sources { pending: Vec::new(), names: BTreeMap::new() });

struct Sources {
    /// Finding an identity costs as much as scanning a small file, so it waits until there is a file to compare with.
    pending: Vec<PathBuf>,
    /// The name under which each file was first read.
    names: BTreeMap<FileId, String>,
}

/// An ordinary file, by whatever name. Pipes and devices have none, since writing destroys nothing in them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct FileId(u64);

impl FileId {
    pub fn of(handle: io::Result<Handle>) -> Option<Self> {
        let handle = handle.ok()?;
        // A handle keeps its file open, and a run may read more files than can be open at once.
        let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(&handle);
        handle.as_file().metadata().ok()?.is_file().then_some(Self(hash))
    }

    pub fn at(path: &Path) -> Option<Self> {
        // Opening a pipe could wait for ever.
        if path.is_file() { Self::of(Handle::from_path(path)) } else { None }
    }
}

pub(super) fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages and labels call the file.
pub(super) fn name_of(path: &Path) -> String {
    if is_stdin(path) { "<stdin>".into() } else { path.display().to_string() }
}

/// Records that this run reads `path`, where `-` is standard input.
pub(super) fn add(path: &Path) {
    SOURCES.lock().unwrap_or_else(PoisonError::into_inner).pending.push(path.into());
}

/// Fails if this run reads `file`, to which `output` leads.
pub(super) fn refuse(file: Option<FileId>, output: &str) -> Result<(), Failure> {
    let Some(file) = file else { return Ok(()) };
    let mut sources = SOURCES.lock().unwrap_or_else(PoisonError::into_inner);
    for path in std::mem::take(&mut sources.pending) {
        if let Some(source) = if is_stdin(&path) { FileId::of(Handle::stdin()) } else { FileId::at(&path) } {
            sources.names.entry(source).or_insert_with(|| name_of(&path));
        }
    }
    match sources.names.get(&file) {
        Some(source) => Err(Failure::new(
            tr!("writing {output} would replace {source}, which is being read", output, source),
            tr!("send the output to another file"),
        )),
        None => Ok(()),
    }
}

/// Whether the shell has made `path` for this run to print to, as with `> path` or `2> path`.
pub(super) fn is_redirection(path: &Path) -> bool {
    let Some(file) = FileId::at(path) else { return false };
    let is_empty = || path.metadata().is_ok_and(|metadata| metadata.len() == 0);
    FileId::of(Handle::stderr()) == Some(file) || (FileId::of(Handle::stdout()) == Some(file) && is_empty())
}
