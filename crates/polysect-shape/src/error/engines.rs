//! The class and the advice that each crate's errors get.

#[cfg(feature = "convex")]
use polysect_convex as convex;
use polysect_geometry::{EvaluationError, ShapeError, SyntaxError};

use super::{Error, ErrorKind};

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::of(ErrorKind::Io(error.kind()), error)
    }
}

impl From<polysect_spatial::Stopped> for Error {
    fn from(error: polysect_spatial::Stopped) -> Self {
        Self::of(ErrorKind::Stopped, error)
    }
}

impl From<ShapeError> for Error {
    fn from(error: ShapeError) -> Self {
        Self::of(ErrorKind::Input, error)
    }
}

impl From<SyntaxError> for Error {
    fn from(error: SyntaxError) -> Self {
        Self::of(ErrorKind::Input, error)
    }
}

impl From<EvaluationError> for Error {
    fn from(error: EvaluationError) -> Self {
        Self::of(
            if error == EvaluationError::Unbounded { ErrorKind::Unbounded } else { ErrorKind::Input },
            error,
        )
    }
}

impl From<polysect_topology::Error> for Error {
    fn from(error: polysect_topology::Error) -> Self {
        Self::of(ErrorKind::Input, error)
    }
}

#[cfg(feature = "planar")]
impl From<polysect_planar::Error> for Error {
    fn from(error: polysect_planar::Error) -> Self {
        match error {
            polysect_planar::Error::Evaluation(error) => error.into(),
            polysect_planar::Error::Internal(_) => Self::of(ErrorKind::Internal, error),
            _ => Self::of(ErrorKind::Input, error),
        }
    }
}

impl Error {
    /// What stands for the name of an operand that has none.
    pub(crate) fn numbered(operand: usize) -> String {
        format!("operand {operand}")
    }

    /// An error of the 3D engine, with names where that numbers operands.
    #[cfg(feature = "partition")]
    pub(crate) fn of_partition(error: polysect_partition::Error, name: impl Fn(usize) -> String) -> Self {
        use polysect_geometry::show_point;
        use polysect_partition::Error::{Evaluation, Internal, NotClosed, NotFinite, NotSimple, Overflow};
        let own = match &error {
            NotClosed { operand, edges, from, to, .. } => {
                let (name, from, to) = (name(*operand), show_point(from), show_point(to));
                let message = format!(
                    "{name} is not closed: {edges} edges have no matching face on their other side\n  \
                     the first runs from {from} to {to}"
                );
                Self::new(ErrorKind::NotClosed, message)
                    .advise("<repair> closes it, and [partition] accepts open surfaces")
            }
            NotFinite { operand, point, .. } => {
                Self::input(format!("the vertex {} is not finite", show_point(point))).about(name(*operand))
            }
            Overflow { .. } => Self::overflow(&error),
            NotSimple => Self::input(&error).advise("leave out <assume_simple>"),
            Evaluation(error) => return error.clone().into(),
            Internal(_) => Self::new(ErrorKind::Internal, &error),
            _ => Self::input(&error),
        };
        own.because(error)
    }

    /// The same for the convex engine.
    #[cfg(feature = "convex")]
    pub(crate) fn of_convex(error: convex::Error, name: impl Fn(usize) -> String) -> Self {
        use convex::Flaw::{NotFinite, ReflexCorner, ReflexEdge};
        let own = match &error {
            convex::Error::Operand { operand, flaw, .. } => {
                let message = format!("{} {flaw}", name(*operand));
                match flaw {
                    NotFinite { .. } => Self::input(message),
                    ReflexEdge { .. } | ReflexCorner { .. } => Self::new(ErrorKind::NotConvex, message).advise(
                        "leave out <engine> to use the shape as it is, or raise <tolerance> to use its hull",
                    ),
                    _ => Self::new(ErrorKind::NotConvex, message),
                }
            }
            convex::Error::Overflow { .. } => Self::overflow(&error),
            _ => Self::input(&error),
        };
        own.because(error)
    }

