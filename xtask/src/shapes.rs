//! Round solids.

use std::f64::consts::{PI, TAU};

use polysect::{Mesh, ShapeError};

/// Turns a profile of radii and heights about the z axis, and closes both ends.
pub fn turned(profile: &[[f64; 2]], sides: u32) -> Result<Mesh, ShapeError> {
    let points = profile.iter().flat_map(|&[radius, height]| {
        let angles = (0..sides).map(move |side| (TAU * f64::from(side) / f64::from(sides)).sin_cos());
        angles.map(move |(sin, cos)| [radius * cos, radius * sin, height])
    });
    let top = (profile.len() as u32 - 1) * sides;
    let walls = (0..top).map(|at| {
        let next = at - at % sides + (at + 1) % sides;
        vec![at, next, next + sides, at + sides]
    });
    Mesh::from_polygons(points, walls.chain([(0..sides).rev().collect(), (top..top + sides).collect()]))
}

pub fn ball(radius: f64, sides: u32) -> Result<Mesh, ShapeError> {
    let latitudes =
        (0..sides / 2).map(|ring| (PI * (f64::from(ring) + 0.5) / f64::from(sides / 2)).sin_cos());
    turned(&latitudes.map(|(sin, cos)| [radius * sin, -radius * cos]).collect::<Vec<_>>(), sides)
}
