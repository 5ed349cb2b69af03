//! Tasks for working on polysect.
#![allow(clippy::print_stderr, reason = "messages are a program's job")]

mod c;
mod commands;
#[cfg(feature = "library")]
mod formats;
mod npm;
#[cfg(feature = "library")]
mod picture;
mod python;

use std::path::Path;
use std::process::ExitCode;

use self::commands::{Outcome, cargo, run};

const USAGE: &str =
    "usage: cargo xtask test             run the tests of the crates, the manual and the Python package
       cargo xtask python           build the Python package into the environment target/python
       cargo xtask npm              pack the npm package into target/npm
       cargo xtask playground [PORT]  build the playground, and serve it
       cargo xtask c PREFIX         install the C library and its header
       cargo xtask header           write the C header anew
       cargo xtask bindings [--full]  test the npm package, the playground and the C library
       cargo xtask race-js [FILTER]   race other npm packages
       cargo xtask aarch64 [ARGS]   run the engines' tests for 64-bit Arm, under qemu-user
       cargo xtask soak [MINUTES]   search for failures in random workflows
       cargo xtask bench [FILTER]   run the criterion benchmarks
       cargo xtask race [FILTER]    race other libraries; with 2D, 3D or no filter, rewrite docs/performance.md
       cargo xtask formats          time the file formats
       cargo xtask picture          redraw the manual's pictures";

/// The NEON kernels, on a Linux machine of another kind. The paths and names are Debian's.
fn test_on_aarch64(more: &[String]) -> Outcome {
    const TARGET: &str = "aarch64-unknown-linux-gnu";
    run("qemu-aarch64", "--version", &[]).and(run("aarch64-linux-gnu-gcc", "-dumpmachine", &[])).map_err(
        |_| {
            format!(
                "this needs `apt install qemu-user gcc-aarch64-linux-gnu` and `rustup target add {TARGET}`"
            )
        },
    )?;
    let tools = format!(
        "--config target.{TARGET}.linker='aarch64-linux-gnu-gcc' \
         --config target.{TARGET}.runner=['qemu-aarch64','-L','/usr/aarch64-linux-gnu']"
    );
    let parts = ["predicates", "planar", "partition", "convex"];
    let packages = parts.map(|part| format!(" --package polysect-{part}")).concat();
    cargo(&format!("test --target {TARGET} {tools} --tests{packages}"), more)
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let more = arguments.get(1..).unwrap_or_default();
    let outcome = match arguments.first().map(String::as_str) {
        Some("test") => cargo("test --workspace", &[]).and_then(|()| python::test()),
        Some("python") => python::develop(more),
        Some("npm") => npm::pack(false).map(drop),
        Some("playground") => npm::serve(more),
        Some("race-js") => npm::race(more),
        Some("c") if more.len() == 1 => c::install(Path::new(&more[0])),
        Some("bindings") => c::test().and_then(|()| npm::test(more == ["--full"])),
        #[cfg(feature = "header")]
        Some("header") => c::header(!more.is_empty()),
        #[cfg(not(feature = "header"))]
        Some("header") => cargo("run --package xtask --features header", &arguments),
        Some("aarch64") => test_on_aarch64(more),
        Some("soak") => cargo("run --profile soak --package polysect-soak --", more),
        Some("bench") => cargo("bench --package polysect-benches --", more),
        Some("race") => python::environment("peers", "benches/requirements.txt").and_then(|_| {
            cargo("run --release --package polysect-benches --features peers --bin race --", more)
        }),
        #[cfg(feature = "library")]
        Some("formats") => formats::print_speeds(),
        #[cfg(feature = "library")]
        Some("picture") => picture::write(&format!("{}/docs", commands::ROOT)),
        #[cfg(not(feature = "library"))]
        Some("formats" | "picture") => cargo("run --release --package xtask --features library", &arguments),
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    ExitCode::from(u8::from(outcome.inspect_err(|error| eprintln!("error: {error}")).is_err()))
}
