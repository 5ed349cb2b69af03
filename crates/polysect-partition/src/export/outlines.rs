//! The loops of the facets that are not copied, with only the corners that their shape needs.

use std::ops::Range;

use polysect_predicates::epsilon::{along_segment, distance};
use polysect_predicates::vectors::{area_normal, dot, unit, vector};
use polysect_spatial::{
    Extent, IdVec, Lists, Renumbering, cyclic_pairs, first_equal_points, linked, uncancelled,
};

use super::vertices::{Corner, CornerId, Vertices};
use crate::Error;
use crate::floats::Floats;
use crate::rough::{Doubt, Origin};
use crate::store::{Facet, Labels, Outline, PointId, Tables};
use crate::view::View;

/// Rounding both its ends can make an edge of no length this long, in units of the last place.
const NOISE: f64 = 2.0;
/// At a sharper turn a corner is a feature of the shape, however small: the cosine of a milliradian.
const LEAST_STRAIGHTNESS: f64 = 1.0 - 5e-7;

pub(super) struct Polygon {
    /// The largest of the facets that it is made of.
    pub facet: Facet,
    /// Whether it may touch itself.
    pub is_touched: bool,
    pub loops: Range<usize>,
}

pub(super) struct Outlines {
    pub corners: IdVec<CornerId, Corner>,
    pub polygons: Vec<Polygon>,
    pub loops: Lists<CornerId>,
    /// Whether an input vertex may go if it only divides an edge.
    drops_inputs: bool,
}

impl Outlines {
    /// Each facet comes with whether it has touched another. Loose ones of one origin become one polygon.
    pub fn new(
        tables: &Tables,
        mut facets: Vec<(Facet, bool)>,
        vertices: &Vertices,
        floats: Floats,
    ) -> Result<Self, Error> {
        let weight = facets.iter().map(|entry| entry.0.weight()).sum();
        let mut own = Self {
            corners: IdVec::with_capacity(weight / 3),
            polygons: Vec::with_capacity(facets.len()),
            loops: Lists::with_capacity(facets.len(), weight),
            drops_inputs: tables
                .leaves
                .segments()
                .flatten()
                .all(|leaf| !matches!(leaf.labels, Labels::Distinct)),
        };
        let pool = |entry: &(Facet, bool)| entry.0.is_loose().then(|| entry.0.origin());
        if facets.iter().any(|entry| entry.0.is_loose()) {
            facets.sort_by_key(pool);
        }
        let (mut ids, number, mut edges) =
            (Renumbering::new(tables.point_count(), weight), tables.numbering(), Vec::new());
        // Two whole triangles would only come out as two again.
        let is_whole = |entry: &(Facet, bool)| matches!(entry.0.outline(), Outline::Triangle(_));
        let pools = facets.chunk_by(|a, b| pool(a).is_some() && pool(a) == pool(b));
        for pool in pools.flat_map(|pool| {
            pool.chunks(if pool.len() == 2 && pool.iter().all(is_whole) { 1 } else { pool.len() })
        }) {
            let first = own.loops.len();
            edges.clear();
            for &(facet, is_touched) in pool {
                tables.with_corners(facet, |corners| {
                    let mut before = None;
                    for corner in corners {
                        let id = CornerId::new(match ids.get(number(corner.point)) {
                            Some(known) => known,
                            None => own.add_corner(tables, corner.point, &mut ids, vertices),
                        });
                        if is_touched || pool.len() > 1 {
                            own.corners[id].doubt = own.corners[id].doubt.max(Doubt::Touched);
                        }
                        match (pool.len(), corner.ends_loop()) {
                            (1, true) => own.loops.close(),
                            (1, false) => own.loops.items.push(id),
                            _ => edges.extend(before.map(|before| [before, id])),
                        }
                        before = (!corner.ends_loop()).then_some(id);
                    }
                });
            }
            link(&edges, &mut own.loops)?;
            let area =
                |facet: Facet| polysect_predicates::vectors::length(area_normal(tables.support(facet)));
            let larger = |best: Facet, &(facet, _): &(Facet, bool)| {
                if area(facet) > area(best) { facet } else { best }
            };
            let (facet, is_touched) = (pool[1..].iter().fold(pool[0].0, larger), pool[0].1 || pool.len() > 1);
            own.polygons.push(Polygon { facet, is_touched, loops: first..own.loops.len() });
        }
        if floats == Floats::Single {
            own.corners.iter_mut().try_for_each(|corner| floats.round(corner.at).map(|at| corner.at = at))?;
        }
        Ok(own)
    }

