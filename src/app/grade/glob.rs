//! The patterns of `--pick` and `--hidden`.

use std::fmt;
use std::path::Path;

use globset::{ErrorKind, GlobBuilder, GlobMatcher};

use super::names::composed;
use crate::text::tr;

#[derive(Clone)]
pub(crate) struct Glob(GlobMatcher);

impl Glob {
    pub fn parse(pattern: &str) -> Result<Self, String> {
        let glob = GlobBuilder::new(&composed(pattern).to_lowercase()).build();
        Ok(Self(glob.map_err(|error| mistake(error.kind()))?.compile_matcher()))
    }

    /// Whether it matches `path` or an end of it, in any case of letters: `q?.txt` matches `list/Q2.txt`.
    pub fn matches(&self, path: &Path) -> bool {
        let path = path.to_string_lossy();
        let after_slashes = path.match_indices(std::path::is_separator).map(|(at, _)| at + 1);
        std::iter::once(0).chain(after_slashes).any(|start| self.matches_whole(Path::new(&path[start..])))
    }

    pub fn has_folder(&self) -> bool {
        self.0.glob().glob().contains(std::path::is_separator)
    }

    pub fn matches_whole(&self, path: &Path) -> bool {
        self.0.is_match(composed(&path.to_string_lossy()).to_lowercase())
    }
}

/// The common mistakes, in globset's words.
pub(crate) fn mistake(kind: &ErrorKind) -> String {
    match kind {
        ErrorKind::UnclosedClass => tr!("unclosed character class; missing ']'").into(),
        ErrorKind::UnopenedAlternates => {
            tr!("unopened alternate group; missing '{' (maybe escape '}' with '[}]'?)").into()
        }
        ErrorKind::UnclosedAlternates => {
            tr!("unclosed alternate group; missing '}' (maybe escape '{' with '[{]'?)").into()
        }
        ErrorKind::InvalidRange(first, last) => tr!("invalid range; '{first}' > '{last}'", first, last),
        ErrorKind::DanglingEscape => tr!("dangling '\\'").into(),
        _ => kind.to_string(),
    }
}

impl fmt::Display for Glob {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "`{}`", self.0.glob())
    }
}
