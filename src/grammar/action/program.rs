//! A spec's code, compiled, with what each variable holds when the scan starts.
//!
//! | A global variable that | is |
//! |---|---|
//! | an action assigns | a variable of the scan |
//! | is constant, or private and never assigned | its initial value |
//! | only `main` or another file can assign | a setting: a symbol, with no value |

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;

use super::compile::{Assignment, Compiler, Global, Uses};
use super::meaning::marker_cure;
use super::read::{Preprocessor, Unit, is_name};
use super::run::{ERRNO, Label, Run, Scene, Source, Symbol, SymbolKind, Value, World, agree};
use super::settings::Settings;
use crate::grammar::spec::ModeChange;
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::ids::ModeId;
use crate::text::{Span, nearest, tr, visible};

/// How many steps all of a spec's code may take before the scan.
pub(super) const FUEL: usize = 10_000_000;

/// The code of a spec.
pub(in crate::grammar) struct Material<'t> {
    pub text: &'t str,
    pub is_java: bool,
    pub ends_with_zero: bool,
    pub states: IndexSet<&'t str>,
    /// The code that defines what actions may call.
    pub definitions: &'t [Span],
    /// JFlex's `%init`, or the code before flex's first rule.
    pub setup: &'t [Span],
    /// Each action, and whether it is that of `<<EOF>>`.
    pub actions: IndexSet<(Span, bool)>,
    pub settings: &'t Settings,
}

pub(in crate::grammar) struct Program {
    pub(super) world: World,
    pub(super) globals: Vec<Global>,
    /// What each global holds when the scan starts.
    pub(super) first_values: Vec<Value>,
    /// The globals that actions assign.
    pub(super) variables: BTreeSet<usize>,
    /// The globals that change between tokens in a way that is not followed.
    pub(super) lost: HashSet<usize>,
    /// The settings that only another file could change, which may be taken at their initial values.
    pub(super) unassigned: HashSet<usize>,
    /// For some variables, the place at which code outside the actions gives them another value.
    pub(super) reset_at: HashMap<usize, usize>,
    /// The function of each action, or why it has none.
    pub(super) actions: HashMap<(Span, bool), Result<usize, &'static str>>,
    /// The actions that are only the name of a macro that the spec lacks.
    pub(super) lone_macros: HashMap<Span, String>,
    /// The macros that an `#if` has found undefined, each with its place.
    pub undefined_macros: Vec<(String, usize)>,
    pub(super) fuel: usize,
}

/// The pieces of a spec's code, after the preprocessor.
#[derive(Default)]
struct Units {
    definitions: Vec<Unit>,
    setup: Vec<Unit>,
    actions: Vec<Result<Unit, &'static str>>,
    /// What the spec has defined `YY_USER_ACTION`, `YY_BREAK`, `YY_USER_INIT` and `YY_DECL` as.
    hooks: [Option<Unit>; 4],
}

