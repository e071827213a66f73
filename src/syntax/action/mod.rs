//! Reads what an action in C or Java does to the scan, without running it.
//!
//! Every path through the action is followed. It has a meaning if they all agree: on the token, on
//! the changes of state, and on the text given back. Paths may differ in their token only where a
//! setting parts them, and then the one that says most counts. Any other action is unreadable,
//! unless a marker comment says what it means.

mod code;
mod marker;
mod printed;
mod program;
mod returned;
mod statement;
mod walk;

use indexmap::IndexMap;

pub(super) use printed::sounds_like_error;
pub(super) use program::Program;
use walk::{Flow, Path, Walker};

use crate::diagnostic::Diagnostic;
use crate::ids::ModeId;
use crate::source::Span;
use crate::spec::{Keep, ModeChange};

const MARKER_CURE: &str = "say what it means with a comment inside the action, such as `/* lexbuild: token NAME */`, \
    `/* lexbuild: skip */`, `/* lexbuild: error */` or `/* lexbuild: skip, begin STATE */`";

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Meaning {
    pub gives: Gives,
    pub keep: Keep,
    pub mode_changes: Vec<ModeChange>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Gives {
    Class(String),
    /// A token whose class is the first character of the match.
    FirstCharacter,
    Nothing,
    Error,
    /// A message that neither names a class nor speaks of an error. It counts as an error.
    OtherPrint,
    /// The token that tells a parser that the input has ended.
    End,
    Unreadable(Unreadable),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Unreadable {
    pub cause: String,
    pub cure: String,
}

impl Unreadable {
    fn new(cause: impl Into<String>) -> Self {
        Self { cause: cause.into(), cure: MARKER_CURE.into() }
    }

    fn using(name: &str) -> Self {
        let mut why = Self::new(format!("it uses `{name}`"));
        if matches!(name, "input" | "yyinput" | "yylex" | "yymore") {
            why.cure = format!("make the pattern or a state take all the text; then {MARKER_CURE}");
        }
        why
    }

    fn too_much_code() -> Self {
        Self::new("the spec's actions and helpers pass the limit of code that is followed")
    }
}

impl Meaning {
    fn of(gives: Gives) -> Self {
        Self { gives, keep: Keep::All, mode_changes: Vec::new() }
    }

    /// What a user should be told of a rule with this meaning.
    pub fn remark(&self, rule: Span, is_at_end: bool) -> Option<Diagnostic> {
        Some(match &self.gives {
            Gives::Unreadable(Unreadable { cause, cure }) => {
                let message = format!("this rule's action cannot be read, so a scan stops if it fires: {cause}");
                Diagnostic::warning(rule, message).help(cure)
            }
            Gives::OtherPrint => {
                Diagnostic::note(rule, "this rule prints no class's name, so its match is a lexical error")
                    .help(format!("if it is none, {MARKER_CURE}"))
            }
            Gives::End if !is_at_end => {
                Diagnostic::note(rule, "this rule ends the scan, so the text after its match gives no token")
                    .help(format!("if the scan should go on, {MARKER_CURE}"))
            }
            _ => return None,
        })
    }
}

impl Program<'_> {
    /// What the action at `span` means in each of `modes`.
    pub fn read(
        &self,
        span: Span,
        modes: &[ModeId],
        diagnostics: &mut Vec<Diagnostic>,
    ) -> IndexMap<Meaning, Vec<ModeId>> {
        let (tokens, comments) = code::tokens_and_comments(&self.text[span.range()]);
        if let Some(marked) = comments.iter().find_map(|&(offset, comment)| self.marker(span.start + offset, comment)) {
            let meaning = marked.map_err(|mistake| diagnostics.push(*mistake));
            return meaning.into_iter().map(|meaning| (meaning, modes.into())).collect();
        }
        let mut meanings: IndexMap<_, Vec<_>> = IndexMap::new();
        for &mode in modes {
            let mut walker = Walker::new(self, mode);
            let agreed = walker.walk(&tokens).and_then(|paths| agree(&paths, walker.fork.as_deref()));
            let meaning = agreed.unwrap_or_else(|why| Meaning::of(Gives::Unreadable(why)));
            if !walker.asked_mode && meanings.is_empty() {
                return IndexMap::from([(meaning, modes.into())]);
            }
            meanings.entry(meaning).or_default().push(mode);
        }
        meanings
    }
}

/// The one meaning of all the paths. `fork` is a condition that parts some of them.
fn agree(paths: &[Path], fork: Option<&str>) -> Result<Meaning, Unreadable> {
    let depends = |what: &str| Unreadable::new(format!("{what} depends on {}", fork.unwrap_or("a condition")));
    let given: Vec<_> = paths.iter().map(given_by).collect();
    let (best, (rank, gives)) = paths.iter().zip(&given).max_by_key(|(_, given)| given.0).expect("some path ends");
    for (path, other) in paths.iter().zip(&given) {
        if path.mode_changes != best.mode_changes {
            return Err(depends("the next state"));
        }
        if path.keep != best.keep {
            return Err(depends("the text given back"));
        }
        let excludes =
            |rival: &Path| path.assumed.iter().any(|(test, holds)| rival.assumed.contains(&(test.clone(), !holds)));
        let is_error = |gives: &Gives| matches!(gives, Gives::Error | Gives::OtherPrint);
        let differs = |gives: &Gives| *gives != other.1 && !(is_error(gives) && is_error(&other.1));
        let has_rival = paths.iter().zip(&given).any(|(rival, (_, gives))| differs(gives) && !excludes(rival));
        if has_rival || (other.0 == *rank && differs(gives)) {
            return Err(depends("the token"));
        }
    }
    Ok(Meaning { gives: gives.clone(), keep: best.keep, mode_changes: best.mode_changes.clone() })
}

/// What a path gives, and how much that says: of two that a setting parts, the higher counts.
fn given_by(path: &Path) -> (u8, Gives) {
    let printed = if path.reports_error { Gives::Error } else { printed::meaning_of(&path.printed) };
    match (&path.flow, printed) {
        (Flow::Returns(token @ (Gives::Class(_) | Gives::FirstCharacter)), _) => (4, token.clone()),
        (Flow::Returns(Gives::Error), _) | (_, Gives::Error) => (2, Gives::Error),
        (Flow::Returns(Gives::End), _) => (0, Gives::End),
        (_, name @ Gives::Class(_)) => (3, name),
        (_, Gives::OtherPrint) => (0, Gives::OtherPrint),
        _ => (1, Gives::Nothing),
    }
}
