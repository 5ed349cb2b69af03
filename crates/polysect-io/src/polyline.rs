//! Lists of points in the plane, as readers find them.

/// Fails with the cause, which the caller gives a place.
pub(crate) fn require_finite(points: &[[f64; 2]]) -> Result<(), String> {
    match points.as_flattened().iter().find(|value| !value.is_finite()) {
        Some(value) => Err(format!("the coordinate {value} is not a finite number")),
        None => Ok(()),
    }
}

pub(crate) use polysect_spatial::twice_area;

/// Equal just if the points are.
pub(crate) fn bits(point: [f64; 2]) -> [u64; 2] {
    point.map(|x| (x + 0.0).to_bits())
}
