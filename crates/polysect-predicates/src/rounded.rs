//! A constructed point in floats.

/// The nearest floats to a point's coordinates.
///
/// Rounding is monotone, so two points whose floats differ are ordered as those floats are, and
/// equal points have equal floats however they were constructed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rounded<const D: usize> {
    /// The coordinates, with ties rounded to even.
    pub at: [f64; D],
    /// The coordinates that are known to have lost nothing. Others may happen to be exact too.
    pub exact: [bool; D],
}

impl<const D: usize> Rounded<D> {
    /// An input point.
    #[inline]
    pub fn input(at: [f64; D]) -> Self {
        Self { at, exact: [true; D] }
    }

    /// Whether the floats are known to be the point itself.
    #[inline]
    pub fn is_exact(&self) -> bool {
        self.exact == [true; D]
    }
}
