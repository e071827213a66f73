//! Transition tables in CSV, as courses and `show` write them.
//!
//! ```text
//! δ,a,b
//! ->p,"{p,q}",p
//! *q,-,-
//! ```
//!
//! The [`header`] says what each column reads. A row is a state with its marks, and then its targets.

mod cells;
mod header;

use foldhash::{HashMap, HashSet};

use super::automaton::{self, State, members};
use super::limits::SymbolCount;
use super::parsed::Parsed;
use crate::grammar::spec::{Notation, Pattern, Spec};
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::{lines, shortened, tr};
use cells::{Cell, SEPARATORS};
use header::Column;

/// How many rows are looked at to tell a table from other texts.
const MAX_SAMPLE_ROWS: usize = 5000;
const ARROWS: [&str; 5] = ["-->", "->", "→", "=>", ">"];
const NO_TARGET: [&str; 9] = ["", "-", "--", "---", "–", "—", "∅", "Ø", "ø"];

/// How much a text looks like a transition table.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Likeness {
    None,
    /// It has a header and rows, as any CSV file has.
    Rows,
    /// A row is marked as the start, the corner is `δ`, or most cells name rows.
    Evident,
}

pub(super) fn likeness(text: &str) -> Likeness {
    let mut filled =
        lines(text).map(|(_, line)| line).filter(|line| !line.trim().is_empty() && !line.starts_with("sep="));
    let Some(header) = filled.next() else { return Likeness::None };
    let Some(separator) = header.chars().find(|c| SEPARATORS.contains(c)) else { return Likeness::None };
    let has_rule = |line: &str| line.contains("::=") || line.contains("->") || line.contains('→');
    if has_rule(header) || header.trim_matches([separator, ' ']).is_empty() {
        return Likeness::None;
    }
    let (mut rows, mut has_start) = (Vec::new(), false);
    for line in filled.take(MAX_SAMPLE_ROWS) {
        let (first, others) = line.split_once(separator).unzip();
        let first = first.unwrap_or(line).trim_start_matches(['"', '\'', ' ']);
        let state = marked_state(&Cell { text: first.into(), span: Default::default() });
        if has_rule(&state.name) {
            return Likeness::None;
        }
        // Among regular definitions, `>` marks a token.
        has_start |= others.is_some() && state.is_start && !first.starts_with('>');
        rows.extend(others.map(|others| (state.name, others)));
    }
    let corner = header.split(separator).next().unwrap_or_default().trim();
    // Two columns of names may as well be regular definitions.
    let has_table_header = corner.is_empty() || header.matches(separator).count() > 1;
    if rows.is_empty() {
        Likeness::None
    } else if has_start || corner == "δ" || has_table_header && leads_to_rows(&rows, separator) {
        Likeness::Evident
    } else {
        Likeness::Rows
    }
}

/// Whether each row has a name of its own, and most of the other cells hold such a name.
fn leads_to_rows(rows: &[(String, &str)], separator: char) -> bool {
    let names: HashSet<_> = rows.iter().map(|(name, _)| name.as_str()).collect();
    let cells = rows.iter().flat_map(|(_, others)| others.split(separator));
    let targets = cells.map(|cell| cell.trim_matches(['"', '{', '}', ' '])).filter(|cell| !NO_TARGET.contains(cell));
    let are_names = names.len() == rows.len() && names.iter().all(|name| name.chars().all(char::is_alphanumeric));
    are_names && rows.len() > 1 && targets.clone().filter(|cell| names.contains(cell)).count() * 2 > targets.count()
}

pub(super) fn read(text: &str, diagnostics: &mut Vec<Diagnostic>) -> Parsed {
    match read_states(text, diagnostics) {
        Ok(states) => automaton::lower(states, Notation::Table, diagnostics),
        Err(error) => {
            diagnostics.push(*error);
            Spec::new(Notation::Table).into()
        }
    }
}