    fn overflow(error: impl std::fmt::Display) -> Self {
        Self::input(format!("{error}, which STL and GLB use")).advise("OBJ and 3MF hold 64 bits")
    }
}

#[cfg(feature = "partition")]
impl From<polysect_partition::Error> for Error {
    fn from(error: polysect_partition::Error) -> Self {
        Self::of_partition(error, Self::numbered)
    }
}

#[cfg(feature = "convex")]
impl From<convex::Error> for Error {
    fn from(error: convex::Error) -> Self {
        Self::of_convex(error, Self::numbered)
    }
}

#[cfg(feature = "polysolid")]
impl From<polysect_polysolid::Error> for Error {
    fn from(error: polysect_polysolid::Error) -> Self {
        match error {
            polysect_polysolid::Error::NotClosed { .. } => Self::of(ErrorKind::NotClosed, error),
            polysect_polysolid::Error::Unbounded => Self::of(ErrorKind::Unbounded, error),
            _ => Self::of(ErrorKind::Input, error),
        }
    }
}

#[cfg(feature = "offset")]
impl From<polysect_offset::Error> for Error {
    fn from(error: polysect_offset::Error) -> Self {
        use polysect_offset::Error::{Convex, EmptyTool, Internal, Partition, Planar, TooFine};
        match error {
            Partition(error) => error.into(),
            Planar(error) => error.into(),
            Convex(error) => error.into(),
            TooFine(_) => Self::of(ErrorKind::Input, error).advise("raise <accuracy>"),
            EmptyTool => Self::of(ErrorKind::Unbounded, error),
            Internal(_) => Self::of(ErrorKind::Internal, error),
            _ => Self::of(ErrorKind::Input, error),
        }
    }
}

#[cfg(feature = "repair")]
impl From<polysect_repair::Error> for Error {
    fn from(error: polysect_repair::Error) -> Self {
        match error {
            polysect_repair::Error::Partition(error) => error.into(),
            polysect_repair::Error::Internal(_) => Self::of(ErrorKind::Internal, error),
            _ => Self::of(ErrorKind::Input, error),
        }
    }
}

#[cfg(feature = "model")]
impl From<polysect_model::Error> for Error {
    fn from(error: polysect_model::Error) -> Self {
        use polysect_model::Error::{
            Convex, CrossesAxis, Invalid, NoFont, NotClosed, Offset, Partition, Planar, TooLarge,
        };
        match error {
            Partition(error) => Self::of_partition(error, |_| "a mesh of the model".to_owned()),
            Planar(error) => error.into(),
            Convex(error) => error.into(),
            Offset(error) => error.into(),
            Invalid { ref faults, .. } => Self::invalid(faults).because(error),
            NotClosed => Self::of(ErrorKind::NotClosed, error),
            NoFont => Self::of(ErrorKind::Input, error).advise(
                "install Liberation Sans (on Debian, fonts-liberation), or name a font's file with <font>",
            ),
            CrossesAxis => Self::of(ErrorKind::Input, error).advise("[split] cuts it at the axis"),
            TooLarge => Self::of(ErrorKind::Input, error).advise("ask for fewer segments or slices"),
            _ => Self::of(ErrorKind::Input, error),
        }
    }
}

#[cfg(feature = "layers")]
impl From<polysect_layers::Error> for Error {
    fn from(error: polysect_layers::Error) -> Self {
        match error {
            polysect_layers::Error::Planar(error) => error.into(),
            _ => Self::of(ErrorKind::Input, error),
        }
    }
}

#[cfg(feature = "io")]
impl From<polysect_io::Error> for Error {
    fn from(error: polysect_io::Error) -> Self {
        match error {
            polysect_io::Error::Io(error) => error.into(),
            polysect_io::Error::SeveralLayers(_) => {
                Self::of(ErrorKind::Input, error).advise("choose one with <layer>")
            }
            polysect_io::Error::Import { .. } => {
                Self::of(ErrorKind::Format, error).advise("<library> names a further folder to import from")
            }
            _ => Self::of(ErrorKind::Format, error),
        }
    }
}
