//! Lists of points in the plane, as readers find them.

use polysect_spatial::cyclic_pairs;

/// Fails with the cause, which the caller gives a place.
pub(crate) fn require_finite(points: &[[f64; 2]]) -> Result<(), String> {
    match points.as_flattened().iter().find(|value| !value.is_finite()) {
        Some(value) => Err(format!("the coordinate {value} is not a finite number")),
        None => Ok(()),
    }
}

/// Positive if the ring runs counter-clockwise.
pub(crate) fn twice_area(ring: &[[f64; 2]]) -> f64 {
    let [x, y] = ring.first().copied().unwrap_or_default();
    cyclic_pairs(ring).map(|[p, q]| (p[0] - x) * (q[1] - y) - (p[1] - y) * (q[0] - x)).sum()
}
