//! `polysect separate`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use polysect::io::Format;
use polysect::shape::Separation;
use serde_json::json;

use crate::arguments::{Reading, format};
use crate::input::{self, View};
use crate::stats::Stats;
use crate::{output, report};

#[derive(Args)]
pub(crate) struct Separate {
    /// The first shape or list of points
    a: PathBuf,
    /// The second
    b: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Where to write the answer [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format of the inputs [default: by extension]
    #[arg(long, value_name = "FORMAT", value_parser = format)]
    from: Option<Format>,
    /// Write counts and times as JSON
    #[arg(long, value_name = "FILE")]
    stats: Option<PathBuf>,
}

pub(crate) fn run(Separate { a, b, json, output, from, stats: stats_path }: &Separate) -> Result<()> {
    let (reading, mut stats) = (Reading::of_format(*from), Stats::start());
    let shapes = input::read_timed(&[a, b], View::Features, &reading, &mut stats)?;
    let outcome = shapes[0].separate(&shapes[1], &reading.options())?;
    stats.computed(&outcome.counts);
    let answer = match report::told(outcome) {
        Separation::Apart { plane, .. } => json!({"separable": true, "plane": plane}),
        Separation::Meeting { point, dimension, .. } => {
            json!({"separable": false, "point": point, "dimension": dimension})
        }
    };
    output::at_once(|drafts| {
        match output {
            Some(path) => output::draft(Some(path), drafts, |writer| Ok(writeln!(writer, "{answer}")?))?,
            None => output::print_facts(&answer, *json)?,
        }
        stats.write(stats_path.as_deref(), drafts)
    })
}
