//! The flags that say what a tape's entries hold: `--fields`, `--all` and `--raw`.

use super::failure::Failure;
use crate::output::tape::{Column, Format, TapeWriter};
use crate::text::tr;

#[derive(clap::Args)]
pub(super) struct EntryOptions {
    /// The fields of `json`, `jsonl` or `csv`, in order, with commas between them
    #[arg(
        long,
        value_enum,
        value_name = "NAMES",
        value_delimiter = ',',
        requires = "inputs",
        conflicts_with = "template"
    )]
    fields: Vec<Column>,
    /// Keeps skipped text and blanks, so that the lexemes add up to the input
    #[arg(long, requires = "inputs", conflicts_with = "template")]
    all: bool,
    /// Writes `csv` cells as they are, even those that a spreadsheet would run as formulas
    #[arg(long, requires = "inputs", conflicts_with = "template")]
    raw: bool,
}

impl EntryOptions {
    /// Fails if a flag would mean nothing in `format`.
    pub fn check(&self, format: Format) -> Result<(), Failure> {
        use Format::{Count, Csv, Json, Jsonl, Table};
        let flags: [(&str, bool, &[Format]); 3] = [
            ("--fields", !self.fields.is_empty(), &[Json, Jsonl, Csv]),
            ("--all", self.all, &[Table, Json, Jsonl, Csv, Count]),
            ("--raw", self.raw, &[Csv]),
        ];
        for (flag, is_given, formats) in flags {
            if is_given && !formats.contains(&format) {
                let names: Vec<_> = formats.iter().map(|format| format.name()).collect();
                return Err(Failure::new(
                    tr!("{flag} does not apply to the format `{name}`", flag, name = format.name()),
                    tr!("use it with --format {names}", names = names.join(tr!(" or "))),
                ));
            }
        }
        for (index, field) in self.fields.iter().enumerate() {
            if self.fields[..index].contains(field) {
                return Err(Failure::new(
                    tr!("--fields names `{name}` twice", name = field.name()),
                    tr!("name each field once"),
                ));
            }
        }
        Ok(())
    }

    /// The fields of an entry, or none if the format's own quick writer will do.
    pub fn columns(&self, format: Format, is_labelled: bool) -> Vec<Column> {
        if self.fields.is_empty() && (self.all || self.raw) {
            // In `json`, the object around the tape names the file.
            return Column::usual(is_labelled && format != Format::Json, self.all);
        }
        self.fields.clone()
    }

    pub fn apply_to(&self, writer: &mut TapeWriter) {
        writer.settings.keeps_skipped = self.all;
        writer.settings.is_raw = self.raw;
    }
}
