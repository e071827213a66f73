//! What the page is given when it opens. `page/start.js` reads it.

use serde_json::{Map, Value, json};

use super::document::Document;
use crate::text::locale::parse_catalogue;

/// The second has the titles of the examples.
const CATALOGUES: [&str; 2] =
    [include_str!("../../../locales/pt/page.po"), include_str!("../../../locales/pt/explore.po")];

pub(super) fn of(documents: &[Document]) -> Value {
    let mut messages = Map::new();
    for catalogue in CATALOGUES.map(parse_catalogue) {
        for message in catalogue.messages() {
            let forms = message.msgstr_plural().map_or_else(|_| json!([message.msgstr().ok()]), |forms| json!(forms));
            messages.insert(message.msgid().into(), forms);
        }
    }
    json!({"version": 1, "documents": documents, "handout": null, "translations": {"pt": {"messages": messages}}})
}
