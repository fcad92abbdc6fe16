//! The `envision` command.

fn main() -> std::process::ExitCode {
    envision_transpiler::cli::main()
}
