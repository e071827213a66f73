//! What a rule does with its match, as a list of operations.
//!
//! | Rule | Operations |
//! |---|---|
//! | `-<blank> ::= " "` | none |
//! | `*<id> ::= [a-z]+` | `Emit` |
//! | `*<call> ::= [a-z]+ (?= "(") -> push args` | `Trim`, `Emit`, `ChangeMode` |
//!
//! The set is closed. The interpreter, the fast table, `diff` and `gen` each match on it with no
//! wildcard, so a new operation does not compile until all four know what to do with it.

use crate::grammar::spec::{Action, Emit, Keep, ModeChange, Rule};
use crate::scan::fault::Fault;
use crate::text::ids::TokenId;
#[cfg(any(feature = "analysis", feature = "codegen"))]
use crate::text::tr;

/// One thing that the scanner does with a match. A rule's operations come in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    /// Lets the match stand only if the rule's `(?! …)` does not follow. The matcher sees to this one.
    Guard,
    /// Lengthens the match to the end of the rule's closer. The matcher sees to this one too.
    FindCloser,
    /// Gives back the end of the match, to be scanned again.
    Trim(Trim),
    /// Moves the token's start back to where [`Op::Collect`] began.
    TakeCollected,
    /// Puts a token on the tape.
    Emit(Emitted),
    /// Offers a token of this class to the layout, which keeps it if it ends a line that holds a token.
    EndLine(TokenId),
    /// Makes the match the start of the next token.
    More,
    ChangeMode(ModeChange),
    /// Begins to collect skipped text for a later token, if the new mode has one that takes it.
    Collect,
    /// Ends the scan.
    Halt,
    /// Stores one of the evaluator's lists of constants in the variables.
    Store(usize),
    /// Runs one of the evaluator's actions, which decides the token, the mode and the text taken.
    Evaluate(usize),
    /// Stands in tests for an operation that only the interpreter knows.
    #[cfg(test)]
    Unknown,
}

/// What is kept of a match. Counts are of characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Trim {
    /// All but the rule's trailing context.
    Head,
    First(usize),
    AllBut(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Emitted {
    Token(TokenId),
    /// A token whose lexeme enters the symbol table.
    Symbol(TokenId),
    Error(Fault),
}

/// The operations of `rule`.
pub(super) fn compile(rule: &Rule) -> Vec<Op> {
    // Every field is named, so that a new one cannot be overlooked. Those with `_` shape the automaton, or words.
    let Rule {
        action,
        context,
        unless,
        closer,
        name: _,
        span: _,
        pattern: _,
        modes: _,
        at_line_start: _,
        is_literal: _,
    } = rule;
    let Action {
        emit,
        keep,
        mode_changes,
        from_mode_entry,
        starts_next_token,
        ends_line,
        evaluated,
        stores,
        message: _,
    } = action;
    let mut ops = Vec::new();
    if unless.is_some() {
        ops.push(Op::Guard);
    }
    if closer.is_some() {
        ops.push(Op::FindCloser);
    }
    if context.is_some() {
        ops.push(Op::Trim(Trim::Head));
    }
    match *keep {
        Keep::All | Keep::AllBut(0) => {}
        Keep::First(count) => ops.push(Op::Trim(Trim::First(count))),
        Keep::AllBut(count) => ops.push(Op::Trim(Trim::AllBut(count))),
    }
    if *from_mode_entry {
        ops.push(Op::TakeCollected);
    }
    match *emit {
        Emit::Skip if *starts_next_token => ops.push(Op::More),
        Emit::Skip => {}
        Emit::OneOf(_) => ops.extend(evaluated.map(Op::Evaluate)),
        Emit::Token(class) if *ends_line => ops.push(Op::EndLine(class)),
        Emit::Token(_) | Emit::Symbol(_) | Emit::Error | Emit::Stop { .. } => {
            ops.extend(Emitted::of(emit).map(Op::Emit))
        }
    }
    ops.extend(stores.map(Op::Store));
    ops.extend(mode_changes.iter().copied().map(Op::ChangeMode));
    match emit {
        Emit::Skip if !mode_changes.is_empty() => ops.push(Op::Collect),
        Emit::Stop { .. } => ops.push(Op::Halt),
        Emit::Skip | Emit::Token(_) | Emit::Symbol(_) | Emit::Error | Emit::OneOf(_) => {}
    }
    ops
}

impl Op {
    /// What a message calls it.
    #[cfg(any(feature = "analysis", feature = "codegen"))]
    pub fn name(self) -> &'static str {
        match self {
            Self::Guard => tr!("a negative look-ahead"),
            Self::FindCloser => tr!("a closer that repeats its opener"),
            Self::EndLine(_) => "`%indent`",
            Self::More => "`more`",
            Self::Trim(_) => tr!("giving text back"),
            Self::TakeCollected | Self::Collect => tr!("a token that takes in skipped text"),
            Self::Emit(_) => tr!("a token"),
            Self::ChangeMode(_) => tr!("a change of mode"),
            Self::Halt => tr!("an action that cannot be read"),
            Self::Store(_) => tr!("a variable that decides tokens"),
            Self::Evaluate(_) => tr!("an action that is run for each match"),
            #[cfg(test)]
            Self::Unknown => "an unknown operation",
        }
    }

    pub fn emitted(&self) -> Option<Emitted> {
        match *self {
            Self::Emit(emitted) => Some(emitted),
            Self::EndLine(class) => Some(Emitted::Token(class)),
            _ => None,
        }
    }

    pub fn mode_change(&self) -> Option<ModeChange> {
        if let Self::ChangeMode(change) = *self { Some(change) } else { None }
    }

    #[cfg(any(feature = "analysis", feature = "codegen"))]
    pub fn trim(&self) -> Option<Trim> {
        if let Self::Trim(trim) = *self { Some(trim) } else { None }
    }
}

impl Emitted {
    pub(super) fn of(emit: &Emit) -> Option<Self> {
        match *emit {
            Emit::Token(class) => Some(Self::Token(class)),
            Emit::Symbol(class) => Some(Self::Symbol(class)),
            Emit::Error => Some(Self::Error(Fault::ErrorRule)),
            Emit::Stop { .. } => Some(Self::Error(Fault::Unreadable)),
            Emit::Skip | Emit::OneOf(_) => None,
        }
    }

    #[cfg(any(feature = "analysis", feature = "codegen"))]
    pub fn class(self) -> TokenId {
        match self {
            Self::Token(class) | Self::Symbol(class) => class,
            Self::Error(_) => TokenId::ERROR,
        }
    }
}
