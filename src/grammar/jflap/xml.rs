//! XML within limits, whose elements know their places in the file.

use roxmltree::{Document, Error, Node, ParsingOptions};

use crate::grammar::limits::{MAX_SYMBOLS, too_many_symbols};
use crate::grammar::spec::MAX_NESTING;
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::{Span, first_chars, msgid, shortened, tr, translated, verbatim};

/// The most attributes of one element, and namespaces of one file. The parser compares each with each.
const MAX_ATTRIBUTES: usize = 64;
const SAVE_AGAIN: &str = msgid!("open the file in JFLAP, and save it again");

pub(super) struct Xml<'t> {
    document: Document<'t>,
    /// How many blanks stand before the XML, as they may when it is pasted.
    offset: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Element<'x> {
    node: Node<'x, 'x>,
    offset: usize,
}

impl<'t> Xml<'t> {
    pub fn parse(whole: &'t str) -> Result<Self, Box<Diagnostic>> {
        let text = whole.trim_start();
        let offset = whole.len() - text.len();
        check_attributes(text)?;
        // With no DTD there are no entities of the file's own, which could expand without bound or name other files.
        let options = ParsingOptions { allow_dtd: false, nodes_limit: MAX_SYMBOLS as u32, ..ParsingOptions::default() };
        let document = Document::parse_with_options(text, options).map_err(|error| refusal(&error, text, offset))?;
        let xml = Self { document, offset };
        xml.check_depth()?;
        Ok(xml)
    }

    pub fn root(&self) -> Element<'_> {
        Element { node: self.document.root_element(), offset: self.offset }
    }

    fn check_depth(&self) -> Result<(), Box<Diagnostic>> {
        let mut open = Vec::new();
        for node in self.document.descendants().filter(Node::is_element) {
            while open.last().is_some_and(|&last| Some(last) != node.parent()) {
                open.pop();
            }
            open.push(node);
            if open.len() > MAX_NESTING {
                let span = Element { node, offset: self.offset }.span();
                let cause = tr!("the XML passes the limit of {limit} levels of nesting", limit = MAX_NESTING);
                return Err(Box::new(
                    Diagnostic::error(Problem::NestingTooDeep, span, cause).help(translated(SAVE_AGAIN)),
                ));
            }
        }
        Ok(())
    }
}

fn check_attributes(text: &str) -> Result<(), Box<Diagnostic>> {
    let values = |tag: &str| tag.split('=').skip(1).filter(|rest| rest.trim_start().starts_with(['"', '\''])).count();
    if text.matches("xmlns").count() <= MAX_ATTRIBUTES && text.split('<').all(|tag| values(tag) <= MAX_ATTRIBUTES) {
        return Ok(());
    }
    let cause =
        tr!("the XML passes the limit of {limit} namespaces, or attributes in one element", limit = MAX_ATTRIBUTES);
    Err(Box::new(Diagnostic::error(Problem::GrammarTooLarge, None, cause).help(translated(SAVE_AGAIN))))
}

fn refusal(error: &Error, text: &str, offset: usize) -> Diagnostic {
    let place = |at: usize| Span::new(offset + at, offset + at);
    let end = place(text.trim_end().len());
    match error {
        Error::DtdDetected => {
            let cause = tr!("the XML has a DOCTYPE, whose entities could pass any limit on size");
            Diagnostic::error(Problem::BadXml, text.find("<!DOCTYPE").map(place), cause)
                .help(tr!("remove it: JFLAP writes none"))
        }
        Error::NodesLimitReached => too_many_symbols(end),
        Error::UnexpectedEndOfStream | Error::UnclosedRootNode => {
            Diagnostic::error(Problem::BadXml, end, tr!("the XML ends before its elements are closed"))
                .help(translated(SAVE_AGAIN))
        }
        _ => {
            let (row, column) = (error.pos().row as usize - 1, error.pos().col as usize - 1);
            let line_start: usize = text.split_inclusive('\n').take(row).map(str::len).sum();
            let at = line_start + first_chars(&text[line_start..], column).len();
            let what = error.to_string().replace(&verbatim!(format!(" at {}", error.pos())), "");
            let cause = tr!("the XML is damaged: {what}", what = shortened(&what, 100));
            Diagnostic::error(Problem::BadXml, place(at), cause).help(translated(SAVE_AGAIN))
        }
    }
}

impl<'x> Element<'x> {
    pub fn name(self) -> &'x str {
        self.node.tag_name().name()
    }

    pub fn attribute(self, name: &str) -> Option<&'x str> {
        self.node.attribute(name)
    }

    pub fn child(self, name: &str) -> Option<Self> {
        self.node.children().find(|node| node.has_tag_name(name)).map(|node| Self { node, ..self })
    }

    /// The elements with this name, at any depth.
    pub fn all(self, name: &'x str) -> impl Iterator<Item = Self> {
        self.node.descendants().filter(move |node| node.has_tag_name(name)).map(move |node| Self { node, ..self })
    }

    /// The text directly inside, with its entities replaced.
    pub fn text(self) -> String {
        self.node.children().filter(Node::is_text).filter_map(|node| node.text()).collect()
    }

    /// The text of a child, or nothing if there is no such child.
    pub fn text_of(self, child: &str) -> String {
        self.child(child).map(Self::text).unwrap_or_default()
    }

    /// The place of the text inside, or with none that of the opening tag.
    pub fn span(self) -> Span {
        let range = match self.node.first_child().filter(|child| child.is_text() && !child.has_siblings()) {
            Some(text) => text.range(),
            None => self.node.range().start..self.node.first_child().map_or(self.node.range().end, |c| c.range().start),
        };
        Span::new(self.offset + range.start, self.offset + range.end)
    }
}
