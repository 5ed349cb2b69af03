//! Cuts every face by every other, also by those of its own mesh, and finds the cells between them.
//!
//! It reads the facets of a store, and writes a store. The stages are `faces`, `stars`, `contacts`, `pieces`, `cells`
//! and `facets`.
//!
//! A *contact* is a point or segment that two faces share. It divides a face into *pieces*; pieces
//! that coincide are one *sheet*; sheets and untouched faces that hang together form a *patch*; and
//! patches bound *cells*. A vertex is *pinned* if it is part of a contact or the surface is no manifold
//! around it. Only at pinned vertices can patches meet.

pub(crate) mod cells;
pub(crate) mod contacts;
pub(crate) mod faces;
pub(crate) mod facets;
mod open;
pub(crate) mod pieces;
pub(crate) mod stars;

use polysect_geometry::FillRule;
use polysect_spatial::Extent;

use self::cells::{Cells, Verdict};
use self::contacts::Contacts;
use self::faces::Faces;
use self::facets::{Kept, Purpose};
use self::pieces::{PieceId, Pieces};
use self::stars::{Star, Stars};
use crate::closed::extent_of;
use crate::pairs::hierarchy::Hierarchy;
use crate::ray::Ray;
use crate::store::{FacetId, Store};
use crate::{Error, Statistics};

/// The rest of a closed surface, where only an excerpt of it is arranged. It meets the excerpt only along its rim.
pub(crate) struct Surroundings<'a> {
    /// A box around all faces.
    pub space: Extent<3>,
    /// What its faces add to the winding number at the start of a ray.
    pub winding: &'a (dyn Fn(&Ray) -> i32 + Sync),
}

/// Faces whose contacts are known.
pub(crate) struct Touching {
    pub faces: Faces,
    hierarchy: Hierarchy,
    pub contacts: Contacts,
}

impl Touching {
    /// Also notes whether any faces lie on each other within `reach`, but not exactly.
    pub fn new(faces: Faces, reach: f64) -> Result<Self, Error> {
        Self::of_excerpt(faces, 0, reach)
    }

    /// The same, where the first `rim` vertices have further faces, with which their own form one fan.
    pub fn of_excerpt(faces: Faces, rim: usize, reach: f64) -> Result<Self, Error> {
        let mut stars = Stars::examine(&faces, 0.0);
        stars.stars[..rim].fill(Star::Manifold);
        let has_area = |face| stars.flat.is_empty() || stars.flat.binary_search(&face).is_err();
        let hierarchy = faces.hierarchy(has_area, reach);
        let contacts = contacts::find(&faces, &stars, &hierarchy, reach)?;
        Ok(Self { faces, hierarchy, contacts })
    }

    /// All pieces, and of those that coincide only one.
    pub fn into_surfaces(self) -> Result<(Store, Statistics), Error> {
        let (pieces, statistics) = arranged(&self.faces, self.contacts)?;
        Ok((facets::of_surfaces(&self.faces, &pieces, |_, _| true)?, statistics))
    }
}

fn arranged(faces: &Faces, contacts: Contacts) -> Result<(Pieces, Statistics), Error> {
    let Contacts { pairs_examined, pairs_in_contact, cuts, .. } = contacts;
    let pieces = pieces::arrange(faces, contacts)?;
    let (faces, count, new_vertices) = (faces.len(), pieces.len(), pieces.new_vertices);
    Ok((
        pieces,
        Statistics {
            faces,
            pairs_examined,
            pairs_in_contact,
            cuts,
            pieces: count,
            new_vertices,
            ..Statistics::default()
        },
    ))
}

/// The cells of one closed mesh, or those beside an excerpt of one.
pub(crate) struct Arrangement {
    faces: Faces,
    pieces: Pieces,
    cells: Cells,
    pub statistics: Statistics,
}

impl Arrangement {
    pub fn new(touching: Touching) -> Result<Self, Error> {
        let space = extent_of(touching.faces.points());
        Self::amid(touching, &Surroundings { space, winding: &|_| 0 })
    }

    /// Of an excerpt of a closed mesh.
    pub fn amid(
        Touching { faces, hierarchy, contacts }: Touching,
        surroundings: &Surroundings,
    ) -> Result<Self, Error> {
        let (pieces, statistics) = arranged(&faces, contacts)?;
        let cells = Cells::new(&faces, &pieces, hierarchy, surroundings)?;
        Ok(Self { faces, pieces, cells, statistics })
    }

    /// The winding numbers in front of a vertex and behind it, unless it is pinned.
    pub fn windings_at(&self, vertex: u32) -> Option<[i32; 2]> {
        let patch = self.cells.patches.at(vertex).filter(|_| !self.pieces.is_pinned(vertex))?;
        Some(self.cells.windings[patch])
    }

    /// Whether the winding number is negative anywhere.
    pub fn has_negative_cell(&self) -> bool {
        self.cells.windings.as_flattened().iter().any(|&winding| winding < 0)
    }

    /// The faces and pieces around the cells that a rule fills.
    pub fn boundary(&self, fill: FillRule) -> Vec<Kept> {
        let Self { faces, pieces, cells, .. } = self;
        let kept = |face: FacetId, piece: Option<PieceId>, verdict: Verdict| {
            (verdict != Verdict::Dropped).then_some(Kept { face, piece, flips: verdict == Verdict::Flipped })
        };
        let whole = pieces
            .whole_faces()
            .map(|face| kept(face, None, cells.verdict(cells.patches.of_whole(faces, face)?, fill)));
        let divided = pieces
            .faces
            .entries()
            .map(|(piece, &face)| kept(face, Some(piece), cells.verdict_on_piece(piece, fill)));
        whole.chain(divided).flatten().collect()
    }

    /// The cells that a rule fills, as one solid.
    pub fn solid(&self, fill: FillRule, purpose: Purpose) -> Result<Store, Error> {
        facets::of_solid(&self.faces, &self.pieces, &self.boundary(fill), purpose)
    }
}
