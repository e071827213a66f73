//! The kinds of lexical error, and their wording.

use crate::grammar::action::{PAST_LIMIT_CURE, action_limits};
use crate::grammar::spec::Spec;
use crate::text::ids::RuleId;
#[cfg(feature = "analysis")]
use crate::text::{Suspect, is_curly_quote};
use crate::text::{in_english, shortened, tr, translated, visible};

/// The most bytes that a token with its look-ahead may have.
pub(crate) const MAX_TOKEN_LENGTH: usize = 1 << 30;

/// Why some text is a lexical error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Fault {
    /// No token starts with this character.
    Stray,
    /// A token could start with this character, but none goes on as the text does.
    Unfinished,
    /// No token matches this word.
    UnknownWord,
    /// The longest match ends between two characters that are not separators.
    EndsInWord,
    /// No token matches this quoted text.
    BadQuoted,
    /// A quote is not closed on its line.
    UnclosedQuote,
    /// An error rule matched.
    ErrorRule,
    /// The input ends inside the mode that this text opened.
    UnclosedMode,
    /// A rule fired whose action could not be read. The scan ends here.
    Unreadable,
    /// Rules that take no text keep firing. The scan ends here.
    Stuck,
    /// A token with its look-ahead is longer than 1 GiB. The scan ends here.
    TooLong,
    /// The input ends before the closer of the token that this text begins.
    NoCloser,
    /// The input ends after text that was to be the start of a token.
    UnfinishedAtEnd,
    /// A line is indented less than the one before, but not as any open block is. The lexeme is empty.
    BadDedent,
    /// A rule's action has passed the limit of its steps, calls or memory. The scan ends here.
    PastLimit,
}

impl Fault {
    /// In the order of their declaration.
    pub(super) const ALL: [Self; 15] = [
        Self::Stray,
        Self::Unfinished,
        Self::UnknownWord,
        Self::EndsInWord,
        Self::BadQuoted,
        Self::UnclosedQuote,
        Self::ErrorRule,
        Self::UnclosedMode,
        Self::Unreadable,
        Self::Stuck,
        Self::TooLong,
        Self::NoCloser,
        Self::UnfinishedAtEnd,
        Self::BadDedent,
        Self::PastLimit,
    ];

    /// Whether the scan cannot go on after it.
    pub fn is_fatal(self) -> bool {
        matches!(self, Self::Unreadable | Self::Stuck | Self::TooLong | Self::PastLimit)
    }

    /// The cause in words, for the error token with this lexeme.
    pub fn message(self, lexeme: &str) -> String {
        // Tapes hold it.
        in_english(|| self.cause(lexeme))
    }

    fn cause(self, lexeme: &str) -> String {
        let shown = visible(&shortened(lexeme, 40));
        match self {
            Self::Stray => tr!("no token starts with '{shown}'", shown),
            Self::Unfinished => tr!("'{shown}' starts a token, but what follows does not finish one", shown),
            Self::UnknownWord => tr!("no token matches '{shown}'", shown),
            Self::EndsInWord => tr!("'{shown}' starts as a token, but goes on with no separator", shown),
            Self::BadQuoted => tr!("no token matches the quoted text {shown}", shown),
            Self::UnclosedQuote => tr!("the quote of {shown} is not closed on its line", shown),
            Self::ErrorRule if lexeme.is_empty() => tr!("the input ends where the grammar does not allow it").into(),
            Self::ErrorRule => tr!("'{shown}' matches an error rule", shown),
            Self::UnfinishedAtEnd => tr!("'{shown}' starts a token, but the input ends", shown),
            Self::BadDedent => tr!("this line's indentation is that of no open block").into(),
            Self::UnclosedMode if lexeme.is_empty() => tr!("a pushed mode is not closed before the input ends").into(),
            Self::UnclosedMode | Self::NoCloser => tr!("'{shown}' is not closed before the input ends", shown),
            Self::Unreadable => tr!("'{shown}' matches a rule whose action cannot be read", shown),
            Self::PastLimit => tr!(
                "'{shown}' matches a rule whose action passes the limit of {limits}",
                shown,
                limits = action_limits()
            ),
            Self::Stuck => tr!("rules that give back all their text keep firing here").into(),
            Self::TooLong => {
                tr!("a token with its look-ahead passes the limit of {limit} GiB", limit = MAX_TOKEN_LENGTH >> 30)
            }
        }
    }

    /// The `message` of a tape in the current language, if it is one of lexbuild's.
    #[cfg(feature = "cli")]
    pub(crate) fn reworded(message: &str, lexeme: &str) -> Option<String> {
        Self::ALL.into_iter().find(|fault| fault.message(lexeme) == message).map(|fault| fault.cause(lexeme))
    }

    /// As [`Self::message`], unless the `rule` that matched says its own.
    pub(crate) fn message_in(self, spec: &Spec, rule: Option<RuleId>, lexeme: &str) -> String {
        let own = rule.filter(|_| self == Self::ErrorRule).and_then(|rule| spec[rule].action.message.clone());
        own.unwrap_or_else(|| self.message(lexeme))
    }

    /// The cause and the cure for people to read: `message`, and with it the name of a character that nobody meant to type.
    #[cfg(feature = "analysis")]
    pub(crate) fn advice(self, message: &str, lexeme: &str) -> (String, String) {
        let mut chars = lexeme.chars();
        let suspect = match self {
            Self::Stray | Self::Unfinished | Self::UnknownWord | Self::EndsInWord | Self::BadQuoted => {
                chars.find_map(Suspect::of)
            }
            Self::UnclosedQuote => chars.find(|&c| is_curly_quote(c)).and_then(Suspect::of),
            // A rule for any other character takes one at a time.
            Self::ErrorRule => chars.next().filter(|_| chars.next().is_none()).and_then(Suspect::of),
            _ => None,
        };
        // A grammar's own message stays as its author wrote it.
        let is_own = self == Self::ErrorRule && message != self.message(lexeme);
        let message = if is_own { message.into() } else { self.cause(lexeme) };
        match suspect {
            Some(Suspect { cause, cure }) if lexeme.chars().nth(1).is_some() => {
                (tr!("{message}: it holds {cause}", message, cause), cure)
            }
            Some(Suspect { cause, cure }) => (tr!("{message}: it is {cause}", message, cause), cure),
            None => (message, self.help().into()),
        }
    }

    /// The cure in words.
    pub fn help(self) -> &'static str {
        match self {
            Self::Stray | Self::UnknownWord => tr!("remove it, or add a rule for it to the grammar"),
            Self::Unfinished | Self::BadQuoted => {
                tr!("mend the text; `lexbuild explain` shows what could have come next")
            }
            Self::EndsInWord => tr!("put a blank or another separator between the two parts"),
            Self::UnclosedQuote => tr!("add the closing quote"),
            Self::ErrorRule => tr!("mend the text: the grammar names it as a mistake"),
            Self::UnfinishedAtEnd => tr!("add the rest of the token, or remove its start"),
            Self::BadDedent => tr!("indent it as far as one of the lines above; a tab goes to the next multiple of 8"),
            Self::UnclosedMode | Self::NoCloser => tr!("add the text that closes it"),
            Self::Unreadable => tr!("say in the rule's action what it means"),
            Self::PastLimit => translated(PAST_LIMIT_CURE),
            Self::Stuck => tr!("make one of these rules take a character, or leave the mode"),
            Self::TooLong => tr!("look for a comment or string that is not closed, or split the input"),
        }
    }
}
