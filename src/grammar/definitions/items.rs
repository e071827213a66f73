//! Reads a right side into items, and those into a pattern.

use super::expression::{self, Item, Kind, Outcome, refusal};
use super::lines::Definition;
use super::parser::{Rule, first, inside, is_in_word, lexemes, only_char};
use super::style::{Style, is_quoted_range};
use super::words::{Names, Words};
use super::{class, operators, slips};
use crate::grammar::limits::SymbolCount;
use crate::grammar::piece::Piece;
use crate::grammar::spec::Pattern;
use crate::text::charset::CharSet;
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::ids::HelperId;
use crate::text::{nearest, shortened, tr};

const EMPTY_WORDS: [&str; 3] = ["eps", "epsilon", "épsilon"];
/// The Dragon book's names for the blanks, which it does not define.
const BLANKS: [(&str, &str); 4] = [("blank", " "), ("space", " "), ("tab", "\t"), ("newline", "\n")];
/// Words that are hardly ever meant as text.
const USUAL_NAMES: [&str; 8] = ["letra", "letras", "letter", "digito", "dígito", "digitos", "digit", "digits"];
/// How much of a word a message shows.
const MAX_SHOWN_LENGTH: usize = 40;

/// What all the definitions of a file share.
pub(super) struct Context<'c, 't> {
    pub names: &'c Names<'t>,
    pub style: Style,
    pub symbol_count: SymbolCount,
    pub diagnostics: &'c mut Vec<Diagnostic>,
}

pub(super) fn read<'t>(definition: &Definition<'t>, context: &mut Context<'_, 't>) -> Outcome<Pattern> {
    let words = Words::new(context.names, definition, context.style.quotes);
    let body = without_delimiters(definition.body);
    let mut reader = Reader { context, words, body, items: Vec::new() };
    let rule = if reader.context.style.quotes { Rule::quoted_lexeme } else { Rule::lexeme };
    let mut rest = body;
    while let Some((kind, lexeme)) = first(rule, rest) {
        rest = rest.after(reader.read(kind, lexeme, rest)?);
    }
    let mut items = reader.items;
    operators::pair_brackets(&mut items, context.diagnostics);
    operators::settle_operators(&mut items, context.diagnostics)?;
    if !context.style.spells_empty_word {
        operators::read_stand_in(&mut items, context.diagnostics);
    }
    slips::doubt(&items, context.diagnostics);
    if !context.style.quotes {
        slips::doubt_paste(definition.body, context.diagnostics);
    }
    let items = operators::read_ranges(&items, &mut context.symbol_count)?;
    expression::build(items, &format!("<{}>", definition.name()))
}

/// A regex without what a programming language puts round it, as in `/^[a-z]+$/`.
fn without_delimiters(mut body: Piece<'_>) -> Piece<'_> {
    for (opener, closer) in [("`", "`"), ("r\"", "\""), ("r'", "'"), ("/", "/"), ("^", "$"), ("^", "")] {
        let Some(regex) = body.text.strip_prefix(opener).and_then(|rest| rest.strip_suffix(closer)) else { continue };
        let is_comment = opener == "/" && (regex.starts_with(['*', '/']) || regex.starts_with("\\*"));
        let is_string = regex.starts_with(&format!("[^{closer}")) && !closer.is_empty();
        if regex.contains(['[', '\\', '(']) && !is_comment && !is_string || closer == "$" && !regex.is_empty() {
            body = Piece::trimmed(regex, body.start + opener.len());
        }
    }
    body
}

struct Reader<'r, 'c, 't> {
    context: &'r mut Context<'c, 't>,
    words: Words<'c, 't>,
    body: Piece<'t>,
    items: Vec<Item<'t>>,
}

impl<'t> Reader<'_, '_, 't> {
    /// Adds an item, and returns its length.
    fn add(&mut self, kind: Kind, written: Piece<'t>) -> usize {
        self.items.push(Item { kind, text: written.text, span: written.span() });
        written.text.len()
    }

    fn add_mention(&mut self, place: usize, written: Piece<'t>) -> usize {
        self.add(Kind::Pattern(Pattern::Mention(HelperId::new(place))), written)
    }