impl Program {
    pub fn new(material: &Material, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let values = material.settings.values.iter().map(|(name, value)| (name.as_str(), value.as_str()));
        let mut preprocessor = Preprocessor::new(values.clone());
        let units = Units::read(material, &mut preprocessor, diagnostics);
        let assignments: Vec<_> = values.clone().map(|(name, value)| format!("{name} = {value}")).collect();
        let assignments: Vec<_> =
            assignments.iter().map(|text| Preprocessor::default().read_text(text, 0).ok()).collect();

        let nothing = Preprocessor::default().read_text("", 0).expect("no text nests");
        let mut compiler = Compiler::new(material.text, material.is_java, &material.states, &nothing);
        let [before, after, first, declaration] = units.hooks.each_ref().map(Option::as_ref);
        compiler.scanner_name = declaration.and_then(Unit::name_before_parenthesis);
        compiler.definitions(&units.definitions);
        let helpers = compiler.uses.len();
        first.into_iter().chain(units.setup.iter().filter(|_| material.is_java)).for_each(|unit| compiler.setup(unit));
        let entry = (!material.is_java && !units.setup.is_empty()).then(|| compiler.entry(&units.setup));
        compiler.wrapper = wrapper_among(&compiler.uses[..helpers], &units.actions, &compiler);

        let (mut actions, mut lone_macros) = (HashMap::default(), HashMap::default());
        for (&(span, is_at_end), unit) in material.actions.iter().zip(&units.actions) {
            let [before, after] = [before, after].map(|hook| hook.filter(|_| !is_at_end));
            let function = unit.as_ref().map(|unit| compiler.action(before, unit, after)).map_err(|why| *why);
            actions.insert((span, is_at_end), function);
            let name = unit.as_ref().ok().and_then(Unit::lone_name).filter(|name| !name.contains(char::is_lowercase));
            let is_foreign =
                |name: &&str| !material.is_java && !compiler.uses[..helpers].iter().any(|it| it.name == *name);
            lone_macros.extend(
                name.filter(|&name| name != "BEGIN" && name != "ECHO")
                    .filter(is_foreign)
                    .map(|name| (span, name.into())),
            );
        }
        let mut set = HashSet::default();
        for ((name, value), unit) in values.zip(&assignments) {
            let global =
                compiler.code.globals.iter().position(|known| **known == *name).filter(|&global| global > ERRNO);
            match (global, unit.as_ref().filter(|unit| unit.lone_expression().is_some())) {
                (_, None) => diagnostics.push(bad_value(name, value)),
                (Some(global), Some(unit)) => {
                    set.insert(global);
                    compiler.setup(unit);
                }
                (None, _) if preprocessor.known.contains(name) => {}
                (None, _) => {
                    let known = compiler.code.globals.iter().map(|name| &**name).filter(|name| is_name(name));
                    diagnostics.push(unknown_setting(
                        tr!("`--set` names no variable or macro of the spec"),
                        name,
                        known,
                    ));
                }
            }
        }

        let roots = actions.values().copied().flatten().chain(entry);
        let in_actions = reached(&compiler.uses, roots);
        let in_setup = reached(&compiler.uses, compiler.initializers.iter().copied());
        let Compiler { code, globals, uses, initializers, .. } = compiler;
        let mut program = Self {
            world: World {
                values: Vec::new(),
                slots: vec![None; code.globals.len()],
                code,
                mixed_tests: HashSet::default(),
                tokens: HashMap::default(),
                states: material.states.len(),
                start: 0,
                is_java: material.is_java,
                ends_with_zero: material.ends_with_zero,
                returns_tokens: actions.values().flatten().filter(|&&action| uses[action].returns_value).count() > 1,
            },
            globals: globals.into_values().collect(),
            first_values: Vec::new(),
            variables: in_actions
                .iter()
                .flat_map(|&at| &uses[at].assignments)
                .map(|it| it.global)
                .filter(|&global| global >= ERRNO)
                .collect(),
            lost: HashSet::default(),
            unassigned: HashSet::default(),
            reset_at: HashMap::default(),
            actions,
            lone_macros,
            undefined_macros: preprocessor.undefined.into_iter().collect(),
            fuel: FUEL,
        };
        program.world.values = (0..program.globals.len()).map(|global| program.value_before_setup(global)).collect();
        let mut start = Some(0);
        for &function in &initializers {
            start = program.run_before_scan(function, start.unwrap_or(0)).and_then(|next| start.map(|_| next));
        }
        // A private function that nothing calls never runs.
        let callable = reached(&uses, (0..uses.len()).filter(|&at| !uses[at].is_private));
        let outside =
            (0..uses.len()).filter(|at| callable.contains(at) && !in_actions.contains(at) && !in_setup.contains(at));
        let outside: Vec<_> = outside.map(|at| &uses[at]).collect();
        program.find_settings(&outside, &set);
        let chosen = material.settings.start.as_ref().map(|name| {
            material.states.get_index_of(name.as_str()).unwrap_or_else(|| {
                diagnostics.push(unknown_setting(
                    tr!("`--start` names no state of the spec"),
                    name,
                    material.states.iter().copied(),
                ));
                0
            })
        });
        start = chosen.or(start);
        if let Some(entry) = entry {
            start = program.run_before_scan(entry, start.unwrap_or(0)).and_then(|next| start.map(|_| next));
            program.variables.iter().for_each(|&at| program.first_values[at] = program.world.values[at].clone());
        }
        program.world.start = start.unwrap_or(0);

        let unread_setup = (0..uses.len())
            .filter(|at| start.is_none() && (in_setup.contains(at) || *at >= helpers && !in_setup.contains(at)));
        let unread = outside.into_iter().chain(unread_setup.map(|at| &uses[at]));
        if let Some(place) = unread.filter_map(|uses| uses.changes_state_at).min().filter(|_| chosen.is_none()) {
            let state = material.states[program.world.start];
            let cause =
                tr!("this change of state is in no action, so it is not read: the scan starts in {state}", state);
            let warning = Diagnostic::warning(Problem::UnreadModeChange, word_at(material.text, place), cause);
            diagnostics.push(
                warning.help(tr!("if it comes before the scan, give `--start STATE`; if not, move it into a rule")),
            );
        }
        program
    }

