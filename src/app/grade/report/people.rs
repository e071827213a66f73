//! The report on a terminal: each case for one student, or a table of students by cases.

use super::results::{Mark, Results};
use crate::app::grade::Sheet;
use crate::app::grade::wording::decimal;
use crate::output::table::boxed;
use crate::text::{grouped, tr, visible};

/// Where a column for each case would be wider than this, a student's marks are one strip.
const MAX_COLUMNS_WIDTH: usize = 80;
const MAX_HARD_CASES: usize = 10;

pub(super) fn report(results: &Results) -> String {
    let body: String = if results.is_class {
        let feedback: String = results.sheets.iter().map(|sheet| first_failure(results, sheet)).collect();
        feedback + &marks_table(results) + &hard_cases(results)
    } else {
        results.sheets.iter().map(|sheet| every_case(results, sheet)).collect()
    };
    body + &summary(results)
}

pub(super) fn summary(results: &Results) -> String {
    let (count, cases) = (results.sheets.len(), results.cases.len());
    let perfect = results.sheets.iter().filter(|sheet| sheet.is_perfect()).count();
    let passed: usize = results.sheets.iter().map(Sheet::passed).sum();
    let (score, max_score) = results.total();
    // `recognize` knows a report by these sentences.
    let sentence = match (results.is_class, results.is_weighted()) {
        (true, _) if cases == 1 => tr!(
            "{perfect} of {count} student passed all 1 case." | "{perfect} of {count} students passed all 1 case.",
            count,
            perfect
        ),
        (true, _) => tr!(
            "{perfect} of {count} student passed all {cases} cases."
                | "{perfect} of {count} students passed all {cases} cases.",
            count,
            perfect,
            cases = grouped(cases)
        ),
        (false, true) => tr!(
            "{passed} of {cases} case passed, for {score} of {max_score} points."
                | "{passed} of {cases} cases passed, for {score} of {max_score} points.",
            cases,
            passed,
            score = decimal(score),
            max_score = decimal(max_score)
        ),
        (false, false) => tr!("{passed} of {cases} case passed." | "{passed} of {cases} cases passed.", cases, passed),
    };
    sentence + "\n"
}

fn outcome(has_passed: bool) -> &'static str {
    if has_passed { tr!("of a case" => "ok") } else { tr!("of a case" => "FAIL") }
}

fn heading(has_passed: bool, case: &str) -> String {
    format!("{:5} {case}\n", outcome(has_passed))
}

fn every_case(results: &Results, sheet: &Sheet) -> String {
    let line = |Mark { case, fault, .. }: Mark| match fault {
        None => heading(true, &case),
        Some(fault) => heading(false, &case) + &indented(&fault.feedback) + "\n",
    };
    results.marks(sheet).map(line).chain(sheet.verdict.iter().map(|verdict| verdict.text.clone())).collect()
}

/// A student's feedback in short. The other reports have that of every case.
fn first_failure(results: &Results, sheet: &Sheet) -> String {
    let first = results.first_failure(sheet).map(|(case, fault)| heading(false, &case) + &fault.feedback);
    let feedback = first.filter(|_| sheet.broken.is_empty()).unwrap_or_default() + &sheet.remarks();
    if feedback.is_empty() {
        return feedback;
    }
    format!("{}: {}\n{}\n", visible(&sheet.student), fraction(results, sheet), indented(&feedback))
}

fn fraction(results: &Results, sheet: &Sheet) -> String {
    let (score, max_score) = results.score(sheet);
    format!("{}/{}", decimal(score), decimal(max_score))
}

fn marks_table(results: &Results) -> String {
    let names: Vec<_> = results.cases.iter().map(|case| visible(case)).collect();
    let has_columns =
        names.iter().map(|name| name.len().max(outcome(false).len()) + 3).sum::<usize>() <= MAX_COLUMNS_WIDTH;
    let has_verdicts = results.sheets.iter().any(|sheet| sheet.verdict.is_some());
    let mut header = vec![tr!("student").to_owned(), tr!("of a student" => "score").into()];
    if has_columns {
        header.extend(names.iter().cloned());
    } else {
        header.push(tr!("cases (. passed, X failed)").into());
    }
    if has_verdicts {
        header.push(tr!("in grading" => "reference").into());
    }

    let row = |sheet: &Sheet| {
        let mut cells = vec![visible(&sheet.student), fraction(results, sheet)];
        let passed: Vec<_> = sheet.faults.iter().map(Option::is_none).collect();
        if has_columns {
            cells.extend(passed.iter().map(|&passed| outcome(passed).to_owned()));
        } else {
            let ten = |ten: &[bool]| ten.iter().map(|&passed| if passed { '.' } else { 'X' }).collect::<String>();
            let line = |line: &[bool]| line.chunks(10).map(ten).collect::<Vec<_>>().join(" ");
            cells.push(passed.chunks(50).map(line).collect::<Vec<_>>().join("\n"));
        }
        let verdict = match sheet.verdict.as_ref().map(|verdict| verdict.json["equivalent"].as_bool()) {
            Some(Some(true)) => tr!("of a submission" => "equivalent"),
            Some(Some(false)) => tr!("of a submission" => "differs"),
            Some(None) => tr!("of a submission" => "undecided"),
            None => "",
        };
        cells.into_iter().chain(has_verdicts.then(|| verdict.into()))
    };
    let table = boxed(&header.iter().map(String::as_str).collect::<Vec<_>>(), &[1], results.sheets.iter().map(row));
    if has_columns { table } else { table + &tr!("The cases in order: {names}.\n", names = names.join(", ")) }
}

fn hard_cases(results: &Results) -> String {
    let failed = results.most_failed();
    let rows = failed.iter().take(MAX_HARD_CASES);
    let rows =
        rows.map(|(case, count)| [visible(case), tr!("{count} of {students}", count, students = results.sheets.len())]);
    if failed.is_empty() { String::new() } else { boxed(&[tr!("most failed cases"), tr!("failed by")], &[1], rows) }
}

fn indented(text: &str) -> String {
    text.lines().map(|line| if line.is_empty() { "\n".into() } else { format!("    {line}\n") }).collect()
}
