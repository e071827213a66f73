//! flex's and JFlex's own interface: states, and the text that is read and given back.

use super::code::lists;
use super::code::{END, LENGTH, STATE_DOUBT, TEXT};
use super::machine::{Flow, Machine, STEPS_PER_BYTE};
use super::operator::{Operator, apply, as_number, doubts_of};
use super::path::Path;
use super::value::{Label, Source, Text, Value};
use super::world::Scanned;
use crate::grammar::spec::ModeChange;
use crate::text::ids::ModeId;
use crate::text::{tr, verbatim};

const CALLS: &str = verbatim!(
    "BEGIN yybegin yy_push_state yy_pop_state yy_top_state yystate yyless yypushback input yyinput \
    unput yyunput yymore yyterminate yyatEOF exit _exit abort YY_FATAL_ERROR"
);
const BUFFER_CALLS: &str = verbatim!(
    "yyrestart yy_switch_to_buffer yypush_buffer_state yypop_buffer_state yy_scan_string \
    yy_scan_bytes yy_scan_buffer yy_flush_buffer yypushStream yypopStream yyreset yyclose"
);
const OUT_OF_REACH: &str = "REJECT yy_set_bol YY_FLUSH_BUFFER yy_start zzMarkedPos zzStartRead";

/// How many changes of state one action may make.
const MAX_CHANGES: usize = 1000;

pub(in crate::grammar::action) fn is_scanner_call(name: &str) -> bool {
    lists(CALLS, name) || lists(BUFFER_CALLS, name)
}

/// Whether a name moves through the input in a way that the machine does not follow.
pub(in crate::grammar::action) fn is_out_of_reach(name: &str) -> bool {
    lists(OUT_OF_REACH, name)
}

