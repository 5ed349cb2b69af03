//! Offsets, hollowing and Minkowski sums.

use polysect::shape::{self, Style};
use pyo3::prelude::*;

use crate::errors::told;
use crate::options::{Options, named};
use crate::shape::{Shape, weight};
use crate::threads::{each, operate, run_small};

/// With no more sides to a circle than this, an offset has about as many vertices as its shape, as work goes.
const FEW_SIDES: u32 = 128;

/// A style, whose accuracy may be given as the sides of a circle.
pub(crate) struct Drawing {
    style: Style,
    sides: Option<u32>,
}

impl Drawing {
    pub fn style(&self, distance: f64) -> Style {
        self.sides.map_or(self.style, |sides| self.style.with_circle_sides(distance, sides))
    }

    /// How much work an offset of so many vertices is, counted in vertices of a boolean.
    pub fn weight(&self, vertices: usize) -> usize {
        let is_coarse = self.style.accuracy.is_none() && self.sides.is_none_or(|sides| sides <= FEW_SIDES);
        if is_coarse { vertices.saturating_mul(2) } else { usize::MAX }
    }
}

/// From the accuracy, the sides, the join, the mitre limit, the cap, and whether it is single-sided.
impl FromPyObject<'_, '_> for Drawing {
    type Error = PyErr;

    fn extract(object: Borrowed<PyAny>) -> PyResult<Self> {
        let (accuracy, sides, join, mitre_limit, cap, single_sided): (Option<f64>, _, String, _, String, _) =
            object.extract()?;
        let style = Style::default()
            .with_accuracy(accuracy)
            .with_join(named("join", &join)?)
            .with_mitre_limit(mitre_limit)
            .with_cap(named("cap", &cap)?)
            .with_single_sided(single_sided);
        Ok(Self { style, sides })
    }
}

/// Each shape by its own distance, on all threads.
#[pyfunction]
pub(crate) fn offset(
    py: Python,
    shapes: Vec<Shape>,
    distances: Vec<f64>,
    drawing: Drawing,
    options: Options,
) -> PyResult<Vec<Shape>> {
    let jobs = Vec::from_iter(shapes.iter().zip(distances));
    let offset =
        |&(shape, distance): &(&Shape, f64)| shape.0.offset(distance, &drawing.style(distance), &options);
    let outcomes = run_small(py, drawing.weight(weight(&shapes, &options)), || each(&jobs, offset))?;
    outcomes.into_iter().map(|outcome| told(py, outcome).map(Shape)).collect()
}

#[pyfunction]
pub(crate) fn hollow(
    py: Python,
    shape: Shape,
    thickness: f64,
    accuracy: Option<f64>,
    options: Options,
) -> PyResult<Shape> {
    operate(py, || shape.0.hollow(thickness, accuracy, &options)).map(Shape)
}

#[pyfunction]
pub(crate) fn thicken(
    py: Python,
    shape: Shape,
    thickness: f64,
    accuracy: Option<f64>,
    options: Options,
) -> PyResult<Shape> {
    operate(py, || shape.0.thicken(thickness, accuracy, &options)).map(Shape)
}

#[pyfunction]
pub(crate) fn minkowski(py: Python, a: Shape, b: Shape, erodes: bool, options: Options) -> PyResult<Shape> {
    let operation = if erodes { shape::Shape::erosion } else { shape::Shape::minkowski_sum };
    operate(py, || operation(&a.0, &b.0, &options)).map(Shape)
}
