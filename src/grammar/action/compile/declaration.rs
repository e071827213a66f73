//! Functions, variables and types, with their initial values.

use super::compiler::{Compiler, Role, Shape, Signature, Type, Variable};
use crate::grammar::action::read::{Expression, Pair, Rule, Unit, inner_of, word_of};
use crate::grammar::action::run::{
    Instruction, Key, Kind, MAX_CELLS, Operator, SymbolKind, Table, Value, Width, array_of, kind_of_type, lists,
};
use crate::text::{tr, verbatim};

const NUMBER_TYPES: &str = verbatim!("int char long short byte unsigned bool boolean");

impl<'u> Compiler<'u> {
    /// Compiles the code outside the rules. A function may use what is declared below it.
    pub fn definitions(&mut self, units: &'u [Unit]) {
        let all: Vec<_> = units.iter().flat_map(|unit| unit.definitions().map(move |pair| (unit, pair))).collect();
        let functions = all.iter().filter(|(_, pair)| pair.as_rule() == Rule::function);
        let functions: Vec<_> = functions.map(|(unit, pair)| (unit, pair, self.declare_function(pair))).collect();
        for (unit, pair) in &all {
            self.unit = unit;
            match pair.as_rule() {
                Rule::declaration => self.declaration(pair, true),
                Rule::block => self.initializer(|compiler| compiler.statement(pair.clone())),
                _ => {}
            }
        }
        for (unit, pair, function) in functions {
            self.unit = unit;
            self.compile(function, Role::Function, |compiler| {
                for parameter in parameters_of(pair) {
                    let variable = Variable::Local(compiler.new_local(), Shape::default());
                    let name = inner_of(&parameter, Rule::name).last().map_or("", |name| word_of(&name));
                    compiler.body.scopes[0].insert(name, variable);
                }
                inner_of(pair, Rule::block).for_each(|block| compiler.statement(block));
            });
        }
    }

    fn declare_function(&mut self, pair: &Pair<'u>) -> usize {
        let name = inner_of(pair, Rule::name).next().map_or("", |name| word_of(&name));
        let takes_number = |parameter: Pair| parameter.as_str().split(' ').any(|word| lists(NUMBER_TYPES, word));
        let signature = Signature {
            function: self.new_function(name),
            parameters: parameters_of(pair).map(takes_number).collect(),
            gives_text: inner_of(pair, Rule::result)
                .any(|result| ["char *", "string", "String"].iter().any(|it| result.as_str().contains(it))),
            takes_more: parameters_of(pair).any(|parameter| parameter.as_str().contains("... ")),
        };
        let keyword = if self.is_java { "private " } else { "static " };
        self.uses[signature.function].is_private =
            inner_of(pair, Rule::result).any(|result| result.as_str().contains(keyword));
        self.functions.entry(name).or_default().push(signature);
        self.uses.len() - 1
    }

    /// Compiles code that runs once, before the scan.
    pub(super) fn initializer(&mut self, fill: impl FnOnce(&mut Self)) {
        let function = self.new_function("");
        self.initializers.push(function);
        self.compile(function, Role::Initializer, fill);
    }

