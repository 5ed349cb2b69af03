//! The handle to a shape, and what it tells about itself.

use polysect::{Counts, shape};
use pyo3::prelude::*;

use crate::options::Options;
use crate::threads::{operate, run, run_small};

#[pyclass(frozen, from_py_object, module = "polysect._native")]
#[derive(Clone)]
pub(crate) struct Shape(pub shape::Shape);

impl Shape {
    pub fn new(shape: impl Into<shape::Shape>) -> Self {
        Self(shape.into())
    }

    /// Its shape, in floats. Faults that rounding left are an error.
    pub fn ready(&self, py: Python) -> PyResult<shape::Shape> {
        if !self.0.is_pending() {
            return Ok(self.0.clone());
        }
        operate(py, || self.0.rounded(&Options::default()))
    }

    /// Works out a figure that needs no rounding, on the calling thread if that is quick.
    fn figure<T: Send>(&self, py: Python, of: fn(&shape::Shape) -> shape::Result<T>) -> PyResult<T> {
        let vertices =
            if self.0.is_kept_exact() { 0 } else { weight(std::slice::from_ref(self), &Options::default()) };
        run_small(py, vertices, || of(&self.0))
    }
}

pub(crate) fn all(shapes: &[Shape]) -> impl Iterator<Item = &shape::Shape> {
    shapes.iter().map(|shape| &shape.0)
}

/// The number of vertices of some shapes, if that tells how long the default 2D engine takes on them.
pub(crate) fn weight(shapes: &[Shape], options: &Options) -> usize {
    let vertices = |shape: &shape::Shape| match (!shape.is_pending()).then(|| shape.geometry()) {
        Some(Ok(shape::Geometry::Region(region))) => region.coordinates().len(),
        Some(Ok(shape::Geometry::Layer(layer))) => {
            layer.features.iter().map(|it| it.coordinates().count()).sum()
        }
        _ => usize::MAX,
    };
    let is_default = options.engine.is_none() && options.target == shape::Target::Memory;
    if is_default { all(shapes).map(vertices).fold(0, usize::saturating_add) } else { usize::MAX }
}

type Rows = Vec<Vec<f64>>;

#[pymethods]
impl Shape {
    /// Meshes are equal if their arrays are, whatever their groups and colours.
    fn __eq__(&self, py: Python, other: &Self) -> PyResult<bool> {
        let (own, other) = (self.ready(py)?, other.ready(py)?);
        Ok(match (own.mesh(), other.mesh()) {
            (Ok(mesh), Ok(other)) => mesh == other,
            _ => own.geometry() == other.geometry(),
        })
    }

    #[getter]
    fn kind(&self) -> &'static str {
        match self.0.dimension() {
            _ if self.0.polysolid().is_some() => "polysolid",
            2 => "region",
            _ => "mesh",
        }
    }

    #[getter]
    fn dimension(&self) -> usize {
        self.0.dimension()
    }

    #[getter]
    fn is_empty(&self, py: Python) -> PyResult<bool> {
        self.figure(py, shape::Shape::is_empty)
    }

    #[getter]
    fn is_bounded(&self) -> bool {
        self.0.polysolid().is_none_or(|exact| exact.is_bounded())
    }

    /// Whether it is known to have no groups, colours or attributes.
    #[getter]
    fn is_plain(&self) -> bool {
        !self.0.is_pending() && matches!(self.0.geometry(), Ok(shape::Geometry::Mesh(_)))
    }

    /// Whether it has features.
    #[getter]
    fn is_layer(&self) -> bool {
        !self.0.is_pending() && matches!(self.0.geometry(), Ok(shape::Geometry::Layer(_)))
    }

    #[getter]
    fn crs(&self) -> Option<&str> {
        Some(self.0.frame()?.crs.as_ref()?.text())
    }

    #[getter]
    fn colour(&self) -> bool {
        self.0.polysolid().is_some_and(|exact| exact.colour())
    }

    fn measure(&self, py: Python) -> PyResult<f64> {
        Ok(self.figure(py, shape::Shape::measure)?.unwrap_or(f64::INFINITY))
    }

    fn surface_area(&self, py: Python) -> PyResult<Option<f64>> {
        let shape = self.ready(py)?;
        run(py, || shape.surface_area())
    }

    fn genus(&self, py: Python) -> PyResult<Option<usize>> {
        let shape = self.ready(py)?;
        run(py, || shape.genus())
    }

    fn bounds(&self, py: Python) -> PyResult<Option<[Vec<f64>; 2]>> {
        self.figure(py, shape::Shape::bounds)
    }

    fn moments(&self, py: Python) -> PyResult<Option<(Vec<f64>, Rows)>> {
        let shape = self.ready(py)?;
        run(py, || Ok(shape.moments()?.map(|moments| (moments.centroid, moments.inertia))))
    }

    fn counts(&self, py: Python) -> PyResult<[usize; 4]> {
        let shape = self.ready(py)?;
        let Counts { vertices, edges, faces, components, .. } = run(py, || shape.counts())?;
        Ok([vertices, edges, faces, components])
    }

    fn faults(&self, py: Python, gap: f64) -> PyResult<Vec<(String, Vec<f64>)>> {
        let faults = operate(py, || self.0.check_with(gap))?;
        Ok(faults.into_iter().map(|fault| (fault.cause.to_string(), fault.place)).collect())
    }

    fn triangulated(&self, py: Python) -> PyResult<Self> {
        operate(py, || self.0.triangulated(&Options::default())).map(Self)
    }
}
