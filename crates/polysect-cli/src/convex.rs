//! `polysect hull`, `polysect separate` and `--engine convex`.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Error, Result, anyhow, bail};
use clap::Args;
use polysect::convex::{self, ConvexPolygon, ConvexPolyhedron, Options, Separation};
use polysect::io::{Format, Shape};
use polysect::partition::Tolerance;
use polysect::{Operation, Region};
use serde_json::{Value, json};

use crate::arguments::{Reading, Writing, format};
use crate::combine::Task;
use crate::files::{self, Input, Target, View};
use crate::report::{self, Stage};
use crate::{info, job, regions, solids};

#[derive(Args)]
pub(crate) struct Hull {
    /// Files of shapes or points, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    pub writing: Writing,
    /// The format of the inputs [default: by extension]
    #[arg(long, value_name = "FORMAT", value_parser = format)]
    pub from: Option<Format>,
}

#[derive(Args)]
pub(crate) struct Separate {
    /// The first shape or list of points
    pub a: PathBuf,
    /// The second
    pub b: PathBuf,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// Where to write the answer [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The format of the inputs [default: by extension]
    #[arg(long, value_name = "FORMAT", value_parser = format)]
    pub from: Option<Format>,
    /// Write counts and times as JSON
    #[arg(long, value_name = "FILE")]
    pub stats: Option<PathBuf>,
}

pub(crate) fn hull(Hull { inputs, writing, from }: &Hull) -> Result<()> {
    let (chosen, start) = (files::output_format(writing)?, Instant::now());
    let inputs = files::read_all(inputs, *from, View::Features)?;
    let format = chosen.unwrap_or(inputs[0].format);
    let target = Target { format, is_chosen: chosen.is_some(), triangulate: writing.triangulate };
    let wants_points = matches!(chosen, Some(Format::Xyz | Format::Csv));
    let space = space_of(&inputs[0])?;
    if !wants_points {
        target.require_dimension(space)?;
    }
    report::enter(Stage::Computing);
    let read = Instant::now();
    let (count, dimension, shape) = if space == 2 {
        let points = joined(inputs.iter().map(points_in_the_plane).collect());
        let hull = ConvexPolygon::from_points(&points).map_err(|error| explained_for_all(error, &inputs))?;
        let shape = if wants_points {
            Shape::Points2(hull.vertices().to_vec())
        } else {
            Shape::Region(hull.to_region())
        };
        (points.len(), hull.dimension(), shape)
    } else {
        let points = joined(inputs.iter().map(points_in_space).collect::<Result<_>>()?);
        let hull =
            ConvexPolyhedron::from_points(&points).map_err(|error| explained_for_all(error, &inputs))?;
        let shape = if wants_points {
            Shape::Points3(hull.vertices().to_vec())
        } else {
            Shape::Mesh(hull.to_mesh(&options_for(&target)).map_err(|error| explained(error, &inputs))?)
        };
        (points.len(), hull.dimension(), shape)
    };
    if let Some(flat) = dimension.filter(|&dimension| dimension < space && !wants_points) {
        let kind = ["point", "segment", "polygon"][flat];
        report::note(format_args!(
            "the hull is only a {kind}, so the result is empty\n  an .xyz or .csv output lists its corners"
        ));
    }
    let computed = Instant::now();
    job::deliver(&shape, &inputs, &target, writing)?;
    let stats =
        json!({"input": {"points": count}, "found": {"dimension": dimension}, "output": counts(&shape)});
    write_stats(writing.stats.as_deref(), stats, [start, read, computed])
}

pub(crate) fn separate(arguments: &Separate) -> Result<()> {
    let start = Instant::now();
    let inputs =
        files::read_all(&[arguments.a.clone(), arguments.b.clone()], arguments.from, View::Features)?;
    report::enter(Stage::Computing);
    let read = Instant::now();
    let (answer, sizes) = if space_of(&inputs[0])? == 2 {
        answer([points_in_the_plane(&inputs[0]), points_in_the_plane(&inputs[1])])
    } else {
        answer([points_in_space(&inputs[0])?, points_in_space(&inputs[1])?])
    }
    .map_err(|error| explained(error, &inputs))?;
    if answer.get("plane").is_some_and(Value::is_null) {
        report::note(
            "the inputs share no point, but the gap is too thin for any plane in floats that was tried",
        );
    }
    let computed = Instant::now();
    match &arguments.output {
        Some(path) => files::write(Some(path), |writer| writeln!(writer, "{answer}"))?,
        None => info::print(&answer, arguments.json)?,
    }
    write_stats(arguments.stats.as_deref(), json!({"input": {"points": sizes}}), [start, read, computed])
}

/// The separation, and the number of points.
fn answer<const D: usize>([a, b]: [Cow<[[f64; D]]>; 2]) -> Result<(Value, usize), convex::Error> {
    let answer = match convex::separate(&a, &b)? {
        Separation::Apart { plane, .. } => {
            json!({"separable": true, "plane": plane.map(|plane| [&plane.normal[..], &[plane.offset]].concat())})
        }
        Separation::Meeting { point, dimension, .. } => {
            json!({"separable": false, "point": point.as_slice(), "dimension": dimension})
        }
    };
    Ok((answer, a.len() + b.len()))
}

