use polysect_geometry::{EvaluationError, show_coordinates};

/// The largest dimension. Sizes grow exponentially with it: a cube of 8 dimensions has 6561 faces of all kinds.
pub const MAX_DIMENSION: usize = 8;

/// Input that has no result.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The dimension is above [`MAX_DIMENSION`].
    #[error("dimension {0} passes the limit of {MAX_DIMENSION}")]
    TooManyDimensions(usize),
    /// A shape, a point or a row of a matrix belongs to another space.
    #[error("expected dimension {expected}, but found dimension {found}")]
    #[non_exhaustive]
    Dimension {
        /// That which the other arguments call for.
        expected: usize,
        /// That which was given.
        found: usize,
    },
    /// A number is a NaN or infinite.
    #[error("{0} is not a finite number")]
    NotFinite(f64),
    /// All coefficients of a hyperplane's normal are zero.
    #[error("a hyperplane needs a normal that is not zero")]
    NoNormal,
    /// An affine map has no inverse.
    #[error("the map flattens space, so it has no inverse")]
    Singular,
    /// Without an operand, the dimension is unknown.
    #[error("an operation needs at least one operand")]
    NoOperands,
    /// An expression does not fit the operands.
    #[error(transparent)]
    Evaluation(#[from] EvaluationError),
    /// The polyfaces are not decomposing: one ends where no other is.
    #[error("polyface {polyface} dangles: it ends at {}, where it meets no other", show_coordinates(place))]
    #[non_exhaustive]
    Dangling {
        /// Its position, from 0.
        polyface: usize,
        /// A point on its free edge.
        place: Vec<f64>,
    },
    /// The polyfaces are not generating: the regions around a place cannot take two colours in turn.
    #[error(
        "polyfaces {polyfaces:?} make an odd cycle of regions around {}, which two colours cannot fill",
        show_coordinates(place)
    )]
    #[non_exhaustive]
    OddCycle {
        /// The positions of those that meet there, from 0.
        polyfaces: Vec<usize>,
        /// A point at which they meet.
        place: Vec<f64>,
    },
    /// A mesh encloses nothing: it has a hole, or a face that points the other way than its neighbours.
    #[error(
        "the mesh is not closed: {edges} edges lack a matching face, the first from {} to {}",
        show_coordinates(from),
        show_coordinates(to)
    )]
    #[non_exhaustive]
    NotClosed {
        /// How many edges are used more often in one direction than in the other.
        edges: usize,
        /// Where the first starts.
        from: [f64; 3],
        /// Where it ends.
        to: [f64; 3],
    },
    /// Only a bounded shape is a region or a mesh.
    #[error("the shape is unbounded")]
    Unbounded,
    /// A vertex is beyond the largest float.
    #[error("a vertex overflows 64-bit floats")]
    Overflow,
    /// A stored shape is not consistent.
    #[error("{} {cause}", cell.map_or_else(|| "the shape".to_owned(), |cell| format!("cell {cell}")))]
    #[non_exhaustive]
    Inconsistent {
        /// The position of the cell at fault, from 0, unless that is the whole.
        cell: Option<usize>,
        /// What is wrong with it.
        cause: &'static str,
    },
}

pub(crate) fn within_limit(dimension: usize) -> Result<(), Error> {
    if dimension <= MAX_DIMENSION { Ok(()) } else { Err(Error::TooManyDimensions(dimension)) }
}

pub(crate) fn same_dimension(expected: usize, found: usize) -> Result<(), Error> {
    if expected == found { Ok(()) } else { Err(Error::Dimension { expected, found }) }
}
