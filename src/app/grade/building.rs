//! Builds a student's program with the commands of `--build`.

use std::time::Duration;

use super::command::{Command, shown_line};
use super::{Rejection, wording};
use crate::text::tr;

const MAX_OUTPUT: usize = 8 << 20;
/// A compiler's first error is the one to mend, and `make` ends with what failed.
const FIRST_LINES_SHOWN: usize = 30;
const LAST_LINES_SHOWN: usize = 20;

/// Runs one step. `line` is the command as the teacher gave it.
pub(super) fn run(step: &Command, line: &str, timeout: Duration) -> Result<(), Rejection> {
    let (reason, cure, output) = match step.run_as_build(timeout, MAX_OUTPUT) {
        Err(error) => (
            tr!("the build failed: `{line}` cannot be started: {cause}", line, cause = wording::cause(&error)),
            Some(tr!("check that the program is there")),
            String::new(),
        ),
        Ok(ended) => {
            let seconds = wording::decimal(timeout.as_secs_f64());
            let (reason, cure) = match ended.status {
                _ if ended.is_flooded => (tr!("the build failed: `{line}` floods its output", line), None),
                Some(status) if status.success() => return Ok(()),
                Some(status) => (
                    tr!("the build failed: `{line}` ended with {status}", line, status = wording::ending(status)),
                    None,
                ),
                None => (
                    tr!("the build failed: `{line}` timed out: it did not end within {seconds} s", line, seconds),
                    Some(tr!("if it needs longer, raise `--build-timeout`")),
                ),
            };
            let [stdout, stderr] = [ended.stdout.unwrap_or_default(), ended.stderr];
            (reason, cure, format!("{}\n{}", String::from_utf8_lossy(&stdout), String::from_utf8_lossy(&stderr)))
        }
    };
    let mut fault = Rejection::new(&reason, cure);
    let lines: Vec<_> = output.lines().filter(|line| !line.trim().is_empty()).collect();
    let left_out = FIRST_LINES_SHOWN..lines.len().saturating_sub(LAST_LINES_SHOWN);
    for (index, line) in lines.iter().enumerate() {
        if !left_out.contains(&index) {
            fault.feedback += &format!("  | {}\n", shown_line(line));
        } else if index == left_out.start {
            fault.feedback +=
                &format!("  ({})\n", tr!("{count} line left out" | "{count} lines left out", count = left_out.len()));
        }
    }
    Err(fault)
}
