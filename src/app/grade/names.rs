//! File names as people have them: with dots, with accents in two forms, or in an old encoding.

use std::ffi::OsStr;
use std::path::Path;

use unicode_normalization::UnicodeNormalization;

use crate::text::verbatim;

/// What students' files end in. Any other ending is taken for a part of the name, as in `ana.lima`.
const SUBMISSION_EXTENSIONS: &str = verbatim!(
    "txt text bnf ebnf g g4 gr gram grammar glc gals jff jflap tsv l ll lex flex jflex jlex \
    c cc cpp cs go hs jar java js kt ml php pl py rb rs sh ts exe out bin \
    csv doc docx html json md odt pdf rtf tex xml 7z gz rar tar tgz zip"
);

/// A name as text. A byte that is not UTF-8 is spelt as in `caf\xE9`, so two names never become one.
pub(super) fn spelt(name: &OsStr) -> String {
    let mut text = String::new();
    for chunk in name.as_encoded_bytes().utf8_chunks() {
        text += &chunk.valid().replace("\\x", "\\x5Cx");
        for byte in chunk.invalid() {
            text += &format!("\\x{byte:02X}");
        }
    }
    text
}

/// The name in NFC. macOS may store `é` as `e` and an accent, where other systems store one character.
pub(crate) fn composed(name: &str) -> String {
    name.nfc().collect()
}

/// `name` up to its last dot.
pub(super) fn before_dot(name: &str) -> &str {
    Path::new(name).extension().map_or(name, |extension| &name[..name.len() - extension.len() - 1])
}

/// `name` without its extension, which has no blank: `1. Loops` is whole.
pub(crate) fn stem(name: &str) -> &str {
    let stem = before_dot(name);
    if name[stem.len()..].contains(' ') { name } else { stem }
}

/// The student who handed in `path`. The extension of the teacher's grammar counts as a usual one.
pub(crate) fn student(path: &Path, teachers: Option<&Path>) -> String {
    let name = spelt(path.file_name().unwrap_or(path.as_os_str()));
    let has_extension = path.extension().is_some_and(|own| {
        teachers.and_then(Path::extension) == Some(own)
            || SUBMISSION_EXTENSIONS.split(' ').any(|usual| own.eq_ignore_ascii_case(usual))
    });
    if has_extension && !path.is_dir() { stem(&name).into() } else { name }
}
