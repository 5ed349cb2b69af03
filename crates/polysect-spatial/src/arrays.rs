//! Small functions on plain arrays of coordinates.

use std::cmp::Ordering;

/// Each item with the next, and the last with the first.
#[inline]
pub fn cyclic_pairs<T: Copy>(items: &[T]) -> impl Iterator<Item = [T; 2]> + Clone {
    (0..items.len()).map(move |i| [items[i], items[if i + 1 == items.len() { 0 } else { i + 1 }]])
}

/// Where each of some parts starts, if they follow each other.
pub fn starts(lengths: impl Iterator<Item = usize>) -> Vec<u32> {
    lengths.scan(0, |start, length| Some(std::mem::replace(start, *start + length as u32))).collect()
}

/// Orders finite points by their first coordinate that differs.
#[inline]
pub fn compare_points<const D: usize>(a: &[f64; D], b: &[f64; D]) -> Ordering {
    a.partial_cmp(b).unwrap_or(Ordering::Equal)
}

/// The first axis on which a vector is longest.
#[inline]
pub fn largest_axis<const D: usize>(vector: [f64; D]) -> usize {
    (1..D).fold(0, |best, axis| if vector[axis].abs() > vector[best].abs() { axis } else { best })
}

/// The two axes that remain when looking at a plane along `axis`, ordered so that counter-clockwise
/// stays so: `positive` tells whether the plane's normal points along that axis.
#[inline]
pub fn view_axes(axis: usize, positive: bool) -> [usize; 2] {
    if positive { [(axis + 1) % 3, (axis + 2) % 3] } else { [(axis + 2) % 3, (axis + 1) % 3] }
}

/// Neumaier's summation: terms of opposite sign cancel, and would take the result's digits along.
pub fn careful_sum(terms: impl Iterator<Item = f64>) -> f64 {
    let (sum, lost) = terms.fold((0.0, 0.0), |(sum, lost): (f64, f64), term| {
        let next = sum + term;
        (next, lost + if sum.abs() >= term.abs() { (sum - next) + term } else { (term - next) + sum })
    });
    if lost.is_finite() { sum + lost } else { sum }
}

/// The positions of the bits that are set, from the lowest.
///
/// ```
/// assert!(polysect_spatial::ones(0b1010u8).eq([1, 3]));
/// ```
#[inline(always)]
pub fn ones(bits: impl Into<u64>) -> impl Iterator<Item = usize> + Clone {
    let mut bits = bits.into();
    std::iter::from_fn(move || {
        let position = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        position
    })
}

/// An estimate of twice the area of a ring, which is positive if it runs counter-clockwise.
pub fn twice_area(ring: &[[f64; 2]]) -> f64 {
    let [x, y] = ring.first().copied().unwrap_or_default();
    cyclic_pairs(ring).map(|[p, q]| (p[0] - x) * (q[1] - y) - (p[1] - y) * (q[0] - x)).sum()
}
