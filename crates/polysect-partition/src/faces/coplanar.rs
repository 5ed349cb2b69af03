//! Joins triangles that lie in one plane into convex polygons, where that saves work.
//!
//! A diagonal of a flat face meets as many other faces as a real edge does. Its crossings are seldom
//! floats, so they must be rounded and inspected, though they are no corners of the result.

use std::ops::Range;

use polysect_predicates::{Plane, Sign, orient2d};
use polysect_spatial::{
    BoxTree, Extent, NONE, Slots, chunks_by, map_chunks, map_each, map_each_if, mix, sort_made,
};

use super::polygons::{MOST_CONVEX, Part};
use super::{Faces, View};

/// With fewer triangles, trying to join them costs less than sampling.
const FEW_FACES: usize = 64;
const PROBES: usize = u32::BITS as usize;
/// In radians.
const LEAST_TURN: f64 = 0.01;
const TASK_SIZE: usize = 1 << 12;

impl Faces {
    /// Whether samples show that [`Faces::joined`] would save time.
    pub fn are_worth_joining(&self) -> bool {
        self.all_triangles() && (self.len() < FEW_FACES || self.has_diagonals() && self.is_crowded())
    }

    /// Of triangles, the same surfaces with the same vertices. Each face has the source of its first triangle.
    pub fn joined(self) -> Self {
        let twins = self.diagonals();
        if (0..3 * self.len() as u32).all(|edge| twins.get(edge) == NONE) {
            return self;
        }
        let grow = |operand: usize| {
            let first = self.faces_of(operand).start;
            map_each(unconnected(self.faces_of(operand), &twins), |faces| self.grow(faces, first, &twins))
        };
        let operands = map_each_if(self.len() > TASK_SIZE, (0..self.operand_count()).collect(), grow);
        let mut faces = Self {
            points: self.points,
            vertex_offsets: self.vertex_offsets,
            face_offsets: vec![0],
            ..Self::default()
        };
        for parts in operands {
            parts.into_iter().for_each(|part| faces.add_part(part, 0));
            faces.face_offsets.push(faces.len() as u32);
        }
        faces
    }

    /// Whether many of a few triangles have a neighbour in their plane.
    fn has_diagonals(&self) -> bool {
        let probes: [u32; PROBES] =
            std::array::from_fn(|probe| (mix(probe as u64 + 1) % self.len() as u64) as u32);
        // Which probes may start at a vertex, by the low bits of its number.
        let mut starts = [0u32; 2048];
        for (bit, &face) in probes.iter().enumerate() {
            starts[self.vertex(3 * face) as usize % starts.len()] |= 1 << bit;
        }
        let continues = |face: u32, triangle: &[u32; 3]| {
            let own = self.triangles[face as usize];
            let mut apexes = triangle.iter().filter(|vertex| !own.contains(vertex));
            matches!((apexes.next(), apexes.next()), (Some(&apex), None) if self.is_in_plane(face, apex))
        };
        let found = map_chunks(&self.triangles, 16 * TASK_SIZE, |triangles| {
            let mut found = 0u32;
            for triangle in triangles {
                let mut bits =
                    triangle.iter().fold(0, |bits, &vertex| bits | starts[vertex as usize % starts.len()]);
                while bits != 0 {
                    let bit = bits.trailing_zeros();
                    found |= u32::from(continues(probes[bit as usize], triangle)) << bit;
                    bits &= bits - 1;
                }
            }
            found
        });
        found.into_iter().fold(0, |all, found| all | found).count_ones() as usize >= PROBES / 8
    }

    /// Whether there are more pairs of boxes of different operands that meet than there are faces.
    fn is_crowded(&self) -> bool {
        // At that limit, some dozens of the pairs are in a sample of this size.
        let quota = (8 * self.len().isqrt()).div_ceil(self.operand_count());
        let mut sample = Vec::new();
        for (operand, faces) in (0..self.operand_count()).map(|operand| (operand, self.faces_of(operand))) {
            let stride = faces.len().div_ceil(quota).max(1);
            sample.extend(faces.clone().step_by(stride).map(|first| {
                let count = stride.min((faces.end - first) as usize);
                (self.extent(first + (mix(first.into()) % count as u64) as u32), operand, count)
            }));
        }
        let (tree, mut pairs) = (BoxTree::new(sample.iter().map(|entry| entry.0), sample.len()), 0);
        sample.iter().any(|(extent, operand, count)| {
            tree.meeting(extent, |other| {
                let (_, theirs, their_count) = sample[other as usize];
                pairs += usize::from(theirs > *operand) * count * their_count;
            });
            pairs > self.len()
        })
    }

    #[inline]
    fn is_in_plane(&self, face: u32, vertex: u32) -> bool {
        Plane::Through(self.triangle(face)).sides([self.point(vertex)], [Sign::Zero]) == [Sign::Zero]
    }

