//! The inward offset of a convex solid, which is what its faces' half-spaces share once they are moved.

use polysect_convex::{ConvexPolyhedron, Options};
use polysect_geometry::Mesh;
use polysect_predicates::epsilon::width;

use super::surface::Surface;
use super::tool::{CornerId, Tool};
use crate::error::Error;

/// `None` unless the solid is convex but for some slack, which rounding leaves in nearly every tilted one. Its surface
/// is given inside out.
pub(super) fn shrunk(outside: &Surface, distance: f64, slack: f64) -> Result<Option<Mesh>, Error> {
    let is_wide = |face: &usize| width(outside.corners(*face).map(Into::into)) > slack;
    let height = |face: usize, point| outside.normals[face].dot(&(outside.corners(face)[0] - point));
    let is_dent = |[own, other]: [usize; 2]| {
        outside.corners(other).iter().any(|&corner| height(own, corner) > slack) && is_wide(&own)
    };
    if outside.edges.iter().any(|edge| edge.is_convex && is_dent(edge.faces.map(|face| face as usize))) {
        return Ok(None);
    }
    let Some(hull) = Tool::around(&Vec::from_iter(outside.points.iter().map(|&point| point.into())))? else {
        return Ok(None);
    };
    let (mut rows, mut support) = (Vec::new(), CornerId::default());
    for face in 0..outside.triangles.len() {
        let normal = -outside.normals[face];
        support = hull.support(&normal, support);
        if normal.amax() > 0.0 && height(face, hull.points[support]) <= slack {
            rows.push([normal.x, normal.y, normal.z, normal.dot(&outside.corners(face)[0]) - distance]);
        } else if is_wide(&face) {
            return Ok(None);
        }
    }
    // Without the planes of slivers, the others may leave a side open.
    let Ok(core) = ConvexPolyhedron::from_half_spaces(&rows) else { return Ok(None) };
    Ok(Some(core.to_mesh(&Options::default().with_triangulate(true))?))
}
