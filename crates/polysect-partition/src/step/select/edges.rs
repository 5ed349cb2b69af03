//! The edges that a result has in the facets that are cut: parts of their own, and the cuts.
//!
//! The result's winding number is a sum of products of the operands'. So each edge counts as often as a
//! linear function of the other solid's winding number says, and the edges close whatever those are.

use polysect_spatial::{DisjointSets, id};
use rustc_hash::FxHashMap;

use super::along::{self, Stop};
use super::windings::Windings;

use crate::Error;
use crate::pairs::{EdgeId, LocalFacetId};
use crate::step::cut::{Cut, Cuts, Hit, OverlapEdge};
use crate::store::*;

/// How often an operation keeps a part of one operand's boundary.
#[derive(Clone, Copy)]
pub(crate) struct Rule {
    /// Outside the other operand, and how that changes with each winding of it.
    pub outside: i32,
    pub slope: i32,
    /// Whether what is kept is turned over.
    pub flips: bool,
}

impl Rule {
    #[inline(always)]
    pub fn count(self, winding: i32) -> i32 {
        self.outside + self.slope * winding
    }
}

id! {
    /// A line on which edges of several facets may overlap.
    pub(super) struct SharedLineId;
}

/// The shared line of each edge that is on one.
pub(super) struct SharedLines(FxHashMap<u64, SharedLineId>);

impl SharedLines {
    pub fn new(cuts: &Cuts) -> Self {
        let (mut numbers, mut sets) =
            (FxHashMap::default(), DisjointSets::new(2 * cuts.found.collinear.len()));
        for (position, edges) in (0..).step_by(2).zip(&cuts.found.collinear) {
            let [a, b] = [0, 1].map(|end| {
                numbers
                    .entry(cuts.working.key(edges[end]))
                    .or_insert(SharedLineId::new(position + end))
                    .to_u32()
            });
            sets.unite(a, b);
        }
        numbers
            .values_mut()
            .for_each(|shared_line| *shared_line = SharedLineId::from_u32(sets.find(shared_line.to_u32())));
        Self(numbers)
    }
}

/// An edge of the result in a local facet.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub local: LocalFacetId,
    pub link: Link,
    pub shared_line: Option<SharedLineId>,
}

/// Collects pieces.
pub(super) struct Edges<'a> {
    pub tables: &'a Tables,
    pub cuts: &'a Cuts,
    pub lines: &'a SharedLines,
    /// The base's and the tool's.
    pub rules: [Rule; 2],
    pub pieces: Vec<Piece>,
    /// Points on a line, each with a change of some count.
    pub stops: Vec<Stop<i32>>,
}

