//! The shipped grammars, each with an input, built into the program.

use super::document::{Document, Text};

macro_rules! example {
    ($title:literal, $name:literal, $input:literal) => {
        Document {
            title: $title.into(),
            grammar: Text::new(concat!($name, ".txt"), include_str!(concat!("../../grammars/", $name, ".txt"))),
            input: Text::new($input, include_str!(concat!("../../inputs/", $name, "/", $input))),
        }
    };
}

/// The first is the one that a new user sees, so it is small enough to take in at a glance.
pub(crate) fn examples() -> Vec<Document> {
    vec![
        example!("Registers r0 to r31", "registers", "valid.in"),
        example!("A classroom file", "classroom", "loop.in"),
        example!("A calculator", "calculator", "sums.in"),
        example!("The paper's language", "glc", "primes.in"),
        example!("Left-linear rules", "left-linear", "block.in"),
        example!("JSON", "json", "course.in"),
        example!("Fortran: trailing context", "fortran", "loops.in"),
        example!("Nested comments: modes", "nested", "greeting.in"),
        example!("Pascal", "pascal", "squares.in"),
        example!("C", "c", "words.in"),
    ]
}
