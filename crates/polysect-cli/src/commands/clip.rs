//! `polysect clip`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use polysect::shape;

use crate::arguments::{Reading, Writing};
use crate::input::View;
use crate::job;

#[derive(Args)]
pub(crate) struct Clip {
    /// A file of polygons, lines or points
    #[arg(value_name = "LAYER")]
    input: PathBuf,
    /// A file of polygons. Their boundary counts as inside
    region: PathBuf,
    /// Keep the other parts
    #[arg(long)]
    outside: bool,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn run(Clip { input, region, outside, writing, reading }: &Clip) -> Result<()> {
    job::run(&[input, region], View::Masked, reading, writing, |layers, options| {
        shape::clip(&layers[0], &layers[1], *outside, options)
    })
}
