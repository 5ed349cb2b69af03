use polysect_geometry::{Fault, Mesh, ShapeError};

/// The most triangles that a model's primitives, or the operands of one of its steps, may have. That many
/// take about ten gigabytes. In 2D it counts edges.
pub const TRIANGLE_LIMIT: usize = 50_000_000;

/// Why a model has no result.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number is out of its range. The text says which.
    #[error("{0}")]
    Argument(&'static str),
    /// A step was given a shape of another dimension than it takes.
    #[error("a step of the model takes {0}D shapes, but was given another")]
    Dimension(usize),
    /// A region that is revolved has points on both sides of the axis.
    #[error("the region lies on both sides of the y axis, so it cannot be revolved about it")]
    CrossesAxis,
    /// A mesh that is sliced has an edge with a face on one side only.
    #[error("the mesh is not closed")]
    NotClosed,
    /// A text is to be set, and no font is installed or given.
    #[error("text needs a font, and none was found")]
    NoFont,
    /// A font cannot be read or used. The text says why.
    #[error("{0}")]
    Font(String),
    /// It asks for more than [`TRIANGLE_LIMIT`].
    #[error("the model passes the limit of {TRIANGLE_LIMIT} triangles")]
    TooLarge,
    /// Rounding left the result invalid beyond repair.
    #[error("rounding left the result invalid in {} places that could not be repaired", faults.len())]
    #[non_exhaustive]
    Invalid {
        /// The result as it is.
        mesh: Box<Mesh>,
        /// Where it is not valid.
        faults: Vec<Fault>,
    },
    /// Arrays that do not describe a shape.
    #[error(transparent)]
    Shape(#[from] ShapeError),
    /// From the 2D engine.
    #[error(transparent)]
    Planar(#[from] polysect_planar::Error),
    /// From the 3D engine.
    #[error(transparent)]
    Partition(#[from] polysect_partition::Error),
    /// From an offset or a Minkowski sum.
    #[error(transparent)]
    Offset(#[from] polysect_offset::Error),
    /// From a hull.
    #[error(transparent)]
    Convex(#[from] polysect_convex::Error),
}

pub(crate) fn require(holds: bool, otherwise: &'static str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Argument(otherwise)) }
}

/// Counts saturate, so a float holds any of them.
pub(crate) fn within_limit(triangles: f64) -> Result<(), Error> {
    if triangles <= TRIANGLE_LIMIT as f64 { Ok(()) } else { Err(Error::TooLarge) }
}

pub(crate) fn are_sizes(numbers: &[f64]) -> bool {
    numbers.iter().all(|number| (0.0..f64::INFINITY).contains(number))
}
