//! The `ugisect` program.

fn main() -> std::process::ExitCode {
    polysect_cli::ugisect()
}
