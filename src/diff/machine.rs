//! The scanning rule as a nondeterministic automaton that reads each character once.
//!
//! A scanner looks ahead and rolls back. A run of this machine instead guesses that a token ends,
//! and keeps the abandoned walk as a promise: if that walk ever finds a longer match, the guess was
//! wrong and the run dies. Only the run that guesses as `scan::careful` decides reaches the end.
//!
//! A run holds no offsets, so there are finitely many but for the stack of modes. Each move says in
//! an [`Effect`] which tokens it ends, and how it changes four remembered places.

use super::claim::{Claim, Claims, gives_back};
use crate::dfa::Dfa;
use crate::ids::{DfaStateId, ModeId, RuleId, TokenId};
use crate::pipeline::Lexer;
use crate::spec::{Emit, ModeChange};

/// How many matches that take no text are followed in a row, and how many guesses in one move.
const MOST_EMPTY_MATCHES: usize = 16;
const MOST_GUESSES: usize = 1024;

/// A place in the text. The first four are remembered from earlier moves.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Mark {
    /// The start of the match in progress.
    Start,
    /// The start of the skipped text that the next token may take in.
    Collected,
    /// The two ends of the text that opened the outermost pushed mode.
    OpenerStart,
    OpenerEnd,
    /// The gap before the character that is read.
    Here,
    Nowhere,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Effect {
    /// The class, start and end of each token that the move puts on the tape.
    pub tokens: Vec<(TokenId, Mark, Mark)>,
    /// The new value of each remembered place.
    pub marks: [Mark; 4],
    /// The move needs more than is kept track of, so nothing is known of what follows.
    pub is_lost: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Run {
    mode: ModeId,
    /// The top of the stack of modes, and whether more lies beneath it.
    pub stack: Vec<ModeId>,
    pub is_stack_cut: bool,
    activity: Activity,
    /// The character before, or one that is as good.
    previous: Option<char>,
    is_collecting: bool,
    /// The abandoned walks, which must find no match.
    promises: Vec<(DfaStateId, ModeId)>,
    /// The matches whose tokens have ended, and that must yet be found.
    claims: Vec<Claim>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Activity {
    BetweenTokens,
    /// In a match that is taken whole.
    Matching(DfaStateId),
    /// In the token of a match that gives text back.
    Claiming(Claim),
    InBadWord,
    InBadQuotes {
        quote: char,
        is_escaped: bool,
    },
    /// An error has taken its last character.
    AfterError,
    Halted,
}

#[derive(Clone)]
pub(super) struct Move {
    pub run: Run,
    pub effect: Effect,
}

impl Run {
    pub const FIRST: Self = Self {
        mode: ModeId::MAIN,
        stack: Vec::new(),
        is_stack_cut: false,
        activity: Activity::BetweenTokens,
        previous: None,
        is_collecting: false,
        promises: Vec::new(),
        claims: Vec::new(),
    };

    fn is_in_pushed_mode(&self) -> bool {
        !self.stack.is_empty() || self.is_stack_cut
    }
}

impl Move {
    fn doing(mut self, activity: Activity) -> Self {
        self.run.activity = activity;
        self
    }

    fn lost(mut self) -> Self {
        self.effect.is_lost = true;
        self
    }

    fn mark(&self, mark: Mark) -> Mark {
        self.effect.marks[mark as usize]
    }

    fn set(&mut self, mark: Mark, to: Mark) {
        self.effect.marks[mark as usize] = to;
    }

    fn emit(&mut self, class: TokenId, from: Mark) {
        self.effect.tokens.push((class, self.mark(from), Mark::Here));
        self.run.is_collecting = false;
    }
}

pub(super) struct Machine<'l> {
    lexer: &'l Lexer,
    dfa: &'l Dfa,
    claims: Claims<'l>,
}

impl<'l> Machine<'l> {
    pub fn new(lexer: &'l Lexer, claims: Claims<'l>) -> Self {
        Self { lexer, dfa: &lexer.minimized().dfa, claims }
    }

    /// All that the next move can depend on in a character that has been read.
    pub fn traits_of(&self, c: char) -> Vec<bool> {
        let has_anchors = self.dfa.starts().iter().any(|start| start.state != start.at_line_start);
        let line_traits = [self.lexer.spec().line_ends.contains(c), c == '\r'].map(|holds| holds && has_anchors);
        self.lexer.table.modes.iter().map(|mode| mode.is_word(c)).chain(line_traits).collect()
    }

    /// Roughly how much work and memory a move to `run` takes.
    pub fn cost(&self, run: &Run) -> usize {
        let own = if let Activity::Claiming(claim) = &run.activity { Some(claim) } else { None };
        let claims: usize = run.claims.iter().chain(own).map(|claim| self.claims.cost(claim)).sum();
        4 + (run.promises.len() + run.stack.len()) / 2 + claims
    }

    /// The moves of `run` on `next`, or at the end of the text. They remember `next` as `like`.
    pub fn moves(&self, run: &Run, next: Option<char>, like: Option<char>) -> Vec<Move> {
        let mut step = Step { machine: self, previous: run.previous, next, moves: Vec::new(), guesses: 0 };
        for draft in step.keep_promises(run) {
            step.go_on(draft);
        }
        for found in &mut step.moves {
            found.run.previous = like;
            self.tidy(found);
        }
        step.moves
    }

    /// Drops what no longer matters, so that runs that will act alike are equal.
    fn tidy(&self, found: &mut Move) {
        found.run.promises.sort_unstable();
        found.run.promises.dedup();
        found.run.claims.sort_unstable();
        found.run.claims.dedup();
        let has_start = !matches!(found.run.activity, Activity::BetweenTokens | Activity::Halted);
        let has_opener = found.run.is_in_pushed_mode() && self.lexer.spec().must_pop_modes;
        let is_needed = [has_start, found.run.is_collecting, has_opener, has_opener];
        for (mark, _) in found.effect.marks.iter_mut().zip(is_needed).filter(|(_, is_needed)| !is_needed) {
            *mark = Mark::Nowhere;
        }
    }
}

/// The making of all the moves over one character.
struct Step<'m> {
    machine: &'m Machine<'m>,
    previous: Option<char>,
    next: Option<char>,
    moves: Vec<Move>,
    guesses: usize,
}

