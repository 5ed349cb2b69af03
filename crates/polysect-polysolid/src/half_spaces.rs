//! The intersection of many half-spaces, by random insertion with conflict lists (Clarkson and Shor).
//!
//! Each facet lists the half-spaces that are still to come and may cut it. A new facet's corners lie on
//! the facets that its half-space met, so only their lists are searched for its own. A step thus costs
//! what it changes. An unbounded facet has no corners to test, and lists all.

use std::sync::Arc;

use dashu_int::IBig;
use polysect_geometry::Operation;
use polysect_spatial::mix;

use crate::Tag;
use crate::flat::Flat;
use crate::interval::Interval;
use crate::node::{Node, Shape};
use crate::tag::Accepted;
use crate::workshop::Workshop;

/// A facet with more corners is cut so often that thinning its list each time would not pay.
const MOST_CORNERS: usize = 64;

struct Facet {
    shape: Shape,
    /// Its own half-space.
    half: usize,
    /// The positions of half-spaces, the next one last.
    conflicts: Vec<usize>,
}

/// Each of the `halves` is a half-space, everything or nothing.
pub(crate) fn intersection(space: &Arc<Flat>, halves: Vec<Shape>) -> Shape {
    let nothing = || Node::new(space.clone(), Tag::Outside, Vec::new());
    if halves.iter().any(|half| half.is_empty()) {
        return nothing();
    }
    let colour = Tag::colour(halves.iter().all(|half| half.is_coloured()));
    let mut halves: Vec<_> = (0..).zip(halves).filter(|(_, half)| !half.faces.is_empty()).collect();
    halves.sort_by_key(|&(position, _)| mix(position));
    let halves: Vec<_> = halves.into_iter().map(|(_, half)| half).collect();

    let rows = Rows::of(&halves, space.ambient());

    // Each facet waits at its next conflict, or else at the end.
    let mut waiting: Vec<Vec<Facet>> = (0..=halves.len()).map(|_| Vec::new()).collect();
    let mut count = 0;
    for step in 0..halves.len() {
        let mut near = std::mem::take(&mut waiting[step]);
        let others = count - near.len();
        if count == 0 || changes(&near, others, &halves, &rows, step) {
            near = cut(near, &halves, &rows, step);
            count = others + near.len();
            if count == 0 {
                return nothing();
            }
        }
        for mut facet in near {
            waiting[facet.conflicts.pop().unwrap_or(halves.len())].push(facet);
        }
    }
    let facets = waiting.into_iter().flatten().map(|facet| facet.shape).collect();
    Node::new(space.clone(), colour, Workshop::default().merged(space, facets))
}

/// Whether the half-space at `step` takes anything away. It holds the `others`, which are not `near`.
fn changes(near: &[Facet], others: usize, halves: &[Shape], rows: &Rows, step: usize) -> bool {
    let half = &halves[step];
    // Only a lone half-space can lose points while its boundary loses none.
    let is_opposite = matches!(near, [only] if others == 0 && halves[only.half].colour != half.colour);
    let has_corner_outside = |facet: &Facet| {
        corners(&facet.shape)
            .is_some_and(|all| all.iter().any(|corner| rows.holds(step, corner) == Some(false)))
    };
    let outside = Accepted::by(Operation::Union)[usize::from(!half.is_coloured())];
    is_opposite
        || near.iter().any(has_corner_outside)
        || near.iter().any(|facet| Workshop::default().accepted_piece(&facet.shape, half, outside).is_some())
}

/// What is left of the facets, and the new one.
fn cut(near: Vec<Facet>, halves: &[Shape], rows: &Rows, step: usize) -> Vec<Facet> {
    let (workshop, half) = (Workshop::default(), &halves[step]);
    // What lies in a half-space's own hyperplane is not kept.
    let within = |shape: &Shape, half: &Shape| {
        let inside = Accepted::by(Operation::Intersection)[usize::from(half.is_coloured())];
        workshop.accepted_piece(shape, half, inside)
    };
    let new = near.iter().try_fold(half.faces[0].clone(), |new, facet| within(&new, &halves[facet.half]));
    let new = new.map(|shape| {
        let mut conflicts: Vec<_> = near.iter().flat_map(|facet| facet.conflicts.iter().copied()).collect();
        conflicts.sort_by(|a, b| b.cmp(a));
        conflicts.dedup();
        if corners(&shape).is_none() {
            conflicts = (step + 1..halves.len()).rev().collect();
        }
        Facet { shape, half: step, conflicts }
    });
    let rest =
        near.into_iter().filter_map(|facet| Some(Facet { shape: within(&facet.shape, half)?, ..facet }));
    let thinned = |mut facet: Facet| {
        if let Some(corners) = corners(&facet.shape).filter(|corners| corners.len() <= MOST_CORNERS) {
            let may_cut = |&other: &usize| corners.iter().any(|it| rows.holds(other, it) != Some(true));
            facet.conflicts.retain(may_cut);
        }
        facet
    };
    rest.chain(new).map(thinned).collect()
}

/// None on a line either, where a new facet touches no old one.
fn corners(facet: &Shape) -> Option<Vec<&[Interval]>> {
    (facet.is_bounded && facet.dimension() > 0)
        .then(|| facet.points().into_iter().map(|it| it.flat.estimate()).collect())
}

/// The half-spaces as floats `b a`, side by side, with `b + a . x` positive within them.
struct Rows {
    numbers: Vec<Interval>,
    width: usize,
}

impl Rows {
    fn of(halves: &[Shape], dimension: usize) -> Self {
        let planes = halves.iter().flat_map(|half| half.faces[0].flat.name().map(move |plane| (half, plane)));
        let numbers = planes.flat_map(|(half, plane)| {
            // The estimate has the row's signs, or all the opposite ones.
            let mut normal = plane.estimate().iter().zip(plane.row()).skip(1);
            let is_turned = normal.any(|(near, exact)| {
                near.value < 0.0 && *exact > IBig::ZERO || near.value > 0.0 && *exact < IBig::ZERO
            });
            plane.estimate().iter().map(move |&it| if half.is_coloured() == is_turned { it } else { -it })
        });
        Self { numbers: numbers.collect(), width: dimension + 1 }
    }

    /// Whether a corner is within a half-space, if floats show that it is off its hyperplane.
    #[inline]
    fn holds(&self, half: usize, corner: &[Interval]) -> Option<bool> {
        Interval::is_positive_at(&self.numbers[half * self.width..][..self.width], corner)
    }
}
