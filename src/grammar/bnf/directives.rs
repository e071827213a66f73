//! The lines that start with `%`.

use indexmap::IndexMap;
use pest::iterators::Pair;

use super::mistakes;
use super::parser::Rule;
use super::statements::Statement;
use crate::grammar::spec::{ERROR_CLASS, Folding, Mode};
use crate::text::charset::CharSet;
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::ids::ModeId;
use crate::text::{Span, grouped, msgid, nearest, tr, translated, visible};

/// Later stages look at every rule for every mode.
const MAX_MODES: usize = 1000;
/// A token may be compared with each of them.
const MAX_BRACKETS: usize = 100;
const MAIN: &str = "main";

/// Each directive, and how it is written.
const FORMS: [(&str, &str); 7] = [
    (
        "%separators",
        msgid!("`%separators \"chars\"`, `%separators any` or `%separators default`, and perhaps `in MODE`"),
    ),
    ("%blanks", msgid!("`%blanks \"chars\"`, and perhaps `in MODE`")),
    ("%ignorecase", msgid!("`%ignorecase` alone, or `%ignorecase ascii`")),
    ("%code", msgid!("`%code <name> 1` or `%code \"literal\" 1`")),
    ("%mode", msgid!("`%mode NAME`, with one name or several")),
    ("%indent", msgid!("`%indent <newline> <indent> <dedent>`, with three names that no rule has")),
    ("%brackets", msgid!("`%brackets \"(\" \")\"`, with one pair of terminals or several")),
];

/// A number that `%code` gives to a class.
pub(super) struct TokenCode {
    pub class: String,
    pub number: u32,
    pub span: Span,
}

/// The classes that `%indent` names: for a line's end, an indent and a dedent.
pub(super) struct Indent<'t> {
    pub classes: [&'t str; 3],
    pub span: Span,
}

#[derive(Clone, PartialEq)]
enum Separators {
    Any,
    Default,
    Only(CharSet),
}

/// A setting for each mode that has one, by the mode's name, and where it is made.
type ByMode<'t, T> = IndexMap<&'t str, (T, Span)>;

/// What the directives of a file say.
pub(super) struct Settings<'t> {
    pub folding: Option<Folding>,
    pub codes: Vec<TokenCode>,
    /// Each mode, with its first `%mode` line.
    pub modes: IndexMap<&'t str, Option<Span>>,
    pub current_modes: Vec<ModeId>,
    pub indent: Option<Indent<'t>>,
    pub brackets: Vec<[String; 2]>,
    first_brackets: Option<Span>,
    separators: ByMode<'t, Separators>,
    blanks: ByMode<'t, CharSet>,
}

impl<'t> Settings<'t> {
    pub fn new() -> Self {
        Self {
            folding: None,
            codes: Vec::new(),
            modes: IndexMap::from([(MAIN, None)]),
            current_modes: vec![ModeId::MAIN],
            indent: None,
            brackets: Vec::new(),
            first_brackets: None,
            separators: ByMode::new(),
            blanks: ByMode::new(),
        }
    }

