//! Adds up the numbers in its argument: `cargo run -- "1 + 2.5 - 3"`.

mod scanner {
    include!(concat!(env!("OUT_DIR"), "/scanner.rs"));
}

use scanner::{Kind, Scanner};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let text = std::env::args().nth(1).unwrap_or_default();
    let (mut sum, mut sign) = (0.0, 1.0);
    for token in Scanner::new(&text) {
        match token.kind {
            Kind::Plus => sign = 1.0,
            Kind::Minus => sign = -1.0,
            Kind::Number => sum += sign * token.lexeme.parse::<f64>()?,
            Kind::Error => Err(format!("{}:{}: {} is no token", token.line, token.column, token.lexeme))?,
        }
    }
    println!("{sum}");
    Ok(())
}
