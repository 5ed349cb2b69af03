//! What one pass over the normals of a closed surface tells.

use polysect_predicates::batch::{LANES, Triangles};
use polysect_predicates::filter::{Cone, TriangleFilter};
use polysect_predicates::vectors::{dot, norm1};
use polysect_predicates::{Sign, orient2d};
use polysect_spatial::{filled, for_each_part, ones};

use super::surface::{Surface, TriangleId};
use crate::view::View;

const TASK_SIZE: usize = 1 << 13;
/// Weights for the parts of a normal. They sum to one, and favour no symmetric shape.
const WEIGHTS: [f64; 3] = [0.532_089, 0.305_407, 0.162_504];

/// A number that a triangle's normal gives, and how far it may be from that of a flat neighbour. Comparing
/// these spares nearly all edges of a scan a look at their corners.
#[derive(Clone, Copy, Default)]
pub(super) struct Direction {
    key: f32,
    slack: f32,
}

impl Direction {
    #[inline(always)]
    pub fn may_match(self, other: Self) -> bool {
        (self.key - other.key).abs() <= self.slack + other.slack
    }
}

pub(super) struct Normals {
    pub directions: Vec<Direction>,
    /// The sign of the enclosed volume, or zero if floats cannot tell.
    pub sense: Sign,
    /// Whether some point sees every triangle from behind, and a ray from it leaves through just one. The
    /// surface then covers the sphere around that point once, so it is simple and faces outwards. That proves
    /// most primitives simple.
    pub is_star_shaped: bool,
}

/// Where the triangles are seen from, and at which scale.
struct Viewpoint {
    centre: [f64; 3],
    scale: f64,
    tolerance: f64,
}

/// What some triangles add up to.
#[derive(Default)]
struct Totals {
    cone: Cone,
    /// Whether one is not clearly seen from behind.
    is_any_hidden: bool,
    /// How many the ray along x may leave through. It is only counted while none is hidden.
    exits: usize,
}

impl Normals {
    /// `None` if a triangle has no area.
    pub fn new(surface: &Surface, tolerance: f64) -> Option<Self> {
        let count = surface.triangles.len();
        let view = Viewpoint { centre: centre(surface), scale: surface.extent.unit_scale(), tolerance };
        let mut directions = filled(Direction::default(), count);
        let lengths = (0..count).step_by(TASK_SIZE).map(|first| TASK_SIZE.min(count - first));
        let parts = for_each_part(&mut directions, lengths, |task, directions| {
            measure(surface, task * TASK_SIZE, directions, &view)
        });
        let parts: Vec<Totals> = parts.into_iter().collect::<Option<_>>()?;
        let cone = parts.iter().fold(Cone::default(), |cone, part| cone.joined(part.cone));
        // Cones are joined within a lane, then across the lanes, and then across the tasks.
        let sense = cone.sign(TASK_SIZE.min(count).div_ceil(LANES) + LANES + parts.len());
        let is_star_shaped = !parts.iter().any(|part| part.is_any_hidden)
            && parts.iter().map(|part| part.exits).sum::<usize>() == 1;
        Some(Self { directions, sense, is_star_shaped })
    }
}

fn centre(surface: &Surface) -> [f64; 3] {
    // Off the middle, so that the ray misses the edges of symmetric shapes.
    const OFFSET: [f64; 3] = [0.000_731, 0.000_419, 0.000_277];
    let sample = surface.points.iter().step_by(surface.points.len() / 256 + 1);
    let (share, size) = (1.0 / sample.len() as f64, surface.extent.half_size());
    let thinnest = size[0].min(size[1]).min(size[2]);
    let mean = sample.fold([0.0; 3], |sum, point| [0, 1, 2].map(|axis| sum[axis] + share * point[axis]));
    [0, 1, 2].map(|axis| (mean[axis] + OFFSET[axis] * thinnest).clamp(-f64::MAX, f64::MAX))
}

