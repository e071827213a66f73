//! Where results go. A file is written whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use super::draft::{self, Draft};
use super::failure::Failure;
use super::target::{self, Target};
use super::terminal::stdout_has_color;
use crate::output::terminal::Escaping;

/// Writes all of `content` to the file, or with no path to standard output.
pub(super) fn write_whole(path: Option<&Path>, content: impl AsRef<[u8]>) -> Result<(), Failure> {
    let mut output = Output::open(path)?;
    output.writer.write_all(content.as_ref()).map_err(|error| output.failure(&error))?;
    output.commit()
}

/// Writes several files, and makes their folders. If one cannot be written, none is changed.
pub(super) fn write_together(files: &[(PathBuf, Vec<u8>)]) -> Result<(), Failure> {
    for (path, _) in files {
        Target::of(Some(path))?;
    }
    let mut drafts = Vec::new();
    for (path, content) in files {
        let folder = target::folder_of(path);
        fs::create_dir_all(folder).map_err(|error| Failure::writing(folder.display(), &error))?;
        let mut output = Output::open(Some(path))?;
        output.writer.write_all(content).map_err(|error| output.failure(&error))?;
        drafts.extend(output.close()?);
    }
    draft::commit(&drafts)
}

/// Standard output, or a file that appears only when [`Output::commit`] is called.
pub(super) struct Output {
    pub writer: BufWriter<Box<dyn Write + Send>>,
    pub is_terminal: bool,
    name: String,
    draft: Option<Draft>,
}

impl Output {
    /// Fails if the output is a file that the run has opened or probed, so do that first.
    pub fn open(path: Option<&Path>) -> Result<Self, Failure> {
        let name = target::name_of(path);
        let failure = |error| Failure::writing(&name, &error);
        Ok(match Target::of(path)? {
            // It switches escape codes on for a Windows console, or else sets the colours itself.
            Target::Stdout if stdout_has_color() => Self::on_terminal(anstream::stdout(), name),
            Target::Stdout => Self::new(io::stdout(), name, None),
            Target::Stderr => Self::new(io::stderr(), name, None),
            Target::Stream(path) => Self::new(File::options().append(true).open(path).map_err(failure)?, name, None),
            Target::File(path) => {
                let (draft, file) = Draft::create(&path).map_err(failure)?;
                Self::new(file, name, Some(draft))
            }
        })
    }

    fn new(stream: impl Write + IsTerminal + Send + 'static, name: String, draft: Option<Draft>) -> Self {
        if stream.is_terminal() {
            return Self::on_terminal(stream, name);
        }
        Self { writer: BufWriter::new(Box::new(stream)), is_terminal: false, name, draft }
    }

    fn on_terminal(stream: impl Write + Send + 'static, name: String) -> Self {
        Self { writer: BufWriter::new(Box::new(Escaping::new(stream))), is_terminal: true, name, draft: None }
    }

    pub fn failure(&self, error: &io::Error) -> Failure {
        Failure::writing(&self.name, error)
    }

    pub fn commit(self) -> Result<(), Failure> {
        match self.close()? {
            Some(draft) => draft::commit(&[draft]),
            None => Ok(()),
        }
    }

    fn close(mut self) -> Result<Option<Draft>, Failure> {
        self.writer.flush().map_err(|error| self.failure(&error))?;
        Ok(self.draft)
    }
}
