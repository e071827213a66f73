//! The `json` and `jsonl` formats. [`objects`] says what they hold, and [`entries`] writes most entries faster.

mod entries;
mod objects;
mod read;
mod write;

pub(super) use read::is_one_value;

use crate::output::tape::definition::Definition;
use crate::output::tape::reading::with_plain_line_ends;
use crate::text::verbatim;

pub(super) const DOCUMENT: Definition = Definition {
    name: "json",
    other_extensions: &[],
    about: verbatim!("The tape, the symbol table and the errors"),
    writer: write::document_writer,
    read: read::read_unless_empty,
    spelling: with_plain_line_ends,
    shows_alike: None,
};

pub(super) const LINES: Definition = Definition {
    name: "jsonl",
    other_extensions: &["ndjson"],
    about: verbatim!("One tape entry a line"),
    writer: write::lines_writer,
    read: read::read,
    spelling: with_plain_line_ends,
    shows_alike: None,
};
