//! `ugisect`, with the flags of the program in Segal's report.

use std::path::{Path, PathBuf};

use anyhow::{Error, Result, anyhow, bail};
use clap::{ArgGroup, Parser};
use polysect::Operation;
use polysect::io::Format;
use polysect::partition::{self, Model, Options, SceneOutcome, ScenePartition, Statistics, Tolerance};
use polysect::scene::Scene;
use polysect::shape::{self, Fault, Geometry};

use crate::arguments::{Reading, distance};
use crate::input::{self, View};
use crate::{output, report};

/// Cuts the intersecting faces and wires of a UNIGRAFIX scene, from standard input to standard output.
///
/// With -I, -D, -U or -A the scene must consist of exactly two instances, each of a solid.
#[derive(Parser)]
#[command(name = "ugisect", version, disable_version_flag = true, group(ArgGroup::new("operation")))]
#[command(after_help = "Example:\n  ugisect -D < parts.ug > difference.ug")]
pub(crate) struct Arguments {
    /// Write the intersection of the two solids
    #[arg(short = 'I', group = "operation")]
    intersection: bool,
    /// Write the first solid minus the second
    #[arg(short = 'D', group = "operation")]
    difference: bool,
    /// Write the union of the two solids
    #[arg(short = 'U', group = "operation")]
    union: bool,
    /// Write all three, to NAME.inter, NAME.diff and NAME.union
    #[arg(short = 'A', group = "operation", value_name = "NAME", num_args = 0..=1, default_missing_value = "inter")]
    all: Option<String>,
    /// The tolerance that a vertex starts with [default: 1e-9]
    #[arg(short = 'v', value_name = "EPS", value_parser = distance)]
    vertex: Option<f64>,
    /// The maximum vertex tolerance: vertices this near are merged [default: 1e-7]
    #[arg(short = 'V', value_name = "EPS", value_parser = distance)]
    max_vertex: Option<f64>,
    /// The least tolerance of a face [default: 1e-6]
    #[arg(short = 'f', value_name = "EPS", value_parser = distance)]
    face: Option<f64>,
    /// The maximum face tolerance: faces this near are coplanar [default: 1e-4]
    #[arg(short = 'F', value_name = "EPS", value_parser = distance)]
    max_face: Option<f64>,
    /// Accepted, and has no effect: points that no cut needs take too little memory to matter
    #[arg(short = 'r')]
    _recover: bool,
    /// Print the version
    #[arg(long, action = clap::ArgAction::Version)]
    version: Option<bool>,
}

impl Arguments {
    /// A default gives way to the other value of its pair.
    fn model(&self) -> Model {
        let pair = |nominal: Option<f64>, maximum: Option<f64>, (usual, usual_maximum): (f64, f64)| match (
            nominal, maximum,
        ) {
            (Some(nominal), None) => (nominal, usual_maximum.max(2.0 * nominal)),
            (None, Some(maximum)) => (usual.min(maximum / 2.0), maximum),
            _ => (nominal.unwrap_or(usual), maximum.unwrap_or(usual_maximum)),
        };
        let mut model = Model::default();
        (model.vertex, model.max_vertex) =
            pair(self.vertex, self.max_vertex, (model.vertex, model.max_vertex));
        (model.face, model.max_face) = pair(self.face, self.max_face, (model.face, model.max_face));
        model
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let input = input::read(&["-"], View::Whole, &Reading::of_format(Some(Format::Unigrafix)))?.remove(0);
    let Geometry::Scene(scene) = input.into_geometry()? else { bail!("standard input holds no scene") };
    let options = Options::default().with_tolerance(Tolerance::Model(arguments.model()));
    let operations = [
        (Operation::Intersection, arguments.intersection, "inter"),
        (Operation::Difference, arguments.difference, "diff"),
        (Operation::Union, arguments.union, "union"),
    ];
    let wanted: Vec<_> = operations.into_iter().filter(|entry| entry.1 || arguments.all.is_some()).collect();
    if wanted.is_empty() {
        let (outcome, statistics) = partition::partition_scenes([&*scene], &options).map_err(explained)?;
        write(None, outcome)?;
        report(&statistics);
        return Ok(());
    }
    let partition = ScenePartition::of_solids(&two_solids(&scene)?, &options).map_err(explained)?;
    let outcomes = wanted
        .iter()
        .map(|entry| partition.result(entry.0))
        .collect::<Result<Vec<_>, _>>()
        .map_err(explained)?;
    for (outcome, (.., extension)) in outcomes.into_iter().zip(wanted) {
        write(
            arguments.all.as_ref().map(|name| PathBuf::from(format!("{name}.{extension}"))).as_deref(),
            outcome,
        )?;
    }
    report(&partition.statistics());
    Ok(())
}

fn two_solids(scene: &Scene) -> Result<[Scene; 2]> {
    let (root, count) = (&scene.root, scene.root.instances.len());
    if count != 2 || !root.mesh.is_empty() || !root.wires.is_empty() {
        let (faces, wires) = (root.mesh.face_count(), root.wires.len());
        bail!(
            "standard input: a boolean needs exactly two instances at the top level and nothing else\n  there are {count} instances, {faces} faces and {wires} wires"
        );
    }
    Ok([1, 0].map(|other| {
        let mut solid = scene.clone();
        solid.root.instances.remove(other);
        solid
    }))
}

fn write(path: Option<&Path>, outcome: SceneOutcome) -> Result<()> {
    report::warn_of(&outcome.faults.iter().map(Fault::from).collect::<Vec<_>>());
    output::write_shape(path, &outcome.scene.into(), Format::Unigrafix).map(report::told)
}

fn explained(error: partition::Error) -> Error {
    match error {
        partition::Error::VertexTolerance { suggestion, .. } => {
            anyhow!("standard input: {error}\n  try -V {suggestion:e}, or a smaller one that merges less")
        }
        partition::Error::FaceTolerance { suggestion, .. } => {
            anyhow!("standard input: {error}\n  try -F {suggestion:e}")
        }
        _ => shape::Error::of_partition(error, |operand| {
            format!("the {} instance", ["first", "second"][operand])
        })
        .into(),
    }
}

fn report(found: &Statistics) {
    let pairs = found.faces as u64 * (found.faces as u64).saturating_sub(1) / 2;
    let share = 100.0 * found.pairs_in_contact as f64 / pairs.max(1) as f64;
    report::say(format_args!("ugisect: Number of face pairs examined: {pairs}"));
    report::say(format_args!(
        "ugisect: Number of face pairs rejected using bounding boxes: {}",
        pairs.saturating_sub(found.pairs_examined as u64)
    ));
    report::say(format_args!(
        "ugisect: Number of face pairs partitioned: {} (= {share:.1}%)",
        found.pairs_in_contact
    ));
    report::say(format_args!("ugisect: Total cuts: {}, New Vertices: {}", found.cuts, found.new_vertices));
}