    fn warn(&mut self, problem: Problem, written: Piece, cause: String, cure: &str) {
        Diagnostic::warning(problem, written.span(), cause).help(cure).add_to(self.context.diagnostics);
    }

    /// Reads `lexeme`, with which `rest` begins. Returns how much of `rest` it took, which may be more or less.
    fn read(&mut self, kind: Rule, lexeme: Piece<'t>, rest: Piece<'t>) -> Outcome<usize> {
        let is_whole_body = lexeme.text.len() == self.body.text.len();
        let kind = match kind {
            Rule::word => return self.word(lexeme, rest),
            Rule::class if !self.is_option(lexeme, rest) => Kind::Pattern(self.class(lexeme)?),
            Rule::angled => return self.enclosed_name(lexeme, self.context.style.angles),
            Rule::braced if !self.context.style.is_ebnf => return self.enclosed_name(lexeme, true),
            Rule::class | Rule::braced => Kind::Open(lexeme.text.as_bytes()[0] as char),
            Rule::other => return Ok(self.sign(lexeme, rest)),
            Rule::empty => Kind::Pattern(Pattern::EMPTY),
            Rule::string => Kind::Quoted(class::unquoted(lexeme)),
            // The separators do what a word boundary does.
            Rule::escape if lexeme.text == "\\b" => return Ok(lexeme.text.len()),
            Rule::escape => match class::to_pattern(class::escaped(lexeme, &mut self.context.symbol_count)?) {
                Pattern::Text(text) => Kind::Quoted(text),
                set => Kind::Pattern(set),
            },
            Rule::count => count(lexeme)?,
            Rule::dots => Kind::Dots,
            Rule::raised if is_whole_body => Kind::Quoted(lexeme.text.into()),
            Rule::raised => {
                Kind::of_char(lexeme.text.chars().find(|c| "*+?".contains(*c)).unwrap_or(match lexeme.text {
                    "⁺" => '+',
                    _ => '*',
                }))
            }
            _ if lexeme.text == "(?:" => Kind::Open('('),
            _ => {
                let cause = tr!("a regular definition has no `{text}`", text = lexeme.text);
                let cure =
                    tr!("remove it, or write the grammar in the quoted notation, which has `(?= …)` and `\"text\"i`");
                return refusal(Problem::BadRegex, lexeme.span(), cause, cure);
            }
        };
        let is_bracket = matches!(kind, Kind::Open('[' | '{'));
        Ok(self.add(kind, if is_bracket { lexeme.first(1) } else { lexeme }))
    }

    /// Reads one character that is no letter or digit.
    fn sign(&mut self, lexeme: Piece<'t>, rest: Piece<'t>) -> usize {
        let Style { quotes, is_ebnf, commas, .. } = self.context.style;
        let c = only_char(lexeme.text).unwrap_or_default();
        let after = rest.after(lexeme.text.len()).text;
        let before = self.items.last().map_or("", |item| item.text);
        let opens_comment = before.is_empty() && rest.text.starts_with("/*");
        let closes_comment = rest.text == "*/" && self.body.text.starts_with("/*");
        let kind = match c {
            _ if opens_comment || closes_comment => {
                return self.add(Kind::Quoted(rest.text[..2].into()), rest.first(2));
            }
            ',' if commas && self.body.text != "," => return 1,
            '.' if after.starts_with(['*', '+'])
                || after.starts_with("|\\n")
                || before.trim_matches(['"', '\'']) == "\\\\" =>
            {
                Kind::Pattern(Pattern::Class(CharSet::of_chars("\r\n").complement()))
            }
            '[' | '{' if is_ebnf => Kind::Open(c),
            ']' => Kind::Close('['),
            '}' if is_ebnf => Kind::Close('{'),
            '-' if quotes && (is_ebnf || before.ends_with(['"', '\'']) || after.starts_with(['"', '\''])) => {
                Kind::Minus
            }
            '~' | '^' if quotes && rest.text[1..].starts_with(['(', '[', '"', '\'']) => Kind::Not,
            '∣' | '∪' => Kind::Bar,
            _ => Kind::of_char(c),
        };
        let is_like_operator = "~^!".contains(c) && after.starts_with(['(', '[', '"', '\'']);
        let is_stray = quotes && (is_ebnf || is_like_operator) || c == '[' && after.starts_with(is_in_word);
        if is_stray && matches!(kind, Kind::Bare(_)) {
            let cure = tr!("close it or remove it; if the character is meant, put it in quotes or after `\\`");
            self.warn(Problem::ReadAsTerminal, lexeme, tr!("this `{c}` is read as a character", c), cure);
        }
        self.add(kind, lexeme)
    }

