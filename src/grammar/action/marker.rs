//! The comment with which a user says what an action means: `/* lexbuild: token STRING, pop */`.

use indexmap::IndexSet;

use super::meaning::Fixed;
use super::run::Gives;
use crate::grammar::spec::{Keep, ModeChange};
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::ids::ModeId;
use crate::text::{Span, msgid, tr};

const FORMS: &str = msgid!(
    "a marker lists, with commas between: one of `token NAME`, `skip`, `error` and `end`; \
    any of `begin STATE`, `push STATE` and `pop`; and one of `keep N` and `pushback N`"
);

/// What the comment at `span` says, if it is a marker.
pub(super) fn marker(span: Span, comment: &str, states: &IndexSet<&str>) -> Option<Result<Fixed, Box<Diagnostic>>> {
    let clauses = comment.trim_end_matches("*/").trim_start_matches(['/', '*']).trim().strip_prefix("lexbuild:")?;
    let mut meaning = Fixed::of(Gives::Nothing);
    // A comma alone is a name, so only one that ends a word separates.
    for clause in clauses.replace("token ,", "token \0").split(',').map(|clause| clause.replace('\0', ",")) {
        if let Err(cause) = apply_clause(clause.trim(), states, &mut meaning) {
            return Some(Err(Box::new(Diagnostic::error(Problem::BadMarker, span, cause).help(FORMS))));
        }
    }
    Some(Ok(meaning))
}

fn apply_clause(clause: &str, states: &IndexSet<&str>, meaning: &mut Fixed) -> Result<(), String> {
    let state =
        |name| states.get_index_of(name).map(ModeId::new).ok_or(tr!("unknown state `{name}` in this marker", name));
    let count = |digits: &str| digits.parse().map_err(|_| tr!("`{digits}` in this marker is not a number", digits));
    let is_open = meaning.gives == Gives::Nothing;
    match clause.split_whitespace().collect::<Vec<_>>()[..] {
        ["token", name] if is_open => meaning.gives = Gives::Class(name.into()),
        ["error"] if is_open => meaning.gives = Gives::Error,
        ["end"] if is_open => meaning.gives = Gives::End,
        ["skip"] if is_open => {}
        ["begin", name] => meaning.mode_changes.push(ModeChange::Switch(state(name)?)),
        ["push", name] => meaning.mode_changes.push(ModeChange::Push(state(name)?)),
        ["pop"] => meaning.mode_changes.push(ModeChange::Pop),
        ["keep", digits] if meaning.keep == Keep::All => meaning.keep = Keep::First(count(digits)?),
        ["pushback", digits] if meaning.keep == Keep::All => meaning.keep = Keep::AllBut(count(digits)?),
        _ => return Err(tr!("`{clause}` cannot stand in this marker", clause)),
    }
    Ok(())
}
