//! Planes that keep input points apart.

use crate::Sign;
use crate::number::{TINY, UNIT};
use crate::vectors::{dot, norm1};

/// Two sets of points, for many axes. They are given as their rounded differences from one point.
#[derive(Clone, Copy, Debug)]
pub struct GapFilter<const M: usize, const N: usize> {
    first: [[f64; 3]; M],
    second: [[f64; 3]; N],
    /// The least gap along an axis whose coordinates sum to one.
    least: f64,
    size: f64,
}

impl<const M: usize, const N: usize> GapFilter<M, N> {
    /// Answers still hold if each coordinate of each point moves by half of `margin`.
    #[inline(always)]
    pub fn new(first: [[f64; 3]; M], second: [[f64; 3]; N], margin: f64) -> Self {
        let mut size = 0.0;
        for point in first.iter().chain(&second) {
            size += norm1(*point);
        }
        // Each product is rounded five times: in the point, on its own, twice in the sum, and in the difference.
        Self { first, second, least: 6.0 * UNIT * size + (1.0 + 8.0 * UNIT) * margin + TINY, size }
    }

    /// Positive if all of the second set is further along an axis than all of the first, and negative if it is less far.
    /// Any axis will do.
    #[inline(always)]
    pub fn order_along(&self, axis: [f64; 3]) -> Sign {
        let ([a, b], [c, d]) = (range(axis, &self.first), range(axis, &self.second));
        // Where a height has overflowed, so has the product of the sizes.
        let least =
            if self.size * norm1(axis) < f64::MAX / 4.0 { self.least * norm1(axis) + TINY } else { f64::NAN };
        Sign::from((c - b > least).cmp(&(a - d > least)))
    }
}

#[inline(always)]
fn range<const N: usize>(axis: [f64; 3], points: &[[f64; 3]; N]) -> [f64; 2] {
    let mut range = [dot(axis, points[0]); 2];
    for &point in &points[1..] {
        let height = dot(axis, point);
        range = [
            if height < range[0] { height } else { range[0] },
            if height > range[1] { height } else { range[1] },
        ];
    }
    range
}
