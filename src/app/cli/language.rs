//! Which language the command speaks.

use std::sync::OnceLock;

use crate::text::Locale;

static ASKED: OnceLock<Locale> = OnceLock::new();

/// The language that `--locale` names. Without it, what programs read is in English.
pub(super) fn asked() -> Option<Locale> {
    ASKED.get().copied()
}
