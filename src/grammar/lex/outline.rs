//! A spec with its patterns read, and its actions still code.

use indexmap::IndexMap;
use pest::RuleType;
use pest::iterators::Pair;

use super::shape::Shapes;
use super::{Head, Refusal, refusal, span_of};
use crate::grammar::limits::{MAX_SYMBOLS, too_deep, too_many_symbols};
use crate::grammar::spec::{Conventions, Emit, Helper, MAX_NESTING, Mode, Notation, Pattern, Rule, Spec};
use crate::text::charset::CharSet;
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::ids::ModeId;
use crate::text::{Span, first_chars, grouped, lines, nearest, tr, visible};

/// How many characters of a pattern its rule's name shows.
const MAX_NAME_LENGTH: usize = 40;
/// Each rule is wired once for each of its states, so more than this would not fit the NFA.
const MAX_RULES_IN_STATES: usize = 2_000_000;

pub(in crate::grammar) struct Outline<'t> {
    pub text: &'t str,
    pub notation: Notation,
    pub states: IndexMap<&'t str, State>,
    pub helpers: Vec<Helper>,
    pub rules: Vec<SourceRule>,
    /// The code that defines what actions may call.
    pub definitions: Vec<Span>,
    /// The code that runs before any action.
    pub setup: Vec<Span>,
    pub caseless: bool,
    pub line_ends: CharSet,
    /// Whether the token 0 is the end of the input, as it is for yacc.
    pub ends_with_zero: bool,
    pub diagnostics: Vec<Diagnostic>,
    /// Each open scope, with its states and those of the scopes around it.
    scopes: Vec<(Span, Vec<ModeId>)>,
    /// The rules whose action is `|`, which wait for the next one's.
    sharing: Vec<SourceRule>,
    rules_in_states: usize,
}

pub(in crate::grammar) struct State {
    span: Option<Span>,
    is_inclusive: bool,
}

pub(in crate::grammar) struct SourceRule {
    /// The pattern's place.
    pub span: Span,
    /// `None` stands for `<<EOF>>`.
    pub head: Option<Head>,
    pub modes: Vec<ModeId>,
    /// Whether the spec names the rule's states.
    pub is_scoped: bool,
    pub action: Span,
}

impl<'t> Outline<'t> {
    pub fn new(text: &'t str, notation: Notation, first_state: &'t str, line_ends: CharSet) -> Self {
        Self {
            text,
            notation,
            states: IndexMap::from([(first_state, State { span: None, is_inclusive: true })]),
            helpers: Vec::new(),
            rules: Vec::new(),
            definitions: Vec::new(),
            setup: Vec::new(),
            caseless: false,
            line_ends,
            ends_with_zero: notation == Notation::Flex,
            diagnostics: Vec::new(),
            scopes: Vec::new(),
            sharing: Vec::new(),
            rules_in_states: 0,
        }
    }

    pub fn refuse(
        &mut self,
        problem: Problem,
        span: impl Into<Option<Span>>,
        cause: impl Into<String>,
        cure: impl Into<String>,
    ) {
        self.diagnostics.push(Diagnostic::error(problem, span, cause).help(cure));
    }

    /// The value, or `None` once the mistake is reported.
    pub fn accept<T>(&mut self, read: Result<T, Refusal>) -> Option<T> {
        match read {
            Ok(value) => Some(value),
            Err(mistake) => {
                self.diagnostics.push(*mistake);
                None
            }
        }
    }

    /// The text for pest to read: none, once the spec is refused for its size.
    pub fn text_within_limit(&mut self) -> &'t str {
        let Some((at, c)) = self.text.char_indices().filter(|(_, c)| !c.is_whitespace()).nth(MAX_SYMBOLS) else {
            return self.text;
        };
        self.diagnostics.push(too_many_symbols(Span::new(at, at + c.len_utf8())));
        ""
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    pub fn declare_state(&mut self, name: Span, is_inclusive: bool) {
        self.states.entry(&self.text[name.range()]).or_insert(State { span: Some(name), is_inclusive });
    }

    /// The states that a `<A,B>` list and the open scopes give. `*` names them all.
    pub fn states_in(&mut self, list: Option<Pair<impl RuleType>>) -> Vec<ModeId> {
        let mut modes = self.scopes.last().map(|scope| scope.1.clone()).unwrap_or_default();
        for span in list.into_iter().flat_map(Pair::into_inner).map(|name| span_of(&name)) {
            match (&self.text[span.range()], self.states.get_index_of(&self.text[span.range()])) {
                ("*", _) => modes = (0..self.states.len()).map(ModeId::new).collect(),
                (_, Some(index)) => modes.push(ModeId::new(index)),
                (name, None) => {
                    let directive = if self.notation == Notation::Flex { "%x" } else { "%xstate" };
                    let cure = tr!("declare it above the rules, with `{directive} {name}`", directive, name);
                    let mistake = self.unknown(
                        Problem::UndefinedMode,
                        |name| tr!("unknown state `{name}`", name),
                        span,
                        self.states.keys().copied(),
                        cure,
                    );
                    self.diagnostics.push(*mistake);
                }
            }
        }
        modes.sort_unstable();
        modes.dedup();
        modes
    }

