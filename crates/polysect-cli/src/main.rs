//! The `polysect` program.

use std::process::ExitCode;

// Page faults on fresh memory are a large share of a boolean's time, and this allocator has few.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    polysect_cli::polysect()
}
