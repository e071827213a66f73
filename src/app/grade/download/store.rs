//! A class's files where they lie: in a folder, or in a zip that is unpacked one student at a time.

use std::io;
use std::path::{Path, PathBuf};

use super::archive::Archive;
use super::copier::Copier;
use crate::app::grade::{SetupError, pairing, wording};
use crate::text::tr;

pub(crate) struct Store {
    pub(super) root: PathBuf,
    archive: Option<Archive>,
}

/// A file or folder in a store.
#[derive(Clone)]
pub(super) struct Item {
    pub name: String,
    pub path: PathBuf,
    pub is_folder: bool,
}

impl Store {
    pub fn open(path: &Path) -> Result<Self, SetupError> {
        let archive = path.is_file().then(|| Archive::open(path)).transpose().map_err(|error| {
            let cause = tr!("it is neither a folder nor a whole zip ({cause})", cause = wording::cause(&error));
            SetupError::Unreadable(path.into(), io::Error::other(cause))
        })?;
        Ok(Self { root: path.into(), archive })
    }

    pub(super) fn is_zipped(&self) -> bool {
        self.archive.is_some()
    }

    /// The names in the zip that lead out of it, and so belong to no student.
    pub fn outsiders(&self) -> &[String] {
        self.archive.as_ref().map_or(&[], |archive| &archive.outsiders)
    }

    /// What `folder` holds, by name and without litter.
    pub(super) fn list(&self, folder: &Path) -> Result<Vec<Item>, SetupError> {
        let Some(archive) = &self.archive else {
            let listed = pairing::list(folder)?.into_iter();
            return Ok(listed.map(|(name, path)| Item { name, is_folder: path.is_dir(), path }).collect());
        };
        let listed = archive.list(folder).into_iter().filter(|(name, _)| pairing::is_listed(name));
        Ok(listed.map(|(name, is_folder)| Item { path: folder.join(&name), name, is_folder }).collect())
    }

    /// Writes the file or folder `from` as `to`.
    pub(super) fn copy(&self, from: &Path, to: &Path, copier: &mut Copier) -> io::Result<()> {
        match &self.archive {
            Some(archive) => archive.unpack(from, to, copier),
            None => copier.tree(from, to),
        }
    }
}
