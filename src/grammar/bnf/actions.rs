//! What follows `->`: a list of actions, such as `switch value, push text`.

use pest::iterators::Pair;

use super::directives::Settings;
use super::mistakes;
use super::parser::Rule;
use super::statements::Statement;
use super::tree::{Arrow, Definition, Mark};
use crate::grammar::spec::{Action, Emit, ModeChange};
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::{Span, tr};

/// Each may push a mode, so this bounds what one match can add to the stack.
const MAX_ACTIONS: usize = 100;

/// The actions in `pair`, which is all that follows the `->` of `owner`.
pub(super) fn read<'t>(
    statement: Statement<'t>,
    pair: Pair<'t, Rule>,
    owner: &str,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<(Arrow<'t>, Span)> {
    let whole = statement.span_of(&pair);
    let parts: Vec<_> = pair.into_inner().collect();
    let mut actions = Vec::new();
    for words in parts.split(|part| part.as_str() == ",") {
        let span = words.last().map_or(Span::new(whole.start, whole.start), |last| statement.span_of(last));
        let arrow = match words.iter().map(Pair::as_str).collect::<Vec<_>>()[..] {
            _ if actions.len() == MAX_ACTIONS => {
                let cause = tr!("{owner} passes the limit of {limit} actions", owner, limit = MAX_ACTIONS);
                Diagnostic::error(Problem::GrammarTooLarge, span, cause).help(tr!("list fewer")).add_to(diagnostics);
                break;
            }
            ["push", mode] => Arrow::Push(mode),
            ["switch", mode] => Arrow::Switch(mode),
            ["pop"] => Arrow::Pop,
            ["more"] => Arrow::More,
            ["say", text] if words[1].as_rule() == Rule::terminal && text != "\"\"" => {
                Arrow::Say(mistakes::read_terminal(text, span, diagnostics).0)
            }
            _ => {
                let cure =
                    tr!("after the last alternative, write `->` and then any of `push MODE`, `switch MODE`, `pop`, \
                            `more` and `say \"text\"`, with commas between");
                let error = Diagnostic::error(Problem::BadAction, span, tr!("unknown action in {owner}", owner));
                error.help(cure).add_to(diagnostics);
                continue;
            }
        };
        actions.push((arrow, span));
    }
    actions
}

/// What the scanner does with a match of `definition`, which gives `emit`.
pub(super) fn lower(
    definition: &Definition,
    emit: Emit,
    settings: &Settings,
    diagnostics: &mut Vec<Diagnostic>,
) -> Action {
    let mut action = Action::new(emit);
    for (arrow, span) in &definition.actions {
        let mut mode = |name| settings.mode_named(name, *span, diagnostics);
        let name = &definition.name;
        let (cause, cure) = match arrow {
            Arrow::Push(name) => {
                action.mode_changes.extend(mode(name).map(ModeChange::Push));
                continue;
            }
            Arrow::Switch(name) => {
                action.mode_changes.extend(mode(name).map(ModeChange::Switch));
                continue;
            }
            Arrow::Pop => {
                action.mode_changes.push(ModeChange::Pop);
                continue;
            }
            Arrow::More if definition.mark == Mark::Skip => {
                action.starts_next_token = true;
                continue;
            }
            Arrow::More => (
                tr!("{name} is no skip rule, so it cannot have `more`", name),
                tr!("mark the rule with `-`: it gives no token itself"),
            ),
            Arrow::Say(_) if action.emit != Emit::Error => (
                tr!("{name} is no error rule, so it cannot have `say`", name),
                tr!("name the rule `*<error>`, or remove the message"),
            ),
            Arrow::Say(_) if action.message.is_some() => {
                (tr!("{name} has two messages", name), tr!("keep one of them"))
            }
            Arrow::Say(message) => {
                action.message = Some(message.clone());
                continue;
            }
        };
        Diagnostic::error(Problem::BadAction, *span, cause).help(cure).add_to(diagnostics);
    }
    action
}
