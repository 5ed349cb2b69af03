//! Tells why a mesh is not a valid solid.

use polysect_geometry::mend::open_edges;
use polysect_geometry::triangulate::Triangulator;
use polysect_geometry::{Cause, Fault, FillRule, Mesh};
use polysect_spatial::DisjointSets;

use crate::Error;
use crate::arrange::faces::Faces;
use crate::arrange::{Arrangement, Touching, contacts};
use crate::closed::require_finite;
use crate::error::BAD_INDEX;
use crate::inspect::inspect;
use crate::store::Operand;

/// The faults of a mesh as it stands, judged exactly. Vertices with equal coordinates are one, and
/// a polygon means the triangles of [`Mesh::triangulated`].
///
/// A valid mesh is closed and points outwards, and its triangles have area and meet only in common
/// corners and edges.
pub fn check(mesh: &Mesh) -> Result<Vec<Fault>, Error> {
    require_finite(0, mesh)?;
    let mesh = mesh.welded();
    let (points, (triangles, _)) = (mesh.coordinates(), mesh.triangles_with_faces());
    let at = |vertex: u32| points[vertex as usize];
    let middle = |vertices: &[u32]| {
        [0, 1, 2].map(|axis| vertices.iter().map(|&vertex| at(vertex)[axis] / vertices.len() as f64).sum())
    };
    let mut faults: Vec<_> =
        open_edges(&mesh).iter().map(|edge| Fault::new(Cause::OpenEdge, middle(edge))).collect();

    let mut triangulator = Triangulator::default();
    let untiled = mesh
        .faces()
        .filter(|&face| face.outline().len() < 3 || !triangulator.face(face, points, &mut Vec::new()));
    faults.extend(untiled.map(|face| Fault::new(Cause::DegenerateFace, middle(face.outline()))));
    let findings = inspect(points, &triangles, &vec![true; points.len()], 0.0);
    faults.extend(
        findings
            .flat
            .iter()
            .map(|&triangle| Fault::new(Cause::DegenerateFace, middle(&triangles[triangle as usize]))),
    );
    let tiled = Mesh::from_triangles(points.to_vec(), triangles.clone()).map_err(|_| BAD_INDEX)?;
    let faces = Faces::new(&[Operand::new(&tiled, 0)])?;
    drop(tiled);
    for (pair, found) in findings.clashes.iter().zip(contacts::of_pairs(&faces, &findings.clashes)) {
        let [first, second] = pair.map(|triangle| triangles[triangle as usize]);
        let cause = if first.iter().all(|vertex| second.contains(vertex)) {
            Cause::RepeatedFace
        } else {
            Cause::Crossing
        };
        faults.push(Fault::new(cause, found.unwrap_or_else(|| middle(&first))));
    }
    if faults.is_empty() {
        faults = misplaced_shells(faces, points, &triangles)?;
    }
    Ok(Fault::in_order(faults))
}

/// One fault for each shell that does not have winding 0 in front and 1 behind.
fn misplaced_shells(faces: Faces, points: &[[f64; 3]], triangles: &[[u32; 3]]) -> Result<Vec<Fault>, Error> {
    let arrangement = Arrangement::new(Touching::new(faces, 0.0)?)?;
    let mut causes = vec![Some(Cause::Nested); triangles.len()];
    for (fill, cause) in [(FillRule::Negative, Some(Cause::InsideOut)), (FillRule::Positive, None)] {
        arrangement.boundary(fill).iter().for_each(|kept| causes[kept.face.index()] = cause);
    }
    let mut shells = DisjointSets::new(points.len());
    let wrong = || triangles.iter().zip(&causes).filter_map(|(triangle, cause)| Some((triangle, (*cause)?)));
    for (triangle, _) in wrong() {
        shells.unite_all(triangle.iter().copied());
    }
    Ok(wrong()
        .map(|(triangle, cause)| Fault::new(cause, points[shells.find(triangle[0]) as usize]))
        .collect())
}
