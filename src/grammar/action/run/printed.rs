//! Whether what an action prints names a class or reports an error.

use super::class::Gives;
use super::message::{LEXEME, VALUE};
use crate::text::verbatim;

/// What a rule gives that prints `message` to standard output, and returns nothing.
pub(super) fn meaning_of(message: &str) -> Gives {
    let (message, words) = (message.trim(), words_of(message));
    let is_error = words.iter().any(|word| sounds_like_error(word));
    if let [name] = words[..]
        && let Some((before, after)) = message.split_once(name).filter(|_| !name.starts_with(['-']))
    {
        let is_call = after.starts_with('(') && after.ends_with(')');
        let follows_value = after.is_empty() && before.trim_end().chars().eq([LEXEME]);
        let is_usual = follows_value || (before.is_empty() && (after.is_empty() || is_call));
        let is_in_capitals = !name.contains(char::is_lowercase);
        // `3 KEY if`, or `<ID, 3>`
        let is_in_row = is_in_capitals && (message.contains(LEXEME) || message.starts_with(['<', '(']));
        let is_label = name.starts_with(char::is_uppercase) && (!message.contains(VALUE) || is_in_row);
        if if is_error { is_usual && is_in_capitals } else { is_usual || is_label } {
            return Gives::Class(name.into());
        }
    }
    match message {
        "" => Gives::Nothing,
        // `RESERVED(if)`
        _ if let Some((name, value)) = message.split_once('(')
            && value.ends_with(')')
            && !value.contains('\n')
            && name == words.first().copied().unwrap_or_default()
            && name.contains(char::is_uppercase)
            && !name.contains(char::is_lowercase)
            && !sounds_like_error(name) =>
        {
            Gives::Class(name.into())
        }
        _ if is_error => Gives::Error,
        _ => Gives::OtherPrint,
    }
}

fn words_of(message: &str) -> Vec<&str> {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_' || c == '-';
    message.split(|c| !is_in_word(c)).filter(|word| word.contains(char::is_alphanumeric)).collect()
}

/// Whether a message only tells of text that is skipped, as `comment at line 3` does and `comment not closed` does not.
pub(super) fn is_trace(message: &str) -> bool {
    const SKIPPED: &str = verbatim!("comment coment kommentar whitespace blank newline espaço espaco trace debug");
    const TROUBLE: &str =
        verbatim!("not no without missing eof end open nested outside não nao sem fim final falta aberto sin");
    let words: Vec<_> = words_of(message).into_iter().map(str::to_lowercase).collect();
    let is_trouble = |word: &String| sounds_like_error(word) || TROUBLE.split(' ').any(|known| known == word);
    words.iter().any(|word| SKIPPED.split(' ').any(|stem| word.starts_with(stem)))
        && !words.iter().any(is_trouble)
        && !words.iter().any(|word| matches!(&**word, "string" | "literal" | "constant"))
}

/// Whether some word of a name, such as `yyerror` or `reportBadChar`, speaks of an error.
pub(in crate::grammar) fn sounds_like_error(name: &str) -> bool {
    const WORDS: [&str; 4] = ["err", "bad", "die", "stray"];
    const STEMS: &str = verbatim!(
        "erro erreur fehler warn fatal panic abort fail illegal ilegal invalid inválid unknown \
        unexpected unrecog unterm unclosed unmatched"
    );
    let mut spaced = String::new();
    for (c, before) in name.chars().zip(" ".chars().chain(name.chars())) {
        spaced.extend((c.is_uppercase() && before.is_lowercase()).then_some('_').into_iter().chain(c.to_lowercase()));
    }
    spaced.split(['_', '-']).any(|word| {
        WORDS.contains(&word) || word.ends_with("error") || STEMS.split(' ').any(|stem| word.starts_with(stem))
    })
}
