//! What the paths of a run have in common.
//!
//! They agree if all give the same token, the same state and the same length. One disagreement is
//! allowed. In `if (parsing) return ID;`, where only outside code sets `parsing`, every match takes
//! the same path. The path that gives a token then counts, and the one that gives nothing does not.

use std::collections::BTreeMap;
use std::collections::BTreeSet;

use super::class::{Gives, class_part, gives_of, is_at_end_silent};
use super::code::{END, STATE_DOUBT};
use super::machine::{Machine, Run};
use super::path::{Path, Test};
use super::printed::{is_trace, meaning_of};
use super::value::{Source, Sources, Value};
use super::world::{Scene, World};
use crate::grammar::spec::ModeChange;
use crate::text::tr;

/// What one path does to the scan.
#[derive(Clone, PartialEq)]
pub(in crate::grammar::action) struct Ending {
    pub gives: Gives,
    /// If what it gives is unknown: some of the values that it may return.
    pub options: BTreeSet<Value>,
    pub mode_changes: Vec<ModeChange>,
    pub is_state_known: bool,
    pub keeps_text: bool,
    /// Where the next match starts, unless that is where this one ends.
    pub end: Option<Value>,
    /// What the unknown parts of all that depend on.
    pub doubts: Sources,
}

#[derive(Default)]
pub(in crate::grammar::action) struct Agreement {
    /// The different endings. If there is one, and it has no doubts, the result is certain.
    pub endings: Vec<Ending>,
    /// The variables after any of the paths.
    pub path: Path,
    /// All that may decide the ending.
    pub deciding: Sources,
    /// The part of that which surely does, but for tests on settings alone.
    pub blocking: Sources,
    /// The settings that have been read as giving a token.
    pub assumed: Sources,
}

struct Finished {
    path: Path,
    ending: Ending,
    /// How much the ending says: of two that a setting parts, the higher counts.
    rank: u8,
}

pub(in crate::grammar::action) fn agree(run: &mut Run, world: &World, scene: Scene) -> Agreement {
    let mut machine = Machine { run, world, scene };
    let mut paths = std::mem::take(&mut machine.run.finished);
    if paths.is_empty() {
        paths.push(Path { returned: Some(Value::from_source(Source::Limit)), ..Path::default() });
    }
    let mut all: Vec<_> = paths.into_iter().map(|path| machine.conclude(path)).collect();
    let mut agreement = Agreement::default();
    if all.len() > 1 {
        machine.run.steps += all.iter().map(|finished| finished.path.size() / 8).sum::<usize>();
        // No buffer has been switched to, so there is none to go on with. And outside code is taken not to fail.
        let is_unlikely = |Finished { path, ending, .. }: &Finished| {
            (path.effects.switches_buffers && scene.is_at_end)
                || (path.effects.is_mishap && ending.gives == Gives::Error)
        };
        if !all.iter().all(is_unlikely) {
            all.retain(|finished| !is_unlikely(finished));
        }
        agreement.overrule(&mut all);
    }
    agreement.compare(&all);
    let mut paths = all.into_iter().map(|finished| finished.path);
    agreement.path = paths.next().expect("the highest rank is never overruled");
    for path in paths {
        agreement.path.locals.clear();
        agreement.path.stack.clear();
        machine.prepare_join(&agreement.path, &path);
        agreement.path.join(&path, |global| machine.first_value(global));
    }
    agreement
}

impl Agreement {
    /// Drops each path that only settings part from a path that says more.
    fn overrule(&mut self, all: &mut Vec<Finished>) {
        let has_setting = |finished: &&Finished| finished.path.forks.iter().any(|fork| fork.test.is_on_settings);
        let mut is_overruled = vec![false; all.len()];
        for (index, low) in all.iter().enumerate().filter(|(_, finished)| has_setting(finished)) {
            for high in all.iter().filter(|high| high.rank > low.rank && high.ending.moves_as(&low.ending)) {
                let tests = || low.path.shared_tests(&high.path).filter(|(_, sides)| sides[0] != sides[1]);
                if tests().next().is_some() && tests().all(|(test, _)| test.is_on_settings) {
                    is_overruled[index] = true;
                    if high.ending.gives != low.ending.gives && high.rank > 1 {
                        self.assumed.extend(tests().flat_map(|(test, _)| test.sources.clone()));
                    }
                    break;
                }
            }
        }
        let mut is_overruled = is_overruled.into_iter();
        all.retain(|_| is_overruled.next() == Some(false));
    }

