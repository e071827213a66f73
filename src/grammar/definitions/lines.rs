//! Sorts the lines of a file into definitions, reserved words, headings and what is refused.

use pest::Parser;

use super::parser::{DefinitionsParser, Rule, inside, is_in_word};
use crate::grammar::limits::SymbolCount;
use crate::grammar::piece::{Piece, is_blank};
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::{lines, tr};

/// The longest name, in bytes.
pub(super) const MAX_NAME_LENGTH: usize = 64;
/// Stands for any blanks between a name and its expression, as in a table.
pub(super) const GAP: &str = " ";
/// What may follow a name. A sign comes before those that begin it.
const SIGNS: [&str; 11] = ["::=", ":: =", ":=", "-->", "->", "=>", "→", "⟶", ":", "=", GAP];
/// How the second cell of a table's header begins.
const HEADERS: [&str; 8] = ["express", "expres", "regex", "regular", "padr", "pattern", "descri", "defini"];

pub(super) struct Definition<'t> {
    /// The name as it is written, perhaps in angle brackets.
    pub head: Piece<'t>,
    /// Whether the line begins with `>`.
    pub is_marked: bool,
    pub sign: &'static str,
    /// The right side, with the lines that continue it.
    pub body: Piece<'t>,
}

impl<'t> Definition<'t> {
    pub fn is_angled(&self) -> bool {
        self.head.text.starts_with('<') && self.has_word_name()
    }

    pub fn has_word_name(&self) -> bool {
        self.head.text.contains(char::is_alphanumeric)
    }

    pub fn name(&self) -> &'t str {
        if self.is_angled() { self.head.name() } else { self.head.text }
    }

    /// Whether `line`, which defines nothing, is more of this definition.
    fn goes_on(&self, line: Piece, is_indented: bool, has_terminators: bool) -> bool {
        let body = self.body.text;
        if body.is_empty() {
            // Under `tokens:` may stand a list of reserved words.
            return self.sign != ":"
                || is_indented && line.text.contains(['|', '*', '+', '[']) && line.text.contains(is_in_word);
        }
        let is_open = body.ends_with(['|', ',']) && !body.ends_with("\\|") && body.len() > 2;
        let opens_with_bar = line.text.starts_with('|') && !line.text.trim_matches('|').is_empty();
        is_open || opens_with_bar || !body.ends_with([';', '.']) && (has_terminators || is_indented)
    }

    fn is_table_header(&self) -> bool {
        let cell = self.body.text.to_lowercase();
        let is_prose = cell.chars().all(|c| c.is_alphabetic() || is_blank(c));
        self.sign == GAP && is_prose && (cell == "er" || HEADERS.iter().any(|start| cell.starts_with(start)))
    }
}

#[derive(Default)]
pub(super) struct File<'t> {
    pub definitions: Vec<Definition<'t>>,
    pub words: Vec<Piece<'t>>,
    /// Headings that could be taken for something else.
    pub headings: Vec<Piece<'t>>,
    pub refused: Vec<Piece<'t>>,
    /// Whether definitions end in `;` or `.`, which their bodies are then without.
    pub has_terminators: bool,
}

