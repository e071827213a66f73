//! The server's routes as functions for JavaScript. `page/worker.js` calls them, in the page that is one file.

use std::sync::LazyLock;

use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::wasm_bindgen;

use super::answer::json;
use super::document::Text;
use super::live::Live;
use crate::lexer::Builder;
use crate::text::{Locale, tr};

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = performance)]
    fn now() -> f64;
}

static LIVE: LazyLock<Live> = LazyLock::new(|| Live::new(Builder::new(), now));

fn read<T: DeserializeOwned>(body: &[u8]) -> Result<T, String> {
    serde_json::from_slice(body).map_err(|error| error.to_string())
}

fn locale(tag: &str) -> Locale {
    Locale::of_tag(tag).unwrap_or(Locale::English)
}

#[wasm_bindgen]
pub fn ask(body: &[u8], language: &str) -> Result<String, String> {
    locale(language).speak(|| LIVE.answer(&read(body)?))
}

#[wasm_bindgen]
pub fn compare(body: &[u8], language: &str) -> Result<String, String> {
    locale(language).speak(|| LIVE.compare(&read(body)?))
}

#[wasm_bindgen]
pub fn decode(body: &[u8], language: &str) -> Result<String, String> {
    locale(language).speak(|| Ok(json(&Text::decode(tr!("the file"), body)?.text)))
}

/// For the script that puts the file together.
#[wasm_bindgen]
pub fn start() -> String {
    json(&super::start::of(&super::examples::examples()))
}
