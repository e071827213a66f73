use lexbuild::codegen::{Generator, Language};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=tokens.txt");
    let lexer = lexbuild::Builder::new().build(std::fs::read("tokens.txt")?)?;
    let source = Generator::new(Language::Rust).generate(&lexer)?;
    std::fs::write(std::path::Path::new(&std::env::var("OUT_DIR")?).join("scanner.rs"), source)?;
    Ok(())
}
