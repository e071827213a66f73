//! The current mode, and the stack of those to return to.

use crate::ids::ModeId;
use crate::spec::ModeChange;

#[derive(Clone, Debug)]
pub(super) struct Modes {
    pub current: ModeId,
    pub stack: Vec<ModeId>,
    /// The offset and text of what pushed the bottom of the stack. Stale once that is popped.
    opener: (u64, String),
    /// Where the skipped text begins that the next token may take in.
    pub collected_from: Option<u64>,
}

impl Modes {
    pub fn new(current: ModeId) -> Self {
        Self { current, stack: Vec::new(), opener: (0, String::new()), collected_from: None }
    }

    /// Applies one change made by the match `text` at `offset`.
    pub fn change(&mut self, change: ModeChange, offset: u64, text: &str) {
        match change {
            ModeChange::Switch(mode) => self.current = mode,
            ModeChange::Pop => self.current = self.stack.pop().unwrap_or(self.current),
            ModeChange::Push(mode) => {
                if self.stack.is_empty() {
                    self.opener.0 = offset;
                    text.clone_into(&mut self.opener.1);
                }
                self.stack.push(std::mem::replace(&mut self.current, mode));
            }
        }
    }

    /// The offset and text of what opened the outermost pushed mode, if one is open.
    pub fn opener(&self) -> Option<(u64, &str)> {
        (!self.stack.is_empty()).then_some((self.opener.0, &self.opener.1))
    }
}

impl PartialEq for Modes {
    fn eq(&self, other: &Self) -> bool {
        let [mine, theirs] =
            [self, other].map(|modes| (modes.current, &modes.stack, modes.opener(), modes.collected_from));
        mine == theirs
    }
}
