//! Polysolids, and the rational numbers that they take and give.

use polysect::polysolid::{self, Exact, Hyperplane, Polysolid, Rational};
use polysect::shape::Result;
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyType};

use crate::errors::{Error, misuse, raised};
use crate::layers::code;
use crate::options::Options;
use crate::shape::Shape;
use crate::threads::{operate, run};

/// An `int`, a `float` or a `Fraction`. Integers pass as hexadecimal, whose length Python does not limit.
#[derive(Clone)]
pub(crate) struct Number(pub Rational);

impl Exact for Number {
    fn exact(&self) -> std::result::Result<Rational, polysolid::Error> {
        Ok(self.0.clone())
    }
}

impl FromPyObject<'_, '_> for Number {
    type Error = PyErr;

    fn extract(object: Borrowed<PyAny>) -> PyResult<Self> {
        if !object.hasattr("denominator")? {
            return Ok(Self(object.extract::<f64>()?.exact().map_err(raised)?));
        }
        let digits =
            |part: &str| object.getattr(part)?.call_method1("__format__", ("x",))?.extract::<String>();
        let text = format!("{}/{}", digits("numerator")?, digits("denominator")?);
        Rational::from_str_radix(&text, 16).map(Self).map_err(|error| Error::new_err(error.to_string()))
    }
}

impl<'py> IntoPyObject<'py> for Number {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let whole = |digits: String| PyType::new::<PyInt>(py).call1((digits, 16));
        let parts =
            (whole(format!("{:x}", self.0.numerator()))?, whole(format!("{:x}", self.0.denominator()))?);
        py.import("fractions")?.call_method1("Fraction", parts)
    }
}

type Row = Vec<Number>;

fn row(numbers: impl IntoIterator<Item = Rational>) -> Row {
    numbers.into_iter().map(Number).collect()
}

/// A normal and an offset.
fn parts(row: &[Number]) -> Result<(&[Number], Number)> {
    let (offset, normal) = row.split_last().ok_or_else(|| misuse("a row needs a normal and an offset"))?;
    Ok((normal, offset.clone()))
}

fn hyperplane(row: &[Number]) -> Result<Hyperplane> {
    let (normal, offset) = parts(row)?;
    Ok(Hyperplane::new(normal, offset)?)
}

fn exact(shape: &Shape) -> Result<&Polysolid> {
    shape.0.polysolid().ok_or_else(|| misuse("expected a polysolid"))
}

fn ask<T: Send>(
    py: Python,
    shape: &Shape,
    question: impl FnOnce(&Polysolid) -> Result<T> + Send,
) -> PyResult<T> {
    run(py, || question(exact(shape)?))
}

#[pyfunction]
pub(crate) fn to_polysolid(py: Python, shape: Shape, options: Options) -> PyResult<Shape> {
    operate(py, || shape.0.to_polysolid(&options)).map(Shape)
}

#[pyfunction]
pub(crate) fn rounded(py: Python, shape: Shape, options: Options) -> PyResult<Shape> {
    operate(py, || shape.0.rounded(&options)).map(Shape)
}

#[pyfunction]
pub(crate) fn from_half_spaces(py: Python, dimension: usize, rows: Vec<Row>) -> PyResult<Shape> {
    run(py, || {
        let halves = rows.iter().map(|row| parts(row)).collect::<Result<Vec<_>>>()?;
        Ok(Shape::new(Polysolid::from_half_spaces(dimension, halves)?))
    })
}

#[pyfunction]
pub(crate) fn cuboid(py: Python, corner: Row, opposite: Row) -> PyResult<Shape> {
    run(py, || Ok(Shape::new(Polysolid::cuboid(&corner, &opposite)?)))
}

#[pyfunction]
pub(crate) fn simplex(py: Python, vertices: Vec<Row>) -> PyResult<Shape> {
    run(py, || Ok(Shape::new(Polysolid::simplex(&vertices)?)))
}

#[pyfunction]
pub(crate) fn from_polyfaces(
    py: Python,
    dimension: usize,
    colour: bool,
    faces: Vec<(Row, Shape)>,
) -> PyResult<Shape> {
    run(py, || {
        let faces = faces.iter().map(|(plane, face)| Ok((hyperplane(plane)?, exact(face)?.clone())));
        Ok(Shape::new(Polysolid::from_polyfaces(dimension, colour, faces.collect::<Result<Vec<_>>>()?)?))
    })
}

#[pyfunction]
pub(crate) fn polyfaces(py: Python, shape: Shape) -> PyResult<Vec<(Row, Shape)>> {
    let listed = |(plane, face): (Hyperplane, Polysolid)| {
        (row(plane.normal().into_iter().chain([plane.offset()])), Shape::new(face))
    };
    ask(py, &shape, |shape| Ok(shape.polyfaces().map(listed).collect()))
}

#[pyfunction]
pub(crate) fn transformed(py: Python, shape: Shape, matrix: Vec<Row>, shift: Row) -> PyResult<Shape> {
    ask(py, &shape, |shape| Ok(Shape::new(shape.transformed(&matrix, &shift)?)))
}

#[pyfunction]
pub(crate) fn vertices(py: Python, shape: Shape) -> PyResult<Vec<Row>> {
    ask(py, &shape, |shape| Ok(shape.vertices().into_iter().map(row).collect()))
}

#[pyfunction]
pub(crate) fn exact_measure(py: Python, shape: Shape) -> PyResult<Option<Number>> {
    ask(py, &shape, |shape| Ok(shape.exact_measure().map(Number)))
}

#[pyfunction]
pub(crate) fn locate_exact(py: Python, shape: Shape, point: Row) -> PyResult<i8> {
    ask(py, &shape, |shape| Ok(code(shape.locate(&point)?)))
}
