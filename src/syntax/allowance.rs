//! Counts a grammar's symbols against their limit, each before the work of reading it is done.

use super::{MAX_SYMBOLS, too_many_symbols};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

#[derive(Default)]
pub(super) struct Allowance {
    spent: usize,
}

impl Allowance {
    /// What a rule or a literal token counts as, beside its own symbols: each is a pattern with a name and a class.
    pub const RULE: usize = 5;

    /// Counts the `symbols` at `span`, which belong to `owner`, and fails past the limit.
    pub fn spend(&mut self, symbols: usize, span: Span, owner: &str) -> Result<(), Box<Diagnostic>> {
        self.spent = self.spent.saturating_add(symbols);
        if self.spent <= MAX_SYMBOLS {
            return Ok(());
        }
        let error = too_many_symbols(span);
        Err(Box::new(Diagnostic { message: format!("{}, in {owner}", error.message), ..error }))
    }
}
