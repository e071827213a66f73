//! Reads who handed in each folder of a Gradescope export.

use std::io;

use yaml_rust2::{Yaml, YamlLoader};

use super::copier::Copier;
use super::store::{Item, Store};
use crate::app::grade::case::{into_text, read_start};
use crate::app::grade::scratch::Scratch;
use crate::app::grade::{SetupError, interrupt};

pub(super) const METADATA: &str = "submission_metadata.yml";

pub(super) struct Submitter {
    pub folder: String,
    pub name: String,
    /// The student's number, or else the e-mail address.
    pub id: String,
    pub date: String,
}

pub(super) fn submitters(store: &Store, metadata: &Item) -> Result<Vec<Submitter>, SetupError> {
    let documents = read(store, metadata).and_then(|text| YamlLoader::load_from_str(&text).map_err(io::Error::other));
    let documents = documents.map_err(|error| SetupError::Unreadable(metadata.path.clone(), error))?;
    let mut submitters = Vec::new();
    for (folder, submission) in documents.iter().filter_map(Yaml::as_hash).flatten() {
        for submitter in submission[":submitters"].as_vec().into_iter().flatten() {
            let id = text_of(&submitter[":sid"]).or(text_of(&submitter[":email"]));
            if let (Some(folder), Some(name)) = (text_of(folder), text_of(&submitter[":name"]).or(id.clone())) {
                let date = text_of(&submission[":created_at"]).unwrap_or_default();
                submitters.push(Submitter { folder, name, id: id.unwrap_or_default(), date });
            }
        }
    }
    Ok(submitters)
}

fn read(store: &Store, item: &Item) -> io::Result<String> {
    if !store.is_zipped() {
        return read_start(&item.path, usize::MAX).map(into_text);
    }
    let scratch = Scratch::new().map_err(|error| io::Error::other(Scratch::fault(&error).reason))?;
    let copy = scratch.path().join(METADATA);
    interrupt::deferred(|| store.copy(&item.path, &copy, &mut Copier::new(scratch.path())))?;
    read_start(&copy, usize::MAX).map(into_text)
}

fn text_of(value: &Yaml) -> Option<String> {
    match value {
        Yaml::String(text) if !text.is_empty() => Some(text.clone()),
        Yaml::Integer(number) => Some(number.to_string()),
        _ => None,
    }
}
