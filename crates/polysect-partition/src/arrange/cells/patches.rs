//! Joins whole faces and sheets into patches.

use polysect_spatial::{DisjointSets, IdVec, id, tabulate};

use super::Sheets;
use crate::arrange::faces::Faces;
use crate::arrange::pieces::{PieceId, Pieces};
use crate::store::FacetId;

id! {
    /// Sheets and whole faces that hang together, and so have the same two cells beside them.
    pub(crate) struct PatchId;
    /// The front or the back of a patch.
    pub(super) struct SideId;
}

impl SideId {
    pub fn of(patch: PatchId, is_front: bool) -> Self {
        Self::new(2 * patch.index() + usize::from(!is_front))
    }

    pub fn patch(self) -> PatchId {
        PatchId::new(self.index() / 2)
    }

    pub fn opposite(self) -> Self {
        Self::new(self.index() ^ 1)
    }
}

/// Whole faces, connected through their vertices. Around a vertex that is not pinned the surface is
/// one fan that nothing cuts, so no edges need pairing.
pub(super) struct WholeRegions {
    of_vertex: Vec<u32>,
    /// A face of each region that has any.
    first_faces: Vec<Option<FacetId>>,
}

impl WholeRegions {
    pub fn flood(faces: &Faces, pieces: &Pieces) -> Self {
        let mut sets = DisjointSets::new(faces.points().len());
        // The first face of every region joins sets at all its corners, since each vertex starts alone.
        let joining = Vec::from_iter(pieces.whole_faces().filter(|&face| {
            let vertices = faces.loops(face).vertices();
            sets.unite_all(vertices.clone()) == vertices.count() - 1
        }));
        let (of_vertex, count) = sets.into_numbers();
        let mut first_faces = vec![None; count];
        for &face in joining.iter().rev() {
            first_faces[of_vertex[faces.loops(face).vertex(0) as usize] as usize] = Some(face);
        }
        Self { of_vertex, first_faces }
    }
}

#[derive(Debug)]
pub(crate) struct Patches {
    of_vertex: Vec<Option<PatchId>>,
    /// That of each piece's sheet.
    pub of_piece: IdVec<PieceId, PatchId>,
    /// For each patch, by how much the winding number is greater behind it.
    rises: IdVec<PatchId, i32>,
}

/// A face, after the side that its front is at its anchor. Every connected surface has some.
pub(super) type Seed = (SideId, FacetId);

impl Patches {
    pub(super) fn new(
        faces: &Faces,
        pieces: &Pieces,
        sheets: &Sheets,
        WholeRegions { of_vertex, first_faces }: WholeRegions,
    ) -> (Self, Vec<Seed>) {
        // The members of the sets are the regions, and then the pieces.
        let member = |piece: PieceId| first_faces.len() as u32 + piece.to_u32();
        let mut sets = DisjointSets::new(first_faces.len() + pieces.len());
        for piece in pieces.ids() {
            for &vertex in pieces.corners(piece).iter().filter(|&&point| !pieces.is_pinned(point)) {
                sets.unite(of_vertex[vertex as usize], member(piece));
            }
        }
        for [a, b] in sheets.joints() {
            sets.unite(member(a), member(b));
        }
        let (numbers, count) = sets.into_numbers();

        // Sets without a face, such as an unused vertex, are no patch.
        let (mut patches, mut rises, mut seeds) = (vec![None; count], IdVec::new(), Vec::new());
        let mut patch = |member: u32, rise: &dyn Fn() -> i32| {
            *patches[numbers[member as usize] as usize].get_or_insert_with(|| rises.push(rise()))
        };
        for (region, face) in (0..).zip(&first_faces).filter_map(|(region, &face)| Some((region, face?))) {
            seeds.push((SideId::of(patch(region, &|| i32::from(faces.is_closed(face))), true), face));
        }
        let (mut of_piece, mut last) = (IdVec::with_capacity(pieces.len()), None);
        for (piece, &face) in pieces.faces.entries() {
            let (top, opposed) = sheets.top(piece);
            let is_closed = |&(piece, _): &(PieceId, bool)| faces.is_closed(pieces.faces[piece]);
            let rise = || {
                sheets.layers(top).filter(is_closed).map(|(_, opposed)| if opposed { -1 } else { 1 }).sum()
            };
            of_piece.push(patch(member(top), &rise));
            if last.replace(face) != Some(face) {
                seeds.push((SideId::of(of_piece[piece], !opposed), face));
            }
        }
        let of_vertex =
            tabulate(of_vertex.len(), |vertex| patches[numbers[of_vertex[vertex] as usize] as usize]);
        (Self { of_vertex, of_piece, rises }, seeds)
    }

    pub fn len(&self) -> usize {
        self.rises.len()
    }

    /// The patch of a vertex that is not pinned, if any face has it.
    #[inline]
    pub fn at(&self, vertex: u32) -> Option<PatchId> {
        self.of_vertex[vertex as usize]
    }

    /// The patch of a face that nothing touches.
    #[inline]
    pub fn of_whole(&self, faces: &Faces, face: FacetId) -> Option<PatchId> {
        let patch = self.at(faces.loops(face).vertex(0));
        debug_assert!(patch.is_some(), "every whole face is in a patch");
        patch
    }

    /// By how much the winding number is greater on the opposite side.
    pub(super) fn rise_behind(&self, side: SideId) -> i32 {
        let rise = self.rises[side.patch()];
        if side == SideId::of(side.patch(), true) { rise } else { -rise }
    }
}
