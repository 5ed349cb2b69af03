//! The operations on layers and subdivisions, and point location.

use numpy::{PyArray1, PyUntypedArrayMethods};
use polysect::layers::{Aggregate, Function, Row};
use polysect::planar::mixed::Predicate;
use polysect::{Location, shape};
use pyo3::prelude::*;

use crate::arrays::{NewOffsets, Offsets, Points, positions};
use crate::errors::Error;
use crate::options::{Options, choice, named};
use crate::shape::{Shape, all};
use crate::threads::operate;

/// Each piece, with the operands that cover it.
#[pyfunction]
pub(crate) fn pieces(py: Python, shapes: Vec<Shape>, options: Options) -> PyResult<Vec<(Shape, Vec<usize>)>> {
    let pieces = operate(py, || shape::pieces(all(&shapes), &options))?;
    Ok(pieces.into_iter().map(|piece| (Shape(piece.shape), piece.covering)).collect())
}

#[pyfunction]
pub(crate) fn overlay(
    py: Python,
    a: Shape,
    b: Shape,
    how: Option<&str>,
    options: Options,
) -> PyResult<Shape> {
    let how = how.map(|how| named("overlay", how)).transpose()?;
    let overlay = || match how {
        Some(how) => a.0.overlay_pairs(&b.0, how, &options),
        None => a.0.overlay(&b.0, &options),
    };
    operate(py, overlay).map(Shape)
}

/// The rows, and for each the position of its feature in either layer, or -1.
#[pyfunction]
pub(crate) fn overlay_rows<'py>(
    py: Python<'py>,
    a: Shape,
    b: Shape,
    how: &str,
    options: Options,
) -> PyResult<(Shape, [NewOffsets<'py>; 2])> {
    let how = named("overlay", how)?;
    let (shapes, rows) = operate(py, || shape::rows::overlay_rows(&a.0, &b.0, how, &options))?;
    Ok((Shape(shapes), row_positions(py, &rows)))
}

/// For each row, the position of its feature in either layer, or -1.
pub(crate) fn row_positions<'py>(py: Python<'py>, rows: &[Row]) -> [NewOffsets<'py>; 2] {
    [0, 1].map(|side| {
        PyArray1::from_iter(py, rows.iter().map(|row| [row.a, row.b][side].map_or(-1, |at| at as i64)))
    })
}

#[pyfunction]
pub(crate) fn clip(
    py: Python,
    shape: Shape,
    mask: Shape,
    outside: bool,
    options: Options,
) -> PyResult<Shape> {
    operate(py, || shape.0.clip(&mask.0, outside, &options)).map(Shape)
}

/// The same, but features that become empty stay.
#[pyfunction]
pub(crate) fn clip_rows(
    py: Python,
    layer: Shape,
    mask: Shape,
    outside: bool,
    options: Options,
) -> PyResult<Shape> {
    operate(py, || shape::rows::clip_rows(&layer.0, &mask.0, outside, &options)).map(Shape)
}

/// `aggregates` has the names of attributes and of functions.
#[pyfunction]
pub(crate) fn dissolve(
    py: Python,
    layer: Shape,
    keys: Vec<String>,
    aggregates: Vec<(String, String)>,
    options: Options,
) -> PyResult<Shape> {
    let aggregate = |(name, function): &(String, String)| {
        Ok(Aggregate::new(name, choice("function", function, Function::ALL)?))
    };
    let aggregates = aggregates.iter().map(aggregate).collect::<PyResult<Vec<_>>>()?;
    let keys = Vec::from_iter(keys.iter().map(String::as_str));
    operate(py, || shape::dissolve([&layer.0], &keys, &aggregates, &options)).map(Shape)
}

/// `groups` has a number below `count` for each feature.
#[pyfunction]
pub(crate) fn dissolve_rows(
    py: Python,
    layer: Shape,
    groups: Offsets,
    count: usize,
    options: Options,
) -> PyResult<Shape> {
    let groups = positions(&groups)?;
    operate(py, || shape::rows::dissolve_groups([&layer.0], &groups, count, &options)).map(Shape)
}

#[pyfunction]
pub(crate) fn clean(py: Python, layer: Shape, gap: f64, keeper: &str, options: Options) -> PyResult<Shape> {
    let keeper = named("keeper", keeper)?;
    operate(py, || layer.0.clean(gap, keeper, &options)).map(Shape)
}

#[pyfunction]
pub(crate) fn simplify(py: Python, shape: Shape, distance: f64, options: Options) -> PyResult<Shape> {
    operate(py, || shape.0.simplify(distance, &options)).map(Shape)
}

#[pyfunction]
pub(crate) fn cells(py: Python, shapes: Vec<Shape>, options: Options) -> PyResult<Vec<Shape>> {
    Ok(operate(py, || shape::cells(all(&shapes), true, &options))?.shapes.into_iter().map(Shape).collect())
}

/// The matrix, and the names of the predicates that hold.
#[pyfunction]
pub(crate) fn relation(
    py: Python,
    a: Shape,
    b: Shape,
    options: Options,
) -> PyResult<(String, Vec<&'static str>)> {
    let matrix = operate(py, || a.0.relate(&b.0, &options))?;
    let holding = Predicate::NAMED.into_iter().filter(|named| matrix.satisfies(named.1));
    Ok((matrix.to_string(), holding.map(|named| named.0).collect()))
}

pub(crate) fn code(location: Location) -> i8 {
    match location {
        Location::Inside => 1,
        Location::Boundary => 0,
        Location::Outside => -1,
    }
}

#[pyfunction]
pub(crate) fn locate<'py>(
    py: Python<'py>,
    shape: Shape,
    places: Points,
    options: Options,
) -> PyResult<Bound<'py, PyArray1<i8>>> {
    let (coordinates, width, dimension) =
        (places.as_slice()?.to_vec(), places.shape()[1], shape.0.dimension());
    if width != dimension {
        return Err(Error::new_err(format!(
            "the shape has dimension {dimension}, but the points have {width} coordinates"
        )));
    }
    let found = operate(py, || shape.0.locate(&coordinates, &options))?;
    Ok(PyArray1::from_iter(py, found.into_iter().map(code)))
}
