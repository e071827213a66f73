//! The first lesson, in both languages: its files are saved, and each command must print what the page shows.

use std::fs::{self, File};
use std::process::Command;

use crate::support::{Folder, project};

/// Follows `page` on a system whose locale is `system`, and returns the folder with the number of commands run.
fn follow(page: &str, system: &str) -> (Folder, usize) {
    let (page, folder, mut count) = (fs::read_to_string(project(page)).unwrap(), Folder::new(), 0);
    let parts: Vec<_> = page.split("```").collect();
    for [before, block] in parts.as_chunks().0 {
        match block.split_once('\n').unwrap() {
            ("text", content) => drop(folder.write(before.rsplit('`').nth(1).unwrap(), content)),
            (_, session) => {
                for step in session.split("$ lexbuild ").skip(1) {
                    let (arguments, shown) = step.split_once('\n').unwrap();
                    assert_eq!(on_screen(&folder, arguments, system), shown, "lexbuild {arguments}");
                    count += 1;
                }
            }
        }
    }
    (folder, count)
}

/// Both streams, in the order in which a terminal gets them.
fn on_screen(folder: &Folder, arguments: &str, system: &str) -> String {
    let screen = File::create(folder.path("screen")).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_lexbuild"));
    command.args(arguments.split(' ')).current_dir(folder.path("")).env("LC_ALL", system).env_remove("COLUMNS");
    command.stdout(screen.try_clone().unwrap()).stderr(screen).status().unwrap();
    folder.read("screen").replace(std::path::MAIN_SEPARATOR, "/")
}

#[test]
fn the_english_lesson_goes_as_it_shows() {
    let (folder, commands) = follow("docs/lesson.md", "en_US.UTF-8");
    assert_eq!(commands, 7);
    assert!(folder.read("dfa.svg").starts_with("<svg"));
}

#[test]
fn the_portuguese_lesson_goes_as_it_shows() {
    let (folder, commands) = follow("docs/licao.md", "pt_BR.UTF-8");
    assert_eq!(commands, 7);
    assert!(folder.read("afd.svg").starts_with("<svg"));
}