    /// Gives the position of a point's corner. A point that stands for an input point has that one's.
    #[inline]
    fn add_corner(
        &mut self,
        tables: &Tables,
        exact: PointId,
        ids: &mut Renumbering,
        vertices: &Vertices,
    ) -> usize {
        let ((point, doubt), number, next) =
            (written(tables, exact), tables.numbering(), self.corners.next_id());
        let id = CornerId::new(ids.get_or_insert(number(point), || next.index()));
        if id == next {
            let (at, origin, is_fixed) = (tables.at(point), origin(tables, point), vertices.is_marked(point));
            self.corners.push(Corner { point, at, origin, doubt, is_fixed, is_used: false, heir: id });
        }
        self.corners[id].doubt = self.corners[id].doubt.max(doubt);
        ids.replace(number(exact), id.to_u32());
        id.index()
    }

    /// Removes the edges that are shorter than the tolerance, and the corners that are straight within it.
    pub fn tidy(&mut self, tolerance: f64, floats: Floats) {
        self.merge(&self.near_corners(tolerance, floats));
        let is_straight = self.straight_corners(tolerance);
        if is_straight.contains(&true) {
            self.rewrite(|corner| !is_straight[corner.index()]);
        }
    }

    fn heir(&mut self, mut corner: CornerId) -> CornerId {
        while self.corners[corner].heir != corner {
            let heir = self.corners[self.corners[corner].heir].heir;
            (self.corners[corner].heir, corner) = (heir, heir);
        }
        corner
    }

    /// The ends of short edges, and corners with equal floats, each with the distance that it is within.
    fn near_corners(&self, tolerance: f64, floats: Floats) -> Vec<([CornerId; 2], f64)> {
        let reach = |at: [f64; 3]| tolerance.max(NOISE * floats.ulp(Extent::point(at).magnitude()));
        let places = Vec::from_iter(self.corners.iter().map(|corner| corner.at));
        let widest = tolerance.max(NOISE * floats.ulp(Extent::of(places.iter().copied()).magnitude()));
        let is_short = |&[a, b]: &[CornerId; 2]| {
            let [x, y, z] = vector(places[a.index()], places[b.index()]);
            (x.abs() <= widest) & (y.abs() <= widest) & (z.abs() <= widest)
        };
        // Input vertices stay; and without a tolerance, so does all that is exact.
        let least = if tolerance > 0.0 { Origin::Exact } else { Origin::Rounded };
        let may_go = |ends: &[CornerId; 2]| ends.iter().any(|&end| self.corners[end].origin >= least);
        let short = self.loops.iter().flat_map(cyclic_pairs).filter(is_short).filter(may_go);
        let equal = first_equal_points(&places)
            .into_iter()
            .map(CornerId::from_u32)
            .zip(self.corners.ids())
            .filter(|(a, b)| a != b);
        short
            .map(|ends| (ends, reach(places[ends[0].index()])))
            .chain(equal.map(|(a, b)| ([a, b], 0.0)))
            .collect()
    }

    /// Makes pairs of corners one, if they are within their distance.
    pub fn merge(&mut self, pairs: &[([CornerId; 2], f64)]) {
        if pairs.is_empty() {
            return;
        }
        for &(ends, reach) in pairs {
            let mut ends = ends.map(|end| self.heir(end));
            ends.sort_unstable_by_key(|&end| (self.corners[end].origin, end));
            // It is the heirs that are measured, so that a chain of short edges does not shrink to a point.
            let gone = self.corners[ends[1]];
            if ends[0] != ends[1] && distance(self.corners[ends[0]].at, gone.at) <= reach {
                self.corners[ends[1]].heir = ends[0];
                let heir = &mut self.corners[ends[0]];
                heir.doubt = heir.doubt.max(gone.doubt).max(if heir.at == gone.at {
                    Doubt::Touched
                } else {
                    Doubt::Moved
                });
                heir.is_fixed |= gone.is_fixed;
            }
        }
        for corner in self.corners.ids() {
            self.corners[corner].heir = self.heir(corner);
        }
        self.rewrite(|_| true);
    }

    /// Ends all changes.
    pub fn mark_used(&mut self) {
        self.loops.items.iter().for_each(|&corner| self.corners[corner].is_used = true);
    }

    /// Writes the loops again with the heirs of the corners that are kept, less edges that run back at once.
    fn rewrite(&mut self, is_kept: impl Fn(CornerId) -> bool) {
        let mut loops = Lists::with_capacity(self.loops.len(), self.loops.items.len());
        for polygon in &mut self.polygons {
            let first = loops.len();
            for old in polygon.loops.clone() {
                push_loop(
                    &mut loops,
                    self.loops[old]
                        .iter()
                        .filter(|&&corner| is_kept(corner))
                        .map(|&corner| self.corners[corner].heir),
                );
            }
            polygon.loops = first..loops.len();
        }
        self.loops = loops;
    }

