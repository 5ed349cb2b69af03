//! `polysect relate`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use polysect::io::Format;
use polysect::planar::mixed::Predicate;
use serde_json::json;

use crate::arguments::{Reading, format};
use crate::input::{self, View};
use crate::stats::Stats;
use crate::{output, report};

#[derive(Args)]
pub(crate) struct Relate {
    /// A file of polygons, lines or points, which count as one shape
    a: PathBuf,
    /// Another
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

pub(crate) fn run(Relate { a, b, json, output, from, stats: stats_path }: &Relate) -> Result<()> {
    let (reading, mut stats) = (Reading::of_format(*from), Stats::start());
    let shapes = input::read_timed(&[a, b], View::Features, &reading, &mut stats)?;
    let outcome = shapes[0].relate(&shapes[1], &reading.options())?;
    stats.computed(&outcome.counts);
    let matrix = report::told(outcome);
    let holding = Predicate::NAMED.into_iter().filter(|named| matrix.satisfies(named.1));
    let names = Vec::from_iter(holding.map(|named| named.0));
    let answer = match json {
        true => json!({"matrix": matrix.to_string(), "predicates": names}).to_string(),
        false => format!("{matrix} {}", names.join(" ")),
    };
    output::at_once(|drafts| {
        output::draft(output.as_deref(), drafts, |writer| Ok(writeln!(writer, "{answer}")?))?;
        stats.write(stats_path.as_deref(), drafts)
    })
}
