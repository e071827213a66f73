//! Finds what `grade` is to grade: the three paths given, or the folders of a project.

use std::path::{Path, PathBuf};

use super::Args;
use super::rubric::CaseName;
use crate::app::cli::failure::Failure;
use crate::app::cli::terminal::say;
use crate::app::grade::Rejection;
use crate::app::grade::names::{composed, stem};
use crate::app::grade::pairing::{self, Files, Pairing};
use crate::text::diagnostic::Severity;
use crate::text::tr;

const GRAMMARS: &str = "grammars";
const INPUTS: &str = "inputs";
const EXPECTED: &str = "expected";

/// The cases of one grammar, or those that have none.
pub(super) struct Suite {
    pub grammar: Option<PathBuf>,
    pub pairings: Vec<Pairing>,
}

impl Suite {
    pub fn case_names(&self) -> impl Iterator<Item = CaseName<'_>> {
        self.pairings.iter().map(|pairing| CaseName {
            name: &pairing.name,
            input: match &pairing.files {
                Files::Paired { input, .. } | Files::NoExpected { input, .. } => Some(input),
                Files::NoInput { .. } => None,
            },
        })
    }

    pub fn inputs(&self) -> impl Iterator<Item = &Path> {
        self.case_names().filter_map(|case| case.input)
    }

    pub fn expected(&self) -> impl Iterator<Item = &Path> {
        self.pairings.iter().filter_map(|pairing| match &pairing.files {
            Files::Paired { expected, .. } | Files::NoInput { expected, .. } => Some(expected.as_path()),
            Files::NoExpected { .. } => None,
        })
    }
}

pub(super) fn inputs(args: &Args) -> &Path {
    args.paths.iter().nth_back(1).map_or(Path::new(INPUTS), PathBuf::as_path)
}

pub(super) fn expected(args: &Args) -> &Path {
    args.paths.last().map_or(Path::new(EXPECTED), PathBuf::as_path)
}

pub(super) fn no_grammar(pairing: &Pairing) -> Rejection {
    let cure = tr!("the cases of grammars/NAME.txt go in inputs/NAME/ and expected/NAME/");
    Rejection::new(&tr!("no grammar belongs to the case {name}", name = pairing.name), Some(cure))
}

pub(super) fn find(args: &Args) -> Result<Vec<Suite>, Failure> {
    let needs_grammar = args.command.is_none() && args.submissions.is_none();
    let (grammar, inputs, expected) = match &args.paths[..] {
        [] => return of_project(args, needs_grammar),
        [grammar, inputs, expected] => (Some(grammar.clone()), inputs, expected),
        [inputs, expected] if !needs_grammar => (None, inputs, expected),
        _ => {
            let cure = tr!("give GRAMMAR INPUTS EXPECTED, where the last two are folders, or give no path at all");
            return Err(Failure::new(tr!("grade takes three paths, not {count}", count = args.paths.len()), cure));
        }
    };
    Ok(vec![Suite { grammar, pairings: pairing::pair(inputs, expected, !args.update)? }])
}

fn of_project(args: &Args, needs_grammar: bool) -> Result<Vec<Suite>, Failure> {
    let needed = [GRAMMARS, INPUTS].into_iter().skip(usize::from(!needs_grammar));
    if let Some(missing) = needed.into_iter().find(|folder| !Path::new(folder).is_dir()) {
        let cure = tr!("go where grammars/, inputs/ and expected/ are, or give GRAMMAR INPUTS EXPECTED");
        return Err(Failure::new(
            tr!("there are no cases to grade: there is no folder {missing}/ here", missing),
            cure,
        ));
    }
    let grammars = if Path::new(GRAMMARS).is_dir() { pairing::list(Path::new(GRAMMARS))? } else { Vec::new() };
    let pairings = pairing::pair(Path::new(INPUTS), Path::new(EXPECTED), false)?;
    if grammars.len() <= 1 {
        return Ok(vec![Suite { grammar: grammars.into_iter().next().map(|(_, path)| path), pairings }]);
    }
    if args.submissions.is_some() || args.reference.is_some() {
        let cause = tr!("`--submissions` and `--reference` are for one grammar, and grammars/ holds several");
        return Err(Failure::new(cause, tr!("say which: give GRAMMAR INPUTS EXPECTED")));
    }

    let belongs = |pairing: &Pairing, grammar: &str| {
        pairing.name.split('/').next().map(composed) == Some(composed(stem(grammar)))
    };
    let mut suites = Vec::new();
    for (name, path) in &grammars {
        // `c.txt` and `c.l` share their cases, which then need the grammar's name to tell them apart.
        let has_twin = grammars.iter().any(|(other, _)| other != name && stem(other) == stem(name));
        let own = pairings.iter().filter(|pairing| belongs(pairing, name)).map(|pairing| Pairing {
            name: if has_twin { format!("{} ({name})", pairing.name) } else { pairing.name.clone() },
            files: pairing.files.clone(),
        });
        let suite = Suite { grammar: Some(path.clone()), pairings: own.collect() };
        if suite.pairings.is_empty() {
            say(
                Severity::Warning,
                &tr!("{path} has no cases", path = path.display()),
                &tr!("add some to inputs/{name}/", name = stem(name)),
            );
        }
        suites.push(suite);
    }
    let strays = pairings.into_iter().filter(|pairing| !grammars.iter().any(|(name, _)| belongs(pairing, name)));
    suites.push(Suite { grammar: None, pairings: strays.collect() });
    suites.retain(|suite| !suite.pairings.is_empty());
    Ok(suites)
}
