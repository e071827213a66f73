//! The small automata that some rules need beside the main one.

use super::closer::Capture;
use super::context::Context;
use crate::automata::dfa::{self, Budget, Dfa};
use crate::automata::nfa::{self, Fragments};
use crate::grammar::spec::{Opener, Pattern, Recursion, Spec};
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::ids::RuleId;
use crate::text::tr;

/// What one rule has. Most have none of it.
#[derive(Default)]
pub(crate) struct SideAutomata {
    /// For trailing context: where the head ends.
    pub context: Option<Box<Context>>,
    /// For `(?! y)`: the automaton of `y`, which has no cycle.
    pub guard: Option<Box<Dfa>>,
    /// For a closer: where its opener's capture lies.
    pub capture: Option<Box<Capture>>,
}

impl SideAutomata {
    /// Those of each rule of `spec`.
    pub fn of_rules(
        spec: &Spec,
        recursion: &Recursion,
        fragments: &Fragments,
        budget: &mut Budget,
    ) -> Result<Vec<Self>, Box<Diagnostic>> {
        let mut all = Vec::with_capacity(spec.rules.len());
        for rule in (0..spec.rules.len()).map(RuleId::new) {
            all.push(Builder { spec, recursion, fragments, budget, rule }.build()?);
        }
        Ok(all)
    }

    /// Every one of them.
    #[cfg(feature = "analysis")]
    pub fn dfas(&self) -> impl Iterator<Item = &Dfa> {
        let cuts = self.capture.iter().flat_map(|capture| [&capture.end, &capture.start]);
        let cuts = self.context.as_deref().into_iter().chain(cuts);
        cuts.flat_map(|cut| [&cut.head, &cut.backwards]).chain(self.guard.as_deref())
    }
}

struct Builder<'b> {
    spec: &'b Spec,
    recursion: &'b Recursion,
    fragments: &'b Fragments,
    budget: &'b mut Budget,
    rule: RuleId,
}

impl Builder<'_> {
    fn build(&mut self) -> Result<SideAutomata, Box<Diagnostic>> {
        let (rule, mut side) = (&self.spec[self.rule], SideAutomata::default());
        if let Some(context) = &rule.context {
            side.context = Some(Box::new(self.context(&rule.pattern, context)?));
        }
        if let Some(unless) = &rule.unless {
            let guard = self.dfa(unless, false)?;
            if guard.endless_states(&guard.predecessors(), |_| true).contains(&true) {
                let cause = tr!("what may not follow {name} has no bound on its length", name = rule.name);
                let cure = tr!("in `(?! …)`, use no `*`, `+` or recursion: a count such as `{0,8}` has a bound");
                return Err(Box::new(Diagnostic::error(Problem::UnboundedGuard, rule.span, cause).help(cure)));
            }
            side.guard = Some(Box::new(guard));
        }
        if rule.closer.is_some() {
            let Opener { before, capture, head, after } = Opener::of(&rule.pattern);
            side.capture =
                Some(Box::new(Capture { end: self.context(head, after)?, start: self.context(before, capture)? }));
        }
        Ok(side)
    }

    fn context(&mut self, head: &Pattern, context: &Pattern) -> Result<Context, Box<Diagnostic>> {
        Ok(Context { head: self.dfa(head, false)?, backwards: self.dfa(context, true)? })
    }

    fn dfa(&mut self, pattern: &Pattern, is_backwards: bool) -> Result<Dfa, Box<Diagnostic>> {
        let size = &mut nfa::Size::default();
        let nfa = nfa::build_pattern(self.spec, self.recursion, self.fragments, pattern, self.rule, size)?;
        dfa::pruned_dfa(&if is_backwards { nfa.reversed(self.rule) } else { nfa }, self.spec, self.budget)
    }
}
