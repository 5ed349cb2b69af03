//! Tasks for working on polysect: `cargo xtask bench`, `race`, `formats` and `picture`.
#![allow(clippy::print_stderr, reason = "messages are a program's job")]

mod formats;
mod picture;
mod shapes;

use std::error::Error;
use std::process::{Command, ExitCode};

const USAGE: &str = "usage: cargo xtask bench [FILTER]   run the criterion benchmarks
       cargo xtask race [FILTER]    race other libraries; without a filter, rewrite docs/performance.md
       cargo xtask formats          time the file formats; needs a release build of this program
       cargo xtask picture          redraw docs/picture.png";
const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

fn exit_code(outcome: Result<(), Box<dyn Error>>) -> ExitCode {
    ExitCode::from(u8::from(outcome.inspect_err(|error| eprintln!("error: {error}")).is_err()))
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let cargo: &[&str] = match arguments.first().map(String::as_str) {
        Some("bench") => &["bench", "--package", "polysect-benches", "--bench", "booleans", "--"],
        Some("race") => &[
            "run",
            "--release",
            "--package",
            "polysect-benches",
            "--features",
            "peers",
            "--bin",
            "race",
            "--",
        ],
        Some("formats") => return exit_code(formats::print_speeds()),
        Some("picture") => return exit_code(picture::write(&format!("{ROOT}/docs/picture.png"))),
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    match command.current_dir(ROOT).args(cargo).args(&arguments[1..]).status() {
        Ok(status) => ExitCode::from(u8::from(!status.success())),
        Err(error) => {
            eprintln!("error: cannot run cargo: {error}");
            ExitCode::FAILURE
        }
    }
}
