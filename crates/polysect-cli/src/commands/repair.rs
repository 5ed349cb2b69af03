//! `polysect repair`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use polysect::shape;

use crate::arguments::{Reading, Writing};
use crate::input::View;
use crate::job;

#[derive(Args)]
pub(crate) struct Repair {
    /// A file, or - for standard input
    input: PathBuf,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn run(Repair { input, writing, reading }: &Repair) -> Result<()> {
    job::run(&[input], View::Whole, reading, writing, |shapes, options| shape::repair(&shapes[0], options))
}
