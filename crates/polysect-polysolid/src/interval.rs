//! The float filter: a value with a bound on its error. Unlike a filter for one formula, it keeps track
//! of exact zeros and ones, so that axis-parallel hyperplanes need no big integers.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use dashu_int::IBig;
use dashu_int::ops::{BitTest, UnsignedAbs};

/// Covers the rounding of an error bound itself.
const SLACK: f64 = 1.0 + 4.0 * f64::EPSILON;
/// Covers underflow.
const TINY: f64 = f64::MIN_POSITIVE;

/// After an overflow, the error is infinite or a NaN, and nothing is certain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub value: f64,
    pub error: f64,
}

impl Interval {
    pub const ZERO: Self = Self::exact(0.0);

    pub const fn exact(value: f64) -> Self {
        Self { value, error: 0.0 }
    }

    #[inline(always)]
    fn rounded(value: f64, carried: f64) -> Self {
        Self { value, error: (carried + f64::EPSILON * value.abs()) * SLACK + TINY }
    }

    #[inline(always)]
    pub fn between([low, high]: [f64; 2]) -> Self {
        Self::rounded(0.5 * low + 0.5 * high, 0.5 * high - 0.5 * low)
    }

    /// The denominator is not zero.
    pub fn ratio(numerator: &IBig, denominator: &IBig) -> Self {
        if numerator.is_zero() {
            return Self::ZERO;
        }
        let [(above, up, above_is_whole), (below, down, below_is_whole)] =
            [numerator, denominator].map(leading);
        let shift = (up - down).clamp(-2000, 2000) as i32;
        let value = above / below * 2f64.powi(shift / 2) * 2f64.powi(shift - shift / 2);
        let divides = below_is_whole && (below.abs() == 1.0 || below.abs() == above.abs());
        if above_is_whole && divides && value.is_normal() {
            Self::exact(value)
        } else {
            Self::rounded(value, 2.0 * f64::EPSILON * value.abs())
        }
    }

    #[inline(always)]
    pub fn is_zero(self) -> bool {
        self == Self::ZERO
    }

    #[inline(always)]
    fn is_unit(self) -> bool {
        self.error == 0.0 && self.value.abs() == 1.0
    }

    /// How it compares with zero, if that is certain.
    #[inline(always)]
    pub fn sign(self) -> Option<Ordering> {
        if self.value.abs() > self.error || self.is_zero() { self.value.partial_cmp(&0.0) } else { None }
    }

    /// Whether `b + a . x` is positive, for the row `b a`, if it is certain that it is not zero.
    #[inline]
    pub fn is_positive_at(row: &[Self], point: &[Self]) -> Option<bool> {
        let (mut value, mut size, mut carried) = (row[0].value, row[0].value.abs(), row[0].error);
        for (a, x) in row[1..].iter().zip(point) {
            value += a.value * x.value;
            size += (a.value * x.value).abs();
            carried += a.value.abs() * x.error + a.error * (x.value.abs() + x.error);
        }
        // Each term is rounded at most once for each addition and once for its product.
        let error = 2.0 * (carried + row.len() as f64 * (f64::EPSILON * size + TINY));
        (value.abs() > error).then_some(value > 0.0)
    }

    /// Floats at or beyond its ends.
    #[inline(always)]
    pub fn ends(self) -> [f64; 2] {
        if self.error == 0.0 {
            [self.value; 2]
        } else if self.error.is_finite() {
            [(self.value - self.error).next_down(), (self.value + self.error).next_up()]
        } else {
            [f64::NEG_INFINITY, f64::INFINITY]
        }
    }
}

/// A number that is not zero as a float in [1, 2) with its sign, the exponent, and whether no bit was lost.
fn leading(number: &IBig) -> (f64, i64, bool) {
    let size = number.unsigned_abs();
    let (length, zeros) = (size.bit_len(), size.trailing_zeros().unwrap_or(0));
    let dropped = length.saturating_sub(53);
    let top = u64::try_from(size >> dropped).unwrap_or(0) as f64 / (1u64 << (length - dropped - 1)) as f64;
    (if *number < IBig::ZERO { -top } else { top }, length as i64, zeros >= dropped)
}

impl Neg for Interval {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { value: -self.value, ..self }
    }
}

impl Add for Interval {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (value, carried) = (self.value + other.value, self.error + other.error);
        if carried == 0.0 && value - self.value == other.value && value - other.value == self.value {
            Self::exact(value)
        } else {
            Self::rounded(value, carried)
        }
    }
}

impl Sub for Interval {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let value = self.value * other.value;
        if self.error == 0.0 || other.error == 0.0 {
            if self.is_zero() || other.is_zero() {
                return Self::ZERO;
            } else if self.is_unit() || other.is_unit() {
                return Self { value, error: self.error + other.error };
            }
        }
        Self::rounded(value, self.error * (other.value.abs() + other.error) + other.error * self.value.abs())
    }
}

impl Div for Interval {
    type Output = Self;

    /// The divisor is certainly not zero.
    #[inline(always)]
    fn div(self, other: Self) -> Self {
        if self.is_zero() || other.is_unit() {
            return self * other;
        }
        let value = self.value / other.value;
        let carried = self.error + (value.abs() + TINY) * other.error + TINY;
        Self::rounded(value, carried * SLACK / (other.value.abs() - other.error))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Rational;

    #[test]
    fn intervals_hold_the_exact_result_at_every_scale() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut number = || {
            let spread = [1, 8, 70, 1100][random.usize(..4)];
            let most = [1, 3, i64::MAX][random.usize(..3)];
            let above = IBig::from(random.i64(-most..=most)) << random.usize(..spread);
            let below = IBig::from(random.i64(1..=most)) << random.usize(..spread);
            (Interval::ratio(&above, &below), Rational::from_parts_signed(above, below))
        };
        for _ in 0..5000 {
            let [(a, p), (b, q), (c, r)] = [number(), number(), number()];
            let mut results = vec![(a, p.clone()), (a * b - c, &p * &q - &r), ((a + b) * c, (&p + &q) * &r)];
            if (b - c).sign().is_some_and(Ordering::is_ne) {
                results.push((a / (b - c), &p / (&q - &r)));
            }
            for (interval, exact) in results {
                let [low, high] = interval.ends().map(|end| Rational::try_from(end).ok());
                assert!(low.is_none_or(|low| low <= exact) && high.is_none_or(|high| exact <= high));
                assert!(interval.sign().is_none_or(|sign| sign == exact.cmp(&Rational::ZERO)));
            }
        }
    }
}