    /// Lists the endings, and finds the tests that choose among them.
    fn compare(&mut self, all: &[Finished]) {
        let mut by_side: BTreeMap<usize, (&Test, [BTreeSet<usize>; 2])> = BTreeMap::new();
        for Finished { path, ending, .. } in all {
            let number = self.endings.iter().position(|known| known.is_as(ending)).unwrap_or_else(|| {
                self.endings.push(ending.clone());
                self.blocking.extend(ending.doubts.iter().cloned());
                self.endings.len() - 1
            });
            for fork in &path.forks {
                let (_, sides) = by_side.entry(fork.test.number).or_insert((&fork.test, Default::default()));
                for side in (0..2).filter(|&side| fork.sides[side]) {
                    sides[side].insert(number);
                }
            }
        }
        self.deciding.clone_from(&self.blocking);
        for (test, [one, other]) in by_side.values().filter(|(_, sides)| !sides.iter().any(BTreeSet::is_empty)) {
            if one.union(other).count() > 1 {
                self.deciding.extend(test.sources.iter().cloned());
            }
            if one != other {
                let sources = if test.is_on_settings { &mut self.assumed } else { &mut self.blocking };
                sources.extend(test.sources.iter().cloned());
            }
        }
    }

    pub fn certain(&self) -> Option<&Ending> {
        if let [ending] = &self.endings[..] { Some(ending).filter(|ending| ending.doubts.is_empty()) } else { None }
    }
}

impl Ending {
    fn moves_as(&self, other: &Self) -> bool {
        (&self.mode_changes, self.keeps_text, &self.end) == (&other.mode_changes, other.keeps_text, &other.end)
    }

    fn is_as(&self, other: &Self) -> bool {
        let is_error = |ending: &Self| matches!(ending.gives, Gives::Error | Gives::OtherPrint);
        self == other || (is_error(self) && is_error(other) && self.moves_as(other) && self.doubts == other.doubts)
    }
}

impl Machine<'_> {
    fn conclude(&mut self, path: Path) -> Finished {
        let (rank, gives) = self.given_by(&path);
        let end = path.written.get(&END).filter(|&end| *end != self.first_value(END)).cloned();
        let mut ending = Ending {
            gives,
            options: BTreeSet::new(),
            mode_changes: path.effects.mode_changes.clone(),
            is_state_known: !path.written.contains_key(&STATE_DOUBT),
            keeps_text: path.effects.keeps_text,
            doubts: path.written.get(&STATE_DOUBT).map(Value::sources).unwrap_or_default(),
            end,
        };
        ending.doubts.extend(ending.end.iter().filter(|end| matches!(end, Value::Unknown(_))).flat_map(Value::sources));
        match (&ending.gives, &path.returned) {
            (Gives::Unknown, Some(returned)) => {
                let class = class_part(returned);
                let doubts = match class {
                    Value::Symbol(symbol) => [Source::Outside(symbol.name.clone())].into(),
                    _ => class.doubts(),
                };
                let unnamed = doubts.is_empty().then(|| Source::Refused(tr!("it returns what names no class").into()));
                ending.doubts.extend(doubts.into_iter().chain(unnamed));
                ending.options = class.options();
            }
            (Gives::End, _) if self.scene.is_at_end => {
                (ending.gives, ending.mode_changes) = (Gives::Nothing, Vec::new())
            }
            _ => {}
        }
        Finished { path, ending, rank }
    }

    fn given_by(&self, path: &Path) -> (u8, Gives) {
        let (effects, Scene { is_at_end, .. }) = (&path.effects, self.scene);
        let returned =
            path.returned.as_ref().map(|value| match is_at_end && is_at_end_silent(value, self.world.ends_with_zero) {
                true => Gives::End,
                false => gives_of(value, self.world.ends_with_zero),
            });
        let printed = match meaning_of(&effects.printed) {
            _ if effects.complains || effects.has_failed => Gives::Error,
            // `COMMENT` is a class in a spec that prints its tokens, and a trace in one that returns them.
            Gives::Class(_) if self.world.returns_tokens && is_trace(&effects.printed) => Gives::Nothing,
            Gives::OtherPrint if is_trace(&effects.printed) && !is_at_end => Gives::Nothing,
            printed => printed,
        };
        let is_last_token = |name: &str| {
            is_at_end
                && !name.contains(char::is_lowercase)
                && !["EOF", "END", "FIM"].iter().any(|end| name.contains(end))
        };
        match (returned, printed) {
            (Some(Gives::Unknown), _) if effects.is_interrupted => (0, Gives::Unknown),
            (Some(Gives::End) | None, Gives::Error) | (Some(Gives::Error), _) => (2, Gives::Error),
            (Some(Gives::End), Gives::Class(name)) if is_last_token(&name) => (3, Gives::Class(name)),
            (Some(Gives::End), _) => (0, Gives::End),
            (Some(token), _) => (4, token),
            (None, name @ Gives::Class(_)) => (3, name),
            (None, Gives::OtherPrint) => (0, Gives::OtherPrint),
            (None, _) => (1, Gives::Nothing),
        }
    }
}
