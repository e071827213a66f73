//! The shipped grammars, each with an input, built into the program.

use super::document::{Document, Text};
use crate::text::msgid;

macro_rules! example {
    ($title:expr, $grammar:literal, $folder:literal / $input:literal) => {
        Document {
            title: $title.into(),
            grammar: Text::new($grammar, include_str!(concat!("../../../grammars/", $grammar))),
            input: Text::new($input, include_str!(concat!("../../../inputs/", $folder, "/", $input))),
        }
    };
}

/// The first is the one that a new user sees, so it is small enough to take in at a glance. The page words the titles.
pub(crate) fn examples() -> Vec<Document> {
    vec![
        example!(msgid!("Registers r0 to r31"), "registers.txt", "registers" / "valid.in"),
        example!(msgid!("A classroom file"), "classroom.txt", "classroom" / "loop.in"),
        example!(msgid!("A calculator"), "calculator.txt", "calculator" / "sums.in"),
        example!(msgid!("The paper's language"), "glc.txt", "glc" / "primes.in"),
        example!(msgid!("Left-linear rules"), "left-linear.txt", "left-linear" / "block.in"),
        example!("JSON", "json.txt", "json" / "course.in"),
        example!(msgid!("Fortran: trailing context"), "fortran.txt", "fortran" / "loops.in"),
        example!(msgid!("Nested comments: modes"), "nested.txt", "nested" / "greeting.in"),
        example!("Pascal", "pascal.txt", "pascal" / "squares.in"),
        example!("C", "c.txt", "c" / "words.in"),
        example!(msgid!("Lua: long brackets"), "lua.txt", "lua" / "brackets.in"),
        example!(msgid!("Python: indentation"), "python.txt", "python" / "primes.in"),
        example!(msgid!("Go: inserted semicolons"), "go.txt", "go" / "sum.in"),
        example!(msgid!("Rust: raw strings"), "rust.txt", "rust" / "longest.in"),
        example!(msgid!("JavaScript: the two slashes"), "javascript.txt", "javascript" / "slashes.in"),
        example!(msgid!("Tiger: a flex spec"), "tiger.l", "tiger" / "gcd.in"),
        example!(msgid!("MiniJava: a JFlex spec"), "minijava.flex", "minijava" / "sum.in"),
    ]
}
