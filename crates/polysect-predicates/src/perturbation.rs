//! Tie-breakers for two shapes of which one has been moved by an infinitesimal amount.
//!
//! The perturbation is `e d + e^2 x + e^3 y + e^4 z` for the direction [`DIRECTION`] and an infinitesimal `e`.
//! After it no vertex of one shape lies in a plane of the other, and no two of their edges meet.

use std::cmp::Ordering;

use crate::construction::Homogeneous;
use crate::number::{Number, TINY, UNIT, cross3, dot3, minor, staged};
use crate::site::weighted_sign;
use crate::{Construction3, Sign, Site};

/// No plane of a real model holds this direction, so floats nearly always break the tie. All of it is
/// positive, so the perturbation raises every coordinate.
const DIRECTION: [f64; 3] = [0.824_130_917_3, 0.527_340_641_9, 0.206_918_273_1];

/// The side to which the perturbation leads from a plane along two segments: positive if it is the side of
/// the first crossed with the second. It is zero only if they are parallel.
#[inline]
pub fn side_of_perturbation<S: Site<3, Construction = Construction3>>(
    first: [&S; 2],
    second: [&S; 2],
) -> Sign {
    let estimate = |[from, to]: [&S; 2]| {
        let (from, to) = (from.rounded().at, to.rounded().at);
        let step = [to[0] - from[0], to[1] - from[1], to[2] - from[2]];
        let size = |v: [f64; 3]| v[0].abs() + v[1].abs() + v[2].abs();
        (step, size(step), 2.0 * UNIT * (size(from) + size(to)) + TINY)
    };
    let ((u, u_size, u_slip), (v, v_size, v_slip)) = (estimate(first), estimate(second));
    let value = (u[1] * v[2] - u[2] * v[1]) * DIRECTION[0]
        + (u[2] * v[0] - u[0] * v[2]) * DIRECTION[1]
        + (u[0] * v[1] - u[1] * v[0]) * DIRECTION[2];
    let bound = 8.0 * UNIT * u_size * v_size + u_slip * (v_size + v_slip) + v_slip * u_size + TINY;
    Sign::beyond(value, bound).or_else(|| exactly([first, second].map(|ends| ends.map(S::construction))))
}

#[inline(never)]
fn exactly(segments: [[Construction3; 2]; 2]) -> Sign {
    let along = |direction: [f64; 3]| {
        staged!(N in [Wide] => {
            let ((u, u_sign), (v, v_sign)) = (step::<N>(&segments[0]), step::<N>(&segments[1]));
            let side = dot3(&cross3(&u, &v), &direction.map(N::exact)).sign();
            side.zip(u_sign).zip(v_sign).map(|((side, u_sign), v_sign)| side * u_sign * v_sign)
        })
    };
    let directions = [DIRECTION, [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    directions.into_iter().map(along).find(|side| !side.is_zero()).unwrap_or(Sign::Zero)
}

/// A multiple of the vector between two points, and the sign of the factor.
#[inline(always)]
fn step<N: Number>([from, to]: &[Construction3; 2]) -> ([N; 3], Option<Sign>) {
    let ((a, a_weight), (b, b_weight)) = (from.homogeneous::<N>(), to.homogeneous::<N>());
    let vector = [0, 1, 2].map(|axis| minor(&b[axis], &b_weight, &a[axis], &a_weight));
    (vector, a_weight.sign().zip(b_weight.sign()).map(|(a, b)| a * b))
}

impl Construction3 {
    /// Compares one coordinate of two points, without rounding them.
    pub fn compare_along(&self, other: &Self, axis: usize) -> Ordering {
        let sign = staged!(N in [Wide] => {
            let ((a, a_weight), (b, b_weight)) = (self.homogeneous::<N>(), other.homogeneous::<N>());
            weighted_sign(&minor(&a[axis % 3], &a_weight, &b[axis % 3], &b_weight), [&a_weight, &b_weight])
        });
        sign.ordering()
    }
}
