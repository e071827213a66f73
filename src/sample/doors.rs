//! Texts that lead into each mode, and back to where a scan starts.
//!
//! A door is a shortest word of a rule that changes the mode. A route is found by a breadth-first
//! search over modes and their stacks, with doors as its steps.

use foldhash::HashSet;
use indexmap::IndexMap;

use super::paths::Paths;
use crate::ids::{ModeId, RuleId};
use crate::pipeline::Lexer;
use crate::spec::{Emit, Keep, ModeChange};

/// Some modes have no way back, and stacks have no end.
const MOST_PLACES_TRIED: usize = 500;

/// A mode, and those to return to.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Place {
    mode: ModeId,
    stack: Vec<ModeId>,
}

impl Place {
    const HOME: Self = Self { mode: ModeId::MAIN, stack: Vec::new() };

    fn after(mut self, changes: &[ModeChange]) -> Self {
        changes.iter().for_each(|change| change.apply(&mut self.mode, &mut self.stack));
        self
    }
}

struct Door {
    word: String,
    rule: RuleId,
}

/// A text in the making, and where it leaves the scanner.
#[derive(Clone)]
pub(super) struct Phrase {
    pub text: String,
    place: Place,
    /// The last word, and the mode in which it was scanned.
    last: Option<(String, ModeId)>,
}

pub(super) struct Doors<'l> {
    lexer: &'l Lexer,
    by_mode: Vec<Vec<Door>>,
}

impl<'l> Doors<'l> {
    pub fn new(lexer: &'l Lexer, paths: &Paths) -> Self {
        let spec = lexer.spec();
        let doors_from = |start| {
            let (ways_in, mut seen) = (paths.ways_in(start), HashSet::default());
            let door = |state| {
                let rule = paths.dfa.accept(state)?.rule;
                let action = &spec[rule].action;
                let leads_on = !action.mode_changes.is_empty() && !matches!(action.emit, Emit::Stop { .. });
                (leads_on && seen.insert(rule)).then(|| Door { word: ways_in.text(state), rule })
            };
            let mut doors: Vec<_> = ways_in.states().skip(1).filter_map(door).collect();
            doors.sort_by_key(|door| {
                let rule = &spec[door.rule];
                (rule.context.is_some() || rule.action.keep != Keep::All, rule.action.emit == Emit::Error)
            });
            doors
        };
        Self { lexer, by_mode: paths.dfa.starts().iter().map(|start| doors_from(start.state)).collect() }
    }

    /// A text that enters `mode`, if one is found.
    pub fn entrance(&self, mode: ModeId) -> Option<Phrase> {
        let empty = Phrase { text: String::new(), place: Place::HOME, last: None };
        self.route(empty, |place| place.mode == mode).ok()
    }

    /// `word` after `entrance`, and then a way home if there is one. `rule` is the word's winner.
    pub fn enclose(&self, entrance: &Phrase, word: &str, rule: Option<RuleId>) -> String {
        let inside = self.add(entrance.clone(), word, rule);
        self.route(inside, |place| *place == Place::HOME).unwrap_or_else(|stranded| stranded).text
    }

    /// Adds the fewest doors that lead to a goal, or else gives `phrase` back.
    fn route(&self, phrase: Phrase, is_goal: impl Fn(&Place) -> bool) -> Result<Phrase, Phrase> {
        let mut reached = IndexMap::from([(phrase.place.clone(), phrase.clone())]);
        for next in 0..MOST_PLACES_TRIED {
            let Some(here) = reached.get_index(next).map(|(_, here)| here.clone()) else { break };
            if is_goal(&here.place) {
                return Ok(here);
            }
            for door in &self.by_mode[here.place.mode.index()] {
                let there = self.add(here.clone(), &door.word, Some(door.rule));
                reached.entry(there.place.clone()).or_insert(there);
            }
        }
        Err(phrase)
    }

    /// Adds `word`, after a blank if it would otherwise run into the word before it.
    pub fn add(&self, mut phrase: Phrase, word: &str, rule: Option<RuleId>) -> Phrase {
        if let Some((last, mode)) = &phrase.last {
            let (dfa, table) = (self.lexer.table.dfa(), &self.lexer.table.modes[mode.index()]);
            let end = dfa.walk(dfa.starts()[mode.index()].state, last);
            let runs_on = |c: char| {
                end.is_some_and(|end| dfa.step(end, c).is_some())
                    || (table.is_word(c) && last.ends_with(|c| table.is_word(c)))
            };
            if word.starts_with(runs_on) {
                phrase.text.extend([' ', '\n'].into_iter().find(|&blank| !runs_on(blank)));
            }
        }
        let changes = rule.map_or(&[][..], |rule| &self.lexer.spec()[rule].action.mode_changes);
        let last = Some((word.to_owned(), phrase.place.mode));
        Phrase { text: phrase.text + word, place: phrase.place.after(changes), last }
    }
}