    /// Corner `3 f + i` is the vertex `i` of face `f`, and stands for the edge that leaves it.
    #[inline(always)]
    fn vertex(&self, corner: u32) -> u32 {
        self.triangles.as_flattened()[corner as usize]
    }

    /// For each edge the one that runs back, if no third has the same ends and both are in one plane.
    fn diagonals(&self) -> Slots {
        let edge = |corner: u32| {
            let (from, to) = (self.vertex(corner), self.vertex(after(corner)));
            [from.min(to), from.max(to), corner]
        };
        let edges = sort_made(
            3 * self.len(),
            (self.points.len() as u64) << 32,
            |range| range.map(|corner| edge(corner as u32)),
            |edge| u64::from(edge[0]) << 32 | u64::from(edge[1]),
        );
        let (twins, is_same) =
            (Slots::new(edges.len(), NONE), |a: &[u32; 3], b: &[u32; 3]| (a[0] == b[0]) & (a[1] == b[1]));
        map_each(chunks_by(&edges, TASK_SIZE, is_same), |edges| {
            for uses in edges.chunk_by(is_same) {
                if let [[.., own], [.., twin]] = *uses
                    && self.vertex(own) != self.vertex(twin)
                    && self.is_in_plane(own / 3, self.vertex(after(after(twin))))
                {
                    twins.set(own, twin);
                    twins.set(twin, own);
                }
            }
        });
        twins
    }

    /// Lets each triangle take in its neighbours for as long as all corners stay strictly convex.
    /// `first` is the operand's first face.
    fn grow(&self, faces: Range<u32>, first: u32, twins: &Slots) -> Part {
        let (mut part, mut is_taken) = (Part::default(), vec![false; faces.len()]);
        let mut outline = Vec::new();
        for face in faces.clone() {
            if std::mem::replace(&mut is_taken[(face - faces.start) as usize], true) {
                continue;
            }
            outline.clear();
            outline.extend(3 * face..3 * face + 3);
            let has_diagonal = outline.iter().any(|&edge| twins.get(edge) != NONE);
            let (axes, mut at) = (has_diagonal.then(|| self.view(face)).flatten().map(View::axes), 0);
            while let Some([x, y]) = axes
                && at < outline.len()
                && outline.len() < MOST_CONVEX
            {
                let twin = twins.get(outline[at]);
                let flat = |corner: u32| {
                    let point = self.point(self.vertex(corner));
                    [point[x], point[y]]
                };
                let stays_convex = || {
                    let corner = |ahead: usize| flat(outline[(at + ahead) % outline.len()]);
                    let (from, apex, to) = (corner(0), flat(after(after(twin))), corner(1));
                    turns_clearly(from, apex, to)
                        && turns_clearly(corner(outline.len() - 1), from, apex)
                        && turns_clearly(apex, to, corner(2))
                };
                if twin != NONE && !is_taken[(twin / 3 - faces.start) as usize] && stays_convex() {
                    is_taken[(twin / 3 - faces.start) as usize] = true;
                    outline[at] = after(twin);
                    outline.insert(at + 1, after(after(twin)));
                } else {
                    at += 1;
                }
            }
            outline.iter_mut().for_each(|corner| *corner = self.vertex(*corner));
            part.add_convex(face - first, &outline, || {
                Extent::of(outline.iter().map(|&vertex| self.point(vertex)))
            });
        }
        part
    }
}

/// Divides faces into ranges that no diagonal connects.
fn unconnected(faces: Range<u32>, twins: &Slots) -> Vec<Range<u32>> {
    let (mut ranges, mut start, mut furthest) = (Vec::new(), faces.start, 0);
    for end in faces.start + 1..=faces.end {
        // `NONE` wraps to zero.
        furthest =
            (3 * end - 3..3 * end).fold(furthest, |most, edge| twins.get(edge).wrapping_add(1).max(most));
        if end == faces.end || (furthest <= 3 * end && end - start >= TASK_SIZE as u32) {
            ranges.push(std::mem::replace(&mut start, end)..end);
        }
    }
    ranges
}

/// Corners that are nearly straight would come back as slivers when the result is triangulated.
#[inline(always)]
fn turns_clearly(a: [f64; 2], b: [f64; 2], c: [f64; 2]) -> bool {
    let (u, v) = ([b[0] - a[0], b[1] - a[1]], [c[0] - b[0], c[1] - b[1]]);
    u[0] * v[1] - u[1] * v[0] > LEAST_TURN * (u[0] * v[0] + u[1] * v[1]) && orient2d(a, b, c).is_positive()
}

#[inline(always)]
fn after(corner: u32) -> u32 {
    if corner % 3 == 2 { corner - 2 } else { corner + 1 }
}
