//! Exact booleans in any dimension, and valid regions and meshes from their results.

pub use polysect_polysolid::*;

#[cfg(any(feature = "planar", feature = "partition"))]
use polysect_shape::bridge::polysolids as bridge;

/// A bounded polysolid in the plane, rounded to a valid region.
///
/// ```
/// use polysect::polysolid::{Polysolid, to_region};
///
/// let triangle = Polysolid::from_half_spaces(2, [([-1, 0], 0), ([0, -1], 0), ([3, 1], 1)])?;
/// assert!(to_region(&triangle)?.coordinates().contains(&[1.0 / 3.0, 0.0]));
/// # Ok::<(), polysect::Error>(())
/// ```
#[cfg(feature = "planar")]
pub fn to_region(shape: &Polysolid) -> Result<crate::Region, crate::Error> {
    bridge::to_region(shape)
}

/// A bounded polysolid in space, rounded to a valid mesh. Of the options, only the precision and whether
/// to triangulate matter. The outcome's sources mean nothing.
#[cfg(feature = "partition")]
pub fn to_mesh(
    shape: &Polysolid,
    options: &crate::partition::Options,
) -> Result<crate::partition::Outcome, crate::Error> {
    bridge::to_mesh(shape, options)
}

/// Like [`Polysolid::from_mesh`], but quicker on a valid mesh, whose winding numbers need not be counted.
#[cfg(feature = "partition")]
pub fn from_mesh(mesh: &crate::Mesh, fill: crate::FillRule) -> Result<Polysolid, Error> {
    bridge::from_mesh(mesh, fill)
}

impl crate::Boolean for Polysolid {
    fn combine<'a>(
        operation: crate::Operation,
        operands: impl IntoIterator<Item = &'a Self>,
    ) -> Result<Self, crate::Error> {
        Ok(boolean(operation, operands)?)
    }

    fn evaluate<'a>(
        expression: &crate::Expression,
        operands: impl IntoIterator<Item = &'a Self>,
    ) -> Result<Self, crate::Error> {
        Ok(evaluate(expression, operands)?)
    }
}
