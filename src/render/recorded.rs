//! Tapes as files of expected output: named by their format, and made in memory.

use std::io;

use clap::ValueEnum;

use super::tape::{Format, TapeWriter};
use crate::scan::export::{ExportError, Summary};

impl Format {
    /// The name that `--format` takes, which is also the extension of an expected file.
    pub(crate) fn name(self) -> String {
        self.to_possible_value().expect("no format is hidden").get_name().into()
    }
}

impl TapeWriter<'_> {
    /// All that [`Self::write`] writes for `input`. Only a temporary file can make it fail.
    pub(crate) fn to_vec(&self, input: &[u8]) -> io::Result<(Vec<u8>, Summary)> {
        let mut out = Vec::new();
        let written = self.write(input, None, &mut out, &mut |_| ());
        written.map(|summary| (out, summary)).map_err(|(ExportError::Read(error) | ExportError::Write(error))| error)
    }
}
