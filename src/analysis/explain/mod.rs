//! Why a text becomes its tokens.
//!
//! [`Steps`] observes a scan, and keeps a few numbers for each token, blank and error. An [`Explainer`] walks
//! one of those again and gives all the facts, as an [`Explanation`]. `output::explanation` puts them
//! into sentences. So a caller can skip cheaply to the one step that it wants.
//!
//! States are those of the pruned DFA, and offsets count the bytes of the text.

mod steps;

use std::ops::Range;

use indexmap::{IndexMap, IndexSet};
use serde::Serialize;
use steps::{Configuration, Walk};
pub use steps::{Step, Steps};

use crate::lexer::Lexer;
use crate::scan::Fault;
use crate::text::charset::CharSet;
use crate::text::ids::{DfaStateId, NfaStateId, RuleId, TokenId};
use crate::text::{Line, Locator, in_english, label};

/// A longer walk keeps half this many moves at each end.
const MAX_MOVES: usize = 400;
/// The scanner stops where its memo knows that a walk will fail. An explanation shows how it would
/// fail, if that takes no more than this many characters.
const MAX_MOVES_PAST_MEMO: usize = 16_000;

/// All that can be said of one step of a scan.
#[derive(Clone, Debug, Serialize)]
pub struct Explanation<'a> {
    pub kind: Kind,
    /// The class on the tape, or the name of the skip rule. A blank has none.
    pub class: Option<&'a str>,
    pub lexeme: &'a str,
    pub span: Range<usize>,
    pub mode: &'a str,
    pub next_mode: &'a str,
    /// `None` for what the end of the input brings about.
    pub walk: Option<Trace>,
    /// The rules that matched some of the text, each with its longest match. The winner is first.
    pub matches: Vec<Match<'a>>,
    /// For an error that no rule names, what could have come where the walk stopped.
    pub expected: Option<Expected<'a>>,
    /// If the winner's action was run: the variables that decided it, each with the value that it had.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub variables: Vec<(String, String)>,
    /// For an error, the scanner's message, which is in English as on a tape.
    pub message: Option<String>,
    #[serde(skip)]
    pub fault: Option<Fault>,
    /// Whether `%indent` has made it, out of no text.
    #[serde(skip)]
    pub is_layout: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Token,
    /// The match of a skip rule.
    Skipped,
    Blank,
    Error,
}

/// A walk through the pruned DFA.
#[derive(Clone, Debug, Serialize)]
pub struct Trace {
    pub start: Point,
    pub moves: Vec<Move>,
    /// How many moves are left out of the middle of `moves`.
    pub omitted: usize,
    /// Where the longest match ends.
    pub last_accepting: Option<Point>,
    pub stop: Point,
    /// The character that has no transition there. `None` at the end of the text.
    pub stopped_by: Option<char>,
    /// That character has a transition after all, but an earlier walk found that it leads to no match.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_known_to_fail: bool,
    /// The text that was read, and will be read again for the next token.
    pub given_back: Range<usize>,
}

/// A state, and the offset at which the walk is in it.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Point {
    pub state: usize,
    pub offset: usize,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Move {
    pub char: char,
    /// The state after the character.
    pub state: usize,
    /// The offset after the character.
    pub offset: usize,
    /// Whether a match ends here. In a final state none does, if it is a literal's and would split a word.
    pub accepts: bool,
}

#[derive(Clone, Debug, Serialize)]
pub struct Match<'a> {
    /// The rule's index in the spec.
    pub rule: usize,
    pub name: &'a str,
    /// The line of the grammar that defines the rule.
    pub line: u64,
    /// The included file that has this line, unless the grammar's own does.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<&'a str>,
    /// Where its match ends, with any trailing context.
    pub end: usize,
    pub verdict: Verdict,
}

/// How a rule's match fared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Wins,
    /// As long as the winner, which is a literal.
    LosesToLiteral,
    /// As long as the winner, which comes earlier in the grammar.
    LosesToEarlier,
    /// What follows is what its `(?! …)` forbids.
    Forbidden,
    /// A literal that would end inside a word.
    InsideWord,
    Shorter,
}

