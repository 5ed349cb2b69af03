//! Steps between polysolids and floats. A union after rounding makes the floats valid.
#![allow(unused_imports, reason = "each function depends on the features")]

#[cfg(feature = "partition")]
use polysect_partition as partition;
use polysect_polysolid::{Error, Polysolid};
use polysect_topology::{FillRule, Mesh, Operation, Region};

/// A bounded polysolid in the plane, rounded to a valid region.
#[cfg(feature = "planar")]
pub fn to_region<E: From<Error> + From<polysect_planar::Error>>(shape: &Polysolid) -> Result<Region, E> {
    let positive = polysect_planar::Options::default().with_fill(FillRule::Positive);
    Ok(polysect_planar::boolean(Operation::Union, [&shape.rings()?], &positive)?)
}

/// A bounded polysolid in space, rounded to a valid mesh.
#[cfg(feature = "partition")]
pub fn to_mesh<E: From<Error> + From<partition::Error>>(
    shape: &Polysolid,
    options: &partition::Options,
) -> Result<partition::Outcome, E> {
    let exact = partition::Tolerance::Distance(0.0);
    let options =
        options.clone().with_fill(FillRule::Positive).with_assume_simple(false).with_tolerance(exact);
    Ok(partition::boolean(Operation::Union, [&shape.surface()?], &options)?)
}

/// The polysolid of a mesh. The winding numbers of a valid one need not be counted.
#[cfg(feature = "partition")]
pub fn from_mesh(mesh: &Mesh, fill: FillRule) -> Result<Polysolid, Error> {
    let is_valid = fill != FillRule::Negative && partition::check(mesh).is_ok_and(|faults| faults.is_empty());
    Polysolid::from_mesh(mesh, if is_valid { FillRule::EvenOdd } else { fill })
}
