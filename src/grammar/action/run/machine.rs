//! Follows every path through an action. With all that decides known, there is one.
//!
//! The path that is furthest behind always moves next, so the two sides of an `if` meet at its end,
//! where they join. A loop whose end is not known goes round until its variables stop changing:
//! `i` is 0, then 0 or 1, which is unknown, and one more than that is still unknown.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::code::{END, Instruction, LENGTH, STATE_DOUBT, TEXT};
use super::memory::{item_of, roots_of, write};
use super::message::{LEXEME, VALUE};
use super::operator::doubts_of;
use super::path::{Effects, Fork, Frame, Path, Test};
use super::value::{MAX_CELLS, Root, Source, Sources, Text, Value};
use super::world::{Scene, World};
use crate::text::tr;

/// An action may take this many steps, and so many more for each byte that it has matched or read.
pub(in crate::grammar::action) const MAX_STEPS: usize = 1_000_000;
pub(in crate::grammar::action) const STEPS_PER_BYTE: usize = 500;
pub(in crate::grammar::action) const MAX_CALLS: usize = 200;

/// On a match that is not known, a loop that counts is followed round by round only for this many steps.
const MAX_UNROLLED: usize = 20_000;

/// One action under way. It can wait for text, so it borrows nothing.
#[derive(Default)]
pub(in crate::grammar::action) struct Run {
    pub(super) live: Vec<Path>,
    pub(super) finished: Vec<Path>,
    pub steps: usize,
    pub(super) allowed_steps: usize,
    /// How far `input` has read.
    pub(super) read_to: usize,
    tests: usize,
    /// The paths that last came round each loop.
    rounds: BTreeMap<Round, Vec<Path>>,
    /// `yytext`, once it is asked for.
    text: Option<Value>,
    pub findings: Findings,
}

/// A loop's place, and the sides of the tests before it.
type Round = (Vec<usize>, Vec<(usize, [bool; 2])>);

/// What a run learns about its action.
#[derive(Default)]
pub(in crate::grammar::action) struct Findings {
    /// Whether it has asked for the state, so that it may run otherwise in another.
    pub asks_state: bool,
    pub has_given_up: bool,
    /// Whether a helper has printed the match with no class's name, which counts as a trace.
    pub helper_prints_match: bool,
    /// Why a scan may yet refuse it, though nothing in it is unknown there.
    pub risk: Option<Source>,
    /// What any test has depended on.
    pub tested: Sources,
    /// What decides whether its loops end.
    pub endless: Sources,
    /// The tests that depend on more than settings, by their instruction.
    pub mixed_tests: BTreeSet<usize>,
}

/// What becomes of a path after a step.
pub(super) enum Flow {
    GoesOn,
    Finishes,
    /// Other paths stand for it.
    Vanishes,
    NeedsText,
}

pub(super) struct Machine<'a> {
    pub run: &'a mut Run,
    pub world: &'a World,
    pub scene: Scene<'a>,
}

impl Run {
    /// A run of `function` with the values of a scan's variables.
    pub fn new(world: &World, function: usize, slots: Vec<Value>, scene: Scene) -> Self {
        let mut path = Path { slots, ..Path::default() };
        enter(&mut path, world, function, Vec::new());
        Self { live: vec![path], allowed_steps: MAX_STEPS + STEPS_PER_BYTE * scene.length, ..Self::default() }
    }

    pub fn limit_steps(&mut self, steps: usize) {
        self.allowed_steps = steps;
    }

    /// Runs to the end, unless it needs more text than `scene` has. Returns whether it has ended.
    pub fn resume(&mut self, world: &World, scene: Scene) -> bool {
        let mut machine = Machine { run: self, world, scene };
        while let Some(mut path) = machine.hindmost() {
            let flow = loop {
                machine.run.steps += 1 + machine.run.live.len() / 16;
                if machine.run.steps > machine.run.allowed_steps {
                    machine.run.findings.has_given_up = true;
                    machine.run.live.clear();
                    break machine.refuse(&mut path, Source::Limit);
                }
                match machine.step(&mut path) {
                    Flow::GoesOn if machine.run.live.iter().all(|other| other.at > path.at) => {}
                    flow => break flow,
                }
            };
            match flow {
                Flow::GoesOn => machine.run.live.push(path),
                Flow::Finishes => machine.run.finished.push(path),
                Flow::Vanishes => {}
                Flow::NeedsText => {
                    machine.run.live.push(path);
                    return false;
                }
            }
        }
        true
    }
}

pub(super) fn enter(path: &mut Path, world: &World, function: usize, mut arguments: Vec<Value>) {
    let Effects { printed, complains, .. } = &path.effects;
    path.frames.push(Frame {
        function,
        first_local: path.locals.len(),
        printed: printed.len(),
        complained: *complains,
    });
    arguments.resize(world.code.functions[function].locals, Value::ZERO);
    path.locals.append(&mut arguments);
    path.at.push(world.code.functions[function].start);
}

