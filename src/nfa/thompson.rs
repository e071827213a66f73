//! Thompson's construction, from the outside in.
//!
//! A task wires a pattern between two given states. It adds no edge into the first and none out of
//! the second, so alternatives share their ends and only loops need ε edges. Tasks wait on a stack,
//! because a chain of helpers may be far longer than the call stack is deep.
//!
//! A right-linear helper is one state for each place that it leads to, as in the paper. A
//! left-linear one is one state for each place that it starts from. Meeting that state again
//! closes the recursion.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::{Nfa, NfaState, Start};
use crate::charset::CharSet;
use crate::diagnostic::{Diagnostic, grouped};
use crate::ids::{HelperId, NfaStateId, RuleId};
use crate::spec::{Linearity, MAX_NESTING, Pattern, Recursion, Spec};

const MAX_STATES: usize = 2_000_000;
/// Bounds the work of patterns that add edges or tasks but few states.
const MAX_STEPS: usize = 4 * MAX_STATES;

/// A change to a language that is easy only on a deterministic automaton.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Rework {
    Complement,
    ShortestMatches,
    WithoutEmptyWord,
    /// From the bytes of UTF-8 to characters.
    Decode,
}

/// Applies a [`Rework`] to one rule's part. The subset construction is a later stage, so it is lent.
pub(crate) type Determinizer<'a> = &'a dyn Fn(&Nfa, Rework, RuleId) -> Result<Nfa, Box<Diagnostic>>;

/// The automaton of all the rules of `spec`, whose recursion must be regular.
pub(crate) fn build(spec: &Spec, recursion: &Recursion, determinizer: Determinizer) -> Result<Nfa, Box<Diagnostic>> {
    let mut shared = Shared::new(spec, recursion, determinizer);
    let mut builder = Builder::new(&mut shared, None);
    let mut starts: Vec<_> = spec.modes.iter().map(|_| Start::unanchored(builder.add_state())).collect();
    for (index, rule) in spec.rules.iter().enumerate() {
        let id = RuleId::new(index);
        for mode in &rule.modes {
            let start = &mut starts[mode.index()];
            builder.rule = None;
            if rule.at_line_start && start.at_line_start == start.state {
                start.at_line_start = builder.add_state();
                builder.edges.push((start.at_line_start, None, start.state));
            }
            builder.rule = Some(id);
            builder.wire_rule(id, if rule.at_line_start { start.at_line_start } else { start.state })?;
        }
    }
    let finals = builder.add_unreachable_helpers();
    let mut nfa = builder.finish(starts);
    finals.into_iter().for_each(|state| nfa.states[state.index()].would_accept = true);
    Ok(nfa)
}

/// The automaton of one pattern, whose matches are accepted as `rule`.
pub(crate) fn build_pattern(
    spec: &Spec,
    recursion: &Recursion,
    determinizer: Determinizer,
    pattern: &Pattern,
    rule: RuleId,
) -> Result<Nfa, Box<Diagnostic>> {
    Shared::new(spec, recursion, determinizer).build_part(pattern, rule)
}

/// What the builder of an automaton shares with the builders of its reworked parts.
struct Shared<'a> {
    spec: &'a Spec,
    recursion: &'a Recursion,
    determinizer: Determinizer<'a>,
    reworked: HashMap<(*const Pattern, Rework), Rc<Nfa>>,
    single_chars: HashMap<char, CharSet>,
    states: usize,
    steps: usize,
    depth: usize,
}

impl<'a> Shared<'a> {
    fn new(spec: &'a Spec, recursion: &'a Recursion, determinizer: Determinizer<'a>) -> Self {
        let (reworked, single_chars) = Default::default();
        Self { spec, recursion, determinizer, reworked, single_chars, states: 0, steps: 0, depth: 0 }
    }

    fn build_part(&mut self, pattern: &'a Pattern, rule: RuleId) -> Result<Nfa, Box<Diagnostic>> {
        let mut builder = Builder::new(self, Some(rule));
        let start = builder.add_state();
        builder.tasks.push((pattern, start, Exit::Accept(rule)));
        builder.run_tasks(rule)?;
        Ok(builder.finish(vec![Start::unanchored(start)]))
    }

    fn rework(&mut self, pattern: &'a Pattern, rework: Rework, rule: RuleId) -> Result<Rc<Nfa>, Box<Diagnostic>> {
        let key = (std::ptr::from_ref(pattern), rework);
        if !self.reworked.contains_key(&key) {
            self.depth += 1;
            if self.depth > MAX_NESTING {
                return Err(self.past_limit(rule, format!("{MAX_NESTING} nested `!` and `~`")));
            }
            let part = self.build_part(pattern, rule)?;
            self.depth -= 1;
            let reworked = (self.determinizer)(&part, rework, rule)?;
            self.states += reworked.states.len();
            self.reworked.insert(key, Rc::new(reworked));
        }
        Ok(Rc::clone(&self.reworked[&key]))
    }

