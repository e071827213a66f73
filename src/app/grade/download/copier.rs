//! Writes a student's files into a temporary folder, up to the limits of one submission.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::text::{grouped, tr};

const MAX_MEBIBYTES: u64 = 100;
/// Files and folders together.
const MAX_ENTRIES: usize = 10_000;
const MAX_DEPTH: usize = 32;

/// What macOS and git put among a student's files, and no build needs.
pub(super) fn is_left_behind(name: &str) -> bool {
    matches!(name, "__MACOSX" | ".DS_Store" | ".git") || name.starts_with("._")
}

/// What is known of a file before it is read.
pub(super) struct Original {
    pub size: u64,
    pub modified: SystemTime,
    pub is_program: bool,
}

pub(super) struct Copier {
    root: PathBuf,
    bytes_left: u64,
    entries_left: usize,
}

impl Copier {
    /// All that it writes is under `root`.
    pub fn new(root: &Path) -> Self {
        Self { root: root.into(), bytes_left: MAX_MEBIBYTES << 20, entries_left: MAX_ENTRIES }
    }

    /// Copies the file or folder `from`. Links in a folder are left out, since one could lead to the teacher's files.
    pub fn tree(&mut self, from: &Path, to: &Path) -> io::Result<()> {
        let metadata = from.metadata()?;
        if metadata.is_file() {
            #[cfg(unix)]
            let is_program = std::os::unix::fs::MetadataExt::mode(&metadata) & 0o100 != 0;
            #[cfg(not(unix))]
            let is_program = false;
            let original = Original { size: metadata.len(), modified: metadata.modified()?, is_program };
            return self.file(File::open(from)?, &original, to);
        }
        // The temporary folder may lie inside the one that is copied.
        if !metadata.is_dir() || from.canonicalize()? == self.root.canonicalize()? {
            return Ok(());
        }
        self.folder(to)?;
        for entry in fs::read_dir(from)? {
            let entry = entry?;
            if !entry.file_type()?.is_symlink() && !is_left_behind(&entry.file_name().to_string_lossy()) {
                self.tree(&entry.path(), &to.join(entry.file_name()))?;
            }
        }
        Ok(())
    }

    /// Makes a folder, and those above it.
    pub fn folder(&mut self, path: &Path) -> io::Result<()> {
        if path.components().count() > self.root.components().count() + MAX_DEPTH {
            let cause = tr!("it passes the limit of {limit} folders inside each other", limit = MAX_DEPTH);
            return Err(io::Error::other(cause));
        }
        if path.is_dir() {
            return Ok(());
        }
        self.make_room_for(path)?;
        fs::create_dir(path)
    }

    /// Writes a file, unless one of its name is there already.
    pub fn file(&mut self, content: impl Read, original: &Original, path: &Path) -> io::Result<()> {
        self.make_room_for(path)?;
        if path.exists() {
            return Ok(());
        }
        let bytes_left = self.bytes_left.checked_sub(original.size);
        self.bytes_left = bytes_left
            .ok_or_else(|| io::Error::other(tr!("it passes the limit of {limit} MiB", limit = MAX_MEBIBYTES)))?;
        let mut options = File::options();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, if original.is_program { 0o755 } else { 0o644 });
        #[cfg(not(unix))]
        let _ = original.is_program;
        let mut file = options.write(true).create_new(true).open(path)?;
        if io::copy(&mut content.take(original.size + 1), &mut file)? > original.size {
            return Err(io::Error::other(tr!("a file is larger than it claims to be")));
        }
        file.set_modified(original.modified)
    }

    fn make_room_for(&mut self, path: &Path) -> io::Result<()> {
        let entries_left = self.entries_left.checked_sub(1);
        self.entries_left = entries_left.ok_or_else(|| {
            io::Error::other(tr!("it passes the limit of {limit} files", limit = grouped(MAX_ENTRIES)))
        })?;
        path.parent().map_or(Ok(()), |parent| self.folder(parent))
    }
}
