//! Tilted boxes around the hierarchy's nodes, for fans and slivers, whose upright boxes all meet.
//!
//! They cost more than upright ones and are rarely needed, so each is made when a search first asks.

use std::sync::OnceLock;

use polysect_predicates::filter::TiltedBox;
use polysect_spatial::NONE;
use smallvec::SmallVec;

use super::{ChildLink, Hierarchy};

/// The faces of a hierarchy, as a search sees them.
pub(crate) trait Faceted: Sync {
    /// Gives each corner's vertex and place.
    fn visit_corners(&self, face: u32, visit: &mut dyn FnMut(u32, [f64; 3]));
    /// Three corners that span a face, and are far apart.
    fn span(&self, face: u32) -> [(u32, [f64; 3]); 3] {
        let mut corners = Vec::new();
        self.visit_corners(face, &mut |vertex, at| corners.push((vertex, at)));
        [0, 1, 2].map(|third| corners[third * corners.len() / 3])
    }
    /// Whether faces need no test against each other if they share this vertex.
    fn is_hub(&self, vertex: u32) -> bool;
}

/// Triangles, and which vertices are hubs.
pub(crate) struct Triangles<'a, F>(pub &'a [[f64; 3]], pub &'a [[u32; 3]], pub F);

impl<F: Fn(u32) -> bool + Sync> Faceted for Triangles<'_, F> {
    fn visit_corners(&self, face: u32, visit: &mut dyn FnMut(u32, [f64; 3])) {
        self.1[face as usize].iter().for_each(|&vertex| visit(vertex, self.0[vertex as usize]));
    }

    fn span(&self, face: u32) -> [(u32, [f64; 3]); 3] {
        self.1[face as usize].map(|vertex| (vertex, self.0[vertex as usize]))
    }

    fn is_hub(&self, vertex: u32) -> bool {
        self.2(vertex)
    }
}

/// A box along the axes of one of its faces.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cover {
    pub bounds: TiltedBox,
    pub faces: usize,
    /// How many corners it takes to make it again. Only those of nodes are kept.
    pub corners: usize,
    /// The vertices that all its faces share, and `NONE`.
    shared: [u32; 3],
}

/// For each block that has been asked about, a place for each node's cover.
pub(super) type Covers = Vec<OnceLock<Vec<OnceLock<Cover>>>>;

impl Hierarchy {
    pub(super) fn cover_of_face(&self, face: u32, surface: &dyn Faceted) -> Cover {
        Cover::of(&[face], surface, self.frame.margin())
    }

    pub(super) fn cover_of_node(&self, link: ChildLink, surface: &dyn Faceted) -> &Cover {
        let (block, position) = link.place();
        let covers = self.covers[block].get_or_init(|| vec![OnceLock::new(); self.blocks[block].len()]);
        covers[position].get_or_init(|| {
            let (mut faces, mut pending) = (Vec::new(), vec![link]);
            while let Some(link) = pending.pop() {
                match link.face() {
                    Some(face) => faces.push(face),
                    None => pending.extend(self.node(link).present().map(|lane| self.node(link).links[lane])),
                }
            }
            Cover { corners: 0, ..Cover::of(&faces, surface, self.frame.margin()) }
        })
    }
}

impl Cover {
    fn of(faces: &[u32], surface: &dyn Faceted, margin: f64) -> Self {
        let spread = surface.span(faces[faces.len() / 2]);
        let (mut shared, mut points) =
            (spread.map(|corner| corner.0), SmallVec::<[_; 3]>::with_capacity(3 * faces.len()));
        for &face in faces {
            let (known, mut is_seen) = (points.len(), [false; 3]);
            surface.visit_corners(face, &mut |vertex, at| {
                points.push(at);
                is_seen = [0, 1, 2].map(|i| is_seen[i] | (shared[i] == vertex));
            });
            let is_triangle = points.len() == known + 3;
            shared = [0, 1, 2].map(|i| if is_triangle && is_seen[i] { shared[i] } else { NONE });
        }
        Self {
            bounds: TiltedBox::around(&points, spread.map(|corner| corner.1), margin),
            faces: faces.len(),
            corners: points.len(),
            shared,
        }
    }

    /// Whether all faces of both share a hub.
    pub fn shares_a_hub(&self, other: &Self, surface: &dyn Faceted) -> bool {
        self.shared
            .iter()
            .any(|&vertex| vertex != NONE && other.shared.contains(&vertex) && surface.is_hub(vertex))
    }
}
