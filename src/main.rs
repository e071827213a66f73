//! The `lexbuild` command.

fn main() -> std::process::ExitCode {
    lexbuild::cli::main()
}
