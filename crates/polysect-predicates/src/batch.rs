//! The first stage of the hottest predicates, on [`LANES`] inputs at once.
//!
//! Each kernel is straight-line code on arrays with one lane for each input, compiled for AVX-512,
//! AVX2 and the portable baseline (NEON on AArch64), and chosen at run time. A kernel only filters:
//! what it leaves open goes to the exact predicate of the same meaning.

use crate::number::{TINY, UNIT, loose_two_product, two_sum};
use crate::orient::Normal;
use crate::{Construction, Construction2, Rounded, Sign};

/// How many inputs a kernel takes.
pub const LANES: usize = 8;

/// One number for each input.
pub type Lanes = [f64; LANES];

/// Segments, indexed by end, axis and lane.
pub type Segments = [[Lanes; 2]; 2];

/// Triangles, indexed by corner, axis and lane.
pub type Triangles = [[Lanes; 3]; 3];

/// One bit for each lane, the first in the lowest place.
pub type Mask = u8;

#[cfg(target_feature = "simd128")]
#[inline(always)]
fn mask(values: &Lanes) -> Mask {
    use std::arch::wasm32::*;
    let two = |lane: usize| f64x2_gt(f64x2(values[lane], values[lane + 1]), f64x2_splat(0.0));
    let four = |lane: usize| i32x4_shuffle::<0, 2, 4, 6>(two(lane), two(lane + 2));
    i16x8_bitmask(i16x8_narrow_i32x4(four(0), four(4)))
}

#[cfg(not(target_feature = "simd128"))]
#[inline(always)]
fn mask(values: &Lanes) -> Mask {
    // No lane's bit is the lowest, which the compiler would treat apart and not vectorise.
    (values
        .iter()
        .enumerate()
        .fold(0, |bits, (lane, &value)| bits | u64::from(value > 0.0).wrapping_neg() & 2 << lane)
        >> 1) as u8
}

#[inline(always)]
fn segment(segments: &Segments, lane: usize) -> [[f64; 2]; 2] {
    let [[ax, ay], [bx, by]] = segments;
    [[ax[lane], ay[lane]], [bx[lane], by[lane]]]
}

/// What [`segment_pairs`] is sure of. A lane in neither `apart` nor `crossing` is left open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SegmentPairs {
    /// One segment is wholly on one side of the other's line.
    pub apart: Mask,
    /// The segments cross.
    pub crossing: Mask,
    /// Of those that cross, where the second passes from the right of the first to its left.
    pub leftward: Mask,
    /// For each lane, four bits for the ends that are clear on the left, and above them four for the right.
    sides: [u8; LANES],
}

impl SegmentPairs {
    /// For one lane, the ends that are clear on the left of the other segment's line, and those clear on its right.
    /// From the lowest bit, they are the second segment's start and end, and then the first one's.
    #[inline(always)]
    pub fn sides(&self, lane: usize) -> [u32; 2] {
        let bits = u32::from(self.sides[lane % LANES]);
        [bits & 0b1111, bits >> 4]
    }
}

crate::simd! {
    /// Tells which pairs of segments cross and which are apart, both with no end of one segment
    /// within `clearance` of the other segment.
    ///
    /// The clearance must be at least 2^-48 of every coordinate, so that it covers the rounding error.
    pub fn segment_pairs(first: &Segments, second: &Segments, clearance: f64) -> SegmentPairs {
        let mut wide = [0u64; LANES];
        for (lane, bits) in wide.iter_mut().enumerate() {
            let (one, other) = (segment(first, lane), segment(second, lane));
            for (slot, ([a, b], point)) in [(one, other[0]), (one, other[1]), (other, one[0]), (other, one[1])].into_iter().enumerate() {
                let (dx, dy) = (b[0] - a[0], b[1] - a[1]);
                let area = dx * (point[1] - a[1]) - dy * (point[0] - a[0]);
                // The last term is zero, or NaN after an overflow.
                let bound = 2.0 * clearance * (dx.abs() + dy.abs()) + TINY + area * 0.0;
                *bits |= u64::from(area > bound).wrapping_neg() & 1 << slot | u64::from(-area > bound).wrapping_neg() & 16 << slot;
            }
        }
        // From here all lanes are in one word. The product moves the lowest bit of each byte to the top, side by side.
        let sides = wide.map(|bits| bits as u8);
        let (left, right) = (u64::from_le_bytes(sides), u64::from_le_bytes(sides) >> 4);
        let gathered = |bytes: u64| ((bytes & 0x0101_0101_0101_0101).wrapping_mul(0x0102_0408_1020_4080) >> 56) as Mask;
        let (beside, across) = (left & left >> 1 | right & right >> 1, left & right >> 1 | right & left >> 1);
        SegmentPairs { apart: gathered(beside | beside >> 2), crossing: gathered(across & across >> 2), leftward: gathered(left >> 1), sides }
    }
}

