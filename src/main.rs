//! The `treecode` command.

fn main() -> std::process::ExitCode {
    treecode::internal::run_arguments(std::env::args_os().collect(), std::env::current_exe().ok()).into()
}