    pub(super) fn declaration(&mut self, pair: &Pair<'u>, is_global: bool) {
        let has = |modifiers| inner_of(pair, Rule::modifier).any(|modifier| lists(modifiers, word_of(&modifier)));
        let of_type = self.type_of(pair);
        for declarator in inner_of(pair, Rule::declarator) {
            let name = inner_of(&declarator, Rule::name).next().map_or("", |name| word_of(&name));
            let is_pointer = inner_of(&declarator, Rule::pointer).next().is_some();
            let is_array = inner_of(&declarator, Rule::dimension).next().is_some() || of_type.name.ends_with(']');
            let shape = Shape { width: of_type.width.filter(|_| !is_pointer && !is_array), is_array };
            let has_arguments = inner_of(&declarator, Rule::arguments).next().is_some();
            if has("typedef") {
                self.types.insert(name, Type { width: shape.width, ..of_type.clone() });
                continue;
            } else if has("extern") || (has_arguments && (is_global || of_type.width.is_some())) {
                continue;
            }
            let assign = |compiler: &mut Self, place: Instruction, label: Option<&str>| {
                compiler.emit(place);
                compiler.first_value(&declarator, &of_type, is_pointer);
                compiler.code.instructions.extend(shape.width.map(Instruction::Narrow));
                compiler.code.instructions.extend(label.map(|name| Instruction::Label(name.into())));
                compiler.emit_all([Instruction::Store, Instruction::Pop]);
            };
            // The variables before flex's first rule are those of every action.
            let is_shared = self.body.role == Role::Entry && self.body.scopes.len() == 1;
            if !is_global && !is_shared && !has("static") {
                let local = self.new_local();
                assign(self, Instruction::Local(local), None);
                self.body.scopes.last_mut().expect("a body has a scope").insert(name, Variable::Local(local, shape));
                continue;
            }
            let key = if is_global || is_shared { name.into() } else { format!("{name}#{}", self.globals.len()) };
            let global = self.global(&key, name);
            let is_constant = has(verbatim!("const final constexpr")) && !is_pointer;
            let entry = &mut self.globals[global];
            (entry.is_declared, entry.is_constant, entry.shape) = (true, is_constant, shape);
            entry.is_private = !is_global || has(if self.is_java { "private" } else { "static" });
            entry.place = self.unit.place_of(name).unwrap_or(0);
            entry.class.take_if(|_| !name.starts_with(char::is_uppercase));
            self.body.scopes.last_mut().map(|scope| scope.insert(name, Variable::Global(global)));
            let label = (is_constant || name.starts_with(char::is_uppercase)).then_some(name);
            if is_shared && !has("static") && declarator.as_str().contains("= ") {
                self.note_assignment(global, name, None);
                assign(self, Instruction::Global(global), None);
            } else {
                self.initializer(|compiler| assign(compiler, Instruction::Global(global), label));
            }
        }
    }

