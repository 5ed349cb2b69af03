//! Circular arcs and straight edges, and whether two of them cross.

use super::affine::Point;

/// An arc or, without a bulge, an edge.
#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub ends: [Point; 2],
    /// The tangent of a quarter of its angle, which is positive if it runs counter-clockwise.
    pub bulge: f64,
}

impl Arc {
    pub fn through([from, middle, to]: [Point; 3]) -> Self {
        let (first, second) = (middle - from, to - middle);
        Self {
            ends: [from, to],
            bulge: first.perp(&second) / (first.norm() * second.norm() + first.dot(&second)),
        }
    }

    fn chord(&self) -> Point {
        self.ends[1] - self.ends[0]
    }

    pub fn radius(&self) -> f64 {
        self.chord().norm() * (self.bulge + 1.0 / self.bulge).abs() / 4.0
    }

    pub fn length(&self) -> f64 {
        4.0 * libm::atan(self.bulge.abs()) * self.radius()
    }

    /// How far its middle is from its chord.
    pub fn height(&self) -> f64 {
        self.chord().norm() * self.bulge.abs() / 2.0
    }

    /// From its first end to its centre. Reckoning from there keeps the digits of coordinates far out.
    fn inwards(&self) -> Point {
        let half = self.chord() / 2.0;
        half + Point::new(-half.y, half.x) * ((1.0 / self.bulge - self.bulge) / 2.0)
    }

    /// How far a point is outside its circle.
    pub fn outside(&self, point: Point) -> f64 {
        (point - self.ends[0] - self.inwards()).norm() - self.radius()
    }

    /// Whether a point of its circle or line is on it.
    fn spans(&self, point: Point, margin: f64) -> bool {
        let (along, offset) = (self.chord().normalize(), point - self.ends[0]);
        if self.ends.iter().any(|end| (point - end).norm() <= margin) {
            true
        } else if self.bulge == 0.0 {
            (0.0..=self.chord().norm()).contains(&along.dot(&offset))
        } else {
            along.perp(&offset) * self.bulge <= 0.0
        }
    }

    /// Whether this arc comes within about `margin` of another arc or edge, other than at an end of both.
    pub fn meets(&self, other: &Self, margin: f64) -> bool {
        let (inwards, radius) = (self.inwards(), self.radius());
        let shared = Vec::from_iter(self.ends.iter().filter(|end| other.ends.contains(end)));
        // The line that holds their common points, by its normal and its distance from this centre.
        let (normal, distance) = if other.bulge == 0.0 {
            let normal = Point::new(-other.chord().y, other.chord().x).normalize();
            (normal, normal.dot(&(other.ends[0] - self.ends[0] - inwards)))
        } else {
            let between = other.ends[0] - self.ends[0] + other.inwards() - inwards;
            let (apart, other_radius) = (between.norm(), other.radius());
            if apart <= margin {
                let overlap = |a: &Self, b: &Self| {
                    b.ends.iter().any(|end| !shared.contains(&end) && a.spans(*end, margin))
                };
                return (radius - other_radius).abs() <= 2.0 * margin
                    && (overlap(self, other) || overlap(other, self));
            }
            (between / apart, (apart + (radius - other_radius) * (radius + other_radius) / apart) / 2.0)
        };
        if distance.abs() > radius + margin {
            return false;
        }
        let aside =
            Point::new(-normal.y, normal.x) * ((radius - distance) * (radius + distance)).max(0.0).sqrt();
        [aside, -aside].into_iter().map(|aside| self.ends[0] + (inwards + normal * distance + aside)).any(
            |point| {
                // Where two curves are tangent, their common point is found with half of the digits.
                let is_joint = shared.iter().any(|&end| (point - end).norm() <= margin.max(1e-6 * radius));
                !is_joint && self.spans(point, margin) && other.spans(point, margin)
            },
        )
    }
}
