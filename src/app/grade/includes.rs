//! What a student's spec may `%include`: the files of the submission, and no others.

use std::io;
use std::path::Path;

use super::case::read_start;
use crate::grammar::MAX_GRAMMAR_SIZE;
use crate::text::tr;

/// Reads `path` if it is inside `folder`, wherever its links and `..` lead. A file handed in alone has no folder.
///
/// The error is the same for a file outside and for a missing one, so it tells nothing of the teacher's files.
pub(crate) fn read_inside(folder: Option<&Path>, path: &Path) -> io::Result<Vec<u8>> {
    match (folder.map(Path::canonicalize), path.canonicalize()) {
        (Some(Ok(folder)), Ok(file)) if file.starts_with(&folder) => read_start(&file, MAX_GRAMMAR_SIZE + 1),
        _ => Err(io::Error::other(tr!("the submission has no such file"))),
    }
}
