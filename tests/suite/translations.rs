//! Every message has one translation, every translation has a message, and no sentence goes round `tr!`.
//!
//! `help.po` and `page.po` have tests of their own, beside the arguments and the page.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::support::project;

/// A context, the English, and its plural.
type Key = (String, String, String);

/// Generated source is in English, with its comments. Only the refusals there are messages.
const GENERATOR: &str = "codegen";

/// Calls whose text is for lexbuild's programmers.
const UNSHOWN: [&str; 9] =
    ["expect", "assert", "assert_eq", "debug_assert", "debug_assert_eq", "unreachable", "panic", "msgid", "verbatim"];

#[derive(Default)]
struct Messages {
    /// The file of each.
    keys: BTreeMap<Key, String>,
    faults: Vec<String>,
}

fn placeholders(text: &str) -> BTreeSet<String> {
    let names = text.split('{').skip(1).filter_map(|part| Some(part.split_once('}')?.0));
    let is_name = |name: &&str| {
        name.starts_with(|c: char| c.is_ascii_lowercase())
            && name.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_')
    };
    names.filter(is_name).map(String::from).collect()
}

/// Whether `text` has a word in lower case beside another word, a placeholder or quoted code.
fn is_prose(text: &str) -> bool {
    let words: Vec<_> = text.split(' ').map(|word| word.trim_end_matches([',', '.', ':', ';', '\n'])).collect();
    let is_word = |word: &str| word.len() > 1 && word.chars().skip(1).all(|c| c.is_ascii_lowercase());
    let is_plain = |word: &str| is_word(word) && word.starts_with(|c: char| c.is_ascii_alphabetic());
    let is_value = |word: &str| word.starts_with('`') || word.trim_matches('\'').starts_with('{') && word.contains('}');
    words.windows(2).any(|pair| pair.iter().any(|w| is_plain(w)) && pair.iter().all(|w| is_plain(w) || is_value(w)))
}

fn string(token: &TokenTree) -> Option<String> {
    let TokenTree::Literal(literal) = token else { return None };
    syn::parse_str::<syn::LitStr>(&literal.to_string()).ok().map(|text| text.value())
}

fn is(token: &TokenTree, text: &str) -> bool {
    !matches!(token, TokenTree::Group(_)) && token.to_string() == text
}

impl Messages {
    fn of_folder(&mut self, folder: &Path) {
        for entry in fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            if path.is_dir() {
                self.of_folder(&path);
            } else if path.extension().is_some_and(|end| end == "rs") && !path.ends_with("tests.rs") {
                let file = path.strip_prefix(project("")).unwrap().display().to_string();
                self.of_code(&file, fs::read_to_string(&path).unwrap().parse().unwrap());
            }
        }
    }

    fn of_code(&mut self, file: &str, code: TokenStream) {
        let tokens: Vec<_> = code.into_iter().collect();
        let mut is_test = false;
        for (at, token) in tokens.iter().enumerate() {
            let before = tokens[..at].iter().rev().find(|token| !is(token, "!"));
            let follows = |name: &str| before.is_some_and(|before| is(before, name));
            match token {
                TokenTree::Group(group) if follows("#") => {
                    let attribute = group.stream().to_string().replace(' ', "");
                    is_test |= attribute.starts_with("cfg(test") || attribute.starts_with("cfg(all(test");
                }
                TokenTree::Group(group) if is_test => is_test = group.delimiter() != Delimiter::Brace,
                _ if is_test => is_test = !is(token, ";") && !is(token, ","),
                TokenTree::Group(group) if follows("tr") || follows("msgid") => self.of_call(file, group.stream()),
                TokenTree::Group(_) if UNSHOWN.into_iter().any(follows) => {}
                TokenTree::Group(group) => self.of_code(file, group.stream()),
                _ => {
                    if let Some(text) = string(token).filter(|text| is_prose(text) && !file.contains(GENERATOR)) {
                        self.faults.push(format!("{file}: {text:?} needs `tr!`, or `verbatim!` if it is no message"));
                    }
                }
            }
        }
    }

    fn of_call(&mut self, file: &str, call: TokenStream) {
        let tokens: Vec<_> = call.into_iter().collect();
        let mut parts = tokens.split(|token| is(token, ","));
        let head = parts.next().unwrap_or_default();
        let key = match &head.iter().filter_map(string).collect::<Vec<_>>()[..] {
            [english] => (String::new(), english.clone(), String::new()),
            [one, many] if is(&head[1], "|") => (String::new(), one.clone(), many.clone()),
            [context, english] => (context.clone(), english.clone(), String::new()),
            _ => return,
        };
        let is_argument = |part: &&[TokenTree]| part.len() == 1 || part.get(1).is_some_and(|next| is(next, "="));
        let arguments: Vec<_> = parts.filter(is_argument).map(|part| part[0].to_string()).collect();
        let mut used = placeholders(&format!("{} {}", key.1, key.2));
        // A plural's count may choose the sentence without being in it.
        used.extend(arguments.first().filter(|_| !key.2.is_empty()).cloned());
        if used != BTreeSet::from_iter(arguments) || [&key.1, &key.2].iter().any(|text| has_format_spec(text)) {
            self.faults.push(format!("{file}: the arguments of {:?} are not its placeholders", key.1));
        }
        self.keys.insert(key, file.into());
        self.of_code(file, tokens[head.len()..].iter().cloned().collect());
    }
}