polysect_predicates::simd! {
    /// Fills in the directions of the triangles from `first` on.
    fn measure(surface: &Surface, first: usize, directions: &mut [Direction], view: &Viewpoint) -> Option<Totals> {
        let (&Viewpoint { centre, scale, tolerance }, mut totals) = (view, Totals::default());
        let mut corners = Triangles::default();
        let (mut volumes, mut terms) = ([0.0; LANES], [0.0; LANES]);
        for (start, directions) in (first..).step_by(LANES).zip(directions.chunks_mut(LANES)) {
            for (lane, triangle) in (0..LANES).zip(&surface.triangles[start..start + directions.len()]) {
                for (corner, &vertex) in corners.iter_mut().zip(triangle) {
                    [corner[0][lane], corner[1][lane], corner[2][lane]] = surface.points[vertex as usize];
                }
            }
            // No lane's bit is the lowest, which the compiler would treat apart and not vectorise.
            let (mut thin, mut hidden, mut passed) = (0u64, 0u64, 0u64);
            let (mut keys, mut slacks) = ([0.0; LANES], [0.0; LANES]);
            for lane in 0..LANES {
                let corner = |corner: usize| [corners[corner][0][lane], corners[corner][1][lane], corners[corner][2][lane]];
                let (a, b, c) = (corner(0), corner(1), corner(2));
                let triangle @ TriangleFilter { normal, size } = TriangleFilter::new([a, b, c], scale);
                let (cone, factor) = (triangle.cone(centre, a, scale), 1.0 / norm1(normal));
                volumes[lane] += if lane < directions.len() { cone.volume } else { 0.0 };
                terms[lane] += if lane < directions.len() { cone.terms } else { 0.0 };
                // A corner that moves by the tolerance turns it by that over its width. Scaling by the sum, and
                // rounding, add less than the factor and the last term allow.
                slacks[lane] = (8.0 * (tolerance * scale + f64::EPSILON * size) * size * factor) as f32 + f32::EPSILON;
                keys[lane] = (dot(normal, WEIGHTS) * factor) as f32;
                let is_above = |axis: usize| (a[axis] > centre[axis]) & (b[axis] > centre[axis]) & (c[axis] > centre[axis]);
                let is_below = |axis: usize| (a[axis] < centre[axis]) & (b[axis] < centre[axis]) & (c[axis] < centre[axis]);
                let bit = |is_set: bool| u64::from(is_set).wrapping_neg() & 2 << lane;
                thin |= bit(triangle.has_area()) ^ 2 << lane;
                hidden |= bit(cone.is_positive(0)) ^ 2 << lane;
                passed |= bit(!(is_above(1) | is_below(1) | is_above(2) | is_below(2)));
            }
            for (lane, direction) in (0..LANES).zip(directions.iter_mut()) {
                *direction = Direction { key: keys[lane], slack: slacks[lane] };
            }
            let used = !(u64::MAX << directions.len());
            for lane in ones(thin >> 1 & used) {
                View::of(surface.corners(TriangleId::new(start + lane)))?;
                directions[lane] = Direction { key: 0.0, slack: f32::INFINITY };
            }
            totals.is_any_hidden |= hidden >> 1 & used != 0;
            for lane in ones(if totals.is_any_hidden { 0 } else { passed >> 1 & used }) {
                totals.exits += usize::from(is_exit(surface.corners(TriangleId::new(start + lane)), centre));
            }
        }
        Some(Totals { cone: Cone { volume: volumes.iter().sum(), terms: terms.iter().sum() }, ..totals })
    }
}

/// A ray through an edge counts twice, which only leaves the proof to the full test.
fn is_exit([a, b, c]: [[f64; 3]; 3], centre: [f64; 3]) -> bool {
    let flat = |point: [f64; 3]| [point[1], point[2]];
    [[a, b], [b, c], [c, a]]
        .iter()
        .all(|&[from, to]| !orient2d(flat(from), flat(to), flat(centre)).is_negative())
}
