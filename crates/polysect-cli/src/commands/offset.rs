//! `polysect offset`, `polysect hollow` and `polysect thicken`.

use anyhow::Result;
use clap::Args;
use polysect::shape::{Cap, Join, Style};

use crate::arguments::{choice, number};
use crate::input::View;
use crate::job::JobOnFile;

const ACCURACY: &str = "How far the border may stray from the true one, and the edges that stand for an \
                        input's curves from those [default: 1/1000 of the distance in 2D, and 1/100 in 3D]";

#[derive(Args)]
#[command(mut_arg("accuracy", |argument| argument.help(ACCURACY)))]
pub(crate) struct Offset {
    /// How far to grow, or if negative to shrink
    #[arg(short, long, value_name = "D", allow_hyphen_values = true, value_parser = number)]
    distance: f64,
    /// What fills the gap at a corner (2D)
    #[arg(long, value_parser = choice::<Join>(), default_value = "round", ignore_case = true)]
    join: Join,
    /// A mitre is cut off at so many distances from its corner (2D)
    #[arg(long, alias = "miter-limit", value_name = "RATIO", default_value_t = Style::default().mitre_limit, value_parser = number)]
    mitre_limit: f64,
    /// How a path ends, and what a point becomes (2D)
    #[arg(long, value_parser = choice::<Cap>(), default_value = "round", ignore_case = true)]
    cap: Cap,
    /// Grow paths to their left only, or for a negative distance to their right (2D)
    #[arg(long)]
    single_sided: bool,
    #[command(flatten)]
    job: JobOnFile,
}

#[derive(Args)]
#[command(mut_arg("accuracy", |argument| argument.help(ACCURACY)))]
pub(crate) struct Hollow {
    /// That of the walls
    #[arg(long, value_name = "T", allow_hyphen_values = true, value_parser = number)]
    thickness: f64,
    #[command(flatten)]
    job: JobOnFile,
}

#[derive(Args)]
#[command(mut_arg("accuracy", |argument| {
    argument.help("How far the result's surface may stray from the true one [default: 1/200 of the thickness]")
}))]
pub(crate) struct Thicken {
    /// That of the result, half of it on each side
    #[arg(long, value_name = "T", allow_hyphen_values = true, value_parser = number)]
    thickness: f64,
    #[command(flatten)]
    job: JobOnFile,
}

pub(crate) fn run(Offset { distance, join, mitre_limit, cap, single_sided, job }: &Offset) -> Result<()> {
    let style = (Style::default().with_accuracy(job.options.reading.decoding.accuracy))
        .with_join(*join)
        .with_mitre_limit(*mitre_limit)
        .with_cap(*cap)
        .with_single_sided(*single_sided);
    job.run(View::Features, |input, options| input.offset(*distance, &style, options))
}

pub(crate) fn thicken(Thicken { thickness, job }: &Thicken) -> Result<()> {
    let accuracy = job.options.reading.decoding.accuracy;
    job.run(View::Whole, |input, options| input.thicken(*thickness, accuracy, options))
}

pub(crate) fn hollow(Hollow { thickness, job }: &Hollow) -> Result<()> {
    let accuracy = job.options.reading.decoding.accuracy;
    job.run(View::Whole, |input, options| input.hollow(*thickness, accuracy, options))
}
