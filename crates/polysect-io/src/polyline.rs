//! Lists of points in the plane, as readers find them.

/// Fails with the cause, which the caller gives a place.
pub(crate) fn require_finite(points: &[[f64; 2]]) -> Result<(), String> {
    match points.as_flattened().iter().find(|value| !value.is_finite()) {
        Some(value) => Err(format!("the coordinate {value} is not a finite number")),
        None => Ok(()),
    }
}

pub(crate) use polysect_spatial::twice_area;
