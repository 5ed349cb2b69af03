//! From a mesh to a solid whose boundary is simple, with the largest facets that it can have.
//!
//! Nearly every mesh is one simple shell, which needs proving and no more. Several shells are united like
//! any operands, or with cavities among them are proved simple as a whole. Only what crosses or touches
//! itself is cut against itself, by an arrangement.

mod cavities;
mod dissolve;
mod facets;
mod flats;
mod normals;
mod regions;
mod simple;
mod surface;
mod twins;

use std::sync::Arc;

use polysect_geometry::{FillRule, Mesh, Operation};
use polysect_predicates::Sign;
use polysect_spatial::{Extent, Lists, map_each_if, used_items};

use self::normals::Normals;
use self::regions::Regions;
use self::surface::{Surface, TriangleId};
use crate::arrange::Arrangement;
use crate::arrange::faces::Faces;
use crate::closed::{self, extent_of};
use crate::combine;
use crate::error::within_limit;
use crate::export::VertexKind;
use crate::step::SolidState;
use crate::store::{InputMesh, Labels, OriginId, Sources, Store};
use crate::{Error, Options};

/// A mesh, and what the faces of results will say about it.
pub(crate) struct Operand<'a> {
    pub mesh: &'a Mesh,
    pub sources: Sources,
    pub labels: Labels,
}

struct Importer<'a> {
    operand: &'a Operand<'a>,
    options: &'a Options,
    /// A solid without facets, with the operand's tolerances.
    blank: SolidState,
}

/// `mend` is asked for a better mesh only if this one is not made of simple, closed bodies and their cavities.
pub(crate) fn solid(
    operand: &Operand,
    options: &Options,
    mend: &mut dyn FnMut(&Mesh) -> Option<Mesh>,
) -> Result<SolidState, Error> {
    let (mesh, number) = (operand.mesh, operand.sources.operand());
    closed::require_finite(number, mesh)?;
    within_limit(mesh.indices().len().max(mesh.coordinates().len()), "corners")?;
    let extent = extent_of(mesh.coordinates());
    let importer = Importer { operand, options, blank: SolidState::blank(extent, options)? };
    if let Some(solid) = importer.of_manifold(mesh, extent)? {
        return Ok(solid);
    }
    let mended = mend(mesh);
    if let Some(solid) = mended.as_ref().map_or(Ok(None), |mended| importer.of_manifold(mended, extent))? {
        return Ok(solid);
    }
    let mesh = mended.as_ref().unwrap_or(mesh);
    let welded = mesh.welded();
    if welded.coordinates().len() < mesh.coordinates().len()
        && let Some(solid) = importer.of_manifold(&welded, extent)?
    {
        return Ok(solid);
    }
    let count = welded.coordinates().len();
    let sewn = closed::sewn(number, welded, importer.blank.tolerance())?;
    let solid = if sewn.coordinates().len() < count { importer.of_manifold(&sewn, extent)? } else { None };
    solid.map_or_else(|| importer.dissolved(&sewn, extent), Ok)
}

