//! The boolean commands, `eval`, `partition` and `hull`: each goes to its engine.

use std::path::PathBuf;

use anyhow::{Result, anyhow, bail};
use polysect::io::Shape;
use polysect::partition::Tolerance;
use polysect::{Expression, Operation, planar};
use serde_json::{Value, json};

use crate::arguments::{Combine, Engine, Eval, Reading, Writing};
use crate::files::{Input, Target};
use crate::{convex, job, polysolids, solids};

pub(crate) enum Task {
    Operation(Operation),
    Expression(Expression),
    Partition,
    Hull,
}

pub(crate) fn run(task: &Task, arguments: &Combine) -> Result<()> {
    run_on(task, &arguments.inputs, &arguments.reading, &arguments.writing)
}

pub(crate) fn eval(arguments: &Eval) -> Result<()> {
    let (names, paths): (Vec<_>, Vec<_>) = arguments.operands.iter().cloned().unzip();
    if let Some((_, name)) = names.iter().enumerate().find(|(at, name)| names[..*at].contains(name)) {
        bail!("two files are named `{name}`");
    }
    let expression = Expression::parse(&arguments.expression, &names).map_err(|error| {
        let text = arguments.expression.replace(char::is_whitespace, " ");
        anyhow!("in the expression, {error}\n  {text}\n  {}^", " ".repeat(error.column - 1))
    })?;
    run_on(&Task::Expression(expression), &paths, &arguments.reading, &arguments.writing)
}

fn run_on(task: &Task, paths: &[PathBuf], reading: &Reading, writing: &Writing) -> Result<()> {
    job::run(paths, reading.from, writing, |inputs, target| {
        let (format, dimension) = (target.format, inputs[0].shape.dimension());
        if format.dimension().is_some_and(|held| held != dimension) {
            bail!("the {format} format cannot hold the result, because {} is {dimension}D", inputs[0].name);
        }
        compute(task, inputs, reading, target)
    })
}

/// Whether the command line or the input asks for the polysolid engine.
pub(crate) fn wants_polysolids(inputs: &[Input], reading: &Reading) -> bool {
    reading
        .engine
        .map_or_else(|| inputs.iter().any(Input::is_polysolid), |engine| engine == Engine::Polysolid)
}

/// Leaves only regions, meshes, scenes and points.
pub(crate) fn round_polysolids(inputs: &mut [Input]) -> Result<()> {
    inputs.iter_mut().filter(|input| input.is_polysolid()).try_for_each(polysolids::round)
}

pub(crate) fn refuse_points(inputs: &[Input]) -> Result<()> {
    match inputs.iter().find(|input| matches!(input.shape, Shape::Points2(_) | Shape::Points3(_))) {
        Some(input) => bail!("{} holds only points\n  `polysect hull` makes a shape of them", input.name),
        None => Ok(()),
    }
}

/// The result, fit for the format that it will be written in, and the engine's counts.
pub(crate) fn compute(
    task: &Task,
    inputs: &mut [Input],
    reading: &Reading,
    target: &Target,
) -> Result<(Shape, Value)> {
    if !matches!(task, Task::Hull) && reading.engine != Some(Engine::Convex) {
        refuse_points(inputs)?;
    }
    let is_unbounded = matches!(task, Task::Expression(expression) if !expression.is_bounded());
    let must_be_exact = is_unbounded || target.format == polysect::io::Format::Polysolid;
    if wants_polysolids(inputs, reading) || (must_be_exact && reading.engine.is_none()) {
        match task {
            Task::Operation(operation) => {
                return polysolids::evaluate(&chain(*operation, inputs.len()), inputs, reading, target);
            }
            Task::Expression(expression) => return polysolids::evaluate(expression, inputs, reading, target),
            Task::Partition | Task::Hull => {}
        }
    }
    round_polysolids(inputs)?;
    let (name, dimension) = (&inputs[0].name, inputs[0].shape.dimension());
    let format = Some(target.format);
    match (task, reading.engine, dimension) {
        (Task::Hull, ..) => convex::hull(inputs, target),
        (Task::Partition, _, 2) => bail!("`partition` is for 3D shapes, but {name} is 2D"),
        (Task::Operation(Operation::Intersection), Some(Engine::Convex), _) => {
            convex::intersect(inputs, reading, target)
        }
        (_, Some(Engine::Convex), _) => {
            bail!("the convex engine computes only intersections\n  leave out --engine")
        }
        (&Task::Operation(operation), None | Some(Engine::Decomposition), 2) => {
            in_the_plane(operation, inputs, reading)
        }
        (&Task::Operation(operation), None | Some(Engine::Partition), 3) => {
            solids::compute(Some(operation), inputs, reading, format, target.triangulate)
        }
        (Task::Partition, None | Some(Engine::Partition), 3) => {
            solids::compute(None, inputs, reading, format, target.triangulate)
        }
        _ => bail!(
            "that engine is not for {dimension}D shapes such as {name}\n  leave out --engine to get one that is"
        ),
    }
}

/// An operation on all operands, as a balanced tree so that intermediate results stay small.
fn chain(operation: Operation, count: usize) -> Expression {
    fn tree(join: fn(Expression, Expression) -> Expression, first: usize, count: usize) -> Expression {
        match count / 2 {
            0 => Expression::operand(first),
            half => join(tree(join, first, half), tree(join, first + half, count - half)),
        }
    }
    match operation {
        Operation::Intersection => tree(|a, b| a & b, 0, count),
        Operation::Xor => tree(|a, b| a ^ b, 0, count),
        Operation::Difference if count > 1 => Expression::operand(0) - tree(|a, b| a | b, 1, count - 1),
        _ => tree(|a, b| a | b, 0, count),
    }
}

fn in_the_plane(operation: Operation, inputs: &[Input], reading: &Reading) -> Result<(Shape, Value)> {
    let regions = inputs
        .iter()
        .filter_map(|input| if let Shape::Region(region) = &input.shape { Some(region) } else { None });
    let tolerance = match reading.tolerance {
        Some(Tolerance::Distance(distance)) => distance,
        Some(Tolerance::Auto) => {
            let magnitudes = regions
                .clone()
                .filter_map(|region| region.bounds())
                .map(|bounds| bounds.min.coords.amax().max(bounds.max.coords.amax()));
            1e-12 * magnitudes.reduce(f64::min).unwrap_or(0.0)
        }
        _ => 0.0,
    };
    let options = planar::Options::default().with_fill(reading.fill.into()).with_tolerance(tolerance);
    let decomposition = planar::Decomposition::new(regions, &options)?;
    let (result, found) = (decomposition.result(operation)?, decomposition.statistics());
    let stats = json!({
        "input": {"operands": inputs.len(), "edges": found.edges},
        "found": {"crossings": found.crossings, "junctions": found.junctions, "components": found.components},
        "output": {"vertices": result.coordinates().len(), "rings": result.ring_count(), "polygons": result.polygon_count(), "moved_vertices": 0},
    });
    Ok((Shape::Region(result), stats))
}
