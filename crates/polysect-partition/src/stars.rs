//! Looks at the faces around each vertex, before an operand is tested against itself.
//!
//! Nearly all pairs of an operand's faces whose boxes meet share a vertex. If the triangles around
//! that vertex can be seen all from the front, going round it once, they meet only as they should,
//! and those pairs need no test.

use polysect_predicates::orient2d;
use polysect_spatial::{Lists, concat, largest_axis, map_each_if, map_ranges, mix};

use crate::faces::{Faces, cross, dot, vector};
use crate::hierarchy::Surface;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Star {
    /// One fan of triangles, none of which overlaps another. A convex polygon that is made of such
    /// triangles stays within their wedges, and so meets no other face of the fan either.
    Embedded,
    /// One fan of faces with area.
    Manifold,
    Irregular,
}

#[derive(Debug)]
pub(crate) struct Stars {
    /// Whether the operands are promised to be simple, so that nothing was examined.
    pub promised: bool,
    pub stars: Vec<Star>,
    /// The faces without area, in order. They take no further part.
    pub flat: Vec<u32>,
}

impl Stars {
    pub fn promised() -> Self {
        Self { promised: true, stars: Vec::new(), flat: Vec::new() }
    }

    /// A star with a triangle that looks narrower than `margin` does not count as embedded.
    pub fn examine(faces: &Faces, margin: f64) -> Self {
        let operands: Vec<usize> = (0..faces.operand_count()).collect();
        let parts =
            map_each_if(faces.len() > 2048, operands, |operand| operand_stars(faces, operand, margin));
        let (stars, flat): (Vec<_>, Vec<_>) = parts.into_iter().flatten().unzip();
        let mut flat = concat(flat);
        flat.sort_unstable();
        flat.dedup();
        Self { promised: false, stars: concat(stars), flat }
    }

    /// A fan that overlaps itself may be no fan once its triangles are joined, but two equal faces.
    pub fn doubt_folded(&mut self) {
        self.stars
            .iter_mut()
            .filter(|star| **star == Star::Manifold)
            .for_each(|star| *star = Star::Irregular);
    }

    /// Whether two faces are known to meet only in what they share.
    #[inline(always)]
    pub fn excuses(&self, faces: &Faces, [first, second]: [u32; 2]) -> bool {
        let is_embedded = |vertex: u32| self.stars[vertex as usize] == Star::Embedded;
        if faces.all_triangles() {
            return shares_any(
                faces.triangles[first as usize],
                faces.triangles[second as usize],
                is_embedded,
            );
        }
        let (Some(first), Some(second)) = (faces.convex(first), faces.convex(second)) else { return false };
        first.iter().any(|&vertex| second.contains(&vertex) && is_embedded(vertex))
    }
}

impl Surface for (&Faces, &Stars) {
    fn point(&self, vertex: u32) -> [f64; 3] {
        self.0.point(vertex)
    }

    fn corners(&self, face: u32) -> &[u32] {
        self.0.shape(face).vertices
    }

    fn is_hub(&self, vertex: u32) -> bool {
        self.1.stars.get(vertex as usize) == Some(&Star::Embedded)
    }
}

/// Whether two triangles have a `wanted` vertex in common.
#[inline(always)]
pub(crate) fn shares_any(first: [u32; 3], second: [u32; 3], wanted: impl Fn(u32) -> bool) -> bool {
    let shared = |vertex: u32| (vertex == second[0]) | (vertex == second[1]) | (vertex == second[2]);
    first.iter().fold(false, |any, &vertex| any | (shared(vertex) & wanted(vertex)))
}