/// Sorts `text`, whose comments are blanked. It fails only past the limit on symbols.
pub(super) fn sort(text: &str) -> Result<File<'_>, Box<Diagnostic>> {
    let filled = || {
        let all = lines(text).map(|(offset, line)| (Piece::trimmed(line, offset), line.starts_with(is_blank)));
        all.filter(|(line, _)| !line.text.is_empty())
    };
    let mut symbol_count = SymbolCount::default();
    let mut uses = [0; SIGNS.len()];
    let mut terminated = 0;
    for (line, _) in filled() {
        let symbols = line.text.chars().filter(|&c| c != ' ').count();
        symbol_count.add(SymbolCount::RULE + symbols, line.span(), &owner(line))?;
        if let Some(found) = definition(line, None) {
            uses[SIGNS.iter().position(|&sign| sign == found.sign).unwrap_or_default()] += 1;
        }
        terminated += usize::from(line.text.len() > 1 && line.text.ends_with([';', '.']) || line.text == ";");
    }
    // In `EQ:==` only the other lines tell that the sign is `:`. Prose has gaps too, so they need most lines.
    let with_gap = std::mem::take(&mut uses[SIGNS.len() - 1]);
    let with_sign: usize = uses.iter().sum();
    let commonest = (0..SIGNS.len()).max_by_key(|&at| uses[at]).unwrap_or_default();
    let has_terminators = with_sign > 0 && terminated * 3 > with_sign * 2;
    let usual = if with_gap > with_sign && !has_terminators { GAP } else { SIGNS[commonest] };

    let mut file = File { has_terminators, ..File::default() };
    let mut in_definition = false;
    for (line, is_indented) in filled() {
        let found = definition(line, Some(usual)).filter(|found| found.sign != GAP || usual == GAP);
        let last = file.definitions.last_mut().filter(|_| in_definition);
        match (found, last) {
            (Some(found), _) => {
                file.definitions.push(found);
                in_definition = true;
            }
            (None, Some(last)) if last.goes_on(line, is_indented, has_terminators) => {
                last.body = Piece::trimmed(&text[last.body.start..line.span().end], last.body.start);
            }
            (None, _) => {
                file.add_other(line);
                in_definition = false;
            }
        }
    }
    file.tidy();
    Ok(file)
}

/// What a message calls the definition on `line`.
fn owner(line: Piece) -> String {
    let name = line.text.split(|c: char| !c.is_alphanumeric() && c != '_').find(|word| !word.is_empty());
    name.filter(|name| name.len() <= MAX_NAME_LENGTH).map_or(tr!("this line").into(), |name| format!("<{name}>"))
}

impl<'t> File<'t> {
    fn add_other(&mut self, line: Piece<'t>) {
        let text = line.text;
        let is_prose = text.chars().all(|c| c.is_alphabetic() || is_blank(c));
        let is_title = text.starts_with(char::is_uppercase) && text.contains(char::is_lowercase);
        let is_filler = text.chars().count() > 3 && text.chars().all(|c| is_blank(c) || ".…-=_".contains(c));
        if is_filler || is_prose && is_title {
            self.headings.push(line);
        } else if let Some(words) = listed_words(line) {
            self.words.extend(words);
        } else if text.contains(is_blank) || text.contains('|') && text.contains(char::is_alphanumeric) {
            self.refused.push(line);
        } else {
            self.words.push(line);
        }
    }

    /// Drops the headings among the definitions, and the terminators.
    fn tidy(&mut self) {
        if self.definitions.first().is_some_and(Definition::is_table_header) {
            self.definitions.remove(0);
        }
        for found in std::mem::take(&mut self.definitions) {
            let body = found.body;
            if body.text.is_empty() {
                self.headings.extend((found.sign != ":").then_some(found.head));
            } else if self.has_terminators && body.text.len() > 1 && body.text.ends_with([';', '.']) {
                let body = Piece::trimmed(&body.text[..body.text.len() - 1], body.start);
                self.definitions.push(Definition { body, ..found });
            } else {
                self.definitions.push(found);
            }
        }
    }
}

/// The definition that starts on `line`. Where two signs fit, it is the `usual` one.
fn definition<'t>(line: Piece<'t>, usual: Option<&'static str>) -> Option<Definition<'t>> {
    let Ok(mut pairs) = DefinitionsParser::parse(Rule::head, line.text) else {
        return punctuation_definition(line, usual?);
    };
    let is_marked = line.text.starts_with('>');
    let whole_name = line.part(&pairs.next_back()?);
    let first_word = whole_name.first(whole_name.text.find(' ').unwrap_or(whole_name.text.len()));
    let with = |head: Piece<'t>, sign: &'static str| {
        let rest = line.after(head.span().end - line.start);
        let body = match sign {
            // `ab | c` is an expression with no name.
            GAP if rest.text.starts_with('|') && rest.text.contains(char::is_alphanumeric) => return None,
            GAP if rest.start > head.span().end && !rest.text.is_empty() => rest,
            _ if rest.text.starts_with(sign) => rest.after(sign.len()),
            _ => return None,
        };
        (head.text.len() <= MAX_NAME_LENGTH).then_some(Definition { head, is_marked, sign, body })
    };
    // A name of several words needs a tab after it, or it would take the first word of its expression.
    let has_tab = line.text[whole_name.span().end - line.start..].trim_start_matches(' ').starts_with('\t');
    let head_for =
        |sign| if sign == GAP && !has_tab && !whole_name.text.starts_with('<') { first_word } else { whole_name };
    let longest = SIGNS.iter().find_map(|&sign| with(head_for(sign), sign));
    let with_usual = usual.and_then(|sign| with(head_for(sign), sign));
    let is_clear = |found: &Definition| found.body.text.contains(char::is_alphanumeric);
    match longest {
        Some(found) if is_clear(&found) || with_usual.is_none() => Some(found),
        _ => with_usual,
    }
}

