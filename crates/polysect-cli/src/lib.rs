//! The programs of polysect. This library is only their common body, and has no stable interface.
#![doc(hidden)]
#![allow(clippy::print_stderr, reason = "messages are a program's job")]

mod arguments;
mod cells;
mod check;
mod combine;
mod convex;
mod draw;
mod files;
mod frames;
mod info;
mod job;
mod layers;
mod locate;
mod manual;
mod mending;
mod output;
mod polysolids;
mod regions;
mod report;
mod section;
mod solids;
mod ugisect;

use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use polysect::Operation;

use crate::arguments::{Arguments, Command, Union};
use crate::combine::Task;

// Page faults on fresh memory are a large share of a boolean's time, and this allocator has few.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Runs `polysect` on the process's arguments.
pub fn polysect() -> ExitCode {
    let Arguments { command, threads, quiet } =
        Arguments::parse_from(std::env::args_os().map(arguments::shielded));
    report::start(quiet);
    let done = |outcome: Result<()>| outcome.map(|()| ExitCode::SUCCESS);
    exit_code(start_threads(threads).and_then(|()| match command {
        Command::Union(Union { combine, by: Some(key) }) => done(layers::dissolve(&combine, &key)),
        Command::Union(Union { combine, .. }) => {
            done(combine::run(&Task::Operation(Operation::Union), &combine))
        }
        Command::Intersection(arguments) => {
            done(combine::run(&Task::Operation(Operation::Intersection), &arguments))
        }
        Command::Difference(arguments) => {
            done(combine::run(&Task::Operation(Operation::Difference), &arguments))
        }
        Command::Xor(arguments) => done(combine::run(&Task::Operation(Operation::Xor), &arguments)),
        Command::Partition(arguments) => done(combine::run(&Task::Partition, &arguments)),

        Command::Eval(arguments) => done(combine::eval(&arguments)),
        Command::Locate(arguments) => done(locate::run(&arguments)),
        Command::Section(arguments) => done(section::run(&arguments)),
        Command::Overlay(arguments) => done(layers::overlay(&arguments)),
        Command::Clip(arguments) => done(layers::clip(&arguments)),
        Command::Cells(arguments) => done(cells::run(&arguments)),
        Command::Hull(arguments) => done(convex::hull(&arguments)),
        Command::Separate(arguments) => done(convex::separate(&arguments)),
        Command::Info(arguments) => done(info::run(&arguments)),
        Command::Check(arguments) => check::run(&arguments),
        Command::Draw(arguments) => done(draw::run(&arguments)),
        Command::Completions { shell } => done(manual::completions(shell)),
        Command::Manual => done(manual::page()),
    }))
}

/// Runs `ugisect` on the process's arguments.
pub fn ugisect() -> ExitCode {
    let arguments = ugisect::Arguments::parse();
    exit_code(start_threads(None).and_then(|()| ugisect::run(&arguments)).map(|()| ExitCode::SUCCESS))
}

fn start_threads(count: Option<u16>) -> Result<()> {
    Ok(rayon::ThreadPoolBuilder::new()
        .num_threads(count.map_or(0, usize::from))
        .use_current_thread()
        .build_global()?)
}

fn exit_code(outcome: Result<ExitCode>) -> ExitCode {
    report::finish();
    outcome.unwrap_or_else(|error| {
        report::always(format_args!("error: {error:#}"));
        ExitCode::from(2)
    })
}