/// The stars of an operand's vertices and the flat faces among them, in parts.
fn operand_stars(faces: &Faces, operand: usize, margin: f64) -> Vec<(Vec<Star>, Vec<u32>)> {
    let vertices = faces.vertices_of(operand);
    let corners = faces.faces_of(operand).flat_map(|face| {
        (0..)
            .zip(faces.shape(face).vertices)
            .map(move |(corner, vertex)| (vertex - vertices.start, [face, corner]))
    });
    let around = Lists::grouped(vertices.len(), corners);
    map_ranges(vertices.len(), 2048, |range| {
        let (mut flat, mut wedges, mut test) = (Vec::new(), Vec::new(), StarTest::default());
        let star = |local: usize| {
            wedges.clear();
            wedges.extend(around[local].iter().map(|&[face, corner]| {
                let shape = faces.shape(face);
                [shape.vertices[shape.after(corner) as usize], shape.vertices[shape.before(corner) as usize]]
            }));
            let all_triangles = around[local].iter().all(|&[face, _]| faces.is_triangle(face));
            if all_triangles
                && test.is_embedded(
                    &faces.points,
                    vertices.start + local as u32,
                    wedges.iter().copied(),
                    margin,
                )
            {
                return Star::Embedded;
            }
            let known = flat.len();
            flat.extend(
                around[local].iter().map(|&[face, _]| face).filter(|&face| faces.view(face).is_none()),
            );
            if flat.len() == known && is_one_fan(&mut wedges) { Star::Manifold } else { Star::Irregular }
        };
        (range.map(star).collect(), flat)
    })
}

/// Each wedge's two sides and its normal.
#[derive(Default)]
pub(crate) struct StarTest(Vec<[[f64; 3]; 3]>);

impl StarTest {
    /// A wedge is the two other corners of a triangle at the vertex, in order.
    #[inline]
    pub fn is_embedded(
        &mut self,
        points: &[[f64; 3]],
        vertex: u32,
        wedges: impl Iterator<Item = [u32; 2]>,
        margin: f64,
    ) -> bool {
        let (centre, mut up, mut gaps) = (points[vertex as usize], [0.0; 3], 0u64);
        self.0.clear();
        self.0.extend(wedges.map(|[from, to]| {
            gaps = gaps.wrapping_add(mix(from.into())).wrapping_sub(mix(to.into()));
            let (from, to) = (vector(centre, points[from as usize]), vector(centre, points[to as usize]));
            let normal = cross(from, to);
            up = [up[0] + normal[0], up[1] + normal[1], up[2] + normal[2]];
            [from, to, normal]
        }));
        let length = |v: [f64; 3]| v[0].abs() + v[1].abs() + v[2].abs();
        let axis = largest_axis(up);
        let flat = |v: [f64; 3]| [v[axis], v[(axis + 1) % 3]];
        let (mut turns, mut in_front) = (0, gaps == 0);
        for &[from, to, normal] in &self.0 {
            // The bound is ten times the rounding error, so the rounded sides turn as the true ones do.
            let size = length(from) * length(to);
            let least = (1e-14 * size + margin * (length(from) + length(to))) * length(up) + 1e-280;
            in_front &= (size > 1e-140) & (dot(normal, up) > least) & (size < 1e140);
            if in_front {
                let is_left = |side: [f64; 3]| orient2d([0.0; 2], flat(up), flat(side)).is_positive();
                turns += u32::from(!is_left(from) & is_left(to));
            }
        }
        in_front && turns == 1
    }
}

/// Whether the wedges close up in one cycle of at least three, with no neighbour twice.
fn is_one_fan(wedges: &mut [[u32; 2]]) -> bool {
    wedges.sort_unstable();
    let distinct = wedges.windows(2).all(|pair| pair[0][0] != pair[1][0]);
    let mut at = 0;
    let steps = (1..=wedges.len()).find(|_| {
        at = wedges.binary_search_by_key(&wedges[at][1], |wedge| wedge[0]).unwrap_or(usize::MAX);
        at == 0 || at == usize::MAX
    });
    wedges.is_empty() || (wedges.len() >= 3 && distinct && at == 0 && steps == Some(wedges.len()))
}
