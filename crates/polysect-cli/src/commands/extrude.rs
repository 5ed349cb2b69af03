//! `polysect extrude`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use polysect::shape::{self, Extrusion};

use crate::arguments::{Reading, Writing, number, numbers};
use crate::input::View;
use crate::job;

#[derive(Args)]
pub(crate) struct Extrude {
    /// A file, or - for standard input
    input: PathBuf,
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
    writing: Writing,
    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn run(Extrude { input, height, twist, slices, scale, writing, reading }: &Extrude) -> Result<()> {
    let extrusion = Extrusion::new(*height)
        .with_twist(*twist)
        .with_scale(*scale)
        .with_slices(slices.unwrap_or(0) as usize);
    job::run(&[input], View::Whole, reading, writing, |shapes, options| {
        shape::extrude(&shapes[0], extrusion, options)
    })
}

fn factors(text: &str) -> Result<[f64; 2], String> {
    match numbers(text)?[..] {
        [both] => Ok([both; 2]),
        [x, y] => Ok([x, y]),
        _ => Err("give one factor, or two as in 1,0.5".to_owned()),
    }
}
