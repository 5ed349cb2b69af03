//! The triangles of a valid solid, with their normals and edges.

use polysect_geometry::Mesh;
use polysect_geometry::nalgebra::Vector3;
use polysect_predicates::orient3d;
use rustc_hash::FxHashMap;

use crate::error::Error;

pub(super) type Vector = Vector3<f64>;

/// A vector with its largest coordinate scaled to one, so that its products stay in range.
pub(super) fn moderated(vector: Vector) -> Vector {
    let largest = vector.amax();
    if largest > 0.0 { vector / largest } else { vector }
}

/// The unit normal of a triangle, or zero if rounding hides it.
pub(super) fn normal([a, b, c]: [Vector; 3]) -> Vector {
    moderated(moderated(b - a).cross(&moderated(c - a))).try_normalize(0.0).unwrap_or_default()
}

pub(super) struct Edge {
    pub ends: [u32; 2],
    /// The triangle that has it in this direction, and the one that has it reversed.
    pub faces: [u32; 2],
    pub is_convex: bool,
    pub is_reflex: bool,
}

pub(super) struct Surface {
    pub points: Vec<Vector>,
    pub triangles: Vec<[u32; 3]>,
    pub normals: Vec<Vector>,
    pub edges: Vec<Edge>,
}

impl Surface {
    /// Of a closed mesh of triangles.
    pub fn new(mesh: &Mesh) -> Result<Self, Error> {
        let (coordinates, triangles) = (mesh.coordinates(), mesh.indices().as_chunks::<3>().0);
        let points = Vec::from_iter(coordinates.iter().copied().map(Vector::from));
        let (mut unpaired, mut edges) = (FxHashMap::<_, Vec<_>>::default(), Vec::new());
        for (face, &[a, b, c]) in (0..).zip(triangles) {
            for [from, to, apex] in [[a, b, c], [b, c, a], [c, a, b]] {
                let Some((other, beyond)) = unpaired.get_mut(&[to, from]).and_then(Vec::pop) else {
                    unpaired.entry([from, to]).or_default().push((face, apex));
                    continue;
                };
                let [p, q, r, s] = [from, to, apex, beyond].map(|vertex| coordinates[vertex as usize]);
                let side = orient3d(p, q, r, s);
                let (is_convex, is_reflex) = (side.is_negative(), side.is_positive());
                edges.push(Edge { ends: [from, to], faces: [face, other], is_convex, is_reflex });
            }
        }
        if 2 * edges.len() != 3 * triangles.len() {
            return Err(Error::Internal("a solid is not closed"));
        }
        let normals =
            triangles.iter().map(|triangle| normal(triangle.map(|vertex| points[vertex as usize]))).collect();
        Ok(Self { points, triangles: triangles.to_vec(), normals, edges })
    }

    pub fn corners(&self, face: usize) -> [Vector; 3] {
        self.triangles[face].map(|vertex| self.points[vertex as usize])
    }
}
