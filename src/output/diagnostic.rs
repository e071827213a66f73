//! Diagnostics with their place, their source line and a caret.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::lexer::Lexer;
use crate::output::export::{Excerpt, Report};
use crate::scan::Fault;
use crate::text::diagnostic::{Diagnostic, Problem, Severity};
use crate::text::{BadBytes, Locator, Position, Source, Span, grouped, line_around, tr, visible};

/// How many characters are shown before a caret, and from it on.
const CONTEXT: (usize, usize) = (50, 70);

/// A marked stretch of one line, cut to fit a terminal.
pub(crate) struct Marked {
    /// The file, unless it is the message's own.
    path: Option<String>,
    position: Position,
    line: String,
    mark: std::ops::Range<usize>,
    label: String,
}

impl Marked {
    /// Marks `length` bytes from the start of `rest`, in a line that begins with `before`.
    pub fn new(position: Position, before: &str, rest: &str, length: usize, label: &str) -> Self {
        let kept_from = before.char_indices().nth_back(CONTEXT.0).map_or(0, |(at, _)| at);
        let kept_to = rest.char_indices().nth(CONTEXT.1).map_or(rest.len(), |(at, _)| at);
        let (marked, after) = rest[..kept_to].split_at(rest.floor_char_boundary(length.min(kept_to)));
        let show = |text: &str| visible(&text.replace('\t', " "));
        let ellipsis = |is_cut: bool| if is_cut { "…" } else { "" };
        let mut line = format!("{}{}", ellipsis(kept_from > 0), show(&before[kept_from..]));
        let start = line.len();
        line += &visible(marked);
        let mark = start..line.len();
        line = line + &show(after) + ellipsis(kept_to < rest.len());
        Self { path: None, position, line, mark, label: visible(label) }
    }

    /// Marks `span` in `text`, up to the end of its first line.
    pub fn in_text(text: &str, span: Span, label: &str) -> Self {
        let start = text.floor_char_boundary(span.start);
        let line = line_around(text, start);
        let position = Locator::new().leap_to(text.as_bytes(), 0, start as u64);
        Self::new(position, &text[line.start..start], &text[start..line.end], span.end.saturating_sub(start), label)
    }

    /// Marks `span` in a grammar, or in the included file that it lies in.
    fn in_source(source: &Source, span: Span, label: &str) -> Self {
        let marked = Self::in_text(source.text(), span, label);
        let line = source.line(marked.position.line);
        Self { path: line.file.map(visible), position: Position { line: line.number, ..marked.position }, ..marked }
    }
}

/// One message about one file. The first mark is its place.
pub(crate) struct Message<'a> {
    pub severity: Severity,
    pub title: &'a str,
    pub path: Option<&'a str>,
    pub marks: Vec<Marked>,
    pub example: Option<&'a str>,
    pub help: Option<&'a str>,
}

impl<'a> Message<'a> {
    pub fn new(severity: Severity, title: &'a str, help: Option<&'a str>) -> Self {
        Self { severity, title, path: None, marks: Vec::new(), example: None, help }
    }

    /// The message, with a final line end.
    pub fn render(&self, color: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR.with_name(tr!("error")),
            Severity::Warning => Level::WARNING.with_name(tr!("warning")),
            Severity::Note => Level::NOTE.with_name(tr!("note")),
        };
        let mut group = Group::with_title(level.primary_title(visible(self.title)));
        let path = self.path.map(visible);
        if let (Some(path), []) = (&path, &self.marks[..]) {
            group = group.element(Origin::path(path));
        }
        for (index, marked) in self.marks.iter().enumerate() {
            let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            let annotation = kind.span(marked.mark.clone()).label((!marked.label.is_empty()).then_some(&marked.label));
            let snippet = Snippet::source(&marked.line).line_start(marked.position.line as usize);
            group = group.element(snippet.path(marked.path.as_deref().or(path.as_deref())).annotation(annotation));
        }
        if let Some(example) = self.example {
            group = group.element(Level::NOTE.with_name(tr!("example")).message(format!("\"{}\"", visible(example))));
        }
        if let Some(help) = self.help {
            group = group.element(Level::HELP.with_name(tr!("help")).message(visible(help)));
        }
        let renderer = if color { Renderer::styled() } else { Renderer::plain() };
        let mut text = renderer.term_width(400).render(&[group]) + "\n";
        // The renderer counts columns in the cut and escaped line, so the true ones are put back.
        for (path, marked) in
            self.marks.iter().filter_map(|marked| Some((marked.path.as_ref().or(path.as_ref())?, marked)))
        {
            let shown =
                Position { column: marked.line[..marked.mark.start].chars().count() as u64 + 1, ..marked.position };
            text = text.replacen(&format!("{path}:{shown}\n"), &format!("{path}:{}\n", marked.position), 1);
        }
        text
    }
}

