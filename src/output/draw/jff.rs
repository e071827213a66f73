//! A view as an automaton for JFLAP 7.
//!
//! JFLAP reads a label as one string, so each character gets a transition of its own. Its step
//! simulator takes any label with a `[` for a range such as `[a-z]`. That is how a lone `[` is
//! written, and the long runs beyond ASCII, which would otherwise take a million transitions.
//!
//! After a range, that simulator follows no ε move. So a range also leads straight to each state
//! that its target reaches without reading.

use std::io::{self, Write};

use indexmap::IndexSet;

use super::sketch::depths;
use super::{Refusal, Stage, View};
use crate::text::charset::CharSet;
use crate::text::label::xml;
use crate::text::{grouped, tr, visible};

const MAX_TRANSITIONS: usize = 200_000;
/// A longer run beyond ASCII is written as a range.
const MAX_SPELLED_RUN_LENGTH: u32 = 64;

pub(super) struct Jff<'v> {
    view: &'v View<'v>,
    /// For each label of the view, what its transitions read.
    reads: Vec<Vec<String>>,
    /// The source, label and target of each move that stands for a range and the ε moves after it.
    shortcuts: Vec<(usize, String, usize)>,
    is_lossy: bool,
}

impl<'v> Jff<'v> {
    pub fn new(view: &'v View<'v>) -> Result<Self, Refusal> {
        let mut uses = vec![0; view.labels.len()];
        for edge in view.states.iter().flat_map(|state| &state.edges) {
            uses[edge.label] += 1;
        }
        let (mut jff, mut transitions) = (Self { view, reads: Vec::new(), shortcuts: Vec::new(), is_lossy: false }, 0);
        for (label, uses) in view.labels.iter().zip(uses) {
            let (reads, is_lossy) = reads(&label.chars);
            transitions += reads.len() * uses;
            if transitions > MAX_TRANSITIONS {
                return Err(too_many_transitions());
            }
            jff.reads.push(reads);
            jff.is_lossy |= is_lossy;
        }
        jff.add_shortcuts(MAX_TRANSITIONS - transitions)?;
        Ok(jff)
    }

    fn add_shortcuts(&mut self, room: usize) -> Result<(), Refusal> {
        for state in &self.view.states {
            for edge in &state.edges {
                for range in self.reads[edge.label].iter().filter(|read| read.contains('[')) {
                    let further = epsilon_closure(self.view, edge.to).into_iter().skip(1);
                    self.shortcuts.extend(further.map(|to| (state.id, range.clone(), to)));
                    if self.shortcuts.len() > room {
                        return Err(too_many_transitions());
                    }
                }
            }
        }
        Ok(())
    }

    pub fn omission(&self) -> Option<&'static str> {
        self.is_lossy.then(|| {
            tr!("JFLAP's files cannot hold control characters or long ranges past U+FFFD, so those are left out")
        })
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8" standalone="no"?>"#)?;
        if let Some(omission) = self.omission() {
            writeln!(out, "<!-- {omission} -->")?;
        }
        writeln!(out, "<structure>\n  <type>fa</type>\n  <automaton>")?;
        self.write_states(out)?;
        for state in &self.view.states {
            for edge in &state.edges {
                for read in &self.reads[edge.label] {
                    write_transition(state.id, read, edge.to, out)?;
                }
            }
        }
        for (from, read, to) in &self.shortcuts {
            write_transition(*from, read, *to, out)?;
        }
        writeln!(out, "  </automaton>\n</structure>")
    }

    /// Each state stands in the column of its distance from the start.
    fn write_states(&self, out: &mut dyn Write) -> io::Result<()> {
        let view = self.view;
        // JFLAP allows one initial state.
        let initial = view.states.iter().map(|state| state.id).find(|&id| !view.starts(id).is_empty());
        let mut heights = vec![0; view.states.len()];
        for (state, depth) in view.states.iter().zip(depths(view)) {
            let (id, x, y) = (state.id, 80 + 160 * depth, 80 + 100 * heights[depth]);
            heights[depth] += 1;
            write!(out, r#"    <state id="{id}" name="{}"><x>{x}.0</x><y>{y}.0</y>"#, xml(&view.name(id)))?;
            let class = view.class(id);
            if let Some(class) = class {
                write!(out, "<label>{}</label>", xml(&visible(class)))?;
            }
            let initial = if initial == Some(id) { "<initial/>" } else { "" };
            // Some path of an NFA nearly always strays into the error state, so JFLAP would accept any word.
            let is_final = class.is_some() && !(view.is_error(id) && view.stage() == Stage::Nfa);
            writeln!(out, "{initial}{}</state>", if is_final { "<final/>" } else { "" })?;
        }
        Ok(())
    }
}

fn too_many_transitions() -> Refusal {
    Refusal {
        cause: tr!("the automaton passes the limit of {count} JFLAP transitions", count = grouped(MAX_TRANSITIONS)),
        cure: tr!("choose a part with `--token` or `--around`, or another format").into(),
    }
}

fn write_transition(from: usize, read: &str, to: usize, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "    <transition><from>{from}</from><to>{to}</to><read>{}</read></transition>", xml(read))
}

/// `state`, and then all that it reaches without reading.
fn epsilon_closure(view: &View, state: usize) -> IndexSet<usize> {
    let mut closure = IndexSet::from([state]);
    let mut next = 0;
    while let Some(&member) = closure.get_index(next) {
        let empty_moves = view.state(member).edges.iter().filter(|edge| view.labels[edge.label].chars.is_empty());
        closure.extend(empty_moves.map(|edge| edge.to));
        next += 1;
    }
    closure
}

/// The label of each transition for `chars`, and whether some character has none.
fn reads(chars: &CharSet) -> (Vec<String>, bool) {
    if chars.is_empty() {
        return (vec![String::new()], false);
    }
    let within = |ranges: &[(char, char)]| chars.minus(&CharSet::of_ranges(ranges.iter().copied()).complement());
    let ascii = within(&[('\t', '\n'), ('\r', '\r'), (' ', '\x7F')]);
    let mut reads: Vec<_> = ascii.chars().map(|c| if c == '[' { "[[-[]".into() } else { c.to_string() }).collect();
    let mut written = ascii.ranges().to_vec();
    for part in [('\u{80}', '\u{D7FF}'), ('\u{E000}', '\u{FFFD}'), ('\u{10000}', char::MAX)] {
        for &(first, last) in within(&[part]).ranges() {
            if last as u32 - (first as u32) < MAX_SPELLED_RUN_LENGTH && chars.ranges().len() <= 128 {
                reads.extend((first..=last).map(String::from));
            } else if last <= '\u{FFFD}' {
                reads.push(if first == last { first.into() } else { format!("[{first}-{last}]") });
            } else {
                continue;
            }
            written.push((first, last));
        }
    }
    (reads, !chars.minus(&CharSet::of_ranges(written)).is_empty())
}