    pub fn read(&mut self, statement: Statement<'t>, diagnostics: &mut Vec<Diagnostic>) {
        let parts: Vec<_> = statement.parts(Rule::directive).filter(|part| part.as_rule() != Rule::EOI).collect();
        let (name, mut arguments) = (parts[0].as_str(), &parts[1..]);
        let span = Span::new(statement.offset, statement.span_of(&parts[parts.len() - 1]).end);
        let all_are = |pairs: &[Pair<Rule>], kind| !pairs.is_empty() && pairs.iter().all(|pair| pair.as_rule() == kind);
        let mut modes = vec![MAIN];
        match (name, arguments) {
            ("%separators" | "%blanks", [_, word, names @ ..])
                if word.as_str() == "in" && all_are(names, Rule::word) =>
            {
                modes = names.iter().map(Pair::as_str).collect();
                arguments = &arguments[..1];
            }
            ("%separators" | "%blanks", [_]) => self.note_if_under_mode(name, span, diagnostics),
            _ => {}
        }
        let mut text_of = |pair: &Pair<Rule>| match pair.as_rule() {
            Rule::terminal => mistakes::read_terminal(pair.as_str(), statement.span_of(pair), diagnostics).0,
            _ => pair.as_str().to_owned(),
        };
        let words: Vec<_> = arguments.iter().map(Pair::as_str).collect();
        let kinds: Vec<_> = arguments.iter().map(Pair::as_rule).collect();
        let error = match (name, &kinds[..], &words[..]) {
            ("%ignorecase", _, [] | ["ascii"]) => {
                let folding = if words.is_empty() { Folding::Unicode } else { Folding::Ascii };
                let earlier = self.folding.replace(folding);
                earlier.filter(|&earlier| earlier != folding).map(|_| contradiction(span))
            }
            ("%separators", [Rule::terminal], _) => {
                let separators = Separators::Only(CharSet::of_chars(&text_of(&arguments[0])));
                set_once(&mut self.separators, &modes, separators, span)
            }
            ("%separators", _, ["any"]) => set_once(&mut self.separators, &modes, Separators::Any, span),
            ("%separators", _, ["default"]) => set_once(&mut self.separators, &modes, Separators::Default, span),
            ("%blanks", [Rule::terminal], _) => {
                set_once(&mut self.blanks, &modes, CharSet::of_chars(&text_of(&arguments[0])), span)
            }
            ("%mode", ..) if all_are(arguments, Rule::word) => self.enter_modes(&words, span),
            ("%indent", [Rule::name, Rule::name, Rule::name], &[line_end, indent, dedent])
                if line_end != indent && indent != dedent && dedent != line_end && !words.contains(&ERROR_CLASS) =>
            {
                let classes = [line_end, indent, dedent];
                let earlier = self.indent.replace(Indent { classes, span });
                earlier.filter(|earlier| earlier.classes != classes).map(|_| contradiction(span))
            }
            ("%brackets", ..) if all_are(arguments, Rule::terminal) && words.len() % 2 == 0 => {
                self.first_brackets.get_or_insert(span);
                self.brackets.extend(arguments.chunks(2).map(|pair| [text_of(&pair[0]), text_of(&pair[1])]));
                self.check_brackets(span)
            }
            ("%code", [Rule::terminal | Rule::name, Rule::word], [_, number]) => match number.parse::<i32>() {
                Ok(number) => {
                    let (class, span) = (text_of(&arguments[0]), statement.span_of(&arguments[0]));
                    self.codes.push(TokenCode { class, number: number.unsigned_abs(), span });
                    None
                }
                Err(_) => Some(
                    Diagnostic::error(
                        Problem::BadTokenCode,
                        statement.span_of(&arguments[1]),
                        tr!("this code is not a number that fits 31 bits"),
                    )
                    .help(tr!("write a whole number from 1 to 2147483647")),
                ),
            },
            _ => Some(misuse(statement, &parts, span)),
        };
        if let Some(error) = error {
            error.add_to(diagnostics);
        }
    }

    fn note_if_under_mode(&self, directive: &str, span: Span, diagnostics: &mut Vec<Diagnostic>) {
        if self.current_modes != [ModeId::MAIN] {
            let names: Vec<_> = self.current_modes.iter().map(|mode| self.modes.keys()[mode.index()]).collect();
            let cause = tr!("`{directive}` applies to the main mode, though it stands under `%mode`", directive);
            let cure = tr!(
                "end it with `in {names}` for the rules here, or else with `in {main}`",
                main = MAIN,
                names = names.join(" ")
            );
            Diagnostic::note(Problem::DirectiveForMain, span, cause).help(cure).add_to(diagnostics);
        }
    }

