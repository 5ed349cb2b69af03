//! Vectors in floats, and how to look at a plane.

use polysect_predicates::Plane;
use polysect_spatial::{Extent, largest_axis, view_axes};

/// An axis that a face is not parallel to, and whether its normal points along it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct View {
    pub axis: usize,
    pub positive: bool,
}

impl View {
    /// `None` if the triangle has no area.
    #[inline]
    pub fn of(triangle: [[f64; 3]; 3]) -> Option<Self> {
        let (plane, best) = (Plane::Through(triangle), largest_axis(rough_normal(triangle)));
        [best, (best + 1) % 3, (best + 2) % 3].into_iter().find_map(|axis| {
            let facing = plane.facing(axis);
            (!facing.is_zero()).then(|| Self { axis, positive: facing.is_positive() })
        })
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

#[inline(always)]
pub(crate) fn cross(u: [f64; 3], v: [f64; 3]) -> [f64; 3] {
    [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]]
}

#[inline(always)]
pub(crate) fn dot(u: [f64; 3], v: [f64; 3]) -> f64 {
    u[0] * v[0] + u[1] * v[1] + u[2] * v[2]
}

#[inline(always)]
pub(crate) fn vector(from: [f64; 3], to: [f64; 3]) -> [f64; 3] {
    [to[0] - from[0], to[1] - from[1], to[2] - from[2]]
}

#[inline(always)]
pub(crate) fn scaled([x, y, z]: [f64; 3], factor: f64) -> [f64; 3] {
    [x * factor, y * factor, z * factor]
}

#[inline(always)]
pub(crate) fn rough_normal([a, b, c]: [[f64; 3]; 3]) -> [f64; 3] {
    cross(vector(a, b), vector(a, c))
}

/// It neither overflows nor underflows.
#[inline]
pub(crate) fn length(v: [f64; 3]) -> f64 {
    polysect_predicates::epsilon::distance([0.0; 3], v)
}

/// NaN for the zero vector.
#[inline]
pub(crate) fn unit(v: [f64; 3]) -> [f64; 3] {
    scaled(v, 1.0 / length(v))
}

/// At any scale. NaN if floats see no area.
#[inline]
pub(crate) fn unit_normal(triangle @ [a, b, c]: [[f64; 3]; 3]) -> [f64; 3] {
    let scale = Extent::of(triangle).unit_scale();
    unit(cross(scaled(vector(a, b), scale), scaled(vector(a, c), scale)))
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
