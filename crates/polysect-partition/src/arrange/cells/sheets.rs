//! Stacks the pieces that coincide into sheets, and finds which sheets share an edge.

use polysect_spatial::{
    Id, IdVec, ascending, chunks_by, concat, cyclic_pairs, map_each, map_ranges, mix, pair_key,
    sort_by_number, sort_made,
};

use crate::arrange::faces::Faces;
use crate::arrange::pieces::{PieceId, Pieces};
use crate::view::are_opposed;

const TASK_SIZE: usize = 1 << 12;

/// A sheet's use of an edge between pinned points.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Use {
    /// In ascending order.
    pub ends: [u32; 2],
    pub piece: PieceId,
    /// Whether the piece runs from the first end to the second.
    pub forward: bool,
}

/// A piece's place in its sheet.
#[derive(Clone, Copy, Debug)]
struct Layer {
    /// The first piece, which stands for the sheet.
    top: PieceId,
    below: Option<PieceId>,
    /// Whether it faces the other way than the top.
    opposed: bool,
}

#[derive(Debug)]
pub(crate) struct Sheets {
    /// For each piece; empty if no two coincide.
    layers: Vec<Layer>,
    /// The pairs of sheets that have an edge to themselves, and continue each other over it.
    joints: Vec<Vec<[PieceId; 2]>>,
    /// The uses of all other edges, ordered by edge.
    seams: Vec<Use>,
}

impl Sheets {
    pub fn new(faces: &Faces, pieces: &Pieces) -> Self {
        let layers = if pieces.any_coplanar { stack(faces, pieces) } else { Vec::new() };
        let mut sheets = Self { layers, joints: Vec::new(), seams: Vec::new() };
        let uses_of = |piece: PieceId| {
            let edges = pieces.loops(piece).flat_map(cyclic_pairs);
            edges
                .filter(|&[from, to]| from != to && pieces.is_pinned(from) && pieces.is_pinned(to))
                .map(move |[from, to]| Use { ends: ascending([from, to]), piece, forward: from < to })
        };
        let uses = sort_made(
            pieces.len(),
            (pieces.point_count() as u64) << 32,
            |range| PieceId::range(range).filter(|&piece| sheets.is_top(piece)).flat_map(uses_of),
            |edge| pair_key(edge.ends),
        );
        let parts = map_each(chunks_by(&uses, 4 * TASK_SIZE, |a, b| a.ends == b.ends), |uses| {
            let (mut joints, mut seams) = (Vec::new(), Vec::new());
            for edge in uses.chunk_by(|a, b| a.ends == b.ends) {
                match edge {
                    [a, b] if a.forward != b.forward => joints.push([a.piece, b.piece]),
                    _ => seams.extend_from_slice(edge),
                }
            }
            (joints, seams)
        });
        drop(uses);
        let (joints, seams) = parts.into_iter().unzip();
        (sheets.joints, sheets.seams) = (joints, concat(seams));
        sheets
    }

    /// The piece that stands for a piece's sheet, and whether the two face opposite ways.
    #[inline]
    pub fn top(&self, piece: PieceId) -> (PieceId, bool) {
        self.layers.get(piece.index()).map_or((piece, false), |layer| (layer.top, layer.opposed))
    }

    #[inline]
    pub fn is_top(&self, piece: PieceId) -> bool {
        self.top(piece).0 == piece
    }

    /// The pieces of a sheet, and whether each faces the other way than the top.
    #[inline]
    pub fn layers(&self, top: PieceId) -> impl Iterator<Item = (PieceId, bool)> {
        std::iter::successors(Some(top), |&piece| self.layers.get(piece.index())?.below)
            .map(|piece| (piece, self.top(piece).1))
    }

    pub fn joints(&self) -> impl Iterator<Item = [PieceId; 2]> {
        self.joints.iter().flatten().copied()
    }

    /// The uses of each edge at which patches can meet.
    pub fn seams(&self) -> impl Iterator<Item = &[Use]> {
        self.seams.chunk_by(|a, b| a.ends == b.ends)
    }
}

/// Coplanar faces receive each other's edges, so their pieces are either apart or have the same
/// corners, all pinned. Two pieces that are apart cannot: with the outside, they would draw K3,3.
fn stack(faces: &Faces, pieces: &Pieces) -> Vec<Layer> {
    let keyed = map_ranges(pieces.len(), TASK_SIZE, |range| {
        let candidates = PieceId::range(range)
            .filter(|&piece| pieces.corners(piece).iter().all(|&point| pieces.is_pinned(point)));
        let hash = |piece: PieceId| {
            pieces.corners(piece).iter().fold(0u64, |sum, &point| sum.wrapping_add(mix(u64::from(point) + 1)))
        };
        candidates.map(|piece| (hash(piece), piece)).collect()
    });
    let sorted = sort_by_number(keyed, |entry| entry.0);
    let stacked = map_each(chunks_by(&sorted, TASK_SIZE, |a, b| a.0 == b.0), |entries| {
        let (mut stacked, mut rest, mut corners) = (Vec::new(), Vec::new(), [Vec::new(), Vec::new()]);
        let sort_corners = |piece: PieceId, corners: &mut Vec<u32>| {
            pieces.corners(piece).clone_into(corners);
            corners.sort_unstable();
        };
        for group in entries.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1) {
            rest.clear();
            rest.extend(group.iter().map(|entry| entry.1));
            while let [top, _, ..] = rest[..] {
                let plane = |piece: PieceId| faces.triangle(pieces.faces[piece]);
                sort_corners(top, &mut corners[0]);
                rest.retain(|&piece| {
                    sort_corners(piece, &mut corners[1]);
                    if corners[0] == corners[1] {
                        stacked.push((top, piece, are_opposed(plane(top), plane(piece))));
                    }
                    corners[0] != corners[1]
                });
            }
        }
        stacked
    });
    let mut layers: IdVec<PieceId, Layer> =
        pieces.ids().map(|top| Layer { top, below: None, opposed: false }).collect();
    for &(top, piece, opposed) in stacked.iter().flatten().rev().filter(|entry| entry.0 != entry.1) {
        layers[piece] = Layer { top, below: layers[top].below.replace(piece), opposed };
    }
    layers.into_vec()
}
