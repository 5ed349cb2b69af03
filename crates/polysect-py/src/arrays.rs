//! Shapes from flat NumPy arrays, and back.

use numpy::{
    Element, IntoPyArray, PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray1, PyReadonlyArray2,
    PyUntypedArrayMethods,
};
use polysect::layers::{Feature, Layer};
use polysect::shape::Geometry;
use polysect::{Mesh, Precision, Region};
use polysect_spatial::on_this_thread;
use pyo3::prelude::*;

use crate::errors::{Error, raised};
use crate::shape::Shape;

pub(crate) type Points<'py> = PyReadonlyArray2<'py, f64>;
pub(crate) type Offsets<'py> = PyReadonlyArray1<'py, i64>;
pub(crate) type NewPoints<'py> = Bound<'py, PyArray2<f64>>;
pub(crate) type NewOffsets<'py> = Bound<'py, PyArray1<i64>>;

/// A copy, since other threads may change the array once the interpreter's lock is released.
pub(crate) fn points<const D: usize>(array: &Points) -> PyResult<Vec<[f64; D]>> {
    rows(array).map(<[_]>::to_vec)
}

fn rows<'a, T: Element, const D: usize>(array: &'a PyReadonlyArray2<T>) -> PyResult<&'a [[T; D]]> {
    if array.shape()[1] != D || !array.is_c_contiguous() {
        return Err(Error::new_err(format!(
            "expected points with {D} coordinates, but they have {}",
            array.shape()[1]
        )));
    }
    Ok(array.as_slice()?.as_chunks().0)
}

pub(crate) fn positions<T: TryFrom<i64>>(array: &Offsets) -> PyResult<Vec<T>> {
    let position =
        |&at: &i64| at.try_into().map_err(|_| Error::new_err(format!("the index {at} is out of range")));
    array.as_slice()?.iter().map(position).collect()
}

pub(crate) fn new_points<const D: usize>(py: Python<'_>, points: Vec<[f64; D]>) -> PyResult<NewPoints<'_>> {
    let count = points.len();
    points.into_flattened().into_pyarray(py).reshape([count, D])
}

pub(crate) fn new_offsets<'py>(py: Python<'py>, offsets: &[usize]) -> NewOffsets<'py> {
    PyArray1::from_iter(py, offsets.iter().map(|&at| at as i64))
}

/// A list of points, for a hull.
#[pyfunction]
pub(crate) fn cloud(array: Points) -> PyResult<Shape> {
    let is_flat = array.shape()[1] == 2;
    Ok(Shape::new(if is_flat {
        Geometry::Points2(points(&array)?)
    } else {
        Geometry::Points3(points(&array)?)
    }))
}

/// Open lines, which `offsets` divides the points into.
#[pyfunction]
pub(crate) fn paths(coordinates: Points, offsets: Offsets) -> PyResult<Shape> {
    let (coordinates, offsets): (_, Vec<usize>) = (points(&coordinates)?, positions(&offsets)?);
    let paths = offsets.windows(2).map(|ends| coordinates.get(ends[0]..ends[1]).map(<[_]>::to_vec));
    let paths = paths
        .collect::<Option<_>>()
        .ok_or_else(|| Error::new_err("the offsets of the paths are out of range"))?;
    Ok(Shape::new(Layer::from_iter([Feature::of_paths(paths, Vec::new())])))
}

/// `features` divides the polygons as `polygons` divides the rings.
#[pyfunction]
pub(crate) fn regions(
    coordinates: Points,
    rings: Offsets,
    polygons: Offsets,
    features: Offsets,
) -> PyResult<Vec<Shape>> {
    let whole = Region::from_parts(points(&coordinates)?, positions(&rings)?, positions(&polygons)?)
        .map_err(raised)?;
    let features: Vec<usize> = positions(&features)?;
    if features == [0, whole.polygon_count()] {
        return Ok(vec![Shape::new(whole)]);
    }
    let mut polygons = whole.polygons();
    let next = |ends: &[usize]| {
        Shape::new(polygons.by_ref().take(ends[1].saturating_sub(ends[0])).collect::<Region>())
    };
    Ok(features.windows(2).map(next).collect())
}

