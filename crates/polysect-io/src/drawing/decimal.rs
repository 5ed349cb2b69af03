//! A drawing's numbers are decimals. Keeping to them makes one point, reached in two ways, one float.

/// Powers of ten up to this one are floats.
const EXACT_POWERS: i32 = 22;
/// So many digits survive the rounding errors of a sum.
const DIGITS: i32 = 14;

/// How many decimal places make a step that is at most `length`.
pub(super) fn places_for(length: f64) -> i32 {
    (-libm::log10(length)).ceil() as i32
}

/// The float nearest to the decimal with so many places.
pub(super) fn rounded(value: f64, places: i32) -> f64 {
    if !(0..=EXACT_POWERS).contains(&places) {
        return value;
    }
    let scale = (0..places).fold(1.0, |scale, _| scale * 10.0);
    (value * scale).round() / scale
}

/// The sum of the decimals that two floats stand for, so that 0.1 + 0.2 is 0.3. Floats that stand for
/// no short decimal are added as they are.
pub(crate) fn decimal_sum(a: f64, b: f64) -> f64 {
    let places = places_for(a.abs().max(b.abs())).saturating_add(DIGITS - 1);
    if rounded(a, places) == a && rounded(b, places) == b { rounded(a + b, places) } else { a + b }
}
