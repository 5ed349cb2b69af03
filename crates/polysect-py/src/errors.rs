//! Errors as exceptions, faults as warnings, and notes as log records.

use std::ffi::CString;
use std::fmt::Display;

use polysect::shape::{self, ErrorKind, Outcome};
use pyo3::create_exception;
use pyo3::exceptions::{PyRuntimeError, PyRuntimeWarning, PyValueError};
use pyo3::prelude::*;

create_exception!(polysect, Error, PyValueError, "Input that has no result.");
create_exception!(polysect, NotClosedError, Error, "A mesh encloses nothing.");
create_exception!(polysect, NotConvexError, Error, "An operand of the convex engine is not convex.");
create_exception!(polysect, UnboundedError, Error, "A region or a mesh cannot hold an unbounded result.");
create_exception!(polysect, FormatError, Error, "A file breaks its format's rules, or cannot hold a shape.");
create_exception!(
    polysect,
    InvalidResultError,
    Error,
    "Rounding left faults in a mesh, and they were not accepted."
);
create_exception!(
    polysect,
    InvalidResultWarning,
    PyRuntimeWarning,
    "Rounding left faults in a mesh, and they were accepted."
);
create_exception!(
    polysect,
    InternalError,
    PyRuntimeError,
    "A fault of polysect's own. Please report it with the input."
);

pub(crate) fn misuse(message: impl Display) -> shape::Error {
    shape::Error::new(ErrorKind::Input, message)
}

pub(crate) fn raised(error: impl Into<shape::Error>) -> PyErr {
    let error = error.into();
    let message = error.spelled(|option| format!("`{option}=`"), |function| format!("`polysect.{function}`"));
    match error.kind() {
        ErrorKind::NotClosed => NotClosedError::new_err(message),
        ErrorKind::NotConvex => NotConvexError::new_err(message),
        ErrorKind::Unbounded => UnboundedError::new_err(message),
        ErrorKind::Format => FormatError::new_err(message),
        ErrorKind::InvalidResult => InvalidResultError::new_err(message),
        ErrorKind::Internal => InternalError::new_err(message),
        ErrorKind::Io(kind) => std::io::Error::new(kind, message).into(),
        _ => Error::new_err(message),
    }
}

/// Tells an outcome's notes and faults, and gives its value.
pub(crate) fn told<T>(py: Python, outcome: Outcome<T>) -> PyResult<T> {
    let warning = outcome.warning();
    for note in outcome.notes {
        py.import("logging")?.call_method1("getLogger", ("polysect",))?.call_method1("info", (note.text,))?;
    }
    if let Some(warning) = warning {
        PyErr::warn(py, &py.get_type::<InvalidResultWarning>(), &CString::new(warning)?, 3)?;
    }
    Ok(outcome.value)
}
