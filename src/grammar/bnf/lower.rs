//! Turns the rules of a file into a [`Spec`]: resolves names, and gathers classes and literals.

use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;

use super::directives::Settings;
use super::forms::{self, Form, Tail};
use super::tree::{Alternative, Definition, Item, ItemKind, Mark};
use super::{actions, implicit};
use crate::grammar::parsed::{Extras, Parsed};
use crate::grammar::spec::{
    Conventions, ERROR_CLASS, Emit, Folding, Helper, Notation, Opener, Pattern, Recursion, Rule, Spec,
};
use crate::text::charset::CharSet;
use crate::text::diagnostic::{Diagnostic, Problem, Severity};
use crate::text::ids::{HelperId, ModeId, RuleId, TokenId};
use crate::text::{Span, grouped, nearest, tr};

/// Each character of a `...` in a plain rule is a class of its own, with a state of its own.
const MAX_RANGE_LITERALS: usize = 200_000;

pub(super) fn lower(definitions: Vec<Definition>, settings: &Settings, diagnostics: &mut Vec<Diagnostic>) -> Parsed {
    let definitions = &one_for_each_mode_if_needed(definitions);
    let spec = Spec {
        modes: settings.to_modes(diagnostics),
        caseless: settings.folding.is_some(),
        folding: settings.folding.unwrap_or_default(),
        conventions: Conventions { merges_definitions: true, ..Conventions::default() },
        ..Spec::new(Notation::Bnf)
    };
    let mut lowering = Lowering {
        spec,
        extras: Extras::default(),
        settings,
        diagnostics,
        by_name: IndexMap::new(),
        helper_of: HashMap::default(),
        unfilled: Vec::new(),
        filling: None,
        bad_mentions: Vec::new(),
        token_of: HashMap::default(),
        literals: HashSet::default(),
        range_literals: 0,
        fallbacks: Vec::new(),
    };
    for definition in definitions {
        lowering.declare(definition);
    }
    for definition in definitions {
        lowering.define(definition);
    }
    lowering.finish()
}

/// A mention prefers the definitions of its own mode. Where that can matter, a rule of several modes
/// becomes one for each, so that the first of a definition's modes always decides.
fn one_for_each_mode_if_needed(definitions: Vec<Definition>) -> Vec<Definition> {
    let (mut modes_of, mut differs_by_mode) = (HashMap::default(), HashSet::default());
    for definition in &definitions {
        if *modes_of.entry(definition.name).or_insert(&definition.modes) != &definition.modes {
            differs_by_mode.insert(definition.name);
        }
    }
    let mut items = definitions.iter().flat_map(|definition| definition.alternatives.iter().flatten());
    if !items.any(|item| item.mentions(&|name| differs_by_mode.contains(name))) {
        return definitions;
    }
    let mut copies = Vec::new();
    for definition in &definitions {
        copies.extend(definition.modes.iter().map(|&mode| Definition { modes: vec![mode], ..definition.clone() }));
    }
    copies
}

struct Lowering<'a, 't> {
    spec: Spec,
    extras: Extras,
    settings: &'a Settings<'t>,
    diagnostics: &'a mut Vec<Diagnostic>,
    by_name: IndexMap<&'t str, IndexMap<ModeId, Vec<&'a Definition<'t>>>>,
    /// A name's helper for one mode's definitions, or with `None` for those of all modes.
    helper_of: HashMap<(&'t str, Option<ModeId>), HelperId>,
    unfilled: Vec<(HelperId, Vec<&'a Definition<'t>>)>,
    /// The helper whose pattern is being lowered, if it is not a rule's.
    filling: Option<HelperId>,
    /// Each is an error only if a token or skip rule reaches the helper that holds it.
    bad_mentions: Vec<(Option<HelperId>, Diagnostic)>,
    token_of: HashMap<String, TokenId>,
    literals: HashSet<(TokenId, ModeId, bool)>,
    range_literals: usize,
    /// The rules that are only `""`. They are added last.
    fallbacks: Vec<Rule>,
}

impl<'a, 't> Lowering<'a, 't> {
    fn report(&mut self, problem: Problem, span: Span, cause: impl Into<String>, cure: impl Into<String>) {
        Diagnostic::error(problem, span, cause).help(cure).add_to(self.diagnostics);
    }

