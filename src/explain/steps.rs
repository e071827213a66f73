//! The scanning rule again, keeping what the scanner forgets: its walks, blanks and skipped text.
//!
//! This is written for clarity, and a test holds it to the real scanner. It has no memo, so
//! look-ahead can cost time quadratic in the text. It stops when a budget linear in the text is spent.

use std::ops::Range;

use crate::ids::{DfaStateId, ModeId, RuleId};
use crate::pipeline::Lexer;
use crate::scan::{MAX_EMPTY_MATCHES, find_quote_end};
use crate::spec::{Emit, Keep, ModeChange};
use crate::table::{Fault, ModeTable, Table};

/// How many bytes all the walks may read: this many, and [`BUDGET_PER_BYTE`] for each of the text.
const BUDGET: usize = 2_000_000;
const BUDGET_PER_BYTE: usize = 8;

/// A state of the pruned DFA, and the offset in the text at which a walk is in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub state: DfaStateId,
    pub offset: usize,
}

/// One search for the longest match.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Walk {
    pub start: Place,
    /// The end of the longest match that is not empty.
    pub accepted: Option<Place>,
    /// Where the text ended, or its next character had no transition.
    pub stop: Place,
}

/// One token, skipped match, blank or error.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    /// The lexeme. It starts before the walk if the token takes in text skipped since its mode began.
    pub span: Range<usize>,
    pub mode: ModeId,
    pub next_mode: ModeId,
    /// `None` for what the end of the input brings about.
    pub walk: Option<Walk>,
    /// The rule with the longest match, even if the separator rule then makes an error of it.
    pub rule: Option<RuleId>,
    pub fault: Option<Fault>,
}

/// The steps of a scan, in order.
pub(crate) struct Steps<'a> {
    table: &'a Table,
    text: &'a str,
    position: usize,
    mode: ModeId,
    stack: Vec<ModeId>,
    /// The text that pushed the bottom of the stack.
    opener: Range<usize>,
    /// Where the skipped text begins that the next token may take in.
    collected_from: Option<usize>,
    /// Where matches last took no text, and how many more may do so there.
    empty_matches: Option<(usize, usize)>,
    has_ended: bool,
    budget: usize,
}

impl<'a> Steps<'a> {
    pub fn new(lexer: &'a Lexer, text: &'a str) -> Self {
        Self {
            table: &lexer.table,
            text,
            position: 0,
            mode: ModeId::MAIN,
            stack: Vec::new(),
            opener: 0..0,
            collected_from: None,
            empty_matches: None,
            has_ended: false,
            budget: BUDGET + BUDGET_PER_BYTE * text.len(),
        }
    }

    /// The offset at which the steps ended for want of budget, if they did.
    pub fn gave_up_at(&self) -> Option<usize> {
        (self.budget == 0 && !self.has_ended && self.position < self.text.len()).then_some(self.position)
    }

