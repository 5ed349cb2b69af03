//! The keyword arguments that all operations share.

use polysect::partition::Tolerance;
use polysect::{FillRule, convex, partition, planar};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::Error;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Engine {
    Decomposition,
    Sweep,
    Partition,
    Convex,
    Polysolid,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Options {
    pub fill: FillRule,
    pub tolerance: Option<f64>,
    pub engine: Option<Engine>,
    assume_simple: bool,
    pub triangulate: bool,
}

pub(crate) fn choice<T: Copy>(what: &str, name: &str, known: &[(&str, T)]) -> PyResult<T> {
    known.iter().find(|entry| entry.0 == name).map(|entry| entry.1).ok_or_else(|| {
        let names: Vec<_> = known.iter().map(|entry| entry.0).collect();
        Error::new_err(format!("there is no {what} {name:?}; use one of {}", names.join(", ")))
    })
}

const FILLS: &[(&str, FillRule)] = &[
    ("auto", FillRule::Auto),
    ("evenodd", FillRule::EvenOdd),
    ("nonzero", FillRule::NonZero),
    ("positive", FillRule::Positive),
    ("negative", FillRule::Negative),
];

const ENGINES: &[(&str, Engine)] = &[
    ("decomposition", Engine::Decomposition),
    ("sweep", Engine::Sweep),
    ("partition", Engine::Partition),
    ("convex", Engine::Convex),
    ("polysolid", Engine::Polysolid),
];

impl FromPyObject<'_, '_> for Options {
    type Error = PyErr;

    fn extract(object: Borrowed<PyAny>) -> PyResult<Self> {
        let mut options = Self::default();
        for (key, value) in object.cast::<PyDict>()?.iter() {
            match key.extract()? {
                "fill" => options.fill = choice("fill rule", value.extract()?, FILLS)?,
                "engine" => options.engine = Some(choice("engine", value.extract()?, ENGINES)?),
                "tolerance" => options.tolerance = value.extract()?,
                "assume_simple" => options.assume_simple = value.is_truthy()?,
                "triangulate" => options.triangulate = value.is_truthy()?,
                other => return Err(PyTypeError::new_err(format!("unexpected keyword argument {other:?}"))),
            }
        }
        Ok(options)
    }
}

impl Options {
    pub fn planar(self) -> planar::Options {
        planar::Options::default().with_fill(self.fill).with_tolerance(self.tolerance.unwrap_or(0.0))
    }

    pub fn partition(self) -> partition::Options {
        partition::Options::default()
            .with_fill(self.fill)
            .with_tolerance(self.tolerance.map_or(Tolerance::Auto, Tolerance::Distance))
            .with_assume_simple(self.assume_simple)
            .with_triangulate(self.triangulate)
    }

    pub fn convex(self) -> convex::Options {
        convex::Options::default()
            .with_fill(self.fill)
            .with_tolerance(self.tolerance)
            .with_triangulate(self.triangulate)
    }
}
