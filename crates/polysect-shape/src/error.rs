//! One error for all operations, in a few classes, with the operands' names and advice.

use std::fmt::{self, Display};

use polysect_topology::raw::show_point;
use polysect_topology::{EvaluationError, ShapeError, SyntaxError};
use {
    polysect_convex as convex, polysect_partition as partition, polysect_planar as planar,
    polysect_polysolid as polysolid,
};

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
}

/// Why an operation has no result, and what to do next.
///
/// ```
/// use polysect_shape::{ErrorKind, Options, Shape, boolean};
/// use polysect_topology::{Mesh, Operation};
///
/// let triangle = Mesh::from_polygons([[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], [[0, 1, 2]])?;
/// let sheet = Shape::from(triangle).named("the sheet");
/// let error = boolean(Operation::Union, [&sheet], &Options::default()).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::NotClosed);
/// assert!(error.to_string().starts_with("the sheet is not closed"));
/// # Ok::<(), polysect_shape::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    /// It names an option as `<option>` and an operation as `[operation]`, for each caller to spell.
    advice: Option<&'static str>,
}

impl Error {
    /// An error without advice.
    pub fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self { kind, message: message.to_string(), advice: None }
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

    /// An error of the 3D engine, with names where that numbers operands.
    pub fn of_partition(error: partition::Error, name: impl Fn(usize) -> String) -> Self {
        match error {
            partition::Error::NotClosed { operand, edges, from, to, .. } => {
                let (name, from, to) = (name(operand), show_point(&from), show_point(&to));
                let message = format!(
                    "{name} is not closed: {edges} edges have no matching face on their other side\n  \
                     the first runs from {from} to {to}"
                );
                Self::new(ErrorKind::NotClosed, message)
                    .advise("<repair> closes it, and [partition] accepts open surfaces")
            }
            partition::Error::NotFinite { operand, point, .. } => {
                Self::input(format!("the vertex {} is not finite", show_point(&point))).about(name(operand))
            }
            partition::Error::Overflow { .. } => Self::overflow(error),
            partition::Error::NotSimple => Self::input(error).advise("leave out <assume_simple>"),
            partition::Error::Evaluation(EvaluationError::Unbounded) => {
                Self::new(ErrorKind::Unbounded, error)
            }
            _ => Self::input(error),
        }
    }

    /// The same for the convex engine.
    pub(crate) fn of_convex(error: convex::Error, name: impl Fn(usize) -> String) -> Self {
        use convex::Flaw::{NotFinite, ReflexCorner, ReflexEdge};
        match error {
            convex::Error::Operand { operand, flaw, .. } => {
                let message = format!("{} {flaw}", name(operand));
                match flaw {
                    NotFinite { .. } => Self::input(message),
                    ReflexEdge { .. } | ReflexCorner { .. } => Self::new(ErrorKind::NotConvex, message).advise(
                        "leave out <engine> to use the shape as it is, or raise <tolerance> to use its hull",
                    ),
                    _ => Self::new(ErrorKind::NotConvex, message),
                }
            }
            convex::Error::Overflow { .. } => Self::overflow(error),
            _ => Self::input(error),
        }
    }

    fn overflow(error: impl Display) -> Self {
        Self::input(format!("{error}, which STL and GLB use")).advise("OBJ and 3MF hold 64 bits")
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let quoted = |name: &str| format!("`{name}`");
        f.write_str(&self.spelled(quoted, quoted))
    }
}

impl std::error::Error for Error {}

/// What stands for the name of an operand that has none.
pub(crate) fn numbered(operand: usize) -> String {
    format!("operand {operand}")
}

impl From<partition::Error> for Error {
    fn from(error: partition::Error) -> Self {
        Self::of_partition(error, numbered)
    }
}

impl From<planar::Error> for Error {
    fn from(error: planar::Error) -> Self {
        match error {
            planar::Error::Evaluation(EvaluationError::Unbounded) => Self::new(ErrorKind::Unbounded, error),
            _ => Self::input(error),
        }
    }
}

impl From<polysolid::Error> for Error {
    fn from(error: polysolid::Error) -> Self {
        match error {
            polysolid::Error::NotClosed { .. } => Self::new(ErrorKind::NotClosed, error),
            polysolid::Error::Unbounded => Self::new(ErrorKind::Unbounded, error),
            _ => Self::input(error),
        }
    }
}

impl From<polysect_model::Error> for Error {
    fn from(error: polysect_model::Error) -> Self {
        use polysect_model::Error::{CrossesAxis, NotClosed, Partition, Planar, TooLarge};
        match error {
            Partition(error) => Self::of_partition(error, |_| "a mesh of the model".to_owned()),
            Planar(error) => error.into(),
            NotClosed => Self::new(ErrorKind::NotClosed, error),
            CrossesAxis => Self::input(error).advise("[split] cuts it at the axis"),
            TooLarge => Self::input(error).advise("ask for fewer segments or slices"),
            _ => Self::input(error),
        }
    }
}

impl From<polysect_io::Error> for Error {
    fn from(error: polysect_io::Error) -> Self {
        match error {
            polysect_io::Error::Io(error) => error.into(),
            polysect_io::Error::SeveralLayers(_) => Self::input(error).advise("choose one with <layer>"),
            _ => Self::new(ErrorKind::Format, error),
        }
    }
}

impl From<polysect_layers::Error> for Error {
    fn from(error: polysect_layers::Error) -> Self {
        match error {
            polysect_layers::Error::Planar(error) => error.into(),
            _ => Self::input(error),
        }
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::new(ErrorKind::Io(error.kind()), error)
    }
}

impl From<ShapeError> for Error {
    fn from(error: ShapeError) -> Self {
        Self::input(error)
    }
}

impl From<SyntaxError> for Error {
    fn from(error: SyntaxError) -> Self {
        Self::input(error)
    }
}