/// A line such as `+: \+` or `:= -> :=`.
fn punctuation_definition<'t>(line: Piece<'t>, sign: &'static str) -> Option<Definition<'t>> {
    let length = line.text.find(|c: char| is_blank(c) || c.is_alphanumeric()).unwrap_or(line.text.len());
    let (run, rest) = (&line.text[..length], line.after(length));
    let (name, body) = match (spelled_name(run, sign), run.strip_suffix(sign)) {
        (Some(name), _) if rest.text.is_empty() => (name, line.after(name.len() + sign.len())),
        (_, Some(name)) if !name.is_empty() => (name, rest),
        _ if rest.text.starts_with(sign) && run != "|" => (run, rest.after(sign.len())),
        _ if sign == GAP && run == rest.text.replace('\\', "") && !run.starts_with('.') => (run, rest),
        _ => return None,
    };
    // In `>+: \+` the `>` is a mark, and in `>=: >=` it is not.
    let is_marked = name.strip_prefix('>').is_some_and(|rest| rest == body.text.replace('\\', ""));
    let head = line.first(name.len()).after(usize::from(is_marked));
    let is_valid = !head.text.is_empty() && !body.text.is_empty() && name.len() <= MAX_NAME_LENGTH;
    is_valid.then_some(Definition { head, is_marked, sign, body })
}

/// The name in a line with no blanks that spells it twice, as `+:\+` and `>(:\(` do. `===` and `'='` are none.
fn spelled_name<'t>(line: &'t str, sign: &str) -> Option<&'t str> {
    if !line.contains('\\') && (line.ends_with(sign) || line.starts_with(['"', '\''])) {
        return None;
    }
    let places = line.match_indices(sign).map(|(at, _)| at).take_while(|&at| at <= MAX_NAME_LENGTH);
    places.map(|at| &line[..at]).find(|name| {
        let word = line[name.len() + sign.len()..].replace('\\', "");
        *name == word || name.strip_prefix('>') == Some(&word)
    })
}

/// The reserved words of a line such as `{ if else }` or `[ ; , \( ]`.
fn listed_words(line: Piece<'_>) -> Option<Vec<Piece<'_>>> {
    let are_keywords = match (line.text.chars().next()?, line.text.chars().next_back()?) {
        ('{', '}') => true,
        ('[', ']') => false,
        _ => return None,
    };
    let (mut words, mut rest) = (Vec::new(), inside(line).after(0));
    while !rest.text.is_empty() {
        let word = rest.first(rest.text.find(is_blank).unwrap_or(rest.text.len()));
        rest = rest.after(word.text.len());
        words.push(word.after(usize::from(word.text.len() > 1 && word.text.starts_with('\\'))));
    }
    let fits = |word: &Piece| word.text.chars().all(|c| is_in_word(c) == are_keywords && c != '\\');
    (words.len() > 1 && words.iter().all(fits)).then_some(words)
}

/// Says which lines are skipped or refused.
pub(super) fn report(file: &File, diagnostics: &mut Vec<Diagnostic>) {
    for line in &file.headings {
        Diagnostic::note(Problem::SkippedLine, line.span(), tr!("this line defines nothing, so it is skipped"))
            .help(tr!("to define a token, write its name, `:` and a regular expression"))
            .add_to(diagnostics);
    }
    for line in &file.refused {
        Diagnostic::error(
            Problem::UnexpectedText,
            line.span(),
            tr!("this line is no definition, and no reserved word"),
        )
        .help(tr!("write a name, then `:`, `=` or `->`, then a regular expression; or make it a comment with `//`"))
        .add_to(diagnostics);
    }
}
