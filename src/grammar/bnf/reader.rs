//! Turns what pest finds in one rule into a tree, and reports what is misplaced.

use foldhash::HashMap;
use pest::iterators::Pair;

use super::parser::Rule;
use super::statements::Statement;
use super::tree::{Alternative, Definition, Item, ItemKind, Mark};
use super::{actions, mistakes};
use crate::grammar::limits::{SymbolCount, too_deep};
use crate::grammar::regex;
use crate::grammar::spec::{Folding, MAX_NESTING, Pattern};
use crate::text::charset::CharSet;
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::ids::ModeId;
use crate::text::{Span, tr, visible};

pub(super) struct Reader<'t, 'd> {
    /// The rule being read, and its name.
    statement: Statement<'t>,
    owner: &'t str,
    /// The name of the last capture in that rule.
    capture: Option<&'t str>,
    /// What `%ignorecase` says, if the file has it.
    folding: Option<Folding>,
    symbol_count: SymbolCount,
    /// The error for the limit on symbols, which ends the reading.
    limit_error: Option<Box<Diagnostic>>,
    /// A class such as `[\p{L}]` is large, and often written many times.
    classes: HashMap<&'t str, Pattern>,
    diagnostics: &'d mut Vec<Diagnostic>,
}

/// How many levels of groups and operators something holds.
type Depth = usize;

impl<'t, 'd> Reader<'t, 'd> {
    pub fn new(folding: Option<Folding>, symbol_count: SymbolCount, diagnostics: &'d mut Vec<Diagnostic>) -> Self {
        Self {
            statement: Statement::default(),
            owner: "",
            capture: None,
            folding,
            symbol_count,
            limit_error: None,
            classes: HashMap::default(),
            diagnostics,
        }
    }

