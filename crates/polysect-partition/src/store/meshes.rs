//! The faces of meshes as facets, just as they are given. They may be open, and cross each other.

use std::borrow::Cow;
use std::sync::Arc;

use polysect_geometry::triangulate::Triangulator;
use polysect_geometry::{Face, Mesh};
use polysect_predicates::Plane;
use polysect_spatial::{compare_points, map_ranges};

use super::records::*;
use super::tables::{Span, Tables};
use crate::Error;
use crate::error::within_limit;
use crate::view::View;

/// Faces for each task.
const TASK_SIZE: usize = 1 << 10;

/// A mesh, and what the faces of results will say about it.
#[derive(Clone)]
pub(crate) struct Operand<'a> {
    pub mesh: Cow<'a, Mesh>,
    /// If the mesh was made from the caller's, the face of that which each of its own is part of.
    pub faces: Option<Arc<[u32]>>,
    pub sources: Sources,
    pub labels: Labels,
}

impl<'a> Operand<'a> {
    /// An operand whose faces are never joined.
    pub fn new(mesh: &'a Mesh, number: u32) -> Self {
        Self {
            mesh: Cow::Borrowed(mesh),
            faces: None,
            sources: Sources::Operand(number),
            labels: Labels::Distinct,
        }
    }

    /// The same operand as another mesh, given the face of this one that each of its faces is part of.
    pub fn remade(&self, mesh: Mesh, faces: impl Iterator<Item = u32>) -> Operand<'static> {
        let (faces, sources, labels) = (self.traced(faces), self.sources.clone(), self.labels.clone());
        Operand { mesh: Cow::Owned(mesh), faces: Some(faces), sources, labels }
    }

    /// The record of `count` origins, given the face of the mesh that each is part of, unless they are its faces.
    pub fn input_mesh(&self, first: OriginId, count: usize, faces: Option<&[u32]>) -> InputMesh {
        let faces =
            faces.map_or_else(|| self.faces.clone(), |faces| Some(self.traced(faces.iter().copied())));
        InputMesh { first, count, faces, sources: self.sources.clone(), labels: self.labels.clone() }
    }

    fn traced(&self, faces: impl Iterator<Item = u32>) -> Arc<[u32]> {
        faces.map(|face| self.faces.as_ref().map_or(face, |earlier| earlier[face as usize])).collect()
    }
}

/// What a face becomes.
enum Planar {
    /// The face, or one of the triangles that stand for it because it is warped or touches itself.
    Triangle([u32; 3]),
    /// The whole face, in this plane.
    Polygon(Box<Span>),
}

impl Tables {
    /// Each facet is its own origin, and the operands' facets follow each other.
    pub fn of_operands(operands: &[Operand]) -> Result<Self, Error> {
        within_limit(operands.iter().map(|operand| operand.mesh.coordinates().len()).sum(), "vertices")?;
        within_limit(operands.iter().map(|operand| operand.mesh.indices().len()).sum(), "corners")?;
        let (mut inputs, mut planes, mut facets) = (Vec::new(), Vec::new(), Vec::new());
        let (mut corners, mut input_meshes) = (Vec::new(), Vec::new());
        for operand @ Operand { mesh, .. } in operands {
            let (first, shift) = (facets.len(), inputs.len());
            let point = |vertex: u32| PointId::input(shift + vertex as usize);
            let mut push = |outline| facets.push(Facet::new(outline, OriginId::new(facets.len()), false));
            let mut faces = Vec::new();
            if let Some(triangles) = mesh.as_triangles() {
                triangles.iter().for_each(|triangle| push(Outline::Triangle(triangle.map(point))));
            } else {
                for (number, face, planar) in planar_faces(mesh) {
                    faces.push(number);
                    match planar {
                        Planar::Triangle(triangle) => push(Outline::Triangle(triangle.map(point))),
                        Planar::Polygon(span) => {
                            let (start, facing) = (corners.len(), Facing::front(PlaneId::new(planes.len())));
                            for ring in face.loops() {
                                corners.extend(
                                    ring.iter().map(|&at| Corner::new(point(at), Some(Carrier::Ends))),
                                );
                                corners.push(Corner::new(point(ring[0]), None));
                            }
                            planes.push(*span);
                            push(Outline::Polygon { facing, corners: start..corners.len() });
                        }
                    }
                }
            }
            let faces = faces.iter().copied().ne(0..faces.len() as u32).then_some(faces.as_slice());
            input_meshes.push(operand.input_mesh(OriginId::new(first), facets.len() - first, faces));
            inputs.extend_from_slice(mesh.coordinates());
        }
        within_limit(3 * facets.len() + corners.len(), "corners")?;
        Ok(Self {
            inputs: inputs.into(),
            planes: planes.into(),
            facets: facets.into(),
            corners: corners.into(),
            input_meshes: input_meshes.into(),
            ..Self::default()
        })
    }
}

/// Each comes with the face that it is part of, and that face's number.
fn planar_faces(mesh: &Mesh) -> impl Iterator<Item = (u32, Face<'_>, Planar)> {
    let parts = map_ranges(mesh.face_count(), TASK_SIZE, |numbers| {
        let (mut found, mut triangulator, mut triangles) = (Vec::new(), Triangulator::default(), Vec::new());
        for (number, face) in numbers.filter_map(|number| Some((number as u32, mesh.face(number)?))) {
            triangles.clear();
            let is_tiled = triangulator.face(face, mesh.coordinates(), &mut triangles);
            match (is_tiled && !face.is_triangle()).then(|| plane_of(face, mesh.coordinates())).flatten() {
                Some(span) => found.push((number, face, Planar::Polygon(Box::new(span)))),
                None => {
                    found.extend(triangles.iter().map(|&triangle| (number, face, Planar::Triangle(triangle))))
                }
            }
        }
        found
    });
    parts.into_iter().flatten()
}

/// The plane of a face that triangles tile, if it is exactly flat and touches itself nowhere. The plane's first point
/// is the face's least corner, which is convex. The others are the corners after and before that.
fn plane_of(face: Face, points: &[[f64; 3]]) -> Option<Span> {
    let (outline, at) = (face.outline(), |vertex: u32| points[vertex as usize]);
    let least = (0..outline.len()).min_by(|&a, &b| compare_points(&at(outline[a]), &at(outline[b])))?;
    let span = [0, 1, outline.len() - 1].map(|step| at(outline[(least + step) % outline.len()]));
    let mut corners = Vec::from_iter(face.indices().iter().map(|&vertex| at(vertex)));
    corners.sort_unstable_by(compare_points);
    let is_plain =
        face.loops().all(|ring| ring.len() >= 3) && corners.windows(2).all(|pair| pair[0] != pair[1]);
    let is_flat = || corners.iter().all(|&corner| Plane::Through(span).side(corner).is_zero());
    (is_plain && View::of(span).is_some() && is_flat()).then_some(span)
}
