//! `lexbuild grade --words`: a class, or one student, against a key and with no cases.

use std::path::Path;

use super::args::Args;
use super::roster::Roster;
use super::rubric::{self, CaseName};
use super::submitted;
use crate::analysis::words::Words;
use crate::app::cli::failure::Failure;
use crate::app::cli::target::Target;
use crate::app::grade::report::Results;
use crate::app::grade::run::{Grader, bad_grammar};
use crate::app::grade::{Sheet, names, words};
use crate::text::tr;

pub(super) fn grade(args: &Args) -> Result<Results, Failure> {
    let (key_path, own_path) = match (&args.paths[..], &args.submissions, &args.reference) {
        ([key], Some(_), None) | ([], Some(_), Some(key)) => (key, None),
        ([own], None, Some(key)) => (key, Some(own)),
        _ => {
            let cure = tr!("for a class, `lexbuild grade KEY --words --submissions DIR`; \
                        for one student, `lexbuild grade FILE --words --reference KEY`");
            return Err(Failure::new(tr!("`--words` takes one key and what is to be graded, and no cases"), cure));
        }
    };
    let key = args.options.load_words(key_path)?;
    let rubric = rubric::read(args, &[CaseName { name: words::CASE, input: None }])?;
    let class = Roster::find(args, Some(key_path))?;
    Target::of(args.output.as_deref())?;

    let grader = Grader { cases: &[], strict: false, timeout: args.timeout, reference: None, key: Some(&key) };
    let mut sheets = class.map_or(Vec::new(), |roster| roster.grade(args, grader));
    sheets.extend(own_path.map(|path| grade_alone(args, path, key_path, &key)));
    if !args.hidden.is_empty() {
        // The verdict holds the word too.
        sheets.iter_mut().for_each(|sheet| sheet.verdict = None);
    }
    Ok(args.report_locale().speak(|| Results::new(vec![words::CASE.into()], sheets, own_path.is_none(), rubric)))
}

fn grade_alone(args: &Args, path: &Path, key_path: &Path, key: &Words) -> Sheet {
    let student = names::student(path, Some(key_path));
    submitted::for_report_and_user(args, path, || {
        let sheet = match args.options.build_submitted(path) {
            Ok(Ok(lexer)) => words::sheet(&student, path, &lexer, key),
            Ok(Err(error)) => Sheet::broken(&student, bad_grammar(path, &error), 1),
            Err(failure) => return (failure.rendered(), Sheet::broken(&student, submitted::unreadable(path, None), 1)),
        };
        (sheet.breakage().map_or(String::new(), |fault| fault.feedback.clone()), sheet)
    })
}
