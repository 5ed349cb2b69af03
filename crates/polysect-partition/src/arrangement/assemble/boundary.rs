//! What bounds a solid, in exact points and not yet in a mesh.

use super::Selection;
use super::merge::{Rebuilt, RebuiltFace};
use crate::arrangement::cells::{Cells, Verdict};
use crate::arrangement::faces::Faces;
use crate::arrangement::pieces::{Fate, Pieces};
use crate::arrangement::points::Points;

pub(crate) struct Boundary<'a> {
    pub points: Points<'a>,
    /// The polygons, turned outwards.
    parts: Rebuilt,
    /// The triangles that nothing met, each with its face.
    pub triangles: Vec<(u32, [u32; 3])>,
}

impl<'a> Boundary<'a> {
    pub fn new(faces: &'a Faces, pieces: &'a Pieces, cells: &Cells, verdicts: &[Verdict]) -> Self {
        let selection = Selection { faces, pieces, cells, verdicts };
        let (mut parts, mut triangles) = (Rebuilt::new(selection), Vec::new());
        for face in (0..faces.len() as u32).filter(|&face| pieces.fates[face as usize] == Fate::Whole) {
            let [a, b, c] = faces.triangles[face as usize];
            match selection.vertex_verdict(a) {
                Verdict::Dropped => {}
                verdict if !faces.is_triangle(face) => {
                    parts.append(face, verdict == Verdict::Flipped, faces.shape(face).loops())
                }
                Verdict::Kept => triangles.push((face, [a, b, c])),
                Verdict::Flipped => triangles.push((face, [a, c, b])),
            }
        }
        Self { points: pieces.points(faces), parts, triangles }
    }

    pub fn parts(&self) -> &[RebuiltFace] {
        &self.parts.faces
    }

    pub fn loops(&self, part: usize) -> impl Iterator<Item = &[u32]> {
        self.parts.spans(part).map(|span| &self.parts.loops.items[span])
    }
}
