//! The tolerance before a step: finds the facets that lie in one plane, and those that would but for the tolerance.

use polysect_predicates::vectors::{dot, length};
use polysect_spatial::{DisjointSets, concat, distinct, map_chunks};
use rustc_hash::{FxHashMap, FxHashSet};

use super::snap::snap;
use super::weld::weld;
use super::{WIDEST_ANGLE, lies_in};
use crate::pairs::{LocalFacet, LocalFacetId, Pairing, WorkingSet};
use crate::store::{FacetId, Facing, Outline, PlaneId, Store, Tables, level_axis, side_of_input};
use crate::{Error, Statistics};

/// The tool's facet gives the plane only if it is this many times as wide as the base's, so that the
/// planes of a solid stay put along a chain.
const BASE_ADVANTAGE: f64 = 4.0;

/// Each facet at a vertex is compared with this many others, which keeps a large fan from taking quadratic time.
const MOST_NEIGHBOURS: usize = 16;

/// A facet that is to lie in another's plane.
struct Move {
    facet: LocalFacetId,
    onto: LocalFacetId,
}

#[derive(Default)]
struct Moves {
    moves: Vec<Move>,
    /// The facets that must not follow a neighbour that moves.
    held: FxHashSet<FacetId>,
}

#[derive(Clone, Copy, PartialEq)]
enum Relation {
    Coplanar,
    Flush,
}

/// Pairs the facets of the base and the tool of a store, once those that are flush within the tolerance share a plane.
pub(crate) fn pairing(
    store: &mut Store,
    tolerance: f64,
    statistics: &mut Statistics,
) -> Result<Pairing, Error> {
    let mut pairing = Pairing::new(store, tolerance);
    let mut related = related(&store.tables, &pairing, tolerance);
    if related.iter().any(|entry| entry.1 == Relation::Flush) && weld(store, &pairing, tolerance)? {
        pairing = Pairing::new(store, tolerance);
        related = self::related(&store.tables, &pairing, tolerance);
    }
    let Moves { moves, held } = classify(&store.tables, &mut pairing.working, &related, tolerance);
    let moves_base = moves.iter().any(|it| !pairing.working.facets[it.facet].reference.is_tool);
    if (moves_base || has_part_to_rename(&pairing.working)) && store.join_parts()? {
        return self::pairing(store, tolerance, statistics);
    }
    if moves.is_empty() {
        return Ok(pairing);
    }
    let (working, mut planes) = (&pairing.working, FxHashMap::default());
    let mut sides = [Vec::new(), Vec::new()];
    for Move { facet, onto } in moves {
        let (own, target) = (&working.facets[facet], &working.facets[onto]);
        let facing = *planes.entry(onto).or_insert_with(|| match target.facet.outline() {
            Outline::Polygon { facing, .. } => facing,
            Outline::Triangle(_) => {
                store.tables.planes.extend(&[store.tables.support(target.facet)]);
                Facing::front(PlaneId::new(store.tables.planes.len() - 1))
            }
        });
        let is_opposed = dot(own.filter.normal(), target.filter.normal()) < 0.0;
        sides[usize::from(own.reference.is_tool)].push((own.reference.id, facing.flipped_if(is_opposed)));
    }
    let moved = snap(store, false, &sides[0], held.clone(), tolerance)?
        + snap(store, true, &sides[1], held, tolerance)?;
    statistics.left_apart += sides[0].len() + sides[1].len() - moved;
    if moved > 0 {
        pairing = Pairing::new(store, 0.0);
        let related = self::related(&store.tables, &pairing, 0.0);
        classify(&store.tables, &mut pairing.working, &related, 0.0);
        if has_part_to_rename(&pairing.working) && store.join_parts()? {
            return self::pairing(store, 0.0, statistics);
        }
    }
    Ok(pairing)
}

/// Whether a part of a polygon may get another facet's plane or origin, by which the other parts would not know it.
fn has_part_to_rename(working: &WorkingSet) -> bool {
    working.facets.entries().any(|(local, own)| own.facet.is_part() && own.class != local)
}

/// The pairs that are coplanar or flush.
fn related(
    tables: &Tables,
    Pairing { working, pairs, .. }: &Pairing,
    tolerance: f64,
) -> Vec<([LocalFacetId; 2], Relation)> {
    concat(map_chunks(pairs, 1 << 13, |pairs| {
        pairs.iter().filter_map(|&pair| Some((pair, relation(tables, working, pair, tolerance)?))).collect()
    }))
}

