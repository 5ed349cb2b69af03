use std::cmp::Ordering;
use std::ops::{Mul, Neg};

/// The sign of an exact quantity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(i8)]
pub enum Sign {
    /// Below zero: clockwise, or behind a plane.
    Negative = -1,
    /// Exactly zero: collinear, or coplanar.
    Zero = 0,
    /// Above zero: counter-clockwise, or in front of a plane.
    Positive = 1,
}

impl Sign {
    /// The sign of a float. That of a NaN is zero.
    #[inline]
    pub fn of(value: f64) -> Self {
        Self::beyond(value, 0.0)
    }

    /// The sign of `value` if its magnitude exceeds `bound`, and otherwise zero.
    #[inline]
    pub(crate) fn beyond(value: f64, bound: f64) -> Self {
        Self::from_unit(i8::from(value > bound) - i8::from(value < -bound))
    }

    #[inline]
    fn from_unit(unit: i8) -> Self {
        unit.cmp(&0).into()
    }

    /// Whether this is [`Sign::Zero`].
    #[inline]
    pub fn is_zero(self) -> bool {
        self == Self::Zero
    }

    /// Whether this is [`Sign::Positive`].
    #[inline]
    pub fn is_positive(self) -> bool {
        self == Self::Positive
    }

    /// Whether this is [`Sign::Negative`].
    #[inline]
    pub fn is_negative(self) -> bool {
        self == Self::Negative
    }

    /// This sign, or where it is zero the tie-breaker's.
    #[inline]
    pub fn or_else(self, tie_breaker: impl FnOnce() -> Self) -> Self {
        if self.is_zero() { tie_breaker() } else { self }
    }

    /// How the quantity compares with zero.
    #[inline]
    pub fn ordering(self) -> Ordering {
        (self as i8).cmp(&0)
    }
}

impl From<Ordering> for Sign {
    #[inline]
    fn from(ordering: Ordering) -> Self {
        match ordering {
            Ordering::Less => Self::Negative,
            Ordering::Equal => Self::Zero,
            Ordering::Greater => Self::Positive,
        }
    }
}

impl Neg for Sign {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self::from_unit(-(self as i8))
    }
}

impl Mul for Sign {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::from_unit(self as i8 * other as i8)
    }
}
