//! The lexical half of a file of GALS, the scanner and parser generator of UFSC (Gesser, 2003).
//!
//! Its scan is plain longest match, and the earlier line wins a tie, even against a quoted word. Two forms
//! need more than a pattern:
//!
//! - `end = id: "end"` renames a match of `id`. It becomes a rule just above `id`, for what both match.
//! - `name:! x` forbids rolling back from the middle of an `x`. So a last rule makes an error of every
//!   beginning of an `x` that is longer than any token there.

use foldhash::{HashMap, HashSet};
use pest::Parser;

use super::class::{self, Member};
use super::expression::{self, Item, Kind, Outcome, refusal};
use super::parser::{DefinitionsParser, Rule as Syntax, inside, lexemes, only_char};
use super::words::Names;
use crate::grammar::limits::SymbolCount;
use crate::grammar::piece::Piece;
use crate::grammar::spec::{ERROR_CLASS, Emit, Helper, Mode, Notation, Pattern, Rule, Spec};
use crate::text::charset::CharSet;
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::ids::{HelperId, TokenId};
use crate::text::{Span, lines, shortened, tr};

const SECTIONS: [&str; 5] = ["#Options", "#RegularDefinitions", "#Tokens", "#NonTerminals", "#Grammar"];
/// What `.` matches. A negated class takes its characters from these and the line ends.
const PRINTABLE: [(char, char); 3] = [('\t', '\t'), (' ', '~'), ('¡', 'ÿ')];
/// What a special case or a `!` costs, in symbols: each needs automata of its own.
const AUTOMATA_COST: usize = 200;

enum Form<'t> {
    /// `"+"` or `begin`, alone.
    Word,
    Expression {
        body: Piece<'t>,
        rolls_back: bool,
    },
    SpecialCase {
        base: Piece<'t>,
        text: String,
    },
}

struct Line<'t> {
    /// What is skipped has none.
    name: Option<Piece<'t>>,
    span: Span,
    form: Form<'t>,
}

#[derive(Default)]
struct File<'t> {
    definitions: Vec<Line<'t>>,
    tokens: Vec<Line<'t>>,
    has_caseless_special_cases: bool,
    symbol_count: SymbolCount,
}

/// Whether `lines` are GALS's tokens, pasted without their sections.
pub(in crate::grammar) fn are_tokens(lines: &[&str]) -> bool {
    let filled = lines.iter().copied().filter(|line| !line.is_empty() && !line.starts_with("//"));
    let readable = || filled.clone().filter(|line| DefinitionsParser::parse(Syntax::gals_line, line).is_ok()).count();
    filled.clone().any(is_only_in_gals) && readable() * 4 >= filled.clone().count() * 3
}

/// Whether `line` is a special case or a skip rule, which only GALS writes so.
fn is_only_in_gals(line: &str) -> bool {
    let skips = line.strip_prefix(':').is_some_and(|rest| {
        let regex = rest.trim_start_matches('!').trim_start();
        regex.starts_with(['[', '{', '(']) && regex.contains(char::is_alphabetic)
    });
    skips || line.ends_with('"') && DefinitionsParser::parse(Syntax::special_case, line).is_ok()
}

pub(in crate::grammar) fn read(text: &str, diagnostics: &mut Vec<Diagnostic>) -> Spec {
    let mut spec = Spec::new(Notation::Gals);
    match sort(text, diagnostics) {
        Ok(file) => lower(file, &mut spec, diagnostics),
        Err(error) => diagnostics.push(*error),
    }
    spec
}

