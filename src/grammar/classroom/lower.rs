//! Turns words and grammars into a [`Spec`], with one helper for each non-terminal.
//!
//! With `<S> ::= a<ID> | 0<NUM>`, the word `0` ends in `<NUM>`, so that is its class. To mark where
//! words end, the non-terminals that `S` reaches through last symbols close their final alternatives
//! with [`Pattern::EndAs`]. One that is also used inside a word, or by a named start, gets a second
//! helper without that.

use foldhash::HashMap;
use indexmap::IndexSet;

use super::grammars::{Grammars, Symbol};
use crate::grammar::context_free;
use crate::grammar::parsed::{Extras, Parsed};
use crate::grammar::piece::Piece;
use crate::grammar::spec::{
    Conventions, ERROR_CLASS, Emit, Helper, Mode, Notation, Pattern, Rule, Spec, useless_helpers,
};
use crate::text::charset::CharSet;
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::ids::{HelperId, RuleId, TokenId};
use crate::text::{Span, tr};

/// What a helper does with a word that ends in it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    NamesClass,
    Plain,
}

pub(super) fn lower(
    words: &[Piece],
    grammars: &Grammars,
    starts: &[usize],
    diagnostics: &mut Vec<Diagnostic>,
) -> Parsed {
    let mut lowering = Lowering { grammars, spelling_aids: spelling_aids(grammars), helpers: IndexSet::new() };
    // The pattern of each class. Under an `S`, the first class gets the whole grammar and the others get
    // nothing: their words come to them through `EndAs`.
    let mut classes: Vec<Option<Pattern>> = vec![None; grammars.all.len()];
    for &start in starts {
        let role = if grammars.is_usual_start(start) { Role::NamesClass } else { Role::Plain };
        let reached = lowering.reach(start, role);
        let ends: Vec<_> = reached.into_iter().filter(|&place| lowering.ends_words(place)).collect();
        for &place in &ends {
            classes[place] = Some(Pattern::NOTHING);
        }
        classes[ends.into_iter().min().unwrap_or(start)] = Some(lowering.mention(start, role));
    }
    for place in 0..grammars.all.len() {
        if lowering.helper(place, Role::Plain).is_none() {
            lowering.helpers.insert((place, Role::Plain));
        }
    }

    let mut spec = Spec::new(Notation::Classroom);
    spec.modes.push(Mode::main());
    spec.conventions = Conventions {
        has_start_symbols: true,
        reader_reports_useless_rules: true,
        lists_tokens: Some(context_free::IN_CLASSROOM),
        ..Conventions::default()
    };
    let mut extras = Extras::default();
    let rule_of = add_rules(&mut spec, &mut extras, words, grammars, classes, diagnostics);
    spec.helpers = lowering.helpers.iter().map(|&(place, role)| lowering.build(place, role, &rule_of)).collect();
    for (helper, &(place, role)) in lowering.helpers.iter().enumerate() {
        if role == Role::NamesClass {
            spec.shared_helpers.insert(HelperId::new(helper), rule_of.get(&place).copied());
        }
    }
    for rule in grammars.all.values() {
        for &head in &rule.later_heads {
            extras.remark_repeat(&rule.label, head, rule.span);
        }
    }
    diagnostics.extend(useless_helpers(&spec));
    context_free::doubt(&spec, diagnostics);
    Parsed { spec, extras }
}

/// Adds the words and the classes in the order of the file. Returns the rule of each class.
fn add_rules(
    spec: &mut Spec,
    extras: &mut Extras,
    words: &[Piece],
    grammars: &Grammars,
    classes: Vec<Option<Pattern>>,
    diagnostics: &mut Vec<Diagnostic>,
) -> HashMap<usize, RuleId> {
    let classes = classes.into_iter().enumerate().filter_map(|(place, pattern)| Some((place, pattern?)));
    let mut entries: Vec<_> = classes
        .map(|class| (grammars.all[class.0].span, grammars.all[class.0].label.as_str(), Some(class)))
        .chain(words.iter().map(|word| (word.span(), word.text, None)))
        .collect();
    entries.sort_by_key(|entry| entry.0);

    let mut known = HashMap::from_iter([(ERROR_CLASS, (TokenId::ERROR, false, Span::default()))]);
    let mut rule_of = HashMap::default();
    for (span, name, class) in entries {
        let (token, is_word, first) =
            *known.entry(name).or_insert_with(|| (spec.add_token(name), class.is_none(), span));
        match class {
            _ if is_word != class.is_none() => diagnostics.push(
                Diagnostic::error(
                    Problem::NameClash,
                    span,
                    tr!("{name} is both a reserved word and the name of a class", name),
                )
                .help(tr!("a tape could not tell them apart: remove the word, or rename the rule")),
            ),
            Some((place, pattern)) => {
                rule_of.insert(place, RuleId::new(spec.rules.len()));
                let emit = if token == TokenId::ERROR { Emit::Error } else { Emit::Symbol(token) };
                spec.rules.push(Rule::new(name, span, pattern, emit));
            }
            None if span == first => spec.rules.push(Rule::literal(name, span, false, token)),
            None => extras.remark_repeat(&tr!("the word {name}", name), span, first),
        }
    }
    rule_of
}

