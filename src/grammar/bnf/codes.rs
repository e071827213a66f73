//! The numbers of token classes: those that `%code` gives, then the free ones in order.

use foldhash::HashMap;

use super::directives::TokenCode;
use crate::grammar::spec::{ERROR_CLASS, Emit, Spec};
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::{nearest, tr, visible};

pub(super) fn assign(spec: &mut Spec, codes: &[TokenCode], diagnostics: &mut Vec<Diagnostic>) {
    let key = |name: &str| if spec.caseless { name.to_lowercase() } else { name.to_owned() };
    let mut place_of: HashMap<_, _> =
        spec.tokens.iter().enumerate().rev().map(|(at, token)| (key(&token.name), at)).collect();
    place_of.extend(spec.tokens.iter().enumerate().map(|(at, token)| (token.name.clone(), at)));

    let mut given: HashMap<usize, &TokenCode> = HashMap::default();
    let mut taken: HashMap<u32, &TokenCode> = HashMap::default();
    for code in codes {
        let class = visible(&code.class);
        let Some(&place) = place_of.get(&code.class).or_else(|| place_of.get(&key(&code.class))) else {
            diagnostics.push(unknown_class(spec, code, diagnostics.len()));
            continue;
        };
        if (code.number == 0) != (code.class == ERROR_CLASS) {
            let error = Diagnostic::error(
                Problem::BadTokenCode,
                code.span,
                tr!("{class} cannot have the code {number}", class, number = code.number),
            );
            diagnostics.push(error.help(tr!("errors have 0, and the other classes have numbers from 1")));
        } else if let Some(earlier) = given.insert(place, code).filter(|earlier| earlier.number != code.number) {
            let error = Diagnostic::error(Problem::BadTokenCode, code.span, tr!("{class} has two codes", class));
            diagnostics.push(error.related(earlier.span, tr!("its other code")).help(tr!("remove one of them")));
        } else if let Some(other) = taken.insert(code.number, code).filter(|other| other.class != code.class) {
            let cause = tr!(
                "{class} and {other} share the code {number}",
                class,
                other = visible(&other.class),
                number = code.number
            );
            let warning = Diagnostic::warning(Problem::SharedTokenCode, code.span, cause)
                .related(other.span, tr!("the other class"));
            diagnostics.push(warning.help(tr!("give each its own number, unless a parser need not tell them apart")));
        }
    }
    let mut free = (1..).filter(|number| !taken.contains_key(number));
    for (place, token) in spec.tokens.iter_mut().enumerate().skip(1) {
        token.code = given.get(&place).map(|code| code.number).or_else(|| free.next()).unwrap_or_default();
    }
}

fn unknown_class(spec: &Spec, code: &TokenCode, reported: usize) -> Diagnostic {
    let error = Diagnostic::error(
        Problem::UndefinedClass,
        code.span,
        tr!("`%code` names {class}, which is no token class", class = visible(&code.class)),
    );
    if reported > Diagnostic::MAX_SHOWN {
        return error;
    }
    if spec.rules.iter().any(|rule| rule.name == code.class && rule.action.emit == Emit::Skip) {
        return error.help(tr!("remove this line: a skip rule never reaches the tape, so it takes no code"));
    }
    match nearest(&code.class, spec.tokens.iter().map(|token| token.name.as_str())) {
        Some(known) => error.help(tr!("the nearest class is {known}", known = visible(known))),
        None => error.help(tr!("name a `*` rule, or a terminal of a plain rule")),
    }
}
