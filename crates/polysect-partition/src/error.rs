use polysect_geometry::nalgebra::Point3;
use polysect_geometry::show_point;

/// The most vertices, faces, corners or contacts in one partition: indices keep bits for tags.
pub(crate) const LIMIT: usize = 1 << 29;

/// Input that has no result.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A coordinate is a NaN or infinite.
    #[error("vertex {index} of operand {operand} is not finite: {}", show_point(point))]
    #[non_exhaustive]
    NotFinite {
        /// The operand's position, from 0.
        operand: usize,
        /// The vertex's position in it.
        index: usize,
        /// The coordinates.
        point: Point3<f64>,
    },
    /// An operand encloses nothing, even with equal vertices merged: it has a hole, or a face that
    /// points the other way than its neighbours.
    #[error(
        "operand {operand} is not closed: {edges} edges lack a matching face, the first from {} to {}",
        show_point(from),
        show_point(to)
    )]
    #[non_exhaustive]
    NotClosed {
        /// The operand's position, from 0.
        operand: usize,
        /// How many edges are used more often in one direction than in the other.
        edges: usize,
        /// Where the first starts.
        from: Point3<f64>,
        /// Where it ends.
        to: Point3<f64>,
    },
    /// A chain of near vertices is too long to merge into one, or a cut is too shallow to place its vertex.
    #[error(
        "a vertex's tolerance passes the maximum of {maximum:e} at {}; a maximum of {suggestion:e} would allow it",
        show_point(place)
    )]
    #[non_exhaustive]
    VertexTolerance {
        /// Where.
        place: Point3<f64>,
        /// The maximum that was given.
        maximum: f64,
        /// One that is large enough for this place.
        suggestion: f64,
    },
    /// A face is too warped, or a chain of nearly coplanar faces is too bent to share a plane.
    #[error(
        "a face's tolerance passes the maximum of {maximum:e} at {}; a maximum of {suggestion:e} would allow it",
        show_point(place)
    )]
    #[non_exhaustive]
    FaceTolerance {
        /// Where.
        place: Point3<f64>,
        /// The maximum that was given.
        maximum: f64,
        /// One that is large enough for this place.
        suggestion: f64,
    },
    /// A tolerance is negative or not finite, or a nominal one is above its maximum.
    #[error("tolerances must be finite and not negative, and no nominal one above its maximum")]
    BadTolerance,
    /// A vertex of the result does not fit the precision.
    #[error("the vertex {} overflows 32-bit floats", show_point(point))]
    #[non_exhaustive]
    Overflow {
        /// The vertex.
        point: Point3<f64>,
    },
    /// An expression does not fit the operands.
    #[error(transparent)]
    Evaluation(#[from] polysect_geometry::EvaluationError),
    /// An operand that was promised to be simple is not.
    #[error("an operand crosses or touches itself, though it was promised to be simple")]
    NotSimple,
    /// An invariant of the engine does not hold.
    #[error("this is a bug in polysect, please report it with the operands: {0}")]
    Internal(&'static str),
    /// There are more elements than indices.
    #[error("the operands pass the limit of {LIMIT} {0}")]
    TooLarge(&'static str),
}

pub(crate) const BAD_INDEX: Error = Error::Internal("a face of a result has a vertex that does not exist");

/// A number with one significant digit, a little above `value`.
pub(crate) fn round_up(value: f64) -> f64 {
    format!("{:.0e}", 2.0 * value).parse().unwrap_or(value)
}

pub(crate) fn within_limit(count: usize, what: &'static str) -> Result<(), Error> {
    if count < LIMIT { Ok(()) } else { Err(Error::TooLarge(what)) }
}
