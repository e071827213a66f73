//! Reads each alternative as terminals and non-terminals, a range, or the empty word.

use foldhash::HashSet;
use pest::Parser;

use super::grammars::{Grammars, Symbol};
use super::parser::{ClassroomParser, Rule};
use crate::grammar::piece::{Piece, is_blank};
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::{Span, nearest, tr};

/// These always spell the empty word. The last two are look-alikes of `ε`.
const EMPTY_WORDS: [&str; 9] = ["ε", "ϵ", "λ", "eps", "epsi", "epsilon", "\\epsilon", "ɛ", "𝜀"];
/// These stand in for `ε` on a keyboard that lacks it, unless they look meant as terminals.
const STAND_INS: [&str; 6] = ["&", "$", "*", "#", "£", "<>"];

/// Fills in the alternatives of every non-terminal.
pub(super) fn read(grammars: &mut Grammars, diagnostics: &mut Vec<Diagnostic>) {
    let written = || grammars.all.values().flat_map(|rule| &rule.written);
    let spells_empty_word = written().any(|piece| EMPTY_WORDS.contains(&piece.text));
    let uses_brackets = || written().any(|&piece| parts(piece).any(|(kind, _)| kind == Rule::name));
    let bare_names = (grammars.has_bare_head && !uses_brackets()).then(|| prefixes(&grammars.names));
    let defined = grammars.all.len();
    let mut reader = Reader { grammars, bare_names, diagnostics, remarked: HashSet::default() };
    for place in 0..defined {
        reader.read_rule(place);
    }
    if !spells_empty_word {
        let mentioned = reader.grammars.mentioned();
        for (place, &is_mentioned) in mentioned[..defined].iter().enumerate() {
            reader.read_stand_in(place, is_mentioned);
        }
    }
}

/// The names and the runs of other characters in an alternative.
fn parts(alternative: Piece<'_>) -> impl Iterator<Item = (Rule, Piece<'_>)> {
    let pairs = ClassroomParser::parse(Rule::alternative, alternative.text).expect("any text is an alternative");
    pairs.filter(|pair| pair.as_rule() != Rule::EOI).map(move |pair| (pair.as_rule(), alternative.part(&pair)))
}

fn prefixes<'t>(names: &HashSet<&'t str>) -> HashSet<&'t str> {
    names.iter().flat_map(|name| char_ends(name).take(Reader::MAX_BARE_NAME_LENGTH).map(|end| &name[..end])).collect()
}

fn char_ends(text: &str) -> impl Iterator<Item = usize> {
    text.char_indices().map(|(at, c)| at + c.len_utf8())
}

fn is_ellipsis(piece: Piece) -> bool {
    matches!(piece.text, "..." | "…")
}

struct Reader<'r, 't> {
    grammars: &'r mut Grammars<'t>,
    /// Where non-terminals are written without brackets: every beginning of a head's name.
    bare_names: Option<HashSet<&'t str>>,
    diagnostics: &'r mut Vec<Diagnostic>,
    /// A habit runs through a whole file, and is remarked on once.
    remarked: HashSet<String>,
}

