//! Legal, distinct identifiers for token kinds and modes, and checks of the names that a user gives.
//!
//! A name is cut into ASCII words, with signs spelled out: `<=` is `LESS_EQUAL` or `LessEqual`. No
//! keyword of the three languages has either shape, but for Rust's `Self`.

use foldhash::{HashMap, HashSet};
use serde::Serialize;

use super::{GenerateError, Language};
use crate::text::{tr, visible};

const MAX_WORDS: usize = 8;
const MAX_WORD_LENGTH: usize = 40;

const SIGNS: &str = "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~ \t\n\r";
const SIGN_NAMES: &str = "bang quote hash dollar percent ampersand apostrophe left_paren right_paren star plus comma \
    minus dot slash colon semicolon less equal greater question at left_bracket backslash right_bracket caret \
    underscore backtick left_brace bar right_brace tilde space tab newline return";
const ACCENTED: &str = "àáâãäåçèéêëìíîïñòóôõöùúûüýÿ";
const UNACCENTED: &str = "aaaaaaceeeeiiiinooooouuuuyy";

const JAVA_KEYWORDS: &str = "_ abstract assert boolean break byte case catch char class const continue default do \
    double else enum extends false final finally float for goto if implements import instanceof int interface long \
    native new null package private protected public return short static strictfp super switch synchronized this \
    throw throws transient true try void volatile while";
/// The names that a Java class cannot have, or that the templates need for something else.
const JAVA_TYPES: &str = "permits record sealed var yield java Character Integer Override String System";
const RUST_TYPES: &str = "Box Err Iterator Into Kind None Ok Option Result Self Some String Token Vec Walk";

#[derive(Clone, Debug, Serialize)]
pub(super) struct Identifier {
    /// As in `LEFT_PAREN`.
    pub upper: String,
    /// As in `LeftParen`.
    camel: String,
}

impl Identifier {
    fn new(words: &[String]) -> Self {
        let capitalized = |word: &String| word[..1].to_uppercase() + &word[1..];
        Self { upper: words.join("_").to_uppercase(), camel: words.iter().map(capitalized).collect() }
    }
}

/// Gives out identifiers, none twice.
pub(super) struct Namer {
    /// In camel case, since names that differ there differ in upper case too.
    taken: HashSet<String>,
    last_numbers: HashMap<String, usize>,
}

impl Namer {
    pub fn new() -> Self {
        Self { taken: ["Self", "HeaderOnly"].map(String::from).into_iter().collect(), last_numbers: HashMap::default() }
    }

    /// An identifier like `name`. If that is taken it ends in `suffix`, and failing that in a number.
    pub fn name(&mut self, name: &str, suffix: Option<&str>) -> Identifier {
        let words = words(name);
        let with = |last: String| Identifier::new(&[words.as_slice(), &[last]].concat());
        let plain = Identifier::new(&words);
        let last_number = self.last_numbers.entry(plain.camel.clone()).or_insert(1);
        let numbers = std::iter::repeat_with(|| {
            *last_number += 1;
            last_number.to_string()
        });
        let mut candidates = [plain].into_iter().chain(suffix.map(String::from).into_iter().chain(numbers).map(with));
        candidates.find(|candidate| self.taken.insert(candidate.camel.clone())).expect("numbers do not run out")
    }
}

/// Words of small ASCII letters and digits, of which the first starts with a letter.
fn words(name: &str) -> Vec<String> {
    let chars: Vec<_> = name.chars().collect();
    let mut spelled = String::new();
    for (at, &c) in chars.iter().enumerate() {
        let before = at.checked_sub(1).map(|at| chars[at]);
        let is_inner = before.is_some_and(char::is_alphanumeric) && at + 1 < chars.len();
        let small = c.to_lowercase().next().unwrap_or(c);
        let letter = ACCENTED.chars().zip(UNACCENTED.chars()).find(|pair| pair.0 == small).map_or(small, |pair| pair.1);
        if letter.is_ascii_alphanumeric() {
            if c.is_uppercase() && before.is_some_and(char::is_lowercase) {
                spelled.push('_');
            }
            spelled.push(letter);
        } else if c == '_' && name.contains(char::is_alphanumeric) || is_inner && matches!(c, ' ' | '-') {
            spelled.push('_');
        } else {
            let sign = SIGNS.chars().zip(SIGN_NAMES.split(' ')).find(|pair| pair.0 == c);
            spelled += &sign.map_or_else(|| format!("_u{:04x}_", c as u32), |(_, name)| format!("_{name}_"));
        }
    }
    let words = spelled.split('_').filter(|word| !word.is_empty()).take(MAX_WORDS);
    let mut words: Vec<String> = words.map(|word| word[..word.len().min(MAX_WORD_LENGTH)].into()).collect();
    if !words.first().is_some_and(|word| word.starts_with(char::is_alphabetic)) {
        words.insert(0, "token".into());
    }
    words
}

fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

fn is_among(list: &str, name: &str) -> bool {
    list.split(' ').any(|word| word == name)
}

pub(super) fn check_scanner(name: &str, language: Language) -> Result<(), GenerateError> {
    let (role, is_free, example) = match language {
        Language::C => (tr!("the prefix of C names"), !name.starts_with('_'), "`calc`"),
        Language::Rust => {
            let is_camel = name.starts_with(char::is_uppercase) && !name.contains('_');
            (tr!("the name of a Rust scanner"), is_camel && !is_among(RUST_TYPES, name), "`CalcScanner`")
        }
        Language::Java => {
            let is_free = !is_among(JAVA_KEYWORDS, name) && !is_among(JAVA_TYPES, name);
            (tr!("the name of a Java class"), is_free, tr!("`CalcScanner`, in a file CalcScanner.java"))
        }
    };
    if is_identifier(name) && is_free {
        return Ok(());
    }
    let cure = tr!("use ASCII letters and digits that mean nothing else in the language, such as {example}", example);
    Err(GenerateError::new(tr!("`{name}` cannot be {role}", name = visible(name), role), cure))
}

pub(super) fn check_package(package: &str, language: Language) -> Result<(), GenerateError> {
    if language != Language::Java {
        return Err(GenerateError::new(tr!("only a Java scanner has a package"), tr!("leave the package out")));
    }
    if package.split('.').all(|part| is_identifier(part) && !is_among(JAVA_KEYWORDS, part)) {
        return Ok(());
    }
    let cause = tr!("`{name}` cannot be the name of a Java package", name = visible(package));
    Err(GenerateError::new(cause, tr!("use identifiers with dots between them, such as `org.example.calc`")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_legal_and_distinct() {
        let names = ["<=", "intLiteral", "não é", "_Bool", "bool", "BOOL", "self", "2x", "_", "→", "a1", "a_1", "~\r"];
        let mut namer = Namer::new();
        let upper = names.map(|name| namer.name(name, Some("keyword")).upper).join(" ");
        let expected = "LESS_EQUAL INT_LITERAL NAO_E BOOL BOOL_KEYWORD BOOL_2 SELF_KEYWORD TOKEN_2X UNDERSCORE U2192 \
            A1 A_1_KEYWORD TILDE_RETURN";
        assert_eq!(upper, expected);
    }
}
