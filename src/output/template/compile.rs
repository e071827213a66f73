//! Reads a template once, for any number of tapes.

use std::io::Write;
use std::sync::Arc;

use minijinja::syntax::SyntaxConfig;
use minijinja::{AutoEscape, Environment, Error, ErrorKind, UndefinedBehavior, Value};

use super::blocks::Blocks;
use super::budget::{MAX_BASE_FUEL, MAX_FUEL_PER_BYTE, MAX_FUEL_PER_TOKEN};
use super::context::Context;
use super::mistake::{Mistake, Source};
use super::names;
use super::outline::Outline;
use super::rewrite::Edits;
use super::words::Words;
use crate::text::{Span, grouped, lines, shortened, tr, verbatim};

/// What minijinja calls the template.
const NAME: &str = verbatim!("the template");
/// For a stream, whose budget does the limiting. minijinja miscounts any more than this.
const ENDLESS_FUEL: u64 = 1 << 56;

pub(crate) struct Template {
    pub(super) source: Source,
    pub(super) environment: Environment<'static>,
    pub(super) edits: Edits,
    pub(super) outline: Outline,
    /// What its output looks like.
    pub specimen: String,
}

impl Template {
    pub fn new(path: &str, text: &str) -> Result<Self, Mistake> {
        let source = Source { path: path.into(), text: text.replace("\r\n", "\n").replace('\r', "\n") };
        let is_markup = [".html", ".xml"].iter().any(|extension| path.to_lowercase().ends_with(extension));
        let mut environment = environment(if is_markup { AutoEscape::Html } else { AutoEscape::None });

        let as_written = environment.template_from_named_str(NAME, &source.text);
        let as_written = as_written.map_err(|error| mistake(&source, &Edits::default(), &error))?;
        let words = Words::new(&source.text, environment.syntax().clone());
        names::check(&source, &words, &environment, &as_written.undeclared_variables(false))?;
        let blocks = Blocks::of(&words);
        blocks.check_jumps(&source, &words)?;

        let outline = Outline::of(&words, &blocks);
        let edits = Edits::of(&words, &blocks, &outline);
        let added = environment.add_template_owned(NAME, edits.apply(&source.text));
        added.map_err(|error| mistake(&source, &edits, &error))?;
        Ok(Self { source, environment, edits, outline, specimen: String::new() })
    }

    /// Whether what it prints can depend on the input's name.
    pub fn has_file(&self) -> bool {
        self.outline.has_file
    }

    pub(super) fn run(&self, context: &Arc<Context>, out: impl Write) -> Result<(), Error> {
        let mut environment = self.environment.clone();
        environment.set_fuel(Some(if context.is_streamed() { ENDLESS_FUEL } else { context.budget().total }));
        environment.get_template(NAME)?.render_captured_to(Value::from_dyn_object(context.clone()), out).map(drop)
    }

    pub(super) fn mistake(&self, error: &Error) -> Mistake {
        mistake(&self.source, &self.edits, error)
    }
}

fn environment(escape: AutoEscape) -> Environment<'static> {
    let mut environment = Environment::new();
    let syntax = SyntaxConfig::builder().trim_blocks(true).lstrip_blocks(true).keep_trailing_newline(true).build();
    environment.set_syntax(syntax.expect("the delimiters are the default ones"));
    environment.set_undefined_behavior(UndefinedBehavior::SemiStrict);
    environment.set_auto_escape_callback(move |_| escape.clone());
    // Only then does an error know its place.
    environment.set_debug(true);
    environment.remove_global("debug");
    environment
}

fn mistake(source: &Source, edits: &Edits, error: &Error) -> Mistake {
    let span = error.range().map(|range| edits.origin(Span::new(range.start, range.end)));
    let span = span.or_else(|| {
        let (start, line) = lines(&source.text).nth(error.line()?.checked_sub(1)?)?;
        Some(Span::new(start, start + line.len()))
    });
    let detail = shortened(&error.detail().map_or_else(|| error.kind().to_string(), String::from), 200).to_string();
    let (cause, cure) = match error.kind() {
        ErrorKind::SyntaxError => (tr!("the template is not valid Jinja: {detail}", detail), tr!("mend the tag")),
        ErrorKind::OutOfFuel => {
            let [base, token, byte] =
                [MAX_BASE_FUEL, MAX_FUEL_PER_TOKEN, MAX_FUEL_PER_BYTE].map(|fuel| grouped(fuel as usize));
            let cause = tr!(
                "the template's work passes the limit of {base} operations, plus {token} for each token and {byte} \
                     for each byte",
                base,
                token,
                byte
            );
            let cure = tr!("look for a loop inside a loop, or a text or list that keeps growing");
            (cause, cure)
        }
        ErrorKind::TemplateNotFound => {
            (tr!("a template cannot read another file").into(), tr!("copy its text to here"))
        }
        _ if detail.contains(verbatim!("recursion limit")) => (
            tr!("the template's calls pass the limit on nesting").into(),
            tr!("look for a macro that calls itself with no end"),
        ),
        _ if detail.contains(verbatim!("too large")) || detail.contains(verbatim!("too many")) => {
            (tr!("the template passes a limit: {detail}", detail), tr!("make it smaller"))
        }
        _ => (tr!("the template fails: {detail}", detail), tr!("check the values used here; a field may be none")),
    };
    source.mistake(span, cause, cure)
}
