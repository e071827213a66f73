//! flex's patterns and macros.
//!
//! flex expands a macro as text in parentheses. That is a mention of a helper here, one helper for
//! each set of flags that the macro is used under, so no text is copied. Where flex leaves the
//! parentheses out, the macro's pieces are spliced in.

use super::class::{bytes, joined_class, range};
use super::parser::{Pair, Rule};
use super::reader::{Flags, Reader};
use crate::grammar::lex::{Assembler, Head, Refusal, opening_of, read_count, refusal, span_of};
use crate::grammar::spec::{Helper, Pattern};
use crate::text::charset::CharSet;
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::ids::HelperId;
use crate::text::{Span, grouped, tr};

const MAX_SPLICED_PIECES: usize = 1_000_000;

impl<'t> Reader<'t> {
    pub(super) fn define(&mut self, definition: Pair<'t>) {
        let mut parts = definition.into_inner();
        let (Some(name), Some(body)) = (parts.next(), parts.next()) else { unreachable!("a definition has two parts") };
        let span = span_of(&name);
        if body.as_str().is_empty() {
            self.outline.refuse(
                Problem::MissingPattern,
                span,
                tr!("`{name}` has no definition", name = name.as_str()),
                tr!("write a pattern after the name"),
            );
        }
        if let Some((earlier, _)) = self.macros.definitions.insert(name.as_str(), (span, body)) {
            let error = Diagnostic::error(
                Problem::ConflictingDefinitions,
                span,
                tr!("the macro `{name}` is defined twice", name = name.as_str()),
            );
            self.outline
                .diagnostics
                .push(error.related(earlier, tr!("first here")).help(tr!("remove or rename one of them")));
        }
    }

    pub(super) fn head(&mut self, pattern: Pair<'t>) -> Result<Head, Refusal> {
        let span = span_of(&pattern);
        let mut pieces = &self.splice(pattern)?[..];
        let at_line_start = pieces.first().is_some_and(|first| first.as_str() == "^");
        pieces = &pieces[usize::from(at_line_start)..];
        let dollar = pieces.last().filter(|last| last.as_str() == "$").map(span_of);
        pieces = &pieces[..pieces.len() - usize::from(dollar.is_some())];
        if let Some(dollar) = dollar.filter(|_| pieces.iter().any(|piece| piece.as_rule() == Rule::slash)) {
            return Err(refusal(
                Problem::MisplacedContext,
                dollar,
                tr!("`$` is a second trailing context"),
                tr!("end the context with `\\n` instead"),
            ));
        }

        let mut helpers = std::mem::take(&mut self.outline.helpers);
        let mut assembler = Assembler::new(&mut helpers);
        let flags = Flags { caseless: self.options.caseless, ..Flags::default() };
        let head = self.assemble(pieces, flags, &mut assembler).and_then(|()| {
            if let Some(dollar) = dollar {
                assembler.dollar(Pattern::Text("\n".into()), dollar)?;
            }
            assembler.finish(at_line_start, pieces.last().map_or(span, span_of))
        });
        self.outline.helpers = helpers;
        head
    }

    pub(super) fn read_mentioned_macros(&mut self) {
        let mut helpers = std::mem::take(&mut self.outline.helpers);
        while let Some((id, body, flags)) = self.macros.unread.pop() {
            let read = self.body(body, flags, Assembler::new(&mut helpers));
            helpers[id.index()].pattern = self.outline.accept(read).unwrap_or(Pattern::NOTHING);
        }
        self.outline.helpers = helpers;
    }

    fn body(&mut self, body: Pair<'t>, flags: Flags, mut assembler: Assembler) -> Result<Pattern, Refusal> {
        let (span, pieces) = (span_of(&body), self.splice(body)?);
        self.assemble(&pieces, flags, &mut assembler)?;
        if let Some(slash) = pieces.iter().find(|piece| piece.as_rule() == Rule::slash) {
            let cure = tr!("move it to the rule, or write `\"/\"` for the character");
            return Err(refusal(
                Problem::MisplacedContext,
                span_of(slash),
                tr!("a macro cannot hold trailing context"),
                cure,
            ));
        }
        Ok(assembler.finish(false, pieces.last().map_or(span, span_of))?.pattern)
    }

