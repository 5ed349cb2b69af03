//! Booleans, partitions, sections, hulls and separation.

use polysect::shape::{self, Separation};
use polysect::{Expression, Operation};
use pyo3::prelude::*;

use crate::errors::raised;
use crate::exact::Number;
use crate::options::{Options, choice};
use crate::shape::{Shape, all};
use crate::threads::operate;

pub(crate) const OPERATIONS: &[(&str, Operation)] = &[
    ("union", Operation::Union),
    ("intersection", Operation::Intersection),
    ("difference", Operation::Difference),
    ("xor", Operation::Xor),
];

#[pyfunction]
pub(crate) fn boolean(py: Python, operation: &str, shapes: Vec<Shape>, options: Options) -> PyResult<Shape> {
    let operation = choice("operation", operation, OPERATIONS)?;
    operate(py, || shape::boolean(operation, all(&shapes), &options.0)).map(Shape)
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
    operate(py, || shape::evaluate(&expression, all(&shapes), &options.0)).map(Shape)
}

#[pyfunction]
pub(crate) fn partition(py: Python, shapes: Vec<Shape>, options: Options) -> PyResult<Shape> {
    operate(py, || shape::partition(all(&shapes), &options.0)).map(Shape)
}

#[pyfunction]
pub(crate) fn repair(py: Python, shape: Shape, options: Options) -> PyResult<Shape> {
    operate(py, || shape::repair(&shape.0, &options.0)).map(Shape)
}

#[pyfunction]
pub(crate) fn section(py: Python, shape: Shape, plane: Vec<Number>, options: Options) -> PyResult<Shape> {
    operate(py, || shape.0.section(&plane, &options.0)).map(Shape)
}

#[pyfunction]
pub(crate) fn hull(py: Python, shapes: Vec<Shape>, options: Options) -> PyResult<Shape> {
    operate(py, || shape::hull(all(&shapes), &options.0)).map(Shape)
}

/// The plane, the point and the dimension of the contact, as far as there are any.
type Proof = (Option<Vec<f64>>, Option<Vec<f64>>, Option<usize>);

#[pyfunction]
pub(crate) fn separate(py: Python, a: Shape, b: Shape) -> PyResult<Proof> {
    Ok(match operate(py, || a.0.separate(&b.0, &Options::default().0))? {
        Separation::Apart { plane, .. } => (plane, None, None),
        Separation::Meeting { point, dimension, .. } => (None, Some(point), Some(dimension)),
    })
}
