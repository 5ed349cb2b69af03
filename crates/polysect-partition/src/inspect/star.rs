//! Tests of the triangles around one vertex.

use polysect_predicates::orient2d;
use polysect_spatial::{largest_axis, mix};

use crate::vectors::{cross, dot, unit, vector, viewpoint};

/// Whether two triangles have a `wanted` vertex in common.
#[inline(always)]
pub(crate) fn shares_any(first: [u32; 3], second: [u32; 3], wanted: impl Fn(u32) -> bool) -> bool {
    let shared = |vertex: u32| (vertex == second[0]) | (vertex == second[1]) | (vertex == second[2]);
    first.iter().fold(false, |any, &vertex| any | (shared(vertex) & wanted(vertex)))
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
        // The mean normal serves unless the star is sharp and its triangles differ much in size.
        let sharp = || viewpoint(&Vec::from_iter(self.0.iter().map(|wedge| unit(wedge[2]))));
        let up = if self.0.iter().all(|wedge| dot(wedge[2], up) > 0.0) { Some(up) } else { sharp() };
        gaps == 0 && up.is_some_and(|up| self.turns_once(up, margin))
    }

    #[inline]
    fn turns_once(&self, up: [f64; 3], margin: f64) -> bool {
        let length = |v: [f64; 3]| v[0].abs() + v[1].abs() + v[2].abs();
        let axis = largest_axis(up);
        let flat = |v: [f64; 3]| [v[axis], v[(axis + 1) % 3]];
        let (mut turns, mut in_front) = (0, true);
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
pub(crate) fn is_one_fan(wedges: &mut [[u32; 2]]) -> bool {
    wedges.sort_unstable();
    let distinct = wedges.windows(2).all(|pair| pair[0][0] != pair[1][0]);
    let mut at = 0;
    let steps = (1..=wedges.len()).find(|_| {
        at = wedges.binary_search_by_key(&wedges[at][1], |wedge| wedge[0]).unwrap_or(usize::MAX);
        at == 0 || at == usize::MAX
    });
    wedges.is_empty() || (wedges.len() >= 3 && distinct && at == 0 && steps == Some(wedges.len()))
}
