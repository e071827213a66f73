//! Numbers as messages write them.

use super::locale::Locale;

/// `number` with a mark between its thousands: 1,024 in English, and 1.024 in Portuguese.
pub(crate) fn grouped(number: usize) -> String {
    let mark = if Locale::current() == Locale::English { ',' } else { '.' };
    match number {
        0..1000 => number.to_string(),
        _ => format!("{}{mark}{:03}", grouped(number / 1000), number % 1000),
    }
}

/// `1 token`, `2 tokens`.
pub(crate) fn counted(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}
