//! Sorts the lines of a file into rules, reserved words, and what is skipped or refused.

use foldhash::HashSet;
use pest::Parser;

use super::parser::{ClassroomParser, Rule};
use crate::grammar::definitions;
use crate::grammar::limits::SymbolCount;
use crate::grammar::piece::{Piece, is_blank};
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::{grouped, lines, tr};

/// With no rule and more refused lines than this, a file is not a grammar with slips in it.
const MAX_SLIPS: usize = 2;

/// One rule as it is written.
pub(super) struct Production<'t> {
    pub head: Piece<'t>,
    /// The top of the file counts as a blank line.
    pub follows_blank_line: bool,
    /// What lies between the bars. An empty one stands just after the bar or sign before it.
    pub alternatives: Vec<Piece<'t>>,
}

impl<'t> Production<'t> {
    pub fn is_bare(&self) -> bool {
        !self.head.text.starts_with('<')
    }

    fn add_alternatives(&mut self, side: &'t str, mut offset: usize) {
        for text in side.split('|') {
            let piece = Piece::trimmed(text, offset);
            self.alternatives.push(if piece.text.is_empty() { Piece { start: offset, ..piece } } else { piece });
            offset += text.len() + 1;
        }
    }
}

#[derive(Default)]
pub(super) struct File<'t> {
    pub words: Vec<Piece<'t>>,
    pub productions: Vec<Production<'t>>,
    /// The start symbol that a header names.
    pub declared_start: Option<&'t str>,
}

/// `None` if the file is no grammar at all.
pub(super) fn sort<'t>(text: &'t str, diagnostics: &mut Vec<Diagnostic>) -> Option<File<'t>> {
    let mut file = File::default();
    let mut others: Vec<(Rule, Piece)> = Vec::new();
    let mut symbol_count = SymbolCount::default();
    let mut after_blank = true;
    let mut after_bar = false;
    let heads: HashSet<_> = lines(text).filter_map(|(_, line)| name_of_rule(line)).collect();
    for line in lines(text).map(|(offset, line)| Piece::trimmed(line, offset)) {
        if line.text.is_empty() {
            after_blank = true;
            continue;
        }
        if let Err(error) = symbol_count.add(SymbolCount::RULE + symbols_in(line.text), line.span(), tr!("this line")) {
            diagnostics.push(*error);
            return None;
        }
        let found = ClassroomParser::parse(Rule::line, line.text).ok()?.next()?;
        // Slides put a blank line between the lines of a rule, but reserved words may follow one too.
        after_bar &= !after_blank || found.as_rule() != Rule::heading && is_right_side(line, &heads);
        if found.as_rule() == Rule::comment && !(after_bar && line.text.contains(['|', '<'])) {
            continue;
        }
        let is_rule = after_bar || found.as_rule() == Rule::head;
        match (found.as_rule(), file.productions.last_mut()) {
            (Rule::head, _) => {
                let (end, head) = (found.as_span().end(), line.part(&found.into_inner().next()?));
                let mut production = Production { head, follows_blank_line: after_blank, alternatives: Vec::new() };
                production.add_alternatives(&line.text[end..], line.start + end);
                file.productions.push(production);
            }
            (_, Some(production)) if after_bar => {
                production.alternatives.pop();
                let side = line.text.strip_prefix('|').unwrap_or(line.text);
                production.add_alternatives(side, line.span().end - side.len());
            }
            (kind, _) => others.push((kind, line)),
        }
        after_blank = false;
        after_bar = is_rule && line.text.ends_with('|');
    }
    let header_length = file.read_header(&others, diagnostics);
    let is_grammar = file.read_words(&others[header_length..], diagnostics);
    is_grammar.then_some(file)
}

/// The name in `<name> ::= …`.
fn name_of_rule(line: &str) -> Option<&str> {
    let (name, rest) = line.trim_start_matches(is_blank).strip_prefix('<')?.split_once('>')?;
    rest.trim_start_matches(is_blank).starts_with([':', '-', '→']).then_some(name)
}

/// Whether `line` has alternatives or mentions one of `heads`, as no reserved word does.
fn is_right_side(line: Piece, heads: &HashSet<&str>) -> bool {
    let mut mentions = line.text.split('<').skip(1).filter_map(|part| part.split_once('>'));
    line.text.contains('|') && line.text.contains(char::is_alphanumeric)
        || mentions.any(|(name, _)| heads.contains(name))
}

