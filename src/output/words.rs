//! A comparison of two sets of words, as a sentence and as JSON. `names` says what to call the two files.

use serde_json::{Value, json};

use crate::analysis::words::Outcome;
use crate::text::{grouped, quoted, tr, visible};

/// What was found, without a capital or a full stop.
pub fn sentence(outcome: &Outcome, names: [&str; 2]) -> String {
    let names = names.map(visible);
    match outcome {
        Outcome::Same => tr!("{first} and {second} accept the same words", first = names[0], second = names[1]),
        Outcome::Different { word, accepted_by } => {
            let (one, other) = (&names[*accepted_by], &names[1 - accepted_by]);
            if word.is_empty() {
                tr!("{one} accepts the empty word, and {other} does not", one, other)
            } else {
                tr!("{one} accepts {word}, and {other} does not", one, word = quoted(word), other)
            }
        }
        Outcome::Undecided(steps) => {
            tr!("no difference was found, but the proof passes the limit of {steps} steps", steps = grouped(*steps))
        }
    }
}

/// The fields that a JSON report has for `outcome`. `equivalent` is null if it is undecided.
pub fn json(outcome: &Outcome, names: [&str; 2]) -> Value {
    match outcome {
        Outcome::Same => json!({"equivalent": true}),
        Outcome::Different { word, accepted_by } => json!({
            "equivalent": false,
            "witness": word,
            "shortest": true,
            "accepted_by": names[*accepted_by],
            "accepts": [*accepted_by == 0, *accepted_by == 1],
        }),
        Outcome::Undecided(_) => json!({"equivalent": null, "reason": sentence(outcome, names)}),
    }
}
