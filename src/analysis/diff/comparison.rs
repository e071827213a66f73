//! What a comparison finds.

#[derive(Clone)]
pub enum Comparison {
    Equivalent,
    Different(Witness),
    /// No difference was found, and none was ruled out.
    Undecided(Limit),
}

#[derive(Clone)]
pub struct Witness {
    pub text: String,
    /// Where each text fits some renaming: a second one that does not fit that of the first.
    pub second_text: Option<String>,
    /// False if a limit kept some shorter texts from being tried.
    pub is_shortest: bool,
}

/// What kept a comparison from its end.
#[derive(Clone, Copy)]
pub enum Limit {
    Steps(usize),
    /// Modes nest without bound and out of step, or rules that take no text keep firing.
    Depth(usize),
    /// A rule does something that the search cannot follow. This is its name, in English.
    Operation(&'static str),
}
