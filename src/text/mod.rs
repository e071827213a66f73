//! Text as people save it, and the small things that every stage needs.
//!
//! That is decoding and positions, sets of characters, a number type for each kind of thing,
//! diagnostics as data, and the pieces from which messages are worded.

mod bad_bytes;
pub(crate) mod charset;
mod decode;
pub(crate) mod diagnostic;
mod encoding;
mod escape;
pub(crate) mod ids;
#[cfg(feature = "analysis")]
pub(crate) mod label;
mod lines;
pub(crate) mod locale;
mod locate;
mod pasted;
mod shorten;
mod source;
mod spelling;
mod stored;
#[cfg(feature = "analysis")]
mod suspect;

pub(crate) use bad_bytes::BadBytes;
pub(crate) use decode::{TextReader, decode};
pub use encoding::Encoding;
pub(crate) use escape::{quoted, visible};
pub use lines::Span;
pub(crate) use lines::{line_around, lines, mark_length};
#[cfg(feature = "locales")]
pub(crate) use locale::Locale;
pub(crate) use locale::{grouped, in_english, msgid, tr, translated, verbatim};
pub use locate::{Locator, Position};
pub(crate) use pasted::pasted_character;
#[cfg(feature = "analysis")]
pub(crate) use shorten::fitted;
#[cfg(feature = "codegen")]
pub(crate) use shorten::shortened_with;
pub(crate) use shorten::{first_chars, shortened};
#[cfg(feature = "analysis")]
pub(crate) use source::Line;
pub(crate) use source::Source;
pub(crate) use spelling::nearest;
#[cfg(feature = "cli")]
pub(crate) use stored::StoredOffsets;
#[cfg(feature = "analysis")]
pub(crate) use {pasted::is_curly_quote, suspect::Suspect};
