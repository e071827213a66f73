//! Which rules match the same text, and which of them takes it.
//!
//! The rules that one definition expands to share a span, and are judged as one.

use foldhash::HashSet;
use indexmap::IndexMap;

use super::examples::Examples;
use super::word_lists;
use crate::automata::dfa::Accept;
use crate::grammar::spec::{Emit, Keep, Pattern, Rule, Spec};
use crate::lexer::Lexer;
use crate::text::diagnostic::{Diagnostic, Problem, Severity};
use crate::text::ids::{DfaStateId, ModeId, RuleId, TokenId};
use crate::text::{Span, tr};

/// How many of the rules that take another's text are named.
const MAX_NAMED: usize = 3;

/// How one definition fares.
struct Record {
    rule: RuleId,
    /// Whether it is there to take what other rules leave.
    is_last_resort: bool,
    matches_empty_word: bool,
    has_won: bool,
    /// In how many states it is the winner.
    states_won: usize,
    /// The definitions that take some of its text, each with the first state in which it does.
    shadowings: IndexMap<Span, Shadowing>,
}

impl Record {
    fn new(rule: RuleId) -> Self {
        Self {
            rule,
            is_last_resort: false,
            matches_empty_word: false,
            has_won: false,
            states_won: 0,
            shadowings: IndexMap::new(),
        }
    }
}

/// Both rules match the text of `state`, and `winner` takes it.
struct Shadowing {
    loser: RuleId,
    winner: RuleId,
    state: DfaStateId,
    /// In how many states that is so.
    states: usize,
}

pub(super) struct Overlaps<'c> {
    spec: &'c Spec,
    examples: &'c Examples,
    records: IndexMap<Span, Record>,
    /// For each rule, the first state in which it wins.
    wins: Vec<Option<DfaStateId>>,
    /// For each rule, the one whose pattern leads to it. They differ only under a classroom `S`.
    roots: Vec<RuleId>,
    /// For each rule, whether it spells out its words.
    is_word_list: Vec<bool>,
}

impl<'c> Overlaps<'c> {
    pub fn new(lexer: &'c Lexer, examples: &'c Examples) -> Self {
        let (spec, nfa, pruned) = (lexer.spec(), lexer.nfa(), lexer.pruned());
        let mut roots: Vec<_> = (0..spec.rules.len()).map(RuleId::new).collect();
        for row in &nfa.states {
            let Some(root) = row.root else { continue };
            for rule in &row.accepts {
                roots[rule.index()] = root;
            }
        }
        let (wins, is_word_list) = (vec![None; spec.rules.len()], word_lists::of_rules(spec));
        let mut overlaps = Self { spec, examples, records: IndexMap::new(), wins, roots, is_word_list };
        let at_end: HashSet<_> = spec.modes.iter().filter_map(|mode| mode.at_end).collect();
        for rule in (0..spec.rules.len()).map(RuleId::new).filter(|rule| !at_end.contains(rule)) {
            let record = overlaps.records.entry(spec[rule].span).or_insert_with(|| Record::new(rule));
            let is_error = spec[rule].action.emit.token() == Some(TokenId::ERROR);
            record.is_last_resort |=
                is_error || spec[rule].action.keep == Keep::First(0) || is_catch_all(&spec[rule].pattern);
        }
        // Whatever becomes of its other alternatives, a rule for the end of the input wins there.
        for &rule in &at_end {
            overlaps.records.entry(spec[rule].span).and_modify(|record| record.has_won = true);
        }
        for span in &lexer.extras.yielding_rules {
            overlaps.records.swap_remove(span);
        }
        for state in examples.texts.states() {
            let Some(accept) = pruned.dfa.accept(state) else { continue };
            let subset = &lexer.determinized().subsets[pruned.kept[state.index()].index()];
            for rule in nfa.accepted_by(subset) {
                overlaps.record(rule, state, accept, pruned.dfa.contenders(state));
            }
        }
        overlaps
    }

