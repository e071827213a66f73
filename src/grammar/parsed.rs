//! What a reader returns.

use foldhash::HashSet;

use super::java::JavaSource;
use crate::grammar::spec::Spec;
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::{Span, tr};

pub(crate) struct Parsed {
    pub spec: Spec,
    pub extras: Extras,
}

/// What a reader finds beside the grammar's meaning. No automaton depends on it.
#[derive(Default)]
pub(crate) struct Extras {
    /// Notes that only `check` shows, because what they point out is often meant.
    pub remarks: Vec<Diagnostic>,
    /// The rules that are parts of others, and are meant to lose ties to them.
    pub yielding_rules: HashSet<Span>,
    /// A JFlex spec's code, if it was read to be copied into a class.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command writes JFlex's class"))]
    pub java: Option<JavaSource>,
}

impl From<Spec> for Parsed {
    fn from(spec: Spec) -> Self {
        Self { spec, extras: Extras::default() }
    }
}

impl Extras {
    /// Remarks that `name`, which `first` defines, is defined again at `span`.
    pub fn remark_repeat(&mut self, name: &str, span: Span, first: Span) {
        if self.remarks.len() < Diagnostic::MAX_KEPT {
            let note =
                Diagnostic::note(Problem::RepeatedDefinition, span, tr!("{name} is defined more than once", name))
                    .related(first, tr!("first here"));
            self.remarks.push(note.help(tr!("the definitions count as one: if two things are meant, rename one")));
        }
    }
}
