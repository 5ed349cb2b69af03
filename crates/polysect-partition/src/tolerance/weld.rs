//! Moves the tool's vertices onto the base's, where its triangles are copies of the base's but for the tolerance.
//!
//! The planes at a vertex of a curved surface are many and nearly parallel, so they cannot move one by one. A triangle of
//! input points, though, follows its corners.

use polysect_predicates::epsilon::coincide;
use polysect_predicates::vectors::{dot, unit_normal};
use polysect_spatial::{Extent, concat, map_chunks};
use rustc_hash::FxHashMap;

use crate::Error;
use crate::pairs::{LocalFacetId, Pairing, WorkingSet};
use crate::store::{Batch, Outline, PointId, Run, Span, Store, Tables};
use crate::view::View;

/// A vertex that stays may spoil the triangles of a neighbour that moves, which then stays too.
const ATTEMPTS: usize = 4;
/// No triangle may turn further than this: the cosine of some degrees.
const LEAST_COSINE: f64 = 0.99;

/// Tells whether any vertex has moved.
pub(super) fn weld(store: &mut Store, pairing: &Pairing, tolerance: f64) -> Result<bool, Error> {
    let mut targets = targets(&store.tables, pairing, tolerance);
    let extent = Extent::of(targets.keys().map(|&point| store.tables.at(point)));
    for _ in 0..ATTEMPTS {
        let (tables, count, mut members) = (&store.tables, targets.len(), Vec::new());
        if count == 0 {
            break;
        }
        for id in store.index.meeting(true, extent).flat_map(Run::facets) {
            let facet = tables.facet(id);
            tables.with_corners(facet, |corners| {
                if !corners.iter().any(|corner| targets.contains_key(&corner.point)) {
                    return;
                }
                let moved = |point: PointId| targets.get(&point).copied().unwrap_or_else(|| tables.at(point));
                match facet.outline() {
                    Outline::Triangle(points) if is_alike(tables.support(facet), points.map(moved)) => {
                        members.push((id, facet, points))
                    }
                    _ => corners.iter().for_each(|corner| _ = targets.remove(&corner.point)),
                }
            });
        }
        if targets.len() < count {
            continue;
        }
        let (mut batch, mut ids, mut inputs) = (Batch::default(), FxHashMap::default(), Vec::new());
        for &(_, facet, points) in &members {
            let moved = points.map(|point| match targets.get(&point) {
                Some(&target) => *ids.entry(point).or_insert_with(|| {
                    inputs.push(target);
                    PointId::input(tables.inputs.len() + inputs.len() - 1)
                }),
                None => point,
            });
            batch.push(tables, facet.with_outline(Outline::Triangle(moved)), false, true);
        }
        store.tables.inputs.extend(&inputs);
        store.remove(&Vec::from_iter(members.iter().map(|member| member.0)));
        return store.add(&[batch], true).map(|()| true);
    }
    Ok(false)
}

fn is_alike(before: Span, after: Span) -> bool {
    View::of(after).is_some() && dot(unit_normal(before), unit_normal(after)) > LEAST_COSINE
}

/// Where each vertex of the tool is to go. One that is on a vertex of the base stays there.
fn targets(
    tables: &Tables,
    Pairing { working, pairs, .. }: &Pairing,
    tolerance: f64,
) -> FxHashMap<PointId, [f64; 3]> {
    let matches = concat(map_chunks(pairs, 1 << 13, |pairs| {
        pairs.iter().filter_map(|&pair| matched(working, pair, tolerance)).flatten().collect()
    }));
    let mut targets = FxHashMap::default();
    for &(point, target) in &matches {
        targets.entry(point).or_insert(target);
    }
    for (point, _) in matches.iter().filter(|&&(point, target)| tables.at(point) == target) {
        targets.remove(point);
    }
    targets
}

/// Each corner of a triangle of the tool with the corner of a triangle of the base that it is near, if all have one.
fn matched(
    working: &WorkingSet,
    pair: [LocalFacetId; 2],
    tolerance: f64,
) -> Option<[(PointId, [f64; 3]); 3]> {
    let [base, tool] = pair.map(|local| &working.facets[local]);
    let (Outline::Triangle(_), Outline::Triangle(points)) = (base.facet.outline(), tool.facet.outline())
    else {
        return None;
    };
    let near = |corner: usize| {
        let own = working.places[tool.positions()][corner];
        let target =
            working.places[base.positions()][1..].iter().find(|&&place| coincide(place, own, tolerance))?;
        Some((points[corner], *target))
    };
    let found @ [a, b, c] = [near(0)?, near(1)?, near(2)?];
    (a.1 != b.1 && b.1 != c.1 && c.1 != a.1).then_some(found)
}
