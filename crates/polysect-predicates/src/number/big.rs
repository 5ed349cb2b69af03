use dashu_int::IBig;
use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};

use super::Number;
use crate::Sign;

/// The bits of a float after its leading one.
const FRACTION_BITS: i64 = 52;
/// The exponent of the least subnormal float.
const LEAST_EXPONENT: i64 = -1074;

/// `mantissa * 2^exponent`, exactly.
#[derive(Clone)]
pub(crate) struct Big {
    mantissa: IBig,
    exponent: i64,
}

impl Big {
    pub(crate) fn into_parts(self) -> (IBig, i64) {
        (self.mantissa, self.exponent)
    }

    fn combine(&self, other: &Self, operation: impl Fn(&IBig, &IBig) -> IBig) -> Self {
        let (a, b) = (&self.mantissa, &other.mantissa);
        let (mantissa, exponent) = if b.is_zero() || self.exponent == other.exponent {
            (operation(a, b), self.exponent)
        } else if a.is_zero() {
            (operation(a, b), other.exponent)
        } else if self.exponent < other.exponent {
            (operation(a, &(b << (other.exponent - self.exponent) as usize)), self.exponent)
        } else {
            (operation(&(a << (self.exponent - other.exponent) as usize), b), other.exponent)
        };
        Self { mantissa, exponent }
    }

    /// The float nearest to `self / divisor`, ties to even, and whether it is exact.
    pub(crate) fn rounded_over(&self, divisor: &Self) -> (f64, bool) {
        if divisor.mantissa.is_zero() {
            return (f64::NAN, false);
        }
        if self.mantissa.is_zero() {
            return (0.0, true);
        }
        let (above, below) = ((&self.mantissa).unsigned_abs(), (&divisor.mantissa).unsigned_abs());
        // Scaled so that the quotient has 60 or 61 bits.
        let shift = 60 + below.bit_len() as i64 - above.bit_len() as i64;
        let (quotient, remainder) =
            (above << shift.max(0) as usize).div_rem(below << (-shift).max(0) as usize);
        let quotient = u128::try_from(quotient).unwrap_or(0) | u128::from(!remainder.is_zero());
        let exponent = self.exponent - divisor.exponent - shift;

        let length = i64::from(quotient.ilog2()) + 1;
        let last_place = (exponent + length - 1 - FRACTION_BITS).max(LEAST_EXPONENT);
        let cut = (last_place - exponent).min(100) as u32;
        let (kept, rest, half) = (quotient >> cut, quotient & ((1 << cut) - 1), 1 << (cut - 1));
        let kept = kept + u128::from(rest > half || (rest == half && kept & 1 == 1));
        // The implicit leading bit, and a carry out of the fraction, each add one to the exponent field.
        let bits = (((last_place - LEAST_EXPONENT) as u128) << FRACTION_BITS) + kept;
        let size = f64::from_bits(bits.min(f64::INFINITY.to_bits().into()) as u64);
        let signed = if self.mantissa.sign() == divisor.mantissa.sign() { size } else { -size };
        (signed + 0.0, rest == 0 && size.is_finite())
    }
}

impl Number for Big {
    fn exact(value: f64) -> Self {
        if value == 0.0 || !value.is_finite() {
            return Self { mantissa: IBig::ZERO, exponent: 0 };
        }
        let bits = value.abs().to_bits() as i64;
        let (field, fraction) = (bits >> FRACTION_BITS, bits & ((1 << FRACTION_BITS) - 1));
        let size = fraction | i64::from(field != 0) << FRACTION_BITS;
        let zeros = size.trailing_zeros();
        Self {
            mantissa: IBig::from(if value < 0.0 { -(size >> zeros) } else { size >> zeros }),
            exponent: LEAST_EXPONENT + (field - 1).max(0) + i64::from(zeros),
        }
    }

    fn plus(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a + b)
    }

    fn minus(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a - b)
    }

    fn times(&self, other: &Self) -> Self {
        Self { mantissa: &self.mantissa * &other.mantissa, exponent: self.exponent + other.exponent }
    }

    fn sign(&self) -> Option<Sign> {
        Some(self.mantissa.cmp(&IBig::ZERO).into())
    }
}
