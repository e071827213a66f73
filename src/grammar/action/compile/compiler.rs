//! What the compiler knows so far: the names in scope, and what each function does with the globals.

use foldhash::{HashMap, HashSet};
use indexmap::{IndexMap, IndexSet};

use crate::grammar::action::read::{Pair, Unit};
use crate::grammar::action::run::{Code, Function, Instruction, Name, SymbolKind, TEXT, Text, Value, Width};
use crate::text::tr;

pub(in crate::grammar::action) struct Compiler<'u> {
    pub code: Code,
    pub globals: IndexMap<String, Global>,
    /// For each function of `code`.
    pub uses: Vec<Uses>,
    /// The functions that give the globals their first values, in order.
    pub initializers: Vec<usize>,
    /// What runs after each token: a function that wraps the scanner, and then the code before flex's first rule.
    pub wrapper: Option<usize>,
    pub entry: Option<usize>,
    /// The name under which `YY_DECL` has put the scanner.
    pub scanner_name: Option<&'u str>,
    pub(super) spec: &'u str,
    pub(super) is_java: bool,
    pub(super) states: &'u IndexSet<&'u str>,
    pub(super) unit: &'u Unit,
    /// The functions of each name. Java and C++ may have several.
    pub(super) functions: HashMap<&'u str, Vec<Signature>>,
    pub(super) types: HashMap<&'u str, Type<'u>>,
    pub(super) body: Body<'u>,
}

/// A name that is no local variable. One that the spec does not declare is from a header.
#[derive(Clone)]
pub(in crate::grammar::action) struct Global {
    /// The offset of its declaration, or else of its first mention.
    pub place: usize,
    pub is_declared: bool,
    pub is_private: bool,
    pub is_constant: bool,
    /// The class that it names, if it is a constant.
    pub class: Option<Name>,
    /// What it would be as a symbol.
    pub kind: SymbolKind,
    pub(super) shape: Shape,
}

/// What a variable's declaration says of the values that it holds.
#[derive(Clone, Copy, Default)]
pub(super) struct Shape {
    pub width: Option<Width>,
    pub is_array: bool,
}

#[derive(Clone, Default)]
pub(super) struct Type<'u> {
    pub name: &'u str,
    pub width: Option<Width>,
    /// Those of a struct.
    pub fields: Vec<&'u str>,
}

pub(super) struct Signature {
    pub function: usize,
    /// For each parameter, whether it takes a number.
    pub parameters: Vec<bool>,
    pub takes_more: bool,
    pub gives_text: bool,
}

/// What the text of a function shows that it does.
#[derive(Clone, Default)]
pub(in crate::grammar::action) struct Uses {
    pub name: String,
    pub is_private: bool,
    pub assignments: Vec<Assignment>,
    pub globals: HashSet<usize>,
    pub functions: HashSet<usize>,
    pub calls_scanner: bool,
    pub returns_value: bool,
    /// The offset of its first `BEGIN` or the like.
    pub changes_state_at: Option<usize>,
}

#[derive(Clone, Copy)]
pub(in crate::grammar::action) struct Assignment {
    pub global: usize,
    pub place: usize,
    /// The value, if it is a plain number.
    pub value: Option<i64>,
    /// Whether it follows a call of the scanner, and whether it lies in a loop.
    pub is_after_scan: bool,
    pub is_in_loop: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Variable {
    Local(usize, Shape),
    Global(usize),
}

/// What a `return` means.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Role {
    #[default]
    Function,
    Action,
    /// The code before flex's first rule, which runs whenever the scanner is called.
    Entry,
    Initializer,
}

/// The function that is being compiled.
#[derive(Default)]
pub(super) struct Body<'u> {
    pub function: usize,
    pub role: Role,
    pub scopes: Vec<HashMap<&'u str, Variable>>,
    pub locals: usize,
    pub exits: Vec<Exits>,
    /// For each open `try`, its `finally`.
    pub tries: Vec<Option<Pair<'u>>>,
    pub labels: HashMap<&'u str, usize>,
    pub gotos: Vec<(&'u str, usize)>,
    /// The names that have been stepped, as by `i++`, in order.
    pub stepped: Vec<&'u str>,
}

/// The jumps out of a loop or a `switch`, which wait for their targets.
#[derive(Default)]
pub(super) struct Exits {
    pub is_loop: bool,
    pub tries: usize,
    pub breaks: Vec<usize>,
    pub continues: Vec<usize>,
}

