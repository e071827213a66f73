//! The marks of a run, with the sums that reports give.

use crate::app::grade::points::Points;
use crate::app::grade::{Rejection, Sheet};
use crate::text::{tr, visible};

/// What the teacher says of each case. An empty list says nothing.
#[derive(Default)]
pub(crate) struct Rubric {
    pub weights: Vec<Points>,
    pub hidden: Vec<bool>,
}

pub(crate) struct Results {
    /// The names of the cases.
    pub cases: Vec<String>,
    pub sheets: Vec<Sheet>,
    /// Whether the sheets are those of a class, even a class of one.
    pub is_class: bool,
    rubric: Rubric,
}

/// How one student did on one case.
pub(super) struct Mark<'r> {
    /// The case's name, safe to show.
    pub case: String,
    pub fault: Option<&'r Rejection>,
    /// Why nothing could be run on this case.
    pub breakage: Option<&'r Rejection>,
    pub score: Points,
    pub max_score: Points,
    pub is_hidden: bool,
}

impl Results {
    /// The feedback on hidden cases is dropped here, so that no report can show it.
    pub fn new(cases: Vec<String>, mut sheets: Vec<Sheet>, is_class: bool, rubric: Rubric) -> Self {
        for sheet in &mut sheets {
            for (fault, &is_hidden) in sheet.faults.iter_mut().zip(&rubric.hidden) {
                if is_hidden && fault.is_some() {
                    *fault = Some(Rejection::new(tr!("a hidden case failed"), None));
                }
            }
        }
        Self { cases, sheets, is_class, rubric }
    }

    pub(super) fn is_weighted(&self) -> bool {
        !self.rubric.weights.is_empty()
    }

    pub(super) fn marks<'r>(&'r self, sheet: &'r Sheet) -> impl Iterator<Item = Mark<'r>> {
        self.cases.iter().zip(&sheet.faults).enumerate().map(|(index, (case, fault))| {
            let max_score = self.rubric.weights.get(index).copied().unwrap_or(Points::ONE);
            let breakage = sheet.broken.iter().find(|breakage| breakage.cases.contains(&index));
            Mark {
                case: visible(case),
                fault: fault.as_ref(),
                breakage: breakage.map(|breakage| &breakage.fault),
                score: if fault.is_none() { max_score } else { Points::default() },
                max_score,
                is_hidden: self.rubric.hidden.get(index) == Some(&true),
            }
        })
    }

    /// The points that a student earned, and the most that could have been.
    pub(super) fn score(&self, sheet: &Sheet) -> (Points, Points) {
        (self.marks(sheet).map(|mark| mark.score).sum(), self.marks(sheet).map(|mark| mark.max_score).sum())
    }

    /// The same for all the students together.
    pub(super) fn total(&self) -> (Points, Points) {
        let scores: Vec<_> = self.sheets.iter().map(|sheet| self.score(sheet)).collect();
        (scores.iter().map(|score| score.0).sum(), scores.iter().map(|score| score.1).sum())
    }

    /// The first failed case that has feedback to show, or else the first hidden one.
    pub(super) fn first_failure<'r>(&'r self, sheet: &'r Sheet) -> Option<(String, &'r Rejection)> {
        let first = self.marks(sheet).filter(|mark| mark.fault.is_some()).min_by_key(|mark| mark.is_hidden)?;
        Some((first.case, first.fault?))
    }

    /// The cases that someone failed, each with how many did, the hardest first.
    pub(super) fn most_failed(&self) -> Vec<(&str, usize)> {
        let failures = |index: usize| self.sheets.iter().filter(|sheet| sheet.faults[index].is_some()).count();
        let cases = self.cases.iter().enumerate().map(|(index, case)| (case.as_str(), failures(index)));
        let mut failed: Vec<_> = cases.filter(|&(_, count)| count > 0).collect();
        failed.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        failed
    }

    /// The results as if there were no hidden cases, without their remarks.
    pub(super) fn visible_part(&self) -> Self {
        fn shown<T: Clone>(all: &[T], hidden: &[bool]) -> Vec<T> {
            let is_shown = |index: &usize| hidden.get(*index) != Some(&true);
            (0..all.len()).filter(is_shown).map(|index| all[index].clone()).collect()
        }
        let hidden = &self.rubric.hidden;
        let sheet = |sheet: &Sheet| Sheet { faults: shown(&sheet.faults, hidden), ..Sheet::default() };
        Self {
            cases: shown(&self.cases, hidden),
            sheets: self.sheets.iter().map(sheet).collect(),
            is_class: self.is_class,
            rubric: Rubric { weights: shown(&self.rubric.weights, hidden), hidden: Vec::new() },
        }
    }
}
