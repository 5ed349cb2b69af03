//! From a mesh to a solid whose boundary is simple, with the largest facets that it can have.
//!
//! Nearly every mesh is one simple shell, which needs proving and no more. Several shells are united like
//! any operands, or with cavities among them are proved simple as a whole. Only what crosses or touches
//! itself is cut against itself, by an arrangement.

mod cavities;

mod facets;
mod flats;
mod normals;
mod regions;
mod simple;
mod surface;
mod twins;

use polysect_geometry::mend::{self, Restraint};
use polysect_geometry::{FillRule, Mending, Mesh, Operation};
use std::borrow::Cow;

use polysect_predicates::Sign;
use polysect_spatial::{Extent, Lists, map_each_if, used_items};

use self::normals::Normals;
use self::regions::Regions;
use self::surface::{Surface, TriangleId};
use crate::arrange::Arrangement;
use crate::arrange::facets::Purpose;
use crate::closed::{self, extent_of};
use crate::combine;
use crate::error::within_limit;
use crate::export::{self, Floats, Form, manifold};
use crate::step::SolidState;
use crate::store::{Labels, Operand, OriginId, Store};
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
    if let Some(solid) = importer.of_manifold(mesh, extent)? {
        return Ok((solid, None));
    }
    let mended = restraint.and_then(|restraint| mend::mended_within(mesh, restraint));
    let solid = match &mended {
        Some((Cow::Owned(mesh), _)) => {
            importer.of_manifold(mesh, extent)?.map_or_else(|| importer.of_any(mesh, extent), Ok)
        }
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
            && let Some(solid) = self.of_manifold(&welded, extent)?
        {
            return Ok(solid);
        }
        let sewn = closed::sewn(self.operand.sources.operand(), welded, self.tolerance.distance())?;
        let solid = if sewn.coordinates().len() < count { self.of_manifold(&sewn, extent)? } else { None };
        solid.map_or_else(|| self.arranged(sewn, extent), Ok)
    }

    /// `None` if the mesh is no closed manifold, or needs an arrangement.
    fn of_manifold(&self, mesh: &Mesh, extent: Extent<3>) -> Result<Option<SolidState>, Error> {
        let (points, (triangles, faces)) = (mesh.coordinates(), mesh.triangles());
        let faces = faces.as_deref();
        if triangles.is_empty() {
            return mesh.is_empty().then(|| SolidState::new(Store::default(), self.tolerance)).transpose();
        }
        let Some(surface) = Surface::new(points, &triangles, extent) else { return Ok(None) };
        let operation = match self.options.fill {
            FillRule::EvenOdd => Operation::Xor,
            FillRule::Negative => return Ok(None),
            _ => Operation::Union,
        };
        let Some(normals) = Normals::new(&surface, self.tolerance.distance()) else { return Ok(None) };
        let shells = (!normals.is_star_shaped)
            .then(|| mend::shells_of(points.len(), triangles.iter().map(|it| &it[..])));
        let Some((numbers, count @ 2..)) = shells else {
            return self.of_shell(&surface, normals, faces, false).map(|store| self.state(store)).transpose();
        };
        let shells = Lists::grouped(count, numbers.iter().copied().zip(0..));
        let senses = cavities::senses(&surface, &shells);
        if senses.contains(&Sign::Negative) {
            let store = self.of_shell(&surface, normals, faces, false);
            let store =
                store.filter(|store| cavities::are_nested(store, &surface, &shells, &numbers, &senses));
            return store.map(|store| self.state(store)).transpose();
        }
        drop((surface, normals));
        let of_part = |members: &[u32]| {
            let mut own = Vec::from_iter(members.iter().map(|&triangle| triangles[triangle as usize]));
            let faces =
                Vec::from_iter(members.iter().map(|&at| faces.map_or(at, |faces| faces[at as usize])));
            let points = used_items(own.as_flattened_mut(), |vertex| points[vertex]);
            let surface = Surface::new(&points, &own, extent_of(&points))?;
            self.of_shell(&surface, Normals::new(&surface, self.tolerance.distance())?, Some(&faces), false)
        };
        let parts = map_each_if(triangles.len() > TASK_SIZE, shells.iter().collect(), of_part);
        let Some(parts) = parts.into_iter().collect::<Option<Vec<_>>>() else { return Ok(None) };
        let parts = parts.into_iter().map(|store| self.state(store)).collect::<Result<_, _>>()?;
        combine::all(operation, parts, self.options.tolerance).map(Some)
    }

    /// `None` unless it is known or found to be simple and to face outwards.
    fn of_shell(
        &self,
        surface: &Surface,
        normals: Normals,
        faces: Option<&[u32]>,
        is_known: bool,
    ) -> Option<Store> {
        let input_mesh = self.operand.input_mesh(OriginId::new(0), surface.triangles.len(), faces);
        let may_join = |triangles: [TriangleId; 2]| {
            let [own, other] = triangles.map(|triangle| OriginId::new(triangle.index()));
            input_mesh.may_join(own, &input_mesh, other)
        };
        let diagonals = flats::diagonals(surface, &normals, self.tolerance.distance(), may_join);
        let (is_known, sense) = (is_known || normals.is_star_shaped, normals.sense);
        drop(normals);
        let regions = Regions::new(surface, &diagonals, self.tolerance.distance());
        if !(is_known
            || sense == Sign::Positive
                && (self.options.assume_simple || simple::is_embedded(surface, &regions)))
        {
            return None;
        }
        let tables =
            facets::tables(surface, &regions, !matches!(input_mesh.labels, Labels::Distinct), input_mesh);
        Some(Store::new(tables))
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
        for vertex in manifold::split_fans(&points, triangles)?.repeated {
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
        let mut store = Surface::new(&points, triangles, extent).and_then(|surface| {
            let normals = Normals::new(&surface, self.tolerance.distance())?;
            Importer { operand: &operand, ..*self }.of_shell(&surface, normals, Some(&faces), true)
        });
        store.iter_mut().for_each(|store| store.index.touch_all());
        Ok(store)
    }
}
