//! Collects the faces of a mesh.

use polysect_geometry::{Mesh, Polygons, Region};
use polysect_spatial::cyclic_pairs;

use crate::error::Error;

/// Where vertices of a sweep are one, as at an apex or on an axis, its faces lose those corners.
#[derive(Default)]
pub(crate) struct Faces(Polygons);

impl Faces {
    /// Adds an outline or a hole to the open face, unless fewer than three corners are left of it.
    pub fn push_loop(&mut self, corners: &[u32]) {
        let distinct = cyclic_pairs(corners).filter(|[from, to]| from != to);
        if distinct.clone().nth(2).is_some() {
            self.0.loops.push(distinct.map(|[from, _]| from));
        }
    }

    pub fn close_face(&mut self) {
        self.0.close();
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
        Ok(self.0.into_mesh(points)?)
    }
}

/// The edges of all rings, by the positions of their ends.
pub(crate) fn edges_of(region: &Region) -> impl Iterator<Item = [usize; 2]> {
    region.ring_offsets().windows(2).flat_map(|ring| {
        (ring[0]..ring[1]).map(|from| [from, if from + 1 == ring[1] { ring[0] } else { from + 1 }])
    })
}