type Pair = (f64, f64);

/// The cross product of two-term vectors, and the size of its terms.
#[inline(always)]
fn wide_cross(u: [Pair; 2], v: [Pair; 2]) -> (Pair, f64) {
    let (left, left_rest) = loose_two_product(u[0].0, v[1].0);
    let (right, right_rest) = loose_two_product(u[1].0, v[0].0);
    let small = (u[0].0 * v[1].1 + u[0].1 * v[1].0) - (u[1].0 * v[0].1 + u[1].1 * v[0].0);
    let (high, rest) = two_sum(left, -right);
    (two_sum(high, rest + (left_rest - right_rest) + small), left.abs() + right.abs())
}

/// Each two-term step loses under 20 squared units of its terms; this is 128.
const LOSS: f64 = 128.0 * UNIT * UNIT;

/// How far along a segment a point is, in two terms.
struct Share {
    value: Pair,
    doubt: f64,
    /// If not, the divisor is lost in rounding or overflow, and the other fields mean nothing.
    is_sound: bool,
}

impl Share {
    /// Of two numbers, each with the size of its terms.
    #[inline(always)]
    fn new((above, above_terms): (Pair, f64), (below, below_terms): (Pair, f64)) -> Self {
        let inverse = 1.0 / below.0;
        let share = above.0 * inverse;
        let (product, residue) = loose_two_product(share, below.0);
        let below_doubt = (LOSS * below_terms + TINY) * inverse.abs();
        Self {
            value: (share, ((above.0 - product) - residue + above.1 - share * below.1) * inverse),
            doubt: (LOSS * above_terms + TINY) * inverse.abs() + share.abs() * below_doubt + TINY,
            is_sound: (below_doubt < 1e-6) & (inverse.abs() > TINY),
        }
    }

    /// The float nearest to `start + share * along`, and whether it is certainly so and not exact.
    #[inline(always)]
    fn place(&self, start: f64, along: Pair) -> (f64, bool) {
        let (share, share_rest) = self.value;
        let (step, step_rest) = loose_two_product(share, along.0);
        let (sum, sum_rest) = two_sum(start, step);
        let (nearest, gap) = two_sum(sum, sum_rest + (step_rest + share * along.1 + share_rest * along.0));
        let doubt = self.doubt * along.0.abs() + LOSS * (step.abs() + sum.abs()) + TINY;
        let is_certain = (nearest + (gap + doubt) == nearest) & (nearest + (gap - doubt) == nearest);
        (nearest, is_certain & (gap.abs() > doubt) & self.is_sound)
    }
}

/// The crossing points of a batch.
#[derive(Clone, Debug)]
pub struct Crossings {
    at: [Lanes; 2],
    sines: Lanes,
    /// Where a coordinate is certainly the nearest float, and either on a level line or inexact.
    settled: Mask,
    level: [Mask; 2],
}

impl Crossings {
    /// A lower bound on the sine of the angle between one lane's lines. It is at least half the true
    /// value, unless that is lost in rounding or overflow.
    #[inline]
    pub fn sine(&self, lane: usize) -> f64 {
        self.sines[lane % LANES]
    }

    /// The rounded crossing of one lane, given the same segments as [`crossings`] was.
    #[inline(always)]
    pub fn get(&self, lane: usize, first: &Segments, second: &Segments) -> Rounded<2> {
        let lane = lane % LANES;
        // Field by field, so that the common case stays in registers.
        let (mut x, mut y) = (self.at[0][lane], self.at[1][lane]);
        let (mut x_is_exact, mut y_is_exact) =
            (self.level[0] >> lane & 1 == 1, self.level[1] >> lane & 1 == 1);
        if self.settled >> lane & 1 == 0 {
            Rounded { at: [x, y], exact: [x_is_exact, y_is_exact] } =
                Construction2::Crossing(segment(first, lane), segment(second, lane)).round();
        }
        Rounded { at: [x, y], exact: [x_is_exact, y_is_exact] }
    }
}

