//! Newell planes: of warped faces, and of the faces that come to share one.

use polysect_predicates::epsilon::{distance, height, width};
use polysect_spatial::{DisjointSets, Extent, Lists, concat, map_chunks};
use polysect_topology::Mesh;

use super::{Limits, Model, Soup};
use crate::Error;
use crate::faces::{cross, dot, vector};

type Triangle = [[f64; 3]; 3];

#[derive(Clone, Copy)]
struct Plane {
    origin: [f64; 3],
    /// Of unit length.
    normal: [f64; 3],
}

impl Plane {
    /// Through the first edge's start, with Newell's normal. `None` if there is no area.
    fn newell(edges: impl Iterator<Item = [[f64; 3]; 2]> + Clone) -> Option<Self> {
        let (origin, scale) = (edges.clone().next()?[0], Extent::of(edges.clone().flatten()).unit_scale());
        let local = |point: [f64; 3]| vector(origin, point).map(|x| x * scale);
        let sum = edges
            .map(|[from, to]| cross(local(from), local(to)))
            .fold([0.0; 3], |sum, term| [0, 1, 2].map(|axis| sum[axis] + term[axis]));
        let length = dot(sum, sum).sqrt();
        (length > 0.0).then(|| Self { origin, normal: sum.map(|x| x / length) })
    }

    fn of([a, b, c]: Triangle) -> Option<Self> {
        Self::newell([[a, b], [b, c], [c, a]].into_iter())
    }

    fn height(&self, point: [f64; 3]) -> f64 {
        dot(self.normal, vector(self.origin, point))
    }

    /// Exact if the plane is square to an axis.
    fn project(&self, point: [f64; 3]) -> [f64; 3] {
        let height = self.height(point);
        [0, 1, 2].map(|axis| {
            if self.normal[axis].abs() == 1.0 {
                self.origin[axis]
            } else {
                point[axis] - height * self.normal[axis]
            }
        })
    }
}

fn exceeded(needed: f64, place: [f64; 3], model: &Model) -> Error {
    Error::FaceTolerance {
        place: place.into(),
        maximum: model.max_face,
        suggestion: crate::error::round_up(needed),
    }
}

pub(super) fn check_warp(mesh: &Mesh, model: &Model) -> Result<(), Error> {
    for face in mesh.faces().filter(|face| !face.is_triangle()) {
        let at = |vertex: u32| mesh.coordinates()[vertex as usize];
        let Some(plane) = Plane::newell(face.edges().map(|edge| edge.map(at))) else { continue };
        let heights = Extent::of(face.indices().iter().map(|&vertex| [plane.height(at(vertex))]));
        let tolerance = model.face.max(heights.half_size()[0] + model.vertex);
        if tolerance > model.max_face {
            return Err(exceeded(tolerance, plane.origin, model));
        }
    }
    Ok(())
}

/// Whether one triangle is within `reach` of the other's plane, and they overlap by more than that.
pub(crate) fn lie_on_each_other(first: Triangle, second: Triangle, reach: f64) -> bool {
    let Some(plane) = Plane::of(if width(first) >= width(second) { first } else { second }) else {
        return false;
    };
    let is_apart = |own: Triangle, other: Triangle| {
        (0..3).any(|corner| {
            let (start, length) = (own[corner], distance(own[corner], own[(corner + 1) % 3]));
            let across = cross(plane.normal, vector(start, own[(corner + 1) % 3]).map(|x| x / length));
            let inwards = dot(across, vector(start, own[(corner + 2) % 3])).signum();
            other.iter().all(|&point| inwards * dot(across, vector(start, point)) <= reach)
        })
    };
    let lies_in = |own: Triangle, other: Triangle| {
        width(other) > reach && own.iter().all(|&corner| height(other, corner).abs() <= reach)
    };
    !is_apart(first, second) && !is_apart(second, first) && (lies_in(first, second) || lies_in(second, first))
}

/// Moves faces that lie on each other onto the plane of the largest, which stays as it is.
pub(super) fn share(soup: &mut Soup, pairs: &[[u32; 2]], limits: &Limits) -> Result<(), Error> {
    let (model, mut sets) = (&limits.model, DisjointSets::new(soup.triangles.len()));
    let lying = concat(map_chunks(pairs, 1024, |pairs| {
        pairs
            .iter()
            .copied()
            .filter(|&[a, b]| lie_on_each_other(soup.corners(a), soup.corners(b), model.max_face))
            .collect()
    }));
    let mut members = lying.as_flattened().to_vec();
    members.sort_unstable();
    members.dedup();
    for [a, b] in lying {
        sets.unite(a, b);
    }
    let (classes, count) = sets.into_numbers();
    let mut targets: Vec<(u32, Plane)> = Vec::new();
    for class in
        Lists::grouped(count, members.iter().map(|&triangle| (classes[triangle as usize], triangle))).iter()
    {
        // Among equals the first, so that the first operand keeps its planes.
        let widest = class.iter().copied().reduce(|best, other| {
            if width(soup.corners(other)) > 1.01 * width(soup.corners(best)) { other } else { best }
        });
        let Some(plane) = widest.and_then(|triangle| Plane::of(soup.corners(triangle))) else { continue };
        for &triangle in class {
            let corners = soup.corners(triangle);
            let tolerance =
                model.face.max(corners.iter().map(|&corner| plane.height(corner).abs()).fold(0.0, f64::max));
            if tolerance <= model.max_face {
                targets.extend(soup.triangles[triangle as usize].map(|vertex| (vertex, plane)));
            } else if limits.is_strict {
                return Err(exceeded(tolerance, corners[0], model));
            }
        }
    }
    targets.sort_by_key(|target| target.0);
    for planes in targets.chunk_by(|a, b| a.0 == b.0) {
        let start = soup.points[planes[0].0 as usize];
        // A vertex within noise of a tilted plane is as near as it can get. One in several planes
        // approaches their common line or point by projecting on each in turn.
        let noise = 16.0 * f64::EPSILON * Extent::of([start, planes[0].1.origin]).magnitude();
        let is_off = |plane: &Plane, point| {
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
