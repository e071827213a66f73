//! `lexbuild show`: SVG, DOT and JFLAP files.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use fastrand::Rng;
use roxmltree::{Document, Node};

use crate::random;
use crate::show::{STAGES, show, states};
use crate::support::{Folder, Ran, shipped_grammars};

const PAPER: &str = include_str!("../../grammars/glc.txt");
const MARKUP: &str = r#"<k> ::= "<script>" | "&lt;" | "\"]; x [\\" | "\u{FFFF}\0" | "]]>"
*<a"&b> ::= [<>&"']"#;

fn drawn(grammar: &str, format: &str, args: &[&str]) -> String {
    show(grammar, &[args, &["--format", format]].concat()).expect_status(0).stdout
}

fn with_class<'a>(svg: &'a Document, class: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    svg.descendants().filter(move |node| node.attribute("class").is_some_and(|all| all.split(' ').any(|c| c == class)))
}

fn number(node: Node, attribute: &str) -> f64 {
    node.attribute(attribute).unwrap().parse().unwrap()
}

/// Checks that no two states or labels overlap, and that all lie on the paper.
#[track_caller]
fn assert_readable(text: &str) {
    let svg = Document::parse(text).unwrap();
    let boxes = with_class(&svg, "shape").chain(with_class(&svg, "chip"));
    let boxes: Vec<_> = boxes.map(|rect| ["x", "y", "width", "height"].map(|name| number(rect, name))).collect();
    let [width, height] = ["width", "height"].map(|name| number(svg.root_element(), name));
    for (index, &[x, y, w, h]) in boxes.iter().enumerate() {
        assert!(x > -1.0 && y > -1.0 && x + w < width && y + h < height, "{text}");
        let is_apart =
            |&[left, top, wide, high]: &[f64; 4]| x + w < left || left + wide < x || y + h < top || top + high < y;
        assert!(boxes[..index].iter().all(is_apart), "the box at {x}, {y} overlaps another in {text}");
    }
}

#[test]
fn nothing_overlaps_in_any_drawing() {
    let mut rng = Rng::with_seed(62);
    let shipped = shipped_grammars().into_iter().map(|path| fs::read_to_string(path).unwrap());
    let random: Vec<_> = (0..24).map(|_| random::grammar(&mut rng)).collect();
    for (index, grammar) in shipped.chain(random).enumerate() {
        let args = ["--stage", STAGES[index % 4], "--error-state"];
        assert_readable(&drawn(&grammar, "svg", &args[..2 + index % 3 / 2]));
    }
}

#[test]
fn edges_into_the_identifier_state_fold_into_the_legend() {
    let all = states(PAPER, &[]);
    let edges = all.iter().flat_map(|state| state["edges"].as_array().unwrap().iter().map(move |edge| (state, edge)));
    let edges: BTreeSet<_> = edges.map(|(state, edge)| (state["id"].to_string(), edge["to"].to_string())).collect();
    for (args, folded) in [(&[][..], 31), (&["--whole"], 0)] {
        let text = drawn(PAPER, "svg", args);
        assert_readable(&text);
        let svg = Document::parse(&text).unwrap();
        let ends =
            |edge: Node| (edge.attribute("data-from").unwrap().into(), edge.attribute("data-to").unwrap().into());
        assert_eq!(with_class(&svg, "edge").map(ends).collect::<BTreeSet<_>>(), edges);
        assert_eq!(with_class(&svg, "state").count(), all.len());
        assert_eq!(with_class(&svg, "folded").count(), folded);
        assert_eq!(text.contains("on every other character of [0-9A-Z_a-z]"), folded > 0);
    }
}

#[test]
fn an_edge_that_the_legend_would_misstate_stays() {
    // Only letters can follow a prefix of the keyword into the loop, which also takes digits.
    let grammar = "<k> ::= \"abcdefghij\"\n*<id> ::= \"a\" \"b\"? \"c\"? \"d\"? \"e\"? \"f\"? \"g\"? [x-z] [x-z0-9]*";
    assert!(!drawn(grammar, "svg", &["--stage", "minimal"]).contains("folded"));
    assert!(drawn(&grammar.replace("0-9", ""), "svg", &["--stage", "minimal"]).contains("folded"));
}

