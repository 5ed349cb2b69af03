//! The facets of an arrangement, and how their sides join over edges.
//!
//! Side `2 f` of facet `f` faces as the facet does, and so bounds the cell behind it; `2 f + 1` bounds
//! the cell in front. Half-edge `2 c` leaves corner `c` on the first side, and `2 c + 1` runs back on the other.

use std::ops::Range;

use polysect_geometry::Polygons;
use polysect_geometry::tally::Step;
use polysect_spatial::{
    Lists, NONE, Slots, ascending, chunks_by, cyclic_pairs, map_each, pair_key, sort_by_number,
};

use crate::arrange::cells::{FaceAtEdge, Sheets, sort_around};
use crate::arrange::faces::{Faces, Points};
use crate::arrange::pieces::{PieceId, Pieces};
use crate::store::FacetId;

/// The whole faces, and one piece of each sheet.
#[derive(Debug, Default)]
pub(super) struct Facets {
    /// The face that each is part of.
    pub faces: Vec<FacetId>,
    /// The piece that each is, unless it is the whole face.
    pub pieces: Vec<Option<PieceId>>,
    pub polygons: Polygons,
    /// For each corner, its facet and the corner after it.
    corners: Vec<[u32; 2]>,
    /// For each facet, the steps from its front to its back.
    pub steps: Lists<Step>,
}

impl Facets {
    pub fn new(faces: &Faces, pieces: &Pieces) -> Self {
        let (sheets, mut facets) = (Sheets::new(faces, pieces), Self::default());
        for face in pieces.whole_faces() {
            let loops = faces.loops(face);
            facets.push(face, None, loops.rings().map(|ring| ring.map(|corner| loops.vertex(corner))));
            facets.steps.push([Step::new(faces.operand(face), true)]);
        }
        for piece in pieces.ids().filter(|&piece| sheets.is_top(piece)) {
            facets.push(
                pieces.faces[piece],
                Some(piece),
                pieces.loops(piece).map(|ring| ring.iter().copied()),
            );
            let step =
                |(layer, opposed): (PieceId, bool)| Step::new(faces.operand(pieces.faces[layer]), !opposed);
            facets.steps.push(sheets.layers(piece).map(step));
        }
        facets
    }

    fn push(
        &mut self,
        face: FacetId,
        piece: Option<PieceId>,
        loops: impl Iterator<Item = impl ExactSizeIterator<Item = u32>>,
    ) {
        for points in loops {
            let (facet, start) = (self.faces.len() as u32, self.corners.len() as u32);
            self.corners
                .extend((start + 1..start + points.len() as u32).chain([start]).map(|next| [facet, next]));
            self.polygons.loops.push(points);
        }
        self.faces.push(face);
        self.pieces.push(piece);
        self.polygons.close();
    }

    pub fn len(&self) -> u32 {
        self.faces.len() as u32
    }

    pub fn loops_of(&self, facet: u32) -> impl Iterator<Item = &[u32]> {
        self.polygons.loops_of(facet as usize)
    }

    pub fn corners_of(&self, facet: u32) -> Range<u32> {
        let span = self.polygons.span(facet as usize);
        span.start as u32..span.end as u32
    }

    pub fn facet_at(&self, corner: u32) -> u32 {
        self.corners[corner as usize][0]
    }

    pub fn after(&self, corner: u32) -> u32 {
        self.corners[corner as usize][1]
    }

    /// The points of a corner and the next. They are the same where a facet is touched in one point.
    pub fn edge(&self, corner: u32) -> [u32; 2] {
        [corner, self.after(corner)].map(|corner| self.polygons.loops.items[corner as usize])
    }

    /// For each half-edge, the one across its edge that bounds the same cell, or `NONE` if it has
    /// no length; and the number of edges.
    pub fn twins(&self, points: Points) -> (Vec<u32>, usize) {
        let uses = (0..self.corners.len() as u32).map(|corner| (ascending(self.edge(corner)), corner));
        let uses = uses.filter(|([low, high], _)| low != high).collect();
        let uses = sort_by_number(vec![uses], |entry| pair_key(entry.0));
        let twins = Slots::new(2 * self.corners.len(), NONE);
        let counts = map_each(chunks_by(&uses, 1 << 14, |a, b| a.0 == b.0), |uses| {
            let (mut leaves, mut count) = (Vec::new(), 0);
            for edge in uses.chunk_by(|a, b| a.0 == b.0) {
                leaves.clear();
                leaves.extend(edge.iter().map(|&(ends, corner)| FaceAtEdge {
                    face: self.faces[self.facet_at(corner) as usize],
                    forward: self.edge(corner) == ends,
                    tag: corner,
                }));
                if leaves.len() > 2 {
                    sort_around(points, edge[0].0, &mut leaves);
                }
                for [a, b] in cyclic_pairs(&leaves) {
                    let (first, second) =
                        (2 * a.tag + u32::from(a.forward), 2 * b.tag + u32::from(!b.forward));
                    twins.set(first, second);
                    twins.set(second, first);
                }
                count += 1;
            }
            count
        });
        (twins.into_vec(), counts.into_iter().sum())
    }
}
