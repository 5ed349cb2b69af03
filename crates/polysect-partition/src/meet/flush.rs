//! Finds the facets that lie in one plane, and those that would but for the tolerance.

use polysect_predicates::filter::PlaneFilter;
use polysect_predicates::vectors::{cross, length};
use polysect_spatial::{DisjointSets, concat, distinct, map_chunks};

use super::near::{Near, NearFacet, Slot};
use crate::store::{Outline, Tables, level_axis, side_of_input};

/// Planes at a larger angle, in radians, are never flush, however small their facets.
const WIDEST_ANGLE: f64 = 0.03;
/// The guest's facet gives the plane only if it is this many times as wide as the host's, so that the
/// planes of a solid stay put along a chain.
const HOST_ADVANTAGE: f64 = 4.0;

/// Each facet at a vertex is compared with this many others, which keeps a large fan from taking quadratic time.
const MOST_NEIGHBOURS: usize = 16;

/// A facet that is to lie in another's plane.
pub(super) struct Move {
    pub facet: Slot,
    pub onto: Slot,
}

#[derive(Clone, Copy, PartialEq)]
enum Relation {
    Coplanar,
    Flush,
}

/// Gives coplanar facets one class, and tells which others should share a plane. Each moves onto the
/// representative of all that it is flush with, and only if it is within the tolerance of that one.
pub(super) fn classify(tables: &Tables, near: &mut Near, pairs: &[[Slot; 2]], tolerance: f64) -> Vec<Move> {
    let related = concat(map_chunks(pairs, 1 << 13, |pairs| {
        pairs.iter().filter_map(|&pair| Some((pair, relation(tables, near, pair, tolerance)?))).collect()
    }));
    if related.is_empty() {
        return Vec::new();
    }
    let (mut sets, mut is_coplanar) = (DisjointSets::new(near.facets.len()), vec![false; near.facets.len()]);
    for ([a, b], _) in related.iter().filter(|entry| entry.1 == Relation::Coplanar) {
        sets.unite(a.to_u32(), b.to_u32());
        (is_coplanar[a.index()], is_coplanar[b.index()]) = (true, true);
    }
    for slot in near.facets.ids().filter(|slot| is_coplanar[slot.index()]) {
        let class = Slot::from_u32(sets.find(slot.to_u32()));
        near.facets[slot].class = class;
        if let Outline::Polygon { facing, .. } = near.facets[slot].facet.outline() {
            near.classes.insert(facing.plane, class);
        }
    }

    // Where a curved surface meets its own copy, each triangle has a twin, and its neighbour's may be flush.
    let has_twin = |slot: &Slot| is_coplanar[slot.index()] && near.facets[*slot].corners.len() == 4;
    let mut members = Vec::new();
    for (pair, _) in
        related.iter().filter(|(pair, relation)| *relation == Relation::Flush && !pair.iter().all(has_twin))
    {
        sets.unite(pair[0].to_u32(), pair[1].to_u32());
        members.extend(pair);
    }
    if members.is_empty() {
        return Vec::new();
    }
    let members =
        distinct(members.into_iter().chain(near.facets.ids().filter(|slot| is_coplanar[slot.index()])));
    // The parts of one flat face must not move to different planes.
    let corners = |&slot: &Slot| {
        near.corners[near.facets[slot].positions()].iter().map(move |corner| (corner.point, slot))
    };
    for around in distinct(members.iter().flat_map(corners)).chunk_by(|a, b| a.0 == b.0) {
        for (&(_, a), &(_, b)) in around
            .iter()
            .enumerate()
            .flat_map(|(at, a)| around[at + 1..].iter().take(MOST_NEIGHBOURS).map(move |b| (a, b)))
        {
            if sets.find(a.to_u32()) != sets.find(b.to_u32())
                && !(has_twin(&a) && has_twin(&b))
                && relation(tables, near, [a, b], tolerance).is_some()
            {
                sets.unite(a.to_u32(), b.to_u32());
            }
        }
    }
    let members = distinct(members.into_iter().map(|slot| (sets.find(slot.to_u32()), slot)));
    let mut moves = Vec::new();
    for group in members.chunk_by(|a, b| a.0 == b.0) {
        let rank = |slot: Slot| {
            let own = &near.facets[slot];
            (
                level_axis(&tables.support(own.facet)).is_some(),
                size(own) * if own.candidate.is_guest { 1.0 } else { HOST_ADVANTAGE },
            )
        };
        let slots = group.iter().map(|member| member.1);
        let onto =
            slots.clone().fold(group[0].1, |best, slot| if rank(slot) > rank(best) { slot } else { best });
        let target = &near.facets[onto];
        let must_move = |&slot: &Slot| {
            let own = &near.facets[slot];
            own.class != target.class
                && lies_in(
                    near.places[own.positions()].iter().copied(),
                    &own.filter,
                    &target.filter,
                    tolerance,
                )
        };
        moves.extend(slots.filter(must_move).map(|facet| Move { facet, onto }));
    }
    moves
}

fn size(facet: &NearFacet) -> f64 {
    facet.extent.half_size().into_iter().sum()
}

#[inline(always)]
fn relation(tables: &Tables, near: &Near, pair: [Slot; 2], tolerance: f64) -> Option<Relation> {
    let [first, second] = [&near.facets[pair[0]], &near.facets[pair[1]]];
    if first.filter.crosses(&second.filter, WIDEST_ANGLE) {
        return None;
    }
    let (small, large) = if size(first) <= size(second) { (first, second) } else { (second, first) };
    let places = &near.places[small.positions()];
    if large.filter.height(places[0]).abs()
        > large.filter.error_bound(small.extent.low, small.extent.high)
            + tolerance * length(large.filter.normal())
    {
        return None;
    }
    let span = tables.support(large.facet);
    if tables.support(small.facet).into_iter().all(|point| side_of_input(&span, point).is_zero()) {
        return Some(Relation::Coplanar);
    }
    (size(small) > tolerance && lies_in(places.iter().copied(), &small.filter, &large.filter, tolerance))
        .then_some(Relation::Flush)
}

/// Whether a facet with these corners and this plane is within the tolerance of another plane.
pub(super) fn lies_in(
    mut places: impl Iterator<Item = [f64; 3]>,
    own: &PlaneFilter,
    plane: &PlaneFilter,
    tolerance: f64,
) -> bool {
    let size = length(plane.normal());
    length(cross(own.normal(), plane.normal())) < WIDEST_ANGLE * size * length(own.normal())
        && places.all(|place| plane.height(place).abs() < tolerance * size)
}
