use polysect_geometry::nalgebra::{Point2, Point3};
use polysect_geometry::show_point;

/// The most points, half-spaces or corners of faces in one body: half-edges are numbered in 32 bits.
const LIMIT: usize = 1 << 29;

/// Input that has no result.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An operand is no convex body.
    #[error("operand {operand} {flaw}")]
    #[non_exhaustive]
    Operand {
        /// The operand's position, from 0.
        operand: usize,
        /// What is wrong with it.
        flaw: Flaw,
    },
    /// The tolerance is negative or not finite.
    #[error("the tolerance must be a finite number that is not negative, but is {0}")]
    BadTolerance(f64),
    /// A vertex of the result does not fit single precision.
    #[error("the vertex {} overflows 32-bit floats", show_point(point))]
    #[non_exhaustive]
    Overflow {
        /// The vertex.
        point: Point3<f64>,
    },
}

/// What is wrong with an operand. Its text follows the operand's name.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Flaw {
    /// A point or half-space has a NaN or an infinity.
    #[error("has a number that is not finite, at position {index}")]
    #[non_exhaustive]
    NotFinite {
        /// The position of the point or half-space, from 0.
        index: usize,
    },
    /// An edge does not have exactly one face on each side.
    #[error(
        "is not closed and convex: the edge from {} to {} does not have one face on each side",
        show_point(from),
        show_point(to)
    )]
    #[non_exhaustive]
    UnmatchedEdge {
        /// Where it starts.
        from: Point3<f64>,
        /// Where it ends.
        to: Point3<f64>,
    },
    /// The surface bends inwards by more than the tolerance. This is the worst such edge.
    #[error(
        "is not convex: the edge from {} to {} is reflex, by {depth:.1e}",
        show_point(from),
        show_point(to)
    )]
    #[non_exhaustive]
    ReflexEdge {
        /// Where it starts.
        from: Point3<f64>,
        /// Where it ends.
        to: Point3<f64>,
        /// How far the edge and its two triangles are from lying in a plane.
        depth: f64,
    },
    /// The outline bends inwards by more than the tolerance. This is the worst such corner.
    #[error("is not convex: the corner at {} is reflex, by {depth:.1e}", show_point(at))]
    #[non_exhaustive]
    ReflexCorner {
        /// The corner.
        at: Point2<f64>,
        /// How far it and its neighbours are from lying on a line.
        depth: f64,
    },
    /// There is more than one shell or ring.
    #[error("is not convex: it has {0} separate boundaries")]
    SeveralBoundaries(usize),
    /// The boundary bends the right way everywhere, but crosses itself.
    #[error("is not convex: its boundary crosses or covers itself")]
    SelfCrossing,
    /// A list of neighbours is missing, or names a vertex that does not list this one exactly once.
    #[error("has no list of edges for vertex {vertex} that agrees with those of its neighbours")]
    #[non_exhaustive]
    BadEdgeList {
        /// The vertex's position, from 0.
        vertex: usize,
    },
    /// Half-spaces leave a way out, or enclose more than floats can reach.
    #[error("is unbounded")]
    Unbounded,
    /// There are more elements than indices.
    #[error("passes the limit of {LIMIT} points, half-spaces or corners")]
    TooLarge,
}

impl From<Flaw> for Error {
    fn from(flaw: Flaw) -> Self {
        Self::Operand { operand: 0, flaw }
    }
}

impl Error {
    pub(crate) fn of_operand(self, operand: usize) -> Self {
        match self {
            Self::Operand { flaw, .. } => Self::Operand { operand, flaw },
            other => other,
        }
    }
}

pub(crate) fn require_few(count: usize) -> Result<(), Flaw> {
    if count < LIMIT { Ok(()) } else { Err(Flaw::TooLarge) }
}

pub(crate) fn require_finite<const D: usize>(rows: &[[f64; D]]) -> Result<(), Flaw> {
    require_few(rows.len())?;
    let index = rows.iter().position(|row| !row.iter().fold(true, |all, x| all & x.is_finite()));
    index.map_or(Ok(()), |index| Err(Flaw::NotFinite { index }))
}
