//! An automaton as its author drew it, and the [`Spec`] that it means.
//!
//! Each state becomes a helper, as in the textbook's step from an automaton to a right-linear grammar:
//!
//! ```text
//! ->p -a-> q      p ::= "a" q
//!  *q -b-> q      q ::= "b" q | ""
//! ```
//!
//! The NFA gives each of these helpers one state, so it is the same automaton again.

use foldhash::{HashMap, HashSet};

use super::parsed::Parsed;
use crate::grammar::spec::{Conventions, Emit, Helper, Mode, Notation, Pattern, Recursion, Rule, Spec};
use crate::grammar::spec::{ERROR_CLASS, WORD_CLASS};
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::ids::{HelperId, RuleId};
use crate::text::{Span, shortened, tr, verbatim, visible};

const MAX_NAME_LENGTH: usize = 60;
/// What `show` writes as the class of a final state that no rule leads to.
const NO_CLASS: &str = verbatim!("(no token)");

pub(super) struct State {
    pub name: String,
    pub span: Span,
    pub is_start: bool,
    pub is_final: bool,
    /// The class of the words that end here, or nothing if the file names none.
    pub class: String,
    /// What each transition reads, and the place of its target among the states.
    pub moves: Vec<(Pattern, usize)>,
}

impl State {
    pub fn new(name: &str, span: Span) -> Self {
        Self { name: name.into(), span, is_start: false, is_final: false, class: String::new(), moves: Vec::new() }
    }

    /// The error state that `show` adds is final, as courses draw it, but it only stands for the empty cells.
    fn accepts(&self) -> bool {
        let is_error_state = self.class == ERROR_CLASS && self.name.trim_end_matches('\'') == "X";
        self.is_final && !is_error_state && self.class != NO_CLASS
    }
}

/// The meaning of `states`, of which at least one is a start.
pub(super) fn lower(mut states: Vec<State>, notation: Notation, diagnostics: &mut Vec<Diagnostic>) -> Parsed {
    let start = only_start(&mut states, diagnostics);
    // The start becomes the first helper, and the others keep their order.
    let helper_of = |place: usize| HelperId::new(if place == start { 0 } else { place + usize::from(place < start) });
    states[..=start].rotate_right(1);

    let mut spec = empty_spec(notation);
    spec.conventions.helpers_are_states = true;
    let mut rule_of = HashMap::default();
    let mut names = Names::default();
    for state in states {
        let mut ending = None;
        if state.accepts() {
            let class = if state.class.is_empty() { WORD_CLASS } else { &state.class };
            let rule = rule_of.entry(class.to_owned()).or_insert_with(|| add_class(&mut spec, class, state.span));
            ending = Some(*rule);
        }
        spec.shared_helpers.insert(HelperId::new(spec.helpers.len()), ending);
        let step = |(read, target)| Pattern::sequence([read, Pattern::Mention(helper_of(target))]);
        let pattern = Pattern::choice(state.moves.into_iter().map(step).chain(ending.map(Pattern::EndAs)));
        spec.helpers.push(Helper { name: names.give(&state.name), span: state.span, pattern });
    }
    let start_span = spec.helpers[0].span;
    if spec.rules.is_empty() {
        let cure = if notation == Notation::Table {
            tr!("put `*` before each final state")
        } else {
            tr!("mark the final states")
        };
        let cause = tr!("the automaton has no final state, so it accepts no word");
        diagnostics.push(Diagnostic::warning(Problem::DeadRule, start_span, cause).help(cure));
    }
    if spec.tokens.len() == 1 {
        add_class(&mut spec, WORD_CLASS, start_span);
    }
    if spec.rules.len() == 1 {
        spec.shared_helpers.clear();
    }
    // The first rule gets the whole automaton. The others get their words through `EndAs`.
    spec.rules[0].pattern = Pattern::Mention(HelperId::new(0));
    with_unreachable(spec, |name| tr!("state {name} is unreachable: nothing leads to it from the start", name))
}

