//! The overlap of two coplanar facets, where the perturbation alone does not settle it.
//!
//! Where two solids touch over an area, the perturbation either pushes them together or leaves a gap without
//! width. Both sides of such a gap are taken away again. Where it picks one of two facets that a result
//! could keep, and they differ in their labels, the overlap goes to the one that has precedence.
//!
//! An overlap is bounded by each facet's edges, as far as they are within the other facet.

use std::cmp::Ordering;

use polysect_predicates::Plane;
use polysect_spatial::Extent;

use super::flat::Projection;
use super::found::{Hit, Intersections, OverlapEdge};
use crate::pairs::{EdgeId, LocalFacetId, WorkingSet};
use crate::store::Tables;
use crate::view::View;

/// Which coplanar facets an operation keeps back to back.
#[derive(Clone, Copy)]
pub(crate) struct CoplanarRule {
    /// Whether they point the same way in the operands.
    face_alike: bool,
    /// Whether the perturbation has taken the tool to the front of the base's facet.
    is_perturbed_forwards: bool,
    base_is_first: bool,
}

impl CoplanarRule {
    pub fn new(face_alike: bool, is_perturbed_forwards: bool) -> Self {
        Self { face_alike, is_perturbed_forwards, base_is_first: true }
    }

    /// The same, if the second operand is the base.
    pub fn swapped(self) -> Self {
        Self {
            is_perturbed_forwards: self.is_perturbed_forwards != self.face_alike,
            base_is_first: !self.base_is_first,
            ..self
        }
    }

    /// How often the base's facet and the tool's gain the overlap, unless that is never.
    fn gains(
        self,
        tables: &Tables,
        working: &WorkingSet,
        pair: [LocalFacetId; 2],
        face_alike: bool,
    ) -> Option<[i32; 2]> {
        let is_tool_kept = working.perturbation(tables, pair[0]).is_positive() == self.is_perturbed_forwards;
        if face_alike == self.face_alike {
            return is_tool_kept.then_some([-1; 2]);
        }
        let [base, tool] = pair.map(|local| working.facets[local].facet);
        if tables.may_join(base, tool) {
            return None;
        }
        // A tool that only touches a face does not paint it.
        let order =
            if self.face_alike { Ordering::Equal } else { tables.operand(base).cmp(&tables.operand(tool)) };
        let base_wins = order.is_lt() || (order.is_eq() && self.base_is_first);
        (base_wins == is_tool_kept).then_some(if base_wins { [1, -1] } else { [-1, 1] })
    }
}

pub(super) fn overlap(
    tables: &Tables,
    working: &WorkingSet,
    pair: [LocalFacetId; 2],
    rule: CoplanarRule,
    found: &mut Intersections,
) {
    let spans = pair.map(|local| tables.support(working.facets[local].facet));
    let Some(view) = View::of(spans[0]) else { return };
    let is_upwards = [view.positive, Plane::Through(spans[1]).facing(view.axis).is_positive()];
    let face_alike = is_upwards[0] == is_upwards[1];
    let Some(gains) = rule.gains(tables, working, pair, face_alike) else { return };
    let projection = Projection { tables, working, axis: view.axis, is_coplanar: true };
    for side in 0..2 {
        let (own, other, sense) = (pair[side], pair[1 - side], if is_upwards[1 - side] { 1 } else { -1 });
        let window = working.facets[other].extent;
        // The last edge, and the winding number at its end.
        let mut last: Option<(EdgeId, i32)> = None;
        working.visit_edges(own, &window, |edge| {
            let (ends, start) = (working.ends(edge), found.hits.len());
            let winding = match last {
                Some((before, winding)) if before.index() + 1 == edge.index() => winding,
                _ if window.holds(working.line(edge)[0]) => sense * projection.winding(other, ends[0]),
                _ => 0,
            };
            working.visit_edges(other, &Extent::of(working.line(edge)), |through| {
                let own_sides = ends.map(|end| projection.is_left(through, end, side == 1));
                if own_sides[0].1
                    && own_sides[1].1
                    && [edge, through].iter().all(|&edge| working.has_length(tables, edge))
                {
                    found.collinear.push([edge, through]);
                }
                if own_sides[0].0 == own_sides[1].0 {
                    return;
                }
                let their_ends = working.ends(through);
                let their_sides = their_ends.map(|end| projection.is_left(edge, end, side == 0));
                if their_sides[0].0 != their_sides[1].0 {
                    let ties = own_sides.iter().zip(ends).chain(their_sides.iter().zip(their_ends));
                    let point = ties.filter(|(side, _)| side.1).map(|(_, end)| end).next();
                    let step = if own_sides[1].0 { sense } else { -sense };
                    found.hits.push(Hit {
                        edge,
                        own,
                        other,
                        through: Some(through),
                        step,
                        begins: 0,
                        point,
                        is_degenerate: true,
                    });
                }
            });
            last = Some((edge, winding + found.hits[start..].iter().map(|hit| hit.step).sum::<i32>()));
            if winding != 0 || found.hits.len() > start {
                let gains = [gains[side], if face_alike { gains[1 - side] } else { -gains[1 - side] }];
                found.overlap_edges.push(OverlapEdge {
                    edge,
                    own,
                    other,
                    gains,
                    winding,
                    hits: start as u32..found.hits.len() as u32,
                });
                found.collinear.push([edge; 2]);
                found
                    .contacts
                    .extend((0..2).filter(|&end| window.holds(working.line(edge)[end])).map(|end| ends[end]));
            }
        });
    }
}
