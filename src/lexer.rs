//! Runs the stages in order, and keeps the result of each.

use std::io::{self, Read};
use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::{error, fmt};

use crate::automata::dfa::{self, Budget, Determinized, Minimized, Pruned};
use crate::automata::nfa::{self, Nfa};
use crate::grammar::action::Settings;
use crate::grammar::spec::{Notation, Recursion, Spec};
use crate::grammar::{self, Extras, Parsed, ReadFile};
use crate::scan::program::{Program, SideAutomata};
use crate::scan::tables::Tables;
use crate::scan::{ClassMap, ClassMapError, Cursor, Tape, TokenStream, Tokens, Tuning};
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::ids::{ModeId, TokenId};
use crate::text::{Encoding, Locator, Source, tr};

/// A grammar, built and ready to scan. It can be shared between threads.
///
/// ```
/// let lexer = lexbuild::Lexer::new(r#"
///     <keyword> ::= "let" | "="
///     *<name>   ::= [a-z]+
/// "#)?;
/// let classes: Vec<_> = lexer.tokens("let x = y").map(|token| token.class()).collect();
/// assert_eq!(classes, ["let", "<name>", "=", "<name>"]);
/// # Ok::<(), lexbuild::BuildError>(())
/// ```
pub struct Lexer {
    pub(crate) source: Source,
    warnings: Vec<Diagnostic>,
    pub(crate) extras: Extras,
    spec: Arc<Spec>,
    nfa: Nfa,
    determinized: Determinized,
    pruned: Arc<Pruned>,
    minimized: OnceLock<Minimized>,
    pub(crate) tables: Tables,
    #[cfg(feature = "analysis")]
    pub(crate) max_states: usize,
    pub(crate) tuning: Tuning,
}

impl Lexer {
    /// Builds a lexer from a grammar in any notation.
    ///
    /// # Errors
    /// All that is wrong with the grammar, or the limit that it passes.
    pub fn new(grammar: &str) -> Result<Self, BuildError> {
        Builder::new().build(grammar)
    }

