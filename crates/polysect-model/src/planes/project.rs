//! The shadow of a mesh.
//!
//! It is the union of the triangles' shadows. If those all run counter-clockwise, an edge between two that
//! face the same way cancels, and what is left is the silhouette: rings whose winding number counts the
//! triangles over each point.

use polysect_geometry::{FillRule, Mesh, Operation, Region};
use polysect_predicates::{Sign, orient2d};
use polysect_spatial::{cyclic_pairs, linked, map_chunks, uncancelled};

use super::finite_triangles;
use crate::error::Error;

/// This many orientations repay handing them to a thread.
const TASK: usize = 1 << 14;

/// The shadow of all faces on the xy plane, as a valid region. The mesh may be open.
///
/// ```
/// let brick = polysect_geometry::Mesh::cuboid([0.0; 3], [1.0, 2.0, 3.0]);
/// assert_eq!(polysect_model::project(&brick)?.area(), 2.0);
/// # Ok::<(), polysect_model::Error>(())
/// ```
pub fn project(mesh: &Mesh) -> Result<Region, Error> {
    let shadow = |vertex: u32| {
        let [x, y, _] = mesh.coordinates()[vertex as usize];
        [x, y]
    };
    // Over each point, a closed mesh has as many faces that look down as faces that look up.
    let needs_undersides = !mesh.is_closed();
    let edges = map_chunks(&finite_triangles(mesh)?, TASK, |triangles| {
        let mut edges = Vec::new();
        for &[a, b, c] in triangles {
            match orient2d(shadow(a), shadow(b), shadow(c)) {
                Sign::Positive => edges.extend(cyclic_pairs(&[a, b, c])),
                Sign::Negative if needs_undersides => edges.extend(cyclic_pairs(&[c, b, a])),
                _ => {}
            }
        }
        edges
    });
    let (silhouette, mut rings) = (uncancelled(edges), Region::new());
    for ring in linked(&silhouette, |&edge| edge).ok_or(Error::NotClosed)?.iter() {
        rings.push_polygon(ring.iter().map(|&edge| shadow(silhouette[edge as usize][0])));
    }
    let positive = polysect_planar::Options::default().with_fill(FillRule::Positive);
    Ok(polysect_planar::boolean(Operation::Union, [&rings], &positive)?)
}
