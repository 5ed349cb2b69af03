//! Exact numbers, and the ways into and out of them.

use dashu_int::ops::{Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
/// A rational number of any size.
pub use dashu_ratio::RBig as Rational;
use dashu_ratio::Relaxed;

use crate::Error;

/// A number that is taken at its exact value.
pub trait Exact {
    /// That value. A NaN or an infinity has none.
    fn exact(&self) -> Result<Rational, Error>;
}

impl Exact for f64 {
    fn exact(&self) -> Result<Rational, Error> {
        Rational::try_from(*self).map_err(|_| Error::NotFinite(*self))
    }
}

macro_rules! always_exact {
    ($($number:ty),*) => {$(
        impl Exact for $number {
            fn exact(&self) -> Result<Rational, Error> {
                Ok(Rational::from(Clone::clone(self)))
            }
        }
    )*};
}
always_exact!(i32, i64, Rational);

pub(crate) fn all_exact(numbers: &[impl Exact]) -> Result<Vec<Rational>, Error> {
    numbers.iter().map(Exact::exact).collect()
}

/// The float nearest to a quotient.
pub(crate) fn nearest(numerator: &IBig, denominator: &IBig) -> f64 {
    Relaxed::from_parts_signed(numerator.clone(), denominator.clone()).to_f64().value() + 0.0
}

/// The same ratios as integers.
pub(crate) fn integers(numbers: &[Rational]) -> Vec<IBig> {
    let common = numbers
        .iter()
        .map(Rational::denominator)
        .fold(UBig::ONE, |common, denominator| denominator / (&common).gcd(denominator) * common);
    numbers.iter().map(|number| number.numerator() * (&common / number.denominator())).collect()
}

/// Divides by the greatest common divisor, and changes all signs if `negate`.
pub(crate) fn reduce(numbers: &mut [IBig], negate: bool) {
    let mut divisor = UBig::ZERO;
    for number in numbers.iter().filter(|number| !number.is_zero()) {
        divisor = if divisor.is_zero() { number.unsigned_abs() } else { number.gcd(&divisor) };
        if divisor.is_one() {
            break;
        }
    }
    let divisor = if negate { -IBig::from(divisor) } else { IBig::from(divisor) };
    if !divisor.is_zero() && !divisor.is_one() {
        numbers.iter_mut().for_each(|number| *number /= &divisor);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotients_round_as_floats_divide() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..20_000 {
            let [a, b] = [random.i32(-1000..1000), 40].map(|scale| (random.f64() + 0.5) * 2f64.powi(scale));
            let exact = a.exact().unwrap() / b.exact().unwrap();
            assert_eq!(nearest(exact.numerator(), &exact.denominator().clone().into()), a / b);
        }
    }
}
