//! Which rules match the same text, and which of them takes it.
//!
//! The rules that one definition expands to share a span, and are judged as one.

use foldhash::HashSet;
use indexmap::IndexMap;

use super::Stages;
use super::words::ShortestWords;
use crate::charset::CharSet;
use crate::dfa::Accept;
use crate::diagnostic::{Diagnostic, Severity};
use crate::ids::{DfaStateId, ModeId, RuleId, TokenId};
use crate::source::Span;
use crate::spec::{Emit, Notation, Pattern, Rule, Spec};

/// How many of the rules that take another's text are named.
const MOST_NAMED: usize = 3;

/// How one definition fares.
struct Record {
    rule: RuleId,
    /// Whether it is there to take what other rules leave.
    is_last_resort: bool,
    matches_empty_word: bool,
    has_won: bool,
    /// The definitions that take some of its text, each with the first state in which it does.
    defeats: IndexMap<Span, Defeat>,
}

impl Record {
    fn new(rule: RuleId) -> Self {
        Self { rule, is_last_resort: false, matches_empty_word: false, has_won: false, defeats: IndexMap::new() }
    }
}

struct Defeat {
    loser: RuleId,
    winner: RuleId,
    state: DfaStateId,
}

pub(super) struct Contest<'c> {
    spec: &'c Spec,
    words: &'c ShortestWords,
    records: IndexMap<Span, Record>,
    /// For each rule, the first state in which it wins.
    wins: Vec<Option<DfaStateId>>,
    /// For each rule, the one whose pattern leads to it. They differ only under a classroom `S`.
    roots: Vec<RuleId>,
}

impl<'c> Contest<'c> {
    pub fn hold(stages: &Stages<'c>, words: &'c ShortestWords) -> Self {
        let spec = stages.spec;
        let mut roots: Vec<_> = (0..spec.rules.len()).map(RuleId::new).collect();
        for (root, accepts) in stages.nfa.states.iter().filter_map(|row| Some((row.rule?, &row.accepts))) {
            accepts.iter().for_each(|rule| roots[rule.index()] = root);
        }
        let mut contest = Self { spec, words, records: IndexMap::new(), wins: vec![None; spec.rules.len()], roots };
        let at_end: HashSet<_> = spec.modes.iter().filter_map(|mode| mode.at_end).collect();
        for rule in (0..spec.rules.len()).map(RuleId::new).filter(|rule| !at_end.contains(rule)) {
            let record = contest.records.entry(spec[rule].span).or_insert_with(|| Record::new(rule));
            let is_error = spec[rule].action.emit.token() == Some(TokenId::ERROR);
            record.is_last_resort |= is_error || is_catch_all(&spec[rule].pattern);
        }
        for &state in &words.order {
            if let Some(accept) = stages.pruned.dfa.accept(state) {
                let subset = &stages.determinized.subsets[stages.pruned.kept[state.index()].index()];
                stages.nfa.accepted_by(subset).into_iter().for_each(|rule| contest.record(rule, state, accept));
            }
        }
        contest
    }

    fn record(&mut self, rule: RuleId, state: DfaStateId, accept: Accept) {
        let spec = self.spec;
        let Some(record) = self.records.get_mut(&spec[rule].span) else { return };
        let Some(last) = self.words.last_char(state) else { return record.matches_empty_word = true };
        // Inside a word no literal matches, and a rule that may end there gets its turn.
        let is_word = |&mode: &ModeId| spec[mode].word_chars.as_ref().is_some_and(|set| set.contains(last));
        let wins_in_word =
            accept.in_word == Some(rule) && spec[rule].may_end_in_word() && spec[rule].modes.iter().any(is_word);
        // Within one classroom grammar a tie is only nondeterminism, which is the exercise.
        if self.roots[rule.index()] == self.roots[accept.rule.index()] || wins_in_word {
            record.has_won = true;
            self.wins[rule.index()].get_or_insert(state);
        } else if spec[accept.rule].span != spec[rule].span {
            record.defeats.entry(spec[accept.rule].span).or_insert(Defeat { loser: rule, winner: accept.rule, state });
        }
    }

    pub fn ever_wins(&self, rule: RuleId) -> bool {
        self.wins[rule.index()].is_some()
    }

    /// A shortest text that `rule` takes.
    pub fn example(&self, rule: RuleId) -> Option<String> {
        self.words.example(self.wins[rule.index()]?)
    }

