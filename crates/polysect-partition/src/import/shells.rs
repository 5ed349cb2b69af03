//! Takes in a mesh whose shells are closed manifolds by their indices.

use std::sync::Arc;

use polysect_geometry::{FillRule, Mesh, Operation};
use polysect_predicates::Sign;
use polysect_predicates::filter::volume_sign;
use polysect_spatial::{Extent, join, map_each_if, tabulate, used_items};
use rustc_hash::FxHashSet;

use super::normals::Normals;
use super::regions::Regions;
use super::surface::{Connectivity, Surface};
use super::{Importer, TASK_SIZE, crossings, facets, flats, proof};
use crate::closed::extent_of;
use crate::step::SolidState;
use crate::store::{OriginId, Store};
use crate::{Error, Statistics, combine};

pub(super) struct Imported {
    pub solid: SolidState,
    /// A box around the places where it crossed or touched itself, if it did.
    pub flawed: Option<Extent<3>>,
    /// Whether its winding number was negative anywhere.
    has_negative_cell: bool,
}

/// What must be shown of a surface.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Proving {
    /// It is known to bound a solid.
    Nothing,
    /// That one shell faces outwards, and is simple. Where it is not, it is arranged.
    Shell,
    /// That several are simple, and are bodies and their cavities.
    Nesting,
}

