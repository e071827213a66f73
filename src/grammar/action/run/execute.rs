//! What each instruction does.

use super::class::{Gives, gives_of, made_by};
use super::code::{Instruction, TEXT, Width};
use super::machine::{Flow, MAX_CALLS, Machine, enter};
use super::memory::{array_of, narrowed, roots_of};
use super::message::{LEXEME, append};
use super::operator::{Operator, apply, doubts_of, truth};
use super::path::{Handler, Path, Test};
use super::printed::{self, meaning_of};
use super::value::{Key, Kind, Label, MAX_CELLS, Name, Root, Source, Sources, Symbol, Text, Value};
use crate::text::tr;

impl Machine<'_> {
    pub(super) fn step(&mut self, path: &mut Path) -> Flow {
        let place = path.at[path.at.len() - 1];
        let result = match &self.world.code.instructions[place] {
            Instruction::Push(value) => value.clone(),
            Instruction::Copy => path.stack[path.stack.len() - 1].clone(),
            &Instruction::Global(global) => Value::Pointer(Root::Global(global), Vec::new()),
            Instruction::Local(local) => {
                Value::Pointer(Root::Local(path.frames[path.frames.len() - 1].first_local + local), Vec::new())
            }
            Instruction::Hold => Value::Pointer(Root::Loose(path.pop().within_limits(MAX_CELLS).into()), Vec::new()),
            Instruction::Index => {
                let (index, pointer) = (path.pop(), path.pop());
                // As in `keywords[yytext]`.
                let index =
                    if matches!(index, Value::Pointer(..)) { Value::Text(self.text_at(path, &index)) } else { index };
                narrowed(pointer.clone(), self.load(path, &pointer), Key::Index(index.within_limits(MAX_CELLS)))
            }
            Instruction::Field(name) => {
                let pointer = path.pop();
                narrowed(pointer.clone(), self.load(path, &pointer), Key::Field(name.clone()))
            }
            Instruction::Load => {
                let pointer = path.pop();
                self.load(path, &pointer)
            }
            Instruction::Store => {
                let (value, pointer) = (path.pop(), path.pop());
                self.store(path, &pointer, value.clone());
                value
            }
            &Instruction::Apply(operator) => {
                let (right, left) = (path.pop(), path.pop());
                self.operate(path, operator, &left, &right)
            }
            &Instruction::Narrow(width) => narrow(path.pop(), width),
            Instruction::Label(name) => labelled(path.pop(), name),
            Instruction::Fill(table, keys) => {
                let mut table = table.clone();
                keys.iter().zip(path.pop_many(keys.len())).for_each(|(key, item)| table.insert(key.clone(), item));
                table.into()
            }
            // An array whose length is in a header is as long as any may be.
            Instruction::Array => array_of(path.pop().as_int().unwrap_or(MAX_CELLS as i64)).into(),
            &Instruction::Library(ref name, count) => {
                let arguments = path.pop_many(count);
                match self.library(path, name, &arguments) {
                    Ok(value) => value,
                    Err(flow) => return flow,
                }
            }
            &Instruction::Method(ref name, count) => {
                let arguments = path.pop_many(count);
                match self.method(path, name, &arguments) {
                    Ok(value) => value,
                    Err(flow) => return flow,
                }
            }
            &Instruction::Scanner(ref name, count) => match self.scanner_call(path, name, count) {
                Ok(value) => value,
                Err(flow) => return flow,
            },
            &Instruction::Outside(ref name, count) => {
                let arguments = path.pop_many(count);
                self.call_outside(path, name, &arguments)
            }
            &Instruction::New(ref name, count) => made_by(name, Kind::Object, &path.pop_many(count)),
            Instruction::Scan => match self.next_token(path) {
                Ok(value) => value,
                Err(flow) => return flow,
            },
            instruction => return self.control(path, instruction, place),
        };
        path.stack.push(result);
        path.jump(place + 1);
        Flow::GoesOn
    }

    /// The instructions that leave no value.
    fn control(&mut self, path: &mut Path, instruction: &Instruction, place: usize) -> Flow {
        let mut next = place + 1;
        match *instruction {
            Instruction::Pop => drop(path.pop()),
            Instruction::Jump(target) => next = target,
            Instruction::Repeat { start, is_counted } => return self.repeat(path, start, is_counted),
            Instruction::JumpUnless(target) => match truth(&path.pop()) {
                Ok(holds) => next = if holds { next } else { target },
                Err(sources) => {
                    let mut other = self.fork(path, sources);
                    other.jump(target);
                    self.run.live.push(other);
                }
            },
            Instruction::Call(count) => return self.call(path, count),
            Instruction::Return => return self.return_from_call(path),
            Instruction::Print { to_errors } => self.print(path, to_errors),
            Instruction::Complain => path.effects.complains = true,
            Instruction::Hush => (path.effects.printed, path.effects.complains) = (String::new(), false),
            Instruction::Try(target) => {
                path.handlers.push(Handler { target, frames: path.frames.len(), stack: path.stack.len() });
            }
            Instruction::EndTry => drop(path.handlers.pop()),
            Instruction::Throw => return self.throw(path),
            Instruction::Give => {
                let value = path.pop();
                let token = if matches!(value, Value::Pointer(..)) { self.load(path, &value) } else { value };
                let is_end = gives_of(&token, self.world.ends_with_zero) == Gives::End;
                path.returned = Some(token);
                if is_end {
                    return Flow::Finishes;
                }
            }
            Instruction::Finish => return Flow::Finishes,
            Instruction::Interrupt => {
                path.effects.is_interrupted = true;
                return self
                    .refuse(path, Source::Refused(tr!("the code before the first rule returns a token").into()));
            }
            Instruction::Refuse(ref cause) => return self.refuse(path, Source::Refused(cause.clone())),
            _ => unreachable!("it leaves a value"),
        }
        path.jump(next);
        Flow::GoesOn
    }

    fn operate(&mut self, path: &Path, operator: Operator, left: &Value, right: &Value) -> Value {
        // In C, a literal plus a number is a pointer.
        let joins_texts = match (left, right) {
            (Value::Text(_), Value::Int(_, Label::Plain | Label::Named(_)) | Value::Unknown(_)) => self.world.is_java,
            _ => matches!(left, Value::Text(_)) || matches!(right, Value::Text(_)),
        };
        if operator == Operator::Add && joins_texts {
            return self.concatenated(path, left, right).into();
        }
        let result = apply(operator, left, right);
        self.run.steps += result.cells() - 1;
        result
    }

    fn call(&mut self, path: &mut Path, count: usize) -> Flow {
        let (arguments, callee) = (path.pop_many(count), path.pop());
        let result = match callee {
            Value::Function(_) if path.frames.len() > MAX_CALLS => return self.refuse(path, Source::Limit),
            Value::Function(function) => {
                // A function that calls itself under an unknown test would fork without end.
                let depth = path.frames.iter().position(|frame| frame.function == function).unwrap_or(usize::MAX);
                let tests = path.forks.iter().filter(|fork| fork.test.at.len() > depth);
                let doubts: Sources = tests.flat_map(|fork| fork.test.sources.clone()).collect();
                if doubts.is_empty() {
                    self.run.steps += self.world.code.functions[function].locals / 4;
                    enter(path, self.world, function, arguments);
                    return Flow::GoesOn;
                }
                Value::any_of(&arguments, doubts)
            }
            Value::Unknown(ref unknown)
                if unknown.options.iter().any(|option| matches!(option, Value::Function(_))) =>
            {
                for function in unknown.options.iter().filter(|option| matches!(option, Value::Function(_))) {
                    let mut other = self.fork(path, unknown.sources.clone());
                    other.stack.extend([function].into_iter().chain(&arguments).cloned());
                    self.run.live.push(other);
                }
                return Flow::Vanishes;
            }
            _ => self.call_outside(path, &tr!("a pointer to a function").into(), &arguments),
        };
        path.stack.push(result);
        path.jump(path.at[path.at.len() - 1] + 1);
        Flow::GoesOn
    }

    fn return_from_call(&mut self, path: &mut Path) -> Flow {
        let depth = path.frames.len() - 1;
        let frame = path.frames.pop().expect("a function is running");
        path.handlers.retain(|handler| handler.frames <= depth);
        // A helper's trace says nothing of the rule, and nor does its check of what outside code has done.
        let is_guard = last_test_within(path, depth).is_some_and(|test| !is_decided_in_a_scan(test));
        let message = path.effects.printed.get(frame.printed..).unwrap_or_default();
        let printed = meaning_of(message);
        self.run.findings.helper_prints_match |=
            printed == Gives::OtherPrint && message.contains(LEXEME) && !printed::is_trace(message);
        if printed == Gives::OtherPrint || (printed == Gives::Error && is_guard) {
            path.effects.printed.truncate(frame.printed);
        }
        path.effects.complains &= frame.complained || !is_guard;
        path.locals.truncate(frame.first_local);
        path.at.pop();
        path.jump(path.at[depth - 1] + 1);
        Flow::GoesOn
    }

    pub(super) fn throw(&mut self, path: &mut Path) -> Flow {
        let Some(Handler { target, frames, stack }) = path.handlers.pop() else { return self.fail(path) };
        path.locals.truncate(path.frames.get(frames).map_or(usize::MAX, |frame| frame.first_local));
        path.frames.truncate(frames);
        path.at.truncate(frames);
        path.stack.truncate(stack);
        path.jump(target);
        Flow::GoesOn
    }

    /// Ends the program with an error. A helper that does so when a buffer is full is read by its other paths.
    pub(super) fn fail(&mut self, path: &mut Path) -> Flow {
        let guards = |test: &Test| !is_decided_in_a_scan(test) || !test.sources.contains(&Source::Input);
        let is_alone = self.run.live.is_empty() && self.run.finished.is_empty();
        if last_test_within(path, 1).is_some_and(guards) && !is_alone && path.effects.mode_changes.is_empty() {
            return Flow::Vanishes;
        }
        path.effects.has_failed = true;
        Flow::Finishes
    }

    /// Lets a copy of `path` throw, if there is a handler to catch it.
    pub(super) fn may_throw(&mut self, path: &mut Path, sources: Sources) {
        if !path.handlers.is_empty() {
            let is_mishap = !sources.iter().all(Source::is_known_in_a_scan);
            let mut other = self.fork(path, sources);
            other.effects.is_mishap = is_mishap;
            self.throw(&mut other);
            self.run.live.push(other);
        }
    }

    /// Code outside the spec is taken to leave the scan alone, but for the variables that it is handed.
    pub(super) fn call_outside(&mut self, path: &mut Path, name: &Name, arguments: &[Value]) -> Value {
        let outside = Source::Outside(name.clone());
        for root in arguments.iter().flat_map(roots_of).filter(|root| *root != Root::Global(TEXT)) {
            self.store(path, &Value::Pointer(root, Vec::new()), Value::from_source(outside.clone()));
        }
        self.may_throw(path, [outside].into());
        made_by(name, Kind::Foreign, arguments)
    }

    /// Adds the text on the stack to what the path has printed.
    fn print(&mut self, path: &mut Path, to_errors: bool) {
        let value = path.pop();
        let shown = self.text_at(path, &value).shown.clone();
        if to_errors {
            path.effects.complains |= self.scene.is_at_end || !printed::is_trace(&shown);
        } else {
            append(&mut path.effects.printed, &shown);
        }
    }

    /// If `arguments` has an unknown value that may be one of some literals, a copy of `path` tries each.
    pub(super) fn try_each_literal(&mut self, path: &mut Path, arguments: &[Value]) {
        let unknowns = arguments.iter().enumerate().filter(|(_, argument)| matches!(argument, Value::Unknown(_)));
        let is_word = |option: &Value| matches!(option, Value::Text(text) if text.shown.contains(char::is_alphabetic));
        for (index, argument) in unknowns {
            for option in argument.options().into_iter().filter(is_word) {
                let mut other = self.fork(path, argument.sources());
                let settled = arguments[..index].iter().map(|before| match before {
                    Value::Unknown(unknown) => Value::unknown(unknown.sources.clone()),
                    _ => before.clone(),
                });
                other.stack.extend(settled.chain([option]).chain(arguments[index + 1..].iter().cloned()));
                self.run.live.push(other);
            }
        }
    }

    pub(super) fn concatenated(&mut self, path: &Path, left: &Value, right: &Value) -> Text {
        let [left, right] = [left, right].map(|side| self.text_at(path, side));
        let mut joined = Text::clone(&left);
        joined.push(&right);
        self.run.steps += joined.units.as_ref().map_or(0, Vec::len) / 64;
        joined
    }
}