    fn enter_modes(&mut self, names: &[&'t str], span: Span) -> Option<Diagnostic> {
        let mut modes = Vec::new();
        for name in names {
            if self.modes.len() == MAX_MODES && !self.modes.contains_key(name) {
                let cause = tr!("mode {name} passes the limit of {limit} modes", name, limit = grouped(MAX_MODES));
                let error = Diagnostic::error(Problem::GrammarTooLarge, span, cause);
                return Some(error.help(tr!("let modes with the same rules be one")));
            }
            let mode = self.modes.entry(name);
            if !modes.contains(&ModeId::new(mode.index())) {
                modes.push(ModeId::new(mode.index()));
            }
            mode.or_insert(Some(span));
        }
        self.current_modes = modes;
        None
    }

    fn check_brackets(&mut self, span: Span) -> Option<Diagnostic> {
        if self.brackets.len() > MAX_BRACKETS {
            self.brackets.truncate(MAX_BRACKETS);
            let cause = tr!("`%brackets` passes the limit of {limit} pairs", limit = MAX_BRACKETS);
            return Some(Diagnostic::error(Problem::GrammarTooLarge, span, cause).help(tr!("list fewer")));
        }
        let opens = |text: &str| self.brackets.iter().any(|[open, _]| open == text);
        let is_faulty = self.brackets.iter().any(|[open, close]| open.is_empty() || close.is_empty() || opens(close));
        let error = Diagnostic::error(Problem::BadDirective, span, tr!("a bracket is empty, or both opens and closes"));
        is_faulty.then(|| error.help(tr!("give each pair two different texts, the opening one first")))
    }

    /// The mode with this name. If there is none, that is reported.
    pub fn mode_named(&self, name: &str, span: Span, diagnostics: &mut Vec<Diagnostic>) -> Option<ModeId> {
        if let Some(mode) = self.modes.get_index_of(name) {
            return Some(ModeId::new(mode));
        }
        let is_shown = diagnostics.len() < Diagnostic::MAX_SHOWN;
        let cure = match if is_shown { nearest(name, self.modes.keys().copied()) } else { None } {
            Some(known) => tr!("write `{known}`, or start the mode with a line `%mode {name}`", known, name),
            None => tr!("start it with a line `%mode {name}`, above its rules", name),
        };
        let error = Diagnostic::error(Problem::UndefinedMode, span, tr!("unknown mode `{name}`", name = visible(name)));
        error.help(cure).add_to(diagnostics);
        None
    }

    /// The modes, once every directive has been read.
    pub fn to_modes(&self, diagnostics: &mut Vec<Diagnostic>) -> Vec<Mode> {
        if let (None, Some(span)) = (&self.indent, self.first_brackets) {
            let error =
                Diagnostic::error(Problem::BadDirective, span, tr!("`%brackets` means nothing without `%indent`"));
            error.help(tr!("add `%indent <newline> <indent> <dedent>`, or remove this line")).add_to(diagnostics);
        }
        let others = self.modes.iter().skip(1).map(|(&name, &span)| Mode::plain(name, span));
        let mut modes: Vec<_> = std::iter::once(Mode::main()).chain(others).collect();
        for (name, (blanks, span)) in &self.blanks {
            if let Some(mode) = self.mode_named(name, *span, diagnostics) {
                modes[mode.index()].blanks = blanks.clone();
            }
        }
        for (name, (separators, span)) in &self.separators {
            if let Some(mode) = self.mode_named(name, *span, diagnostics) {
                modes[mode.index()].word_chars = match separators {
                    Separators::Any => None,
                    Separators::Default => Some(CharSet::word()),
                    Separators::Only(set) => Some(set.complement()),
                };
            }
        }
        let line_ends = CharSet::of_chars(if self.indent.is_some() { "\r\n" } else { "" });
        for mode in &mut modes {
            mode.word_chars = mode.word_chars.take().map(|chars| chars.minus(&mode.blanks).minus(&line_ends));
        }
        modes
    }
}

fn set_once<'t, T: Clone + PartialEq>(
    setting: &mut ByMode<'t, T>,
    modes: &[&'t str],
    value: T,
    span: Span,
) -> Option<Diagnostic> {
    for mode in modes {
        if let Some((earlier, place)) = setting.insert(mode, (value.clone(), span))
            && earlier != value
        {
            let cure = tr!("keep one of the two; with no `in`, it applies to the main mode, wherever it stands");
            return Some(contradiction(span).related(place, tr!("the earlier one")).help(cure));
        }
    }
    None
}

fn contradiction(span: Span) -> Diagnostic {
    Diagnostic::error(Problem::ConflictingDirectives, span, tr!("this directive contradicts an earlier one"))
        .help(tr!("keep one of the two"))
}

fn misuse(statement: Statement, parts: &[Pair<Rule>], span: Span) -> Diagnostic {
    let name = parts[0].as_str();
    let Some((_, form)) = FORMS.iter().find(|form| form.0 == name) else {
        let cure = match nearest(name, FORMS.map(|form| form.0)) {
            Some(known) => tr!("write `{known}`", known),
            None => tr!("the directives are {names}", names = FORMS.map(|form| form.0).join(", ")),
        };
        return Diagnostic::error(
            Problem::UnknownDirective,
            statement.span_of(&parts[0]),
            tr!("unknown directive `{name}`", name = visible(name)),
        )
        .help(cure);
    };
    match parts.iter().find(|part| part.as_rule() == Rule::stray && !part.as_str().is_ascii()) {
        Some(stray) => mistakes::stray(stray.as_str(), statement.span_of(stray)),
        None => Diagnostic::error(Problem::BadDirective, span, tr!("`{name}` has the wrong arguments", name))
            .help(tr!("write {form}", form = translated(form))),
    }
}