    fn declare(&mut self, definition: &'a Definition<'t>) {
        let mut repeated: Option<&Definition> = None;
        for &mode in &definition.modes {
            let alike = self.by_name.entry(definition.name).or_default().entry(mode).or_default();
            match alike.first() {
                Some(first) if first.mark != definition.mark => {
                    let (one, other) = (first.mark.describe(), definition.mark.describe());
                    let cause = tr!("{name} is both {one} and {other}", one, other, name = definition.name);
                    let error = Diagnostic::error(Problem::ConflictingDefinitions, definition.span, cause)
                        .related(first.span, tr!("its first definition"));
                    return self.diagnostics.push(error.help(tr!("give both the same mark, or rename one")));
                }
                first => repeated = repeated.or(first.copied()),
            }
            alike.push(definition);
        }
        // One class may need several definitions, because each has its own actions.
        if let Some(first) = repeated.filter(|first| first.actions.is_empty() && definition.actions.is_empty()) {
            self.extras.remark_repeat(definition.name, definition.span, first.span);
        }
    }

    fn define(&mut self, definition: &'a Definition<'t>) {
        if let (Mark::Plain | Mark::Helper, Some(&(_, span))) = (definition.mark, definition.actions.first()) {
            let cause = tr!(
                "{name} is {kind}, which cannot change the mode",
                name = definition.name,
                kind = definition.mark.describe()
            );
            self.report(
                Problem::BadAction,
                span,
                cause,
                tr!("move `->` to the end of a token rule (`*`) or a skip rule (`-`)"),
            );
        }
        match definition.mark {
            Mark::Plain => {
                for item in definition.alternatives.iter().flatten() {
                    item.each_part(&mut |part| self.define_plain_item(part, definition));
                }
            }
            Mark::Helper => {
                self.helper(definition.name, definition.modes[0]);
            }
            Mark::Skip => self.define_rules(definition, Emit::Skip),
            Mark::Token if definition.name == ERROR_CLASS => self.define_rules(definition, Emit::Error),
            Mark::Token => {
                let token = self.token(definition.name);
                self.define_rules(definition, Emit::Symbol(token));
            }
        }
    }

    fn token(&mut self, name: &str) -> TokenId {
        *self.token_of.entry(name.to_owned()).or_insert_with(|| self.spec.add_token(name))
    }

    fn define_plain_item(&mut self, item: &Item<'t>, owner: &Definition<'t>) {
        match &item.kind {
            ItemKind::Terminal { text, caseless } => self.define_literal(text, *caseless, item.span, &owner.modes),
            &ItemKind::Range { first, last, caseless } => {
                self.range_literals += last as usize - first as usize;
                if self.range_literals > MAX_RANGE_LITERALS {
                    let cause = tr!(
                        "{name} passes the limit of {limit} literals from ranges",
                        name = owner.name,
                        limit = grouped(MAX_RANGE_LITERALS)
                    );
                    return self.report(
                        Problem::GrammarTooLarge,
                        item.span,
                        cause,
                        tr!("make the range one class: mark its rule with `*`"),
                    );
                }
                for c in first..last {
                    self.define_literal(&c.to_string(), caseless, item.span, &owner.modes);
                }
            }
            ItemKind::Name(name) if !self.by_name.contains_key(name) && !self.is_built_in(name) => {
                let warning = self.undefined(name, item.span, owner);
                Diagnostic { severity: Severity::Warning, ..warning }.add_to(self.diagnostics);
            }
            ItemKind::Name(_) | ItemKind::Group(_) | ItemKind::Repeat { .. } | ItemKind::Mistake => {}
            _ => self.report(
                Problem::PatternInPlainRule,
                item.span,
                tr!(
                    "{name} is a plain rule, which lists literal tokens and cannot hold this pattern",
                    name = owner.name
                ),
                tr!(
                    "write `*{name} ::=` for a token, `-{name} ::=` to skip it, or `+{name} ::=` for a helper",
                    name = owner.name
                ),
            ),
        }
    }

