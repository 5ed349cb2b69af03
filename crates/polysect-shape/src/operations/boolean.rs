//! Booleans, expressions and partitions: each goes to its engine.

use std::borrow::Cow;

use polysect_io::{Format, Shape as Geometry};
use polysect_partition::{ScenePartition, Statistics};
use polysect_planar::{self as planar, Subdivision};
use polysect_topology::{Expression, Mesh, Operation, Scene};

use super::cells::count_subdivision;
use crate::bridge::{Selection, solids};
use crate::error::{Error, Result};
use crate::job::Job;
use crate::models;
use crate::options::{Engine, Options, Target};
use crate::outcome::Outcome;
use crate::shape::Shape;

/// One operation on any number of shapes, rounded once. The union of one dissolves and repairs it.
///
/// ```
/// use polysect_shape::{Options, Shape, boolean};
/// use polysect_topology::{Operation, Region};
///
/// let bow_tie = Shape::from(Region::from_ring([[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0]]));
/// let repaired = boolean(Operation::Union, [&bow_tie], &Options::default())?.value;
/// assert_eq!((repaired.counts()?.faces, repaired.measure()?), (2, Some(2.0)));
/// # Ok::<(), polysect_shape::Error>(())
/// ```
pub fn boolean<'a>(
    operation: Operation,
    operands: impl IntoIterator<Item = &'a Shape>,
    options: &Options,
) -> Result<Outcome> {
    select(Selection::Operation(operation), operands.into_iter().collect(), options)
}

/// An expression of any number of shapes, rounded once.
///
/// The result may be unbounded if an operand is a polysolid, or if the target can hold one.
///
/// ```
/// use polysect_shape::{Options, Shape, evaluate};
/// use polysect_topology::{Expression, Region};
///
/// let squares = [0.0, 1.0, 2.0].map(|x| Shape::from(Region::rectangle([x, 0.0], [x + 2.0, 2.0])));
/// let ends = Expression::parse("(a | c) - b", &["a", "b", "c"])?;
/// assert_eq!(evaluate(&ends, &squares, &Options::default())?.value.measure()?, Some(4.0));
/// # Ok::<(), polysect_shape::Error>(())
/// ```
pub fn evaluate<'a>(
    expression: &Expression,
    operands: impl IntoIterator<Item = &'a Shape>,
    options: &Options,
) -> Result<Outcome> {
    select(Selection::Expression(expression), operands.into_iter().collect(), options)
}

/// The points that a shape covers, as a valid shape to take figures from: overlaps count once.
///
/// Unlike the union of one shape, it stays exact if the polysolid engine runs, and has no colours.
///
/// ```
/// use polysect_shape::{Options, Shape, covered};
/// use polysect_topology::Mesh;
///
/// let mut twice = Mesh::cuboid([0.0; 3], [2.0; 3]);
/// twice.append(&Mesh::cuboid([1.0; 3], [3.0; 3]));
/// assert_eq!(covered(&Shape::from(twice), &Options::default())?.value.measure()?, Some(15.0));
/// # Ok::<(), polysect_shape::Error>(())
/// ```
pub fn covered(shape: &Shape, options: &Options) -> Result<Outcome> {
    let options = options.clone().with_target(Target::Memory);
    let job = Job::new([shape], &options)?;
    if job.runs_exactly(false) {
        return job.finish_with(Geometry::Polysolid(job.polysolids()?.swap_remove(0)));
    }
    let job = job.in_floats()?;
    job.finish_with(in_floats(Selection::Operation(Operation::Union), &job, false)?)
}