    fn word(&mut self, word: Piece<'t>, rest: Piece<'t>) -> Outcome<usize> {
        if let Some((length, place)) = self.words.mention(rest.text) {
            return Ok(self.add_mention(place, rest.first(length)));
        }
        let star = rest.after(word.text.len());
        if self.context.style.commas
            && star.text.starts_with('*')
            && let Ok(times) = word.text.parse()
        {
            return Ok(self.add(Kind::Times(times), rest.first(star.start + 1 - rest.start)));
        }
        if EMPTY_WORDS.contains(&word.text) && word.text != self.body.text {
            return Ok(self.add(Kind::Pattern(Pattern::EMPTY), word));
        }
        if let Some((_, blank)) = BLANKS.iter().find(|(name, _)| *name == word.text)
            && self.body.text.len() < 100
            && BLANKS.iter().filter(|(name, _)| self.body.text.contains(name)).count() > 1
        {
            return Ok(self.add(Kind::Quoted(blank.to_string()), word));
        }
        let Some(parts) = self.words.split(word.text) else {
            self.doubt_word(word)?;
            return Ok(self.add(Kind::Bare(word.text.into()), word));
        };
        let spaced: Vec<_> = parts.iter().map(|(text, _)| *text).collect();
        Diagnostic::note(
            Problem::TwoReadings,
            word.span(),
            tr!("`{text}` is read as `{spaced}`", text = word.text, spaced = spaced.join(" ")),
        )
        .help(tr!("write it so if the names are meant; for the letters, write each in brackets, as in `[D]`"))
        .add_to(self.context.diagnostics);
        let mut start = word.start;
        for (text, place) in parts {
            match place {
                Some(place) => start += self.add_mention(place, Piece { text, start }),
                None => start += self.add(Kind::Bare(text.into()), Piece { text, start }),
            }
        }
        Ok(word.text.len())
    }

    /// Reports a word that is text, but looks like a name or like prose.
    fn doubt_word(&mut self, word: Piece) -> Outcome<()> {
        let Style { quotes, is_ebnf, .. } = self.context.style;
        let is_long = |text: &str| text.chars().filter(|c| c.is_alphabetic()).nth(2).is_some();
        if !is_long(word.text) || self.context.names.contains(word.text) {
            return Ok(());
        }
        if quotes && is_ebnf {
            return self.undefined(word, word.text);
        }
        let shown = shortened(word.text, MAX_SHOWN_LENGTH);
        let follows_word =
            self.items.last().is_some_and(|last| matches!(&last.kind, Kind::Bare(text) if is_long(text)));
        let is_capitalised = word.text.starts_with(char::is_uppercase) && word.text.contains(char::is_lowercase);
        let looks_like_name = quotes || is_capitalised || word.text.contains('_') || self.nearest(word.text).is_some();
        if USUAL_NAMES.contains(&word.text.to_lowercase().as_str()) || looks_like_name && !self.words.is_word_list {
            let cause =
                tr!("`{shown}` is not defined, so it is read as letters{hint}", shown, hint = self.hint(word.text));
            self.warn(Problem::UndefinedRule, word, cause, &tr!("if it is a name, add a line `{shown}: …`", shown));
        } else if follows_word {
            let cause = tr!("blanks mean nothing, so `{shown}` is joined to the word before it", shown);
            self.warn(
                Problem::ReadAsTerminal,
                word,
                cause,
                tr!("write `|` for a choice, `[ ]` for a blank, or `//` before a comment"),
            );
        }
        Ok(())
    }

