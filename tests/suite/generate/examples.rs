//! The two projects in `examples/`, built and run as `docs/generate.md` says.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::{Folder, Ran, project};

fn copy_of(example: &str, names: &[&str]) -> Folder {
    let folder = Folder::new();
    for name in names {
        folder.write(name, fs::read(project("examples").join(example).join(name)).unwrap());
    }
    folder
}

fn run_in(folder: &Folder, command: &mut Command) -> Ran {
    command.current_dir(folder.path("")).output().unwrap().into()
}

#[test]
#[ignore = "needs cargo and a minute"]
fn a_build_script_generates_a_rust_scanner() {
    let folder = copy_of("cargo-build", &["Cargo.toml", "build.rs", "tokens.txt", "src/main.rs"]);
    folder.write("Cargo.toml", folder.read("Cargo.toml").replace("\"../..\"", &format!("{:?}", project(""))));
    // With the project's own versions, nothing has to be fetched.
    folder.write("Cargo.lock", fs::read(project("Cargo.lock")).unwrap());
    let sum = |text| {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cargo-build"));
        run_in(&folder, cargo.env("CARGO_PROFILE_DEV_DEBUG", "false").args(["run", "--quiet", "--offline", "--", text]))
    };
    let ran = sum("1 + 2.5 # and then\n - 10").expect_status(0);
    assert_eq!((ran.stdout.as_str(), ran.stderr.as_str()), ("-6.5\n", ""));
    sum("1 +\n 2x").expect_status(1).expect_stderr("2:2: 2x is no token");
}

#[test]
#[ignore = "needs make, bison and cc"]
fn a_bison_parser_calls_a_c_scanner() {
    let folder = copy_of("bison", &["Makefile", "calc.y", "tokens.txt"]);
    let made = run_in(&folder, Command::new("make").env("LEXBUILD", env!("CARGO_BIN_EXE_lexbuild"))).expect_status(0);
    assert_eq!(made.stderr, "");
    let calc = |text| run_in(&folder, Command::new(folder.path("calc")).arg(text));
    assert_eq!(calc("1 + 2 * 3; # seven\n(1 + 2) / 0.5;").expect_status(0).stdout, "7\n6\n");
    calc("1;\n2 + 3x;").expect_status(1).expect_stderr("2:5: syntax error");
}

#[test]
fn the_docs_quote_the_examples_as_they_are() {
    let docs = fs::read_to_string(project("docs/generate.md")).unwrap();
    let quoted = |marker: &str| docs.split(marker).nth(1).unwrap().split("```").next().unwrap().to_owned();
    let source = |path| fs::read_to_string(project(path)).unwrap();
    assert!(source("examples/bison/calc.y").contains(&quoted("```c\nstatic int yylex")));
    // A packaged crate leaves out the folders that are crates themselves.
    if project("examples/cargo-build").exists() {
        assert!(source("examples/cargo-build/build.rs").contains(&quoted("```rust\nuse lexbuild")));
    }
}
