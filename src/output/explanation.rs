//! An explanation in sentences: a headline, then facts under short labels.

use crate::analysis::explain::{Expected, Explainer, Explanation, Kind, Match, Move, Trace, Verdict};
use crate::scan::Fault;
use crate::scan::program::{Op, Trim};
use crate::text::ids::RuleId;
use crate::text::label::{fill, of_char};
use crate::text::{Line, Position, fitted, grouped, msgid, tr, translated, visible};

const MAX_QUOTE_LENGTH: usize = 60;
/// A longer walk is written with half this many moves at each end.
const MAX_MOVES_WRITTEN: usize = 40;
const MAX_LISTED: usize = 8;
const MIN_LABEL_WIDTH: usize = 16;

/// One thing to say of a step.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Fact {
    /// The label in English, by which the page knows the fact in any language.
    pub key: &'static str,
    /// Empty if the fact continues a list under the label before it.
    pub label: &'static str,
    pub text: String,
}

fn fact(key: &'static str, text: impl Into<String>) -> Fact {
    Fact { key, label: translated(key), text: text.into() }
}

fn short(text: &str) -> String {
    visible(&fitted(text, MAX_QUOTE_LENGTH))
}

fn quoted(text: &str) -> String {
    format!("'{}'", short(text))
}

/// What became of the lexeme.
pub fn headline(explanation: &Explanation) -> String {
    let (lexeme, class) = (quoted(explanation.lexeme), short(explanation.class.unwrap_or_default()));
    match explanation.kind {
        Kind::Token => tr!("{lexeme} is the token {class}", lexeme, class),
        Kind::Skipped => tr!("{lexeme} is skipped by rule {class}", lexeme, class),
        Kind::Blank if explanation.matches.first().is_some_and(|first| first.verdict == Verdict::Wins) => {
            tr!("{lexeme} is only a blank here", lexeme)
        }
        Kind::Blank => tr!("{lexeme} is a blank that no rule matches, so it is skipped", lexeme),
        Kind::Error => {
            let message = explanation.message.as_deref().unwrap_or_default();
            let cause = explanation.fault.map(|fault| visible(&fault.advice(message, explanation.lexeme).0));
            tr!("{lexeme} is an error: {cause}", lexeme, cause = cause.unwrap_or_default())
        }
    }
}

