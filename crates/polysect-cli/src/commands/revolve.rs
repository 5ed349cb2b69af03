//! `polysect revolve`.

use anyhow::Result;
use clap::Args;
use polysect::shape::{Revolution, Segments};

use crate::arguments::number;
use crate::input::View;
use crate::job::JobOnFile;

#[derive(Args)]
pub(crate) struct Revolve {
    /// How far it is turned, counter-clockwise from the x axis
    #[arg(long, value_name = "DEGREES", default_value_t = 360.0, allow_negative_numbers = true, value_parser = number)]
    angle: f64,
    /// The segments of a full turn. A part of one gets its share [default: 64]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(3..))]
    segments: Option<u32>,
    #[command(flatten)]
    job: JobOnFile,
}

pub(crate) fn run(Revolve { angle, segments, job }: &Revolve) -> Result<()> {
    let revolution = Revolution::new(*angle, Segments::Count(segments.unwrap_or(0) as usize));
    job.run(View::Whole, |input, options| input.revolve(revolution, options))
}