/// The newest test on whose one side `path` stands, if a function more than `depth` calls deep has made it.
fn last_test_within(path: &Path, depth: usize) -> Option<&Test> {
    let fork = path.forks.iter().rfind(|fork| fork.sides != [true; 2])?;
    (fork.test.at.len() > depth && fork.test.at[..depth] == path.at[..depth]).then_some(&*fork.test)
}

fn is_decided_in_a_scan(test: &Test) -> bool {
    test.sources.iter().all(Source::is_known_in_a_scan)
}

fn narrow(value: Value, width: Width) -> Value {
    match (value, width) {
        (Value::Int(number, label), Width::Signed(bits)) => Value::Int(number << (64 - bits) >> (64 - bits), label),
        (Value::Int(number, label), Width::Unsigned(bits)) => Value::Int(number & ((1 << bits) - 1), label),
        (value, Width::Boolean) => truth(&value).map_or_else(|_| Value::unknown(doubts_of([&value])), Value::int),
        (value, Width::Float) if let Some(number) = value.as_real() => Value::real(f64::from(number as f32)),
        (value, Width::Double) if let Some(number) = value.as_real() => Value::real(number),
        (Value::Real(bits), _) => narrow(Value::int(f64::from_bits(bits) as i64), width),
        (value, _) => value,
    }
}

fn labelled(value: Value, name: &Name) -> Value {
    match value {
        Value::Int(number, _) => Value::Int(number, Label::Named(name.clone())),
        Value::Symbol(symbol) => Value::Symbol(Symbol { class: Some(name.clone()), ..Symbol::clone(&symbol) }.into()),
        _ => value,
    }
}
