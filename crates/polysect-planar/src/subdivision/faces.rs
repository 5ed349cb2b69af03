//! Forms a network's loops, classifies them, and gives each inner one to its face.

use polysect_spatial::{DisjointSets, IdVec, Lists, checkpoint, id, tour};

use super::network::{HalfEdgeId, Network};

/// Crossing an edge of no more segments than this costs too little to look for a way round.
const LIGHT: u32 = 8;

id! {
    pub(super) struct FaceId;
}

pub(super) const UNBOUNDED: FaceId = FaceId::new(0);

#[derive(Debug)]
pub(super) struct Faces {
    of_half: IdVec<HalfEdgeId, FaceId>,
    /// A half-edge of each loop. A face's outer loop comes before its inner ones.
    pub loops: Vec<HalfEdgeId>,
    /// For each bounded face, the half-edge by which a walk enters it.
    doors: IdVec<FaceId, HalfEdgeId>,
}

impl Faces {
    /// Each loop is met first at its leftmost vertex. It is an inner one if it passes on that
    /// vertex's left, and then it shares its face with the edge that the sweep saw below.
    pub fn new(network: &Network) -> Self {
        const UNKNOWN: FaceId = FaceId::from_u32(u32::MAX - 1);
        let (of_half, doors) = (vec![UNKNOWN; network.next.len()].into(), vec![HalfEdgeId::default()].into());
        let mut faces = Self { of_half, loops: Vec::new(), doors };
        for (vertex, below) in network.below.entries() {
            let mut above = None;
            for edge in network.edges_from(vertex).rev() {
                let (mut half, above) = (edge.rightwards(), above.replace(edge));
                if faces.of(half) != UNKNOWN {
                    continue;
                }
                let face = match (above, below) {
                    (Some(above), _) => faces.doors.push(above.leftwards()),
                    (None, Some(below)) => faces.of(below.rightwards()),
                    (None, None) => UNBOUNDED,
                };
                faces.loops.push(half);
                while std::mem::replace(&mut faces.of_half[half], face) == UNKNOWN {
                    half = network.next[half];
                }
            }
        }
        if network.links.iter().any(|link| link.length > LIGHT) {
            faces.lighten_doors(network);
        }
        debug_assert_eq!(network.check(&faces), Ok(()));
        faces
    }

    /// Takes the doors from a spanning tree of least weight, so that a walk goes round the edges of
    /// many segments where it can.
    fn lighten_doors(&mut self, network: &Network) {
        let mut edges: Vec<_> = network.edges.ids().collect();
        edges.sort_by_key(|&edge| network.list_length(network.edges[edge].others).max(LIGHT));
        let mut sets = DisjointSets::new(self.len());
        edges.retain(|edge| {
            sets.unite(self.of(edge.rightwards()).to_u32(), self.of(edge.leftwards()).to_u32())
        });
        let halves = edges.iter().flat_map(|edge| edge.halves());
        let ways_out = Lists::grouped(self.len(), halves.map(|half| (self.of(half.twin()).to_u32(), half)));
        let mut pending = ways_out[UNBOUNDED.index()].to_vec();
        while let Some(door) = pending.pop() {
            let face = self.of(door);
            self.doors[face] = door;
            pending.extend(ways_out[face.index()].iter().filter(|&&half| half != door.twin()));
        }
    }

    pub fn len(&self) -> usize {
        self.doors.len()
    }

    /// The face on a half-edge's left.
    #[inline]
    pub fn of(&self, half: HalfEdgeId) -> FaceId {
        self.of_half[half]
    }

    /// A value for each face.
    pub fn filled<T: Clone>(&self, value: T) -> IdVec<FaceId, T> {
        vec![value; self.len()].into()
    }

    /// Walks from the unbounded face through all others and back. `cross` gets each half-edge whose
    /// left the walk steps into, and whether that face is new.
    pub fn walk(&self, mut cross: impl FnMut(HalfEdgeId, bool)) {
        let door = |face: u32| self.doors[FaceId::from_u32(face)];
        tour(
            self.len(),
            |face| self.of(door(face).twin()).to_u32(),
            |face, enters| {
                checkpoint();
                cross(if enters { door(face) } else { door(face).twin() }, enters)
            },
        );
    }
}