impl Explainer<'_> {
    /// The explanation as lines of at most `width` columns, for a step that starts at `position`.
    pub fn paragraph(&self, explanation: &Explanation, position: Position, width: usize) -> String {
        let mut text = format!("{position}  {}\n", headline(explanation));
        let facts = self.facts(explanation);
        let label_width = facts.iter().map(|fact| fact.label.chars().count() + 2).fold(MIN_LABEL_WIDTH, usize::max);
        for Fact { mut label, text: fact, .. } in facts {
            for line in fill(fact.split(' '), " ", width.saturating_sub(label_width + 2).max(20)) {
                text += &format!("  {:label_width$}{line}\n", std::mem::take(&mut label));
            }
        }
        text
    }

    /// How the step came about. There is nothing to say of a blank that starts no walk.
    pub fn facts(&self, explanation: &Explanation) -> Vec<Fact> {
        let mut facts = Vec::new();
        if explanation.kind == Kind::Blank && explanation.walk.as_ref().is_some_and(|walk| walk.moves.is_empty()) {
            return facts;
        }
        if self.lexer.spec().modes.len() > 1 {
            let (before, after) = (short(explanation.mode), short(explanation.next_mode));
            let modes = if before == after { before } else { tr!("{before}, and then {after}", before, after) };
            facts.push(fact(msgid!("mode"), modes));
        }
        match &explanation.walk {
            Some(walk) => facts.extend(self.facts_of_walk(explanation, walk)),
            None if explanation.is_layout => facts.push(fact(msgid!("why"), self.why_laid_out(explanation))),
            None => facts.push(fact(msgid!("why"), at_end(explanation))),
        }
        if !explanation.variables.is_empty() {
            let values = explanation.variables.iter().map(|(name, value)| short(&format!("{name} = {value}")));
            facts.push(fact(msgid!("decided by"), values.collect::<Vec<_>>().join(", ")));
        }
        let expected = explanation.expected.as_ref().and_then(expectation);
        facts.extend(expected.map(|text| fact(msgid!("expected next"), text)));
        facts
    }

    fn facts_of_walk(&self, explanation: &Explanation, walk: &Trace) -> Vec<Fact> {
        if let Some(first) = explanation.matches.first().filter(|first| self.is_fallback(first)) {
            let why =
                tr!("no rule matches here, so {rule}, which is only \"\", fires and takes no text", rule = rule(first));
            return vec![fact(msgid!("why"), why)];
        }
        let read_to = |end: usize| quoted(&self.text[walk.start.offset..end]);
        let state = walk.stop.state;
        let stopped = match walk.stopped_by {
            _ if walk.is_known_to_fail => {
                tr!("in state {state}, from which an earlier walk read on here and found no match", state)
            }
            Some(c) => tr!("in state {state}, which has no transition on {char}", state, char = quoted(&c.to_string())),
            None => tr!("in state {state}, at the end of the text", state),
        };
        let accepting = match walk.last_accepting {
            Some(at) => tr!("state {state}, after {text}", state = at.state, text = read_to(at.offset)),
            None => tr!("of a state" => "none").into(),
        };
        let mut facts = vec![
            fact(msgid!("states walked"), path(walk)),
            fact(msgid!("stopped"), stopped),
            fact(msgid!("last accepting"), accepting),
            fact(msgid!("given back"), self.given_back(explanation, walk)),
        ];
        for (index, found) in explanation.matches.iter().take(MAX_LISTED).enumerate() {
            let (rule, text) = (rule(found), read_to(found.end));
            let matched = if self.lexer.spec()[RuleId::new(found.rule)].at_line_start {
                tr!("{rule} matches {text} at the start of a line", rule, text)
            } else {
                tr!("{rule} matches {text}", rule, text)
            };
            facts.push(fact(if index == 0 { msgid!("rules") } else { "" }, with_fate(matched, found.verdict)));
        }
        let unlisted = explanation.matches.len().saturating_sub(MAX_LISTED);
        if unlisted > 0 {
            facts.push(fact("", tr!("and {count} more", count = grouped(unlisted))));
        }
        facts.push(fact(msgid!("why"), why(explanation)));
        if explanation.span.start < walk.start.offset {
            let skipped = quoted(&self.text[explanation.span.start..walk.start.offset]);
            let has_more = self.lexer.program().all_ops().any(|(_, op)| op == Op::More);
            let text = if has_more {
                tr!("the token also takes in {skipped}, which `more` has kept for it", skipped)
            } else {
                tr!("the token also takes in {skipped}, read since its mode began", skipped)
            };
            facts.push(fact("", text));
        }
        facts.extend(self.what_follows(explanation, walk).map(|text| fact("", text)));
        facts
    }

    fn is_fallback(&self, found: &Match) -> bool {
        self.lexer.spec().is_fallback(RuleId::new(found.rule))
    }

    /// What the winner goes on to do, where that is more than to give a token or to change the mode.
    fn what_follows(&self, explanation: &Explanation, walk: &Trace) -> Option<String> {
        let winner = explanation.matches.first().filter(|first| first.verdict == Verdict::Wins)?;
        let (program, rule) = (self.lexer.program(), RuleId::new(winner.rule));
        if let Some(closer) = program.closer(rule, &self.text[walk.start.offset..winner.end]) {
            let closer = quoted(&closer);
            return Some(match explanation.fault {
                Some(Fault::NoCloser) => tr!(
                    "that opener asks for the closer {closer}, which never comes, so the rest of the text is one error",
                    closer
                ),
                _ => tr!(
                    "that opener asks for the closer {closer}, and the match runs on to where that first ends",
                    closer
                ),
            });
        }
        let ops = program.ops(rule);
        let is_run = ops.iter().any(|op| matches!(op, Op::Evaluate(_)));
        let text = match ops.first() {
            _ if is_run && explanation.span.end > winner.end => tr!("its action is run, and reads on with `input`"),
            _ if is_run => tr!("its action is run, and decides what it gives"),
            _ if ops.contains(&Op::More) => tr!("with `more`, its text becomes the start of the next token"),
            Some(Op::EndLine(_)) if explanation.kind == Kind::Token => tr!("it ends a line that holds a token"),
            Some(Op::EndLine(_)) => {
                tr!("it ends no line: there is no token before it, or a bracket or a token is open")
            }
            _ => return None,
        };
        Some(text.into())
    }

    fn why_laid_out(&self, explanation: &Explanation) -> &'static str {
        let rule = explanation.matches.first().map(|first| RuleId::new(first.rule));
        match (self.lexer.spec().layout.as_ref(), rule) {
            (Some(layout), Some(rule)) if rule == layout.indent => {
                tr!("this line is indented more than the open block")
            }
            (Some(layout), Some(rule)) if rule == layout.line_end => tr!("the text ends on a line that holds a token"),
            (_, Some(_)) if explanation.span.end == self.text.len() => {
                tr!("the text ends, which closes each open block")
            }
            (_, Some(_)) => tr!("this line is indented less than the open block, which closes it"),
            (_, None) => tr!("the deeper blocks are closed, but the one that is left is indented less than this line"),
        }
    }

    fn given_back(&self, explanation: &Explanation, walk: &Trace) -> String {
        let Some(matched_to) = walk.last_accepting.map(|at| at.offset).filter(|&end| end > walk.given_back.start)
        else {
            let text = &self.text[walk.given_back.clone()];
            return match text {
                "" => tr!("nothing").into(),
                _ => tr!("{text}, to be read again", text = quoted(text)),
            };
        };
        let last_trim =
            self.lexer.program().ops(RuleId::new(explanation.matches[0].rule)).iter().rev().find_map(Op::trim);
        let (all, unkept) = (&self.text[walk.given_back.clone()], &self.text[walk.given_back.start..matched_to]);
        let part = match last_trim {
            Some(Trim::Head) => tr!("{text}, which is trailing context", text = quoted(unkept)),
            _ => tr!("{text}, which the rule's action puts back", text = quoted(unkept)),
        };
        if all == unkept {
            part
        } else {
            tr!("{all}: {part}, and what was read past the match", all = quoted(all), part)
        }
    }
}