    /// The mode of the spec's `state`. That in which the scan starts is the first.
    pub fn mode_of(&self, state: ModeId) -> ModeId {
        ModeId::new(self.world.renumbered(state.index()))
    }

    fn symbol(&self, global: usize) -> Value {
        let (Global { kind, class, .. }, name) = (&self.globals[global], &self.world.code.globals[global]);
        Value::Symbol(Symbol { name: name.clone(), kind: *kind, class: class.clone() }.into())
    }

    fn value_before_setup(&self, global: usize) -> Value {
        let name = &self.world.code.globals[global];
        let is_scanners =
            (name.starts_with("yy") || name.starts_with("zz")) && self.globals[global].kind == SymbolKind::Setting;
        match self.globals[global].is_declared {
            true => Value::ZERO,
            false if is_scanners || self.variables.contains(&global) => {
                Value::from_source(Source::Outside(name.clone()))
            }
            false => self.symbol(global),
        }
    }

    /// Runs `function` in `state`, and keeps what it leaves in the globals. Returns the next state, if that is known.
    fn run_before_scan(&mut self, function: usize, state: usize) -> Option<usize> {
        let scene = Scene {
            text: Some(""),
            length: 0,
            is_last: true,
            is_at_end: false,
            mode: ModeId::new(state),
            stack: None,
            scanner: None,
        };
        let mut run = Run::new(&self.world, function, Vec::new(), scene);
        run.limit_steps(self.fuel.min(FUEL / 10));
        run.resume(&self.world, scene);
        let agreement = agree(&mut run, &self.world, scene);
        self.fuel = self.fuel.saturating_sub(run.steps);
        for (&global, value) in agreement.path.written.range(ERRNO..) {
            self.world.values[global] =
                if run.findings.has_given_up { Value::from_source(Source::Limit) } else { value.clone() };
        }
        let changes = &agreement.endings[0].mode_changes;
        match changes.last() {
            _ if agreement.endings.iter().any(|ending| ending.mode_changes != *changes) => None,
            _ if changes.iter().any(|change| !matches!(change, ModeChange::Switch(_))) => None,
            Some(ModeChange::Switch(next)) => Some(next.index()),
            _ => Some(state),
        }
    }

    /// Takes its value from each global that code `outside` the actions may change, unless it has been `set`.
    fn find_settings(&mut self, outside: &[&Uses], set: &HashSet<usize>) {
        self.first_values.clone_from(&self.world.values);
        let mut assigned = HashSet::default();
        for uses in outside {
            for &Assignment { global, place, value, is_after_scan, is_in_loop } in &uses.assignments {
                assigned.insert(global);
                if global > ERRNO && is_after_scan && (is_in_loop || uses.name != "main") {
                    let what = tr!(
                        "`{global}`, which `{name}` changes between tokens",
                        global = self.world.code.globals[global],
                        name = uses.name
                    );
                    self.world.values[global] = Value::lost(&what);
                    self.lost.insert(global);
                } else if !set.contains(&global)
                    && !is_after_scan
                    && (value.is_none() || value != self.first_values[global].as_int())
                {
                    let is_zeroed = value == Some(0)
                        && matches!(&self.first_values[global], Value::Table(table) if table.items().len() == 0);
                    self.reset_at.extend((!is_zeroed).then_some((global, place)));
                }
            }
        }
        for global in (ERRNO + 1..self.globals.len()).filter(|global| !self.lost.contains(global)) {
            let Global { is_declared, is_private, is_constant, .. } = self.globals[global];
            if self.variables.contains(&global) {
                if let Value::Int(_, label) = &mut self.world.values[global]
                    && *label == Label::Named(self.world.code.globals[global].clone())
                {
                    *label = Label::Plain;
                }
                self.first_values[global] = self.world.values[global].clone();
            } else if is_declared && !set.contains(&global) {
                let is_open = !is_private && !is_constant && self.world.values[global].as_int().is_some();
                if is_open || assigned.contains(&global) {
                    self.world.values[global] = self.symbol(global);
                    self.unassigned.extend((!assigned.contains(&global)).then_some(global));
                }
            }
        }
        self.variables.retain(|global| !self.lost.contains(global));
    }
}

