//! What a spec's directives say about its class, with JFlex's defaults.

use indexmap::IndexSet;
use serde::Serialize;

use crate::grammar::JavaSource;
use crate::output::codegen::GenerateError;
use crate::text::{lines, tr};

#[derive(Serialize)]
pub(super) struct Header {
    user_code: String,
    /// The directives that are there, by name. The template asks for those that are mere switches.
    given: Vec<String>,
    /// The class's name with its type parameters, and without.
    class: String,
    name: String,
    extends: Option<String>,
    implements: Vec<String>,
    class_code: Vec<String>,
    buffer_size: String,
    token_size_limit: Option<String>,
    /// The type of `yychar`.
    offset_type: &'static str,
    cup_symbols: String,
    /// Whether it calls the methods of JFlex's `skeleton.nested`, and has none of its own.
    nests_inputs: bool,
    scan_error: String,

    constructor_parameters: Vec<String>,
    constructor_throws: Vec<String>,
    constructor_code: Vec<String>,

    function: String,
    result: String,
    function_throws: Vec<String>,

    /// What runs once at the end of the input, and what runs at every call there.
    end_code: Vec<String>,
    end_throws: Vec<String>,
    closes_at_end: bool,
    return_at_end: String,
}

impl Header {
    pub fn new(java: &JavaSource, text: &str) -> Self {
        let all = |names: &[&str]| -> Vec<String> {
            let named = java.directives.iter().filter(|directive| names.contains(&directive.name.as_str()));
            named.map(|directive| copied(&text[directive.argument.range()])).collect()
        };
        let last = |name: &str| all(&[name]).pop();
        let has = |names: &[&str]| !all(names).is_empty();
        let listed = |names: &[&str], implied: Option<&str>| -> Vec<String> {
            let lists = all(names).into_iter().map(|list| list.trim().to_string());
            implied.map(String::from).into_iter().chain(lists).collect::<IndexSet<_>>().into_iter().collect()
        };
        let (has_cup, has_yacc) = (has(&["cup"]), has(&["byacc", "byaccj"]));

        let result = last("type").unwrap_or_else(|| {
            String::from(match () {
                () if has_cup => "java_cup.runtime.Symbol",
                () if has_yacc || has(&["int", "integer", "standalone"]) => "int",
                () if has(&["intwrap"]) => "Integer",
                () => "Yytoken",
            })
        });
        let cup_symbols = last("cupsym").unwrap_or("sym".into());
        let return_at_end = last("eofval").unwrap_or_else(|| match result.as_str() {
            _ if has_cup => format!("return new java_cup.runtime.Symbol({cup_symbols}.EOF);"),
            _ if has_yacc => "return 0;".into(),
            "int" | "long" => "return YYEOF;".into(),
            "void" => "return;".into(),
            _ => "return null;".into(),
        });
        let code = all_code(java, text).join("\n");
        let class = last("class").unwrap_or("Yylex".into());
        Self {
            user_code: copied(&text[java.user_code.range()]),
            given: java.directives.iter().map(|directive| directive.name.clone()).collect(),
            name: class.split('<').next().unwrap_or_default().trim().into(),
            class,
            extends: last("extends"),
            implements: listed(&["implements"], has_cup.then_some("java_cup.runtime.Scanner")),
            class_code: all(&[""]),
            buffer_size: last("buffer").unwrap_or("16384".into()),
            token_size_limit: last("token_size_limit"),
            offset_type: if needs_int_offset(&code) { "int" } else { "long" },
            cup_symbols,
            nests_inputs: code.contains("yypushStream") && !code.contains("void yypushStream"),
            scan_error: last("scanerror").unwrap_or("Error".into()),
            constructor_parameters: all(&["ctorarg"]),
            constructor_throws: listed(&["initthrow"], None),
            constructor_code: all(&["init"]),
            function: last("function").unwrap_or(if has_cup { "next_token" } else { "yylex" }.into()),
            result,
            function_throws: listed(&["yylexthrow", "throws", "eofthrow", "scanerror"], Some("java.io.IOException")),
            end_code: all(&["eof"]),
            end_throws: listed(&["eofthrow"], Some("java.io.IOException")),
            closes_at_end: all(&["eofclose", "cup", "byacc", "byaccj"])
                .pop()
                .is_some_and(|argument| argument != "false"),
            return_at_end,
        }
    }

    pub fn check_file(&self, stem: Option<&str>) -> Result<(), GenerateError> {
        match stem.filter(|stem| copied(stem) != self.name && self.given.iter().any(|name| name == "public")) {
            Some(stem) => Err(GenerateError::new(
                tr!("Java wants the public class {name} in {name}.java, not in {stem}.java", name = self.name, stem),
                tr!("change `-o`, or the spec's `%class`"),
            )),
            None => Ok(()),
        }
    }
}

/// Each piece of Java in the spec, once.
fn all_code<'t>(java: &JavaSource, text: &'t str) -> Vec<&'t str> {
    let mut spans = IndexSet::from([java.user_code]);
    spans.extend(java.directives.iter().map(|directive| directive.argument));
    spans.extend(java.actions.iter().chain(java.actions_at_end.iter().flatten()));
    spans.into_iter().map(|span| &text[span.range()]).collect()
}

/// Whether `code` is written for the `yychar` of JFlex 1.7, which is an `int`. Since 1.8 it is a `long`.
///
/// Such code hands `yychar` on, as in `new Token(yychar)`, and shows no sign that it may not fit an `int`.
fn needs_int_offset(code: &str) -> bool {
    let has_long = code.split(|c: char| c.is_whitespace() || "(),{;".contains(c)).any(|word| word == "long");
    let code = code.replace(char::is_whitespace, "").replace("yycharat", "");
    let has = |texts: &[&str]| texts.iter().any(|text| code.contains(text));
    has(&["(yychar", ",yychar", "=yychar", "returnyychar"])
        && !has_long
        && !has(&["(int)yychar", "(int)(yychar", "toIntExact(yychar", "yychar<=Integer.MAX", "yychar>Integer.MAX"])
}

/// Code with LF for its line ends, and in ASCII, which every Java compiler reads alike.
pub(super) fn copied(code: &str) -> String {
    let code = lines(code).map(|(_, line)| line).collect::<Vec<_>>().join("\n");
    let ascii = |unit: u16| if unit < 0x80 { char::from(unit as u8).into() } else { format!("\\u{unit:04x}") };
    code.trim_matches('\n').encode_utf16().map(ascii).collect()
}
