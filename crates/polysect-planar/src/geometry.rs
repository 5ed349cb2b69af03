//! Points, lines, and the few predicates on them that all stages share.
//!
//! Winding numbers are asked for at *nudged* points. Such a point lies right of the given one by an
//! infinitesimal, and above it by a far smaller one, so it is on no edge.

use std::cmp::Ordering;

use polysect_predicates::{Construction2, Rounded, Sign, Site, clearly_misses, orient_sites, orient2d, turn};
use polysect_spatial::{Extent, largest_axis};

pub(crate) type Point = [f64; 2];

/// A segment or a directed line, by two points.
pub(crate) type Line = [Point; 2];

/// An input point or a crossing, for the exact predicates.
#[derive(Clone, Copy)]
pub(crate) struct ExactPoint<'a> {
    pub rounded: Rounded<2>,
    /// The lines that cross here, unless it is an input point.
    pub lines: Option<[&'a Line; 2]>,
}

impl<'a> ExactPoint<'a> {
    #[inline(always)]
    pub fn input(at: Point) -> Self {
        Self { rounded: Rounded::input(at), lines: None }
    }

    #[inline(always)]
    pub fn crossing(rounded: Rounded<2>, first: &'a Line, second: &'a Line) -> Self {
        Self { rounded, lines: Some([first, second]) }
    }

    /// Positive if it is left of the line.
    #[inline]
    pub fn side_of(&self, &[a, b]: &Line) -> Sign {
        match self.lines {
            None => orient2d(a, b, self.rounded.at),
            Some(_) => orient_sites([0, 1], &Self::input(a), &Self::input(b), self),
        }
    }

    /// Whether it is left of the line once it is nudged.
    #[inline]
    pub fn nudged_is_left_of(&self, line: &Line) -> bool {
        let side = self.side_of(line);
        if side.is_zero() { nudge_goes_left(line) } else { side.is_positive() }
    }
}

impl Site<2> for ExactPoint<'_> {
    type Construction = Construction2;

    #[inline(always)]
    fn rounded(&self) -> Rounded<2> {
        self.rounded
    }

    fn construction(&self) -> Construction2 {
        match self.lines {
            Some([first, second]) => Construction2::Crossing(*first, *second),
            None => Construction2::Input(self.rounded.at),
        }
    }
}

/// Whether a nudge takes a point of the line to its left.
#[inline(always)]
pub(crate) fn nudge_goes_left([a, b]: &Line) -> bool {
    (b[1] < a[1]) | ((b[1] == a[1]) & (b[0] > a[0]))
}

/// What an edge adds to the winding number of a nudged point that moves along an axis, from `from`
/// to the coordinate `to`. The point may be infinitely far away.
#[inline(always)]
pub(crate) fn winding_change(edge: &Line, from: Point, axis: usize, to: f64) -> i32 {
    let ([a, b], across) = (*edge, 1 - axis);
    if (a[across] <= from[across]) == (b[across] <= from[across]) {
        return 0;
    }
    let beyond_is_left = (b[across] < a[across]) == (axis == 0);
    let is_left = |place: f64| {
        if (place < a[axis]) == (place < b[axis]) {
            return (place >= a[axis]) == beyond_is_left;
        }
        let mut point = from;
        point[axis] = place;
        ExactPoint::input(point).nudged_is_left_of(edge)
    };
    i32::from(is_left(to)) - i32::from(is_left(from[axis]))
}

/// Numbers a line's direction counter-clockwise, from that of a nudge. Even numbers are open quadrants, and odd ones
/// the axes between them.
#[inline(always)]
pub(crate) fn octant([a, b]: &Line) -> u32 {
    const BY_SIGNS: [u8; 16] = [0, 7, 3, 0, 1, 0, 2, 0, 5, 6, 4, 0, 0, 0, 0, 0];
    let signs = |axis: usize| usize::from(a[axis] < b[axis]) | usize::from(a[axis] > b[axis]) << 1;
    BY_SIGNS[signs(0) | signs(1) << 2].into()
}

/// Orders directions counter-clockwise, from that of a nudge.
#[inline]
pub(crate) fn compare_directions(a: &Line, b: &Line) -> Ordering {
    octant(a).cmp(&octant(b)).then_with(|| turn(*b, *a).ordering())
}

/// The axis on which a line is longest, and whether its coordinate rises there.
#[inline(always)]
pub(crate) fn heading([a, b]: &Line) -> (usize, bool) {
    let axis = largest_axis([b[0] - a[0], b[1] - a[1]]);
    (axis, a[axis] < b[axis])
}

/// Whether a line is along neither axis. Only then can rounding take a point off it.
#[inline(always)]
pub(crate) fn is_tilted([a, b]: &Line) -> bool {
    (a[0] != b[0]) & (a[1] != b[1])
}

/// Whether a point is within a distance of an edge. Errs towards `true`.
#[inline]
pub(crate) fn is_near(edge: &Line, point: Point, distance: f64) -> bool {
    !clearly_misses(*edge, [point; 2], distance) && Extent::of(*edge).grown(distance).holds(point)
}