/// It fails only past the limit on symbols.
fn sort<'t>(text: &'t str, diagnostics: &mut Vec<Diagnostic>) -> Outcome<File<'t>> {
    let mut file = File::default();
    let mut section = None;
    for line in lines(text).map(|(offset, line)| Piece::trimmed(line, offset)) {
        if SECTIONS.contains(&line.text) {
            section = Some(line.text);
        } else if section == Some("#Options") {
            let option = line.text.replace(' ', "").to_lowercase();
            file.has_caseless_special_cases |= option == "scannercasesensitive=false";
            if option == "generatescanner=false" {
                let cause = tr!("this file asks for no scanner, so each of its tokens matches only its own name");
                let cure = tr!("set the option to `true`, and give the tokens their expressions");
                Diagnostic::warning(Problem::ReadAsTerminal, line.span(), cause).help(cure).add_to(diagnostics);
            }
        } else if !matches!(section, Some("#NonTerminals" | "#Grammar"))
            && !line.text.is_empty()
            && !line.text.starts_with("//")
        {
            file.symbol_count.add(SymbolCount::RULE + line.text.len(), line.span(), tr!("this line"))?;
            // A `\` at the end of a line escapes the blank that trimming took.
            let has_escaped_blank = line.text.ends_with('\\') && text[line.span().end..].starts_with([' ', '\t']);
            let line = Piece { text: &text[line.start..line.span().end + usize::from(has_escaped_blank)], ..line };
            match (read_line(line), section) {
                (Some(found @ Line { name: Some(_), form: Form::Expression { .. }, .. }), Some("#RegularDefinitions")) => {
                    file.definitions.push(found);
                }
                (Some(found), None | Some("#Tokens")) => file.tokens.push(found),
                _ => Diagnostic::error(Problem::UnexpectedText, line.span(), tr!("this line is no definition of GALS"))
                    .help(tr!("write `name: expression`; under `#Tokens`, also `\"text\"`, `name = id: \"text\"` or `: expression`"))
                    .add_to(diagnostics),
            }
        }
    }
    // Pasted without its sections, a definition is known by being mentioned.
    if section.is_none() {
        let mentions = text.split('{').filter_map(|after| Some(after.split_once('}')?.0));
        let mentioned: HashSet<_> = mentions.collect();
        let is_definition = |line: &mut Line| {
            matches!(line.form, Form::Expression { .. }) && line.name.is_some_and(|name| mentioned.contains(name.text))
        };
        file.definitions = file.tokens.extract_if(.., is_definition).collect();
    }
    Ok(file)
}

fn read_line(line: Piece<'_>) -> Option<Line<'_>> {
    let (mut name, mut form) = (None, Form::Word);
    for pair in DefinitionsParser::parse(Syntax::gals_line, line.text).ok()? {
        let body = line.after(pair.as_span().end());
        match pair.as_rule() {
            Syntax::word | Syntax::gals_string => name = Some(line.part(&pair)),
            Syntax::colon => form = Form::Expression { body, rolls_back: true },
            Syntax::no_rollback => form = Form::Expression { body, rolls_back: false },
            Syntax::special_case => {
                let mut parts = pair.into_inner().map(|part| line.part(&part));
                name = parts.next();
                form = Form::SpecialCase { base: parts.next()?, text: unquoted(parts.next()?) };
            }
            _ => {}
        }
    }
    Some(Line { name, span: name.unwrap_or(line).span(), form })
}

fn unquoted(name: Piece) -> String {
    if name.text.starts_with('"') { inside(name).text.replace("\"\"", "\"") } else { name.text.into() }
}

impl Line<'_> {
    /// The name on the tape: a word that stands for itself has no angle brackets.
    fn class(&self) -> Option<String> {
        let name = self.name?;
        let is_literal = matches!(self.form, Form::Word) || name.text.starts_with('"');
        Some(if is_literal { unquoted(name) } else { format!("<{}>", name.text) })
    }
}

