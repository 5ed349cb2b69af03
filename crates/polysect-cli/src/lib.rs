//! The programs of polysect. This library is only their common body, and has no stable interface.
#![doc(hidden)]
#![allow(clippy::print_stderr, reason = "messages are a program's job")]

mod arguments;
mod boolean;
mod files;
mod info;

use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use polysect::Operation;

use crate::arguments::{Arguments, Command};

/// Runs `polysect` on the process's arguments.
pub fn polysect() -> ExitCode {
    let Arguments { command, threads } = Arguments::parse();
    exit_code(start_threads(threads).and_then(|()| match command {
        Command::Union(arguments) => boolean::run(Operation::Union, &arguments),
        Command::Intersection(arguments) => boolean::run(Operation::Intersection, &arguments),
        Command::Difference(arguments) => boolean::run(Operation::Difference, &arguments),
        Command::Xor(arguments) => boolean::run(Operation::Xor, &arguments),
        Command::Info(arguments) => info::run(&arguments),
    }))
}

fn start_threads(count: Option<u16>) -> Result<()> {
    Ok(rayon::ThreadPoolBuilder::new()
        .num_threads(count.map_or(0, usize::from))
        .use_current_thread()
        .build_global()?)
}

fn exit_code(outcome: Result<()>) -> ExitCode {
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(2)
        }
    }
}
