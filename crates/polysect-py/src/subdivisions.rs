//! Overlay, dissolving, clipping, cells and point location.

use numpy::{PyArray1, PyUntypedArrayMethods};
use polysect::planar::{Path, Subdivision};
use polysect::{Location, partition};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::arrays::{NewOffsets, NewPoints, Offsets, Points, new_offsets, new_points, points, positions};
use crate::errors::{Error, Outcome, misuse};
use crate::options::Options;
use crate::shape::{Kind, Made, Shape, all};
use crate::threads::run;

fn subdivision(shapes: &[Shape], paths: &[Path], options: Options) -> Outcome<Subdivision> {
    Ok(Subdivision::with_paths(all(shapes, Shape::region)?, paths, &options.planar())?)
}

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
    run(py, || {
        let cells = subdivision(&shapes, &[], options)?.overlay()?;
        Ok(cells.into_iter().map(|cell| (cell.region.into(), cell.covering)).collect())
    })
}

/// `groups` has a number below `count` for each operand.
#[pyfunction]
pub(crate) fn dissolve(
    py: Python,
    shapes: Vec<Shape>,
    groups: Vec<usize>,
    count: usize,
    options: Options,
) -> PyResult<Vec<Shape>> {
    run(py, || {
        if groups.len() != shapes.len() {
            return misuse(format!("there are {} features, but {} keys", shapes.len(), groups.len()));
        }
        let unions = subdivision(&shapes, &[], options)?.dissolve(count, |operand| groups[operand])?;
        Ok(unions.into_iter().map(Shape::from).collect())
    })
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
    let clipped = run(py, || {
        let all = subdivision(&[region], &paths, options)?;
        Ok(if outside { all.paths_outside() } else { all.paths_inside() })
    })?;
    let (mut coordinates, mut parts, mut paths) = (Vec::new(), vec![0], vec![0]);
    for path in clipped {
        for part in path {
            coordinates.extend(part);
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
    let cells: Vec<Made> = run(py, || {
        if shapes.first().is_none_or(|shape| shape.dimension() == 2) || !paths.is_empty() {
            return Ok(subdivision(&shapes, &paths, options)?
                .cells()?
                .into_iter()
                .map(|cell| cell.region.into())
                .collect());
        }
        let all = partition::Subdivision::of_surfaces(all(&shapes, Shape::mesh)?, &options.partition())?;
        (0..all.cell_count()).map(|cell| Ok(all.solid(cell)?.into())).collect()
    })?;
    cells.into_iter().map(|cell| cell.delivered(py)).collect()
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
    let (flat, width) = (places.as_slice()?.to_vec(), places.shape()[1]);
    let found = run(py, || {
        if width != shape.dimension() {
            return misuse(format!(
                "the shape has dimension {}, but the points have {width} coordinates",
                shape.dimension()
            ));
        } else if let Some(at) = flat.iter().position(|x| !x.is_finite()) {
            return misuse(format!("point {} is not finite", at / width));
        }
        Ok(match &*shape.0 {
            Kind::Region(region) => {
                Subdivision::new([region], &options.planar())?.locator().locate_all(flat.as_chunks().0)
            }
            Kind::Mesh(mesh) => partition::Subdivision::new([mesh], &options.partition())?
                .locator()
                .locate_all(flat.as_chunks().0),
            Kind::Exact(shape) => {
                flat.par_chunks(width.max(1)).map(|point| shape.locate(point)).collect::<Result<_, _>>()?
            }
        })
    })?;
    Ok(PyArray1::from_iter(py, found.into_iter().map(code)))
}
