//! Divides the cycles around a result's faces into simple rings. Both engines end here.
//!
//! A cycle may touch itself, where a hole meets the outline or another hole; it is divided at those
//! points. At most one of its rings is an outline.

use polysect_geometry::Region;
use polysect_predicates::orient2d;
use rustc_hash::FxHashMap;

use crate::error::Error;
use crate::geometry::Point;

/// Among so few touches, a point that occurs twice is found by comparing all pairs.
const FEW_TOUCHES: usize = 16;

/// A result's rings, with one polygon for each cycle.
pub(crate) struct Boundary {
    pub region: Region,
    /// The cycles that are all holes. The others start with their outline.
    pub loose: Vec<usize>,
}

/// How some consecutive cycles divide their points.
pub(crate) struct Cycles {
    ring_offsets: Vec<usize>,
    cycle_offsets: Vec<usize>,
    loose: Vec<usize>,
}

impl Cycles {
    pub fn with_capacity(cycles: usize) -> Self {
        let offsets = || {
            let mut offsets = Vec::with_capacity(cycles + 1);
            offsets.push(0);
            offsets
        };
        Self { ring_offsets: offsets(), cycle_offsets: offsets(), loose: Vec::new() }
    }

    fn point_count(&self) -> usize {
        self.ring_offsets[self.ring_offsets.len() - 1]
    }

    /// Adds the cycle of the next points, and reorders them ring by ring. `touches` has the positions
    /// of those that the boundary passes more than once.
    #[inline]
    pub fn add(&mut self, points: &mut [Point], touches: &[usize]) {
        let repeats = |(count, &touch): (usize, &usize)| {
            touches[..count].iter().any(|&other| points[other] == points[touch])
        };
        let has_outline = if touches.len() > FEW_TOUCHES || touches.iter().enumerate().any(repeats) {
            self.add_divided(points, touches)
        } else {
            self.ring_offsets.push(self.point_count() + points.len());
            is_counter_clockwise(points)
        };
        if !has_outline {
            self.loose.push(self.cycle_offsets.len() - 1);
        }
        self.cycle_offsets.push(self.ring_offsets.len() - 1);
    }

    /// Takes out a ring whenever the path comes back to a point that it holds. Tells whether one is
    /// an outline.
    fn add_divided(&mut self, points: &mut [Point], touches: &[usize]) -> bool {
        let (mut rings, mut path, mut positions) = (Vec::new(), Vec::new(), FxHashMap::default());
        let mut touches = touches.iter().copied().peekable();
        for (position, &point) in points.iter().enumerate() {
            if touches.next_if_eq(&position).is_some()
                && let known = positions.entry(point.map(|x| (x + 0.0).to_bits())).or_insert(path.len())
                && let start = std::mem::replace(known, path.len())
                && path.get(start) == Some(&point)
            {
                rings.push(path.split_off(start));
                *known = start;
            }
            path.push(point);
        }
        rings.insert(0, path);
        let outline = rings.iter().position(|ring| is_counter_clockwise(ring));
        rings[..=outline.unwrap_or(0)].rotate_right(1);
        let first = self.point_count();
        for ring in rings {
            let start = self.point_count();
            points[start - first..][..ring.len()].copy_from_slice(&ring);
            self.ring_offsets.push(start + ring.len());
        }
        outline.is_some()
    }

    pub fn concat(parts: Vec<Self>) -> Self {
        let mut all = Self::with_capacity(parts.iter().map(|part| part.ring_offsets.len()).sum());
        for part in parts {
            let (points, rings, cycles) =
                (all.point_count(), all.ring_offsets.len() - 1, all.cycle_offsets.len() - 1);
            all.ring_offsets.extend(part.ring_offsets[1..].iter().map(|end| points + end));
            all.cycle_offsets.extend(part.cycle_offsets[1..].iter().map(|end| rings + end));
            all.loose.extend(part.loose.iter().map(|cycle| cycles + cycle));
        }
        all
    }

    #[inline]
    pub fn into_boundary(self, points: Vec<Point>) -> Result<Boundary, Error> {
        Ok(Boundary { region: region_of(points, self.ring_offsets, self.cycle_offsets)?, loose: self.loose })
    }
}

/// [`Region::from_parts`], for offsets of our own making.
#[inline]
pub(crate) fn region_of(
    points: Vec<Point>,
    rings: Vec<usize>,
    polygons: Vec<usize>,
) -> Result<Region, Error> {
    Region::from_parts(points, rings, polygons)
        .map_err(|_| Error::Internal("the rings do not divide their points"))
}

#[inline]
pub(crate) fn is_counter_clockwise(ring: &[Point]) -> bool {
    let Some(&first) = ring.first() else { return false };
    let lesser = |best: (usize, Point), (index, &point): (usize, &Point)| {
        if (point[0] < best.1[0]) | ((point[0] == best.1[0]) & (point[1] < best.1[1])) {
            (index, point)
        } else {
            best
        }
    };
    let (least, _) = ring.iter().enumerate().fold((0, first), lesser);
    let (before, after) =
        (least.checked_sub(1).unwrap_or(ring.len() - 1), if least + 1 == ring.len() { 0 } else { least + 1 });
    orient2d(ring[before], ring[least], ring[after]).is_positive()
}