    /// The pieces of a pattern, with those of each macro that gets no parentheses in its place.
    fn splice(&mut self, pattern: Pair<'t>) -> Result<Vec<Pair<'t>>, Refusal> {
        let mut waiting: Vec<_> = pattern.into_inner().rev().collect();
        let (mut pieces, mut has_context) = (Vec::new(), false);
        while let Some(piece) = waiting.pop() {
            has_context |= piece.as_rule() == Rule::slash;
            let body = if piece.as_rule() == Rule::mention { Some(self.definition(&piece)?.2) } else { None };
            let is_anchored = |body: &Pair| body.as_str().starts_with('^') || body.as_str().ends_with('$');
            let is_bare = |body: &Pair| self.options.lex || is_anchored(body) || (has_context && waiting.is_empty());
            let Some(body) = body.filter(is_bare) else {
                pieces.push(piece);
                continue;
            };
            self.macros.spliced_pieces += body.as_str().len();
            if self.macros.spliced_pieces > MAX_SPLICED_PIECES {
                let cause = tr!(
                    "{piece} passes the limit of {limit} expanded characters",
                    piece = piece.as_str(),
                    limit = grouped(MAX_SPLICED_PIECES)
                );
                return Err(refusal(
                    Problem::GrammarTooLarge,
                    span_of(&piece),
                    cause,
                    tr!("check that no macro is defined in terms of itself"),
                ));
            }
            waiting.extend(body.into_inner().rev());
        }
        Ok(pieces)
    }

    /// The name, the place and the body of the macro that `mention` names.
    fn definition(&self, mention: &Pair<'t>) -> Result<(&'t str, Span, Pair<'t>), Refusal> {
        let name = mention.clone().into_inner().next().expect("a mention holds a name");
        let Some((span, body)) = self.macros.definitions.get(name.as_str()) else {
            let cure = tr!("define it above the first `%%`, as `{name} PATTERN`", name = name.as_str());
            return Err(self.outline.unknown(
                Problem::UndefinedRule,
                |name| tr!("unknown macro `{name}`", name),
                span_of(&name),
                self.macros.definitions.keys().copied(),
                cure,
            ));
        };
        Ok((name.as_str(), *span, body.clone()))
    }

    fn assemble(
        &mut self,
        mut pieces: &[Pair<'t>],
        mut flags: Flags,
        assembler: &mut Assembler,
    ) -> Result<(), Refusal> {
        let mut outer_flags = Vec::new();
        while let Some(piece) = pieces.split_off_first() {
            let (text, span) = (piece.as_str(), span_of(piece));
            match piece.as_rule() {
                Rule::open => {
                    outer_flags.push(flags);
                    flags = flags.inside(text);
                    assembler.open(span)?;
                }
                Rule::flags => flags = flags.inside(text),
                Rule::close => {
                    flags = outer_flags.pop().unwrap_or(flags);
                    assembler.close(span)?;
                }
                Rule::count => {
                    if text.starts_with('{') && (self.options.posix || self.options.lex) {
                        assembler.bind_alternative();
                    }
                    assembler.repeat(read_count(text, span)?, span)?;
                }
                Rule::bar => assembler.bar(span)?,
                Rule::slash => assembler.slash(span)?,
                Rule::gap | Rule::line_gap if flags.skips_gaps => {}
                Rule::mention => {
                    let helper = self.helper_for(piece, flags, assembler.helpers)?;
                    assembler.operand(Pattern::Mention(helper));
                }
                Rule::class => assembler.operand(Pattern::Class(joined_class(piece, &mut pieces, flags.caseless)?)),
                Rule::character => {
                    for byte in literal(piece, flags) {
                        assembler.operand(byte);
                    }
                }
                _ => assembler.operand(atom(piece, flags)?),
            }
        }
        Ok(())
    }

    fn helper_for(&mut self, mention: &Pair<'t>, flags: Flags, helpers: &mut Vec<Helper>) -> Result<HelperId, Refusal> {
        let (name, span, body) = self.definition(mention)?;
        Ok(*self.macros.helpers.entry((name, flags)).or_insert_with(|| {
            let id = HelperId::new(helpers.len());
            helpers.push(Helper { name: mention.as_str().into(), span, pattern: Pattern::NOTHING });
            self.macros.unread.push((id, body, flags));
            id
        }))
    }
}

/// A pattern for each byte of a character. A repeat after it takes only the last.
fn literal(character: &Pair, flags: Flags) -> impl Iterator<Item = Pattern> + use<> {
    bytes(character).into_iter().map(move |byte| match byte {
        'a'..='z' | 'A'..='Z' if flags.caseless => Pattern::Class(range(byte, byte, true)),
        _ => Pattern::Text(byte.into()),
    })
}

fn atom(piece: &Pair, flags: Flags) -> Result<Pattern, Refusal> {
    let (cause, cure) = match piece.as_rule() {
        Rule::string => {
            return Ok(Pattern::sequence(piece.clone().into_inner().flat_map(|pair| literal(&pair, flags))));
        }
        Rule::dot if flags.dot_takes_all => return Ok(Pattern::Class(CharSet::any())),
        Rule::dot => return Ok(Pattern::Class(CharSet::single('\n').complement())),
        Rule::unclosed if piece.as_str().starts_with('"') => {
            (tr!("this string is not closed"), tr!("add its `\"`, or write `\\\"` for the character"))
        }
        Rule::unclosed => (tr!("this class is not closed"), tr!("add its `]`, or write `\"[\"` for the character")),
        Rule::difference | Rule::union => (
            tr!("this operator must stand between two classes"),
            tr!("write the classes in place, as in `[a-z]{-}[aeiou]`"),
        ),
        Rule::brace => (
            tr!("this brace belongs to no macro or count"),
            tr!("put a blank before an action, or quotes around the character"),
        ),
        _ => (
            tr!("a blank or a comment cannot stand in a pattern"),
            tr!("write `\" \"` for a space; a definition runs to the end of its line, so move a comment to the next"),
        ),
    };
    let problem = if piece.as_rule() == Rule::unclosed { Problem::Unclosed } else { Problem::UnexpectedText };
    Err(refusal(problem, opening_of(piece, 1), cause, cure))
}
