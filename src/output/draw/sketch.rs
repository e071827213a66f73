//! What a drawing holds: a view, less what would make it unreadable.
//!
//! In a real language a third of the edges only lead from a keyword's prefix into the identifier
//! state. Such a state loops on some characters, and each prefix goes to it on exactly those of
//! them for which the prefix has no other edge. One line of legend and a mark on each prefix say
//! the same. If the drawing is still too large, it shows a neighbourhood.

use std::borrow::Cow;
use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;
use unicode_width::UnicodeWidthStr;

use super::neighbourhood::neighbourhood;
use super::view::{Edge, State};
use super::{Stage, View};
use crate::text::label::capitalized;
use crate::text::label::fill;
use crate::text::{fitted, grouped, tr, visible};

/// Fewer edges are easier to follow than a legend.
const FEWEST_FOLDED: usize = 6;
const MARKS: [char; 4] = ['◆', '▲', '■', '●'];
const MAX_LABEL_WIDTH: usize = 18;
const MAX_CAPTION_LENGTH: usize = 20;

/// The most that a drawing may hold.
#[derive(Clone, Copy)]
pub(super) struct Size {
    pub states: usize,
    /// Without loops and folded edges.
    pub edges: usize,
}

pub struct Sketch<'v> {
    pub view: Cow<'v, View<'v>>,
    /// One for each state of the view, in its order.
    pub(super) nodes: Vec<Node>,
    pub(super) arrows: Vec<Arrow>,
    pub(super) legend: Vec<String>,
    /// Why only a neighbourhood is drawn, if that was not asked for.
    pub omission: Option<String>,
}

pub(super) struct Node {
    pub id: usize,
    pub name: String,
    pub is_final: bool,
    /// The class that it accepts, unless the legend gives that.
    pub caption: Option<String>,
    /// What is written on its start arrow, if it has one.
    pub start: Option<String>,
    /// The mark that stands for a folded edge, and that edge's target.
    pub fold: Option<(char, usize)>,
    /// Whether the state is dead or unreachable.
    pub is_useless: bool,
    pub is_cut: bool,
}

/// All that leads from one node to another. The ends are indices of nodes.
pub(super) struct Arrow {
    pub from: usize,
    pub to: usize,
    pub lines: Vec<String>,
}

impl<'v> Sketch<'v> {
    pub(super) fn new(view: &'v View<'v>, most: Option<Size>, folds: bool) -> Self {
        let Some(most) = most else { return Self::of(Cow::Borrowed(view), folds) };
        let fits = |sketch: &Self| sketch.arrows.iter().filter(|arrow| arrow.from != arrow.to).count() <= most.edges;
        let whole = (view.real_states().len() <= most.states).then(|| Self::of(Cow::Borrowed(view), folds));
        if let Some(whole) = whole.filter(fits) {
            return whole;
        }
        let first_start = || view.states.iter().map(|state| state.id).find(|&id| !view.starts(id).is_empty());
        let centre = view.centre.or_else(first_start).unwrap_or(view.states[0].id);
        let mut nearest = neighbourhood(view, centre);
        let mut sketch = loop {
            let mut ids = nearest.clone();
            ids.sort_unstable();
            let sketch = Self::of(Cow::Owned(view.narrowed(centre, &ids)), folds);
            if fits(&sketch) {
                break sketch;
            }
            nearest.truncate(nearest.len() * 3 / 4);
        };
        let omission = tr!(
            "a drawing holds at most {states} states and {edges} edges, so only the neighbourhood of state {name} is \
             drawn",
            states = grouped(most.states),
            edges = grouped(most.edges),
            name = view.name(centre)
        );
        let cure = tr!("Choose another state or a token to see more.");
        sketch.legend.insert(0, format!("{}. {cure}", capitalized(&omission)));
        sketch.omission = Some(omission);
        sketch
    }

