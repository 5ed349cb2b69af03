//! The tolerances of faces: of warped ones, and of those that come to share a plane.

use polysect_geometry::Mesh;
use polysect_predicates::epsilon::{distance, width};
use polysect_spatial::{DisjointSets, Extent, Lists, concat, distinct, map_chunks};

use super::{ResolvedTolerance, Soup, ToleranceModel};
use crate::Error;
use crate::planes::{FloatPlane, lie_on_each_other};

fn exceeded(needed: f64, place: [f64; 3], model: &ToleranceModel) -> Error {
    Error::FaceTolerance {
        place: place.into(),
        maximum: model.max_face,
        suggestion: crate::error::round_up(needed),
    }
}

pub(super) fn check_warp(mesh: &Mesh, model: &ToleranceModel) -> Result<(), Error> {
    for face in mesh.faces().filter(|face| !face.is_triangle()) {
        let at = |vertex: u32| mesh.coordinates()[vertex as usize];
        let Some(plane) = FloatPlane::newell(face.edges().map(|edge| edge.map(at))) else { continue };
        let heights = Extent::of(face.indices().iter().map(|&vertex| [plane.height(at(vertex))]));
        let tolerance = model.face.max(heights.half_size()[0] + model.vertex);
        if tolerance > model.max_face {
            return Err(exceeded(tolerance, plane.origin, model));
        }
    }
    Ok(())
}

/// Moves faces that lie on each other onto the plane of the largest, which stays as it is.
pub(super) fn share(soup: &mut Soup, pairs: &[[u32; 2]], tolerance: ResolvedTolerance) -> Result<(), Error> {
    let (model, mut sets) = (&tolerance.model(), DisjointSets::new(soup.triangles.len()));
    let lying = concat(map_chunks(pairs, 1024, |pairs| {
        pairs
            .iter()
            .copied()
            .filter(|&[a, b]| lie_on_each_other(soup.corners(a), soup.corners(b), model.max_face))
            .collect()
    }));
    let members = distinct(lying.as_flattened().to_vec());
    for [a, b] in lying {
        sets.unite(a, b);
    }
    let (classes, count) = sets.into_numbers();
    let mut targets: Vec<(u32, FloatPlane)> = Vec::new();
    for class in
        Lists::grouped(count, members.iter().map(|&triangle| (classes[triangle as usize], triangle))).iter()
    {
        // Among equals the first, so that the first operand keeps its planes.
        let widest = class.iter().copied().reduce(|best, other| {
            if width(soup.corners(other)) > 1.01 * width(soup.corners(best)) { other } else { best }
        });
        let Some(plane) = widest.and_then(|triangle| FloatPlane::of(soup.corners(triangle))) else {
            continue;
        };
        for &triangle in class {
            let corners = soup.corners(triangle);
            let needed =
                model.face.max(corners.iter().map(|&corner| plane.height(corner).abs()).fold(0.0, f64::max));
            if needed <= model.max_face {
                targets.extend(soup.triangles[triangle as usize].map(|vertex| (vertex, plane)));
            } else if tolerance.is_strict() {
                return Err(exceeded(needed, corners[0], model));
            }
        }
    }
    targets.sort_by_key(|target| target.0);
    for planes in targets.chunk_by(|a, b| a.0 == b.0) {
        let start = soup.points[planes[0].0 as usize];
        // A vertex within noise of a tilted plane is as near as it can get. One in several planes
        // approaches their common line or point by projecting on each in turn.
        let noise = 16.0 * f64::EPSILON * Extent::of([start, planes[0].1.origin]).magnitude();
        let is_off = |plane: &FloatPlane, point| {
            plane.height(point).abs() > if plane.normal.iter().any(|x| x.abs() == 1.0) { 0.0 } else { noise }
        };
        let mut point = start;
        for _ in 0..64 {
            let before = point;
            point =
                planes.iter().fold(
                    point,
                    |point, (_, plane)| if is_off(plane, point) { plane.project(point) } else { point },
                );
            if point == before {
                break;
            }
        }
        if distance(start, point) <= 2.0 * model.max_face {
            soup.points[planes[0].0 as usize] = point;
        }
    }
    Ok(())
}
