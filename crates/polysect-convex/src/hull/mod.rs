//! Convex hulls of points.

mod chain;
mod filter;
mod incremental;

use polysect_predicates::{Estimate, Plane, Sign, orient3d};
use polysect_spatial::{Extent, compare_points, concat, map_ranges, tabulate};

use self::chain::outline;
pub(crate) use self::filter::Site;
pub(crate) use self::incremental::{Geometry, surface};
use crate::body::{Ball, Body};
use crate::field::{dot, minus, times};

/// Hulls or bodies of fewer points than this, in all, are built before a thread wakes.
pub(crate) const WORTH_A_THREAD: usize = 2048;
/// From this many points on, it pays to look at a sample first.
const MANY: usize = 2048;

impl Geometry for [[f64; 3]] {
    fn are_equal(&self, [a, b]: [u32; 2]) -> bool {
        self[a as usize] == self[b as usize]
    }

    fn are_collinear(&self, ids: [u32; 3]) -> bool {
        let plane = Plane::Through(ids.map(|id| self[id as usize]));
        (0..3).all(|axis| plane.facing(axis).is_zero())
    }

    fn orient(&self, ids: [u32; 4]) -> Sign {
        let [a, b, c, d] = ids.map(|id| self[id as usize]);
        orient3d(a, b, c, d)
    }
}

/// The corners of the hull of finite points in the plane, counter-clockwise.
pub(crate) fn corners(points: &[[f64; 2]]) -> Vec<[f64; 2]> {
    outline(points).into_iter().map(|id| points[id as usize]).collect()
}

/// The hull of finite points.
pub(crate) fn of(points: &[[f64; 3]]) -> Body {
    let scale = Extent::of(points.iter().copied()).unit_scale();
    let core = core(points, scale);
    let sites = concat(map_ranges(points.len(), 1 << 15, |range| {
        let is_outer = |&id: &usize| {
            let arm = times(&minus(&points[id], &core.centre), &scale);
            dot(&arm, &arm) >= core.radius * core.radius
        };
        range.filter(is_outer).map(|id| Site::new(id as u32, times(&points[id], &scale), 0.0)).collect()
    }));
    match surface(points, sites) {
        Ok(surface) => Body::solid(points, surface.into_faces(points.len())),
        Err(spanning) => flat(points, &spanning),
    }
}

/// A ball strictly inside the hull of a sample, with its radius scaled. No point in it is a vertex.
fn core(points: &[[f64; 3]], scale: f64) -> Ball {
    if points.len() < MANY {
        return Ball::default();
    }
    let sample = of(&points.iter().step_by(points.len().isqrt() / 2).copied().collect::<Vec<_>>());
    let centre = sample.extent.centre();
    let distance = |face: usize| {
        let Estimate { normal, height, error, .. } = sample.half_space(face).estimate(centre, scale);
        (height - error * (1.0 + height.abs())) / (dot(&normal, &normal).sqrt() + error)
    };
    let least = (0..sample.faces.len()).map(distance).reduce(f64::min).filter(|&least| least > 1e-100);
    Ball { centre, radius: 0.999_999 * least.unwrap_or(0.0) }
}

/// The hull of points that lie in the plane, line or point of the `spanning` ones.
fn flat(points: &[[f64; 3]], spanning: &[u32]) -> Body {
    let &[a, b, c] = spanning else {
        let all = || points.iter().copied();
        let ends = [all().min_by(compare_points), all().max_by(compare_points)];
        return Body::flat(ends.into_iter().flatten().take(spanning.len()).collect(), 2);
    };
    let plane = Plane::Through([a, b, c].map(|id| points[id as usize]));
    let axis = (0..3).find(|&axis| !plane.facing(axis).is_zero()).unwrap_or(2);
    let shadows = tabulate(points.len(), |id| [points[id][(axis + 1) % 3], points[id][(axis + 2) % 3]]);
    Body::flat(outline(&shadows).into_iter().map(|id| points[id as usize]).collect(), axis)
}
