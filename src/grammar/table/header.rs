//! What each column of a transition table holds.

use super::cells::Cell;
use crate::grammar::limits::SymbolCount;
use crate::grammar::regex::Regex;
use crate::grammar::spec::Pattern;
use crate::text::charset::CharSet;
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::{quoted, shortened, tr};

const EMPTY_WORDS: [&str; 9] = ["ε", "ϵ", "λ", "eps", "epsilon", "épsilon", "lambda", "vazio", "&"];
const FINAL_HEADINGS: [&str; 8] = ["f", "final", "finais", "accept", "accepting", "aceita", "aceitação", "acepta"];
const YES: [&str; 8] = ["1", "true", "yes", "sim", "si", "sí", "x", "*"];
const NO: [&str; 7] = ["", "0", "false", "no", "não", "nao", "-"];

pub(super) enum Column {
    /// The targets of the moves that read this.
    Reads(Pattern),
    /// Whether the state is final.
    Final,
    /// The class of a final state.
    Class,
    /// The modes that start in the state.
    Modes,
    /// What the state was made from, which changes no word.
    Origin,
    /// It has no heading, so its cells must be empty.
    Unused,
}

/// The columns after that of the states. `is_state` tells the names of states.
pub(super) fn columns(
    header: &[Cell],
    rows: &[Vec<Cell>],
    is_state: impl Fn(&str) -> bool,
    symbols: &mut SymbolCount,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Vec<Column>, Box<Diagnostic>> {
    // `show` writes the empty word only as `ε`, so there `λ` and `&` are symbols.
    let is_from_show = header[0].text == "δ" && header.iter().any(|cell| cell.text == "accepts");
    let mut columns = Vec::new();
    for (index, cell) in header.iter().enumerate().skip(1) {
        let heading = cell.text.to_lowercase();
        let mut below = rows.iter().filter_map(|row| row.get(index)).map(|cell| cell.text.as_str());
        let says_final = |text: &str| is_yes(text) || NO.contains(&&*text.to_lowercase());
        let is_last = index + 1 == header.len();
        columns.push(match heading.as_str() {
            "" => Column::Unused,
            "accepts" => Column::Class,
            "starts" => Column::Modes,
            "rule" | "subset" | "merges" => Column::Origin,
            // A lone `F` may as well be a symbol.
            "f" if !is_last || below.clone().any(&is_state) => Column::Reads(Pattern::Text(cell.text.clone())),
            _ if FINAL_HEADINGS.contains(&&*heading) && !is_from_show && below.all(says_final) => Column::Final,
            _ if cell.text == "ε" || !is_from_show && EMPTY_WORDS.contains(&&*heading) => {
                if heading == "&" {
                    let note =
                        Diagnostic::note(Problem::ReadAsEmptyWord, cell.span, tr!("`&` is read as the empty word"));
                    note.help(tr!("write `[&]` if it is a symbol")).add_to(diagnostics);
                }
                Column::Reads(Pattern::EMPTY)
            }
            _ => Column::Reads(symbol(cell, symbols, diagnostics)?),
        });
    }
    Ok(columns)
}

pub(super) fn is_yes(text: &str) -> bool {
    YES.contains(&&*text.to_lowercase())
}

/// What a heading reads: a character, an escape, a class, a range such as `a-z`, or a list such as `a,b`.
fn symbol(
    cell: &Cell,
    symbols: &mut SymbolCount,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Pattern, Box<Diagnostic>> {
    let text = cell.text.as_str();
    symbols.add(text.len(), cell.span, tr!("the table"))?;
    if text.len() > 1 && text.starts_with('\\') || text.len() > 2 && text.starts_with('[') && text.ends_with(']') {
        return class(cell, symbols);
    }
    let range = |member: &str| match member.trim().chars().collect::<Vec<_>>()[..] {
        ['␣'] => Some((' ', ' ')),
        [only] | ['\'', only, '\''] => Some((only, only)),
        [first, '-' | '…', last] | [first, '.', '.', last] | [first, '.', '.', '.', last] if first < last => {
            Some((first, last))
        }
        _ => None,
    };
    let ranges = range(text).map(|only| vec![only]).or_else(|| text.split(',').map(range).collect());
    if let Some(ranges) = ranges {
        return Ok(Pattern::Class(CharSet::of_ranges(ranges)));
    }
    let cause = tr!("this column reads exactly the text {text}", text = quoted(&shortened(text, 40)));
    let cure = tr!("if it stands for several symbols, write their class, such as `[a-z]` or `[0-9]`");
    Diagnostic::warning(Problem::ReadAsTerminal, cell.span, cause).help(cure).add_to(diagnostics);
    Ok(Pattern::Text(text.into()))
}

fn class(cell: &Cell, symbols: &mut SymbolCount) -> Result<Pattern, Box<Diagnostic>> {
    if cell.text.contains('…') {
        let error = Diagnostic::error(Problem::BadRange, cell.span, tr!("this class is cut short at `…`"));
        return Err(Box::new(error.help(tr!("write all its characters, or ranges such as `[a-z]`"))));
    }
    if cell.text == "[^]" {
        return Ok(Pattern::Class(CharSet::any()));
    }
    // Two things that `show` writes are no part of a regex. In `\\0`, the backslash is escaped.
    let parts: Vec<_> = cell.text.split(r"\\").map(|part| part.replace(r"\0", r"\x00").replace('␣', " ")).collect();
    let text = parts.join(r"\\");
    let in_cell = |error: Box<Diagnostic>| Box::new(Diagnostic { span: Some(cell.span), ..*error });
    let regex = Regex::new(&text, 0, false).map_err(in_cell)?;
    symbols.add(regex.cost, cell.span, tr!("the table"))?;
    match regex.to_pattern().map_err(in_cell)? {
        Pattern::Text(text) if text.chars().count() == 1 => Ok(Pattern::Text(text)),
        Pattern::Class(set) => Ok(Pattern::Class(set)),
        _ => {
            let error = Diagnostic::error(Problem::BadRegex, cell.span, tr!("this heading is more than one class"));
            Err(Box::new(error.help(tr!("a column reads one character: join the classes, as in `[a-z0-9]`"))))
        }
    }
}
