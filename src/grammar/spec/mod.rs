//! What a grammar means, whatever its notation: token classes, rules, helpers and modes.
//!
//! ```text
//! <keyword> ::= "if"
//! *<id>     ::= <letter>+
//! +<letter> ::= [a-z]
//! ```
//!
//! The [`Spec`] of that grammar has these lists:
//!
//! | List | Items |
//! |---|---|
//! | `tokens` | `<error>`, `if`, `<id>` |
//! | `rules` | a literal, `Text("if")`, that emits `if`; a `Repeat` of a `Mention` of helper 0, that emits `<id>` |
//! | `helpers` | `<letter>`, a `Class` |
//! | `modes` | `main` |
//!
//! The automata and the scanner are made from the spec alone. Its spans point into the grammar, for messages.

mod extensions;
mod moves;
mod pattern;
mod recursion;
mod useless;

use std::ops::Index;
use std::sync::Arc;

pub(crate) use extensions::{CloserPart, Folding, Layout, Opener};
pub use moves::{Keep, ModeChange};
pub(crate) use pattern::MAX_NESTING;
pub use pattern::Pattern;
pub(crate) use recursion::Recursion;
pub(crate) use useless::useless_helpers;

use crate::grammar::action::Evaluator;
use crate::text::charset::CharSet;
use crate::text::ids::{HelperId, ModeId, RuleId, TokenId};
use crate::text::{Span, quoted, shortened, verbatim};

/// A way of writing grammars.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// The paper's quoted BNF, with lexbuild's extensions.
    Bnf,
    /// Reserved words one a line, then unquoted regular grammars.
    Classroom,
    /// A flex spec.
    Flex,
    /// A JFlex spec.
    Jflex,
    /// Names for regular expressions, as in slides, textbooks and EBNF.
    Definitions,
    /// A file of the GALS generator.
    Gals,
    /// JFLAP's finite automaton, regular expression or regular grammar.
    Jflap,
    /// A transition table in CSV.
    Table,
}

/// A grammar, read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Spec {
    /// How the grammar was written.
    pub notation: Notation,
    /// The classes that can reach the tape: errors first, then the others in order of definition.
    pub tokens: Vec<TokenClass>,
    /// The patterns that compete. On a tie a literal wins, then the earlier rule.
    pub rules: Vec<Rule>,
    /// The named patterns that rules mention.
    pub helpers: Vec<Helper>,
    /// The modes, of which the first is where a scan starts.
    pub modes: Vec<Mode>,
    /// Whether the symbol table ignores letter case.
    pub caseless: bool,
    /// Whether input that ends inside a pushed mode is an error.
    pub must_pop_modes: bool,
    /// The characters after which a rule with [`Rule::at_line_start`] applies.
    pub line_ends: CharSet,
    pub(crate) conventions: Conventions,
    pub(crate) folding: Folding,
    pub(crate) layout: Option<Layout>,
    /// The helpers that several classes share, as under a classroom `S`, each with the rule of the words that end in it.
    pub(crate) shared_helpers: foldhash::HashMap<HelperId, Option<RuleId>>,
    /// The code of a flex or JFlex spec, if some action must be run for each match.
    pub(crate) evaluator: Option<Arc<Evaluator>>,
}

/// What the checks and their messages take for granted. A reader sets those that hold in its notation.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Conventions {
    /// Rules that put no class on the tape still make a lexer, as in a spec that only counts words.
    pub needs_no_token: bool,
    /// Rules are reached from start symbols, and carry no marks.
    pub has_start_symbols: bool,
    /// Unreachable and dead rules are part of the exercise, so the reader has warned of them already.
    pub reader_reports_useless_rules: bool,
    /// Two definitions of one name count as one, so a repeat does no harm.
    pub merges_definitions: bool,
    /// What an action calls to change the mode, such as `BEGIN`. With none, a rule ends in `-> switch`.
    pub mode_call: Option<&'static str>,
    /// Where a grammar of syntax is an easy mistake: how to list its tokens instead.
    pub lists_tokens: Option<&'static str>,
    /// The helpers are the states of an automaton, the start first. Each is one state of the NFA, under its own name.
    pub helpers_are_states: bool,
    /// The automata only accept or reject, so the error state is not final.
    #[cfg(feature = "analysis")]
    pub is_set_of_words: bool,
}

/// A class of tokens.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TokenClass {
    /// The name on the tape: `if`, `<id>` or `<error>`.
    pub name: String,
    /// The number in the `pairs` format. Errors have 0.
    pub code: u32,
}

