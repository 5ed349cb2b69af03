//! Binary fractions of any length.
//!
//! Those of a predicate nearly always have a few hundred bits, which stay on the stack here. `dashu` would
//! allocate for each, and its methods for millions of bits would be a tenth of the WebAssembly module.

use dashu_int::{IBig, UBig};
use smallvec::{SmallVec, smallvec};

use super::{Number, two_sum};
use crate::Sign;

#[cfg(target_pointer_width = "64")]
type Double = u128;
#[cfg(not(target_pointer_width = "64"))]
type Double = u64;
type Limb = usize;
const BITS: i32 = Limb::BITS as i32;
/// A product of five coordinates of like size fits without an allocation.
const INLINE: usize = 512 / BITS as usize;

/// The bits of a float after its leading one.
const FRACTION_BITS: i32 = 52;
/// The exponent of the least subnormal float.
const LEAST_EXPONENT: i32 = -1074;

/// Each limb counts `2^(BITS * place)`. Places are whole limbs, so a sum needs no shift.
#[derive(Clone)]
pub(crate) struct Big {
    is_negative: bool,
    /// The place of the first limb.
    start: i32,
    /// The least first. The last is not zero, so zero has none.
    limbs: SmallVec<[Limb; INLINE]>,
}

impl Big {
    /// With so many limbs, which `fill` finds zero.
    #[inline(always)]
    fn new(is_negative: bool, start: i32, length: usize, fill: impl FnOnce(&mut [Limb])) -> Self {
        // Clearing a fixed length needs no call.
        let limbs = if length <= INLINE {
            SmallVec::from_buf_and_len([0; INLINE], length)
        } else {
            smallvec![0; length]
        };
        let mut made = Self { is_negative, start, limbs };
        fill(&mut made.limbs);
        made.limbs.truncate(made.limbs.iter().rposition(|&limb| limb != 0).map_or(0, |last| last + 1));
        made
    }

    /// `size * 2^exponent`, with a sign.
    fn scaled(is_negative: bool, size: u64, exponent: i32) -> Self {
        let zeros = size.trailing_zeros() % u64::BITS;
        let exponent = exponent + zeros as i32;
        let bits = u128::from(size >> zeros) << exponent.rem_euclid(BITS);
        Self::new(is_negative, exponent.div_euclid(BITS), 64 / BITS as usize + 1, |limbs| {
            (0..).zip(limbs).for_each(|(place, limb)| *limb = (bits >> (place * BITS)) as Limb);
        })
    }

    fn end(&self) -> i32 {
        self.start + self.limbs.len() as i32
    }

    /// The sum, with the other's sign replaced.
    fn sum(&self, other: &Self, is_negative: bool) -> Self {
        if other.limbs.is_empty() {
            return self.clone();
        } else if self.limbs.is_empty() {
            return Self { is_negative, ..other.clone() };
        }
        let subtracts = self.is_negative != is_negative;
        let order = || {
            self.end().cmp(&other.end()).then_with(|| self.limbs.iter().rev().cmp(other.limbs.iter().rev()))
        };
        // A difference adds the two's complement of the smaller.
        let (a, b, is_negative) = if subtracts && order().is_lt() {
            (other, self, is_negative)
        } else {
            (self, other, self.is_negative)
        };
        let (flip, mut carry) = (Limb::from(subtracts).wrapping_neg(), Double::from(subtracts));
        let (start, a_limbs, b_limbs) = (a.start.min(b.start), &a.limbs[..], &b.limbs[..]);
        Self::new(is_negative, start, (a.end().max(b.end()) - start) as usize + 1, |limbs| {
            for (place, limb) in (start..).zip(limbs) {
                let term =
                    |limbs: &[Limb], start: i32| limbs.get((place - start) as usize).copied().unwrap_or(0);
                let total =
                    term(a_limbs, a.start) as Double + (term(b_limbs, b.start) ^ flip) as Double + carry;
                (*limb, carry) = (total as Limb, total >> BITS);
            }
        })
    }

    /// The first 128 bits of what is not zero, and the exponent of the last of those.
    fn leading(&self) -> (u128, i32) {
        let zeros = self.limbs[self.limbs.len() - 1].leading_zeros() as i32;
        let shifts = (0..=128 / BITS).map(|k| 128 + zeros - BITS * (k + 1));
        let bits = shifts
            .zip(self.limbs.iter().rev())
            .fold(0, |bits, (shift, &limb)| bits | (limb as u128) << shift.max(0) >> (-shift).max(0));
        (bits, self.end() * BITS - zeros - 128)
    }

    /// An integer, and the power of two that multiplies it.
    pub(crate) fn into_parts(self) -> (IBig, i64) {
        let size =
            UBig::from_le_bytes(&Vec::from_iter(self.limbs.iter().flat_map(|limb| limb.to_le_bytes())));
        let Some(zeros) = size.trailing_zeros() else { return (IBig::ZERO, 0) };
        let odd = IBig::from(size >> zeros);
        (if self.is_negative { -odd } else { odd }, i64::from(self.start * BITS) + zeros as i64)
    }

