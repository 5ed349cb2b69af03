//! The tolerance before an arrangement, by Segal's model. A step moves planes instead, but an arrangement takes
//! only input points.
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

use super::ResolvedTolerance;
use crate::arrange::Touching;
use crate::arrange::faces::Faces;
use crate::arrange::stars::Stars;
use crate::error::BAD_INDEX;
use crate::inspect::shares_any;
use crate::pairs::hierarchy::Hierarchy;
use crate::store::{FacetId, Operand};
use crate::{Error, Source, Tolerance};
use polysect_geometry::ToleranceModel;

/// Operands in triangles, whose near features coincide exactly.
pub(crate) struct Conformed {
    pub operands: Vec<Operand<'static>>,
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

/// The points that the tolerance has added, unless it has changed nothing.
type NewPoints = Option<Vec<[f64; 3]>>;

/// Whether it need only be applied if faces lie on each other, which the search for contacts sees on its way. Noise
/// matters nowhere else.
pub(crate) fn is_lazy(tolerance: ResolvedTolerance) -> bool {
    tolerance.asked == Tolerance::Auto || tolerance.distance() == 0.0 && !tolerance.is_strict()
}

/// Finds the contacts of some operands, once their near features coincide.
pub(crate) fn contacts(
    operands: &[Operand],
    tolerance: ResolvedTolerance,
) -> Result<(Touching, NewPoints), Error> {
    let as_given = |reach: f64| Touching::new(Faces::new(operands)?, reach);
    let attempt = is_lazy(tolerance).then(|| as_given(tolerance.distance())).transpose()?;
    if attempt.as_ref().is_none_or(|touching| touching.contacts.any_nearly_coplanar)
        && let Some(Conformed { operands, new_points }) = conform(operands, tolerance)?
    {
        drop(attempt);
        return Ok((Touching::new(Faces::new(&operands)?, 0.0)?, Some(new_points)));
    }
    Ok((attempt.map_or_else(|| as_given(0.0), Ok)?, None))
}

/// Gives `None` if the tolerance changes nothing.
pub(crate) fn conform(
    operands: &[Operand],
    tolerance: ResolvedTolerance,
) -> Result<Option<Conformed>, Error> {
    let model = tolerance.model();
    let mut soup = Soup { points: Vec::new(), triangles: Vec::new(), sources: Vec::new() };
    for (operand, Operand { mesh, .. }) in (0..).zip(operands) {
        if tolerance.is_strict() {
            planes::check_warp(mesh, &model)?;
        }
        let ((triangles, faces), shift) = (mesh.triangles_with_faces(), soup.points.len() as u32);
        soup.triangles.extend(triangles.iter().map(|triangle| triangle.map(|vertex| vertex + shift)));
        soup.sources.extend(faces.into_iter().map(|face| Source { operand, face }));
        soup.points.extend_from_slice(mesh.coordinates());
    }
    let original = soup.points.clone();
    let pairs = near_pairs(&soup, model.max_vertex.max(model.max_face))?;
    if tolerance.is_strict() {
        vertices::check_cuts(&soup, &pairs, operands, &model)?;
    }
    planes::share(&mut soup, &pairs, tolerance)?;
    if soup.points == original && !vertices::any_near_miss(&soup, &pairs, model.max_vertex) {
        return Ok(None);
    }
    let nearby = vertices::merge(&mut soup, &pairs, tolerance)?;
    let is_unmoved = soup.points[..original.len()] == original && nearby.moved == 0;
    if !imprint::divide(&mut soup, &nearby.points, model.max_vertex) && is_unmoved {
        return Ok(None);
    }

    let (mut remade, mut start) = (Vec::new(), 0);
    for (number, operand) in (0..).zip(operands) {
        let end = soup.sources.partition_point(|source| source.operand <= number);
        let mut triangles = soup.triangles[start..end].to_vec();
        let points = used_items(triangles.as_flattened_mut(), |vertex| soup.points[vertex]);
        let mesh = Mesh::from_triangles(points, triangles).map_err(|_| BAD_INDEX)?;
        remade.push(operand.remade(mesh, soup.sources[start..end].iter().map(|source| source.face)));
        start = end;
    }
    Ok(Some(Conformed { operands: remade, new_points: soup.points.split_off(original.len()) }))
}

/// The pairs of triangles that may come within `reach`, other than as proper neighbours.
fn near_pairs(soup: &Soup, reach: f64) -> Result<Vec<[u32; 2]>, Error> {
    let mesh = Mesh::from_triangles(soup.points.clone(), soup.triangles.clone()).map_err(|_| BAD_INDEX)?;
    let faces = Faces::new(&[Operand::new(&mesh, 0)])?;
    let stars = Stars::examine(&faces, 2.0 * reach);
    let hierarchy = Hierarchy::of_triangles(
        soup.triangles.len(),
        |index| index as u32,
        |triangle| soup.corners(triangle),
        None,
        reach,
    );
    let is_clear = |own: u32, other: u32| {
        let side = |corner| epsilon::side(soup.corners(other), corner, 2.0 * reach);
        let [a, b, c] = soup.corners(own);
        let first = side(a);
        !first.is_zero() && side(b) == first && side(c) == first
    };
    let touch =
        |[a, b]: [u32; 2]| shares_any(soup.triangles[a as usize], soup.triangles[b as usize], |_| true);
    Ok(distinct(hierarchy.pairs(true, &(&faces, &stars), |pair @ [a, b]| {
        let is_near = !stars.excuses(&faces, pair.map(FacetId::from_u32))
            && (touch(pair) || !is_clear(a, b) && !is_clear(b, a));
        is_near.then(|| ascending(pair))
    })))
}
