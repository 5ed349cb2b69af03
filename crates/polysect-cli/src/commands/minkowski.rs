//! `polysect minkowski`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use polysect::shape;

use crate::input::View;
use crate::job::Job;

#[derive(Args)]
pub(crate) struct Minkowski {
    /// A file, or - for standard input
    a: PathBuf,
    /// Another of the same dimension
    b: PathBuf,
    /// Give all points p for which p + B lies in A
    #[arg(long)]
    erode: bool,
    #[command(flatten)]
    job: Job,
}

pub(crate) fn run(Minkowski { a, b, erode, job }: &Minkowski) -> Result<()> {
    let operation = if *erode { shape::Shape::erosion } else { shape::Shape::minkowski_sum };
    job.run(&[a, b], View::Whole, |shapes, options| operation(&shapes[0], &shapes[1], options))
}
