//! Text to tokens.
//!
//! A scanner finds classes and spans, a batch at a time. Lines, columns and symbols are a later
//! pass, which only those who want them pay for.

mod batch;
mod careful;
#[cfg(feature = "cli")]
pub(crate) mod export;
mod fast;
mod memo;
mod modes;
mod scanner;
mod stream;
mod symbols;
mod tape;
mod tokens;

pub(crate) use careful::{MAX_EMPTY_MATCHES, find_quote_end};
pub use fast::Vectors;
pub use scanner::Tuning;
pub use stream::TokenStream;
pub use symbols::{Symbol, SymbolTable};
pub use tape::{Entry, LexicalError, Tape};
pub use tokens::{Token, Tokens};
