//! Collects the faces of a mesh.

use polysect_spatial::cyclic_pairs;
use polysect_topology::{Mesh, Region};

use crate::error::Error;

/// Where vertices of a sweep are one, as at an apex or on an axis, its faces lose those corners.
pub(crate) struct Faces {
    indices: Vec<u32>,
    loop_offsets: Vec<usize>,
    face_offsets: Vec<usize>,
}

impl Faces {
    pub fn new() -> Self {
        Self { indices: Vec::new(), loop_offsets: vec![0], face_offsets: vec![0] }
    }

    /// Adds an outline or a hole to the open face, unless fewer than three corners are left of it.
    pub fn push_loop(&mut self, corners: &[u32]) {
        let start = self.indices.len();
        self.indices.extend(cyclic_pairs(corners).filter(|[from, to]| from != to).map(|[from, _]| from));
        if self.indices.len() < start + 3 {
            self.indices.truncate(start);
        } else {
            self.loop_offsets.push(self.indices.len());
        }
    }

    pub fn close_face(&mut self) {
        let loops = self.loop_offsets.len() - 1;
        if self.face_offsets.last() != Some(&loops) {
            self.face_offsets.push(loops);
        }
    }

    pub fn push(&mut self, corners: &[u32]) {
        self.push_loop(corners);
        self.close_face();
    }

    /// A face for each polygon of a region, given the vertex of each of its points.
    pub fn push_caps(&mut self, region: &Region, is_reversed: bool, vertex: impl Fn(usize) -> u32) {
        for polygon in region.polygon_offsets().windows(2) {
            for ring in region.ring_offsets()[polygon[0]..=polygon[1]].windows(2) {
                let mut corners = Vec::from_iter((ring[0]..ring[1]).map(&vertex));
                if is_reversed {
                    corners.reverse();
                }
                self.push_loop(&corners);
            }
            self.close_face();
        }
    }

    pub fn into_mesh(self, points: Vec<[f64; 3]>) -> Result<Mesh, Error> {
        Ok(Mesh::from_parts(points, self.indices, self.loop_offsets, self.face_offsets)?)
    }
}

/// The edges of all rings, by the positions of their ends.
pub(crate) fn edges_of(region: &Region) -> impl Iterator<Item = [usize; 2]> {
    region.ring_offsets().windows(2).flat_map(|ring| {
        (ring[0]..ring[1]).map(|from| [from, if from + 1 == ring[1] { ring[0] } else { from + 1 }])
    })
}
