//! Point location.

use polysect_geometry::Location;

use crate::Rational;
use crate::boxes::Extent;
use crate::flat::Point;
use crate::node::Node;

fn may_hold(extent: &Extent, point: &Point, axis: usize) -> bool {
    let [low, high] = point.estimate()[axis].ends();
    extent[axis][0] <= high && low <= extent[axis][1]
}

impl Node {
    /// Whether a polysolid covers a point of its flat. One on the boundary counts as just above it.
    pub fn covers(&self, point: &Point) -> bool {
        self.covers_over_far_point(point, self.flat.ambient())
    }

    /// The same with the point's axes from `end` on at the far point. It walks from there to the far point
    /// itself, down the last axis first, and counts the polyfaces on the way.
    fn covers_over_far_point(&self, point: &Point, end: usize) -> bool {
        let mut is_covered = self.is_coloured();
        let Some(last) = self.flat.free.last() else { return is_covered };
        let is_under = |extent: &Extent| {
            // Only unbounded faces reach the later legs of the walk, and their boxes are everything.
            extent[last][0] <= if last < end { point.estimate()[last].ends()[1] } else { f64::NEG_INFINITY }
                && self
                    .flat
                    .free
                    .take_while(|&axis| axis < last.min(end))
                    .all(|axis| may_hold(extent, point, axis))
        };
        self.any_face(is_under, |face| {
            let pivot = self.pivot_of(face);
            is_covered ^= pivot < end
                && (pivot == last || !face.is_bounded)
                && face.covers_over_far_point(point, pivot)
                && point.side_of(&face.flat, pivot).is_ge();
            false
        });
        is_covered
    }

    /// Where a point of its flat lies.
    pub fn locate(&self, point: &Point) -> Location {
        let is_on_a_face = self.any_face(
            |extent| (0..extent.len()).all(|axis| may_hold(extent, point, axis)),
            |face| {
                point.side_of(&face.flat, self.pivot_of(face)).is_eq()
                    && face.locate(point) != Location::Outside
            },
        );
        match is_on_a_face {
            true => Location::Boundary,
            false if self.covers(point) => Location::Inside,
            false => Location::Outside,
        }
    }

    /// A point of its flat that lies in the hyperplane of no face.
    pub fn generic_point(&self) -> Vec<Rational> {
        // A hyperplane holds only a few points of the moment curve.
        let on_curve = |t: usize| {
            let powers =
                (1..=self.dimension()).map(|power| Rational::from(dashu_int::UBig::from(t).pow(power)));
            self.flat.point_at(&powers.collect::<Vec<_>>())
        };
        let is_clear = |point: &Vec<Rational>| {
            let probe = Point::probe(point);
            self.faces.iter().all(|face| probe.side_of(&face.flat, self.pivot_of(face)).is_ne())
        };
        (0..).map(on_curve).find(is_clear).unwrap_or_default()
    }
}