    /// The rules that match nothing, match the empty word or never win. `known_dead` are reported already.
    pub fn idle_rules(&self, known_dead: &HashSet<Span>) -> impl Iterator<Item = Diagnostic> {
        self.records.iter().flat_map(|(span, record)| {
            let rule = &self.spec[record.rule];
            let has_text = record.has_won || !record.defeats.is_empty();
            let is_dead = !has_text && !record.matches_empty_word && !known_dead.contains(span);
            let dead = is_dead.then(|| {
                Diagnostic::warning(*span, format!("{} matches nothing", rule.name))
                    .help("look for a recursion with no way out, an empty class, or a `!` that excludes every text")
            });
            let empty = record.matches_empty_word.then(|| empty_word(rule, has_text));
            [dead, empty, (has_text && !record.has_won).then(|| self.never_wins(record))].into_iter().flatten()
        })
    }

    fn never_wins(&self, record: &Record) -> Diagnostic {
        let rule = &self.spec[record.rule];
        let takers: Vec<_> = record.defeats.values().map(|defeat| &self.spec[defeat.winner]).collect();
        let mut names: Vec<_> = takers.iter().take(MOST_NAMED).map(|taker| taker.name.clone()).collect();
        names.extend((takers.len() > MOST_NAMED).then(|| "others".into()));
        let who = match &names[..] {
            [first @ .., last] if !first.is_empty() => format!("{} and {last} take", first.join(", ")),
            _ => format!("{} takes", names.concat()),
        };
        let only_repeats = takers.iter().all(|taker| taker.name == rule.name && taker.action == rule.action);
        let is_harmless = only_repeats && self.spec.notation == Notation::Bnf;
        let cure = if only_repeats {
            "remove it: it adds nothing".into()
        } else if let Some(other) = takers.iter().find(|taker| !taker.is_literal || rule.is_literal) {
            format!("on a tie the earlier rule wins: move it above {}, or remove it", other.name)
        } else {
            "on a tie a literal wins, wherever it stands: remove the literal or this rule".into()
        };
        let severity = if is_harmless { Severity::Note } else { Severity::Warning };
        let cause = format!("{} can never win: {who} all its text", rule.name);
        let finding = Diagnostic::new(severity, rule.span, cause).help(cure);
        let mark = |finding: Diagnostic, taker: &&Rule| finding.related(taker.span, "this rule takes it");
        takers.iter().take(MOST_NAMED).fold(finding, mark).example(self.words.example(record.defeats[0].state))
    }

    /// One note for each two rules that share some text, where the loser still wins other text.
    pub fn overlaps(&self) -> impl Iterator<Item = Diagnostic> {
        let losers = self.records.values().filter(|record| record.has_won);
        losers.flat_map(|record| self.surprising_defeats(record)).map(|defeat| {
            let (winner, loser) = (&self.spec[defeat.winner], &self.spec[defeat.loser]);
            let cause = format!("{0} and {1} overlap: {0} takes the text that both match", winner.name, loser.name);
            Diagnostic::note(loser.span, cause)
                .related(winner.span, "this rule wins the tie")
                .help("on a tie the earlier rule wins: swap the two if that is not meant")
                .example(self.words.example(defeat.state))
        })
    }

    /// Keywords are meant to win over identifiers, and every rule over a last resort.
    fn surprising_defeats<'r>(&'r self, record: &'r Record) -> impl Iterator<Item = &'r Defeat> {
        let is_identifier = !is_word_list(&self.spec[record.rule].pattern);
        record.defeats.values().filter(move |defeat| {
            let winner = &self.spec[defeat.winner];
            let is_keyword = || winner.is_literal || is_identifier && is_word_list(&winner.pattern);
            !(record.is_last_resort || winner.action == self.spec[defeat.loser].action || is_keyword())
        })
    }
}

fn empty_word(rule: &Rule, has_text: bool) -> Diagnostic {
    // `" "*` is how many people write a skip rule, and it skips the same.
    let severity = if has_text && rule.action.emit == Emit::Skip { Severity::Note } else { Severity::Warning };
    let cause = format!("{} matches {}the empty word", rule.name, if has_text { "" } else { "only " });
    Diagnostic::new(severity, rule.span, cause)
        .help("no empty match is ever taken: make the rule need a character, as `+` does and `*` does not")
        .example(Some(String::new()))
}

/// Whether the pattern spells out its words, in one letter case or in any.
fn is_word_list(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Text(_) => true,
        Pattern::Class(set) => set.chars().next().is_some_and(|c| set.minus(&CharSet::single(c).caseless()).is_empty()),
        Pattern::Sequence(parts) | Pattern::Choice(parts) => !parts.is_empty() && parts.iter().all(is_word_list),
        _ => false,
    }
}

/// Whether the pattern is `.` or the like: one character, whichever no other rule wants.
fn is_catch_all(pattern: &Pattern) -> bool {
    pattern.alternatives().iter().any(|each| matches!(each, Pattern::Class(set) if set.contains(char::MAX)))
}