fn read_states(text: &str, diagnostics: &mut Vec<Diagnostic>) -> Result<Vec<State>, Box<Diagnostic>> {
    let mut rows = cells::rows(text)?;
    let header = rows.remove(0);
    if rows.is_empty() {
        let error =
            Diagnostic::error(Problem::BadAutomaton, header[0].span, tr!("the table has a header, but no state"));
        return Err(Box::new(error.help(tr!("add a row for each state, such as `->q0,q1,q0`"))));
    }
    let mut table = Table::default();
    for row in &rows {
        table.add_row(&row[0])?;
    }
    if table.holds_only_data(&rows) {
        let cause = tr!("this CSV file is no transition table: no row is marked, and no cell names a row");
        let cure =
            tr!("give the grammar first and the input second; a table has a row for each state, such as `->q0,q1,q0`");
        return Err(Box::new(Diagnostic::error(Problem::NotAGrammar, header[0].span, cause).help(cure)));
    }
    let is_state = |name: &str| table.place_of.contains_key(name);
    let columns = header::columns(&header, &rows, is_state, &mut table.symbols, diagnostics)?;
    for (place, row) in rows.iter().enumerate() {
        for (index, cell) in row[1..].iter().enumerate() {
            table.add_cell(place, columns.get(index).unwrap_or(&Column::Unused), cell, diagnostics)?;
        }
    }
    if columns.iter().any(|column| matches!(column, Column::Modes)) {
        table.keep_first_start(diagnostics);
    }
    table.ensure_start(diagnostics);
    Ok(table.states)
}

/// The state that begins a row: `->` stands before the start, and `*` before or after a final one.
fn marked_state(cell: &Cell) -> State {
    let mut state = State::new("", cell.span);
    let mut name = cell.text.trim();
    loop {
        let after_arrow = ARROWS.iter().find_map(|arrow| name.strip_prefix(arrow));
        let Some(rest) = after_arrow.or(name.strip_prefix('*')).or(name.strip_suffix('*')) else { break };
        if rest.trim().is_empty() {
            break;
        }
        state.is_start |= after_arrow.is_some();
        state.is_final |= after_arrow.is_none();
        name = rest.trim();
    }
    State { name: name.into(), ..state }
}

#[derive(Default)]
struct Table {
    states: Vec<State>,
    place_of: HashMap<String, usize>,
    symbols: SymbolCount,
}

impl Table {
    /// Adds the state that begins a row. A mistake here shows that the file is some other table, so it ends the reading.
    fn add_row(&mut self, cell: &Cell) -> Result<usize, Box<Diagnostic>> {
        let state = marked_state(cell);
        if state.name.is_empty() {
            let error = Diagnostic::error(Problem::BadAutomaton, cell.span, tr!("this row names no state"));
            return Err(Box::new(error.help(tr!("put the state in the first cell, with its marks: `->q0` or `*q1`"))));
        }
        if let Some(&first) = self.place_of.get(&state.name) {
            let cause = tr!("state {name} has two rows", name = shortened(&state.name, 40));
            let error = Diagnostic::error(Problem::BadAutomaton, cell.span, cause);
            let cure = tr!(
                "a transition table has one row for each state, which its first cell names, and one column for each symbol"
            );
            return Err(Box::new(error.related(self.states[first].span, tr!("the first")).help(cure)));
        }
        self.add_state(state)
    }

    /// Whether nothing in `rows` shows that they are states.
    fn holds_only_data(&self, rows: &[Vec<Cell>]) -> bool {
        let mut names =
            rows.iter().flat_map(|row| &row[1..]).flat_map(|cell| cell.text.split([',', '{', '}', '[', ']']));
        self.states.iter().all(|state| !state.is_start && !state.is_final)
            && names.all(|name| self.find(name).is_none())
    }

    fn add_state(&mut self, state: State) -> Result<usize, Box<Diagnostic>> {
        self.symbols.add(SymbolCount::RULE, state.span, tr!("the table"))?;
        self.place_of.insert(state.name.clone(), self.states.len());
        self.states.push(state);
        Ok(self.states.len() - 1)
    }

