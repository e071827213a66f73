//! `lexbuild gen`: writes a scanner in Rust, C or Java.

use std::path::PathBuf;

use super::Verdict;
use super::failure::Failure;
use super::grammar::GrammarOptions;
use super::output::write_whole;
use crate::output::codegen::{Generator, Language, Style, jflex};
use crate::text::tr;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum LanguageName {
    /// Safe Rust, with an iterator
    Rust,
    /// C99, which also compiles as C++
    C,
    /// Java 17. Without `--main`, a JFlex spec gives JFlex's class, with its actions
    Java,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum StyleName {
    /// A block of code for each state
    Direct,
    /// Classes of characters, a table of transitions, and one loop
    Table,
}

#[derive(clap::Args)]
pub(super) struct Args {
    /// The grammar, in any notation that `--notation` lists
    grammar: PathBuf,
    /// The language of the scanner
    #[arg(long, value_enum)]
    lang: LanguageName,
    /// How the scanner holds its automaton
    #[arg(long, value_enum, default_value_t = StyleName::Direct)]
    style: StyleName,
    /// Adds a program that scans the file named by its argument, and prints the `pairs` format
    #[arg(long)]
    main: bool,
    /// Writes to this file, whole or not at all. A Java class takes its name from it
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The scanner's type in Rust and Java [default: Scanner], or the prefix of its names in C [default: lex]
    #[arg(long)]
    name: Option<String>,
    /// The package of a Java scanner
    #[arg(long)]
    package: Option<String>,
    #[command(flatten)]
    options: GrammarOptions,
}

impl Args {
    /// The class that Java expects in the output file.
    fn class_of_output(&self) -> Option<String> {
        let path = self.output.as_ref().filter(|_| self.lang == LanguageName::Java)?;
        path.extension().filter(|extension| *extension == "java")?;
        Some(path.file_stem()?.to_string_lossy().into_owned())
    }

    fn generator(&self) -> Result<Generator, Failure> {
        let language = match self.lang {
            LanguageName::Rust => Language::Rust,
            LanguageName::C => Language::C,
            LanguageName::Java => Language::Java,
        };
        let style = match self.style {
            StyleName::Direct => Style::Direct,
            StyleName::Table => Style::Table,
        };
        let name = match (self.name.clone(), self.class_of_output()) {
            (Some(name), Some(class)) if name != class => {
                let cause = tr!("Java wants the class {name} in {name}.java, not in {class}.java", name, class);
                return Err(Failure::new(cause, tr!("leave out `--name`: the class takes its name from `-o`")));
            }
            (name, class) => name.or(class),
        };
        let generator = name.into_iter().fold(Generator::new(language).style(style).main(self.main), Generator::name);
        Ok(self.package.iter().fold(generator, Generator::package))
    }
}

pub(super) fn run(args: &Args) -> Result<Verdict, Failure> {
    let generator = args.generator()?;
    let lexer = args.options.load_keeping_java(&args.grammar, args.lang == LanguageName::Java && !args.main)?;
    let source = match &lexer.extras.java {
        Some(_) if args.name.is_some() || args.package.is_some() => {
            let cure = tr!("leave out `--name` and `--package`, and write `%class` and `package` in the spec");
            return Err(Failure::new(tr!("a JFlex spec names its own class and package"), cure));
        }
        Some(java) => jflex::generate(&lexer, java, args.class_of_output().as_deref()),
        None => generator.generate(&lexer),
    };
    let source = source.map_err(|error| Failure::new(error.cause, error.cure))?;
    write_whole(args.output.as_deref(), source).map(|()| Verdict::AllWell)
}
