//! Faces that are in no mesh yet.

use std::ops::Range;

use polysect_spatial::Lists;

use crate::triangulate::Triangulator;
use crate::{Face, Mesh, ShapeError};

/// The loops of one face after another. The first of each is its outline.
#[derive(Clone, Debug)]
pub struct Polygons {
    /// The corners of all loops.
    pub loops: Lists<u32>,
    /// Where each face's loops start, and where the last one's end.
    first_loops: Vec<usize>,
}

impl Default for Polygons {
    fn default() -> Self {
        Self { loops: Lists::default(), first_loops: vec![0] }
    }
}

impl Polygons {
    /// None yet, with room for so many faces, loops and corners.
    pub fn with_capacity(faces: usize, loops: usize, corners: usize) -> Self {
        let mut first_loops = Vec::with_capacity(faces + 1);
        first_loops.push(0);
        Self { loops: Lists::with_capacity(loops, corners), first_loops }
    }

    /// A face for each loop.
    pub fn of_loops(loops: Lists<u32>) -> Self {
        Self { first_loops: (0..=loops.len()).collect(), loops }
    }

    /// The faces of all parts.
    pub fn concat(parts: Vec<Self>) -> Self {
        let mut first_loops = vec![0];
        for part in &parts {
            let base = first_loops[first_loops.len() - 1];
            first_loops.extend(part.first_loops[1..].iter().map(|first| base + first));
        }
        Self { loops: Lists::concat(parts.into_iter().map(|part| part.loops).collect()), first_loops }
    }

    /// The number of faces.
    pub fn count(&self) -> usize {
        self.first_loops.len() - 1
    }

    /// Makes a face of the loops that were pushed since the last one, if there are any.
    pub fn close(&mut self) {
        if self.first_loops[self.count()] < self.loops.len() {
            self.first_loops.push(self.loops.len());
        }
    }

    /// Adds a face with these loops.
    #[inline]
    pub fn push(
        &mut self,
        loops: impl IntoIterator<Item = impl IntoIterator<Item = impl std::borrow::Borrow<u32>>>,
    ) {
        loops
            .into_iter()
            .for_each(|corners| self.loops.push(corners.into_iter().map(|corner| *corner.borrow())));
        self.first_loops.push(self.loops.len());
    }

    /// Where the corners of each of a face's loops are.
    #[inline]
    pub fn spans(&self, face: usize) -> impl ExactSizeIterator<Item = Range<usize>> + Clone {
        (self.first_loops[face]..self.first_loops[face + 1]).map(|number| self.loops.span(number))
    }

    /// Where all its corners are.
    #[inline]
    pub fn span(&self, face: usize) -> Range<usize> {
        let start = |face: usize| self.loops.offsets[self.first_loops[face]] as usize;
        start(face)..start(face + 1)
    }

    /// A face's outline, and then its holes.
    #[inline]
    pub fn loops_of(&self, face: usize) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        self.spans(face).map(|span| &self.loops.items[span])
    }

    /// Appends a face's triangles, and tells whether they tile it.
    pub fn triangulate(
        &self,
        face: usize,
        points: &[[f64; 3]],
        with: &mut Triangulator,
        triangles: &mut Vec<[u32; 3]>,
    ) -> bool {
        let (all, holes) = (self.span(face), Vec::from_iter(self.spans(face).skip(1).map(|hole| hole.start)));
        with.face(
            Face { base: all.start, indices: &self.loops.items[all], hole_offsets: &holes },
            points,
            triangles,
        )
    }

    /// The mesh of these faces, unless a corner is not among the points.
    pub fn into_mesh(self, points: Vec<[f64; 3]>) -> Result<Mesh, ShapeError> {
        let loop_offsets = self.loop_offsets();
        Mesh::from_parts(points, self.loops.items, loop_offsets, self.first_loops)
    }

    /// The same where the corners were numbered from these very points. Only a debug build checks that.
    pub fn into_mesh_unchecked(self, points: Vec<[f64; 3]>) -> Mesh {
        debug_assert!(self.loops.items.iter().all(|&corner| (corner as usize) < points.len()));
        let loop_offsets = self.loop_offsets();
        Mesh::of_sound_parts(points, self.loops.items, loop_offsets, self.first_loops)
    }

    fn loop_offsets(&self) -> Vec<usize> {
        self.loops.offsets.iter().map(|&offset| offset as usize).collect()
    }
}