impl Step<'_> {
    /// The rule that would win a match ending here in `state`, and whether it is allowed to end here.
    fn winner(&self, state: DfaStateId, mode: ModeId) -> Option<(RuleId, bool)> {
        let (accept, lexer) = (self.machine.dfa.accept(state)?, self.machine.lexer);
        let is_word = |c: Option<char>| c.is_some_and(|c| lexer.table.modes[mode.index()].is_word(c));
        if is_word(self.previous) && is_word(self.next) {
            accept.in_word.map(|rule| (rule, lexer.spec()[rule].may_end_in_word()))
        } else {
            Some((accept.rule, true))
        }
    }

    /// Promises that no match goes on from `state`, unless one plainly does.
    fn abandon(&self, mut draft: Move, state: DfaStateId, mode: ModeId) -> Option<Move> {
        let dfa = self.machine.dfa;
        let Some(target) = self.next.and_then(|c| dfa.step(state, c)) else { return Some(draft) };
        draft.run.promises.push((target, mode));
        dfa.accept(target).is_none_or(|accept| accept.in_word.is_none()).then_some(draft)
    }

    /// Every way to carry the promises and claims of `run` over the next character.
    fn keep_promises(&self, run: &Run) -> Vec<Move> {
        let marks = [Mark::Start, Mark::Collected, Mark::OpenerStart, Mark::OpenerEnd];
        let (stack, activity) = (run.stack.clone(), run.activity.clone());
        let bare = Run { stack, activity, promises: Vec::new(), claims: Vec::new(), ..*run };
        let draft = Move { run: bare, effect: Effect { tokens: Vec::new(), marks, is_lost: false } };
        let kept = run.promises.iter().try_fold(draft, |draft, &(state, mode)| {
            if self.winner(state, mode).is_some() { None } else { self.abandon(draft, state, mode) }
        });
        let mut drafts = Vec::from_iter(kept);
        for claim in &run.claims {
            drafts = drafts.iter().flat_map(|draft| self.pursue(draft, claim)).collect();
            if drafts.len() > MOST_GUESSES {
                return vec![drafts.swap_remove(0).lost()];
            }
        }
        drafts
    }

    /// Every way for a claim whose token has ended to come true here, or to go on.
    fn pursue(&self, draft: &Move, claim: &Claim) -> Vec<Move> {
        let (claims, mut drafts) = (&self.machine.claims, Vec::new());
        for claim in [claim].into_iter().chain(&claims.end_head(claim)) {
            if claims.is_whole(claim) && self.winner(claim.state, claim.mode) == Some((claim.rule, true)) {
                drafts.extend(self.abandon(draft.clone(), claim.state, claim.mode));
            }
            drafts.extend(self.carry(draft, claim));
        }
        drafts
    }

    fn carry(&self, draft: &Move, claim: &Claim) -> Option<Move> {
        let claim = self.machine.claims.read(claim, self.next?)?;
        let mut draft = draft.clone();
        draft.run.claims.push(claim);
        Some(draft)
    }

    /// Goes on with the token in progress, or ends it.
    fn go_on(&mut self, mut draft: Move) {
        let (machine, mode) = (self.machine, draft.run.mode);
        match (draft.run.activity.clone(), self.next) {
            (Activity::BetweenTokens | Activity::Halted, _) => self.begin(draft, &[]),
            (Activity::Matching(state), next) => {
                let target = next.and_then(|c| machine.dfa.step(state, c));
                self.moves.extend(target.map(|target| draft.clone().doing(Activity::Matching(target))));
                self.end_match(draft, state);
            }
            (Activity::Claiming(claim), next) => {
                let longer = next.and_then(|c| machine.claims.read(&claim, c));
                self.moves.extend(longer.map(|longer| draft.clone().doing(Activity::Claiming(longer))));
                for draft in machine.claims.end_token(&claim).map(|rest| self.pursue(&draft, &rest)).unwrap_or_default()
                {
                    self.begin(self.take(draft, claim.rule), &[]);
                }
            }
            (Activity::InBadWord, Some(c)) if machine.lexer.table.modes[mode.index()].is_word(c) => {
                self.moves.push(draft)
            }
            (Activity::InBadQuotes { quote, is_escaped }, Some(c)) if !matches!(c, '\n' | '\r') => {
                let inside = Activity::InBadQuotes { quote, is_escaped: c == '\\' && !is_escaped };
                self.moves.push(draft.doing(if c == quote && !is_escaped { Activity::AfterError } else { inside }));
            }
            (Activity::InBadWord | Activity::InBadQuotes { .. } | Activity::AfterError, _) => {
                draft.emit(TokenId::ERROR, Mark::Start);
                self.begin(draft.doing(Activity::BetweenTokens), &[]);
            }
        }
    }

    /// Guesses that the longest match ends here.
    fn end_match(&mut self, draft: Move, state: DfaStateId) {
        let mode = draft.run.mode;
        let Some((rule, may_end)) = self.winner(state, mode) else { return };
        let Some(draft) = self.abandon(draft, state, mode) else { return };
        if !may_end {
            self.moves.push(draft.doing(Activity::InBadWord));
        } else if !gives_back(&self.machine.lexer.spec()[rule]) {
            self.begin(self.take(draft, rule), &[]);
        }
    }

    /// Carries out the action of `rule`, whose token ends here.
    fn take(&self, mut draft: Move, rule: RuleId) -> Move {
        let lexer = self.machine.lexer;
        let action = &lexer.spec()[rule].action;
        if let Some(class) = action.emit.token() {
            draft.emit(
                class,
                if draft.run.is_collecting && action.from_mode_entry { Mark::Collected } else { Mark::Start },
            );
        }
        for &change in &action.mode_changes {
            if matches!(change, ModeChange::Push(_)) && !draft.run.is_in_pushed_mode() {
                draft.set(Mark::OpenerStart, draft.mark(Mark::Start));
                draft.set(Mark::OpenerEnd, Mark::Here);
            }
            draft.effect.is_lost |= change == ModeChange::Pop && draft.run.stack.is_empty() && draft.run.is_stack_cut;
            change.apply(&mut draft.run.mode, &mut draft.run.stack);
        }
        if !action.mode_changes.is_empty() {
            if !draft.run.is_collecting {
                draft.set(Mark::Collected, draft.mark(Mark::Start));
            }
            draft.run.is_collecting =
                action.emit == Emit::Skip && lexer.table.modes[draft.run.mode.index()].collects_text;
        }
        draft.doing(if matches!(action.emit, Emit::Stop { .. }) { Activity::Halted } else { Activity::BetweenTokens })
    }

    /// Starts a token in every way. `earlier` are the moves so far before each match that took no text.
    fn begin(&mut self, mut draft: Move, earlier: &[&Move]) {
        draft.set(Mark::Start, Mark::Here);
        self.guesses += 1;
        let is_again = |before: &&&Move| (before.run.mode, &before.run.stack) == (draft.run.mode, &draft.run.stack);
        match (self.next, earlier.iter().find(is_again)) {
            _ if draft.run.activity == Activity::Halted || draft.effect.is_lost => self.moves.push(draft),
            (None, _) => self.end_input(draft),
            // The same rules will fire for ever, and the scanner gives up with an error.
            (_, Some(before)) if before.effect.tokens == draft.effect.tokens => {
                draft.emit(TokenId::ERROR, Mark::Start);
                self.moves.push(draft.doing(Activity::Halted));
            }
            _ if earlier.len() > MOST_EMPTY_MATCHES || self.guesses > MOST_GUESSES => self.moves.push(draft.lost()),
            (Some(first), _) => self.begin_with(first, draft, earlier),
        }
    }

    fn begin_with(&mut self, first: char, draft: Move, earlier: &[&Move]) {
        let (Machine { lexer, dfa, claims }, mode) = (self.machine, draft.run.mode);
        let starts = dfa.starts()[mode.index()];
        let start = if lexer.table.starts_line(self.previous, first) { starts.at_line_start } else { starts.state };
        let target = dfa.step(start, first);
        self.moves.extend(target.map(|target| draft.clone().doing(Activity::Matching(target))));
        for claim in claims.starting(start, mode, first) {
            self.moves.extend(claims.read(&claim, first).map(|claim| draft.clone().doing(Activity::Claiming(claim))));
            if let Some(emptied) = claims.end_token(&claim).and_then(|rest| self.carry(&draft, &rest)) {
                self.begin(self.take(emptied, claim.rule), &[earlier, &[&draft]].concat());
            }
        }
        let table = &lexer.table.modes[mode.index()];
        let unmatched = if table.blanks.contains(first) {
            Activity::BetweenTokens
        } else if table.word_chars.is_some() && target.is_some() && matches!(first, '"' | '\'') {
            Activity::InBadQuotes { quote: first, is_escaped: false }
        } else if table.is_word(first) {
            Activity::InBadWord
        } else {
            Activity::AfterError
        };
        self.moves.extend(self.abandon(draft, start, mode).map(|draft| draft.doing(unmatched)));
    }

    fn end_input(&mut self, mut draft: Move) {
        let spec = self.machine.lexer.spec();
        if let Some(rule) = spec[draft.run.mode].at_end {
            draft = self.take(draft, rule);
        }
        if spec.must_pop_modes && draft.run.is_in_pushed_mode() {
            draft.effect.tokens.push((TokenId::ERROR, draft.mark(Mark::OpenerStart), draft.mark(Mark::OpenerEnd)));
        }
        self.moves.push(draft);
    }
}
