//! Expressions. Each leaves its value on the stack, or for a place, a pointer to it.

use super::compiler::{Assignment, Compiler, Shape, Variable};
use crate::grammar::action::read::{Expression, integer_of};
use crate::grammar::action::run::{Instruction, Label, Operator, SymbolKind, Value, is_out_of_reach};
use crate::text::tr;

/// What the standard headers and classes define.
const CONSTANTS: [(&str, i64); 20] = [
    ("EOF", -1),
    ("YYEOF", -1),
    ("TRUE", 1),
    ("FALSE", 0),
    ("EXIT_SUCCESS", 0),
    ("EXIT_FAILURE", 1),
    ("ERANGE", 34),
    ("CHAR_MAX", i8::MAX as i64),
    ("UCHAR_MAX", u8::MAX as i64),
    ("SHRT_MAX", i16::MAX as i64),
    ("INT_MAX", i32::MAX as i64),
    ("INT_MIN", i32::MIN as i64),
    ("UINT_MAX", u32::MAX as i64),
    ("LONG_MAX", i64::MAX),
    ("LONG_MIN", i64::MIN),
    ("Integer.MAX_VALUE", i32::MAX as i64),
    ("Integer.MIN_VALUE", i32::MIN as i64),
    ("Long.MAX_VALUE", i64::MAX),
    ("Short.MAX_VALUE", i16::MAX as i64),
    ("Short.MIN_VALUE", i16::MIN as i64),
];

impl<'u> Compiler<'u> {
    pub(super) fn value(&mut self, expression: &Expression<'u>) {
        match expression {
            Expression::Name(_) | Expression::Member(..) if let Some(instruction) = self.built_in(expression) => {
                self.emit(instruction);
            }
            Expression::Name("ECHO") if self.variable("ECHO").is_none() => self.echo(),
            Expression::Name(name)
                if self.variable(name).is_none()
                    && let Some(found) = self.functions.get(name) =>
            {
                self.push_function(found[0].function);
            }
            Expression::Name(_) | Expression::Member(..) | Expression::Index(_) | Expression::Prefix("*", _) => {
                // In C, an array stands for a pointer to its first item.
                if self.place(expression).is_array && !self.is_java {
                    self.emit_all([Instruction::Push(Value::ZERO), Instruction::Index]);
                } else {
                    self.emit(Instruction::Load);
                }
            }
            Expression::Number(digits) => self.push(match integer_of(digits) {
                Some(number) if digits.starts_with("0x") => Value::Int(number, Label::Named((*digits).into())),
                Some(number) => Value::int(number),
                None => match digits.trim_end_matches(['f', 'F', 'd', 'D']).parse() {
                    Ok(number) if digits.contains(['.', 'e', 'E', 'f', 'F', 'd', 'D']) => Value::real(number),
                    _ => Value::lost(&tr!("the number `{digits}`", digits)),
                },
            }),
            &Expression::Character(c) => {
                let code = u8::try_from(c).ok().filter(|_| !self.is_java).map(|byte| i64::from(byte.cast_signed()));
                self.push(Value::Int(code.unwrap_or(u32::from(c).into()), Label::Character));
            }
            Expression::String(text) => self.push_text(text),
            Expression::Labelled(name, inner) => {
                self.value(inner);
                self.emit(Instruction::Label((*name).into()));
            }
            Expression::Creation(pair) => self.creation(pair),
            Expression::Prefix(operator, inner) => self.prefix(operator, inner),
            Expression::Step(operator, inner) => {
                self.assign(&operator[1..], inner, &Expression::Number("1"));
                let back = if *operator == "++" { Operator::Subtract } else { Operator::Add };
                self.emit_all([Instruction::Push(Value::int(1)), Instruction::Apply(back)]);
            }
            Expression::Cast(to, inner) => {
                self.value(inner);
                let to = to.split(['(', '<']).nth(1).unwrap_or_default().trim_matches([' ', ')', '>']);
                self.code.instructions.extend(self.named_type(to).width.map(Instruction::Narrow));
            }
            Expression::Infix("&&" | "||", _) => {
                self.choose(expression, &Expression::Number("1"), &Expression::Number("0"))
            }
            Expression::Infix(..) if self.stream(expression) => {}
            Expression::Infix(operator, sides) => self.infix(operator, &sides[0], &sides[1]),
            Expression::Choice(parts) => self.choose(&parts[0], &parts[1], &parts[2]),
            Expression::Sequence(parts) => {
                parts[..parts.len() - 1].iter().for_each(|part| self.effect(part));
                self.value(&parts[parts.len() - 1]);
            }
            Expression::Call(callee, arguments) => self.call(callee, arguments),
        }
    }

