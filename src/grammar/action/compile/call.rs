//! Calls: of the spec's own functions, of the scanner, of the library, of what prints, and of outside code.

use super::compiler::{Compiler, Signature, Variable};
use crate::grammar::action::read::Expression;
use crate::grammar::action::run::{
    Instruction, Kind, LENGTH, LEXEME, SymbolKind, TEXT, Table, Value, changes_its_owner, is_in_library,
    is_out_of_reach, is_scanner_call, lists, sounds_like_error,
};
use crate::text::{tr, verbatim};

/// These write through their first argument.
const FILLERS: &str = verbatim!("strcpy strncpy strcat strncat sprintf snprintf memset memcpy memmove");

impl<'u> Compiler<'u> {
    /// An expression whose value is not used. A call with a name such as `yyerror` reports an error.
    pub(super) fn effect(&mut self, expression: &Expression<'u>) {
        let is_about_errors = |part: &Expression| match part {
            // What goes to `System.err` is judged by its text.
            Expression::Member(owner, _, "err") if matches!(**owner, Expression::Name("System")) => false,
            Expression::Name(name) | Expression::Member(_, _, name) => sounds_like_error(name),
            _ => false,
        };
        if let Expression::Call(callee, _) = expression
            && callee.any(&mut |part| is_about_errors(part))
        {
            self.emit(Instruction::Complain);
        }
        self.value(expression);
        self.emit(Instruction::Pop);
    }

    /// The name of a function that is called with no owner, or on the scanner itself.
    fn plain_name(&self, callee: &Expression<'u>) -> Option<&'u str> {
        match callee {
            Expression::Name(name) if self.variable(name).is_none() || name.starts_with("yy") => Some(name),
            Expression::Member(owner, _, name) if matches!(**owner, Expression::Name("this" | "std")) => Some(name),
            _ => None,
        }
    }

    pub(super) fn is_scanner(&self, callee: &Expression<'u>) -> bool {
        self.plain_name(callee).is_some_and(|name| {
            self.scanner_name == Some(name)
                || name == "yylex"
                || (name == "next_token" && !self.functions.contains_key(name))
        })
    }

    pub(super) fn call(&mut self, callee: &Expression<'u>, arguments: &[Expression<'u>]) {
        if self.is_scanner(callee) {
            self.own_uses().calls_scanner = true;
            self.emit(Instruction::Scan);
        } else if let Some(name) = self.plain_name(callee) {
            self.function_call(name, arguments);
        } else if let Expression::Member(owner, _, name) = callee {
            self.method_call(owner, name, arguments);
        } else {
            self.value(callee);
            self.call_with(arguments, Instruction::Call(arguments.len()));
        }
    }

