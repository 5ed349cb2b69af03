//! `ugisect`, with the flags of the program in Segal's report.

use std::error::Error as _;
use std::path::PathBuf;

use anyhow::{Error, Result, anyhow, bail};
use clap::{ArgGroup, Parser};
use polysect::shape::{self, Format, Geometry, Options, Outcome, Shape, Target};
use polysect::{Operation, Tolerance, ToleranceModel, partition};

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
    fn model(&self) -> ToleranceModel {
        let pair = |nominal: Option<f64>, maximum: Option<f64>, (usual, usual_maximum): (f64, f64)| match (
            nominal, maximum,
        ) {
            (Some(nominal), None) => (nominal, usual_maximum.max(2.0 * nominal)),
            (None, Some(maximum)) => (usual.min(maximum / 2.0), maximum),
            _ => (nominal.unwrap_or(usual), maximum.unwrap_or(usual_maximum)),
        };
        let mut model = ToleranceModel::default();
        (model.vertex, model.max_vertex) =
            pair(self.vertex, self.max_vertex, (model.vertex, model.max_vertex));
        (model.face, model.max_face) = pair(self.face, self.max_face, (model.face, model.max_face));
        model
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let input = input::read(&["-"], View::Whole, &Reading::of_format(Some(Format::Unigrafix)))?.remove(0);
    let options = (Options::default().with_tolerance(Tolerance::Model(arguments.model())))
        .with_target(Target::Format(Format::Unigrafix));
    let operations = [
        (Operation::Intersection, arguments.intersection, "inter"),
        (Operation::Difference, arguments.difference, "diff"),
        (Operation::Union, arguments.union, "union"),
    ];
    let wanted: Vec<_> = operations.into_iter().filter(|entry| entry.1 || arguments.all.is_some()).collect();
    let mut results = Vec::new();
    if wanted.is_empty() {
        results.push((None, shape::partition([&input], &options).map_err(explained)?));
    } else {
        let solids = two_solids(&input)?;
        for (operation, _, extension) in wanted {
            let path = arguments.all.as_ref().map(|name| PathBuf::from(format!("{name}.{extension}")));
            results.push((path, shape::boolean(operation, &solids, &options).map_err(explained)?));
        }
    }
    output::at_once(|drafts| {
        results.iter().try_for_each(|(path, result)| {
            output::draft_shape(path.as_deref(), &result.value, Format::Unigrafix, options.clone(), drafts)
                .map(report::told)
        })
    })?;
    if let Some((_, last)) = results.pop() {
        report(&last);
        report::told(last);
    }
    Ok(())
}

fn two_solids(input: &Shape) -> Result<[Shape; 2]> {
    let Geometry::Scene(scene) = input.geometry()? else { bail!("standard input holds no scene") };
    let (root, count) = (&scene.root, scene.root.instances.len());
    if count != 2 || !root.mesh.is_empty() || !root.wires.is_empty() {
        let (faces, wires) = (root.mesh.face_count(), root.wires.len());
        bail!(
            "standard input: a boolean needs exactly two instances at the top level and nothing else\n  there are {count} instances, {faces} faces and {wires} wires"
        );
    }
    Ok([(1, "the first instance"), (0, "the second instance")].map(|(other, name)| {
        let mut solid = scene.clone();
        solid.root.instances.remove(other);
        input.with_geometry(Geometry::Scene(solid)).named(name)
    }))
}

/// With advice in terms of this program's flags.
fn explained(error: shape::Error) -> Error {
    match error.source().and_then(|source| source.downcast_ref()) {
        Some(partition::Error::VertexTolerance { suggestion, .. }) => {
            anyhow!("standard input: {error}\n  try -V {suggestion:e}, or a smaller one that merges less")
        }
        Some(partition::Error::FaceTolerance { suggestion, .. }) => {
            anyhow!("standard input: {error}\n  try -F {suggestion:e}")
        }
        _ => error.into(),
    }
}

fn report(outcome: &Outcome) {
    let count = |name: &str| outcome.counts.iter().find(|it| it.0 == name).map_or(0, |it| it.1 as u64);
    let (faces, examined, partitioned) =
        (count("input.faces"), count("found.pairs_examined"), count("found.pairs_in_contact"));
    let rejected = (faces * faces.saturating_sub(1) / 2).saturating_sub(examined);
    let share = 100.0 * partitioned as f64 / examined.max(1) as f64;
    for line in [
        format!("Number of face pairs examined: {examined}"),
        format!("Number of face pairs rejected using bounding boxes: {rejected}"),
        format!("Number of face pairs partitioned: {partitioned} (= {share:.1}%)"),
        format!("Total cuts: {}, New Vertices: {}", count("found.cuts"), count("found.new_vertices")),
    ] {
        report::say(format_args!("ugisect: {line}"));
    }
}
