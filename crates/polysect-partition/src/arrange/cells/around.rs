//! Sorts the faces that meet in an edge, like the leaves of a book.

use polysect_predicates::Sign;
use polysect_predicates::vectors::vector;
use polysect_spatial::largest_axis;

use crate::arrange::faces::Points;
use crate::store::FacetId;

/// The part of a face on one side of an edge.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FaceAtEdge<T> {
    pub face: FacetId,
    /// Whether it lies left of the edge, seen from the face's front. Its front then faces the next leaf.
    pub forward: bool,
    /// For the caller.
    pub tag: T,
}

/// Counter-clockwise when the edge points at the viewer. Only the faces' planes are compared, which
/// keeps the degree low however the edge's ends were derived.
pub(crate) fn sort_around<T: Copy>(points: Points, ends: [u32; 2], leaves: &mut [FaceAtEdge<T>]) {
    let ([start, end], faces) = (ends.map(|end| points.get(end)), points.faces);
    let best = largest_axis(vector(start.rounded.at, end.rounded.at));
    let advancing = [best, (best + 1) % 3, (best + 2) % 3]
        .into_iter()
        .map(|axis| (axis, end.compare(&start, [axis])))
        .find(|(_, order)| order.is_ne());
    let (Some((axis, direction)), Some((&mut first, others))) = (advancing, leaves.split_first_mut()) else {
        return;
    };
    let turn = |a: &FaceAtEdge<T>, b: &FaceAtEdge<T>| {
        let turn = if a.face == b.face {
            Sign::Zero
        } else {
            faces.plane(a.face).turn_to(&faces.plane(b.face), axis) * direction.into()
        };
        if a.forward == b.forward { turn } else { -turn }
    };
    // By insertion: there are few, and a broken promise of simplicity may make the order inconsistent.
    let mut halves = Vec::with_capacity(others.len());
    for sorted in 0..others.len() {
        let (leaf, half) = (others[sorted], -turn(&first, &others[sorted]));
        let (mut low, high) =
            (halves.partition_point(|&other| other < half), halves.partition_point(|&other| other <= half));
        low += others[low..high].partition_point(|other| turn(other, &leaf).is_positive());
        others[low..=sorted].rotate_right(1);
        halves.insert(low, half);
    }
}