    /// Reads a rule, and fails only past the limit on symbols.
    pub fn definition(
        &mut self,
        statement: Statement<'t>,
        modes: Vec<ModeId>,
    ) -> Result<Definition<'t>, Box<Diagnostic>> {
        let (mark, name, span) = statement.head();
        let mut definition = Definition { mark, name, span, modes, alternatives: Vec::new(), actions: Vec::new() };
        self.statement = statement;
        self.owner = name;
        self.capture = None;
        match statement.measure() {
            Ok(symbols) => {
                let weight = if mark == Mark::Plain { SymbolCount::RULE } else { 1 };
                let cost = (SymbolCount::RULE + weight * symbols).saturating_mul(definition.modes.len());
                self.symbol_count.add(cost, span, name)?;
                self.right_side(&mut definition);
            }
            // The head alone still defines the name, which spares its mentions an error each.
            Err(bracket) => too_deep(bracket, name).add_to(self.diagnostics),
        }
        match self.limit_error.take() {
            Some(error) => Err(error),
            None => Ok(definition),
        }
    }

    fn right_side(&mut self, definition: &mut Definition<'t>) {
        let mut alternatives = Vec::new();
        let mut after_unopened = false;
        for part in self.statement.parts(Rule::rule) {
            let span = self.statement.span_of(&part);
            match part.as_rule() {
                Rule::alternative if after_unopened => after_unopened = false,
                Rule::alternative => alternatives.push(part),
                Rule::action if !definition.actions.is_empty() => {
                    self.report(
                        Problem::BadAction,
                        span,
                        tr!("{owner} has two actions", owner = self.owner),
                        tr!("write one `->`, and commas between the actions"),
                    );
                }
                Rule::action => definition.actions = actions::read(self.statement, part, self.owner, self.diagnostics),
                Rule::unopened => {
                    self.report(
                        Problem::Unopened,
                        span,
                        tr!("this `)` closes no group"),
                        tr!("remove it, or write `\")\"` for the character"),
                    );
                    after_unopened = true;
                }
                _ => {}
            }
        }
        definition.alternatives = self.choice(alternatives).0;
    }

    /// Counts something that costs more than one symbol, and says whether it fits the limit.
    fn fits(&mut self, symbols: usize, span: Span) -> bool {
        if self.limit_error.is_none() {
            self.limit_error = self.symbol_count.add(symbols, span, self.owner).err();
        }
        self.limit_error.is_none()
    }

    fn report(
        &mut self,
        problem: Problem,
        span: Span,
        cause: impl Into<String>,
        cure: impl Into<String>,
    ) -> ItemKind<'t> {
        self.reported(Diagnostic::error(problem, span, cause).help(cure))
    }

    fn reported(&mut self, error: Diagnostic) -> ItemKind<'t> {
        error.add_to(self.diagnostics);
        ItemKind::Mistake
    }

    fn choice(&mut self, pairs: Vec<Pair<'t, Rule>>) -> (Vec<Alternative<'t>>, Depth) {
        let (mut alternatives, mut depth) = (Vec::new(), 0);
        for pair in pairs {
            let (alternative, inner_depth) = self.alternative(pair);
            alternatives.push(alternative);
            depth = depth.max(inner_depth);
        }
        for index in 0..alternatives.len() {
            if let Some(span) =
                alternatives[index].iter().find(|item| item.kind == ItemKind::Ellipsis).map(|item| item.span)
            {
                alternatives[index] = range_between(&alternatives, index).unwrap_or_else(|cause| {
                    let cure = tr!("write `\"a\" | ... | \"z\"`, or `\"a\" <r> | ... | \"z\" <r>`; for any three characters, write `.{3}`");
                    vec![Item { kind: self.report(Problem::BadRange, span, cause, cure), span }]
                });
                let cost = alternatives[index].iter().map(Item::cost_as_copy).sum();
                if !self.fits(cost, span) {
                    break;
                }
            }
        }
        (alternatives, depth)
    }

    fn alternative(&mut self, pair: Pair<'t, Rule>) -> (Alternative<'t>, Depth) {
        let start = self.statement.span_of(&pair).start;
        let mut pairs = pair.into_inner().peekable();
        if pairs.peek().is_none() {
            // The mark goes on the `|`, `(` or `::=` before the gap.
            let before = self.statement.text[..start - self.statement.offset].trim_end_matches([' ', '\t', '\r', '\n']);
            let end = self.statement.offset + before.len();
            let span = Span::new(end - before.chars().next_back().map_or(0, char::len_utf8), end);
            let cause = tr!("an empty alternative in {owner}", owner = self.owner);
            return (
                vec![Item {
                    kind: self.report(
                        Problem::MissingPattern,
                        span,
                        cause,
                        tr!("write `\"\"` for the empty word, or remove the `|`"),
                    ),
                    span,
                }],
                0,
            );
        }
        let (mut items, mut deepest) = (Vec::with_capacity(pairs.len()), 0);
        while pairs.peek().is_some() {
            let prefixes: Vec<_> =
                std::iter::from_fn(|| pairs.next_if(|pair| pair.as_rule() == Rule::prefix)).collect();
            let Some(atom) = pairs.next() else {
                let span = self.statement.span_of(&prefixes[0]);
                let sign = prefixes[0].as_str();
                let cure = tr!("put a pattern after it, or write `\"{sign}\"` for the character", sign);
                items.push(Item {
                    kind: self.report(Problem::MissingPattern, span, tr!("nothing follows this `{sign}`", sign), cure),
                    span,
                });
                break;
            };
            let postfixes: Vec<_> = std::iter::from_fn(|| pairs.next_if(is_postfix)).collect();
            let is_group = matches!(atom.as_rule(), Rule::group | Rule::context | Rule::unless | Rule::capture);
            let (mut item, mut depth) = self.atom(atom);
            // A group and its first operator are one level.
            depth += (prefixes.len() + postfixes.len()).saturating_sub(1) + usize::from(is_group);
            if depth > MAX_NESTING {
                item.kind = self.reported(too_deep(item.span, self.owner));
                depth = 0;
            } else {
                for postfix in postfixes {
                    item = self.repeated(item, postfix);
                }
                for prefix in prefixes.iter().rev() {
                    item = self.prefixed(item, prefix);
                }
            }
            items.push(item);
            deepest = deepest.max(depth);
        }
        (items, deepest)
    }

    fn atom(&mut self, pair: Pair<'t, Rule>) -> (Item<'t>, Depth) {
        let (span, text) = (self.statement.span_of(&pair), pair.as_str());
        let kind = match pair.as_rule() {
            Rule::group | Rule::context | Rule::unless | Rule::capture => return self.group(pair),
            Rule::word if self.capture == Some(text) => ItemKind::Captured,
            Rule::anchor => ItemKind::LineStart,
            Rule::eof => ItemKind::EndOfInput,
            Rule::terminal => {
                let (text, caseless) = mistakes::read_terminal(text, span, self.diagnostics);
                let caseless = caseless || self.folding.is_some();
                // Without case, each character becomes a class of its own.
                self.fits(if caseless { text.len() } else { 0 }, span);
                ItemKind::Terminal { text, caseless }
            }
            Rule::name => ItemKind::Name(text),
            Rule::ellipsis => ItemKind::Ellipsis,
            Rule::dot => ItemKind::Regex(Pattern::Class(CharSet::of_chars("\r\n").complement())),
            Rule::class if text == "[^]" => ItemKind::Regex(Pattern::Class(CharSet::any())),
            Rule::class => self.class(text, span),
            Rule::regex if text == "//" => self.report(
                Problem::MissingPattern,
                span,
                tr!("an empty regex"),
                tr!("start a comment with `#`, or write `\"//\"` for the text"),
            ),
            Rule::regex => self.regex(&text[1..text.len() - 1], Span::new(span.start + 1, span.end - 1)),
            Rule::unclosed => self.reported(mistakes::unclosed(text, span)),
            _ if is_postfix(&pair) => {
                let cure = tr!("put it after a pattern, or write `\"{text}\"` for the text", text = visible(text));
                self.report(
                    Problem::MissingPattern,
                    span,
                    tr!("this `{text}` has nothing to repeat", text = visible(text)),
                    cure,
                )
            }
            _ => self.reported(mistakes::stray(text, span)),
        };
        (Item { kind, span }, 0)
    }

    fn class(&mut self, text: &'t str, span: Span) -> ItemKind<'t> {
        if let Some(class) = self.classes.get(text) {
            return ItemKind::Regex(class.clone());
        }
        let kind = self.regex(text, span);
        if let ItemKind::Regex(class) = &kind {
            self.classes.insert(text, class.clone());
        }
        kind
    }

    fn regex(&mut self, text: &str, span: Span) -> ItemKind<'t> {
        if !self.fits(text.len(), span) {
            return ItemKind::Mistake;
        }
        let read = match regex::Regex::new(text, span.start, self.folding.is_some()) {
            Ok(regex) if !self.fits(regex.cost, span) => return ItemKind::Mistake,
            Ok(mut regex) => {
                if self.folding == Some(Folding::Ascii) {
                    regex.fold_ascii_only();
                }
                regex.to_pattern()
            }
            Err(error) => Err(error),
        };
        match read {
            Ok(pattern) => ItemKind::Regex(pattern),
            Err(error) => self.reported(Diagnostic {
                message: tr!("{cause} (in {owner})", cause = error.message, owner = self.owner),
                ..*error
            }),
        }
    }

    fn group(&mut self, pair: Pair<'t, Rule>) -> (Item<'t>, Depth) {
        let (span, kind_of_group) = (self.statement.span_of(&pair), pair.as_rule());
        let mut parts: Vec<_> = pair.into_inner().collect();
        if parts.pop_if(|last| last.as_rule() == Rule::close).is_none() {
            let cure = tr!("add its `)`, or write `\"(\"` for the character");
            return (
                Item {
                    kind: self.report(
                        Problem::Unclosed,
                        Span::new(span.start, span.start + 1),
                        tr!("this `(` is not closed"),
                        cure,
                    ),
                    span,
                },
                0,
            );
        }
        if kind_of_group == Rule::capture {
            self.capture = Some(parts.remove(0).as_str());
        }
        let (alternatives, depth) = self.choice(parts);
        let kind = match kind_of_group {
            Rule::context => ItemKind::Context(alternatives),
            Rule::unless => ItemKind::Unless(alternatives),
            Rule::capture => ItemKind::Capture(alternatives),
            _ => ItemKind::Group(alternatives),
        };
        (Item { kind, span }, depth)
    }

    fn repeated(&mut self, item: Item<'t>, postfix: Pair<'t, Rule>) -> Item<'t> {
        let operator = self.statement.span_of(&postfix);
        let (min, max) = match postfix.as_rule() {
            Rule::star => (0, None),
            Rule::plus => (1, None),
            Rule::optional => (0, Some(1)),
            _ => {
                // A count too big for its type is also past the limit on states, which reports it.
                let number = |pair: &Pair<Rule>| pair.as_str().parse().unwrap_or(u32::MAX);
                let parts: Vec<_> = postfix.into_inner().collect();
                (number(&parts[0]), parts.last().filter(|last| last.as_rule() == Rule::number).map(number))
            }
        };
        let span = Span::new(item.span.start, operator.end);
        let kind = match max {
            Some(max) if max < min => self.report(
                Problem::BadRepeat,
                operator,
                tr!("this count runs backwards"),
                tr!("write `{{max},{min}}`", max, min),
            ),
            _ if item.kind == ItemKind::Ellipsis => self.report(
                Problem::BadRange,
                span,
                tr!("`...` cannot be repeated"),
                tr!("for any three characters, write `.{3}`"),
            ),
            _ => ItemKind::Repeat { inner: Box::new(item), min, max },
        };
        Item { kind, span }
    }

    fn prefixed(&mut self, item: Item<'t>, prefix: &Pair<'t, Rule>) -> Item<'t> {
        let span = Span::new(self.statement.span_of(prefix).start, item.span.end);
        let kind = match prefix.as_str() {
            _ if item.kind == ItemKind::Ellipsis => self.report(
                Problem::BadRange,
                span,
                tr!("`...` takes no operator"),
                tr!("for any three characters, write `.{3}`"),
            ),
            "!" => ItemKind::Not(Box::new(item)),
            _ => ItemKind::UpTo(Box::new(item)),
        };
        Item { kind, span }
    }
}

