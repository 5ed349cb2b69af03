//! Which way points and lines turn.

use crate::Sign;
use crate::number::{TINY, UNIT};
use crate::orient::estimate2d;
use crate::vectors::{cross, dot, norm1, vector};

/// Whether three input points certainly run counter-clockwise, with twice their area above `least`.
#[inline(always)]
pub fn area_exceeds([a, b, c]: [[f64; 2]; 3], least: f64) -> bool {
    let (area, bound) = estimate2d(a, b, c);
    area - 2.0 * bound > least
}

/// Positive if the points that three rounded points stand for run counter-clockwise.
#[inline(always)]
pub fn turn_of_rounded([p, q, r]: [[f64; 2]; 3]) -> Sign {
    let (area, bound) = estimate2d(p, q, r);
    // Rounding the points has moved each difference of coordinates by at most `slip`.
    let slip = |i: usize| 2.0 * UNIT * (p[i].abs() + q[i].abs() + r[i].abs()) + TINY;
    let reach = |i: usize| (q[i] - p[i]).abs() + (r[i] - p[i]).abs() + slip(i);
    Sign::beyond(area, bound + slip(0) * reach(1) + slip(1) * reach(0))
}

/// How two lines through rounded points pass each other. It is positive if the second is on the side to which the
/// first's direction crossed with its own points.
#[inline(always)]
pub fn side_of_lines([a, b]: [[f64; 3]; 2], [c, d]: [[f64; 3]; 2]) -> Sign {
    let (u, v, w) = (vector(a, b), vector(c, d), vector(a, c));
    // No point is further from the origin than this sum, so rounding has moved no vector by more than `slip`.
    let slip = 2.0 * UNIT * (norm1(a) + norm1(u) + norm1(v) + norm1(w)) + 1e-300;
    let (u_size, v_size, w_size) = (norm1(u) + slip, norm1(v) + slip, norm1(w) + slip);
    // Each product is rounded eight times: in three vectors, twice in the cross product, and thrice in the dot product.
    let arithmetic = 9.0 * UNIT * u_size * v_size * w_size;
    let rounding = slip * (u_size * v_size + (u_size + v_size) * w_size);
    Sign::beyond(dot(cross(u, v), w), arithmetic + rounding + TINY)
}

/// Whether a triangle's corner certainly runs counter-clockwise when seen from the direction `up`, and looks wider than
/// `margin`. Its sides are the rounded differences of input points.
///
/// The answer holds for the exact sides, and for all vectors between those and the rounded ones.
#[inline(always)]
pub fn turns_about(up: [f64; 3], [from, to]: [[f64; 3]; 2], margin: f64) -> bool {
    let size = norm1(from) * norm1(to);
    // Each product is rounded seven times: in two sides, twice in the cross product, and thrice in the dot product.
    let least = (8.0 * UNIT * size + margin * (norm1(from) + norm1(to)) + TINY) * norm1(up) + TINY;
    dot(cross(from, to), up) > least
}

/// Whether an input point is certainly further than `distance` from the line through two others.
#[inline(always)]
pub fn is_far_from_line<const D: usize>([a, b]: [[f64; D]; 2], point: [f64; D], distance: f64) -> bool {
    // No distance grows when it is seen along an axis. The factor covers the three roundings in the base and its product.
    (0..D).any(|first| {
        let [a, b, point] = [a, b, point].map(|at| [at[first], at[(first + 1) % D]]);
        let ((area, bound), base) = (estimate2d(a, b, point), (b[0] - a[0]).abs() + (b[1] - a[1]).abs());
        area.abs() - 2.0 * bound > 2.0 * distance * base
    })
}