    /// The error for a name that is none of `known`.
    pub fn unknown<'k>(
        &self,
        problem: Problem,
        cause: fn(&str) -> String,
        span: Span,
        known: impl Iterator<Item = &'k str>,
        cure: String,
    ) -> Refusal {
        let name = &self.text[span.range()];
        // Each search reads every name, and only so many errors are shown.
        let slip = if self.diagnostics.len() < Diagnostic::MAX_SHOWN { nearest(name, known) } else { None };
        let cure = slip.map_or(cure, |meant| tr!("did you mean `{meant}`?", meant));
        refusal(problem, span, cause(name), cure)
    }

    pub fn open_scope(&mut self, span: Span, modes: Vec<ModeId>) {
        if self.scopes.len() == MAX_NESTING {
            self.diagnostics.push(too_deep(span, tr!("this scope")));
        }
        let is_kept = self.scopes.len() < MAX_NESTING;
        self.scopes.push((span, if is_kept { modes } else { Vec::new() }));
    }

    pub fn close_scope(&mut self, span: Span) {
        if self.scopes.pop().is_none() {
            self.refuse(
                Problem::Unopened,
                span,
                tr!("this `}` closes nothing"),
                tr!("remove it, or write `\"}\"` for the character"),
            );
        }
    }

    /// Adds a rule. With no `action`, it shares the next rule's.
    pub fn add_rule(&mut self, span: Span, head: Option<Head>, mut modes: Vec<ModeId>, action: Option<Span>) {
        if self.rules_in_states > MAX_RULES_IN_STATES {
            return;
        }
        let is_scoped = !modes.is_empty();
        if !is_scoped {
            let states = self.states.values().enumerate().filter(|(_, state)| state.is_inclusive || head.is_none());
            modes = states.map(|(index, _)| ModeId::new(index)).collect();
        }
        self.rules_in_states += modes.len();
        if self.rules_in_states > MAX_RULES_IN_STATES {
            let cause =
                tr!("this rule passes the limit of {limit} rules in all states", limit = grouped(MAX_RULES_IN_STATES));
            self.refuse(
                Problem::GrammarTooLarge,
                span,
                cause,
                tr!("a rule counts once for each of its states: make more of the states exclusive"),
            );
        }
        self.sharing.push(SourceRule { span, head, modes, is_scoped, action: Span::default() });
        if let Some(action) = action {
            self.rules.extend(self.sharing.drain(..).map(|rule| SourceRule { action, ..rule }));
        }
    }

    /// Reports what the end of the rules leaves open, unless an earlier mistake may be the cause.
    pub fn end_rules(&mut self) {
        if self.has_errors() {
            return;
        }
        if let Some(&(span, _)) = self.scopes.last() {
            self.refuse(
                Problem::Unclosed,
                span,
                tr!("this scope is not closed"),
                tr!("add a line with `}` after its last rule"),
            );
        }
        if let Some(span) = self.sharing.last().map(|rule| rule.span) {
            self.refuse(
                Problem::MissingAction,
                span,
                tr!("this rule shares the next one's action, but none follows"),
                tr!("put an action in place of `|`"),
            );
        }
        if self.rules.is_empty() && !self.has_errors() {
            let cure =
                tr!("after the `%%` that starts the rules, add one at the start of a line: `[a-z]+ { return WORD; }`");
            self.refuse(Problem::NoToken, None, tr!("the spec has no rule, so it defines no token"), cure);
        }
    }

    /// Checks what needs every macro, and hands over the diagnostics. With no error, gives the macros' shapes.
    pub fn finish(&mut self, diagnostics: &mut Vec<Diagnostic>) -> Option<Shapes> {
        let shapes = self.accept(Shapes::of_macros(&self.helpers));
        if let Some(shapes) = shapes.as_ref().filter(|_| self.notation == Notation::Jflex) {
            let is_refused = |head: &Head| head.context.is_some() && shapes.of(&head.pattern).may_be_empty;
            for rule in self.rules.iter().filter(|rule| rule.head.as_ref().is_some_and(is_refused)) {
                let error = Diagnostic::error(
                    Problem::MisplacedContext,
                    rule.span,
                    tr!("in JFlex, what precedes a trailing context cannot be empty"),
                );
                self.diagnostics.push(error.help(tr!("make it take a character, as with `+` in place of `*`")));
            }
        }
        let shapes = shapes.filter(|_| !self.has_errors());
        diagnostics.append(&mut self.diagnostics);
        shapes
    }

    /// The model of all but the rules and their classes.
    pub fn spec_without_rules(&self) -> Spec {
        let mode_call = if self.notation == Notation::Flex { "BEGIN" } else { "yybegin" };
        Spec {
            helpers: self.helpers.clone(),
            modes: self.states.iter().map(|(&name, state)| Mode::plain(name, state.span)).collect(),
            caseless: self.caseless,
            must_pop_modes: false,
            line_ends: self.line_ends.clone(),
            conventions: Conventions { needs_no_token: true, mode_call: Some(mode_call), ..Conventions::default() },
            ..Spec::new(self.notation)
        }
    }

    /// The model of one rule, which is named by its pattern. One for `<<EOF>>` matches no text.
    pub fn model_of(&self, rule: &SourceRule, emit: Emit) -> Rule {
        let line = lines(&self.text[rule.span.range()]).next().map_or("", |(_, line)| line);
        let shown = first_chars(line, MAX_NAME_LENGTH);
        let name = visible(shown) + if shown.len() < rule.span.range().len() { "…" } else { "" };
        let nothing = Head { pattern: Pattern::NOTHING, context: None, at_line_start: false };
        let Head { pattern, context, at_line_start } = rule.head.clone().unwrap_or(nothing);
        Rule { context, at_line_start, modes: rule.modes.clone(), ..Rule::new(name, rule.span, pattern, emit) }
    }
}
