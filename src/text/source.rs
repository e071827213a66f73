//! A grammar's text, which may be joined from several files.

use std::fmt;

use super::{lines, tr};

/// The text to which spans refer, and the file that each of its lines is from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Source {
    text: String,
    /// The stretches of lines from one file, in order. There are none if the text is one file's.
    parts: Vec<Part>,
    line_count: u64,
}

#[derive(Clone, Debug)]
struct Part {
    /// The number of its first line in the whole text, and in its file.
    joined_line: u64,
    own_line: u64,
    file: Option<String>,
}

/// A line as its author knows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Line<'s> {
    /// The included file that has it, unless the grammar's own does.
    pub file: Option<&'s str>,
    pub number: u64,
}

impl From<String> for Source {
    fn from(text: String) -> Self {
        Self { text, ..Self::default() }
    }
}

impl Source {
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Adds lines of `file`, from its line `own_line` on. Gives the offset at which they start.
    pub fn add_lines(&mut self, file: Option<String>, own_line: u64, text: &str) -> usize {
        if text.is_empty() {
            return self.text.len();
        }
        // After a lone CR too, since an LF that starts `text` would make one line end with it.
        if !self.text.is_empty() && !self.text.ends_with('\n') {
            self.text.push('\n');
        }
        self.parts.push(Part { joined_line: self.line_count + 1, own_line, file });
        self.line_count += lines(text).count() as u64;
        self.text += text;
        self.text.len() - text.len()
    }

    /// Where the line with this number in the whole text is from.
    pub fn line(&self, joined_line: u64) -> Line<'_> {
        match self.parts[..self.parts.partition_point(|part| part.joined_line <= joined_line)].last() {
            Some(part) => Line { file: part.file.as_deref(), number: part.own_line + joined_line - part.joined_line },
            None => Line { file: None, number: joined_line },
        }
    }
}

impl fmt::Display for Line<'_> {
    /// As in `12`, or `12 of names.inc`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.file {
            Some(file) => f.write_str(&tr!("{line} of {file}", line = self.number, file = super::visible(file))),
            None => write!(f, "{}", self.number),
        }
    }
}
