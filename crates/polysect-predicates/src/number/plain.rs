use super::{Number, TINY, loose_two_product, two_sum};
use crate::Sign;

/// A float that knows whether any step of its formula was rounded.
///
/// Whole numbers are full of exact ties, and their formulas mostly fit a float. This proves so in a few operations
/// without a branch.
#[derive(Clone, Copy)]
pub(crate) struct Plain {
    value: f64,
    /// Zero if the value is exact. An overflow makes it NaN.
    lost: f64,
}

impl Plain {
    /// The float nearest to `self / divisor` and whether it is exact, if both are exact. Division rounds just so.
    #[inline(always)]
    pub(crate) fn rounded_over(&self, divisor: &Self) -> Option<(f64, bool)> {
        let quotient = self.value / divisor.value;
        let back = Self::exact(quotient).times(divisor);
        (self.lost + divisor.lost == 0.0 && quotient.is_finite())
            .then_some((quotient + 0.0, back.lost == 0.0 && back.value == self.value))
    }
}

impl Number for Plain {
    #[inline(always)]
    fn exact(value: f64) -> Self {
        Self { value, lost: 0.0 }
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        let (value, residue) = two_sum(self.value, other.value);
        Self { value, lost: self.lost + other.lost + residue.abs() }
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        self.plus(&Self { value: -other.value, lost: other.lost })
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        let (value, residue) = loose_two_product(self.value, other.value);
        let may_underflow = (value.abs() < TINY) & (self.value != 0.0) & (other.value != 0.0);
        Self { value, lost: self.lost + other.lost + residue.abs() + if may_underflow { 1.0 } else { 0.0 } }
    }

    #[inline(always)]
    fn sign(&self) -> Option<Sign> {
        (self.lost == 0.0).then(|| Sign::of(self.value))
    }
}
