//! Reads `--weights` and `--hidden`. A name that fits no case is an error, since it would change marks or show secrets.

use std::path::Path;

use csv::{ReaderBuilder, StringRecord, Trim};

use super::args::Args;
use crate::app::cli::failure::Failure;
use crate::app::cli::files::{name_of, read_up_to};
use crate::app::grade::glob::Glob;
use crate::app::grade::names::{composed, stem};
use crate::app::grade::points::{MAX_POINTS, Points};
use crate::app::grade::report::Rubric;
use crate::text::{decode, lines, nearest, quoted, shortened, tr};

const MAX_WEIGHTS_SIZE: usize = 16 << 20;
const MAX_CASES_SHOWN: usize = 3;

/// A case, as a teacher may call it.
pub(super) struct CaseName<'a> {
    pub name: &'a str,
    pub input: Option<&'a Path>,
}

impl CaseName<'_> {
    /// Whether `glob` matches its name, a folder that it is in, or its input.
    fn matches(&self, glob: &Glob) -> bool {
        let name = Path::new(self.name);
        name.ancestors().filter(|path| *path != "").any(|path| glob.matches(path))
            || self.input.and_then(Path::file_name).is_some_and(|file| glob.matches(&name.with_file_name(file)))
            || self.input.is_some_and(|input| glob.has_folder() && glob.matches_whole(input))
    }
}

pub(super) fn read(args: &Args, cases: &[CaseName]) -> Result<Rubric, Failure> {
    if let Some(glob) = args.hidden.iter().find(|glob| !cases.iter().any(|case| case.matches(glob))) {
        return Err(Failure::new(tr!("`--hidden` {glob} matches no case", glob), some_names(cases)));
    }
    let hidden = cases.iter().map(|case| args.hidden.iter().any(|glob| case.matches(glob))).collect();
    let weights = args.weights.as_deref().map(|path| weights(path, cases)).transpose()?;
    Ok(Rubric { weights: weights.unwrap_or_default(), hidden })
}

fn some_names(cases: &[CaseName]) -> String {
    let names: Vec<_> = cases.iter().take(MAX_CASES_SHOWN).map(|case| case.name).collect();
    tr!("the cases have names such as {names}", names = names.join(", "))
}

/// The points of each case. One that the file leaves out is worth one.
fn weights(path: &Path, cases: &[CaseName]) -> Result<Vec<Points>, Failure> {
    let bytes = read_up_to(path, MAX_WEIGHTS_SIZE)?;
    let example = tr!("write a line for each case, such as `loops,1.5`");
    if bytes.len() > MAX_WEIGHTS_SIZE {
        return Err(Failure::new(tr!("{path} passes the limit of 16 MiB", path = name_of(path)), example));
    }
    let table = Table::read(&decode(&bytes, None).text, cases);
    if table.rows.is_empty() {
        return Err(Failure::new(tr!("{path} gives no case any points", path = name_of(path)), example));
    }
    let mut weights = vec![None; cases.len()];
    for (line, row) in &table.rows {
        let fail = |cause: String, cure: &str| Failure::new(format!("{}:{line}: {cause}", name_of(path)), cure);
        let [name, points] = table.columns.map(|column| row.get(column).unwrap_or_default());
        let [shown_name, shown_points] = [name, points].map(|cell| quoted(&shortened(cell, 60)));
        if row.iter().skip(table.width).any(|cell| !cell.is_empty()) {
            return Err(fail(
                tr!("the line has too many cells").into(),
                tr!("write 1.5 with a point, or \"1,5\" in quotes"),
            ));
        }
        let Some(index) = find_case(name, cases) else {
            let near = nearest(name, cases.iter().map(|case| case.name));
            let cure = near.map_or_else(|| some_names(cases), |near| tr!("did you mean {near}?", near));
            return Err(fail(tr!("there is no case {name}", name = shown_name), &cure));
        };
        let Some(points) = Points::parse(points) else {
            let cause = tr!("{points} is no number from 0 to {most}", points = shown_points, most = MAX_POINTS);
            return Err(fail(cause, example));
        };
        if weights[index].replace(points).is_some() {
            return Err(fail(
                tr!("the case {name} has its points already", name = shown_name),
                tr!("keep one line for it"),
            ));
        }
    }
    Ok(weights.into_iter().map(|points| points.unwrap_or(Points::ONE)).collect())
}

/// The case called `name`, which may also be that of one of its files.
fn find_case(name: &str, cases: &[CaseName]) -> Option<usize> {
    let name = composed(name).replace(std::path::MAIN_SEPARATOR, "/");
    let called = |name: &str| cases.iter().position(|case| composed(case.name) == name);
    cases.iter().position(|case| case.name == name).or_else(|| called(&name)).or_else(|| called(stem(&name)))
}

/// The rows under the header, as a spreadsheet in any language may have saved them.
struct Table {
    /// Each with its line's number.
    rows: Vec<(usize, StringRecord)>,
    /// Where the case and the points are.
    columns: [usize; 2],
    width: usize,
}

impl Table {
    fn read(text: &str, cases: &[CaseName]) -> Self {
        let filled = lines(text).map(|(_, line)| line).zip(1..).filter(|(line, _)| !line.trim().is_empty());
        let filled: Vec<_> = filled.filter(|(line, _)| !line.starts_with("sep=")).collect();
        // In `a;1,5` the comma is a part of the number, so it comes last.
        let is_usual = |&delimiter: &u8| {
            2 * filled.iter().filter(|(line, _)| cells(line, delimiter).len() > 1).count() > filled.len()
        };
        let delimiter = [b'\t', b';'].into_iter().find(is_usual).unwrap_or(b',');
        let mut rows: Vec<_> = filled.iter().map(|&(line, number)| (number, cells(line, delimiter))).collect();
        rows.retain(|(_, row)| row.iter().any(|cell| !cell.is_empty()));

        for (at, (_, row)) in rows.iter().enumerate() {
            let column = |name: &str| row.iter().position(|cell| cell.eq_ignore_ascii_case(name));
            if let (Some(case), Some(points)) = (column("case"), column("points")) {
                return Self { columns: [case, points], width: row.len(), rows: rows.split_off(at + 1) };
            }
        }
        // A header in other words names no case, and has no digit where the points are.
        let is_header = |row: &StringRecord| {
            find_case(&row[0], cases).is_none() && row.get(1).is_some_and(|cell| !cell.contains(char::is_numeric))
        };
        let width = if rows.first().is_some_and(|(_, row)| is_header(row)) { rows.remove(0).1.len() } else { 2 };
        Self { rows, columns: [0, 1], width }
    }
}

fn cells(line: &str, delimiter: u8) -> StringRecord {
    let mut reader = ReaderBuilder::new();
    reader.has_headers(false).delimiter(delimiter).trim(Trim::All).buffer_capacity(256);
    reader.from_reader(line.as_bytes()).into_records().next().and_then(Result::ok).unwrap_or_default()
}
