//! The check that polyfaces are decomposing and generating. They are just if an even number of them
//! meets at each ridge, since a closed surface divides space into two colours.

use polysect_geometry::{Location, Operation};

use crate::combine;
use crate::flat::{Flat, Point};
use crate::maps::Map;
use crate::node::{Node, Shape};
use crate::workshop::Workshop;
use crate::{Error, Hyperplane, Rational, Tag};

impl Workshop {
    /// Where an odd number of the polyfaces end.
    pub fn odd_ridges(&self, faces: &[Shape]) -> Vec<Shape> {
        let mut ridges: Vec<_> = faces.iter().flat_map(|face| face.faces.iter().cloned()).collect();
        ridges.sort_by(|a, b| a.flat.compare(&b.flat));
        ridges
            .chunk_by(|a, b| a.flat.compare(&b.flat).is_eq())
            .filter_map(|same| self.product(same))
            .collect()
    }
}

/// Polyfaces in one hyperplane may overlap, and are united.
pub(crate) fn generated(
    dimension: usize,
    colour: bool,
    polyfaces: &[(Hyperplane, Shape)],
) -> Result<Shape, Error> {
    let space = Flat::space(dimension);
    let placed = |(plane, shape): &(Hyperplane, Shape)| {
        Some(Map::projection(plane).preimage(shape, &space.cut(plane).flat()?))
    };
    let given: Vec<_> = polyfaces.iter().filter_map(placed).collect();
    let mut sorted = given.clone();
    sorted.sort_by(|a, b| a.flat.compare(&b.flat));
    let coplanar = sorted.chunk_by(|a, b| a.flat.compare(&b.flat).is_eq());
    let united = coplanar.filter_map(|faces| combine::all(Operation::Union, faces.to_vec()));
    let solid = Node::new(space, Tag::colour(colour), united.filter(|face| !face.is_empty()).collect());

    let mut faults = Workshop::default().odd_ridges(&solid.faces).into_iter().map(|ridge| {
        let point = Point::probe(&inner_point(&ridge));
        let touches = |face: &Node| point.lies_on(&face.flat) && face.locate(&point) != Location::Outside;
        let polyfaces: Vec<_> = (0..given.len()).filter(|&face| touches(&given[face])).collect();
        let place = (0..dimension).map(|axis| point.rounded(axis)).collect();
        match polyfaces[..] {
            [first, ..] if solid.faces.iter().filter(|face| touches(face)).count() == 1 => {
                Error::Dangling { polyface: first, place }
            }
            _ => Error::OddCycle { polyfaces, place },
        }
    });
    // A dangling polyface often makes an odd cycle at its other end, and is the cause of both.
    let is_dangling = |fault: &Error| matches!(fault, Error::Dangling { .. });
    match faults.next() {
        None => Ok(solid.clone()),
        Some(first) if is_dangling(&first) => Err(first),
        Some(first) => Err(faults.find(is_dangling).unwrap_or(first)),
    }
}

/// A point inside a polysolid that is not empty.
fn inner_point(solid: &Shape) -> Vec<Rational> {
    let Some(face) = solid.faces.first() else { return solid.generic_point() };
    // Near enough to a point inside a polyface, one side is covered.
    let (start, pivot) = (inner_point(face), solid.pivot_of(face));
    let stepped = |step: Rational| {
        let free = solid
            .flat
            .free
            .map(|axis| if axis == pivot { &start[axis] + &step } else { start[axis].clone() });
        solid.flat.point_at(&free.collect::<Vec<_>>())
    };
    let steps = std::iter::successors(Some(Rational::ONE), |step| Some(step / Rational::from(4)));
    let mut points = steps.take(1 << 12).flat_map(|step| [-&step, step]).map(stepped);
    points
        .find(|point| solid.locate(&Point::probe(point)) == Location::Inside)
        .unwrap_or_else(|| start.clone())
}
