//! `polysect simplify`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::Args;
use polysect::shape::{self, Tolerance};

use crate::arguments::{Reading, Writing};
use crate::input::View;
use crate::job;

#[derive(Args)]
#[command(mut_arg("tolerance", |it| {
    it.required(true).help("How far the result may be from the input. 0 drops only vertices that lie in line or flat")
}))]
pub(crate) struct Simplify {
    /// A file, or - for standard input
    input: PathBuf,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn run(Simplify { input, writing, reading }: &Simplify) -> Result<()> {
    let Some(Tolerance::Distance(distance)) = reading.tolerance else { bail!("give --tolerance a distance") };
    job::run(&[input], View::Areas, reading, writing, |shapes, options| {
        shape::simplify(&shapes[0], distance, &options.clone().with_tolerance(None))
    })
}