    fn mode_table(&self) -> &'a ModeTable {
        &self.table.modes[self.mode.index()]
    }

    fn walk(&self, first: char) -> Walk {
        let dfa = self.table.dfa();
        let starts = dfa.starts()[self.mode.index()];
        let starts_line = self.table.starts_line(self.text[..self.position].chars().next_back(), first);
        let start =
            Place { state: if starts_line { starts.at_line_start } else { starts.state }, offset: self.position };
        let mut walk = Walk { start, accepted: None, stop: start };
        for (_, place) in moves(self.table, self.text, start) {
            walk.stop = place;
            if winner(self.table, self.mode, self.text, place).is_some() {
                walk.accepted = Some(place);
            }
        }
        walk
    }

    fn scan(&mut self, first: char) -> Step {
        let walk = self.walk(first);
        self.budget = self.budget.saturating_sub(walk.stop.offset - self.position + 1);
        let rule = walk.accepted.and_then(|place| winner(self.table, self.mode, self.text, place));
        let step = Step { walk: Some(walk), rule, ..self.empty_step() };
        let Some((rule, Place { offset: end, .. })) = rule.zip(walk.accepted) else {
            return self.unmatched(step, first);
        };
        if splits_word(self.mode_table(), self.text, end) && !self.table.spec[rule].may_end_in_word() {
            return self.error(step, Fault::EndsInWord, self.word_end(end));
        }
        self.take(step, rule, end)
    }

    fn empty_step(&self) -> Step {
        let span = self.position..self.position;
        Step { span, mode: self.mode, next_mode: self.mode, walk: None, rule: None, fault: None }
    }

    fn unmatched(&mut self, step: Step, first: char) -> Step {
        let (mode, after_first) = (self.mode_table(), self.position + first.len_utf8());
        let could_start = step.walk.is_some_and(|walk| walk.stop != walk.start);
        if mode.blanks.contains(first) {
            self.position = after_first;
            Step { span: step.span.start..after_first, ..step }
        } else if mode.word_chars.is_some() && could_start && matches!(first, '"' | '\'') {
            let (fault, end) = self.quote_end();
            self.error(step, fault, end)
        } else if mode.is_word(first) {
            self.error(step, Fault::UnknownWord, self.word_end(after_first))
        } else {
            self.error(step, if could_start { Fault::Unfinished } else { Fault::Stray }, after_first)
        }
    }

    fn word_end(&self, from: usize) -> usize {
        self.text.len() - self.text[from..].trim_start_matches(|c| self.mode_table().is_word(c)).len()
    }

    fn quote_end(&self) -> (Fault, usize) {
        let rest = &self.text.as_bytes()[self.position..];
        let (length, fault) = find_quote_end(rest, &mut 1, true).expect("the whole text is at hand");
        (fault, self.position + length)
    }

    fn error(&mut self, step: Step, fault: Fault, end: usize) -> Step {
        (self.position, self.collected_from) = (end, None);
        self.has_ended |= fault.is_fatal();
        Step { span: step.span.start..end, fault: Some(fault), ..step }
    }

    /// Does what `rule` says with its match, which ends at `end`.
    fn take(&mut self, step: Step, rule: RuleId, end: usize) -> Step {
        let (action, start) = (&self.table.spec[rule].action, self.position);
        let end = start + self.kept_length(rule, &self.text[start..end]);
        if end == start && self.is_stuck() {
            return self.error(step, Fault::Stuck, start);
        }
        let collected = if action.emit == Emit::Skip { None } else { self.collected_from.take() };
        if !action.mode_changes.is_empty() {
            action.mode_changes.iter().for_each(|&change| self.change_mode(change, start..end));
            let collects = action.emit == Emit::Skip && self.mode_table().collects_text;
            self.collected_from = collects.then(|| self.collected_from.unwrap_or(start));
        }
        let fault = match action.emit {
            Emit::Error => Some(Fault::ErrorRule),
            Emit::Stop { .. } => Some(Fault::Unreadable),
            _ => None,
        };
        self.position = end;
        self.has_ended |= fault.is_some_and(Fault::is_fatal);
        let span = collected.filter(|_| action.from_mode_entry).unwrap_or(start)..end;
        Step { span, next_mode: self.mode, rule: Some(rule), fault, ..step }
    }

    fn kept_length(&self, rule: RuleId, matched: &str) -> usize {
        let context = self.table.contexts[rule.index()].as_ref();
        let head = &matched[..context.map_or(matched.len(), |context| context.head_length(matched, &mut Vec::new()))];
        let kept = match self.table.spec[rule].action.keep {
            Keep::All => return head.len(),
            Keep::First(count) => count,
            Keep::AllBut(count) => head.chars().count().saturating_sub(count),
        };
        head.chars().take(kept).map(char::len_utf8).sum()
    }

    fn is_stuck(&mut self) -> bool {
        let here = self.empty_matches.filter(|&(at, _)| at == self.position);
        let left = here.map_or(MAX_EMPTY_MATCHES + self.stack.len(), |(_, left)| left) - 1;
        self.empty_matches = Some((self.position, left));
        left == 0
    }

    fn change_mode(&mut self, change: ModeChange, matched: Range<usize>) {
        if self.stack.is_empty() && matches!(change, ModeChange::Push(_)) {
            self.opener = matched;
        }
        change.apply(&mut self.mode, &mut self.stack);
    }
}

impl Iterator for Steps<'_> {
    type Item = Step;

    fn next(&mut self) -> Option<Step> {
        if !self.has_ended {
            if let Some(first) = self.text[self.position..].chars().next() {
                return (self.budget > 0).then(|| self.scan(first));
            }
            self.has_ended = true;
            if let Some(rule) = self.table.spec[self.mode].at_end {
                return Some(self.take(self.empty_step(), rule, self.position));
            }
        }
        let is_unclosed = self.table.spec.must_pop_modes && !std::mem::take(&mut self.stack).is_empty();
        is_unclosed.then(|| Step { span: self.opener.clone(), fault: Some(Fault::UnclosedMode), ..self.empty_step() })
    }
}

/// Each character that the pruned DFA can read from `start` on, with the place that it leads to.
pub(super) fn moves<'a>(table: &'a Table, text: &'a str, start: Place) -> impl Iterator<Item = (char, Place)> + 'a {
    text[start.offset..].chars().scan(start, |place, c| {
        *place = Place { state: table.dfa().step(place.state, c)?, offset: place.offset + c.len_utf8() };
        Some((c, *place))
    })
}

/// The rule that takes a match that ends at `place`. No literal ends inside a word.
pub(super) fn winner(table: &Table, mode: ModeId, text: &str, place: Place) -> Option<RuleId> {
    let accept = table.dfa().accept(place.state)?;
    if splits_word(&table.modes[mode.index()], text, place.offset) { accept.in_word } else { Some(accept.rule) }
}

/// Whether the characters on both sides of `at` are not separators.
pub(super) fn splits_word(mode: &ModeTable, text: &str, at: usize) -> bool {
    text[at..].starts_with(|c| mode.is_word(c)) && text[..at].ends_with(|c| mode.is_word(c))
}