/// The arguments of [`regions`].
#[pyfunction]
pub(crate) fn region_arrays(
    py: Python<'_>,
    shapes: Vec<Shape>,
) -> PyResult<(NewPoints<'_>, NewOffsets<'_>, NewOffsets<'_>, NewOffsets<'_>)> {
    let (mut whole, mut features) = (Region::new(), vec![0]);
    for shape in &shapes {
        whole.append(&*shape.ready(py)?.region().map_err(raised)?);
        features.push(whole.polygon_count());
    }
    let [rings, polygons, features] =
        [whole.ring_offsets(), whole.polygon_offsets(), &features].map(|at| new_offsets(py, at));
    Ok((new_points(py, whole.coordinates().to_vec())?, rings, polygons, features))
}

/// Meshes often come in 32 bits, and are too large to be widened by NumPy first.
#[derive(FromPyObject)]
pub(crate) enum Vertices<'py> {
    Double(Points<'py>),
    Single(PyReadonlyArray2<'py, f32>),
}

#[derive(FromPyObject)]
pub(crate) enum Indices<'py> {
    Long(Offsets<'py>),
    Short(PyReadonlyArray1<'py, i32>),
}

impl Indices<'_> {
    fn in_rows<const N: usize>(&self) -> PyResult<Vec<[u32; N]>> {
        match self {
            Self::Long(array) => narrowed(array.as_slice()?),
            Self::Short(array) => narrowed(array.as_slice()?),
        }
    }
}

fn narrowed<T: Copy + Into<i64>, const N: usize>(indices: &[T]) -> PyResult<Vec<[u32; N]>> {
    let is_wrong = |&at: &T| at.into() as u64 > u32::MAX.into();
    // A fold is vectorised, and a search is not.
    if indices.iter().fold(false, |any, at| any | is_wrong(at))
        && let Some(&at) = indices.iter().find(|at| is_wrong(at))
    {
        return Err(Error::new_err(format!("the index {} is out of range", at.into())));
    }
    Ok(indices.as_chunks().0.iter().map(|row: &[T; N]| row.map(|at| at.into() as u32)).collect())
}

/// Without the offsets of loops and faces, all faces are triangles.
#[pyfunction]
pub(crate) fn mesh(
    vertices: Vertices,
    indices: Indices,
    offsets: Option<(Offsets, Offsets)>,
) -> PyResult<Shape> {
    let (vertices, stored) = match vertices {
        Vertices::Double(array) => (points(&array)?, Precision::Double),
        Vertices::Single(array) => {
            (rows(&array)?.iter().map(|row| row.map(f64::from)).collect(), Precision::Single)
        }
    };
    let mesh = on_this_thread(|| {
        PyResult::Ok(match offsets {
            Some((loops, faces)) => {
                let corners = indices.in_rows::<1>()?.into_flattened();
                Mesh::from_parts(vertices, corners, positions(&loops)?, positions(&faces)?)
            }
            None => Mesh::from_triangles(vertices, indices.in_rows()?),
        })
    })?;
    Ok(Shape(Shape::new(mesh.map_err(raised)?).0.stored_as(stored)))
}

type MeshArrays<'py> = (NewPoints<'py>, NewOffsets<'py>, Option<(NewOffsets<'py>, NewOffsets<'py>)>);

/// The arguments of [`mesh`].
#[pyfunction]
pub(crate) fn mesh_arrays(py: Python<'_>, shape: Shape) -> PyResult<MeshArrays<'_>> {
    let shape = shape.ready(py)?;
    let mesh = shape.mesh().map_err(raised)?;
    let indices = PyArray1::from_iter(py, mesh.indices().iter().map(|&index| index.into()));
    let offsets = mesh.offsets().map(|both| both.map(|at| new_offsets(py, at)).into());
    Ok((new_points(py, mesh.coordinates().to_vec())?, indices, offsets))
}
