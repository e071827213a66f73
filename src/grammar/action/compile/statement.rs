//! Statements, which become tests and jumps.

use foldhash::HashMap;

use super::compiler::{Compiler, Exits, Role, Variable};
use crate::grammar::action::read::{Expression, Pair, Rule, Unit, inner_of, word_of};
use crate::grammar::action::run::{
    ERRNO, Instruction, Operator, Source, SymbolKind, Value, is_out_of_reach, is_scanner_call, sounds_like_error,
};
use crate::text::{shortened, tr, visible};

/// How long the code of one spec may grow, since `YY_USER_ACTION` and each `finally` are compiled many times.
const MAX_INSTRUCTIONS: usize = 1_000_000;

/// The variable that holds the class where actions return nothing.
const TOKEN_VARIABLE: &str = "token";

impl<'u> Compiler<'u> {
    /// Compiles an action, with flex's `YY_USER_ACTION` before it and `YY_BREAK` after it.
    pub fn action(&mut self, before: Option<&'u Unit>, action: &'u Unit, after: Option<&'u Unit>) -> usize {
        let function = self.new_function("");
        self.compile(function, Role::Action, |compiler| {
            if let Some(unit) = before {
                compiler.statements_of(unit);
                // What is printed for every match is a trace.
                compiler.emit(Instruction::Hush);
            }
            [action].into_iter().chain(after).for_each(|unit| compiler.statements_of(unit));
        });
        function
    }

    /// Compiles the code before flex's first rule, and returns an action that only runs it.
    pub fn entry(&mut self, units: &'u [Unit]) -> usize {
        let [entry, action] = [(); 2].map(|()| self.new_function(""));
        self.compile(entry, Role::Entry, |compiler| units.iter().for_each(|unit| compiler.statements_of(unit)));
        self.entry = Some(entry);
        self.compile(action, Role::Action, |compiler| compiler.call_alone(entry));
        action
    }

    /// Compiles statements that run once, before the scan.
    pub fn setup(&mut self, unit: &'u Unit) {
        self.initializer(|compiler| compiler.statements_of(unit));
    }

    fn statements_of(&mut self, unit: &'u Unit) {
        self.unit = unit;
        if !self.is_too_long() {
            unit.statements().for_each(|statement| self.statement(statement));
        }
    }

    fn is_too_long(&mut self) -> bool {
        let is_too_long = self.code.instructions.len() > MAX_INSTRUCTIONS;
        if is_too_long {
            self.emit(Instruction::Refuse(tr!("the spec's actions pass the limit of code that is followed").into()));
        }
        is_too_long
    }

    fn call_alone(&mut self, function: usize) {
        self.push_function(function);
        self.emit(Instruction::Call(0));
    }

    pub(super) fn statement(&mut self, pair: Pair<'u>) {
        if self.is_too_long() {
            return;
        }
        let parts: Vec<_> = pair.clone().into_inner().collect();
        match pair.as_rule() {
            Rule::block | Rule::body | Rule::clause | Rule::handler | Rule::always => {
                let has_scope = pair.as_rule() != Rule::clause;
                self.body.scopes.extend(has_scope.then(HashMap::default));
                parts.into_iter().for_each(|part| self.statement(part));
                self.body.scopes.truncate(self.body.scopes.len() - usize::from(has_scope));
            }
            Rule::declaration => self.declaration(&pair, false),
            Rule::expressions => {
                if self.is_in_error_macro(&pair) {
                    self.emit(Instruction::Complain);
                }
                parts.into_iter().for_each(|part| self.effect(&Expression::of(part)));
            }
            Rule::choice => self.choice(&parts),
            Rule::while_loop => self.repetition(Some(&parts[0]), &parts[1], None, None),
            Rule::do_loop => self.repetition(None, &parts[0], None, Some(&parts[1])),
            Rule::for_loop => {
                self.body.scopes.push(HashMap::default());
                self.statement(parts[0].clone());
                let condition = inner_of(&parts[1], Rule::expressions).next();
                self.repetition(condition.as_ref(), &parts[3], Some(&parts[2]), None);
                self.body.scopes.pop();
            }
            Rule::for_each => self.for_each(&parts),
            Rule::switch => self.switch(&parts[0], &parts[1]),
            Rule::attempt => self.attempt(&pair),
            Rule::label => drop(self.body.labels.insert(word_of(&parts[0]), self.code.instructions.len())),
            Rule::return_value => self.return_value(parts.first().cloned().map(Expression::of)),
            Rule::throw => _ = self.emit(Instruction::Throw),
            Rule::jump => self.jump(&pair, parts.first().map(word_of)),
            Rule::case | Rule::default => {
                _ = self.emit(Instruction::Refuse(tr!("a `case` lies in an inner block").into()))
            }
            Rule::unread => self.unread(&pair),
            _ => {}
        }
    }

