//! One error for all operations, in a few classes, with the operands' names and advice.
#![cfg_attr(not(feature = "solids"), allow(dead_code, reason = "each engine's errors need some of it"))]

mod engines;

use std::fmt::{self, Display};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use polysect_geometry::Fault;

/// The result of an operation.
pub type Result<T> = std::result::Result<T, Error>;

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The operands or options have no result, for a reason that no other class names.
    Input,
    /// A mesh encloses nothing.
    NotClosed,
    /// An operand of the convex engine is not convex.
    NotConvex,
    /// A region or a mesh cannot hold an unbounded shape.
    Unbounded,
    /// Rounding left the result invalid, and faults were not accepted.
    InvalidResult,
    /// A file breaks its format's rules, or the format cannot hold a shape.
    Format,
    /// The system cannot read or write a file.
    Io(std::io::ErrorKind),
    /// The call was [stopped](polysect_spatial::Watch::stop).
    Stopped,
    /// A fault of polysect's own, whatever the input was. Please report it.
    Internal,
}

/// Why an operation has no result, and what to do next.
///
/// The error of every crate of polysect converts to it with `?`, and is then its
/// [`source`](std::error::Error::source).
///
/// ```
/// use polysect_shape::{ErrorKind, Options, Shape, boolean};
/// use polysect_geometry::{Mesh, Operation};
///
/// let triangle = Mesh::from_polygons([[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], [[0, 1, 2]])?;
/// let sheet = Shape::from(triangle).named("the sheet");
/// let error = boolean(Operation::Union, [&sheet], &Options::default()).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::NotClosed);
/// assert!(error.to_string().starts_with("the sheet is not closed"));
/// # Ok::<(), polysect_shape::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    /// It names an option as `<option>` and an operation as `[operation]`, for each caller to spell.
    advice: Option<&'static str>,
    source: Option<Arc<dyn std::error::Error + Send + Sync>>,
    faults: Vec<Fault>,
}

impl Error {
    /// An error without advice.
    pub fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self { kind, message: message.to_string(), advice: None, source: None, faults: Vec::new() }
    }

    /// Runs work, and gives a panic in it as an error of the kind [`Internal`](ErrorKind::Internal).
    ///
    /// This is for the border to another language, which a panic must not cross.
    pub fn catching<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
        catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|cause| {
            if cause.is::<polysect_spatial::Stopped>() {
                return Err(polysect_spatial::Stopped.into());
            }
            let text = cause.downcast_ref::<String>().map(String::as_str).or(cause.downcast_ref().copied());
            let message = format!(
                "{}; this is a bug in polysect, so please report it with the input",
                text.unwrap_or("a panic")
            );
            Err(Self::new(ErrorKind::Internal, message))
        })
    }

    /// With the text of its source.
    fn of(kind: ErrorKind, source: impl std::error::Error + Send + Sync + 'static) -> Self {
        Self::new(kind, &source).because(source)
    }

    fn because(self, source: impl std::error::Error + Send + Sync + 'static) -> Self {
        Self { source: Some(Arc::new(source)), ..self }
    }

    /// Refuses a result that has faults.
    pub(crate) fn require_valid(faults: &[Fault]) -> Result<()> {
        if faults.is_empty() { Ok(()) } else { Err(Self::invalid(faults)) }
    }

    fn invalid(faults: &[Fault]) -> Self {
        Self { faults: faults.to_vec(), ..Self::new(ErrorKind::InvalidResult, describe(faults)) }
    }

    pub(crate) fn input(message: impl Display) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn advise(self, advice: &'static str) -> Self {
        Self { advice: Some(advice), ..self }
    }

    /// Says first which file or operand it is about.
    pub(crate) fn about(self, subject: impl Display) -> Self {
        Self { message: format!("{subject}: {}", self.message), ..self }
    }

    /// Its class.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Its text without the advice, for a caller that gives its own.
    pub fn reason(&self) -> &str {
        &self.message
    }

    /// Where the result is not valid, if the kind is [`InvalidResult`](ErrorKind::InvalidResult).
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }

    /// Its text, with the options and operations in the advice spelled as the caller's users type them.
    pub fn spelled(&self, option: impl Fn(&str) -> String, operation: impl Fn(&str) -> String) -> String {
        let Some(mut advice) = self.advice else { return self.message.clone() };
        let mut text = format!("{}\n  ", self.message);
        while let Some((before, rest)) = advice.split_once(['<', '['])
            && let Some((name, after)) = rest.split_once(['>', ']'])
        {
            text += before;
            text += &if advice[before.len()..].starts_with('<') { option(name) } else { operation(name) };
            advice = after;
        }
        text + advice
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let quoted = |name: &str| format!("`{name}`");
        f.write_str(&self.spelled(quoted, quoted))
    }
}

/// Errors are equal if they have one kind and one text.
impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        (self.kind, &self.message, self.advice) == (other.kind, &other.message, other.advice)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.source.as_deref().map(|source| source as _)
    }
}

/// The words for the faults that rounding left in a result.
pub(crate) fn describe(faults: &[Fault]) -> String {
    match faults {
        [only] => format!("rounding left the result invalid, and it could not be repaired: {only}"),
        _ => format!(
            "rounding left the result invalid in {} places that could not be repaired{}",
            faults.len(),
            faults.first().map(|first| format!("\n  the first: {first}")).unwrap_or_default()
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_is_an_internal_error() {
        let error = Error::catching::<()>(|| panic!("no face {}", 1 + 6)).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Internal && error.to_string().starts_with("no face 7; this is a bug")
        );
    }
}
