//! What to tell someone who gives the grammar of a language's syntax, where its tokens are wanted.
//!
//! Most such grammars nest, and are refused as not regular. `E -> E + T | T` with `T -> id` happens to be
//! regular, and would make one token of `id+id`.

use super::spec::{Pattern, Spec};
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::{msgid, tr, translated};

pub(super) const IN_CLASSROOM: &str = msgid!(
    "if this is a context-free grammar, a lexer needs only its tokens: list the \
    reserved words and operators one a line, and then write a regular grammar for the others, such as \
    `<id> ::= a<id> | a`; in that, put every recursive mention last in its alternative, or every one first"
);

pub(super) const IN_DEFINITIONS: &str = msgid!(
    "if this is a context-free grammar, a lexer needs only its tokens: list the \
    reserved words and operators one a line, and define the others, as in `id: [a-z]+`; or put `>` before each \
    definition that is a token"
);

/// What grammars of syntax call the tokens that they leave to the lexer.
const TOKEN_NAMES: [&str; 8] = ["id", "ident", "identifier", "identificador", "num", "number", "numero", "número"];

/// Warns of a recursive grammar in which the name of a token is a terminal.
pub(super) fn doubt(spec: &Spec, diagnostics: &mut Vec<Diagnostic>) {
    let mut helpers = spec.helpers.iter().enumerate();
    if !helpers.any(|(place, helper)| helper.pattern.mentions().iter().any(|target| target.index() == place)) {
        return;
    }
    for helper in &spec.helpers {
        for alternative in helper.pattern.alternatives() {
            if let Some(Pattern::Text(text)) = alternative.parts().first()
                && TOKEN_NAMES.contains(&text.as_str())
                && let Some(cure) = spec.conventions.lists_tokens
            {
                let cause = tr!(
                    "this looks like a grammar of syntax, but `{text}` is read as letters, and not as a token",
                    text
                );
                return Diagnostic::warning(Problem::ReadAsTerminal, helper.span, cause)
                    .help(translated(cure))
                    .add_to(diagnostics);
            }
        }
    }
}
