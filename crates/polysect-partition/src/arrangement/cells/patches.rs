//! Joins whole faces and sheets into patches.

use polysect_spatial::{DisjointSets, Lists, NONE, concat, map_each, map_each_if};
use polysect_topology::tally::Step;

use super::Sheets;
use crate::arrangement::faces::Faces;
use crate::arrangement::pieces::{Fate, Pieces};

/// Whole faces, connected through their vertices. Around a vertex that is not pinned the surface is
/// one fan that nothing cuts, so no edges need pairing.
pub(super) struct Regions {
    of_vertex: Vec<u32>,
    /// A face of each region, or `NONE`.
    first_faces: Vec<u32>,
}

impl Regions {
    pub fn flood(faces: &Faces, pieces: &Pieces) -> Self {
        let flood = |operand: usize| {
            let base = faces.vertices_of(operand).start;
            let whole = faces.faces_of(operand).filter(|&face| pieces.fates[face as usize] == Fate::Whole);
            let mut sets = DisjointSets::new(faces.vertices_of(operand).len());
            // The first face of every region joins sets at all its corners, since each vertex starts alone.
            let mut joining = Vec::new();
            for face in whole {
                let vertices = faces.shape(face).vertices;
                if sets.unite_all(vertices.iter().map(|vertex| vertex - base)) == vertices.len() - 1 {
                    joining.push(face);
                }
            }
            let (numbers, count) = sets.into_numbers();
            let mut first_faces = vec![NONE; count];
            joining.iter().rev().for_each(|&face| {
                first_faces[numbers[(faces.triangles[face as usize][0] - base) as usize] as usize] = face
            });
            (numbers, first_faces)
        };
        let mut parts = map_each_if(faces.len() > 2048, (0..faces.operand_count()).collect(), flood);
        let mut first_faces = Vec::new();
        for (numbers, theirs) in &mut parts {
            let shift = first_faces.len() as u32;
            numbers.iter_mut().for_each(|number| *number += shift);
            first_faces.append(theirs);
        }
        Self { of_vertex: concat(parts.into_iter().map(|part| part.0).collect()), first_faces }
    }
}

pub(super) struct Patches {
    pub vertex_patches: Vec<u32>,
    pub piece_patches: Vec<u32>,
    pub steps: Lists<Step>,
    /// A face, after the side that its front is at its anchor. Every connected surface has some.
    pub seeds: Vec<(u32, u32)>,
}

impl Patches {
    pub fn new(
        faces: &Faces,
        pieces: &Pieces,
        sheets: &Sheets,
        Regions { mut of_vertex, first_faces }: Regions,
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
        let (mut patches, mut steps, mut seeds) = (vec![NONE; count], Lists::default(), Vec::new());
        let mut patch = |member: u32, layers: &mut dyn Iterator<Item = (u32, bool)>| {
            let patch = &mut patches[numbers[member as usize] as usize];
            if *patch == NONE {
                *patch = steps.len() as u32;
                steps.push(layers.map(|(face, opposed)| Step::new(faces.operand(face), !opposed)));
            }
            *patch
        };
        for (region, &face) in (0..).zip(&first_faces).filter(|(_, face)| **face != NONE) {
            seeds.push((2 * patch(region, &mut [(face, false)].into_iter()), face));
        }
        let mut piece_patches = Vec::with_capacity(pieces.len());
        for (piece, &face) in (0..).zip(&pieces.faces) {
            let (top, opposed) = sheets.top(piece);
            piece_patches.push(patch(
                regions + top,
                &mut sheets.layers(top).map(|(piece, opposed)| (pieces.faces[piece as usize], opposed)),
            ));
            if piece == 0 || pieces.faces[piece as usize - 1] != face {
                seeds.push((2 * piece_patches[piece as usize] + u32::from(opposed), face));
            }
        }
        let region_patches: Vec<u32> =
            numbers[..regions as usize].iter().map(|&number| patches[number as usize]).collect();
        map_each(of_vertex.chunks_mut(1 << 16).collect(), |chunk| {
            chunk.iter_mut().for_each(|region| *region = region_patches[*region as usize])
        });
        Self { vertex_patches: of_vertex, piece_patches, steps, seeds }
    }
}
