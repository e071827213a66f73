//! What the terminal can show, and messages for the person at it.

use std::io::{self, IsTerminal, Write};
use std::sync::LazyLock;

use anstream::{AutoStream, ColorChoice};

use crate::output::diagnostic::Message;
use crate::text::diagnostic::Severity;

pub(super) fn stdout_has_color() -> bool {
    io::stdout().is_terminal() && AutoStream::choice(&io::stdout()) != ColorChoice::Never
}

pub(super) fn stderr_has_color() -> bool {
    // Asking is a system call, and every input of a folder asks.
    static HAS_COLOR: LazyLock<bool> =
        LazyLock::new(|| io::stderr().is_terminal() && AutoStream::choice(&io::stderr()) != ColorChoice::Never);
    *HAS_COLOR
}

pub(super) fn to_stderr(text: &str) {
    // With standard error closed, there is nowhere left to say so.
    let _ = match stderr_has_color() {
        // It switches escape codes on for a Windows console, or else sets the colours itself.
        true => anstream::stderr().write_all(text.as_bytes()),
        false => io::stderr().write_all(text.as_bytes()),
    };
}

pub(super) fn say(severity: Severity, title: &str, help: &str) {
    to_stderr(&Message::new(severity, title, Some(help)).render(stderr_has_color()));
}

/// The width that `COLUMNS` gives, or that of the terminal on standard output.
pub(super) fn terminal_width() -> Option<usize> {
    let from_variable = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
    let measured = || terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| usize::from(width.0));
    from_variable.filter(|&width| width > 0).or_else(measured)
}
