//! `polysect partition`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use polysect::shape;

use crate::arguments::{Reading, Writing};
use crate::input::View;
use crate::job;

#[derive(Args)]
pub(crate) struct Partition {
    /// One file for each operand, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn run(Partition { inputs, writing, reading }: &Partition) -> Result<()> {
    job::run(inputs, View::Whole, reading, writing, |shapes, options| shape::partition(shapes, options))
}
