//! `polysect union`, `intersection`, `difference` and `xor`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use polysect::{Operation, shape};

use crate::arguments::{Reading, Writing};
use crate::input::View;
use crate::job;

#[derive(Args)]
pub(crate) struct Combine {
    /// One file for each operand, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Args)]
pub(crate) struct Union {
    #[command(flatten)]
    combine: Combine,
    /// Make one feature for each value of this attribute (2D)
    #[arg(long, value_name = "KEY")]
    by: Option<String>,
}

pub(crate) fn run(operation: Operation, Combine { inputs, writing, reading }: &Combine) -> Result<()> {
    job::run(inputs, View::Whole, reading, writing, |shapes, options| {
        shape::boolean(operation, shapes, options)
    })
}

pub(crate) fn union(Union { combine, by }: &Union) -> Result<()> {
    let Some(key) = by else { return run(Operation::Union, combine) };
    let Combine { inputs, writing, reading } = combine;
    job::run(inputs, View::Areas, reading, writing, |layers, options| shape::dissolve(layers, key, options))
}
