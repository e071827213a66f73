//! The marks, for people and for the systems that keep them.
//!
//! Students choose their names, classes and output, so each format has its own way to keep that text inert.

mod junit;
mod people;
mod platforms;
mod recognize;
mod results;

pub(crate) use recognize::is_report;
use results::Mark;
pub(crate) use results::{Results, Rubric};
use serde_json::{Value, json};

use super::{Rejection, Sheet};
use crate::output::escape::csv_line;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Report {
    /// Every mark with its feedback
    Json,
    /// One row a student, one column a case
    Csv,
    /// JUnit XML, for a CI job
    Junit,
    /// Gradescope's results.json
    Gradescope,
    /// Comments and a grade line for Moodle VPL
    Vpl,
}

impl Results {
    /// The report for people, or else the one asked for. `grade_range` is VPL's lowest and highest grade.
    pub fn write(&self, report: Option<Report>, grade_range: (f64, f64)) -> String {
        match report {
            None => people::report(self),
            Some(Report::Json) => format!("{:#}\n", self.json()),
            Some(Report::Csv) => self.csv(),
            Some(Report::Junit) => junit::report(self),
            Some(Report::Gradescope) => format!("{:#}\n", platforms::gradescope(self)),
            Some(Report::Vpl) => platforms::vpl(self, grade_range),
        }
    }

    /// One line that sums it all up.
    pub fn summary(&self) -> String {
        people::summary(self)
    }

    fn json(&self) -> Value {
        let case = |(name, mark): (&String, Mark)| {
            let mut entry = json!({"name": name, "passed": mark.fault.is_none()});
            if self.is_weighted() {
                (entry["score"], entry["max_score"]) = (json!(mark.score), json!(mark.max_score));
            }
            if mark.is_hidden {
                entry["hidden"] = json!(true);
            }
            if let Some(Rejection { reason, feedback, mistakes }) = mark.fault {
                (entry["reason"], entry["mistakes"], entry["feedback"]) =
                    (json!(reason), json!(mistakes), json!(feedback));
            }
            entry
        };
        let student = |sheet: &Sheet| {
            let (score, max_score) = self.score(sheet);
            let mut entry = json!({"name": sheet.student, "score": score, "max_score": max_score});
            if let Some(fault) = sheet.breakage() {
                entry["error"] = json!(fault.feedback);
            }
            if let Some(verdict) = &sheet.verdict {
                entry["reference"] = verdict.json.clone();
            }
            entry["cases"] = self.cases.iter().zip(self.marks(sheet)).map(case).collect();
            entry
        };
        let (score, max_score) = self.total();
        let most_failed = self.most_failed().into_iter().map(|(name, failed)| json!({"name": name, "failed": failed}));
        json!({
            "version": 1,
            "score": score,
            "max_score": max_score,
            "students": self.sheets.iter().map(student).collect::<Value>(),
            "most_failed": most_failed.collect::<Value>(),
        })
    }

    fn csv(&self) -> String {
        let has_verdicts = self.sheets.iter().any(|sheet| sheet.verdict.is_some());
        let row = |start: [String; 3], marks: Vec<String>, verdict: [String; 2], reason: &str| {
            let verdict = verdict.iter().filter(|_| has_verdicts);
            csv_line(start.iter().chain(&marks).chain(verdict).chain([&reason.to_owned()]))
        };
        let (start, verdict) = (["student", "score", "max_score"], ["equivalent", "witness"]);
        let header = row(start.map(String::from), self.cases.clone(), verdict.map(String::from), "first_failure");
        let rows = self.sheets.iter().map(|sheet| {
            let (score, max_score) = self.score(sheet);
            let start = [sheet.student.clone(), score.to_string(), max_score.to_string()];
            let marks = self.marks(sheet).map(|mark| mark.score.to_string()).collect();
            let verdict = verdict.map(|key| match sheet.verdict.as_ref().map(|verdict| &verdict.json[key]) {
                Some(Value::String(witness)) => witness.clone(),
                Some(Value::Bool(is_equivalent)) => is_equivalent.to_string(),
                _ => String::new(),
            });
            let first = self.first_failure(sheet).map(|(case, fault)| format!("{case}: {}", fault.reason));
            row(start, marks, verdict, &first.unwrap_or_default())
        });
        std::iter::once(header).chain(rows).collect()
    }
}

impl Sheet {
    /// What is to be said of the submission as a whole.
    fn remarks(&self) -> String {
        let broken = self.broken.iter().map(|breakage| breakage.fault.feedback.as_str());
        broken.chain(self.verdict.iter().map(|verdict| verdict.text.as_str())).collect()
    }
}
