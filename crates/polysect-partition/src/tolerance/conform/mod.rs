//! Segal's tolerance model, as a layer before the exact core. It serves open surfaces, which have no planes
//! to move, and [`Tolerance::Model`](crate::Tolerance::Model).
//!
//! Floats cannot put two tilted faces in one plane. They can give them the same triangles, which
//! serves as well: nearly coplanar faces are moved onto one Newell plane, near vertices are merged,
//! and each face is divided by all vertices and edges that lie in it within the tolerance.

mod imprint;
mod planes;
mod vertices;

use polysect_geometry::Mesh;
use polysect_predicates::epsilon;
use polysect_spatial::{ascending, distinct, used_items};

use crate::arrange::faces::Faces;
use crate::arrange::stars::Stars;
use crate::error::BAD_INDEX;
use crate::pairs::hierarchy::Hierarchy;
use crate::tolerance::Limits;
use crate::{Error, Source};
use polysect_geometry::ToleranceModel;

/// Operands in triangles, whose near features coincide exactly.
#[derive(Debug)]
pub(crate) struct Conformed {
    pub meshes: Vec<Mesh>,
    /// For each operand, the original position of each triangle's face.
    pub faces: Vec<Vec<u32>>,
    /// The points that no operand had.
    pub new_points: Vec<[f64; 3]>,
}

/// All operands' triangles, while they are made to conform.
struct Soup {
    points: Vec<[f64; 3]>,
    triangles: Vec<[u32; 3]>,
    sources: Vec<Source>,
}

impl Soup {
    fn corners(&self, triangle: u32) -> [[f64; 3]; 3] {
        self.triangles[triangle as usize].map(|vertex| self.points[vertex as usize])
    }
}

/// Gives `None` if the tolerance changes nothing.
pub(crate) fn conform(operands: &[&Mesh], limits: &Limits) -> Result<Option<Conformed>, Error> {
    let mut soup = Soup { points: Vec::new(), triangles: Vec::new(), sources: Vec::new() };
    for (operand, mesh) in (0..).zip(operands) {
        if limits.is_strict {
            planes::check_warp(mesh, &limits.model)?;
        }
        let ((triangles, faces), shift) = (mesh.triangles_with_faces(), soup.points.len() as u32);
        soup.triangles.extend(triangles.iter().map(|triangle| triangle.map(|vertex| vertex + shift)));
        soup.sources.extend(faces.into_iter().map(|face| Source { operand, face }));
        soup.points.extend_from_slice(mesh.coordinates());
    }
    let original = soup.points.clone();
    let pairs = near_pairs(&soup, limits.model.max_vertex.max(limits.model.max_face));
    if limits.is_strict {
        vertices::check_cuts(&soup, &pairs, operands, &limits.model)?;
    }
    planes::share(&mut soup, &pairs, limits)?;
    if soup.points == original && !vertices::any_near_miss(&soup, &pairs, limits.model.max_vertex) {
        return Ok(None);
    }
    let nearby = vertices::merge(&mut soup, &pairs, limits)?;
    let is_unmoved = soup.points[..original.len()] == original && nearby.moved == 0;
    if !imprint::divide(&mut soup, &nearby.points, limits.model.max_vertex) && is_unmoved {
        return Ok(None);
    }

    let (mut meshes, mut faces, mut start) = (Vec::new(), Vec::new(), 0);
    for operand in 0..operands.len() as u32 {
        let end = soup.sources.partition_point(|source| source.operand <= operand);
        let mut triangles = soup.triangles[start..end].to_vec();
        let points = used_items(triangles.as_flattened_mut(), |vertex| soup.points[vertex]);
        meshes.push(Mesh::from_triangles(points, triangles).map_err(|_| BAD_INDEX)?);
        faces.push(soup.sources[start..end].iter().map(|source| source.face).collect());
        start = end;
    }
    Ok(Some(Conformed { meshes, faces, new_points: soup.points.split_off(original.len()) }))
}

/// The pairs of triangles that may come within `reach`, other than as proper neighbours.
fn near_pairs(soup: &Soup, reach: f64) -> Vec<[u32; 2]> {
    let faces = Faces::of_triangles(soup.points.clone(), soup.triangles.clone());
    let stars = Stars::examine(&faces, 2.0 * reach);
    let hierarchy = Hierarchy::of_triangles(
        soup.triangles.len(),
        |index| index as u32,
        |triangle| soup.corners(triangle),
        None,
        reach,
    );
    let is_clear = |own: u32, other: u32| {
        let sides = soup.corners(own).map(|corner| epsilon::side(soup.corners(other), corner, 2.0 * reach));
        !sides[0].is_zero() && sides == [sides[0]; 3]
    };
    distinct(hierarchy.pairs(true, &(&faces, &stars), |pair @ [a, b]| {
        (!stars.excuses(&faces, pair) && !is_clear(a, b) && !is_clear(b, a)).then(|| ascending(pair))
    }))
}
