//! The limits on size and nesting that every reader keeps.

use crate::grammar::spec::MAX_NESTING;
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::{Span, grouped, tr};

/// The longest grammar, in bytes, with the files that it includes.
pub(crate) const MAX_GRAMMAR_SIZE: usize = 16 << 20;

/// How many terminals, names and operators a grammar may have. Each costs a reader far more than its bytes.
pub(super) const MAX_SYMBOLS: usize = 2_000_000;

/// Counts a grammar's symbols against their limit, each before the work of reading it is done.
#[derive(Default)]
pub(super) struct SymbolCount {
    total: usize,
}

impl SymbolCount {
    /// What a rule or a literal token counts as, beside its own symbols: each is a pattern with a name and a class.
    pub const RULE: usize = 5;

    /// Counts the `symbols` at `span`, which belong to `owner`, and fails past the limit.
    pub fn add(&mut self, symbols: usize, span: Span, owner: &str) -> Result<(), Box<Diagnostic>> {
        self.total = self.total.saturating_add(symbols);
        if self.total <= MAX_SYMBOLS {
            return Ok(());
        }
        let error = too_many_symbols(span);
        Err(Box::new(Diagnostic { message: tr!("{message}, in {owner}", owner, message = error.message), ..error }))
    }
}

pub(super) fn too_many_symbols(span: Span) -> Diagnostic {
    Diagnostic::error(
        Problem::GrammarTooLarge,
        span,
        tr!("the grammar passes the limit of {limit} symbols here", limit = grouped(MAX_SYMBOLS)),
    )
    .help(tr!("list fewer alternatives: a range or a class says the same in less"))
}

/// The error for a pattern that nests too deep. `owner` names its rule.
pub(super) fn too_deep(span: Span, owner: &str) -> Diagnostic {
    Diagnostic::error(
        Problem::NestingTooDeep,
        span,
        tr!("{owner} passes the limit of {limit} levels of nesting in one pattern", owner, limit = MAX_NESTING),
    )
    .help(tr!("close the open brackets, or give inner parts names of their own"))
}
