//! What an action does to the scan, or why that cannot be told.

use super::run::{Gives, MAX_CALLS, MAX_CELLS, MAX_STEPS, STEPS_PER_BYTE, Source, Sources, Value};
use crate::grammar::spec::{Keep, ModeChange};
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::{Span, grouped, msgid, tr, translated};

pub(super) fn marker_cure() -> &'static str {
    tr!("say what it means with a comment inside the action, such as \
    `/* lexbuild: token NAME */`, `/* lexbuild: skip */`, `/* lexbuild: error */` or `/* lexbuild: skip, begin STATE */`")
}

/// How many unknowns a message names.
const MAX_NAMED: usize = 3;

#[derive(Clone, Debug, PartialEq)]
pub(in crate::grammar) enum Meaning {
    Fixed(Fixed),
    Varying(Varying),
    Unreadable(Unreadable),
}

/// An action that does the same for every match.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::grammar) struct Fixed {
    pub gives: Gives,
    pub keep: Keep,
    pub mode_changes: Vec<ModeChange>,
    /// The constants that it leaves in the variables of a scan, by slot.
    pub stores: Vec<(usize, Value)>,
}

/// An action that must be run for each match.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Varying {
    pub(super) function: usize,
    /// What it may give, each with the changes of state that go with it.
    pub(in crate::grammar) endings: Vec<(Gives, Vec<ModeChange>)>,
    /// What a scan says if it stops here, and whether that is likely enough for a warning.
    pub(in crate::grammar) stop: Unreadable,
    pub(super) may_stop: bool,
    /// The slots of the variables that decide its ending.
    pub(super) deciding: Vec<usize>,
    /// The slots of all that it reads or writes, if only those, the state and the match decide what it does.
    pub(super) inputs: Option<Vec<usize>>,
    pub(super) reads_match: bool,
    /// Whether it may take more or less text than it has matched.
    pub may_move: bool,
    pub(in crate::grammar) may_keep_text: bool,
    /// Whether only the variables that it leaves differ from match to match.
    pub has_one_ending: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::grammar) struct Unreadable {
    pub cause: String,
    pub cure: String,
}

impl Unreadable {
    pub(super) fn new(cause: impl Into<String>) -> Self {
        Self { cause: cause.into(), cure: marker_cure().into() }
    }

    /// `what` is the part of an action's result that the `sources` decide.
    pub(super) fn depending(what: &str, sources: &Sources) -> Self {
        let (mut names, mut setting) = (Vec::new(), None);
        for source in sources {
            match source {
                Source::Refused(cause) => return Self::new(&**cause),
                Source::Setting(name) => {
                    setting.get_or_insert(name);
                    names.push(tr!("`{name}`, whose value is set outside the actions", name));
                }
                Source::Outside(name) => names.push(tr!("`{name}`, which is outside the spec", name)),
                Source::Lost(what) => names.push(what.to_string()),
                Source::Limit
                    if names.is_empty() && sources.iter().all(|it| *it == Source::Limit || it.is_known_in_a_scan()) =>
                {
                    return Self {
                        cause: tr!("it passes the limit of {limits}", limits = action_limits()),
                        cure: translated(PAST_LIMIT_CURE).into(),
                    };
                }
                Source::Limit | Source::Input | Source::StateStack | Source::Variable(_) => {}
            }
        }
        names.truncate(MAX_NAMED);
        if names.is_empty() {
            names.push(
                tr!("a value that is not defined, such as an item outside its array or a division by zero").into(),
            );
        }
        let cure = setting.map_or(marker_cure().into(), |name| {
            tr!("give `--set {name}=VALUE`, or {cure}", name, cure = marker_cure())
        });
        Self { cause: tr!("{what} depends on {names}", what, names = names.join(tr!(", or on "))), cure }
    }
}

/// The limits past which an action is stopped, as words that fit after "the limit of".
pub(crate) fn action_limits() -> String {
    let [steps, cells] = [MAX_STEPS, MAX_CELLS].map(grouped);
    tr!(
        "{steps} steps and {per_byte} for each byte, of {calls} open calls, or of {cells} items in a variable",
        steps,
        per_byte = STEPS_PER_BYTE,
        calls = MAX_CALLS,
        cells
    )
}

pub(crate) const PAST_LIMIT_CURE: &str =
    msgid!("look for a loop that never ends; at the end of the input, `input()` gives 0");

impl Fixed {
    pub(super) fn of(gives: Gives) -> Self {
        Self { gives, keep: Keep::All, mode_changes: Vec::new(), stores: Vec::new() }
    }
}

impl Meaning {
    /// What it may give, each with the changes of state that go with it.
    pub fn endings(&self) -> Vec<(&Gives, &[ModeChange])> {
        match self {
            Self::Fixed(fixed) => vec![(&fixed.gives, &fixed.mode_changes)],
            Self::Varying(varying) => varying.endings.iter().map(|(gives, changes)| (gives, &changes[..])).collect(),
            Self::Unreadable(_) => Vec::new(),
        }
    }

    /// What a user should be told of a rule with this meaning.
    pub fn remark(&self, rule: Span, is_at_end: bool) -> Option<Diagnostic> {
        let gives = |wanted: Gives| self.endings().iter().any(|(gives, _)| **gives == wanted);
        Some(match self {
            Self::Unreadable(Unreadable { cause, cure }) => {
                let message = tr!("this rule's action cannot be read, so a scan stops if it fires: {cause}", cause);
                Diagnostic::warning(Problem::UnreadableAction, rule, message).help(cure)
            }
            Self::Varying(Varying { stop: Unreadable { cause, cure }, may_stop: true, .. }) => {
                let message =
                    tr!("a part of this rule's action cannot be read, so a scan may stop there: {cause}", cause);
                Diagnostic::warning(Problem::UnreadableAction, rule, message).help(cure)
            }
            _ if gives(Gives::OtherPrint) => Diagnostic::note(
                Problem::ActionNamesNoClass,
                rule,
                tr!("this rule prints no class's name, so its match is a lexical error"),
            )
            .help(tr!("if it is none, {cure}", cure = marker_cure())),
            Self::Fixed(_) if gives(Gives::End) && !is_at_end => Diagnostic::note(
                Problem::ActionEndsScan,
                rule,
                tr!("this rule ends the scan, so the text after its match gives no token"),
            )
            .help(tr!("if the scan should go on, {cure}", cure = marker_cure())),
            _ => return None,
        })
    }
}
