//! `polysect section`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use polysect::shape;

use crate::arguments::{Reading, Writing, numbers};
use crate::input::View;
use crate::job;

#[derive(Args)]
pub(crate) struct Section {
    /// A file, or - for standard input
    input: PathBuf,
    /// The hyperplane A x + B y + ... = D
    #[arg(long, value_name = "A,B,...,D", value_parser = numbers, allow_hyphen_values = true)]
    plane: std::vec::Vec<f64>,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn run(Section { input, plane, writing, reading }: &Section) -> Result<()> {
    job::run(&[input], View::Whole, reading, writing, |shapes, options| {
        shape::section(&shapes[0], plane, options)
    })
}