/// For each non-terminal, whether it only spells parts of others' words, as `<letter>` does.
///
/// Such a rule lists terminals, and stands beside another non-terminal. It names no class.
fn spelling_aids(grammars: &Grammars) -> Vec<bool> {
    let mut has_company = vec![false; grammars.all.len()];
    for alternative in grammars.all.values().flat_map(|rule| &rule.alternatives) {
        let mentions = || alternative.iter().filter_map(Symbol::mention);
        if mentions().nth(1).is_some() {
            for target in mentions() {
                has_company[target] = true;
            }
        }
    }
    let is_text = |symbols: &Vec<Symbol>| !symbols.is_empty() && symbols.iter().all(|each| each.mention().is_none());
    grammars.all.values().zip(has_company).map(|(rule, has)| has && rule.alternatives.iter().all(is_text)).collect()
}

struct Lowering<'g, 't> {
    grammars: &'g Grammars<'t>,
    spelling_aids: Vec<bool>,
    /// The non-terminal and the role of each helper.
    helpers: IndexSet<(usize, Role)>,
}

impl Lowering<'_, '_> {
    /// The role of the non-terminal at `at` in an alternative of a helper whose role is `role`.
    fn role_at(&self, symbols: &[Symbol], at: usize, role: Role) -> Role {
        if at + 1 == symbols.len() && self.hands_on(symbols) { role } else { Role::Plain }
    }

    /// Whether the word goes on in another rule after this alternative.
    fn hands_on(&self, symbols: &[Symbol]) -> bool {
        symbols.last().and_then(Symbol::mention).is_some_and(|target| !self.spelling_aids[target])
    }

    fn ends_words(&self, place: usize) -> bool {
        self.grammars.all[place].alternatives.iter().any(|symbols| !self.hands_on(symbols))
    }

    /// Adds the helpers that a start needs, and returns the non-terminals that may name a class.
    fn reach(&mut self, start: usize, role: Role) -> Vec<usize> {
        let first_new = self.helpers.len();
        let mut stack = vec![(start, role)];
        while let Some((place, role)) = stack.pop() {
            if self.helpers.insert((place, role)) {
                for symbols in self.grammars.all[place].alternatives.iter().rev() {
                    let mentions = (0..symbols.len()).filter_map(|at| Some((at, symbols[at].mention()?)));
                    stack.extend(mentions.map(|(at, target)| (target, self.role_at(symbols, at, role))));
                }
            }
        }
        self.helpers[first_new..].iter().filter(|helper| helper.1 == Role::NamesClass).map(|helper| helper.0).collect()
    }

    /// Only an unreachable rule can want a role that has no helper, and any other does for it.
    fn helper(&self, place: usize, role: Role) -> Option<HelperId> {
        [role, Role::NamesClass].iter().find_map(|&role| self.helpers.get_index_of(&(place, role))).map(HelperId::new)
    }

    fn mention(&self, place: usize, role: Role) -> Pattern {
        Pattern::Mention(self.helper(place, role).expect("every non-terminal has a helper"))
    }

    fn build(&self, place: usize, role: Role, rule_of: &HashMap<usize, RuleId>) -> Helper {
        let rule = &self.grammars.all[place];
        let alternative = |symbols: &Vec<Symbol>| {
            let mut parts = Vec::with_capacity(2);
            for (at, &symbol) in symbols.iter().enumerate() {
                match (symbol, parts.last_mut()) {
                    (Symbol::Terminal(c, last), Some(Pattern::Text(text))) if c == last => text.push(c),
                    (Symbol::Terminal(c, last), _) if c == last => parts.push(Pattern::Text(c.into())),
                    (Symbol::Terminal(first, last), _) => {
                        parts.push(Pattern::Class(CharSet::of_ranges([(first, last)])))
                    }
                    (Symbol::Mention(target), _) => parts.push(self.mention(target, self.role_at(symbols, at, role))),
                }
            }
            if role == Role::NamesClass && !self.hands_on(symbols) {
                parts.extend(rule_of.get(&place).copied().map(Pattern::EndAs));
            }
            Pattern::sequence(parts)
        };
        let pattern = Pattern::choice(rule.alternatives.iter().map(alternative));
        Helper { name: rule.label.clone(), span: rule.span, pattern }
    }
}
