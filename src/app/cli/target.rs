//! Where the name of an output leads, and whether that may be written.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::failure::Failure;
use super::sources::{self, FileId};
use crate::text::tr;

const MAX_LINKS: usize = 40;

pub(super) enum Target {
    Stdout,
    Stderr,
    /// A device, a pipe, or a file that the shell holds open. It can be added to, but not replaced.
    Stream(PathBuf),
    /// An ordinary file, which need not exist yet. The path is no link.
    File(PathBuf),
}

impl Target {
    /// Where `path` leads, unless that is read-only or read by this run. None and `-` are standard output.
    pub fn of(path: Option<&Path>) -> Result<Self, Failure> {
        let name = name_of(path);
        let target = match path.filter(|path| path.as_os_str() != "-") {
            Some(path) => follow_links(path).map_err(|error| Failure::writing(&name, &error))?,
            None => Self::Stdout,
        };
        match &target {
            Self::Stdout => sources::refuse(FileId::of(Handle::stdout()), &name)?,
            Self::Stderr => sources::refuse(FileId::of(Handle::stderr()), &name)?,
            Self::Stream(path) | Self::File(path) => {
                sources::refuse(FileId::at(path), &name)?;
                if path.is_dir() {
                    return Err(Failure::writing(&name, &io::ErrorKind::IsADirectory.into()));
                }
                if is_read_only(path) {
                    return Err(Failure::new(
                        tr!("cannot write {name}: it is read-only", name),
                        tr!("write to another place"),
                    ));
                }
            }
        }
        Ok(target)
    }
}

/// What follows "cannot write" in a message.
pub(super) fn name_of(path: Option<&Path>) -> String {
    match path {
        Some(path) if path.as_os_str() != "-" => path.display().to_string(),
        _ => tr!("to standard output").into(),
    }
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Goes one link at a time, since the last may dangle, and `/dev/stdout` must not lead on to the file behind it.
fn follow_links(path: &Path) -> io::Result<Target> {
    // Windows cannot be asked about its null device, as about a file.
    if cfg!(windows) && path.as_os_str().eq_ignore_ascii_case("NUL") {
        return Ok(Target::Stream(path.into()));
    }
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let folder = folder_of(&path).canonicalize().unwrap_or_default();
        if folder.ends_with("fd") && (folder.starts_with("/proc") || folder == Path::new("/dev/fd")) {
            let is_own = Path::new("/dev/fd").canonicalize().is_ok_and(|own| own == folder);
            return Ok(match path.file_name() {
                Some(number) if is_own && number == "1" => Target::Stdout,
                Some(number) if is_own && number == "2" => Target::Stderr,
                _ if !path.exists() => return Err(io::Error::other(tr!("that descriptor is not open"))),
                _ => Target::Stream(path),
            });
        }
        if !path.is_symlink() {
            return Ok(if path.exists() && !path.is_file() { Target::Stream(path) } else { Target::File(path) });
        }
        path = folder_of(&path).join(fs::read_link(&path)?);
    }
    Err(io::Error::other(tr!("its links go round in a circle")))
}

/// A rename asks only the folder for permission, and root is never refused, so the file's own mode is checked.
fn is_read_only(path: &Path) -> bool {
    let is_denied = |error: io::Error| error.kind() == io::ErrorKind::PermissionDenied;
    path.symlink_metadata().is_ok_and(|metadata| metadata.permissions().readonly())
        || (path.is_file() && File::options().write(true).open(path).is_err_and(is_denied))
}
