//! Finds the critical vertices, and tests their stars.

use polysect_spatial::{Id, checkpoint, chunks_by, map_each, map_ranges, sort_by_number};

use super::{Bearing, Verdict, height};
use crate::import::surface::{HalfEdge, Surface, TriangleId};
use crate::inspect::{Gap, GapTest, StarTest, is_one_fan};
use crate::view::View;

const TASK_TRIANGLES: usize = 1 << 14;
const TASK_CORNERS: usize = 1 << 11;

/// What one task has found at its critical vertices.
#[derive(Default)]
pub(super) struct Stars {
    pub verdict: Verdict,
    /// The triangles to test against all: one at each of the vertices, and one at each edge between triangles without a
    /// common bearing.
    pub exposed: Vec<TriangleId>,
    /// An edge that leaves each vertex that no neighbour is clearly above.
    pub summits: Vec<HalfEdge>,
}

/// What the triangles at a vertex add up to.
#[derive(Clone, Copy)]
struct Tally {
    common_bearings: u8,
    /// In how many it is the middle corner. As seen from a common bearing, that is two for each turn that they make.
    middles: u8,
}

pub(super) fn examine(surface: &Surface, bearings: &[Bearing], test: &GapTest) -> Vec<Stars> {
    let corners = critical_corners(surface, bearings);
    map_each(chunks_by(&corners, TASK_CORNERS, |a, b| a.0 == b.0), |corners| {
        let (mut found, mut star_test) = (Stars::default(), StarTest::default());
        let (mut star, mut wedges) = (Vec::new(), Vec::new());
        for corners in corners.chunk_by(|a, b| a.0 == b.0) {
            let (vertex, known) = (corners[0].0, found.verdict.flaws.len());
            star.clear();
            star.extend(corners.iter().map(|corner| corner.1));
            wedges.clear();
            wedges.extend(
                star.iter().map(|half| [half.next(), half.previous()].map(|far| surface.tail(far) as u32)),
            );
            if !star_test.is_embedded(surface.points, vertex, wedges.iter().copied(), test.margin) {
                test_pairs(surface, &star, is_one_fan(&mut wedges), test, &mut found.verdict);
            }
            expose(surface, bearings, &star, &mut found.exposed);
            let ceiling = height(surface.points[vertex as usize]) + test.margin;
            let is_summit = wedges.iter().all(|wedge| height(surface.points[wedge[0] as usize]) <= ceiling);
            found.summits.extend((is_summit && found.verdict.flaws.len() == known).then_some(star[0]));
        }
        found
    })
}

/// Each critical vertex with each edge that leaves it, in order.
fn critical_corners(surface: &Surface, bearings: &[Bearing]) -> Vec<(u32, HalfEdge)> {
    let mut tallies = vec![Tally { common_bearings: u8::MAX, middles: 0 }; surface.points.len()];
    for (triangle, bearing) in surface.triangles.iter().zip(bearings) {
        triangle.iter().for_each(|&vertex| tallies[vertex as usize].common_bearings &= bearing.bits());
        let middles = &mut tallies[triangle[bearing.middle()] as usize].middles;
        *middles = middles.saturating_add(1);
    }
    let is_critical = |vertex: u32| {
        let Tally { common_bearings, middles } = tallies[vertex as usize];
        (common_bearings == 0) | (middles != 2)
    };
    let parts = map_ranges(surface.triangles.len(), TASK_TRIANGLES, |range| {
        let mut corners = Vec::new();
        for (triangle, &vertices @ [a, b, c]) in
            TriangleId::range(range.clone()).zip(&surface.triangles[range])
        {
            if is_critical(a) | is_critical(b) | is_critical(c) {
                corners.extend(
                    vertices.into_iter().zip(triangle.edges()).filter(|corner| is_critical(corner.0)),
                );
            }
        }
        corners
    });
    sort_by_number(parts, |corner| corner.0.into())
}

/// Tests a star that cannot be seen whole from any side.
fn test_pairs(surface: &Surface, star: &[HalfEdge], is_one_fan: bool, test: &GapTest, verdict: &mut Verdict) {
    let is_flat = |half: &HalfEdge| View::of(surface.corners(half.triangle())).is_none();
    if !is_one_fan || star.iter().any(is_flat) {
        return star.iter().for_each(|half| verdict.record(Gap::Contact, [half.triangle(); 2]));
    }
    for (position, own) in star.iter().enumerate() {
        checkpoint();
        for other in &star[..position] {
            let pair = [own.triangle(), other.triangle()];
            let [first, second] = pair.map(|triangle| surface.triangles[triangle.index()]);
            verdict.record(test.between_neighbours(first, second), pair);
        }
    }
}

fn expose(surface: &Surface, bearings: &[Bearing], star: &[HalfEdge], exposed: &mut Vec<TriangleId>) {
    let bits = |half: HalfEdge| bearings[half.triangle().index()].bits();
    let mut is_any_exposed = false;
    for (half, twin) in star.iter().map(|&half| (half, surface.twin(half))) {
        if bits(half) & bits(twin) == 0 {
            // Both ends of the edge choose the same triangle.
            exposed.push(half.min(twin).triangle());
            is_any_exposed = true;
        }
    }
    exposed.extend((!is_any_exposed).then(|| star[0].triangle()));
}
