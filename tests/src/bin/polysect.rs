//! The `polysect` program.

fn main() -> std::process::ExitCode {
    polysect_cli::polysect()
}
