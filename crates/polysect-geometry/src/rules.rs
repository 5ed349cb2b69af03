/// A regularised boolean operation on any number of operands.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Hash,
    strum::EnumMessage,
    strum::EnumString,
    strum::VariantArray,
    strum::VariantNames,
)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
#[non_exhaustive]
pub enum Operation {
    /// What any operand covers.
    Union,
    /// What all operands cover.
    Intersection,
    /// What the first operand covers and no other does.
    Difference,
    /// What an odd number of operands cover.
    Xor,
}

/// Which points an operand covers, given how its boundary winds around them.
///
/// A counter-clockwise ring, or a shell whose faces point outwards, winds +1 around its inside.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Hash,
    strum::EnumMessage,
    strum::EnumString,
    strum::VariantArray,
    strum::VariantNames,
)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
#[non_exhaustive]
pub enum FillRule {
    /// In 2D, even-odd among one polygon's rings and union across polygons. In 3D, non-zero.
    #[default]
    Auto,
    /// Where the whole operand's winding number is odd.
    EvenOdd,
    /// Where it is not zero.
    NonZero,
    /// Where it is above zero. Counter-clockwise rings and outward shells count +1.
    Positive,
    /// Where it is below zero.
    Negative,
}

impl FillRule {
    /// Whether a winding number is inside. `Auto` counts as non-zero.
    #[inline]
    pub fn fills(self, winding: i32) -> bool {
        match self {
            Self::EvenOdd => winding % 2 != 0,
            Self::Auto | Self::NonZero => winding != 0,
            Self::Positive => winding > 0,
            Self::Negative => winding < 0,
        }
    }
}

/// Where a point lies relative to a shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Location {
    /// All points near it belong to the shape.
    Inside,
    /// No point near it does.
    Outside,
    /// Some do and some do not.
    Boundary,
}

impl Location {
    /// From whether each of the cells around a point belongs to the shape.
    pub fn among(cells: impl Iterator<Item = bool>) -> Self {
        match cells.fold((false, false), |(some, not_all), inside| (some | inside, not_all | !inside)) {
            (false, _) => Self::Outside,
            (true, false) => Self::Inside,
            (true, true) => Self::Boundary,
        }
    }
}

/// Where a point lies in a subdivision.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    /// In the bounded cell of this number.
    Cell(usize),
    /// In the unbounded cell.
    Unbounded,
    /// On a vertex or an edge, or in space on a facet.
    Border,
}

/// The floats that a result is rounded to, and valid in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Precision {
    /// 64 bits.
    #[default]
    Double,
    /// 32 bits, as in STL.
    Single,
}

impl Precision {
    /// The floats whose noise some points have, if they were stored in these.
    ///
    /// Their values decide, since many programs hand 32-bit floats over as 64-bit ones. So `Double` is taken to
    /// mean 32 bits if those hold every value. Short values, such as 40 or 0.375, were never rounded and have no noise.
    ///
    /// ```
    /// use polysect_geometry::Precision::{Double, Single};
    ///
    /// assert_eq!(Double.of_noise(&[[f64::from(0.1f32), 2.0]]), Single);
    /// assert_eq!(Double.of_noise(&[[f64::from(0.1f32), 0.1]]), Double);
    /// assert_eq!(Single.of_noise(&[[1_234_567.0, 0.375]]), Double);
    /// ```
    pub fn of_noise<const D: usize>(self, points: &[[f64; D]]) -> Self {
        /// A value is short if it ends within so many bits. Of rounded 32-bit values, one in 256 does by chance.
        const SHORT_BITS: u32 = 16;
        /// Up to here 32 bits hold every whole number, and beyond it nothing else.
        const WHOLE: f64 = (1 << f32::MANTISSA_DIGITS) as f64;
        let is_short = |x: &f64| {
            x.to_bits().trailing_zeros() >= f64::MANTISSA_DIGITS - SHORT_BITS
                || (x.fract() == 0.0 && x.abs() <= WHOLE)
        };
        let values = points.as_flattened();
        let is_narrow = self == Self::Single || values.iter().all(|&x| f64::from(x as f32) == x);
        if is_narrow && !values.iter().all(is_short) { Self::Single } else { Self::Double }
    }
}
