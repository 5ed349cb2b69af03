use polysect_geometry::EvaluationError;

/// The most vertices in the operands or in a result. Ids have 32 bits, and each edge has two ends.
pub(crate) const LIMIT: usize = 1 << 29;

/// Input that has no result.
///
/// ```
/// use polysect_planar::{Error, Options, boolean};
/// use polysect_geometry::{Operation, Region};
///
/// let broken = Region::from_ring([[0.0, 0.0], [1.0, f64::NAN], [1.0, 1.0]]);
/// let outcome = boolean(Operation::Union, [&broken], &Options::default());
/// assert!(matches!(outcome, Err(Error::NotFinite { operand: 0, index: 1, .. })));
/// ```
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A coordinate is a NaN or infinite.
    #[error("point {index} of operand {operand} is not finite: ({}, {})", point[0], point[1])]
    #[non_exhaustive]
    NotFinite {
        /// The operand's position, from 0.
        operand: usize,
        /// The position among its coordinates.
        index: usize,
        /// The coordinates.
        point: [f64; 2],
    },
    /// A coordinate of a path is a NaN or infinite.
    #[error("point {index} of path {path} is not finite")]
    #[non_exhaustive]
    PathNotFinite {
        /// The path's position, from 0.
        path: usize,
        /// The position among its points.
        index: usize,
    },
    /// An expression does not fit the operands.
    #[error(transparent)]
    Evaluation(#[from] EvaluationError),
    /// The options name a grid.
    #[error("the 2D engine rounds to floats, and only the operations on layers round to a grid")]
    Grid,
    /// The tolerance is negative or not finite.
    #[error("the tolerance must be a finite number that is not negative, but is {0}")]
    BadTolerance(f64),
    /// A text is no pattern for a DE-9IM matrix.
    #[error("a pattern has nine letters, each one of `012FT*`, but this is {0:?}")]
    BadPattern(String),
    /// There are more vertices or crossings than indices.
    #[error("the operands pass the limit of {LIMIT} {0}")]
    TooLarge(&'static str),
    /// An invariant of the engine does not hold. No input should cause this.
    #[error("{0}; this is a bug in polysect, so please report it with the input")]
    Internal(&'static str),
}

/// An internal error, unless an invariant holds.
pub(crate) fn require(holds: bool, otherwise: &'static str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Internal(otherwise)) }
}
