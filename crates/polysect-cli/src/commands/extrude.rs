//! `polysect extrude`.

use anyhow::Result;
use clap::Args;
use polysect::shape::Extrusion;

use crate::arguments::{number, numbers};
use crate::input::View;
use crate::job::JobOnFile;

#[derive(Args)]
pub(crate) struct Extrude {
    /// The z of the top
    #[arg(long, value_name = "H", allow_negative_numbers = true, value_parser = number)]
    height: f64,
    /// How far the top is turned, counter-clockwise about the z axis
    #[arg(long, value_name = "DEGREES", default_value_t = 0.0, allow_negative_numbers = true, value_parser = number)]
    twist: f64,
    /// The layers of faces in a twisted wall [default: 64 for a full turn]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    slices: Option<u32>,
    /// The size of the top against the bottom: one factor, or X,Y
    #[arg(long, value_name = "S", default_value = "1", allow_hyphen_values = true, value_parser = factors)]
    scale: [f64; 2],
    #[command(flatten)]
    job: JobOnFile,
}

pub(crate) fn run(Extrude { height, twist, slices, scale, job }: &Extrude) -> Result<()> {
    let extrusion = Extrusion::new(*height)
        .with_twist(*twist)
        .with_scale(*scale)
        .with_slices(slices.unwrap_or(0) as usize);
    job.run(View::Whole, |input, options| input.extrude(extrusion, options))
}

fn factors(text: &str) -> Result<[f64; 2], String> {
    match numbers(text)?[..] {
        [both] => Ok([both; 2]),
        [x, y] => Ok([x, y]),
        _ => Err("give one factor, or two as in 1,0.5".to_owned()),
    }
}