/// A spec with the default separators and blanks, and no rule yet.
pub(super) fn empty_spec(notation: Notation) -> Spec {
    let mut spec = Spec::new(notation);
    spec.modes.push(Mode::main());
    // A dead state is no mistake: a complete automaton needs one.
    spec.conventions = Conventions { reader_reports_useless_rules: true, ..Conventions::default() };
    spec
}

/// Adds a class with a rule that matches nothing yet. As on a tape, `<id>` names a token rule and `if` a literal.
pub(super) fn add_class(spec: &mut Spec, class: &str, span: Span) -> RuleId {
    let is_literal = !(class.len() > 2 && class.starts_with('<') && class.ends_with('>'));
    let emit = match class {
        ERROR_CLASS => Emit::Error,
        _ if is_literal => Emit::Token(spec.add_token(class)),
        _ => Emit::Symbol(spec.add_token(class)),
    };
    spec.rules.push(Rule { is_literal, ..Rule::new(class, span, Pattern::NOTHING, emit) });
    RuleId::new(spec.rules.len() - 1)
}

/// `spec`, with a remark on each helper that the start does not lead to. `cause` words it from the helper's name.
pub(super) fn with_unreachable(spec: Spec, cause: fn(&str) -> String) -> Parsed {
    let recursion = Recursion::of(&spec);
    let mut parsed = Parsed::from(spec);
    for (index, helper) in parsed.spec.helpers.iter().enumerate() {
        if !recursion.is_reached(HelperId::new(index)) {
            let warning = Diagnostic::warning(Problem::UnreachableRule, helper.span, cause(&helper.name));
            warning.help(tr!("lead to it, or remove it")).add_to(&mut parsed.extras.remarks);
        }
    }
    parsed
}

/// The place of the start. Where there are several, a new state leads to them all without reading.
fn only_start(states: &mut Vec<State>, diagnostics: &mut Vec<Diagnostic>) -> usize {
    let starts: Vec<_> = (0..states.len()).filter(|&place| states[place].is_start).collect();
    if let [only] = starts[..] {
        return only;
    }
    let (first, second) = (states[starts[0]].span, states[starts[1]].span);
    let cause = tr!("the automaton has several start states, so a new one leads to them all by ε");
    let warning = Diagnostic::warning(Problem::BadAutomaton, second, cause).related(first, tr!("the first start"));
    diagnostics.push(warning.help(tr!("if that is not meant, mark only one")));
    let moves = starts.into_iter().map(|start| (Pattern::EMPTY, start)).collect();
    states.push(State { moves, ..State::new("start", first) });
    states.len() - 1
}

/// The states' names so far.
#[derive(Default)]
struct Names(HashSet<String>);

impl Names {
    /// `wanted`, changed only if a table could not tell it from another name, a mark or a list of states.
    fn give(&mut self, wanted: &str) -> String {
        let mut name = shortened(&visible(wanted.trim()), MAX_NAME_LENGTH);
        let is_marked = name.starts_with(['*', '-', '>', '→', '\'']) || name.ends_with('*');
        if is_marked || name.is_empty() || members(&name) != Some(vec![&name]) {
            name = format!("{{{}}}", name.replace(['{', '}', '[', ']'], ""));
        }
        if self.0.contains(&name) {
            let mut numbered = (self.0.len()..).map(|number| format!("{name}#{number}"));
            name = numbered.find(|name| !self.0.contains(name)).expect("some number is free");
        }
        self.0.insert(name.clone());
        name
    }
}

/// The parts of `list` between the commas that no bracket encloses, unless its brackets do not pair up.
pub(super) fn members(list: &str) -> Option<Vec<&str>> {
    let (mut members, mut start, mut depth) = (Vec::new(), 0, 0usize);
    for (at, c) in list.char_indices() {
        match c {
            '{' | '[' => depth += 1,
            '}' | ']' => depth = depth.checked_sub(1)?,
            ',' if depth == 0 => {
                members.push(list[start..at].trim());
                start = at + 1;
            }
            _ => {}
        }
    }
    members.push(list[start..].trim());
    (depth == 0).then_some(members)
}