/// `0 ─i→ 4* ─f→ 9*`, where a star marks the end of a match.
fn path(walk: &Trace) -> String {
    let written = |moves: &[Move]| -> String {
        let star = |accepts| if accepts { "*" } else { "" };
        moves.iter().map(|next| format!(" ─{}→ {}{}", of_char(next.char), next.state, star(next.accepts))).collect()
    };
    let (start, half) = (walk.start.state, MAX_MOVES_WRITTEN / 2);
    if walk.moves.len() <= MAX_MOVES_WRITTEN + 1 {
        return format!("{start}{}", written(&walk.moves));
    }
    let (first, last) = (&walk.moves[..half], &walk.moves[walk.moves.len() - half - 1..]);
    let left_out = tr!("{count} more characters", count = grouped(walk.moves.len() + walk.omitted - MAX_MOVES_WRITTEN));
    format!("{start}{} … {left_out} … {}{}", written(first), last[0].state, written(&last[1..]))
}

fn rule(found: &Match) -> String {
    tr!("{name} (line {line})", name = short(found.name), line = Line { file: found.file, number: found.line })
}

/// `matched` is the clause that says what a rule matches.
fn with_fate(matched: String, verdict: Verdict) -> String {
    match verdict {
        Verdict::Wins => matched,
        Verdict::LosesToLiteral | Verdict::LosesToEarlier => tr!("{matched} too", matched),
        Verdict::Forbidden => tr!("{matched}, but its (?! …) forbids what follows", matched),
        Verdict::InsideWord => tr!("{matched}, but a literal cannot end inside a word", matched),
        Verdict::Shorter => tr!("{matched}, which is shorter", matched),
    }
}

