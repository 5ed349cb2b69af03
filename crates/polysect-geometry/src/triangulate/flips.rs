//! Flips of the diagonals of a tiling.

use polysect_spatial::{Extent, NONE};

use super::{Corners, Tiling};

/// A triangle is a sliver if its widest angle is within this many radians of a straight one.
const FLATNESS: f64 = 1e-3;

fn following(edge: u32) -> u32 {
    if edge % 3 == 2 { edge - 2 } else { edge + 1 }
}

/// The cosine and the sine of the angle at the first corner, each times the scaled lengths of its sides.
#[inline]
pub(super) fn angle([apex, a, b]: [[f64; 2]; 3], scale: f64) -> [f64; 2] {
    let [u, v] = [a, b].map(|to| [0, 1].map(|axis| (to[axis] - apex[axis]) * scale));
    [u[0] * v[0] + u[1] * v[1], u[0] * v[1] - u[1] * v[0]]
}

/// Delaunay flips, but only of the long sides of nearly flat triangles. Those are the ones that
/// rounding could turn over; flipping all would cost several times the sweep.
pub(super) fn remove_slivers(points: &[[f64; 2]], tiling: &mut Tiling, pending: &mut Vec<u32>) {
    let scale = Extent::of(points.iter().copied()).unit_scale();
    let angle = |corners: [u32; 3]| angle(corners.map(|corner| points[corner as usize]), scale);
    // True Delaunay flips end by themselves; the budget bounds those that rounding misjudges.
    let budget = 16 * tiling.twins.len();
    flip(points, tiling, pending, budget, |[a, b, apex, opposite]| {
        let [cosine, sine] = angle([apex, a, b]);
        if sine >= -FLATNESS * cosine {
            return false;
        }
        let [other_cosine, other_sine] = angle([opposite, b, a]);
        sine * other_cosine + cosine * other_sine <= 1e-14 * (cosine * other_cosine).abs()
    });
}

/// Flips diagonals, at most `budget` times, until the other one is nowhere better. `is_better` is given the ends of a
/// diagonal, and then the corners on its left and its right.
#[inline]
pub(super) fn flip(
    points: &[[f64; 2]],
    tiling: &mut Tiling,
    pending: &mut Vec<u32>,
    mut budget: usize,
    is_better: impl Fn([u32; 4]) -> bool,
) {
    pending.clear();
    pending.extend(0..tiling.twins.len() as u32);
    while let Some(edge) = pending.pop() {
        let twin = tiling.twins[edge as usize];
        if twin == NONE {
            continue;
        }
        let tail = |edge: u32| tiling.triangles.as_flattened()[edge as usize];
        let (edges, twins) =
            ([following(edge), following(following(edge))], [following(twin), following(following(twin))]);
        let (a, b, apex, opposite) = (tail(edge), tail(edges[0]), tail(edges[1]), tail(twins[1]));
        let convex = || {
            points.orient(apex, a, opposite).is_positive() && points.orient(opposite, b, apex).is_positive()
        };
        if !is_better([a, b, apex, opposite]) || budget == 0 || !convex() {
            continue;
        }
        budget -= 1;
        let outer = [edges[1], twins[0], twins[1], edges[0]].map(|edge| tiling.twins[edge as usize]);
        let (first, second) = (edge - edge % 3, twin - twin % 3);
        tiling.triangles[first as usize / 3] = [apex, a, opposite];
        tiling.triangles[second as usize / 3] = [opposite, b, apex];
        tiling.link(first + 2, second + 2);
        for (side, across) in [first, first + 1, second, second + 1].into_iter().zip(outer) {
            tiling.link(side, across);
            pending.extend([side, across].into_iter().filter(|&edge| edge != NONE));
        }
    }
}