    fn of(view: Cow<'v, View<'v>>, folds: bool) -> Self {
        let nodes = view.states.iter().map(|state| node(&view, state)).collect();
        let mut sketch = Self { view, nodes, arrows: Vec::new(), legend: Vec::new(), omission: None };
        let view = &*sketch.view;
        let into_error = || view.real_states().iter().flat_map(|state| &state.edges).filter(|e| view.is_error(e.to));
        let hides_errors = folds && into_error().count() >= FEWEST_FOLDED;
        if folds {
            for (fold, mark) in find_folds(view).into_iter().zip(MARKS) {
                sketch.legend.push(fold.apply(view, mark, &mut sketch.nodes));
            }
        }
        for (from, state) in view.states.iter().enumerate() {
            let folded = sketch.nodes[from].fold.map(|(_, to)| to);
            let mut labels_to: IndexMap<usize, Vec<String>> = IndexMap::new();
            for edge in &state.edges {
                if Some(edge.to) != folded && !(hides_errors && view.is_error(edge.to) && edge.to != state.id) {
                    let (lines, text) =
                        (labels_to.entry(view.place(edge.to)).or_default(), &view.labels[edge.label].text);
                    // Only an ε edge can run beside another.
                    lines.extend(if lines.is_empty() { wrapped(text) } else { vec![tr!("or {text}", text)] });
                }
            }
            sketch.arrows.extend(labels_to.into_iter().map(|(to, lines)| Arrow { from, to, lines }));
        }
        let dashed = match view.stage() {
            Stage::Nfa => tr!("A dashed state is unreachable: no text leads to it."),
            _ => tr!("A dashed state is dead: it leads to no final state, so pruning removes it."),
        };
        if hides_errors {
            let note = tr!("Edges into X are not drawn: a state goes there on every character that it cannot read.");
            sketch.legend.push(note.into());
        }
        if sketch.nodes.iter().any(|node| node.is_cut) {
            sketch.legend.push(tr!("A state with … has more edges, to states not drawn.").into());
        }
        if sketch.nodes.iter().any(|node| node.is_useless) {
            sketch.legend.push(dashed.into());
        }
        sketch
    }
}

fn node(view: &View, state: &State) -> Node {
    let (class, starts) = (view.class(state.id), view.starts(state.id));
    let modes = || if view.has_modes() { fitted(&starts.join(", "), MAX_CAPTION_LENGTH) } else { String::new() };
    Node {
        id: state.id,
        name: view.name(state.id),
        is_final: class.is_some(),
        caption: class.map(|class| fitted(&visible(class), MAX_CAPTION_LENGTH)),
        start: (!starts.is_empty()).then(modes),
        fold: None,
        is_useless: view.useless(state.id).is_some(),
        is_cut: state.is_cut,
    }
}

/// A long label on several lines of about the same length, cut inside no escape and no range.
fn wrapped(label: &str) -> Vec<String> {
    let mut pieces: Vec<String> = Vec::new();
    let mut chars = label.chars().peekable();
    let mut is_joined = false;
    while let Some(c) = chars.next() {
        let mut piece = String::from(c);
        if c == '\\' {
            piece.extend(chars.next());
            if piece.ends_with(['p', 'u']) {
                piece.extend(chars.by_ref().take_while(|&c| c != '}').chain(['}']));
            }
        }
        match pieces.last_mut().filter(|_| is_joined || matches!(c, '-' | ']')) {
            Some(last) => last.push_str(&piece),
            None => pieces.push(piece),
        }
        is_joined = matches!(c, '-' | '[');
    }
    let lines = label.width().div_ceil(MAX_LABEL_WIDTH).max(1);
    fill(pieces, "", label.width().div_ceil(lines) + 3)
}

/// Edges that one line of legend can stand for.
struct Fold {
    /// The target's loop.
    target: Edge,
    /// Indices of states.
    sources: Vec<usize>,
}

