//! Reads a spec for a generated class, which runs its actions, so that none of them is read.
//!
//! Each rule gets a class of its own. That keeps minimization from merging two.

use super::reader::Reader;
use crate::grammar::java::{Directive, JavaSource};
use crate::grammar::parsed::{Extras, Parsed};
use crate::grammar::spec::{Emit, Notation, Spec};
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::{Span, tr, verbatim};

const WITH_ARGUMENT: [&str; 10] = [
    "class",
    "function",
    "type",
    "extends",
    "implements",
    "ctorarg",
    "cupsym",
    "scanerror",
    "buffer",
    "token_size_limit",
];

pub(in crate::grammar) fn read_for_class(text: &str, diagnostics: &mut Vec<Diagnostic>) -> Parsed {
    let Reader { mut outline, directives, user_code, .. } = Reader::of(text);
    outline.diagnostics.extend(directives.iter().filter_map(|directive| refusal(directive, text)));
    if outline.finish(diagnostics).is_none() {
        return Spec::new(Notation::Jflex).into();
    }

    let mut spec = outline.spec_without_rules();
    let (mut actions, mut actions_at_end) = (Vec::new(), vec![None::<Span>; spec.modes.len()]);
    for source in &outline.rules {
        if source.head.is_none() {
            for mode in &source.modes {
                actions_at_end[mode.index()].get_or_insert(source.action);
            }
        } else {
            let class = spec.add_token(verbatim!(format!("rule {}", spec.rules.len())));
            spec.rules.push(outline.model_of(source, Emit::Token(class)));
            actions.push(source.action);
        }
    }
    let java = JavaSource { user_code, directives, actions, actions_at_end };
    Parsed { spec, extras: Extras { java: Some(java), ..Extras::default() } }
}

fn refusal(Directive { name, span, argument }: &Directive, text: &str) -> Option<Diagnostic> {
    let argument = &text[argument.range()];
    let problem = if name == "cup2" { Problem::UnsupportedDirective } else { Problem::BadDirective };
    let (cause, cure) = match name.as_str() {
        "cup2" => (
            tr!("`%{name}` is not supported in a generated class", name),
            tr!("use `%cup`, or write `%implements`, `%function`, `%type` and `%eofval` for CUP2"),
        ),
        name if WITH_ARGUMENT.contains(&name) && argument.is_empty() => {
            (tr!("`%{name}` lacks its argument", name), tr!("add it on this line"))
        }
        "ctorarg" if !argument.contains([' ', '\t']) => {
            (tr!("`%{name}` needs a type and a name", name), tr!("write `%ctorarg int size`"))
        }
        "buffer" if !argument.parse().is_ok_and(|size: i32| size > 0) => {
            (tr!("`%{name}` needs a size", name), tr!("write `%buffer 16384`"))
        }
        _ => return None,
    };
    Some(Diagnostic::error(problem, *span, cause).help(cure))
}
