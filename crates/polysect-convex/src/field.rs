//! Vectors of floats or of rationals, so that each search is written once for both.

use std::array::from_fn;
use std::ops::{Add, Div, Mul, Neg, Sub};

use dashu_int::UBig;
use dashu_ratio::RBig;
use polysect_predicates::HalfSpace;

pub(crate) type Exact = RBig;

pub(crate) trait Field:
    Clone
    + PartialOrd
    + Neg<Output = Self>
    + for<'a> Add<&'a Self, Output = Self>
    + for<'a> Sub<&'a Self, Output = Self>
    + for<'a> Mul<&'a Self, Output = Self>
    + for<'a> Div<&'a Self, Output = Self>
{
    const IS_EXACT: bool;
    const ZERO: Self;

    fn of(value: f64) -> Self;
    fn float(&self) -> f64;

    #[inline(always)]
    fn size(&self) -> Self {
        if *self < Self::ZERO { -self.clone() } else { self.clone() }
    }
}

impl Field for f64 {
    const IS_EXACT: bool = false;
    const ZERO: Self = 0.0;

    #[inline(always)]
    fn of(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn float(&self) -> f64 {
        *self
    }

    #[inline(always)]
    fn size(&self) -> Self {
        self.abs()
    }
}

impl Field for Exact {
    const IS_EXACT: bool = true;
    const ZERO: Self = RBig::ZERO;

    fn of(value: f64) -> Self {
        Self::try_from(value).unwrap_or_default()
    }

    fn float(&self) -> f64 {
        self.to_f64().value() + 0.0
    }
}

#[inline(always)]
pub(crate) fn dot<F: Field, const D: usize>(u: &[F; D], v: &[F; D]) -> F {
    (1..D).fold(u[0].clone() * &v[0], |sum, axis| sum + &(u[axis].clone() * &v[axis]))
}

#[inline(always)]
pub(crate) fn minus<F: Field, const D: usize>(u: &[F; D], v: &[F; D]) -> [F; D] {
    from_fn(|axis| u[axis].clone() - &v[axis])
}

#[inline(always)]
pub(crate) fn times<F: Field, const D: usize>(u: &[F; D], factor: &F) -> [F; D] {
    from_fn(|axis| u[axis].clone() * factor)
}

/// `from + amount * step`.
#[inline(always)]
pub(crate) fn advanced<F: Field, const D: usize>(from: &[F; D], amount: &F, step: &[F; D]) -> [F; D] {
    from_fn(|axis| step[axis].clone() * amount + &from[axis])
}

#[inline(always)]
pub(crate) fn cross<F: Field>(u: &[F; 3], v: &[F; 3]) -> [F; 3] {
    let minor = |i: usize, j: usize| u[i].clone() * &v[j] - &(u[j].clone() * &v[i]);
    [minor(1, 2), minor(2, 0), minor(0, 1)]
}

/// The sum of the absolute components.
#[inline(always)]
pub(crate) fn size<F: Field, const D: usize>(u: &[F; D]) -> F {
    (1..D).fold(u[0].size(), |sum, axis| sum + &u[axis].size())
}

#[inline(always)]
pub(crate) fn nearest<F: Field, const D: usize>(u: &[F; D]) -> [f64; D] {
    from_fn(|axis| u[axis].float())
}

/// The `normal` and `offset` of `normal . x <= offset`.
pub(crate) fn equation(half_space: &HalfSpace) -> ([Exact; 3], Exact) {
    let [a, b, c, d] = half_space.coefficients().map(|(integer, power)| {
        Exact::from_parts(integer << power.max(0) as usize, UBig::ONE << (-power).max(0) as usize)
    });
    ([a, b, c], d)
}
