//! `polysect overlay`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use polysect::shape;

use crate::arguments::{Reading, Writing};
use crate::input::View;
use crate::job;

#[derive(Args)]
pub(crate) struct Overlay {
    /// The first layer
    a: PathBuf,
    /// The second layer
    b: PathBuf,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn run(Overlay { a, b, writing, reading }: &Overlay) -> Result<()> {
    job::run(&[a, b], View::Areas, reading, writing, |layers, options| {
        shape::overlay(&layers[0], &layers[1], options)
    })
}