    /// The tokens of `text`, one at a time. Errors are tokens. Skipped text is left out, and so is a
    /// leading byte order mark.
    ///
    /// ```
    /// let lexer = lexbuild::Lexer::new("*<int> ::= [0-9]+")?;
    /// let mut tokens = lexer.tokens("12 ?");
    /// let int = tokens.next().unwrap();
    /// assert_eq!((int.lexeme(), int.span()), ("12", 0..2));
    /// assert_eq!(tokens.next().unwrap().fault(), Some(lexbuild::Fault::Stray));
    /// # Ok::<(), lexbuild::BuildError>(())
    /// ```
    pub fn tokens<'t>(&self, text: &'t str) -> Tokens<'_, 't> {
        Tokens::new(&self.tables, text, self.tuning)
    }

    /// The same tokens for a parser that peeks, changes the mode or goes back. It starts at once, but scans slower.
    ///
    /// ```
    /// let lexer = lexbuild::Lexer::new("*<word> ::= [a-z]+ \n %mode raw \n *<rest> ::= .+")?;
    /// let mut cursor = lexer.cursor("say a b");
    /// assert_eq!(cursor.next().unwrap().lexeme(), "say");
    /// let (offset, checkpoint) = (cursor.offset(), cursor.checkpoint());
    /// cursor.switch_mode(lexer.mode_id("raw").unwrap());
    /// assert_eq!(cursor.peek().unwrap().lexeme(), " a b");
    /// cursor.resume(offset, &checkpoint)?;
    /// assert_eq!(cursor.next().unwrap().lexeme(), "a");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn cursor<'t>(&self, text: &'t str) -> Cursor<'_, 't> {
        Cursor::new(self.program(), text, self.tuning.max_token_length)
    }

    /// The whole tape of `text`, with lines, columns and the symbol table.
    ///
    /// ```
    /// let lexer = lexbuild::Lexer::new("*<name> ::= [a-z]+")?;
    /// let tape = lexer.tape("a b\na");
    /// assert_eq!(tape.entries[2].position.line, 2);
    /// assert_eq!(tape.entries[2].symbol, Some(1));
    /// assert_eq!(tape.symbols.iter().len(), 2);
    /// # Ok::<(), lexbuild::BuildError>(())
    /// ```
    pub fn tape<'t>(&self, text: &'t str) -> Tape<'_, 't> {
        Tape::new(self.tokens(text), text, self.spec())
    }

    /// The tokens of an input of any size. With no `encoding`, it is detected as for the command.
    ///
    /// ```
    /// let lexer = lexbuild::Lexer::new("*<name> ::= [a-z]+")?;
    /// let mut stream = lexer.stream("one\ntwo".as_bytes(), None);
    /// let mut found = Vec::new();
    /// while let Some((token, position)) = stream.next_token()? {
    ///     found.push(format!("{} at {position}", token.lexeme()));
    /// }
    /// assert_eq!(found, ["one at 1:1", "two at 2:1"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn stream<R: Read>(&self, reader: R, encoding: Option<Encoding>) -> TokenStream<'_, R> {
        TokenStream::new(&self.tables, reader, encoding, self.tuning)
    }

    /// The id of the class with this name, such as `let` or `<name>`.
    pub fn class_id(&self, name: &str) -> Option<TokenId> {
        self.spec().tokens.iter().position(|token| token.name == name).map(TokenId::new)
    }

    /// Gives each class a value of your own, such as a variant of an enum.
    ///
    /// ```
    /// let lexer = lexbuild::Lexer::new("*<int> ::= [0-9]+")?;
    /// let colours = lexer.map_classes([("<int>", "blue"), ("<error>", "red")])?;
    /// assert!(lexer.tokens("1 ?").map(|token| colours[token]).eq(["blue", "red"]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// Unless `pairs` names every class once, `<error>` too, and nothing else.
    pub fn map_classes<'n, T>(
        &self,
        pairs: impl IntoIterator<Item = (&'n str, T)>,
    ) -> Result<ClassMap<T>, ClassMapError> {
        ClassMap::new(self.spec(), pairs)
    }

    /// The id of the mode with this name. The first mode is [`ModeId::MAIN`].
    pub fn mode_id(&self, name: &str) -> Option<ModeId> {
        self.spec().modes.iter().position(|mode| mode.name == name).map(ModeId::new)
    }

    /// The grammar's text, to which spans refer. An included file's text stands below its `%include`.
    pub fn source(&self) -> &str {
        self.source.text()
    }

    /// The warnings and notes from reading the grammar.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The grammar as read.
    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    /// The nondeterministic automaton.
    pub fn nfa(&self) -> &Nfa {
        &self.nfa
    }

    /// The result of the subset construction.
    pub fn determinized(&self) -> &Determinized {
        &self.determinized
    }

    /// The automaton without dead states. This is the one that scans.
    pub fn pruned(&self) -> &Pruned {
        &self.pruned
    }

    /// The minimal automaton, which is built when first asked for.
    pub fn minimized(&self) -> &Minimized {
        self.minimized.get_or_init(|| dfa::minimize(&self.pruned().dfa, self.spec()))
    }

    /// What the scanner runs, and what the analyses reason about.
    pub(crate) fn program(&self) -> &Program {
        &self.tables.program
    }

    /// A lexer of the same file whose stages start from `nfa`, unless `diagnostics` has an error.
    ///
    /// The rules of `spec` have no trailing context.
    #[cfg(feature = "analysis")]
    pub(crate) fn with_automaton(
        &self,
        spec: Spec,
        nfa: Nfa,
        mut diagnostics: Vec<Diagnostic>,
    ) -> Result<Self, BuildError> {
        let source = self.source.clone();
        if !has_error(&diagnostics) {
            match dfa::determinize(&nfa, &spec, &mut Budget::new(self.max_states)) {
                Ok(determinized) => {
                    let pruned = Arc::new(dfa::prune(&nfa, &determinized));
                    let sides = spec.rules.iter().map(|_| SideAutomata::default()).collect();
                    let spec = Arc::new(spec);
                    return Ok(Self {
                        source,
                        warnings: in_order(diagnostics),
                        extras: Extras::default(),
                        tables: Tables::new(Program::new(Arc::clone(&spec), Arc::clone(&pruned), sides)),
                        spec,
                        nfa,
                        determinized,
                        pruned,
                        minimized: OnceLock::new(),
                        ..*self
                    });
                }
                Err(error) => diagnostics.push(*error),
            }
        }
        Err(BuildError { source, diagnostics: in_order(diagnostics) })
    }

    /// Changes how scans are carried out, but not their results. Not part of the stable API.
    #[doc(hidden)]
    pub fn tune(&mut self, tuning: Tuning) {
        self.tuning = tuning;
    }
}

