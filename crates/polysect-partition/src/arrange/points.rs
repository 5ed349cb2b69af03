//! Points by number: first the operands' vertices, and then the derived points.

use std::cmp::Ordering;

use polysect_predicates::{
    Construction, Construction3, Plane, Rounded, Sign, Site, compare_on, orient_sites,
};

use polysect_spatial::ascending;

use crate::arrange::faces::Faces;

/// What defines a derived point, in input elements only. Edges and faces are in ascending order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Name {
    /// An edge passes through a face's plane.
    Piercing { edge: [u32; 2], face: u32 },
    /// Two edges cross in a plane that is not parallel to the axis.
    Crossing { edges: [[u32; 2]; 2], axis: u8 },
    /// Three faces' planes meet.
    Meeting { faces: [u32; 3] },
}

impl Name {
    #[inline]
    pub fn piercing(edge: [u32; 2], face: u32) -> Self {
        Self::Piercing { edge: ascending(edge), face }
    }

    pub fn crossing(first: [u32; 2], second: [u32; 2], axis: usize) -> Self {
        let (first, second) = (ascending(first), ascending(second));
        Self::Crossing { edges: [first.min(second), first.max(second)], axis: axis as u8 }
    }

    pub fn meeting(mut faces: [u32; 3]) -> Self {
        faces.sort_unstable();
        Self::Meeting { faces }
    }

    fn construction(self, all: &Faces) -> Construction3 {
        let line = |[a, b]: [u32; 2]| [all.point(a), all.point(b)];
        match self {
            Self::Piercing { edge, face } => Construction3::Piercing(line(edge), all.plane(face)),
            Self::Crossing { edges, axis } => {
                Construction3::Piercing(line(edges[0]), Plane::Wall(line(edges[1]), axis.into()))
            }
            Self::Meeting { faces } => Construction3::Meeting(faces.map(|face| all.plane(face))),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Derived {
    // A `Rounded` here would add padding to the largest array of a dense arrangement.
    at: [f64; 3],
    exact: [bool; 3],
    pub name: Name,
}

impl Derived {
    pub fn new(name: Name, faces: &Faces) -> Self {
        let Rounded { at, exact } = name.construction(faces).round();
        Self { at, exact, name }
    }

    #[inline(always)]
    pub fn rounded(&self) -> Rounded<3> {
        Rounded { at: self.at, exact: self.exact }
    }
}

/// Looks points up by number.
#[derive(Clone, Copy)]
pub(crate) struct Points<'a> {
    pub faces: &'a Faces,
    pub derived: &'a [Derived],
}

impl<'a> Points<'a> {
    #[inline(always)]
    pub fn get(&self, number: u32) -> Point<'a> {
        match (number as usize).checked_sub(self.faces.points.len()) {
            None => Point::input(self.faces.point(number), self.faces),
            Some(index) => Point::derived(&self.derived[index], self.faces),
        }
    }
}

/// A point with all that the exact predicates need.
#[derive(Clone, Copy)]
pub(crate) struct Point<'a> {
    pub rounded: Rounded<3>,
    /// `None` for a vertex.
    pub name: Option<Name>,
    faces: &'a Faces,
}

impl<'a> Point<'a> {
    #[inline(always)]
    pub fn input(at: [f64; 3], faces: &'a Faces) -> Self {
        Self { rounded: Rounded::input(at), name: None, faces }
    }

    #[inline(always)]
    pub fn derived(derived: &Derived, faces: &'a Faces) -> Self {
        Self { rounded: derived.rounded(), name: Some(derived.name), faces }
    }

    /// Orders by the coordinates on `axes`, in turn.
    #[inline(always)]
    pub fn compare<const N: usize>(&self, other: &Self, axes: [usize; N]) -> Ordering {
        let (own, theirs) = (self.rounded.at[axes[0]], other.rounded.at[axes[0]]);
        if own == theirs && self.name.is_some() && self.name == other.name {
            Ordering::Equal
        } else {
            compare_on(axes, self, other)
        }
    }

    #[inline(always)]
    pub fn orient(&self, second: &Self, third: &Self, axes: [usize; 2]) -> Sign {
        orient_sites(axes, self, second, third)
    }
}

impl Site<3> for Point<'_> {
    type Construction = Construction3;

    #[inline(always)]
    fn rounded(&self) -> Rounded<3> {
        self.rounded
    }

    fn construction(&self) -> Construction3 {
        match self.name {
            Some(name) if !self.rounded.is_exact() => name.construction(self.faces),
            _ => Construction3::Input(self.rounded.at),
        }
    }
}
