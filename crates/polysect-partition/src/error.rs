use polysect_topology::nalgebra::Point3;

/// The most vertices, faces, corners or contacts in one partition: indices keep bits for tags.
pub(crate) const LIMIT: usize = 1 << 30;

/// Input that has no result.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A coordinate is a NaN or infinite.
    #[error("vertex {index} of operand {operand} is not finite: {}", place(point))]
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
        place(from),
        place(to)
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
    /// An operand that was promised to be simple is not.
    #[error("an operand crosses or touches itself, though it was promised to be simple")]
    NotSimple,
    /// There are more elements than indices.
    #[error("the operands pass the limit of {LIMIT} {0}")]
    TooLarge(&'static str),
}

fn place(point: &Point3<f64>) -> String {
    format!("({}, {}, {})", point.x, point.y, point.z)
}

pub(crate) fn within_limit(count: usize, what: &'static str) -> Result<(), Error> {
    if count < LIMIT { Ok(()) } else { Err(Error::TooLarge(what)) }
}