/// A pattern that competes for the longest match, and what follows when it wins.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rule {
    /// What messages call the rule: `"if"` or `<id>`.
    pub name: String,
    /// Where the grammar defines it. Rules that one definition expands to share this.
    pub span: Span,
    /// The text that it takes.
    pub pattern: Pattern,
    /// What must follow. It counts towards the longest match, and is given back.
    pub context: Option<Pattern>,
    /// The modes in which it is active.
    pub modes: Vec<ModeId>,
    /// Whether it matches only at the start of a line.
    pub at_line_start: bool,
    /// A literal wins ties, and does not match where it would end inside a word.
    pub is_literal: bool,
    /// What the scanner does with a match.
    pub action: Action,
    /// What must not follow. It adds no length to the match.
    pub(crate) unless: Option<Pattern>,
    /// With a closer, `pattern` is an [`Opener`], and the match runs on to where the closer first ends.
    pub(crate) closer: Option<Vec<CloserPart>>,
}

/// What the scanner does with a match.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Action {
    /// What goes on the tape.
    pub emit: Emit,
    /// How much of the match is taken. The rest is scanned again.
    pub keep: Keep,
    /// The changes of mode, in order.
    pub mode_changes: Vec<ModeChange>,
    /// The token also takes in the text skipped since the mode was entered, if no token lies between.
    pub from_mode_entry: bool,
    /// The skipped text becomes the start of the next token.
    pub(crate) starts_next_token: bool,
    /// The match is the end of a line, which `%indent` turns into a token or a blank.
    pub(crate) ends_line: bool,
    /// What an error rule says.
    pub(crate) message: Option<String>,
    /// For [`Emit::OneOf`], the evaluator's action that chooses.
    pub(crate) evaluated: Option<usize>,
    /// The evaluator's list of the constants that it stores.
    pub(crate) stores: Option<usize>,
}

/// What a match puts on the tape.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Emit {
    /// A token.
    Token(TokenId),
    /// A token whose lexeme enters the symbol table.
    Symbol(TokenId),
    /// Nothing.
    Skip,
    /// A lexical error.
    Error,
    /// The scan cannot go on, because the rule's action could not be read.
    Stop {
        /// What in the action could not be read.
        cause: String,
        /// What to write instead.
        cure: String,
    },
    /// One of these. The rule's action is run for each match, and also decides the mode and the text taken.
    OneOf(Vec<Emit>),
}

/// A named pattern. Token and skip rules have one too, so that rules can mention them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Helper {
    /// The name as the grammar spells it.
    pub name: String,
    /// Where the grammar defines it.
    pub span: Span,
    /// What a mention stands for.
    pub pattern: Pattern,
}

/// A set of rules that are active together.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mode {
    /// The name in the grammar.
    pub name: String,
    /// Where the grammar declares it, if it does.
    pub span: Option<Span>,
    /// The characters that are not separators. `None` means plain longest match.
    pub word_chars: Option<CharSet>,
    /// The characters that are skipped where no rule matches.
    pub blanks: CharSet,
    /// The rule that fires, on no text, when the input ends in this mode.
    pub at_end: Option<RuleId>,
    /// That rule only leaves the mode, and the input then ends in the next one too.
    pub(crate) passes_end_on: bool,
}

/// How many characters of a literal its rule's name shows.
const MAX_LITERAL_NAME_LENGTH: usize = 60;

/// The name of [`TokenId::ERROR`].
pub(crate) const ERROR_CLASS: &str = "<error>";
/// The one class of a file that only says which words it accepts.
pub(crate) const WORD_CLASS: &str = "<word>";

impl Spec {
    /// A grammar with no rules and no modes yet.
    pub(crate) fn new(notation: Notation) -> Self {
        Self {
            notation,
            tokens: vec![TokenClass { name: ERROR_CLASS.into(), code: 0 }],
            rules: Vec::new(),
            helpers: Vec::new(),
            modes: Vec::new(),
            caseless: false,
            must_pop_modes: true,
            line_ends: CharSet::single('\n'),
            conventions: Conventions::default(),
            folding: Folding::default(),
            layout: None,
            shared_helpers: foldhash::HashMap::default(),
            evaluator: None,
        }
    }

