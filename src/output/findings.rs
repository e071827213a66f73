//! The report of `lexbuild check`.

use foldhash::HashMap;
use serde_json::{Value, json};

use super::diagnostic;
use crate::grammar::spec::Notation;
use crate::lexer::Lexer;
use crate::text::diagnostic::{Diagnostic, Severity};
use crate::text::{Locator, Source, tr, visible};

/// Each finding with its source line, and then the notation that was read and a count.
pub(crate) fn text(path: &str, lexer: &Lexer, findings: &[Diagnostic], color: bool) -> String {
    let count = |severity: Severity| findings.iter().filter(|finding| finding.severity == severity).count();
    let warnings = tr!("{count} warning" | "{count} warnings", count = count(Severity::Warning));
    let notes = tr!("{count} note" | "{count} notes", count = count(Severity::Note));
    let summary = if findings.is_empty() { tr!("no findings").into() } else { format!("{warnings}, {notes}") };
    let drawn = diagnostic::of_grammar(path, &lexer.source, findings, color);
    let read_as = tr!("Read as {notation}.", notation = lexer.spec().notation.description());
    format!("{drawn}{read_as}\n{}: {summary}\n", visible(path))
}

/// A grammar that gives no lexer has no `notation`.
pub(crate) fn json(grammar: &Source, notation: Option<Notation>, findings: &[Diagnostic]) -> Value {
    // Places are found in ascending order, so that the grammar is read once.
    let spans = findings.iter().flat_map(|finding| finding.related.iter().map(|other| other.0).chain(finding.span));
    let mut offsets: Vec<_> = spans.map(|span| span.start).collect();
    offsets.sort_unstable();
    let mut locator = Locator::new();
    let places: HashMap<_, _> =
        offsets.into_iter().map(|offset| (offset, locator.locate(grammar.text(), offset))).collect();

    let to_json = |finding: &Diagnostic| {
        let place = finding.span.map(|span| places[&span.start]);
        let line = place.map(|place| grammar.line(place.line));
        let related = finding.related.iter().map(|(span, label)| {
            let (place, line) = (places[&span.start], grammar.line(places[&span.start].line));
            let mut related = json!({"line": line.number, "column": place.column, "label": label});
            if let Some(file) = line.file {
                related["file"] = file.into();
            }
            related
        });
        let fields = [
            ("severity", Some(json!(finding.severity.name()))),
            ("message", Some(json!(finding.message))),
            ("file", line.and_then(|line| line.file).map(|file| json!(file))),
            ("line", line.map(|line| json!(line.number))),
            ("column", place.map(|place| json!(place.column))),
            ("example", finding.example.as_ref().map(|example| json!(example))),
            ("help", finding.help.as_ref().map(|help| json!(help))),
            ("related", (!finding.related.is_empty()).then(|| related.collect())),
        ];
        fields.into_iter().filter_map(|(key, value)| Some((key, value?))).collect::<Value>()
    };
    json!({"version": 1, "notation": notation.map(Notation::name), "findings": findings.iter().map(to_json).collect::<Value>()})
}
