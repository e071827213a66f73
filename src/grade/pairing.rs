//! Matches each input with the expected files of the same stem.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::SetupError;
use super::read::Extension;

/// Links can make folders hold themselves.
const DEEPEST_FOLDER: usize = 8;

pub(crate) struct Pairing {
    /// The input's stem, after the folders that it is in.
    pub name: String,
    pub files: Files,
}

#[derive(Clone)]
pub(crate) enum Files {
    Paired {
        input: PathBuf,
        expected: PathBuf,
    },
    /// `stem` is where its expected file belongs, but for the extension.
    NoExpected {
        input: PathBuf,
        stem: PathBuf,
    },
    /// No input has its stem, or several do.
    NoInput {
        expected: PathBuf,
        candidates: usize,
    },
}

/// Whether a system or an editor, and not a person, put this in a folder.
pub(super) fn is_litter(name: &str) -> bool {
    name.starts_with('.') || name.ends_with('~') || matches!(name, "Thumbs.db" | "desktop.ini" | "__MACOSX")
}

/// What a folder holds, by name, without litter and notes for the reader.
pub(crate) fn list(folder: &Path) -> Result<Vec<(String, PathBuf)>, SetupError> {
    let unreadable = |error| SetupError::Unreadable(folder.into(), error);
    let mut found = Vec::new();
    for entry in fs::read_dir(folder).map_err(unreadable)? {
        let entry = entry.map_err(unreadable)?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if !is_litter(&name) && !matches!(name.to_lowercase().as_str(), "readme" | "readme.md" | "readme.txt") {
            found.push((name, entry.path()));
        }
    }
    found.sort();
    Ok(found)
}

/// The files in `root` and in its folders, by their names from there. A file stands for itself.
fn files_under(root: &Path, depth: usize) -> Result<BTreeMap<String, PathBuf>, SetupError> {
    if root.is_file() {
        return Ok([(root.file_name().unwrap_or_default().to_string_lossy().into_owned(), root.into())].into());
    }
    let mut files = BTreeMap::new();
    for (name, path) in list(root)? {
        if !path.is_dir() {
            files.insert(name, path);
        } else if depth < DEEPEST_FOLDER {
            files.extend(
                files_under(&path, depth + 1)?.into_iter().map(|(inner, path)| (format!("{name}/{inner}"), path)),
            );
        }
    }
    Ok(files)
}

pub(crate) fn stem(name: &str) -> &str {
    Path::new(name).extension().map_or(name, |extension| &name[..name.len() - extension.len() - 1])
}

/// Every case, by name. If `expected` need not exist and does not, it is taken for an empty folder.
pub(crate) fn pair(inputs: &Path, expected: &Path, must_exist: bool) -> Result<Vec<Pairing>, SetupError> {
    let mut input_files = files_under(inputs, 0)?;
    let is_new_file = inputs.is_file() && !expected.exists() && matches!(Extension::of(expected), Extension::Of(_));
    if inputs.is_file() && (expected.is_file() || (is_new_file && !must_exist)) {
        let files = Files::Paired { input: inputs.into(), expected: expected.into() };
        return Ok(input_files.keys().map(|name| Pairing { name: stem(name).into(), files: files.clone() }).collect());
    }
    let mut expected_files = if must_exist || expected.exists() { files_under(expected, 0)? } else { BTreeMap::new() };
    if inputs.canonicalize().ok() == expected.canonicalize().ok() {
        expected_files.retain(|name, path| {
            Extension::of(path) != Extension::Unknown && !name.ends_with(".txt") && stem(name) != name
        });
        input_files.retain(|name, _| !expected_files.contains_key(name));
    }
    let mut pairings = match_stems(&input_files, &expected_files, expected);
    // One input, named alone, leaves the expected files of the others out of account.
    pairings.retain(|pairing| !inputs.is_file() || !matches!(pairing.files, Files::NoInput { .. }));
    pairings.sort_by(|one, other| one.name.cmp(&other.name));
    Ok(pairings)
}

fn match_stems(
    inputs: &BTreeMap<String, PathBuf>,
    expected: &BTreeMap<String, PathBuf>,
    folder: &Path,
) -> Vec<Pairing> {
    let mut by_stem: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    inputs.keys().for_each(|name| by_stem.entry(stem(name)).or_default().push(name));
    let inputs_called = |name: &str| match inputs.get_key_value(name) {
        Some((name, _)) => Some(vec![name.as_str()]),
        None => by_stem.get(name).cloned(),
    };

    let (mut pairings, mut partners) = (Vec::new(), BTreeMap::<&str, Vec<&str>>::new());
    for (name, path) in expected {
        // `a.json` and `a.in.json` both belong to `a.in`, and so does `a.expected.json`.
        let has_two_extensions = Extension::of(Path::new(stem(name))) != Extension::Unknown;
        let shorter = || inputs_called(stem(stem(name))).filter(|_| has_two_extensions);
        match inputs_called(stem(name)).or_else(shorter).unwrap_or_default()[..] {
            [input] => partners.entry(input).or_default().push(name),
            ref others => {
                let files = Files::NoInput { expected: path.clone(), candidates: others.len() };
                pairings.push(Pairing { name: name.clone(), files });
            }
        }
    }
    for (name, input) in inputs {
        let short_name = if by_stem[stem(name)].len() == 1 { stem(name) } else { name };
        let Some(partners) = partners.get(name.as_str()) else {
            let files = Files::NoExpected { input: input.clone(), stem: folder.join(short_name) };
            pairings.push(Pairing { name: short_name.into(), files });
            continue;
        };
        pairings.extend(partners.iter().map(|&partner| Pairing {
            name: if partners.len() == 1 { short_name } else { partner }.into(),
            files: Files::Paired { input: input.clone(), expected: expected[partner].clone() },
        }));
    }
    pairings
}
