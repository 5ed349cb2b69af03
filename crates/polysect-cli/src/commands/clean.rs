//! `polysect clean`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use polysect::layers::Keeper;

use crate::arguments::{choice, width};
use crate::input::View;
use crate::job::Job;

#[derive(Args)]
pub(crate) struct Clean {
    /// A file of polygons, or - for standard input
    #[arg(value_name = "LAYER")]
    input: PathBuf,
    /// Fill each gap between features in which no disc of this width fits
    #[arg(long, value_name = "W", default_value_t = 0.0, value_parser = width)]
    gap: f64,
    /// Which feature gets an overlap or a gap
    #[arg(long, value_parser = choice::<Keeper>(), default_value = "longest-border")]
    keeper: Keeper,
    #[command(flatten)]
    job: Job,
}

pub(crate) fn run(Clean { input, gap, keeper, job }: &Clean) -> Result<()> {
    job.run(&[input], View::Features, |layers, options| layers[0].clean(*gap, *keeper, options))
}
