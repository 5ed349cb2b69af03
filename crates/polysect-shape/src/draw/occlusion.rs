//! Cuts away what triangles hide. All is in pixels, with z towards the viewer.
//!
//! A triangle hides what lies within its three edges and behind its plane: four half-planes of the
//! picture. So surfaces that pierce each other need no special care, and nothing is sorted.

use polysect_geometry::nalgebra::Vector3;
use polysect_spatial::{BoxTree, Extent, cyclic_pairs, mix, twice_area};

type Point = [f64; 2];
/// `a x + b y + c`. As a half-plane, where that is positive.
type Linear = [f64; 3];

/// Depths this near are equal. It is above the rounding noise of 32-bit coordinates.
const SAME_DEPTH: f64 = 2e-3;
/// Overlaps smaller than this, in square pixels, are noise.
const LEAST_AREA: f64 = 1e-6;
/// For lines, triangles grow by this much, so that none shows through between two of them.
const SEAM: f64 = 1e-6;
/// Shorter remains of a line are dropped.
const LEAST_LENGTH: f64 = 0.05;

#[inline]
fn value(linear: &Linear, [x, y]: Point) -> f64 {
    linear[0] * x + linear[1] * y + linear[2]
}

/// A triangle that has area in the picture.
pub(super) struct Facet {
    pub corners: [Point; 3],
    sides: [Linear; 3],
    depth: Linear,
    extent: Extent<3>,
    /// Of facets at one depth, the highest rank shows, and within it one that faces the viewer.
    pub rank: u32,
    is_front: bool,
    pub colour: [u8; 3],
}

impl Facet {
    pub fn new(mut corners: [[f64; 3]; 3], rank: u32, colour: [u8; 3]) -> Option<Self> {
        let [a, b, c] = corners.map(Vector3::from);
        let normal = (b - a).cross(&(c - a));
        if normal.z.abs() <= 1e-7 * normal.norm() {
            return None;
        }
        if normal.z < 0.0 {
            corners.reverse();
        }
        let side = |i: usize| {
            let (from, to) = (corners[i], corners[(i + 1) % 3]);
            let [x, y] = [from[1] - to[1], to[0] - from[0]];
            let length = (x * x + y * y).sqrt();
            [x, y, -x * from[0] - y * from[1]].map(|term| term / length)
        };
        Some(Self {
            corners: corners.map(|[x, y, _]| [x, y]),
            sides: [0, 1, 2].map(side),
            depth: [-normal.x, -normal.y, normal.dot(&a)].map(|term| term / normal.z),
            extent: Extent::of(corners),
            rank,
            // With y down, the frame is left-handed.
            is_front: normal.z < 0.0,
            colour,
        })
    }

    #[inline]
    pub fn depth_at(&self, point: Point) -> f64 {
        value(&self.depth, point)
    }

    /// Where it hides the plane of another.
    #[inline]
    fn shadow_on(&self, other: &Self) -> [Linear; 4] {
        let lead =
            if (self.rank, self.is_front) > (other.rank, other.is_front) { -SAME_DEPTH } else { SAME_DEPTH };
        let [a, b, c] = [0, 1, 2].map(|term| self.depth[term] - other.depth[term]);
        [[a, b, c - lead], self.sides[0], self.sides[1], self.sides[2]]
    }
}

/// The part of a convex polygon in a half-plane.
fn clip(polygon: &[Point], half: &Linear, part: &mut Vec<Point>) {
    part.clear();
    for [from, to] in cyclic_pairs(polygon) {
        let (start, end) = (value(half, from), value(half, to));
        part.extend((start > 0.0).then_some(from));
        if (start > 0.0) != (end > 0.0) {
            part.push([0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * (start / (start - end))));
        }
    }
}

fn area(polygon: &[Point]) -> f64 {
    0.5 * twice_area(polygon)
}

/// The area of a convex polygon that is in shadow.
#[inline]
fn shaded(polygon: &[Point], shadow: &[Linear; 4], [part, spare]: &mut [Vec<Point>; 2]) -> f64 {
    if shadow.iter().any(|half| polygon.iter().all(|&point| value(half, point) < 1e-9)) {
        return 0.0;
    }
    clip(polygon, &shadow[0], part);
    for half in &shadow[1..] {
        clip(part, half, spare);
        std::mem::swap(part, spare);
    }
    area(part)
}

