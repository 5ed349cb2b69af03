//! Gives each hit its point, and points that are equal one id.

use polysect_predicates::{Construction, Construction3, Plane, Site, compare_sites};
use polysect_spatial::{DisjointSets, Lists, Renumbering, hash_point, join, map_items, sort_by_number};
use rustc_hash::FxHashMap;

use super::found::{Hit, Intersections};
use super::planes::Planes;
use crate::Error;
use crate::pairs::WorkingSet;
use crate::store::*;

/// The points at which the solids meet degenerately, and the ends of the edges that lie in a plane of the other.
pub(crate) struct CoincidentPoints {
    positions: Renumbering,
    list: Vec<CoincidentPoint>,
}

#[derive(Clone, Copy)]
pub(crate) struct CoincidentPoint {
    /// The first of the points in the same place.
    pub point: PointId,
    /// Whether all its edges are near the other solid, so that the step sees them.
    pub is_contact: bool,
}

impl CoincidentPoints {
    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// `number` is the point's in the tables.
    #[inline(always)]
    pub fn get(&self, number: usize) -> Option<CoincidentPoint> {
        self.positions.get(number).map(|position| self.list[position])
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    /// The position of a point among them all, if it is a contact.
    #[inline(always)]
    pub fn contact(&self, number: usize) -> Option<usize> {
        self.positions.get(number).filter(|&position| self.list[position].is_contact)
    }

    fn insert(&mut self, number: usize, coincidence: CoincidentPoint) {
        self.positions.get_or_insert(number, || {
            self.list.push(coincidence);
            self.list.len() - 1
        });
    }
}

/// Constructs each point once, though two facets share the edge that it is on.
pub(super) fn construct(
    tables: &mut Tables,
    working: &mut WorkingSet,
    planes: &mut Planes,
    found: &mut Intersections,
) -> Result<(), Error> {
    planes.reserve(found.hits.len());
    let assign_planes = || {
        for local in found.cuts.iter().flat_map(|cut| cut.pair) {
            planes.of(tables, working, local);
        }
    };
    let (mut sets, ()) = join(found.hits.len() > 1 << 12, || equal_hits(working, &found.hits), assign_planes);
    for &[a, b] in &found.equal_hits {
        sets.unite(a, b);
    }
    let mut points: Vec<Option<PointId>> = vec![None; found.hits.len()];
    for (number, point) in (0..).zip(&found.hits).filter_map(|(number, hit)| Some((number, hit.point?))) {
        points[sets.find(number) as usize].get_or_insert(point);
    }

    let mut names = Vec::with_capacity(found.hits.len() / 2);
    for number in 0..found.hits.len() {
        let first = sets.find(number as u32) as usize;
        let (first_edge, hit) = (found.hits[first].edge, &mut found.hits[number]);
        let (within, other) =
            (planes.of(tables, working, hit.own).plane, planes.of(tables, working, hit.other).plane);
        if working.carrier(hit.edge) == Carrier::Ends
            && hit.point.is_none_or(|point| !working.ends(hit.edge).contains(&point))
        {
            // The facet on the edge's other side has mostly been here first.
            let line = match working.carrier(first_edge) {
                line @ Carrier::Line(_) if working.key(first_edge) == working.key(hit.edge) => line,
                _ => planes.line(working.line(hit.edge)),
            };
            working.corners[hit.edge.index()] = Corner::new(working.ends(hit.edge)[0], Some(line));
        }
        if hit.point.is_some() {
            continue;
        }
        if points[first].is_none() {
            let plane = hit
                .through
                .map_or(Ok(other), |through| planes.across(tables, working, hit.other, through))?;
            let name = match working.carrier(hit.edge) {
                Carrier::Line(line) => Name::Piercing { line, within, plane },
                _ => Name::Meeting([within, planes.across(tables, working, hit.own, hit.edge)?, plane]),
            };
            points[first] = Some(PointId::derived(tables.derived.len() + names.len()));
            names.push((name, hit.edge));
        }
        hit.point = points[first];
    }
    planes.flush(tables);
    let derive = |&(name, edge): &(Name, _)| match name {
        // The same point, of lower degree.
        Name::Meeting([.., plane])
            if working.ends(edge).iter().all(|&end| tables.vertex(end).rounded().is_exact()) =>
        {
            DerivedPoint::new(
                name,
                Construction3::Piercing(working.line(edge), Plane::Through(*tables.span(plane))).round(),
            )
        }
        _ => tables.derive(name),
    };
    let derived = map_items(&names, 512, derive);
    tables.derived.adopt(derived);
    Ok(())
}

/// The hits that are one edge's with one facet, or with one other edge.
fn equal_hits(working: &WorkingSet, hits: &[Hit]) -> DisjointSets {
    let mut sets = DisjointSets::new(hits.len());
    let unnamed = (0..).zip(hits).filter(|(_, hit)| hit.point.is_none());
    let piercing = unnamed.clone().filter(|(_, hit)| hit.through.is_none());
    let by_facet =
        Lists::grouped(working.facets.len(), piercing.map(|(number, hit)| (hit.other.to_u32(), number)));
    let mut keyed = Vec::new();
    for numbers in by_facet.iter().filter(|numbers| numbers.len() > 1) {
        keyed.clear();
        keyed.extend(numbers.iter().map(|&number| (working.key(hits[number as usize].edge), number)));
        keyed.sort_unstable_by_key(|entry| entry.0);
        for pair in keyed.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            sets.unite(pair[0].1, pair[1].1);
        }
    }
    let mut crossings = FxHashMap::default();
    for (number, edges) in unnamed.filter_map(|(number, hit)| Some((number, [hit.edge, hit.through?]))) {
        let [a, b] = edges.map(|edge| working.key(edge));
        sets.unite(*crossings.entry([a.min(b), a.max(b)]).or_insert(number), number);
    }
    sets
}

