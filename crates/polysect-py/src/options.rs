//! The keyword arguments that all operations share.

use std::ops::Deref;
use std::str::FromStr;

use polysect::Tolerance;
use polysect::shape::{self, Format, Target};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use strum::VariantNames;

use crate::errors::{Error, FormatError};

pub(crate) struct Options {
    pub shared: shape::Options,
    /// Whether Shapely's geometries are read with their Z and M.
    pub keep_z: bool,
}

impl Deref for Options {
    type Target = shape::Options;

    fn deref(&self) -> &shape::Options {
        &self.shared
    }
}

/// Solids stay exact between calls.
impl Default for Options {
    fn default() -> Self {
        Self { shared: shape::Options::default().with_keep_exact(true), keep_z: false }
    }
}

pub(crate) fn format(name: &str) -> PyResult<Format> {
    Format::from_name(name).ok_or_else(|| FormatError::new_err(format!("there is no format {name:?}")))
}

fn unknown<'a>(what: &str, name: &str, known: impl Iterator<Item = &'a str>) -> PyErr {
    let names = Vec::from_iter(known).join(", ").replace('-', "_");
    Error::new_err(format!("there is no {what} {name:?}; use one of {names}"))
}

/// The variant of an enum by its name, with underscores for the program's hyphens.
pub(crate) fn named<T: FromStr + VariantNames>(what: &str, name: &str) -> PyResult<T> {
    let variant = name.parse().or_else(|_| name.replace('_', "-").parse());
    variant.map_err(|_| unknown(what, name, T::VARIANTS.iter().copied()))
}

pub(crate) fn choice<T: Copy>(what: &str, name: &str, known: &[(&str, T)]) -> PyResult<T> {
    let entry = known.iter().find(|entry| entry.0 == name);
    entry.map(|entry| entry.1).ok_or_else(|| unknown(what, name, known.iter().map(|entry| entry.0)))
}

impl FromPyObject<'_, '_> for Options {
    type Error = PyErr;

    fn extract(object: Borrowed<PyAny>) -> PyResult<Self> {
        let Self { shared: mut options, mut keep_z } = Self::default();
        for (key, value) in object.cast::<PyDict>()?.iter() {
            match key.extract()? {
                "fill" => options.fill = named("fill rule", value.extract()?)?,
                "engine" => options.engine = Some(named("engine", value.extract()?)?),
                "tolerance" if value.eq("auto")? => options.tolerance = Some(Tolerance::Auto),
                "tolerance" => options.tolerance = value.extract::<Option<f64>>()?.map(Tolerance::Distance),
                "grid_size" => options.grid = value.extract::<Option<f64>>()?.filter(|&size| size != 0.0),
                "keep_z" => keep_z = value.is_truthy()?,
                "format" => options.target = Target::Format(format(value.extract()?)?),
                "assume_simple" => options.assume_simple = value.is_truthy()?,
                "repair" => options.repair = value.is_truthy()?,
                "triangulate" => options.triangulate = value.is_truthy()?,
                "accept_faults" => options.accept_faults = value.is_truthy()?,
                other => return Err(PyTypeError::new_err(format!("unexpected keyword argument {other:?}"))),
            }
        }
        Ok(Self { shared: options, keep_z })
    }
}