pub(super) struct Occluders {
    pub facets: Vec<Facet>,
    tree: BoxTree<3>,
}

impl Occluders {
    pub fn new(facets: Vec<Facet>) -> Self {
        Self { tree: BoxTree::new(facets.iter().map(|facet| facet.extent), usize::MAX), facets }
    }

    fn in_front_of(&self, extent: Extent<3>, visit: impl FnMut(u32)) {
        let mut column = extent.grown(SAME_DEPTH);
        column.high[2] = f64::INFINITY;
        self.tree.meeting(&column, visit);
    }

    /// Gives the visible part of a facet, in convex pieces.
    ///
    /// Each step cuts one shadow out of a piece, and hands the others to the parts that remain. Large
    /// shadows go first, and equal ones in a scrambled order, which keeps the recursion shallow.
    pub fn visible_pieces(&self, facet: &Facet, mut emit: impl FnMut(&[Point])) {
        let shadow = |other: u32| self.facets[other as usize].shadow_on(facet);
        let (mut others, mut scratch) = (Vec::new(), [Vec::new(), Vec::new()]);
        self.in_front_of(facet.extent, |other| others.push(other));
        let mut pending = vec![(facet.corners.to_vec(), others)];
        while let Some((mut piece, mut others)) = pending.pop() {
            let (mut best, whole) = ((0.0, 0), area(&piece));
            let mut is_hidden = false;
            others.retain(|&other| {
                let overlap = if is_hidden { 0.0 } else { shaded(&piece, &shadow(other), &mut scratch) };
                let weight = overlap * (1024 + mix(other.into()) % 1024) as f64;
                if overlap > LEAST_AREA && weight > best.0 {
                    best = (weight, other);
                }
                is_hidden |= overlap > 0.9999 * whole && whole - overlap < 0.01;
                overlap > LEAST_AREA
            });
            if is_hidden {
                continue;
            }
            if others.is_empty() {
                emit(&piece);
                continue;
            }
            others.retain(|&other| other != best.1);
            for half in shadow(best.1) {
                let mut outside = Vec::new();
                clip(&piece, &half.map(|term| -term), &mut outside);
                if area(&outside) > 1000.0 * LEAST_AREA {
                    pending.push((outside, others.clone()));
                }
                clip(&piece, &half, &mut scratch[0]);
                std::mem::swap(&mut piece, &mut scratch[0]);
            }
        }
    }

    /// Gives the visible stretches of a line, which may have no length.
    pub fn visible_stretches(&self, ends: [[f64; 3]; 2], mut emit: impl FnMut([Point; 2])) {
        let ([from, to], mut hidden) = (ends.map(|[x, y, _]| [x, y]), Vec::new());
        self.in_front_of(Extent::of(ends), |other| {
            let facet = &self.facets[other as usize];
            let ahead = ends.map(|[x, y, z]| value(&facet.depth, [x, y]) - z - 5.0 * SAME_DEPTH);
            let within = facet.sides.iter().map(|side| [from, to].map(|end| value(side, end) + SEAM));
            let mut span = [0.0f64, 1.0];
            for [start, end] in [ahead].into_iter().chain(within) {
                match (start > 0.0, end > 0.0) {
                    (false, false) => return,
                    (false, true) => span[0] = span[0].max(start / (start - end)),
                    (true, false) => span[1] = span[1].min(start / (start - end)),
                    (true, true) => {}
                }
            }
            hidden.extend((span[0] < span[1]).then_some(span));
        });
        if hidden.is_empty() {
            return emit([from, to]);
        }
        hidden.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let (length, mut reached) = ((to[0] - from[0]).hypot(to[1] - from[1]), 0.0);
        for [start, end] in hidden.into_iter().chain([[1.0, 1.0]]) {
            if (start - reached) * length > LEAST_LENGTH {
                emit([reached, start].map(|t| [0, 1].map(|axis| from[axis] + t * (to[axis] - from[axis]))));
            }
            reached = end.max(reached);
        }
    }
}