    fn call_with(&mut self, arguments: &[Expression<'u>], call: Instruction) {
        for argument in arguments {
            // Java hands over an array itself, and no copy.
            let is_array =
                |name| matches!(self.variable(name), Some(Variable::Global(at)) if self.globals[at].shape.is_array);
            if self.is_java && matches!(argument, Expression::Name(name) if is_array(name)) {
                self.place(argument);
            } else {
                self.stored_value(argument);
            }
        }
        self.emit(call);
    }

    fn function_call(&mut self, name: &'u str, arguments: &[Expression<'u>]) {
        let count = arguments.len();
        if let Some(function) = self.overload(name, arguments) {
            arguments.iter().for_each(|argument| self.mark_symbols(argument, SymbolKind::Token));
            self.push_function(function);
            return self.call_with(arguments, Instruction::Call(count));
        }
        let to_errors = arguments.iter().any(|argument| matches!(argument, Expression::Name("stderr")));
        match (name, arguments) {
            ("yytext" | "YYText" | "yyget_text", _) => self.emit_all([Instruction::Global(TEXT), Instruction::Load]),
            ("yylength" | "YYLeng" | "yyget_leng", _) => {
                self.emit_all([Instruction::Global(LENGTH), Instruction::Load])
            }
            ("yycharat", [index]) => {
                self.emit(Instruction::Global(TEXT));
                self.value(index);
                self.emit_all([Instruction::Index, Instruction::Load]);
            }
            ("printf", parts) | ("fprintf", [_, parts @ ..]) => self.print("format", parts, "", to_errors),
            ("puts" | "println", _) => self.print("join", arguments, "\n", false),
            ("fputs" | "putchar" | "putc" | "fputc", [text, ..]) => {
                self.print("join", std::slice::from_ref(text), "", to_errors);
            }
            _ if is_scanner_call(name) => self.scanner_call(name, arguments),
            _ if is_out_of_reach(name) => _ = self.emit(Instruction::Refuse(tr!("it uses `{name}`", name).into())),
            _ => {
                let mut rest = arguments;
                if let [buffer @ (Expression::Name(_) | Expression::Member(..)), others @ ..] = arguments
                    && lists(FILLERS, name)
                {
                    self.target(buffer, None);
                    self.emit_all([Instruction::Push(Value::ZERO), Instruction::Index]);
                    rest = others;
                }
                let call = if is_in_library(name) { Instruction::Library } else { Instruction::Outside };
                self.call_with(rest, call(name.into(), count));
            }
        }
    }

    /// The function of the spec that a call means. Among several, the arguments' looks decide.
    fn overload(&self, name: &str, arguments: &[Expression]) -> Option<usize> {
        let fits = |signature: &&Signature| {
            let count = signature.parameters.len();
            count == arguments.len() || (signature.takes_more && count <= arguments.len() + 1)
        };
        let is_object = |argument: &Expression| {
            argument.any(&mut |part| {
                matches!(part, Expression::String(_) | Expression::Creation(_) | Expression::Name("yytext"))
            })
        };
        let misfits = |signature: &&Signature| {
            let pairs = signature.parameters.iter().zip(arguments);
            let wrong = pairs.filter(|&(&takes_number, argument)| takes_number == is_object(argument)).count();
            (signature.function == self.body.function, wrong)
        };
        let all = self.functions.get(name)?;
        // C takes any arguments for `f()`, and C++ has defaults.
        let only = all.first().filter(|_| !self.is_java && all.len() == 1);
        all.iter().filter(fits).min_by_key(misfits).or(only).map(|signature| signature.function)
    }

