//! Area, volume and bounds. They take a shape as it stands, so they mean most for a valid one.

use nalgebra::{Point, Vector3};
use polysect_spatial::{Extent, careful_sum, cyclic_pairs, map_ranges};

use crate::triangulate::normal_if_bent;
use crate::{Face, Mesh, Region};

const TASK_SIZE: usize = 1 << 15;

/// An axis-parallel box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds<const D: usize> {
    /// The corner with the least coordinates.
    pub min: Point<f64, D>,
    /// The corner with the greatest coordinates.
    pub max: Point<f64, D>,
}

/// How many parts of each kind a shape has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    /// Corners.
    pub vertices: usize,
    /// Edges.
    pub edges: usize,
    /// Polygons in 2D, and otherwise pieces of the boundary.
    pub faces: usize,
    /// Connected parts of the interior.
    pub components: usize,
}

fn bounds<const D: usize>(points: impl Iterator<Item = [f64; D]>) -> Option<Bounds<D>> {
    let extent = Extent::of(points);
    (!extent.is_empty()).then(|| Bounds { min: extent.low.into(), max: extent.high.into() })
}

fn ring_area(ring: &[[f64; 2]]) -> f64 {
    let [x, y] = ring.first().copied().unwrap_or_default();
    careful_sum(cyclic_pairs(ring).map(|[p, q]| (p[0] - x) * (q[1] - y) - (p[1] - y) * (q[0] - x))).abs()
        / 2.0
}

impl Region {
    /// The area of the outlines less that of the holes, whichever way the rings run.
    pub fn area(&self) -> f64 {
        let rings = self.polygons().flat_map(|polygon| polygon.rings().enumerate());
        careful_sum(
            rings.map(|(position, ring)| if position == 0 { ring_area(ring) } else { -ring_area(ring) }),
        )
    }

    /// The box around all rings, if there is any point.
    pub fn bounds(&self) -> Option<Bounds<2>> {
        bounds(self.coordinates.iter().copied())
    }

    /// The largest absolute value of any coordinate, which sets the size of rounding errors.
    pub fn magnitude(&self) -> f64 {
        self.coordinates.as_flattened().iter().fold(0.0, |most, x| x.abs().max(most))
    }
}

impl Mesh {
    /// The volume of a closed mesh: negative if its faces point inwards.
    pub fn volume(&self) -> f64 {
        if self.has_bent_face() {
            return self.triangulated().volume();
        }
        let Some(&first) = self.indices().first() else { return 0.0 };
        let origin = self.position(first);
        let of_triangle = |triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(|vertex| self.position(vertex));
            (a - origin).dot(&(b - a).cross(&(c - a)))
        };
        let cone = |face: Face| match *face.indices() {
            [] => 0.0,
            [a, b, c] if face.is_triangle() => of_triangle(&[a, b, c]),
            [at, ..] => (self.position(at) - origin).dot(&self.twice_area(face)),
        };
        let sums = map_ranges(self.face_count(), TASK_SIZE, |faces| match self.as_triangles() {
            Some(all) => careful_sum(all[faces].iter().map(of_triangle)),
            None => careful_sum(faces.map(|face| cone(self.face_at(face)))),
        });
        careful_sum(sums.into_iter()) / 6.0
    }

    /// The area of all faces.
    pub fn surface_area(&self) -> f64 {
        if self.has_bent_face() {
            return self.triangulated().surface_area();
        }
        careful_sum(self.faces().map(|face| self.twice_area(face).norm())) / 2.0
    }

    /// The box around all faces, if there is any.
    pub fn bounds(&self) -> Option<Bounds<3>> {
        bounds(self.indices().iter().map(|&index| self.coordinates[index as usize]))
    }

    /// Whether its figures depend on how its faces are triangulated.
    pub(crate) fn has_bent_face(&self) -> bool {
        let is_bent = |face: usize| normal_if_bent(self.face_at(face), &self.coordinates).is_some();
        self.as_triangles().is_none()
            && map_ranges(self.face_count(), TASK_SIZE, |mut faces| faces.any(is_bent)).contains(&true)
    }

    pub(crate) fn position(&self, index: u32) -> Vector3<f64> {
        self.coordinates[index as usize].into()
    }

    /// Newell's normal.
    pub(crate) fn twice_area(&self, face: Face) -> Vector3<f64> {
        let Some(&first) = face.indices().first() else { return Vector3::zeros() };
        let origin = self.position(first);
        face.edges().map(|[p, q]| (self.position(p) - origin).cross(&(self.position(q) - origin))).sum()
    }
}
