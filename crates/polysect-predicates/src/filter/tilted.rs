//! Boxes along other axes than those of the coordinates, for long and thin faces that are tilted.

use crate::number::{TINY, UNIT};
use crate::vectors::{area_normal, cross, dot, norm1, scaled, vector};

/// No dot product of two axes misses 0 or 1 by more than this.
const SKEW: f64 = 1e-14;

/// Three directions that are orthonormal but for rounding.
#[derive(Clone, Copy, Debug)]
pub struct Axes([[f64; 3]; 3]);

impl Axes {
    const UPRIGHT: Self = Self([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]);

    /// The axes along a triangle's normal and its second longest side, unless floats cannot tell those. That side is
    /// nearly the longest of a sliver, and no diagonal of a rectangle.
    pub fn of(triangle @ [a, b, c]: [[f64; 3]; 3]) -> Option<Self> {
        let unit = |v: [f64; 3]| scaled(v, 1.0 / dot(v, v).sqrt());
        let sides = [vector(a, b), vector(b, c), vector(c, a)];
        let [x, y, z] = [dot(sides[0], sides[0]), dot(sides[1], sides[1]), dot(sides[2], sides[2])];
        let along = unit(sides[if (x < y) == (y < z) { 1 } else { 2 * usize::from((y < z) == (z < x)) }]);
        let across = unit(cross(area_normal(triangle), along));
        // The third axis is then as good, with room for its own rounding.
        let misses = [dot(along, along) - 1.0, dot(across, across) - 1.0, dot(along, across)];
        (norm1(misses) < 0.5 * SKEW).then(|| Self([along, across, cross(along, across)]))
    }

    /// The least and greatest coordinates on these axes of all points within `margin` of a rounded point.
    /// They are not finite if a coordinate overflows.
    #[inline(always)]
    pub fn bounds(&self, point: [f64; 3], margin: f64) -> [[f64; 3]; 2] {
        // Each product is rounded five times: in the point, thrice in the dot product, and in the last sum.
        let error = 6.0 * UNIT * norm1(point) + 1.001 * margin + f64::MIN_POSITIVE;
        let turned = self.0.map(|axis| dot(axis, point));
        [turned.map(|x| x - error), turned.map(|x| x + error)]
    }
}

/// A box along the axes of a triangle.
#[derive(Clone, Copy, Debug)]
pub struct TiltedBox {
    axes: Axes,
    centre: [f64; 3],
    half_size: [f64; 3],
}

impl TiltedBox {
    /// The box around all points within `margin` of some rounded points.
    pub fn around(points: &[[f64; 3]], along: [[f64; 3]; 3], margin: f64) -> Self {
        let (axes, origin) = (Axes::of(along).unwrap_or(Axes::UPRIGHT), along[0]);
        let (mut low, mut high, mut size) = ([f64::INFINITY; 3], [f64::NEG_INFINITY; 3], 0.0f64);
        for &point in points {
            let arm = vector(origin, point);
            for (i, axis) in axes.0.into_iter().enumerate() {
                let coordinate = dot(axis, arm);
                (low[i], high[i]) = (low[i].min(coordinate), high[i].max(coordinate));
            }
            size = size.max(norm1(arm));
        }
        // Putting a point together again from its coordinates misses it by at most 3 SKEW of its arm on each
        // axis. All roundings, here and in `is_clear_of`, add less than 30 u of the arms and of the origin.
        let slack = 100.0 * SKEW * size + 64.0 * UNIT * norm1(origin) + 2.0 * margin + TINY;
        let middle = [0, 1, 2].map(|i| 0.5 * low[i] + 0.5 * high[i]);
        let half_size = |i: usize| if size < 1e300 { 0.5 * (high[i] - low[i]) + slack } else { f64::NAN };
        Self {
            axes,
            centre: [0, 1, 2].map(|i| origin[i] + dot(middle, axes.0.map(|axis| axis[i]))),
            half_size: [0, 1, 2].map(half_size),
        }
    }

    /// Whether a plane between the two is found.
    pub fn is_clear_of(&self, other: &Self) -> bool {
        let gap = vector(self.centre, other.centre);
        let reach =
            |own: &Self, along: [f64; 3]| dot(own.half_size, own.axes.0.map(|axis| dot(axis, along).abs()));
        let parts = |along: [f64; 3]| dot(gap, along).abs() > reach(self, along) + reach(other, along) + TINY;
        // Only the long axes are crossed, since it is slivers that upright boxes fail on.
        let across = cross(self.axes.0[0], other.axes.0[0]);
        self.axes.0.into_iter().chain(other.axes.0).chain([across]).rev().any(parts)
    }
}
