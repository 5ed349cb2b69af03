//! The handle to a region, a mesh or a polysolid, and what it tells about itself.

use std::sync::Arc;

use polysect::partition::{self, Outcome as Rounded};
use polysect::polysolid::{self, Polysolid};
use polysect::{Bounds, Fault, Mesh, Moments, Region, planar};
use pyo3::prelude::*;

use crate::errors::{Outcome, misuse, warn_of};
use crate::options::Options;
use crate::threads::run;

#[derive(PartialEq)]
pub(crate) enum Kind {
    Region(Region),
    Mesh(Mesh),
    Exact(Polysolid),
}

#[pyclass(frozen, eq, from_py_object, module = "polysect._native")]
#[derive(Clone, PartialEq)]
pub(crate) struct Shape(pub Arc<Kind>);

/// A result, and the faults that rounding left in it.
pub(crate) struct Made(Shape, Vec<Fault<3>>);

macro_rules! kinds {
    ($($shape:ident => $kind:ident),*) => {$(
        impl From<$shape> for Shape {
            fn from(shape: $shape) -> Self {
                Self(Arc::new(Kind::$kind(shape)))
            }
        }

        impl From<$shape> for Made {
            fn from(shape: $shape) -> Self {
                Self(shape.into(), Vec::new())
            }
        }
    )*};
}
kinds!(Region => Region, Mesh => Mesh, Polysolid => Exact);

impl From<Rounded> for Made {
    fn from(rounded: Rounded) -> Self {
        Self(rounded.mesh.into(), rounded.faults)
    }
}

impl Made {
    pub fn delivered(self, py: Python) -> PyResult<Shape> {
        warn_of(py, &self.1).map(|()| self.0)
    }
}

impl Shape {
    pub fn region(&self) -> Outcome<&Region> {
        if let Kind::Region(region) = &*self.0 { Ok(region) } else { self.is_not("polygons") }
    }

    pub fn mesh(&self) -> Outcome<&Mesh> {
        if let Kind::Mesh(mesh) = &*self.0 { Ok(mesh) } else { self.is_not("a mesh") }
    }

    fn is_not<T>(&self, wanted: &str) -> Outcome<T> {
        misuse(format!("expected {wanted}, but found a {}D {}", self.dimension(), self.kind()))
    }

    pub fn exact(&self, options: Options) -> Outcome<Polysolid> {
        if options.tolerance.is_some_and(|tolerance| tolerance != 0.0) {
            return misuse("polysolids are exact, and take no tolerance");
        }
        Ok(match &*self.0 {
            Kind::Region(region) => Polysolid::from_region(region, options.fill)?,
            Kind::Mesh(mesh) => polysolid::from_mesh(mesh, options.fill)?,
            Kind::Exact(shape) => shape.clone(),
        })
    }
}

pub(crate) fn all<'a, T>(shapes: &'a [Shape], kind: impl Fn(&'a Shape) -> Outcome<T>) -> Outcome<Vec<T>> {
    shapes.iter().map(kind).collect()
}

type Rows = Vec<Vec<f64>>;

fn corners<const D: usize>(bounds: Bounds<D>) -> [Vec<f64>; 2] {
    [bounds.min, bounds.max].map(|corner| corner.coords.as_slice().to_vec())
}

fn listed<const D: usize>(moments: Moments<D>) -> (Vec<f64>, Rows) {
    (
        moments.centroid.coords.as_slice().to_vec(),
        moments.inertia.as_slice().chunks(D).map(<[f64]>::to_vec).collect(),
    )
}

fn described<const D: usize>(faults: Vec<Fault<D>>) -> Vec<(String, Vec<f64>)> {
    faults.iter().map(|fault| (fault.cause.to_string(), fault.place.coords.as_slice().to_vec())).collect()
}

#[pymethods]
impl Shape {
    #[getter]
    fn kind(&self) -> &'static str {
        match *self.0 {
            Kind::Region(_) => "region",
            Kind::Mesh(_) => "mesh",
            Kind::Exact(_) => "polysolid",
        }
    }

    #[getter]
    pub fn dimension(&self) -> usize {
        match &*self.0 {
            Kind::Region(_) => 2,
            Kind::Mesh(_) => 3,
            Kind::Exact(shape) => shape.dimension(),
        }
    }

    #[getter]
    fn is_empty(&self) -> bool {
        match &*self.0 {
            Kind::Region(region) => region.is_empty(),
            Kind::Mesh(mesh) => mesh.is_empty(),
            Kind::Exact(shape) => shape.is_empty(),
        }
    }

    #[getter]
    fn is_bounded(&self) -> bool {
        !matches!(&*self.0, Kind::Exact(shape) if !shape.is_bounded())
    }

    #[getter]
    fn colour(&self) -> bool {
        matches!(&*self.0, Kind::Exact(shape) if shape.colour())
    }

    fn measure(&self, py: Python) -> PyResult<f64> {
        run(py, || {
            Ok(match &*self.0 {
                Kind::Region(region) => region.area(),
                Kind::Mesh(mesh) => mesh.volume(),
                Kind::Exact(shape) => shape.measure().unwrap_or(f64::INFINITY),
            })
        })
    }

    fn bounds(&self) -> Option<[Vec<f64>; 2]> {
        match &*self.0 {
            Kind::Region(region) => region.bounds().map(corners),
            Kind::Mesh(mesh) => mesh.bounds().map(corners),
            Kind::Exact(shape) => shape.bounds(),
        }
    }

    fn moments(&self, py: Python) -> PyResult<Option<(Vec<f64>, Rows)>> {
        run(py, || {
            Ok(match &*self.0 {
                Kind::Region(region) => region.moments().map(listed),
                Kind::Mesh(mesh) => mesh.moments().map(listed),
                Kind::Exact(shape) => shape.moments().map(|moments| (moments.centroid, moments.inertia)),
            })
        })
    }

    /// Vertices, edges, faces and components, as `polysect info` counts them.
    fn counts(&self, py: Python) -> PyResult<[usize; 4]> {
        run(py, || {
            Ok(match &*self.0 {
                Kind::Region(region) => {
                    let (vertices, polygons) = (region.coordinates().len(), region.polygon_count());
                    [vertices, vertices, polygons, polygons]
                }
                Kind::Mesh(mesh) => {
                    [mesh.coordinates().len(), mesh.edge_count(), mesh.face_count(), mesh.component_count()]
                }
                Kind::Exact(shape) => {
                    let polysolid::Counts { vertices, edges, faces, components, .. } = shape.counts();
                    [vertices, edges, if shape.dimension() == 2 { components } else { faces }, components]
                }
            })
        })
    }

    fn faults(&self, py: Python) -> PyResult<Vec<(String, Vec<f64>)>> {
        run(py, || {
            Ok(match &*self.0 {
                Kind::Region(region) => described(planar::check(region)?),
                Kind::Mesh(mesh) => described(partition::check(mesh)?),
                Kind::Exact(_) => Vec::new(),
            })
        })
    }

    fn triangulated(&self, py: Python) -> PyResult<Self> {
        run(py, || {
            let mesh = self.mesh()?;
            Ok(if mesh.as_triangles().is_some() { self.clone() } else { mesh.triangulated().into() })
        })
    }

    fn mended(&self, py: Python) -> PyResult<Self> {
        run(py, || {
            let mut mesh = self.mesh()?.clone();
            mesh.mend();
            Ok(mesh.into())
        })
    }
}