fn lower(mut file: File, spec: &mut Spec, diagnostics: &mut Vec<Diagnostic>) {
    let names = add_helpers(&file.definitions, spec, diagnostics);
    let mut tokens = HashMap::from_iter([(ERROR_CLASS.to_owned(), TokenId::ERROR)]);
    let mut special_cases: HashMap<&str, Vec<Rule>> = HashMap::default();
    let mut rules = Vec::new();
    for line in &file.tokens {
        let token = line.class().map(|class| *tokens.entry(class).or_insert_with_key(|class| spec.add_token(class)));
        match (rule_of(line, token, &names, file.has_caseless_special_cases), &line.form) {
            (Ok(rule), Form::SpecialCase { base, .. }) => {
                special_cases.entry(base.text).or_default().push(rule);
                if !tokens.contains_key(&format!("<{}>", base.text)) && !tokens.contains_key(base.text) {
                    Diagnostic::error(
                        Problem::UndefinedRule,
                        base.span(),
                        tr!("no token above is called `{text}`", text = base.text),
                    )
                    .help(tr!("define it under `#Tokens`, before its special cases"))
                    .add_to(diagnostics);
                }
            }
            (Ok(rule), _) => rules.push((line, rule)),
            (Err(error), _) => error.add_to(diagnostics),
        }
    }

    let mut unfinished = Vec::new();
    for (line, mut rule) in rules {
        let cases = line.name.and_then(|name| special_cases.get(name.text)).map_or(&[][..], Vec::as_slice);
        let rolls_back = !matches!(line.form, Form::Expression { rolls_back: false, .. });
        let copies = cases.len() + usize::from(!rolls_back);
        if copies > 0 {
            if let Err(error) = file.symbol_count.add(copies * AUTOMATA_COST, line.span, &rule.name) {
                return diagnostics.push(*error);
            }
            let pattern = std::mem::replace(&mut rule.pattern, Pattern::Mention(HelperId::new(spec.helpers.len())));
            spec.helpers.push(Helper { name: rule.name.clone(), span: rule.span, pattern });
        }
        for case in cases {
            let pattern = case.pattern.clone().minus(rule.pattern.clone().negated());
            spec.rules.push(Rule { pattern, context: rule.context.clone(), ..case.clone() });
        }
        if !rolls_back {
            let beginnings = Pattern::Prefixes(Box::new(rule.pattern.clone()));
            unfinished.push(Rule::new(&rule.name, rule.span, beginnings, Emit::Error));
        }
        spec.rules.push(rule);
    }
    spec.rules.extend(unfinished);
    // GALS keeps 0 for the empty word and 1 for the end of the input.
    for token in &mut spec.tokens[1..] {
        token.code += 1;
    }
    spec.modes.push(mode(spec, diagnostics));
}

fn add_helpers<'t>(definitions: &[Line<'t>], spec: &mut Spec, diagnostics: &mut Vec<Diagnostic>) -> Names<'t> {
    let mut names = Names::default();
    for line in definitions {
        let Some(name) = line.name else { continue };
        if names.contains(name.text) {
            Diagnostic::error(
                Problem::ConflictingDefinitions,
                line.span,
                tr!("`{text}` is defined twice", text = name.text),
            )
            .help(tr!("remove one definition, or join the two with `|`"))
            .add_to(diagnostics);
            continue;
        }
        let pattern = match rule_of(line, None, &names, false) {
            Ok(rule) => Pattern::sequence([rule.pattern].into_iter().chain(rule.context)),
            Err(error) => {
                error.add_to(diagnostics);
                Pattern::NOTHING
            }
        };
        spec.helpers.push(Helper { name: format!("{{{}}}", name.text), span: line.span, pattern });
        names.insert(name.text);
    }
    names
}

/// GALS skips no blank of itself, but its editor drops the CR of a line end.
fn mode(spec: &Spec, diagnostics: &mut Vec<Diagnostic>) -> Mode {
    if spec.rules.iter().any(|rule| rule.action.emit == Emit::Skip) {
        return Mode { blanks: CharSet::single('\r'), ..Mode::plain("main", None) };
    }
    Diagnostic::note(
        Problem::TwoReadings,
        None,
        tr!("no line skips blanks: lexbuild skips them, but GALS would report each"),
    )
    .help(tr!("add the line `:[\\s\\t\\r\\n]` under `#Tokens`"))
    .add_to(diagnostics);
    Mode { word_chars: None, ..Mode::main() }
}

fn rule_of(line: &Line, token: Option<TokenId>, names: &Names, is_caseless: bool) -> Outcome<Rule> {
    const MAX_NAME_LENGTH: usize = 60;
    let name = match (&line.form, line.class()) {
        (Form::Expression { body, .. }, None) => format!("`:{}`", shortened(body.text, MAX_NAME_LENGTH)),
        (_, class) => shortened(&class.unwrap_or_default(), MAX_NAME_LENGTH),
    };
    let (pattern, context) = match &line.form {
        Form::Word => (Pattern::Text(line.class().unwrap_or_default()), None),
        Form::SpecialCase { text, .. } if is_caseless => (Pattern::caseless(text), None),
        Form::SpecialCase { text, .. } => (Pattern::Text(text.clone()), None),
        Form::Expression { body, .. } => {
            let mut head = items(*body, names)?;
            if head.is_empty() {
                return refusal(
                    Problem::MissingPattern,
                    line.span,
                    tr!("this line has no expression"),
                    tr!("write one after the `:`"),
                );
            }
            let context = head.iter().position(|item| item.text == "^").map(|at| head.drain(at..).skip(1).collect());
            (expression::build(head, &name)?, context.map(|items| expression::build(items, &name)).transpose()?)
        }
    };
    let is_fixed = matches!(pattern, Pattern::Text(_)) || matches!(line.form, Form::SpecialCase { .. });
    let emit = match token {
        None => Emit::Skip,
        Some(TokenId::ERROR) => Emit::Error,
        Some(token) if is_fixed => Emit::Token(token),
        Some(token) => Emit::Symbol(token),
    };
    Ok(Rule { context, ..Rule::new(name, line.span, pattern, emit) })
}

