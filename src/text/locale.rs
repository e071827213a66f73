//! The language of messages.
//!
//! A message is written in English where it is raised, as in `tr!("{name} is not defined", name)`. That text is also
//! its key in the gettext catalogues of `locales/`. A thread speaks English unless it runs inside [`Locale::speak`], so
//! the library's strings never depend on the system.

use std::cell::Cell;
use std::fmt::{Display, Write};

/// Words a message in the current language. Each `{name}` needs an argument, and any other brace is text.
///
/// | Call | Gives |
/// |---|---|
/// | `tr!("add the closing quote")` | `&'static str` |
/// | `tr!("{name} is used on line {line}", name, line = rule.line)` | `String` |
/// | `tr!("{count} rule uses {name}" \| "{count} rules use {name}", count = rules.len(), name)` | `String` |
/// | `tr!("of a state" => "none")` | `&'static str`. The context parts two translations of one text |
macro_rules! tr {
    ($english:literal $(,)?) => {
        $crate::text::locale::translated($english)
    };
    ($context:literal => $english:literal $(,)?) => {
        $crate::text::locale::lookup(Some($context), $english, None, 0).unwrap_or($english)
    };
    ($english:literal $(, $name:ident $(= $value:expr)?)+ $(,)?) => {
        $crate::text::locale::fill(
            $crate::text::locale::translated($english),
            &[$((stringify!($name), &$crate::text::tr!(@value $name $($value)?))),+],
        )
    };
    ($one:literal | $many:literal, $count:ident $(= $number:expr)? $(, $name:ident $(= $value:expr)?)* $(,)?) => {{
        let number: usize = $crate::text::tr!(@value $count $($number)?);
        $crate::text::locale::fill(
            $crate::text::locale::plural($one, $many, number),
            &[
                (stringify!($count), &$crate::text::locale::grouped(number)),
                $((stringify!($name), &$crate::text::tr!(@value $name $($value)?))),*
            ],
        )
    }};
    (@value $name:ident) => { $name };
    (@value $name:ident $value:expr) => { $value };
}
pub(crate) use tr;

/// Marks a message in a constant, where `tr!` cannot run. Whoever shows it calls [`translated`].
macro_rules! msgid {
    ($english:literal $(,)?) => {
        $english
    };
}
pub(crate) use msgid;

/// Marks words that no language changes, such as code or a tape's headings. A test finds any that have no mark.
macro_rules! verbatim {
    ($text:expr $(,)?) => {
        $text
    };
}
pub(crate) use verbatim;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Locale {
    English,
    #[cfg(feature = "locales")]
    Portuguese,
}

thread_local! {
    static CURRENT: Cell<Locale> = const { Cell::new(Locale::English) };
}

impl Locale {
    pub fn current() -> Self {
        CURRENT.get()
    }

    /// The language of a tag such as `pt-BR` or `en_US.UTF-8`, if lexbuild speaks it.
    #[cfg(feature = "locales")]
    pub fn of_tag(tag: &str) -> Option<Self> {
        match tag.split(['-', '_', '.', '@']).next()?.to_ascii_lowercase().as_str() {
            "en" => Some(Self::English),
            "pt" => Some(Self::Portuguese),
            _ => None,
        }
    }

    #[cfg(feature = "cli")]
    pub fn tag(self) -> &'static str {
        match self {
            Self::English => "en",
            Self::Portuguese => "pt",
        }
    }

    /// Runs `work` with this thread's messages in this language.
    pub fn speak<T>(self, work: impl FnOnce() -> T) -> T {
        struct Restore(Locale);
        impl Drop for Restore {
            fn drop(&mut self) {
                CURRENT.set(self.0);
            }
        }
        let _before = Restore(CURRENT.replace(self));
        work()
    }
}

/// Runs `work` in English, for what programs read and teachers store.
pub(crate) fn in_english<T>(work: impl FnOnce() -> T) -> T {
    Locale::English.speak(work)
}

