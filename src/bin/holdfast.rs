//! The `holdfast` command.

fn main() -> std::process::ExitCode {
    holdfast::run_command()
}
