//! `--template`, for each command that prints or grades a tape.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::failure::Failure;
use super::files;
use super::terminal::{stderr_has_color, to_stderr};
use crate::output::export::{ExportError, Summary};
use crate::output::template::{Mistake, Rendering, Template, Unfinished};
use crate::text::{decode, tr};

const MAX_TEMPLATE_SIZE: usize = 1 << 20;

/// The extension of the expected files that a template writes.
pub(super) const EXTENSION: &str = "out";

#[derive(clap::Args)]
pub(super) struct TemplateOption {
    /// Prints the tape through this Jinja template, which sees `file`, `tape` and `symbols`
    #[arg(long, value_name = "FILE")]
    template: Option<PathBuf>,
    /// The file may be a pipe, so it is read only once.
    #[arg(skip)]
    loaded: OnceLock<Arc<Template>>,
}

impl TemplateOption {
    pub fn path(&self) -> Option<&Path> {
        self.template.as_deref()
    }

    pub fn load(&self) -> Result<Option<&Arc<Template>>, Failure> {
        let (Some(path), None) = (self.path(), self.loaded.get()) else { return Ok(self.loaded.get()) };
        let (name, bytes) = (files::name_of(path), files::read_up_to(path, MAX_TEMPLATE_SIZE)?);
        if bytes.len() > MAX_TEMPLATE_SIZE {
            let cause =
                tr!("{name} passes the limit of {limit} MiB for a template", name, limit = MAX_TEMPLATE_SIZE >> 20);
            return Err(Failure::new(cause, tr!("check that this is the file that you meant")));
        }
        let template =
            Template::new(&name, &decode(&bytes, None).text).and_then(Template::tried_out).map_err(report)?;
        Ok(Some(self.loaded.get_or_init(|| Arc::new(template))))
    }
}

fn report(mistake: Mistake) -> Failure {
    to_stderr(&mistake.render(stderr_has_color()));
    Failure::Reported
}

/// Why the tape of the input called `name` was not printed. A failed write is left to whoever knows the output.
pub(super) fn failure(unfinished: Unfinished, name: &str) -> Result<Failure, std::io::Error> {
    Ok(match unfinished {
        Unfinished::Export(ExportError::Write(error)) => return Err(error),
        Unfinished::Export(ExportError::Read(error)) => Failure::reading(name, &error),
        Unfinished::TimedOut => Failure::new(tr!("the template timed out on {name}", name), tr!("raise `--timeout`")),
        Unfinished::Flooded => {
            Failure::new(tr!("{name} has too many tokens", name), tr!("look for a rule that takes no text"))
        }
        Unfinished::Template(mut mistake) => {
            mistake.cause = tr!("{cause} (on {name})", cause = mistake.cause, name);
            report(mistake)
        }
    })
}

/// All that a template prints for `input`.
pub(super) fn to_vec(rendering: Rendering, input: &[u8]) -> Result<(Vec<u8>, Summary), Failure> {
    let mut out = Vec::new();
    match rendering.write(input, &mut out, false, &mut |_| ()) {
        Ok(summary) => Ok((out, summary)),
        Err(unfinished) => Err(failure(unfinished, rendering.file).expect("it is written to memory")),
    }
}
