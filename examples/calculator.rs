//! A recursive-descent calculator that pulls its tokens from a lexer.
//!
//! `cargo run --example calculator -- "2 * (3 + 4)"`

use std::iter::Peekable;
use std::process::ExitCode;

use lexbuild::{Lexer, Token, Tokens};

const GRAMMAR: &str = r#"
    <sum>     ::= <product> (("+" | "-") <product>)*
    <product> ::= <factor> (("*" | "/") <factor>)*
    <factor>  ::= <number> | "-" <factor> | "(" <sum> ")"
    *<number> ::= [0-9]+ ("." [0-9]+)?
"#;

/// The parser recurses, so it needs a bound.
const MAX_DEPTH: usize = 200;

struct Parser<'l, 't> {
    tokens: Peekable<Tokens<'l, 't>>,
}

impl<'l> Parser<'l, '_> {
    fn sum(&mut self, depth: usize) -> Result<f64, String> {
        let mut value = self.product(depth)?;
        while let Some(sign) = self.take(&["+", "-"]) {
            let operand = self.product(depth)?;
            value += if sign == "+" { operand } else { -operand };
        }
        Ok(value)
    }

    fn product(&mut self, depth: usize) -> Result<f64, String> {
        let mut value = self.factor(depth)?;
        while let Some(sign) = self.take(&["*", "/"]) {
            let operand = self.factor(depth)?;
            value = if sign == "*" { value * operand } else { value / operand };
        }
        Ok(value)
    }

    fn factor(&mut self, depth: usize) -> Result<f64, String> {
        if depth > MAX_DEPTH {
            return Err(format!("more than {MAX_DEPTH} levels of nesting"));
        }
        match self.tokens.next() {
            Some(token) if token.class() == "<number>" => token.lexeme().parse().map_err(|error| format!("{error}")),
            Some(token) if token.class() == "-" => Ok(-self.factor(depth + 1)?),
            Some(token) if token.class() == "(" => {
                let value = self.sum(depth + 1)?;
                self.take(&[")"]).map(|_| value).ok_or_else(|| unexpected(self.tokens.next(), "`)`"))
            }
            other => Err(unexpected(other, "a number")),
        }
    }

    /// Takes the next token if it has one of these classes.
    fn take(&mut self, classes: &[&str]) -> Option<&'l str> {
        self.tokens.next_if(|token| classes.contains(&token.class())).map(|token| token.class())
    }
}

fn unexpected(token: Option<Token>, wanted: &str) -> String {
    let Some(token) = token else { return format!("the text ends where {wanted} should be") };
    let cause = match token.fault() {
        Some(fault) => fault.message(token.lexeme()),
        None => format!("`{}` stands where {wanted} should be", token.lexeme()),
    };
    format!("byte {}: {cause}", token.span().start)
}

fn evaluate(text: &str) -> Result<f64, String> {
    let lexer = Lexer::new(GRAMMAR).map_err(|error| error.to_string())?;
    let mut parser = Parser { tokens: lexer.tokens(text).peekable() };
    let value = parser.sum(0)?;
    parser.tokens.next().map_or(Ok(value), |extra| Err(unexpected(Some(extra), "an operator")))
}

fn main() -> ExitCode {
    let text = std::env::args().nth(1).unwrap_or_else(|| "2 * (3 + 4)".into());
    match evaluate(&text) {
        Ok(value) => println!("{text} = {value}"),
        Err(cause) => {
            eprintln!("{cause}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

#[test]
fn it_calculates_and_says_where_a_text_goes_wrong() {
    assert_eq!(evaluate("1 - 2 * (3 + -4.5) / 2"), Ok(2.5));
    assert_eq!(evaluate("1 + $"), Err("byte 4: no token starts with '$'".into()));
    assert_eq!(evaluate("(1"), Err("the text ends where `)` should be".into()));
}