/// All faces, cut so that none crosses another. The meshes may be open.
///
/// ```
/// use polysect_shape::{Options, Shape, partition};
/// use polysect_topology::Mesh;
///
/// let cubes = [0.0, 1.0].map(|x| Shape::from(Mesh::cuboid([x; 3], [x + 2.0; 3])));
/// assert_eq!(partition(&cubes, &Options::default())?.value.counts()?.faces, 18);
/// # Ok::<(), polysect_shape::Error>(())
/// ```
pub fn partition<'a>(operands: impl IntoIterator<Item = &'a Shape>, options: &Options) -> Result<Outcome> {
    let job = Job::new(operands, options)?.in_floats()?;
    if job.operands.is_empty() {
        return job.finish_with(Geometry::Mesh(Mesh::new()));
    }
    job.require_dimension(3, "partition")?;
    options.target.require_dimension(3)?;
    if options.engine.is_some_and(|engine| engine != Engine::Partition) {
        return Err(Error::input("`partition` has only the engine of that name"));
    }
    job.finish_with(in_space(None, &job, options.target.holds_labels())?)
}

fn select(selection: Selection, operands: Vec<&Shape>, options: &Options) -> Result<Outcome> {
    if let Some(tree) = models::selected(selection, &operands, options) {
        return models::finish(tree, operands[0], options);
    }
    let job = Job::new(operands, options)?;
    if job.operands.is_empty() {
        return Err(Error::input("an operation needs at least one operand"));
    }
    let target = job.options.target;
    target.require_dimension(job.dimension())?;
    let is_unbounded = matches!(selection, Selection::Expression(expression) if !expression.is_bounded());
    if job.runs_exactly(is_unbounded && target != Target::Memory) {
        return job.finish_with(exactly(selection, &job)?);
    }
    let job = job.in_floats()?;
    job.finish_with(in_floats(selection, &job, target.holds_labels())?)
}

fn exactly(selection: Selection, job: &Job) -> Result<Geometry> {
    let operands = job.polysolids()?;
    let result = match selection {
        Selection::Operation(operation) => polysect_polysolid::boolean(operation, &operands)?,
        Selection::Expression(expression) => polysect_polysolid::evaluate(expression, &operands)?,
    };
    job.count([
        ("input.operands", operands.len()),
        ("input.polyfaces", operands.iter().map(|operand| operand.polyfaces().len()).sum()),
        ("output.polyfaces", result.polyfaces().len()),
    ]);
    job.fit(result)
}

fn in_floats(selection: Selection, job: &Job, wants_labels: bool) -> Result<Geometry> {
    match job.dimension() {
        _ if job.options.engine == Some(Engine::Convex) => convex(selection, job),
        2 => in_the_plane(selection, job),
        _ => in_space(Some(selection), job, wants_labels),
    }
}

/// Each engine has a type with these two methods.
macro_rules! selected {
    ($arrangement:expr, $selection:expr) => {
        match $selection {
            Selection::Operation(operation) => $arrangement.result(operation),
            Selection::Expression(expression) => $arrangement.evaluate(expression),
        }
    };
}

fn in_the_plane(selection: Selection, job: &Job) -> Result<Geometry> {
    let (regions, options) = (job.regions()?, job.planar_options());
    let edges = regions.iter().map(|region| region.coordinates().len()).sum();
    job.count([("input.operands", regions.len()), ("input.edges", edges)]);
    let regions = regions.iter().map(Cow::as_ref);
    let result = if job.options.engine == Some(Engine::Sweep) {
        let subdivision = Subdivision::new(regions, &options)?;
        count_subdivision(job, &subdivision);
        selected!(subdivision, selection)?
    } else {
        match selection {
            Selection::Operation(operation) => planar::boolean(operation, regions, &options)?,
            Selection::Expression(expression) => planar::evaluate(expression, regions, &options)?,
        }
    };
    job.count([
        ("output.vertices", result.coordinates().len()),
        ("output.rings", result.ring_count()),
        ("output.polygons", result.polygon_count()),
        ("output.moved_vertices", 0),
    ]);
    Ok(Geometry::Region(result))
}