    /// A value that is put in a variable or a table.
    pub(super) fn stored_value(&mut self, expression: &Expression<'u>) {
        self.mark_symbols(expression, SymbolKind::Stored);
        self.value(expression);
    }

    /// Notes how the constants from a header that `expression` may yield are used.
    pub(super) fn mark_symbols(&mut self, expression: &Expression<'u>, kind: SymbolKind) {
        match expression {
            Expression::Labelled(_, inner) | Expression::Cast(_, inner) => self.mark_symbols(inner, kind),
            Expression::Infix("=", sides) => self.mark_symbols(&sides[1], kind),
            Expression::Choice(parts) => parts[1..].iter().for_each(|part| self.mark_symbols(part, kind)),
            Expression::Sequence(parts) => self.mark_symbols(&parts[parts.len() - 1], kind),
            Expression::Call(_, arguments) => arguments.iter().for_each(|argument| self.mark_symbols(argument, kind)),
            _ if self.built_in(expression).is_some() => {}
            _ => {
                if let Some(Variable::Global(global)) = self.named_variable(expression)
                    && self.globals[global].kind > SymbolKind::Setting
                {
                    self.globals[global].kind = self.globals[global].kind.max(kind);
                }
            }
        }
    }

    /// The instruction for a name that the language or the scanner defines.
    fn built_in(&self, expression: &Expression) -> Option<Instruction> {
        let name = self.outside_name(expression)?;
        Some(Instruction::Push(match name.as_str() {
            name if let Some(number) = self.states.get_index_of(name) => {
                Value::Int(number as i64, Label::Named(name.into()))
            }
            "true" | "false" => Value::int(name == "true"),
            "null" | "nullptr" | "YY_NULL" => Value::NULL,
            "NULL" if !self.is_java => Value::NULL,
            "FLT_MAX" | "Float.MAX_VALUE" => Value::real(f32::MAX.into()),
            "DBL_MAX" | "Double.MAX_VALUE" => Value::real(f64::MAX),
            "Float.MIN_VALUE" => Value::real(f32::from_bits(1).into()),
            "YY_START" | "YYSTATE" | "zzLexicalState" => return Some(Instruction::Scanner("yystate".into(), 0)),
            name if is_out_of_reach(name) => return Some(Instruction::Refuse(tr!("it uses `{name}`", name).into())),
            name => Value::Int(CONSTANTS.iter().find(|(known, _)| *known == name)?.1, Label::Named(name.into())),
        }))
    }

    /// The whole of a name such as `sym.IF` or `yyextra->depth`, if the spec declares no such variable.
    pub(super) fn outside_name(&self, expression: &Expression) -> Option<String> {
        match expression {
            Expression::Name(name) => self.variable(name).is_none().then(|| name.to_string()),
            Expression::Member(owner, operator, name) => Some(format!("{}{operator}{name}", self.outside_name(owner)?)),
            _ => None,
        }
    }

