//! Finds the edges between coplanar triangles.

use polysect_spatial::{Id, concat, map_ranges, ones};

use super::normals::Normals;
use super::surface::{HalfEdge, Surface, TriangleId};
use crate::store::side_of_input;
use crate::vectors::{View, cross, dot, scaled, vector};

/// Triangles that are narrower than the tolerance are near any plane, so their normals must agree too.
const LEAST_COSINE: f64 = 0.999;
const TASK_SIZE: usize = 1 << 12;

/// An edge whose triangles are coplanar.
#[derive(Clone, Copy)]
pub(super) struct Diagonal {
    pub halves: [HalfEdge; 2],
    pub is_exact: bool,
}

pub(super) fn diagonals(
    surface: &Surface,
    Normals { directions, .. }: &Normals,
    tolerance: f64,
    may_join: impl Fn([TriangleId; 2]) -> bool + Sync,
) -> Vec<Diagonal> {
    let scale = surface.extent.unit_scale();
    concat(map_ranges(surface.triangles.len(), TASK_SIZE, |range| {
        let mut found = Vec::new();
        for (triangle, twins) in TriangleId::range(range.clone()).zip(surface.twins_of(range)) {
            let own = directions[triangle.index()];
            let matches = |twin: u32| u8::from(own.may_match(directions[twin as usize / 3]));
            for side in ones(matches(twins[0]) | matches(twins[1]) << 1 | matches(twins[2]) << 2) {
                let (half, twin) = (triangle.edges()[side], HalfEdge::from_u32(twins[side]));
                if half < twin && may_join([triangle, twin.triangle()]) {
                    found.extend(diagonal(surface, [half, twin], scale, tolerance));
                }
            }
        }
        found
    }))
}

#[inline(always)]
fn arm(from: [f64; 3], to: [f64; 3], scale: f64) -> [f64; 3] {
    scaled(vector(from, to), scale)
}

fn diagonal(surface: &Surface, halves: [HalfEdge; 2], scale: f64, tolerance: f64) -> Option<Diagonal> {
    let triangles = [halves[0].triangle(), halves[1].triangle()];
    let (own, other, apex) =
        (surface.corners(triangles[0]), surface.corners(triangles[1]), surface.apex(halves[1]));
    let measures = |[a, b, c]: [[f64; 3]; 3]| {
        let (u, v) = (arm(a, b, scale), arm(a, c, scale));
        let (normal, size) = (cross(u, v), dot(u, u) + dot(v, v));
        (normal, dot(normal, normal), size * size)
    };
    let ((normal, area, size), (theirs, their_area, their_size)) = (measures(own), measures(other));
    let agreement = dot(normal, theirs);
    let agree = agreement > 0.0 && agreement * agreement > LEAST_COSINE * area * their_area;
    if side_of_input(&own, apex).is_zero() {
        let is_clear = agree && area > 1e-20 * size && their_area > 1e-20 * their_size;
        let is_unfolded = || View::of(own).is_some_and(|view| view.agrees_with(other));
        return (is_clear || is_unfolded()).then_some(Diagonal { halves, is_exact: true });
    }
    let (height, reach) = (dot(normal, arm(own[0], apex, scale)), tolerance * scale);
    (agree && height * height < reach * reach * area.max(their_area))
        .then_some(Diagonal { halves, is_exact: false })
}
