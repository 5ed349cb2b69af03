//! Segments, cut wherever they meet.
//!
//! Vertices are numbered by x and then y, as if the plane were sheared a little; so a vertical edge
//! runs "rightwards" when it goes up. Edges are numbered by their left ends, and there from bottom to top.
//!
//! Segments that overlap make one edge, whose weight is the list of them. The edges along a line share
//! the tails of their lists, so n segments take O(n) links however they overlap.

use polysect_predicates::Rounded;
use polysect_spatial::{Id, IdVec, id};

use crate::geometry::{ExactPoint, Line, Point};

id! {
    pub(super) struct SegmentId;
    pub(super) struct VertexId;
    pub(super) struct EdgeId;
    /// An edge in one direction, with its face on the left.
    pub(super) struct HalfEdgeId;
    pub(super) struct LinkId;
}

impl EdgeId {
    /// The half-edge whose face is above.
    #[inline(always)]
    pub fn rightwards(self) -> HalfEdgeId {
        HalfEdgeId::new(2 * self.index())
    }

    #[inline(always)]
    pub fn leftwards(self) -> HalfEdgeId {
        HalfEdgeId::new(2 * self.index() + 1)
    }

    #[inline(always)]
    pub fn halves(self) -> [HalfEdgeId; 2] {
        [self.rightwards(), self.leftwards()]
    }
}

impl HalfEdgeId {
    #[inline(always)]
    pub fn twin(self) -> Self {
        Self::new(self.index() ^ 1)
    }

    #[inline(always)]
    pub fn edge(self) -> EdgeId {
        EdgeId::new(self.index() / 2)
    }