/// Whether `text` has a placeholder that only `format!` fills, such as `{name:?}`.
fn has_format_spec(text: &str) -> bool {
    let inside = text.split('{').skip(1).filter_map(|part| Some(part.split_once('}')?.0));
    inside.filter_map(|inside| inside.split_once(':')).any(|(name, _)| name.chars().all(char::is_alphanumeric))
}

/// What is wrong with the messages in `src/` and with their translations.
pub fn faults() -> Vec<String> {
    let mut messages = Messages::default();
    messages.of_folder(&project("src"));
    let Messages { mut keys, mut faults } = messages;
    for entry in fs::read_dir(project("locales/pt")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().display();
        let catalogue = polib::po_file::parse(&path).unwrap_or_else(|error| panic!("{name}: {error}"));
        for message in catalogue.messages() {
            let (english, many) = (message.msgid(), message.msgid_plural().unwrap_or_default());
            let forms = message.msgstr_plural().cloned().unwrap_or_else(|_| vec![message.msgstr().unwrap().into()]);
            let is_whole = forms.len() == 1 + usize::from(message.is_plural()) && message.is_translated();
            let fits = |(form, source): (&String, &str)| placeholders(form) == placeholders(source);
            if !is_whole || !forms.iter().zip([english, many]).all(fits) {
                faults.push(format!("{name}: the translation of {english:?} is empty, or has other placeholders"));
            }
            let key = (message.msgctxt().unwrap_or_default().into(), english.into(), many.into());
            if !path.ends_with("help.po") && !path.ends_with("page.po") && keys.remove(&key).is_none() {
                faults.push(format!("{name}: {english:?} is unused, or translated twice"));
            }
        }
    }
    faults.extend(keys.iter().map(|(key, file)| format!("{file}: {:?} has no translation", key.1)));
    faults
}

#[test]
fn every_message_is_translated_once_and_nothing_else_is() {
    let faults = faults();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_sentence_outside_tr_and_a_forgotten_argument_are_found() {
    let code = r#"
        fn f() { g(format!("{name} is odd")); tr!("{name} is odd"); tr!("{a} or {b}", a, b = h("not so")); }
        fn g() { x.expect("it is there"); tr!("one rule" | "{n} rules", n = 2); verbatim!("unsigned int"); }
        #[cfg(test)] mod tests { const TEXT: &str = "some words"; }"#;
    let mut messages = Messages::default();
    messages.of_code("x.rs", code.parse().unwrap());
    let quoted: Vec<_> = messages.faults.iter().map(|fault| fault.split('"').nth(1).unwrap()).collect();
    assert_eq!(quoted, ["{name} is odd", "{name} is odd", "not so"]);
    assert_eq!(messages.keys.len(), 3);
}
