//! The extremes of a set of points along a direction.

use polysect_spatial::{Extent, map_ranges};

use crate::body::Body;
use crate::field::{Exact, Field, dot, nearest, size, times};

/// Points, or the vertices of a body.
pub(crate) struct Cloud<'a> {
    pub points: &'a [[f64; 3]],
    pub extent: Extent<3>,
    body: Option<&'a Body>,
}

impl<'a> Cloud<'a> {
    pub fn of_points(points: &'a [[f64; 3]]) -> Self {
        Self { points, extent: Extent::of(points.iter().copied()), body: None }
    }

    pub fn of_body(body: &'a Body) -> Self {
        Self { points: &body.points, extent: body.extent, body: Some(body) }
    }

    pub fn exact(&self, index: usize) -> [Exact; 3] {
        self.body.map_or_else(|| self.points[index].map(Exact::of), |body| body.exact_vertex(index))
    }

    /// The point that floats put furthest along a direction, and how far.
    pub fn rough_extreme(&self, direction: &[f64; 3]) -> (usize, f64) {
        let further = |best: (usize, f64), other: (usize, f64)| if other.1 > best.1 { other } else { best };
        let scan = |range: std::ops::Range<usize>| {
            let reaches =
                range.clone().zip(&self.points[range]).map(|(index, point)| (index, dot(point, direction)));
            reaches.fold((0, f64::NEG_INFINITY), further)
        };
        // One product for each point is so cheap that only this many repay a thread.
        const TASK: usize = 1 << 16;
        if self.points.len() <= TASK {
            return scan(0..self.points.len());
        }
        map_ranges(self.points.len(), TASK, scan).into_iter().fold((0, f64::NEG_INFINITY), further)
    }

    /// Bounds the error of a reach in floats, also if the points and the direction are rounded.
    pub fn error_bound(&self, direction: &[f64; 3]) -> f64 {
        let largest = [0, 1, 2].map(|axis| self.extent.high[axis].max(-self.extent.low[axis]));
        let terms = dot(&largest, &direction.map(|x| x.abs() + f64::MIN_POSITIVE));
        4.0 * f64::EPSILON * terms + f64::MIN_POSITIVE * (1.0 + size(direction))
    }

    /// The point that is furthest along a direction, and how far. There must be a point.
    pub fn extreme(&self, direction: &[Exact; 3]) -> (usize, Exact) {
        // This length keeps all reaches finite.
        let rough = nearest(&times(direction, &(Exact::of(0.5) / size(direction))));
        let least = self.rough_extreme(&rough).1 - 2.0 * self.error_bound(&rough);
        let rivals = (0..self.points.len()).filter(|&index| dot(&self.points[index], &rough) >= least);
        rivals
            .map(|index| (index, dot(&self.exact(index), direction)))
            .max_by(|a, b| a.1.cmp(&b.1))
            .unwrap_or_default()
    }
}
