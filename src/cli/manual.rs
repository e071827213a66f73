//! `lexbuild completions` and `lexbuild man`.

use clap::CommandFactory;

use super::failure::Failure;
use super::output::write_whole;
use super::{Call, Verdict};

pub(super) fn completions(shell: clap_complete::Shell) -> Result<Verdict, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Call::command(), "lexbuild", &mut script);
    write_whole(None, script).map(|()| Verdict::AllWell)
}

pub(super) fn man_page() -> Result<Verdict, Failure> {
    let mut page = Vec::new();
    clap_mangen::Man::new(Call::command()).render(&mut page).map_err(|error| Failure::writing("the manual", &error))?;
    write_whole(None, page).map(|()| Verdict::AllWell)
}
