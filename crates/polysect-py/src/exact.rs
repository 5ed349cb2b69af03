//! Polysolids, and the rational numbers that they take and give.

use polysect::polysolid::{self, Exact, Hyperplane, Polysolid, Rational};
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyType};

use crate::errors::{Error, Outcome, misuse};
use crate::options::Options;
use crate::shape::{Made, Shape};
use crate::subdivisions::code;
use crate::threads::run;

/// An `int`, a `float` or a `Fraction`. Integers pass as hexadecimal, whose length Python does not limit.
#[derive(Clone)]
pub(crate) struct Number(pub Rational);

impl Exact for Number {
    fn exact(&self) -> Result<Rational, polysolid::Error> {
        Ok(self.0.clone())
    }
}

impl FromPyObject<'_, '_> for Number {
    type Error = PyErr;

    fn extract(object: Borrowed<PyAny>) -> PyResult<Self> {
        if !object.hasattr("denominator")? {
            return Ok(Self(object.extract::<f64>()?.exact().map_err(crate::errors::Failure::from)?));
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
fn parts(row: &[Number]) -> Outcome<(&[Number], Number)> {
    row.split_last().map_or_else(
        || misuse("a row needs a normal and an offset"),
        |(offset, normal)| Ok((normal, offset.clone())),
    )
}

pub(crate) fn hyperplane(row: &[Number]) -> Outcome<Hyperplane> {
    let (normal, offset) = parts(row)?;
    Ok(Hyperplane::new(normal, offset)?)
}

pub(crate) fn in_floats(shape: &Polysolid, options: Options) -> Outcome<Made> {
    Ok(match shape.dimension() {
        2 => polysolid::to_region(shape)?.into(),
        3 => polysolid::to_mesh(shape, &options.partition())?.into(),
        other => return misuse(format!("only 2D and 3D shapes can be rounded, and this is {other}D")),
    })
}

fn ask<T: Send>(
    py: Python,
    shape: &Shape,
    question: impl FnOnce(Polysolid) -> Outcome<T> + Send,
) -> PyResult<T> {
    run(py, || question(shape.exact(Options::default())?))
}

#[pyfunction]
pub(crate) fn to_polysolid(py: Python, shape: Shape, options: Options) -> PyResult<Shape> {
    run(py, || Ok(shape.exact(options)?.into()))
}

#[pyfunction]
pub(crate) fn rounded(py: Python, shape: Shape, options: Options) -> PyResult<Shape> {
    ask(py, &shape, |shape| in_floats(&shape, options))?.delivered(py)
}

#[pyfunction]
pub(crate) fn from_half_spaces(py: Python, dimension: usize, rows: Vec<Row>) -> PyResult<Shape> {
    run(py, || {
        let halves = rows.iter().map(|row| parts(row)).collect::<Outcome<Vec<_>>>()?;
        Ok(Polysolid::from_half_spaces(dimension, halves)?.into())
    })
}

#[pyfunction]
pub(crate) fn cuboid(py: Python, corner: Row, opposite: Row) -> PyResult<Shape> {
    run(py, || Ok(Polysolid::cuboid(&corner, &opposite)?.into()))
}

#[pyfunction]
pub(crate) fn simplex(py: Python, vertices: Vec<Row>) -> PyResult<Shape> {
    run(py, || Ok(Polysolid::simplex(&vertices)?.into()))
}

#[pyfunction]
pub(crate) fn from_polyfaces(
    py: Python,
    dimension: usize,
    colour: bool,
    faces: Vec<(Row, Shape)>,
) -> PyResult<Shape> {
    run(py, || {
        let faces =
            faces.iter().map(|(plane, face)| Ok((hyperplane(plane)?, face.exact(Options::default())?)));
        Ok(Polysolid::from_polyfaces(dimension, colour, faces.collect::<Outcome<Vec<_>>>()?)?.into())
    })
}

#[pyfunction]
pub(crate) fn polyfaces(py: Python, shape: Shape) -> PyResult<Vec<(Row, Shape)>> {
    let listed = |(plane, face): (Hyperplane, Polysolid)| {
        (row(plane.normal().into_iter().chain([plane.offset()])), face.into())
    };
    ask(py, &shape, |shape| Ok(shape.polyfaces().map(listed).collect()))
}

#[pyfunction]
pub(crate) fn transformed(py: Python, shape: Shape, matrix: Vec<Row>, shift: Row) -> PyResult<Shape> {
    ask(py, &shape, |shape| Ok(shape.transformed(&matrix, &shift)?.into()))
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
