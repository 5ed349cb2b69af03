//! Booleans, expressions and partitions: each goes to its engine.

use std::borrow::Cow;

use polysect_geometry::tally::Rule;
use polysect_geometry::{Expression, Mesh, Operation};
use polysect_io::Geometry;
use polysect_planar::{self as planar, Subdivision};

use super::cells::count_subdivision;
use super::{scenes, solids};
use crate::error::{Error, Result};
use crate::job::Job;
use crate::models;
use crate::options::{Engine, Options, Target};
use crate::outcome::{NoteKind, Outcome};
use crate::shape::{IS_WHOLE, Shape};

/// One operation on any number of shapes, rounded once. The union of one dissolves and repairs it.
///
/// ```
/// use polysect_shape::{Options, Shape, boolean};
/// use polysect_geometry::{Operation, Region};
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
    select(Rule::Operation(operation), operands.into_iter().collect(), options)
}

/// An expression of any number of shapes, rounded once.
///
/// The result may be unbounded if an operand is a polysolid, or if the target can hold one.
///
/// ```
/// use polysect_shape::{Options, Shape, evaluate};
/// use polysect_geometry::{Expression, Region};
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
    select(Rule::Expression(expression), operands.into_iter().collect(), options)
}

impl Shape {
    /// The points that a shape covers, as a valid shape to take figures from: overlaps count once.
    ///
    /// Unlike the union of one shape, it stays exact if the polysolid engine runs, and has no colours.
    ///
    /// ```
    /// use polysect_shape::{Options, Shape};
    /// use polysect_geometry::Mesh;
    ///
    /// let mut twice = Mesh::cuboid([0.0; 3], [2.0; 3]);
    /// twice.append(&Mesh::cuboid([1.0; 3], [3.0; 3]));
    /// assert_eq!(Shape::from(twice).covered(&Options::default())?.value.measure()?, Some(15.0));
    /// # Ok::<(), polysect_shape::Error>(())
    /// ```
    pub fn covered(&self, options: &Options) -> Result<Outcome> {
        let options = options.clone().with_target(Target::Memory);
        let job = Job::keeping_solids([self], &options)?.checked()?;
        if job.runs_exactly(false) {
            let job = job.mended()?;
            return job.finish_with(Geometry::Polysolid(job.polysolids()?.swap_remove(0)));
        }
        in_floats(Rule::Operation(Operation::Union), job, false)
    }
}

/// All faces, cut so that none crosses another. The meshes may be open.
///
/// ```
/// use polysect_shape::{Options, Shape, partition};
/// use polysect_geometry::Mesh;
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
    if scenes::are_needed(&job) { scenes::partition(&job) } else { solids::partition(&job) }
}

fn select(rule: Rule, operands: Vec<&Shape>, options: &Options) -> Result<Outcome> {
    if let Some(tree) = models::selected(rule, &operands, options) {
        let with_unit = operands.iter().find(|shape| shape.frame().is_some_and(|frame| frame.unit.is_some()));
        return models::finish(tree, with_unit.unwrap_or(&operands[0]), options);
    }
    let job = Job::keeping_solids(operands, options)?.checked()?;
    if job.operands.is_empty() {
        return Err(Error::input("an operation needs at least one operand"));
    }
    note_attributes(&job);
    let target = job.options.target;
    target.require_dimension(job.dimension())?;
    let is_unbounded = matches!(rule, Rule::Expression(expression) if !expression.is_bounded());
    if IS_WHOLE && job.runs_exactly(is_unbounded && target != Target::Memory) {
        let job = job.mended()?;
        return job.finish_with(exactly(rule, &job)?);
    }
    in_floats(rule, job, target.holds_labels())
}

/// A boolean makes one shape of all features, which so cannot keep their attributes.
fn note_attributes(job: &Job) {
    // Those of a drawing only tell how it looks.
    let has_attributes = |shape: &Shape| {
        shape.origin.as_ref().is_some_and(|origin| origin.drops_attributes)
            || (!job.frame.is_drawing() && shape.features().iter().any(|it| !it.attributes.is_empty()))
    };
    if let Some(at) = job.operands.iter().position(has_attributes) {
        let phrase =
            "a boolean makes one shape without attributes; `clip`, `overlay` and dissolving keep them";
        job.note_on(at, NoteKind::Lost, phrase);
    }
}

fn exactly(rule: Rule, job: &Job) -> Result<Geometry> {
    let operands = job.polysolids()?;
    let result = match rule {
        Rule::Operation(operation) => polysect_polysolid::boolean(operation, &operands)?,
        Rule::Expression(expression) => polysect_polysolid::evaluate(expression, &operands)?,
    };
    job.count([
        ("input.operands", operands.len()),
        ("input.polyfaces", operands.iter().map(|operand| operand.polyfaces().len()).sum()),
        ("output.polyfaces", result.polyfaces().len()),
    ]);
    job.fit(result)
}

fn in_floats(rule: Rule, job: Job, wants_labels: bool) -> Result<Outcome> {
    let job = job.in_floats()?;
    if IS_WHOLE && job.options.engine == Some(Engine::Convex) {
        let job = job.mended()?;
        job.finish_counted(convex(rule, &job)?)
    } else if job.dimension() == 2 {
        job.finish_with(in_the_plane(rule, &job)?)
    } else if IS_WHOLE && scenes::are_needed(&job) {
        scenes::select(rule, &job.mended()?)
    } else {
        solids::select(rule, job, wants_labels)
    }
}

fn in_the_plane(rule: Rule, job: &Job) -> Result<Geometry> {
    let (regions, options) = (job.regions()?, job.planar_options());
    let edges = regions.iter().map(|region| region.coordinates().len()).sum();
    job.count([("input.operands", regions.len()), ("input.edges", edges)]);
    let regions = regions.iter().map(Cow::as_ref);
    let result = if IS_WHOLE && job.options.engine == Some(Engine::Sweep) {
        let subdivision = Subdivision::new(regions, &options)?;
        count_subdivision(job, &subdivision);
        match rule {
            Rule::Operation(operation) => subdivision.result(operation)?,
            Rule::Expression(expression) => subdivision.evaluate(expression)?,
        }
    } else {
        match rule {
            Rule::Operation(operation) => planar::boolean(operation, regions, &options)?,
            Rule::Expression(expression) => planar::evaluate(expression, regions, &options)?,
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

fn convex(rule: Rule, job: &Job) -> Result<Geometry> {
    match rule {
        Rule::Operation(Operation::Intersection) => {}
        // Every operation of one operand is the same.
        Rule::Operation(_) if job.operands.len() == 1 => {}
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
    result.map_err(|error| Error::of_convex(error, |operand| job.name(operand)))
}
