//! `polysect clip`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use crate::input::View;
use crate::job::Job;

#[derive(Args)]
pub(crate) struct Clip {
    /// A file of polygons, lines or points, or a surface in 3D, which may be open
    #[arg(value_name = "LAYER")]
    input: PathBuf,
    /// A file of polygons, or a solid. The boundary counts as inside
    region: PathBuf,
    /// Keep the other parts
    #[arg(long)]
    outside: bool,
    #[command(flatten)]
    job: Job,
}

pub(crate) fn run(Clip { input, region, outside, job }: &Clip) -> Result<()> {
    job.run(&[input, region], View::Masked, |layers, options| layers[0].clip(&layers[1], *outside, options))
}