/// Finds the points of degeneracies that are equal, and changes the hits to match.
pub(super) fn merge_coincident(
    tables: &Tables,
    working: &WorkingSet,
    found: &mut Intersections,
) -> CoincidentPoints {
    let number = tables.numbering();
    let degenerate = found.hits.iter().filter(|hit| hit.is_degenerate).filter_map(|hit| hit.point);
    // A vertex at which an edge passes through a facet is on that facet, and so among the contacts too.
    let mut degenerate: Vec<PointId> = degenerate.chain(found.contacts.iter().copied()).collect();
    let expected = degenerate.len() + 2 * found.collinear.len();
    let mut coincident =
        CoincidentPoints { positions: Renumbering::new(tables.point_count(), expected), list: Vec::new() };
    degenerate.retain(|&point| {
        let known = coincident.list.len();
        coincident.insert(number(point), CoincidentPoint { point, is_contact: true });
        coincident.list.len() > known
    });
    let keyed = degenerate.into_iter().map(|point| (hash_point(&tables.at(point)), point)).collect();
    let mut keyed = sort_by_number(vec![keyed], |entry| entry.0);
    for same in keyed.chunk_by_mut(|a, b| a.0 == b.0).filter(|same| same.len() > 1) {
        same.sort_unstable();
        for later in 1..same.len() {
            let (own, is_first) = (same[later].1, |point: PointId| {
                coincident.get(number(point)).is_some_and(|coincidence| coincidence.point == point)
            });
            let first = same[..later]
                .iter()
                .map(|entry| entry.1)
                .find(|&first| is_first(first) && are_equal(tables, working, [first, own]));
            if let (Some(first), Some(position)) = (first, coincident.positions.get(number(own))) {
                coincident.list[position].point = first;
            }
        }
    }
    for point in found.collinear.as_flattened().iter().flat_map(|&edge| working.ends(edge)) {
        coincident.insert(number(point), CoincidentPoint { point, is_contact: false });
    }
    if !coincident.is_empty() {
        for point in found.hits.iter_mut().filter_map(|hit| hit.point.as_mut()) {
            *point = coincident.get(number(*point)).map_or(*point, |coincidence| coincidence.point);
        }
    }
    coincident
}

fn are_equal(tables: &Tables, working: &WorkingSet, points: [PointId; 2]) -> bool {
    let [a, b] = points.map(|point| tables.vertex(point));
    if a.rounded().at != b.rounded().at || (a.rounded().is_exact() && b.rounded().is_exact()) {
        return a.rounded().at == b.rounded().at;
    }
    // A point on the three planes of another is that point, and names show most of this at a glance.
    for [own, other] in [points, [points[1], points[0]]] {
        if let Some(Name::Meeting(planes)) = tables.derivation(own).map(|derived| derived.name) {
            return planes.iter().all(|&plane| {
                tables.side(other, tables.span(plane), |theirs| working.are_same(plane, theirs)).is_zero()
            });
        }
    }
    compare_sites(&a, &b).is_eq()
}
