//! The number types of the stages. A formula is written once, for any [`Number`].

mod approx;
mod big;
mod plain;
mod quick;
mod wide;

pub(crate) use approx::Approx;
pub(crate) use big::Big;
pub(crate) use plain::Plain;
pub(crate) use quick::Quick;
pub(crate) use wide::{Wide, loose_two_product, two_product, two_sum, with_fma};

use crate::Sign;

/// The largest relative error of one rounded operation.
pub(crate) const UNIT: f64 = f64::EPSILON / 2.0;

/// Added to error bounds to cover underflow. It is far above the least normal float, so that the
/// bounds themselves stay out of the slow subnormal range.
pub(crate) const TINY: f64 = 1e-270;

/// A ring that holds every float, and may or may not know the sign of a result.
pub trait Number: Clone {
    fn exact(value: f64) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn sign(&self) -> Option<Sign>;

    #[inline(always)]
    fn difference(a: f64, b: f64) -> Self {
        Self::exact(a).minus(&Self::exact(b))
    }
}

/// Evaluates an `Option<Sign>` formula with `$number` as each listed type in turn, and then with
/// big integers, which always know.
macro_rules! staged {
    ($number:ident in [Approx $(, $rest:ident)*] => $formula:expr) => {{
        let quick = {
            type $number = $crate::number::Approx;
            $formula
        };
        quick.unwrap_or_else(|| staged!($number in [$($rest),*] => $formula))
    }};
    ($number:ident in [Plain $(, $rest:ident)*] => $formula:expr) => {{
        $crate::number::with_fma(
            #[inline(always)]
            || {
                type $number = $crate::number::Plain;
                $formula
            },
        )
        .unwrap_or_else(|| staged!($number in [$($rest),*] => $formula))
    }};
    ($number:ident in [Wide] => $formula:expr) => {{
        $crate::counts::reached($crate::counts::Stage::Expansions);
        $crate::number::with_fma(
            #[inline(always)]
            || {
                type $number = $crate::number::Wide;
                $formula
            },
        )
        .unwrap_or_else(|| staged!($number in [] => $formula))
    }};
    ($number:ident in [] => $formula:expr) => {{
        $crate::counts::reached($crate::counts::Stage::BigIntegers);
        type $number = $crate::number::Big;
        $formula.unwrap_or($crate::Sign::Zero)
    }};
}
pub(crate) use staged;

#[cfg_attr(not(target_family = "wasm"), inline(always))]
pub(crate) fn vector2<N: Number>(from: [f64; 2], to: [f64; 2]) -> [N; 2] {
    [N::difference(to[0], from[0]), N::difference(to[1], from[1])]
}

#[inline(always)]
pub(crate) fn vector3<N: Number>(from: [f64; 3], to: [f64; 3]) -> [N; 3] {
    [N::difference(to[0], from[0]), N::difference(to[1], from[1]), N::difference(to[2], from[2])]
}

/// `a d - b c`.
#[cfg_attr(not(target_family = "wasm"), inline(always))]
pub(crate) fn minor<N: Number>(a: &N, b: &N, c: &N, d: &N) -> N {
    a.times(d).minus(&b.times(c))
}

#[cfg_attr(not(target_family = "wasm"), inline(always))]
pub(crate) fn cross2<N: Number>(u: &[N; 2], v: &[N; 2]) -> N {
    minor(&u[0], &u[1], &v[0], &v[1])
}

#[inline(always)]
pub(crate) fn cross3<N: Number>(u: &[N; 3], v: &[N; 3]) -> [N; 3] {
    [minor(&u[1], &u[2], &v[1], &v[2]), minor(&u[2], &u[0], &v[2], &v[0]), minor(&u[0], &u[1], &v[0], &v[1])]
}

#[inline(always)]
pub(crate) fn dot3<N: Number>(u: &[N; 3], v: &[N; 3]) -> N {
    u[0].times(&v[0]).plus(&u[1].times(&v[1])).plus(&u[2].times(&v[2]))
}

/// `normal . point - offset`.
#[inline(always)]
pub(crate) fn height<N: Number, const D: usize>(normal: [f64; D], offset: f64, point: [f64; D]) -> N {
    (0..D)
        .fold(N::exact(-offset), |sum, axis| sum.plus(&N::exact(normal[axis]).times(&N::exact(point[axis]))))
}
