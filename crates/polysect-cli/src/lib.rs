//! The programs of polysect. This library is only their common body, and has no stable interface.
#![allow(clippy::print_stderr, reason = "messages are a program's job")]

mod arguments;
mod commands;
mod input;
mod job;
mod output;
mod question;
mod report;
mod stats;
mod ugisect;

use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use polysect::{Error, ErrorKind, Watch};

use crate::commands::Arguments;

// Page faults on fresh memory are a large share of a boolean's time, and this allocator has few.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Runs `polysect` on the process's arguments.
pub fn polysect() -> ExitCode {
    let Arguments { command, threads, quiet } =
        Arguments::parse_from(std::env::args_os().map(arguments::shielded));
    let watch = Watch::new();
    report::start(quiet, &watch);
    exit_code(|| start_threads(threads).and_then(|()| watch.run(|| commands::run(command))?))
}

/// Runs `ugisect` on the process's arguments.
pub fn ugisect() -> ExitCode {
    let arguments = ugisect::Arguments::parse();
    exit_code(|| start_threads(None).and_then(|()| ugisect::run(&arguments)).map(|()| ExitCode::SUCCESS))
}

fn start_threads(count: Option<u16>) -> Result<()> {
    Ok(rayon::ThreadPoolBuilder::new()
        .num_threads(count.map_or(0, usize::from))
        .use_current_thread()
        .build_global()?)
}

/// Bad input has status 2, and a fault of our own 3.
fn exit_code(run: impl FnOnce() -> Result<ExitCode>) -> ExitCode {
    let outcome = Error::catching(|| Ok(run())).unwrap_or_else(|panic| Err(panic.into()));
    report::finish();
    outcome.unwrap_or_else(|error| {
        let (flag, command) =
            (|name: &str| format!("--{}", name.replace('_', "-")), |name: &str| format!("`polysect {name}`"));
        let own = error.downcast_ref::<Error>();
        let text = own.map_or_else(|| format!("{error:#}"), |error| error.spelled(flag, command));
        report::always(format_args!("error: {text}"));
        ExitCode::from(if own.is_some_and(|error| error.kind() == ErrorKind::Internal) { 3 } else { 2 })
    })
}
