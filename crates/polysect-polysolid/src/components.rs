//! The connected parts of a polysolid's interior, from those of its walls.
//!
//! Where walls meet only in pairs, they link into shells, and each part is a shell less those just inside
//! it. Where more meet, which side goes with which is not a local matter, and [`cells`] decides.

use std::sync::Arc;

use polysect_geometry::{Location, Operation};
use polysect_spatial::{DisjointSets, Lists};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::node::{Node, Shape};
use crate::sides::Survey;
use crate::tag::Accepted;
use crate::tasks::map_all;
use crate::workshop::Workshop;
use crate::{Tag, boxes, cells};

/// A connected part, with the connected parts of its walls.
struct Part {
    shape: Shape,
    walls: Vec<Arc<Part>>,
}

/// Those of each wall of a bounded polysolid.
fn parts_of_walls(survey: &Survey) -> Vec<Arc<Part>> {
    let walls_of = |node: &Node, known: &FxHashMap<usize, Vec<Arc<Part>>>| -> Vec<_> {
        survey.walls(node).iter().flat_map(|wall| &known[&wall.shape.address()]).cloned().collect()
    };
    let known = survey.levels[1..].iter().rev().fold(FxHashMap::default(), |known, level| {
        map_all(level, |node| (node.address(), parts(node, walls_of(node, &known)))).into_iter().collect()
    });
    walls_of(survey.solid(), &known)
}

fn parts(solid: &Shape, walls: Vec<Arc<Part>>) -> Vec<Arc<Part>> {
    let surveyed = |shape: Shape| Part { walls: parts_of_walls(&Survey::of(&shape)), shape };
    let found =
        by_shells(solid, walls).unwrap_or_else(|| cells::parts(solid).into_iter().map(surveyed).collect());
    found.into_iter().map(Arc::new).collect()
}

fn by_shells(solid: &Shape, walls: Vec<Arc<Part>>) -> Option<Vec<Part>> {
    let whole = |walls| Some(vec![Part { shape: solid.clone(), walls }]);
    if walls.len() <= solid.dimension() + 1 {
        return whole(walls);
    }
    let workshop = Workshop::default();
    let bounded_by = |walls: Vec<Arc<Part>>| {
        let faces = workshop.merged(&solid.flat, walls.iter().map(|wall| wall.shape.clone()).collect());
        Part { shape: Node::new(solid.flat.clone(), Tag::Outside, faces), walls }
    };
    if solid.dimension() == 1 {
        return Some(walls.chunks(2).map(|ends| bounded_by(ends.to_vec())).collect());
    }
    let (numbers, count) = linked(solid, &walls, &workshop)?.into_numbers();
    if count == 1 {
        return whole(walls);
    }
    let members = Lists::grouped(count, numbers.iter().copied().zip(0usize..));
    let shells: Vec<_> = members
        .iter()
        .map(|shell| bounded_by(shell.iter().map(|&wall| walls[wall].clone()).collect()))
        .collect();
    let around =
        map_all(&shells, |shell| enclosing(&shell.shape, &shells)).into_iter().collect::<Option<Vec<_>>>()?;
    let mut groups = vec![Vec::new(); count];
    for (number, shell) in shells.into_iter().enumerate() {
        let innermost = around[number].iter().copied().max_by_key(|&other| around[other].len());
        groups[innermost.filter(|_| around[number].len() % 2 == 1).unwrap_or(number)].extend(shell.walls);
    }
    Some(groups.into_iter().filter(|walls| !walls.is_empty()).map(bounded_by).collect())
}

/// Joins the two walls at each ridge, unless some ridge has more.
fn linked(solid: &Node, walls: &[Arc<Part>], workshop: &Workshop) -> Option<DisjointSets> {
    let ridges = (0..)
        .zip(walls)
        .flat_map(|(number, wall)| wall.walls.iter().map(move |ridge| (&ridge.shape, number)));
    let mut ridges: Vec<(&Shape, u32)> = ridges.collect();
    ridges.sort_by(|(a, _), (b, _)| a.flat.compare(&b.flat).then_with(|| a.corner().compare(b.corner())));
    let (mut sets, mut known) = (DisjointSets::new(walls.len()), FxHashSet::default());
    for aligned in ridges.chunk_by(|(a, _), (b, _)| a.flat.compare(&b.flat).is_eq()) {
        let (pairs, []) = aligned.as_chunks() else { return None };
        for (position, &[(ridge, first), (twin, second)]) in pairs.iter().enumerate() {
            let overlaps = |[(other, _), _]: &[(&Shape, u32); 2]| {
                boxes::meet(&ridge.extent, &other.extent)
                    && workshop.combine(Operation::Intersection, ridge, other).is_some()
            };
            let passes = |face: &Shape| {
                [first, second]
                    .iter()
                    .all(|&own| walls[own as usize].shape.flat.compare_in(&face.flat, &solid.flat).is_ne())
                    && ridge.corner().side_of(&face.flat, solid.pivot_of(face)).is_eq()
                    && ridge.flat.lies_in(&face.flat)
                    && workshop.segmented(ridge, face, Accepted::COVERED_ABOVE).is_some()
            };
            if !ridge.equals(twin, &mut known)
                || pairs[..position].iter().any(overlaps)
                || solid.any_face(|extent| boxes::meet(extent, &ridge.extent), passes)
            {
                return None;
            }
            sets.unite(first, second);
        }
    }
    Some(sets)
}

/// The other shells around one, unless all its vertices touch one of them.
fn enclosing(shell: &Shape, all: &[Part]) -> Option<Vec<usize>> {
    let (mut around, points) = (Vec::new(), shell.points());
    for (number, Part { shape: other, .. }) in all.iter().enumerate() {
        if !Arc::ptr_eq(shell, other) && boxes::meet(&shell.extent, &other.extent) {
            let clear = points
                .iter()
                .map(|point| other.locate(&point.flat))
                .find(|&found| found != Location::Boundary)?;
            around.extend((clear == Location::Inside).then_some(number));
        }
    }
    Some(around)
}

/// Of a bounded polysolid that is not empty, in no particular order.
pub(crate) fn all(survey: &Survey) -> Vec<Shape> {
    match by_shells(survey.solid(), parts_of_walls(survey)) {
        Some(parts) => parts.into_iter().map(|part| part.shape).collect(),
        None => cells::parts(survey.solid()),
    }
}

/// How many parts the walls have, and how many the polysolid.
pub(crate) fn counts(survey: &Survey) -> [usize; 2] {
    let solid = survey.solid();
    if solid.is_empty() {
        [0, 0]
    } else if solid.is_bounded {
        let walls = parts_of_walls(survey);
        [walls.len(), by_shells(solid, walls).map_or_else(|| cells::parts(solid).len(), |parts| parts.len())]
    } else {
        let count = |shape: &Shape| {
            all(&Survey::of(&if shape.is_bounded { shape.clone() } else { cells::boxed(shape) })).len()
        };
        [map_all(survey.walls(solid), |wall| count(&wall.shape)).into_iter().sum(), count(solid)]
    }
}
