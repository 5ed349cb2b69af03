//! Tells whether a third edge passes so close to a crossing that rounding may move it across.

use polysect_predicates::clearance;
use polysect_spatial::Extent;

use super::contacts::{Crossing, Leaf};
use super::graph::{Graph, StopId};
use super::rows::{RowId, Rows};
use crate::geometry::{Point, is_near};
use crate::rings::EdgeId;

/// Positions are truncated, so a gap between two may seem wider by up to so many grains.
const TRUNCATION: u32 = 3;

/// A sine that few crossings are below, and whose reach is still far less than most gaps.
const WIDE: f32 = 1.0 / 64.0;

/// A leaf's measures for the quick test.
#[derive(Clone, Copy)]
pub(super) struct Spacing {
    twice_clearance: f64,
    grains_per_unit: f64,
}

impl Spacing {
    pub fn of(rows: &Rows) -> Self {
        Self { twice_clearance: 2.0 * clearance(rows.magnitude), grains_per_unit: rows.grains_per_unit() }
    }

    /// No less than 2c / sin θ. Most angles are wide, and are spared the division.
    #[inline(always)]
    fn reach_of(&self, sine: f32) -> f64 {
        if sine > WIDE {
            self.twice_clearance * f64::from(1.0 / WIDE)
        } else {
            self.twice_clearance / f64::from(sine)
        }
    }

    /// Whether it is clear from a crossing's neighbours that no third edge passes close to it.
    ///
    /// If one came within the clearance c, it would meet one of the two edges within 2c / sin θ of the
    /// crossing, where θ is the angle between those; or it would end in a near miss with one.
    #[inline(always)]
    pub fn is_clear(&self, leaf: Leaf, graph: &Graph, crossing: &Crossing, own: [StopId; 2]) -> bool {
        let (Leaf { rings, rows, window }, stops) = (leaf, &*graph.stops);
        let (at, reach) = (crossing.rounded.at, self.reach_of(crossing.sine));
        let least_gap = u64::from(((reach * self.grains_per_unit) as u32).saturating_add(TRUNCATION));
        let is_apart = |end: Point| ((end[0] - at[0]).abs() > reach) | ((end[1] - at[1]).abs() > reach);
        let is_inside =
            |axis: usize| (at[axis] - window.low[axis] > reach) & (window.high[axis] - at[axis] > reach);
        let mut is_clear = is_inside(0) & is_inside(1);
        for number in own.map(StopId::index) {
            let (stop, [start, end]) = (stops[number], *rings.line(rows.edge(stops[number].row)));
            is_clear &= is_apart(start) & is_apart(end);
            for other in [stops.get(number.wrapping_sub(1)), stops.get(number + 1)].into_iter().flatten() {
                is_clear &= other.key().abs_diff(stop.key()) >= least_gap;
            }
        }
        is_clear
    }
}

/// The slow test, which looks at every edge whose box holds the point.
pub(super) fn has_close_call(
    Leaf { rings, rows, .. }: Leaf,
    at: Point,
    passes_through: impl Fn(EdgeId) -> bool,
    nearby: &mut Vec<RowId>,
) -> bool {
    rows.meeting(Extent::point(at), nearby);
    nearby.iter().map(|&row| rows.edge(row)).any(|edge| {
        !passes_through(edge)
            && is_near(rings.line(edge), at, clearance(Extent::of(*rings.line(edge)).magnitude()))
    })
}