impl fmt::Debug for Lexer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (classes, states) = (self.spec().tokens.len() - 1, self.pruned().kept.len());
        f.debug_struct("Lexer").field("classes", &classes).field("states", &states).finish_non_exhaustive()
    }
}

/// Builds a [`Lexer`] with other settings than [`Lexer::new`] has.
///
/// ```
/// let small = lexbuild::Builder::new().max_states(100);
/// let error = small.build("*<w> ::= /(a|b)*a(a|b){9}/").unwrap_err();
/// assert!(error.to_string().contains("limit of 100 DFA states"));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Builder {
    notation: Option<Notation>,
    encoding: Option<Encoding>,
    file_name: String,
    max_states: Option<usize>,
    keeps_java: bool,
    settings: Settings,
}

impl Builder {
    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads the grammar in this notation, instead of detecting one.
    pub fn notation(self, notation: Notation) -> Self {
        Self { notation: Some(notation), ..self }
    }

    /// Decodes the grammar in this encoding, instead of detecting one.
    pub fn encoding(self, encoding: Encoding) -> Self {
        Self { encoding: Some(encoding), ..self }
    }

    /// The name of the grammar's file, whose extension helps to detect the notation. `%include` starts from its folder.
    pub fn file_name(self, file_name: impl Into<String>) -> Self {
        Self { file_name: file_name.into(), ..self }
    }

    /// The most DFA states that a grammar may need. The default is 200,000.
    pub fn max_states(self, max_states: usize) -> Self {
        Self { max_states: Some(max_states), ..self }
    }

    /// Gives a variable or a macro of a flex or JFlex spec the value that its `main` would. The value is C or Java.
    ///
    /// ```
    /// let spec = "%{\nstatic int strict;\n%}\n%%\nlet  return strict ? LET : WORD;";
    /// let lexer = lexbuild::Builder::new().set("strict", "1").build(spec)?;
    /// assert_eq!(lexer.tokens("let").next().unwrap().class(), "LET");
    /// # Ok::<(), lexbuild::BuildError>(())
    /// ```
    pub fn set(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.settings.values.push((name.into(), value.into()));
        self
    }

    /// Starts each scan of a flex or JFlex spec in this state, which becomes the first mode.
    pub fn start(mut self, state: impl Into<String>) -> Self {
        self.settings.start = Some(state.into());
        self
    }

    /// Whether a JFlex spec is read for a generated class, in which each rule has its own action.
    #[cfg(feature = "cli")]
    pub(crate) fn keeps_java(self, keeps_java: bool) -> Self {
        Self { keeps_java, ..self }
    }

    /// The notation in which `grammar` is read, even if it has errors.
    #[cfg(any(feature = "serve", feature = "page"))]
    pub(crate) fn notation_of(&self, grammar: &str) -> Option<Notation> {
        self.notation.or_else(|| grammar::detect(grammar, &self.file_name, &mut Vec::new()))
    }

    /// Builds a lexer from a grammar's text, or from the bytes of its file.
    ///
    /// # Errors
    /// All that is wrong with the grammar, or the limit that it passes.
    pub fn build(&self, grammar: impl AsRef<[u8]>) -> Result<Lexer, BuildError> {
        self.build_from(grammar.as_ref(), None)
    }

    /// As [`Self::build`], which reads no file, but `read` gives each file that a JFlex spec names in an `%include`.
    ///
    /// ```no_run
    /// let builder = lexbuild::Builder::new().file_name("specs/Scanner.flex");
    /// let lexer = builder.build_with_includes(std::fs::read("specs/Scanner.flex")?, |path| std::fs::read(path))?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// The spec chooses the path, which may lead anywhere. If you do not trust the spec, check it in `read`.
    ///
    /// # Errors
    /// Those of [`Self::build`], and those of `read`.
    pub fn build_with_includes(
        &self,
        grammar: impl AsRef<[u8]>,
        mut read: impl FnMut(&Path) -> io::Result<Vec<u8>>,
    ) -> Result<Lexer, BuildError> {
        self.build_from(grammar.as_ref(), Some(&mut read))
    }