    /// Fails unless `more` states fit within the limits.
    fn check_room(&self, more: usize, rule: RuleId) -> Result<(), Box<Diagnostic>> {
        if self.states.saturating_add(more) > MAX_STATES {
            return Err(self.past_limit(rule, format!("{} NFA states", grouped(MAX_STATES))));
        }
        if self.steps > MAX_STEPS {
            return Err(self.past_limit(rule, format!("{} NFA edges", grouped(MAX_STEPS))));
        }
        Ok(())
    }

    fn past_limit(&self, rule: RuleId, limit: String) -> Box<Diagnostic> {
        let rule = &self.spec[rule];
        let error = Diagnostic::error(rule.span, format!("{} passes the limit of {limit}", rule.name));
        Box::new(error.help("every repeat and every mention of a helper is a copy: use smaller counts, or `*` and `+`"))
    }
}

/// Where a pattern leads. A rule's end state is made only if an edge needs it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Exit {
    State(NfaStateId),
    Accept(RuleId),
}

/// Edges wait in a flat list, so that a grammar past the limits never pays for its rows.
struct Builder<'s, 'a> {
    shared: &'s mut Shared<'a>,
    rule: Option<RuleId>,
    origins: Vec<(Option<RuleId>, Option<HelperId>)>,
    edges: Vec<(NfaStateId, Option<CharSet>, NfaStateId)>,
    accepts: Vec<(NfaStateId, RuleId)>,
    tasks: Vec<(&'a Pattern, NfaStateId, Exit)>,
    end_states: HashMap<RuleId, NfaStateId>,
    before_helper: HashMap<(HelperId, Exit), NfaStateId>,
    after_helper: HashMap<(HelperId, NfaStateId), NfaStateId>,
    /// The helpers that are whole rules, for which a start state stands.
    start_of: HashMap<HelperId, NfaStateId>,
}

impl<'s, 'a> Builder<'s, 'a> {
    fn new(shared: &'s mut Shared<'a>, rule: Option<RuleId>) -> Self {
        let (origins, edges, accepts, tasks, end_states, before_helper, after_helper, start_of) = Default::default();
        Self { shared, rule, origins, edges, accepts, tasks, end_states, before_helper, after_helper, start_of }
    }

    fn wire_rule(&mut self, id: RuleId, start: NfaStateId) -> Result<(), Box<Diagnostic>> {
        let spec = self.shared.spec;
        let rule = &spec[id];
        let mut pattern = &rule.pattern;
        if let Some(context) = &rule.context {
            let after_head = self.add_state();
            self.embed(pattern, Rework::WithoutEmptyWord, start, Exit::State(after_head), id)?;
            self.tasks.push((context, after_head, Exit::Accept(id)));
            return self.run_tasks(id);
        }
        // A rule's own alternatives leave from the start state, as in the paper.
        if let Pattern::Mention(helper) = *pattern
            && !self.is_left_linear(helper)
        {
            pattern = &spec[helper].pattern;
            self.start_of.insert(helper, start);
        }
        self.tasks.push((pattern, start, Exit::Accept(id)));
        self.run_tasks(id)
    }

    fn run_tasks(&mut self, rule: RuleId) -> Result<(), Box<Diagnostic>> {
        while let Some((pattern, from, to)) = self.tasks.pop() {
            self.shared.steps += 1;
            let first_new = self.tasks.len();
            self.wire(pattern, from, to, rule)?;
            self.tasks[first_new..].reverse();
            self.shared.check_room(0, rule)?;
        }
        Ok(())
    }

    fn wire(&mut self, pattern: &'a Pattern, from: NfaStateId, to: Exit, rule: RuleId) -> Result<(), Box<Diagnostic>> {
        match pattern {
            Pattern::Text(text) => {
                self.shared.check_room(text.chars().count(), rule)?;
                self.wire_text(text, from, to);
            }
            Pattern::Class(set) if set.is_empty() => {}
            Pattern::Class(set) => self.add_edge(from, set.clone(), to),
            Pattern::Choice(alternatives) => self.tasks.extend(alternatives.iter().map(|each| (each, from, to))),
            Pattern::Sequence(_) | Pattern::Mention(_) => self.wire_sequence(pattern.parts(), from, to),
            Pattern::Repeat { inner, min, max } => {
                self.shared.check_room(max.unwrap_or(*min) as usize, rule)?;
                self.wire_repeat(inner, *min, *max, from, to);
            }
            Pattern::Not(inner) => self.embed(inner, Rework::Complement, from, to, rule)?,
            Pattern::Shortest(inner) => self.embed(inner, Rework::ShortestMatches, from, to, rule)?,
            Pattern::Utf8(inner) => self.embed(inner, Rework::Decode, from, to, rule)?,
            Pattern::EndAs(rule) => self.add_epsilon(from, Exit::Accept(*rule)),
        }
        Ok(())
    }

