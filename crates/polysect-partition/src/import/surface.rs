//! Triangles that form a closed manifold, and which are neighbours.

use std::ops::Range;

use polysect_spatial::{Extent, id};

id! {
    pub(super) struct TriangleId;
    /// The edge that leaves a corner of a triangle. Those of one triangle are consecutive.
    pub(super) struct HalfEdge;
}

impl TriangleId {
    #[inline(always)]
    pub fn edges(self) -> [HalfEdge; 3] {
        let first = 3 * self.index();
        [HalfEdge::new(first), HalfEdge::new(first + 1), HalfEdge::new(first + 2)]
    }
}

impl HalfEdge {
    #[inline(always)]
    pub fn triangle(self) -> TriangleId {
        TriangleId::new(self.index() / 3)
    }

    #[inline(always)]
    pub fn next(self) -> Self {
        Self::new(if self.index() % 3 == 2 { self.index() - 2 } else { self.index() + 1 })
    }

    #[inline(always)]
    pub fn previous(self) -> Self {
        Self::new(if self.index().is_multiple_of(3) { self.index() + 2 } else { self.index() - 1 })
    }
}

pub(super) struct Surface<'a> {
    pub points: &'a [[f64; 3]],
    pub triangles: &'a [[u32; 3]],
    twins: Vec<u32>,
    pub extent: Extent<3>,
}

impl<'a> Surface<'a> {
    /// `None` unless every edge is used once in each direction.
    pub fn new(points: &'a [[f64; 3]], triangles: &'a [[u32; 3]], extent: Extent<3>) -> Option<Self> {
        Some(Self { points, triangles, twins: super::twins::pair_up(points.len(), triangles)?, extent })
    }

    /// The numbers of the twins of some triangles' edges.
    #[inline(always)]
    pub fn twins_of(&self, triangles: Range<usize>) -> &[[u32; 3]] {
        &self.twins.as_chunks().0[triangles]
    }

    #[inline(always)]
    pub fn twin(&self, half: HalfEdge) -> HalfEdge {
        HalfEdge::from_u32(self.twins[half.index()])
    }

    /// The vertex that an edge leaves.
    #[inline(always)]
    pub fn tail(&self, half: HalfEdge) -> usize {
        self.triangles.as_flattened()[half.index()] as usize
    }

    /// The corner of its triangle that is not on an edge.
    #[inline(always)]
    pub fn apex(&self, half: HalfEdge) -> [f64; 3] {
        self.points[self.tail(half.previous())]
    }

    #[inline(always)]
    pub fn corners(&self, triangle: TriangleId) -> [[f64; 3]; 3] {
        let [a, b, c] = self.triangles[triangle.index()];
        [self.points[a as usize], self.points[b as usize], self.points[c as usize]]
    }

    /// The edges that leave the same vertex in one fan, from this one on.
    #[inline(always)]
    pub fn fan(&self, first: HalfEdge) -> impl Iterator<Item = HalfEdge> + Clone {
        std::iter::successors(Some(first), move |&half| {
            Some(self.twin(half).next()).filter(|&next| next != first)
        })
    }
}
