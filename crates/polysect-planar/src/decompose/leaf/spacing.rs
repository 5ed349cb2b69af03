//! Tells whether a third edge passes so close to a crossing that rounding may move it across.

use polysect_predicates::clearance;
use polysect_spatial::Extent;

use super::contacts::{Crossing, Leaf};
use super::rows::{RowId, Rows};
use super::stops::Stop;
use crate::geometry::{Point, is_near};
use crate::rings::EdgeId;

/// Positions are sums of two rounded levels, so a gap between two may seem wider by up to so many grains.
const ROUNDING: f64 = 4.0;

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

    /// Whether it is clear from a crossing's neighbours on one of its edges that no third edge passes close to it.
    ///
    /// If one came within the clearance c, it would meet one of the two edges within 2c / sin θ of the
    /// crossing, where θ is the angle between those; or it would end in a near miss with one. The
    /// edges' own ends are about that far off, or the sine is given as zero and the reach is infinite.
    #[inline(always)]
    pub fn is_clear(
        &self,
        Leaf { window, .. }: Leaf,
        crossing: &Crossing,
        stops: &[Stop],
        own: usize,
    ) -> bool {
        let (at, reach) = (crossing.rounded.at, self.reach_of(crossing.sine));
        // A position counts the way on both axes.
        let least_gap = 2.0 * reach * self.grains_per_unit + ROUNDING;
        let is_inside =
            |axis: usize| (at[axis] - window.low[axis] > reach) & (window.high[axis] - at[axis] > reach);
        let is_far = |other: Option<&Stop>| {
            other.is_none_or(|other| f64::from(other.position.abs_diff(stops[own].position)) >= least_gap)
        };
        is_inside(0) & is_inside(1) & is_far(stops.get(own.wrapping_sub(1))) & is_far(stops.get(own + 1))
    }
}

/// The slow test, which looks at every edge whose box holds the point.
#[inline(never)]
pub(super) fn has_close_call(
    Leaf { rows, .. }: Leaf,
    at: Point,
    passes_through: impl Fn(EdgeId) -> bool,
    nearby: &mut Vec<RowId>,
) -> bool {
    rows.meeting(Extent::point(at), nearby);
    nearby.iter().map(|&row| &rows[row]).any(|row| {
        !passes_through(row.edge) && is_near(&row.line, at, clearance(Extent::of(row.line).magnitude()))
    })
}
