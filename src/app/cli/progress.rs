//! A progress bar on standard error, for runs that last.

use std::io::{self, IsTerminal, Read};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use super::terminal::to_stderr;
use crate::text::tr;

/// A shorter run shows nothing.
const DELAY: Duration = Duration::from_millis(700);

/// Counts the bytes that are read. It clears its line when dropped.
pub(super) struct Progress(Option<ProgressBar>);

impl Progress {
    /// A bar for `total` bytes, or a counter if that is unknown. It needs the terminal to itself.
    pub fn new(total: Option<u64>, terminal_is_busy: bool) -> Self {
        Self((io::stderr().is_terminal() && !terminal_is_busy).then(|| {
            let template = match total {
                Some(_) => tr!(
                    "{bar} {bytes} of {total}, {time} left",
                    bar = "{wide_bar}",
                    bytes = "{bytes}",
                    total = "{total_bytes}",
                    time = "{eta}"
                ),
                None => tr!("{bytes} scanned, {speed}", bytes = "{bytes}", speed = "{bytes_per_sec}"),
            };
            let style = ProgressStyle::with_template(&template).unwrap_or_else(|_| ProgressStyle::default_bar());
            ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden())
                .with_style(style)
                .with_finish(ProgressFinish::AndClear)
        }))
    }

    pub fn watch<R: Read + Send>(&self, reader: R) -> impl Read + Send {
        Watched { reader, bar: self.0.as_ref() }
    }

    /// Prints above the bar.
    pub fn print(&self, text: &str) {
        match &self.0 {
            Some(bar) if !text.is_empty() => bar.suspend(|| to_stderr(text)),
            _ => to_stderr(text),
        }
    }
}

struct Watched<'a, R> {
    reader: R,
    bar: Option<&'a ProgressBar>,
}

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(bytes)?;
        if let Some(bar) = self.bar {
            if bar.is_hidden() && bar.elapsed() > DELAY {
                bar.set_draw_target(ProgressDrawTarget::stderr());
            }
            bar.inc(count as u64);
        }
        Ok(count)
    }
}