    pub(super) fn scanner_call(&mut self, name: &'u str, arguments: &[Expression<'u>]) {
        if matches!(name, "BEGIN" | "yybegin" | "yy_push_state" | "yy_pop_state") {
            let place = self.unit.place_of(name);
            self.own_uses().changes_state_at = self.own_uses().changes_state_at.or(place);
        }
        let call = Instruction::Scanner(name.into(), arguments.len());
        match arguments {
            [Expression::Member(_, _, state)] if self.states.contains(state) => {
                self.call_with(&[Expression::Name(state)], call)
            }
            _ => self.call_with(arguments, call),
        }
    }

    fn method_call(&mut self, owner: &Expression<'u>, name: &'u str, arguments: &[Expression<'u>]) {
        let stream = if let Expression::Name(last) | Expression::Member(_, _, last) = owner { *last } else { "" };
        let outside = self.outside_name(owner).filter(|whole| {
            let is_own = whole.strip_prefix("this.").is_some_and(|field| self.variable(field).is_some());
            !is_own && (name != "equals" || !stream.starts_with(char::is_uppercase))
        });
        let whole = outside.map(|owner| format!("{owner}.{name}"));
        match (name, whole.as_deref()) {
            ("println", _) => self.print("join", arguments, "\n", stream == "err"),
            ("print", _) => self.print("join", arguments, "", stream == "err"),
            ("printf", _) => self.print("format", arguments, "", stream == "err"),
            ("format", _) if matches!(stream, "out" | "err") => self.print("format", arguments, "", stream == "err"),
            (_, Some("String.format")) => self.message("format", arguments, ""),
            (_, Some("System.exit")) => self.scanner_call("exit", arguments),
            (_, Some("Map.of")) => self.collection(Table::new(Kind::Map).into(), arguments.chunks(2)),
            (_, Some("List.of" | "Set.of" | "Arrays.asList")) if arguments.len() > 1 => {
                self.collection(Table::new(Kind::Stack).into(), arguments.chunks(1));
            }
            (_, Some(whole)) if is_in_library(whole) => {
                self.call_with(arguments, Instruction::Library(whole.into(), arguments.len()))
            }
            // bison's C++ parsers have a constructor for each token.
            _ if let Some(class) = name.strip_prefix("make_").filter(|class| class.starts_with(char::is_uppercase)) => {
                arguments.iter().for_each(|argument| self.effect(argument));
                self.mark_symbols(&Expression::Name(class), SymbolKind::Token);
                let global = self.global(class, name);
                self.emit_all([Instruction::Global(global), Instruction::Load]);
            }
            (_, Some(whole)) => self.call_with(arguments, Instruction::Outside(whole.into(), arguments.len())),
            _ => {
                let _ = if changes_its_owner(name) { self.target(owner, None) } else { self.place(owner) };
                self.call_with(arguments, Instruction::Method(name.into(), 1 + arguments.len()));
            }
        }
    }

    pub(super) fn echo(&mut self) {
        self.print("join", &[Expression::Name("yytext")], "", false);
    }

    /// Compiles `cout << a << b`, and says whether `expression` is such a chain.
    pub(super) fn stream(&mut self, mut expression: &Expression<'u>) -> bool {
        let mut parts = Vec::new();
        while let Expression::Infix("<<", sides) = expression {
            parts.push(&sides[1]);
            expression = &sides[0];
        }
        let (Expression::Name(name @ ("cout" | "cerr")) | Expression::Member(_, _, name @ ("cout" | "cerr"))) =
            expression
        else {
            return false;
        };
        let count = parts.into_iter().rev().map(|part| self.message_parts(part, false)).sum();
        let to_errors = *name == "cerr";
        self.emit_all([
            Instruction::Library("join".into(), count),
            Instruction::Print { to_errors },
            Instruction::Push(Value::ZERO),
        ]);
        true
    }

    fn print(&mut self, how: &str, parts: &[Expression<'u>], end: &str, to_errors: bool) {
        self.message(how, parts, end);
        self.emit_all([Instruction::Print { to_errors }, Instruction::Push(Value::ZERO)]);
    }

    /// `how` is the library's `format` or `join`.
    fn message(&mut self, how: &str, parts: &[Expression<'u>], end: &str) {
        let count: usize = parts.iter().map(|part| self.message_parts(part, how == "join" && self.is_java)).sum();
        self.push_text(end);
        self.emit(Instruction::Library(how.into(), count + 1));
    }

    /// Leaves the value of `part`, or if it `splits`, of each term of its sum. Returns how many that is.
    fn message_parts(&mut self, part: &Expression<'u>, splits: bool) -> usize {
        let is_lexeme = |part: &Expression| matches!(part, Expression::Name("yytext" | "YYText" | "yycharat"));
        match part {
            Expression::Infix("+", sides) if splits => {
                return sides.iter().map(|side| self.message_parts(side, true)).sum();
            }
            Expression::Name("endl") | Expression::Member(_, _, "endl") => self.push_text("\n"),
            _ if part.any(&mut |part| is_lexeme(part)) && !part.any(&mut |part| self.may_name_class(part)) => {
                self.value(part);
                self.emit(Instruction::Pop);
                self.push_text(&LEXEME.to_string());
            }
            _ => self.value(part),
        }
        1
    }

    fn may_name_class(&self, part: &Expression) -> bool {
        match part {
            Expression::Name(name) => self.functions.get(name).is_some_and(|found| found[0].gives_text),
            _ => matches!(part, Expression::String(_)),
        }
    }
}