impl Machine<'_> {
    /// Takes the path that is furthest behind, joined with those that have done the same and stand with it.
    fn hindmost(&mut self) -> Option<Path> {
        let index = (0..self.run.live.len()).min_by_key(|&index| &self.run.live[index].at)?;
        let mut path = self.run.live.remove(index);
        let next = &self.world.code.instructions[path.at[path.at.len() - 1]];
        // These fork a path for each option of a value, which a join would undo.
        if matches!(next, Instruction::Call(_) | Instruction::Library(..) | Instruction::Print { .. }) {
            return Some(path);
        }
        let is_loop = matches!(next, Instruction::Repeat { .. });
        let is_like = |path: &Path, other: &Path| {
            // A trace in a loop must not make its end unknown.
            let is_trace = || is_loop && path.parting(other).iter().all(|source| matches!(source, Source::Setting(_)));
            let but_for_print =
                || path.effects == Effects { printed: path.effects.printed.clone(), ..other.effects.clone() };
            (&path.at, path.stack.len(), &path.handlers) == (&other.at, other.stack.len(), &other.handlers)
                && path.frames.iter().zip(&other.frames).all(|(one, two)| one.function == two.function)
                && path.returned.is_none()
                && other.returned.is_none()
                && (path.effects == other.effects || (is_trace() && but_for_print()))
        };
        while let Some(index) = self.run.live.iter().position(|other| is_like(&path, other)) {
            let other = self.run.live.remove(index);
            self.run.steps += path.size() / 8;
            self.prepare_join(&path, &other);
            path.join(&other, |global| self.first_value(global));
            if other.effects.printed.len() < path.effects.printed.len() {
                path.effects.printed = other.effects.printed;
            }
        }
        path.forks.retain(|fork| Arc::strong_count(&fork.test) > 1);
        Some(path)
    }

    pub fn prepare_join(&mut self, one: &Path, other: &Path) {
        if one.written.contains_key(&TEXT) || other.written.contains_key(&TEXT) {
            self.make_text();
        }
    }

    /// Returns a copy of `path` that takes the other side of an unknown condition.
    pub fn fork(&mut self, path: &mut Path, sources: Sources) -> Path {
        let place = path.at[path.at.len() - 1];
        let has_only_settings = sources.iter().all(|source| matches!(source, Source::Setting(_)));
        self.run.findings.mixed_tests.extend((!has_only_settings).then_some(place));
        self.run.findings.tested.extend(sources.iter().cloned());
        let is_on_settings = has_only_settings && !self.world.mixed_tests.contains(&place);
        let test = Arc::new(Test { number: self.run.tests, at: path.at.clone(), sources, is_on_settings });
        self.run.tests += 1;
        self.run.steps += path.size() / 8;
        let mut other = path.clone();
        path.forks.push(Fork { test: Arc::clone(&test), sides: [true, false] });
        other.forks.push(Fork { test, sides: [false, true] });
        other
    }

    /// Takes a path round a loop that begins at `start`, unless it would do nothing new.
    pub fn repeat(&mut self, path: &mut Path, start: usize, is_counted: bool) -> Flow {
        path.forks.retain(|fork| Arc::strong_count(&fork.test) > 1);
        let (calls, end) = (&path.at[..path.at.len() - 1], path.at[path.at.len() - 1]);
        let is_inside = |fork: &&Fork| {
            fork.test.at.strip_prefix(calls).and_then(<[_]>::first).is_some_and(|at| (start..=end).contains(at))
        };
        let mut parting: Sources =
            path.forks.iter().filter(is_inside).flat_map(|fork| fork.test.sources.clone()).collect();
        if is_counted && self.scene.text.is_none() && self.run.steps > MAX_UNROLLED {
            parting.insert(Source::Input);
        }
        if parting.is_empty() {
            path.jump(start);
            return Flow::GoesOn;
        }
        if !is_counted && parting.iter().all(Source::is_known_in_a_scan) {
            self.run.findings.endless.extend(parting.iter().cloned());
        }
        let before = path.forks.iter().filter(|fork| !is_inside(fork)).map(|fork| (fork.test.number, fork.sides));
        let round = (path.at.clone(), before.collect());
        let mut earlier_paths = self.run.rounds.remove(&round).unwrap_or_default();
        let kind = |path: &Path| (path.effects.complains, path.effects.keeps_text, path.stack.len());
        let mut is_new = true;
        if let Some(index) = earlier_paths.iter().position(|earlier| kind(earlier) == kind(path)) {
            let earlier = earlier_paths.swap_remove(index);
            self.widen(path, &earlier, &parting);
            is_new = !path.has_values_of(&earlier) || path.effects.printed != earlier.effects.printed;
        }
        self.run.steps += path.size() / 4;
        earlier_paths.push(Path { forks: Vec::new(), ..path.clone() });
        self.run.rounds.insert(round, earlier_paths);
        path.jump(start);
        if is_new { Flow::GoesOn } else { Flow::Vanishes }
    }

    /// Makes `path` stand for an `earlier` round too.
    fn widen(&mut self, path: &mut Path, earlier: &Path, parting: &Sources) {
        if path.effects.mode_changes != earlier.effects.mode_changes {
            path.effects.mode_changes.clone_from(&earlier.effects.mode_changes);
            self.set(path, STATE_DOUBT, Value::unknown(parting.clone()));
        }
        if path.effects.printed != earlier.effects.printed {
            path.effects.printed = format!("{}{VALUE}", earlier.effects.printed.trim_end_matches(VALUE));
        }
        self.prepare_join(path, earlier);
        path.join_values(earlier, parting, |global| self.first_value(global));
    }

    /// Ends a path with no result.
    pub fn refuse(&mut self, path: &mut Path, why: Source) -> Flow {
        path.returned = Some(Value::from_source(why));
        Flow::Finishes
    }

    fn make_text(&mut self) {
        if self.run.text.is_none() {
            let known = self.scene.text.map(|text| Text::units_of(&text[..self.scene.length], self.world.is_java));
            let units = known.ok_or_else(|| [Source::Input].into());
            self.run.text = Some(Text { units, shown: LEXEME.into(), starts_match: true }.into());
        }
    }

    /// Whether `text` is the match, as it was matched.
    pub fn is_match(&self, text: &Arc<Text>) -> bool {
        matches!(&self.run.text, Some(Value::Text(matched)) if Arc::ptr_eq(matched, text))
    }

    /// What a global with no slot holds when the action starts.
    pub fn first_value(&self, global: usize) -> Value {
        match (global, self.scene.text) {
            (TEXT, _) => self.run.text.clone().expect("the text is made before it is read"),
            (LENGTH | END, None) => Value::Length(0),
            (LENGTH | END, Some(text)) if self.world.is_java => {
                Value::int(text[..self.scene.length].encode_utf16().count() as i64)
            }
            (LENGTH | END, Some(_)) => Value::int(self.scene.length as i64),
            _ => self.world.values[global].clone(),
        }
    }

    pub fn get(&mut self, path: &Path, global: usize) -> Value {
        if global == TEXT {
            self.make_text();
        }
        path.own_value(global, self.world).cloned().unwrap_or_else(|| self.first_value(global))
    }

    pub fn set(&mut self, path: &mut Path, global: usize, value: Value) {
        self.store(path, &Value::Pointer(Root::Global(global), Vec::new()), value);
    }

    pub fn load(&mut self, path: &Path, pointer: &Value) -> Value {
        let Value::Pointer(root, keys) = pointer else {
            let held = roots_of(pointer).into_iter().map(|root| self.load(path, &Value::Pointer(root, Vec::new())));
            let held: Vec<_> = held.collect();
            let has_text = held.iter().any(|value| matches!(value, Value::Text(_)));
            return Value::any_of(held.iter().chain(has_text.then_some(&Value::AnyCharacter)), doubts_of([pointer]));
        };
        let whole = match root {
            Root::Global(global) => self.get(path, *global),
            Root::Local(local) => {
                path.locals.get(*local).cloned().unwrap_or_else(|| Value::lost(tr!("a stale pointer")))
            }
            Root::Loose(value) => Value::clone(value),
        };
        let item = keys.iter().fold(whole, |owner, key| item_of(&owner, key));
        if matches!(item, Value::Unknown(_)) {
            self.run.steps += item.cells() - 1;
        }
        item
    }

    pub fn store(&mut self, path: &mut Path, pointer: &Value, value: Value) {
        let Value::Pointer(root, keys) = pointer else {
            for root in roots_of(pointer) {
                let whole = Value::Pointer(root, Vec::new());
                let changed = Value::any_of([&self.load(path, &whole), &value], doubts_of([pointer]));
                self.store(path, &whole, changed);
            }
            return;
        };
        if let Some(whole) = self.variable(path, root) {
            write(whole, keys, value);
            *whole = std::mem::replace(whole, Value::ZERO).within_limits(MAX_CELLS);
        }
    }

    /// The variable to write in, if `root` is one.
    fn variable<'p>(&mut self, path: &'p mut Path, root: &Root) -> Option<&'p mut Value> {
        match *root {
            Root::Global(global) if let Some(slot) = self.world.slots[global] => path.slots.get_mut(slot),
            Root::Global(global) => {
                let value = self.get(path, global);
                Some(path.written.entry(global).or_insert(value))
            }
            Root::Local(local) => path.locals.get_mut(local),
            Root::Loose(_) => None,
        }
    }
}
