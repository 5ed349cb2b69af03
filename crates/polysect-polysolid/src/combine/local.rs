//! Divides large work by place. Segmentation tags a polyface's whole hyperplane, which in a mesh crosses
//! hundreds of far triangles; so a group of polyfaces meets only the part of the other operand around it.

use polysect_geometry::Operation;
use polysect_spatial::join;

use super::{half_space, pair};
use crate::Rational;
use crate::boxes::{self, Extent};
use crate::node::Shape;
use crate::tag::Accepted;
use crate::workshop::Workshop;

/// Fewer polyfaces than this do not repay a clipping.
const GROUP: usize = 24;

/// A polyface, and the place for its accepted part.
pub(super) type Job<'a> = (&'a Shape, &'a mut Option<Shape>);

pub(super) fn is_large(solid: &Shape) -> bool {
    solid.has_bounded_faces && solid.faces.len() > if solid.dimension() > 2 { 160 } else { 4000 }
}

/// The polyfaces are bounded.
pub(super) fn accept(jobs: &mut [Job], other: &Shape, accepted: Accepted) {
    let around = boxes::around(other.flat.ambient(), jobs.iter().map(|(face, _)| &*face.extent));
    let mut other = other.clone();
    while jobs.len() >= GROUP
        && is_large(&other)
        && let Some(part) = clipped(&other, &around)
    {
        other = part;
    }
    if jobs.len() >= 2 * GROUP && is_large(&other) {
        boxes::halve(jobs, other.flat.free, |job| &job.0.extent);
        let (low, high) = jobs.split_at_mut(jobs.len() / 2);
        join(true, || accept(low, &other, accepted), || accept(high, &other, accepted));
    } else {
        let workshop = Workshop::default();
        jobs.iter_mut().for_each(|(face, piece)| **piece = workshop.segmented(face, &other, accepted));
    }
}

/// Cut off just beyond a side of the box, if that removes a good part of the polyfaces.
fn clipped(solid: &Shape, around: &Extent) -> Option<Shape> {
    let sides = solid.flat.free.flat_map(|axis| {
        let [low, high] = around[axis];
        let margin = (high - low) / 128.0;
        [(axis, (low - margin).next_down(), true), (axis, (high + margin).next_up(), false)]
    });
    let removed = |(axis, at, keeps_above): (usize, f64, bool)| {
        let is_beyond = |[low, high]: [f64; 2]| if keeps_above { high < at } else { low > at };
        solid.faces.iter().filter(|face| is_beyond(face.extent[axis])).count()
    };
    let (count, (axis, at, keeps_above)) =
        sides.map(|side| (removed(side), side)).max_by_key(|best| best.0)?;
    let kept = half_space(&solid.flat, solid.flat.cut_at(axis, &Rational::try_from(at).ok()?)?, keeps_above);
    (4 * count > solid.faces.len()).then(|| pair(Operation::Intersection, solid, &kept))
}
