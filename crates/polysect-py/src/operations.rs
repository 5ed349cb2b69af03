//! Booleans, partitions, sections, hulls and separation.

use polysect::Expression;
use polysect::shape::{self, Separation};
use pyo3::prelude::*;

use crate::errors::{raised, told};
use crate::exact::Number;
use crate::options::{Options, named};
use crate::shape::{Shape, all, weight};
use crate::threads::{operate, run_small};

/// Accepted faults are told by this call, so its result does not wait to be rounded.
fn finished(py: Python, result: shape::Shape, options: &Options) -> PyResult<Shape> {
    if options.accept_faults && result.is_pending() {
        return operate(py, || result.rounded(options)).map(Shape);
    }
    Ok(Shape(result))
}

#[pyfunction]
pub(crate) fn boolean(py: Python, operation: &str, shapes: Vec<Shape>, options: Options) -> PyResult<Shape> {
    let operation = named("operation", operation)?;
    let outcome =
        run_small(py, weight(&shapes, &options), || shape::boolean(operation, all(&shapes), &options))?;
    finished(py, told(py, outcome)?, &options)
}

#[pyfunction]
pub(crate) fn evaluate(
    py: Python,
    expression: &str,
    names: Vec<String>,
    shapes: Vec<Shape>,
    options: Options,
) -> PyResult<Shape> {
    let expression = Expression::parse(expression, &names).map_err(raised)?;
    finished(py, operate(py, || shape::evaluate(&expression, all(&shapes), &options))?, &options)
}

#[pyfunction]
pub(crate) fn partition(py: Python, shapes: Vec<Shape>, options: Options) -> PyResult<Shape> {
    operate(py, || shape::partition(all(&shapes), &options)).map(Shape)
}

#[pyfunction]
pub(crate) fn repair(py: Python, shape: Shape, options: Options) -> PyResult<Shape> {
    operate(py, || shape::repair(&shape.0, &options)).map(Shape)
}

#[pyfunction]
pub(crate) fn section(py: Python, shape: Shape, plane: Vec<Number>, options: Options) -> PyResult<Shape> {
    operate(py, || shape.0.section(&plane, &options)).map(Shape)
}

#[pyfunction]
pub(crate) fn hull(py: Python, shapes: Vec<Shape>, options: Options) -> PyResult<Shape> {
    operate(py, || shape::hull(all(&shapes), &options)).map(Shape)
}

/// The plane, the point and the dimension of the contact, as far as there are any.
type Proof = (Option<Vec<f64>>, Option<Vec<f64>>, Option<usize>);

#[pyfunction]
pub(crate) fn separate(py: Python, a: Shape, b: Shape) -> PyResult<Proof> {
    Ok(match operate(py, || a.0.separate(&b.0, &Options::default()))? {
        Separation::Apart { plane, .. } => (plane, None, None),
        Separation::Meeting { point, dimension, .. } => (None, Some(point), Some(dimension)),
    })
}