/// A name in brackets is one symbol, and so is every other character but a space.
fn symbols_in(line: &str) -> usize {
    let after_name = |part: &str| part.find(['>', '|']).map_or(0, |end| end + 1);
    let count = |text: &str| text.chars().filter(|&c| c != ' ').count();
    line.split('<').enumerate().map(|(at, part)| 1 + count(&part[if at > 0 { after_name(part) } else { 0 }..])).sum()
}

impl<'t> File<'t> {
    /// How many of the lines that are not rules make a header: one that names the start symbol.
    fn read_header(&mut self, others: &[(Rule, Piece<'t>)], diagnostics: &mut Vec<Diagnostic>) -> usize {
        let Some(first_rule) = self.productions.first() else { return 0 };
        let above = &others[..others.partition_point(|(_, line)| line.start < first_rule.head.start)];
        let bare_heads: HashSet<_> =
            self.productions.iter().filter(|rule| rule.is_bare()).map(|rule| rule.head.text).collect();
        let Some((_, start)) = above.iter().rfind(|(_, line)| bare_heads.contains(line.text)) else { return 0 };
        self.declared_start = Some(start.text);
        let cause = tr!(
            "{name} names the start symbol, so the header of {count} line above the first rule is skipped"
                | "{name} names the start symbol, so the header of {count} lines above the first rule is skipped",
            count = above.len(),
            name = start.text
        );
        diagnostics.push(
            Diagnostic::note(Problem::SkippedLine, start.span(), cause)
                .help(tr!("put any reserved words below the rules")),
        );
        above.len()
    }

    /// Takes the reserved words, and says whether the file looks like a grammar.
    fn read_words(&mut self, others: &[(Rule, Piece<'t>)], diagnostics: &mut Vec<Diagnostic>) -> bool {
        let (mut refused, mut headings) = (Vec::new(), Vec::new());
        for &(kind, line) in others {
            let mixes_bar = || line.text.contains('|') && line.text.contains(char::is_alphanumeric);
            match kind {
                Rule::heading => headings.push(line),
                Rule::word if !mixes_bar() => self.words.push(line),
                _ => refused.push(line),
            }
        }
        if self.productions.is_empty() && refused.len() > MAX_SLIPS {
            let cause = tr!(
                "this file does not look like a grammar: it has no rule, and {count} lines of more than one word",
                count = grouped(refused.len())
            );
            let cure = tr!("give the grammar first and the input second; a rule looks like `<name> ::= …` or \
                `id: [a-z]+`, and a reserved word has a line of its own");
            diagnostics.push(Diagnostic::error(Problem::NotAGrammar, refused[0].span(), cause).help(cure));
            return false;
        }
        diagnostics.extend(refused.into_iter().take(Diagnostic::MAX_KEPT).map(refusal));
        diagnostics.extend(headings.into_iter().take(Diagnostic::MAX_KEPT).map(|line| {
            Diagnostic::note(Problem::SkippedLine, line.span(), tr!("this line is taken for a heading, and skipped"))
                .help(tr!("for a token with a colon, write a rule such as `<label> ::= end:`"))
        }));
        true
    }
}

fn refusal(line: Piece) -> Diagnostic {
    let text = line.text;
    let cause = if text.contains(is_blank) {
        tr!("this line is no rule, and no reserved word: it has blanks inside")
    } else {
        tr!("this line is no rule, and no reserved word: it mixes `|` with letters or digits")
    };
    let cure = if text.starts_with('|') {
        tr!("to go on with a rule, put the `|` at the end of the line above")
    } else if text.starts_with('#') {
        tr!("start a comment with `//`")
    } else if text.starts_with('<') || ["::=", ":=", "->", "→"].iter().any(|sign| text.contains(sign)) {
        tr!("start a rule with `<name>` or a capitalised name, and then `::=` or `->`")
    } else if text.contains(['*', '+', '|', '[']) && definitions::looks_like_pattern(text) {
        tr!("if this is a regular expression, put a name and `:` before it, as in `word: (a|b)*a`")
    } else {
        tr!("write one reserved word a line, or a rule such as `<S> ::= a<A> | b`")
    };
    Diagnostic::error(Problem::UnexpectedText, line.span(), cause).help(cure)
}
