//! `polysect offset` and `polysect hollow`.

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueEnum};
use polysect::shape::{self, Style};

use crate::arguments::{Reading, Writing, number};
use crate::input::View;
use crate::job;

const ACCURACY: &str = "How far the border may stray from the true one, and the edges that stand for an \
                        input's curves from those [default: 1/1000 of the distance in 2D, and 1/100 in 3D]";

#[derive(Clone, Copy, ValueEnum)]
enum Join {
    /// An arc
    Round,
    /// The two sides go on until they meet
    #[value(alias = "miter")]
    Mitre,
    /// A straight line between the two sides
    Bevel,
}

#[derive(Clone, Copy, ValueEnum)]
enum Cap {
    /// Half a disc
    Round,
    /// At the last point
    Flat,
    /// Half a square
    Square,
}

#[derive(Args)]
#[command(mut_arg("accuracy", |argument| argument.help(ACCURACY)))]
pub(crate) struct Offset {
    /// A file, or - for standard input
    input: PathBuf,
    /// How far to grow, or if negative to shrink
    #[arg(short, long, value_name = "D", allow_hyphen_values = true, value_parser = number)]
    distance: f64,
    /// What fills the gap at a corner (2D)
    #[arg(long, value_enum, default_value_t = Join::Round, ignore_case = true)]
    join: Join,
    /// A mitre is cut off at so many distances from its corner (2D)
    #[arg(long, alias = "miter-limit", value_name = "RATIO", default_value_t = Style::default().mitre_limit, value_parser = number)]
    mitre_limit: f64,
    /// How a path ends, and what a point becomes (2D)
    #[arg(long, value_enum, default_value_t = Cap::Round, ignore_case = true)]
    cap: Cap,
    /// Grow paths to their left only, or for a negative distance to their right (2D)
    #[arg(long)]
    single_sided: bool,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Args)]
#[command(mut_arg("accuracy", |argument| argument.help(ACCURACY)))]
pub(crate) struct Hollow {
    /// A file, or - for standard input
    input: PathBuf,
    /// That of the walls
    #[arg(long, value_name = "T", allow_hyphen_values = true, value_parser = number)]
    thickness: f64,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn run(arguments: &Offset) -> Result<()> {
    let Offset { input, distance, writing, reading, .. } = arguments;
    let mut style = Style::default().with_accuracy(reading.decoding.accuracy);
    (style.mitre_limit, style.single_sided) = (arguments.mitre_limit, arguments.single_sided);
    style.join = match arguments.join {
        Join::Round => shape::Join::Round,
        Join::Mitre => shape::Join::Mitre,
        Join::Bevel => shape::Join::Bevel,
    };
    style.cap = match arguments.cap {
        Cap::Round => shape::Cap::Round,
        Cap::Flat => shape::Cap::Flat,
        Cap::Square => shape::Cap::Square,
    };
    job::run(&[input], View::Features, reading, writing, |shapes, options| {
        shape::offset(&shapes[0], *distance, &style, options)
    })
}

pub(crate) fn hollow(Hollow { input, thickness, writing, reading }: &Hollow) -> Result<()> {
    job::run(&[input], View::Whole, reading, writing, |shapes, options| {
        shape::hollow(&shapes[0], *thickness, reading.decoding.accuracy, options)
    })
}