    /// The type that a declaration starts with, which it may also define.
    fn type_of(&mut self, declaration: &Pair<'u>) -> Type<'u> {
        let pair = declaration.clone().into_inner().find(|part| part.as_rule() != Rule::modifier);
        let Some(pair) = pair else { return Type::default() };
        match pair.as_rule() {
            Rule::record => {
                let declarators =
                    inner_of(&pair, Rule::declaration).flat_map(|field| inner_of(&field, Rule::declarator));
                let fields = declarators.flat_map(|field| inner_of(&field, Rule::name)).map(|name| word_of(&name));
                let record = Type { fields: fields.collect(), ..Type::default() };
                self.types.extend(inner_of(&pair, Rule::name).map(|tag| (word_of(&tag), record.clone())));
                record
            }
            Rule::enumeration => {
                self.enumeration(&pair);
                Type::default()
            }
            _ => self.named_type(word_of(&pair)),
        }
    }

    /// `text` is a type as it is written, such as `unsigned char` or `std :: stack < int >`.
    pub(super) fn named_type(&self, text: &'u str) -> Type<'u> {
        let words = text.split('<').next().unwrap_or(text).trim_end();
        let has = |word| words.split(' ').any(|known| known == word);
        let bits = |bits| Some(if has("unsigned") { Width::Unsigned(bits) } else { Width::Signed(bits) });
        let width = match () {
            _ if has("*") => None,
            _ if has("float") => Some(Width::Float),
            _ if has("double") => Some(Width::Double),
            _ if has("bool") || has("boolean") => Some(Width::Boolean),
            _ if has("char") && self.is_java => Some(Width::Unsigned(16)),
            _ if has("char") || has("byte") || has("int8_t") => bits(8),
            _ if has("uint8_t") => Some(Width::Unsigned(8)),
            _ if has("uint32_t") => Some(Width::Unsigned(32)),
            _ if has("short") => bits(16),
            _ if has("long") || has("size_t") => Some(Width::Signed(64)),
            _ if has("int") || has("unsigned") => bits(32),
            _ => None,
        };
        let name = if text.ends_with(']') { text } else { words.rsplit(' ').next().unwrap_or(words) };
        self.types.get(name).cloned().unwrap_or(Type { name, width, fields: Vec::new() })
    }

    fn enumeration(&mut self, pair: &Pair<'u>) {
        let mut previous = None;
        for enumerator in inner_of(pair, Rule::enumerator) {
            let parts: Vec<_> = enumerator.into_inner().collect();
            let name = word_of(&parts[0]);
            let global = self.global(name, name);
            let entry = &mut self.globals[global];
            (entry.is_declared, entry.is_constant) = (true, true);
            if self.is_java {
                // Java's constants have no numbers, and each differs from the others.
                (entry.is_declared, entry.kind) = (false, SymbolKind::Stored);
                continue;
            }
            self.initializer(|compiler| {
                compiler.emit(Instruction::Global(global));
                match (parts.get(1), previous) {
                    (Some(value), _) => compiler.value(&Expression::of(value.clone())),
                    (None, Some(previous)) => {
                        let one = Instruction::Push(Value::int(1));
                        compiler.emit_all([
                            Instruction::Global(previous),
                            Instruction::Load,
                            one,
                            Instruction::Apply(Operator::Add),
                        ]);
                    }
                    (None, None) => compiler.push(Value::ZERO),
                }
                compiler.emit_all([Instruction::Label(name.into()), Instruction::Store]);
            });
            previous = Some(global);
        }
    }

    fn first_value(&mut self, declarator: &Pair<'u>, of_type: &Type<'u>, is_pointer: bool) {
        let dimensions: Vec<_> = inner_of(declarator, Rule::dimension).collect();
        let given =
            declarator.clone().into_inner().last().filter(|last| word_of(last) != "\"\"" || dimensions.is_empty());
        match given.map(|given| (given.as_rule(), given)) {
            Some((Rule::list | Rule::expression, given)) => {
                let depth = dimensions.len() + of_type.name.matches('[').count();
                self.initial_value(given, of_type, depth, dimensions.first());
            }
            Some((Rule::arguments, given)) => self.construct(of_type.name, given),
            _ if self.is_java && (of_type.width.is_none() || of_type.name.ends_with(']')) => self.push(Value::NULL),
            _ if !dimensions.is_empty() => self.new_array(&dimensions[0]),
            _ if is_pointer => self.push(Value::NULL),
            _ => self.push(kind_of_type(of_type.name).unwrap_or(Value::ZERO)),
        }
    }

    fn new_array(&mut self, dimension: &Pair<'u>) {
        self.value(&dimension.clone().into_inner().next().map_or(Expression::Number("0"), Expression::of));
        self.emit(Instruction::Array);
    }

    /// An expression, or a list for `depth` dimensions of items of a type.
    fn initial_value(&mut self, given: Pair<'u>, of_type: &Type<'u>, depth: usize, dimension: Option<&Pair<'u>>) {
        if given.as_rule() != Rule::list {
            return self.stored_value(&Expression::of(given));
        }
        let items: Vec<_> = given.into_inner().collect();
        if let Some(empty) = kind_of_type(of_type.name).filter(|_| depth == 0) {
            let entries = items.into_iter().map(|item| match item.as_rule() {
                Rule::list => item.into_inner().map(Expression::of).collect(),
                _ => vec![Expression::of(item)],
            });
            return self.collection(empty, entries.collect::<Vec<_>>().iter().map(Vec::as_slice));
        }
        let (mut keys, mut index, mut length, mut named) = (Vec::new(), 0, 0, None);
        for item in items {
            if item.as_rule() == Rule::designator {
                named = inner_of(&item, Rule::name).next().map(|name| Key::Field(word_of(&name).into()));
                match inner_of(&item, Rule::dimension).next().map(|dimension| plain_number(&dimension)) {
                    Some(Some(at)) => index = at,
                    Some(None) => {
                        self.code.instructions.extend(keys.iter().map(|_| Instruction::Pop));
                        return self.push(Value::lost(tr!("a table whose indices have names")));
                    }
                    None => {}
                }
                continue;
            }
            let field = of_type.fields.get(index as usize).map(|&field| Key::Field(field.into()));
            keys.push(if depth > 0 { Key::at(index) } else { named.take().or(field).unwrap_or(Key::at(index)) });
            let inner_type = if depth > 0 { of_type } else { &Type::default() };
            let inner_depth = if depth > 0 { depth - 1 } else { 1 };
            self.initial_value(item, inner_type, inner_depth, None);
            index += 1;
            length = length.max(index);
        }
        let declared = dimension.filter(|dimension| dimension.as_str() != "[ ] ");
        let length = declared.map_or(length, |dimension| plain_number(dimension).unwrap_or(MAX_CELLS as i64));
        let is_foreign = depth == 0 && keys.len() > 1 && keys.iter().any(|key| matches!(key, Key::Index(_)));
        self.emit(match depth {
            0 if is_foreign => Instruction::New(of_type.name.into(), keys.len()),
            0 => Instruction::Fill(Table::new(Kind::Object), keys),
            _ => Instruction::Fill(array_of(length), keys),
        });
    }

    /// A collection that starts `empty`, with entries that are each an item, or a key and its value.
    pub(super) fn collection<'e>(&mut self, empty: Value, entries: impl Iterator<Item = &'e [Expression<'u>]>)
    where
        'u: 'e,
    {
        let local = self.new_local();
        self.emit_all([Instruction::Local(local), Instruction::Push(empty), Instruction::Store, Instruction::Pop]);
        for entry in entries {
            self.emit(Instruction::Local(local));
            entry.iter().for_each(|part| self.stored_value(part));
            let method = if entry.len() == 2 { "put" } else { "add" };
            self.emit_all([Instruction::Method(method.into(), 1 + entry.len()), Instruction::Pop]);
        }
        self.emit_all([Instruction::Local(local), Instruction::Load]);
    }

    /// `new`, or a list in braces whose type is not known.
    pub(super) fn creation(&mut self, pair: &Pair<'u>) {
        let parts: Vec<_> = pair.clone().into_inner().collect();
        let (of_type, last) = match (pair.as_rule(), &parts[..]) {
            (Rule::list, _) => {
                return self.initial_value(pair.clone(), &Type { name: "{…}", ..Type::default() }, 0, None);
            }
            (Rule::creation, [of_type, .., last]) => (self.named_type(word_of(of_type)), last.clone()),
            _ => return self.push(Value::lost(tr!("a type"))),
        };
        match last.as_rule() {
            Rule::list => self.initial_value(last, &of_type, of_type.name.matches('[').count(), None),
            Rule::dimension => self.new_array(&parts[1]),
            Rule::arguments => self.construct(of_type.name, last),
            _ => _ = self.emit(Instruction::New(of_type.name.into(), 0)),
        }
    }

    fn construct(&mut self, name: &str, arguments: Pair<'u>) {
        let arguments: Vec<_> = arguments.into_inner().map(Expression::of).collect();
        match (kind_of_type(name), &arguments[..]) {
            // A number is only how much room to start with.
            (Some(empty), [] | [Expression::Number(_)]) => self.push(empty),
            (Some(Value::Text(_)), _) => {
                arguments.iter().for_each(|argument| self.value(argument));
                self.emit(Instruction::Library("string".into(), arguments.len()));
            }
            (Some(_), [contents @ Expression::Call(..)]) => self.value(contents),
            (None, [number]) if matches!(name, "Integer" | "Long") => {
                self.value(number);
                self.emit(Instruction::Library(format!("{name}.valueOf").into(), 1));
            }
            _ => {
                arguments.iter().for_each(|argument| self.stored_value(argument));
                self.emit(Instruction::New(name.into(), arguments.len()));
            }
        }
    }
}

fn parameters_of<'u>(function: &Pair<'u>) -> impl Iterator<Item = Pair<'u>> + use<'u> {
    inner_of(function, Rule::parameter).filter(|parameter| word_of(parameter) != "void")
}

/// The number in `[…]`, if it is written with no name but those of macros.
fn plain_number(dimension: &Pair) -> Option<i64> {
    let inside = Expression::of(dimension.clone().into_inner().next()?);
    let number = inside.constant().filter(|_| !inside.any(&mut |part| matches!(part, Expression::Name(_))));
    number.filter(|number| (0..=i64::from(i32::MAX)).contains(number))
}
