//! A sketch as SVG.
//!
//! Colours are presentation attributes, which every viewer knows and any style sheet overrides.
//! Text is monospaced, so that its size is known without a font.
//!
//! | Selector | What it is |
//! |---|---|
//! | `svg.automaton` | the drawing; its `color` is that of all lines and text |
//! | `.paper`, `.chip` | the background, and that of an edge's label |
//! | `.state[data-state]` | a state; also `.start`, `.final`, `.error`, `.useless`, `.cut`, `.centre` |
//! | `.shape`, `.ring`, `.name`, `.caption` | its outline, inner outline, name and accepted class |
//! | `.edge[data-from][data-to]` | an edge, with `.line`, `.head` and `.label`; if `.folded`, only a `.mark` |
//! | `.heading`, `.legend` | the text above the automaton |

use std::f64::consts::FRAC_PI_4;
use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::layout::{self, Extent, Layout, Link, Point, Route};
use super::sketch::{Arrow, Node, Size, Sketch, depths};
use crate::text::label::{fill, xml};
use crate::text::{fitted, tr, verbatim, visible};

pub(super) const MAX_SIZE: Size = Size { states: 120, edges: 160 };

const FONTS: &str = verbatim!("ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace");
const INK: &str = "#1f2328";
const PAPER: &str = "#ffffff";
const CHIP: &str = "#e7ebf0";
const FINAL: &str = "#e3f0ff";
const ACCENT: &str = "#0550ae";
const MARK: &str = "#b35900";

const FONT_SIZE: f64 = 13.0;
const CAPTION_SIZE: f64 = 11.0;
/// The width of a character, for each unit of font size.
const ADVANCE: f64 = 0.61;
const LINE: f64 = 16.0;
const MARGIN: f64 = 16.0;
const START_ARROW: f64 = 22.0;
const LOOP_HEIGHT: f64 = 22.0;
const HEAD: f64 = 8.0;
const MAX_PORTS: usize = 3;
const FEWEST_TEXT_COLUMNS: usize = 64;

fn text_width(text: &str, size: f64) -> f64 {
    text.width() as f64 * size * ADVANCE
}

fn chip_extent(lines: &[String]) -> Extent {
    let widest = lines.iter().map(|line| text_width(line, FONT_SIZE)).fold(0.0, f64::max);
    Extent { width: widest + 8.0, height: lines.len() as f64 * LINE + 2.0 }
}

/// A state's outline: a circle, stretched to hold its text.
#[derive(Clone, Copy)]
struct Shape {
    radius: f64,
    /// Half the length of its straight top.
    straight: f64,
}

impl Shape {
    fn of(node: &Node) -> Self {
        let radius = if node.caption.is_some() { 22.0 } else { 18.0 };
        let caption = node.caption.as_deref().map_or(0.0, |caption| text_width(caption, CAPTION_SIZE) + 24.0);
        let width = caption.max(text_width(&node.name, FONT_SIZE) + if node.is_final { 18.0 } else { 12.0 });
        Self { radius, straight: (width / 2.0 - radius).max(0.0) }
    }

    /// How far the outline is to the side of the centre, at `rise` above or below it.
    fn reach(self, rise: f64) -> f64 {
        self.straight + (self.radius.powi(2) - rise.powi(2)).sqrt()
    }

    /// The room that the state needs, with its start arrow, its marks and its loop.
    fn room(self, node: &Node, own_loop: Option<&Arrow>) -> Extent {
        let start = node.start.as_deref().map_or(0.0, |modes| START_ARROW + 4.0 + text_width(modes, CAPTION_SIZE));
        let marks = if node.is_cut || node.fold.is_some() { 6.0 } else { 0.0 };
        let label = own_loop.map(|arrow| chip_extent(&arrow.lines));
        let above = if node.start.is_some() { START_ARROW * 0.7 } else { 0.0 };
        Extent {
            width: (2.0 * (self.reach(0.0) + start.max(marks))).max(label.unwrap_or_default().width),
            height: 2.0 * (self.radius + label.map_or(above, |label| LOOP_HEIGHT + label.height)),
        }
    }
}

