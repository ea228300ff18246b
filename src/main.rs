//! The `graysmith` command.

fn main() -> std::process::ExitCode {
    graysmith::cli::main()
}