impl Edges<'_> {
    #[inline(always)]
    fn rule(&self, local: LocalFacetId) -> Rule {
        self.rules[usize::from(self.cuts.working.facets[local].reference.is_tool)]
    }

    #[inline(always)]
    fn shared_line(&self, edge: EdgeId) -> Option<SharedLineId> {
        self.lines.0.get(&self.cuts.working.key(edge)).copied()
    }

    #[inline(always)]
    fn push(
        &mut self,
        local: LocalFacetId,
        [from, to]: [PointId; 2],
        carrier: Carrier,
        shared_line: Option<SharedLineId>,
        count: i32,
    ) {
        if from != to && count != 0 {
            let link = if (count < 0) == self.rule(local).flips {
                Link::straight(from, to, carrier)
            } else {
                Link::straight(to, from, carrier)
            };
            (0..count.abs()).for_each(|_| self.pieces.push(Piece { local, link, shared_line }));
        }
    }

    /// Calls `visit` on each part of an edge, with the winding number there; and gives that at its end.
    #[inline(always)]
    fn divide(
        &mut self,
        [start, end]: [PointId; 2],
        hits: &[Hit],
        mut winding: i32,
        mut visit: impl FnMut(&mut Self, [PointId; 2], i32),
    ) -> i32 {
        let mut stops = std::mem::take(&mut self.stops);
        stops.clear();
        stops.extend(hits.iter().filter_map(|hit| Some(Stop::new(hit.point?, hit.step))));
        if stops.len() > 1 {
            along::sort(self.tables, &mut stops, Some([start, end]));
        }
        let mut from = start;
        for same in stops.chunk_by(|a, b| a.point == b.point) {
            let step: i32 = same.iter().map(|stop| stop.value).sum();
            if step != 0 {
                visit(self, [from, same[0].point], winding);
                (from, winding) = (same[0].point, winding + step);
            }
        }
        visit(self, [from, end], winding);
        self.stops = stops;
        winding
    }

    /// Adds what is kept of a facet's own edges. `hits` are in their order.
    pub fn of_outline(
        &mut self,
        local: LocalFacetId,
        mut hits: &[Hit],
        windings: &Windings,
        window: &polysect_spatial::Extent<3>,
    ) {
        let (Cuts { working, coincident, .. }, rule, number) =
            (self.cuts, self.rule(local), self.tables.numbering());
        let coincidence = |corner: usize| {
            if coincident.is_empty() { None } else { coincident.get(number(working.corners[corner].point)) }
        };
        let positions = working.facets[local].positions();
        // Edges from `done` on have no hit and no coincident end, as far as is known, and have this winding number.
        let (mut done, mut winding) = (positions.start, None);
        working.visit_blocks(
            local,
            |block| block.meets(window),
            |edges| {
                let mut at_start = coincidence(edges.start);
                for corner in edges {
                    let (edge, coincident) = (EdgeId::new(corner), [at_start, coincidence(corner + 1)]);
                    at_start = coincident[1];
                    let count = hits.iter().take_while(|hit| hit.edge == edge).count();
                    if working.corners[corner].ends_loop()
                        || (count == 0 && coincident[0].is_none() && coincident[1].is_none())
                    {
                        continue;
                    }
                    let start = self.copy(local, done..corner, winding, windings);
                    let own = hits.split_off(..count).unwrap_or_default();
                    let (shared_line, carrier) = (
                        coincident[0].and(coincident[1]).and_then(|_| self.shared_line(edge)),
                        working.carrier(edge),
                    );
                    let ends = [0, 1].map(|end| {
                        coincident[end].map_or(working.ends(edge)[end], |coincidence| coincidence.point)
                    });
                    let start = start.unwrap_or_else(|| windings.at(working.ends(edge)[0]));
                    winding = Some(self.divide(ends, own, start, |edges, ends, winding| {
                        edges.push(local, ends, carrier, shared_line, rule.count(winding))
                    }));
                    done = corner + 1;
                }
            },
        );
        self.copy(local, done..positions.end, winding, windings);
    }

    /// Adds edges that nothing happens to, loop by loop. Gives the winding number after them, if the next
    /// edge continues a loop for which it is known.
    #[inline(always)]
    fn copy(
        &mut self,
        local: LocalFacetId,
        corners: std::ops::Range<usize>,
        mut winding: Option<i32>,
        windings: &Windings,
    ) -> Option<i32> {
        let (working, rule, mut start) = (&self.cuts.working, self.rule(local), corners.start);
        while start < corners.end {
            let end = (start..corners.end)
                .find(|&corner| working.corners[corner].ends_loop())
                .unwrap_or(corners.end);
            if start < end {
                let count =
                    rule.count(*winding.get_or_insert_with(|| windings.at(working.corners[start].point)));
                if count == 1 && !rule.flips {
                    let course = Course::Copied { start: start as u32, end: end as u32 };
                    let link =
                        Link { from: working.corners[start].point, to: working.corners[end].point, course };
                    self.pieces.push(Piece { local, link, shared_line: None });
                } else if count != 0 {
                    (start..end).map(EdgeId::new).for_each(|edge| {
                        self.push(local, working.ends(edge), working.carrier(edge), None, count)
                    });
                }
            }
            (winding, start) = (winding.filter(|_| end == corners.end), end + 1);
        }
        winding
    }

    /// Adds the cuts of two facets to both.
    pub fn of_cut(&mut self, cut: &Cut) -> Result<(), Error> {
        let Cuts { found, planes, .. } = self.cuts;
        let (base, tool) = (planes.known(cut.pair[0])?, planes.known(cut.pair[1])?);
        let (shared_line, slopes) =
            (cut.along.and_then(|edge| self.shared_line(edge)), self.rules.map(|rule| rule.slope));
        let mut stops = std::mem::take(&mut self.stops);
        stops.clear();
        stops.extend(
            found.hits_in(&cut.hits).iter().filter_map(|hit| Some(Stop::new(hit.point?, hit.begins))),
        );
        if stops.len() > 2 {
            along::sort(self.tables, &mut stops, None);
        }
        // The stops may be sorted against the direction of the cuts. The counts are then negative, and `push` reverses
        // an edge with a negative count, so the edges come out the same.
        let mut count = 0;
        for ends in stops.windows(2) {
            count += ends[0].value;
            self.push(
                cut.pair[0],
                [ends[0].point, ends[1].point],
                Carrier::Plane(tool.plane),
                shared_line,
                slopes[0] * count,
            );
            self.push(
                cut.pair[1],
                [ends[1].point, ends[0].point],
                Carrier::Plane(base.plane),
                shared_line,
                slopes[1] * count,
            );
        }
        self.stops = stops;
        Ok(())
    }

    /// Adds an edge of the overlap of two coplanar facets to them, or takes it away.
    pub fn of_overlap_edge(&mut self, overlap: &OverlapEdge) {
        let (Cuts { working, found, coincident, .. }, number) = (self.cuts, self.tables.numbering());
        let ends = working
            .ends(overlap.edge)
            .map(|end| coincident.get(number(end)).map_or(end, |coincidence| coincidence.point));
        let (carrier, shared_line) = (working.carrier(overlap.edge), self.shared_line(overlap.edge));
        self.divide(ends, found.hits_in(&overlap.hits), overlap.winding, |edges, ends, winding| {
            edges.push(overlap.own, ends, carrier, shared_line, overlap.gains[0] * winding);
            edges.push(overlap.other, ends, carrier, shared_line, overlap.gains[1] * winding);
        });
    }
}