/// A grammar's diagnostics, up to the limit and then a count. Errors are never the ones left out.
pub(crate) fn of_grammar(path: &str, source: &Source, diagnostics: &[Diagnostic], color: bool) -> String {
    let mut shown: Vec<_> = diagnostics.iter().enumerate().collect();
    shown.sort_by_key(|(_, diagnostic)| std::cmp::Reverse(diagnostic.severity));
    shown.truncate(Diagnostic::MAX_SHOWN);
    shown.sort_by_key(|(index, _)| *index);
    let mut out = String::new();
    for (_, diagnostic) in &shown {
        let places = diagnostic.span.map(|span| (span, "")).into_iter();
        let places = places.chain(diagnostic.related.iter().map(|(span, label)| (*span, label.as_str())));
        let message = Message {
            path: Some(path),
            marks: places.map(|(span, label)| Marked::in_source(source, span, label)).collect(),
            example: diagnostic.example.as_deref(),
            ..Message::new(diagnostic.severity, &diagnostic.message, diagnostic.help.as_deref())
        };
        out += &message.render(color);
    }
    out + &left_out(diagnostics.len() as u64, path, color)
}

/// The line that counts the diagnostics past the limit, if there are any.
pub(crate) fn left_out(total: u64, path: &str, color: bool) -> String {
    match total.checked_sub(Diagnostic::MAX_SHOWN as u64) {
        None | Some(0) => String::new(),
        Some(more) => {
            let title = tr!(
                "{count} more not shown, of {total} in {path}" | "{count} more not shown, of {total} in {path}",
                count = more as usize,
                path,
                total = grouped(total as usize)
            );
            Message::new(Severity::Note, &title, None).render(color)
        }
    }
}

/// A lexical error, if it is one of those that are printed.
pub(crate) fn of_input(path: &str, report: &Report, grammar_path: &str, lexer: &Lexer, color: bool) -> Option<String> {
    let (error, Excerpt { before, from_error }) = (&report.error, report.excerpt.as_ref()?);
    let (cause, mut cure) = match error.fault {
        Some(fault) => fault.advice(&error.message, &error.lexeme),
        None => (
            BadBytes::reworded(&error.message),
            tr!("save the file as UTF-8, or name its encoding with `--encoding`").into(),
        ),
    };
    if error.lexeme.starts_with('\0') {
        cure = tr!("this looks like a binary file, or like UTF-16 that needs `--encoding utf-16le`").into();
    }
    let marks = vec![Marked::new(error.position, before, from_error, error.lexeme.len(), "")];
    let mut message = Message { path: Some(path), marks, ..Message::new(Severity::Error, &cause, Some(&cure)) };
    let rule = error.rule.map(|rule| &lexer.spec()[rule]);
    let stop = match error.fault {
        Some(Fault::Unreadable) => rule.and_then(|rule| rule.action.emit.stop()),
        Some(Fault::PastLimit) => Some((tr!("its action passes a limit"), Fault::PastLimit.help())),
        _ => None,
    };
    let (Some(rule), Some((cause, cure))) = (rule, stop) else {
        return Some(message.render(color));
    };
    message.help = None;
    let at_rule =
        Diagnostic::note(Problem::UnreadableAction, rule.span, tr!("the scan stops at this rule: {cause}", cause))
            .help(cure);
    Some(message.render(color) + &of_grammar(grammar_path, &lexer.source, &[at_rule], color))
}
