//! A temporary folder, which is removed with all that it holds when it is dropped or a signal comes.

use std::io;
use std::path::{Path, PathBuf};

use super::{Rejection, interrupt, wording};
use crate::text::tr;

/// It must not be made or dropped inside [`interrupt::deferred`], for which a signal waits.
pub(super) struct Scratch(PathBuf);

impl Scratch {
    pub fn new() -> io::Result<Self> {
        let mut drafts = interrupt::drafts();
        let path = tempfile::Builder::new().prefix("lexbuild-").tempdir_in(parent())?.keep();
        drafts.insert(path.clone());
        Ok(Self(path))
    }

    /// Words an error of [`Self::new`].
    pub fn fault(error: &io::Error) -> Rejection {
        let reason = tr!(
            "cannot make a temporary folder in {folder}: {cause}",
            folder = parent().display(),
            cause = wording::cause(error)
        );
        Rejection::new(&reason, Some(tr!("set TMPDIR (on Windows, TMP) to a folder that is yours and has room")))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

fn parent() -> PathBuf {
    let parent = std::env::temp_dir();
    // Without links, the path is the one that a program in it would print.
    if cfg!(unix) { parent.canonicalize().unwrap_or(parent) } else { parent }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let mut drafts = interrupt::drafts();
        interrupt::remove(&self.0);
        drafts.remove(&self.0);
    }
}