    fn add_cell(
        &mut self,
        place: usize,
        column: &Column,
        cell: &Cell,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<(), Box<Diagnostic>> {
        match column {
            Column::Reads(read) => {
                for target in self.targets(cell, diagnostics)? {
                    let cost = if let Pattern::Text(text) = read { text.len().max(1) } else { 1 };
                    self.symbols.add(cost, cell.span, tr!("the table"))?;
                    self.states[place].moves.push((read.clone(), target));
                }
            }
            Column::Final => self.states[place].is_final |= header::is_yes(&cell.text),
            Column::Class if cell.text != "—" => self.states[place].class = cell.text.clone(),
            Column::Unused if !NO_TARGET.contains(&&*cell.text) => {
                let error =
                    Diagnostic::error(Problem::BadAutomaton, cell.span, tr!("this cell has no symbol above it"));
                let cure = tr!("add the symbol to the header (`␣` is a space), or put a set in braces: `{p,q}`");
                error.help(cure).add_to(diagnostics);
            }
            Column::Class | Column::Modes | Column::Origin | Column::Unused => {}
        }
        Ok(())
    }

    /// The states in a cell. A row's name comes first, since after determinizing `{p,q}` may be one state.
    fn targets(&mut self, cell: &Cell, diagnostics: &mut Vec<Diagnostic>) -> Result<Vec<usize>, Box<Diagnostic>> {
        let inside = without_brackets(&cell.text);
        if let Some(only) = self.find(&cell.text).or_else(|| self.find(inside)) {
            return Ok(vec![only]);
        }
        let mut targets = Vec::new();
        for member in members(inside).unwrap_or(vec![inside]) {
            let parts = member.split([' ', '|', ';', '/']).filter(|part| !part.is_empty());
            if let Some(target) = self.find(member) {
                targets.push(target);
            } else if let Some(several) = parts.map(|part| self.find(part)).collect::<Option<Vec<_>>>() {
                targets.extend(several);
            } else if !NO_TARGET.contains(&member) {
                let cause =
                    tr!("state {member} has no row, so no word gets through it", member = shortened(member, 40));
                let cure = tr!("add its row, or mend its name; leave a cell with no move empty");
                Diagnostic::warning(Problem::UndefinedRule, cell.span, cause).help(cure).add_to(diagnostics);
                targets.push(self.add_state(State::new(member, cell.span))?);
            }
        }
        Ok(targets)
    }

    /// The state with this name, which may repeat its `*` or stand in quotes.
    fn find(&self, name: &str) -> Option<usize> {
        self.place_of.get(name).or_else(|| self.place_of.get(name.trim_matches(['*', '\'', ' ']))).copied()
    }

    /// A table that `show` wrote has a start for each mode, but does not say what changes the mode.
    fn keep_first_start(&mut self, diagnostics: &mut Vec<Diagnostic>) {
        for state in self.states.iter_mut().filter(|state| state.is_start).skip(1) {
            state.is_start = false;
            let cause = tr!("this start of another mode is never used: a table does not say what leads to it");
            let warning = Diagnostic::warning(Problem::ModeNeverEntered, state.span, cause);
            warning.help(tr!("scan with the grammar that the table was made from")).add_to(diagnostics);
        }
    }

    fn ensure_start(&mut self, diagnostics: &mut Vec<Diagnostic>) {
        if !self.states.iter().any(|state| state.is_start) {
            let place = self.find("S").unwrap_or(0);
            let start = &mut self.states[place];
            start.is_start = true;
            let cause = tr!("no state is marked as the start, so it is {name}", name = shortened(&start.name, 40));
            diagnostics.push(
                Diagnostic::warning(Problem::BadAutomaton, start.span, cause).help(tr!("put `->` before the start")),
            );
        }
    }
}

/// What is inside `{p,q}` or `[p,q]`. `{p},{q}` stays as it is.
fn without_brackets(set: &str) -> &str {
    let inside = set.strip_prefix(['{', '[']).and_then(|rest| rest.strip_suffix(['}', ']']));
    inside.filter(|inside| members(inside).is_some()).unwrap_or(set).trim()
}
