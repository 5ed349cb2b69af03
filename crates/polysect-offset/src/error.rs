//! What is refused, and why.

/// A request that has no result.
///
/// ```
/// use polysect_offset::{Error, plane};
/// use polysect_geometry::Region;
///
/// let outcome = plane::offset(&Region::new(), f64::NAN, &Default::default(), &Default::default());
/// assert!(matches!(outcome, Err(Error::BadDistance(_))));
/// ```
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The distance is a NaN or infinite.
    #[error("the distance must be a finite number, but is {0}")]
    BadDistance(f64),
    /// The accuracy is not positive and finite.
    #[error("the accuracy must be a finite number above zero, but is {0}")]
    BadAccuracy(f64),
    /// The mitre limit is not positive.
    #[error("the mitre limit must be above zero, but is {0}")]
    BadMitreLimit(f64),
    /// A wall's thickness is not positive and finite.
    #[error("the thickness must be a finite number above zero, but is {0}")]
    BadThickness(f64),
    /// A coordinate of a path or a point is a NaN or infinite.
    #[error("the point ({}, {}) is not finite", .0[0], .0[1])]
    NotFinite([f64; 2]),
    /// A coordinate of a surface is a NaN or infinite.
    #[error("the vertex ({}, {}, {}) is not finite", .0[0], .0[1], .0[2])]
    VertexNotFinite([f64; 3]),
    /// The result would have a coordinate that no float holds.
    #[error("the result would pass the limit of 64-bit floats")]
    Overflow,
    /// Arcs or a ball would need too many vertices.
    #[error("that accuracy would need more than the limit of {0} vertices")]
    TooFine(usize),
    /// A sum of two shapes would need too many pieces.
    #[error("the sum would pass the limit of {0} edges or faces")]
    TooLarge(usize),
    /// Erosion by nothing would give all of space.
    #[error("the second shape is empty, so the erosion is unbounded")]
    EmptyTool,
    /// The 2D engine refused an operand.
    #[cfg(feature = "plane")]
    #[error(transparent)]
    Planar(#[from] polysect_planar::Error),
    /// The 3D engine refused an operand.
    #[cfg(feature = "space")]
    #[error(transparent)]
    Partition(#[from] polysect_partition::Error),
    /// A hull failed.
    #[cfg(feature = "space")]
    #[error(transparent)]
    Convex(#[from] polysect_convex::Error),
    /// An invariant does not hold. No input should cause this.
    #[error("{0}; this is a bug in polysect, so please report it with the input")]
    Internal(&'static str),
}

pub(crate) fn require_thickness(thickness: f64) -> Result<f64, Error> {
    if thickness > 0.0 && thickness.is_finite() { Ok(thickness) } else { Err(Error::BadThickness(thickness)) }
}

/// The accuracy as a share of the distance, or `default` if none is given.
pub(crate) fn relative_accuracy(distance: f64, accuracy: Option<f64>, default: f64) -> Result<f64, Error> {
    /// A circle this coarse is a square, and a ball is little more than an octahedron.
    const COARSEST: f64 = 0.3;
    match accuracy {
        _ if !distance.is_finite() => Err(Error::BadDistance(distance)),
        None => Ok(default),
        Some(accuracy) if accuracy > 0.0 && accuracy.is_finite() => {
            Ok((accuracy / distance.abs()).min(COARSEST))
        }
        Some(accuracy) => Err(Error::BadAccuracy(accuracy)),
    }
}
