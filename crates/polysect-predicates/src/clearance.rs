//! Filters that rule things out in the plane. Each has one certain answer, and gives the other when in doubt.

use crate::number::{TINY, UNIT};
use crate::orient::estimate2d;

type Point = [f64; 2];

/// At least 16 ulps of every number up to `magnitude`: well above what rounding moves a crossing by.
#[inline(always)]
pub fn clearance(magnitude: f64) -> f64 {
    32.0 * UNIT * magnitude + f64::MIN_POSITIVE
}

/// True only if the line through two points misses a box that is grown by `margin` on each side.
///
/// The box is given by its least and greatest corner, which may be one point.
///
/// ```
/// use polysect_predicates::clearly_misses;
///
/// let diagonal = [[0.0, 0.0], [1.0, 1.0]];
/// assert!(clearly_misses(diagonal, [[3.0, 0.0], [4.0, 1.0]], 0.9));
/// assert!(!clearly_misses(diagonal, [[3.0, 0.0], [4.0, 1.0]], 1.0));
/// ```
#[inline]
pub fn clearly_misses([a, b]: [Point; 2], [low, high]: [Point; 2], margin: f64) -> bool {
    // Growing the box changes a corner's determinant by at most margin × (|dx| + |dy|). That is rounded three
    // times here, and once more when the bound is added, which the last factor outweighs. The bound itself
    // loses less to that addition than it has to spare.
    let growth = margin * ((b[0] - a[0]).abs() + (b[1] - a[1]).abs()) * (1.0 + 8.0 * UNIT) + TINY;
    let rises = [a[0] < b[0], a[1] < b[1]];
    let corner = |is_leftmost: bool| {
        [
            if rises[1] == is_leftmost { low[0] } else { high[0] },
            if rises[0] == is_leftmost { high[1] } else { low[1] },
        ]
    };
    // After an overflow the bound is infinite or NaN, and both comparisons fail.
    let (most, most_bound) = estimate2d(a, b, corner(true));
    let (least, least_bound) = estimate2d(a, b, corner(false));
    (least > least_bound + growth) | (most < -(most_bound + growth))
}

/// Two floats between which a segment's other coordinate lies, where the one on `axis` is `level`.
///
/// A level that the segment does not reach counts as that of its nearer end.
///
/// ```
/// let [low, high] = polysect_predicates::bounds_at_level([[0.0, 0.0], [3.0, 1.0]], 0, 1.0);
/// assert!(low < 1.0 / 3.0 && 1.0 / 3.0 < high && high - low < 1e-14);
/// ```
#[inline]
pub fn bounds_at_level([a, b]: [Point; 2], axis: usize, level: f64) -> [f64; 2] {
    let (axis, across) = (axis % 2, 1 - axis % 2);
    let width = b[axis] - a[axis];
    let share = ((level - a[axis]) / width).clamp(0.0, 1.0);
    let estimate = a[across] + share * (b[across] - a[across]);
    // The share is rounded three times, and its product twice more: five units of a difference that is at most
    // twice the magnitude. The sum adds one unit of the magnitude, and applying the bound another.
    let bound = 16.0 * UNIT * a[across].abs().max(b[across].abs()) + f64::MIN_POSITIVE;
    if estimate.is_finite() && width.is_finite() && width != 0.0 {
        [estimate - bound, estimate + bound]
    } else {
        [a[across].min(b[across]), a[across].max(b[across])]
    }
}
