//! Between polysolids and floats. A union after rounding makes the floats valid.

#[cfg(any(feature = "planar", feature = "partition"))]
use polysect_geometry::FillRule;
use polysect_geometry::{Expression, Operation};
use polysect_polysolid::Polysolid;
#[cfg(feature = "partition")]
use {polysect_geometry::Mesh, polysect_partition as partition};

use super::boolean::Boolean;
use crate::error::Result;

impl Boolean for Polysolid {
    fn combine<'a>(operation: Operation, operands: impl IntoIterator<Item = &'a Self>) -> Result<Self> {
        Ok(polysect_polysolid::boolean(operation, operands)?)
    }

    fn evaluate<'a>(expression: &Expression, operands: impl IntoIterator<Item = &'a Self>) -> Result<Self> {
        Ok(polysect_polysolid::evaluate(expression, operands)?)
    }
}

/// A bounded polysolid in the plane, rounded to a valid region.
///
/// ```
/// let triangle = polysect_polysolid::Polysolid::from_half_spaces(2, [([-1, 0], 0), ([0, -1], 0), ([3, 1], 1)])?;
/// assert!(polysect_shape::to_region(&triangle)?.coordinates().contains(&[1.0 / 3.0, 0.0]));
/// # Ok::<(), polysect_shape::Error>(())
/// ```
#[cfg(feature = "planar")]
pub fn to_region(shape: &Polysolid) -> Result<polysect_geometry::Region> {
    let positive = polysect_planar::Options::default().with_fill(FillRule::Positive);
    Ok(polysect_planar::boolean(Operation::Union, [&shape.rings()?], &positive)?)
}

/// A bounded polysolid in space, rounded to a valid mesh. Of the options, only the precision and whether
/// to triangulate matter. The outcome's sources mean nothing.
#[cfg(feature = "partition")]
pub fn to_mesh(shape: &Polysolid, options: &partition::Options) -> Result<partition::Outcome> {
    let outcome = rounded(shape, options)?;
    crate::error::Error::require_valid(&outcome.faults).map(|()| outcome)
}

/// The same, whatever faults are left.
#[cfg(feature = "partition")]
pub(crate) fn rounded(shape: &Polysolid, options: &partition::Options) -> Result<partition::Outcome> {
    let options = options.clone().with_fill(FillRule::Positive).with_assume_simple(false).with_tolerance(0.0);
    Ok(partition::boolean(Operation::Union, [&shape.surface()?], &options)?)
}

/// Like [`Polysolid::from_mesh`], but quicker on a valid mesh, whose winding numbers need not be counted.
#[cfg(feature = "partition")]
pub fn from_mesh(mesh: &Mesh, fill: FillRule) -> Result<Polysolid> {
    let is_valid = fill != FillRule::Negative && partition::check(mesh).is_ok_and(|faults| faults.is_empty());
    Ok(Polysolid::from_mesh(mesh, if is_valid { FillRule::EvenOdd } else { fill })?)
}
