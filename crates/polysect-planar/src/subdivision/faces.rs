//! Forms a network's loops, classifies them, and gives each inner one to its face.
//!
//! Face 0 is the unbounded one.

use polysect_spatial::{NONE, tour};

use super::network::Network;

#[derive(Debug)]
pub(super) struct Faces {
    of_half: Vec<u32>,
    /// A half-edge of each loop. A face's outer loop comes before its inner ones.
    pub loops: Vec<u32>,
    /// For each face but the first, a half-edge of it whose twin is of an earlier face.
    doors: Vec<u32>,
}

impl Faces {
    /// Each loop is met first at its leftmost vertex. It is an inner one if it passes on that
    /// vertex's left, and then it shares its face with the edge that the sweep saw below.
    pub fn new(network: &Network) -> Self {
        let mut faces =
            Self { of_half: vec![NONE; network.next.len()], loops: Vec::new(), doors: vec![NONE] };
        for (vertex, &below) in (0..).zip(&network.below) {
            let edges = network.edges_from(vertex);
            for edge in edges.clone().rev() {
                if faces.of(2 * edge) != NONE {
                    continue;
                }
                let face = if edge + 1 < edges.end {
                    faces.doors.push(2 * (edge + 1) + 1);
                    faces.doors.len() as u32 - 1
                } else if below == NONE {
                    0
                } else {
                    faces.of(2 * below)
                };
                faces.loops.push(2 * edge);
                let mut half = 2 * edge;
                while std::mem::replace(&mut faces.of_half[half as usize], face) == NONE {
                    half = network.next(half);
                }
            }
        }
        faces
    }

    pub fn len(&self) -> usize {
        self.doors.len()
    }

    /// The face on a half-edge's left.
    #[inline]
    pub fn of(&self, half: u32) -> u32 {
        self.of_half[half as usize]
    }

    /// Walks from the unbounded face through all others and back. `cross` gets each half-edge whose
    /// left the walk steps into, and whether that face is new.
    pub fn walk(&self, mut cross: impl FnMut(u32, bool)) {
        let door = |face: u32| self.doors[face as usize];
        tour(
            self.len(),
            |face| self.of(door(face) ^ 1),
            |face, enters| cross(door(face) ^ u32::from(!enters), enters),
        );
    }
}
