//! Stage one: a point inside all half-spaces, a plane that holds all that they share, or nothing.

use polysect_predicates::HalfSpace;
use polysect_spatial::map_ranges;

use super::System;
use super::program::Program;
use crate::body::Ball;
use crate::field::{Exact, Field, advanced, nearest};
use crate::gap::{Cloud, plane};

/// A ball this large against the common box is good enough to dualise about: the duals then lie
/// within a hundred units, where the float filter of the hull seldom fails.
const ROOMY: f64 = 0.01;

pub(crate) enum Common {
    Nothing,
    /// The intersection lies in this half-space's plane, and may be empty.
    Within(HalfSpace),
    /// The intersection has an inside.
    Around(Ball),
}

impl System<'_> {
    pub fn common(&self) -> Common {
        let (extent, origin) = (&self.extent, self.extent.centre());
        if extent.is_empty() {
            return Common::Nothing;
        }
        if let Some(axis) = (0..3).rev().find(|&axis| extent.low[axis] == extent.high[axis]) {
            return Common::Within(HalfSpace::up_to(axis, extent.low[axis]));
        }
        if let Some(flat) = self.bodies.iter().find(|body| body.dimension().is_some_and(|found| found < 3)) {
            return Common::Within(flat.planes[0]);
        }
        let guess = self.ball_about(origin);
        if guess.radius * self.scale > ROOMY {
            return Common::Around(guess);
        }
        if matches!(*self.bodies, [a, b] if plane::quickly(&[a, b].map(Cloud::of_body)).is_ok()) {
            return Common::Nothing;
        }

        let program = Program::new(self, origin);
        let rough = program.solve::<f64>(&[]);
        if rough.depth() > 0.0 {
            let ball = self.ball_about(advanced(&origin, &(1.0 / self.scale), &rough.point()));
            if ball.radius > 0.0 {
                return Common::Around(ball);
            }
        }
        let exact = program.solve::<Exact>(&rough.basis);
        if exact.depth() > Exact::ZERO {
            let centre = advanced(&origin.map(Exact::of), &Exact::of(1.0 / self.scale), &exact.point());
            Common::Around(self.ball_about(nearest(&centre)))
        } else if exact.depth() == Exact::ZERO {
            Common::Within(program.half_space(exact.binding()))
        } else {
            Common::Nothing
        }
    }

    /// A ball that is certainly inside all half-spaces.
    fn ball_about(&self, centre: [f64; 3]) -> Ball {
        let depths = map_ranges(self.len(), 1 << 11, |range| {
            let mut least = f64::MAX;
            for (body, positions) in self.range(range) {
                for position in positions {
                    let estimate = body.half_space(position).estimate(centre, self.scale);
                    let height = if estimate.height > 1e300 { 1e300 } else { estimate.height };
                    let depth = height - estimate.error * (1.0 + height);
                    if depth <= 0.0 || depth.is_nan() {
                        return 0.0;
                    }
                    least = if depth < least { depth } else { least };
                }
            }
            least
        });
        let depth = depths.into_iter().fold(f64::MAX, f64::min);
        Ball { centre, radius: if centre.iter().all(|x| x.is_finite()) { depth / self.scale } else { 0.0 } }
    }
}