    /// Notes how `rule` fares in `state`, where it matches.
    fn record(&mut self, rule: RuleId, state: DfaStateId, accept: Accept, contenders: &[RuleId]) {
        let spec = self.spec;
        let Some(record) = self.records.get_mut(&spec[rule].span) else { return };
        record.matches_empty_word |= self.examples.is_start(state);
        let Some(last) = self.examples.last_char(state) else { return };
        // Inside a word no literal matches, and a rule that may end there gets its turn.
        let is_word = |&mode: &ModeId| spec[mode].word_chars.as_ref().is_some_and(|set| set.contains(last));
        let wins_in_word =
            accept.in_word == Some(rule) && spec[rule].may_end_in_word() && spec[rule].modes.iter().any(is_word);
        // A rule with `(?! …)` leaves some matches to the next.
        let contends = contenders.first() == Some(&accept.rule) && contenders.contains(&rule);
        // Within one classroom grammar a tie is only nondeterminism, which is the exercise.
        if self.roots[rule.index()] == self.roots[accept.rule.index()] || wins_in_word || contends {
            record.has_won = true;
            record.states_won += usize::from(rule == accept.rule);
            self.wins[rule.index()].get_or_insert(state);
        } else if spec[accept.rule].span != spec[rule].span {
            let first = Shadowing { loser: rule, winner: accept.rule, state, states: 0 };
            record.shadowings.entry(spec[accept.rule].span).or_insert(first).states += 1;
        }
    }

    pub fn ever_wins(&self, rule: RuleId) -> bool {
        self.wins[rule.index()].is_some()
    }

    pub fn is_last_resort(&self, rule: RuleId) -> bool {
        self.records.get(&self.spec[rule].span).is_some_and(|record| record.is_last_resort)
    }

    /// A shortest text that `rule` takes.
    pub fn example(&self, rule: RuleId) -> Option<String> {
        self.examples.of(self.wins[rule.index()]?)
    }

    /// The rules that match nothing, match the empty word or never win. `known_dead` are reported already.
    pub fn idle_rules(&self, known_dead: &HashSet<Span>) -> impl Iterator<Item = Diagnostic> {
        self.records.iter().flat_map(|(span, record)| {
            let rule = &self.spec[record.rule];
            let has_text = record.has_won || !record.shadowings.is_empty();
            let is_dead = !has_text && !record.matches_empty_word && !known_dead.contains(span);
            let mut findings = Vec::new();
            if is_dead {
                let cause = tr!("{name} matches nothing", name = rule.name);
                findings.push(Diagnostic::warning(Problem::DeadRule, *span, cause).help(tr!(
                    "look for a recursion with no way out, an empty class, or a `!` that excludes every text"
                )));
            }
            // `" "*` is how many people write a skip rule, and it skips the same.
            if record.matches_empty_word && !(has_text && rule.action.emit == Emit::Skip) {
                findings.push(empty_word(rule, has_text));
            }
            if has_text && !record.has_won {
                findings.push(self.never_wins(record));
            }
            findings
        })
    }

