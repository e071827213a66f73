//! What a grammar means, in [`spec`], and one reader for each notation that it can be written in.
//!
//! A reader reports all that is wrong in one run. If it reports an error, its spec is not used.

pub(crate) mod action;
mod ascii_case;
mod automaton;
pub(crate) mod bnf;
mod classroom;
mod context_free;
mod definitions;
mod detect;
mod doubts;
mod file;
mod flex;
mod foreign;
mod java;
mod jflap;
mod jflex;
mod lex;
mod limits;
mod names;
mod parsed;
mod piece;
mod regex;
pub mod spec;
mod table;

pub(crate) use detect::detect;
#[cfg(feature = "cli")]
pub(crate) use detect::is_evident_course_file;
pub(crate) use file::decode;
#[cfg(feature = "cli")]
pub(crate) use java::JavaSource;
#[cfg(feature = "cli")]
pub(crate) use jflex::included_paths;
pub(crate) use jflex::{ReadFile, with_includes};
#[cfg(feature = "cli")]
pub(crate) use limits::MAX_GRAMMAR_SIZE;
pub(crate) use parsed::{Extras, Parsed};

use crate::grammar::action::Settings;
use crate::grammar::spec::Notation;
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::tr;

/// Reads `text`. If it `keeps_java`, a JFlex spec keeps its code for a generated class, and its actions are not read.
pub(crate) fn read(
    text: &str,
    notation: Notation,
    keeps_java: bool,
    settings: &Settings,
    diagnostics: &mut Vec<Diagnostic>,
) -> Parsed {
    let runs_actions = notation == Notation::Flex || (notation == Notation::Jflex && !keeps_java);
    if !runs_actions && !settings.is_empty() {
        let cause = tr!("`--set` and `--start` change nothing here: they are for the actions that lexbuild runs");
        diagnostics.push(
            Diagnostic::warning(Problem::BadSetting, None, cause).help(tr!("give them with a flex or JFlex spec")),
        );
    }
    match notation {
        Notation::Bnf => bnf::read(text, diagnostics),
        Notation::Classroom => classroom::read(text, diagnostics),
        Notation::Flex => flex::read(text, settings, diagnostics).into(),
        Notation::Jflex if keeps_java => jflex::read_for_class(text, diagnostics),
        Notation::Jflex => jflex::read(text, settings, diagnostics).into(),
        Notation::Definitions => definitions::read(text, diagnostics),
        Notation::Gals => definitions::gals::read(text, diagnostics).into(),
        Notation::Jflap => jflap::read(text, diagnostics),
        Notation::Table => table::read(text, diagnostics),
    }
}