    /// The defined name that `name` may be a slip for. A long file would take quadratic time, and goes without.
    fn nearest(&self, name: &str) -> Option<&'t str> {
        const MAX_COMPARED: usize = 500;
        let names = self.context.names;
        nearest(name, names.iter().copied().filter(|_| names.len() <= MAX_COMPARED && self.items.len() <= MAX_COMPARED))
    }

    fn hint(&self, name: &str) -> String {
        self.nearest(name).map(|known| tr!(" (the nearest name is `{known}`)", known)).unwrap_or_default()
    }

    fn undefined<T>(&self, written: Piece, name: &str) -> Outcome<T> {
        let cause =
            tr!("`{name}` is not defined{hint}", name = shortened(name, MAX_SHOWN_LENGTH), hint = self.hint(name));
        let cure = tr!("define it; if the text is meant, put it in quotes, or put `\\` before its bracket");
        refusal(Problem::UndefinedRule, written.span(), cause, cure)
    }

    /// Reads `<name>` or `{name}`. If no such name is defined or `is_expected`, the bracket is a character.
    fn enclosed_name(&mut self, lexeme: Piece<'t>, is_expected: bool) -> Outcome<usize> {
        let name = inside(lexeme).text.trim();
        match self.context.names.get_index_of(name) {
            Some(place) => Ok(self.add_mention(place, lexeme)),
            None if is_expected => self.undefined(lexeme, name),
            None => Ok(self.add(Kind::Bare(lexeme.text[..1].into()), lexeme.first(1))),
        }
    }

    /// Whether brackets are EBNF's, as in `[sign] digit`, and not a class.
    fn is_option(&self, brackets: Piece<'t>, rest: Piece) -> bool {
        let Style { quotes, is_ebnf, .. } = self.context.style;
        let content = inside(brackets).after(0);
        if content.text.starts_with('^') || is_quoted_range(brackets) {
            return false;
        }
        let all: Vec<_> = lexemes(Rule::quoted_lexeme, content).collect();
        let has_range = all.windows(3).any(|three| three[1].1.text == "-" && three[0].0 == Rule::word);
        let is_mention = |&(kind, lexeme): &(Rule, Piece)| match kind {
            Rule::angled | Rule::braced => self.context.names.contains(inside(lexeme).text.trim()),
            Rule::word => {
                let found = self.words.mention(&content.text[lexeme.start - content.start..]);
                found.is_some_and(|(length, _)| length > 2 || is_ebnf && !has_range)
            }
            _ => false,
        };
        let has_string = all.iter().any(|(kind, _)| *kind == Rule::string);
        let is_repeated = rest.after(brackets.text.len()).text.starts_with(['*', '+', '?']);
        let looks_like_class = has_range || is_repeated || brackets.text == self.body.text;
        all.iter().any(is_mention) || quotes && has_string || is_ebnf && !looks_like_class
    }

    fn class(&mut self, brackets: Piece) -> Outcome<Pattern> {
        let (content, is_quoted) = (inside(brackets).text, is_quoted_range(brackets));
        for divider in ['|', ','] {
            let is_member = |text: &str| only_char(text).is_some() || text.len() == 3 && text.contains('-');
            let is_list = content.contains(divider) && content.split(divider).all(|text| is_member(text.trim()));
            if is_list && !is_quoted && (divider == '|' || content.len() > 3) {
                let cause = tr!("the `{divider}` in this class is one of its characters", divider);
                self.warn(
                    Problem::ReadAsTerminal,
                    brackets,
                    cause,
                    tr!("list the members with nothing between, as in `[a-z0-9]`"),
                );
            }
        }
        Ok(class::to_pattern(class::read(brackets, is_quoted, &mut self.context.symbol_count)?))
    }
}

/// The repeat `{2}`, `{2,}` or `{2,4}`. A number too large for its type passes the NFA's limit just as well.
fn count(lexeme: Piece) -> Outcome<Kind> {
    let number = |digits: &str| digits.trim().parse().unwrap_or(u32::MAX);
    let content = inside(lexeme).text;
    let (min, max) = content.split_once(',').unwrap_or((content, content));
    let (min, max) = (number(min), (!max.trim().is_empty()).then(|| number(max)));
    if max.is_some_and(|max| max < min) {
        return refusal(
            Problem::BadRepeat,
            lexeme.span(),
            tr!("this count runs backwards"),
            tr!("put the smaller number first"),
        );
    }
    Ok(Kind::Repeat { min, max })
}
