//! Tells whether rounding can have turned a shell inside out, or moved a face across one.

use polysect_geometry::mend::shells_of;
use polysect_predicates::vectors::{cross, dot, length, vector};
use polysect_spatial::Extent;

use super::working::WorkingMesh;

/// Whether some connected surface is, on average, no thicker than a few times the reach. Only such a one
/// can pass through itself or another without leaving triangles that cross.
pub(super) fn any_is_thin(working: &WorkingMesh, reach: f64) -> bool {
    let WorkingMesh { points, triangles, .. } = working;
    let (shells, count) = shells_of(points.len(), triangles.iter().map(|corners| &corners[..]));
    let scale = Extent::of(points.iter().copied()).unit_scale();
    // A vertex of each shell, six times its volume, and twice its area.
    let mut measures = vec![(None, 0.0, 0.0); count];
    for (triangle, shell) in triangles.iter().zip(shells) {
        let (apex, volume, area) = &mut measures[shell as usize];
        let first = *apex.get_or_insert(triangle[0] as usize);
        let [a, b, c] =
            triangle.map(|vertex| vector(points[first], points[vertex as usize]).map(|x| x * scale));
        // A thin shell has folds all over, so an excerpt holds the whole of it.
        if !triangle.iter().all(|&vertex| working.is_inner(vertex)) {
            *volume = f64::INFINITY;
        }
        let normal = cross(vector(a, b), vector(a, c));
        (*volume, *area) = (*volume + dot(a, normal), *area + length(normal) + f64::MIN_POSITIVE);
    }
    measures.iter().any(|&(_, volume, area)| f64::abs(volume) <= 12.0 * reach * scale * area)
}
