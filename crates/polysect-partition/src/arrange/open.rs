//! Arrangements in which not every face belongs to a closed surface.

use polysect_geometry::FillRule;
use polysect_spatial::cyclic_pairs;

use super::cells::Cells;
use super::pieces::PieceId;
use super::{Arrangement, Touching, arranged, facets};
use crate::Error;
use crate::store::{FacetId, Store};

impl Arrangement {
    /// Of an open surface and then a closed one. Only that counts in the winding numbers.
    pub fn of_surface_and_solid(mut touching: Touching) -> Result<Self, Error> {
        touching.faces.first_closed = touching.faces.faces_of(0).end;
        touching.hierarchy = touching.faces.hierarchy(|face| touching.faces.is_closed(face), 0.0);
        Self::new(touching)
    }

    /// The parts of the open surface that are in the solid or on it, or else the others.
    ///
    /// Floats cannot always put tilted faces into one plane. So a part is also on the solid if it `is_flush` at its
    /// corners and between them.
    pub fn surface(
        &self,
        fill: FillRule,
        inside: bool,
        is_flush: impl Fn([f64; 3]) -> bool,
    ) -> Result<Store, Error> {
        let Self { faces, pieces, cells, .. } = self;
        let is_inside = |face: FacetId, piece: Option<PieceId>| {
            let Some(piece) = piece else {
                let patch = cells.patches.of_whole(faces, face);
                return patch.is_some_and(|patch| cells.is_filled_beside(patch, fill));
            };
            let (corners, place) =
                (pieces.corners(piece), |point: u32| pieces.points(faces).get(point).rounded.at);
            let mean = |points: &[u32]| {
                [0, 1, 2]
                    .map(|axis| points.iter().map(|&point| place(point)[axis] / points.len() as f64).sum())
            };
            cells.is_filled_beside(cells.patches.of_piece[piece], fill)
                || corners.iter().all(|&corner| is_flush(place(corner)))
                    && cyclic_pairs(corners).all(|ends| is_flush(mean(&ends)))
                    && is_flush(mean(corners))
        };
        facets::of_surfaces(faces, pieces, |face, piece| {
            !faces.is_closed(face) && is_inside(face, piece) == inside
        })
    }

    /// Of a closed surface that lacks faces deep inside, as [`Cells::free`] has it.
    pub fn of_free_cells(
        Touching { faces, hierarchy, contacts }: Touching,
        is_free: &(dyn Fn([f64; 3]) -> bool + Sync),
        size: f64,
        are_filled: bool,
    ) -> Result<Option<Self>, Error> {
        drop(hierarchy);
        let (pieces, statistics) = arranged(&faces, contacts)?;
        Ok(Cells::free(&faces, &pieces, is_free, size, are_filled).map(|cells| Self {
            faces,
            pieces,
            cells,
            statistics,
        }))
    }
}