crate::simd! {
    /// Rounds the points where pairs of lines cross.
    pub fn crossings(first: &Segments, second: &Segments) -> Crossings {
        let mut sines = [0.0; LANES];
        let (mut at, mut settled, mut level) = ([[0.0; LANES]; 2], [[0.0; LANES]; 2], [[0.0; LANES]; 2]);
        for lane in 0..LANES {
            let ([a, b], [c, d]) = (segment(first, lane), segment(second, lane));
            let along = [two_sum(b[0], -a[0]), two_sum(b[1], -a[1])];
            let other = [two_sum(d[0], -c[0]), two_sum(d[1], -c[1])];
            let below = wide_cross(along, other);
            let share = Share::new(wide_cross([two_sum(c[0], -a[0]), two_sum(c[1], -a[1])], other), below);
            let sine = below.0.0.abs() / ((along[0].0.abs() + along[1].0.abs()) * (other[0].0.abs() + other[1].0.abs()));
            sines[lane] = if share.is_sound & (sine <= 1.0) { 0.999 * sine } else { 0.0 };

            for axis in 0..2 {
                let (nearest, is_certain) = share.place(a[axis], along[axis]);
                let (first_level, second_level) = (a[axis] == b[axis], c[axis] == d[axis]);
                at[axis][lane] = 0.0 + if first_level { a[axis] } else if second_level { c[axis] } else { nearest };
                level[axis][lane] = if first_level | second_level { 1.0 } else { 0.0 };
                settled[axis][lane] = if first_level | second_level | is_certain { 1.0 } else { 0.0 };
            }
        }
        Crossings { at, sines, settled: mask(&settled[0]) & mask(&settled[1]), level: [mask(&level[0]), mask(&level[1])] }
    }
}

crate::simd! {
    /// Rounds the x and y at which segments, indexed by end, axis and lane, reach a z. The mask has the lanes
    /// that are certain; [`Construction3::Slicing`](crate::Construction3::Slicing) rounds the others.
    pub fn at_height(segments: &[[Lanes; 3]; 2], height: f64) -> ([Lanes; 2], Mask) {
        let ([from, to], mut at, mut settled) = (segments, [[0.0; LANES]; 2], [[0.0; LANES]; 2]);
        for lane in 0..LANES {
            let (above, below) = (two_sum(height, -from[2][lane]), two_sum(to[2][lane], -from[2][lane]));
            let share = Share::new((above, above.0.abs()), (below, below.0.abs()));
            for axis in 0..2 {
                let (start, end) = (from[axis][lane], to[axis][lane]);
                let (nearest, is_certain) = share.place(start, two_sum(end, -start));
                at[axis][lane] = 0.0 + if start == end { start } else { nearest };
                settled[axis][lane] = if (start == end) | is_certain { 1.0 } else { 0.0 };
            }
        }
        (at, mask(&settled[0]) & mask(&settled[1]))
    }
}

/// For each corner of a triangle, the lanes where it is certainly on one side of a plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sides {
    /// Where [`orient3d`](crate::orient3d) is positive.
    pub front: [Mask; 3],
    /// Where it is negative.
    pub back: [Mask; 3],
    /// The lanes where all three corners may be within the tolerance of the plane.
    pub near: Mask,
}

impl Sides {
    /// One lane's sides, with zero for those left open.
    #[inline(always)]
    pub fn of_lane(&self, lane: usize) -> [Sign; 3] {
        let side = |corner: usize| {
            (self.front[corner] >> (lane % LANES) & 1).cmp(&(self.back[corner] >> (lane % LANES) & 1)).into()
        };
        [side(0), side(1), side(2)]
    }

    /// The lanes where the whole triangle is clear of the plane.
    #[inline]
    pub fn clear(&self) -> Mask {
        (self.front[0] & self.front[1] & self.front[2]) | (self.back[0] & self.back[1] & self.back[2])
    }
}

crate::simd! {
    /// Places the corners of each triangle against the plane through another.
    pub fn sides(planes: &Triangles, triangles: &Triangles, tolerance: f64) -> Sides {
        let mut near = [0.0; LANES];
        let (mut front, mut back) = ([[0.0; LANES]; 3], [[0.0; LANES]; 3]);
        for lane in 0..LANES {
            let point = |[x, y, z]: &[Lanes; 3]| [x[lane], y[lane], z[lane]];
            let normal = Normal::through(point(&planes[0]), point(&planes[1]), point(&planes[2]));
            let mut is_far = false;
            for corner in 0..3 {
                let (height, bound) = normal.height(point(&triangles[corner]));
                is_far |= height.abs() > bound + tolerance * normal.size();
                (front[corner][lane], back[corner][lane]) = (height - bound, -height - bound);
            }
            near[lane] = if is_far { 0.0 } else { 1.0 };
        }
        Sides {
            front: [mask(&front[0]), mask(&front[1]), mask(&front[2])],
            back: [mask(&back[0]), mask(&back[1]), mask(&back[2])],
            near: mask(&near),
        }
    }
}
