//! JFLAP's type `fa`: states, and transitions between their ids.

use foldhash::HashMap;

use super::xml::Element;
use crate::grammar::automaton::{self, State};
use crate::grammar::limits::SymbolCount;
use crate::grammar::parsed::Parsed;
use crate::grammar::spec::{Notation, Pattern};
use crate::text::charset::CharSet;
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::{Span, quoted, shortened, tr};

/// JFLAP 7 marks the initial and final states, and a transition holds the ids of its ends.
pub(super) fn read(root: Element, diagnostics: &mut Vec<Diagnostic>) -> Result<Parsed, Box<Diagnostic>> {
    let mut drawing = Drawing::default();
    // Some versions save a state as a block.
    for element in root.all("state").chain(root.all("block")) {
        let state = State {
            is_start: element.child("initial").is_some(),
            is_final: element.child("final").is_some(),
            class: element.text_of("label"),
            ..State::new(element.attribute("name").unwrap_or_default(), element.span())
        };
        drawing.add_state(element.attribute("id").unwrap_or_default(), state)?;
    }
    drop_subset_labels(&mut drawing.states);
    for element in root.all("transition") {
        let (label, span) = (element.text_of("read"), element.child("read").unwrap_or(element).span());
        drawing.symbols.add(1 + label.chars().count(), span, tr!("the automaton"))?;
        let [from, to] = ["from", "to"].map(|end| drawing.find(element.child(end).unwrap_or(element)));
        let read = match label.split_once('[') {
            Some((_, after_bracket)) => read_range(&label, after_bracket, span, diagnostics),
            None => read_text(&label, span, diagnostics),
        };
        drawing.states[from?].moves.push((read, to?));
    }
    drawing.finish(root, diagnostics)
}

/// When JFLAP determinizes or minimizes, it labels each state with those it stands for. `0,2` names no class.
fn drop_subset_labels(states: &mut [State]) {
    let are_numbers = states.iter().all(|state| state.class.chars().all(|c| c.is_ascii_digit() || c == ','));
    let is_no_class = |state: &State| match state.is_final {
        true => state.class.trim_matches(',').contains(','),
        false => !state.class.is_empty(),
    };
    if are_numbers && states.iter().any(is_no_class) {
        states.iter_mut().for_each(|state| state.class.clear());
    }
}

/// JFLAP 8 has one list for each part of the definition, and writes a state out wherever it is meant.
pub(super) fn read_version_8(root: Element, diagnostics: &mut Vec<Diagnostic>) -> Result<Parsed, Box<Diagnostic>> {
    let mut drawing = Drawing::default();
    let listed = |list| root.all("structure").find(|each| each.attribute("type") == Some(list));
    let states_in = |list| listed(list).into_iter().flat_map(|list| list.all("state"));
    for element in states_in("state_set") {
        drawing.add_state(&element.text_of("id"), State::new(&element.text_of("name"), element.span()))?;
    }
    for element in states_in("start_state") {
        let place = drawing.find(element)?;
        drawing.states[place].is_start = true;
    }
    for element in states_in("final_states") {
        let place = drawing.find(element)?;
        drawing.states[place].is_final = true;
    }
    for element in root.all("fsa_trans") {
        let (label, span) = (element.text_of("input"), element.child("input").unwrap_or(element).span());
        drawing.symbols.add(1 + label.chars().count(), span, tr!("the automaton"))?;
        let [from, to] = ["from", "to"].map(|end| drawing.find(element.child(end).unwrap_or(element)));
        drawing.states[from?].moves.push((read_text(&label, span, diagnostics), to?));
    }
    drawing.finish(root, diagnostics)
}

#[derive(Default)]
struct Drawing {
    states: Vec<State>,
    place_of_id: HashMap<String, usize>,
    symbols: SymbolCount,
}

