//! The predicates of the tolerance model: each takes a distance below which things coincide.
//!
//! Distances are computed with twice the precision of a float, on coordinates scaled so that nothing
//! overflows. So they stay meaningful for tolerances of a few ulps, and for slivers. Unlike the exact
//! predicates these are not consistent with each other: nearness is not transitive.

use std::array::from_fn;

use crate::Sign;
use crate::filter::is_far_from_line;
use crate::number::{Number, Wide, cross3, dot3, with_fma};

/// Vectors from a first point to others, in space and scaled by a power of two to about unit size.
struct Local<const N: usize> {
    vectors: [[Wide; 3]; N],
    /// The true length of a unit.
    unit: f64,
}

impl<const N: usize> Local<N> {
    #[inline(always)]
    fn new<const D: usize>(origin: [f64; D], points: [[f64; D]; N]) -> Self {
        let reach = points
            .iter()
            .flat_map(|point| (0..D).map(|axis| (point[axis] - origin[axis]).abs()))
            .fold(0.0, f64::max);
        let unit = f64::from_bits(reach.clamp(1e-300, 1e300).to_bits() & f64::INFINITY.to_bits());
        let (scale, mut vectors) = (1.0 / unit, [[Wide::exact(0.0); 3]; N]);
        for (vector, point) in vectors.iter_mut().zip(&points) {
            for axis in 0..D.min(3) {
                vector[axis] = Wide::difference(point[axis] * scale, origin[axis] * scale);
            }
        }
        Self { vectors, unit }
    }
}

#[inline(always)]
fn length(vector: &[Wide; 3]) -> f64 {
    vector.iter().map(|component| component.value().powi(2)).sum::<f64>().sqrt()
}

#[inline(always)]
fn between(from: &[Wide; 3], to: &[Wide; 3]) -> [Wide; 3] {
    [to[0].minus(&from[0]), to[1].minus(&from[1]), to[2].minus(&from[2])]
}

/// The distance between two points.
#[inline]
pub fn distance<const D: usize>(a: [f64; D], b: [f64; D]) -> f64 {
    crate::vectors::length::<D>(from_fn(|axis| b[axis] - a[axis]))
}

/// Whether two points are within `tolerance` of each other.
#[inline]
pub fn coincide<const D: usize>(a: [f64; D], b: [f64; D], tolerance: f64) -> bool {
    distance(a, b) <= tolerance
}

/// How far `point` is in front of the plane through three others. NaN if those are in line.
pub fn height([a, b, c]: [[f64; 3]; 3], point: [f64; 3]) -> f64 {
    with_fma(
        #[inline(always)]
        || {
            let Local { vectors: [u, v, w], unit } = Local::new(a, [b, c, point]);
            let normal = cross3(&u, &v);
            dot3(&normal, &w).value() / length(&normal) * unit
        },
    )
}

/// Like [`orient3d`](crate::orient3d), but zero if `point` is within `tolerance` of the plane.
///
/// ```
/// let ground = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
/// assert!(polysect_predicates::epsilon::side(ground, [0.5, 0.5, 1e-9], 1e-6).is_zero());
/// ```
pub fn side(plane: [[f64; 3]; 3], point: [f64; 3], tolerance: f64) -> Sign {
    Sign::beyond(height(plane, point), tolerance)
}

/// How far along a segment, from 0 to 1, `point` is, if it is within `tolerance` of it and beside
/// neither end. For two or three dimensions.
pub fn along_segment<const D: usize>([a, b]: [[f64; D]; 2], point: [f64; D], tolerance: f64) -> Option<f64> {
    let is_beside = (0..D).all(|axis| {
        point[axis] >= a[axis].min(b[axis]) - tolerance && point[axis] <= a[axis].max(b[axis]) + tolerance
    });
    if !is_beside || point == a || point == b || is_far_from_line([a, b], point, tolerance) {
        return None;
    }
    with_fma(
        #[inline(always)]
        || {
            let Local { vectors: [u, w], unit } = Local::new(a, [b, point]);
            let share = dot3(&u, &w).value() / dot3(&u, &u).value();
            (0.0 < share && share < 1.0 && length(&cross3(&u, &w)) / length(&u) * unit <= tolerance)
                .then_some(share)
        },
    )
}

