//! Tells whether rounding can have turned a shell inside out, or moved a face across one.

use polysect_spatial::{DisjointSets, Extent};

use crate::vectors::{cross, dot, length, vector};

/// Whether some connected surface is, on average, no thicker than a few times the reach. Only such a one
/// can pass through itself or another without leaving triangles that cross.
pub(super) fn any_is_thin(points: &[[f64; 3]], triangles: &[[u32; 3]], reach: f64) -> bool {
    let (mut sets, scale) =
        (DisjointSets::new(points.len()), Extent::of(points.iter().copied()).unit_scale());
    triangles.iter().for_each(|triangle| _ = sets.unite_all(triangle.iter().copied()));
    // Six times each shell's volume, and twice its area.
    let mut measures = vec![[0.0; 2]; points.len()];
    for triangle in triangles {
        let first = sets.find(triangle[0]) as usize;
        let [a, b, c] =
            triangle.map(|vertex| vector(points[first], points[vertex as usize]).map(|x| x * scale));
        let (normal, [volume, area]) = (cross(vector(a, b), vector(a, c)), measures[first]);
        measures[first] = [volume + dot(a, normal), area + length(normal) + f64::MIN_POSITIVE];
    }
    measures.iter().any(|&[volume, area]| area > 0.0 && volume.abs() <= 12.0 * reach * scale * area)
}
