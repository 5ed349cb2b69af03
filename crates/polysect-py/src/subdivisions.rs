//! Overlay, clipping, cells and point location.

use numpy::{PyArray1, PyUntypedArrayMethods};
use polysect::Location;
use polysect::layers::{Feature, Layer};
use polysect::planar::Path;
use polysect::shape;
use pyo3::prelude::*;

use crate::arrays::{NewOffsets, NewPoints, Offsets, Points, new_offsets, new_points, points, positions};
use crate::errors::Error;
use crate::options::Options;
use crate::shape::{Shape, all};
use crate::threads::operate;

fn paths((coordinates, offsets): &(Points, Offsets)) -> PyResult<Vec<Path>> {
    let (coordinates, offsets): (_, Vec<usize>) = (points(coordinates)?, positions(offsets)?);
    let paths = offsets.windows(2).map(|ends| coordinates.get(ends[0]..ends[1]).map(<[_]>::to_vec));
    paths.collect::<Option<_>>().ok_or_else(|| Error::new_err("the offsets of the paths are out of range"))
}

/// Each piece, with the operands that cover it.
#[pyfunction]
pub(crate) fn overlay(
    py: Python,
    shapes: Vec<Shape>,
    options: Options,
) -> PyResult<Vec<(Shape, Vec<usize>)>> {
    let pieces = operate(py, || shape::pieces(all(&shapes), &options.0))?;
    Ok(pieces.into_iter().map(|piece| (Shape(piece.shape), piece.covering)).collect())
}

/// The parts' points and offsets, and the offsets that divide the parts among the paths.
#[pyfunction]
pub(crate) fn clip<'py>(
    py: Python<'py>,
    lines: (Points, Offsets),
    region: Shape,
    outside: bool,
    options: Options,
) -> PyResult<(NewPoints<'py>, NewOffsets<'py>, NewOffsets<'py>)> {
    let paths = paths(&lines)?;
    let layer =
        Layer::from_iter(paths.into_iter().map(|path| Feature::of_paths(vec![path], Vec::new()))).into();
    let clipped = operate(py, || shape::rows::clip_rows(&layer, &region.0, outside, &options.0))?;
    let (mut coordinates, mut parts, mut paths) = (Vec::new(), vec![0], vec![0]);
    for path in clipped.features() {
        for part in &path.paths {
            coordinates.extend_from_slice(part);
            parts.push(coordinates.len());
        }
        paths.push(parts.len() - 1);
    }
    Ok((new_points(py, coordinates)?, new_offsets(py, &parts), new_offsets(py, &paths)))
}

#[pyfunction]
pub(crate) fn cells(
    py: Python,
    shapes: Vec<Shape>,
    lines: (Points, Offsets),
    options: Options,
) -> PyResult<Vec<Shape>> {
    let paths = paths(&lines)?;
    let lines = (!paths.is_empty()).then(|| Layer::from_iter([Feature::of_paths(paths, Vec::new())]).into());
    let cells = operate(py, || shape::cells(all(&shapes).chain(&lines), true, &options.0))?;
    Ok(cells.shapes.into_iter().map(Shape).collect())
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
    let found = operate(py, || shape.0.locate(&coordinates, &options.0))?;
    Ok(PyArray1::from_iter(py, found.into_iter().map(code)))
}
