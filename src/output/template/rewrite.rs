//! Changes to a template's text that keep its meaning in Jinja.
//!
//! | Written | Compiled | Why |
//! |---|---|---|
//! | `{% for … %}`, `{% macro … %}` | the same, and then a call of [`STEP`] | Only these repeat, so work is checked there |
//! | `loop.last` | `loop.nextitem is undefined` | A stream has no length |
//! | `{% for t in tape if x %}` | a `continue` unless `x` | minijinja would first collect all that meet `x` |
//! | a loop's `else` | an `if` after the loop | minijinja also runs it after a `break` in the first round |

use super::blocks::{Block, Blocks};
use super::budget::STEP;
use super::outline::Outline;
use super::words::Words;
use crate::text::{Span, verbatim};

struct Edit {
    replaced: Span,
    text: String,
    /// What an error in the new text is blamed on.
    origin: Span,
}

/// In order of place.
#[derive(Default)]
pub(super) struct Edits(Vec<Edit>);

impl Edits {
    pub fn of(words: &Words, blocks: &Blocks, outline: &Outline) -> Self {
        let mut edits = Self::default();
        for block in blocks.iter().filter(|block| matches!(block.tag, "for" | "macro")) {
            edits.add_block(words, block, outline);
        }
        for at in words.indices() {
            if words.variable(at) == Some("loop") && words.field(at + 2) == Some("last") {
                let replaced = Span::new(words.span(at).start, words.span(at + 2).end);
                edits.0.push(Edit { replaced, text: "(loop.nextitem is undefined)".into(), origin: replaced });
            }
        }
        edits.0.sort_by_key(|edit| edit.replaced);
        edits
    }

    fn add_block(&mut self, words: &Words, Block { start, otherwise, end, .. }: Block, outline: &Outline) {
        let tag_end = words.span(words.tag_end(start)).start;
        let origin = Span::new(words.span(start).start, tag_end);
        let mut replace = |replaced: Span, text: String| self.0.push(Edit { replaced, text, origin });

        let mut opening = verbatim!(format!(" %}}{{% do {STEP}() "));
        if outline.single_pass == Some(start) && words.name(start, 4) == Some("if") {
            replace(words.span(start + 4), opening + verbatim!("%}{% if not ("));
            opening = ") %}{% continue %}{% endif ".into();
        }
        if let Some(otherwise) = otherwise.filter(|_| !words.is_recursive(start)) {
            replace(words.span(start), format!("set lexbuild_{start} = namespace(is_empty=true) %}}{{% for"));
            opening += &format!("%}}{{% set lexbuild_{start}.is_empty = false ");
            replace(words.span(otherwise), format!("endfor %}}{{% if lexbuild_{start}.is_empty"));
            replace(words.span(end), "endif".into());
        }
        replace(Span::new(tag_end, tag_end), opening);
    }

    pub fn apply(&self, written: &str) -> String {
        let (mut compiled, mut copied) = (String::new(), 0);
        for edit in &self.0 {
            compiled += &written[copied..edit.replaced.start];
            compiled += &edit.text;
            copied = edit.replaced.end;
        }
        compiled + &written[copied..]
    }

    /// Where a span of the compiled text was written.
    pub fn origin(&self, span: Span) -> Span {
        let mut start = span.start;
        for edit in &self.0 {
            if start < edit.replaced.start {
                break;
            }
            if start < edit.replaced.start + edit.text.len() {
                return edit.origin;
            }
            start = start + edit.replaced.range().len() - edit.text.len();
        }
        Span::new(start, start + span.range().len())
    }
}