    /// Whether a statement comes from a macro with a name such as `LEX_ERROR`.
    fn is_in_error_macro(&self, pair: &Pair) -> bool {
        let written = self.unit.place_of(pair.as_str()).and_then(|place| self.spec.get(place..)).unwrap_or_default();
        let rest = written.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
        let name = &written[..written.len() - rest.len()];
        rest.starts_with('(') && pair.as_str().split(' ').next() != Some(name) && sounds_like_error(name)
    }

    /// Code that is not understood may change any variable that it mentions, but must not steer the scan.
    fn unread(&mut self, pair: &Pair<'u>) {
        let steers = |word: &str| {
            let leaves = matches!(word, "return" | "goto" | "throw" | "break" | "continue");
            leaves || is_scanner_call(word) || is_out_of_reach(word) || self.functions.contains_key(word)
        };
        let code = visible(&shortened(word_of(pair), 40));
        if pair.as_str().split(' ').any(steers) {
            self.emit(Instruction::Refuse(tr!("`{code}` is not understood", code).into()));
        }
        for name in inner_of(pair, Rule::name).map(|name| word_of(&name)) {
            let is_changeable = |variable| match variable {
                Variable::Global(global) => global > ERRNO && !self.globals[global].is_constant,
                Variable::Local(..) => true,
            };
            if self.variable(name).is_some_and(is_changeable) {
                self.target(&Expression::Name(name), None);
                self.emit_all([
                    Instruction::Push(Value::lost(&format!("`{code}`"))),
                    Instruction::Store,
                    Instruction::Pop,
                ]);
            }
        }
    }

    fn condition(&mut self, pair: &Pair<'u>) {
        if pair.as_rule() == Rule::unread_condition {
            self.unread(pair);
            self.push(Value::from_source(Source::Outside(visible(&shortened(word_of(pair), 40)).into())));
        } else {
            self.value(&Expression::of(pair.clone()));
        }
    }

    /// Returns the jumps that are taken if a condition does not hold.
    fn test(&mut self, pair: &Pair<'u>) -> Vec<usize> {
        if pair.as_rule() != Rule::unread_condition {
            return self.jump_if(&Expression::of(pair.clone()), false);
        }
        self.condition(pair);
        vec![self.emit(Instruction::JumpUnless(0))]
    }

