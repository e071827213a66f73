//! Seeded slips in a grammar's text, and how many of them its samples catch.

use std::collections::HashSet;
use std::fs;
use std::ops::Range;
use std::path::Path;

use fastrand::Rng;
use lexbuild::Lexer;

/// The pieces of a grammar in the quoted or the classroom notation.
const PIECES: &str = r##"
    %separators any
    -<ignored> ::= [#%] .*
    *<head>    ::= [*+\-]? <name> " "* "::="
    *<name>    ::= "<" [^<>\n"]+ ">"
    *<empty>   ::= "\"\"" | "ε"
    *<text>    ::= "\"" ([^"\\\n] | "\\" .)* "\"" | "[" ([^\]\\\n] | "\\" .)* "]" | [a-z0-9]
    *<action>  ::= "->" .*
    <operator> ::= "|" | "(" | ")" | "*" | "?"
    *<other>   ::= [^ \t\r\n]
"##;

struct Piece {
    class: String,
    span: Range<usize>,
}

struct Mutator<'g> {
    grammar: &'g str,
    pieces: Vec<Piece>,
    rng: Rng,
}

impl Mutator<'_> {
    /// The index of some piece of one of these classes.
    fn pick(&mut self, classes: &[&str]) -> Option<usize> {
        let found: Vec<_> = (0..self.pieces.len()).filter(|&at| classes.contains(&&*self.pieces[at].class)).collect();
        self.rng.choice(found)
    }

    fn replaced(&self, span: Range<usize>, with: &str) -> Option<String> {
        Some([&self.grammar[..span.start], with, &self.grammar[span.end..]].concat())
    }

    /// Removes a bar, with the alternative on one side of it.
    fn drop_alternative(&mut self) -> Option<String> {
        let bar = self.pick(&["|"])?;
        let (side, open, close): (Vec<_>, _, _) = match self.rng.bool() {
            true => (self.pieces[bar + 1..].iter().collect(), "(", ")"),
            false => (self.pieces[..bar].iter().rev().collect(), ")", "("),
        };
        let mut depth = 0;
        let inside = side.into_iter().take_while(|piece| {
            depth += i32::from(piece.class == open) - i32::from(piece.class == close);
            depth > 0 || (depth == 0 && !["|", "<head>", "<action>"].contains(&&*piece.class))
        });
        let (far, bar) = (&inside.last()?.span, &self.pieces[bar].span);
        self.replaced(far.start.min(bar.start)..far.end.max(bar.end), "")
    }

    fn change_terminal(&mut self) -> Option<String> {
        let piece = self.pick(&["<text>"])?;
        let span = self.pieces[piece].span.clone();
        let at = if span.len() == 1 { span.start } else { self.rng.usize(span.start + 1..span.end - 1) };
        let old = self.grammar.get(at..=at)?.as_bytes()[0];
        let new = if self.rng.bool() { self.rng.u8(b'!'..=b'~') } else { old + 1 - 2 * self.rng.u8(..2) };
        self.replaced(at..at + 1, &char::from(new).to_string())
    }

    fn change_target(&mut self) -> Option<String> {
        let (old, new) = (self.pick(&["<name>"])?, self.pick(&["<name>"])?);
        self.replaced(self.pieces[old].span.clone(), &self.grammar[self.pieces[new].span.clone()])
    }

    fn lose_empty_word(&mut self) -> Option<String> {
        let at = self.pick(&["<empty>", "*", "?"])?;
        let Piece { class, span } = &self.pieces[at];
        match class.as_str() {
            "*" => self.replaced(span.clone(), "+"),
            "?" => self.replaced(span.clone(), ""),
            _ => self.replaced(self.pieces[at - 1].span.start..span.end, ""),
        }
    }

    fn swap_rules(&mut self) -> Option<String> {
        let mut heads = [self.pick(&["<head>"])?, self.pick(&["<head>"])?];
        heads.sort_unstable();
        let [first, second] = heads.map(|head| {
            let body = self.pieces[head + 1..].iter().take_while(|piece| piece.class != "<head>");
            self.pieces[head].span.start..body.last().unwrap_or(&self.pieces[head]).span.end
        });
        let between = self.grammar.get(first.end..second.start)?;
        self.replaced(first.start..second.end, &[&self.grammar[second], between, &self.grammar[first]].concat())
    }
}

/// Up to `count` distinct grammars that can be built, each with one slip. The five kinds take turns.
pub fn of(grammar: &str, count: usize) -> Vec<String> {
    let splitter = Lexer::new(PIECES).unwrap();
    let pieces = splitter.tokens(grammar).map(|token| Piece { class: token.class().into(), span: token.span() });
    let mut mutator = Mutator { grammar, pieces: pieces.collect(), rng: Rng::with_seed(1) };
    let kinds = [
        Mutator::drop_alternative,
        Mutator::change_terminal,
        Mutator::change_target,
        Mutator::lose_empty_word,
        Mutator::swap_rules,
    ];
    let mut seen = HashSet::from([grammar.to_owned()]);
    let mutants = kinds.iter().cycle().take(20 * count).filter_map(|mutate| mutate(&mut mutator));
    mutants.filter(|mutant| seen.insert(mutant.clone()) && Lexer::new(mutant).is_ok()).take(count).collect()
}

/// Grades mutants of `grammar` on its samples, in the empty `folder`.
///
/// Returns how many `diff` calls different, and the witnesses of those that pass all the same.
pub fn trial(grammar: &Path, count: usize, folder: &Path) -> (usize, Vec<String>) {
    fs::create_dir_all(folder.join("class")).unwrap();
    for (index, mutant) in of(&fs::read_to_string(grammar).unwrap(), count).iter().enumerate() {
        fs::write(folder.join(format!("class/{index}.txt")), mutant).unwrap();
    }
    let run = |args: &[&str]| {
        std::process::Command::new(env!("CARGO_BIN_EXE_lexbuild"))
            .env("LC_ALL", "C.UTF-8")
            .args(args)
            .arg(grammar)
            .current_dir(folder)
            .output()
            .unwrap()
    };
    assert!(run(&["sample", "-o", "."]).status.success());
    let report = run(&["grade", "--submissions", "class", "--report", "json", "--timeout", "600", "--reference"]);
    let report: serde_json::Value = serde_json::from_slice(&report.stdout).unwrap();

    let (mut different, mut missed) = (0, Vec::new());
    for student in report["students"].as_array().unwrap() {
        let (verdict, passes) = (&student["reference"], student["score"] == student["max_score"]);
        assert!(verdict["equivalent"].is_boolean(), "{student}");
        assert!(passes || verdict["equivalent"] == false, "an equivalent grammar fails: {student}");
        if verdict["equivalent"] == false {
            different += 1;
            missed.extend(passes.then(|| verdict["witness"].to_string()));
        }
    }
    (different, missed)
}
