//! Finds the edges between coplanar triangles.

use polysect_predicates::filter::TriangleFilter;
use polysect_predicates::vectors::{dot, scaled, vector};
use polysect_spatial::{Id, concat, map_ranges, ones};

use super::normals::Direction;
use super::surface::{HalfEdge, Surface, TriangleId};
use crate::store::{InputMesh, side_of_input};
use crate::view::are_opposed;

/// Triangles that are narrower than the tolerance are near any plane, so their normals must agree too.
const LEAST_COSINE: f64 = 0.999;
const TASK_SIZE: usize = 1 << 12;

/// An edge whose triangles are coplanar.
#[derive(Clone, Copy, Debug)]
pub(super) struct Diagonal {
    pub halves: [HalfEdge; 2],
    pub is_exact: bool,
}

pub(super) fn diagonals(
    surface: &Surface,
    directions: &[Direction],
    tolerance: f64,
    input_mesh: &InputMesh,
) -> Vec<Diagonal> {
    let scale = surface.extent.unit_scale();
    let may_join = |triangles: [TriangleId; 2]| {
        let [own, other] = triangles.map(|triangle| surface.origin(triangle));
        input_mesh.may_join(own, input_mesh, other)
    };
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

/// `None` unless the triangles at an edge are coplanar within the tolerance.
pub(super) fn diagonal(
    surface: &Surface,
    halves: [HalfEdge; 2],
    scale: f64,
    tolerance: f64,
) -> Option<Diagonal> {
    let triangles = [halves[0].triangle(), halves[1].triangle()];
    let (own, other, apex) =
        (surface.corners(triangles[0]), surface.corners(triangles[1]), surface.apex(halves[1]));
    let (first, second) = (TriangleFilter::new(own, scale), TriangleFilter::new(other, scale));
    if side_of_input(&own, apex).is_zero() {
        let is_unfolded = first.agrees_with(&second) || !are_opposed(own, other);
        return is_unfolded.then_some(Diagonal { halves, is_exact: true });
    }
    let areas = [first, second].map(|triangle| dot(triangle.normal, triangle.normal));
    let agreement = dot(first.normal, second.normal);
    let agree = agreement > 0.0 && agreement * agreement > LEAST_COSINE * areas[0] * areas[1];
    let (height, reach) = (dot(first.normal, scaled(vector(own[0], apex), scale)), tolerance * scale);
    (agree && height * height < reach * reach * areas[0].max(areas[1]))
        .then_some(Diagonal { halves, is_exact: false })
}
