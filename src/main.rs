//! The `treecode` command.

fn main() -> std::process::ExitCode {
    treecode::run_command_line()
}
