//! How near two triangles come, beyond the vertices that they share by index.

use polysect_predicates::Sign;
use polysect_predicates::filter::{GapFilter, TriangleFilter};
use polysect_predicates::vectors::{cross, scaled, unit, vector};

use super::{are_side_by_side, clash};
use crate::view::{View, viewpoint};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Gap {
    /// They meet in nothing else, even if each coordinate moves by an eighth of the margin.
    #[default]
    Clear,
    /// They meet in nothing else.
    Narrow,
    /// They do, or one has no area and floats cannot tell.
    Contact,
}

pub(crate) struct GapTest<'a> {
    pub points: &'a [[f64; 3]],
    /// A power of two that brings the points near unit size.
    pub scale: f64,
    pub margin: f64,
}

impl GapTest<'_> {
    /// For triangles that share no vertex.
    #[inline]
    pub fn between_strangers(&self, first: [u32; 3], second: [u32; 3]) -> Gap {
        let (a, b) = (self.corners(first), self.corners(second));
        let arms = |[p, q, r]: [[f64; 3]; 3]| [self.arm(a[0], p), self.arm(a[0], q), self.arm(a[0], r)];
        if self.are_apart(arms(a), arms(b)) { Gap::Clear } else { exactly([a, b], 0) }
    }

    /// For triangles that share one or more.
    pub fn between_neighbours(&self, mut first: [u32; 3], mut second: [u32; 3]) -> Gap {
        let given = [self.corners(first), self.corners(second)];
        // Shared vertices go to the front.
        let mut shared = 0;
        for own in 0..3 {
            if let Some(other) = (shared..3).find(|&other| second[other] == first[own]) {
                first.swap(shared, own);
                second.swap(shared, other);
                shared += 1;
            }
        }
        let sides = |[centre, from, to]: [[f64; 3]; 3]| [self.arm(centre, from), self.arm(centre, to)];
        let is_clear = match shared {
            1 => self.diverge(sides(self.corners(first)), sides(self.corners(second))),
            2 => self.is_unfolded(given),
            _ => false,
        };
        if is_clear { Gap::Clear } else { exactly(given, shared) }
    }

    #[inline(always)]
    fn corners(&self, [a, b, c]: [u32; 3]) -> [[f64; 3]; 3] {
        [self.points[a as usize], self.points[b as usize], self.points[c as usize]]
    }

    #[inline(always)]
    fn arm(&self, from: [f64; 3], to: [f64; 3]) -> [f64; 3] {
        scaled(vector(from, to), self.scale)
    }

    /// Tries the axes that part any two triangles that are apart, the likeliest first.
    #[inline(always)]
    fn are_apart(&self, a: [[f64; 3]; 3], b: [[f64; 3]; 3]) -> bool {
        let filter = GapFilter::new(a, b, self.margin * self.scale);
        let parts = |axis: [f64; 3]| !filter.order_along(axis).is_zero();
        let sides = |[p, q, r]: [[f64; 3]; 3]| [vector(p, q), vector(q, r), vector(r, p)];
        let (own, other) = (sides(a), sides(b));
        let normals = [cross(own[0], own[1]), cross(other[0], other[1])];
        let in_plane = |sides: &[[f64; 3]; 3], normal| sides.iter().any(|&side| parts(cross(side, normal)));
        parts(normals[0])
            || parts(normals[1])
            || in_plane(&own, normals[0])
            || in_plane(&other, normals[1])
            || other.iter().any(|&theirs| in_plane(&own, theirs))
    }

    /// Whether a plane through a shared vertex has the sides of one triangle in front, and those of the other behind.
    fn diverge(&self, a: [[f64; 3]; 2], b: [[f64; 3]; 2]) -> bool {
        let back = |side: [f64; 3]| scaled(unit(side), -1.0);
        let order =
            |sides, axis| GapFilter::new([[0.0; 3]], sides, self.margin * self.scale).order_along(axis);
        viewpoint(&[unit(a[0]), unit(a[1]), back(b[0]), back(b[1])])
            .is_some_and(|axis| order(a, axis).is_positive() && order(b, axis).is_negative())
    }

    /// Whether two triangles that run along their shared edge in opposite directions can be seen both from the front.
    fn is_unfolded(&self, triangles: [[[f64; 3]; 3]; 2]) -> bool {
        let filters = triangles.map(|triangle| TriangleFilter::new(triangle, self.scale));
        let [own, other] = filters.map(|filter| unit(filter.normal));
        let up = [0, 1, 2].map(|axis| own[axis] + other[axis]);
        filters.iter().all(|filter| filter.faces(up, self.margin * self.scale)[0])
    }
}

#[inline(never)]
fn exactly([a, b]: [[[f64; 3]; 3]; 2], shared: usize) -> Gap {
    let is_apart = || {
        are_side_by_side(a, b)
            || (View::of(a).is_some() && View::of(b).is_some() && !clash(a, b, [[Sign::Zero; 3]; 2]))
    };
    if a.iter().filter(|corner| b.contains(corner)).count() == shared && is_apart() {
        Gap::Narrow
    } else {
        Gap::Contact
    }
}