/// Without a selection, all faces are kept.
fn in_space(selection: Option<Selection>, job: &Job, wants_labels: bool) -> Result<Geometry> {
    if job.options.target.format() == Some(Format::Unigrafix) {
        return of_scenes(selection, job);
    }
    let scenes: Vec<_> = job.operands.iter().map(Shape::scene).collect();
    let keeps_labels = wants_labels && scenes.iter().any(Option::is_some);
    let (meshes, options) = (job.meshes()?, job.options.for_partition());
    let meshes = meshes.iter().map(Cow::as_ref);
    let (outcome, found) = match selection {
        Some(selection) => solids::boolean(selection, meshes, &options, keeps_labels),
        None => polysect_partition::partition(meshes, &options),
    }
    .map_err(|error| job.explain(error))?;
    report(job, &found, &outcome.mesh, outcome.moved_vertices, &outcome.faults);
    if !keeps_labels {
        return Ok(Geometry::Mesh(outcome.mesh));
    }
    let sources = outcome.sources.iter().map(|source| (source.operand as usize, source.face as usize));
    Ok(Geometry::Scene(Box::new(Scene::inheriting(outcome.mesh, &scenes, sources)?)))
}

/// UNIGRAFIX also keeps wires, and the instances that nothing cuts.
fn of_scenes(selection: Option<Selection>, job: &Job) -> Result<Geometry> {
    fn scene_of(shape: &Shape) -> Result<Cow<'_, Scene>> {
        shape
            .scene()
            .map_or_else(|| Ok(Cow::Owned(shape.mesh()?.into_owned().into())), |it| Ok(Cow::Borrowed(it)))
    }
    let scenes = job.operands.iter().map(scene_of).collect::<Result<Vec<_>>>()?;
    let (scenes, options) = (scenes.iter().map(Cow::as_ref), job.options.for_partition());
    let (outcome, found) = match selection {
        Some(selection) => ScenePartition::of_solids(scenes, &options)
            .and_then(|partition| Ok((selected!(partition, selection)?, partition.statistics()))),
        None => polysect_partition::partition_scenes(scenes, &options),
    }
    .map_err(|error| job.explain(error))?;
    report(job, &found, &outcome.scene.root.mesh, outcome.moved_vertices, &outcome.faults);
    Ok(Geometry::Scene(Box::new(outcome.scene)))
}

fn report(job: &Job, found: &Statistics, mesh: &Mesh, moved: usize, faults: &[polysect_topology::Fault<3>]) {
    job.record(faults);
    job.count([
        ("input.operands", job.operands.len()),
        ("input.faces", found.faces),
        ("found.pairs_examined", found.pairs_examined),
        ("found.pairs_in_contact", found.pairs_in_contact),
        ("found.cuts", found.cuts),
        ("found.pieces", found.pieces),
        ("found.new_vertices", found.new_vertices),
        ("found.patches", found.patches),
        ("output.vertices", mesh.coordinates().len()),
        ("output.faces", mesh.face_count()),
        ("output.moved_vertices", moved),
        ("output.faults", faults.len()),
    ]);
}

fn convex(selection: Selection, job: &Job) -> Result<Geometry> {
    match selection {
        Selection::Operation(Operation::Intersection) => {}
        // Every operation of one operand is the same.
        Selection::Operation(_) if job.operands.len() == 1 => {}
        _ => {
            return Err(Error::input("the convex engine computes only intersections")
                .advise("leave out <engine> to get one that does the rest"));
        }
    }
    job.count([("input.operands", job.operands.len())]);
    let options = job.options.for_convex();
    let result = if job.dimension() == 2 {
        let regions = job.regions()?;
        job.count([("input.edges", regions.iter().map(|region| region.coordinates().len()).sum())]);
        polysect_convex::intersection(regions.iter().map(Cow::as_ref), &options).map(Geometry::Region)
    } else {
        let meshes = job.meshes()?;
        job.count([("input.faces", meshes.iter().map(|mesh| mesh.face_count()).sum())]);
        polysect_convex::intersection(meshes.iter().map(Cow::as_ref), &options).map(Geometry::Mesh)
    };
    let result = result.map_err(|error| Error::of_convex(error, |operand| job.name(operand)))?;
    job.count_output(&result);
    Ok(result)
}
