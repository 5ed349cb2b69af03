//! How to look at a plane, or at the faces around a vertex.

use polysect_predicates::Plane;
use polysect_predicates::vectors::{area_normal, dot, unit};
use polysect_spatial::{largest_axis, view_axes};

use crate::Error;

/// An axis that a face is not parallel to, and whether its normal points along it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct View {
    pub axis: usize,
    pub positive: bool,
}

impl View {
    /// `None` if the triangle has no area.
    #[inline]
    pub fn of(triangle: [[f64; 3]; 3]) -> Option<Self> {
        let (plane, best) = (Plane::Through(triangle), largest_axis(area_normal(triangle)));
        [best, (best + 1) % 3, (best + 2) % 3].into_iter().find_map(|axis| {
            let facing = plane.facing(axis);
            (!facing.is_zero()).then(|| Self { axis, positive: facing.is_positive() })
        })
    }

    /// The view of a plane of the store, whose three points are never in line.
    #[inline]
    pub fn of_plane(span: [[f64; 3]; 3]) -> Result<Self, Error> {
        Self::of(span).ok_or(Error::Internal("a facet's plane has no normal"))
    }

    /// Whether a triangle that is not parallel to the axis faces the same way.
    #[inline]
    pub fn agrees_with(self, triangle: [[f64; 3]; 3]) -> bool {
        Plane::Through(triangle).facing(self.axis).is_positive() == self.positive
    }

    /// The coordinates in which the face runs counter-clockwise.
    #[inline]
    pub fn axes(self) -> [usize; 2] {
        view_axes(self.axis, self.positive)
    }
}

/// Whether two triangles in one plane face opposite ways.
#[inline]
pub(crate) fn are_opposed(first: [[f64; 3]; 3], second: [[f64; 3]; 3]) -> bool {
    View::of(first).is_some_and(|view| !view.agrees_with(second))
}

/// A direction of unit length that is in front of all these unit normals, if one is found in a few tries.
pub(crate) fn viewpoint(normals: &[[f64; 3]]) -> Option<[f64; 3]> {
    const TRIES: usize = 8;
    /// From nearer to a plane than this, in radians, its edges would be hard to tell apart.
    const LEAST_ELEVATION: f64 = 1e-3;
    let add = |sum: [f64; 3], normal: &[f64; 3]| [sum[0] + normal[0], sum[1] + normal[1], sum[2] + normal[2]];
    let mut up = unit(normals.iter().fold([0.0; 3], add));
    for tried in 0..TRIES {
        let worst = normals.iter().min_by(|a, b| dot(**a, up).total_cmp(&dot(**b, up)))?;
        if normals.iter().all(|&normal| dot(normal, up) > LEAST_ELEVATION) {
            return Some(up);
        }
        // It is lifted above the plane that it is furthest behind, and less each time.
        let step = 0.5 / (1 + tried) as f64 - dot(*worst, up);
        up = unit(add(up, &worst.map(|x| x * step)));
    }
    None
}
