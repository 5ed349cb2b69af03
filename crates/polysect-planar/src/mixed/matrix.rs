//! The dimensionally extended nine-intersection model (DE-9IM), and the predicates that it defines.

use std::fmt;
use std::str::FromStr;

use polysect_geometry::Location::{self, Boundary, Inside, Outside};

use crate::error::Error;

/// The dimension of a set that is not empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Dimension {
    /// Only single points.
    Point,
    /// Lines, and perhaps points.
    Line,
    /// An area, and perhaps lines and points.
    Area,
}

const ORDER: [Location; 3] = [Inside, Boundary, Outside];

fn position(of_first: Location, of_second: Location) -> usize {
    let rank = |location| match location {
        Inside => 0,
        Boundary => 1,
        Outside => 2,
    };
    3 * rank(of_first) + rank(of_second)
}

fn letter(entry: Option<Dimension>) -> u8 {
    entry.map_or(b'F', |dimension| b'0' + dimension as u8)
}

/// For the interior, boundary and exterior of one shape, the dimension of what each shares with those of another.
///
/// It prints as nine letters, row by row: `0`, `1`, `2`, or `F` where nothing is shared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Matrix([Option<Dimension>; 9]);

impl Matrix {
    /// That of two empty shapes.
    pub(crate) const EMPTY: Self =
        Self([None, None, None, None, None, None, None, None, Some(Dimension::Area)]);

    /// The dimension of what a part of the first shape shares with a part of the second.
    pub fn get(&self, of_first: Location, of_second: Location) -> Option<Dimension> {
        self.0[position(of_first, of_second)]
    }

    /// Records that two parts share something of this dimension.
    pub(crate) fn raise(&mut self, [of_first, of_second]: [Location; 2], dimension: Option<Dimension>) {
        let entry = &mut self.0[position(of_first, of_second)];
        *entry = dimension.max(*entry);
    }

    /// Whether a predicate holds for the two shapes.
    pub fn satisfies(&self, predicate: Predicate) -> bool {
        let has = |of_first, of_second| self.get(of_first, of_second).is_some();
        let interiors = self.get(Inside, Inside);
        let meets = interiors.is_some() || has(Inside, Boundary) || self.first_boundary_meets();
        let first = ORDER.map(|other| self.get(Inside, other)).into_iter().max().flatten();
        let second = ORDER.map(|other| self.get(other, Inside)).into_iter().max().flatten();
        match predicate {
            Predicate::Disjoint => !meets,
            Predicate::Intersects => meets,
            Predicate::Equals => !self.first_sticks_out() && !self.second_sticks_out(),
            Predicate::Touches => meets && interiors.is_none(),
            Predicate::Crosses if first < second => interiors.is_some() && has(Inside, Outside),
            Predicate::Crosses if first > second => interiors.is_some() && has(Outside, Inside),
            Predicate::Crosses => first == Some(Dimension::Line) && interiors == Some(Dimension::Point),
            Predicate::Overlaps => {
                first == second && interiors == first && has(Inside, Outside) && has(Outside, Inside)
            }
            Predicate::Contains => interiors.is_some() && !self.second_sticks_out(),
            Predicate::ContainsProperly => {
                self.satisfies(Predicate::Contains) && !self.first_boundary_meets()
            }
            Predicate::Within => interiors.is_some() && !self.first_sticks_out(),
            Predicate::Covers => meets && !self.second_sticks_out(),
            Predicate::CoveredBy => meets && !self.first_sticks_out(),
            Predicate::Matches(pattern) => {
                let fits = |(wanted, entry): (u8, Option<Dimension>)| {
                    wanted == b'*' || wanted == letter(entry) || (wanted == b'T' && entry.is_some())
                };
                pattern.0.into_iter().zip(self.0).all(fits)
            }
        }
    }

