//! The `bochner` command.

fn main() -> std::process::ExitCode {
    bochner::run_command_line()
}
