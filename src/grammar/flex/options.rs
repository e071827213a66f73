//! `%option`: the few that change what a pattern matches, and the names of the others.

use super::parser::Pair;
use crate::grammar::lex::{Outline, span_of};
use crate::text::diagnostic::Problem;
use crate::text::{tr, verbatim};

/// Each may follow `no`.
const NAMES: &str = verbatim!(
    "7bit 8bit align always-interactive array backup batch bison-bridge bison-locations c++ caseful \
    case-sensitive caseless case-insensitive debug default ecs extra-type fast full header header-file input \
    interactive lex-compat line main meta-ecs never-interactive outfile perf-report pointer posix-compat prefix read \
    reentrant reject stack stdinit stdout tables-file tables-verify unistd unput verbose warn yyalloc yyclass yyfree \
    yylineno yymore yyrealloc yywrap yy_push_state yy_pop_state yy_top_state yy_scan_buffer yy_scan_bytes \
    yy_scan_string"
);

#[derive(Default)]
pub(super) struct Options {
    pub caseless: bool,
    /// A count repeats all before it.
    pub posix: bool,
    /// As `posix`, and macros get no parentheses.
    pub lex: bool,
}

impl Options {
    pub fn set(&mut self, option: &Pair, outline: &mut Outline) {
        let written = option.as_str().to_lowercase();
        let name = written.trim_start_matches("no");
        let is_on = (written.len() - name.len()).is_multiple_of(4);
        match name {
            "caseless" | "case-insensitive" => self.caseless = is_on,
            "caseful" | "case-sensitive" => self.caseless = !is_on,
            "" => {}
            "posix-compat" => self.posix = is_on,
            "lex-compat" => self.lex = is_on,
            _ if name.starts_with("yyget_") || name.starts_with("yyset_") => {}
            _ if NAMES.split(' ').any(|known| known == name) => {}
            _ => {
                let negated: Vec<_> = NAMES.split(' ').map(|known| format!("no{known}")).collect();
                let known = NAMES.split(' ').chain(negated.iter().map(String::as_str));
                let mistake = outline.unknown(
                    Problem::UnknownDirective,
                    |name| tr!("unknown option `{name}`", name),
                    span_of(option),
                    known,
                    tr!("remove it: flex 2.6.4 has none such").into(),
                );
                outline.diagnostics.push(*mistake);
            }
        }
    }
}
