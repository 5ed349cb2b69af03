//! A plane in floats.

use crate::Sign;
use crate::batch::{LANES, Lanes};
use crate::number::{TINY, UNIT};
use crate::vectors::{cross, dot, norm1, unit_sides, vector};

/// The plane through three input points, for many questions.
#[derive(Clone, Copy, Debug)]
pub struct PlaneFilter {
    origin: [f64; 3],
    normal: [f64; 3],
    /// The sizes of the two products that made each coordinate of the normal. Each product is rounded four
    /// times: in its two factors, on its own, and in the difference.
    terms: [f64; 3],
}

impl PlaneFilter {
    /// The points run counter-clockwise when seen from the front.
    #[inline]
    pub fn new(points: [[f64; 3]; 3]) -> Self {
        let [u, v] = unit_sides(points);
        let left = [u[1] * v[2], u[2] * v[0], u[0] * v[1]];
        let right = [u[2] * v[1], u[0] * v[2], u[1] * v[0]];
        let term = |axis: usize| left[axis].abs() + right[axis].abs() + TINY;
        Self { origin: points[0], normal: vector(right, left), terms: [term(0), term(1), term(2)] }
    }

    /// The first of its points.
    #[inline(always)]
    pub fn origin(&self) -> [f64; 3] {
        self.origin
    }

    /// Its normal as floats see it. Heights are in units of its length.
    #[inline(always)]
    pub fn normal(&self) -> [f64; 3] {
        self.normal
    }

    /// How far a point is in front.
    #[inline(always)]
    pub fn height(&self, point: [f64; 3]) -> f64 {
        dot(self.normal, vector(self.origin, point))
    }

    /// The most by which the height of a rounded point in a box can miss that of the exact point.
    #[inline(always)]
    pub fn error_bound(&self, low: [f64; 3], high: [f64; 3]) -> f64 {
        // Each term is rounded eight times: four in the normal, one in the vector, and three in the dot
        // product. Rounding the point has moved each coordinate by at most u of itself.
        let along = |axis: usize| {
            let (low, high, origin) = (low[axis], high[axis], self.origin[axis]);
            let reach = (low - origin).abs() + (high - origin).abs();
            self.terms[axis] * (9.0 * reach + 2.0 * (low.abs() + high.abs()))
        };
        UNIT * (along(0) + along(1) + along(2)) + TINY
    }

    /// Whether all of a box is on one side, by more than a bound from [`error_bound`](Self::error_bound).
    #[inline(always)]
    pub fn clears(&self, low: [f64; 3], high: [f64; 3], bound: f64) -> bool {
        let (mut least, mut most) = (0.0, 0.0);
        for axis in 0..3 {
            let from = self.normal[axis] * (low[axis] - self.origin[axis]);
            let to = self.normal[axis] * (high[axis] - self.origin[axis]);
            (least, most) = if from < to { (least + from, most + to) } else { (least + to, most + from) };
        }
        (least > bound) | (most < -bound)
    }

    /// The least and the greatest coordinate on an axis at which a segment between rounded points can pass through the
    /// plane, given that it does. `bound` is from [`error_bound`](Self::error_bound).
    #[inline]
    pub fn crossing_range(&self, [from, to]: [[f64; 3]; 2], bound: f64, axis: usize) -> [f64; 2] {
        let (before, after) = (self.height(from).abs(), self.height(to).abs());
        // The share of the way is `before / (before + after)`, and each exact height is within the bound of its float.
        let share = |own: f64, other: f64| ((own - bound) / (own + other)).max(0.0);
        let ends = [share(before, after), 1.0 - share(after, before)];
        let [first, last] = ends.map(|share| from[axis] + share * (to[axis] - from[axis]));
        // A share is off by 4 u, the ends by u of themselves, and the arithmetic is rounded thrice.
        let slip = 12.0 * UNIT * (from[axis].abs() + to[axis].abs()) + TINY;
        let range = [first.min(last) - slip, first.max(last) + slip];
        if (first + last + before + after).is_finite() { range } else { [f64::NEG_INFINITY, f64::INFINITY] }
    }

    /// Whether a box around rounded points stays on one side if they move by up to `margin` along each axis.
    #[inline(always)]
    pub fn clears_by(&self, low: [f64; 3], high: [f64; 3], margin: f64) -> bool {
        // No coordinate of the exact normal passes its terms by more than 5 u, and the sum is rounded thrice.
        let moved = (1.0 + 16.0 * UNIT) * margin * norm1(self.terms);
        self.clears(low, high, 2.0 * self.error_bound(low, high) + moved)
    }

    /// The sign of the normal's coordinate on an axis.
    #[inline]
    pub fn facing(&self, axis: usize) -> Sign {
        Sign::beyond(self.normal[axis], 5.0 * UNIT * self.terms[axis])
    }

    /// The direction of the line in which two planes cross, which is this normal crossed with the other: the axis
    /// along which it advances most, and whether it does so upwards.
    #[inline]
    pub fn heading(&self, other: &Self) -> Option<(usize, bool)> {
        let direction = cross(self.normal, other.normal);
        let [x, y, z] = direction.map(f64::abs);
        let axis = if x >= y && x >= z { 0 } else { 1 + usize::from(z > y) };
        let (i, j) = ((axis + 1) % 3, (axis + 2) % 3);
        // Each product is rounded ten times: four in each normal, on its own, and in the difference.
        let terms = self.terms[i] * other.terms[j] + self.terms[j] * other.terms[i];
        let sign = Sign::beyond(direction[axis], 11.0 * UNIT * terms + TINY);
        (!sign.is_zero()).then_some((axis, sign.is_positive()))
    }

    /// Whether two planes are certainly not parallel, and floats put the sine of their angle above `least`.
    #[inline(always)]
    pub fn crosses(&self, other: &Self, least: f64) -> bool {
        let direction = cross(self.normal, other.normal);
        let asked = least * least * dot(self.normal, self.normal) * dot(other.normal, other.normal);
        // As in `heading`, the errors of all three coordinates sum to less than this.
        let error = 11.0 * UNIT * norm1(self.terms) * norm1(other.terms);
        dot(direction, direction) > asked + 2.0 * error * error + TINY
    }
}

/// One plane in each lane, so that a loop over them is vectorised.
#[derive(Clone, Debug, Default)]
pub struct PlaneFilters {
    origins: [Lanes; 3],
    normals: [Lanes; 3],
    terms: [Lanes; 3],
}

impl PlaneFilters {
    /// Puts a plane in a lane.
    #[inline]
    pub fn set(&mut self, lane: usize, plane: PlaneFilter) {
        for axis in 0..3 {
            self.origins[axis][lane] = plane.origin[axis];
            self.normals[axis][lane] = plane.normal[axis];
            self.terms[axis][lane] = plane.terms[axis];
        }
    }

    /// The plane in a lane.
    #[inline(always)]
    pub fn get(&self, lane: usize) -> PlaneFilter {
        let of = |[x, y, z]: &[Lanes; 3]| [x[lane % LANES], y[lane % LANES], z[lane % LANES]];
        PlaneFilter { origin: of(&self.origins), normal: of(&self.normals), terms: of(&self.terms) }
    }
}