    fn define_literal(&mut self, text: &str, caseless: bool, span: Span, modes: &[ModeId]) {
        if text.is_empty() {
            return;
        }
        let mut namesakes = self.by_name.get(text).into_iter().flat_map(IndexMap::values);
        if self.is_built_in(text) || namesakes.any(|alike| alike[0].mark == Mark::Token) {
            let cause = tr!(
                "the literal \"{text}\" spells the name of the class {text}, so a tape could not tell them apart",
                text
            );
            let cure = tr!(
                "to mention the rule, remove the quotes; to match this text, put it in a token rule with another name"
            );
            return self.report(Problem::NameClash, span, cause, cure);
        }
        let token = self.token(text);
        let modes: Vec<_> =
            modes.iter().copied().filter(|&mode| self.literals.insert((token, mode, caseless))).collect();
        if !modes.is_empty() {
            let pattern = self.terminal(text, caseless);
            self.spec.rules.push(Rule { modes, pattern, ..Rule::literal(text, span, false, token) });
        }
    }

    /// Whether the class exists without a rule: that of errors, and those of `%indent`.
    fn is_built_in(&self, name: &str) -> bool {
        name == ERROR_CLASS || self.settings.indent.as_ref().is_some_and(|indent| indent.classes.contains(&name))
    }

    /// `a | b | c (?= d) | e` gives three rules: `a | b`, `c` with its trailing context, and `e`.
    fn define_rules(&mut self, definition: &'a Definition<'t>, emit: Emit) {
        let Definition { name, span, .. } = *definition;
        if name != ERROR_CLASS && self.is_built_in(name) {
            let cause = tr!("{name} is a class of `%indent`, so no rule can define it", name);
            self.report(Problem::ConflictingDefinitions, span, cause, tr!("remove this rule, or rename it"));
        }
        let action = actions::lower(definition, emit, self.settings, self.diagnostics);
        let model =
            Rule { action, modes: definition.modes.clone(), ..Rule::new(name, span, Pattern::NOTHING, Emit::Skip) };
        for run in definition.alternatives.chunk_by(|one, next| Form::of(one).is_plain() && Form::of(next).is_plain()) {
            if !Form::of(&run[0]).is_plain() {
                self.define_form(&run[0], definition, model.clone());
                continue;
            }
            let rule = Rule { pattern: self.choice(run, definition), ..model.clone() };
            if rule.pattern == Pattern::EMPTY
                && definition.alternatives.len() == 1
                && !rule.action.mode_changes.is_empty()
            {
                self.fallbacks.push(rule);
            } else {
                self.spec.rules.push(rule);
            }
        }
    }

    /// Completes `rule` with an alternative that is more than a pattern.
    fn define_form(&mut self, alternative: &Alternative<'t>, owner: &Definition<'t>, mut rule: Rule) {
        let (form, span) = (Form::of(alternative), alternative[0].span);
        if form.body.is_empty() && !matches!(form.tail, Tail::AtEnd) {
            let (cause, example) = match form.tail {
                Tail::FollowedBy(_) => {
                    (tr!("nothing comes before this trailing context in {name}", name = owner.name), "\"x\" (?= \"y\")")
                }
                Tail::NotFollowedBy(_) => {
                    (tr!("nothing comes before this look-ahead in {name}", name = owner.name), "\"x\" (?! \"y\")")
                }
                _ => (tr!("nothing follows this `^` in {name}", name = owner.name), "^ \"x\""),
            };
            let cure = tr!("give the token a pattern of its own, as in `{example}`", example);
            self.report(Problem::MisplacedContext, span, cause, cure);
        }
        rule.at_line_start = form.at_line_start;
        if form.at_line_start {
            self.spec.line_ends = CharSet::of_chars("\r\n");
        }
        if !matches!(form.tail, Tail::AtEnd | Tail::Closer(..)) {
            rule.pattern = self.sequence(form.body, owner);
        }
        match form.tail {
            Tail::None => {}
            Tail::AtEnd => self.fire_at_end(&rule, span),
            Tail::FollowedBy(context) => rule.context = Some(self.choice(context, owner)),
            Tail::NotFollowedBy(unless) => rule.unless = Some(self.choice(unless, owner)),
            Tail::Closer(closer, at) => {
                let ItemKind::Capture(capture) = &form.body[at].kind else {
                    unreachable!("that is the capture's index")
                };
                let (before, capture) = (self.sequence(&form.body[..at], owner), self.choice(capture, owner));
                rule.pattern = Opener::pattern(before, capture, self.sequence(&form.body[at + 1..], owner));
                match forms::closer_parts(closer, owner.name) {
                    Ok(parts) => rule.closer = Some(parts),
                    Err(error) => error.add_to(self.diagnostics),
                }
            }
        }
        self.spec.rules.push(rule);
    }

