//! What each notation is called.

use super::spec::Notation;
use crate::text::tr;

impl Notation {
    /// Its name for `--notation`, and in JSON.
    pub(crate) fn name(self) -> &'static str {
        self.names().0
    }

    /// Its name in a sentence, such as "read as regular definitions".
    pub(crate) fn description(self) -> &'static str {
        self.names().1
    }

    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Bnf => ("bnf", tr!("quoted BNF")),
            Self::Classroom => ("classroom", tr!("the classroom notation")),
            Self::Flex => ("flex", tr!("a flex spec")),
            Self::Jflex => ("jflex", tr!("a JFlex spec")),
            Self::Definitions => ("definitions", tr!("regular definitions")),
            Self::Gals => ("gals", tr!("a GALS file")),
            Self::Jflap => ("jflap", tr!("a JFLAP file")),
            Self::Table => ("table", tr!("a transition table")),
        }
    }
}
