//! A file as a set of words, as a course in formal languages sees it.
//!
//! A word is a text that some token's rule matches whole, and it may be empty. So the words of
//! `*<a> ::= "a"*`, `<k> ::= "if"` and `-<blank> ::= " "` are those of `a*|if`.
//!
//! [`Words::of`] takes the lexer's NFA, drops the skip and error rules, and gives the others one
//! class. The usual stages then make the textbook's DFA and minimal DFA of that.

use std::collections::VecDeque;

use crate::automata::dfa::Dfa;
use crate::grammar::spec::{Action, Emit, Keep, Mode, Notation, Rule, Spec, WORD_CLASS};
use crate::lexer::{BuildError, Lexer};
use crate::text::charset::{Alphabet, CharSet, strangeness};
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::ids::{DfaStateId, ModeId, RuleId, TokenId};
use crate::text::tr;

/// How many steps a comparison may take for each state that a DFA may have.
const MAX_STEPS_PER_STATE: usize = 1_000;

/// The words of a file, as a lexer with one class whose automata accept just those.
pub struct Words(Lexer);

/// What a comparison of two sets of words finds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Same,
    /// A shortest word that only one has, and whether that is the first (0) or the second (1).
    Different {
        word: String,
        accepted_by: usize,
    },
    /// It passed this limit on steps.
    Undecided(usize),
}

impl Words {
    /// # Errors
    /// Each token that depends on more than its own text, and so is no set of words.
    pub fn of(lexer: &Lexer) -> Result<Self, BuildError> {
        let spec = lexer.spec();
        let mut diagnostics = lexer.warnings().to_vec();
        diagnostics.extend(refusals(spec).take(Diagnostic::MAX_KEPT));
        if spec.notation == Notation::Bnf && spec.rules.iter().all(|rule| rule.is_literal) {
            let cause = tr!("the grammar has only plain rules, so each terminal is a word on its own");
            let cure = tr!("for the words that a rule derives, mark it `*` and those that it mentions `+`");
            diagnostics.push(Diagnostic::note(Problem::NotWords, None, cause).help(cure));
        }
        let nfa = lexer.nfa().only(|rule| gives_token(&spec[rule]));
        lexer.with_automaton(with_one_class(spec), nfa, diagnostics).map(Self)
    }

    /// The lexer whose stages are the automata of the words.
    pub fn lexer(&self) -> &Lexer {
        &self.0
    }

    pub fn contains(&self, word: &str) -> bool {
        accepts(self.dfa(), self.dfa().walk(self.start(), word))
    }

    fn dfa(&self) -> &Dfa {
        &self.0.pruned().dfa
    }

    fn start(&self) -> DfaStateId {
        self.dfa().starts()[0].state
    }

    /// Hopcroft and Karp's algorithm: walks both automata at once, shortest words first.
    ///
    /// The two states that a word leads to must be alike, so they are joined into one group. A pair
    /// that is in one group already needs no visit, so there are fewer visits than states.
    pub fn compare(&self, other: &Self) -> Outcome {
        let dfas = [self.dfa(), other.dfa()];
        let letters = letters(dfas);
        let max_steps = self.0.max_states.saturating_mul(MAX_STEPS_PER_STATE);
        let mut groups = Groups::new(dfas);
        let starts = [Some(self.start()), Some(other.start())];
        groups.join(starts);
        // For each visit, the one before it and the letter between them.
        let mut came_from: Vec<Option<(usize, char)>> = Vec::new();
        let mut queue = VecDeque::from([(starts, None)]);
        while let Some((states, step)) = queue.pop_front() {
            let [first, second] = [0, 1].map(|side| accepts(dfas[side], states[side]));
            if first != second {
                let backwards: Vec<_> = std::iter::successors(step, |&(before, _)| came_from[before]).collect();
                let word = backwards.iter().rev().map(|&(_, letter)| letter).collect();
                return Outcome::Different { word, accepted_by: usize::from(second) };
            }
            let visit = came_from.len();
            if visit.saturating_mul(letters.len()) > max_steps {
                return Outcome::Undecided(max_steps);
            }
            came_from.push(step);
            for &letter in &letters {
                let targets = [0, 1].map(|side| dfas[side].step(states[side]?, letter));
                if groups.join(targets) {
                    queue.push_back((targets, Some((visit, letter))));
                }
            }
        }
        Outcome::Same
    }
}

