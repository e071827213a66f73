//! What a scanner does when a match ends in each final state, as numbered rules.
//!
//! Rule 0 is for text that nothing matches. Next come the plain rules, which give a token of ASCII
//! text on one line and do no more, then the other tokens, then the skips. So one comparison tells
//! the scanner that it has the common case, in which there are no lines to count.

use indexmap::IndexSet;
use serde::Serialize;

use super::data::{Data, NONE};
use super::error::GenerateError;
use super::examples::shortened;
use super::look_ahead::{Closer, LookAhead};
use super::push_back::{PushBack, PushBacks};
use super::variants::{Group, InWord, Variant};
use crate::grammar::spec::{CloserPart, Emit, ModeChange, Spec};
use crate::lexer::Lexer;
use crate::scan::program::{Op, Program};
use crate::text::ids::{DfaStateId, RuleId, TokenId};
use crate::text::{Locator, grouped, in_english, tr, visible};

/// The most bytes that C99 promises for a string literal.
const MAX_TEXT_LENGTH: usize = 4095;

/// Fails, and names the rule, unless the drivers of every language can do all that `program` does.
#[deny(clippy::wildcard_enum_match_arm)]
pub(super) fn refuse_unwritable(program: &Program) -> Result<(), GenerateError> {
    let can_write = |op| match op {
        Op::Guard | Op::FindCloser | Op::Trim(_) | Op::TakeCollected | Op::Emit(_) => true,
        Op::EndLine(_) | Op::More | Op::ChangeMode(_) | Op::Collect | Op::Halt => true,
        // Only an action that is run reads a variable, and that one is refused.
        Op::Store(_) => true,
        Op::Evaluate(_) => false,
        #[cfg(test)]
        Op::Unknown => false,
    };
    let Some((rule, op)) = program.all_ops().find(|&(_, op)| !can_write(op)) else { return Ok(()) };
    let cause =
        tr!("{name} needs {what}, which no generated scanner has", name = program.spec[rule].name, what = op.name());
    Err(GenerateError::new(cause, tr!("scan with lexbuild itself, as a command or as a library")))
}

/// Fails unless each text that a scanner holds word for word fits in a string literal.
pub(super) fn refuse_long_texts(spec: &Spec) -> Result<(), GenerateError> {
    let check = |text: &str, role: &str| {
        if text.len() <= MAX_TEXT_LENGTH {
            return Ok(());
        }
        let (shown, limit) = (visible(&shortened(text)), grouped(MAX_TEXT_LENGTH));
        Err(GenerateError::new(
            tr!("{role} `{shown}` passes the limit of {limit} bytes", role, shown, limit),
            tr!("shorten it"),
        ))
    };
    for rule in &spec.rules {
        if let Some(message) = &rule.action.message {
            check(&visible(message), tr!("the message"))?;
        }
        for part in rule.closer.iter().flatten() {
            if let CloserPart::Text(text) = part {
                check(text, tr!("the closer"))?;
            }
        }
    }
    spec.layout
        .iter()
        .flat_map(|layout| layout.brackets.iter().flatten())
        .try_for_each(|text| check(text, tr!("the bracket")))
}

/// One change of mode.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(tag = "op", rename_all = "snake_case")]
pub(super) enum ModeStep {
    Push { mode: usize },
    Pop,
    Switch { mode: usize },
}

/// The rules from 0 on. In a field that picks from a list of [`Rules`], 0 is nothing, and the list counts from 1.
#[derive(Default, Serialize)]
pub(super) struct Rule {
    pub name: String,
    /// The index of its token class. Skips have none.
    pub class: Option<usize>,
    #[serde(skip)]
    pub in_word: i32,
    #[serde(skip)]
    push_back: usize,
    #[serde(skip)]
    moves: usize,
    #[serde(skip)]
    stop: usize,
    #[serde(skip)]
    pub collects: bool,
    /// The start of the automaton of its `(?! …)`.
    #[serde(skip)]
    guard: Option<usize>,
    /// The rule that tries next where this one may not end, or 0.
    #[serde(skip)]
    heir: usize,
    #[serde(skip)]
    closer: usize,
    #[serde(skip)]
    starts_next_token: bool,
    #[serde(skip)]
    message: usize,
}

