//! Delaunay flips, but only of the long sides of nearly flat triangles. Those are the ones that
//! rounding could turn over; flipping all would cost several times the sweep.

use polysect_spatial::{Extent, NONE};

use super::{Corners, Tiling};

/// A triangle is a sliver if its widest angle is within this many radians of a straight one.
const FLATNESS: f64 = 1e-3;

fn following(edge: u32) -> u32 {
    if edge % 3 == 2 { edge - 2 } else { edge + 1 }
}

pub(super) fn flip_away(points: &[[f64; 2]], tiling: &mut Tiling, pending: &mut Vec<u32>) {
    let scale = Extent::of(points.iter().copied()).unit_scale();
    let vector = |from: u32, to: u32| {
        [0, 1].map(|axis| (points[to as usize][axis] - points[from as usize][axis]) * scale)
    };
    // The cotangent of the angle at `apex`, as a fraction.
    let angle = |apex: u32, a: u32, b: u32| {
        let (u, v) = (vector(apex, a), vector(apex, b));
        (u[0] * v[0] + u[1] * v[1], u[0] * v[1] - u[1] * v[0])
    };
    pending.clear();
    pending.extend(0..tiling.twins.len() as u32);
    // True Delaunay flips end by themselves; the budget bounds those that rounding misjudges.
    let mut budget = 16 * pending.len();
    while let Some(edge) = pending.pop() {
        let twin = tiling.twins[edge as usize];
        if twin == NONE {
            continue;
        }
        let tail = |edge: u32| tiling.triangles.as_flattened()[edge as usize];
        let (edges, twins) =
            ([following(edge), following(following(edge))], [following(twin), following(following(twin))]);
        let (a, b, apex) = (tail(edge), tail(edges[0]), tail(edges[1]));
        let (cosine, sine) = angle(apex, a, b);
        if sine >= -FLATNESS * cosine {
            continue;
        }
        let opposite = tail(twins[1]);
        let (other_cosine, other_sine) = angle(opposite, b, a);
        let noise = 1e-14 * (cosine * other_cosine).abs();
        let delaunay = sine * other_cosine + cosine * other_sine > noise;
        let convex = || {
            points.orient(apex, a, opposite).is_positive() && points.orient(opposite, b, apex).is_positive()
        };
        if delaunay || budget == 0 || !convex() {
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