/// The point of the first segment that is nearest to the second, if the two pass within `tolerance`
/// of each other between their ends.
pub fn approach([a, b]: [[f64; 3]; 2], [c, d]: [[f64; 3]; 2], tolerance: f64) -> Option<[f64; 3]> {
    with_fma(
        #[inline(always)]
        || {
            let Local { vectors: [u, w, end], unit } = Local::new(a, [b, c, d]);
            let v = between(&w, &end);
            let normal = cross3(&u, &v);
            if dot3(&normal, &w).value().abs() * unit > tolerance * length(&normal) {
                return None;
            }
            let square = dot3(&normal, &normal).value();
            let (own, other) = (
                dot3(&cross3(&w, &v), &normal).value() / square,
                dot3(&cross3(&w, &u), &normal).value() / square,
            );
            let inside = |share: f64| 0.0 < share && share < 1.0;
            let coordinate = |axis: usize| {
                if c[axis] == d[axis] && a[axis] != b[axis] {
                    c[axis]
                } else {
                    own.mul_add(b[axis] - a[axis], a[axis])
                }
            };
            (inside(own) && inside(other)).then(|| from_fn(coordinate))
        },
    )
}

/// A triangle's least height.
pub fn width([a, b, c]: [[f64; 3]; 3]) -> f64 {
    with_fma(
        #[inline(always)]
        || {
            let Local { vectors: [u, v], unit } = Local::new(a, [b, c]);
            let longest = length(&u).max(length(&v)).max(length(&between(&u, &v)));
            if longest > 0.0 { length(&cross3(&u, &v)) / longest * unit } else { 0.0 }
        },
    )
}

/// A tetrahedron's least height: the most that a surface moves when it is swept across it.
pub fn thickness([a, b, c, d]: [[f64; 3]; 4]) -> f64 {
    with_fma(
        #[inline(always)]
        || {
            let Local { vectors: [u, v, w], unit } = Local::new(a, [b, c, d]);
            let base = cross3(&u, &v);
            let others = length(&cross3(&v, &w))
                .max(length(&cross3(&w, &u)))
                .max(length(&cross3(&between(&u, &v), &between(&u, &w))));
            let largest = length(&base).max(others);
            if largest > 0.0 { dot3(&base, &w).value().abs() / largest * unit } else { 0.0 }
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distances_are_right_at_every_scale() {
        for scale in [1.0, 2f64.powi(-700), 2f64.powi(700)] {
            let at = |x: f64, y: f64, z: f64| [x * scale, y * scale, z * scale];
            let floor = [at(0.0, 0.0, 0.0), at(4.0, 0.0, 0.0), at(0.0, 3.0, 0.0)];
            assert_eq!(distance(floor[1], floor[2]) / scale, 5.0);
            assert_eq!(height(floor, at(9.0, 9.0, -0.5)) / scale, -0.5);
            assert_eq!(
                [0.4, 0.6].map(|t| side(floor, at(9.0, 9.0, 0.5), t * scale)),
                [Sign::Positive, Sign::Zero]
            );
            assert_eq!(width(floor) / scale, 2.4);
            assert!(
                (thickness([floor[0], floor[1], floor[2], at(1.0, 1.0, 0.01)]) / scale - 0.01).abs() < 1e-15
            );
            assert_eq!(
                [0.4, 0.6].map(|t| along_segment([floor[0], floor[1]], at(1.0, 0.5, 0.0), t * scale)),
                [None, Some(0.25)]
            );
            let over = [at(1.0, -1.0, 0.5), at(1.0, 1.0, 0.5)];
            assert_eq!(
                [0.4, 0.6].map(|t| approach([floor[0], floor[1]], over, t * scale)),
                [None, Some(at(1.0, 0.0, 0.0))]
            );
        }
    }

    #[test]
    fn one_ulp_off_a_tilted_sliver_is_measured() {
        let sliver = [[0.0; 3], [3.0, 3.0, 3.0], [1.0, 1.0, 1.0 + 1e-9]];
        let found = height(sliver, [2.0f64.next_up(), 2.0, 2.0]);
        assert!((found / (2.0 * f64::EPSILON) - 0.5f64.sqrt()).abs() < 1e-5);
    }
}