impl<'u> Compiler<'u> {
    pub fn new(spec: &'u str, is_java: bool, states: &'u IndexSet<&'u str>, unit: &'u Unit) -> Self {
        let (code, globals, uses, initializers, functions, types, body) = Default::default();
        let (wrapper, entry, scanner_name) = (None, None, None);
        let mut compiler = Self {
            code,
            globals,
            uses,
            initializers,
            wrapper,
            entry,
            scanner_name,
            spec,
            is_java,
            states,
            unit,
            functions,
            types,
            body,
        };
        for name in ["yytext", "yyleng", "<end>", "<state>", "errno"] {
            let global = compiler.global(name, "");
            compiler.globals[global].is_declared = true;
            compiler.globals[global].shape.is_array = global == TEXT;
        }
        compiler
    }

    /// The global with this name, which is made if it is new. `mention` is a part of the code.
    pub(super) fn global(&mut self, name: &str, mention: &str) -> usize {
        self.globals.get_index_of(name).unwrap_or_else(|| {
            let last = name.rsplit(['.', ':']).next().unwrap_or(name);
            let global = Global {
                place: self.unit.place_of(mention).unwrap_or(0),
                is_declared: false,
                is_private: false,
                is_constant: false,
                class: (!name.contains("->")).then(|| last.into()),
                kind: if name == last && name.starts_with(char::is_uppercase) {
                    SymbolKind::Constant
                } else {
                    SymbolKind::Setting
                },
                shape: Shape::default(),
            };
            self.code.globals.push(name.split('#').next().unwrap_or(name).into());
            self.globals.insert_full(name.into(), global).0
        })
    }

    /// The variable that the spec declares with this name, if there is one in scope.
    pub(super) fn variable(&self, name: &str) -> Option<Variable> {
        let local = self.body.scopes.iter().rev().find_map(|scope| scope.get(name)).copied();
        local.or_else(|| {
            self.globals.get_full(name).filter(|found| found.2.is_declared).map(|found| Variable::Global(found.0))
        })
    }

    pub(super) fn new_local(&mut self) -> usize {
        self.body.locals += 1;
        self.body.locals - 1
    }

    pub(super) fn new_function(&mut self, name: &str) -> usize {
        self.code.functions.push(Function::default());
        self.uses.push(Uses { name: name.into(), ..Uses::default() });
        self.uses.len() - 1
    }

    pub(super) fn own_uses(&mut self) -> &mut Uses {
        &mut self.uses[self.body.function]
    }

    /// Compiles `function`, whose instructions `fill` emits. One may be compiled in the middle of another.
    pub(super) fn compile(&mut self, function: usize, role: Role, fill: impl FnOnce(&mut Self)) {
        let over = self.emit(Instruction::Jump(0));
        let body = Body { function, role, scopes: vec![HashMap::default()], ..Body::default() };
        let outer = std::mem::replace(&mut self.body, body);
        fill(self);
        self.leave();
        let Body { locals, labels, gotos, .. } = std::mem::replace(&mut self.body, outer);
        for (label, at) in gotos {
            self.code.instructions[at] = match labels.get(label) {
                Some(&target) if target > at => Instruction::Jump(target),
                Some(&start) => Instruction::Repeat { start, is_counted: false },
                None => Instruction::Refuse(tr!("it uses `goto` for `{label}`, which lies outside it", label).into()),
            };
        }
        self.code.functions[function] = Function { start: over + 1, locals };
        self.land(over);
    }

    /// Ends the function, or the action, with no value.
    pub(super) fn leave(&mut self) {
        if matches!(self.body.role, Role::Function | Role::Entry) {
            self.push(Value::ZERO);
            self.emit(Instruction::Return);
        } else {
            self.emit(Instruction::Finish);
        }
    }

    /// Adds an instruction, and returns its place.
    pub(super) fn emit(&mut self, instruction: Instruction) -> usize {
        self.code.instructions.push(instruction);
        self.code.instructions.len() - 1
    }

    pub(super) fn emit_all<const N: usize>(&mut self, instructions: [Instruction; N]) {
        self.code.instructions.extend(instructions);
    }

    pub(super) fn push(&mut self, value: Value) {
        self.emit(Instruction::Push(value));
    }

    pub(super) fn push_text(&mut self, text: &str) {
        self.push(Text::literal(text, self.is_java).into());
    }

    pub(super) fn push_function(&mut self, function: usize) {
        self.own_uses().functions.insert(function);
        self.push(Value::Function(function));
    }

    /// Makes the jump at `place` lead to the next instruction.
    pub(super) fn land(&mut self, place: usize) {
        let next = self.code.instructions.len();
        match &mut self.code.instructions[place] {
            Instruction::Jump(target) | Instruction::JumpUnless(target) | Instruction::Try(target) => *target = next,
            other => unreachable!("{other:?} is no jump"),
        }
    }
}