/// The folds, the largest first. No state is a source in two.
fn find_folds(view: &View) -> Vec<Fold> {
    let chars = |edge: &Edge| &view.labels[edge.label].chars;
    let loop_of = |state: &State| state.edges.iter().copied().find(|e| e.to == state.id && !chars(e).is_empty());
    let loops: HashMap<usize, Edge> = view.real_states().iter().filter_map(loop_of).map(|e| (e.to, e)).collect();
    let mut sources_of: IndexMap<usize, Vec<usize>> = IndexMap::new();
    for (index, state) in view.states.iter().enumerate().filter(|(_, state)| view.starts(state.id).is_empty()) {
        let is_the_rest = |edge: &&Edge| {
            loops.get(&edge.to).filter(|_| edge.to != state.id).is_some_and(|looped| {
                let others = state.edges.iter().filter(|other| other.to != edge.to && !view.is_error(other.to));
                others.fold(chars(looped).clone(), |rest, other| rest.minus(chars(other))) == *chars(edge)
            })
        };
        if let Some(edge) = state.edges.iter().filter(|edge| !chars(edge).is_empty()).find(is_the_rest) {
            sources_of.entry(edge.to).or_default().push(index);
        }
    }
    sources_of.retain(|_, sources| sources.len() >= FEWEST_FOLDED);
    sources_of.sort_by(|_, a, _, b| b.len().cmp(&a.len()));
    let depths = depths(view);
    let fold = |(target, mut sources): (usize, Vec<usize>)| {
        // One edge stays if the target would have no other way in: the one nearest to the start.
        let ways_in = view.states.iter().filter(|s| s.id != target && s.edges.iter().any(|edge| edge.to == target));
        if ways_in.count() == sources.len() {
            let kept = sources.iter().copied().min_by_key(|&index| (depths[index], view.states[index].edges.len()));
            sources.retain(|&index| Some(index) != kept);
        }
        Fold { target: loops[&target], sources }
    };
    sources_of.into_iter().take(MARKS.len()).map(fold).collect()
}

impl Fold {
    /// Marks the sources, and returns the line of legend.
    fn apply(&self, view: &View, mark: char, nodes: &mut [Node]) -> String {
        let target = self.target.to;
        let class = view.class(target);
        let all_final = self.sources.iter().all(|&source| nodes[source].is_final);
        let mut hides_captions = false;
        for &source in &self.sources {
            nodes[source].fold = Some((mark, target));
            if all_final && view.class(nodes[source].id) == class {
                nodes[source].caption = None;
                hides_captions = true;
            }
        }
        let (target, chars) = (view.name(target), &view.labels[self.target.label].text);
        let count = grouped(self.sources.len());
        match class.filter(|_| hides_captions) {
            Some(class) => tr!(
                "A state with {mark} also goes to {target} on every other character of {chars} ({count} edges folded), \
                 and accepts {class} unless it names another token.",
                mark,
                target,
                chars,
                count,
                class = fitted(&visible(class), 60)
            ),
            None => tr!(
                "A state with {mark} also goes to {target} on every other character of {chars} ({count} edges folded).",
                mark,
                target,
                chars,
                count
            ),
        }
    }
}

/// For each state of the view, the fewest edges from a start. A state that none leads to counts as one.
pub(super) fn depths(view: &View) -> Vec<usize> {
    let all = 0..view.states.len();
    let targets: HashSet<_> = view
        .states
        .iter()
        .flat_map(|state| state.edges.iter().map(|edge| edge.to).filter(|&to| to != state.id))
        .collect();
    let starts = all.clone().filter(|&index| !view.starts(view.states[index].id).is_empty());
    let unentered = all.clone().filter(|&index| !targets.contains(&view.states[index].id));
    let mut depths = vec![None; all.len()];
    for root in starts.chain(unentered).chain(all) {
        let mut queue = VecDeque::from([(root, 0)]);
        while let Some((index, depth)) = queue.pop_front() {
            if depths[index].is_none() {
                depths[index] = Some(depth);
                queue.extend(view.states[index].edges.iter().map(|edge| (view.place(edge.to), depth + 1)));
            }
        }
    }
    depths.into_iter().flatten().collect()
}