fn is_postfix(pair: &Pair<Rule>) -> bool {
    matches!(pair.as_rule(), Rule::star | Rule::plus | Rule::optional | Rule::count)
}

/// The alternative that the `...` at `index` stands for: its neighbours, with a range where they differ.
fn range_between<'t>(alternatives: &[Alternative<'t>], index: usize) -> Result<Alternative<'t>, String> {
    let Some([before, ellipsis, after]) = alternatives.get(index.wrapping_sub(1)..index + 2) else {
        return Err(tr!("`...` needs an alternative on each side").into());
    };
    let [ellipsis] = &ellipsis[..] else { return Err(tr!("`...` must be a whole alternative").into()) };
    let unlike = tr!("the two ends of `...` must differ in one single-character terminal, and in nothing else");
    let differences: Vec<_> = (0..before.len()).filter(|&at| before.get(at) != after.get(at)).collect();
    let at = match differences[..] {
        [at] if before.len() == after.len() => at,
        _ => return Err(unlike.into()),
    };
    let ((first, caseless), (last, _)) = before[at].single_char().zip(after[at].single_char()).ok_or(unlike)?;
    if first > last {
        return Err(tr!(
            "this range runs backwards, from {first} down to {last}",
            first = format!("{first:?}"),
            last = format!("{last:?}")
        ));
    }
    let mut between = before.clone();
    between[at] = Item { kind: ItemKind::Range { first, last, caseless }, span: ellipsis.span };
    Ok(between)
}