    /// The variable that `expression` is, if it is no part of one.
    fn named_variable(&mut self, expression: &Expression<'u>) -> Option<Variable> {
        let (whole, last) = match *expression {
            Expression::Name(name) if let Some(variable) = self.variable(name) => return Some(variable),
            Expression::Name(last) | Expression::Member(_, _, last) => (self.outside_name(expression)?, last),
            _ => return None,
        };
        // `sym.IF` is `IF`, and `this.depth` and `Lexer.depth` are `depth`.
        let is_own = whole.starts_with(char::is_uppercase) && self.globals.get(last).is_some_and(|it| it.is_declared);
        let is_constant = last.starts_with(char::is_uppercase) && !whole.contains("->");
        let is_short = is_own || is_constant || whole.strip_prefix("this.") == Some(last);
        Some(Variable::Global(self.global(if is_short { last } else { &whole }, last)))
    }

    /// Leaves a pointer to what `expression` names.
    pub(super) fn place(&mut self, expression: &Expression<'u>) -> Shape {
        match (self.named_variable(expression), expression) {
            (Some(Variable::Local(local, shape)), _) => {
                self.emit(Instruction::Local(local));
                return shape;
            }
            (Some(Variable::Global(global)), _) => {
                self.own_uses().globals.insert(global);
                self.emit(Instruction::Global(global));
                return self.globals[global].shape;
            }
            (_, Expression::Member(owner, _, name)) => {
                self.place(owner);
                self.emit(Instruction::Field((*name).into()));
            }
            (_, Expression::Index(parts)) => {
                self.place(&parts[0]);
                self.value(&parts[1]);
                self.emit(Instruction::Index);
            }
            (_, Expression::Prefix("*", pointer)) => {
                self.place(pointer);
                self.emit_all([Instruction::Push(Value::ZERO), Instruction::Index]);
            }
            _ => {
                self.value(expression);
                self.emit(Instruction::Hold);
            }
        }
        Shape::default()
    }

    /// As [`Self::place`], for what is about to be written, perhaps with a known `value`.
    pub(super) fn target(&mut self, expression: &Expression<'u>, value: Option<i64>) -> Shape {
        let mut root = expression;
        loop {
            root = match (self.named_variable(root), root) {
                (Some(Variable::Global(global)), Expression::Name(name) | Expression::Member(_, _, name)) => {
                    self.note_assignment(global, name, value);
                    break;
                }
                (None, Expression::Member(owner, ..)) => owner,
                (None, Expression::Index(parts)) => &parts[0],
                _ => break,
            };
        }
        self.place(expression)
    }

    pub(super) fn note_assignment(&mut self, global: usize, mention: &str, value: Option<i64>) {
        let place = self.unit.place_of(mention).unwrap_or(0);
        let is_in_loop = self.body.exits.iter().any(|exits| exits.is_loop);
        let uses = self.own_uses();
        uses.assignments.push(Assignment { global, place, value, is_after_scan: uses.calls_scanner, is_in_loop });
    }

    fn prefix(&mut self, operator: &'u str, inner: &Expression<'u>) {
        let with = |compiler: &mut Self, number: i64, operator| {
            compiler.value(inner);
            compiler.emit_all([Instruction::Push(Value::int(number)), Instruction::Apply(operator)]);
        };
        match operator {
            "!" => with(self, 0, Operator::Equal),
            "-" => with(self, -1, Operator::Multiply),
            "~" => with(self, -1, Operator::Xor),
            "&" => _ = self.target(inner, None),
            "++" | "--" => self.assign(&operator[1..], inner, &Expression::Number("1")),
            "BEGIN" => self.scanner_call(operator, std::slice::from_ref(inner)),
            "sizeof" => {
                self.place(inner);
                self.emit_all([Instruction::Load, Instruction::Library("sizeof".into(), 1)]);
            }
            _ => self.value(inner),
        }
    }

