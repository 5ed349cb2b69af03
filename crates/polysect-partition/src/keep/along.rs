//! Orders points that lie on one line.

use std::cmp::Ordering;

use polysect_predicates::{compare_along, compare_sites};
use polysect_spatial::{Extent, largest_axis};

use crate::store::{PointId, Tables};

/// An exact order of some points on one line, which runs one way or the other.
#[inline]
pub(super) fn order<'a>(
    tables: &'a Tables,
    points: &mut dyn Iterator<Item = PointId>,
) -> impl Fn(PointId, PointId) -> Ordering + use<'a> {
    let extent = Extent::of(points.map(|point| tables.at(point)));
    let axis = largest_axis([0, 1, 2].map(|axis| extent.high[axis] - extent.low[axis]));
    // Where the floats differ, the line advances.
    let advances = extent.low[axis] < extent.high[axis];
    move |a, b| match (tables.vertex(a), tables.vertex(b)) {
        _ if a == b => Ordering::Equal,
        (a, b) if advances => compare_along(axis, &a, &b),
        (a, b) => compare_sites(&a, &b),
    }
}
