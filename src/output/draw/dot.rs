//! A sketch in the language of Graphviz.

use std::io::{self, Write};

use super::sketch::{Node, Size, Sketch};
use crate::text::label::fill;
use crate::text::verbatim;

pub(super) const MAX_SIZE: Size = Size { states: 500, edges: 800 };

pub(super) fn write(sketch: &Sketch, out: &mut dyn Write) -> io::Result<()> {
    let paragraphs = std::iter::once(sketch.view.title()).chain(sketch.legend.iter().cloned());
    let heading = paragraphs.flat_map(|text| fill(text.split(' '), " ", 100)).map(|line| escaped(&line) + "\\l");
    writeln!(out, verbatim!("digraph automaton {{"))?;
    writeln!(out, "  graph [rankdir=LR, fontname=monospace, labelloc=t, labeljust=l];")?;
    writeln!(out, "  label=\"{}\";", heading.collect::<String>())?;
    writeln!(out, "  node [shape=circle, fontname=monospace, margin=0.03];")?;
    writeln!(out, "  edge [fontname=monospace];")?;
    for node in &sketch.nodes {
        write_node(node, out)?;
    }
    for arrow in &sketch.arrows {
        let [from, to] = [arrow.from, arrow.to].map(|node| sketch.nodes[node].id);
        writeln!(out, "  {from} -> {to} [label={}];", quoted(&arrow.lines))?;
    }
    writeln!(out, "}}")
}

fn write_node(node: &Node, out: &mut dyn Write) -> io::Result<()> {
    let marks = node.fold.map(|(mark, _)| mark).into_iter().chain(node.is_cut.then_some('…'));
    let name = marks.fold(node.name.clone(), |name, mark| format!("{name} {mark}"));
    let lines: Vec<_> = std::iter::once(name).chain(node.caption.clone()).collect();
    let shape = if node.is_final { ", shape=doublecircle" } else { "" };
    let style = if node.is_useless { ", style=dashed" } else { "" };
    writeln!(out, "  {} [label={}{shape}{style}];", node.id, quoted(&lines))?;
    if let Some(modes) = &node.start {
        writeln!(out, "  start{} [shape=none, width=0, label=\"{}\"];", node.id, escaped(modes))?;
        writeln!(out, "  start{0} -> {0};", node.id)?;
    }
    Ok(())
}

fn quoted(lines: &[String]) -> String {
    format!("\"{}\"", lines.iter().map(|line| escaped(line)).collect::<Vec<_>>().join("\\n"))
}

/// Graphviz reads entities even in plain labels, so `&` is escaped too.
fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