#[derive(Default)]
pub(super) struct Rules {
    pub all: Vec<Rule>,
    /// The rule of each state, and of the input's end in each mode, or 0.
    pub of_state: Vec<usize>,
    pub at_end: Vec<usize>,
    last_plain: usize,
    pub push_backs: IndexSet<Vec<PushBack>>,
    pub moves: IndexSet<Vec<ModeStep>>,
    pub stops: IndexSet<String>,
    pub closers: IndexSet<Closer>,
    pub messages: IndexSet<String>,
}

impl Rules {
    /// `look_aheads` has that of each rule of the grammar.
    pub fn new(lexer: &Lexer, push_backs: &PushBacks, look_aheads: &[LookAhead]) -> Self {
        let program = lexer.program();
        let (of_state, at_end) = (Variant::of_states(lexer), Variant::at_ends(program));
        let used = || of_state.iter().chain(&at_end).flatten();
        let mut numbered: IndexSet<_> = used().copied().collect();
        for variant in used() {
            numbered.extend(variant.in_word_winner(program));
            numbered.extend(std::iter::successors(variant.heir(program), |heir| heir.heir(program)));
        }
        numbered.sort_by_key(|variant| (variant.group, variant.rule));
        let number =
            |variant: &Option<Variant>| variant.and_then(|it| numbered.get_index_of(&it)).map_or(0, |at| at + 1);

        let mut rules = Self {
            all: vec![Rule { name: "no match".into(), class: Some(TokenId::ERROR.index()), ..Rule::default() }],
            of_state: of_state.iter().map(number).collect(),
            at_end: at_end.iter().map(number).collect(),
            last_plain: numbered.iter().filter(|variant| variant.group == Group::Plain).count(),
            ..Self::default()
        };
        let mut locator = Locator::new();
        for variant in &numbered {
            let in_word = match variant.in_word {
                InWord::Stands => rules.all.len() as i32,
                InWord::Yields => NONE,
                InWord::IsError | InWord::GoesTo(_) => number(&variant.in_word_winner(program)) as i32,
            };
            let id = variant.rule;
            let row = rules.row(lexer, id, push_backs.of(id), &look_aheads[id.index()], &mut locator);
            rules.all.push(Rule { in_word, heir: number(&variant.heir(program)), ..row });
        }
        rules
    }

    /// Turns the operations of the rule `id` into a row of the arrays that the drivers look up.
    #[deny(clippy::wildcard_enum_match_arm)]
    fn row(
        &mut self,
        lexer: &Lexer,
        id: RuleId,
        push_backs: &[PushBack],
        look_ahead: &LookAhead,
        locator: &mut Locator,
    ) -> Rule {
        let mut rule = Rule { name: shortened(&lexer.spec()[id].name), ..Rule::default() };
        let mut moves = Vec::new();
        for &op in lexer.program().ops(id) {
            match op {
                Op::Guard => rule.guard = look_ahead.guard,
                Op::FindCloser => {
                    rule.closer = self.closers.insert_full(look_ahead.closer.clone().expect("the rule has one")).0 + 1
                }
                Op::Trim(_) => rule.push_back = self.push_backs.insert_full(push_backs.into()).0 + 1,
                Op::TakeCollected => rule.collects = true,
                Op::Emit(emitted) => rule.class = Some(emitted.class().index()),
                // The layout knows it by its class.
                Op::EndLine(class) => rule.class = Some(class.index()),
                Op::More => rule.starts_next_token = true,
                Op::ChangeMode(ModeChange::Push(mode)) => moves.push(ModeStep::Push { mode: mode.index() }),
                Op::ChangeMode(ModeChange::Pop) => moves.push(ModeStep::Pop),
                Op::ChangeMode(ModeChange::Switch(mode)) => moves.push(ModeStep::Switch { mode: mode.index() }),
                // The drivers do it after every skip that changes the mode.
                Op::Collect => {}
                Op::Halt => rule.stop = self.stops.insert_full(stop_message(lexer, id, locator)).0 + 1,
                Op::Store(_) | Op::Evaluate(_) => unreachable!("it was refused"),
                #[cfg(test)]
                Op::Unknown => unreachable!("it was refused"),
            }
        }
        if !moves.is_empty() {
            rule.moves = self.moves.insert_full(moves).0 + 1;
        }
        if let Some(message) = &lexer.spec()[id].action.message {
            rule.message = self.messages.insert_full(visible(message)).0 + 1;
        }
        rule
    }

