//! Joins the kept pieces of each face over the edges at which nothing else of the result meets them.

use std::ops::Range;

use polysect_geometry::FillRule;
use polysect_spatial::{
    DisjointSets, Lists, NONE, ascending, chunks_by, cyclic_pairs, map_each, pair_key, starts,
};
use rustc_hash::FxHashSet;

use super::parts::Parts;
use crate::arrange::cells::{Cells, Verdict};
use crate::arrange::faces::Faces;
use crate::arrange::pieces::Pieces;

/// The result's faces that were pieces, as each task has found them.
pub(super) fn kept(faces: &Faces, pieces: &Pieces, cells: &Cells, fill: FillRule) -> Vec<Parts> {
    let is_kept = |piece: u32| cells.verdict(cells.piece_patches[piece as usize], fill) != Verdict::Dropped;
    let seams =
        cells.sheets.seams().filter(|uses| uses.iter().filter(|edge| is_kept(edge.piece)).count() > 2);
    let pinches = &seams.map(|uses| uses[0].ends).collect();
    let chunks = chunks_by(&pieces.faces, 2048, |a, b| a == b);
    let tasks = starts(chunks.iter().map(|chunk| chunk.len())).into_iter().zip(chunks).collect();
    map_each(tasks, |(mut start, chunk)| {
        let (parts, kept, halves, order, cycles) = Default::default();
        let mut merger = Merger { faces, pieces, cells, fill, pinches, parts, kept, halves, order, cycles };
        for same in chunk.chunk_by(|a, b| a == b) {
            merger.add(start..start + same.len() as u32);
            start += same.len() as u32;
        }
        merger.parts
    })
}

#[derive(Clone, Copy)]
struct Half {
    from: u32,
    next: u32,
    /// The half-edge that it cancels against, or `NONE`.
    twin: u32,
    /// Its piece's position among those kept.
    piece: u32,
}

struct Merger<'a> {
    faces: &'a Faces,
    pieces: &'a Pieces,
    cells: &'a Cells,
    fill: FillRule,
    /// The edges at which more than two sheets of the result meet.
    pinches: &'a FxHashSet<[u32; 2]>,
    parts: Parts,
    kept: Vec<u32>,
    halves: Vec<Half>,
    order: Vec<([u32; 2], u32)>,
    cycles: Lists<u32>,
}

impl Merger<'_> {
    /// Of a sheet's pieces the result takes one: if it can, one that already faces outwards.
    #[inline]
    fn verdict(&self, piece: u32) -> Verdict {
        let (sheets, patch) = (&self.cells.sheets, self.cells.piece_patches[piece as usize]);
        let (verdict, (top, opposed)) = (self.cells.verdict(patch, self.fill), sheets.top(piece));
        let is_outward = |&(_, opposed): &(u32, bool)| verdict.flipped_if(opposed) == Verdict::Kept;
        let taken = || sheets.layers(top).find(is_outward).map_or(top, |layer| layer.0);
        if verdict != Verdict::Dropped && taken() == piece {
            verdict.flipped_if(opposed)
        } else {
            Verdict::Dropped
        }
    }

    fn add(&mut self, range: Range<u32>) {
        let pieces = self.pieces;
        for wanted in [Verdict::Kept, Verdict::Flipped] {
            let mut kept = std::mem::take(&mut self.kept);
            kept.clear();
            kept.extend(range.clone().filter(|&piece| self.verdict(piece) == wanted));
            match kept[..] {
                [] => {}
                [piece] if pieces.loops(piece).len() == 1 && !has_repeats(pieces.corners(piece)) => self
                    .parts
                    .push(pieces.faces[piece as usize], wanted == Verdict::Flipped, pieces.loops(piece)),
                _ => self.merge(&kept, wanted == Verdict::Flipped),
            }
            self.kept = kept;
        }
    }

    fn merge(&mut self, kept: &[u32], flipped: bool) {
        let pieces = self.pieces;
        self.halves.clear();
        self.order.clear();
        for (position, &piece) in (0..).zip(kept) {
            for corners in pieces.loops(piece) {
                let start = self.halves.len() as u32;
                for (index, [from, to]) in (start..).zip(cyclic_pairs(corners)) {
                    let next = if index + 1 == start + corners.len() as u32 { start } else { index + 1 };
                    self.halves.push(Half { from, next, twin: NONE, piece: position });
                    self.order.push((ascending([from, to]), index));
                }
            }
        }
        self.order.sort_unstable_by_key(|entry| pair_key(entry.0));
        let mut sets = DisjointSets::new(kept.len());
        for uses in self.order.chunk_by(|a, b| a.0 == b.0) {
            if let &[(ends, a), (_, b)] = uses
                && self.halves[a as usize].from != self.halves[b as usize].from
                && !self.pinches.contains(&ends)
            {
                (self.halves[a as usize].twin, self.halves[b as usize].twin) = (b, a);
                sets.unite(self.halves[a as usize].piece, self.halves[b as usize].piece);
            }
        }
        self.trace(&mut sets);

        let (points, face) = (pieces.points(self.faces), pieces.faces[kept[0] as usize]);
        let axes = self.faces.view(face).unwrap_or_default().axes();
        let compare = |a: &u32, b: &u32| points.get(*a).compare(&points.get(*b), axes);
        self.order.sort_unstable();
        for group in self.order.chunk_by_mut(|a, b| a.0[0] == b.0[0]) {
            // The outline is the loop with the least point. A single point cannot be it.
            let rings = group.partition_point(|entry| entry.0[1] == 0);
            if rings > 1 {
                let points_of = |position: usize| {
                    self.cycles[group[position].1 as usize].iter().map(move |point| (point, position))
                };
                let least = (0..rings).flat_map(points_of).min_by(|a, b| compare(a.0, b.0));
                group.swap(0, least.map_or(0, |least| least.1));
            }
            self.parts.push(face, flipped, group.iter().map(|entry| &self.cycles[entry.1 as usize]));
        }
    }

    /// Fills `cycles` with the loops that remain, and with the points that all edges have left.
    /// `order` then holds for each its set of pieces, whether it is such a point, and its number.
    fn trace(&mut self, sets: &mut DisjointSets) {
        self.cycles.clear();
        self.order.clear();
        let halves = &mut self.halves;
        // Around a point that is on no loop any more, the cancelled half-edges close up.
        for cancelled in [false, true] {
            for first in 0..halves.len() {
                let Half { from, twin, piece, .. } = halves[first];
                if piece == NONE || (twin != NONE) != cancelled {
                    continue;
                }
                let mut half = first;
                while halves[half].piece != NONE {
                    let Half { from, next, twin, .. } = halves[half];
                    halves[half].piece = NONE;
                    self.cycles.items.extend((twin == NONE).then_some(from));
                    half = if twin == NONE { next } else { halves[twin as usize].next } as usize;
                }
                self.cycles.items.extend(cancelled.then_some(from));
                self.cycles.close();
                let number = self.cycles.len() - 1;
                self.order
                    .push(([sets.find(piece), u32::from(self.cycles[number].len() == 1)], number as u32));
            }
        }
    }
}

/// Errs towards `true` on long loops.
fn has_repeats(corners: &[u32]) -> bool {
    corners.len() > 24 || (2..corners.len()).any(|i| corners[..i - 1].contains(&corners[i]))
}
