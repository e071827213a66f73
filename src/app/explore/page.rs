//! The page's files, put together for the server and for a handout. `.ci/page.mjs` does so for the page with lexbuild in it.

use std::io::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::{Map, Value, json};

use super::document::Document;
use super::start;
use crate::text::{Locale, verbatim};

const HTML: &str = include_str!("page/index.html");

macro_rules! files {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("page/", $name)))),*] };
}

pub(super) const STYLES: &[(&str, &str)] = files!["page.css", "editor.css", "stage.css", "compare.css", "narrow.css"];
pub(super) const MODULES: &[(&str, &str)] = files![
    "backend.js",
    "comparing.js",
    "determinizing.js",
    "documents.js",
    "dom.js",
    "drafts.js",
    "drawing.js",
    "editor.js",
    "grid.js",
    "layout.js",
    "lessons.js",
    "highlight.js",
    "locale.js",
    "start.js",
    "main.js",
    "minimizing.js",
    "overview.js",
    "packing.js",
    "pruning.js",
    "results.js",
    "scanning.js",
    "source.js",
    "stage.js",
    "stepper.js",
    "storage.js",
    "widgets.js",
    "workers.js"
];

/// An exported page runs what it holds, and can reach nothing else.
const EXPORT_POLICY: &str = verbatim!(
    "default-src 'none'; script-src 'unsafe-inline' data:; style-src 'unsafe-inline'; img-src data:; base-uri 'none'"
);

/// The page whose files and answers come from the server.
#[cfg(feature = "serve")]
pub(super) fn served(documents: &[Document], locale: Option<Locale>) -> String {
    let links: String = STYLES.iter().map(|(name, _)| format!(r#"<link rel="stylesheet" href="/{name}" />"#)).collect();
    assemble(&(links + r#"<script type="module" src="/main.js"></script>"#), start::of(documents), locale)
}

/// A handout, with its answers and those that differ in Portuguese.
/// An import map gives each module as a `data:` URL, so they stay modules.
pub(super) fn standalone(document: &Document, locale: Option<Locale>, answers: [String; 2]) -> String {
    let entry = |(name, source): &(&str, &str)| {
        (format!("lexbuild/{name}"), Value::from(data_url(&source.replace(r#"from "./"#, r#"from "lexbuild/"#))))
    };
    let import_map = json!({"imports": MODULES.iter().map(entry).collect::<Map<_, _>>()});
    let styles: String = STYLES.iter().map(|(_, style)| *style).collect();
    let resources = format!(
        r#"<meta http-equiv="Content-Security-Policy" content="{EXPORT_POLICY}" />
    <style>{styles}</style>
    <script type="importmap">{import_map}</script>
    <script type="module">import "lexbuild/main.js";</script>"#
    );
    let mut start = start::of(std::slice::from_ref(document));
    (start["handout"], start["translations"]["pt"]["answers"]) = answers.map(|list| Value::from(pack(&list))).into();
    assemble(&resources, start, locale)
}

fn assemble(resources: &str, mut start: Value, locale: Option<Locale>) -> String {
    start["locale"] = locale.map(Locale::tag).into();
    // With no `<` in it, no text of the user's can end the element.
    let start = start.to_string().replace('<', r"\u003c");
    let head = format!("{resources}\n    <script id=\"start\" type=\"application/json\">{start}</script>");
    HTML.replacen("<!-- resources -->", &head, 1)
}

fn data_url(source: &str) -> String {
    format!("data:text/javascript;charset=utf-8;base64,{}", BASE64_STANDARD.encode(source))
}

/// `page/packing.js` undoes this. Drawings and files are much alike, so they shrink to a small part.
fn pack(text: &str) -> String {
    let mut gzip = GzEncoder::new(Vec::new(), Compression::default());
    let packed = gzip.write_all(text.as_bytes()).and_then(|()| gzip.finish());
    BASE64_STANDARD.encode(packed.expect("it is written to memory"))
}
