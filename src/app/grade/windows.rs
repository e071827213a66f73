//! Commands and file names as Windows has them. It is plain code, so that every system compiles and tests it.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

/// What Windows can start, in the order in which `cmd` tries them.
const PROGRAM_EXTENSIONS: [&str; 4] = ["com", "exe", "bat", "cmd"];

/// The words of a command, or `None` if a quote is not closed. Both kinds of quotes group, and `\` is a character.
pub(super) fn split(line: &str) -> Option<Vec<String>> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    for c in line.chars() {
        match (quote, c) {
            (Some(open), _) if c == open => quote = None,
            (None, '"' | '\'') => {
                quote = Some(c);
                word.get_or_insert_default();
            }
            (None, _) if c.is_ascii_whitespace() => words.extend(word.take()),
            _ => word.get_or_insert_default().push(c),
        }
    }
    words.extend(word);
    quote.is_none().then_some(words)
}

pub(super) fn has_program_extension(program: &Path) -> bool {
    program.extension().is_some_and(|own| PROGRAM_EXTENSIONS.iter().any(|known| own.eq_ignore_ascii_case(known)))
}

/// The file that `program` means to a command that runs in `folder`. `search_path` is the value of `PATH`.
///
/// Left alone, Windows would look beside lexbuild, where the teacher's own lexer may be, and never in `folder`.
///
/// | Program | Is looked for |
/// |---|---|
/// | `bin\lexer` | in `folder` |
/// | `lexer.exe` | in `folder`, and then on the path |
/// | `make` | on the path, and then in `folder`, so that a student's `make.bat` does not replace it |
pub(super) fn locate(program: &Path, folder: &Path, search_path: &OsStr) -> PathBuf {
    let mut folders = Vec::new();
    if program.components().count() == 1 {
        folders.extend(std::env::split_paths(search_path).filter(|folder| folder.is_absolute()));
    }
    let names = if has_program_extension(program) {
        folders.insert(0, folder.into());
        vec![program.into()]
    } else {
        folders.push(folder.into());
        PROGRAM_EXTENSIONS.map(|extension| program.with_added_extension(extension)).to_vec()
    };
    let mut files = folders.iter().flat_map(|folder| names.iter().map(|name| folder.join(name)));
    let file = files.find(|file| file.is_file()).unwrap_or_else(|| folder.join(program));
    // `canonicalize` would give a `\\?\` path, which `cmd` and many programs refuse.
    std::path::absolute(&file).unwrap_or(file)
}

/// Whether a file can have this name. Windows takes `aux.c` for a device, and `a.l:Zone.Identifier` for a part of `a.l`.
pub(super) fn allows_name(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_ascii_lowercase();
    let is_port = matches!(stem.as_bytes(), [b'c', b'o', b'm', b'1'..=b'9'] | [b'l', b'p', b't', b'1'..=b'9']);
    let is_device = is_port || matches!(stem.as_str(), "aux" | "con" | "nul" | "prn");
    !is_device && !name.ends_with(['.', ' ']) && !name.contains(|c| c < ' ' || "<>:\"|?*".contains(c))
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn quotes_group_and_backslashes_stay() {
        assert_eq!(split(r"bin\lexer.exe  {input}").unwrap(), [r"bin\lexer.exe", "{input}"]);
        assert_eq!(split(r#""C:\Program Files\x.exe" "a\" ''"#).unwrap(), [r"C:\Program Files\x.exe", r"a\", ""]);
        assert_eq!(split(r#"'\\host\a b' -o"D'Ávila"\x #"#).unwrap(), [r"\\host\a b", r"-oD'Ávila\x", "#"]);
        assert_eq!([split("lexer 'a"), split(" \t")], [None, Some(Vec::new())]);
    }

    #[test]
    fn a_program_is_the_students_unless_it_is_a_tool_on_the_path() {
        let root = tempfile::tempdir().unwrap();
        let own = ["ana/lexer.exe", "ana/run.bat", "ana/make.bat", "ana/bin/lexer", "ana/bin/lexer.exe"];
        for file in own.into_iter().chain(["tools/lexer.exe", "tools/make.exe", "tools/mvn", "tools/mvn.cmd"]) {
            fs::create_dir_all(root.path().join(file).parent().unwrap()).unwrap();
            fs::write(root.path().join(file), "").unwrap();
        }
        for (program, file) in [
            ("./lexer.exe", "ana/lexer.exe"),
            ("./lexer", "ana/lexer.exe"),
            ("lexer.exe", "ana/lexer.exe"),
            ("bin/lexer", "ana/bin/lexer.exe"),
            ("run.bat", "ana/run.bat"),
            ("run", "ana/run.bat"),
            ("make", "tools/make.exe"),
            ("make.exe", "tools/make.exe"),
            ("mvn", "tools/mvn.cmd"),
            ("./mvn", "ana/mvn"),
            ("missing.exe", "ana/missing.exe"),
        ] {
            let found = locate(Path::new(program), &root.path().join("ana"), root.path().join("tools").as_os_str());
            assert_eq!(found, root.path().join(file), "{program}");
        }
    }

    #[test]
    fn devices_and_streams_are_no_files() {
        assert!(["lexer.l", ".gitignore", "auxiliar.c", "com.txt", "ação 1.c"].into_iter().all(allows_name));
        assert!(
            !["AUX.c", "nul", "com1.h", "a.l:Zone.Identifier", "why?.txt", ".. ", "a."].into_iter().any(allows_name)
        );
    }
}