fn why(explanation: &Explanation) -> String {
    let cause =
        if explanation.matches.is_empty() { tr!("no rule matches") } else { tr!("no match may end where it does") };
    match explanation.fault {
        None if explanation.matches.first().is_none_or(|first| first.verdict != Verdict::Wins) => {
            tr!("{cause}, and the first character is a blank", cause)
        }
        None | Some(Fault::NoCloser) => why_it_won(&explanation.matches),
        Some(Fault::ErrorRule) => tr!("{why}; what it matches is an error", why = why_it_won(&explanation.matches)),
        Some(Fault::EndsInWord) => String::from(tr!(
            "the longest match ends between two characters that are not separators, where no token may end, \
             so the error runs to the next separator"
        )),
        Some(Fault::UnknownWord) => tr!("{cause}, so the error runs to the next separator", cause),
        Some(Fault::BadQuoted) => tr!("{cause}, so the error runs from the quote to the one that closes it", cause),
        Some(Fault::UnclosedQuote) => tr!("{cause}, so the error runs from the quote to the end of the line", cause),
        Some(Fault::Stray | Fault::Unfinished) => tr!("{cause}, so the error is the first character alone", cause),
        Some(fault) => tr!("the scan ends here: {cure}", cure = fault.help()),
    }
}

fn why_it_won(matches: &[Match]) -> String {
    let any = |verdict| matches.iter().any(|found| found.verdict == verdict);
    let reason = match (any(Verdict::LosesToLiteral), any(Verdict::LosesToEarlier)) {
        (true, true) => tr!("on a tie for the longest match a literal wins, and then the earlier rule"),
        (true, false) => tr!("on a tie for the longest match, a literal wins"),
        (false, true) => tr!("on a tie for the longest match, the earlier rule wins"),
        _ if any(Verdict::InsideWord) || any(Verdict::Forbidden) => {
            tr!("it has the longest match that may end where it does")
        }
        _ if any(Verdict::Shorter) => tr!("it has the longest match"),
        _ => tr!("no other rule matches, and this is its longest match"),
    };
    tr!("rule {name} wins: {reason}", reason, name = short(matches[0].name))
}

fn at_end(explanation: &Explanation) -> String {
    match explanation.matches.first() {
        Some(found) => tr!("the text ends in a mode where {rule} fires at the end", rule = rule(found)),
        None if explanation.fault == Some(Fault::UnfinishedAtEnd) => {
            tr!("`more` has kept this text for a token, and none comes").into()
        }
        None => tr!("this text pushed a mode, and the text ends before that is popped").into(),
    }
}

fn expectation(expected: &Expected) -> Option<String> {
    let names = expected.towards.iter().map(|name| short(name));
    let rules = match names.len() {
        0..=MAX_LISTED => names.reduce(|first, second| tr!("{first} or {second}", first, second)),
        many => Some(tr!("one of {count} rules", count = grouped(many))),
    };
    let alone = |chars: &String| if chars.chars().count() == 1 { format!("'{chars}'") } else { chars.clone() };
    let chars = expected.chars.as_ref().map(alone).map(|chars| match rules {
        Some(rules) => tr!("{chars}, on the way to {rules}", chars, rules),
        None => chars,
    });
    match (chars, expected.separator) {
        (Some(chars), true) => Some(tr!("a separator, or {chars}", chars)),
        (None, true) => Some(tr!("a separator").into()),
        (chars, false) => chars,
    }
}
