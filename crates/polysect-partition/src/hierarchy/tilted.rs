//! Tilted boxes around the hierarchy's nodes, for fans and slivers, whose upright boxes all meet.
//!
//! They cost more than upright ones and are rarely needed, so each is made when a search first asks.

use std::sync::OnceLock;

use polysect_spatial::{Extent, NONE};

use super::frame::axes_of;
use super::{Hierarchy, Link};
use crate::vectors::{cross, dot, vector};

/// The faces of a hierarchy, as a search sees them.
pub(crate) trait Surface: Sync {
    /// Gives each corner's vertex and place.
    fn visit_corners(&self, face: u32, visit: &mut dyn FnMut(u32, [f64; 3]));
    /// Whether faces need no test against each other if they share this vertex.
    fn is_hub(&self, vertex: u32) -> bool;
}

/// Triangles, and which vertices are hubs.
pub(crate) struct Triangles<'a, F>(pub &'a [[f64; 3]], pub &'a [[u32; 3]], pub F);

impl<F: Fn(u32) -> bool + Sync> Surface for Triangles<'_, F> {
    fn visit_corners(&self, face: u32, visit: &mut dyn FnMut(u32, [f64; 3])) {
        self.1[face as usize].iter().for_each(|&vertex| visit(vertex, self.0[vertex as usize]));
    }

    fn is_hub(&self, vertex: u32) -> bool {
        self.2(vertex)
    }
}

/// A box along the axes of one of its faces.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cover {
    axes: [[f64; 3]; 3],
    centre: [f64; 3],
    half_size: [f64; 3],
    /// The vertices that all its faces share, and `NONE`.
    shared: [u32; 3],
}

/// For each block that has been asked about, a place for each node's cover.
pub(super) type Covers = Vec<OnceLock<Vec<OnceLock<Cover>>>>;

impl Hierarchy {
    pub(super) fn cover(&self, link: Link, surface: &dyn Surface) -> Cover {
        if let Some(face) = link.face() {
            return Cover::of(&[face], surface, self.frame.margin());
        }
        let (block, position) = link.place();
        let covers = self.covers[block].get_or_init(|| vec![OnceLock::new(); self.blocks[block].len()]);
        *covers[position].get_or_init(|| {
            let (mut faces, mut pending) = (Vec::new(), vec![link]);
            while let Some(link) = pending.pop() {
                match link.face() {
                    Some(face) => faces.push(face),
                    None => pending.extend(self.node(link).present().map(|lane| self.node(link).links[lane])),
                }
            }
            Cover::of(&faces, surface, self.frame.margin())
        })
    }
}

impl Cover {
    fn of(faces: &[u32], surface: &dyn Surface, margin: f64) -> Self {
        let mut middle = Vec::new();
        surface.visit_corners(faces[faces.len() / 2], &mut |vertex, at| middle.push((vertex, at)));
        let spread = [0, 1, 2].map(|third| middle[third * middle.len() / 3]);
        let (mut shared, triangle @ [origin, ..]) =
            (spread.map(|corner| corner.0), spread.map(|corner| corner.1));
        let axes = axes_of(triangle).unwrap_or([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]);
        let (mut extent, mut size) = (Extent::EMPTY, 0.0);
        for &face in faces {
            let (mut count, mut is_seen) = (0, [false; 3]);
            surface.visit_corners(face, &mut |vertex, at| {
                let arm = vector(origin, at);
                extent = extent.joined(&Extent::point(axes.map(|axis| dot(axis, arm))));
                size = Extent::point(arm).magnitude().max(size);
                (count, is_seen) = (count + 1, [0, 1, 2].map(|i| is_seen[i] | (shared[i] == vertex)));
            });
            shared = [0, 1, 2].map(|i| if count == 3 && is_seen[i] { shared[i] } else { NONE });
        }
        // The axes are orthonormal to within 1e-14. The rest of the slack covers the rounding of all tests.
        let is_sound = dot(axes[0], axes[1]).abs() < 1e-14 && size < 1e300;
        let slack = 1e-12 * size + 1e-14 * Extent::point(origin).magnitude() + 2.0 * margin + 1e-250;
        let middle = extent.centre();
        Self {
            axes,
            centre: [0, 1, 2].map(|i| origin[i] + dot(middle, axes.map(|axis| axis[i]))),
            half_size: extent.half_size().map(|half| if is_sound { half + slack } else { f64::NAN }),
            shared,
        }
    }

    /// Whether all faces of both share a hub.
    pub fn shares_a_hub(&self, other: &Self, surface: &dyn Surface) -> bool {
        self.shared
            .iter()
            .any(|&vertex| vertex != NONE && other.shared.contains(&vertex) && surface.is_hub(vertex))
    }

    /// Whether a plane between the two is found.
    pub fn is_clear_of(&self, other: &Self) -> bool {
        let gap = vector(self.centre, other.centre);
        let reach = |cover: &Self, along: [f64; 3]| {
            dot(cover.half_size, cover.axes.map(|axis| dot(axis, along).abs()))
        };
        let parts =
            |along: [f64; 3]| dot(gap, along).abs() > reach(self, along) + reach(other, along) + 1e-290;
        // Only the long axes are crossed, since it is slivers that upright boxes fail on.
        self.axes.into_iter().chain(other.axes).chain([cross(self.axes[0], other.axes[0])]).rev().any(parts)
    }
}