    /// Whether the predicate keeps its answer however far the entries still rise.
    pub(crate) fn settles(&self, predicate: Predicate) -> bool {
        let interiors = self.get(Inside, Inside);
        match predicate {
            Predicate::Disjoint | Predicate::Intersects => self.satisfies(Predicate::Intersects),
            Predicate::Equals => self.first_sticks_out() || self.second_sticks_out(),
            Predicate::Touches => interiors.is_some(),
            Predicate::Crosses => interiors == Some(Dimension::Area),
            Predicate::Overlaps => interiors == Some(Dimension::Area) && self.satisfies(predicate),
            Predicate::Contains | Predicate::Covers => self.second_sticks_out(),
            Predicate::ContainsProperly => self.second_sticks_out() || self.first_boundary_meets(),
            Predicate::Within | Predicate::CoveredBy => self.first_sticks_out(),
            Predicate::Matches(pattern) => {
                let mut entries = pattern.0.into_iter().zip(self.0);
                let is_past = |(wanted, entry): (u8, Option<Dimension>)| {
                    entry.is_some() && (wanted == b'F' || (wanted.is_ascii_digit() && letter(entry) > wanted))
                };
                let stays_true =
                    pattern.0.iter().all(|wanted| b"*T2".contains(wanted)) && self.satisfies(predicate);
                stays_true || entries.any(is_past)
            }
        }
    }

    fn first_boundary_meets(&self) -> bool {
        self.get(Boundary, Inside).or(self.get(Boundary, Boundary)).is_some()
    }

    fn first_sticks_out(&self) -> bool {
        self.get(Inside, Outside).or(self.get(Boundary, Outside)).is_some()
    }

    fn second_sticks_out(&self) -> bool {
        self.get(Outside, Inside).or(self.get(Outside, Boundary)).is_some()
    }
}

impl fmt::Display for Matrix {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.iter().try_for_each(|&entry| fmt::Write::write_char(formatter, letter(entry).into()))
    }
}

/// Nine letters that a [`Matrix`] may match. Beside its own there are `T` for anything but `F`, and `*` for anything.
///
/// ```
/// use polysect_planar::mixed::{Indexed, Predicate};
/// use polysect_geometry::Region;
///
/// let [west, east] = [0.0, 1.0].map(|x| Region::rectangle([x, 0.0], [x + 1.0, 1.0]));
/// let shares_a_border = Predicate::Matches("F***1****".parse()?);
/// assert!(shares_a_border.holds(&Indexed::new(&west)?, &Indexed::new(&east)?)?);
/// # Ok::<(), polysect_planar::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Pattern([u8; 9]);

impl FromStr for Pattern {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let letters = <[u8; 9]>::try_from(text.to_ascii_uppercase().as_bytes()).ok();
        let letters = letters.filter(|letters| letters.iter().all(|letter| b"012FT*".contains(letter)));
        letters.map(Self).ok_or_else(|| Error::BadPattern(text.to_owned()))
    }
}

/// A question about two shapes, as OGC Simple Features defines it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Predicate {
    /// They share no point.
    Disjoint,
    /// They share a point.
    Intersects,
    /// They have the same points.
    Equals,
    /// They share a point, but their interiors do not.
    Touches,
    /// The one of lower dimension is partly in the other's interior and partly outside it, or the interiors
    /// of two lines share only points.
    Crosses,
    /// They and what their interiors share have one dimension, and neither covers the other.
    Overlaps,
    /// The first covers the second, and their interiors share a point.
    Contains,
    /// The second lies in the interior of the first.
    ContainsProperly,
    /// The second contains the first.
    Within,
    /// The second is not empty, and has no point outside the first.
    Covers,
    /// The second covers the first.
    CoveredBy,
    /// Their matrix matches a pattern.
    Matches(Pattern),
}

impl Predicate {
    /// Those that have a name, with it.
    pub const NAMED: [(&str, Self); 11] = [
        ("disjoint", Self::Disjoint),
        ("intersects", Self::Intersects),
        ("equals", Self::Equals),
        ("touches", Self::Touches),
        ("crosses", Self::Crosses),
        ("overlaps", Self::Overlaps),
        ("contains", Self::Contains),
        ("contains_properly", Self::ContainsProperly),
        ("within", Self::Within),
        ("covers", Self::Covers),
        ("covered_by", Self::CoveredBy),
    ];
}
