//! The variables of a template, on a tape that is whole or is still being scanned.

use std::fmt;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::Receiver;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Instant;

use minijinja::value::Object;
use minijinja::{Error, ErrorKind, State, Value};

use super::budget::{Budget, STEP};
use super::entry::{self, Entries, Gaze, Tokens};
use crate::grammar::spec::Spec;
use crate::scan::SymbolTable;
use crate::text::tr;

pub(super) const VARIABLES: &[&str] = &["file", "tape", "symbols"];

pub(super) struct Context {
    file: Value,
    spec: Arc<Spec>,
    /// The tape, unless it comes through `stream`.
    tape: OnceLock<Value>,
    /// It is closed when the scan ends. `symbols` is set before that, unless the scan fails.
    stream: Option<Mutex<Receiver<Tokens>>>,
    symbols: OnceLock<Value>,
    /// How many entries the template can take from the stream before it may have to wait.
    at_hand: AtomicUsize,
    pub gaze: Arc<Gaze>,
    budget: Arc<Mutex<Budget>>,
    step: Value,
}

impl Context {
    pub fn new(file: &str, spec: Arc<Spec>, stream: Option<Receiver<Tokens>>, deadline: Option<Instant>) -> Arc<Self> {
        let budget = Arc::new(Mutex::new(Budget::new(deadline)));
        let asked = budget.clone();
        let step = move |state: &State| locked(&asked).step(state.fuel_levels().map_or(0, |(used, _)| used));
        Arc::new(Self {
            file: file.into(),
            spec,
            tape: OnceLock::new(),
            stream: stream.map(Mutex::new),
            symbols: OnceLock::new(),
            at_hand: AtomicUsize::new(0),
            gaze: Arc::default(),
            budget,
            step: Value::from_function(step),
        })
    }

    pub fn budget(&self) -> MutexGuard<'_, Budget> {
        locked(&self.budget)
    }

    pub fn is_streamed(&self) -> bool {
        self.stream.is_some()
    }

    pub fn entries_at_hand(&self) -> usize {
        self.at_hand.load(Ordering::Relaxed)
    }

    pub fn set_tape(&self, tokens: Tokens) {
        self.tape.get_or_init(|| Value::from_dyn_object(self.entries(tokens)));
    }

    pub fn set_symbols(&self, table: &SymbolTable) {
        self.budget().earn(table.iter().len(), table.iter().map(|symbol| symbol.lexeme.len()).sum());
        self.symbols.get_or_init(|| entry::symbols(table, &self.spec, &self.gaze));
    }

    /// Lets the scan run to its end, past the entries that the template has not taken.
    pub fn drain(&self) {
        while self.receive().is_some() {}
    }

    fn receive(&self) -> Option<Tokens> {
        locked(self.stream.as_ref()?).recv().ok()
    }

    fn entries(&self, tokens: Tokens) -> Arc<Entries> {
        self.budget().earn(tokens.rows.len(), tokens.text.len());
        Arc::new(Entries { tokens, spec: self.spec.clone(), gaze: self.gaze.clone() })
    }

    fn streamed_tape(self: Arc<Self>) -> Value {
        let (mut entries, mut next) = (self.entries(Tokens::default()), 0);
        Value::make_one_shot_iterator(std::iter::from_fn(move || {
            while next == entries.tokens.rows.len() {
                let Some(tokens) = self.receive() else { return self.symbols.get().is_none().then(failed_scan) };
                (entries, next) = (self.entries(tokens), 0);
            }
            next += 1;
            self.at_hand.store(entries.tokens.rows.len() - next, Ordering::Relaxed);
            entries.get(next - 1)
        }))
    }
}

impl Object for Context {
    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        self.get_value_by_str(key.as_str()?)
    }

    fn get_value_by_str(self: &Arc<Self>, name: &str) -> Option<Value> {
        match name {
            STEP => Some(self.step.clone()),
            "file" => Some(self.file.clone()),
            "tape" => Some(self.tape.get().cloned().unwrap_or_else(|| self.clone().streamed_tape())),
            "symbols" => {
                self.drain();
                Some(self.symbols.get().cloned().unwrap_or_else(failed_scan))
            }
            _ => None,
        }
    }
}

/// Ends the template, so that it prints no last line as if the tape were whole.
fn failed_scan() -> Value {
    Error::new(ErrorKind::InvalidOperation, tr!("the scan has failed")).into()
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl fmt::Debug for Context {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_list().entries(VARIABLES).finish()
    }
}
