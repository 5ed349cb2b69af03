use super::{Number, TINY, UNIT};
use crate::Sign;

/// A float with a bound on its distance from the true value.
#[derive(Clone, Copy)]
pub(crate) struct Approx {
    value: f64,
    error: f64,
}

impl Number for Approx {
    #[inline(always)]
    fn exact(value: f64) -> Self {
        Self { value, error: 0.0 }
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        let value = self.value + other.value;
        Self { value, error: self.error + other.error + UNIT * value.abs() }
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        self.plus(&Self { value: -other.value, error: other.error })
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        let value = self.value * other.value;
        let carried = self.error * (other.value.abs() + other.error) + other.error * self.value.abs();
        Self { value, error: carried + UNIT * value.abs() + TINY }
    }

    #[inline(always)]
    fn sign(&self) -> Option<Sign> {
        // The factor covers the rounding of the bound itself. Overflow makes the bound infinite.
        (self.value.abs() > 2.0 * self.error).then(|| Sign::of(self.value))
    }
}
