//! The keyword arguments that all operations share.

use polysect::FillRule;
use polysect::Tolerance;
use polysect::shape::{self, Engine, Format, Target};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{Error, FormatError};

pub(crate) struct Options(pub shape::Options);

/// Solids stay exact between calls, and faults are told by a warning.
impl Default for Options {
    fn default() -> Self {
        Self(shape::Options::default().with_accept_faults(true).with_keep_exact(true))
    }
}

pub(crate) fn format(name: &str) -> PyResult<Format> {
    Format::from_name(name).ok_or_else(|| FormatError::new_err(format!("there is no format {name:?}")))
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
        let Self(mut options) = Self::default();
        for (key, value) in object.cast::<PyDict>()?.iter() {
            match key.extract()? {
                "fill" => options.fill = choice("fill rule", value.extract()?, FILLS)?,
                "engine" => options.engine = Some(choice("engine", value.extract()?, ENGINES)?),
                "tolerance" => options.tolerance = value.extract::<Option<f64>>()?.map(Tolerance::Distance),
                "grid_size" => options.grid = value.extract::<Option<f64>>()?.filter(|&size| size != 0.0),
                // The conversions have taken care of it.
                "keep_z" => {}
                "format" => options.target = Target::Format(format(value.extract()?)?),
                "assume_simple" => options.assume_simple = value.is_truthy()?,
                "repair" => options.repair = value.is_truthy()?,
                "triangulate" => options.triangulate = value.is_truthy()?,
                other => return Err(PyTypeError::new_err(format!("unexpected keyword argument {other:?}"))),
            }
        }
        Ok(Self(options))
    }
}