    fn infix(&mut self, operator: &'u str, left: &Expression<'u>, right: &Expression<'u>) {
        let is_new_string = |side: &Expression| matches!(side, Expression::Call(callee, _) if matches!(**callee, Expression::Name("yytext")));
        match (operator, left, right) {
            ("/", Expression::Prefix("sizeof", _), Expression::Prefix("sizeof", _)) => self.value(left),
            // Java compares the objects, and not their text.
            ("==" | "!=", ..) if is_new_string(left) || is_new_string(right) => self.push(Value::int(operator == "!=")),
            _ if let Some(operator) = Operator::of(operator) => {
                self.value(left);
                self.value(right);
                self.emit(Instruction::Apply(operator));
            }
            _ if let Some(operator) = operator.strip_suffix('=') => self.assign(operator, left, right),
            _ => {
                [left, right].into_iter().for_each(|side| self.effect(side));
                self.push(Value::lost(&format!("`{operator}`")));
            }
        }
    }

    fn choose(&mut self, condition: &Expression<'u>, then: &Expression<'u>, otherwise: &Expression<'u>) {
        let others = self.jump_if(condition, false);
        self.value(then);
        let end = self.emit(Instruction::Jump(0));
        others.into_iter().for_each(|jump| self.land(jump));
        self.value(otherwise);
        self.land(end);
    }

    /// Returns the jumps that are taken if `condition` comes out as `wanted`. Each part of `a && b` is a test of its own.
    pub(super) fn jump_if(&mut self, condition: &Expression<'u>, wanted: bool) -> Vec<usize> {
        match condition {
            Expression::Prefix("!", inner) => self.jump_if(inner, !wanted),
            Expression::Infix(operator @ ("&&" | "||"), sides) => {
                // What the left side must be to settle the whole.
                let settles = *operator == "||";
                let (early, mut jumps) = (self.jump_if(&sides[0], settles), self.jump_if(&sides[1], wanted));
                if settles == wanted {
                    jumps.extend(early);
                } else {
                    early.into_iter().for_each(|jump| self.land(jump));
                }
                jumps
            }
            _ => {
                self.value(condition);
                if wanted {
                    self.emit_all([Instruction::Push(Value::ZERO), Instruction::Apply(Operator::Equal)]);
                }
                vec![self.emit(Instruction::JumpUnless(0))]
            }
        }
    }

    /// `target operator= value`, where the operator may be none.
    fn assign(&mut self, operator: &str, target: &Expression<'u>, value: &Expression<'u>) {
        match *target {
            Expression::Name("zzLexicalState") if operator.is_empty() => {
                return self.scanner_call("yybegin", std::slice::from_ref(value));
            }
            Expression::Name(name) if is_out_of_reach(name) => return self.value(target),
            _ => {}
        }
        let number = match value {
            _ if !operator.is_empty() => None,
            Expression::Name("false" | "NULL" | "null" | "FALSE") => Some(0),
            Expression::Name("true" | "TRUE") => Some(1),
            _ => value.constant().filter(|_| !value.any(&mut |part| matches!(part, Expression::Name(_)))),
        };
        let is_step =
            matches!(value, Expression::Member(..) | Expression::Call(..) | Expression::Infix("+" | "-" | "/", _));
        if let Expression::Name(name) | Expression::Member(_, _, name) = target
            && (is_step || !operator.is_empty())
        {
            self.body.stepped.push(name);
        }
        let first_assignment = self.own_uses().assignments.len();
        let shape = self.target(target, number);
        if operator.is_empty() {
            self.stored_value(value);
        } else {
            self.emit_all([Instruction::Copy, Instruction::Load]);
            self.value(value);
            self.emit(Instruction::Apply(Operator::of(operator).unwrap_or(Operator::ShiftRight)));
        }
        // In `last = yylex()`, the call comes first.
        let uses = self.own_uses();
        uses.assignments[first_assignment..].iter_mut().for_each(|it| it.is_after_scan = uses.calls_scanner);
        self.code.instructions.extend(shape.width.map(Instruction::Narrow));
        self.emit(Instruction::Store);
    }
}
