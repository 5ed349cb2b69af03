//! Planes that separate exactly as written in floats.

use dashu_int::UBig;
use dashu_int::ops::{BitTest, Gcd};

use super::cloud::Cloud;
use super::walk;
use crate::field::{Exact, Field, dot, nearest, size, times};

/// The plane, or in 2D the line, on which `normal . x = offset`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hyperplane<const D: usize> {
    /// Points upwards. It need not have length 1.
    pub normal: [f64; D],
    /// The right-hand side.
    pub offset: f64,
}

/// How many multiples of a normal are tried. Each rounds the normal and the offset differently.
const MULTIPLES: u32 = 64;

/// A plane that floats both find and prove, or else the pairs that their walk visited.
pub(crate) fn quickly(clouds: &[Cloud; 2]) -> Result<Hyperplane<3>, Vec<[usize; 2]>> {
    let [a, b] = clouds;
    if a.points.is_empty() || b.points.is_empty() {
        let offset = match (a.points.is_empty(), b.points.is_empty()) {
            (true, true) => 0.0,
            (true, false) => b.extent.low[0].min(0.0) / 2.0 - 1.0,
            _ => a.extent.high[0].max(0.0) / 2.0 + 1.0,
        };
        return Ok(Hyperplane { normal: [0.25, 0.0, 0.0], offset });
    }
    let (gap, visited) = walk::gap::<f64>(clouds);
    let normal = gap.map(|x| x / dot(&gap, &gap).sqrt() + 0.0);
    let (below, above) = (a.rough_extreme(&normal).1, -b.rough_extreme(&normal.map(|x| -x)).1);
    let offset = below / 2.0 + above / 2.0;
    // No reach overflows if the sum of its terms' sizes does not.
    let is_between =
        below + 2.0 * a.error_bound(&normal) < offset && offset < above - 2.0 * b.error_bound(&normal);
    if is_between { Ok(Hyperplane { normal, offset }) } else { Err(visited) }
}

/// A plane between two sets that are not empty, with nearly this normal.
pub(crate) fn along(clouds: &[Cloud; 2], normal: &[Exact; 3]) -> Option<Hyperplane<3>> {
    let whole = whole_multiple(normal)?;
    // The length keeps the offset clear of overflow, and of the subnormals with their few bits.
    let magnitude = clouds[0].extent.joined(&clouds[1].extent).magnitude();
    let length = if magnitude > 1e300 {
        0.25
    } else if magnitude < 1e-250 {
        2f64.powi(200)
    } else {
        1.0
    };
    (0..MULTIPLES).find_map(|step| {
        let multiple = times(&whole, &Exact::from(2 * step + 1));
        let power = UBig::ONE << (size(&multiple).numerator().bit_len() - 1);
        with_normal(clouds, nearest(&times(&multiple, &(Exact::of(length) / power))))
    })
}

/// The shortest vector of whole numbers in a direction, which floats may hold without rounding.
fn whole_multiple(direction: &[Exact; 3]) -> Option<[Exact; 3]> {
    let whole = times(direction, &direction.iter().map(|x| x.denominator().clone()).product::<UBig>().into());
    let nonzero = whole.iter().filter(|x| !x.is_zero());
    let divisor = nonzero.fold(UBig::ZERO, |divisor, x| x.numerator().gcd(&divisor));
    (!divisor.is_zero()).then(|| times(&whole, &(Exact::ONE / divisor)))
}

fn with_normal([a, b]: &[Cloud; 2], normal: [f64; 3]) -> Option<Hyperplane<3>> {
    let (below, above) = (a.extreme(&normal.map(Exact::of)).1, -b.extreme(&normal.map(|x| Exact::of(-x))).1);
    let offset = ((&below + &above) / Exact::of(2.0)).float();
    (offset.is_finite() && below < Exact::of(offset) && Exact::of(offset) < above)
        .then_some(Hyperplane { normal, offset })
}
