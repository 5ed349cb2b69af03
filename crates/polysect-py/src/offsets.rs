//! Offsets, hollowing and Minkowski sums.

use polysect::shape::{self, Cap, Join, Style};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::errors::{raised, told};
use crate::options::{Options, choice};
use crate::shape::Shape;
use crate::threads::{operate, run};

const JOINS: &[(&str, Join)] = &[("round", Join::Round), ("mitre", Join::Mitre), ("bevel", Join::Bevel)];
const CAPS: &[(&str, Cap)] = &[("round", Cap::Round), ("flat", Cap::Flat), ("square", Cap::Square)];

/// A style, whose accuracy may be given as the sides of a circle.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Drawing {
    accuracy: Option<f64>,
    sides: Option<u32>,
    join: String,
    mitre_limit: f64,
    cap: String,
    single_sided: bool,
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
    let style = (Style::default().with_accuracy(drawing.accuracy))
        .with_join(choice("join", &drawing.join, JOINS)?)
        .with_mitre_limit(drawing.mitre_limit)
        .with_cap(choice("cap", &drawing.cap, CAPS)?)
        .with_single_sided(drawing.single_sided);
    let each = |(shape, &distance): (&Shape, &f64)| {
        let style = drawing.sides.map_or(style, |sides| style.with_circle_sides(distance, sides));
        shape.0.offset(distance, &style, &options.0)
    };
    // In order, so that the error does not depend on the threads.
    let outcomes = run(py, || Ok(shapes.par_iter().zip(&distances).map(each).collect::<Vec<_>>()))?;
    outcomes.into_iter().map(|outcome| told(py, outcome.map_err(raised)?).map(Shape)).collect()
}

#[pyfunction]
pub(crate) fn hollow(
    py: Python,
    shape: Shape,
    thickness: f64,
    accuracy: Option<f64>,
    options: Options,
) -> PyResult<Shape> {
    operate(py, || shape.0.hollow(thickness, accuracy, &options.0)).map(Shape)
}

#[pyfunction]
pub(crate) fn minkowski(py: Python, a: Shape, b: Shape, erodes: bool, options: Options) -> PyResult<Shape> {
    let operation = if erodes { shape::Shape::erosion } else { shape::Shape::minkowski_sum };
    operate(py, || operation(&a.0, &b.0, &options.0)).map(Shape)
}
