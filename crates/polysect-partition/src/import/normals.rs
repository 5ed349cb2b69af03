//! What one pass over the normals of a closed surface tells.

use polysect_predicates::batch::LANES;
use polysect_predicates::filter::{Cone, TriangleFilter};
use polysect_predicates::vectors::{dot, norm1};
use polysect_predicates::{Sign, orient2d};
use polysect_spatial::{concat, filled, map_each, ones};

use super::proof::{Bearing, margin};
use super::surface::{Surface, TriangleId};
use crate::pairs::bundles::{Bundle, in_lanes, push_bundles};
use crate::view::View;

const TASK_SIZE: usize = 1 << 13;
/// A unit normal's coordinates are multiples of one over this.
const STEPS: f64 = 32_000.0;

/// A triangle's unit normal in 16 bits for each coordinate, and in 16 more how far each may be from that of a flat
/// neighbour. Comparing these spares nearly all edges of a scan a look at their corners.
#[derive(Clone, Copy, Default)]
pub(super) struct Direction(u64);

impl Direction {
    /// `tolerance` is scaled as the triangle is. It has no branches, so that a loop over triangles is vectorised.
    #[inline(always)]
    fn new(&TriangleFilter { normal, size }: &TriangleFilter, tolerance: f64) -> Self {
        /// Adding this leaves the nearest whole number in the lowest bits.
        const ROUNDER: f64 = 6_755_399_441_055_744.0;
        let factor = STEPS / dot(normal, normal).sqrt();
        // A corner that moves by the tolerance turns the normal by that over the triangle's width. Rounding adds less
        // than the other terms allow. Where floats see no area, it matches any other.
        let slack = 1.1 * (tolerance + 4.0 * f64::EPSILON * size) * size * factor + 2.0;
        let slack = if slack < 65_535.0 { slack } else { 65_535.0 };
        let field = |value: f64, place: u32| ((value + ROUNDER).to_bits() & 0xffff) << (16 * place);
        Self(
            field(normal[0] * factor, 0)
                | field(normal[1] * factor, 1)
                | field(normal[2] * factor, 2)
                | field(slack, 3),
        )
    }

    #[inline(always)]
    pub fn may_match(self, other: Self) -> bool {
        let gap = |place: u32| ((self.0 >> (16 * place)) as i16).abs_diff((other.0 >> (16 * place)) as i16);
        u64::from(gap(0).max(gap(1)).max(gap(2))) <= (self.0 >> 48).max(other.0 >> 48)
    }
}

pub(super) struct Normals {
    pub directions: Vec<Direction>,
    pub bearings: Vec<Bearing>,
    /// None has more triangles than a vector has lanes.
    pub bundles: Vec<Bundle>,
    /// The sign of the enclosed volume, or zero if floats cannot tell.
    pub sense: Sign,
    /// Whether some point sees every triangle from behind, and a ray from it leaves through just one. The
    /// surface then covers the sphere around that point once, so it is simple and faces outwards. That proves
    /// most primitives simple.
    pub is_star_shaped: bool,
    /// Whether a triangle has no area.
    pub has_flat: bool,
}

/// Where the triangles are seen from, and at which scale.
struct Viewpoint {
    centre: [f64; 3],
    scale: f64,
    tolerance: f64,
    margin: f64,
}

/// What some triangles add up to.
#[derive(Default)]
struct Totals {
    cone: Cone,
    /// Whether one is not clearly seen from behind.
    is_any_hidden: bool,
    /// How many the ray along x may leave through. It is only counted while none is hidden.
    exits: usize,
    bundles: Vec<Bundle>,
    has_flat: bool,
}