pub(super) fn write(sketch: &Sketch, out: &mut dyn Write) -> io::Result<()> {
    let drawing = Drawing::new(sketch);
    let title = sketch.view.title();
    let columns = ((drawing.layout.extent.width / (FONT_SIZE * ADVANCE)) as usize).clamp(FEWEST_TEXT_COLUMNS, 130);
    let wrap = |text: &String| fill(text.split(' '), " ", columns);
    let (heading, legend): (_, Vec<_>) = (wrap(&title), sketch.legend.iter().flat_map(wrap).collect());
    let widest_text = heading.iter().chain(&legend).map(|line| text_width(line, FONT_SIZE)).fold(0.0, f64::max);
    let top = 2.0 * MARGIN + (heading.len() + legend.len()) as f64 * (LINE + 2.0);
    let width = (drawing.layout.extent.width.max(widest_text) + 2.0 * MARGIN).ceil();
    let height = (top + drawing.layout.extent.height + MARGIN).ceil();

    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" class="automaton" width="{width}" height="{height}" viewBox="0 0 {width} {height}" color="{INK}" fill="currentColor" font-family="{FONTS}" font-size="{FONT_SIZE}">"#
    )?;
    writeln!(out, "<title>{}</title>", xml(&title))?;
    writeln!(out, r#"<rect class="paper" width="{width}" height="{height}" fill="{PAPER}"/>"#)?;
    for (index, line) in heading.iter().chain(&legend).enumerate() {
        let class = if index < heading.len() { r#""heading" font-weight="bold""# } else { r#""legend""# };
        let y = MARGIN + FONT_SIZE + index as f64 * (LINE + 2.0);
        writeln!(out, r#"<text class={class} x="{MARGIN}" y="{y}">{}</text>"#, xml(line))?;
    }
    writeln!(out, r#"<g transform="translate({MARGIN} {top})" text-anchor="middle">"#)?;
    drawing.write(out)?;
    writeln!(out, "</g>\n</svg>")
}

struct Drawing<'s, 'v> {
    sketch: &'s Sketch<'v>,
    shapes: Vec<Shape>,
    /// For each node, the edge to itself.
    loops: Vec<Option<&'s Arrow>>,
    /// The other edges, in the order of the layout's routes.
    links: Vec<&'s Arrow>,
    layout: Layout,
}

impl<'s, 'v> Drawing<'s, 'v> {
    fn new(sketch: &'s Sketch<'v>) -> Self {
        let shapes: Vec<_> = sketch.nodes.iter().map(Shape::of).collect();
        let (own, links): (Vec<_>, Vec<_>) = sketch.arrows.iter().partition(|arrow| arrow.from == arrow.to);
        let mut loops = vec![None; shapes.len()];
        for arrow in own {
            loops[arrow.from] = Some(arrow);
        }
        let rooms: Vec<_> = (0..shapes.len()).map(|at| shapes[at].room(&sketch.nodes[at], loops[at])).collect();
        let link = |arrow: &&Arrow| Link { from: arrow.from, to: arrow.to, label: chip_extent(&arrow.lines) };
        let layout = layout::place(&rooms, &depths(&sketch.view), &links.iter().map(link).collect::<Vec<_>>());
        Self { sketch, shapes, loops, links, layout }
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        for ((arrow, route), rises) in self.links.iter().zip(&self.layout.routes).zip(self.ports()) {
            self.write_link(arrow, route, rises, out)?;
        }
        for arrow in self.loops.iter().flatten() {
            self.write_loop(arrow, out)?;
        }
        (0..self.shapes.len()).try_for_each(|index| self.write_state(index, out))
    }

    /// For each route, how far below the centres of its left and right nodes it meets them.
    ///
    /// The edges on one side of a node are spread out in the order of their next heights. In a
    /// crowd, neighbours that point the same way share a port.
    fn ports(&self) -> Vec<[f64; 2]> {
        let mut sides = vec![[Vec::new(), Vec::new()]; self.shapes.len()];
        for (index, route) in self.layout.routes.iter().enumerate() {
            sides[route.ends[0]][0].push((route.stretches[0].y, index));
            sides[route.ends[1]][1].push((route.stretches[route.stretches.len() - 1].y, index));
        }
        let mut rises = vec![[0.0; 2]; self.links.len()];
        for (node, both) in sides.iter_mut().enumerate() {
            for (end, side) in both.iter_mut().enumerate() {
                side.sort_by(|a, b| a.0.total_cmp(&b.0));
                let enters = |&(_, route): &(f64, usize)| self.links[route].to == node;
                let ports: Vec<_> = side.chunk_by(|a, b| side.len() > MAX_PORTS && enters(a) == enters(b)).collect();
                let step = (1.7 * self.shapes[node].radius / ports.len() as f64).min(12.0);
                for (place, port) in ports.iter().enumerate() {
                    let rise = (place as f64 - (ports.len() - 1) as f64 / 2.0) * step;
                    for &(_, route) in *port {
                        rises[route][end] = rise;
                    }
                }
            }
        }
        rises
    }

    fn write_link(&self, arrow: &Arrow, route: &Route, rises: [f64; 2], out: &mut dyn Write) -> io::Result<()> {
        let [left, right] = route.ends.map(|node| self.layout.nodes[node]);
        let mut from = Point { x: left.centre().x + self.shapes[route.ends[0]].reach(rises[0]), y: left.y + rises[0] };
        let mut to = Point { x: right.centre().x - self.shapes[route.ends[1]].reach(rises[1]), y: right.y + rises[1] };
        // The line stops where the head begins.
        let head = if arrow.to == route.ends[1] {
            to.x -= HEAD;
            head(to, Point { x: to.x + HEAD, ..to })
        } else {
            from.x += HEAD;
            head(from, Point { x: from.x - HEAD, ..from })
        };
        let mut at = Point { x: left.right.max(from.x), y: from.y };
        let mut path = format!("M{:.1} {:.1}H{:.1}", from.x, from.y, at.x);
        let last = layout::Stretch { left: right.left.min(to.x), right: to.x, y: to.y };
        for next in route.stretches.iter().chain([&last]) {
            let middle = f64::midpoint(at.x, next.left);
            path += &format!("C{middle:.1} {:.1} {middle:.1} {y:.1} {:.1} {y:.1}", at.y, next.left, y = next.y);
            path += &format!("H{:.1}", next.right);
            at = Point { x: next.right, y: next.y };
        }
        self.write_edge(arrow, &path, &head, route.label, out)
    }

    fn write_loop(&self, arrow: &Arrow, out: &mut dyn Write) -> io::Result<()> {
        let Point { x, y } = self.layout.nodes[arrow.from].centre();
        let top = y - self.shapes[arrow.from].radius;
        let (base, tip) = (Point { x: x + 10.0, y: top - 6.5 }, Point { x: x + 7.0, y: top + 1.0 });
        let crest = top - 1.2 * LOOP_HEIGHT;
        let (left, right) = (x - 19.0, x + 17.0);
        let path = format!(
            "M{:.1} {:.1}C{left:.1} {crest:.1} {right:.1} {crest:.1} {:.1} {:.1}",
            x - 7.0,
            tip.y,
            base.x,
            base.y
        );
        let label = Point { x, y: top - LOOP_HEIGHT - chip_extent(&arrow.lines).height / 2.0 };
        self.write_edge(arrow, &path, &head(base, tip), label, out)
    }

    fn write_edge(&self, arrow: &Arrow, path: &str, head: &str, label: Point, out: &mut dyn Write) -> io::Result<()> {
        let [from, to] = [arrow.from, arrow.to].map(|node| self.sketch.nodes[node].id);
        write!(out, r#"<g class="edge" data-from="{from}" data-to="{to}">"#)?;
        write!(out, r#"<path class="line" d="{path}" fill="none" stroke="currentColor"/>{head}"#)?;
        let Extent { width, height } = chip_extent(&arrow.lines);
        let (x, y) = (label.x - width / 2.0, label.y - height / 2.0);
        write!(
            out,
            r#"<rect class="chip" x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" rx="4" fill="{CHIP}"/>"#
        )?;
        for (index, line) in arrow.lines.iter().enumerate() {
            let at = Point { x: label.x, y: y + FONT_SIZE + index as f64 * LINE };
            write_text("label", r#" unicode-bidi="bidi-override""#, at, line, out)?;
        }
        writeln!(out, "</g>")
    }

    fn write_state(&self, index: usize, out: &mut dyn Write) -> io::Result<()> {
        let (node, shape, view) = (&self.sketch.nodes[index], self.shapes[index], &self.sketch.view);
        let Point { x, y } = self.layout.nodes[index].centre();
        let kinds = [
            (" start", node.start.is_some()),
            (" final", node.is_final),
            (" error", view.is_error(node.id)),
            (" useless", node.is_useless),
            (" cut", node.is_cut),
            (" centre", view.centre == Some(node.id)),
        ];
        let classes: String = kinds.into_iter().filter(|kind| kind.1).map(|kind| kind.0).collect();
        write!(out, r#"<g class="state{classes}" data-state="{}">"#, node.id)?;
        write!(out, "<title>{}</title>", xml(&self.tooltip(node)))?;
        self.write_outline(index, out)?;
        let name_y = y + if node.caption.is_some() { -2.0 } else { 4.5 };
        write_text("name", r#" font-weight="bold""#, Point { x, y: name_y }, &node.name, out)?;
        if let Some(caption) = &node.caption {
            write_caption(Point { x, y: y + 11.0 }, caption, out)?;
        }
        if let Some(modes) = &node.start {
            self.write_start(index, modes, out)?;
        }
        let corner = |side: f64| Point { x: x + shape.reach(0.0), y: y + 4.0 + side * (shape.radius - 2.0) };
        let colour = format!(r#" fill="{MARK}""#);
        if node.is_cut {
            write_text("mark", &colour, corner(1.0), "…", out)?;
        }
        write!(out, "</g>")?;
        if let Some((mark, to)) = node.fold {
            write!(out, r#"<g class="edge folded" data-from="{}" data-to="{to}">"#, node.id)?;
            write_text("mark", &colour, corner(-1.0), &mark.to_string(), out)?;
            write!(out, "</g>")?;
        }
        writeln!(out)
    }

    /// The start arrow comes from the left, or from above it where edges come in there.
    fn write_start(&self, index: usize, modes: &str, out: &mut dyn Write) -> io::Result<()> {
        let (shape, centre) = (self.shapes[index], self.layout.nodes[index].centre());
        let is_entered = self.layout.routes.iter().any(|route| route.ends[1] == index);
        let (rise, run) = if is_entered { FRAC_PI_4.sin_cos() } else { (0.0, 1.0) };
        let outwards = |length: f64| Point {
            x: centre.x - shape.straight - (shape.radius + length) * run,
            y: centre.y - (shape.radius + length) * rise,
        };
        let (tail, base) = (outwards(START_ARROW), outwards(HEAD));
        let path = format!("M{:.1} {:.1}L{:.1} {:.1}", tail.x, tail.y, base.x, base.y);
        write!(out, r#"<path class="line" d="{path}" stroke="currentColor" stroke-width="2"/>"#)?;
        write!(out, "{}", head(base, outwards(0.0)))?;
        write_caption(Point { x: tail.x - 3.0 - text_width(modes, CAPTION_SIZE) / 2.0, y: tail.y + 4.0 }, modes, out)
    }

    fn write_outline(&self, index: usize, out: &mut dyn Write) -> io::Result<()> {
        let (node, shape, centre) = (&self.sketch.nodes[index], self.shapes[index], self.layout.nodes[index].centre());
        let dashes = if node.is_useless { r#" stroke-dasharray="4 3""# } else { "" };
        let mut outline = |class: &str, radius: f64, fill: &str, stroke: f64| {
            let (x, y, half) = (centre.x - shape.straight - radius, centre.y - radius, shape.straight + radius);
            write!(
                out,
                r#"<rect class="{class}" x="{x:.1}" y="{y:.1}" width="{:.1}" height="{:.1}" rx="{radius}" fill="{fill}" stroke="currentColor" stroke-width="{stroke}"{dashes}/>"#,
                2.0 * half,
                2.0 * radius
            )
        };
        let stroke = if self.sketch.view.centre == Some(node.id) { 3.0 } else { 1.3 };
        outline("shape", shape.radius, if node.is_final { FINAL } else { PAPER }, stroke)?;
        if node.is_final { outline("ring", shape.radius - 3.0, "none", 1.0) } else { Ok(()) }
    }

    fn tooltip(&self, node: &Node) -> String {
        let view = &self.sketch.view;
        let origin = view.origin(node.id).filter(|origin| *origin != node.name);
        let origin = origin.map(|origin| tr!("of {origin}", origin));
        let class = view.class(node.id).map(|class| tr!("accepts {class}", class = visible(class)));
        let facts = [origin, class].into_iter().flatten().map(|fact| fitted(&format!(", {fact}"), 200));
        tr!("State {name}", name = node.name) + &facts.collect::<String>()
    }
}

fn write_caption(at: Point, text: &str, out: &mut dyn Write) -> io::Result<()> {
    write_text("caption", &format!(r#" font-size="{CAPTION_SIZE}" fill="{ACCENT}""#), at, text, out)
}

fn write_text(class: &str, attributes: &str, at: Point, text: &str, out: &mut dyn Write) -> io::Result<()> {
    if text.is_empty() {
        return Ok(());
    }
    write!(out, r#"<text class="{class}" x="{:.1}" y="{:.1}"{attributes}>{}</text>"#, at.x, at.y, xml(text))
}

/// An arrowhead. It is a shape, not a marker, so that it takes its edge's colour.
fn head(base: Point, tip: Point) -> String {
    let (across, down) = ((tip.y - base.y) * 0.45, (base.x - tip.x) * 0.45);
    let corners = [(tip.x, tip.y), (base.x + across, base.y + down), (base.x - across, base.y - down)];
    format!(r#"<polygon class="head" points="{}"/>"#, corners.map(|(x, y)| format!("{x:.1},{y:.1}")).join(" "))
}
