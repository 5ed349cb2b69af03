//! Chooses the edges worth drawing: those of true faces, and never the diagonals of a triangulation.

use polysect_geometry::Mesh;
use polysect_geometry::nalgebra::Vector3;
use polysect_spatial::{cyclic_pairs, sort_by_number};

/// Faces that bend by more than this, in degrees, meet in a crease.
const CREASE: f64 = 32.0;
/// Triangles that bend by less are parts of one face.
const FLAT: f64 = 0.1;
/// So are polygons that bend by less than this, such as the remains of two triangles.
const LEVEL: f64 = 0.001;
/// Between faces narrower than this many pixels, faint edges would only darken the surface.
const NARROW: f64 = 5.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Weight {
    /// Between the facets of a smooth surface.
    Faint,
    /// A crease, an outline or a rim.
    Bold,
}

/// A mesh in the picture's frame, in which equal vertices are one.
pub(super) struct Surface {
    pub mesh: Mesh,
    pub triangles: Vec<[u32; 3]>,
    /// The face of each triangle.
    pub faces: Vec<u32>,
}

impl Surface {
    pub fn corners(&self, triangle: usize) -> [[f64; 3]; 3] {
        self.triangles[triangle].map(|vertex| self.mesh.coordinates()[vertex as usize])
    }

    /// Its length is twice the area.
    pub fn normal(&self, triangle: usize) -> Vector3<f64> {
        let [a, b, c] = self.corners(triangle).map(Vector3::from);
        (b - a).cross(&(c - a))
    }

    pub fn edges(&self) -> Vec<(Weight, [[f64; 3]; 2])> {
        let uses = (0u32..).zip(&self.triangles).flat_map(|(triangle, corners)| {
            cyclic_pairs(corners).filter(|[from, to]| from != to).map(move |edge| (edge, triangle))
        });
        let key =
            |&([from, to], _): &([u32; 2], u32)| u64::from(from.min(to)) << 32 | u64::from(from.max(to));
        let uses = sort_by_number(vec![uses.collect()], key);
        let weighed = uses.chunk_by(|a, b| key(a) == key(b)).filter_map(|uses| {
            let ends = uses[0].0.map(|vertex| self.mesh.coordinates()[vertex as usize]);
            let &[(edge, first), (other_edge, second)] = uses else { return Some((Weight::Bold, ends)) };
            let length = (Vector3::from(ends[0]) - Vector3::from(ends[1])).norm();
            Some((self.weight([first, second].map(|at| at as usize), edge != other_edge, length)?, ends))
        });
        weighed.collect()
    }

    fn weight(&self, triangles: [usize; 2], are_consistent: bool, length: f64) -> Option<Weight> {
        let [first, second] = triangles.map(|triangle| self.normal(triangle));
        let second = if are_consistent { second } else { -second };
        let widths = [first.norm() / length, second.norm() / length];
        let faces = triangles.map(|triangle| self.faces[triangle] as usize);
        // A needle's normal is noise.
        if widths[0].min(widths[1]) < 1e-9 {
            return None;
        }
        let bend = first.cross(&second).norm().atan2(first.dot(&second)).to_degrees();
        let is_outline = (first.z > 0.0) != (second.z > 0.0) && bend > 1e-6;
        let is_polygon = |face: &usize| self.mesh.face(*face).is_some_and(|face| !face.is_triangle());
        if is_outline || (bend > CREASE && faces[0] != faces[1]) {
            Some(Weight::Bold)
        } else {
            let least = if faces.iter().any(is_polygon) { LEVEL } else { FLAT };
            let parts_faces = faces[0] != faces[1] && bend > least;
            (parts_faces && widths[0].max(widths[1]) > NARROW).then_some(Weight::Faint)
        }
    }
}
