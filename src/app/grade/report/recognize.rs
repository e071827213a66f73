//! Knows a report of an earlier run by its first or last words, whatever the file is called.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

/// How much of each end of a file is looked at.
const MAX_END: u64 = 512;

/// How each `--report` starts in each language, as [`outline`] spells it. A spreadsheet may have saved the CSV anew.
const STARTS: [&str; 8] = [
    "{version:#,score:#,max_score:#,students:[",
    "student,score,max_score,",
    "student;score;max_score;",
    "<?xmlversion=#encoding=UTF-#?><testsuitesname=lexbuildgrade",
    "{score:#,output:#of#",
    "{score:#,output:#de#",
    "Comment:=>>#of#",
    "Comment:=>>#de#",
];
/// How the report for people ends. Each stands for its singular too, since no `s` is compared.
const ENDS: [&str; 7] = [
    "#of#studentspassedall#cases.",
    "#of#casespassed.",
    "#of#casespassed,for#of#points.",
    "#de#alunoscomtodosos#casoscorretos.",
    "#de#alunoscomocasocorreto.",
    "#de#casoscorretos.",
    "#de#casoscorretos,valendo#de#pontos.",
];

pub(crate) fn is_report(path: &Path) -> bool {
    // Opening a pipe could wait for ever.
    if !path.is_file() {
        return false;
    }
    let Ok([start, end]) = both_ends(path) else { return false };
    let last_line = end.trim_end().rsplit('\n').next().unwrap_or_default();
    let last_line = last_line.replace('s', "");
    let start = start.replace('\n', "");
    STARTS.iter().any(|known| start.starts_with(known)) || ENDS.iter().any(|known| known.replace('s', "") == last_line)
}

fn both_ends(path: &Path) -> io::Result<[String; 2]> {
    let mut file = File::open(path)?;
    let start = outline(&file)?;
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(MAX_END)))?;
    Ok([start, outline(&file)?])
}

/// The next lines with `#` for each number, and without blanks and quotes. Keeping only ASCII also undoes UTF-16.
fn outline(file: &File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.take(MAX_END).read_to_end(&mut bytes)?;
    let mut text = String::new();
    for c in bytes.into_iter().map(char::from) {
        match c {
            '0'..='9' if text.ends_with('#') => {}
            '0'..='9' if text.ends_with("#,") || text.ends_with("#.") => text.truncate(text.len() - 1),
            '0'..='9' => text.push('#'),
            '"' => {}
            '!'..='~' | '\n' => text.push(c),
            _ => {}
        }
    }
    Ok(text)
}

#[cfg(test)]
mod tests {
    use clap::ValueEnum;

    use crate::app::grade::Sheet;
    use crate::app::grade::points::Points;
    use crate::app::grade::report::{Report, Results, Rubric};
    use crate::text::Locale;

    #[test]
    fn every_report_is_known_in_every_language() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("marks");
        let check = |results: Results| {
            for report in Report::value_variants().iter().copied().map(Some).chain([None]) {
                for locale in [Locale::English, Locale::Portuguese] {
                    let text = locale.speak(|| results.write(report, (0.0, 10.0)));
                    std::fs::write(&path, &text).unwrap();
                    assert!(super::is_report(&path), "{text}");
                }
            }
        };
        for (students, is_class) in [(1, false), (1, true), (2, true)] {
            for (cases, weights) in [(1, 0), (1, 1), (2, 0), (1001, 1)] {
                let sheets = (0..students).map(|_| Sheet { faults: vec![None; cases], ..Sheet::default() }).collect();
                let rubric = Rubric { weights: vec![Points::parse("1.5").unwrap(); weights], hidden: Vec::new() };
                check(Results::new(vec!["a".into(); cases], sheets, is_class, rubric));
            }
        }
    }
}