    /// `parts` are conditions with their bodies, and perhaps one more body.
    fn choice(&mut self, parts: &[Pair<'u>]) {
        let mut ends = Vec::new();
        for arm in parts.chunks(2) {
            let [condition, body] = arm else {
                self.statement(arm[0].clone());
                break;
            };
            let otherwise = self.test(condition);
            self.statement(body.clone());
            ends.push(self.emit(Instruction::Jump(0)));
            otherwise.into_iter().for_each(|jump| self.land(jump));
        }
        ends.into_iter().for_each(|end| self.land(end));
    }

    /// A loop with a test `before` its body or `after` it.
    fn repetition(
        &mut self,
        before: Option<&Pair<'u>>,
        body: &Pair<'u>,
        step: Option<&Pair<'u>>,
        after: Option<&Pair<'u>>,
    ) {
        let (start, first_stepped) = (self.code.instructions.len(), self.body.stepped.len());
        self.body.exits.push(Exits { is_loop: true, tries: self.body.tries.len(), ..Exits::default() });
        let mut ends = before.map(|condition| self.test(condition)).unwrap_or_default();
        self.statement(body.clone());
        let Exits { breaks, continues, .. } = self.body.exits.pop().expect("it was pushed above");
        continues.into_iter().for_each(|jump| self.land(jump));
        step.into_iter().for_each(|step| self.statement(step.clone()));
        ends.extend(after.into_iter().flat_map(|condition| self.test(condition)));
        let mut tested = before.or(after).into_iter().flat_map(|condition| condition.as_str().split(' '));
        let is_counted =
            tested.any(|word| self.body.stepped[first_stepped..].iter().take(64).any(|&name| name == word));
        self.emit(Instruction::Repeat { start, is_counted });
        ends.into_iter().chain(breaks).for_each(|jump| self.land(jump));
    }

    /// `for (item : items)` counts through the items.
    fn for_each(&mut self, parts: &[Pair<'u>]) {
        use Instruction::{Apply, JumpUnless, Load, Local, Method, Pop, Push, Store};
        let [items, index] = [(); 2].map(|()| self.new_local());
        self.emit(Local(items));
        self.value(&Expression::of(parts[1].clone()));
        self.emit_all([Store, Pop, Local(index), Push(Value::ZERO), Store, Pop]);
        self.body.scopes.push(HashMap::default());
        self.declaration(&parts[0], false);
        let (item, start) = (self.body.locals - 1, self.code.instructions.len());
        self.emit_all([Local(index), Load, Local(items), Method("size".into(), 1), Apply(Operator::Less)]);
        let end = self.emit(JumpUnless(0));
        self.emit_all([Local(item), Local(items), Local(index), Load, Method("get".into(), 2), Store, Pop]);
        self.body.exits.push(Exits { is_loop: true, tries: self.body.tries.len(), ..Exits::default() });
        self.statement(parts[2].clone());
        let Exits { breaks, continues, .. } = self.body.exits.pop().expect("it was pushed above");
        continues.into_iter().for_each(|jump| self.land(jump));
        self.emit_all([Local(index), Local(index), Load, Push(Value::int(1)), Apply(Operator::Add), Store, Pop]);
        self.emit(Instruction::Repeat { start, is_counted: true });
        breaks.into_iter().chain([end]).for_each(|jump| self.land(jump));
        self.body.scopes.pop();
    }

    /// All the tests come first, and each jumps to its label in the body.
    fn switch(&mut self, subject: &Pair<'u>, block: &Pair<'u>) {
        let local = self.new_local();
        self.emit(Instruction::Local(local));
        self.condition(subject);
        self.emit_all([Instruction::Store, Instruction::Pop]);
        let mut entries = Vec::new();
        for case in inner_of(block, Rule::case) {
            let tests = inner_of(&case, Rule::expression).map(|value| {
                self.emit_all([Instruction::Local(local), Instruction::Load]);
                self.stored_value(&Expression::of(value));
                self.emit(Instruction::Apply(Operator::Unequal));
                self.emit(Instruction::JumpUnless(0))
            });
            entries.push(tests.collect::<Vec<_>>());
        }
        let (mut otherwise, mut entries) = (Some(self.emit(Instruction::Jump(0))), entries.into_iter());
        self.body.exits.push(Exits { tries: self.body.tries.len(), ..Exits::default() });
        self.body.scopes.push(HashMap::default());
        let mut ends = Vec::new();
        for part in block.clone().into_inner() {
            match part.as_rule() {
                Rule::case => entries.next().into_iter().flatten().for_each(|jump| self.land(jump)),
                Rule::default => otherwise.take().into_iter().for_each(|jump| self.land(jump)),
                _ => {
                    self.statement(part);
                    continue;
                }
            }
            // Java's `case A -> …` does not fall through.
            for body in inner_of(&part, Rule::body) {
                self.statement(body);
                ends.push(self.emit(Instruction::Jump(0)));
            }
        }
        self.body.scopes.pop();
        let breaks = self.body.exits.pop().expect("it was pushed above").breaks;
        ends.into_iter().chain(breaks).chain(otherwise).for_each(|jump| self.land(jump));
    }

    /// The first handler is taken to catch everything.
    fn attempt(&mut self, pair: &Pair<'u>) {
        let (always, handler) = (inner_of(pair, Rule::always).next(), inner_of(pair, Rule::handler).next());
        let caught = self.emit(Instruction::Try(0));
        self.body.tries.push(always.clone());
        inner_of(pair, Rule::block).for_each(|block| self.statement(block));
        self.body.tries.pop();
        self.emit(Instruction::EndTry);
        let end = self.emit(Instruction::Jump(0));
        self.land(caught);
        if let Some(handler) = handler {
            let again = self.emit(Instruction::Try(0));
            self.body.tries.push(always.clone());
            self.statement(handler);
            self.body.tries.pop();
            self.emit(Instruction::EndTry);
            let handled = self.emit(Instruction::Jump(0));
            self.land(again);
            always.iter().for_each(|block| self.statement(block.clone()));
            self.emit(Instruction::Throw);
            self.land(handled);
        } else {
            always.iter().for_each(|block| self.statement(block.clone()));
            self.emit(Instruction::Throw);
        }
        self.land(end);
        always.into_iter().for_each(|block| self.statement(block));
    }

    /// Leaves each `try` but the outermost `kept`, by way of its `finally`.
    fn leave_tries(&mut self, kept: usize) {
        let all = self.body.tries.clone();
        while self.body.tries.len() > kept {
            self.emit(Instruction::EndTry);
            self.body.tries.pop().flatten().into_iter().for_each(|block| self.statement(block));
        }
        self.body.tries = all;
    }

    fn jump(&mut self, pair: &Pair<'u>, label: Option<&'u str>) {
        let is_break = pair.as_str().starts_with("break");
        match (label, self.body.exits.iter().rposition(|exits| is_break || exits.is_loop)) {
            (Some(label), _) if pair.as_str().starts_with("goto") => {
                let at = self.emit(Instruction::Jump(0));
                self.body.gotos.push((label, at));
            }
            (Some(label), _) => {
                _ = self.emit(Instruction::Refuse(tr!("it leaves a loop by its label, `{label}`", label).into()))
            }
            (None, Some(index)) => {
                self.leave_tries(self.body.exits[index].tries);
                let jump = self.emit(Instruction::Jump(0));
                let exits = &mut self.body.exits[index];
                if is_break { &mut exits.breaks } else { &mut exits.continues }.push(jump);
            }
            (None, None) => self.leave(),
        }
    }

    fn return_value(&mut self, value: Option<Expression<'u>>) {
        let is_action = self.body.role == Role::Action;
        match &value {
            // The scanner calls itself, and returns the next token.
            Some(Expression::Call(callee, _)) if is_action && self.is_scanner(callee) => return self.leave(),
            Some(value) => {
                self.own_uses().returns_value = true;
                self.mark_symbols(value, SymbolKind::Token);
                self.value(value);
            }
            None if is_action => {
                let assigned =
                    self.own_uses().assignments.clone().into_iter().rev().map(|assignment| assignment.global);
                match assigned
                    .into_iter()
                    .find(|&global| self.code.globals[global].rsplit('.').next() == Some(TOKEN_VARIABLE))
                {
                    Some(global) => self.emit_all([Instruction::Global(global), Instruction::Load]),
                    None => self.push(Value::from_source(Source::Refused(tr!("`return` names no class").into()))),
                }
            }
            None => self.push(Value::ZERO),
        }
        self.leave_tries(0);
        match self.body.role {
            Role::Function => _ = self.emit(Instruction::Return),
            Role::Entry => _ = self.emit(Instruction::Interrupt),
            Role::Initializer => self.leave(),
            Role::Action => {
                self.emit(Instruction::Give);
                if let Some(wrapper) = self.wrapper {
                    self.call_alone(wrapper);
                    // The parser calls `yylex`, and gets what that returns.
                    self.emit(if self.uses[wrapper].name == "yylex" { Instruction::Give } else { Instruction::Pop });
                }
                self.entry.into_iter().for_each(|entry| self.call_alone(entry));
                self.leave();
            }
        }
    }
}