#[derive(Clone, Debug, Serialize)]
pub struct Expected<'a> {
    /// The characters that have a transition, as a label. `None` if there is none.
    pub chars: Option<String>,
    /// Whether a separator or the end of the text would have ended a match here.
    pub separator: bool,
    /// The names of the rules that those characters lead towards.
    pub towards: Vec<&'a str>,
}

/// Explains the steps of one text.
pub struct Explainer<'a> {
    pub lexer: &'a Lexer,
    pub text: &'a str,
    /// For each rule, its line in the grammar.
    lines: Vec<u64>,
}

impl<'a> Explainer<'a> {
    pub fn new(lexer: &'a Lexer, text: &'a str) -> Self {
        let mut starts: Vec<_> = lexer.spec().rules.iter().map(|rule| rule.span.start).zip(0..).collect();
        starts.sort_unstable();
        let (mut lines, mut locator) = (vec![0; starts.len()], Locator::new());
        for (start, rule) in starts {
            lines[rule] = locator.locate(lexer.source(), start).line;
        }
        Self { lexer, text, lines }
    }

    pub fn steps(&self) -> Steps<'a> {
        Steps::new(self.lexer, self.text)
    }

    pub fn explain(&self, step: &Step) -> Explanation<'a> {
        let (spec, lexeme) = (self.lexer.spec(), &self.text[step.span.clone()]);
        let (kind, class) = match (step.fault, step.rule) {
            (Some(_), _) => (Kind::Error, Some(spec[TokenId::ERROR].name.as_str())),
            (None, None) => (Kind::Blank, None),
            (None, Some(_)) if let Some(class) = step.class => (Kind::Token, Some(spec[class].name.as_str())),
            (None, Some(rule)) if spec[rule].action.ends_line => (Kind::Blank, None),
            (None, Some(rule)) => (Kind::Skipped, Some(spec.class_name(rule))),
        };
        let at_end = || step.rule.map(|rule| self.matched(rule, step.span.end, Verdict::Wins)).into_iter().collect();
        let walk = step.walk.map(|walk| self.followed_on(walk));
        let is_unforeseen = step.fault.is_some_and(|fault| !fault.is_fatal() && fault != Fault::NoCloser);
        Explanation {
            kind,
            class,
            lexeme,
            span: step.span.clone(),
            mode: &spec[step.mode].name,
            next_mode: &spec[step.next_mode].name,
            walk: walk.map(|walk| self.trace(step, walk)),
            matches: walk.map_or_else(at_end, |walk| self.matches(step, walk)),
            expected: walk.filter(|_| is_unforeseen).map(|walk| self.expected(step, walk)),
            variables: step.variables.clone(),
            message: step.fault.map(|fault| in_english(|| fault.message_in(spec, step.rule, lexeme))),
            fault: step.fault,
            is_layout: step.is_layout,
        }
    }

    /// Each character that the pruned DFA can read from `start` on, with the configuration that it leads to.
    fn moves(&self, start: Configuration, end: usize) -> impl Iterator<Item = (char, Configuration)> {
        self.text[start.offset..end].chars().scan(start, |at, c| {
            *at = Configuration {
                state: self.lexer.program().dfa().step(at.state, c)?,
                offset: at.offset + c.len_utf8(),
            };
            Some((c, *at))
        })
    }

    /// `walk` as it would be with no memo, unless that is too long.
    fn followed_on(&self, walk: Walk) -> Walk {
        match self.moves(walk.stop, self.text.len()).take(MAX_MOVES_PAST_MEMO).enumerate().last() {
            Some((index, (_, stop))) if index + 1 < MAX_MOVES_PAST_MEMO => Walk { stop, ..walk },
            _ => walk,
        }
    }

    fn trace(&self, step: &Step, walk: Walk) -> Trace {
        let program = self.lexer.program();
        let point = |place: Configuration| Point { state: place.state.index(), offset: place.offset };
        let omitted = self.text[walk.start.offset..walk.stop.offset].chars().count().saturating_sub(MAX_MOVES);
        let middle = MAX_MOVES / 2..MAX_MOVES / 2 + omitted;
        let kept = self.moves(walk.start, walk.stop.offset).enumerate().filter(|(index, _)| !middle.contains(index));
        let moves = kept.map(|(_, (char, place))| Move {
            char,
            state: place.state.index(),
            offset: place.offset,
            accepts: program
                .ends_match(place.state, program.mode(step.mode), self.text, place.offset, true)
                .is_ok_and(|ends| ends),
        });
        Trace {
            start: point(walk.start),
            moves: moves.collect(),
            omitted,
            last_accepting: walk.accepted.map(point),
            stop: point(walk.stop),
            stopped_by: self.text[walk.stop.offset..].chars().next(),
            is_known_to_fail: self.moves(walk.stop, self.text.len()).next().is_some(),
            given_back: step.span.end..walk.stop.offset.max(step.span.end),
        }
    }

    fn matches(&self, step: &Step, walk: Walk) -> Vec<Match<'a>> {
        let (spec, dfa) = (self.lexer.spec(), self.lexer.program().dfa());
        let places = self.moves(walk.start, walk.stop.offset).map(|(_, place)| place);
        let finals = places.filter(|place| dfa.accept(place.state).is_some());
        let last_visits: IndexMap<_, _> = finals.map(|place| (place.state, place.offset)).collect();
        let mut ends: IndexMap<RuleId, usize> = IndexMap::new();
        for (&state, &offset) in &last_visits {
            for rule in self.lexer.nfa().accepted_by(self.subset(state)) {
                ends.entry(rule).and_modify(|end| *end = offset.max(*end)).or_insert(offset);
            }
        }
        // A rule that is only "" matches no text. It is in the automaton only to win where nothing else does.
        ends.retain(|&rule, _| !spec.is_fallback(rule) || step.rule == Some(rule));
        let longest = walk.accepted.map(|place| place.offset);
        let verdict = |rule: RuleId, end: usize| match step.rule {
            Some(winner) if winner == rule => (longest.unwrap_or(end), Verdict::Wins),
            _ if self.lexer.program().is_forbidden_before(rule, &self.text[end..], true).is_ok_and(|is| is) => {
                (end, Verdict::Forbidden)
            }
            _ if Some(end) < longest => (end, Verdict::Shorter),
            _ if spec[rule].is_literal && self.splits_word(step, end) => (end, Verdict::InsideWord),
            Some(winner) if spec[winner].is_literal && !spec[rule].is_literal => (end, Verdict::LosesToLiteral),
            _ => (end, Verdict::LosesToEarlier),
        };
        let judged = ends.into_iter().map(|(rule, end)| (rule, verdict(rule, end)));
        let mut matches: Vec<_> = judged.map(|(rule, (end, verdict))| self.matched(rule, end, verdict)).collect();
        matches.sort_by_key(|found| (found.verdict, std::cmp::Reverse(found.end), found.rule));
        matches
    }

    fn matched(&self, rule: RuleId, end: usize, verdict: Verdict) -> Match<'a> {
        let Line { file, number: line } = self.lexer.source.line(self.lines[rule.index()]);
        Match { rule: rule.index(), name: &self.lexer.spec()[rule].name, line, file, end, verdict }
    }

    fn expected(&self, step: &Step, walk: Walk) -> Expected<'a> {
        let (spec, nfa, dfa) = (self.lexer.spec(), self.lexer.nfa(), self.lexer.program().dfa());
        let edges = dfa.edges(walk.stop.state);
        let chars = CharSet::of_ranges(edges.iter().flat_map(|(label, _)| label.ranges()).copied());
        let mut rules: Vec<_> =
            edges.iter().flat_map(|&(_, to)| self.subset(to)).filter_map(|&at| nfa[at].rule).collect();
        rules.retain(|&rule| spec[rule].action.emit.token() != Some(TokenId::ERROR));
        rules.sort_unstable();
        let towards: IndexSet<_> = rules.into_iter().map(|rule| spec[rule].name.as_str()).collect();
        let could_end = walk.stop != walk.start && dfa.accept(walk.stop.state).is_some();
        Expected {
            chars: (!chars.is_empty()).then(|| label::of_set(&chars)),
            separator: could_end && self.splits_word(step, walk.stop.offset),
            towards: towards.into_iter().collect(),
        }
    }

    fn subset(&self, state: DfaStateId) -> &'a [NfaStateId] {
        &self.lexer.determinized().subsets[self.lexer.pruned().kept[state.index()].index()]
    }

    fn splits_word(&self, step: &Step, at: usize) -> bool {
        self.lexer.program().mode(step.mode).splits_word(self.text, at)
    }
}
