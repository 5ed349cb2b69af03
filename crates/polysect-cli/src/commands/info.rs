//! `polysect info`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use serde_json::json;

use crate::arguments::Reading;
use crate::input::{self, View};
use crate::{output, report};

#[derive(Args)]
pub(crate) struct Info {
    /// A file, or - for standard input
    input: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn run(Info { input, json, reading }: &Info) -> Result<()> {
    let shapes = input::read(&[input], View::Whole, reading)?;
    // No figure depends on a fault of rounding.
    let covered = report::told(shapes[0].covered(&reading.options().with_accept_faults(true))?);
    let (measure, counts) = (covered.measure()?, covered.counts()?);
    let (centroid, inertia) = covered.moments()?.map(|moments| (moments.centroid, moments.inertia)).unzip();
    let facts = json!({
        "dimension": covered.dimension(),
        "bounded": measure.is_some(),
        // An empty sum is -0.
        "measure": measure.map(|measure| measure + 0.0),
        "surface_area": covered.surface_area()?.map(|area| area + 0.0),
        "genus": covered.genus()?,
        "centroid": centroid,
        "inertia": inertia,
        "bounds": covered.bounds()?,
        "vertices": counts.vertices,
        "edges": counts.edges,
        "faces": counts.faces,
        "components": counts.components,
    });
    output::print_facts(&facts, *json)
}
