//! Orders points that lie on one line.

use std::cmp::Ordering;

use polysect_predicates::{compare_along, compare_sites};
use polysect_spatial::{Extent, largest_axis};

use crate::store::{PointId, Tables};

/// A point on a line, and something that happens there.
#[derive(Clone, Copy)]
pub(super) struct Stop<T> {
    pub point: PointId,
    pub value: T,
    /// Its coordinate on the axis that stops are sorted along.
    place: f64,
}

impl<T> Stop<T> {
    #[inline(always)]
    pub fn new(point: PointId, value: T) -> Self {
        Self { point, value, place: 0.0 }
    }
}

/// Puts stops in their exact order, one way or the other; or from the first of two `ends` towards the second.
/// Equal points are in the order of their ids, which turns round with the line, so that both facets at an edge agree.
#[inline]
pub(super) fn sort<T>(tables: &Tables, stops: &mut [Stop<T>], ends: Option<[PointId; 2]>) {
    let extent = match ends {
        Some([start, end]) => Extent::of([tables.at(start), tables.at(end)]),
        None => Extent::of(stops.iter().map(|stop| tables.at(stop.point))),
    };
    let axis = largest_axis([0, 1, 2].map(|axis| extent.high[axis] - extent.low[axis]));
    // Where the floats differ, the line advances.
    let advances = extent.low[axis] < extent.high[axis];
    let exactly = |a: PointId, b: PointId| match (tables.vertex(a), tables.vertex(b)) {
        (a, b) if advances => compare_along(axis, &a, &b),
        (a, b) => compare_sites(&a, &b),
    };
    let is_backwards = ends.is_some_and(|[start, end]| {
        if advances {
            tables.at(start)[axis] > extent.low[axis]
        } else {
            start != end && exactly(start, end).is_gt()
        }
    });
    let sense = if !advances {
        0.0
    } else if is_backwards {
        -1.0
    } else {
        1.0
    };
    stops.iter_mut().for_each(|stop| stop.place = sense * tables.at(stop.point)[axis]);
    // Rounding is monotone, so only equal floats need the exact points.
    stops.sort_unstable_by(|a, b| match a.place.partial_cmp(&b.place) {
        Some(order) if order.is_ne() => order,
        _ if a.point == b.point => Ordering::Equal,
        _ => {
            let order = exactly(a.point, b.point).then(a.point.cmp(&b.point));
            if is_backwards { order.reverse() } else { order }
        }
    });
}
