//! JUnit XML, with one suite a student. A case that could not be run is an error, and one that was is a failure.
//!
//! GitLab shows only the text of a failure, an error or a skipped case. So the verdict follows each failure, and where
//! nothing failed it is a skipped case of its own, which changes no mark.

use super::results::{Mark, Results};
use crate::app::grade::Sheet;
use crate::app::grade::points::Points;
use crate::text::label::xml;
use crate::text::{verbatim, visible};

/// A CI job follows a case by its name, so no language changes these.
const REPORT_NAME: &str = verbatim!("lexbuild grade");
const VERDICT_CASE: &str = verbatim!("comparison with the reference");

pub(super) fn report(results: &Results) -> String {
    let mut report = Element::new("testsuites").with("name", REPORT_NAME);
    report.children = results.sheets.iter().map(|sheet| suite(results, sheet)).collect();
    let mut out = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    report.with_counts([("failures", "failure"), ("errors", "error")]).write(0, &mut out);
    out
}

fn suite(results: &Results, sheet: &Sheet) -> Element {
    let student = visible(&sheet.student);
    let verdict = sheet.verdict.as_ref().map_or("", |verdict| &verdict.text);
    let new_case = |name: &str| Element::new("testcase").with("name", name).with("classname", &student);
    let mut suite = Element::new("testsuite").with("name", &student);
    suite.children.extend(results.is_weighted().then(|| properties(results.score(sheet))));
    for Mark { case, fault, breakage, score, max_score, .. } in results.marks(sheet) {
        let mut case = new_case(&case);
        case.children.extend(results.is_weighted().then(|| properties((score, max_score))));
        if let Some(fault) = breakage.or(fault) {
            let tag = if breakage.is_some() { "error" } else { "failure" };
            case.children.push(Element::of_text(tag, fault.feedback.clone() + verdict).with("message", &fault.reason));
        }
        suite.children.push(case);
    }
    if let Some(first_line) = verdict.lines().next() {
        if sheet.is_perfect() {
            let skipped = Element::of_text("skipped", verdict.into()).with("message", first_line);
            suite.children.push(Element { children: vec![skipped], ..new_case(VERDICT_CASE) });
        }
        suite.children.push(Element::of_text("system-out", verdict.into()));
    }
    suite.with_counts([("errors", "error"), ("failures", "failure")])
}

fn properties((score, max_score): (Points, Points)) -> Element {
    let property = |name, value| Element::new("property").with("name", name).with("value", value);
    Element { children: vec![property("score", score), property("max_score", max_score)], ..Element::new("properties") }
}

/// It holds either a text or other elements.
#[derive(Default)]
struct Element {
    tag: &'static str,
    /// As they are written, each after a blank.
    attributes: String,
    text: String,
    children: Vec<Element>,
}

impl Element {
    fn new(tag: &'static str) -> Self {
        Self { tag, ..Self::default() }
    }

    fn of_text(tag: &'static str, text: String) -> Self {
        Self { text, ..Self::new(tag) }
    }

    fn with(mut self, name: &str, value: impl ToString) -> Self {
        self.attributes += &format!(" {name}=\"{}\"", escaped(&value.to_string()));
        self
    }

    /// Says how many cases it holds, how many are skipped, and how many have each tag of `faults`.
    fn with_counts(mut self, faults: [(&str, &str); 2]) -> Self {
        for (name, tag) in [("tests", "testcase"), ("skipped", "skipped")].into_iter().chain(faults) {
            let count = self.count(tag);
            self = self.with(name, count);
        }
        self
    }

    fn count(&self, tag: &str) -> usize {
        usize::from(self.tag == tag) + self.children.iter().map(|child| child.count(tag)).sum::<usize>()
    }

    fn write(&self, depth: usize, out: &mut String) {
        let (Self { tag, attributes, text, children }, indent) = (self, "    ".repeat(depth));
        *out += &format!("{indent}<{tag}{attributes}");
        if !text.is_empty() {
            *out += &format!(">{}</{tag}>\n", Vec::from_iter(text.split('\n').map(escaped)).join("\n"));
        } else if children.is_empty() && depth > 0 {
            *out += "/>\n";
        } else {
            *out += ">\n";
            children.iter().for_each(|child| child.write(depth + 1, out));
            *out += &format!("{indent}</{tag}>\n");
        }
    }
}

fn escaped(text: &str) -> String {
    xml(text).replace('\'', "&apos;")
}
