//! `polysect clean`.

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueEnum};
use polysect::{layers, shape};

use crate::arguments::{Reading, Writing, width};
use crate::input::View;
use crate::job;

#[derive(Args)]
pub(crate) struct Clean {
    /// A file of polygons, or - for standard input
    #[arg(value_name = "LAYER")]
    input: PathBuf,
    /// Fill each gap between features in which no disc of this width fits
    #[arg(long, value_name = "W", default_value_t = 0.0, value_parser = width)]
    gap: f64,
    /// Which feature gets an overlap or a gap
    #[arg(long, value_enum, default_value_t = Keeper::LongestBorder)]
    keeper: Keeper,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, ValueEnum)]
enum Keeper {
    /// The one that has the longest border with it
    LongestBorder,
    /// The one of the greatest area
    Largest,
    /// The one of the least area
    Smallest,
    /// The first in the layer
    First,
    /// The last in the layer
    Last,
}

pub(crate) fn run(Clean { input, gap, keeper, writing, reading }: &Clean) -> Result<()> {
    let keeper = match keeper {
        Keeper::LongestBorder => layers::Keeper::LongestBorder,
        Keeper::Largest => layers::Keeper::Largest,
        Keeper::Smallest => layers::Keeper::Smallest,
        Keeper::First => layers::Keeper::First,
        Keeper::Last => layers::Keeper::Last,
    };
    job::run(&[input], View::Areas, reading, writing, |layers, options| {
        shape::clean(&layers[0], *gap, keeper, options)
    })
}