    /// Whether the winner in `state` is a literal that may have to yield to a shorter match.
    pub fn yields_in_word(&self, state: DfaStateId) -> bool {
        self.all[self.of_state[state.index()]].in_word == NONE
    }

    /// Whether a `(?! …)` may decide who takes a match that ends in `state`.
    pub fn is_contested(&self, state: DfaStateId) -> bool {
        let rule = &self.all[self.of_state[state.index()]];
        rule.guard.is_some() || rule.heir != 0
    }

    pub fn has_guards(&self) -> bool {
        self.all.iter().any(|rule| rule.guard.is_some())
    }

    pub fn has_more(&self) -> bool {
        self.all.iter().any(|rule| rule.starts_next_token)
    }

    pub fn has_skips(&self) -> bool {
        self.all.iter().any(|rule| rule.class.is_none())
    }

    pub fn has_plain(&self) -> bool {
        self.last_plain > 0
    }

    pub fn declare(&self, has_words: bool, collects: bool, data: &mut Data) {
        if self.has_plain() {
            data.constant(
                "LAST_PLAIN",
                "Rules 1 to this give ASCII text on one line, and do no more.",
                self.last_plain,
            );
        }
        if let Some(first_skip) = self.all.iter().position(|rule| rule.class.is_none()) {
            data.constant("FIRST_SKIP", "The rules from this one on give no token.", first_skip);
        }
        let mut column = |is_needed: bool, name, doc, value: fn(&Rule) -> i32| {
            if is_needed {
                data.array(name, doc, self.all.iter().map(value));
            }
        };
        let doc = "Who takes each rule's match if it ends inside a word: a rule, 0 for an error, or -1 for no one.";
        column(has_words, "RULE_IN_WORD", doc, |rule| rule.in_word);
        column(!self.push_backs.is_empty(), "RULE_CUT", "How each rule gives text back, if it does.", |rule| {
            rule.push_back as i32
        });
        let doc = "How each rule changes the mode, if it does.";
        column(!self.moves.is_empty(), "RULE_MOVE", doc, |rule| rule.moves as i32);
        let doc = "Why each rule stops the scan, if it does.";
        column(!self.stops.is_empty(), "RULE_STOP", doc, |rule| rule.stop as i32);
        let doc = "Whether each rule's token takes in the text skipped since its mode was entered.";
        column(collects, "RULE_COLLECTS", doc, |rule| rule.collects.into());
        let doc = "Where the automaton starts for what may not follow each rule, or -1.";
        column(self.has_guards(), "RULE_GUARD", doc, |rule| rule.guard.map_or(NONE, |start| start as i32));
        let doc = "The rule that tries next where each rule may not end, or 0.";
        column(self.has_guards(), "RULE_HEIR", doc, |rule| rule.heir as i32);
        let doc = "Which closer each rule has, if any.";
        column(!self.closers.is_empty(), "RULE_CLOSER", doc, |rule| rule.closer as i32);
        let doc = "Whether each rule's text becomes the start of the next token.";
        column(self.has_more(), "RULE_MORE", doc, |rule| rule.starts_next_token.into());
        let doc = "Which message each rule has, if any.";
        column(!self.messages.is_empty(), "RULE_MESSAGE", doc, |rule| rule.message as i32);
    }
}

fn stop_message(lexer: &Lexer, rule: RuleId, locator: &mut Locator) -> String {
    let rule = &lexer.spec()[rule];
    let Emit::Stop { cause, .. } = &rule.action.emit else { unreachable!("only an unreadable action halts") };
    let line = lexer.source.line(locator.locate(lexer.source(), rule.span.start).line);
    let place = if line.file.is_some() { in_english(|| line.to_string()) } else { format!("{line} of the grammar") };
    format!("the action on line {place} cannot be read: {}", shortened(&visible(cause)))
}
