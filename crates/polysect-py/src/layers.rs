//! Whole arrays of geometries, which cross as one layer, and the operations on those.

use numpy::{PyArray1, PyArray2, PyArrayMethods, PyUntypedArrayMethods};
use polysect::Region;
use polysect::layers::{Feature, How, Layer};
use polysect::shape;
use pyo3::prelude::*;

use crate::arrays::{NewOffsets, Offsets, Points, new_offsets, positions};
use crate::errors::Error;
use crate::operations::OPERATIONS;
use crate::options::{Options, choice};
use crate::shape::{Shape, all};
use crate::threads::operate;

/// What a run of points is. Any other number stands for a single point.
const OUTLINE: i64 = 0;
const HOLE: i64 = 1;
const PATH: i64 = 2;

const HOWS: &[(&str, How)] = &[
    ("intersection", How::Intersection),
    ("union", How::Union),
    ("identity", How::Identity),
    ("symmetric_difference", How::SymmetricDifference),
    ("difference", How::Difference),
];

/// A layer of `count` features, from runs of points in 2D or 3D, each with its size, its role and its feature.
/// In 3D, a feature's rings come before its paths, and those before its points.
#[pyfunction]
pub(crate) fn layer(
    coordinates: Points,
    sizes: Offsets,
    roles: Offsets,
    owners: Offsets,
    count: usize,
) -> PyResult<Shape> {
    let (width, mut rest) = (coordinates.shape()[1], coordinates.as_slice()?);
    let (mut features, misfit) =
        (vec![Feature::default(); count], || Error::new_err("the arrays do not fit together"));
    if !matches!(width, 2 | 3) || !coordinates.is_c_contiguous() {
        return Err(misfit());
    }
    for ((&size, &role), &owner) in sizes.as_slice()?.iter().zip(roles.as_slice()?).zip(owners.as_slice()?) {
        let numbers = rest.split_off(..(size as usize).saturating_mul(width)).ok_or_else(misfit)?;
        let (feature, rows) =
            (features.get_mut(owner as usize).ok_or_else(misfit)?, numbers.chunks_exact(width));
        let (points, before) = (rows.clone().map(|row| [row[0], row[1]]), feature.region.coordinates().len());
        match role {
            OUTLINE => feature.region.push_polygon(points),
            HOLE => feature.region.push_hole(points),
            PATH => feature.paths.push(points.collect()),
            _ => feature.points.extend(points),
        }
        if width == 3 {
            let kept = if role < PATH { feature.region.coordinates().len() - before } else { rows.len() };
            feature.heights.extend(rows.take(kept).map(|row| [row[2], f64::NAN]));
        }
    }
    for feature in
        features.iter_mut().filter(|feature| feature.heights.iter().all(|height| height[0].is_nan()))
    {
        feature.heights.clear();
    }
    Ok(Shape::new(Layer::from_iter(features)))
}

/// Each feature as a shape of its own: a region, unless it has lines or points.
#[pyfunction]
pub(crate) fn features(layer: Shape) -> Vec<Shape> {
    let alone = |feature: &Feature| match (&feature.paths[..], &feature.points[..]) {
        ([], []) => Shape::new(feature.region.clone()),
        _ => Shape::new(Layer::from_iter([feature.clone()])),
    };
    layer.0.features().iter().map(alone).collect()
}

/// The geometries of one of Shapely's types, with or without heights, as `from_ragged_array` takes them.
#[derive(Default)]
struct Ragged {
    rows: Vec<usize>,
    numbers: Vec<f64>,
    points: usize,
    /// The ends of runs among the points, of polygons among the runs, and of geometries among their parts.
    ends: [Vec<usize>; 3],
}

impl Ragged {
    fn push_run(&mut self, points: &[[f64; 2]], heights: &mut &[[f64; 2]], is_ring: bool) {
        let (start, own) = (self.numbers.len(), heights.split_off(..points.len()));
        match own {
            Some(own) => self.numbers.extend(points.iter().zip(own).flat_map(|(&[x, y], &[z, _])| [x, y, z])),
            None => self.numbers.extend_from_slice(points.as_flattened()),
        }
        if is_ring {
            self.numbers.extend_from_within(start..start + 2 + usize::from(own.is_some()));
        }
        self.points += points.len() + usize::from(is_ring);
        self.ends[0].push(self.points);
    }

    fn push_polygons(&mut self, region: &Region, heights: &mut &[[f64; 2]]) {
        for polygon in region.polygons() {
            polygon
                .rings()
                .filter(|ring| !ring.is_empty())
                .for_each(|ring| self.push_run(ring, heights, true));
            self.ends[1].push(self.ends[0].len());
        }
    }
}

/// Shapely's number for the type, the features that have such a geometry, its coordinates, and its offsets.
type Group<'py> = (usize, NewOffsets<'py>, Bound<'py, PyArray2<f64>>, Vec<NewOffsets<'py>>);

