//! Finds the edges between coplanar triangles, and the sense of the surface on the way.

use polysect_predicates::{Plane, Sign};
use polysect_spatial::{Id, concat, filled, for_each_part, map_ranges};

use super::surface::{HalfEdge, Surface, TriangleId};
use crate::store::side_of_input;
use crate::vectors::{View, cross, dot, scaled, vector};

/// Triangles that are narrower than the tolerance are near any plane, so their normals must agree too.
const LEAST_COSINE: f64 = 0.999;
const TASK_SIZE: usize = 1 << 14;

/// A triangle's normal, scaled so that its parts sum to `UNIT`, and how far each part may be from that of
/// a flat neighbour. Comparing these spares nearly all edges of a scan a look at their corners.
#[derive(Clone, Copy, Default)]
struct Direction {
    normal: [i16; 3],
    slack: u16,
}

const UNIT: f64 = 32_000.0;

/// An edge whose triangles are coplanar.
#[derive(Clone, Copy)]
pub(super) struct Diagonal {
    pub triangles: [TriangleId; 2],
    pub is_exact: bool,
}

pub(super) struct Flats {
    pub diagonals: Vec<Diagonal>,
    /// The sign of the enclosed volume, or zero if floats cannot tell.
    pub sense: Sign,
}

impl Flats {
    /// `None` if a triangle has no area.
    pub fn new(
        surface: &Surface,
        tolerance: f64,
        may_join: impl Fn([TriangleId; 2]) -> bool + Sync,
    ) -> Option<Self> {
        let (count, scale) = (surface.triangles.len(), surface.extent.unit_scale());
        let mut directions = filled(Direction::default(), count);
        let lengths = (0..count).step_by(TASK_SIZE).map(|first| TASK_SIZE.min(count - first));
        let volumes = for_each_part(&mut directions, lengths, |task, directions| {
            measure(surface, task * TASK_SIZE, directions, scale, tolerance)
        });
        let volume: f64 = volumes.into_iter().sum::<Option<f64>>()?;
        // No coordinate is above 2 once it is scaled. This bounds the error of each term, and that of a sum
        // whose parts stay as small as those of a real surface do.
        let sense = if volume.abs() > 1e-12 * count as f64 { Sign::of(volume) } else { Sign::Zero };

        let diagonals = map_ranges(count, TASK_SIZE, |range| {
            let mut found = Vec::new();
            for half in HalfEdge::range(3 * range.start..3 * range.end) {
                let twin = surface.twin(half);
                let (own, other) = (directions[half.triangle().index()], directions[twin.triangle().index()]);
                let gap = |axis: usize| own.normal[axis].abs_diff(other.normal[axis]);
                let is_candidate = gap(0).max(gap(1)).max(gap(2)) <= own.slack.saturating_add(other.slack);
                if is_candidate & (half < twin) && may_join([half.triangle(), twin.triangle()]) {
                    found.extend(diagonal(surface, [half, twin], scale, tolerance));
                }
            }
            found
        });
        Some(Self { diagonals: concat(diagonals), sense })
    }
}

#[inline(always)]
fn arm(from: [f64; 3], to: [f64; 3], scale: f64) -> [f64; 3] {
    scaled(vector(from, to), scale)
}

/// Fills in the directions of the triangles from `first` on, and gives six times the volume of their cone.
fn measure(
    surface: &Surface,
    first: usize,
    directions: &mut [Direction],
    scale: f64,
    tolerance: f64,
) -> Option<f64> {
    let (apex, mut volume) = (surface.extent.centre(), 0.0);
    let sum = |[x, y, z]: [f64; 3]| x.abs() + y.abs() + z.abs();
    for (position, direction) in directions.iter_mut().enumerate() {
        let corners @ [a, b, c] = surface.corners(TriangleId::new(first + position));
        let (u, v) = (arm(a, b, scale), arm(a, c, scale));
        let (normal, size) = (cross(u, v), sum(u) + sum(v));
        volume += dot(normal, arm(apex, a, scale));
        if sum(normal) <= 1e-13 * size * size + 1e-140 {
            View::of(corners)?;
            direction.slack = u16::MAX;
            continue;
        }
        // A corner that moves by the tolerance turns it by that over its width. Scaling by the sum, and
        // rounding, add less than the factor and the last term allow.
        let factor = UNIT / sum(normal);
        let slack = 8.0 * (tolerance * scale + f64::EPSILON * size) * size * factor + 2.0;
        *direction = Direction {
            normal: [(normal[0] * factor) as i16, (normal[1] * factor) as i16, (normal[2] * factor) as i16],
            slack: slack as u16,
        };
    }
    Some(volume)
}

fn diagonal(surface: &Surface, halves: [HalfEdge; 2], scale: f64, tolerance: f64) -> Option<Diagonal> {
    let triangles = [halves[0].triangle(), halves[1].triangle()];
    let (own, other, apex) =
        (surface.corners(triangles[0]), surface.corners(triangles[1]), surface.apex(halves[1]));
    let measures = |[a, b, c]: [[f64; 3]; 3]| {
        let (u, v) = (arm(a, b, scale), arm(a, c, scale));
        let (normal, size) = (cross(u, v), dot(u, u) + dot(v, v));
        (normal, dot(normal, normal), size * size)
    };
    let ((normal, area, size), (theirs, their_area, their_size)) = (measures(own), measures(other));
    let agreement = dot(normal, theirs);
    let agree = agreement > 0.0 && agreement * agreement > LEAST_COSINE * area * their_area;
    if side_of_input(&own, apex).is_zero() {
        let is_clear = agree && area > 1e-20 * size && their_area > 1e-20 * their_size;
        let is_unfolded = || {
            View::of(own)
                .is_some_and(|view| Plane::Through(other).facing(view.axis).is_positive() == view.positive)
        };
        return (is_clear || is_unfolded()).then_some(Diagonal { triangles, is_exact: true });
    }
    let (height, reach) = (dot(normal, arm(own[0], apex, scale)), tolerance * scale);
    (agree && height * height < reach * reach * area.max(their_area))
        .then_some(Diagonal { triangles, is_exact: false })
}
