//! Expands `inputs\*.in`, which no shell does on Windows.

use std::path::PathBuf;

/// `inputs`, with the files that a pattern matches in its place, by name. One that matches nothing is kept, as by a shell.
pub(super) fn expanded(inputs: &[PathBuf]) -> Vec<PathBuf> {
    let options = glob::MatchOptions {
        case_sensitive: !cfg!(windows),
        require_literal_leading_dot: true,
        ..glob::MatchOptions::new()
    };
    let mut all = Vec::new();
    for input in inputs {
        let before = all.len();
        if let Some(pattern) = input.to_str().filter(|text| text.contains(['*', '?']) && !input.exists()) {
            // Only `*` and `?` are wild: a folder may be called `[2026]`.
            let matches = glob::glob_with(&pattern.replace('[', "[[]"), options).into_iter().flatten();
            all.extend(matches.map(|found| found.unwrap_or_else(|unreadable| unreadable.path().into())));
        }
        if all.len() == before {
            all.push(input.clone());
        }
    }
    all
}