impl Units {
    /// Reads the pieces in the order of the file, since a macro holds from its `#define` on.
    fn read<'t>(
        material: &Material<'t>,
        preprocessor: &mut Preprocessor<'t>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Self {
        let first_action = material.actions.iter().map(|(span, _)| span.start).min().unwrap_or(usize::MAX);
        let (above, below): (Vec<_>, Vec<_>) = material.definitions.iter().partition(|span| span.start < first_action);
        let mut read_all = |preprocessor: &mut Preprocessor<'t>, spans: &[Span]| -> Vec<Unit> {
            let warn = |span: Span, why| {
                let cause = tr!("this code cannot be read, so it counts as outside the spec: {why}", why);
                let place = crate::text::line_around(material.text, span.start);
                Diagnostic::warning(Problem::UnreadableAction, place, cause)
                    .help(tr!("where an action needs it, {cure}", cure = marker_cure()))
            };
            let mut read =
                |&span: &Span| preprocessor.read(material.text, span).map_err(|why| diagnostics.push(warn(span, why)));
            spans.iter().filter_map(|span| read(span).ok()).collect()
        };
        let mut units = Self { definitions: read_all(preprocessor, &above), ..Self::default() };
        units.setup = read_all(preprocessor, material.setup);
        units.setup.retain(|unit| !unit.is_empty());
        let hooks = ["YY_USER_ACTION", "YY_BREAK", "YY_USER_INIT", "YY_DECL"];
        let hooks = hooks
            .map(|name| preprocessor.defines(name).then(|| preprocessor.read_text(name, first_action)).transpose());
        let broken = hooks.iter().find_map(|hook| hook.as_ref().err()).copied();
        units.hooks = hooks.map(|hook| hook.ok().flatten());
        let read_action =
            |&(span, _): &(Span, bool)| broken.map_or_else(|| preprocessor.read(material.text, span), Err);
        units.actions = material.actions.iter().map(read_action).collect();
        units.definitions.extend(read_all(preprocessor, &below));
        units
    }
}

/// The one function that calls the scanner, and only then assigns what an action mentions, as in `last = next();`.
fn wrapper_among(helpers: &[Uses], actions: &[Result<Unit, &str>], compiler: &Compiler) -> Option<usize> {
    let is_shared = |wrapper: usize, global: usize| {
        let is_in_helper = helpers.iter().enumerate().any(|(at, uses)| {
            at != wrapper && uses.name != "main" && !uses.name.is_empty() && uses.globals.contains(&global)
        });
        is_in_helper || actions.iter().flatten().any(|unit| unit.mentions(&compiler.code.globals[global]))
    };
    let callers = helpers.iter().enumerate().filter(|(_, uses)| uses.calls_scanner && uses.name != "main");
    let [(wrapper, uses)] = callers.collect::<Vec<_>>()[..] else { return None };
    let shared: Vec<_> = uses.assignments.iter().take(64).filter(|it| is_shared(wrapper, it.global)).collect();
    let is_called_by_action = actions.iter().flatten().any(|unit| unit.mentions(&uses.name));
    let is_simple = shared.iter().all(|it| it.is_after_scan && !it.is_in_loop);
    (!shared.is_empty() && is_simple && !is_called_by_action).then_some(wrapper)
}

/// The functions that `roots` may call, with themselves.
fn reached(uses: &[Uses], roots: impl Iterator<Item = usize>) -> IndexSet<usize> {
    let mut reached: IndexSet<_> = roots.collect();
    let mut next = 0;
    while let Some(&function) = reached.get_index(next) {
        reached.extend(&uses[function].functions);
        next += 1;
    }
    reached
}

/// The place of the name that starts at `offset`.
pub(super) fn word_at(text: &str, offset: usize) -> Span {
    let rest = text[offset..].trim_start_matches(|c: char| c.is_alphanumeric() || c == '_' || c == '#');
    Span::new(offset, text.len() - rest.len())
}

fn bad_value(name: &str, value: &str) -> Diagnostic {
    let cause = tr!("`{setting}` is no name with a value", setting = visible(&format!("{name}={value}")));
    Diagnostic::error(Problem::BadSetting, None, cause)
        .help(tr!("write the value as in the spec's code: `--set strict=1`"))
}

fn unknown_setting<'k>(cause: &str, name: &str, known: impl Iterator<Item = &'k str>) -> Diagnostic {
    let cure = nearest(name, known)
        .map_or(tr!("spell it as the spec does").into(), |meant| tr!("did you mean `{meant}`?", meant));
    Diagnostic::error(Problem::BadSetting, None, format!("{cause}: `{}`", visible(name))).help(cure)
}
