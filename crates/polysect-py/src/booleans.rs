//! Takes an operation to its engine.

use polysect::partition::Partition;
use polysect::planar::{Decomposition, Subdivision};
use polysect::polysolid;
use polysect::{Expression, Operation, convex};
use pyo3::prelude::*;

use crate::errors::{Failure, Outcome, misuse};
use crate::exact::{Number, hyperplane, in_floats};
use crate::options::{Engine, Options, choice};
use crate::shape::{Kind, Made, Shape, all};
use crate::threads::run;

enum Task {
    Operation(Operation),
    Expression(Expression),
}

fn is_exact(shape: &Shape) -> bool {
    matches!(*shape.0, Kind::Exact(_))
}

fn compute(task: &Task, shapes: &[Shape], options: Options) -> Outcome<Made> {
    let Some(first) = shapes.first() else { return misuse("an operation needs at least one operand") };
    let has_exact = shapes.iter().any(is_exact);
    let usual = if first.dimension() == 2 { Engine::Decomposition } else { Engine::Partition };
    macro_rules! selected {
        ($all:expr) => {
            match task {
                Task::Operation(operation) => $all.result(*operation)?.into(),
                Task::Expression(expression) => $all.evaluate(expression)?.into(),
            }
        };
    }
    Ok(match options.engine.unwrap_or(if has_exact { Engine::Polysolid } else { usual }) {
        Engine::Decomposition => {
            selected!(Decomposition::new(all(shapes, Shape::region)?, &options.planar())?)
        }
        Engine::Sweep => selected!(Subdivision::new(all(shapes, Shape::region)?, &options.planar())?),
        Engine::Partition => selected!(Partition::new(
            all(shapes, Shape::mesh)?,
            &options.partition().with_join_coplanar(true)
        )?),
        Engine::Convex if !matches!(task, Task::Operation(Operation::Intersection)) => {
            return misuse("the convex engine only intersects");
        }
        Engine::Convex if first.dimension() == 2 => {
            convex::intersection(all(shapes, Shape::region)?, &options.convex())?.into()
        }
        Engine::Convex => convex::intersection(all(shapes, Shape::mesh)?, &options.convex())?.into(),
        Engine::Polysolid => {
            let operands = all(shapes, |shape| shape.exact(options))?;
            let result = match task {
                Task::Operation(operation) => polysolid::boolean(*operation, &operands)?,
                Task::Expression(expression) => polysolid::evaluate(expression, &operands)?,
            };
            if has_exact { result.into() } else { in_floats(&result, options)? }
        }
    })
}

const OPERATIONS: &[(&str, Operation)] = &[
    ("union", Operation::Union),
    ("intersection", Operation::Intersection),
    ("difference", Operation::Difference),
    ("xor", Operation::Xor),
];

#[pyfunction]
pub(crate) fn boolean(py: Python, operation: &str, shapes: Vec<Shape>, options: Options) -> PyResult<Shape> {
    let task = Task::Operation(choice("operation", operation, OPERATIONS)?);
    run(py, || compute(&task, &shapes, options))?.delivered(py)
}

#[pyfunction]
pub(crate) fn evaluate(
    py: Python,
    expression: &str,
    names: Vec<String>,
    shapes: Vec<Shape>,
    options: Options,
) -> PyResult<Shape> {
    let task = Task::Expression(Expression::parse(expression, &names).map_err(Failure::from)?);
    run(py, || compute(&task, &shapes, options))?.delivered(py)
}

#[pyfunction]
pub(crate) fn partition(py: Python, shapes: Vec<Shape>, options: Options) -> PyResult<Shape> {
    let cut = || {
        Ok(Made::from(polysect::partition::partition(all(&shapes, Shape::mesh)?, &options.partition())?.0))
    };
    run(py, cut)?.delivered(py)
}

/// A mesh gives a region, and anything else a polysolid. `plane` ends with the offset.
#[pyfunction]
pub(crate) fn section(py: Python, shape: Shape, plane: Vec<Number>, options: Options) -> PyResult<Shape> {
    run(py, || {
        Ok(match (&*shape.0, plane.as_slice()) {
            (Kind::Mesh(mesh), [a, b, c, d]) => polysect::section(
                mesh,
                [a, b, c, d].map(|number| number.0.to_f64().value()),
                &options.partition(),
            )?
            .into(),
            _ => shape.exact(options)?.section(&hyperplane(&plane)?)?.into(),
        })
    })
}