    fn wire_text(&mut self, text: &str, mut from: NfaStateId, to: Exit) {
        let mut chars = text.chars();
        let Some(last) = chars.next_back() else { return self.add_epsilon(from, to) };
        for c in chars {
            let (label, next) = (self.label(c), self.add_state());
            self.add_edge(from, label, Exit::State(next));
            from = next;
        }
        let label = self.label(last);
        self.add_edge(from, label, to);
    }

    fn wire_sequence(&mut self, mut parts: &'a [Pattern], mut from: NfaStateId, mut to: Exit) {
        if let [Pattern::Mention(helper), rest @ ..] = parts
            && self.is_left_linear(*helper)
        {
            (from, parts) = (self.state_after(*helper, from), rest);
        }
        match parts {
            [rest @ .., Pattern::Mention(helper)] if !self.is_left_linear(*helper) => {
                (to, parts) = (Exit::State(self.state_before(*helper, to)), rest);
            }
            [rest @ .., Pattern::EndAs(rule)] => (to, parts) = (Exit::Accept(*rule), rest),
            _ => {}
        }
        let Some((last, others)) = parts.split_last() else { return self.add_epsilon(from, to) };
        for part in others {
            from = self.wire_to_new_state(part, from);
        }
        self.tasks.push((last, from, to));
    }

    fn wire_repeat(&mut self, inner: &'a Pattern, min: u32, max: Option<u32>, mut from: NfaStateId, to: Exit) {
        let Some(max) = max else {
            for _ in 1..min {
                from = self.wire_to_new_state(inner, from);
            }
            let loop_start = self.add_state();
            let loop_end = self.wire_to_new_state(inner, loop_start);
            self.add_epsilon(from, Exit::State(loop_start));
            self.add_epsilon(loop_end, Exit::State(loop_start));
            return self.add_epsilon(if min == 0 { loop_start } else { loop_end }, to);
        };
        for copies in 0..max {
            if copies >= min {
                self.add_epsilon(from, to);
            }
            if copies + 1 == max {
                return self.tasks.push((inner, from, to));
            }
            from = self.wire_to_new_state(inner, from);
        }
        self.add_epsilon(from, to);
    }

    fn wire_to_new_state(&mut self, pattern: &'a Pattern, from: NfaStateId) -> NfaStateId {
        let next = self.add_state();
        self.tasks.push((pattern, from, Exit::State(next)));
        next
    }

    /// Copies in the automaton of a reworked pattern.
    fn embed(
        &mut self,
        pattern: &'a Pattern,
        rework: Rework,
        from: NfaStateId,
        to: Exit,
        rule: RuleId,
    ) -> Result<(), Box<Diagnostic>> {
        let part = self.shared.rework(pattern, rework, rule)?;
        self.shared.check_room(part.states.len(), rule)?;
        let copies: Vec<_> = part.states.iter().map(|_| self.add_state()).collect();
        self.add_epsilon(from, Exit::State(copies[part.starts[0].state.index()]));
        for (row, &copy) in part.states.iter().zip(&copies) {
            for (label, targets) in row.edges() {
                self.shared.steps += 1;
                self.add_edge(copy, label.clone(), Exit::State(copies[targets[0].index()]));
            }
            if !row.accepts.is_empty() {
                self.add_epsilon(copy, to);
            }
        }
        Ok(())
    }

    /// The state from which `helper` leads to `to`.
    fn state_before(&mut self, helper: HelperId, to: Exit) -> NfaStateId {
        if let Some(&state) = self.before_helper.get(&(helper, to)) {
            return state;
        }
        let state = self.add_helper_state(helper);
        self.before_helper.insert((helper, to), state);
        self.tasks.push((&self.shared.spec[helper].pattern, state, to));
        state
    }