    /// The forms in use whose meaning the public fields do not show, as a grammar spells them.
    ///
    /// A program that walks the automata itself gives the right tape only if there is none.
    ///
    /// ```
    /// let lexer = lexbuild::Lexer::new(r#"*<real> ::= [0-9]+ "." (?! ".")"#)?;
    /// assert_eq!(lexer.spec().extensions(), ["(?! …)"]);
    /// # Ok::<(), lexbuild::BuildError>(())
    /// ```
    pub fn extensions(&self) -> Vec<&'static str> {
        let any_rule = |test: fn(&Rule) -> bool| self.rules.iter().any(test);
        let forms = [
            (any_rule(|rule| rule.action.starts_next_token), "-> more"),
            (any_rule(|rule| rule.unless.is_some()), "(?! …)"),
            (any_rule(|rule| rule.closer.is_some()), "(name: …)"),
            (self.modes.iter().any(|mode| mode.passes_end_on), "::= \"\""),
            (self.layout.is_some(), "%indent"),
            (self.evaluator.is_some(), verbatim!("an action that is run")),
            (self.folding == Folding::Ascii, "%ignorecase ascii"),
        ];
        forms.into_iter().filter_map(|(is_used, form)| is_used.then_some(form)).collect()
    }

    /// Adds a class, coded by its place. The caller keeps names distinct.
    pub(crate) fn add_token(&mut self, name: impl Into<String>) -> TokenId {
        self.tokens.push(TokenClass { name: name.into(), code: self.tokens.len() as u32 });
        TokenId::new(self.tokens.len() - 1)
    }

    /// The class that `rule` puts on the tape, or for a skip rule its own name.
    #[cfg(feature = "analysis")]
    pub(crate) fn class_name(&self, rule: RuleId) -> &str {
        self[rule].action.emit.token().map_or(&self[rule].name, |token| &self[token].name)
    }

    /// Whether `rule` is written as only `""`. Its pattern is then any one character, which it gives back.
    pub(crate) fn is_fallback(&self, rule: RuleId) -> bool {
        self.notation == Notation::Bnf && self[rule].action.keep == Keep::First(0)
    }

    /// Of two rules that match the same text, the one with the lower rank wins.
    pub(crate) fn rank(&self, rule: RuleId) -> (bool, RuleId) {
        (!self[rule].is_literal, rule)
    }
}

impl Rule {
    /// A rule of the main mode, with no context.
    pub(crate) fn new(name: impl Into<String>, span: Span, pattern: Pattern, emit: Emit) -> Self {
        Self {
            name: name.into(),
            span,
            pattern,
            context: None,
            modes: vec![ModeId::MAIN],
            at_line_start: false,
            is_literal: false,
            action: Action::new(emit),
            unless: None,
            closer: None,
        }
    }

    /// The rule of the main mode for a literal token.
    pub(crate) fn literal(text: &str, span: Span, caseless: bool, token: TokenId) -> Self {
        let name = quoted(&shortened(text, MAX_LITERAL_NAME_LENGTH));
        let pattern = if caseless { Pattern::caseless(text) } else { Pattern::Text(text.into()) };
        Self { is_literal: true, ..Self::new(name, span, pattern, Emit::Token(token)) }
    }

    /// Whether a match may end between two characters that are not separators.
    pub(crate) fn may_end_in_word(&self) -> bool {
        let Action { emit, keep, ends_line, .. } = &self.action;
        *emit == Emit::Skip || *keep == Keep::First(0) || *ends_line || self.context.is_some() || self.closer.is_some()
    }

    /// Its own pattern, and those that look ahead.
    pub(crate) fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        [&self.pattern].into_iter().chain(&self.context).chain(&self.unless)
    }
}

impl Action {
    pub(crate) fn new(emit: Emit) -> Self {
        Self {
            emit,
            keep: Keep::All,
            mode_changes: Vec::new(),
            from_mode_entry: false,
            starts_next_token: false,
            ends_line: false,
            message: None,
            evaluated: None,
            stores: None,
        }
    }
}

impl Emit {
    /// The class that goes on the tape, if any does.
    pub fn token(&self) -> Option<TokenId> {
        match *self {
            Self::Token(token) | Self::Symbol(token) => Some(token),
            Self::Error | Self::Stop { .. } => Some(TokenId::ERROR),
            Self::Skip | Self::OneOf(_) => None,
        }
    }

    /// All that a match may put on the tape.
    #[cfg(feature = "cli")]
    pub(crate) fn choices(&self) -> &[Self] {
        if let Self::OneOf(choices) = self { choices } else { std::slice::from_ref(self) }
    }

    /// The cause and the cure, for a scan that stops here.
    #[cfg(feature = "cli")]
    pub(crate) fn stop(&self) -> Option<(&str, &str)> {
        self.choices().iter().find_map(|choice| match choice {
            Self::Stop { cause, cure } => Some((cause.as_str(), cure.as_str())),
            _ => None,
        })
    }
}

impl Mode {
    /// A mode that scans as lex does: plain longest match, and no blanks.
    pub(crate) fn plain(name: impl Into<String>, span: Option<Span>) -> Self {
        Self {
            name: name.into(),
            span,
            word_chars: None,
            blanks: CharSet::default(),
            at_end: None,
            passes_end_on: false,
        }
    }

    /// The first mode, with the default separators and blanks.
    pub(crate) fn main() -> Self {
        Self {
            word_chars: Some(CharSet::word()),
            blanks: CharSet::of_chars(" \t\r\n\x0C"),
            ..Self::plain("main", None)
        }
    }
}

macro_rules! index_by {
    ($($id:ty => $list:ident: $item:ty;)*) => {$(
        impl Index<$id> for Spec {
            type Output = $item;

            #[inline]
            fn index(&self, id: $id) -> &$item {
                &self.$list[id.index()]
            }
        }
    )*};
}

index_by! {
    TokenId => tokens: TokenClass;
    RuleId => rules: Rule;
    HelperId => helpers: Helper;
    ModeId => modes: Mode;
}
