//! Triangles that form a closed manifold, and which are neighbours.

use std::ops::Range;

use polysect_spatial::{Extent, NONE, id};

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

/// With more edges than this at a vertex, they are sorted and searched.
const FEW_EDGES: usize = 8;
/// Triangles whose edges are picked out together, in a buffer that stays in the cache.
const BLOCK: usize = 64;

impl<'a> Surface<'a> {
    /// `None` unless every edge is used once in each direction.
    pub fn new(points: &'a [[f64; 3]], triangles: &'a [[u32; 3]], extent: Extent<3>) -> Option<Self> {
        // The edges that lead to a higher vertex, listed by the lower. Each other edge looks up its twin.
        let mut starts = vec![0u32; points.len() + 2];
        for &[a, b, c] in triangles {
            for [from, to] in [[a, b], [b, c], [c, a]] {
                starts[from as usize + 2] += u32::from(from < to);
            }
        }
        let (mut total, mut most) = (0, 0);
        for start in &mut starts {
            (most, total) = (most.max(*start), total + *start);
            *start = total;
        }
        if 2 * total as usize != 3 * triangles.len() {
            return None;
        }
        // Whether an edge rises, and how many do at a vertex, cannot be predicted, so neither is branched on.
        // The places at the end take the edges that lead down, and let every search have one length.
        let mut rising = vec![[0u32; 2]; total as usize + FEW_EDGES];
        for (first, &[a, b, c]) in (0..).step_by(3).zip(triangles) {
            for (half, [from, to]) in (first..).zip([[a, b], [b, c], [c, a]]) {
                let start = &mut starts[from as usize + 1];
                rising[if from < to { *start } else { total } as usize] = [to, half];
                *start += u32::from(from < to);
            }
        }
        let span = |vertex: usize| starts[vertex] as usize..starts[vertex + 1] as usize;
        if most as usize > FEW_EDGES {
            (0..points.len())
                .map(span)
                .filter(|span| span.len() > FEW_EDGES)
                .for_each(|span| rising[span].sort_unstable());
        }
        let mut twins = vec![NONE; 3 * triangles.len()];
        let mut falling = [[0; 3]; 3 * BLOCK];
        for (first, block) in (0..).step_by(3 * BLOCK).zip(triangles.chunks(BLOCK)) {
            let mut count = 0;
            for (first, &[a, b, c]) in (first..).step_by(3).zip(block) {
                for edge in [[first, a, b], [first + 1, b, c], [first + 2, c, a]] {
                    falling[count] = edge;
                    count += usize::from(edge[1] >= edge[2]);
                }
            }
            for &[half, from, to] in &falling[..count] {
                let twin = edge_to(from, &rising, span(to as usize))?;
                if std::mem::replace(&mut twins[twin as usize], half) != NONE {
                    return None;
                }
                twins[half as usize] = twin;
            }
        }
        Some(Self { points, triangles, twins, extent })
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

/// The edge with this head among those of one vertex.
#[inline(always)]
fn edge_to(head: u32, rising: &[[u32; 2]], span: Range<usize>) -> Option<u32> {
    let position = if span.len() <= FEW_EDGES {
        let window = rising[span.start..][..FEW_EDGES].iter().zip(0..);
        window.fold(0u32, |bits, (edge, lane)| bits | u32::from(edge[0] == head) << lane).trailing_zeros()
            as usize
    } else {
        rising[span.clone()].binary_search_by_key(&head, |edge| edge[0]).ok()?
    };
    (position < span.len()).then(|| rising[span.start + position][1])
}
