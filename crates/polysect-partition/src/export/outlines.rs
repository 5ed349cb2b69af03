//! The loops of the facets that are not copied, with only the corners that their shape needs.

use std::ops::Range;

use polysect_predicates::epsilon::{along_segment, distance};
use polysect_predicates::vectors::{area_normal, dot, unit, vector};
use polysect_spatial::{
    Extent, IdVec, Lists, Renumbering, cyclic_pairs, first_equal_points, linked, uncancelled,
};

use super::floats::Floats;
use super::rounded::{InspectReason, VertexKind};
use super::vertices::{OutputVertex, OutputVertexId, Vertices};
use crate::Error;
use crate::store::{Facet, Labels, PointId, Tables};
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
    pub corners: IdVec<OutputVertexId, OutputVertex>,
    pub polygons: Vec<Polygon>,
    pub loops: Lists<OutputVertexId>,
    /// Whether an input vertex may go if it only divides an edge.
    drops_inputs: bool,
}

impl Outlines {
    /// Each facet comes with whether it has touched another. Nearly coplanar ones of one origin become one polygon.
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
                .input_meshes
                .segments()
                .flatten()
                .all(|input_mesh| !matches!(input_mesh.labels, Labels::Distinct)),
        };
        let group = |entry: &(Facet, bool)| entry.0.is_nearly_coplanar().then(|| entry.0.origin());
        if facets.iter().any(|entry| entry.0.is_nearly_coplanar()) {
            facets.sort_by_key(group);
        }
        let (mut ids, number, mut edges) =
            (Renumbering::new(tables.point_count(), weight), tables.numbering(), Vec::new());
        for group in facets.chunk_by(|a, b| group(a).is_some() && group(a) == group(b)) {
            let first = own.loops.len();
            edges.clear();
            for &(facet, is_touched) in group {
                tables.with_corners(facet, |corners| {
                    let mut before = None;
                    for corner in corners {
                        let id = OutputVertexId::new(match ids.get(number(corner.point)) {
                            Some(known) => known,
                            None => own.add_corner(tables, corner.point, &mut ids, vertices),
                        });
                        if is_touched || group.len() > 1 {
                            own.corners[id].reason = own.corners[id].reason.max(InspectReason::Touched);
                        }
                        match (group.len(), corner.ends_loop()) {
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
            let (facet, is_touched) =
                (group[1..].iter().fold(group[0].0, larger), group[0].1 || group.len() > 1);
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
        let ((point, reason), number, next) =
            (written(tables, exact), tables.numbering(), self.corners.next_id());
        let id = OutputVertexId::new(ids.get_or_insert(number(point), || next.index()));
        if id == next {
            let (at, kind, is_fixed) = (tables.at(point), kind(tables, point), vertices.is_marked(point));
            self.corners.push(OutputVertex {
                point,
                at,
                kind,
                reason,
                is_fixed,
                is_used: false,
                merged_into: id,
            });
        }
        self.corners[id].reason = self.corners[id].reason.max(reason);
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

    fn survivor(&mut self, mut corner: OutputVertexId) -> OutputVertexId {
        while self.corners[corner].merged_into != corner {
            let kept = self.corners[self.corners[corner].merged_into].merged_into;
            (self.corners[corner].merged_into, corner) = (kept, kept);
        }
        corner
    }

    /// The ends of short edges, and corners with equal floats, each with the distance that it is within.
    fn near_corners(&self, tolerance: f64, floats: Floats) -> Vec<([OutputVertexId; 2], f64)> {
        let reach = |at: [f64; 3]| tolerance.max(NOISE * floats.ulp(Extent::point(at).magnitude()));
        let places = Vec::from_iter(self.corners.iter().map(|corner| corner.at));
        let widest = tolerance.max(NOISE * floats.ulp(Extent::of(places.iter().copied()).magnitude()));
        let is_short = |&[a, b]: &[OutputVertexId; 2]| {
            let [x, y, z] = vector(places[a.index()], places[b.index()]);
            (x.abs() <= widest) & (y.abs() <= widest) & (z.abs() <= widest)
        };
        // Input vertices stay; and without a tolerance, so does all that is exact.
        let least = if tolerance > 0.0 { VertexKind::Exact } else { VertexKind::Rounded };
        let may_go = |ends: &[OutputVertexId; 2]| ends.iter().any(|&end| self.corners[end].kind >= least);
        let short = self.loops.iter().flat_map(cyclic_pairs).filter(is_short).filter(may_go);
        let equal = first_equal_points(&places)
            .into_iter()
            .map(OutputVertexId::from_u32)
            .zip(self.corners.ids())
            .filter(|(a, b)| a != b);
        short
            .map(|ends| (ends, reach(places[ends[0].index()])))
            .chain(equal.map(|(a, b)| ([a, b], 0.0)))
            .collect()
    }

    /// Makes pairs of corners one, if they are within their distance.
    pub fn merge(&mut self, pairs: &[([OutputVertexId; 2], f64)]) {
        if pairs.is_empty() {
            return;
        }
        for &(ends, reach) in pairs {
            let mut ends = ends.map(|end| self.survivor(end));
            ends.sort_unstable_by_key(|&end| (self.corners[end].kind, end));
            // It is the survivors that are measured, so that a chain of short edges does not shrink to a point.
            let gone = self.corners[ends[1]];
            if ends[0] != ends[1] && distance(self.corners[ends[0]].at, gone.at) <= reach {
                self.corners[ends[1]].merged_into = ends[0];
                let kept = &mut self.corners[ends[0]];
                kept.reason = kept.reason.max(gone.reason).max(if kept.at == gone.at {
                    InspectReason::Touched
                } else {
                    InspectReason::Moved
                });
                kept.is_fixed |= gone.is_fixed;
            }
        }
        for corner in self.corners.ids() {
            self.corners[corner].merged_into = self.survivor(corner);
        }
        self.rewrite(|_| true);
    }

    /// More than any corner has moved by merging into another.
    pub fn drift(&self) -> f64 {
        let moved = |corner: &OutputVertex| distance(corner.at, self.corners[corner.merged_into].at);
        2.0 * self
            .corners
            .entries()
            .filter(|(id, own)| own.merged_into != *id)
            .map(|it| moved(it.1))
            .fold(0.0, f64::max)
    }

    /// Ends all changes.
    pub fn mark_used(&mut self) {
        self.loops.items.iter().for_each(|&corner| self.corners[corner].is_used = true);
    }

    /// Writes the loops again with the survivors of the corners that are kept, less edges that run back at once.
    fn rewrite(&mut self, is_kept: impl Fn(OutputVertexId) -> bool) {
        let mut loops = Lists::with_capacity(self.loops.len(), self.loops.items.len());
        for polygon in &mut self.polygons {
            let first = loops.len();
            for old in polygon.loops.clone() {
                push_loop(
                    &mut loops,
                    self.loops[old]
                        .iter()
                        .filter(|&&corner| is_kept(corner))
                        .map(|&corner| self.corners[corner].merged_into),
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
        let is_candidate = |(count, corner): (&u8, &OutputVertex)| {
            *count == 2 && !corner.is_fixed && (self.drops_inputs || corner.kind != VertexKind::Input)
        };
        let mut is_straight: Vec<bool> = counts.iter().zip(self.corners.iter()).map(is_candidate).collect();
        if !is_straight.contains(&true) {
            return is_straight;
        }
        let corners = &self.corners;
        let lies_between = |ends: [OutputVertexId; 2], middle: OutputVertexId| {
            // Measured in one direction, so that both polygons agree.
            let (line @ [from, to], own) =
                ([ends[0].min(ends[1]), ends[0].max(ends[1])].map(|end| corners[end].at), &corners[middle]);
            let noise = 4.0 * f64::EPSILON * Extent::of(line).magnitude();
            along_segment(line, own.at, tolerance.max(noise)).is_some()
                && if tolerance == 0.0 && own.kind != VertexKind::Rounded {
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
        ends.into_iter().for_each(|end| self.corners[end].reason = InspectReason::Moved);
        is_straight
    }
}

/// The point that is written for one of the solid, and the reason that this gives to inspect it.
#[inline(always)]
fn written(tables: &Tables, point: PointId) -> (PointId, InspectReason) {
    let Some(derived) = tables.derivation(point) else { return (point, InspectReason::None) };
    let written = derived.home.map_or(point, |home| PointId::input(home.index()));
    (
        written,
        if derived.exact == [true; 3] && derived.at == tables.at(written) {
            InspectReason::None
        } else {
            InspectReason::Moved
        },
    )
}

fn kind(tables: &Tables, point: PointId) -> VertexKind {
    tables.derivation(point).map_or(VertexKind::Input, |derived| {
        if derived.exact == [true; 3] { VertexKind::Exact } else { VertexKind::Rounded }
    })
}

/// Adds a loop without repeated corners and spikes, if any of it is left.
fn push_loop(loops: &mut Lists<OutputVertexId>, corners: impl Iterator<Item = OutputVertexId>) {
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
pub(super) fn link(edges: &[[OutputVertexId; 2]], loops: &mut Lists<OutputVertexId>) -> Result<(), Error> {
    if edges.is_empty() {
        return Ok(());
    }
    let mut left = uncancelled(vec![edges.iter().map(|ends| ends.map(OutputVertexId::to_u32)).collect()]);
    left.sort_unstable_by(|a, b| b.cmp(a));
    for ring in linked(&left, |&ends| ends).ok_or(Error::Internal("the edges of a face do not close"))?.iter()
    {
        loops.push(ring.iter().map(|&edge| OutputVertexId::from_u32(left[edge as usize][0])));
    }
    Ok(())
}
