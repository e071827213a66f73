//! Finds out what the actions of a flex or JFlex spec do to the scan, by running them.
//!
//! `read` and `compile` turn the spec's C or Java into the instructions of one small machine, `run`.
//! Its values may be unknown. `plan` runs each action once with the match and the variables unknown:
//!
//! | Action | What that shows | What the scanner does |
//! |---|---|---|
//! | `line++; return NL;` | every path gives `NL`, and nothing asks for `line` | emits `NL` |
//! | `ends = 1; return ID;` | the same, but another action tests `ends` | also stores 1 |
//! | `if (ends) return SEMI;` | the paths differ, and `ends` decides | runs it, with `evaluator` |
//! | `return lookup(yytext);` | a function outside the spec decides | stops, and names `lookup` |

mod compile;
mod evaluator;
mod marker;
mod meaning;
mod plan;
mod program;
mod read;
mod run;
mod settings;

pub(crate) use evaluator::{Evaluated, Evaluator, Verdict, Workspace};
pub(super) use meaning::{Meaning, Unreadable, Varying};
pub(crate) use meaning::{PAST_LIMIT_CURE, action_limits};
pub(super) use plan::{Meanings, Request, plan};
pub(super) use program::{Material, Program};
pub(super) use run::{Gives, sounds_like_error};
pub(crate) use run::{Scanned, Scene, Value};
pub(crate) use settings::Settings;
