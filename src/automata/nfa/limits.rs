//! How large an NFA may grow. Every repeat is a copy, so `(("a"{1000}){1000}){1000}` would fill the memory.

use crate::grammar::spec::Rule;
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::{grouped, tr};

const MAX_STATES: usize = 2_000_000;
/// Bounds the work of patterns that add edges or tasks but few states.
const MAX_STEPS: usize = 4 * MAX_STATES;

/// How much has been built. A grammar's fragments count towards its NFA.
#[derive(Clone, Copy, Default)]
pub(crate) struct Size {
    pub states: usize,
    pub steps: usize,
}

impl Size {
    /// Fails, and blames `rule`, unless `more` states fit within the limits.
    pub fn check_room(self, more: usize, rule: &Rule) -> Result<(), Box<Diagnostic>> {
        if self.states.saturating_add(more) > MAX_STATES {
            return Err(past_limit(Problem::NfaTooLarge, rule, tr!("{limit} NFA states", limit = grouped(MAX_STATES))));
        }
        if self.steps > MAX_STEPS {
            return Err(past_limit(Problem::NfaTooLarge, rule, tr!("{limit} NFA edges", limit = grouped(MAX_STEPS))));
        }
        Ok(())
    }
}

pub(crate) fn past_limit(problem: Problem, rule: &Rule, limit: String) -> Box<Diagnostic> {
    let error =
        Diagnostic::error(problem, rule.span, tr!("{name} passes the limit of {limit}", limit, name = rule.name));
    Box::new(
        error.help(tr!("every repeat and every mention of a helper is a copy: use smaller counts, or `*` and `+`")),
    )
}