    /// The corners that only two polygons have, in one edge of both.
    fn straight_corners(&mut self, tolerance: f64) -> Vec<bool> {
        let mut counts = vec![0u8; self.corners.len()];
        self.loops
            .items
            .iter()
            .for_each(|corner| counts[corner.index()] = counts[corner.index()].saturating_add(1));
        let is_candidate = |(count, corner): (&u8, &Corner)| {
            *count == 2 && !corner.is_fixed && (self.drops_inputs || corner.origin != Origin::Input)
        };
        let mut is_straight: Vec<bool> = counts.iter().zip(self.corners.iter()).map(is_candidate).collect();
        if !is_straight.contains(&true) {
            return is_straight;
        }
        let corners = &self.corners;
        let lies_between = |ends: [CornerId; 2], middle: CornerId| {
            // Measured in one direction, so that both polygons agree.
            let (line @ [from, to], own) =
                ([ends[0].min(ends[1]), ends[0].max(ends[1])].map(|end| corners[end].at), &corners[middle]);
            let noise = 4.0 * f64::EPSILON * Extent::of(line).magnitude();
            along_segment(line, own.at, tolerance.max(noise)).is_some()
                && if tolerance == 0.0 && own.origin != Origin::Rounded {
                    View::of([from, own.at, to]).is_none()
                } else {
                    dot(unit(vector(from, own.at)), unit(vector(own.at, to))) > LEAST_STRAIGHTNESS
                }
        };
        for ring in self.loops.iter() {
            for (position, &corner) in ring.iter().enumerate() {
                let around = [ring.len() - 1, 1].map(|step| ring[(position + step) % ring.len()]);
                is_straight[corner.index()] = is_straight[corner.index()] && lies_between(around, corner);
            }
        }
        // A gentle curve is straight at each corner, but not as a whole.
        let mut ends = Vec::new();
        for ring in self.loops.iter() {
            let Some(start) = ring.iter().position(|corner| !is_straight[corner.index()]) else {
                ring.iter().for_each(|corner| is_straight[corner.index()] = false);
                continue;
            };
            let (at, mut from) = (|step: usize| ring[(start + step) % ring.len()], 0);
            for to in 1..=ring.len() {
                if is_straight[at(to).index()] {
                    continue;
                } else if !(from + 1..to).all(|step| lies_between([at(from), at(to)], at(step))) {
                    (from + 1..to).for_each(|step| is_straight[at(step).index()] = false);
                } else if from + 1 < to {
                    ends.push(at(from));
                }
                from = to;
            }
        }
        ends.into_iter().for_each(|end| self.corners[end].doubt = Doubt::Moved);
        is_straight
    }
}

/// The point that is written for one of the solid, and the doubt that this raises.
#[inline(always)]
fn written(tables: &Tables, point: PointId) -> (PointId, Doubt) {
    let Some(derived) = tables.derivation(point) else { return (point, Doubt::None) };
    let written = derived.home.map_or(point, |home| PointId::input(home.index()));
    (
        written,
        if derived.exact == [true; 3] && derived.at == tables.at(written) {
            Doubt::None
        } else {
            Doubt::Moved
        },
    )
}

fn origin(tables: &Tables, point: PointId) -> Origin {
    tables.derivation(point).map_or(Origin::Input, |derived| {
        if derived.exact == [true; 3] { Origin::Exact } else { Origin::Rounded }
    })
}

/// Adds a loop without repeated corners and spikes, if any of it is left.
fn push_loop(loops: &mut Lists<CornerId>, corners: impl Iterator<Item = CornerId>) {
    let start = loops.items.len();
    for corner in corners {
        match loops.items[start..] {
            [.., last] if last == corner => {}
            [.., before, _] if before == corner => _ = loops.items.pop(),
            _ => loops.items.push(corner),
        }
    }
    let mut ring = &loops.items[start..];
    loop {
        ring = match *ring {
            [first, .., last] if first == last => &ring[1..],
            [_, second, .., last] if second == last => &ring[1..],
            [first, .., before, _] if first == before => &ring[..ring.len() - 1],
            _ => break,
        };
    }
    if ring.len() < 3 {
        return loops.items.truncate(start);
    }
    if ring.len() < loops.items.len() - start {
        let ring = ring.to_vec();
        loops.items.splice(start.., ring);
    }
    loops.close();
}

/// Adds the loops that some edges form, once those that run against each other have cancelled.
pub(super) fn link(edges: &[[CornerId; 2]], loops: &mut Lists<CornerId>) -> Result<(), Error> {
    if edges.is_empty() {
        return Ok(());
    }
    let mut left = uncancelled(vec![edges.iter().map(|ends| ends.map(CornerId::to_u32)).collect()]);
    left.sort_unstable_by(|a, b| b.cmp(a));
    for ring in linked(&left, |&ends| ends).ok_or(Error::Internal("the edges of a face do not close"))?.iter()
    {
        loops.push(ring.iter().map(|&edge| CornerId::from_u32(left[edge as usize][0])));
    }
    Ok(())
}