/// Gives coplanar facets one class, and tells which others should share a plane. Each moves onto the
/// representative of all that it is flush with, and only if it is within the tolerance of that one.
fn classify(
    tables: &Tables,
    working: &mut WorkingSet,
    related: &[([LocalFacetId; 2], Relation)],
    tolerance: f64,
) -> Moves {
    if related.is_empty() {
        return Moves::default();
    }
    let (mut sets, mut is_coplanar) =
        (DisjointSets::new(working.facets.len()), vec![false; working.facets.len()]);
    for ([a, b], _) in related.iter().filter(|entry| entry.1 == Relation::Coplanar) {
        sets.unite(a.to_u32(), b.to_u32());
        (is_coplanar[a.index()], is_coplanar[b.index()]) = (true, true);
    }
    for local in working.facets.ids().filter(|local| is_coplanar[local.index()]) {
        let class = LocalFacetId::from_u32(sets.find(local.to_u32()));
        working.facets[local].class = class;
        if let Outline::Polygon { facing, .. } = working.facets[local].facet.outline() {
            working.classes.insert(facing.plane, class);
        }
    }

    // Where a curved surface meets its own copy, or the wall that it once cut, each of its facets has a twin in its
    // plane, and the twin's neighbour may be flush. Such facets fit already, and moving one alone would open a crack.
    let has_twin = |local: &LocalFacetId| {
        let own = &working.facets[*local];
        is_coplanar[local.index()] && (own.corners.len() == 4 || own.facet.is_nearly_coplanar())
    };
    let mut members = Vec::new();
    for (pair, _) in
        related.iter().filter(|(pair, relation)| *relation == Relation::Flush && !pair.iter().all(has_twin))
    {
        sets.unite(pair[0].to_u32(), pair[1].to_u32());
        members.extend(pair);
    }
    if members.is_empty() {
        return Moves::default();
    }
    let members =
        distinct(members.into_iter().chain(working.facets.ids().filter(|local| is_coplanar[local.index()])));
    // The parts of one flat face must not move to different planes.
    let corners = |&local: &LocalFacetId| {
        working.corners[working.facets[local].positions()].iter().map(move |corner| (corner.point, local))
    };
    for around in distinct(members.iter().flat_map(corners)).chunk_by(|a, b| a.0 == b.0) {
        for (&(_, a), &(_, b)) in around
            .iter()
            .enumerate()
            .flat_map(|(at, a)| around[at + 1..].iter().take(MOST_NEIGHBOURS).map(move |b| (a, b)))
        {
            if sets.find(a.to_u32()) != sets.find(b.to_u32())
                && !(has_twin(&a) && has_twin(&b))
                && relation(tables, working, [a, b], tolerance).is_some()
            {
                sets.unite(a.to_u32(), b.to_u32());
            }
        }
    }
    // Nor must two places of it that are flush apart, such as where two rings overlap, since all between them follows.
    let mut firsts = FxHashMap::default();
    for &local in members.iter().filter(|local| !has_twin(local)) {
        let facet = working.facets[local].facet;
        if facet.is_nearly_coplanar() {
            sets.unite(firsts.entry(facet.origin()).or_insert(local).to_u32(), local.to_u32());
        }
    }
    let members = distinct(members.into_iter().map(|local| (sets.find(local.to_u32()), local)));
    let mut is_held = vec![false; working.facets.len()];
    working
        .facets
        .ids()
        .filter(has_twin)
        .for_each(|local| is_held[working.facets[local].class.index()] = true);
    let mut moves = Vec::new();
    for group in members.chunk_by(|a, b| a.0 == b.0) {
        let rank = |local: LocalFacetId| {
            let own = &working.facets[local];
            (
                has_twin(&local),
                level_axis(&tables.support(own.facet)).is_some(),
                size(own) * if own.reference.is_tool { 1.0 } else { BASE_ADVANTAGE },
            )
        };
        let locals = group.iter().map(|member| member.1);
        let onto = locals
            .clone()
            .fold(group[0].1, |best, local| if rank(local) > rank(best) { local } else { best });
        let target = &working.facets[onto];
        let must_move = |&local: &LocalFacetId| {
            let own = &working.facets[local];
            own.class != target.class
                && !is_held[own.class.index()]
                && lies_in(
                    working.places[own.positions()].iter().copied(),
                    &own.filter,
                    &target.filter,
                    tolerance,
                )
        };
        moves.extend(locals.filter(must_move).map(|facet| Move { facet, onto }));
    }
    let held = working.facets.iter().filter(|own| is_held[own.class.index()]).map(|own| own.reference.id);
    Moves { moves, held: held.collect() }
}

fn size(facet: &LocalFacet) -> f64 {
    facet.extent.half_size().into_iter().sum()
}

#[inline(always)]
fn relation(
    tables: &Tables,
    working: &WorkingSet,
    pair: [LocalFacetId; 2],
    tolerance: f64,
) -> Option<Relation> {
    let [first, second] = [&working.facets[pair[0]], &working.facets[pair[1]]];
    if first.filter.crosses(&second.filter, WIDEST_ANGLE) {
        return None;
    }
    let (small, large) = if size(first) <= size(second) { (first, second) } else { (second, first) };
    let places = &working.places[small.positions()];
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
