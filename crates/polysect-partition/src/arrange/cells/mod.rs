//! Floods the surfaces into patches, and learns which cells lie on their two sides.

mod around;
mod free;
mod patches;
mod rays;
mod sheets;

use polysect_geometry::FillRule;
use polysect_spatial::{DisjointSets, Id, IdVec, Lists, cyclic_pairs, id, join, map_chunks};

pub(crate) use self::around::{FaceAtEdge, sort_around};
use self::patches::{PatchId, Patches, Seed, SideId, WholeRegions};
pub(crate) use self::sheets::{Sheets, Use};
use crate::Error;
use crate::arrange::Surroundings;
use crate::arrange::faces::Faces;
use crate::arrange::pieces::{PieceId, Pieces};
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
    pub patches: Patches,
    /// The winding numbers in front of each patch and behind it.
    pub windings: IdVec<PatchId, [i32; 2]>,
}

id! {
    /// Sides that face each other. One cell of space may have several ids, unless all edges were sorted.
    struct CellId;
}

/// Which sides of patches bound which cells.
struct Bounding {
    cell_at: IdVec<SideId, CellId>,
    sides: Lists<SideId>,
}

impl Bounding {
    fn new(patches: &Patches, facing: Vec<Vec<[SideId; 2]>>) -> Self {
        let mut sets = DisjointSets::new(2 * patches.len());
        facing.into_iter().flatten().for_each(|[a, b]| _ = sets.unite(a.to_u32(), b.to_u32()));
        let (numbers, count) = sets.into_numbers();
        let sides = Lists::grouped(count, numbers.iter().copied().zip(SideId::range(0..numbers.len())));
        Self { cell_at: numbers.into_iter().map(CellId::from_u32).collect(), sides }
    }

    fn per_cell<T: Clone>(&self, value: T) -> IdVec<CellId, T> {
        vec![value; self.sides.len()].into()
    }

    fn sides_of(&self, cell: CellId) -> impl Iterator<Item = SideId> {
        self.sides[cell.index()].iter().copied()
    }

    /// The cells in front of each patch and behind it.
    fn beside_patches(&self) -> impl Iterator<Item = [CellId; 2]> {
        self.cell_at.as_chunks().0.iter().copied()
    }
}

impl Cells {
    pub fn new(
        faces: &Faces,
        pieces: &Pieces,
        hierarchy: Hierarchy,
        surroundings: &Surroundings,
    ) -> Result<Self, Error> {
        let (sheets, patches, mut seeds) = flood(faces, pieces);

        // One sorted edge tells how the patches around it lie, so most edges would tell nothing new.
        let (mut components, mut needed) = (DisjointSets::new(patches.len()), Vec::new());
        for uses in sheets.seams() {
            let patch = |edge: &Use| patches.of_piece[edge.piece].to_u32();
            if uses[1..].iter().filter(|edge| components.unite(patch(&uses[0]), patch(edge))).count() > 0 {
                needed.push(uses);
            }
        }
        let facing = map_chunks(&needed, 256, |edges| facing_sides(faces, pieces, &patches, edges));
        let bounding = Bounding::new(&patches, facing);

        let mut seeded = vec![false; patches.len()];
        seeds.retain(|(side, _)| {
            !std::mem::replace(&mut seeded[components.find(side.patch().to_u32()) as usize], true)
        });
        let cast =
            |&(side, face): &Seed| Ok((side, rays::winding_in_front(faces, &hierarchy, surroundings, face)?));
        let pending = map_chunks(&seeds, 16, |seeds| Vec::from_iter(seeds.iter().map(cast)));
        let mut pending = pending.into_iter().flatten().collect::<Result<Vec<_>, Error>>()?;
        let mut windings = bounding.per_cell(None);
        while let Some((side, winding)) = pending.pop() {
            let cell = bounding.cell_at[side];
            if windings[cell].is_none() {
                windings[cell] = Some(winding);
                let behind = |side: SideId| (side.opposite(), winding + patches.rise_behind(side));
                pending.extend(bounding.sides_of(cell).map(behind));
            }
        }
        let beside = |[front, back]: [CellId; 2]| Some([windings[front]?, windings[back]?]);
        let windings = Option::from_iter(bounding.beside_patches().map(beside));
        let windings = windings.ok_or(Error::Internal("no ray has reached a cell"))?;
        Ok(Self { sheets, patches, windings })
    }

    /// Of the pieces of a sheet a result takes one: if it can, one that already faces outwards.
    #[inline]
    pub fn verdict_on_piece(&self, piece: PieceId, fill: FillRule) -> Verdict {
        let (verdict, (top, opposed)) =
            (self.verdict(self.patches.of_piece[piece], fill), self.sheets.top(piece));
        let is_outward = |&(_, opposed): &(PieceId, bool)| verdict.flipped_if(opposed) == Verdict::Kept;
        let taken = || self.sheets.layers(top).find(is_outward).map_or(top, |layer| layer.0);
        if verdict != Verdict::Dropped && taken() == piece {
            verdict.flipped_if(opposed)
        } else {
            Verdict::Dropped
        }
    }

    /// Whether a rule fills the cell on either side of a patch.
    pub fn is_filled_beside(&self, patch: PatchId, fill: FillRule) -> bool {
        self.windings[patch].iter().any(|&winding| fill.fills(winding))
    }

    #[inline]
    pub fn verdict(&self, patch: PatchId, fill: FillRule) -> Verdict {
        match self.windings[patch].map(|winding| fill.fills(winding)) {
            [false, true] => Verdict::Kept,
            [true, false] => Verdict::Flipped,
            _ => Verdict::Dropped,
        }
    }
}

fn flood(faces: &Faces, pieces: &Pieces) -> (Sheets, Patches, Vec<Seed>) {
    let (sheets, regions) =
        join(faces.len() > 2048, || Sheets::new(faces, pieces), || WholeRegions::flood(faces, pieces));
    let (patches, seeds) = Patches::new(faces, pieces, &sheets, regions);
    (sheets, patches, seeds)
}

/// The pairs of sides that face each other around some edges.
fn facing_sides(faces: &Faces, pieces: &Pieces, patches: &Patches, edges: &[&[Use]]) -> Vec<[SideId; 2]> {
    let (mut pairs, mut leaves) = (Vec::new(), Vec::new());
    for uses in edges {
        leaves.clear();
        leaves.extend(uses.iter().map(|edge| FaceAtEdge {
            face: pieces.faces[edge.piece],
            forward: edge.forward,
            tag: patches.of_piece[edge.piece],
        }));
        sort_around(pieces.points(faces), uses[0].ends, &mut leaves);
        pairs.extend(
            cyclic_pairs(&leaves).map(|[a, b]| [SideId::of(a.tag, a.forward), SideId::of(b.tag, !b.forward)]),
        );
    }
    pairs
}
