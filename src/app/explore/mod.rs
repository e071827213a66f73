//! The page of `lexbuild explore`: served, exported, or whole in one file.
//!
//! The page has no automaton of its own. It asks questions, and `answer` replies from the lexer.
//! The server answers each as it comes, and so does `worker` inside the browser. An export answers
//! them all beforehand, and puts the answers into the same page.

mod answer;
mod document;
mod grammar;
mod lessons;
mod stage;
mod start;
mod tape;
mod tape_files;
mod walks;

#[cfg(feature = "cli")]
mod clock;
#[cfg(feature = "cli")]
mod export;
#[cfg(feature = "cli")]
mod page;

#[cfg(any(feature = "serve", feature = "page"))]
mod compare;
#[cfg(any(feature = "serve", feature = "page"))]
mod examples;
#[cfg(any(feature = "serve", feature = "page"))]
mod live;

#[cfg(feature = "serve")]
mod guard;
#[cfg(feature = "serve")]
mod server;

#[cfg(feature = "page")]
mod worker;

#[cfg(feature = "cli")]
pub(crate) use {
    document::{Document, Text},
    export::export,
};
#[cfg(feature = "serve")]
pub(crate) use {
    examples::examples,
    server::{listen, serve},
};
