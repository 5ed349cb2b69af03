//! Vertices and triangles in the one spelling that nearly all programs write. They are most of a
//! model, and this reads them several times as fast as an XML parser. It stops at anything else.

use crate::text::Scanner;

/// `<vertex x="X" y="Y" z="Z"/>`
#[inline]
pub(super) fn vertex(scanner: &mut Scanner) -> Option<[f64; 3]> {
    element(scanner, [b"<vertex x=\"", b"\" y=\"", b"\" z=\""], |scanner| {
        let (value, length) = fast_float2::parse_partial::<f64, _>(scanner.rest()).ok()?;
        scanner.at += length;
        value.is_finite().then_some(value)
    })
}

/// `<triangle v1="A" v2="B" v3="C"/>`, if all three are below `count`.
#[inline]
pub(super) fn triangle(scanner: &mut Scanner, count: usize) -> Option<[u32; 3]> {
    element(scanner, [b"<triangle v1=\"", b"\" v2=\"", b"\" v3=\""], |scanner| {
        let digits = scanner.take_while(|byte| byte.is_ascii_digit());
        let add = |index: u32, digit: &u8| 10 * index + u32::from(digit - b'0');
        (1..10)
            .contains(&digits.len())
            .then(|| digits.iter().fold(0, add))
            .filter(|&index| (index as usize) < count)
    })
}

/// Moves the scanner only if the whole element is there.
#[inline(always)]
fn element<T: Copy + Default>(
    scanner: &mut Scanner,
    before: [&[u8]; 3],
    value: impl Fn(&mut Scanner) -> Option<T>,
) -> Option<[T; 3]> {
    let pass = |scanner: &mut Scanner, text: &[u8]| {
        scanner.rest().starts_with(text).then(|| scanner.at += text.len())
    };
    let (mut ahead, mut values) = (*scanner, [T::default(); 3]);
    ahead.skip_space();
    for (slot, text) in values.iter_mut().zip(before) {
        pass(&mut ahead, text)?;
        *slot = value(&mut ahead)?;
    }
    pass(&mut ahead, b"\"")?;
    pass(ahead.skip_blanks(), b"/>")?;
    *scanner = ahead;
    Some(values)
}
