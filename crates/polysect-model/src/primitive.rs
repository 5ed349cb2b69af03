//! The convex shapes that a few numbers describe. Their vertices lie where OpenSCAD puts them.

use polysect_geometry::sin_cos_degrees;
use polysect_geometry::{Mesh, Region};

use crate::error::{Error, are_sizes, require};
use crate::faces::Faces;
use crate::segments::unit_circle;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Primitive {
    /// From the origin.
    Cuboid { size: [f64; 3] },
    /// About the origin.
    Sphere { radius: f64, segments: usize },
    /// Standing on the origin, with the radii of its bottom and its top.
    Cylinder { height: f64, radii: [f64; 2], segments: usize },
}

impl Primitive {
    /// The least of its sizes, which is zero if it is empty.
    pub fn thickness(&self) -> Result<f64, Error> {
        let (sizes, least) = match *self {
            Self::Cuboid { size } => (size, size[0].min(size[1]).min(size[2])),
            Self::Sphere { radius, .. } => ([radius; 3], radius),
            Self::Cylinder { height, radii: [low, high], .. } => {
                ([height, low, high], height.min(low.max(high)))
            }
        };
        require(are_sizes(&sizes), "the sizes of a primitive must be finite, and not negative")
            .map(|()| least)
    }

    pub fn triangle_count(&self) -> f64 {
        match *self {
            Self::Cuboid { .. } => 12.0,
            Self::Sphere { segments, .. } => (segments as f64).powi(2),
            Self::Cylinder { segments, .. } => 4.0 * segments as f64,
        }
    }

    /// Equal for equal primitives only.
    pub fn numbers(&self) -> [f64; 5] {
        match *self {
            Self::Cuboid { size: [x, y, z] } => [0.0, x, y, z, 0.0],
            Self::Sphere { radius, segments } => [1.0, radius, segments as f64, 0.0, 0.0],
            Self::Cylinder { height, radii: [low, high], segments } => {
                [2.0, height, low, high, segments as f64]
            }
        }
    }

    pub fn mesh(&self) -> Result<Mesh, Error> {
        match *self {
            Self::Cuboid { size } => Ok(Mesh::cuboid([0.0; 3], size)),
            Self::Cylinder { height, radii: [low, high], segments } => {
                stacked(&[Ring { radius: low, z: 0.0 }, Ring { radius: high, z: height }], segments)
            }
            // Its rings are half a step from the poles, so it ends in two flat faces.
            Self::Sphere { radius, segments } => {
                let count = segments.div_ceil(2);
                let ring = |at: usize| {
                    let [sin, cos] =
                        sin_cos_degrees(90.0 * ((2 * at + 1) as f64 - count as f64) / count as f64);
                    Ring { radius: radius * cos, z: radius * sin }
                };
                stacked(&Vec::from_iter((0..count).map(ring)), segments)
            }
        }
    }
}

struct Ring {
    radius: f64,
    z: f64,
}

/// The hull of regular polygons about the z axis, from the lowest. One without a radius is an apex.
fn stacked(rings: &[Ring], segments: usize) -> Result<Mesh, Error> {
    let (circle, mut points, mut faces) = (unit_circle(segments), Vec::new(), Faces::default());
    let mut below: Option<Vec<u32>> = None;
    for &Ring { radius, z } in rings {
        let (first, count) = (points.len(), if radius == 0.0 { 1 } else { segments });
        points.extend(circle[..count].iter().map(|[x, y]| [radius * x + 0.0, radius * y + 0.0, z]));
        let ring = Vec::from_iter((0..segments).map(|at| (first + at % count) as u32));
        match below {
            None => faces.push(&Vec::from_iter(ring.iter().rev().copied())),
            Some(below) => (0..segments).for_each(|at| {
                let next = (at + 1) % segments;
                faces.push(&[below[at], below[next], ring[next], ring[at]]);
            }),
        }
        below = Some(ring);
    }
    below.into_iter().for_each(|top| faces.push(&top));
    faces.into_mesh(points)
}

pub(crate) fn circle(radius: f64, segments: usize) -> Region {
    Region::from_ring(unit_circle(segments).into_iter().map(|corner| corner.map(|x| radius * x)))
}
