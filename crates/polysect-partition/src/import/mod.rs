//! From a mesh to a solid whose boundary is simple, with the largest facets that it can have.
//!
//! Nearly every mesh is one simple shell, which needs proving and no more. Several shells are united like
//! any operands, or with cavities among them are proved simple as a whole. Where a shell crosses or touches
//! itself, an arrangement cuts it: only there if it can, and otherwise all of the mesh.

mod crossings;
mod facets;
mod flats;
mod movable;
mod normals;
mod proof;
mod regions;
mod shells;
mod surface;
mod twins;

use polysect_geometry::mend::{self, Restraint};
use polysect_geometry::{Mending, Mesh};
use std::borrow::Cow;

use polysect_spatial::{Extent, map_each_if};

pub(crate) use self::movable::Movable;
use self::shells::{Imported, Proving};
use self::surface::Connectivity;
use crate::arrange::Arrangement;
use crate::arrange::facets::Purpose;
use crate::closed::{self, extent_of};

use crate::error::within_limit;
use crate::export::{self, Floats, Form, manifold};
use crate::step::SolidState;
use crate::store::{Operand, Store};
use crate::tolerance::{ResolvedTolerance, conform};
use crate::{Error, Options};

/// Meshes with more faces than this in all are taken in at once.
const TASK_SIZE: usize = 1 << 10;

struct Importer<'a> {
    operand: &'a Operand<'a>,
    options: &'a Options,
    tolerance: ResolvedTolerance,
}

/// Takes meshes in as solids. Under Segal's model, their vertices and planes are first merged, all at once.
pub(crate) fn solids(mut operands: Vec<Operand>, options: &Options) -> Result<Vec<SolidState>, Error> {
    let (tolerance, mut options) = (ResolvedTolerance::new(&[], options)?, options.clone());
    if tolerance.is_strict() {
        for operand in &mut operands {
            closed::close(operand, tolerance.distance())?;
        }
        if let Some(conformed) = conform::conform(&operands, tolerance)? {
            (operands, options.assume_simple) = (conformed.operands, false);
        }
    }
    let is_large = operands.iter().map(|operand| operand.mesh.face_count()).sum::<usize>() > TASK_SIZE;
    map_each_if(is_large, operands, |operand| solid(&operand, &options)).into_iter().collect()
}

pub(crate) fn solid(operand: &Operand, options: &Options) -> Result<SolidState, Error> {
    Ok(mended(&operand.mesh, operand, options, None)?.0)
}

/// A mesh as mending has left it, and what that took.
pub type Mended<'a> = (Cow<'a, Mesh>, Mending);

/// Takes in an operand's mesh. With a restraint it is mended, unless it is made of simple, closed bodies and their cavities.
pub(crate) fn mended<'a>(
    mesh: &'a Mesh,
    operand: &Operand,
    options: &Options,
    restraint: Option<Restraint>,
) -> Result<(SolidState, Option<Mended<'a>>), Error> {
    let number = operand.sources.operand();
    closed::require_finite(number, mesh)?;
    within_limit(mesh.indices().len().max(mesh.coordinates().len()), "corners")?;
    let extent = extent_of(mesh.coordinates());
    let importer = Importer {
        operand,
        options,
        tolerance: ResolvedTolerance::new(&[(extent, mesh.coordinates())], options)?,
    };
    if let Some(Imported { solid, flawed, .. }) = importer.of_manifold(mesh, extent)? {
        // It needs no mending, but may have faces without area to tell of.
        let mended = restraint.and(flawed).map(|_| (Cow::Borrowed(mesh), Mending::default()));
        return Ok((solid, mended));
    }
    let mended = restraint.and_then(|restraint| mend::mended_within(mesh, restraint));
    let solid = match &mended {
        Some((Cow::Owned(mesh), _)) => importer
            .of_manifold(mesh, extent)?
            .map_or_else(|| importer.of_any(mesh, extent), |it| Ok(it.solid)),
        _ => importer.of_any(mesh, extent),
    };
    Ok((solid?, mended))
}

impl Importer<'_> {
    /// Takes in a mesh that is no simple manifold as it stands.
    fn of_any(&self, mesh: &Mesh, extent: Extent<3>) -> Result<SolidState, Error> {
        let welded = mesh.welded();
        let count = welded.coordinates().len();
        if count < mesh.coordinates().len()
            && let Some(imported) = self.of_manifold(&welded, extent)?
        {
            return Ok(imported.solid);
        }
        let sewn = closed::sewn(self.operand.sources.operand(), welded, self.tolerance.distance())?;
        let solid = if sewn.coordinates().len() < count { self.of_manifold(&sewn, extent)? } else { None };
        solid.map_or_else(|| self.arranged(sewn, extent), |it| Ok(it.solid))
    }

    fn state(&self, store: Store) -> Result<SolidState, Error> {
        SolidState::new(store, self.tolerance)
    }

    /// Cuts a mesh against itself.
    fn arranged(&self, mesh: Mesh, extent: Extent<3>) -> Result<SolidState, Error> {
        let Operand { faces, sources, labels, .. } = self.operand;
        let operand = Operand {
            mesh: Cow::Owned(mesh),
            faces: faces.clone(),
            sources: sources.clone(),
            labels: labels.clone(),
        };
        let arrangement = Arrangement::new(conform::contacts(&[operand], self.tolerance)?.0)?;
        let store = arrangement.solid(self.options.fill, Purpose::Steps)?;
        store.debug_check()?;
        let store = self.with_flat_regions(&store, extent)?.unwrap_or(store);
        Ok(SolidState { statistics: arrangement.statistics, ..self.state(store)? })
    }

    /// If floats hold all corners of an arranged solid, it is a surface like any other, but that it may touch itself.
    /// Taking it in as one finds its flat regions.
    fn with_flat_regions(&self, store: &Store, extent: Extent<3>) -> Result<Option<Store>, Error> {
        let mut is_exact = true;
        for run in store.index.runs() {
            store.tables.visit_points(run, |point| is_exact &= store.tables.vertex(point).rounded.is_exact());
        }
        if !is_exact || store.is_empty() {
            return Ok(None);
        }
        let rounded = export::rounded(store, Form::Triangles, Floats::Double)?;
        let (mut points, mut indices) = rounded.mesh.into_arrays();
        let triangles = indices.as_chunks_mut().0;
        for vertex in manifold::split_fans(&points, triangles, 0)?.repeated {
            points.push(points[vertex as usize]);
        }
        // The sources already name the caller's faces.
        let faces = Vec::from_iter(rounded.sources.iter().map(|source| source.face));
        let Operand { mesh, sources, labels, .. } = self.operand;
        let operand = Operand {
            mesh: Cow::Borrowed(mesh),
            faces: None,
            sources: sources.clone(),
            labels: labels.clone(),
        };
        let Some(connectivity) = Connectivity::new(&points, triangles, extent) else { return Ok(None) };
        let (importer, surface) = (Importer { operand: &operand, ..*self }, connectivity.at(&points, extent));
        let mut store =
            importer.of_surface(&surface, Some(&faces), Proving::Nothing)?.map(|it| it.solid.store);
        store.iter_mut().for_each(|store| store.index.touch_all());
        Ok(store)
    }
}
