//! Triangles that form a closed manifold, and which are neighbours.

use std::borrow::Cow;
use std::ops::Range;

use polysect_spatial::{DisjointSets, Extent, Lists, id, map_ranges, starts, tabulate};

use crate::store::{OriginId, spatial_order};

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

/// Triangles in an order that keeps neighbours together, and the twins of their edges.
#[derive(Debug)]
pub(super) struct Connectivity<'a> {
    triangles: Cow<'a, [[u32; 3]]>,
    /// The position at which each was given, unless they are still in that order.
    order: Option<Vec<u32>>,
    twins: Vec<u32>,
}

impl<'a> Connectivity<'a> {
    /// `None` unless every edge is used once in each direction.
    pub fn new(points: &[[f64; 3]], given: &'a [[u32; 3]], extent: Extent<3>) -> Option<Self> {
        let order = spatial_order(points, given, extent);
        let triangles = match &order {
            Some(order) => Cow::Owned(tabulate(order.len(), |position| given[order[position] as usize])),
            None => Cow::Borrowed(given),
        };
        Some(Self { twins: super::twins::pair_up(points.len(), &triangles)?, triangles, order })
    }

    /// The triangles that hang together by their edges, by the positions at which they were given. `None` if all do.
    pub fn shells(&self) -> Option<Lists<u32>> {
        const TASK_SIZE: usize = 1 << 13;
        let twins = self.twins.as_chunks::<3>().0;
        // Each task finds the patches among its own triangles, and the edges that lead to earlier ones.
        let parts = map_ranges(twins.len(), TASK_SIZE, |range| {
            let (mut sets, mut outward, start) =
                (DisjointSets::new(range.len()), Vec::new(), range.start as u32);
            for (own, twins) in (start..).zip(&twins[range]) {
                for other in twins.map(|twin| twin / 3).into_iter().filter(|&other| other < own) {
                    match other.checked_sub(start) {
                        Some(other) => _ = sets.unite(own - start, other),
                        None => outward.push([own, other]),
                    }
                }
            }
            (sets.into_numbers(), outward)
        });
        let firsts = starts(parts.iter().map(|((_, count), _)| *count));
        let patch = |triangle: u32| {
            let task = triangle as usize / TASK_SIZE;
            firsts[task] + parts[task].0.0[triangle as usize % TASK_SIZE]
        };
        let mut sets = DisjointSets::new(parts.iter().map(|((_, count), _)| count).sum());
        for &[own, other] in parts.iter().flat_map(|part| &part.1) {
            sets.unite(patch(own), patch(other));
        }
        let (shells, count) = sets.into_numbers();
        let given = |triangle: u32| self.order.as_ref().map_or(triangle, |order| order[triangle as usize]);
        let entries =
            (0..twins.len() as u32).map(|triangle| (shells[patch(triangle) as usize], given(triangle)));
        (count > 1).then(|| Lists::grouped(count, entries))
    }

    pub fn into_owned(self) -> Connectivity<'static> {
        Connectivity {
            triangles: Cow::Owned(self.triangles.into_owned()),
            order: self.order,
            twins: self.twins,
        }
    }

    /// The surface that it is with its vertices at some points, which a box holds.
    pub fn at<'b>(&'b self, points: &'b [[f64; 3]], extent: Extent<3>) -> Surface<'b> {
        Surface {
            points,
            triangles: &self.triangles,
            order: self.order.as_deref(),
            twins: &self.twins,
            extent,
        }
    }
}

pub(super) struct Surface<'a> {
    pub points: &'a [[f64; 3]],
    pub triangles: &'a [[u32; 3]],
    order: Option<&'a [u32]>,
    twins: &'a [u32],
    pub extent: Extent<3>,
}

impl Surface<'_> {
    /// The position at which a triangle was given.
    #[inline(always)]
    pub fn origin(&self, triangle: TriangleId) -> OriginId {
        OriginId::from_u32(self.order.map_or(triangle.to_u32(), |order| order[triangle.index()]))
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
