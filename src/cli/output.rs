//! Where results and diagnostics go. A file is written whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anstream::{AutoStream, ColorChoice};
use tempfile::TempPath;

use super::failure::Failure;

pub(super) fn stdout_has_color() -> bool {
    io::stdout().is_terminal() && AutoStream::choice(&io::stdout()) != ColorChoice::Never
}

pub(super) fn stderr_has_color() -> bool {
    io::stderr().is_terminal() && AutoStream::choice(&io::stderr()) != ColorChoice::Never
}

pub(super) fn to_stderr(text: &str) {
    // With standard error closed, there is nowhere left to say so.
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Writes all of `content` to the file, or with no path to standard output.
pub(super) fn write_whole(path: Option<&Path>, content: impl AsRef<[u8]>) -> Result<(), Failure> {
    let mut output = Output::open(path)?;
    output.writer.write_all(content.as_ref()).map_err(|error| output.failure(&error))?;
    output.commit()
}

/// Fails if writing `output` would destroy one of `sources`.
pub(super) fn refuse_overwrite<'a>(
    output: Option<&Path>,
    sources: impl IntoIterator<Item = &'a Path>,
) -> Result<(), Failure> {
    let Some(target) = output.and_then(|path| path.canonicalize().ok()).filter(|target| target.is_file()) else {
        return Ok(());
    };
    match sources.into_iter().find(|source| source.canonicalize().is_ok_and(|source| source == target)) {
        Some(source) => Err(Failure::new(
            format!("the output would replace {}, which is being read", source.display()),
            "name another file for the output",
        )),
        None => Ok(()),
    }
}

/// Standard output, or a file that appears only when [`Output::commit`] is called.
pub(super) struct Output {
    pub writer: BufWriter<Box<dyn Write + Send>>,
    name: String,
    /// The draft, and the path that it will replace.
    draft: Option<(TempPath, PathBuf)>,
}

impl Output {
    pub fn open(path: Option<&Path>) -> Result<Self, Failure> {
        let Some(path) = path.filter(|path| path.as_os_str() != "-") else {
            return Ok(Self {
                writer: BufWriter::new(Box::new(io::stdout())),
                name: "to standard output".into(),
                draft: None,
            });
        };
        let name = path.display().to_string();
        let (file, draft) = create(path).map_err(|error| Failure::writing(&name, &error))?;
        Ok(Self { writer: BufWriter::new(Box::new(file)), name, draft })
    }

    pub fn failure(&self, error: &io::Error) -> Failure {
        Failure::writing(&self.name, error)
    }

    pub fn commit(mut self) -> Result<(), Failure> {
        self.writer.flush().map_err(|error| self.failure(&error))?;
        drop(self.writer);
        match self.draft {
            Some((draft, target)) => draft.persist(target).map_err(|error| Failure::writing(&self.name, &error.error)),
            None => Ok(()),
        }
    }
}

fn create(path: &Path) -> io::Result<(File, Option<(TempPath, PathBuf)>)> {
    let existing = fs::metadata(path).ok();
    // A device or a pipe cannot be replaced, only written to.
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return Ok((File::options().write(true).open(path)?, None));
    }
    // Through a link, it is the file behind it that changes.
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let (file, draft) =
        tempfile::Builder::new().prefix(".lexbuild-").make_in(folder, |path| File::create_new(path))?.into_parts();
    if let Some(existing) = existing {
        file.set_permissions(existing.permissions())?;
    }
    Ok((file, Some((draft, target))))
}