fn gives_token(rule: &Rule) -> bool {
    rule.action.emit.token().is_some_and(|class| class != TokenId::ERROR)
}

fn refusals(spec: &Spec) -> impl Iterator<Item = Diagnostic> {
    spec.rules.iter().enumerate().filter_map(|(index, rule)| {
        let is_at_end = spec.modes.iter().any(|mode| mode.at_end == Some(RuleId::new(index)));
        let name = &rule.name;
        let reason = match rule.action {
            Action { emit: Emit::Stop { .. }, .. } => tr!("{name} has an action that cannot be read", name),
            Action { starts_next_token: true, .. } => tr!("{name} starts the next token with `more`", name),
            Action { emit: Emit::OneOf(_), .. } => tr!("{name} has an action that is run for each match", name),
            _ if !gives_token(rule) || is_at_end => return None,
            Action { ends_line: true, .. } => tr!("{name} comes from `%indent`", name),
            _ if rule.unless.is_some() => tr!("{name} looks ahead with `(?! …)`", name),
            _ if rule.closer.is_some() => tr!("{name} has a closer that repeats its opener", name),
            _ if rule.context.is_some() => tr!("{name} has trailing context", name),
            _ if rule.at_line_start => tr!("{name} is anchored at the start of a line", name),
            _ if !rule.modes.contains(&ModeId::MAIN) => {
                tr!("{name} is a token of mode {mode}", name, mode = spec[*rule.modes.first()?].name)
            }
            Action { keep: Keep::First(0), .. } => tr!("{name} takes no text", name),
            Action { keep: Keep::First(_) | Keep::AllBut(1..), .. } => tr!("{name} gives text back", name),
            Action { from_mode_entry: true, .. } => tr!("{name} takes in skipped text", name),
            _ => return None,
        };
        let cause = tr!("the file is not a set of words: {reason}", reason);
        let cure = tr!("leave out `--words`, to treat it as a lexer");
        Some(Diagnostic::error(Problem::NotWords, rule.span, cause).help(cure))
    })
}

/// `spec` with nothing that could tell two words apart. The rules keep their numbers, which the NFA uses.
fn with_one_class(spec: &Spec) -> Spec {
    let mut plain = Spec::new(spec.notation);
    let class = plain.add_token(WORD_CLASS);
    plain.modes.push(Mode::plain("main", None));
    plain.helpers = spec.helpers.clone();
    plain.conventions = spec.conventions;
    plain.conventions.is_set_of_words = true;
    for rule in &spec.rules {
        plain.rules.push(Rule::new(&rule.name, rule.span, rule.pattern.clone(), Emit::Token(class)));
    }
    plain
}

/// `None` is the error state.
fn accepts(dfa: &Dfa, state: Option<DfaStateId>) -> bool {
    state.is_some_and(|state| dfa.accept(state).is_some())
}

/// One character from each class that neither automaton can tell apart, the plainest first.
fn letters(dfas: [&Dfa; 2]) -> Vec<char> {
    let alphabet = Alphabet::new(dfas.iter().flat_map(|dfa| dfa.alphabet().classes()));
    let mut letters: Vec<_> = alphabet.classes().iter().filter_map(CharSet::example).collect();
    letters.sort_by_key(|&c| strangeness(c));
    letters
}

/// Union-find over the error state, the states of the first automaton, and those of the second.
struct Groups {
    parents: Vec<usize>,
    /// The number of each automaton's first state.
    offsets: [usize; 2],
}

impl Groups {
    fn new(dfas: [&Dfa; 2]) -> Self {
        let [first, second] = dfas.map(|dfa| dfa.states().len());
        Self { parents: (0..1 + first + second).collect(), offsets: [1, 1 + first] }
    }

    /// Joins the groups of two states, and returns whether they were apart.
    fn join(&mut self, states: [Option<DfaStateId>; 2]) -> bool {
        let [a, b] = [0, 1].map(|side| self.root(states[side].map_or(0, |state| self.offsets[side] + state.index())));
        self.parents[a.max(b)] = a.min(b);
        a != b
    }

    fn root(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }
}