impl Machine<'_> {
    /// A reentrant scanner's calls have one more argument, which is the last.
    pub(super) fn scanner_call(&mut self, path: &mut Path, name: &str, count: usize) -> Result<Value, Flow> {
        if matches!(name, "input" | "yyinput") {
            let read = self.input(path)?;
            path.pop_many(count);
            return Ok(read);
        }
        let first = path.pop_many(count).into_iter().next().unwrap_or(Value::ZERO);
        match name {
            "BEGIN" | "yybegin" => self.enter_state(path, &first, ModeChange::Switch),
            "yy_push_state" => self.enter_state(path, &first, ModeChange::Push),
            "yy_pop_state" => path.effects.mode_changes.push(ModeChange::Pop),
            "yystate" => return Ok(self.state(path, None)),
            "yy_top_state" => return Ok(self.state(path, Some(ModeChange::Pop))),
            "yyatEOF" => return Ok(Value::int(self.scene.is_at_end)),
            "yyless" => self.keep(path, as_number(first)),
            "yypushback" => {
                let kept = apply(Operator::Subtract, &self.get(path, LENGTH), &first);
                self.keep(path, as_number(kept));
            }
            "unput" | "yyunput" => self.unput(path, &first)?,
            "yymore" => path.effects.keeps_text = true,
            "exit" | "_exit" if first.as_int() != Some(0) => return Err(self.fail(path)),
            "abort" | "YY_FATAL_ERROR" => return Err(self.fail(path)),
            "yyterminate" | "exit" | "_exit" => {
                path.returned = Some(Value::NULL);
                return Err(Flow::Finishes);
            }
            // No other buffer was ever pushed, so at the end there is none to go back to.
            "yypop_buffer_state" | "yyclose" if self.scene.is_at_end => {}
            _ => {
                path.effects.switches_buffers = true;
                return Err(self.refuse(path, Source::Refused(tr!("it switches buffers with `{name}`", name).into())));
            }
        }
        if path.effects.mode_changes.len() > MAX_CHANGES {
            Err(self.refuse(path, Source::Limit))
        } else {
            Ok(Value::ZERO)
        }
    }

    fn enter_state(&mut self, path: &mut Path, state: &Value, change: fn(ModeId) -> ModeChange) {
        let number = state.as_int().and_then(|number| usize::try_from(number).ok());
        let doubt = match (number.filter(|&number| number < self.world.states), state) {
            (Some(number), _) => {
                return path.effects.mode_changes.push(change(ModeId::new(self.world.renumbered(number))));
            }
            (None, Value::Int(..)) => Value::lost(tr!("a number that is no state")),
            (None, Value::Symbol(symbol)) => Value::from_source(Source::Refused(
                tr!("it enters `{name}`, which is no declared state", name = symbol.name).into(),
            )),
            (None, _) => Value::unknown(doubts_of([state])),
        };
        let before = self.get(path, STATE_DOUBT);
        self.set(path, STATE_DOUBT, Value::any_of([&doubt], before.sources()));
    }

    /// The number of the state that the path is in, or would be in after one more change.
    fn state(&mut self, path: &Path, last: Option<ModeChange>) -> Value {
        let doubt = self.get(path, STATE_DOUBT);
        if doubt != Value::ZERO {
            return doubt;
        }
        self.run.findings.asks_state = true;
        self.run.steps += path.effects.mode_changes.len() / 8;
        let (mut current, mut pushed, mut below) = (Some(self.scene.mode), Vec::new(), self.scene.stack);
        for change in path.effects.mode_changes.iter().chain(&last) {
            current = match *change {
                ModeChange::Switch(next) => Some(next),
                ModeChange::Push(next) => {
                    pushed.push(current);
                    Some(next)
                }
                ModeChange::Pop => {
                    pushed.pop().unwrap_or_else(|| below.as_mut()?.split_off_last().copied().or(current))
                }
            };
        }
        let number = |mode: ModeId| Value::int(self.world.renumbered(mode.index()) as i64);
        current.map_or_else(|| Value::from_source(Source::StateStack), number)
    }

    /// Gives back all but the first `count` characters.
    fn keep(&mut self, path: &mut Path, count: Value) {
        let Value::Text(text) = self.get(path, TEXT) else { return self.set(path, END, Value::lost("`yytext`")) };
        let length = count.as_int().and_then(|count| usize::try_from(count).ok());
        if self.scene.text.is_some() && count.as_int().is_some() && length.is_none_or(|kept| kept > self.scene.length) {
            return self.set(path, END, Value::lost(tr!("more text than was matched")));
        }
        let units = match (&text.units, length) {
            (Ok(units), Some(length)) => Ok(units.iter().take(length).copied().collect()),
            _ => Err(doubts_of([&Value::Text(text.clone()), &count])),
        };
        let starts_match = text.starts_match && length != Some(0);
        self.set(path, TEXT, Text { units, shown: text.shown.clone(), starts_match }.into());
        self.set(path, LENGTH, count.clone());
        self.set(path, END, count);
    }

    /// The next byte, or 0 at the end of the input, as in flex 2.6.4.
    fn input(&mut self, path: &mut Path) -> Result<Value, Flow> {
        let end = self.get(path, END);
        let (Some(text), Some(at)) = (self.scene.text, end.as_int()) else {
            self.set(path, END, Value::unknown(&end.sources() | &[Source::Input].into()));
            return Ok(Value::any_character(&end.sources() | &[Source::Input].into()));
        };
        let Some(&byte) = text.as_bytes().get(at as usize) else {
            return if self.scene.is_last { Ok(Value::ZERO) } else { Err(Flow::NeedsText) };
        };
        self.note_read(at as usize + 1);
        self.set(path, END, Value::int(at + 1));
        Ok(Value::Int(byte.into(), Label::Read))
    }

    /// A call of `yylex`. A wrapper gets the token that the action has returned, and an action the next one.
    pub(super) fn next_token(&mut self, path: &mut Path) -> Result<Value, Flow> {
        let refusal = || Source::Refused(tr!("it calls `yylex` in a way that is not followed").into());
        if let Some(token) = path.returned.clone() {
            let is_second = std::mem::replace(&mut path.effects.has_scanned, true);
            return if is_second { Err(self.refuse(path, refusal())) } else { Ok(token) };
        } else if self.world.is_java || self.scene.is_at_end {
            return Err(self.refuse(path, refusal()));
        }
        let end = self.get(path, END);
        let (Some(scanner), Some(at)) = (self.scene.scanner, end.as_int()) else {
            self.run.findings.risk = Some(refusal());
            let token = Value::among(&end.sources() | &[Source::Input].into(), [Value::ZERO].into());
            self.set(path, END, Value::unknown(token.sources()));
            return Ok(token);
        };
        let (class, end, mode, variables, steps) = match scanner(at as usize, &path.effects.mode_changes, &path.slots) {
            Scanned::Token { class, end, mode, variables, steps } => (class, end, mode, variables, steps),
            Scanned::NeedsText => return Err(Flow::NeedsText),
            Scanned::Stopped => return Err(self.refuse(path, refusal())),
        };
        self.run.steps += steps;
        self.note_read(end);
        self.set(path, END, Value::int(end as i64));
        path.slots = variables;
        if self.state(path, None) != Value::int(self.world.renumbered(mode.index()) as i64) {
            path.effects.mode_changes.push(ModeChange::Switch(mode));
        }
        Ok(class
            .map_or(Value::ZERO, |name| self.world.tokens.get(&name).cloned().unwrap_or(Value::lost(tr!("a token")))))
    }

    /// Allows more steps for what has been read up to `end`.
    fn note_read(&mut self, end: usize) {
        self.run.allowed_steps += STEPS_PER_BYTE * end.saturating_sub(self.run.read_to.max(self.scene.length));
        self.run.read_to = self.run.read_to.max(end);
    }

    /// Steps back over `character`, which must be the one that was last taken.
    fn unput(&mut self, path: &mut Path, character: &Value) -> Result<(), Flow> {
        let refusal = || Source::Refused(tr!("`unput` puts back what was not just read").into());
        let end = self.get(path, END);
        let (Some(text), Some(at), Some(code)) = (self.scene.text, end.as_int(), character.as_int()) else {
            self.run.findings.risk = Some(refusal());
            self.set(path, END, Value::unknown(&doubts_of([&end, character]) | &[Source::Input].into()));
            return Ok(());
        };
        if text.as_bytes()[..at as usize].last() == Some(&(code as u8)) {
            self.set(path, END, Value::int(at - 1));
        } else if code > 0 || at as usize != text.len() {
            // What `input` gave for the end of the input is no character, and may be put back.
            return Err(self.refuse(path, refusal()));
        }
        Ok(())
    }
}