    /// The float nearest to `self / divisor`, ties to even, and whether it is exact.
    pub(crate) fn rounded_over(&self, divisor: &Self) -> (f64, bool) {
        if divisor.limbs.is_empty() {
            return (f64::NAN, false);
        } else if self.limbs.is_empty() {
            return (0.0, true);
        }
        // The leading bits give 61 or 62 bits of the quotient, to within one.
        let ((above, above_exponent), (below, below_exponent)) = (self.leading(), divisor.leading());
        let (mut quotient, exponent) =
            ((above >> 3) / (below >> 64) - 1, above_exponent - below_exponent - 61);
        let is_negative = self.is_negative != divisor.is_negative;
        let multiple = |count| divisor.times(&Self::scaled(is_negative, count, exponent));
        let (unit, mut remainder) = (multiple(1), self.minus(&multiple(quotient as u64)));
        while remainder.sign() == self.sign() {
            (quotient, remainder) = (quotient + 1, remainder.minus(&unit));
        }
        // Unless it is exact, it is now just too large. Its last bit stands for all further ones.
        if !remainder.limbs.is_empty() {
            quotient = (quotient - 1) | 1;
        }

        let last_place = (exponent + quotient.ilog2() as i32 - FRACTION_BITS).max(LEAST_EXPONENT);
        let cut = (last_place - exponent).min(100);
        let (kept, rest, half) = (quotient >> cut, quotient & ((1 << cut) - 1), 1 << (cut - 1));
        let kept = kept + u128::from(rest > half || (rest == half && kept & 1 == 1));
        // The implicit leading bit, and a carry out of the fraction, each add one to the exponent field.
        let bits = (((last_place - LEAST_EXPONENT) as u128) << FRACTION_BITS) + kept;
        let size = f64::from_bits(bits.min(f64::INFINITY.to_bits().into()) as u64);
        (if is_negative { -size } else { size } + 0.0, rest == 0 && size.is_finite())
    }
}

impl Number for Big {
    fn exact(value: f64) -> Self {
        let bits = if value.is_finite() { value.abs().to_bits() } else { 0 };
        let (field, fraction) = ((bits >> FRACTION_BITS) as i32, bits & ((1 << FRACTION_BITS) - 1));
        let size = fraction | u64::from(field != 0) << FRACTION_BITS;
        Self::scaled(value < 0.0, size, LEAST_EXPONENT + (field - 1).max(0))
    }

    fn difference(a: f64, b: f64) -> Self {
        match two_sum(a, -b) {
            (whole, 0.0) => Self::exact(whole),
            _ => Self::exact(a).minus(&Self::exact(b)),
        }
    }

    fn plus(&self, other: &Self) -> Self {
        self.sum(other, other.is_negative)
    }

    fn minus(&self, other: &Self) -> Self {
        self.sum(other, !other.is_negative)
    }

    fn times(&self, other: &Self) -> Self {
        let (factors, terms) = (&self.limbs[..], &other.limbs[..]);
        Self::new(
            self.is_negative != other.is_negative,
            self.start + other.start,
            factors.len() + terms.len(),
            |product| {
                for (place, &factor) in factors.iter().enumerate() {
                    let mut carry = 0;
                    for (limb, &term) in product[place..].iter_mut().zip(terms) {
                        let total = factor as Double * term as Double + *limb as Double + carry;
                        (*limb, carry) = (total as Limb, total >> BITS);
                    }
                    product[place + terms.len()] = carry as Limb;
                }
            },
        )
    }

    fn sign(&self) -> Option<Sign> {
        Some(match (self.limbs.is_empty(), self.is_negative) {
            (true, _) => Sign::Zero,
            (false, true) => Sign::Negative,
            (false, false) => Sign::Positive,
        })
    }
}

#[cfg(test)]
mod tests {
    use dashu_ratio::RBig;

    use super::*;

    fn rational(number: &Big) -> RBig {
        let (integer, power) = number.clone().into_parts();
        RBig::from_parts(integer << power.max(0) as usize, UBig::ONE << (-power).max(0) as usize)
    }

    #[test]
    fn arithmetic_agrees_with_rationals() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..3000 {
            let spread = random.choice([1, 70, 1000]).unwrap();
            let floats = [(); 4].map(|()| {
                let size = [random.f64(), 1.0, 1.0 - f64::EPSILON / 2.0, 0.0][random.usize(..4)];
                size * 2f64.powi(random.i32(-spread..=spread)) * random.choice([1.0, -1.0]).unwrap()
            });
            let ([a, b, c, d], [p, q, r, s]) =
                (floats.map(Big::exact), floats.map(|x| RBig::try_from(x).unwrap()));
            let (above, below) = (a.minus(&b).times(&c.plus(&d)), c.minus(&a.times(&d)));
            let (true_above, true_below) = ((&p - q) * (&r + &s), r - p * s);
            assert_eq!([rational(&above), rational(&below)], [true_above.clone(), true_below.clone()]);
            if !true_below.is_zero() {
                let nearest = (true_above / true_below).to_f64().value();
                assert_eq!(above.rounded_over(&below).0, nearest, "{floats:?}");
                assert_eq!(below.times(&a).rounded_over(&below), (floats[0] + 0.0, true), "{floats:?}");
            }
        }
    }
}
