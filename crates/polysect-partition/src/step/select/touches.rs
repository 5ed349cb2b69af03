//! Finds the facets at which a result may touch itself, so that export inspects those and no others.
//!
//! That can only be where the operands met degenerately. Most degeneracies leave an ordinary vertex: a corner of all
//! facets that it is on, around which they form one fan that does not overlap.

use polysect_predicates::vectors::{cross, dot, scaled, unit, vector};
use polysect_spatial::{DisjointSets, IdVec, Lists, concat, join, map_chunks, map_ranges};
use rustc_hash::FxHashMap;

use super::edges::{Piece, Rule};
use crate::pairs::LocalFacetId;
use crate::step::cut::{Cuts, Degeneracy};
use crate::store::{Course, PointId, Tables};
use crate::view::viewpoint;

/// Edges that look closer than this, in about radians, may be on each other.
const LEAST_GAP: f64 = 1e-6;

/// Degeneracies or contacts for each task.
const TASK_SIZE: usize = 1 << 12;

/// For each contact, the pieces that end at it and those that leave it.
pub(super) struct ContactStars {
    pub arriving: Lists<u32>,
    pub leaving: Lists<u32>,
}

impl ContactStars {
    pub fn new(tables: &Tables, cuts: &Cuts, pieces: &[Piece]) -> Self {
        let number = tables.numbering();
        let at = |end: fn(&Piece) -> PointId| {
            let ends = pieces.iter().zip(0..).filter_map(|(piece, position)| {
                Some((cuts.coincident.contact(number(end(piece)))? as u32, position))
            });
            Lists::grouped(cuts.coincident.len(), Vec::from_iter(ends).into_iter())
        };
        let (arriving, leaving) =
            join(pieces.len() > 2 * TASK_SIZE, || at(|piece| piece.link.to), || at(|piece| piece.link.from));
        Self { arriving, leaving }
    }
}

/// `joined` tells which facets have become one.
pub(super) fn mark(
    tables: &Tables,
    cuts: &mut Cuts,
    rules: [Rule; 2],
    pieces: &[Piece],
    stars: &ContactStars,
    joined: &mut DisjointSets,
) {
    let number = tables.numbering();
    let mut survives = vec![false; cuts.working.facets.len()];
    pieces.iter().for_each(|piece| survives[piece.local.index()] = true);
    let merged_into: IdVec<LocalFacetId, LocalFacetId> =
        cuts.working.facets.ids().map(|local| LocalFacetId::from_u32(joined.find(local.to_u32()))).collect();
    let merged = |local: LocalFacetId| merged_into[local];
    let mut touched: Vec<LocalFacetId> = cuts
        .working
        .facets
        .entries()
        .filter(|(_, facet)| facet.reference.is_touched)
        .map(|(local, _)| merged(local))
        .collect();

    let (found, working, coincident) = (&cuts.found, &cuts.working, &cuts.coincident);
    let star = |point: PointId| {
        coincident
            .get(number(point))
            .and_then(|coincidence| coincident.contact(number(coincidence.point)))
            .map_or(&[][..], |contact| &stars.leaving[contact])
    };
    let has =
        |local: LocalFacetId, star: &[u32]| star.iter().any(|&piece| pieces[piece as usize].local == local);
    let crossings: FxHashMap<[u64; 2], PointId> = found
        .degeneracies
        .iter()
        .filter_map(|(_, degeneracy)| {
            if let &Degeneracy::Edges(edges, Some(hit)) = degeneracy {
                Some((edges.map(|edge| working.key(edge)), found.hits[hit as usize].point?))
            } else {
                None
            }
        })
        .collect();
    let is_unusual = |&(pair, degeneracy): &([LocalFacetId; 2], Degeneracy)| {
        pair.iter().all(|local| survives[local.index()])
            && !match degeneracy {
                Degeneracy::Vertex(vertex) => star(vertex).is_empty() || has(pair[1], star(vertex)),
                Degeneracy::Edges(edges, _) => crossings
                    .get(&edges.map(|edge| working.key(edge)))
                    .is_some_and(|&point| pair.iter().all(|&local| has(local, star(point)))),
                Degeneracy::Plane => false,
            }
    };
    touched.extend(concat(map_chunks(&found.degeneracies, 2 * TASK_SIZE, |degeneracies| {
        degeneracies
            .iter()
            .map(|&(pair, degeneracy)| (pair.map(merged), degeneracy))
            .filter(is_unusual)
            .flat_map(|entry| entry.0)
            .collect()
    })));

    touched.extend(concat(map_ranges(stars.leaving.len(), TASK_SIZE, |contacts| {
        let (mut touched, mut normals, mut wedges) = (Vec::new(), Vec::new(), Vec::new());
        // With fewer than four corners, a vertex has one fan, which cannot touch itself.
        for contact in contacts.filter(|&contact| stars.leaving.span(contact).len() > 3) {
            let (arriving, leaving) = (&stars.arriving[contact], &stars.leaving[contact]);
            let locals = leaving.iter().map(|&piece| pieces[piece as usize].local);
            let normal = |local: LocalFacetId| {
                let facet = &working.facets[local];
                let flips = rules[usize::from(facet.reference.is_tool)].flips;
                scaled(unit(facet.filter.normal()), if flips { -1.0 } else { 1.0 })
            };
            normals.clear();
            normals.extend(locals.clone().map(normal));
            let sides = leaving
                .iter()
                .map(|&piece| (pieces[piece as usize], true))
                .chain(arriving.iter().map(|&piece| (pieces[piece as usize], false)));
            if !viewpoint(&normals).is_some_and(|up| is_one_turn(tables, sides, up, &mut wedges)) {
                touched.extend(locals);
            }
        }
        touched
    })));
    touched.into_iter().for_each(|local| cuts.working.facets[local].reference.is_touched = true);
}

/// Whether, seen from a point in front of all of them, the corners at a vertex follow each other around
/// it. Each side comes with whether it leaves the vertex.
fn is_one_turn(
    tables: &Tables,
    sides: impl Iterator<Item = (Piece, bool)>,
    up: [f64; 3],
    order: &mut Vec<(f64, LocalFacetId, bool, PointId)>,
) -> bool {
    let across = unit(cross(up, if up[0].abs() < 0.6 { [1.0, 0.0, 0.0] } else { [0.0, 1.0, 0.0] }));
    order.clear();
    for (Piece { local, link, .. }, leaves) in sides {
        let (centre, far) = if leaves { (link.from, link.to) } else { (link.to, link.from) };
        let along = vector(tables.at(centre), tables.at(far));
        let (x, y) = (dot(along, across), dot(along, cross(up, across)));
        // It grows with the angle, from -2 to 2.
        let bearing = (1.0 - x / (x.abs() + y.abs())).copysign(y);
        if bearing.is_nan() || !matches!(link.course, Course::Straight(_)) {
            return false;
        }
        order.push((bearing, local, leaves, far));
    }
    order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.2.cmp(&b.2)));
    // Each edge ends one corner and begins the next.
    let edges = order.as_chunks::<2>().0;
    edges.iter().zip(edges.iter().cycle().skip(1)).all(|([ending, beginning], [next, _])| {
        let gap = (next.0 - beginning.0).rem_euclid(4.0);
        (ending.2, beginning.2, ending.3) == (false, true, beginning.3)
            && next.1 == beginning.1
            && gap > LEAST_GAP
    })
}
