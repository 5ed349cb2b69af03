//! The exact core, from faces to pieces and cells.

use polysect_topology::tally::{Rule, Step, Tally};
use polysect_topology::{FillRule, Mesh};

use crate::arrange::{self, Pieces};
use crate::assemble::{self, Rough};
use crate::cells::{Cells, Sheets};
use crate::contacts::{self, Contacts};
use crate::copies::Copies;
use crate::faces::Faces;
use crate::hierarchy::Hierarchy;
use crate::stars::Stars;
use crate::{Error, Statistics};

/// The short cuts that the search for contacts may take.
#[derive(Clone, Copy, Default)]
pub(crate) struct Shortcuts {
    pub assume_simple: bool,
    /// Whether coplanar triangles may become one face.
    pub may_join: bool,
}

/// Faces whose contacts are known.
pub(crate) struct Touching {
    pub faces: Faces,
    pub hierarchy: Hierarchy,
    pub contacts: Contacts,
}

impl Touching {
    /// Also notes whether any faces lie on each other within `reach`, but not exactly.
    pub fn new(mut faces: Faces, shortcuts: Shortcuts, reach: f64) -> Result<Self, Error> {
        let mut stars = if shortcuts.assume_simple { Stars::promised() } else { Stars::examine(&faces, 0.0) };
        if shortcuts.may_join && stars.flat.is_empty() && faces.are_worth_joining() {
            faces = faces.joined();
            stars.doubt_folded();
        }
        let find = |stars: &Stars| {
            let hierarchy = Hierarchy::new(&faces, stars, reach);
            contacts::find(&faces, stars, &hierarchy, reach).map(|contacts| (hierarchy, contacts))
        };
        let (hierarchy, contacts) = match find(&stars) {
            // A face without area may hide a vertex on another's edge, which only an operand's own pairs show.
            Err(_) if stars.promised => find(&Stars::examine(&faces, 0.0))?,
            found => found?,
        };
        Ok(Self { faces, hierarchy, contacts })
    }
}

#[derive(Debug)]
enum Topology {
    Solids(Cells),
    Soup(Sheets),
}

#[derive(Debug)]
pub(crate) struct Arrangement {
    faces: Faces,
    pieces: Pieces,
    topology: Topology,
    pub statistics: Statistics,
}

impl Arrangement {
    pub fn new(Touching { faces, hierarchy, contacts }: Touching, are_solids: bool) -> Result<Self, Error> {
        let Contacts { pairs_examined, pairs_in_contact, cuts, .. } = contacts;
        let pieces = arrange::pieces(&faces, contacts)?;
        let topology = if are_solids {
            Topology::Solids(Cells::new(&faces, &pieces, hierarchy))
        } else {
            Topology::Soup(Sheets::new(&faces, &pieces))
        };
        let patches = if let Topology::Solids(cells) = &topology { cells.patch_count() } else { 0 };
        let statistics = Statistics {
            faces: faces.len(),
            pairs_examined,
            pairs_in_contact,
            cuts,
            pieces: pieces.len(),
            new_vertices: pieces.new_vertices,
            patches,
        };
        Ok(Self { faces, pieces, topology, statistics })
    }

    pub fn operand_count(&self) -> usize {
        self.faces.operand_count()
    }

    /// The boundary of an operation's result; or, of a soup, all pieces.
    pub fn select(&self, rule: Rule, fill: FillRule, triangulate: bool) -> Result<Rough, Error> {
        self.select_among(None, rule, fill, triangulate)
    }

    /// The same, where the meshes may stand for other operands.
    pub fn select_among(
        &self,
        copies: Option<&Copies>,
        rule: Rule,
        fill: FillRule,
        triangulate: bool,
    ) -> Result<Rough, Error> {
        match &self.topology {
            Topology::Solids(cells) => {
                let count = copies.map_or(self.faces.operand_count(), |copies| copies.operand_count);
                let tally = Tally::new(count, 0..count as u32, fill, rule);
                let verdicts = match copies {
                    None => cells.verdicts(tally, Tally::take),
                    Some(copies) => {
                        cells.verdicts(tally.with_multiples(&copies.shares.items), |tally, step| {
                            for share in copies.shares.span(step.layer() as usize) {
                                tally.take(Step::new((count + share) as u32, step.is_inwards()));
                            }
                        })
                    }
                };
                assemble::solid(&self.faces, &self.pieces, cells, &verdicts, triangulate)
            }
            Topology::Soup(sheets) => Ok(assemble::soup(&self.faces, &self.pieces, sheets, triangulate)),
        }
    }
}

/// Partitions a rounded result against itself. What rounding has turned inside out is dropped.
pub(crate) fn again(mesh: &Mesh, is_solid: bool) -> Result<Rough, Error> {
    let touching = Touching::new(Faces::new(&[mesh])?, Shortcuts::default(), 0.0)?;
    Arrangement::new(touching, is_solid)?.select(Rule::UNION, FillRule::Positive, true)
}
