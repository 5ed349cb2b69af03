//! Cuts every face by every other, also by those of its own mesh, and finds the cells between them.
//!
//! The stages are `faces`, `stars`, `contacts`, `pieces` and `cells`; and then `assemble`.
//!
//! A *contact* is a point or segment that two faces share. It divides a face into *pieces*; pieces
//! that coincide are one *sheet*; sheets and untouched faces that hang together form a *patch*; and
//! patches bound *cells*. A vertex is *pinned* if it is part of a contact or the surface is no manifold
//! around it. Only at pinned vertices can patches meet.

pub(crate) mod assemble;
pub(crate) mod cells;
pub(crate) mod contacts;
pub(crate) mod faces;
pub(crate) mod pieces;
pub(crate) mod points;
pub(crate) mod stars;

use polysect_geometry::{FillRule, Mesh};

use self::assemble::Boundary;
use self::cells::Cells;
use self::contacts::Contacts;
use self::faces::Faces;
use self::pieces::Pieces;
use self::stars::Stars;
use crate::export::RoundedMesh;
use crate::pairs::hierarchy::{Frame, Hierarchy};
use crate::{Error, Statistics};

/// Faces whose contacts are known.
pub(crate) struct Touching {
    pub faces: Faces,
    hierarchy: Hierarchy,
    pub contacts: Contacts,
}

impl Touching {
    /// Also notes whether any faces lie on each other within `reach`, but not exactly.
    pub fn new(faces: Faces, reach: f64) -> Result<Self, Error> {
        let stars = Stars::examine(&faces, 0.0);
        let bounds = |frame: &Frame, face: u32| {
            let has_area = stars.flat.is_empty() || stars.flat.binary_search(&face).is_err();
            has_area
                .then(|| frame.bounds(faces.shape(face).vertices.iter().map(|&vertex| faces.point(vertex))))
        };
        let hierarchy = Hierarchy::of_groups(vec![faces.len()], |face| faces.triangle(face), bounds, reach);
        let contacts = contacts::find(&faces, &stars, &hierarchy, reach)?;
        Ok(Self { faces, hierarchy, contacts })
    }

    /// All pieces, and of those that coincide only one.
    pub fn into_soup(self, triangulate: bool) -> Result<(RoundedMesh, Statistics), Error> {
        let (pieces, statistics) = arranged(&self.faces, self.contacts)?;
        Ok((assemble::soup(&self.faces, &pieces, triangulate)?, statistics))
    }
}

fn arranged(faces: &Faces, contacts: Contacts) -> Result<(Pieces, Statistics), Error> {
    let Contacts { pairs_examined, pairs_in_contact, cuts, .. } = contacts;
    let pieces = pieces::arrange(faces, contacts)?;
    let (faces, count, new_vertices) = (faces.len(), pieces.len(), pieces.new_vertices);
    Ok((
        pieces,
        Statistics { faces, pairs_examined, pairs_in_contact, cuts, pieces: count, new_vertices, patches: 0 },
    ))
}

/// The cells of one closed mesh.
pub(crate) struct Arrangement {
    pub faces: Faces,
    pieces: Pieces,
    cells: Cells,
    pub statistics: Statistics,
}

impl Arrangement {
    pub fn new(faces: Faces) -> Result<Self, Error> {
        let Touching { faces, hierarchy, contacts } = Touching::new(faces, 0.0)?;
        let (pieces, statistics) = arranged(&faces, contacts)?;
        let cells = Cells::new(&faces, &pieces, hierarchy)?;
        let statistics = Statistics { patches: cells.windings.len(), ..statistics };
        Ok(Self { faces, pieces, cells, statistics })
    }

    /// What is around the cells that a rule fills.
    pub fn boundary(&self, fill: FillRule) -> Boundary<'_> {
        Boundary::new(&self.faces, &self.pieces, &self.cells, fill)
    }
}

/// Partitions a rounded result against itself. What rounding has turned inside out is dropped.
pub(crate) fn again(mesh: &Mesh, is_solid: bool) -> Result<RoundedMesh, Error> {
    let faces = Faces::new(&[mesh])?;
    if is_solid {
        Arrangement::new(faces)?.boundary(FillRule::Positive).rounded()
    } else {
        Ok(Touching::new(faces, 0.0)?.into_soup(true)?.0)
    }
}
