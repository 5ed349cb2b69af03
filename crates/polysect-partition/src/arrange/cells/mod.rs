//! Floods the surfaces into patches, and learns which cells lie on their two sides.

mod around;
mod free;
mod patches;
mod rays;
mod sheets;

use polysect_geometry::FillRule;
use polysect_spatial::{DisjointSets, Lists, concat, cyclic_pairs, join, map_chunks};

pub(crate) use self::around::{FaceAtEdge, sort_around};
use self::patches::{Patches, WholeRegions};
pub(crate) use self::sheets::{Sheets, Use};
use crate::Error;
use crate::arrange::Surroundings;
use crate::arrange::faces::Faces;
use crate::arrange::pieces::Pieces;
use crate::pairs::hierarchy::Hierarchy;

/// Whether a patch bounds a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Dropped,
    Kept,
    /// Kept, with the result on its front.
    Flipped,
}

impl Verdict {
    fn flipped_if(self, flip: bool) -> Self {
        match self {
            Self::Kept if flip => Self::Flipped,
            Self::Flipped if flip => Self::Kept,
            same => same,
        }
    }
}

#[derive(Debug)]
pub(crate) struct Cells {
    sheets: Sheets,
    /// The patch of each vertex that is not pinned, and of each sheet by its piece. `NONE` if there is none.
    pub vertex_patches: Vec<u32>,
    piece_patches: Vec<u32>,
    /// The winding numbers in front of each patch and behind it.
    pub windings: Vec<[i32; 2]>,
}

impl Cells {
    pub fn new(
        faces: &Faces,
        pieces: &Pieces,
        hierarchy: Hierarchy,
        surroundings: &Surroundings,
    ) -> Result<Self, Error> {
        let (sheets, regions) =
            join(faces.len() > 2048, || Sheets::new(faces, pieces), || WholeRegions::flood(faces, pieces));
        let Patches { vertex_patches, piece_patches, rises, seeds } =
            Patches::new(faces, pieces, &sheets, regions);

        // One sorted edge tells how the patches around it lie, so most edges would tell nothing new.
        let (mut components, mut needed) = (DisjointSets::new(rises.len()), Vec::new());
        for uses in sheets.seams() {
            let patch = |edge: &Use| piece_patches[edge.piece as usize];
            if uses[1..].iter().filter(|edge| components.unite(patch(&uses[0]), patch(edge))).count() > 0 {
                needed.push(uses);
            }
        }
        // Side `2 p` is the front of patch `p`, and `2 p + 1` its back. One cell of space may get several numbers.
        let mut cells = DisjointSets::new(2 * rises.len());
        for [a, b] in
            concat(map_chunks(&needed, 256, |edges| facing_sides(faces, pieces, &piece_patches, edges)))
        {
            cells.unite(a, b);
        }
        let (cell_at, count) = cells.into_numbers();

        let mut seeded = vec![false; rises.len()];
        let is_first = |&(side, _): &(u32, u32)| {
            !std::mem::replace(&mut seeded[components.find(side / 2) as usize], true)
        };
        let seeds: Vec<_> = seeds.into_iter().filter(is_first).collect();
        let cast = |&(side, face): &(u32, u32)| {
            Ok((side, rays::winding_in_front(faces, &hierarchy, surroundings, face)?))
        };
        let mut pending = map_chunks(&seeds, 16, |seeds| Vec::from_iter(seeds.iter().map(cast)))
            .into_iter()
            .flatten()
            .collect::<Result<Vec<_>, Error>>()?;
        let (sides_of, mut windings) =
            (Lists::grouped(count, cell_at.iter().copied().zip(0u32..)), vec![None; count]);
        while let Some((side, winding)) = pending.pop() {
            let cell = cell_at[side as usize] as usize;
            if windings[cell].is_none() {
                windings[cell] = Some(winding);
                let behind = |side: u32| {
                    winding + rises[side as usize / 2] * if side.is_multiple_of(2) { 1 } else { -1 }
                };
                pending.extend(sides_of[cell].iter().map(|&side| (side ^ 1, behind(side))));
            }
        }
        let beside = |&[front, back]: &[u32; 2]| Some([windings[front as usize]?, windings[back as usize]?]);
        let windings = Option::from_iter(cell_at.as_chunks().0.iter().map(beside));
        let windings = windings.ok_or(Error::Internal("no ray has reached a cell"))?;
        Ok(Self { sheets, vertex_patches, piece_patches, windings })
    }

    /// Of the pieces of a sheet a result takes one: if it can, one that already faces outwards.
    #[inline]
    pub fn verdict_on_piece(&self, piece: u32, fill: FillRule) -> Verdict {
        let (verdict, (top, opposed)) =
            (self.verdict(self.piece_patches[piece as usize], fill), self.sheets.top(piece));
        let is_outward = |&(_, opposed): &(u32, bool)| verdict.flipped_if(opposed) == Verdict::Kept;
        let taken = || self.sheets.layers(top).find(is_outward).map_or(top, |layer| layer.0);
        if verdict != Verdict::Dropped && taken() == piece {
            verdict.flipped_if(opposed)
        } else {
            Verdict::Dropped
        }
    }

    pub fn patch_of(&self, piece: u32) -> u32 {
        self.piece_patches[piece as usize]
    }

    /// Whether a rule fills the cell on either side of a patch.
    pub fn is_filled_beside(&self, patch: u32, fill: FillRule) -> bool {
        self.windings[patch as usize].iter().any(|&winding| fill.fills(winding))
    }

    /// `NONE` is no patch, and is dropped.
    #[inline]
    pub fn verdict(&self, patch: u32, fill: FillRule) -> Verdict {
        match self.windings.get(patch as usize).map(|sides| sides.map(|winding| fill.fills(winding))) {
            Some([false, true]) => Verdict::Kept,
            Some([true, false]) => Verdict::Flipped,
            _ => Verdict::Dropped,
        }
    }
}

/// The pairs of sides that face each other around some edges.
fn facing_sides(faces: &Faces, pieces: &Pieces, piece_patches: &[u32], edges: &[&[Use]]) -> Vec<[u32; 2]> {
    let (mut pairs, mut leaves) = (Vec::new(), Vec::new());
    for uses in edges {
        leaves.clear();
        leaves.extend(uses.iter().map(|edge| FaceAtEdge {
            face: pieces.faces[edge.piece as usize],
            forward: edge.forward,
            tag: piece_patches[edge.piece as usize],
        }));
        sort_around(pieces.points(faces), uses[0].ends, &mut leaves);
        let side = |leaf: FaceAtEdge, front: bool| 2 * leaf.tag + u32::from(!front);
        pairs.extend(cyclic_pairs(&leaves).map(|[a, b]| [side(a, a.forward), side(b, !b.forward)]));
    }
    pairs
}
