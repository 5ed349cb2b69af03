//! `polysect slice`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use polysect::shape;

use crate::arguments::{Reading, Writing, number};
use crate::input::View;
use crate::job;

#[derive(Args)]
pub(crate) struct Slice {
    /// A file, or - for standard input
    input: PathBuf,
    /// The distance between layers. The first is half of it above the lowest point
    #[arg(long, value_name = "H", allow_negative_numbers = true, value_parser = number)]
    step: f64,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn run(Slice { input, step, writing, reading }: &Slice) -> Result<()> {
    job::run(&[input], View::Whole, reading, writing, |shapes, options| {
        shape::layers(&shapes[0], *step, options)
    })
}