impl Importer<'_> {
    /// `None` if the mesh is no closed manifold, or needs an arrangement.
    fn of_manifold(&self, mesh: &Mesh, extent: Extent<3>) -> Result<Option<SolidState>, Error> {
        let (points, (triangles, faces)) = (mesh.coordinates(), mesh.triangles());
        let faces = faces.map(Arc::<[u32]>::from);
        if triangles.is_empty() {
            return Ok(mesh.is_empty().then(|| self.blank.clone()));
        }
        let Some(surface) = Surface::new(points, &triangles, extent) else { return Ok(None) };
        let operation = match self.options.fill {
            FillRule::EvenOdd => Operation::Xor,
            FillRule::Negative => return Ok(None),
            _ => Operation::Union,
        };
        let Some(normals) = Normals::new(&surface, self.blank.tolerance()) else { return Ok(None) };
        let shells = (!normals.is_star_shaped)
            .then(|| polysect_geometry::mend::shells_of(points.len(), triangles.iter().map(|it| &it[..])));
        let Some((numbers, count @ 2..)) = shells else {
            return Ok(self.of_shell(&surface, normals, faces, false));
        };
        let shells = Lists::grouped(count, numbers.iter().copied().zip(0..));
        let senses = cavities::senses(&surface, &shells);
        if senses.contains(&Sign::Negative) {
            let solid = self.of_shell(&surface, normals, faces, false);
            return Ok(solid
                .filter(|solid| cavities::are_nested(&solid.store, &surface, &shells, &numbers, &senses)));
        }
        drop((surface, normals));
        let of_part = |members: &[u32]| {
            let mut own = Vec::from_iter(members.iter().map(|&triangle| triangles[triangle as usize]));
            let faces =
                members.iter().map(|&at| faces.as_ref().map_or(at, |faces| faces[at as usize])).collect();
            let points = used_items(own.as_flattened_mut(), |vertex| points[vertex]);
            let surface = Surface::new(&points, &own, extent_of(&points))?;
            self.of_shell(&surface, Normals::new(&surface, self.blank.tolerance())?, Some(faces), false)
        };
        let parts = map_each_if(triangles.len() > 1 << 10, shells.iter().collect(), of_part);
        let Some(parts) = parts.into_iter().collect::<Option<Vec<_>>>() else { return Ok(None) };
        combine::all(operation, parts, self.options.tolerance).map(Some)
    }

    /// `None` unless it is known or found to be simple and to face outwards.
    fn of_shell(
        &self,
        surface: &Surface,
        normals: Normals,
        faces: Option<Arc<[u32]>>,
        is_known: bool,
    ) -> Option<SolidState> {
        let input_mesh = self.input_mesh(surface.triangles.len(), faces);
        let may_join = |triangles: [TriangleId; 2]| {
            let [own, other] = triangles.map(|triangle| OriginId::new(triangle.index()));
            input_mesh.may_join(own, &input_mesh, other)
        };
        let diagonals = flats::diagonals(surface, &normals, self.blank.tolerance(), may_join);
        let (is_known, sense) = (is_known || normals.is_star_shaped, normals.sense);
        drop(normals);
        let regions = Regions::new(surface, &diagonals, self.blank.tolerance());
        if !(is_known
            || sense == Sign::Positive
                && (self.options.assume_simple || simple::is_embedded(surface, &regions)))
        {
            return None;
        }
        let tables =
            facets::tables(surface, &regions, !matches!(input_mesh.labels, Labels::Distinct), input_mesh);
        Some(self.blank.with(Store::new(tables)))
    }

    fn input_mesh(&self, count: usize, faces: Option<Arc<[u32]>>) -> InputMesh {
        InputMesh {
            first: OriginId::new(0),
            count,
            faces,
            sources: self.operand.sources.clone(),
            labels: self.operand.labels.clone(),
        }
    }

    fn dissolved(&self, mesh: &Mesh, extent: Extent<3>) -> Result<SolidState, Error> {
        let arrangement = Arrangement::new(Faces::new(&[mesh])?)?;
        let boundary = arrangement.boundary(self.options.fill);
        let rounded = boundary.rounded()?;
        // If nothing was rounded, this is a surface like any other, but that it may touch itself.
        let surface = (!rounded.kinds.contains(&VertexKind::Rounded))
            .then(|| Surface::new(rounded.mesh.coordinates(), rounded.mesh.as_triangles()?, extent))
            .flatten();
        let simple = surface.and_then(|surface| {
            let normals = Normals::new(&surface, self.blank.tolerance())?;
            self.of_shell(
                &surface,
                normals,
                Some(rounded.sources.iter().map(|source| source.face).collect()),
                true,
            )
        });
        let solid = match simple {
            Some(mut solid) => {
                solid.store.index.touch_all();
                solid
            }
            None => {
                let all = &arrangement.faces;
                let faces = (0..all.len() as u32).map(|face| all.source(face).face).collect();
                self.blank.with(dissolve::store(&boundary, self.input_mesh(all.len(), Some(faces)))?)
            }
        };
        Ok(SolidState { statistics: arrangement.statistics, ..solid })
    }
}