/// The number of a layer's features, and their geometries. One that has several kinds is in a group for each.
#[pyfunction]
pub(crate) fn ragged(py: Python<'_>, layer: Shape) -> PyResult<(usize, Vec<Group<'_>>)> {
    /// For polygons, paths and points: the types of one and of several, and the levels of ends that each has.
    const TYPES: [[(usize, &[usize]); 2]; 3] =
        [[(3, &[0, 1]), (6, &[0, 1, 2])], [(1, &[0]), (5, &[0, 2])], [(0, &[]), (4, &[2])]];
    let mut groups: [[[Ragged; 2]; 2]; 3] = Default::default();
    for (row, feature) in layer.0.features().iter().enumerate() {
        let (mut heights, has_heights) = (feature.heights.as_slice(), !feature.heights.is_empty());
        let counts = [feature.region.polygon_count(), feature.paths.len(), feature.points.len()];
        for (kind, count) in counts.into_iter().enumerate().filter(|&(_, count)| count > 0) {
            let group = &mut groups[kind][usize::from(count > 1)][usize::from(has_heights)];
            match kind {
                0 => group.push_polygons(&feature.region, &mut heights),
                1 => feature.paths.iter().for_each(|path| group.push_run(path, &mut heights, false)),
                _ => group.push_run(&feature.points, &mut heights, false),
            }
            group.ends[2].push(group.ends[2].last().unwrap_or(&0) + count);
            group.rows.push(row);
        }
    }
    let all = groups.into_iter().flatten().zip(TYPES.into_iter().flatten());
    let all = all.flat_map(|(both, kind)| both.into_iter().map(move |group| (group, kind)));
    let convert = |(group, (code, levels)): (Ragged, (usize, &[usize]))| {
        let offsets =
            levels.iter().map(|&level| new_offsets(py, &[&[0], &group.ends[level][..]].concat())).collect();
        let width = group.numbers.len() / group.points;
        let coordinates = PyArray1::from_vec(py, group.numbers).reshape([group.points, width])?;
        Ok((code, new_offsets(py, &group.rows), coordinates, offsets))
    };
    Ok((layer.0.features().len(), all.filter(|it| it.0.points > 0).map(convert).collect::<PyResult<_>>()?))
}

/// One boolean for each pair of positions.
#[pyfunction]
pub(crate) fn combine_rows(
    py: Python,
    operation: &str,
    layers: (Shape, Shape),
    pairs: (Offsets, Offsets),
    options: Options,
) -> PyResult<Shape> {
    let (operation, (a, b), (first, second)) = (choice("operation", operation, OPERATIONS)?, layers, pairs);
    let pairs: Vec<_> =
        positions(&first)?.into_iter().zip(positions(&second)?).map(<[usize; 2]>::from).collect();
    operate(py, || shape::rows::combine_rows(operation, &a.0, &b.0, &pairs, &options.0)).map(Shape)
}

/// The rows, and for each the position of its feature in either layer, or -1.
#[pyfunction]
pub(crate) fn overlay_rows<'py>(
    py: Python<'py>,
    a: Shape,
    b: Shape,
    how: &str,
    options: Options,
) -> PyResult<(Shape, NewOffsets<'py>, NewOffsets<'py>)> {
    let how = choice("overlay", how, HOWS)?;
    let (shapes, rows) = operate(py, || shape::rows::overlay_rows(&a.0, &b.0, how, &options.0))?;
    let side = |of: fn(&polysect::layers::Row) -> Option<usize>| {
        PyArray1::from_iter(py, rows.iter().map(|row| of(row).map_or(-1, |at| at as i64)))
    };
    Ok((Shape(shapes), side(|row| row.a), side(|row| row.b)))
}

#[pyfunction]
pub(crate) fn clip_rows(
    py: Python,
    layer: Shape,
    mask: Shape,
    outside: bool,
    options: Options,
) -> PyResult<Shape> {
    operate(py, || shape::rows::clip_rows(&layer.0, &mask.0, outside, &options.0)).map(Shape)
}

/// `groups` has a number below `count` for each feature. A region counts as one.
#[pyfunction]
pub(crate) fn dissolve_rows(
    py: Python,
    shapes: Vec<Shape>,
    groups: Offsets,
    count: usize,
    options: Options,
) -> PyResult<Shape> {
    let groups = positions(&groups)?;
    operate(py, || shape::rows::dissolve_groups(all(&shapes), &groups, count, &options.0)).map(Shape)
}

#[pyfunction]
pub(crate) fn clean(py: Python, layer: Shape, gap: f64, keeper: &str, options: Options) -> PyResult<Shape> {
    use polysect::layers::Keeper::{First, Largest, Last, LongestBorder, Smallest};
    let keepers = [
        ("longest_border", LongestBorder),
        ("largest", Largest),
        ("smallest", Smallest),
        ("first", First),
        ("last", Last),
    ];
    let keeper = choice("keeper", keeper, &keepers)?;
    operate(py, || layer.0.clean(gap, keeper, &options.0)).map(Shape)
}

#[pyfunction]
pub(crate) fn simplify(py: Python, shape: Shape, distance: f64, options: Options) -> PyResult<Shape> {
    operate(py, || shape.0.simplify(distance, &options.0)).map(Shape)
}
