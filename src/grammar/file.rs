//! From a grammar's bytes to its text.

use super::limits::MAX_GRAMMAR_SIZE;
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::{self, Encoding, Span, tr};

/// The text is empty if the bytes can be no grammar. An error then says why.
pub(crate) fn decode(bytes: &[u8], encoding: Option<Encoding>, diagnostics: &mut Vec<Diagnostic>) -> String {
    let mut refuse = |problem, cause: &str, cure: &str| {
        diagnostics.push(Diagnostic::error(problem, None, cause).help(cure));
        String::new()
    };
    if bytes.len() > MAX_GRAMMAR_SIZE {
        return refuse(
            Problem::GrammarTooLarge,
            &tr!("the grammar passes the limit of {limit} MiB for its file", limit = MAX_GRAMMAR_SIZE >> 20),
            tr!("check that the grammar comes first, and the input second"),
        );
    }
    let mut decoded = text::decode(bytes, encoding);
    if decoded.text.contains('\0') {
        let cure =
            tr!("give a text file; for UTF-16 without a byte order mark, save it as UTF-8; write a NUL as `\\0`");
        return refuse(Problem::BinaryFile, tr!("the grammar is a binary file: it holds NUL bytes"), cure);
    }
    if decoded.text.trim().is_empty() {
        return refuse(
            Problem::NoToken,
            tr!("the grammar is empty, so it defines no token"),
            tr!("add a rule such as `*<name> ::= [a-z]+`"),
        );
    }
    if decoded.assumed_1252 {
        diagnostics.push(Diagnostic::note(
            Problem::AssumedEncoding,
            None,
            tr!("the grammar is not UTF-8, so it is read as Windows-1252"),
        ));
    }
    let cause = tr!("bytes that are not valid {encoding} are read as U+FFFD", encoding = decoded.bad_bytes.encoding());
    for offset in decoded.bad_bytes.drain().take(Diagnostic::MAX_KEPT) {
        let span = Span::new(offset as usize, offset as usize + char::REPLACEMENT_CHARACTER.len_utf8());
        diagnostics.push(
            Diagnostic::warning(Problem::BadBytes, span, &cause)
                .help(tr!("type the character again, and save as UTF-8")),
        );
    }
    decoded.text
}
