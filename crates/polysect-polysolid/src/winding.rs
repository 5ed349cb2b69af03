//! The points that a closed surface covers under a fill rule.
//!
//! Multiplying its faces gives the points of odd winding number: the number's lowest bit. Taking that
//! polysolid's own surface from the faces and halving what is left gives the next bit, and so on, in two's
//! complement. A surface that does not overlap itself is done after one round.

use std::sync::Arc;

use polysect_geometry::{FillRule, Operation};

use crate::flat::Flat;
use crate::node::{Node, Shape};
use crate::sides::Wall;
use crate::tasks::map_all;
use crate::workshop::Workshop;
use crate::{Tag, combine};

/// The faces of one hyperplane, as floors and ceilings, each written as `odd + 2 carries`.
struct Sum {
    odd: [Option<Shape>; 2],
    carries: Vec<Wall>,
}

impl Workshop {
    fn xor(&self, [a, b]: [Option<Shape>; 2]) -> Option<Shape> {
        self.product(&a.into_iter().chain(b).collect::<Vec<_>>())
    }

    fn both(&self, a: &Option<Shape>, b: &Option<Shape>) -> Option<Shape> {
        self.combine(Operation::Intersection, a.as_ref()?, b.as_ref()?)
    }

    fn add(&self, walls: &[Wall]) -> Sum {
        if let [wall] = walls {
            let odd = [true, false].map(|is_floor| (wall.is_floor == is_floor).then(|| wall.shape.clone()));
            return Sum { odd, carries: Vec::new() };
        }
        let [mut sum, other] = <[_; 2]>::from(walls.split_at(walls.len() / 2)).map(|half| self.add(half));
        sum.carries.extend(other.carries);
        for ((own, other), is_floor) in sum.odd.iter_mut().zip(other.odd).zip([true, false]) {
            sum.carries.extend(self.both(own, &other).map(|shape| Wall { shape, is_floor }));
            *own = self.xor([own.take(), other]);
        }
        sum
    }
}

/// The winding number rises by one across each floor, and falls across each other wall.
pub(crate) fn filled(space: &Arc<Flat>, mut walls: Vec<Wall>, fill: FillRule) -> Shape {
    let workshop = Workshop::default();
    let solid = |faces: Vec<Shape>| Node::new(space.clone(), Tag::Outside, faces);
    if fill == FillRule::EvenOdd {
        return solid(workshop.merged(space, walls.into_iter().map(|wall| wall.shape).collect()));
    }
    let (mut bits, mut negative) = (Vec::new(), None);
    while !walls.is_empty() && negative.is_none() {
        walls.sort_by(|a, b| a.shape.flat.compare(&b.shape.flat));
        let coplanar: Vec<_> = walls.chunk_by(|a, b| a.shape.flat.compare(&b.shape.flat).is_eq()).collect();
        let sums = map_all(&coplanar, |walls| workshop.add(walls));
        let odd = |sum: &Sum| Some((workshop.xor(sum.odd.clone())?, sum.odd.clone()));
        let (faces, given): (Vec<_>, Vec<_>) = sums.iter().filter_map(odd).unzip();
        let bit = solid(faces);
        walls = sums.into_iter().flat_map(|sum| sum.carries).collect();
        let mut is_inside_out = walls.is_empty();
        for ([floor, ceiling], [given_floor, given_ceiling]) in workshop.sides(&bit).into_iter().zip(given) {
            // Where a face opposes the bit's own, their difference is two.
            let opposed = [(&given_floor, &ceiling, true), (&given_ceiling, &floor, false)];
            walls.extend(opposed.into_iter().filter_map(|(given, own, is_floor)| {
                Some(Wall { shape: workshop.both(given, own)?, is_floor })
            }));
            is_inside_out = is_inside_out
                && workshop.both(&given_floor, &floor).is_none()
                && workshop.both(&given_ceiling, &ceiling).is_none();
        }
        // What is left is -1 inside this bit, so all higher bits are the same.
        negative = is_inside_out.then(|| bit.clone());
        bits.push(bit);
    }
    let (negative, any) =
        (negative.unwrap_or_else(|| solid(Vec::new())), || combine::all(Operation::Union, bits));
    match fill {
        FillRule::Negative => negative,
        FillRule::Positive => {
            any().map_or(negative.clone(), |any| combine::pair(Operation::Xor, &any, &negative))
        }
        _ => any().unwrap_or(negative),
    }
}
