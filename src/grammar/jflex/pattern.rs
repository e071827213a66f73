//! JFlex's patterns, in rules and in macros.

use foldhash::HashSet;

use super::class::{self, line_ends};
use super::macros::{Meaning, name_in};
use super::parser::{Pair, Rule};
use super::reader::Reader;
use crate::grammar::lex::{Assembler, Head, Prefix, Refusal, read_count, refusal, span_of};
use crate::grammar::spec::{Helper, Pattern};
use crate::text::charset::CharSet;
use crate::text::diagnostic::Problem;
use crate::text::ids::HelperId;
use crate::text::{Span, tr};

impl<'t> Reader<'t> {
    pub(super) fn define_macros(&mut self, rules: &[Pair<'t>]) {
        const ANY_WAY: &[Rule] = &[Rule::mention, Rule::class_mention];
        let reached = |ways| -> HashSet<usize> {
            let starts = rules.iter().flat_map(|rule| self.macros.mentioned_in(rule, ways)).collect();
            self.macros.reached_from(starts, ways).into_iter().collect()
        };
        let (used, used_as_patterns) = (reached(ANY_WAY), reached(&[Rule::mention]));
        for index in self.macros.reached_from((0..self.macros.all.len()).collect(), ANY_WAY) {
            let (name, is_used) = (self.macros.all[index].name.clone(), used.contains(&index));
            let pattern = match self.pattern_of_macro(index) {
                // JFlex follows the mentions only of a macro that is used.
                Err(mistake)
                    if !is_used && matches!(mistake.problem, Problem::UndefinedRule | Problem::RecursiveMacro) =>
                {
                    Ok(Pattern::Class(CharSet::default()))
                }
                read => read,
            };
            let Some(pattern) = self.outline.accept(pattern) else {
                self.macros.all[index].meaning = Meaning::Refused;
                continue;
            };
            let members = self.members_of_macro(index, &pattern);
            let helper = (members.is_none() || !is_used || used_as_patterns.contains(&index)).then(|| {
                self.outline.helpers.push(Helper {
                    name: format!("{{{}}}", name.as_str()),
                    span: span_of(&name),
                    pattern,
                });
                HelperId::new(self.outline.helpers.len() - 1)
            });
            self.macros.all[index].meaning = Meaning::Read { helper, members };
        }
    }

    /// A macro is a class if its `pattern` is one, or is another macro that is.
    fn members_of_macro(&self, index: usize, pattern: &Pattern) -> Option<CharSet> {
        match pattern {
            Pattern::Class(members) => Some(members.clone()),
            Pattern::Mention(_) => {
                let mut pieces = self.macros.all[index].body.clone().into_inner();
                self.members(&pieces.find(|piece| piece.as_rule() == Rule::mention)?).ok()
            }
            _ => None,
        }
    }

    fn pattern_of_macro(&mut self, index: usize) -> Result<Pattern, Refusal> {
        let (name, body) = (span_of(&self.macros.all[index].name), self.macros.all[index].body.clone());
        let anchor =
            body.clone().into_inner().find(|piece| matches!(piece.as_rule(), Rule::caret | Rule::dollar | Rule::slash));
        match anchor {
            Some(anchor) => Err(refusal(
                if anchor.as_rule() == Rule::slash { Problem::MisplacedContext } else { Problem::MisplacedAnchor },
                span_of(&anchor),
                tr!("a macro cannot hold `{anchor}`", anchor = anchor.as_str()),
                tr!("move it to the rule, or put quotes around the character"),
            )),
            None => self.head(body, name).map(|head| head.pattern),
        }
    }

    /// `place` is where to point if the pattern is empty.
    pub(super) fn head(&mut self, pattern: Pair<'t>, place: Span) -> Result<Head, Refusal> {
        let mut helpers = std::mem::take(&mut self.outline.helpers);
        let head = self.assemble(pattern, place, Assembler::new(&mut helpers));
        self.outline.helpers = helpers;
        head
    }

    fn assemble(&self, pattern: Pair<'t>, mut span: Span, mut assembler: Assembler) -> Result<Head, Refusal> {
        let mut pieces = pattern.into_inner().peekable();
        let at_line_start = pieces.next_if(|piece| piece.as_rule() == Rule::caret).is_some();
        while let Some(piece) = pieces.next() {
            span = span_of(&piece);
            match piece.as_rule() {
                Rule::open => assembler.open(span)?,
                Rule::close => assembler.close(span)?,
                Rule::bar => assembler.bar(span)?,
                Rule::slash => assembler.slash(span)?,
                Rule::not => assembler.prefix(Prefix::Not, span)?,
                Rule::up_to => assembler.prefix(Prefix::UpTo, span)?,
                Rule::dollar if pieces.peek().is_none() => assembler.dollar(line_break(), span)?,
                Rule::count => match read_count(piece.as_str(), span)? {
                    (min, None) if piece.as_str().len() > 1 => {
                        let cure = tr!("write `x{{min}} x*`", min);
                        return Err(refusal(
                            Problem::BadRepeat,
                            span,
                            tr!("a count needs an upper bound in JFlex"),
                            cure,
                        ));
                    }
                    bounds => assembler.repeat(bounds, span)?,
                },
                Rule::unclosed_comment => {}
                _ => assembler.operand(self.atom(&piece)?),
            }
        }
        assembler.finish(at_line_start, span)
    }

    fn atom(&self, piece: &Pair<'t>) -> Result<Pattern, Refusal> {
        let caseless = self.outline.caseless;
        Ok(match piece.as_rule() {
            Rule::dot => Pattern::Class(line_ends().complement()),
            Rule::line_break => line_break(),
            Rule::class => Pattern::Class(class::class(piece, |named| self.members(named))?),
            Rule::predefined => Pattern::Class(self.members(piece)?),
            Rule::mention => match self.meaning(piece)? {
                &Meaning::Read { helper: Some(helper), .. } => Pattern::Mention(helper),
                _ => Pattern::Class(self.members(piece)?),
            },
            Rule::caret | Rule::dollar => {
                let cure = tr!("`^` comes first in a rule and `$` last; put quotes around the character");
                return Err(refusal(
                    Problem::MisplacedAnchor,
                    span_of(piece),
                    tr!("`{piece}` cannot stand inside a pattern", piece = piece.as_str()),
                    cure,
                ));
            }
            _ => match class::text(piece)? {
                Some(text) if caseless => Pattern::caseless(&text),
                Some(text) => Pattern::Text(text),
                None => Pattern::NOTHING,
            },
        })
    }

    /// The members of a predefined class, or of a macro.
    fn members(&self, named: &Pair<'t>) -> Result<CharSet, Refusal> {
        let text = named.as_str();
        let refuse = |cause, cure| refusal(Problem::BadCharacterClass, span_of(named), cause, cure);
        if named.as_rule() != Rule::predefined {
            return match self.meaning(named)? {
                Meaning::Read { members, .. } => members.clone().ok_or_else(|| {
                    let cure = tr!("define it as one class, in brackets, or join it to this one with `|`");
                    refuse(tr!("the macro {text} is no class, so it cannot stand in a class", text), cure)
                }),
                _ => Ok(CharSet::default()),
            };
        }
        let set = self.unicode.class(text).ok_or_else(|| {
            let cure =
                tr!("use a general category, a script, a binary property, a break class, or a block's full name");
            refuse(tr!("the property `{text}` is not supported", text), cure)
        })?;
        let set = if self.outline.caseless && text[..2].eq_ignore_ascii_case(r"\p") { set.caseless() } else { set };
        Ok(if matches!(&text[..2], r"\D" | r"\S" | r"\W" | r"\P") { set.complement() } else { set })
    }

    fn meaning(&self, mention: &Pair<'t>) -> Result<&Meaning, Refusal> {
        let (name, names) = (name_in(mention), &self.macros.by_name);
        let Some(&index) = names.get(name.as_str()) else {
            let cure = tr!("define it between the two `%%`, as `{name} = PATTERN`", name = name.as_str());
            return Err(self.outline.unknown(
                Problem::UndefinedRule,
                |name| tr!("unknown macro `{name}`", name),
                span_of(&name),
                names.keys().copied(),
                cure,
            ));
        };
        match &self.macros.all[index].meaning {
            Meaning::Unread => Err(refusal(
                Problem::RecursiveMacro,
                span_of(&self.macros.all[index].name),
                tr!("the macro {name} is defined in terms of itself", name = format!("{{{}}}", name.as_str())),
                tr!("repeat with `*` or `+`; for text that nests, use a state"),
            )),
            meaning => Ok(meaning),
        }
    }
}

fn line_break() -> Pattern {
    Pattern::choice([Pattern::Text("\r\n".into()), Pattern::Class(line_ends())])
}