fn items<'t>(body: Piece<'t>, names: &Names) -> Outcome<Vec<Item<'t>>> {
    let mut items = Vec::new();
    let mut rest = lexemes(Syntax::gals_lexeme, body).take_while(|(kind, _)| *kind != Syntax::comment);
    while let Some((kind, lexeme)) = rest.next() {
        let kind = match (kind, lexeme.text) {
            (Syntax::braced, _) => {
                let Some(place) = names.get_index_of(inside(lexeme).text) else {
                    let cure = tr!("define it under `#RegularDefinitions`, above this line");
                    return refusal(
                        Problem::UndefinedRule,
                        lexeme.span(),
                        tr!("{text} is not defined", text = lexeme.text),
                        cure,
                    );
                };
                Kind::Pattern(Pattern::Mention(HelperId::new(place)))
            }
            (_, "[") => Kind::Pattern(class::to_pattern(read_class(lexeme, &mut rest)?)),
            (_, ".") => Kind::Pattern(Pattern::Class(CharSet::of_ranges(PRINTABLE))),
            (Syntax::other, text) if text != "\"" => Kind::of_char(only_char(text).unwrap_or_default()),
            // To GALS a string is only its characters, so `"ab"*` repeats the `b`.
            _ => Kind::Bare(characters(kind, lexeme)?),
        };
        items.push(Item { kind, text: lexeme.text, span: lexeme.span() });
    }
    Ok(items)
}

/// Reads the class that `bracket` opens. Blanks mean nothing here too.
fn read_class<'t>(bracket: Piece, rest: &mut impl Iterator<Item = (Syntax, Piece<'t>)>) -> Outcome<CharSet> {
    let (mut members, mut is_negated) = (Vec::new(), false);
    for (kind, lexeme) in rest {
        match lexeme.text {
            "]" => {
                let set = class::union(&members, Span::new(bracket.start, lexeme.span().end))?;
                let all = CharSet::of_ranges(PRINTABLE).union(&CharSet::of_chars("\r\n"));
                return Ok(if is_negated { all.minus(&set) } else { set });
            }
            "^" if members.is_empty() && !is_negated => is_negated = true,
            "-" => members.push(Member::To),
            _ => members.extend(characters(kind, lexeme)?.chars().map(|c| Member::Set(CharSet::single(c)))),
        }
    }
    refusal(
        Problem::Unclosed,
        bracket.span(),
        tr!("this class is not closed"),
        tr!("add `]`; for the character, write `\\[`"),
    )
}

/// The characters that a string, an escape or a single character stands for.
fn characters(kind: Syntax, lexeme: Piece) -> Outcome<String> {
    match (kind, lexeme.text) {
        (Syntax::gals_string, _) => return Ok(unquoted(lexeme)),
        (_, "\"") => {
            return refusal(
                Problem::Unclosed,
                lexeme.span(),
                tr!("this string is not closed"),
                tr!("add `\"`; for the character, write `\\\"`"),
            );
        }
        (Syntax::gals_escape, _) => {}
        (_, text) => return Ok(text.into()),
    }
    let c = match &lexeme.text[1..] {
        "s" => Some(' '),
        "t" => Some('\t'),
        "n" => Some('\n'),
        "r" => Some('\r'),
        "f" => Some('\x0C'),
        "b" => Some('\x08'),
        "e" => Some('\x1B'),
        other => other.parse::<u8>().map(char::from).ok().or(only_char(other).filter(|c| !c.is_alphanumeric())),
    };
    let cure = tr!("GALS knows `\\s` for a space, `\\t`, `\\n`, `\\r`, `\\f`, `\\b`, `\\e`, and a code up to `\\255`");
    match c {
        Some(c) => Ok(c.into()),
        None => {
            refusal(Problem::BadEscape, lexeme.span(), tr!("`{text}` names no character", text = lexeme.text), cure)
        }
    }
}
