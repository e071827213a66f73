//! The page as one file: every question that it can ask is answered beforehand.
//!
//! A large grammar has too many parts for that. The answers that matter most come first, and the
//! others are left out once the file is large.

use foldhash::HashSet;

use super::answer::{self, Question};
use super::document::Document;
use super::stage::{self, Part};
use super::tape_files::File;
use super::{clock, page, walks};
use crate::lexer::{BuildError, Builder, Lexer};
use crate::output::draw::{Format, Stage};
use crate::text::Locale;
use crate::text::ids::RuleId;

/// Past this many bytes of answers, before they are packed, only essential ones are added.
const MAX_SIZE: usize = 32 << 20;
const MAX_CHAPTERS: usize = 10;
const MAX_TOKEN_PARTS: usize = 300;
const MAX_NEIGHBOURHOODS: usize = 100;

pub(crate) struct Export {
    pub html: String,
    /// Whether no drawing, step or download had to be left out.
    pub is_whole: bool,
}

/// The page for `document` in `locale`. With none, it has both languages, and follows the reader's browser.
pub(crate) fn export(builder: &Builder, document: &Document, locale: Option<Locale>) -> Result<Export, BuildError> {
    // Warnings are worded as they are found, so each language has its own build.
    let answers_in = |locale: Locale, has_downloads| {
        locale.speak(|| builder.build(&document.grammar.text).map(|lexer| answers(&lexer, document, has_downloads)))
    };
    let (entries, is_whole) = answers_in(locale.unwrap_or(Locale::English), true)?;
    let mut portuguese = if locale.is_none() { answers_in(Locale::Portuguese, false)?.0 } else { Vec::new() };
    let shared: HashSet<_> = entries.iter().collect();
    portuguese.retain(|entry| !shared.contains(entry));
    let lists = [&entries, &portuguese].map(|entries| format!("[{}]", entries.join(",\n")));
    Ok(Export { html: page::standalone(document, locale, lists), is_whole })
}

/// The entries of a handout, and whether none is left out.
fn answers(lexer: &Lexer, document: &Document, has_downloads: bool) -> (Vec<String>, bool) {
    let mut handout = Handout { lexer, entries: Vec::new(), size: 0, is_whole: true };
    let input = || document.input.text.clone();
    handout.add(Question::Grammar);
    handout.add(Question::Tape { input: input() });
    for &stage in Stage::ALL {
        handout.add(Question::States { stage });
        handout.add(Question::Table(Part::whole(stage)));
        handout.add(Question::Drawing { part: Part::whole(stage), around: None });
        if stage != Stage::Nfa {
            handout.add(Question::Lesson { stage });
        }
    }
    handout.add_walks(&document.input.text);
    for &stage in Stage::ALL {
        handout.add_neighbourhoods(stage);
    }
    for file in [File::TapeCsv, File::SymbolsCsv, File::Json].into_iter().filter(|_| has_downloads) {
        handout.add_if_room(Question::TapeFile { input: input(), file });
    }
    let parts = handout.parts();
    for part in &parts {
        handout.add_views(part);
    }
    for format in [Format::Csv, Format::Dot, Format::Json, Format::Jff].into_iter().filter(|_| has_downloads) {
        for part in &parts {
            handout.add_if_room(Question::StageFile { part: part.clone(), format });
        }
    }
    (handout.entries, handout.is_whole)
}

struct Handout<'l> {
    lexer: &'l Lexer,
    /// JSON objects, each with some questions and their one answer or refusal.
    entries: Vec<String>,
    size: usize,
    is_whole: bool,
}

impl Handout<'_> {
    fn record(&mut self, questions: &[Question], answer: Result<String, String>) {
        let (field, value) = answer.map_or_else(|refusal| ("refusal", answer::json(&refusal)), |json| ("answer", json));
        self.size += value.len();
        self.entries.push(format!(r#"{{"questions":{},"{field}":{value}}}"#, answer::json(&questions)));
    }

    fn add(&mut self, question: Question) {
        let answer = answer::of(self.lexer, &question, clock::milliseconds);
        self.record(&[question], answer);
    }

    /// Whether something more may be added, if it is within its own limit. A no is remembered.
    fn has_room(&mut self, is_within_limit: bool) -> bool {
        let has_room = is_within_limit && self.size < MAX_SIZE;
        self.is_whole &= has_room;
        has_room
    }

    fn add_if_room(&mut self, question: Question) {
        if self.has_room(true) {
            self.add(question);
        }
    }

    fn add_walks(&mut self, input: &str) {
        for number in 0.. {
            let chapter = walks::chapter(self.lexer, input, number, clock::milliseconds);
            self.record(&[Question::Walks { input: String::new(), chapter: number }], Ok(answer::json(&chapter)));
            if !chapter.has_next || !self.has_room(number + 1 < MAX_CHAPTERS) {
                break;
            }
        }
    }

    /// For a stage too large to draw, enough neighbourhoods that each state has one with all its edges.
    fn add_neighbourhoods(&mut self, stage: Stage) {
        let Ok(view) = Part::whole(stage).view(self.lexer) else { return };
        if !stage::drawing(&view, None).is_ok_and(|whole| whole.is_partial) {
            return;
        }
        let (mut is_covered, mut drawn) = (vec![false; view.total()], 0);
        while let Some(centre) = is_covered.iter().position(|&is_covered| !is_covered) {
            if !self.has_room(drawn < MAX_NEIGHBOURHOODS) {
                break;
            }
            let near = view.around(centre);
            let drawing = stage::drawing(&near, None);
            let is_as_asked = drawing.as_ref().is_ok_and(|drawing| !drawing.is_partial);
            let covered = near.states.iter().filter(|state| state.id == centre || (is_as_asked && !state.is_cut));
            let newly_covered = covered.filter(|state| !std::mem::replace(&mut is_covered[state.id], true));
            let questions: Vec<_> = newly_covered
                .map(|state| Question::Drawing { part: Part::whole(stage), around: Some(state.id) })
                .collect();
            self.record(&questions, drawing.map(|drawing| answer::json(&drawing)));
            drawn += 1;
        }
    }

    /// Each stage, whole and for each token, with the error state and without.
    fn parts(&mut self) -> Vec<Part> {
        let (spec, mut names, mut rules) = (self.lexer.spec(), HashSet::default(), vec![None]);
        for rule in 0..spec.rules.len() {
            if names.insert(spec.class_name(RuleId::new(rule))) && self.has_room(names.len() <= MAX_TOKEN_PARTS) {
                rules.push(Some(rule));
            }
        }
        let mut parts = Vec::new();
        for rule in rules {
            for error_state in [false, true] {
                parts.extend(Stage::ALL.iter().map(|&stage| Part { stage, rule, error_state }));
            }
        }
        parts
    }

    /// Those of the plain whole stages are there already.
    fn add_views(&mut self, part: &Part) {
        if part.rule.is_some() || part.error_state {
            self.add_if_room(Question::Drawing { part: part.clone(), around: None });
            self.add_if_room(Question::Table(part.clone()));
        }
    }
}
