use super::{Number, TINY, UNIT};
use crate::Sign;

/// A two-term expansion with a bound on its distance from the true value.
///
/// The bound stays zero as long as nothing was rounded. So this stage proves the exact zeros of
/// coordinates with few bits, as well as the signs of nearly degenerate input.
#[derive(Clone, Copy)]
pub(crate) struct Wide {
    high: f64,
    low: f64,
    error: f64,
}

/// The rounded sum, and what it lacks.
#[inline(always)]
pub(crate) fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let part = sum - a;
    (sum, (a - (sum - part)) + (b - part))
}

/// The rounded product, and what it lacks unless that underflows.
#[inline(always)]
pub(crate) fn two_product(a: f64, b: f64) -> (f64, f64) {
    let product = a * b;
    // WebAssembly has no fused instruction, and the routine that stands in for it is slow.
    if cfg!(target_family = "wasm") { (product, residue(a, b)) } else { (product, a.mul_add(b, -product)) }
}

/// The same for a filter, which has no branch: after an overflow it is not finite, and an underflow loses
/// far less than [`TINY`].
#[inline(always)]
pub(crate) fn loose_two_product(a: f64, b: f64) -> (f64, f64) {
    if cfg!(target_family = "wasm") { (a * b, dekker(a, b)) } else { two_product(a, b) }
}

/// What `a * b` lacks, if no step leaves the range of floats.
#[inline(always)]
fn dekker(a: f64, b: f64) -> f64 {
    let halves = |value: f64| {
        let spread = value * 134_217_729.0;
        let high = spread - (spread - value);
        (high, value - high)
    };
    let ((a_high, a_low), (b_high, b_low)) = (halves(a), halves(b));
    (a_high * b_high - a * b) + a_high * b_low + a_low * b_high + a_low * b_low
}

/// What `a * b` lacks, with the bits that `mul_add` gives.
fn residue(a: f64, b: f64) -> f64 {
    let is_in_range = ((a * b).abs() > 1e-200 || a == 0.0 || b == 0.0) && a.abs() < 1e150 && b.abs() < 1e150;
    if is_in_range { dekker(a, b) + 0.0 } else { a.mul_add(b, -(a * b)) }
}

crate::simd! {
    /// Runs `work` where `mul_add` is one instruction, if the processor has it.
    pub(crate) fn with_fma<R, F: FnOnce() -> R>(work: F) -> R {
        work()
    }
}

impl Wide {
    /// The nearest float.
    #[inline(always)]
    pub(crate) fn value(&self) -> f64 {
        self.high
    }

    /// `high + residue + extra`, where only the last addition can round.
    #[inline(always)]
    fn gather(high: f64, residue: f64, extra: f64, error: f64) -> Self {
        let (tail, lost) = two_sum(residue, extra);
        let (high, low) = two_sum(high, tail);
        Self { high, low, error: error + lost.abs() }
    }

    #[inline(always)]
    fn is_zero(&self) -> bool {
        (self.high == 0.0) & (self.error == 0.0)
    }

    /// The float nearest to `self / divisor` and whether it is exact, if this precision can tell.
    #[inline(always)]
    pub(crate) fn rounded_over(&self, divisor: &Self) -> Option<(f64, bool)> {
        let size = divisor.high.abs();
        if !(divisor.error * 1e6 < size && size < f64::INFINITY) {
            return None;
        }
        let estimate = self.high / divisor.high;
        let rest = self.minus(&divisor.times(&Self::exact(estimate)));
        if rest.is_zero() {
            return Some((estimate + 0.0, true));
        }
        let correction = rest.high / divisor.high;
        let (nearest, gap) = two_sum(estimate, correction);
        let doubt = 2.0 * (rest.error + correction.abs() * (divisor.error + 4.0 * UNIT * size)) / size + TINY;
        let certain = nearest + (gap + doubt) == nearest && nearest + (gap - doubt) == nearest;
        let exact = gap.abs() <= doubt && self.minus(&divisor.times(&Self::exact(nearest))).is_zero();
        (certain && nearest.is_finite()).then_some((nearest, exact))
    }
}

// Inlined so that `with_fma` reaches them. WebAssembly has no such instruction, and its code must be small.
impl Number for Wide {
    #[inline(always)]
    fn exact(value: f64) -> Self {
        Self { high: value, low: 0.0, error: 0.0 }
    }

    #[inline(always)]
    fn difference(a: f64, b: f64) -> Self {
        let (high, low) = two_sum(a, -b);
        Self { high, low, error: 0.0 }
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn plus(&self, other: &Self) -> Self {
        let (high, residue) = two_sum(self.high, other.high);
        let (lows, lost) = two_sum(self.low, other.low);
        Self::gather(high, residue, lows, self.error + other.error + lost.abs())
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        self.plus(&Self { high: -other.high, low: -other.low, error: other.error })
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn times(&self, other: &Self) -> Self {
        let (high, residue) = two_product(self.high, other.high);
        let (first, second) = (self.high * other.low, self.low * other.high);
        let dropped = 4.0 * UNIT * (first.abs() + second.abs());
        let carried = self.error * (other.high.abs() + other.error) + other.error * self.high.abs();
        // A product of plain floats is exact unless it is tiny; with more terms, any may underflow.
        let plain = self.low.abs() + other.low.abs() + self.error + other.error == 0.0;
        let safe = (plain & (high.abs() > TINY)) | self.is_zero() | other.is_zero();
        Self::gather(high, residue, first + second, dropped + carried + if safe { 0.0 } else { TINY })
    }

    #[inline(always)]
    fn sign(&self) -> Option<Sign> {
        // Overflow leaves a NaN in `low`. The factor covers `low` and the rounding of the bound.
        let certain = self.high.abs() > 2.0 * self.error || self.is_zero();
        (certain && self.low.is_finite()).then(|| Sign::of(self.high))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_residue_has_the_bits_of_a_fused_product() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..100_000 {
            let [a, b] = [(); 2].map(|()| f64::from_bits(random.u64(..) << random.choice([0, 40]).unwrap()));
            let expected = a.mul_add(b, -(a * b));
            assert!(expected.is_nan() || residue(a, b).to_bits() == expected.to_bits(), "{a:e} * {b:e}");
        }
    }
}