    #[inline(always)]
    pub fn is_rightwards(self) -> bool {
        self.index().is_multiple_of(2)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Vertex {
    pub rounded: Rounded<2>,
    /// Two segments that cross here, unless a segment ends here.
    pub crossing: Option<[SegmentId; 2]>,
}

impl Vertex {
    #[inline]
    pub fn input(at: Point) -> Self {
        Self { rounded: Rounded::input(at), crossing: None }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    /// Of the segments that it is part of, the one that reaches furthest.
    pub segment: SegmentId,
    /// The list of the others. No more than half of it have ended before this edge.
    pub others: Option<LinkId>,
    /// The edge on which `segment` goes on.
    pub onward: Option<EdgeId>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub segment: SegmentId,
    pub next: Option<LinkId>,
    /// Of the list that starts here.
    pub length: u32,
}

/// Where a segment begins and ends.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Course {
    pub first_edge: EdgeId,
    /// `None` until the sweep gets there.
    pub last_vertex: Option<VertexId>,
}

#[derive(Debug)]
pub(super) struct Network {
    /// Each from its left end to its right.
    pub segments: IdVec<SegmentId, Line>,
    pub courses: IdVec<SegmentId, Course>,
    pub vertices: IdVec<VertexId, Vertex>,
    /// The first edge to the right of each vertex, and the number of edges.
    pub first_edges: Vec<EdgeId>,
    /// The edge that passes just below each vertex.
    pub below: IdVec<VertexId, Option<EdgeId>>,
    pub edges: IdVec<EdgeId, Edge>,
    pub links: IdVec<LinkId, Link>,
    pub tails: IdVec<HalfEdgeId, VertexId>,
    /// The next half-edge around the face.
    pub next: IdVec<HalfEdgeId, HalfEdgeId>,
}

impl Network {
    /// Empty, with room for what maps make of so many segments. Growing would touch twice the memory.
    pub fn with_room_for(segments: Vec<Line>) -> Self {
        let room = segments.len() + segments.len() / 4 + 2;
        Self {
            courses: vec![Course::default(); segments.len()].into(),
            segments: segments.into(),
            vertices: IdVec::with_capacity(room),
            first_edges: Vec::with_capacity(room),
            below: IdVec::with_capacity(room),
            edges: IdVec::with_capacity(room),
            links: IdVec::new(),
            tails: IdVec::with_capacity(2 * room),
            next: IdVec::with_capacity(2 * room),
        }
    }

    /// The edges to the right of a vertex, from the bottom.
    #[inline]
    pub fn edges_from(&self, vertex: VertexId) -> impl DoubleEndedIterator<Item = EdgeId> + Clone + use<> {
        EdgeId::range(self.first_edges[vertex.index()].index()..self.first_edges[vertex.index() + 1].index())
    }

    /// The nearest floats to a half-edge's tail.
    #[inline]
    pub fn start(&self, half: HalfEdgeId) -> Point {
        self.vertices[self.tails[half]].rounded.at
    }

    /// A segment that holds an edge.
    #[inline]
    pub fn line(&self, edge: EdgeId) -> Line {
        self.segments[self.edges[edge].segment]
    }

    #[inline]
    pub fn list_length(&self, list: Option<LinkId>) -> u32 {
        list.map_or(0, |link| self.links[link].length)
    }

    /// The segments of a list that go on past a vertex.
    #[inline]
    pub fn going_on(&self, list: Option<LinkId>, vertex: VertexId) -> impl Iterator<Item = SegmentId> {
        let segments =
            std::iter::successors(list, |&link| self.links[link].next).map(|link| self.links[link].segment);
        segments.filter(move |&segment| self.courses[segment].last_vertex.is_none_or(|last| last > vertex))
    }

    /// The segments that an edge is part of.
    #[inline]
    pub fn members(&self, edge: EdgeId) -> impl Iterator<Item = SegmentId> {
        let Edge { segment, others, .. } = self.edges[edge];
        [segment].into_iter().chain(self.going_on(others, self.tails[edge.rightwards()]))
    }

    /// The edges that a segment is cut into, from left to right.
    pub fn edges_of(&self, segment: SegmentId) -> impl Iterator<Item = EdgeId> {
        let Course { first_edge, last_vertex } = self.courses[segment];
        std::iter::successors(Some(first_edge), move |&edge| {
            self.edges[edge].onward.filter(|_| Some(self.tails[edge.leftwards()]) != last_vertex)
        })
    }

    /// Whether just two segments meet at a half-edge's tail.
    #[inline]
    pub fn is_plain_bend(&self, half: HalfEdgeId) -> bool {
        let other = self.next[half.twin()];
        self.next[other.twin()] == half
            && [half, other].iter().all(|it| self.members(it.edge()).nth(1).is_none())
    }

    /// Each segment that passes a point that is no float, with one that crosses it there.
    pub fn inexact_crossings(&self) -> impl Iterator<Item = [SegmentId; 2]> {
        let inexact = self.vertices.entries().filter(|(_, vertex)| !vertex.rounded.is_exact());
        inexact.flat_map(move |(vertex, _)| {
            let edges = self.edges_from(vertex);
            let neighbours = edges.clone().skip(1).take(1).chain(edges.clone());
            edges.zip(neighbours).flat_map(move |(edge, other)| {
                self.members(edge).map(move |segment| [segment, self.edges[other].segment])
            })
        })
    }

    #[inline]
    pub fn exact(&self, vertex: Vertex) -> ExactPoint<'_> {
        ExactPoint {
            rounded: vertex.rounded,
            lines: vertex.crossing.map(|pair| pair.map(|segment| &self.segments[segment])),
        }
    }

    #[inline]
    pub fn point(&self, vertex: VertexId) -> ExactPoint<'_> {
        self.exact(self.vertices[vertex])
    }

    /// The half-edges that leave the tail of `first`, clockwise from it.
    #[inline]
    pub fn around(&self, first: HalfEdgeId) -> impl Iterator<Item = HalfEdgeId> {
        std::iter::successors(Some(first), move |half| {
            Some(self.next[half.twin()]).filter(|&next| next != first)
        })
    }
}
