//! The faces on each edge, and the patches that those join.

use nalgebra::Vector3;
use polysect_spatial::{
    DisjointSets, Extent, ascending, cyclic_pairs, map_ranges, pair_key, sort_by_number, tabulate,
};

use super::TASK;
use crate::Mesh;

/// An edge as one face runs along it.
#[derive(Clone, Copy, Debug)]
pub struct Use {
    /// The vertices that it runs from and to.
    pub edge: [u32; 2],
    /// The face's position.
    pub face: u32,
}

impl Use {
    fn key(&self) -> u64 {
        pair_key(ascending(self.edge))
    }
}

/// All uses of edges, with those of each edge together.
pub struct Edges(Vec<Use>);

/// Faces that are joined two to an edge.
pub struct Patches {
    /// For each face, the number of its patch.
    pub of_face: Vec<u32>,
    /// For each face, whether it points the other way than most of its patch's area.
    pub is_stray: Vec<bool>,
}

impl Edges {
    /// Those of all faces of a mesh.
    pub fn new(mesh: &Mesh) -> Self {
        let parts = map_ranges(mesh.face_count(), TASK, |faces| {
            let mut uses = Vec::with_capacity(3 * faces.len());
            for position in faces {
                let face = mesh.face_at(position);
                // A face that only runs back along itself joins nothing.
                if !(face.is_triangle() && cyclic_pairs(face.indices()).any(|[from, to]| from == to)) {
                    let edges = face.edges().filter(|[from, to]| from != to);
                    edges.for_each(|edge| uses.push(Use { edge, face: position as u32 }));
                }
            }
            uses
        });
        Self(sort_by_number(parts, Use::key))
    }

    /// The uses of one edge after another.
    pub fn iter(&self) -> impl Iterator<Item = &[Use]> {
        self.0.chunk_by(|a, b| a.key() == b.key())
    }

    /// The edges that stay open however faces are turned.
    pub fn rims(&self) -> Vec<[u32; 2]> {
        self.iter().filter(|uses| uses.len() % 2 == 1).map(|uses| uses[0].edge).collect()
    }

    /// The patches of the mesh that these edges are from.
    pub fn patches(&self, mesh: &Mesh) -> Patches {
        // Member 2f is face f as it is, and 2f + 1 is that face turned over.
        let mut sides = DisjointSets::new(2 * mesh.face_count());
        for uses in self.iter() {
            if let &[first, second] = uses {
                let turn = u32::from(first.edge == second.edge);
                sides.unite(2 * first.face, 2 * second.face + turn);
                sides.unite(2 * first.face + 1, 2 * second.face + 1 - turn);
            }
        }
        let ((sides, count), scale) =
            (sides.into_numbers(), Extent::of(mesh.coordinates.iter().copied()).unit_scale());
        let (sides, mut areas) = (sides.as_chunks().0, vec![0.0; count]);
        let area = |face| {
            let fan = mesh.fan(mesh.face_at(face), 0, scale);
            fan.map(|[a, b, c]| (b - a).cross(&(c - a))).sum::<Vector3<f64>>().norm()
        };
        for (area, &[side, _]) in tabulate(mesh.face_count(), area).into_iter().zip(sides) {
            areas[side as usize] += area;
        }
        let rank = |side: u32| (areas[side as usize], std::cmp::Reverse(side));
        Patches {
            of_face: sides.iter().map(|&[own, other]| own.min(other)).collect(),
            is_stray: sides.iter().map(|&[own, other]| rank(own) < rank(other)).collect(),
        }
    }
}

/// The edges that are used more often in one direction than in the other.
pub fn open_edges(mesh: &Mesh) -> Vec<[u32; 2]> {
    let is_open = |uses: &&[Use]| 2 * uses.iter().filter(|it| it.edge[0] < it.edge[1]).count() != uses.len();
    Edges::new(mesh).iter().filter(is_open).map(|uses| uses[0].edge).collect()
}
