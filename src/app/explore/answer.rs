//! What the page can ask about a lexer. `page/types.js` describes the answers.

use serde::{Deserialize, Serialize};

use super::document::check_size;
use super::stage::{self, Part};
use super::tape::{self, Clock};
use super::{grammar, lessons, tape_files, walks};
use crate::lexer::Lexer;
use crate::output::draw::{Format, Stage};
use crate::text::tr;

/// An export has one input, so a question is written down without it.
#[derive(Clone, Serialize, Deserialize)]
#[serde(tag = "ask", rename_all = "camelCase")]
pub(super) enum Question {
    Grammar,
    States {
        stage: Stage,
    },
    Lesson {
        stage: Stage,
    },
    Table(Part),
    Drawing {
        #[serde(flatten)]
        part: Part,
        around: Option<usize>,
    },
    StageFile {
        #[serde(flatten)]
        part: Part,
        format: Format,
    },
    Tape {
        #[serde(skip_serializing)]
        input: String,
    },
    TapeFile {
        #[serde(skip_serializing)]
        input: String,
        file: tape_files::File,
    },
    Walks {
        #[serde(skip_serializing)]
        input: String,
        chapter: usize,
    },
}

/// The answer as JSON, or why there is none.
pub(super) fn of(lexer: &Lexer, question: &Question, clock: Clock) -> Result<String, String> {
    if let Question::Tape { input } | Question::TapeFile { input, .. } | Question::Walks { input, .. } = question {
        check_size(tr!("the input"), input.len())?;
    }
    Ok(match question {
        Question::Grammar => json(&grammar::of_lexer(lexer)),
        Question::States { stage } => json(&stage::states(lexer, *stage)?),
        Question::Lesson { stage } => json(&lessons::of(lexer, *stage)?),
        Question::Table(part) => json(&stage::table(&part.view(lexer)?)),
        Question::Drawing { part, around } => json(&stage::drawing(&part.view(lexer)?, *around)?),
        Question::StageFile { part, format } => json(&stage::file(&part.view(lexer)?, *format)?),
        Question::Tape { input } => json(&tape::columns(lexer, input, clock)),
        Question::TapeFile { input, file } => json(&tape_files::file(lexer, input, *file, clock)?),
        Question::Walks { input, chapter } => json(&walks::chapter(lexer, input, *chapter, clock)),
    })
}

pub(super) fn json(answer: &impl Serialize) -> String {
    serde_json::to_string(answer).expect("an answer has only text for keys")
}