impl<'t> Reader<'_, 't> {
    const MAX_BARE_NAME_LENGTH: usize = 40;

    fn remark(&mut self, diagnostic: Diagnostic) {
        if self.diagnostics.len() < Diagnostic::MAX_KEPT && self.remarked.insert(diagnostic.message.clone()) {
            self.diagnostics.push(diagnostic);
        }
    }

    fn read_rule(&mut self, place: usize) {
        let written = self.grammars.all[place].written.clone();
        let mut alternatives: Vec<_> = written.iter().map(|&piece| self.alternative(piece, place)).collect();
        for at in (1..written.len().saturating_sub(1)).filter(|&at| is_ellipsis(written[at])) {
            match range_between(&alternatives[at - 1], &alternatives[at + 1]) {
                Some(range) => alternatives[at] = range,
                None => self.remark(
                    Diagnostic::warning(
                        Problem::ReadAsTerminal,
                        written[at].span(),
                        tr!("this is no range, so its dots are terminals"),
                    )
                    .help(tr!("the two ends of a range differ in one character, as in `a<A> | ... | z<A>`")),
                ),
            }
        }
        self.grammars.all[place].alternatives = alternatives;
    }

    fn alternative(&mut self, piece: Piece<'t>, owner: usize) -> Vec<Symbol> {
        let mut symbols = Vec::with_capacity(2);
        if piece.text.is_empty() {
            let cause = tr!(
                "an empty alternative in {label} is read as the empty word",
                label = self.grammars.all[owner].label
            );
            let cure = tr!("write `ε` if that is meant; if not, remove the `|` or add what is missing");
            self.remark(
                Diagnostic::warning(Problem::ReadAsEmptyWord, Span::new(piece.start, piece.start), cause).help(cure),
            );
        } else if !EMPTY_WORDS.contains(&piece.text) {
            self.doubt(piece);
            for (kind, part) in parts(piece) {
                match kind {
                    Rule::name => symbols.push(self.mention(part, owner)),
                    _ => self.read_text(part, owner, &mut symbols),
                }
            }
        }
        symbols
    }

    /// Warns of an alternative that looks written for another notation.
    fn doubt(&mut self, piece: Piece) {
        let encloses = |open, close| {
            let inside = piece.text.split_once(open).and_then(|(_, rest)| rest.split_once(close));
            inside.map_or("", |(inside, _)| inside)
        };
        let is_word = |text: &str| !text.is_empty() && text.chars().all(char::is_alphanumeric);
        let quoted_cure = tr!("for the quoted notation, write `*<name> ::= \"text\" [a-z]+`, or give `--notation bnf`");
        let (cause, cure) = if is_word(encloses('"', '"')) || is_word(encloses('\'', '\'')) {
            (tr!("this file is in the classroom notation, so these quotes are terminals"), quoted_cure)
        } else if encloses('[', ']').split_once('-').is_some_and(|(from, to)| is_word(from) && !to.is_empty()) {
            (tr!("this file is in the classroom notation, so these brackets are terminals, not a class"), quoted_cure)
        } else if piece.text.contains(['ε', 'ϵ', 'λ']) {
            (
                tr!("the sign of the empty word is a terminal here"),
                tr!("remove it: it is the empty word only when it stands alone"),
            )
        } else if piece
            .text
            .strip_prefix('"')
            .is_some_and(|rest| rest.len() > 1 && is_word(rest) && !rest.ends_with(char::is_uppercase))
        {
            (tr!("this looks like a string that is not closed, but its quote is a terminal"), quoted_cure)
        } else if piece.text.contains(" // ") {
            (tr!("this `//` and the text after it are terminals"), tr!("put a comment on a line of its own"))
        } else if piece.text.contains("::=") {
            (tr!("this `::=` is three terminals"), tr!("start each rule on a line of its own"))
        } else {
            return;
        };
        self.remark(Diagnostic::warning(Problem::ReadAsTerminal, piece.span(), cause).help(cure));
    }

    fn read_text(&mut self, run: Piece<'t>, owner: usize, symbols: &mut Vec<Symbol>) {
        let mut rest = run;
        while let Some(c) = rest.text.chars().next() {
            let name_length = self.bare_name_length(rest.text);
            let taken = Piece { text: &rest.text[..name_length.unwrap_or(c.len_utf8())], ..rest };
            rest = Piece { text: &rest.text[taken.text.len()..], start: taken.span().end };
            if name_length.is_some() {
                symbols.push(self.mention(taken, owner));
                continue;
            }
            let follows_lower_case = matches!(symbols[..], [Symbol::Terminal(first, _)] if !first.is_uppercase());
            if self.bare_names.is_some() && c.is_uppercase() && follows_lower_case && rest.text.is_empty() {
                let warning = Diagnostic::warning(
                    Problem::ReadAsTerminal,
                    taken.span(),
                    tr!("no rule defines {c}, so it is a terminal", c),
                );
                self.remark(warning.help(tr!("if it is a non-terminal, add a rule `{c} ::= …`", c)));
            }
            symbols.push(Symbol::Terminal(c, c));
        }
    }

    /// The length of the longest head with which `text` begins, where heads are written bare.
    fn bare_name_length(&self, text: &str) -> Option<usize> {
        let prefixes = self.bare_names.as_ref()?;
        let ends = char_ends(text).take_while(|&end| prefixes.contains(&text[..end]));
        ends.filter(|&end| self.grammars.names.contains(&text[..end])).last()
    }

    fn mention(&mut self, piece: Piece<'t>, owner: usize) -> Symbol {
        let (&(number, _), _) = self.grammars.all.get_index(owner).expect("the owner is defined");
        let known = self.grammars.all.len();
        let place = self.grammars.find_or_add(number, piece.name(), piece.span());
        if place == known && self.diagnostics.len() < Diagnostic::MAX_KEPT {
            let warning = self.undefined(piece, owner, number);
            self.diagnostics.push(warning);
        }
        Symbol::Mention(place)
    }

    fn undefined(&self, piece: Piece, owner: usize, number: usize) -> Diagnostic {
        let name = piece.name();
        let (owner, mention) = (&self.grammars.all[owner].label, format!("<{name}>"));
        let mut cause = tr!("{owner} mentions {mention}, which is not defined", owner, mention);
        let is_shown = self.diagnostics.len() < Diagnostic::MAX_SHOWN;
        let rules = self.grammars.all.iter().take_while(|(_, rule)| is_shown && !rule.written.is_empty());
        let own_names = rules.filter(|(key, _)| key.0 == number).map(|(key, _)| key.1);
        let mut cure = tr!("define it with `<{name}> ::= …`; until then, no word goes through it", name);
        if self.grammars.names.contains(name) {
            cause = tr!("{owner} mentions {mention}, which is not defined in this grammar", owner, mention);
            cure = tr!("define it here too: an `S` that comes back starts a grammar with names of its own").into();
        } else if let Some(known) = nearest(name, own_names) {
            cause = tr!("{cause} (the nearest name is <{known}>)", cause, known);
        }
        Diagnostic::warning(Problem::UndefinedRule, piece.span(), cause).help(cure)
    }

    /// Reads a stand-in as the empty word, unless its rule looks like a list of operators.
    fn read_stand_in(&mut self, place: usize, is_mentioned: bool) {
        let rule = &self.grammars.all[place];
        let is_sign =
            |symbol: &Symbol| matches!(*symbol, Symbol::Terminal(c, last) if c == last && !c.is_alphanumeric());
        let signs: Vec<_> = (0..rule.written.len())
            .filter(|&at| !rule.alternatives[at].is_empty() && rule.alternatives[at].iter().all(is_sign))
            .collect();
        let Some(&first) = signs.first() else { return };
        let sign = rule.written[first].text.replace(is_blank, "");
        let is_only_sign = signs.iter().all(|&at| rule.alternatives[at] == rule.alternatives[first]);
        if STAND_INS.contains(&sign.as_str()) && is_only_sign && (is_mentioned || rule.written.len() > signs.len()) {
            let note = Diagnostic::note(
                Problem::ReadAsEmptyWord,
                rule.written[first].span(),
                tr!("`{sign}` is read as the empty word", sign),
            );
            self.remark(
                note.help(tr!("if it is a terminal, write `ε` or `eps` for the empty word somewhere in the file")),
            );
            for at in signs {
                self.grammars.all[place].alternatives[at].clear();
            }
        }
    }
}

/// The alternative that a `...` stands for: its neighbours, with a range where they differ.
fn range_between(before: &[Symbol], after: &[Symbol]) -> Option<Vec<Symbol>> {
    let mut differences = before.iter().zip(after).enumerate().filter(|(_, (one, other))| one != other);
    let (at, (&Symbol::Terminal(_, first), &Symbol::Terminal(last, _))) = differences.next()? else { return None };
    let mut between = before.to_vec();
    between[at] = Symbol::Terminal(first, last);
    (first < last && before.len() == after.len() && differences.next().is_none()).then_some(between)
}