impl Drawing {
    fn add_state(&mut self, id: &str, mut state: State) -> Result<(), Box<Diagnostic>> {
        let id = id.trim();
        self.symbols.add(SymbolCount::RULE, state.span, tr!("the automaton"))?;
        if id.is_empty() || self.place_of_id.insert(id.into(), self.states.len()).is_some() {
            let error = Diagnostic::error(Problem::BadAutomaton, state.span, tr!("this state has no id of its own"));
            return Err(Box::new(error.help(tr!("give it a number that no other state has"))));
        }
        if state.name.trim().is_empty() {
            state.name = format!("q{id}");
        }
        self.states.push(state);
        Ok(())
    }

    /// The place of the state whose id `element` holds.
    fn find(&self, element: Element) -> Result<usize, Box<Diagnostic>> {
        let id = element.child("id").unwrap_or(element);
        self.place_of_id.get(id.text().trim()).copied().ok_or_else(|| {
            let cause = tr!("no state has the id {id}", id = quoted(&shortened(id.text().trim(), 40)));
            let error = Diagnostic::error(Problem::BadAutomaton, id.span(), cause);
            Box::new(error.help(tr!("add the state, or remove what refers to it")))
        })
    }

    fn finish(self, root: Element, diagnostics: &mut Vec<Diagnostic>) -> Result<Parsed, Box<Diagnostic>> {
        if !self.states.iter().any(|state| state.is_start) {
            let span = self.states.first().map_or(root.span(), |state| state.span);
            let error = Diagnostic::error(Problem::BadAutomaton, span, tr!("the automaton has no initial state"));
            return Err(Box::new(
                error.help(tr!("in JFLAP, right-click the state in which words start, and choose Initial")),
            ));
        }
        Ok(automaton::lower(self.states, Notation::Jflap, diagnostics))
    }
}

/// A label is one string, whatever it looks like.
fn read_text(label: &str, span: Span, diagnostics: &mut Vec<Diagnostic>) -> Pattern {
    let is_long = label.chars().nth(1).is_some();
    let cure = match label {
        "λ" | "ε" | "ϵ" | "lambda" | "epsilon" => Some(tr!("for a move that reads nothing, leave the label empty")),
        _ if is_long && label.contains(' ') && !label.contains([',', '|', '+']) => Some(tr!("remove the blank")),
        _ if is_long && label.contains([',', '|', '+', ';', '/']) => Some(tr!("draw one transition for each symbol")),
        _ if is_long && label.contains(['-', '.', '*']) => {
            Some(tr!("write a range as `[a-z]`, and a repeat as a loop"))
        }
        _ => None,
    };
    if let Some(cure) = cure {
        let cause =
            tr!("this transition reads exactly the text {label}, as in JFLAP", label = quoted(&shortened(label, 40)));
        Diagnostic::warning(Problem::ReadAsTerminal, span, cause).help(cure).add_to(diagnostics);
    }
    Pattern::Text(label.into())
}

/// In JFLAP 7 a label with a `[` is a range. It takes the first and the third character after that, and no other.
fn read_range(label: &str, after_bracket: &str, span: Span, diagnostics: &mut Vec<Diagnostic>) -> Pattern {
    let mut chars = after_bracket.chars();
    let (Some(first), Some(last)) = (chars.next(), chars.nth(1)) else {
        let error = Diagnostic::error(Problem::BadRange, span, tr!("a label with `[` must be a range such as `[a-z]`"));
        error.help(tr!("write `[[-[]` for the bracket itself")).add_to(diagnostics);
        return Pattern::NOTHING;
    };
    if first > last || label != format!("[{first}-{last}]") {
        let [first, last] = [first, last].map(|c| quoted(&c.to_string()));
        let cause = tr!("this label is read as the range from {first} to {last}, as in JFLAP", first, last);
        let cure = tr!("give each range a transition of its own, written upwards as in `[a-z]`");
        Diagnostic::warning(Problem::BadRange, span, cause).help(cure).add_to(diagnostics);
    }
    Pattern::Class(CharSet::of_ranges((first <= last).then_some((first, last))))
}
