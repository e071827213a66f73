//! The transition table, as a course writes it: `δ` in the corner, `->` for a start and `*` for a
//! final state. A table that is too wide or too long becomes a list of transitions.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::view::{State, Useless};
use super::{Stage, View};
use crate::output::escape::csv_line;
use crate::output::table::boxed;
use crate::text::label::fill;
use crate::text::{fitted, grouped, tr, visible};

/// A boxed table is built in memory, at over a hundred bytes a cell.
const MAX_BOXED_CELLS: usize = 100_000;
const MAX_REMOVED_LISTED: usize = 100;
/// What a state is made from is folded onto more lines past this many columns.
const MAX_ORIGIN_WIDTH: usize = 32;
/// Stands for "none" in the columns after the transitions, where an empty cell would read as a missing one.
const NONE: &str = "—";

/// The heading of each column: `δ`, the characters, then what is known of the state.
pub fn header(view: &View) -> Vec<String> {
    let origin = match view.stage() {
        Stage::Nfa => tr!("rule"),
        Stage::Dfa | Stage::Pruned => tr!("subset"),
        Stage::Minimal => tr!("merges"),
    };
    let mut header = vec!["δ".to_owned()];
    header.extend(view.columns.iter().map(|column| column.text.clone()));
    if has_origins(view) {
        header.push(origin.into());
    }
    header.push(tr!("accepts").into());
    if view.has_modes() {
        header.push(tr!("starts").into());
    }
    header
}

/// The cells of one state, under [`header`].
pub fn row(view: &View, state: &State) -> Vec<String> {
    let or_none = |text: Option<String>| text.unwrap_or_else(|| NONE.into());
    let mut row = vec![marked_name(view, state.id)];
    row.extend(view.cells(state));
    if has_origins(view) {
        row.push(or_none(view.origin(state.id)));
    }
    row.push(or_none(view.class(state.id).map(visible)));
    if view.has_modes() {
        row.push(or_none(modes(view, state.id)));
    }
    row
}

/// A state that is named by its subset needs no column for it.
fn has_origins(view: &View) -> bool {
    view.stage() != Stage::Dfa || !view.name(0).starts_with('[')
}

fn marked_name(view: &View, id: usize) -> String {
    let start = if view.starts(id).is_empty() { "" } else { "->" };
    format!("{start}{}{}", if view.class(id).is_some() { "*" } else { "" }, view.name(id))
}

fn modes(view: &View, id: usize) -> Option<String> {
    (view.has_modes() && !view.starts(id).is_empty()).then(|| view.starts(id).join(", "))
}

pub(super) fn write_csv(view: &View, out: &mut dyn Write) -> io::Result<()> {
    for cells in std::iter::once(header(view)).chain(view.states.iter().map(|state| row(view, state))) {
        out.write_all(csv_line(&cells).as_bytes())?;
    }
    Ok(())
}

pub(super) fn write_text(view: &View, width: usize, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{}", view.title())?;
    match boxed_within(view, width) {
        Ok(table) => out.write_all(table.as_bytes())?,
        Err(why) => {
            write_wrapped(&tr!("δ is a list of transitions here, because {why}.", why), 0, width, out)?;
            for state in &view.states {
                write_transitions(view, state, width, out)?;
            }
        }
    }
    notes(view).iter().try_for_each(|note| write_wrapped(note, 2, width, out))
}

/// The table, or why there is none.
fn boxed_within(view: &View, width: usize) -> Result<String, String> {
    let header = header(view);
    if header.len() * view.states.len() > MAX_BOXED_CELLS {
        return Err(tr!(
            "the table has over {count} cells (`--format csv` writes it)",
            count = grouped(MAX_BOXED_CELLS)
        ));
    }
    let mut rows: Vec<_> = view.states.iter().map(|state| row(view, state)).collect();
    if has_origins(view) {
        for cell in rows.iter_mut().map(|row| &mut row[view.columns.len() + 1]) {
            *cell = fill(pieces(cell), "", MAX_ORIGIN_WIDTH).join("\n");
        }
    }
    let widest = |column| rows.iter().chain([&header]).flat_map(move |row: &Vec<String>| lines_of(row, column)).max();
    let needed = (0..header.len()).map(|column| widest(column).unwrap_or(0) + 3).sum::<usize>() + 1;
    if needed > width {
        return Err(tr!("the table is wider than {width} columns (`--width {needed}` shows it)", width, needed));
    }
    Ok(boxed(&header.iter().map(String::as_str).collect::<Vec<_>>(), &[0], rows))
}

fn lines_of(row: &[String], column: usize) -> impl Iterator<Item = usize> {
    row[column].lines().map(UnicodeWidthStr::width)
}

