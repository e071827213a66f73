//! One student's files while they are graded: where they lie if that will do, or else in a temporary copy.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::archive::{Archive, is_zip};
use super::copier::Copier;
use super::layout::{Hints, MAX_WRAPPERS, Submission};
use super::store::Store;
use crate::app::grade::glob::Glob;
use crate::app::grade::scratch::Scratch;
use crate::app::grade::{Rejection, interrupt, pairing, wording};
use crate::text::tr;

/// The name of a copy inside its temporary folder.
const COPY: &str = "submission";

pub(in crate::app::grade) struct Workspace {
    /// Where commands run, unless the submission is a lone file that was left in place.
    pub folder: Option<PathBuf>,
    /// That folder, or that file.
    pub path: PathBuf,
    /// Whether it is all that was in a zip that `--pick` chose.
    pub is_picked_zip: bool,
    scratch: Option<Scratch>,
}

impl Workspace {
    /// The submission where it lies, if it is one file or folder on disk under the name that its student gave it.
    pub fn in_place(store: &Store, submission: &Submission) -> Option<Self> {
        let is_whole = !store.is_zipped() && submission.paths().eq([submission.path.as_path()]);
        let path = submission.path.clone();
        is_whole.then(|| Self {
            folder: path.is_dir().then(|| path.clone()),
            path,
            is_picked_zip: false,
            scratch: None,
        })
    }

    /// A copy of the submission, with its zips still closed.
    pub fn copy(store: &Store, submission: &Submission) -> Result<Self, Rejection> {
        if submission.parts.is_empty() {
            let reason = tr!("{student} handed in no file", student = submission.student);
            return Err(Rejection::new(&reason, Some(tr!("upload a file: a text or a link is not graded"))));
        }
        let scratch = Scratch::new().map_err(|error| Scratch::fault(&error))?;
        let (folder, mut copier) = (scratch.path().join(COPY), Copier::new(scratch.path()));
        let mut path = folder.clone();
        for part in &submission.parts {
            let target: PathBuf = folder.components().chain(part.name.components()).collect();
            let copied = interrupt::deferred(|| store.copy(&part.item.path, &target, &mut copier));
            copied.map_err(|error| refusal(store.is_zipped(), &part.item.path, &error))?;
            if part.item.path == submission.path {
                path = target;
            }
        }
        Ok(Self { folder: Some(folder), path, is_picked_zip: false, scratch: Some(scratch) })
    }

    /// One of its files, as the student would call it.
    pub fn name_of<'f>(&self, file: &'f Path) -> &'f Path {
        let top = if file == self.path { self.path.parent() } else { Some(self.path.as_path()) };
        top.and_then(|top| file.strip_prefix(top).ok()).unwrap_or(file)
    }

    /// The zips that the student handed in, but not those in folders.
    pub fn zips(&self) -> Vec<PathBuf> {
        let mut files = match pairing::list(&self.path) {
            Ok(listed) => listed.into_iter().map(|(_, path)| path).filter(|path| !path.is_symlink()).collect(),
            Err(_) => vec![self.path.clone()],
        };
        files.retain(|path| is_zip(path) && path.is_file());
        files
    }

    /// Unpacks the zips of a copy: an only one among the other files, and several each into a folder of its name.
    ///
    /// If `pick` chooses one zip, that is the whole submission.
    pub fn unpack(&mut self, hints: &Hints, pick: Option<&Glob>) -> Result<(), Rejection> {
        let Some(scratch) = &self.scratch else { return Ok(()) };
        let (mut folder, mut zips) = (scratch.path().join(COPY), self.zips());
        let is_picked = |zip: &&PathBuf| pick.is_some_and(|pick| pick.matches(self.name_of(zip)));
        if let [picked] = Vec::from_iter(zips.iter().filter(is_picked))[..] {
            (folder, zips) = (picked.with_extension(""), vec![picked.clone()]);
            self.is_picked_zip = true;
        }
        let mut copier = Copier::new(scratch.path());
        for zip in &zips {
            let target = if zips.len() == 1 { folder.clone() } else { zip.with_extension("") };
            let unpacked = interrupt::deferred(|| unpack_own(zip, &target, hints, &mut copier));
            unpacked.map_err(|error| refusal(true, zip, &error))?;
        }
        (self.path, self.folder) = (folder.clone(), Some(folder));
        Ok(())
    }

    /// Puts the place of the `submission` in `text` wherever it names the copy, which is gone when the text is read.
    pub fn relabel(&self, submission: &Submission, text: &mut String) {
        let Some(folder) = self.scratch.as_ref().map(|scratch| scratch.path().join(COPY)) else { return };
        let shown = crate::text::visible(&submission.path.display().to_string());
        let lone_file = submission.parts.iter().find(|part| part.item.path == submission.path && !part.item.is_folder);
        for copy in lone_file.map(|part| folder.join(&part.name)).iter().chain([&folder]) {
            *text = text.replace(&crate::text::visible(&copy.display().to_string()), &shown);
        }
    }
}

/// Unpacks a student's zip without the folders that only wrap it, unless a command names one, as in `src/lexer.l`.
fn unpack_own(zip: &Path, target: &Path, hints: &Hints, copier: &mut Copier) -> io::Result<()> {
    let archive = Archive::open(zip)?;
    if let Some(name) = archive.outsiders.first() {
        return Err(io::Error::other(tr!("{name} leaves its folder", name)));
    }
    let mut from = zip.to_owned();
    for _ in 0..MAX_WRAPPERS {
        let is_named = |name: &str| {
            let mut rests = hints.words.iter().filter_map(|word| word.strip_prefix(name));
            rests.any(|rest| rest.starts_with(std::path::is_separator))
        };
        match Vec::from_iter(archive.list(&from)).as_slice() {
            [(name, true)] if name != ".." && !is_named(name) => from.push(name),
            _ => break,
        }
    }
    copier.folder(target)?;
    archive.unpack(&from, target, copier)?;
    fs::remove_file(zip)
}

fn refusal(is_zipped: bool, path: &Path, error: &io::Error) -> Rejection {
    let (path, cause) = (path.display(), wording::cause(error));
    let reason = if is_zipped {
        tr!("cannot unpack {path}: {cause}", path, cause)
    } else {
        tr!("cannot copy {path}: {cause}", path, cause)
    };
    Rejection::new(&reason, Some(tr!("hand in only the sources, as ordinary files or in an ordinary zip")))
}
