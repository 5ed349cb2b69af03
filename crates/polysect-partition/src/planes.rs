//! Planes in floats, for the questions that a tolerance asks.

use polysect_predicates::epsilon::{distance, height, width};
use polysect_predicates::filter::PlaneFilter;
use polysect_predicates::vectors::{cross, dot, vector};
use polysect_spatial::Extent;

type Triangle = [[f64; 3]; 3];

#[derive(Clone, Copy)]
pub(crate) struct FloatPlane {
    pub origin: [f64; 3],
    /// Of unit length.
    pub normal: [f64; 3],
}

impl FloatPlane {
    /// Through the first edge's start, with Newell's normal. `None` if there is no area.
    pub fn newell(edges: impl Iterator<Item = [[f64; 3]; 2]> + Clone) -> Option<Self> {
        let (origin, scale) = (edges.clone().next()?[0], Extent::of(edges.clone().flatten()).unit_scale());
        let local = |point: [f64; 3]| vector(origin, point).map(|x| x * scale);
        let sum = edges
            .map(|[from, to]| cross(local(from), local(to)))
            .fold([0.0; 3], |sum, term| [0, 1, 2].map(|axis| sum[axis] + term[axis]));
        let length = dot(sum, sum).sqrt();
        (length > 0.0).then(|| Self { origin, normal: sum.map(|x| x / length) })
    }

    pub fn of([a, b, c]: Triangle) -> Option<Self> {
        Self::newell([[a, b], [b, c], [c, a]].into_iter())
    }

    pub fn height(&self, point: [f64; 3]) -> f64 {
        dot(self.normal, vector(self.origin, point))
    }

    /// Exact if the plane is square to an axis.
    pub fn project(&self, point: [f64; 3]) -> [f64; 3] {
        let height = self.height(point);
        [0, 1, 2].map(|axis| {
            if self.normal[axis].abs() == 1.0 {
                self.origin[axis]
            } else {
                point[axis] - height * self.normal[axis]
            }
        })
    }
}

/// Whether one triangle is within `reach` of the other's plane, and they overlap by more than that.
pub(crate) fn lie_on_each_other(first: Triangle, second: Triangle, reach: f64) -> bool {
    let is_far = |own: Triangle, other: Triangle| {
        let plane = PlaneFilter::new(other);
        own.iter().any(|&corner| plane.clears_by(corner, corner, reach))
    };
    if is_far(first, second) && is_far(second, first) {
        return false;
    }
    let widths = [width(first), width(second)];
    let Some(plane) = FloatPlane::of(if widths[0] >= widths[1] { first } else { second }) else {
        return false;
    };
    let is_apart = |own: Triangle, other: Triangle| {
        (0..3).any(|corner| {
            let (start, length) = (own[corner], distance(own[corner], own[(corner + 1) % 3]));
            let across = cross(plane.normal, vector(start, own[(corner + 1) % 3]).map(|x| x / length));
            let inwards = dot(across, vector(start, own[(corner + 2) % 3])).signum();
            other.iter().all(|&point| inwards * dot(across, vector(start, point)) <= reach)
        })
    };
    let lies_in = |own: Triangle, other: Triangle, width: f64| {
        width > reach && own.iter().all(|&corner| height(other, corner).abs() <= reach)
    };
    !is_apart(first, second)
        && !is_apart(second, first)
        && (lies_in(first, second, widths[1]) || lies_in(second, first, widths[0]))
}
