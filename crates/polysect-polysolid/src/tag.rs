//! The Klein-4 group of tags, and the one table that accepts tagged pieces.

use std::fmt;
use std::iter::Product;
use std::ops::Mul;

use polysect_geometry::Operation;

/// On which sides of a piece of a hyperplane a polysolid lies. Under `*`, tags are the Klein-4 group.
///
/// ```
/// use polysect_polysolid::Tag;
///
/// assert_eq!(Tag::Positive * Tag::Negative, Tag::Inside);
/// assert_eq!(Tag::Inside * Tag::Inside, Tag::Outside);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tag {
    /// `o`: on neither side. This is the identity.
    Outside = 0,
    /// `+`: on the positive side only.
    Positive = 1,
    /// `-`: on the negative side only.
    Negative = 2,
    /// `i`: on both sides.
    Inside = 3,
}

impl Tag {
    /// Every tag.
    pub const ALL: [Self; 4] = [Self::Outside, Self::Positive, Self::Negative, Self::Inside];

    /// A colour is a tag of the subgroup {o, i}.
    pub(crate) fn colour(is_covered: bool) -> Self {
        if is_covered { Self::Inside } else { Self::Outside }
    }

    pub(crate) fn is_colour(self) -> bool {
        matches!(self, Self::Outside | Self::Inside)
    }

    /// The tag of the same piece when the hyperplane faces the other way.
    pub(crate) fn reversed(self) -> Self {
        if self.is_colour() { self } else { self * Self::Inside }
    }
}

impl Mul for Tag {
    type Output = Self;

    #[allow(clippy::suspicious_arithmetic_impl, reason = "the group adds each side modulo 2")]
    fn mul(self, other: Self) -> Self {
        Self::ALL[self as usize ^ other as usize]
    }
}

impl Product for Tag {
    fn product<I: Iterator<Item = Self>>(tags: I) -> Self {
        tags.fold(Self::Outside, Mul::mul)
    }
}

impl fmt::Display for Tag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["o", "+", "-", "i"][*self as usize])
    }
}

/// A set of tags.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Accepted(u8);

impl Accepted {
    pub const ALL: Self = Self(0b1111);
    pub const COVERED_ABOVE: Self = Self::both(Tag::Inside, Tag::Positive);
    pub const COVERED_BELOW: Self = Self::both(Tag::Inside, Tag::Negative);
    const FREE_ABOVE: Self = Self::both(Tag::Outside, Tag::Negative);
    const FREE_BELOW: Self = Self::both(Tag::Outside, Tag::Positive);

    const fn both(a: Tag, b: Tag) -> Self {
        Self(1 << a as u8 | 1 << b as u8)
    }

    /// The acceptance table: which pieces of the first and of the second operand's polyfaces are kept,
    /// by their tags against the other operand. A piece that both operands keep cancels.
    ///
    /// To derive it, cross a shared piece from below, through the first operand's polyface and then the
    /// second's. The first changes while the second has its lower value, and the second while the first
    /// has its upper one. The result has a polyface where just one of the two steps changes it.
    pub fn by(operation: Operation) -> [Self; 2] {
        match operation {
            Operation::Intersection => [Self::COVERED_BELOW, Self::COVERED_ABOVE],
            Operation::Union => [Self::FREE_BELOW, Self::FREE_ABOVE],
            Operation::Difference => [Self::FREE_BELOW, Self::COVERED_ABOVE],
            _ => [Self::ALL, Self::ALL],
        }
    }

    pub fn holds(self, tag: Tag) -> bool {
        self.0 >> tag as u8 & 1 == 1
    }

    /// The images of all tags under the homomorphism that tells where acceptance differs from that of `o`.
    pub fn contrast(self) -> [Tag; 4] {
        Tag::ALL.map(|tag| Tag::colour(self.holds(tag) != self.holds(Tag::Outside)))
    }
}

/// Whether the result covers a point, given whether the operands do.
pub(crate) fn covers(operation: Operation, first: bool, second: bool) -> bool {
    match operation {
        Operation::Intersection => first && second,
        Operation::Union => first || second,
        Operation::Difference => first && !second,
        _ => first != second,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pairs() -> impl Iterator<Item = (Tag, Tag)> {
        Tag::ALL.into_iter().flat_map(|a| Tag::ALL.map(|b| (a, b)))
    }

    #[test]
    fn tags_are_the_klein_four_group() {
        for (a, b) in pairs() {
            assert_eq!((a * Tag::Outside, a * a, a * b), (a, Tag::Outside, b * a));
            assert!(Tag::ALL.iter().all(|&c| (a * b) * c == a * (b * c)));
            assert_eq!((a * b).reversed(), a.reversed() * b.reversed());
        }
    }

    #[test]
    fn every_pair_of_tags_is_accepted_just_where_the_result_has_a_boundary() {
        for operation in [Operation::Union, Operation::Intersection, Operation::Difference, Operation::Xor] {
            let [of_first, of_second] = Accepted::by(operation);
            for (a, b) in pairs() {
                let [above, below] = [Accepted::COVERED_ABOVE, Accepted::COVERED_BELOW]
                    .map(|side| covers(operation, side.holds(a), side.holds(b)));
                let kept = (!a.is_colour() && of_first.holds(b)) != (!b.is_colour() && of_second.holds(a));
                assert_eq!(kept, above != below, "{operation:?} of {a} and {b}");
                for image in [of_first.contrast(), of_second.contrast()] {
                    assert_eq!(image[(a * b) as usize], image[a as usize] * image[b as usize]);
                }
            }
        }
    }
}
