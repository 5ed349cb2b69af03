//! Connected parts in any case, though slowly. A polysolid is split until its cells are convex, and cells
//! that share a wall are joined. Parts that only touch in fewer dimensions thus stay apart.

use std::sync::Arc;

use dashu_int::UBig;
use dashu_int::ops::{BitTest, UnsignedAbs};
use polysect_geometry::Operation;
use polysect_spatial::{DisjointSets, Lists, join};

use crate::combine::{half_space, pair};
use crate::flat::Flat;
use crate::node::Shape;
use crate::workshop::Workshop;
use crate::{Hyperplane, Rational, boxes};

/// With more faces than this, a split square to an axis is tried first.
const MANY: usize = 24;
/// How many polyfaces that would divide a cell are compared.
const SAMPLE: usize = 4;

#[derive(Default)]
struct Cells {
    cells: Vec<Shape>,
    links: Vec<[u32; 2]>,
}

impl Cells {
    fn of(solid: Shape) -> Self {
        if solid.is_empty() {
            return Self::default();
        }
        let Some((splitter, [below, above])) = split_by_axis(&solid).or_else(|| split_by_face(&solid)) else {
            return Self { cells: vec![solid], links: Vec::new() };
        };
        let (mut all, upper) = join(solid.faces.len() > MANY, || Self::of(below), || Self::of(above));
        let (shift, workshop) = (all.cells.len() as u32, Workshop::default());
        let floors = upper.walls_in(&splitter);
        let mut links: Vec<_> = upper.links.iter().map(|link| link.map(|cell| cell + shift)).collect();
        for (lower, ceiling) in all.walls_in(&splitter) {
            let shared = floors.iter().filter(|(_, floor)| {
                boxes::meet(&ceiling.extent, &floor.extent)
                    && workshop.combine(Operation::Intersection, ceiling, floor).is_some()
            });
            links.extend(shared.map(|(upper, _)| [lower, upper + shift]));
        }
        all.links.extend(links);
        all.cells.extend(upper.cells);
        all
    }

    fn walls_in(&self, hyperplane: &Flat) -> Vec<(u32, &Shape)> {
        let cells = (0..).zip(&self.cells);
        cells
            .filter_map(|(number, cell)| Some((number, &cell.faces[cell.position_of(hyperplane).ok()?])))
            .collect()
    }

    fn numbers(&self) -> (Vec<u32>, usize) {
        let mut sets = DisjointSets::new(self.cells.len());
        for &[a, b] in &self.links {
            sets.unite(a, b);
        }
        sets.into_numbers()
    }
}

type Split = (Arc<Flat>, [Shape; 2]);

fn split(solid: &Shape, splitter: Arc<Flat>) -> Split {
    let above = half_space(&solid.flat, splitter.clone(), true);
    (
        splitter,
        [Operation::Difference, Operation::Intersection].map(|operation| pair(operation, solid, &above)),
    )
}

fn split_by_axis(solid: &Shape) -> Option<Split> {
    if solid.faces.len() <= MANY {
        return None;
    }
    let mut faces: Vec<_> = solid.faces.iter().collect();
    let axis = boxes::halve(&mut faces, solid.flat.free, |face| &face.extent);
    let [low, high] = faces[faces.len() / 2].extent[axis];
    let halves = split(solid, solid.flat.cut_at(axis, &Rational::try_from(low.midpoint(high)).ok()?)?);
    halves.1.iter().all(|half| 8 * half.faces.len() < 7 * faces.len()).then_some(halves)
}

/// If no polyface's hyperplane has vertices on both sides, the polysolid is convex.
fn split_by_face(solid: &Shape) -> Option<Split> {
    let points = solid.points();
    let balance = |face: &Shape| {
        let mut counts = [0; 3];
        for point in &points {
            counts[(point.flat.side_of(&face.flat, solid.pivot_of(face)) as i8 + 1) as usize] += 1;
        }
        counts[0].min(counts[2])
    };
    let mut faces: Vec<_> = (0..).zip(&solid.faces).collect();
    faces.sort_by_key(|&(position, _)| polysect_spatial::mix(position));
    let dividing = faces.into_iter().map(|(_, face)| (balance(face), face)).filter(|&(fewer, _)| fewer > 0);
    let (_, face) = dividing.take(SAMPLE).max_by_key(|&(fewer, _)| fewer)?;
    Some(split(solid, face.flat.clone()))
}

/// The part in a box that meets every cell of its hyperplanes' arrangement, by Hadamard's bound.
pub(crate) fn boxed(solid: &Shape) -> Shape {
    let levels = solid.levels();
    let coefficients =
        levels.iter().take(2).flatten().flat_map(|node| node.flat.name()).flat_map(Hyperplane::row);
    let bits = coefficients.map(|coefficient| coefficient.unsigned_abs().bit_len()).max().unwrap_or(0);
    let flat = &solid.flat;
    let far = Rational::from(UBig::ONE << (flat.ambient() * (bits + 2)));
    let walls = flat.free.flat_map(|axis| [(axis, -&far, true), (axis, far.clone(), false)]);
    let walls =
        walls.filter_map(|(axis, at, is_floor)| Some(half_space(flat, flat.cut_at(axis, &at)?, is_floor)));
    walls.fold(solid.clone(), |inside, half| pair(Operation::Intersection, &inside, &half))
}

/// Of a bounded polysolid, in no particular order.
pub(crate) fn parts(solid: &Shape) -> Vec<Shape> {
    let all = Cells::of(solid.clone());
    let (numbers, count) = all.numbers();
    if count == 1 {
        return vec![solid.clone()];
    }
    let (workshop, groups) =
        (Workshop::default(), Lists::grouped(count, numbers.iter().copied().zip(0usize..)));
    let cells = |group: &[usize]| group.iter().map(|&cell| all.cells[cell].clone()).collect::<Vec<_>>();
    groups.iter().filter_map(|group| workshop.product(&cells(group))).collect()
}
