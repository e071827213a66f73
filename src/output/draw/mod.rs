//! One stage of the construction as a table, a drawing or a file for another tool.
//!
//! A [`View`] picks the states and names them. Tables, JSON and JFLAP files list all of a view.
//! Drawings go through a [`Sketch`], which leaves out what would make them unreadable.

mod automaton;
mod columns;
pub mod dot;
pub mod jff;
pub mod json;
mod layout;
mod names;
mod neighbourhood;
mod parts;
mod refusal;
mod sketch;
pub mod svg;
pub mod tables;
mod view;

use std::io::{self, Write};

use crate::text::in_english;
pub use automaton::Stage;
pub use refusal::Refusal;
pub use sketch::Sketch;
pub use view::View;

/// What a view can be written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    Table,
    Csv,
    Json,
    Dot,
    Svg,
    Jff,
}

/// How a view is written, whatever the format.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// The most columns of text that a table may take.
    pub width: usize,
    /// Whether drawings fold no edge, and DOT leaves out no state.
    pub whole: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { width: 120, whole: false }
    }
}

/// A view that is known to fit its format.
pub struct Document<'v> {
    content: Content<'v>,
}

enum Content<'v> {
    Table(&'v View<'v>, usize),
    Csv(&'v View<'v>),
    Json(&'v View<'v>),
    Dot(Sketch<'v>),
    Svg(Sketch<'v>),
    Jff(jff::Jff<'v>),
}

impl<'v> Document<'v> {
    pub fn new(view: &'v View<'v>, format: Format, options: Options) -> Result<Self, Refusal> {
        let sketch = |most| Sketch::new(view, most, !options.whole);
        let content = match format {
            Format::Table => Content::Table(view, options.width),
            Format::Csv => Content::Csv(view),
            Format::Json => Content::Json(view),
            Format::Dot => Content::Dot(sketch((!options.whole).then_some(dot::MAX_SIZE))),
            Format::Svg => Content::Svg(sketch(Some(svg::MAX_SIZE))),
            Format::Jff => Content::Jff(jff::Jff::new(view)?),
        };
        Ok(Self { content })
    }

    /// What had to be left out of the view, if anything. The document says so too.
    pub fn omission(&self) -> Option<&str> {
        match &self.content {
            Content::Dot(sketch) | Content::Svg(sketch) => sketch.omission.as_deref(),
            Content::Jff(jff) => jff.omission(),
            Content::Table(..) | Content::Csv(_) | Content::Json(_) => None,
        }
    }

    /// What other programs read is in English. So is CSV, whose headings the `table` notation reads back.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        match &self.content {
            Content::Table(view, width) => tables::write_text(view, *width, out),
            Content::Csv(view) => in_english(|| tables::write_csv(view, out)),
            Content::Json(view) => in_english(|| json::write(view, out)),
            Content::Dot(sketch) => dot::write(sketch, out),
            Content::Svg(sketch) => svg::write(sketch, out),
            Content::Jff(jff) => in_english(|| jff.write(out)),
        }
    }

    pub fn text(&self) -> String {
        let mut bytes = Vec::new();
        self.write(&mut bytes).expect("a document can be written to memory");
        String::from_utf8(bytes).expect("every format is UTF-8")
    }
}
