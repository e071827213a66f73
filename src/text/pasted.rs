//! Characters that get into a file unseen, or that look like others.

use super::tr;

/// The name and the plain twin of a character that word processors and PDFs put in its place.
pub(crate) fn pasted_character(c: char) -> Option<(&'static str, &'static str)> {
    Some(match c {
        _ if is_curly_quote(c) => (tr!("a curly quote"), tr!("a straight quote, `\"`")),
        '\u{A0}' | '\u{202F}' | '\u{2007}' => (tr!("a no-break space"), tr!("an ordinary space")),
        '\u{200B}'..='\u{200D}' | '\u{2060}' | '\u{FEFF}' | '\u{AD}' => (tr!("a zero-width character"), tr!("nothing")),
        '\u{2000}'..='\u{200A}' | '\u{3000}' => (tr!("a typographic space"), tr!("an ordinary space")),
        '–' | '—' | '−' => (tr!("a dash"), tr!("a hyphen, `-`")),
        '⟨' | '⟩' | '〈' | '〉' | '‹' | '›' => (tr!("a typographic angle bracket"), tr!("`<` or `>`")),
        '∣' | '│' | '¦' | '｜' => (tr!("a typographic bar"), "`|`"),
        '∗' => (tr!("a typographic asterisk"), "`*`"),
        _ => return None,
    })
}

pub(crate) fn is_curly_quote(c: char) -> bool {
    matches!(c, '“' | '”' | '„' | '‘' | '’')
}