impl Normals {
    pub fn new(surface: &Surface, tolerance: f64) -> Self {
        let count = surface.triangles.len();
        let view = Viewpoint {
            centre: centre(surface),
            scale: surface.extent.unit_scale(),
            tolerance,
            margin: margin(&surface.extent),
        };
        let (mut directions, mut bearings) =
            (filled(Direction::default(), count), filled(Bearing::default(), count));
        let tasks =
            directions.chunks_mut(TASK_SIZE).zip(bearings.chunks_mut(TASK_SIZE)).enumerate().collect();
        let parts = map_each(tasks, |(task, (directions, bearings))| {
            measure(surface, task * TASK_SIZE, directions, bearings, &view)
        });
        let cone = parts.iter().fold(Cone::default(), |cone, part| cone.joined(part.cone));
        // Cones are joined within a lane, then across the lanes, and then across the tasks.
        let sense = cone.sign(TASK_SIZE.min(count).div_ceil(LANES) + LANES + parts.len());
        let is_star_shaped = !parts.iter().any(|part| part.is_any_hidden)
            && parts.iter().map(|part| part.exits).sum::<usize>() == 1;
        let has_flat = parts.iter().any(|part| part.has_flat);
        let bundles = concat(parts.into_iter().map(|part| part.bundles).collect());
        Self { directions, bearings, bundles, sense, is_star_shaped, has_flat }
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
    /// Fills in the directions and bearings of the triangles from `first` on.
    fn measure(surface: &Surface, first: usize, directions: &mut [Direction], bearings: &mut [Bearing], view: &Viewpoint) -> Totals {
        let (&Viewpoint { centre, scale, tolerance, margin }, mut totals) = (view, Totals::default());
        totals.bundles.reserve(directions.len() / (LANES - 1) + 1);
        let (mut volumes, mut terms) = ([0.0; LANES], [0.0; LANES]);
        let chunks = directions.chunks_mut(LANES).zip(bearings.chunks_mut(LANES));
        for (start, (directions, bearings)) in (first..).step_by(LANES).zip(chunks) {
            let corners = in_lanes(surface.points, &surface.triangles[start..start + directions.len()]);
            // No lane's bit is the lowest, which the compiler would treat apart and not vectorise.
            let (mut thin, mut hidden, mut passed) = (0u64, 0u64, 0u64);
            let (mut normals, mut areas, mut codes) = ([Direction::default(); LANES], [0.0; LANES], [0; LANES]);
            for lane in 0..LANES {
                let corner = |corner: usize| [corners[corner][0][lane], corners[corner][1][lane], corners[corner][2][lane]];
                let (a, b, c) = (corner(0), corner(1), corner(2));
                let triangle = TriangleFilter::new([a, b, c], scale);
                let cone = triangle.cone(centre, a, scale);
                volumes[lane] += if lane < directions.len() { cone.volume } else { 0.0 };
                terms[lane] += if lane < directions.len() { cone.terms } else { 0.0 };
                normals[lane] = Direction::new(&triangle, tolerance * scale);
                areas[lane] = 0.5 * norm1(triangle.normal);
                codes[lane] = Bearing::code([a, b, c], &triangle, margin * scale);
                let is_above = |axis: usize| (a[axis] > centre[axis]) & (b[axis] > centre[axis]) & (c[axis] > centre[axis]);
                let is_below = |axis: usize| (a[axis] < centre[axis]) & (b[axis] < centre[axis]) & (c[axis] < centre[axis]);
                let bit = |is_set: bool| u64::from(is_set).wrapping_neg() & 2 << lane;
                thin |= bit(triangle.has_area()) ^ 2 << lane;
                hidden |= bit(cone.is_positive(0)) ^ 2 << lane;
                passed |= bit(!(is_above(1) | is_below(1) | is_above(2) | is_below(2)));
            }
            for (lane, (direction, bearing)) in (0..LANES).zip(directions.iter_mut().zip(bearings)) {
                *direction = normals[lane];
                *bearing = Bearing::of_code(codes[lane]);
            }
            push_bundles(&corners, &areas[..directions.len()], start as u32, scale, &mut totals.bundles);
            let used = !(u64::MAX << directions.len());
            for lane in ones(thin >> 1 & used) {
                totals.has_flat |= View::of(surface.corners(TriangleId::new(start + lane))).is_none();
            }
            totals.is_any_hidden |= hidden >> 1 & used != 0;
            for lane in ones(if totals.is_any_hidden { 0 } else { passed >> 1 & used }) {
                totals.exits += usize::from(is_exit(surface.corners(TriangleId::new(start + lane)), centre));
            }
        }
        Totals { cone: Cone { volume: volumes.iter().sum(), terms: terms.iter().sum() }, ..totals }
    }
}

/// A ray through an edge counts twice, which only leaves the proof to the full test.
fn is_exit([a, b, c]: [[f64; 3]; 3], centre: [f64; 3]) -> bool {
    let flat = |point: [f64; 3]| [point[1], point[2]];
    [[a, b], [b, c], [c, a]]
        .iter()
        .all(|&[from, to]| !orient2d(flat(from), flat(to), flat(centre)).is_negative())
}
