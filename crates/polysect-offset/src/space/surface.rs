//! The triangles of a valid solid or of a sheet, with their normals and edges.

use polysect_geometry::Mesh;
use polysect_geometry::nalgebra::Vector3;
use polysect_predicates::{Plane, orient3d};
use polysect_spatial::{ascending, pair_key, sort_by_number, tabulate};

use crate::error::Error;

/// With a lesser cosine between their normals, two faces of a sheet are folded onto each other.
const FOLDED: f64 = -0.99;

pub(super) type Vector = Vector3<f64>;

/// A vector with its largest coordinate scaled to one, so that its products stay in range.
pub(super) fn moderated(vector: Vector) -> Vector {
    let largest = vector.amax();
    if largest > 0.0 { vector / largest } else { vector }
}

/// The unit normal of a triangle, or zero if it has no area.
pub(super) fn normal(corners: [Vector; 3]) -> Vector {
    let normal = Vector::from(Plane::Through(corners.map(Into::into)).unit_normal());
    if normal.iter().all(|x| x.is_finite()) { normal } else { Vector::zeros() }
}

/// What a mesh of triangles stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Solid,
    /// All of space but a solid.
    InsideOut,
    /// Its faces alone, which may have borders. It is a solid without thickness, so each has a front and a back.
    Sheet,
}

/// A triangle's side.
#[derive(Clone, Copy)]
struct Side {
    ends: [u32; 2],
    face: u32,
    apex: u32,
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
    pub fn new(mesh: &Mesh, kind: Kind) -> Result<Self, Error> {
        let (coordinates, mut triangles) = (mesh.coordinates(), mesh.indices().as_chunks::<3>().0.to_vec());
        let (points, count) =
            (Vec::from_iter(coordinates.iter().copied().map(Vector::from)), triangles.len() as u32);
        let sides = (0..).zip(&triangles).flat_map(|(face, &[a, b, c])| {
            [[a, b, c], [b, c, a], [c, a, b]].map(|[from, to, apex]| Side { ends: [from, to], face, apex })
        });
        let key = |side: &Side| pair_key(ascending(side.ends));
        let mut edges = Vec::with_capacity(3 * triangles.len() / 2);
        for sides in sort_by_number(vec![sides.collect()], key).chunk_by(|a, b| key(a) == key(b)) {
            let between = |own: &Side, other: &Side| {
                let [p, q, r, s] =
                    [own.ends[0], own.ends[1], own.apex, other.apex].map(|at| coordinates[at as usize]);
                let side = orient3d(p, q, r, s);
                Edge {
                    ends: own.ends,
                    faces: [own.face, other.face],
                    is_convex: side.is_negative(),
                    is_reflex: side.is_positive(),
                }
            };
            let is_open_out = |a: &Side, b: &Side| {
                let facing = |side: &Side| {
                    normal([side.ends[0], side.ends[1], side.apex].map(|at| points[at as usize]))
                };
                a.ends != b.ends && facing(a).dot(&facing(b)) > FOLDED
            };
            match sides {
                [a, b] if kind == Kind::Sheet && is_open_out(a, b) => {
                    let Edge { ends, is_convex, is_reflex, .. } = between(a, b);
                    let behind = Edge {
                        ends,
                        faces: [count + b.face, count + a.face],
                        is_convex: is_reflex,
                        is_reflex: is_convex,
                    };
                    edges.extend([between(a, b), behind]);
                }
                // The ball rolls round a border from front to back. Doing so at any other edge only adds to the overlap.
                _ if kind == Kind::Sheet => edges.extend(sides.iter().map(|&Side { ends, face, .. }| Edge {
                    ends,
                    faces: [face, count + face],
                    is_convex: true,
                    is_reflex: false,
                })),
                _ => {
                    let [forward, backward] = [true, false]
                        .map(|rises| sides.iter().filter(move |it| (it.ends[0] < it.ends[1]) == rises));
                    if forward.clone().count() != backward.clone().count() {
                        return Err(Error::Internal("a solid is not closed"));
                    }
                    edges.extend(forward.zip(backward).map(|(own, other)| between(own, other)));
                }
            }
        }
        if kind == Kind::Sheet {
            triangles.extend(mesh.indices().as_chunks().0.iter().map(|&[a, b, c]| [a, c, b]));
        }
        let normals =
            tabulate(triangles.len(), |face| normal(triangles[face].map(|vertex| points[vertex as usize])));
        Ok(Self { points, triangles, normals, edges })
    }

    pub fn corners(&self, face: usize) -> [Vector; 3] {
        self.triangles[face].map(|vertex| self.points[vertex as usize])
    }
}