/// A subset or a group, cut between its members.
fn pieces(origin: &str) -> Vec<&str> {
    let starts_member = |&(at, c): &(usize, char)| c.is_ascii_uppercase() || origin[..at].ends_with(',');
    let mut cuts: Vec<_> = origin.char_indices().filter(starts_member).map(|(at, _)| at).collect();
    cuts.insert(0, 0);
    cuts.push(origin.len());
    cuts.windows(2).map(|pair| &origin[pair[0]..pair[1]]).collect()
}

fn write_transitions(view: &View, state: &State, width: usize, out: &mut dyn Write) -> io::Result<()> {
    const INDENT: usize = 10;
    let origin = view.origin(state.id).filter(|_| has_origins(view));
    let class = view.class(state.id).map(|class| tr!("accepts {class}", class = visible(class)));
    let modes = modes(view, state.id).map(|modes| tr!("starts {modes}", modes));
    let [class, modes] = [class, modes].map(|fact| fact.map(|fact| format!("   {fact}")));
    let facts = origin.iter().flat_map(|origin| pieces(origin)).chain(class.as_deref()).chain(modes.as_deref());
    let room = width.saturating_sub(INDENT);
    let mut lines = fill(facts, "", room).into_iter();
    let first = format!("{:>6}  {}", marked_name(view, state.id), lines.next().unwrap_or_default().trim_start());
    writeln!(out, "{}", first.trim_end())?;
    for line in lines {
        writeln!(out, "{:8}{}", "", line.trim_start())?;
    }
    let moves = state.edges.iter().map(|edge| format!("{} → {}", view.labels[edge.label].text, view.name(edge.to)));
    fill(moves, "    ", room).iter().try_for_each(|line| writeln!(out, "{:INDENT$}{line}", ""))
}

/// Writes a paragraph whose later lines hang by `hang` columns.
fn write_wrapped(text: &str, hang: usize, width: usize, out: &mut dyn Write) -> io::Result<()> {
    let indent = text.len() - text.trim_start().len();
    for (index, line) in fill(text.trim_start().split(' '), " ", width.saturating_sub(indent + hang)).iter().enumerate()
    {
        writeln!(out, "{:1$}{line}", "", if index == 0 { indent } else { indent + hang })?;
    }
    Ok(())
}

/// What the stage did, and what the view leaves out, a paragraph each.
pub fn notes(view: &View) -> Vec<String> {
    let mut notes = Vec::new();
    if view.token.is_some() && view.real_states().len() == 1 && view.real_states()[0].edges.is_empty() {
        notes.push(tr!("No text gives this token: `lexbuild check` says why.").into());
    } else if view.real_states().len() < view.total() {
        notes.push(tr!("Transitions to the other states are left out.").into());
    }
    match view.stage() {
        Stage::Nfa | Stage::Dfa => {}
        Stage::Pruned => notes.extend(removals(view)),
        Stage::Minimal => notes.extend(mergers(view)),
    }
    notes
}

fn removals(view: &View) -> Vec<String> {
    let removed = view.removed();
    if removed.is_empty() {
        return vec![tr!("Pruning removed nothing: no state is dead or unreachable.").into()];
    }
    let count = removed.len();
    let mut notes = vec![tr!("Pruning removed {count} state:" | "Pruning removed {count} states:", count)];
    for state in removed.iter().take(MAX_REMOVED_LISTED) {
        let (name, origins) = (&state.name, fitted(&state.origins.join(", "), 60));
        let note = match (state.reason, origins.is_empty()) {
            (Useless::Dead, true) => tr!("DFA state {name} is dead: it leads to no final state.", name),
            (Useless::Dead, false) => {
                tr!("DFA state {name}, of {origins}, is dead: it leads to no final state.", name, origins)
            }
            (Useless::Unreachable, true) => tr!("NFA state {name} is unreachable: no text leads to it.", name),
            (Useless::Unreachable, false) => {
                tr!("NFA state {name}, of {origins}, is unreachable: no text leads to it.", name, origins)
            }
        };
        notes.push(format!("  {note}"));
    }
    let unlisted = removed.len().saturating_sub(MAX_REMOVED_LISTED);
    if unlisted > 0 {
        notes.push(format!("  {}", tr!("`--format json` lists the other {count}.", count = grouped(unlisted))));
    }
    notes
}

fn mergers(view: &View) -> Vec<String> {
    let groups = &view.lexer().minimized().groups;
    let merged: Vec<_> = groups.iter().map(Vec::len).filter(|&size| size > 1).collect();
    vec![match merged.iter().sum() {
        0 => tr!("Minimization merged nothing: some text tells any two pruned states apart.").into(),
        before => tr!(
            "Minimization merged {before} pruned states into {after}: no text tells apart the states in one pair of \
             braces.",
            before = grouped(before),
            after = grouped(merged.len())
        ),
    }]
}