impl Importer<'_> {
    /// `None` if the mesh is no closed manifold, or needs mending or a whole arrangement.
    pub(super) fn of_manifold(&self, mesh: &Mesh, extent: Extent<3>) -> Result<Option<Imported>, Error> {
        let (points, (triangles, faces)) = (mesh.coordinates(), mesh.triangles());
        if mesh.is_empty() {
            return Ok(Some(Imported {
                solid: self.state(Store::default())?,
                flawed: None,
                has_negative_cell: false,
            }));
        }
        if triangles.is_empty() || self.options.fill == FillRule::Negative {
            return Ok(None);
        }
        let Some(connectivity) = Connectivity::new(points, &triangles, extent) else { return Ok(None) };
        let Some(shells) = connectivity.shells() else {
            return self.of_surface(&connectivity.at(points, extent), faces.as_deref(), Proving::Shell);
        };
        let corners = |&at: &u32| triangles[at as usize].map(|vertex| points[vertex as usize]);
        if shells
            .iter()
            .any(|shell| volume_sign(shell.iter().map(corners), extent.unit_scale()) == Sign::Negative)
        {
            return self.of_surface(&connectivity.at(points, extent), faces.as_deref(), Proving::Nesting);
        }
        drop(connectivity);
        let of_shell = |members: &[u32]| {
            let mut own = Vec::from_iter(members.iter().map(|&triangle| triangles[triangle as usize]));
            let faces = Vec::from_iter(
                members.iter().map(|&at| faces.as_ref().map_or(at, |faces| faces[at as usize])),
            );
            let points = used_items(own.as_flattened_mut(), |vertex| points[vertex]);
            let extent = extent_of(&points);
            let Some(connectivity) = Connectivity::new(&points, &own, extent) else { return Ok(None) };
            self.of_surface(&connectivity.at(&points, extent), Some(&faces), Proving::Shell)
        };
        let bodies = map_each_if(triangles.len() > TASK_SIZE, shells.iter().collect(), of_shell);
        bodies.into_iter().collect::<Result<Option<_>, _>>()?.map_or(Ok(None), |bodies| self.united(bodies))
    }

    /// What some shells cover together, unless that takes more than what each covers alone.
    fn united(&self, bodies: Vec<Imported>) -> Result<Option<Imported>, Error> {
        let is_even_odd = self.options.fill == FillRule::EvenOdd;
        let extents = Vec::from_iter(bodies.iter().map(|body| body.solid.store.extent()));
        // A negative winding number of one shell cancels a positive one of another.
        let may_cancel = |(at, body): (usize, &Imported)| {
            let flawed = body.flawed.filter(|_| body.has_negative_cell && !is_even_odd);
            flawed.is_some_and(|flawed| {
                extents.iter().enumerate().any(|(other, it)| other != at && it.meets(&flawed))
            })
        };
        if bodies.iter().enumerate().any(may_cancel) {
            return Ok(None);
        }
        let flawed = bodies.iter().filter_map(|body| body.flawed).reduce(|all, own| all.joined(&own));
        let has_negative_cell = bodies.iter().any(|body| body.has_negative_cell);
        let operation = if is_even_odd { Operation::Xor } else { Operation::Union };
        let solids = bodies.into_iter().map(|body| body.solid).collect();
        Ok(Some(Imported {
            solid: combine::all(operation, solids, self.options.tolerance)?,
            flawed,
            has_negative_cell,
        }))
    }

    /// `faces` has the face of each triangle as it was given, unless they are the faces.
    pub(super) fn of_surface(
        &self,
        surface: &Surface,
        faces: Option<&[u32]>,
        proving: Proving,
    ) -> Result<Option<Imported>, Error> {
        let (fill, tolerance) = (self.options.fill, self.tolerance.distance());
        let input_mesh = self.operand.input_mesh(OriginId::new(0), surface.triangles.len(), faces);
        let normals = Normals::new(surface, tolerance);
        let is_promised = self.options.assume_simple && proving == Proving::Shell && !normals.has_flat;
        let is_known = proving == Proving::Nothing || normals.is_star_shaped;
        if if is_known { normals.has_flat } else { normals.sense != Sign::Positive } {
            return Ok(None);
        }
        let Normals { directions, bearings, bundles, .. } = normals;
        let (proof, (mut diagonals, mut regions)) = join(
            surface.triangles.len() > TASK_SIZE,
            || (!is_known && !is_promised).then(|| proof::examine(surface, &bearings, bundles)).transpose(),
            || {
                let diagonals = flats::diagonals(surface, &directions, tolerance, &input_mesh);
                let regions = Regions::new(surface, &diagonals, tolerance);
                (diagonals, regions)
            },
        );
        drop((directions, bearings));
        let resolved = match proof?.filter(|proof| !proof.flaws.is_empty()) {
            None => None,
            Some(_) if proving == Proving::Nesting => return Ok(None),
            Some(proof) => match crossings::resolve(surface, &proof, &input_mesh, fill, self.tolerance)? {
                None => return Ok(None),
                resolved => resolved,
            },
        };
        if let Some(resolved) = &resolved {
            // A flat region could move the vertices that the two parts share.
            let fixed =
                FxHashSet::from_iter(resolved.triangles.iter().flat_map(|it| surface.triangles[it.index()]));
            let is_free =
                |triangle: usize| !surface.triangles[triangle].iter().any(|vertex| fixed.contains(vertex));
            let count = diagonals.len();
            diagonals.retain(|diagonal| diagonal.halves.iter().all(|half| is_free(half.triangle().index())));
            if diagonals.len() < count {
                regions = Regions::new(surface, &diagonals, tolerance);
            }
        }
        drop(diagonals);
        let left_out = resolved.as_ref().map_or(&[][..], |resolved| &resolved.triangles);
        let points = Arc::new(tabulate(surface.points.len(), |vertex| surface.points[vertex]));
        let mut store = Store::new(facets::tables(surface, &regions, left_out, points, input_mesh));
        let Some(resolved) = resolved else {
            return Ok(Some(Imported { solid: self.state(store)?, flawed: None, has_negative_cell: false }));
        };
        store.tables.inputs.extend(&resolved.new_points);
        store.graft(&resolved.store, &resolved.vertices, &resolved.origins)?;
        let mut solid = self.state(store)?;
        solid.statistics.add(&Statistics { faces: 0, ..resolved.statistics });
        let flawed = Extent::of(resolved.triangles.iter().flat_map(|&triangle| surface.corners(triangle)));
        Ok(Some(Imported { solid, flawed: Some(flawed), has_negative_cell: resolved.has_negative_cell }))
    }
}