#[test]
fn a_large_automaton_is_drawn_as_a_neighbourhood_and_says_so() {
    let grammar = "*<w> ::= /(a|b)*a(a|b){9}/";
    for format in ["svg", "dot"] {
        let ran = show(grammar, &["--stage", "minimal", "--format", format]).expect_stderr("neighbourhood of state 0");
        assert!(ran.expect_status(0).stdout.contains("25 of 1,024 states"));
    }
    let whole = drawn(grammar, "dot", &["--stage", "minimal", "--whole"]);
    assert_eq!(whole.matches(" -> ").count(), 2 * 1024 + 1);
    // Few states, but an edge between any two.
    let dense = drawn("*<w> ::= /(a?){60}b/ | /(a?b?c?d?e?f?g?h?i?j?k?l?m?n?o?p?q?r?s?t?u?v?)/", "svg", &[]);
    assert!(dense.contains("neighbourhood"));
    assert_readable(&dense);
}

#[test]
fn markup_in_a_grammar_stays_text() {
    for stage in STAGES {
        let text = drawn(MARKUP, "svg", &["--stage", stage]);
        let svg = Document::parse(&text).unwrap();
        let captions: BTreeSet<_> = with_class(&svg, "caption").filter_map(|caption| caption.text()).collect();
        assert!(captions.is_superset(&["<script>", "&lt;", "<a\"&b>", "]]>"].into()), "{captions:?}");
        let jff = drawn(MARKUP, "jff", &["--stage", stage]);
        assert!(Document::parse(&jff).unwrap().descendants().any(|node| node.text() == Some("<script>")));
    }
}

fn reads(grammar: &str, args: &[&str]) -> Vec<String> {
    let text = drawn(grammar, "jff", args);
    let jff = Document::parse(&text).unwrap();
    assert_eq!(jff.descendants().filter(|node| node.has_tag_name("initial")).count(), 1);
    jff.descendants().filter(|node| node.has_tag_name("read")).map(|read| read.text().unwrap_or("").into()).collect()
}

#[test]
fn jflap_gets_one_transition_for_each_character() {
    assert_eq!(reads(r"*<w> ::= [\n ,a-c\[é]", &[]), ["\n", " ", ",", "[[-[]", "a", "b", "c", "é"]);
    assert!(reads(r#"*<w> ::= "a"+"#, &["--stage", "nfa"]).contains(&String::new()));
    let any = reads("*<w> ::= [^]", &[]);
    assert_eq!(any[any.len() - 2..], ["[\u{80}-\u{D7FF}]", "[\u{E000}-\u{FFFD}]"]);
    show("*<w> ::= [^]", &["--format", "jff"]).expect_status(0).expect_stderr("left out");
    show(r"*<w> ::= [\p{L}]{1000}", &["--format", "jff"]).expect_status(2).expect_stderr("limit");
}

fn graphviz(dot: &str, args: &[&str]) -> String {
    let folder = Folder::new();
    let ran = Ran::from(Command::new("dot").args(args).arg(folder.write("a.dot", dot).path("a.dot")).output().unwrap());
    assert_eq!(ran.stderr, "");
    ran.expect_status(0).stdout
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_reads_every_shipped_grammar() {
    for path in shipped_grammars() {
        for stage in STAGES {
            let dot = drawn(&fs::read_to_string(&path).unwrap(), "dot", &["--stage", stage, "--error-state"]);
            assert!(graphviz(&dot, &["-Tplain"]).contains("doublecircle"), "{}", path.display());
        }
    }
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_shows_markup_as_text() {
    let text = graphviz(&drawn(MARKUP, "dot", &[]), &["-Tsvg"]);
    let svg = Document::parse_with_options(&text, roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() });
    let svg = svg.unwrap();
    let texts: BTreeSet<_> = svg.descendants().filter_map(|node| node.text()).collect();
    assert!(texts.is_superset(&["<script>", "&lt;", "\"]; x [\\", "<a\"&b>"].into()), "{texts:?}");
}
