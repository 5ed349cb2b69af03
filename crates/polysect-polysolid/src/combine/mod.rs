//! A boolean operation, as the paper outlines it: the colour, normalization and acceptance.

mod local;

use std::sync::Arc;

use polysect_geometry::Operation;
use polysect_spatial::{map_chunks, map_each};

use crate::flat::Flat;
use crate::node::{Node, Shape};
use crate::tag::{Accepted, covers};
use crate::tasks::map_all;
use crate::workshop::{Step, Workshop};
use crate::{Tag, boxes};

impl Workshop {
    /// The result of two polysolids in one flat, unless it is empty.
    pub fn combine(&self, operation: Operation, a: &Shape, b: &Shape) -> Option<Shape> {
        if operation == Operation::Intersection && a.address() > b.address() {
            return self.combine(operation, b, a);
        }
        self.once(a, Step::Combination(operation, b.address()), b, || {
            let colour = Tag::colour(covers(operation, a.is_coloured(), b.is_coloured()));
            let [of_first, of_second] = Accepted::by(operation);
            let pieces = [self.accepted_pieces(a, b, of_first), self.accepted_pieces(b, a, of_second)];
            let faces = self.merged(&a.flat, pieces.into_iter().flatten().flatten().collect());
            match [a, b].into_iter().find(|operand| operand.is_made_of(colour, &faces)) {
                Some(unchanged) => Some(unchanged.clone()).filter(|shape| !shape.is_empty()),
                None => self.node(&a.flat, colour, faces),
            }
        })
    }

    /// For each polyface of `solid`, the part whose tags against `other` are accepted.
    pub fn accepted_pieces(&self, solid: &Shape, other: &Shape, accepted: Accepted) -> Vec<Option<Shape>> {
        if accepted == Accepted::ALL {
            return solid.faces.iter().cloned().map(Some).collect();
        }
        if local::is_large(other) && solid.has_bounded_faces {
            let known = map_all(&solid.faces, |face| uniform_tag(face, other));
            let mut pieces: Vec<_> = (solid.faces.iter().zip(&known))
                .map(|(face, tag)| tag.filter(|&tag| accepted.holds(tag)).map(|_| face.clone()))
                .collect();
            let jobs = solid.faces.iter().zip(&mut pieces).zip(known).filter(|(_, tag)| tag.is_none());
            local::accept(&mut jobs.map(|(job, _)| job).collect::<Vec<_>>(), other, accepted);
            return pieces;
        }
        let piece = |face: &Shape| self.accepted_piece(face, other, accepted);
        let pieces = |faces: &[Shape]| faces.iter().map(piece).collect::<Vec<_>>();
        match task_size(solid, other) {
            Some(size) => map_chunks(&solid.faces, size, pieces).into_iter().flatten().collect(),
            None => pieces(&solid.faces),
        }
    }

    /// The same for one polyface.
    pub fn accepted_piece(&self, face: &Shape, other: &Shape, accepted: Accepted) -> Option<Shape> {
        match uniform_tag(face, other) {
            Some(tag) => accepted.holds(tag).then(|| face.clone()),
            None => self.segmented(face, other, accepted),
        }
    }

    /// The part of one polyface whose tags are accepted: an operation of one dimension less.
    pub fn segmented(&self, face: &Shape, other: &Shape, accepted: Accepted) -> Option<Shape> {
        let tags = self.section(other, &face.flat);
        match tags.and_then(|tags| self.image(&tags, accepted.contrast())) {
            None => accepted.holds(Tag::Outside).then(|| face.clone()),
            Some(rejected) if accepted.holds(Tag::Outside) => {
                self.combine(Operation::Difference, face, &rejected)
            }
            Some(kept) => self.combine(Operation::Intersection, face, &kept),
        }
    }
}

/// How many polyfaces make a task, if there is work for more than one thread.
fn task_size(solid: &Node, other: &Node) -> Option<usize> {
    let is_top = solid.dimension() == solid.flat.ambient();
    let faces = solid.faces.len() + other.faces.len();
    let is_large = if is_top { faces << (2 * solid.dimension()) > 4000 } else { faces > 1000 };
    (is_large && solid.dimension() > 1).then(|| solid.faces.len() / 128 + 1)
}

/// The tag of a whole polyface, if it is plain that there is just one.
#[inline]
fn uniform_tag(face: &Node, other: &Node) -> Option<Tag> {
    if face.dimension() == 0 || other.faces.is_empty() {
        Some(other.far_tag(&face.flat))
    } else {
        (face.is_bounded && !may_touch(face, other)).then(|| Tag::colour(other.covers(face.corner())))
    }
}

/// False if a bounded polyface certainly meets none of the other polysolid's.
fn may_touch(face: &Node, other: &Node) -> bool {
    let pivot = other.pivot_of(face);
    other.any_face(
        |extent| boxes::meet(extent, &face.extent),
        |near| {
            face.flat.may_pass_through(pivot, &near.extent)
                && near.flat.may_pass_through(other.pivot_of(near), &face.extent)
        },
    )
}

/// The part of a flat on one side of one of its hyperplanes.
pub(crate) fn half_space(flat: &Arc<Flat>, hyperplane: Arc<Flat>, is_above: bool) -> Shape {
    Node::new(flat.clone(), Tag::colour(!is_above), vec![Node::new(hyperplane, Tag::Inside, Vec::new())])
}

/// One operation on two polysolids of one flat.
pub(crate) fn pair(operation: Operation, a: &Shape, b: &Shape) -> Shape {
    let result = Workshop::default().combine(operation, a, b);
    result.unwrap_or_else(|| Node::new(Arc::clone(&a.flat), Tag::Outside, Vec::new()))
}

/// An associative operation on any number, in rounds of pairs so that no operand is passed over often.
pub(crate) fn all(operation: Operation, mut shapes: Vec<Shape>) -> Option<Shape> {
    while shapes.len() > 1 {
        let combined =
            |two: &[Shape]| two.get(1).map_or_else(|| two[0].clone(), |b| pair(operation, &two[0], b));
        shapes = map_each(shapes.chunks(2).collect(), combined);
    }
    shapes.pop()
}
