//! `lexbuild completions` and `lexbuild man`.

use super::failure::Failure;
use super::output::write_whole;
use super::verdict::Verdict;
use crate::text::tr;

pub(super) fn completions(shell: clap_complete::Shell, mut call: clap::Command) -> Result<Verdict, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut call, "lexbuild", &mut script);
    write_whole(None, script).map(|()| Verdict::AllWell)
}

pub(super) fn man_page(call: clap::Command) -> Result<Verdict, Failure> {
    let mut page = Vec::new();
    clap_mangen::Man::new(call).render(&mut page).map_err(|error| Failure::writing(tr!("the manual"), &error))?;
    write_whole(None, page).map(|()| Verdict::AllWell)
}
