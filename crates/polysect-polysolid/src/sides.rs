//! On which side of each polyface a polysolid lies. A polysolid does not store that, since negation and
//! xor would have to change it; it comes from segmenting the polysolid against itself.

use std::sync::Arc;

use crate::node::Shape;
use crate::tag::Accepted;
use crate::workshop::{Memo, Workshop};

/// The part of a polyface that has one tag against its own polysolid.
#[derive(Clone)]
pub(crate) struct Wall {
    pub shape: Shape,
    /// Whether that tag is `+`.
    pub is_floor: bool,
}

impl Workshop {
    /// For each polyface, its `+` part and its `-` part.
    pub fn sides(&self, solid: &Shape) -> Vec<[Option<Shape>; 2]> {
        let floors = self.accepted_pieces(solid, solid, Accepted::COVERED_ABOVE);
        let with_rest = |(face, floor): (&Shape, Option<Shape>)| match floor {
            Some(floor) => [Some(floor.clone()), self.product(&[face.clone(), floor])],
            None => [None, Some(face.clone())],
        };
        solid.faces.iter().zip(floors).map(with_rest).collect()
    }
}

/// The walls of a polysolid and of its walls, as far as they have been asked for.
#[derive(Default)]
pub(crate) struct Survey {
    workshop: Workshop,
    walls: Memo<usize, (Shape, Arc<[Wall]>)>,
}

impl Survey {
    pub fn walls(&self, solid: &Shape) -> Arc<[Wall]> {
        let find = || {
            let parts =
                self.workshop.sides(solid).into_iter().flat_map(|sides| sides.into_iter().zip([true, false]));
            (
                solid.clone(),
                parts.filter_map(|(shape, is_floor)| Some(Wall { shape: shape?, is_floor })).collect(),
            )
        };
        self.walls.recall(solid.address(), find, |known| known.1.clone())
    }

    /// The distinct walls of each dimension, from the polysolid itself down to points.
    pub fn levels(&self, solid: &Shape) -> Vec<Vec<Shape>> {
        let (mut levels, mut seen) = (vec![vec![solid.clone()]], rustc_hash::FxHashSet::default());
        for depth in 0..solid.dimension() {
            let walls = crate::map_all(&levels[depth], |node| self.walls(node));
            let shapes = walls.iter().flat_map(|walls| walls.iter()).map(|wall| &wall.shape);
            levels.push(shapes.filter(|shape| seen.insert(shape.address())).cloned().collect());
        }
        levels
    }
}