    fn build_from(&self, grammar: &[u8], read_file: Option<ReadFile>) -> Result<Lexer, BuildError> {
        let mut diagnostics = Vec::new();
        let (source, notation) = self.source(grammar, read_file, &mut diagnostics);
        let read = notation.and_then(|notation| self.read(source.text(), notation, &mut diagnostics));
        let Some((Parsed { spec, extras }, recursion)) = read else {
            return Err(BuildError { source, diagnostics: in_order(diagnostics) });
        };
        let max_states = self.max_states.unwrap_or(dfa::DEFAULT_MAX_STATES);
        match run_stages(spec, &recursion, &mut Budget::new(max_states)) {
            Ok((nfa, determinized, program)) => Ok(Lexer {
                source,
                warnings: in_order(diagnostics),
                extras,
                spec: Arc::clone(&program.spec),
                nfa,
                determinized,
                pruned: Arc::clone(&program.pruned),
                minimized: OnceLock::new(),
                tables: Tables::new(program),
                #[cfg(feature = "analysis")]
                max_states,
                tuning: Tuning::default(),
            }),
            Err(error) => {
                diagnostics.push(*error);
                Err(BuildError { source, diagnostics: in_order(diagnostics) })
            }
        }
    }

    /// The grammar's whole text, and its notation if that can be told.
    fn source(
        &self,
        grammar: &[u8],
        read_file: Option<ReadFile>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> (Source, Option<Notation>) {
        let text = grammar::decode(grammar, self.encoding, diagnostics);
        if has_error(diagnostics) {
            return (text.into(), None);
        }
        let notation = self.notation.or_else(|| grammar::detect(&text, &self.file_name, diagnostics));
        let source = match notation {
            Some(Notation::Jflex) => {
                grammar::with_includes(text, Path::new(&self.file_name), self.encoding, read_file, diagnostics)
            }
            _ => text.into(),
        };
        (source, notation)
    }

    /// The grammar's meaning, unless it has errors.
    fn read(&self, source: &str, notation: Notation, diagnostics: &mut Vec<Diagnostic>) -> Option<(Parsed, Recursion)> {
        if has_error(diagnostics) {
            return None;
        }
        let parsed = grammar::read(source, notation, self.keeps_java, &self.settings, diagnostics);
        let spec = &parsed.spec;
        let recursion = Recursion::of(spec);
        diagnostics.extend(recursion.errors(spec));
        if has_error(diagnostics) {
            return None;
        }
        // The class of errors is always there.
        let has_token = spec.tokens.len() > 1;
        if !has_token && (spec.rules.is_empty() || !spec.conventions.needs_no_token) {
            let cure = tr!("add a rule such as `<keyword> ::= \"if\"` or `*<name> ::= [a-z]+`");
            diagnostics.push(Diagnostic::error(Problem::NoToken, None, tr!("the grammar defines no token")).help(cure));
            return None;
        }
        Some((parsed, recursion))
    }
}

/// The stages from a grammar's meaning to its scanner.
fn run_stages(
    spec: Spec,
    recursion: &Recursion,
    budget: &mut Budget,
) -> Result<(Nfa, Determinized, Program), Box<Diagnostic>> {
    let fragments = dfa::precompile(&spec, recursion, budget)?;
    let nfa = nfa::build(&spec, recursion, &fragments)?;
    let determinized = dfa::determinize(&nfa, &spec, budget)?;
    let pruned = dfa::prune(&nfa, &determinized);
    let sides = SideAutomata::of_rules(&spec, recursion, &fragments, budget)?;
    Ok((nfa, determinized, Program::new(Arc::new(spec), Arc::new(pruned), sides)))
}

fn has_error(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(Diagnostic::is_error)
}

/// In order of place, and each once.
fn in_order(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    diagnostics.dedup();
    diagnostics
}

/// Why a grammar gives no lexer.
#[derive(Clone)]
pub struct BuildError {
    pub(crate) source: Source,
    diagnostics: Vec<Diagnostic>,
}

impl BuildError {
    /// The errors, with any warnings and notes, in order of place.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The grammar's text, to which spans refer.
    pub fn grammar(&self) -> &str {
        self.source.text()
    }
}

impl fmt::Display for BuildError {
    /// One line for each error: its file if that is an included one, its line and column, its cause and its cure.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut locator = Locator::new();
        for (index, error) in self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).enumerate() {
            if index > 0 {
                writeln!(f)?;
            }
            if let Some(span) = error.span {
                let position = locator.locate(self.source.text(), span.start);
                let line = self.source.line(position.line);
                if let Some(file) = line.file {
                    write!(f, "{file}:")?;
                }
                write!(f, "{}:{}: ", line.number, position.column)?;
            }
            f.write_str(&error.message)?;
            if let Some(help) = &error.help {
                write!(f, "; {help}")?;
            }
        }
        Ok(())
    }
}

impl fmt::Debug for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl error::Error for BuildError {}
