//! From a grammar's classes to the user's own values, checked once so that no lookup can fail.

use std::ops::Index;
use std::{error, fmt};

use foldhash::HashMap;

use super::tokens::Token;
use crate::grammar::spec::Spec;
use crate::text::ids::TokenId;
use crate::text::{nearest, quoted, tr};

/// How many mistakes a message spells out.
const MAX_MISTAKES: usize = 20;

/// A value for every class of a lexer, from [`crate::Lexer::map_classes`]. Index it with that lexer's tokens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ClassMap<T>(Vec<T>);

impl<T> ClassMap<T> {
    pub(crate) fn new<'n>(spec: &Spec, pairs: impl IntoIterator<Item = (&'n str, T)>) -> Result<Self, ClassMapError> {
        let names = || spec.tokens.iter().map(|class| class.name.as_str());
        let indices: HashMap<_, _> = names().zip(0..).collect();
        let mut values: Vec<Option<T>> = names().map(|_| None).collect();
        let mut mistakes = Vec::new();
        for (name, value) in pairs {
            let Some(&index) = indices.get(name) else {
                let bracketed = indices.get_key_value(format!("<{name}>").as_str()).map(|(&known, _)| known);
                let meant = bracketed.or_else(|| nearest(name, names()));
                let cure = meant.map_or(tr!("remove it").into(), |meant| tr!("write {meant}", meant = quoted(meant)));
                mistakes.push(tr!("the grammar has no class {name}; {cure}", cure, name = quoted(name)));
                continue;
            };
            if Option::replace(&mut values[index], value).is_some() {
                mistakes.push(tr!("the class {name} is mapped twice; keep one", name = quoted(name)));
            }
        }
        for (name, _) in names().zip(&values).filter(|(_, value)| value.is_none()) {
            mistakes.push(tr!("the class {name} is not mapped; give it a value", name = quoted(name)));
        }
        if mistakes.is_empty() {
            Ok(Self(values.into_iter().flatten().collect()))
        } else {
            Err(ClassMapError(mistakes))
        }
    }
}

impl<T> Index<TokenId> for ClassMap<T> {
    type Output = T;

    #[inline]
    fn index(&self, class: TokenId) -> &T {
        &self.0[class.index()]
    }
}

impl<T> Index<Token<'_, '_>> for ClassMap<T> {
    type Output = T;

    #[inline]
    fn index(&self, token: Token) -> &T {
        &self[token.class_id()]
    }
}

/// Why some names are not the classes of a grammar, each once.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ClassMapError(Vec<String>);

impl fmt::Display for ClassMapError {
    /// One line for each mistake, with its cure.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (shown, others) = self.0.split_at(self.0.len().min(MAX_MISTAKES));
        f.write_str(&shown.join("\n"))?;
        if others.is_empty() { Ok(()) } else { write!(f, "\n{}", tr!("and {count} more", count = others.len())) }
    }
}

impl error::Error for ClassMapError {}
