//! The round offset of OpenSCAD, whose arcs are coarse enough for the places of their corners to matter.

use std::f64::consts::{PI, TAU};

use polysect_geometry::{FillRule, Operation, Region, sin_cos_degrees};
use polysect_planar::Options;

use crate::error::{Error, within_limit};

/// A corner that turns its offset by less than this share of the distance gets no arc.
const LEAST_TURN: f64 = 1e-6;

/// How a region's corners are rounded, as the Clipper library does it: an arc goes on in equal steps from its start, and
/// its last edge takes what is left.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rounding {
    /// A negative one shrinks the region.
    pub distance: f64,
    /// Those of a whole circle.
    pub sides: usize,
    /// Whether an arc gets the nearest number of edges, as in OpenSCAD 2021.01, and not the next higher one.
    pub is_as_in_2021: bool,
}

impl Rounding {
    /// With the arcs of OpenSCAD's later versions.
    pub fn new(distance: f64, sides: usize) -> Self {
        Self { distance, sides, is_as_in_2021: false }
    }

    /// OpenSCAD turns the sides into an accuracy, and Clipper turns that back. The rounding on that way decides how many
    /// edges a right angle gets, so it is taken here too.
    fn whole_circle(&self) -> f64 {
        let radius = self.distance.abs();
        // OpenSCAD has the nearest float for the cosine of 30 degrees.
        let cos = if self.sides == 6 {
            0.75f64.sqrt()
        } else {
            sin_cos_degrees(180.0 / self.sides.max(3) as f64)[1]
        };
        let accuracy = radius * (1.0 - cos);
        // The first Clipper lets no arc stray by more than a quarter of its radius.
        let accuracy = if self.is_as_in_2021 { accuracy.min(0.25 * radius) } else { accuracy };
        PI / libm::acos(1.0 - accuracy / radius)
    }

    /// The offset of a valid region is what its shifted edges and their joins wind around.
    pub(crate) fn of(&self, region: &Region) -> Result<Region, Error> {
        let (sides, mut curves) = (self.whole_circle(), Region::new());
        let step = TAU / sides;
        for ring in region.rings() {
            let normal = |edge: usize| {
                let [from, to] = [edge, edge + 1].map(|corner| ring[corner % ring.len()]);
                let length = libm::hypot(to[0] - from[0], to[1] - from[1]);
                [(to[1] - from[1]) / length, (from[0] - to[0]) / length]
            };
            let mut curve = Vec::new();
            for (corner, &[x, y]) in ring.iter().enumerate() {
                let (before, after) = (normal(corner + ring.len() - 1), normal(corner));
                let shifted =
                    |[along_x, along_y]: [f64; 2]| [x + self.distance * along_x, y + self.distance * along_y];
                let sin = before[0] * after[1] - before[1] * after[0];
                let turn = libm::atan2(sin, before[0] * after[0] + before[1] * after[1]);
                curve.push(shifted(before));
                if turn.abs() < LEAST_TURN {
                    continue;
                } else if turn * self.distance < 0.0 {
                    curve.push([x, y]);
                } else {
                    let share = sides / TAU * turn.abs();
                    let edges = if self.is_as_in_2021 { share.round() } else { share.ceil() };
                    within_limit(edges + (curve.len() + curves.coordinates().len()) as f64)?;
                    curve.extend((1..edges as usize).map(|at| {
                        let (sin, cos) = libm::sincos(step.copysign(turn) * at as f64);
                        shifted([cos * before[0] - sin * before[1], sin * before[0] + cos * before[1]])
                    }));
                }
                curve.push(shifted(after));
            }
            curves.push_polygon(curve);
        }
        Ok(polysect_planar::boolean(
            Operation::Union,
            [&curves],
            &Options::default().with_fill(FillRule::Positive),
        )?)
    }
}
