//! Which language the command speaks: the one that `--locale` names, or else the system's.

use std::ffi::OsString;
use std::sync::OnceLock;

use crate::text::{Locale, tr};

static ASKED: OnceLock<Option<Locale>> = OnceLock::new();

/// The language that `--locale` names. Without it, what programs read is in English.
pub(super) fn asked() -> Option<Locale> {
    ASKED.get().copied().flatten()
}

pub(super) fn parse(tag: &str) -> Result<Locale, &'static str> {
    Locale::of_tag(tag).ok_or_else(|| tr!("write `en` for English, or `pt` for Portuguese"))
}

/// The language of this run. It is found before clap reads `arguments`, since clap's messages need it.
pub(super) fn choose(arguments: &mut Vec<OsString>) -> Locale {
    let flags = arguments.iter().take_while(|argument| *argument != "--").count();
    let asked = (1..flags).rev().find_map(|at| Some(flag_at(&arguments[at..])?.0));
    // clap would take `--locale pt check` for the main job, with a grammar called `check`.
    if let Some((_, length)) = arguments.get(1..).and_then(flag_at) {
        arguments.drain(1..=length);
    }
    ASKED.get_or_init(|| asked).unwrap_or_else(of_system)
}

/// If `arguments` begin with the flag, its language and how many of them it takes.
fn flag_at(arguments: &[OsString]) -> Option<(Locale, usize)> {
    match arguments.first()?.to_str()?.strip_prefix("--locale")? {
        "" => Some((Locale::of_tag(arguments.get(1)?.to_str()?)?, 2)),
        rest => Some((Locale::of_tag(rest.strip_prefix('=')?)?, 1)),
    }
}

/// The variables of POSIX count on every system. The locale that they name need not be installed.
fn of_system() -> Locale {
    let variable = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
    let tags = match (variable("LC_ALL"), variable("LC_MESSAGES").or_else(|| variable("LANG"))) {
        (Some(tag), _) => vec![tag],
        (None, Some(tag)) if matches!(tag.split('.').next(), Some("C" | "POSIX")) => Vec::new(),
        (None, Some(tag)) => {
            let preferred = variable("LANGUAGE").unwrap_or_default();
            preferred.split(':').map(String::from).chain([tag]).collect()
        }
        (None, None) => sys_locale::get_locales().collect(),
    };
    tags.iter().find_map(|tag| Locale::of_tag(tag)).unwrap_or(Locale::English)
}
