//! The winding number just in front of a face, by one exact ray.
//!
//! The ray starts at `a + e (b - a) + e^2 (c - a) + e^3 n`, for an infinitesimal `e`: `a`, `b`, `c` are a corner of the
//! face and its neighbours, and `n` is an axis that leaves the front. No plane holds that point, so no case is degenerate.

use polysect_predicates::{Plane, Sign};
use polysect_spatial::Extent;

use crate::Error;
use crate::store::Span;
use crate::view::View;

/// One of the six directions along the axes.
#[derive(Clone, Copy)]
pub(crate) struct Heading {
    pub axis: usize,
    pub is_upwards: bool,
}

impl Heading {
    /// The shortest way out of a box. It passes the fewest faces, also along a row of bodies.
    pub fn out_of(space: &Extent<3>, at: [f64; 3]) -> Self {
        let ways = (0..3).flat_map(|axis| [false, true].map(|is_upwards| Self { axis, is_upwards }));
        let length = |way: &Self| (way.end(space, at)[way.axis] - at[way.axis]).abs();
        ways.fold(
            Self { axis: 0, is_upwards: false },
            |best, way| if length(&way) < length(&best) { way } else { best },
        )
    }

    /// Where the way from a point leaves a box.
    pub fn end(self, space: &Extent<3>, mut at: [f64; 3]) -> [f64; 3] {
        at[self.axis] = if self.is_upwards { space.high } else { space.low }[self.axis];
        at
    }

    /// A point after the exact turn that makes this the direction of -x.
    #[inline]
    fn turned(self, point: [f64; 3]) -> [f64; 3] {
        let [x, y, z] = [0, 1, 2].map(|step| point[(self.axis + step) % 3]);
        if self.is_upwards { [-x, -y, z] } else { [x, y, z] }
    }
}

pub(crate) struct Ray {
    /// Its start but for the infinitesimals, and where it has left all faces behind.
    pub segment: [[f64; 3]; 2],
    heading: Heading,
    /// The face's three points and its view, turned.
    face: Span,
    view: View,
}

impl Ray {
    /// `space` holds all faces that it may meet.
    pub fn in_front_of(face: Span, space: &Extent<3>) -> Result<Self, Error> {
        let heading = Heading::out_of(space, face[0]);
        let turned = face.map(|point| heading.turned(point));
        let segment = [face[0], heading.end(space, face[0])];
        Ok(Self { segment, heading, face: turned, view: View::of_plane(turned)? })
    }

    /// What a face in this plane adds to the winding number if the ray passes through it. It is 0 if the ray misses
    /// the plane.
    pub fn step_at(&self, span: Span) -> i32 {
        let plane = Plane::Through(span.map(|point| self.heading.turned(point)));
        match plane.facing(0) {
            facing if facing.is_zero() || self.side(plane) != facing => 0,
            Sign::Negative => 1,
            _ => -1,
        }
    }

    /// Seen along the ray, whether an edge crosses one fixed half-line that leaves it. The ray's line passes through a
    /// face if an odd number of the face's edges do.
    pub fn is_flanked_by(&self, edge: [[f64; 3]; 2]) -> bool {
        let edge @ [from, to] = edge.map(|point| self.heading.turned(point));
        let is_above = |z: f64| {
            self.face.iter().find(|point| point[2] != z).map_or(self.view.positive, |point| point[2] > z)
        };
        is_above(from[2]) != is_above(to[2])
            && self.side(Plane::Wall(edge, 0)).is_positive() == (from[2] < to[2])
    }

    /// Whether it may be flanked by an edge in a box.
    pub fn may_be_flanked_in(&self, extent: &Extent<3>) -> bool {
        let Extent { low, high } =
            Extent::of([extent.low, extent.high].map(|point| self.heading.turned(point)));
        let [_, y, z] = self.face[0];
        low[2] <= z && z <= high[2] && y <= high[1]
    }

    /// What a triangle adds to the winding number.
    pub fn step_at_triangle(&self, triangle @ [a, b, c]: Span) -> i32 {
        let flanks = || [[a, b], [b, c], [c, a]].into_iter().filter(|&edge| self.is_flanked_by(edge)).count();
        if Extent::of(triangle).meets(&Extent::of(self.segment)) && flanks() % 2 == 1 {
            self.step_at(triangle)
        } else {
            0
        }
    }

    /// The side of a turned plane that the start is on.
    fn side(&self, plane: Plane) -> Sign {
        let ([a, b, c], outwards) =
            (self.face, if self.view.positive { Sign::Positive } else { Sign::Negative });
        plane
            .side(a)
            .or_else(|| plane.side(b))
            .or_else(|| plane.side(c))
            .or_else(|| plane.facing(self.view.axis) * outwards)
    }
}