/// `english` in the current language.
pub(crate) fn translated(english: &str) -> &str {
    lookup(None, english, None, 0).unwrap_or(english)
}

/// The sentence for `count`. English and Portuguese both keep the singular for 1 alone.
pub(crate) fn plural(one: &'static str, many: &'static str, count: usize) -> &'static str {
    let form = usize::from(count != 1);
    lookup(None, one, Some(many), form).unwrap_or([one, many][form])
}

/// `number` with a mark between its thousands: 1,024 in English, and 1.024 in Portuguese.
pub(crate) fn grouped(number: usize) -> String {
    let mark = if Locale::current() == Locale::English { ',' } else { '.' };
    match number {
        0..1000 => number.to_string(),
        _ => format!("{}{mark}{:03}", grouped(number / 1000), number % 1000),
    }
}

/// Puts each value in place of its `{name}`, in one pass, so that braces in a user's text stay as they are.
pub(crate) fn fill(template: &str, values: &[(&str, &dyn Display)]) -> String {
    let mut parts = template.split('{');
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let value_for = |name| values.iter().find(|value| value.0 == name);
        match part.split_once('}').and_then(|(name, rest)| Some((value_for(name)?.1, rest))) {
            Some((value, rest)) => write!(text, "{value}{rest}"),
            None => write!(text, "{{{part}"),
        }
        .expect("a string takes any text");
    }
    text
}

#[cfg(not(feature = "locales"))]
pub(crate) fn lookup(_: Option<&str>, _: &str, _: Option<&str>, _: usize) -> Option<&'static str> {
    None
}

/// The translation of a message, or of this `form` of one that has a plural.
#[cfg(feature = "locales")]
pub(crate) fn lookup(context: Option<&str>, english: &str, many: Option<&str>, form: usize) -> Option<&'static str> {
    macro_rules! catalogues {
        ($($name:literal),*) => { [$(include_str!(concat!("../../locales/pt/", $name, ".po"))),*] };
    }
    static PORTUGUESE: std::sync::LazyLock<Vec<polib::catalog::Catalog>> = std::sync::LazyLock::new(|| {
        let messages = catalogues!["analysis", "command", "explore", "grading", "grammars", "notations", "scanning"];
        let help: &[_] = if cfg!(feature = "cli") { &catalogues!["help"] } else { &[] };
        messages.iter().chain(help).map(|text| parse_catalogue(text)).collect()
    });
    if Locale::current() == Locale::English {
        return None;
    }
    let message = PORTUGUESE.iter().find_map(|catalogue| catalogue.find_message(context, english, many))?;
    message.msgstr().ok().or_else(|| Some(message.msgstr_plural().ok()?.get(form)?))
}

#[cfg(feature = "locales")]
pub(crate) fn parse_catalogue(text: &str) -> polib::catalog::Catalog {
    polib::po_file::parse_from_reader(text.as_bytes()).expect("a test reads every catalogue")
}

#[cfg(all(test, feature = "locales"))]
mod tests {
    use super::{Locale, fill, in_english};

    #[test]
    fn a_value_is_never_read_as_a_template() {
        let filled = fill("{a} {{b}} {c} {", &[("a", &"{b}"), ("b", &2)]);
        assert_eq!(filled, "{b} {2} {c} {");
    }

    #[test]
    fn a_language_lasts_for_its_work_alone() {
        let seen = Locale::Portuguese.speak(|| [in_english(Locale::current), Locale::current()]);
        assert_eq!((seen, Locale::current()), ([Locale::English, Locale::Portuguese], Locale::English));
    }

    #[test]
    fn a_tag_is_read_by_its_language() {
        let languages = ["pt", "pt_BR.UTF-8", "PT-pt", "en-US", "ptx", "C", ""].map(Locale::of_tag);
        let (pt, en) = (Some(Locale::Portuguese), Some(Locale::English));
        assert_eq!(languages, [pt, pt, pt, en, None, None, None]);
    }
}