    /// The state to which `helper` leads from `from`.
    fn state_after(&mut self, helper: HelperId, from: NfaStateId) -> NfaStateId {
        if let Some(&state) = self.after_helper.get(&(helper, from)) {
            return state;
        }
        let state = self.add_helper_state(helper);
        self.after_helper.insert((helper, from), state);
        self.tasks.push((&self.shared.spec[helper].pattern, from, Exit::State(state)));
        state
    }

    /// Teachers write unreachable rules so that pruning has something to remove. Each one in the
    /// course's form, a character and then perhaps a helper, gets its state.
    ///
    /// Returns the states in which a word would end, if any rule led to them.
    fn add_unreachable_helpers(&mut self) -> Vec<NfaStateId> {
        let Shared { spec, recursion, .. } = *self.shared;
        self.rule = None;
        let unreachable: Vec<_> = (0..spec.helpers.len())
            .map(HelperId::new)
            .filter(|&helper| !recursion.is_reached(helper))
            .filter_map(|helper| {
                let steps = spec[helper].pattern.alternatives().iter().map(single_step);
                Some((helper, steps.collect::<Option<Vec<_>>>()?))
            })
            .collect();
        let mut state_of = std::mem::take(&mut self.start_of);
        for (helper, _) in &unreachable {
            self.add_helper_state(*helper);
        }
        for (index, origin) in self.origins.iter().enumerate().rev() {
            state_of.extend(origin.1.map(|helper| (helper, NfaStateId::new(index))));
        }
        let (mut end, mut finals) = (None, Vec::new());
        for (helper, steps) in unreachable {
            finals.extend(steps.contains(&(None, None)).then_some(state_of[&helper]));
            for (label, next) in steps.into_iter().filter(|step| *step != (None, None)) {
                let known = next.and_then(|next| state_of.get(&next).copied());
                let to = known.unwrap_or_else(|| *end.get_or_insert_with(|| self.add_state()));
                self.edges.push((state_of[&helper], label, to));
            }
        }
        finals.into_iter().chain(end).collect()
    }

    fn is_left_linear(&self, helper: HelperId) -> bool {
        self.shared.recursion.linearity(helper) == Linearity::Left
    }

    fn label(&mut self, c: char) -> CharSet {
        self.shared.single_chars.entry(c).or_insert_with(|| CharSet::single(c)).clone()
    }

    fn add_state(&mut self) -> NfaStateId {
        self.shared.states += 1;
        self.origins.push((self.rule, None));
        NfaStateId::new(self.origins.len() - 1)
    }

    fn add_helper_state(&mut self, helper: HelperId) -> NfaStateId {
        let state = self.add_state();
        self.origins[state.index()].1 = Some(helper);
        state
    }

    fn add_edge(&mut self, from: NfaStateId, label: CharSet, to: Exit) {
        let to = match to {
            Exit::State(state) => state,
            Exit::Accept(rule) => self.end_states.get(&rule).copied().unwrap_or_else(|| {
                let end = self.add_state();
                self.end_states.insert(rule, end);
                self.accepts.push((end, rule));
                end
            }),
        };
        self.edges.push((from, Some(label), to));
    }

    /// An ε edge to a rule's end is the same as being final, which is how the paper writes it.
    fn add_epsilon(&mut self, from: NfaStateId, to: Exit) {
        match to {
            Exit::State(to) => self.edges.push((from, None, to)),
            Exit::Accept(rule) => self.accepts.push((from, rule)),
        }
    }

    fn finish(self, starts: Vec<Start<NfaStateId>>) -> Nfa {
        let row = |(rule, helper)| NfaState { rule, helper, ..NfaState::default() };
        let mut nfa = Nfa { states: self.origins.into_iter().map(row).collect(), starts };
        for (from, label, to) in self.edges {
            nfa.add_edge(from, label, to);
        }
        let mut listed = HashSet::default();
        for (state, rule) in self.accepts.into_iter().filter(|&pair| listed.insert(pair)) {
            nfa.states[state.index()].accepts.push(rule);
        }
        nfa
    }
}

/// The character and the helper of an alternative that has at most one of each, in that order.
fn single_step(alternative: &Pattern) -> Option<(Option<CharSet>, Option<HelperId>)> {
    let (parts, next) = match alternative.parts() {
        [rest @ .., Pattern::Mention(helper)] => (rest, Some(*helper)),
        [rest @ .., Pattern::EndAs(_)] | rest => (rest, None),
    };
    match parts {
        [] => Some((None, next)),
        [Pattern::Class(set)] => Some((Some(set.clone()), next)),
        [Pattern::Text(text)] if text.chars().nth(1).is_none() => {
            Some((text.chars().next().map(CharSet::single), next))
        }
        _ => None,
    }
}
