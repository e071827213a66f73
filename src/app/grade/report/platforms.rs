//! Reports that other systems read: Gradescope and Moodle VPL.

use serde_json::{Value, json};

use super::results::{Mark, Results};
use crate::app::grade::Sheet;
use crate::text::{tr, visible};

/// Every output is marked as `text`, since Gradescope would take `<id>` for a tag.
pub(super) fn gradescope(results: &Results) -> Value {
    let owner = |sheet: &Sheet| if results.is_class { visible(&sheet.student) + ": " } else { String::new() };
    let test = |sheet: &Sheet, mark: Mark| {
        let mut test = json!({
            "name": owner(sheet) + &mark.case,
            "name_format": "text",
            "score": mark.score,
            "max_score": mark.max_score,
            "status": if mark.fault.is_none() { "passed" } else { "failed" },
            "output": mark.fault.map_or("", |fault| &fault.feedback),
            "output_format": "text",
        });
        if mark.is_hidden {
            test["visibility"] = json!("hidden");
        }
        test
    };
    let tests = results.sheets.iter().flat_map(|sheet| results.marks(sheet).map(move |mark| test(sheet, mark)));
    let remarked = results.sheets.iter().filter(|sheet| !sheet.remarks().is_empty());
    let remarks: String = remarked.map(|sheet| owner(sheet) + &sheet.remarks()).collect();
    // Gradescope keeps from students even whether a hidden case passed, and the summary must not tell them.
    let shown = results.visible_part();
    let hidden = match results.cases.len() - shown.cases.len() {
        0 => String::new(),
        count => tr!("That leaves out {count} hidden case.\n" | "That leaves out {count} hidden cases.\n", count),
    };
    json!({
        "score": results.total().0,
        "output": shown.summary() + &hidden + &remarks,
        "output_format": "text",
        "tests": tests.collect::<Value>(),
    })
}

/// Only lexbuild's own words start a line. All else is preformatted, with VPL's markers broken.
pub(super) fn vpl(results: &Results, (lowest, highest): (f64, f64)) -> String {
    let inert = |text: &str| -> String {
        let text = text.replace(":=>>", ":=> >").replace("<|--", "<| --").replace("--|>", "-- |>");
        text.lines().map(|line| format!("> {line}\n")).collect()
    };
    let mut out = "Comment :=>>".to_owned() + &results.summary();
    for sheet in &results.sheets {
        out += &format!(
            "<|--\n-{}\n",
            tr!("Passed {passed} of {all}", passed = sheet.passed(), all = results.cases.len())
        );
        if results.is_class {
            out += &inert(&visible(&sheet.student));
        }
        out += &inert(&sheet.remarks());
        for (number, mark) in (1..).zip(results.marks(sheet)).filter(|(_, mark)| mark.breakage.is_none()) {
            match mark.fault {
                Some(_) if mark.is_hidden => {
                    out += &format!("-{}\n", tr!("Case {number} failed, and is hidden", number))
                }
                Some(fault) => {
                    let title = tr!("Case {number} failed", number);
                    out += &format!("-{title}\n{}{}", inert(&mark.case), inert(&fault.feedback));
                }
                None => {}
            }
        }
        out += "--|>\n";
    }
    let (score, most) = results.total();
    let grade = lowest + score.scaled(most, highest - lowest);
    out + &format!("Grade :=>> {}\n", (grade * 100.0).round() / 100.0)
}
