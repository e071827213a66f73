//! The help and the mistakes of a call in the user's language, since clap speaks only English.
//!
//! Help is written as doc comments on the arguments. Those texts are the keys of `help.po`.

use std::error::Error as _;
use std::ffi::OsString;

use clap::builder::{PossibleValue, StyledStr};
use clap::error::{ContextKind, ErrorKind};
use clap::{Arg, Command};

use super::failure::Failure;
use super::output::write_whole;
use super::terminal::{stdout_has_color, to_stderr};
use super::verdict::Verdict;
use crate::text::{Locale, msgid, tr, translated};

/// What clap itself puts into the help.
const HEADINGS: [&str; 6] = [
    msgid!("Usage:"),
    msgid!("Commands:"),
    msgid!("Arguments:"),
    msgid!("Options:"),
    msgid!("[default:"),
    msgid!("[OPTIONS]"),
];

/// Answers `arguments` that ask for help, or that `call` has refused with `error`.
pub(super) fn answer(error: &clap::Error, call: Command, arguments: &[OsString]) -> Result<Verdict, Failure> {
    if Locale::current() == Locale::English || error.kind() == ErrorKind::DisplayVersion {
        error.exit();
    }
    let help = |has_color: bool| {
        let help = translated_call(call).try_get_matches_from(arguments).err().map(|help| help.render());
        let help = help.unwrap_or_else(|| error.render());
        let text = if has_color { help.ansi().to_string() } else { help.to_string() };
        HEADINGS.iter().fold(text, |text, heading| text.replace(heading, translated(heading)))
    };
    match error.kind() {
        ErrorKind::DisplayHelp => write_whole(None, help(stdout_has_color())).map(|()| Verdict::AllWell),
        ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => {
            to_stderr(&help(false));
            Err(Failure::Reported)
        }
        _ => Err(mistake(error)),
    }
}

fn mistake(error: &clap::Error) -> Failure {
    let part = |kind| error.get(kind).map(ToString::to_string).filter(|text| !text.is_empty());
    let argument = part(ContextKind::InvalidArg).or(part(ContextKind::InvalidSubcommand)).unwrap_or_default();
    let cause = match (error.kind(), part(ContextKind::InvalidValue), part(ContextKind::PriorArg)) {
        (ErrorKind::MissingRequiredArgument, ..) => tr!("the call lacks {argument}", argument),
        (ErrorKind::UnknownArgument | ErrorKind::InvalidSubcommand, ..) => {
            tr!("unexpected argument '{argument}'", argument)
        }
        (ErrorKind::ArgumentConflict, _, Some(other)) if other == argument => {
            tr!("'{argument}' cannot be given twice", argument)
        }
        (ErrorKind::ArgumentConflict, _, Some(other)) => {
            tr!("'{argument}' cannot be used with '{other}'", argument, other)
        }
        (_, Some(value), _) => tr!("invalid value '{value}' for '{argument}'", value, argument),
        (ErrorKind::InvalidValue | ErrorKind::ValueValidation, ..) => tr!("'{argument}' needs a value", argument),
        (kind, ..) => tr!("the call cannot be read: {kind}", kind),
    };
    let meant = [ContextKind::SuggestedArg, ContextKind::SuggestedValue, ContextKind::SuggestedSubcommand];
    let cure = match (error.source(), part(ContextKind::ValidValue), meant.into_iter().find_map(part)) {
        (Some(why), ..) if why.is::<std::num::ParseIntError>() => tr!("give a whole number, such as 2").into(),
        (Some(why), ..) => why.to_string(),
        (_, Some(known), _) => tr!("use one of these: {known}", known),
        (.., Some(meant)) => tr!("did you mean `{meant}`?", meant),
        _ => tr!("add `--help` to see how the command is used").into(),
    };
    Failure::new(cause, cure)
}

/// `call` with its help in the current language. It is good for showing, and not for reading values.
pub(super) fn translated_call(mut call: Command) -> Command {
    if Locale::current() == Locale::English {
        return call;
    }
    // This adds `--help`, which has a text too.
    call.build();
    reworded(call, &|text| translated(text).into())
}

fn reworded(mut command: Command, word: &dyn Fn(&str) -> String) -> Command {
    let [about, after] = [command.get_about(), command.get_after_help()].map(|text| reworded_text(text, word));
    command = about.into_iter().fold(command, Command::about);
    command = after.into_iter().fold(command, Command::after_help);
    command.mut_args(|argument| reworded_argument(argument, word)).mut_subcommands(|inner| reworded(inner, word))
}

fn reworded_argument(mut argument: Arg, word: &dyn Fn(&str) -> String) -> Arg {
    let [mut help, long] = [argument.get_help(), argument.get_long_help()].map(|text| reworded_text(text, word));
    let values = argument.get_possible_values();
    argument = long.into_iter().fold(argument, Arg::long_help);
    if !values.is_empty() {
        let names: Vec<_> = values.iter().map(PossibleValue::get_name).collect();
        let list = tr!("[possible values: {names}]", names = names.join(", "));
        let line = |value: &PossibleValue| {
            Some(format!("\n- {}: {}", value.get_name(), reworded_text(value.get_help(), word)?))
        };
        let lines: String = values.iter().filter_map(line).collect();
        let text = help.unwrap_or_default();
        if !lines.is_empty() {
            argument = argument.long_help(format!("{text}\n\n{}{lines}", tr!("Possible values:")));
        }
        help = Some(format!("{text} {list}"));
        argument = argument.hide_possible_values(true);
    }
    help.into_iter().fold(argument, Arg::help)
}

fn reworded_text(text: Option<&StyledStr>, word: &dyn Fn(&str) -> String) -> Option<String> {
    text.map(|text| word(&text.to_string()))
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;
    use std::collections::BTreeSet;

    use clap::CommandFactory;

    use crate::app::cli::Call;
    use crate::text::locale::parse_catalogue;

    #[test]
    fn every_text_of_the_help_is_translated_and_nothing_else_is() {
        let (mut call, texts) = (Call::command(), RefCell::new(BTreeSet::new()));
        call.build();
        super::reworded(call, &|text| {
            texts.borrow_mut().insert(text.to_owned());
            String::new()
        });
        let catalogue = parse_catalogue(include_str!("../../../locales/pt/help.po"));
        let keys = catalogue.messages().map(|message| message.msgid().to_owned()).collect();
        let odd: Vec<_> = texts.into_inner().symmetric_difference(&keys).cloned().collect();
        assert!(odd.is_empty(), "missing from help.po, or unused: {odd:#?}");
    }
}