    fn never_wins(&self, record: &Record) -> Diagnostic {
        let rule = &self.spec[record.rule];
        let takers: Vec<_> = record.shadowings.values().map(|shadowing| &self.spec[shadowing.winner]).collect();
        let names: Vec<_> = takers.iter().take(MAX_NAMED).map(|taker| taker.name.as_str()).collect();
        let name = &rule.name;
        let cause = match &names[..] {
            _ if takers.len() > MAX_NAMED => {
                tr!("{name} can never win: {rules} and others take all its text", name, rules = names.join(", "))
            }
            [first @ .., last] if !first.is_empty() => {
                tr!("{name} can never win: {rules} and {last} take all its text", name, rules = first.join(", "), last)
            }
            _ => tr!("{name} can never win: {rule} takes all its text", name, rule = names.concat()),
        };
        let only_repeats = takers.iter().all(|taker| taker.name == rule.name && taker.action == rule.action);
        let is_harmless = only_repeats && self.spec.conventions.merges_definitions;
        let cure = if only_repeats {
            tr!("remove it: it adds nothing").into()
        } else if rule.action.ends_line {
            leave_line_ends().into()
        } else if self.spec.is_fallback(record.rule) {
            tr!("a rule that is only \"\" fires where nothing else matches: narrow the other rules, or remove it")
                .into()
        } else if let Some(other) = takers.iter().find(|taker| !taker.is_literal || rule.is_literal) {
            tr!("on a tie the earlier rule wins: move it above {name}, or remove it", name = other.name)
        } else {
            tr!("on a tie a literal wins, wherever it stands: remove the literal or this rule").into()
        };
        let severity = if is_harmless { Severity::Note } else { Severity::Warning };
        let mut finding = Diagnostic::new(Problem::ShadowedRule, severity, rule.span, cause).help(cure);
        for taker in takers.iter().take(MAX_NAMED) {
            finding = finding.related(taker.span, tr!("this rule takes it"));
        }
        finding.example(self.examples.of(record.shadowings[0].state))
    }

    /// One note for each two rules that share some text, where the loser still wins other text and is no last resort.
    pub fn partly_shadowed_rules(&self) -> impl Iterator<Item = Diagnostic> {
        let losers = self.records.values().filter(|record| record.has_won && !record.is_last_resort);
        let shadowings = losers.flat_map(|record| record.shadowings.values());
        shadowings.filter(|shadowing| !self.is_meant(shadowing)).map(|shadowing| {
            let (winner, loser) = (&self.spec[shadowing.winner], &self.spec[shadowing.loser]);
            let cause = tr!(
                "{winner} and {loser} overlap: {winner} takes the text that both match",
                winner = winner.name,
                loser = loser.name
            );
            let cure = if loser.action.ends_line {
                leave_line_ends()
            } else if winner.closer.is_some() {
                tr!(
                    "an opener competes by its own length, so a longer match hides it: make this rule stop short of one"
                )
            } else {
                tr!("on a tie the earlier rule wins: swap the two if that is not meant")
            };
            Diagnostic::note(Problem::OverlappingRules, loser.span, cause)
                .related(winner.span, tr!("this rule wins the tie"))
                .help(cure)
                .example(self.examples.of(shadowing.state))
        })
    }

    /// A keyword is meant to win over an identifier, and a special case over the general rule.
    fn is_meant(&self, shadowing: &Shadowing) -> bool {
        let (winner, loser) = (&self.spec[shadowing.winner], &self.spec[shadowing.loser]);
        if winner.closer != loser.closer || loser.action.ends_line {
            return false;
        }
        let spells_words = self.is_word_list[shadowing.winner.index()];
        let is_keyword = winner.is_literal || spells_words && !self.is_word_list[shadowing.loser.index()];
        // With the two swapped, such a winner would win nothing.
        let lies_within = self.records.get(&winner.span).is_some_and(|record| record.states_won == shadowing.states);
        let is_special_case =
            lies_within && (spells_words || winner.at_line_start || winner.action.emit == loser.action.emit);
        is_keyword || is_special_case || winner.action == loser.action
    }
}

fn leave_line_ends() -> &'static str {
    tr!("a line end inside a match ends no line: keep \\r and \\n out of the other rule")
}

fn empty_word(rule: &Rule, has_text: bool) -> Diagnostic {
    let cause = if has_text {
        tr!("{name} matches the empty word", name = rule.name)
    } else {
        tr!("{name} matches only the empty word", name = rule.name)
    };
    Diagnostic::warning(Problem::MatchesEmptyWord, rule.span, cause)
        .help(tr!("no empty match is ever taken: make the rule need a character, as `+` does and `*` does not"))
        .example(Some(String::new()))
}

/// Whether the pattern is `.` or the like: one character, whichever no other rule wants.
fn is_catch_all(pattern: &Pattern) -> bool {
    pattern.alternatives().iter().any(|each| matches!(each, Pattern::Class(set) if set.contains(char::MAX)))
}
