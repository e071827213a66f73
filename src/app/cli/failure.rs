//! Why a command could not do its job.

use std::io;

use super::terminal::{stderr_has_color, to_stderr};
use crate::app::grade::wording;
use crate::output::diagnostic::Message;
use crate::output::tape::SpoolError;
use crate::text::diagnostic::Severity;
use crate::text::tr;

#[derive(Debug)]
pub(super) enum Failure {
    Because {
        cause: String,
        cure: String,
    },
    /// Its diagnostics have been printed.
    Reported,
    /// Whoever read the output has stopped, which is no fault.
    ClosedPipe,
}

impl Failure {
    pub fn new(cause: impl Into<String>, cure: impl Into<String>) -> Self {
        Self::Because { cause: cause.into(), cure: cure.into() }
    }

    pub fn reading(name: impl std::fmt::Display, error: &io::Error) -> Self {
        // Windows denies access to a folder that is opened as a file.
        let is_folder =
            cfg!(windows) && error.raw_os_error() == Some(5) && std::path::Path::new(&name.to_string()).is_dir();
        let (cause, cure) = match error.kind() {
            kind if is_folder || kind == io::ErrorKind::IsADirectory => {
                (tr!("it is a directory").into(), tr!("name the files in it instead"))
            }
            // On Windows, that is a name with `*` that has matched nothing.
            kind if kind == io::ErrorKind::NotFound || cfg!(windows) && kind == io::ErrorKind::InvalidFilename => {
                (tr!("there is no such file").into(), tr!("check the name, and the folder that you are in"))
            }
            io::ErrorKind::PermissionDenied => {
                (tr!("permission denied").into(), tr!("check the file's owner and mode"))
            }
            _ => (wording::cause(error), tr!("check the file, and try again")),
        };
        Self::new(tr!("cannot read {name}: {cause}", name, cause), cure)
    }

    pub fn writing(name: impl std::fmt::Display, error: &io::Error) -> Self {
        if let Some(spool) = error.get_ref().and_then(|inner| inner.downcast_ref::<SpoolError>()) {
            let variable = if cfg!(windows) { "TMP" } else { "TMPDIR" };
            return Self::new(
                spool.to_string(),
                tr!("set {variable} to a folder that is yours and has room", variable),
            );
        }
        let (cause, cure) = match error.kind() {
            io::ErrorKind::BrokenPipe => return Self::ClosedPipe,
            io::ErrorKind::StorageFull => (
                tr!("no space left on the device").into(),
                tr!("the disk is full: free some space, or write elsewhere"),
            ),
            io::ErrorKind::NotFound => (tr!("there is no such directory").into(), tr!("create the directory first")),
            io::ErrorKind::IsADirectory => (tr!("it is a directory").into(), tr!("name a file in it instead")),
            io::ErrorKind::PermissionDenied => (tr!("permission denied").into(), tr!("write to a place that is yours")),
            _ => (wording::cause(error), tr!("write to another place")),
        };
        Self::new(tr!("cannot write {name}: {cause}", name, cause), cure)
    }

    pub fn report(&self) {
        to_stderr(&self.rendered());
    }

    /// What is still to be printed for it.
    pub fn rendered(&self) -> String {
        match self {
            Self::Because { cause, cure } => {
                Message::new(Severity::Error, cause, Some(cure)).render(stderr_has_color())
            }
            Self::Reported | Self::ClosedPipe => String::new(),
        }
    }
}
