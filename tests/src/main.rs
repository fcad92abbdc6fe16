//! The `envision` command, for the tests to start.

fn main() -> std::process::ExitCode {
    envision_transpiler::cli::main()
}
