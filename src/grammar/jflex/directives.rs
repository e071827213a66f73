//! JFlex's directives. Few change the tokens; the rest shape the generated class, and are kept for it.

use super::parser::{Pair, Rule};
use super::property::Unicode;
use super::reader::Reader;
use crate::grammar::java::Directive;
use crate::grammar::lex::span_of;
use crate::text::diagnostic::Problem;
use crate::text::{Span, tr, verbatim};

/// Those of JFlex 1.9, and `%switch` and `%table` of earlier versions.
const NAMES: &str = verbatim!(
    "7bit 8bit 16bit abstract apiprivate buffer byacc byaccj caseless char class column ctorarg cup \
    cup2 cupdebug cupsym debug eof eofclose eofthrow eofval extends final full function ignorecase implements \
    include init initthrow int integer intwrap line no-warn no_suppress_warnings notunix pack public s scanerror \
    standalone state states suppress switch table throws token_size_limit type unicode warn x xstate xstates yyeof \
    yylexthrow"
);

const BLOCK_NAMES: [&str; 7] = ["", "init", "initthrow", "eof", "eofthrow", "eofval", "yylexthrow"];

pub(in crate::grammar) fn starts_with_directive(line: &str) -> bool {
    let ends_name = |c: char| !c.is_ascii_alphanumeric() && c != '_' && c != '-';
    let name = line.strip_prefix('%').and_then(|rest| rest.split(ends_name).next());
    // A flex rule may well start with `%s` or `%x`.
    name.is_some_and(|name| name.len() > 1 && is_known(name))
}

fn is_known(name: &str) -> bool {
    NAMES.split(' ').any(|known| known == name)
}

impl<'t> Reader<'t> {
    pub(super) fn directive(&mut self, pair: Pair<'t>) {
        let is_block = pair.as_rule() == Rule::block;
        let mut parts = pair.into_inner();
        let (Some(keyword), Some(argument)) = (parts.next(), parts.next()) else { unreachable!("both may be empty") };
        let (name, span) = (keyword.as_str(), Span::new(span_of(&keyword).start - 1, span_of(&keyword).end));
        let exists = if is_block { BLOCK_NAMES.contains(&name) } else { is_known(name) };
        if !exists {
            let spelled: Vec<_> =
                NAMES.split(' ').filter(|&known| known != name).map(|known| format!("%{known}")).collect();
            let cure = tr!("remove it: JFlex 1.9 has none such; for a flex spec, give `--notation flex`");
            let mistake = self.outline.unknown(
                Problem::UnknownDirective,
                |name| tr!("unknown directive `{name}`", name),
                span,
                spelled.iter().map(String::as_str),
                cure.into(),
            );
            return self.outline.diagnostics.push(*mistake);
        }
        match name {
            "caseless" | "ignorecase" => self.outline.caseless = true,
            "unicode" => self.unicode = Unicode::of_version(argument.as_str()).unwrap_or_default(),
            "include" => self.outline.refuse(
                Problem::BadDirective,
                span,
                tr!("`%include` lacks its file"),
                tr!("add a blank and its path"),
            ),
            "s" | "state" | "states" => self.declare_states(&argument, true),
            "x" | "xstate" | "xstates" => self.declare_states(&argument, false),
            _ => self.directives.push(Directive { name: name.into(), span, argument: span_of(&argument) }),
        }
    }

    fn declare_states(&mut self, list: &Pair<'t>, is_inclusive: bool) {
        let mut start = span_of(list).start;
        for name in list.as_str().split([' ', '\t', ',']) {
            let span = Span::new(start, start + name.len());
            if name.starts_with(char::is_numeric) || !name.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '$')
            {
                self.outline.refuse(
                    Problem::BadDirective,
                    span,
                    tr!("`{name}` cannot name a state", name),
                    tr!("use letters, digits and `_`"),
                );
            } else if !name.is_empty() {
                self.outline.declare_state(span, is_inclusive);
            }
            start = span.end + 1;
        }
    }

    /// Hands the action reader the code that directives hold.
    pub(super) fn apply_code_directives(&mut self) {
        self.outline.definitions.push(self.user_code);
        for &Directive { ref name, span, argument } in &self.directives {
            match name.as_str() {
                "" => self.outline.definitions.push(argument),
                "init" => self.outline.setup.push(argument),
                "eofval" => self.outline.add_rule(span, None, Vec::new(), Some(argument)),
                "byacc" | "byaccj" => self.outline.ends_with_zero = true,
                _ => {}
            }
        }
    }
}
