//! Hulls and separation.

use numpy::PyUntypedArrayMethods;
use polysect::convex::{self, ConvexPolygon, ConvexPolyhedron, Separation};
use pyo3::prelude::*;

use crate::arrays::{Points, points};
use crate::options::Options;
use crate::shape::Shape;
use crate::threads::run;

#[pyfunction]
pub(crate) fn hull(py: Python, cloud: Points, options: Options) -> PyResult<Shape> {
    if cloud.shape()[1] == 2 {
        let cloud = points(&cloud)?;
        run(py, || Ok(ConvexPolygon::from_points(&cloud)?.to_region().into()))
    } else {
        let cloud = points(&cloud)?;
        run(py, || Ok(ConvexPolyhedron::from_points(&cloud)?.to_mesh(&options.convex())?.into()))
    }
}

/// The plane, the point and the dimension of the contact, as far as there are any.
type Proof = (Option<Vec<f64>>, Option<Vec<f64>>, Option<usize>);

fn proof<const D: usize>(py: Python, a: &Points, b: &Points) -> PyResult<Proof> {
    let (a, b) = (points::<D>(a)?, points(b)?);
    Ok(match run(py, || Ok(convex::separate(&a, &b)?))? {
        Separation::Apart { plane, .. } => {
            (plane.map(|plane| [&plane.normal[..], &[plane.offset]].concat()), None, None)
        }
        Separation::Meeting { point, dimension, .. } => (None, Some(point.to_vec()), Some(dimension)),
    })
}

#[pyfunction]
pub(crate) fn separate(py: Python, a: Points, b: Points) -> PyResult<Proof> {
    if a.shape()[1] == 2 { proof::<2>(py, &a, &b) } else { proof::<3>(py, &a, &b) }
}
