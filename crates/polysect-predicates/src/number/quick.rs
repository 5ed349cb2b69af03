use super::{Number, TINY, UNIT, two_product, two_sum};
use crate::Sign;

/// A two-term sum, and the size that its formula would have if nothing cancelled.
///
/// Its error follows from that size alone, so it takes far fewer operations than [`Wide`](super::Wide); but
/// it proves nothing exact.
///
/// In units of `UNIT * size`, let `m` bound `low`; and in units of `UNIT^2 * size`, let `k` bound the error. A
/// sum has `m' = m + 1` and `k' = k + 2 m + 1`, for the greater of its terms'. A product has `m' = m1 + m2 + 1`
/// and `k' = k1 + k2 + m1 m2 + 3 (m1 + m2) + 1`. Where three planes meet, the deepest construction, `k` is 384.
#[derive(Clone, Copy)]
pub(crate) struct Quick {
    high: f64,
    low: f64,
    size: f64,
}

const LOSS: f64 = 1024.0 * UNIT * UNIT;

impl Quick {
    #[inline(always)]
    fn error(&self) -> f64 {
        LOSS * self.size + TINY
    }

    /// The float nearest to `self / divisor`, if this precision can tell it, and tell that it is not exact.
    #[inline(always)]
    pub(crate) fn rounded_over(&self, divisor: &Self) -> Option<f64> {
        let ((high, low), (below, below_low)) =
            (two_sum(self.high, self.low), two_sum(divisor.high, divisor.low));
        let inverse = 1.0 / below;
        let estimate = high * inverse;
        let (product, residue) = two_product(estimate, below);
        let correction = ((high - product) - residue + low - estimate * below_low) * inverse;
        let (nearest, gap) = two_sum(estimate, correction);
        // The steps above lose some tens of squared units of the estimate, which the factor covers.
        let doubt = 2.0 * (self.error() + estimate.abs() * divisor.error()) * inverse.abs() + TINY;
        let is_divisible = (divisor.error() * 1e6 < below.abs()) & (inverse.abs() > TINY);
        let is_certain = (nearest + (gap + doubt) == nearest) & (nearest + (gap - doubt) == nearest);
        (is_divisible & is_certain & (gap.abs() > doubt) & nearest.is_finite()).then_some(nearest)
    }
}

impl Number for Quick {
    #[inline(always)]
    fn exact(value: f64) -> Self {
        Self { high: value, low: 0.0, size: value.abs() }
    }

    #[inline(always)]
    fn difference(a: f64, b: f64) -> Self {
        let (high, low) = two_sum(a, -b);
        Self { high, low, size: high.abs() }
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        let (high, residue) = two_sum(self.high, other.high);
        Self { high, low: residue + (self.low + other.low), size: self.size + other.size }
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        self.plus(&Self { high: -other.high, low: -other.low, size: other.size })
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        let (high, residue) = two_product(self.high, other.high);
        let low = residue + (self.high * other.low + self.low * other.high);
        // Squared units of the last term are still more than underflow can lose.
        Self { high, low, size: self.size * other.size + TINY }
    }

    #[inline(always)]
    fn sign(&self) -> Option<Sign> {
        let value = self.high + self.low;
        (value.abs() > 2.0 * self.error()).then(|| Sign::of(value))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::construction::Homogeneous;
    use crate::number::Big;
    use crate::{Construction3, Plane};

    #[test]
    fn the_error_bound_holds_where_three_planes_meet() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            // Planes that are nearly one make the terms cancel.
            let (spread, first) =
                (0.5f64.powi(random.i32(0..45)), [(); 3].map(|()| [(); 3].map(|()| random.f64())));
            let plane = |()| Plane::Through(first.map(|point| point.map(|x| x + spread * random.f64())));
            let point = Construction3::Meeting([(); 3].map(plane));
            let (quick, truth) = (point.homogeneous::<Quick>(), point.homogeneous::<Big>());
            for (own, truth) in quick.0.iter().zip(&truth.0).chain([(&quick.1, &truth.1)]) {
                let miss = truth.minus(&Big::exact(own.high)).minus(&Big::exact(own.low));
                assert!(miss.rounded_over(&Big::exact(1.0)).0.abs() <= own.error());
            }
        }
    }
}
