//! Tests of the triangles around one vertex.

use polysect_predicates::filter::turns_about;
use polysect_predicates::orient2d;
use polysect_predicates::vectors::{cross, dot, unit, vector};
use polysect_spatial::largest_axis;

use crate::view::viewpoint;

/// Up to this number, comparing all pairs of wedges is quicker than sorting.
const FEW_WEDGES: usize = 16;

/// Whether two triangles have a `wanted` vertex in common.
#[inline(always)]
pub(crate) fn shares_any(first: [u32; 3], second: [u32; 3], wanted: impl Fn(u32) -> bool) -> bool {
    let shared = |vertex: u32| (vertex == second[0]) | (vertex == second[1]) | (vertex == second[2]);
    first.iter().fold(false, |any, &vertex| any | (shared(vertex) & wanted(vertex)))
}

/// Tells whether the triangles at a vertex go round it once, without overlap. It keeps its buffers.
#[derive(Default)]
pub(crate) struct StarTest {
    /// Each wedge's two sides and its normal.
    vectors: Vec<[[f64; 3]; 3]>,
    /// The far ends of the wedges' first sides, and those of their second.
    ends: [Vec<u32>; 2],
}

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
        let (centre, mut up) = (points[vertex as usize], [0.0; 3]);
        let Self { vectors, ends: [starts, ends] } = self;
        vectors.clear();
        starts.clear();
        ends.clear();
        vectors.extend(wedges.map(|[from, to]| {
            starts.push(from);
            ends.push(to);
            let (from, to) = (vector(centre, points[from as usize]), vector(centre, points[to as usize]));
            let normal = cross(from, to);
            up = [up[0] + normal[0], up[1] + normal[1], up[2] + normal[2]];
            [from, to, normal]
        }));
        // The mean normal serves unless the star is sharp and its triangles differ much in size.
        let sharp = || viewpoint(&Vec::from_iter(self.vectors.iter().map(|wedge| unit(wedge[2]))));
        let up = if self.vectors.iter().all(|wedge| dot(wedge[2], up) > 0.0) { Some(up) } else { sharp() };
        up.is_some_and(|up| self.turns_once(up, margin)) && self.closes()
    }

    /// Whether each wedge ends on the edge on which another begins.
    #[inline]
    fn closes(&mut self) -> bool {
        let [starts, ends] = &mut self.ends;
        if starts.len() > FEW_WEDGES {
            starts.sort_unstable();
            ends.sort_unstable();
            return starts == ends;
        }
        // Each end claims the first wedge that starts there, so all are claimed only if they pair up.
        let claim = |end: &u32| starts.iter().position(|start| start == end).map_or(0, |wedge| 1u32 << wedge);
        ends.iter().fold(0, |claimed, end| claimed | claim(end)) == (1 << starts.len()) - 1
    }

    #[inline]
    fn turns_once(&self, up: [f64; 3], margin: f64) -> bool {
        let axis = largest_axis(up);
        let flat = |v: [f64; 3]| [v[axis], v[(axis + 1) % 3]];
        let (mut turns, mut in_front) = (0, true);
        for &[from, to, _] in &self.vectors {
            in_front &= turns_about(up, [from, to], margin);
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