    /// Makes `rule`, which is added next, the one for the end of the input in its modes.
    fn fire_at_end(&mut self, rule: &Rule, span: Span) {
        for mode in &rule.modes {
            let mode = &mut self.spec.modes[mode.index()];
            match mode.at_end {
                None => mode.at_end = Some(RuleId::new(self.spec.rules.len())),
                Some(earlier) => {
                    let cause = tr!("mode {name} has two rules for `<<EOF>>`", name = mode.name);
                    let error = Diagnostic::error(Problem::ConflictingDefinitions, span, cause);
                    let error = error.related(self.spec.rules[earlier.index()].span, tr!("the other one"));
                    error.help(tr!("keep one for each mode")).add_to(self.diagnostics);
                }
            }
        }
    }

    fn terminal(&self, text: &str, caseless: bool) -> Pattern {
        if !caseless {
            return Pattern::Text(text.into());
        }
        Pattern::sequence(text.chars().map(|c| Pattern::Class(self.in_any_case(&CharSet::single(c)))))
    }

    fn in_any_case(&self, set: &CharSet) -> CharSet {
        match self.spec.folding {
            Folding::Unicode => set.caseless(),
            Folding::Ascii => set.ascii_caseless(),
        }
    }

    fn choice(&mut self, alternatives: &[Alternative<'t>], owner: &Definition<'t>) -> Pattern {
        Pattern::choice(alternatives.iter().map(|items| self.sequence(items, owner)))
    }

    fn sequence(&mut self, items: &[Item<'t>], owner: &Definition<'t>) -> Pattern {
        Pattern::sequence(items.iter().map(|item| self.pattern(item, owner)))
    }

    fn pattern(&mut self, item: &Item<'t>, owner: &Definition<'t>) -> Pattern {
        match &item.kind {
            ItemKind::Terminal { text, caseless } => self.terminal(text, *caseless),
            &ItemKind::Range { first, last, caseless } => {
                let range = CharSet::of_ranges([(first, last)]);
                Pattern::Class(if caseless { self.in_any_case(&range) } else { range })
            }
            ItemKind::Regex(pattern) => pattern.clone(),
            ItemKind::Name(name) => self.mention(name, item.span, owner),
            ItemKind::Group(alternatives) => self.choice(alternatives, owner),
            ItemKind::Repeat { inner, min, max } => self.pattern(inner, owner).repeat(*min, *max),
            ItemKind::Not(inner) => self.pattern(inner, owner).negated(),
            ItemKind::UpTo(inner) => self.pattern(inner, owner).up_to_earliest(),
            _ => {
                if let Some(error) = forms::misplaced(item, owner.name) {
                    error.add_to(self.diagnostics);
                }
                Pattern::EMPTY
            }
        }
    }

    fn mention(&mut self, name: &'t str, span: Span, owner: &Definition<'t>) -> Pattern {
        let error = match self.helper(name, owner.modes[0]) {
            Some(helper) => return Pattern::Mention(helper),
            None => match self.by_name.get(name).map(|modes| modes.get(&owner.modes[0]).unwrap_or(&modes[0])[0]) {
                Some(plain) => Diagnostic::error(
                    Problem::MentionsPlainRule,
                    span,
                    tr!("{owner} reaches {name}, which is a plain rule", name, owner = owner.name),
                )
                .related(plain.span, tr!("each terminal of a plain rule is a token of its own"))
                .help(tr!("write `+{name} ::=` to make it a helper", name)),
                None => self.undefined(name, span, owner),
            },
        };
        // Once the list is full, keep one for each helper: whether a rule reaches it decides if the build fails.
        let is_new_holder = self.bad_mentions.last().is_none_or(|last| last.0 != self.filling);
        if self.bad_mentions.len() < Diagnostic::MAX_KEPT || is_new_holder {
            self.bad_mentions.push((self.filling, error));
        }
        Pattern::NOTHING
    }

    fn undefined(&self, name: &str, span: Span, owner: &Definition) -> Diagnostic {
        let mark = if owner.mark == Mark::Plain { "" } else { "+" };
        let error = Diagnostic::error(
            Problem::UndefinedRule,
            span,
            tr!("{owner} mentions {mention}, which is not defined", mention = name, owner = owner.name),
        );
        let is_shown = self.diagnostics.len() + self.bad_mentions.len() < Diagnostic::MAX_SHOWN;
        let bare = |name: &'t str| &name[1..name.len() - 1];
        match nearest(&name[1..name.len() - 1], self.by_name.keys().copied().map(bare).take_while(|_| is_shown)) {
            Some(known) => Diagnostic {
                message: tr!("{cause} (the nearest name is <{known}>)", known, cause = error.message),
                ..error
            }
            .help(tr!("write <{known}>, or define it with `{mark}{name} ::= …`", known, mark, name)),
            None => error.help(tr!("define it with `{mark}{name} ::= …`", mark, name)),
        }
    }

    /// The helper that `name` means in `mode`: that mode's definitions, or else those of all others.
    fn helper(&mut self, name: &'t str, mode: ModeId) -> Option<HelperId> {
        let modes = self.by_name.get(name)?;
        let is_alike_in_all =
            modes.values().all(|alike| std::ptr::eq(alike[0], modes[0][0]) && alike.len() == modes[0].len());
        let scope =
            if is_alike_in_all { modes.keys().next().copied() } else { modes.contains_key(&mode).then_some(mode) };
        if let Some(&helper) = self.helper_of.get(&(name, scope)) {
            return Some(helper);
        }
        let in_scope =
            modes.iter().filter(|(mode, _)| scope.is_none_or(|scope| scope == **mode)).flat_map(|entry| entry.1);
        let definitions: Vec<_> = in_scope.copied().filter(|definition| definition.mark != Mark::Plain).collect();
        let helper = HelperId::new(self.spec.helpers.len());
        self.spec.helpers.push(Helper {
            name: name.into(),
            span: definitions.first()?.span,
            pattern: Pattern::NOTHING,
        });
        self.helper_of.insert((name, scope), helper);
        self.unfilled.push((helper, definitions));
        Some(helper)
    }

    fn fill(&mut self, helper: HelperId, definitions: &[&'a Definition<'t>]) {
        self.filling = Some(helper);
        let mut alternatives = Vec::new();
        for definition in definitions {
            for items in &definition.alternatives {
                let form = Form::of(items);
                if form.is_plain() || definition.mark == Mark::Helper {
                    alternatives.push(self.sequence(items, definition));
                    continue;
                }
                let cause =
                    tr!("{name} has {form}, but a rule reaches it", name = definition.name, form = form.describe());
                let error = Diagnostic::error(Problem::MisplacedContext, items[items.len() - 1].span, cause);
                self.diagnostics.push(error.help(tr!("move the pattern alone into a helper, and mention that")));
            }
        }
        self.spec.helpers[helper.index()].pattern = Pattern::choice(alternatives);
    }

    fn finish(mut self) -> Parsed {
        while let Some((helper, definitions)) = self.unfilled.pop() {
            self.fill(helper, &definitions);
        }
        // A rule that others mention is its helper, so a left-linear one is not built twice.
        let helper_at: HashMap<_, _> =
            self.spec.helpers.iter().enumerate().map(|(at, helper)| (helper.span, at)).collect();
        for rule in &mut self.spec.rules {
            if let Some(&at) = helper_at.get(&rule.span).filter(|&&at| self.spec.helpers[at].pattern == rule.pattern) {
                rule.pattern = Pattern::Mention(HelperId::new(at));
            }
        }
        if let Some(indent) = &self.settings.indent {
            implicit::add_layout(&mut self.spec, indent, &self.settings.brackets);
        }
        for rule in &self.fallbacks {
            implicit::add_fallback(&mut self.spec, rule);
        }
        if !self.bad_mentions.is_empty() {
            let recursion = Recursion::of(&self.spec);
            for (holder, mut error) in self.bad_mentions {
                if holder.is_some_and(|helper| !recursion.is_reached(helper)) {
                    error.severity = Severity::Warning;
                }
                error.add_to(self.diagnostics);
            }
        }
        Parsed { spec: self.spec, extras: self.extras }
    }
}