pub(crate) fn compute(
    task: &Task,
    inputs: &[Input],
    reading: &Reading,
    target: &Target,
) -> Result<(Shape, Value)> {
    // Commands that measure one file ask for its union.
    match task {
        Task::Operation(Operation::Intersection) => {}
        Task::Operation(_) if inputs.len() == 1 => {}
        _ => bail!(
            "the convex engine computes only intersections\n  leave out --engine to get one that does the rest"
        ),
    }
    let tolerance = match reading.tolerance {
        Some(Tolerance::Distance(distance)) => Some(distance),
        Some(Tolerance::Exact) => Some(0.0),
        _ => None,
    };
    let options = options_for(target).with_fill(reading.fill.into()).with_tolerance(tolerance);
    let (input, shape) = if inputs[0].shape.dimension() == 2 {
        let regions: Vec<&Region> = inputs.iter().flat_map(regions::regions_of).collect();
        let edges: usize = regions.iter().map(|region| region.coordinates().len()).sum();
        (
            json!({"operands": inputs.len(), "edges": edges}),
            convex::intersection(regions, &options).map(Shape::Region),
        )
    } else {
        let meshes = inputs.iter().map(solids::mesh_of).collect::<Result<Vec<_>>>()?;
        let faces: usize = meshes.iter().map(|mesh| mesh.face_count()).sum();
        let result = convex::intersection(meshes.iter().map(Cow::as_ref), &options);
        (json!({"operands": inputs.len(), "faces": faces}), result.map(Shape::Mesh))
    };
    let shape = shape.map_err(|error| explained(error, inputs))?;
    let stats = json!({"input": input, "output": counts(&shape)});
    Ok((shape, stats))
}

fn options_for(target: &Target) -> Options {
    Options::default().with_triangulate(target.needs_triangles()).with_precision(target.precision())
}

fn space_of(input: &Input) -> Result<usize> {
    match input.shape.dimension() {
        dimension @ (2 | 3) => Ok(dimension),
        other => bail!("hulls are for 2D and 3D shapes, but {} is {other}D", input.name),
    }
}

fn counts(shape: &Shape) -> Value {
    let (vertices, faces) = match shape {
        Shape::Mesh(mesh) => (mesh.coordinates().len(), mesh.face_count()),
        Shape::Region(region) => (region.coordinates().len(), region.polygon_count()),
        Shape::Points2(points) => (points.len(), 0),
        Shape::Points3(points) => (points.len(), 0),
        _ => (0, 0),
    };
    json!({"vertices": vertices, "faces": faces, "moved_vertices": 0})
}

fn joined<T: Copy>(mut parts: Vec<Cow<[T]>>) -> Cow<[T]> {
    if parts.len() == 1 { parts.remove(0) } else { parts.concat().into() }
}

/// The vertices of polygons and lines.
fn points_in_the_plane(input: &Input) -> Cow<'_, [[f64; 2]]> {
    match &input.shape {
        Shape::Points2(points) => points.into(),
        Shape::Layer(layer) => (layer.features.iter())
            .flat_map(|feature| feature.region.coordinates().iter().chain(feature.paths.iter().flatten()))
            .copied()
            .collect(),
        _ => {
            joined(regions::regions_of(input).into_iter().map(|region| region.coordinates().into()).collect())
        }
    }
}

/// The vertices of a mesh, also those in no face, or of a scene's faces and wires.
fn points_in_space(input: &Input) -> Result<Cow<'_, [[f64; 3]]>> {
    Ok(match &input.shape {
        Shape::Points3(points) => points.into(),
        Shape::Scene(scene) if !scene.root.instances.is_empty() || !scene.root.wires.is_empty() => {
            let flat = scene.flattened()?;
            let wires = flat.wires.iter().flat_map(|wire| wire.paths.iter().flatten());
            flat.mesh.coordinates().iter().chain(wires).copied().collect()
        }
        _ => match solids::mesh_of(input)? {
            Cow::Borrowed(mesh) => mesh.coordinates().into(),
            Cow::Owned(mesh) => mesh.coordinates().to_vec().into(),
        },
    })
}

/// Names files where the library numbers operands, and says what to do next.
fn explained(error: convex::Error, inputs: &[Input]) -> Error {
    use convex::Flaw::{ReflexCorner, ReflexEdge};
    match &error {
        convex::Error::Operand { operand, flaw, .. } => {
            let advice = match flaw {
                ReflexEdge { .. } | ReflexCorner { .. } => {
                    "\n  leave out --engine to use the shape as it is, or raise --tolerance to use its hull"
                }
                _ => "",
            };
            anyhow!("{} {flaw}{advice}", inputs[*operand].name)
        }
        convex::Error::Overflow { .. } => anyhow!("{error}, which this format uses\n  OBJ holds 64 bits"),
        _ => error.into(),
    }
}

/// For one operand that was gathered from all inputs.
fn explained_for_all(error: convex::Error, inputs: &[Input]) -> Error {
    match error {
        convex::Error::Operand { flaw, .. } if inputs.len() > 1 => {
            anyhow!("the list of all inputs' points {flaw}")
        }
        _ => explained(error, inputs),
    }
}

/// Writes the counts, and the times between the start, the reading, the computing and now.
fn write_stats(path: Option<&Path>, mut stats: Value, [start, read, computed]: [Instant; 3]) -> Result<()> {
    let [read, compute, write] =
        [read - start, computed - read, computed.elapsed()].map(|time| time.as_secs_f64());
    stats["seconds"] = json!({"read": read, "compute": compute, "write": write});
    path.map_or(Ok(()), |path| files::write(Some(path), |writer| writeln!(writer, "{stats:#}")))
}
