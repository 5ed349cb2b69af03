//! Rounds a crossing in machine words. Edges at 45° often cross halfway between two floats, and no error bound can
//! tell which way such a tie goes.

use crate::Rounded;

type Line = [[f64; 2]; 2];

/// Coordinates are scaled to whole numbers of up to so many bits, so that determinants fit an `i128`.
const BITS: u64 = 61;

/// The crossing of two lines, if their coordinates are whole multiples of 2^-60 of the largest.
pub(crate) fn crossing([a, b]: Line, [c, d]: Line) -> Option<Rounded<2>> {
    let largest = [a, b, c, d].as_flattened().iter().fold(0.0, |most: f64, x| most.max(x.abs()));
    if !(1e-200..1e200).contains(&largest) {
        return None;
    }
    let unit = f64::from_bits(((largest.to_bits() >> 52) + 1 - BITS) << 52);
    let whole = |point: [f64; 2]| {
        let scaled = point.map(|x| (x / unit) as i64);
        (scaled.map(|x| x as f64 * unit) == point).then_some(scaled)
    };
    let [a, b, c, d] = [whole(a)?, whole(b)?, whole(c)?, whole(d)?];
    let between = |from: [i64; 2], to: [i64; 2]| [to[0] - from[0], to[1] - from[1]].map(i128::from);
    let cross = |u: [i128; 2], v: [i128; 2]| u[0] * v[1] - u[1] * v[0];
    let (along, other) = (between(a, b), between(c, d));
    let (weight, amount) = (cross(along, other), cross(between(a, c), other));
    let (weight, amount) = (weight.abs(), amount * weight.signum());
    let mut rounded = Rounded { at: [0.0; 2], exact: [false; 2] };
    for axis in 0..2 {
        let (steps, rest) = divided(along[axis], amount, weight)?;
        let floor =
            i64::try_from(i128::from(a[axis]) + steps).ok().filter(|floor| floor.unsigned_abs() < 1 << 62)?;
        // With two bits more than a float holds, it is enough to know that something follows them.
        if rest != 0 && floor.unsigned_abs() < 1 << 54 {
            return None;
        }
        let doubled = 2 * floor + i64::from(rest != 0);
        rounded.at[axis] = doubled as f64 * 0.5 * unit;
        rounded.exact[axis] = rest == 0 && floor as f64 as i64 == floor;
    }
    Some(rounded)
}

/// The floor of `a * b / divisor`, and the remainder. The product may overflow, but what is left of it after taking
/// off an estimate does not, so that can be computed modulo 2^128.
fn divided(a: i128, b: i128, divisor: i128) -> Option<(i128, i128)> {
    let estimate = a as f64 * b as f64 / divisor as f64;
    // The estimate is rounded five times and truncated, so it is off by less than this.
    let doubt = estimate.abs() * 4.0 * f64::EPSILON + 2.0;
    if !(estimate.abs() < 4e18 && doubt * (divisor as f64) < 1e38) {
        return None;
    }
    let estimate = i128::from(estimate as i64);
    let rest = a.wrapping_mul(b).wrapping_sub(estimate.wrapping_mul(divisor));
    let more = rest.div_euclid(divisor);
    Some((estimate + more, rest - more * divisor))
}

#[cfg(test)]
mod tests {
    use crate::Construction2;
    use crate::construction::Homogeneous;
    use crate::number::{Big, Plain};

    #[test]
    fn words_and_plain_floats_round_as_big_integers_do() {
        let (mut random, mut in_words, mut in_floats) = (fastrand::Rng::with_seed(1), 0, 0);
        for round in 0..6000 {
            let scale = 2f64.powi(random.i32(-560..560) * i32::from(round % 7 == 0));
            let mut line = |slope: f64| match round % 3 {
                0 => [(); 2].map(|()| [(); 2].map(|()| f64::from(random.i8(-9..10)) * scale)),
                1 => [(); 2].map(|()| [(); 2].map(|()| (random.f64() - 0.3) * scale)),
                _ => {
                    let [x, y] = [1.25 + random.f64() / 64.0, -1.5 + random.f64() / 64.0];
                    [[x, y], [x + 0.01, y + slope * ((x + 0.01) - x)]].map(|point| point.map(|x| x * scale))
                }
            };
            let (first, second) = (line(1.0), line(-1.0));
            let point = Construction2::Crossing(first, second);
            let (scaled, weight) = point.homogeneous::<Big>();
            let truth = scaled.map(|value| value.rounded_over(&weight));
            if let Some(rounded) = super::crossing(first, second) {
                assert_eq!([0, 1].map(|axis| (rounded.at[axis], rounded.exact[axis])), truth, "{point:?}");
                in_words += 1;
            } else {
                assert!(round % 3 != 2 || scale != 1.0, "{point:?} is left to big integers");
            }
            let (scaled, weight) = point.homogeneous::<Plain>();
            if let Some(found) = scaled[0].rounded_over(&weight) {
                assert!(found.0 == truth[0].0 && (truth[0].1 || !found.1), "{point:?}");
                in_floats += 1;
            }
        }
        assert!(in_words > 2000 && in_floats > 1500, "{in_words} and {in_floats}");
    }
}
