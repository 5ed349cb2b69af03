//! The intersection of bodies: find a common point, dualise about it, take the hull, dualise back.

mod centre;
mod dual;
mod program;
mod prune;
mod section;

use std::ops::Range;

use polysect_predicates::HalfSpace;
use polysect_spatial::Extent;

pub(crate) use self::centre::Common;
use self::prune::Selection;
use crate::body::{Body, sides_of};
use crate::field::size;

/// The paper's two stages.
pub(crate) fn of(bodies: &[&Body]) -> Body {
    let system = System::new(bodies);
    let common = system.common();
    system.solve(common)
}

/// The half-spaces within the box of all finite floats.
pub(crate) fn of_half_spaces(rows: &[[f64; 4]]) -> Body {
    let length = |&[a, b, c, _]: &[f64; 4]| size(&[a, b, c]);
    if rows.iter().any(|row| length(row) == 0.0 && row[3] < 0.0) {
        return Body::default();
    }
    let rows = rows.iter().filter(|row| length(row) > 0.0);
    let mut body = Body::default();
    body.extent = Extent { low: [f64::MIN; 3], high: [f64::MAX; 3] };
    body.planes = rows.clone().map(|&row| HalfSpace::Below(row)).chain(sides_of(&body.extent)).collect();

    let mut distances: Vec<f64> = rows.map(|row| row[3].abs() / length(row)).filter(|&d| d > 0.0).collect();
    let middle = distances.len() / 2;
    let typical = if middle == 0 { 1.0 } else { *distances.select_nth_unstable_by(middle, f64::total_cmp).1 };
    let bodies = [&body];
    let system =
        System { scale: Extent { low: [-typical], high: [typical] }.unit_scale(), ..System::new(&bodies) };
    system.solve(system.common())
}

/// The half-spaces of several bodies, numbered one after another.
pub(crate) struct System<'a> {
    bodies: &'a [&'a Body],
    /// Where each body's half-spaces start, and where the last one's end.
    starts: Vec<usize>,
    /// Holds the intersection.
    extent: Extent<3>,
    /// A power of two that brings the intersection's size near 1.
    scale: f64,
}

impl<'a> System<'a> {
    pub fn new(bodies: &'a [&'a Body]) -> Self {
        let extent =
            bodies.iter().map(|body| body.extent).reduce(|a, b| a.clipped(&b)).unwrap_or(Extent::EMPTY);
        let mut starts = vec![0];
        bodies.iter().for_each(|body| starts.push(starts[starts.len() - 1] + body.half_space_count()));
        Self { bodies, starts, extent, scale: extent.unit_scale() }
    }

    /// Stage two: the intersection, given what stage one found.
    pub fn solve(&self, common: Common) -> Body {
        match common {
            Common::Nothing => Body::default(),
            Common::Within(carrier) => section::of(carrier, self),
            Common::Around(core) => dual::solid(self, &Selection::of(self), core),
        }
    }

    fn len(&self) -> usize {
        self.starts[self.bodies.len()]
    }

    /// The bodies that a range of half-spaces belongs to, and its part of each.
    #[inline(always)]
    fn range(&self, range: Range<usize>) -> impl Iterator<Item = (&Body, Range<usize>)> {
        let bodies = self.bodies.iter().zip(self.starts.windows(2)).skip(self.place(range.start).0);
        bodies.take_while(move |(_, span)| span[0] < range.end).map(move |(&body, span)| {
            (body, range.start.max(span[0]) - span[0]..range.end.min(span[1]) - span[0])
        })
    }

    /// The body that a half-space belongs to, and its position there.
    #[inline(always)]
    fn place(&self, index: usize) -> (usize, usize) {
        let body = self.starts.partition_point(|&start| start <= index) - 1;
        (body, index - self.starts[body])
    }

    #[inline(always)]
    fn get(&self, index: usize) -> HalfSpace {
        let (body, position) = self.place(index);
        self.bodies[body].half_space(position)
    }
}
