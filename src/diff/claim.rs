//! Matches that give text back, followed from left to right.
//!
//! With trailing context or [`Keep`], a token ends before its match does, and scanning goes on from
//! there. So a run claims at the token's start that such a rule will win, and checks the claim as
//! it reads on. Three places are guessed in turn: the ends of the token, the head and the match.

use crate::dfa::Dfa;
use crate::ids::{DfaStateId, ModeId, RuleId};
use crate::pipeline::Lexer;
use crate::spec::{Keep, Rule};
use crate::table::Context;

/// A match in progress that `rule` is to win.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Claim {
    pub rule: RuleId,
    pub mode: ModeId,
    pub state: DfaStateId,
    /// The state of the head's own automaton, if the rule has context and a head can still go on.
    head: Option<DfaStateId>,
    part: Part,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Part {
    /// This many characters are taken, or at least one where the number does not matter.
    Token { taken: usize },
    /// The head ends after so many more characters.
    Head { least: usize, most: Option<usize> },
    /// The context's automaton reads backwards, so it is followed by the states from which it would
    /// accept what has been read. `rivals` does the same for longer heads, none of which may work.
    Context { own: Vec<DfaStateId>, rivals: Vec<DfaStateId> },
}

pub(super) fn gives_back(rule: &Rule) -> bool {
    rule.context.is_some() || !matches!(rule.action.keep, Keep::All | Keep::AllBut(0))
}

pub(super) struct Claims<'l> {
    lexer: &'l Lexer,
    /// For each state, the rules that give text back and may yet win, ascending.
    ahead: Vec<Vec<RuleId>>,
}

impl<'l> Claims<'l> {
    /// Searches backwards from the states that each such rule wins. Gives up past `most` entries.
    pub fn new(lexer: &'l Lexer, most: usize) -> Option<Self> {
        let dfa = &lexer.minimized().dfa;
        let winners = |state| dfa.accept(state).into_iter().flat_map(|accept| [Some(accept.rule), accept.in_word]);
        let wins = dfa.states().flat_map(|state| winners(state).flatten().map(move |rule| (rule, state)));
        let mut waiting: Vec<_> = wins.filter(|&(rule, _)| gives_back(&lexer.spec()[rule])).collect();
        waiting.sort_unstable_by(|one, other| other.cmp(one));
        let (predecessors, mut room) = (dfa.predecessors(), most);
        let mut ahead = vec![Vec::new(); predecessors.len()];
        while let Some((rule, state)) = waiting.pop() {
            if ahead[state.index()].last() != Some(&rule) {
                room = room.checked_sub(1)?;
                ahead[state.index()].push(rule);
                waiting.extend(predecessors[state.index()].iter().map(|&source| (rule, source)));
            }
        }
        Some(Self { lexer, ahead })
    }

    /// The claims that a match can make that begins with `first`. They have read nothing yet.
    pub fn starting(&self, start: DfaStateId, mode: ModeId, first: char) -> impl Iterator<Item = Claim> {
        let rules =
            self.lexer.minimized().dfa.step(start, first).into_iter().flat_map(|next| &self.ahead[next.index()]);
        rules.map(move |&rule| {
            let head = self.context(rule).map(|context| context.head.starts()[0].state);
            Claim { rule, mode, state: start, head, part: Part::Token { taken: 0 } }
        })
    }

    /// The claim after `c`, if it can still come true.
    pub fn read(&self, claim: &Claim, c: char) -> Option<Claim> {
        let state = self.lexer.minimized().dfa.step(claim.state, c)?;
        self.ahead[state.index()].binary_search(&claim.rule).ok()?;
        let context = self.context(claim.rule);
        let head = context.zip(claim.head).and_then(|(context, head)| context.head.step(head, c));
        let part = match (&claim.part, context) {
            (Part::Context { own, rivals }, Some(Context { head: heads, backwards })) => {
                let is_head = head.is_some_and(|head| heads.accept(head).is_some());
                let leads_into =
                    |set: &[DfaStateId], from| backwards.step(from, c).is_some_and(|to| set.binary_search(&to).is_ok());
                let is_rival = |&from: &_| leads_into(rivals, from) || (is_head && backwards.accept(from).is_some());
                let own: Vec<_> = backwards.states().filter(|&from| leads_into(own, from)).collect();
                (!own.is_empty())
                    .then(|| Part::Context { own, rivals: backwards.states().filter(is_rival).collect() })?
            }
            (Part::Context { .. }, None) | (Part::Head { most: Some(0), .. }, _) => return None,
            (_, Some(_)) if head.is_none() => return None,
            (&Part::Head { least, most }, _) => {
                Part::Head { least: least.saturating_sub(1), most: most.map(|n| n - 1) }
            }
            (&Part::Token { taken }, _) => match self.keep(claim) {
                Keep::First(count) => (taken < count).then_some(Part::Token { taken: taken + 1 })?,
                Keep::All | Keep::AllBut(_) => Part::Token { taken: 1 },
            },
        };
        Some(Claim { state, head, part, ..*claim })
    }

    /// The claim once its token has ended, if it can end here.
    pub fn end_token(&self, claim: &Claim) -> Option<Claim> {
        let Part::Token { taken } = claim.part else { return None };
        let (least, most) = match self.keep(claim) {
            Keep::First(count) if taken == count => (0, None),
            Keep::AllBut(count @ 1..) => (if taken == 0 { 0 } else { count }, Some(count)),
            _ if taken == 0 => return None,
            _ => (0, Some(0)),
        };
        Some(Claim { part: Part::Head { least, most }, ..*claim })
    }

    /// The claim once its head has ended, if it can end here. Ask only after a character is read.
    pub fn end_head(&self, claim: &Claim) -> Option<Claim> {
        let Part::Head { least: 0, .. } = claim.part else { return None };
        let finals = |dfa: &Dfa| dfa.states().filter(|&state| dfa.accept(state).is_some()).collect();
        let own = match self.context(claim.rule) {
            Some(context) => context.head.accept(claim.head?).map(|_| finals(&context.backwards))?,
            None => Vec::new(),
        };
        Some(Claim { part: Part::Context { own, rivals: Vec::new() }, ..*claim })
    }

    /// Whether a match that ended here would be split as the claim has guessed.
    pub fn is_whole(&self, claim: &Claim) -> bool {
        let Part::Context { own, rivals } = &claim.part else { return false };
        self.context(claim.rule).is_none_or(|context| {
            let start = context.backwards.starts()[0].state;
            own.contains(&start) && !rivals.contains(&start)
        })
    }

    /// Roughly how much work a step of `claim` is.
    pub fn cost(&self, claim: &Claim) -> usize {
        4 + self.context(claim.rule).map_or(0, |context| context.backwards.states().len())
    }

    fn context(&self, rule: RuleId) -> Option<&'l Context> {
        self.lexer.table.contexts[rule.index()].as_ref()
    }

    fn keep(&self, claim: &Claim) -> Keep {
        self.lexer.spec()[claim.rule].action.keep
    }
}
