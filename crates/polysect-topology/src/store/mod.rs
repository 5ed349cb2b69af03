//! The store itself, and the queries on it.

mod check;
mod complex;
mod convert;
mod edit;
mod links;

use nalgebra::Point;
use slotmap::{SlotMap, new_key_type};

pub use self::complex::{CellId, Complex, ShellId};
pub use self::links::Links;

new_key_type! {
    /// A vertex of a [`Store`].
    pub struct VertexId;
    /// One direction of an edge of a [`Store`].
    pub struct HalfEdgeId;
    /// A cycle of half-edges of a [`Store`].
    pub struct LoopId;
    /// A face of a [`Store`].
    pub struct FaceId;
}

/// Why a store cannot be built or edited as asked.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Two faces use an edge in the same direction.
    #[error(
        "more than one face runs from vertex {from} to vertex {to}; the surface must be an oriented manifold"
    )]
    #[non_exhaustive]
    NotManifold {
        /// The index of the edge's first vertex.
        from: u32,
        /// The index of its second vertex.
        to: u32,
    },
    /// A face has no outline, or a loop with no corner or an edge of no length.
    #[error("face {face} has a loop that is empty or repeats a corner at once")]
    #[non_exhaustive]
    DegenerateLoop {
        /// The position of the face or polygon.
        face: usize,
    },
    /// A handle is not of this store.
    #[error("the handle is not of this store")]
    UnknownHandle,
    /// A face can be split only between two different vertices of its loops that no edge of it joins.
    #[error("a face is split between two of its own corners that are not neighbours")]
    BadSplit,
    /// [`Store::check`] found an invariant broken.
    #[error("the store is inconsistent: {0}")]
    Inconsistent(&'static str),
}

#[derive(Clone, Debug)]
struct Vertex<const D: usize> {
    point: [f64; D],
    leaving: HalfEdgeId,
}

#[derive(Clone, Copy, Debug, Default)]
struct HalfEdge {
    tail: VertexId,
    twin: HalfEdgeId,
    next: HalfEdgeId,
    previous: HalfEdgeId,
    cycle: LoopId,
}

#[derive(Clone, Copy, Debug)]
struct Loop {
    first: HalfEdgeId,
    face: Option<FaceId>,
}

/// Vertices, half-edges, loops and faces in `D` dimensions.
///
/// A query with a handle that is not of this store gives `None`, or an empty iterator.
#[derive(Clone, Debug, Default)]
pub struct Store<const D: usize> {
    vertices: SlotMap<VertexId, Vertex<D>>,
    half_edges: SlotMap<HalfEdgeId, HalfEdge>,
    loops: SlotMap<LoopId, Loop>,
    /// Each face's outline, and then its holes.
    faces: SlotMap<FaceId, Vec<LoopId>>,
}

impl<const D: usize> Store<D> {
    /// All vertices.
    pub fn vertices(&self) -> impl ExactSizeIterator<Item = VertexId> {
        self.vertices.keys()
    }

    /// All half-edges.
    pub fn half_edges(&self) -> impl ExactSizeIterator<Item = HalfEdgeId> {
        self.half_edges.keys()
    }

    /// One half-edge of each edge.
    pub fn edges(&self) -> impl Iterator<Item = HalfEdgeId> {
        self.half_edges.iter().filter(|(id, half)| *id < half.twin).map(|(id, _)| id)
    }

    /// All loops, those without a face too.
    pub fn loops(&self) -> impl ExactSizeIterator<Item = LoopId> {
        self.loops.keys()
    }

    /// All faces.
    pub fn faces(&self) -> impl ExactSizeIterator<Item = FaceId> {
        self.faces.keys()
    }

    /// Where a vertex is.
    pub fn point(&self, vertex: VertexId) -> Option<Point<f64, D>> {
        Some(self.vertices.get(vertex)?.point.into())
    }

    /// The vertex that a half-edge leaves.
    pub fn tail(&self, edge: HalfEdgeId) -> Option<VertexId> {
        Some(self.half_edges.get(edge)?.tail)
    }

    /// The vertex that a half-edge reaches.
    pub fn head(&self, edge: HalfEdgeId) -> Option<VertexId> {
        self.tail(self.twin(edge)?)
    }

    /// The same edge in the other direction.
    pub fn twin(&self, edge: HalfEdgeId) -> Option<HalfEdgeId> {
        Some(self.half_edges.get(edge)?.twin)
    }

    /// The half-edge after this one in its loop.
    pub fn next(&self, edge: HalfEdgeId) -> Option<HalfEdgeId> {
        Some(self.half_edges.get(edge)?.next)
    }

    /// The half-edge before this one in its loop.
    pub fn previous(&self, edge: HalfEdgeId) -> Option<HalfEdgeId> {
        Some(self.half_edges.get(edge)?.previous)
    }

    /// The loop that a half-edge is in.
    pub fn loop_of(&self, edge: HalfEdgeId) -> Option<LoopId> {
        Some(self.half_edges.get(edge)?.cycle)
    }

    /// The face on a half-edge's left, unless the surface ends there.
    pub fn face_of(&self, edge: HalfEdgeId) -> Option<FaceId> {
        self.loops.get(self.loop_of(edge)?)?.face
    }

    /// A face's outline, and then its holes.
    pub fn face_loops(&self, face: FaceId) -> impl Iterator<Item = LoopId> {
        self.faces.get(face).into_iter().flatten().copied()
    }

    /// The half-edges of a loop in order.
    pub fn loop_edges(&self, cycle: LoopId) -> impl Iterator<Item = HalfEdgeId> {
        self.orbit(self.loops.get(cycle).map(|cycle| cycle.first), |edge| self.next(edge))
    }

    /// The half-edges that leave a vertex, counter-clockwise.
    pub fn leaving(&self, vertex: VertexId) -> impl Iterator<Item = HalfEdgeId> {
        self.orbit(self.vertices.get(vertex).map(|vertex| vertex.leaving), |edge| {
            self.twin(self.previous(edge)?)
        })
    }

    fn orbit(
        &self,
        first: Option<HalfEdgeId>,
        step: impl Fn(HalfEdgeId) -> Option<HalfEdgeId>,
    ) -> impl Iterator<Item = HalfEdgeId> {
        std::iter::successors(first, move |&edge| step(edge).filter(|&next| Some(next) != first))
            .take(self.half_edges.len())
    }

    fn connect(&mut self, edge: HalfEdgeId, next: HalfEdgeId) {
        self.half_edges[edge].next = next;
        self.half_edges[next].previous = edge;
    }

    /// Makes `cycle` the loop of all half-edges that follow from `first`.
    fn claim(&mut self, cycle: LoopId, first: HalfEdgeId) {
        self.loops[cycle].first = first;
        for edge in self.loop_edges(cycle).collect::<Vec<_>>() {
            self.half_edges[edge].cycle = cycle;
        }
    }
}
