//! On which side of each polyface a polysolid lies. A polysolid does not store that, since negation and
//! xor would have to change it; it comes from segmenting the polysolid against itself.

use std::cmp::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::node::{Node, Shape};
use crate::tag::Accepted;
use crate::tasks::map_all;
use crate::workshop::Workshop;

/// A polysolid with more polyfaces than this is not tested for being convex.
const FEW: usize = 24;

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
        let floors = floors_if_convex(solid)
            .unwrap_or_else(|| self.accepted_pieces(solid, solid, Accepted::COVERED_ABOVE));
        let with_rest = |(face, floor): (&Shape, Option<Shape>)| match floor
            .map(|floor| (self.product(&[face.clone(), floor.clone()]), floor))
        {
            None => [None, Some(face.clone())],
            Some((None, _)) => [Some(face.clone()), None],
            Some((ceiling, floor)) => [Some(floor), ceiling],
        };
        solid.faces.iter().zip(floors).map(with_rest).collect()
    }

    fn walls(&self, solid: &Shape) -> Vec<Wall> {
        let parts = self.sides(solid).into_iter().flat_map(|sides| sides.into_iter().zip([true, false]));
        parts.filter_map(|(shape, is_floor)| Some(Wall { shape: shape?, is_floor })).collect()
    }
}

/// Most faces of few dimensions are convex, and there the vertices tell the side.
fn floors_if_convex(solid: &Shape) -> Option<Vec<Option<Shape>>> {
    if !solid.is_bounded || solid.dimension() < 2 || solid.faces.len() > FEW {
        return None;
    }
    let points = solid.points();
    let floor = |face: &Shape| {
        let is_own = |point: &Node| {
            face.dimension() == 1 && face.faces.iter().any(|end| end.address() == point.address())
        };
        let sides = points
            .iter()
            .filter(|point| !is_own(point))
            .map(|point| point.flat.side_of(&face.flat, solid.pivot_of(face)));
        let mut sides = sides.filter(|side| side.is_ne());
        let first = sides.next()?;
        sides.all(|side| side == first).then(|| (first == Ordering::Greater).then(|| face.clone()))
    };
    solid.faces.iter().map(floor).collect()
}

/// The walls of a polysolid, their walls, and so on.
pub(crate) struct Survey {
    /// The distinct walls of each dimension, from the polysolid itself down to points.
    pub levels: Vec<Vec<Shape>>,
    walls: FxHashMap<usize, Vec<Wall>>,
}

impl Survey {
    pub fn of(solid: &Shape) -> Self {
        let (mut levels, mut walls, mut seen) =
            (vec![vec![solid.clone()]], FxHashMap::default(), FxHashSet::default());
        for depth in 0..solid.dimension() {
            let workshop = Workshop::default();
            let found = map_all(&levels[depth], |node| (node.address(), workshop.walls(node)));
            let shapes = found.iter().flat_map(|(_, walls)| walls).map(|wall| &wall.shape);
            levels.push(shapes.filter(|shape| seen.insert(shape.address())).cloned().collect());
            walls.extend(found);
        }
        Self { levels, walls }
    }

    pub fn solid(&self) -> &Shape {
        &self.levels[0][0]
    }

    /// Of a node in one of the levels.
    pub fn walls(&self, node: &Node) -> &[Wall] {
        self.walls.get(&node.address()).map_or(&[], Vec::as_slice)
    }
}
