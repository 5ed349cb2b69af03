//! `polysect overlay`.

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueEnum};
use polysect::{layers, shape};

use crate::arguments::{Reading, Writing};
use crate::input::View;
use crate::job;

#[derive(Args)]
pub(crate) struct Overlay {
    /// The first layer
    a: PathBuf,
    /// The second layer
    b: PathBuf,
    /// Make a feature for each pair, with the attributes of both [default: one for each piece, with lists
    /// of the features that cover it]
    #[arg(long, value_enum, ignore_case = true)]
    how: Option<How>,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, ValueEnum)]
#[value(rename_all = "snake_case")]
enum How {
    /// Each pair that overlaps
    Intersection,
    /// Those, and what is left of both layers
    Union,
    /// Those, and what is left of the first layer
    Identity,
    /// What is left of the first layer
    Difference,
    /// What is left of both layers
    #[value(alias = "symmetric-difference")]
    SymmetricDifference,
}

pub(crate) fn run(Overlay { a, b, how, writing, reading }: &Overlay) -> Result<()> {
    let how = how.map(|how| match how {
        How::Intersection => layers::How::Intersection,
        How::Union => layers::How::Union,
        How::Identity => layers::How::Identity,
        How::Difference => layers::How::Difference,
        How::SymmetricDifference => layers::How::SymmetricDifference,
    });
    job::run(&[a, b], View::Areas, reading, writing, |layers, options| match how {
        Some(how) => shape::overlay_pairs(&layers[0], &layers[1], how, options),
        None => shape::overlay(&layers[0], &layers[1], options),
    })
}
