//! Errors as exceptions.

use std::ffi::CString;

use polysect::{EvaluationError, Fault, convex, io, partition, planar, polysolid};
use pyo3::create_exception;
use pyo3::exceptions::{PyRuntimeWarning, PyValueError};
use pyo3::prelude::*;

create_exception!(polysect, Error, PyValueError, "Input that has no result.");
create_exception!(polysect, NotClosedError, Error, "A mesh encloses nothing.");
create_exception!(polysect, NotConvexError, Error, "An operand of the convex engine is not convex.");
create_exception!(polysect, UnboundedError, Error, "A region or a mesh cannot hold an unbounded result.");
create_exception!(polysect, FormatError, Error, "A file breaks its format's rules, or cannot hold a shape.");
create_exception!(polysect, InvalidResultWarning, PyRuntimeWarning, "Rounding left faults in a mesh.");

pub(crate) enum Failure {
    Library(polysect::Error),
    Usage(String),
}

pub(crate) type Outcome<T> = Result<T, Failure>;

pub(crate) fn misuse<T>(message: impl Into<String>) -> Outcome<T> {
    Err(Failure::Usage(message.into()))
}

impl<E: Into<polysect::Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::Library(error.into())
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        use polysect::Error::*;
        let error = match failure {
            Failure::Usage(message) => return Error::new_err(message),
            Failure::Library(error) => error,
        };
        let message = error.to_string();
        match error {
            Partition(partition::Error::NotClosed { .. }) | Polysolid(polysolid::Error::NotClosed { .. }) => {
                NotClosedError::new_err(message)
            }
            Planar(planar::Error::Evaluation(EvaluationError::Unbounded))
            | Partition(partition::Error::Evaluation(EvaluationError::Unbounded))
            | Polysolid(polysolid::Error::Unbounded) => UnboundedError::new_err(message),
            Convex(convex::Error::Operand { flaw, .. })
                if !matches!(flaw, convex::Flaw::NotFinite { .. }) =>
            {
                NotConvexError::new_err(message)
            }
            Io(io::Error::Io(error)) => error.into(),
            Io(_) => FormatError::new_err(message),
            _ => Error::new_err(message),
        }
    }
}

pub(crate) fn warn_of(py: Python, faults: &[Fault<3>]) -> PyResult<()> {
    let Some(first) = faults.first() else { return Ok(()) };
    let message = format!("rounding left the result invalid in {} places; the first: {first}", faults.len());
    PyErr::warn(py, &py.get_type::<InvalidResultWarning>(), &CString::new(message)?, 3)
}
