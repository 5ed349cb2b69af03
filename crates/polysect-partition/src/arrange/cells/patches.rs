//! Joins whole faces and sheets into patches.

use polysect_spatial::{DisjointSets, NONE, map_each};

use super::Sheets;
use crate::arrange::faces::Faces;
use crate::arrange::pieces::{Fate, Pieces};

/// Whole faces, connected through their vertices. Around a vertex that is not pinned the surface is
/// one fan that nothing cuts, so no edges need pairing.
pub(super) struct WholeRegions {
    of_vertex: Vec<u32>,
    /// A face of each region, or `NONE`.
    first_faces: Vec<u32>,
}

impl WholeRegions {
    pub fn flood(faces: &Faces, pieces: &Pieces) -> Self {
        let mut sets = DisjointSets::new(faces.points().len());
        let whole = (0..faces.len() as u32).filter(|&face| pieces.fates[face as usize] == Fate::Whole);
        // The first face of every region joins sets at all its corners, since each vertex starts alone.
        let joining = Vec::from_iter(whole.filter(|&face| {
            let vertices = faces.loops(face).vertices();
            sets.unite_all(vertices.clone()) == vertices.count() - 1
        }));
        let (of_vertex, count) = sets.into_numbers();
        let mut first_faces = vec![NONE; count];
        for &face in joining.iter().rev() {
            first_faces[of_vertex[faces.loops(face).vertex(0) as usize] as usize] = face;
        }
        Self { of_vertex, first_faces }
    }
}

pub(super) struct Patches {
    pub vertex_patches: Vec<u32>,
    pub piece_patches: Vec<u32>,
    /// For each patch, by how much the winding number is greater behind it.
    pub rises: Vec<i32>,
    /// A face, after the side that its front is at its anchor. Every connected surface has some.
    pub seeds: Vec<(u32, u32)>,
}

impl Patches {
    pub fn new(
        faces: &Faces,
        pieces: &Pieces,
        sheets: &Sheets,
        WholeRegions { mut of_vertex, first_faces }: WholeRegions,
    ) -> Self {
        let regions = first_faces.len() as u32;
        let mut sets = DisjointSets::new(first_faces.len() + pieces.len());
        for piece in 0..pieces.len() as u32 {
            for &vertex in pieces.corners(piece).iter().filter(|&&point| !pieces.is_pinned(point)) {
                sets.unite(of_vertex[vertex as usize], regions + piece);
            }
        }
        for [a, b] in sheets.joints() {
            sets.unite(regions + a, regions + b);
        }
        let (numbers, count) = sets.into_numbers();

        // Sets without a face, such as an unused vertex, are no patch.
        let (mut patches, mut rises, mut seeds) = (vec![NONE; count], Vec::new(), Vec::new());
        let mut patch = |member: u32, rise: &dyn Fn() -> i32| {
            let patch = &mut patches[numbers[member as usize] as usize];
            if *patch == NONE {
                *patch = rises.len() as u32;
                rises.push(rise());
            }
            *patch
        };
        for (region, &face) in (0..).zip(&first_faces).filter(|(_, face)| **face != NONE) {
            seeds.push((2 * patch(region, &|| i32::from(face >= faces.open)), face));
        }
        let mut piece_patches = Vec::with_capacity(pieces.len());
        for (piece, &face) in (0..).zip(&pieces.faces) {
            let (top, opposed) = sheets.top(piece);
            let is_closed = |&(piece, _): &(u32, bool)| pieces.faces[piece as usize] >= faces.open;
            let rise = || {
                sheets.layers(top).filter(is_closed).map(|(_, opposed)| if opposed { -1 } else { 1 }).sum()
            };
            piece_patches.push(patch(regions + top, &rise));
            if piece == 0 || pieces.faces[piece as usize - 1] != face {
                seeds.push((2 * piece_patches[piece as usize] + u32::from(opposed), face));
            }
        }
        let region_patches: Vec<u32> =
            numbers[..regions as usize].iter().map(|&number| patches[number as usize]).collect();
        map_each(of_vertex.chunks_mut(1 << 16).collect(), |chunk| {
            chunk.iter_mut().for_each(|region| *region = region_patches[*region as usize])
        });
        Self { vertex_patches: of_vertex, piece_patches, rises, seeds }
    }
}
