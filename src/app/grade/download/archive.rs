//! Reads a zip, with the names that its maker saw.
//!
//! Each entry has a path that goes on from the zip's own, as in `class.zip/ana/lexer.l`. Such a path is only a key:
//! it may hold `..`, and [`Archive::unpack`] refuses it if it does.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufReader};
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, SystemTime};

use zip::ZipArchive;

use super::copier::{Copier, Original, is_left_behind};
use crate::app::grade::names::composed;
use crate::app::grade::windows;
use crate::text::tr;

/// The bytes from 128 on in code page 850, in which Windows writes names in Brazil and western Europe.
const CODE_PAGE_850: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
    └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{AD}±‗¾¶§÷¸°¨·¹³²■\u{A0}";

pub(super) fn is_zip(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("zip"))
}

pub(super) struct Archive {
    zip: Mutex<ZipArchive<BufReader<File>>>,
    entries: BTreeMap<PathBuf, Entry>,
    /// The names that start outside the zip, as `/x` and `../x` do.
    pub outsiders: Vec<String>,
}

struct Entry {
    index: usize,
    is_folder: bool,
}

impl Archive {
    pub fn open(path: &Path) -> io::Result<Self> {
        let zip = ZipArchive::new(BufReader::new(File::open(path)?))?;
        let (mut entries, mut outsiders) = (BTreeMap::new(), Vec::new());
        for (index, name) in zip.file_names_raw().map(decoded).enumerate() {
            let name = name.trim_start_matches("./");
            let has_drive = name.get(1..3) == Some(":/");
            match Path::new(name).components().next() {
                Some(Component::Normal(_)) if !has_drive => {
                    let is_folder = name.ends_with('/');
                    if name.split('/').any(|part| part == "..") || !name.split('/').any(is_left_behind) {
                        entries.insert(path.join(name), Entry { index, is_folder });
                    }
                }
                None | Some(Component::CurDir) => {}
                _ if name == "/" => {}
                _ => outsiders.push(name.to_owned()),
            }
        }
        Ok(Self { zip: Mutex::new(zip), entries, outsiders })
    }

    /// The entries at and under `path`.
    fn under<'a>(&'a self, path: &'a Path) -> impl Iterator<Item = (&'a PathBuf, &'a Entry)> {
        self.entries.range(path.to_owned()..).take_while(move |(own, _)| own.starts_with(path))
    }

    /// The name of each thing in `folder`, and whether it is a folder. A zip need not list its folders.
    pub fn list(&self, folder: &Path) -> BTreeMap<String, bool> {
        let (mut names, depth) = (BTreeMap::new(), folder.components().count());
        for (path, entry) in self.under(folder) {
            let mut rest = path.iter().skip(depth);
            if let Some(name) = rest.next() {
                names.insert(name.to_string_lossy().into_owned(), entry.is_folder || rest.next().is_some());
            }
        }
        names
    }

    /// Writes the file or folder `from` as `to`.
    pub fn unpack(&self, from: &Path, to: &Path, copier: &mut Copier) -> io::Result<()> {
        let mut zip = self.zip.lock().unwrap_or_else(PoisonError::into_inner);
        for (path, entry) in self.under(from) {
            let inner: PathBuf = path.components().skip(from.components().count()).collect();
            let name = path.file_name().unwrap_or_default().display();
            let refuse = |cause: String| Err(io::Error::other(cause));
            if !inner.components().all(|part| matches!(part, Component::Normal(_))) {
                return refuse(tr!("{name} leaves its folder", name = inner.display()));
            }
            // Such a file is mostly litter from another system, and no build here could name it.
            if cfg!(windows) && !inner.iter().all(|part| windows::allows_name(&part.to_string_lossy())) {
                continue;
            }
            let header = zip.by_index_data(entry.index)?;
            if header.is_symlink() {
                return refuse(tr!("{name} is a link", name));
            }
            if header.encrypted() {
                return refuse(tr!("{name} needs a password", name));
            }
            let target: PathBuf = to.components().chain(inner.components()).collect();
            if entry.is_folder {
                copier.folder(&target)?;
                continue;
            }
            // `make` asks only which file is newer, and these numbers are in the order of their dates.
            let date = header.last_modified().unwrap_or_default();
            let seconds = u64::from(date.datepart()) << 16 | u64::from(date.timepart());
            let original = Original {
                size: header.size(),
                modified: SystemTime::UNIX_EPOCH + Duration::from_secs(seconds),
                is_program: header.unix_mode().is_some_and(|mode| mode & 0o100 != 0),
            };
            copier.file(zip.by_index(entry.index)?, &original, &target)?;
        }
        Ok(())
    }
}

/// A name in NFC, with `/` between its folders. macOS writes UTF-8 without saying so, and some of Windows writes `\`.
fn decoded(name: &[u8]) -> String {
    let from_code_page = |&byte: &u8| match byte.checked_sub(128) {
        Some(index) => CODE_PAGE_850.chars().nth(index.into()).expect("the table has 128 characters"),
        None => char::from(byte),
    };
    let name = str::from_utf8(name).map_or_else(|_| name.iter().map(from_code_page).collect(), composed);
    name.replace('\\', "/")
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_byte_of_a_name_has_a_character() {
        assert_eq!(super::decoded(b"Concei\x87\xC6o\\\xE0\xFF"), "Conceição/Ó\u{A0}");
    }
}
