//! From the inputs that the user names to the files that are scanned: a folder stands for all the files under it.

use std::io;
use std::path::{Path, PathBuf};

use globset::{GlobBuilder, GlobMatcher};
use same_file::Handle;
use walkdir::WalkDir;

use super::failure::Failure;
use super::sources::FileId;
use super::terminal::{stderr_has_color, to_stderr};
use super::{draft, files, wildcards};
use crate::app::grade::glob;
use crate::output::diagnostic::Message;
use crate::text::diagnostic::Severity;
use crate::text::tr;

#[derive(clap::Args)]
pub(super) struct FolderOptions {
    /// Of a folder's files, scans only those that match, as in '*.c' or 'lib/**/*.h'. It may be repeated
    #[arg(long, value_name = "PATTERN", value_parser = parse_glob, requires = "inputs")]
    glob: Vec<GlobMatcher>,
    /// Goes on after an input that cannot be read, and then exits with 2
    #[arg(long, requires = "inputs")]
    pub keep_going: bool,
}

fn parse_glob(pattern: &str) -> Result<GlobMatcher, String> {
    match GlobBuilder::new(pattern).literal_separator(true).build() {
        Ok(glob) => Ok(glob.compile_matcher()),
        Err(error) => Err(glob::mistake(error.kind())),
    }
}

/// The files to scan, in order.
#[derive(Default)]
pub(super) struct Listing {
    pub paths: Vec<PathBuf>,
    /// Each file's size, unless it is a pipe or a device.
    pub sizes: Vec<Option<u64>>,
    /// Whether the tapes name their files. That follows from the call, and not from what a folder holds.
    pub is_labelled: bool,
    /// Whether an input has been reported and left out.
    pub has_failed: bool,
}

impl FolderOptions {
    /// Checks every input first, so that a bad name costs no half-written output.
    pub fn list(&self, inputs: &[PathBuf], output: Option<&Path>) -> Result<Listing, Failure> {
        let inputs = &wildcards::expanded(inputs);
        let mut listing = Listing { is_labelled: inputs.len() > 1, ..Listing::default() };
        for input in inputs {
            if files::is_stdin(input) || !input.is_dir() {
                self.add(Ok(input.clone()), &mut listing)?;
                continue;
            }
            listing.is_labelled = true;
            let found = self.files_under(input, output);
            if found.is_empty() {
                self.warn_of_no_file(input);
            }
            for file in found {
                self.add(file, &mut listing)?;
            }
        }
        Ok(listing)
    }

    fn add(&self, file: Result<PathBuf, Failure>, listing: &mut Listing) -> Result<(), Failure> {
        match file.and_then(|path| Ok((files::probe(&path)?, path))) {
            Ok((size, path)) => {
                listing.paths.push(path);
                listing.sizes.push(size);
            }
            Err(failure) if self.keep_going => {
                failure.report();
                listing.has_failed = true;
            }
            Err(failure) => return Err(failure),
        }
        Ok(())
    }

    /// The wanted files in order of path, and a failure for each folder that cannot be listed.
    fn files_under(&self, folder: &Path, output: Option<&Path>) -> Vec<Result<PathBuf, Failure>> {
        let written = [output.and_then(FileId::at), FileId::of(Handle::stdout()), FileId::of(Handle::stderr())];
        let written: Vec<_> = written.into_iter().flatten().collect();
        let is_written = |path: &Path| {
            draft::is_draft(path) || (!written.is_empty() && FileId::at(path).is_some_and(|id| written.contains(&id)))
        };
        let mut found = Vec::new();
        for entry in WalkDir::new(folder).sort_by_file_name() {
            match entry {
                Ok(entry) => {
                    // A link to a folder could lead in a circle, and a pipe could wait for ever.
                    let (kind, path) = (entry.file_type(), entry.path());
                    let is_file = kind.is_file() || (kind.is_symlink() && (path.is_file() || !path.exists()));
                    if is_file && self.matches(path, folder) && !is_written(path) {
                        found.push(Ok(entry.into_path()));
                    }
                }
                Err(error) => {
                    let name = files::name_of(error.path().unwrap_or(folder));
                    found.push(Err(Failure::reading(name, &io::Error::from(error))));
                }
            }
        }
        found
    }

    /// A pattern may spell the file's name, its path inside `folder`, or its whole path.
    fn matches(&self, path: &Path, folder: &Path) -> bool {
        let spellings = [path.file_name().map(Path::new), path.strip_prefix(folder).ok(), Some(path)];
        self.glob.is_empty()
            || self.glob.iter().any(|glob| spellings.iter().flatten().any(|spelling| glob.is_match(spelling)))
    }

    fn warn_of_no_file(&self, folder: &Path) {
        let folder = folder.display();
        let (title, cure) = if self.glob.is_empty() {
            (tr!("{folder} holds no file", folder), tr!("check the folder's name"))
        } else {
            let cure = tr!("check the pattern, and keep it from the shell with quotes: --glob '*.c'");
            (tr!("{folder} holds no file that matches --glob", folder), cure)
        };
        to_stderr(&Message::new(Severity::Warning, &title, Some(cure)).render(stderr_has_color()));
    }
}
